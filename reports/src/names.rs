//! Ordering users' names, and making file and macro names of them.

use std::cmp::Ordering;
use std::collections::HashSet;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

/// Compares runs of digits as numbers, so that `v2` precedes `v10`. Only equal texts tie.
pub(crate) fn natural_order(a: &str, b: &str) -> Ordering {
    alphanumeric_sort::compare_str(a, b).then_with(|| a.cmp(b))
}

/// Hands out names that differ even where the users' names reduce to the same letters.
#[derive(Default)]
pub(crate) struct Names(HashSet<String>);

impl Names {
    /// A part of a file name that is safe for any file system, shell and `\includegraphics`.
    pub fn file(&mut self, name: &str) -> String {
        let mut stem = words(&unaccented(name)).collect::<Vec<_>>().join("-").to_ascii_lowercase();
        stem.truncate(60);
        if stem.is_empty() {
            stem.push_str("unnamed");
        }
        self.unique(|n| if n == 1 { stem.clone() } else { format!("{stem}-{n}") })
    }

    /// A LaTeX command name, which may hold only letters.
    pub fn command(&mut self, name: &str) -> String {
        self.unique(|n| if n == 1 { letters(name) } else { letters(&format!("{name} {n}")) })
    }

    fn unique(&mut self, candidate: impl Fn(usize) -> String) -> String {
        (1..).map(candidate).find(|name| self.0.insert(name.clone())).unwrap_or_default()
    }
}

fn unaccented(name: &str) -> String {
    name.nfd().filter(|&c| !is_combining_mark(c)).collect()
}

fn words(name: &str) -> impl Iterator<Item = &str> {
    name.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty())
}

fn letters(name: &str) -> String {
    const DIGITS: [&str; 10] =
        ["Zero", "One", "Two", "Three", "Four", "Five", "Six", "Seven", "Eight", "Nine"];
    let mut letters = String::new();
    for (index, c) in words(&unaccented(name)).flat_map(str::char_indices) {
        match c.to_digit(10) {
            Some(digit) => letters.push_str(DIGITS[digit as usize]),
            None if index == 0 => letters.push(c.to_ascii_uppercase()),
            None => letters.push(c),
        }
    }
    letters
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_in_names_sort_by_value() {
        let mut names = ["v10", "v2", "w1", "v02", "v", "v1-b", "v99999999999999999999999"];
        names.sort_by(|a, b| natural_order(a, b));
        assert_eq!(names, ["v", "v1-b", "v2", "v02", "v10", "v99999999999999999999999", "w1"]);
    }

    #[test]
    fn names_are_safe_and_distinct() {
        let mut names = Names::default();
        let files = ["../A b", "a_b", "日本", "Käse"].map(|name| names.file(name));
        assert_eq!(files, ["a-b", "a-b-2", "unnamed", "kase"]);
        let commands = ["tcas hvc14", "tcas-hvc14"].map(|name| names.command(name));
        assert_eq!(commands, ["TcasHvcOneFour", "TcasHvcOneFourTwo"]);
    }
}
