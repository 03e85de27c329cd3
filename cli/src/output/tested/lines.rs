//! A program's input and output as text that no terminal obeys, and in which every byte shows.

use faultline_analysis::testing::{Difference, OutputLine};

const LONGEST_INPUT: usize = 60;

/// With C's escapes for all that is not printable.
fn escape(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            match character {
                '"' | '\'' => text.push(character),
                _ if character.is_ascii() => {
                    text.extend((character as u8).escape_ascii().map(char::from))
                }
                _ => text.extend(character.escape_debug()),
            }
        }
        text.extend(chunk.invalid().escape_ascii().map(char::from));
    }
    text
}

pub fn input(bytes: &[u8]) -> String {
    match bytes.strip_suffix(b"\n").unwrap_or(bytes) {
        whole if whole.len() <= LONGEST_INPUT => format!("`{}`", escape(whole)),
        _ => format!("`{}`... ({} bytes)", escape(&bytes[..LONGEST_INPUT]), bytes.len()),
    }
}

/// A line up to a byte of it, without the closing quote.
fn opening(line: &OutputLine, end: usize) -> String {
    format!("{}`{}", if line.skipped > 0 { "..." } else { "" }, escape(&line.text[..end]))
}

/// The expected line and the printed one. A line end shows where nothing else differs.
fn quoted(difference: &Difference) -> [Option<String>; 2] {
    let sides = [&difference.expected, &difference.actual].map(Option::as_ref);
    let quote = |line: &OutputLine, with_end: bool| {
        let end = line.text.len() - usize::from(!with_end && line.text.ends_with(b"\n"));
        format!("{}`{}", opening(line, end), if line.continues { "..." } else { "" })
    };
    let plain = sides.map(|line| line.map(|it| quote(it, false)));
    if plain[0] == plain[1] { sides.map(|line| line.map(|it| quote(it, true))) } else { plain }
}

pub fn sentence(difference: &Difference) -> String {
    let [expected, actual] = quoted(difference);
    let expected = expected.unwrap_or("nothing more".into());
    match (&difference.actual, actual) {
        (Some(line), Some(actual)) => {
            format!("line {} is {actual}, where {expected} is expected", line.number)
        }
        _ => format!("the output ends where {expected} is expected"),
    }
}

/// The two lines above each other, and a mark under the first character that differs.
pub fn table(difference: &Difference) -> String {
    let sides = [("expected", &difference.expected), ("printed", &difference.actual)];
    let labels = sides.map(|(name, line)| match line {
        Some(line) => format!("{name} line {}:", line.number),
        None => format!("{name}:"),
    });
    let width = labels[0].len().max(labels[1].len());
    let [expected, actual] = quoted(difference).map(|it| it.unwrap_or("nothing more".into()));
    let mut table = format!("{:width$} {expected}\n{:width$} {actual}", labels[0], labels[1]);
    if let (Some(line), Some(_)) = (&difference.actual, &difference.expected) {
        let is_inside = |&at: &usize| line.text.get(at).is_some_and(|it| it & 0xC0 == 0x80);
        let start = (0..=line.offset).rfind(|at| !is_inside(at)).unwrap_or(0);
        table += &format!("\n{:1$}^", "", width + 1 + opening(line, start).chars().count());
    }
    table
}

#[cfg(test)]
mod tests {
    use faultline_analysis::testing::Comparison;

    use super::*;

    #[test]
    fn all_that_is_not_printable_is_escaped() {
        let bytes = ["\x1b[2J\t\\ \"é\" \u{9b}\u{202e}\u{a0}".as_bytes(), b"\xE9\0"].concat();
        assert_eq!(escape(&bytes), r#"\x1b[2J\t\\ "é" \u{9b}\u{202e}\u{a0}\xe9\x00"#);
    }

    #[test]
    fn the_mark_stands_under_the_first_difference() {
        let found = Comparison::Lines.difference("\t1é\n".as_bytes(), "\t1è\n".as_bytes()).unwrap();
        assert_eq!(
            table(&found),
            "expected line 1: `\\t1è`\nprinted line 1:  `\\t1é`\n                     ^"
        );
    }

    #[test]
    fn a_line_end_shows_if_it_is_the_difference() {
        let found = Comparison::Exact.difference(b"1", b"1\n").unwrap();
        assert_eq!(sentence(&found), r"line 1 is `1`, where `1\n` is expected");
    }
}
