//! The text of a file whose encoding is not declared.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Follows a byte-order mark. Without one, zero bytes mean UTF-16, and what is not UTF-8 is taken
/// as Windows-1252, which includes Latin-1. The error is the first line that tells against that.
pub(super) fn decode(bytes: &[u8]) -> Result<String, usize> {
    let encoding: &'static Encoding = match (Encoding::for_bom(bytes), bytes) {
        (Some((marked, _)), _) => marked,
        (_, [0, _, ..]) => UTF_16BE,
        (_, [_, 0, ..]) => UTF_16LE,
        _ if str::from_utf8(bytes).is_ok() => UTF_8,
        _ => match bytes.split(|&byte| byte == b'\n').position(is_unlike_latin) {
            Some(index) => return Err(index + 1),
            None => WINDOWS_1252,
        },
    };
    Ok(encoding.decode(bytes).0.into_owned())
}

/// Western words have few accents in a row, and those hardly ever spell a UTF-8 character.
fn is_unlike_latin(line: &[u8]) -> bool {
    line.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()))
        || line.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_code_page_or_a_mixture_is_not_taken_for_latin_1() {
        assert_eq!(decode(b"a\nGr\xf6\xdfe\n").as_deref(), Ok("a\nGröße\n"));
        assert_eq!(decode(b"a\n\xcb\xe8\xe3\xe0\n"), Err(2));
        assert_eq!(decode(b"\xe9\nb\nK\xc3\xb6\n"), Err(3));
    }
}
