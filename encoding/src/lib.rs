//! Text as people save it. C, YAML, patches and CSV are all read through [`decode`].
//!
//! ```
//! use faultline_encoding::{Encoding, decode};
//!
//! assert_eq!(decode(b"\xFF\xFEo\0k\0")?, ("ok".into(), Encoding::Utf16));
//! let (text, encoding) = decode(b"caf\xE9")?;
//! assert_eq!(text, "café");
//! assert_eq!(encoding.encode("thé").unwrap(), b"th\xE9");
//! # Ok::<(), faultline_encoding::DecodeError>(())
//! ```

/// How a file's characters are stored.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Encoding {
    #[default]
    Utf8,
    /// UTF-8 after a byte-order mark.
    MarkedUtf8,
    Utf16,
    /// Windows-1252, which has every printable character of Latin-1 in the same place.
    Legacy,
}

const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";

impl Encoding {
    /// The bytes of a file that holds `text`, where `patch` could write them.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Encoding::Utf8 => Some(text.into()),
            Encoding::MarkedUtf8 => Some([UTF8_MARK, text.as_bytes()].concat()),
            Encoding::Utf16 => None,
            Encoding::Legacy => {
                let (bytes, _, lossy) = encoding_rs::WINDOWS_1252.encode(text);
                (!lossy).then(|| bytes.into_owned())
            }
        }
    }
}

/// Why some bytes are no text.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{reason}; save the file as UTF-8")]
pub struct DecodeError {
    reason: &'static str,
}

/// Reads UTF-8 or UTF-16, with or without a byte-order mark, and anything else as Latin-1
/// (Windows-1252). The mark is dropped, and line ends stay as they are.
pub fn decode(bytes: &[u8]) -> Result<(String, Encoding), DecodeError> {
    use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};
    let refuse = |reason| DecodeError { reason };
    let strictly = |encoding: &'static encoding_rs::Encoding, bytes, reason| {
        let text = encoding.decode_without_bom_handling_and_without_replacement(bytes);
        text.map(String::from).ok_or(refuse(reason))
    };
    let utf16 = |order, bytes| strictly(order, bytes, "this is not valid UTF-16");
    let (text, encoding) = match bytes {
        [0xFF, 0xFE, 0, 0, ..] | [0, 0, 0xFE, 0xFF, ..] => return Err(refuse("this is UTF-32")),
        [0xEF, 0xBB, 0xBF, rest @ ..] => {
            let reason = "this starts with the mark of UTF-8, and goes on in another encoding";
            (strictly(encoding_rs::UTF_8, rest, reason)?, Encoding::MarkedUtf8)
        }
        [0xFF, 0xFE, rest @ ..] => (utf16(UTF_16LE, rest)?, Encoding::Utf16),
        [0xFE, 0xFF, rest @ ..] => (utf16(UTF_16BE, rest)?, Encoding::Utf16),
        _ if mostly_zero(bytes, 1) => (utf16(UTF_16LE, bytes)?, Encoding::Utf16),
        _ if mostly_zero(bytes, 0) => (utf16(UTF_16BE, bytes)?, Encoding::Utf16),
        _ => match std::str::from_utf8(bytes) {
            Ok(text) => (text.to_owned(), Encoding::Utf8),
            Err(_) => (WINDOWS_1252.decode_without_bom_handling(bytes).0.into(), Encoding::Legacy),
        },
    };
    if text.contains('\0') {
        return Err(refuse("this holds a NUL character, so it is not text"));
    }
    Ok((text, encoding))
}

/// UTF-16 without a mark shows in the high bytes of its ASCII characters.
fn mostly_zero(bytes: &[u8], half: usize) -> bool {
    let pairs = bytes.chunks_exact(2).take(256);
    let total = pairs.len();
    pairs.filter(|pair| pair[half] == 0 && pair[1 - half] != 0).count() * 2 > total
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "int caf\u{e9}; // \u{20ac}\r\n";

    #[test]
    fn every_encoding_gives_the_same_text() {
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            for mark in ["", "\u{feff}"] {
                let bytes: Vec<u8> =
                    format!("{mark}{TEXT}").encode_utf16().flat_map(order).collect();
                assert_eq!(decode(&bytes), Ok((TEXT.into(), Encoding::Utf16)));
            }
        }
        for encoding in [Encoding::Utf8, Encoding::MarkedUtf8, Encoding::Legacy] {
            assert_eq!(decode(&encoding.encode(TEXT).unwrap()), Ok((TEXT.into(), encoding)));
        }
    }

    #[test]
    fn every_legacy_byte_is_written_back() {
        let bytes: Vec<u8> = (1..=255).collect();
        let (text, encoding) = decode(&bytes).unwrap();
        assert_eq!(encoding.encode(&text), Some(bytes));
    }

    #[test]
    fn what_is_no_text_is_refused() {
        for bytes in [&b"\x7fELF\x02\x01\x01\0\0\0"[..], b"\xFF\xFEa", b"\xFF\xFE\0\0a\0\0\0"] {
            assert!(decode(bytes).is_err(), "{bytes:?}");
        }
    }
}
