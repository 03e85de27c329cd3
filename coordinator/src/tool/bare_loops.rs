//! A version without its loop annotations, so that a sweep can measure inference.

use std::sync::Arc;

use faultline_frontend::program::Program;
use faultline_frontend::{Input, LoadError};

use crate::suite::Subject;

/// The programs, and the input that gives them. Every position stays as it was.
pub(super) fn load(subject: &Subject) -> Result<(Input, Vec<Arc<Program>>), LoadError> {
    let mut input = subject.input.clone();
    for file in subject.files() {
        let path = crate::paths::canonical(file.path());
        input.overlays.retain(|other, _| crate::paths::canonical(other) != path);
        input.overlays.insert(path, blanked(file.text()));
    }
    let programs = crate::check::load(&input, &[])?;
    Ok((input, programs))
}

/// With spaces in the place of each annotation that holds a loop clause.
fn blanked(text: &str) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some(start) = ["/*", "//"].iter().filter_map(|it| rest.find(it)).min() {
        let (end, closing) = if rest[start..].starts_with("/*") { ("*/", 2) } else { ("\n", 0) };
        let length = rest[start + 2..].find(end).map_or(rest.len() - start, |it| it + 2 + closing);
        let comment = &rest[start..start + length];
        let words: Vec<&str> = comment
            .split(|c: char| !c.is_alphanumeric() && c != '_')
            .filter(|it| !it.is_empty())
            .collect();
        let is_clause = |pair: &[&str]| {
            pair[0] == "loop" && ["invariant", "assigns", "variant"].contains(&pair[1])
        };
        result += &rest[..start];
        match comment[2..].starts_with('@')
            && words.first() != Some(&"ghost")
            && words.windows(2).any(is_clause)
        {
            true => result.extend(
                comment.bytes().map(|it| if b"\r\n".contains(&it) { it as char } else { ' ' }),
            ),
            false => result += comment,
        }
        rest = &rest[start + length..];
    }
    result + rest
}

#[cfg(test)]
mod tests {
    #[test]
    fn only_loop_annotations_go_and_no_position_moves() {
        let kept = "// loop invariant, /*@ in prose\n//@ ensures loop == 1;\n";
        let text = format!(
            "{kept}/*@ loop invariant é;\r\n  loop variant n; */ for\n//@ loop assigns i;\nwhile"
        );
        let expected = format!(
            "{kept}{}\r\n{} for\n{}\nwhile",
            " ".repeat(22),
            " ".repeat(20),
            " ".repeat(19)
        );
        assert_eq!(super::blanked(&text), expected);
    }
}
