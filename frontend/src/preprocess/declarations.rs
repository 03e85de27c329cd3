//! Which lines of the system's headers a unit can do without.
//!
//! Headers are most of a unit, and it uses little of them. This goes by words, before there are any
//! tokens, and errs on the side of keeping. [`syntax`](crate::syntax) then drops the rest.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::outline::literal_length;
use super::transcript::Text;
use crate::syntax::is_specifier;

/// The macros of a unit, and the lines of its system headers up to each `;` that ends a line.
#[derive(Default)]
pub(super) struct Declarations {
    texts: Vec<Text>,
    /// By the hash of a word, those that may declare it. Every word that has been seen is here.
    declaring: FxHashMap<u64, Vec<usize>>,
    /// Those that go on in a document's code.
    unfinished: Vec<usize>,
    current: Option<usize>,
    parentheses: isize,
    braces: isize,
}

fn is_in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'$' | 0x80..)
}

fn hash(word: &[u8]) -> u64 {
    FxBuildHasher.hash_one(word)
}

fn words(text: &str) -> impl Iterator<Item = u64> {
    // In an annotation, a sign such as `≤` ends a word.
    let pieces = text.split(|it: char| !(it.is_alphanumeric() || it == '_' || it == '$'));
    pieces.filter(|word| !word.is_empty()).map(|word| hash(word.as_bytes()))
}

impl Declarations {
    pub fn add_macro(&mut self, name: &str, body: Text) {
        self.declaring.entry(hash(name.as_bytes())).or_default().push(self.texts.len());
        self.texts.push(body);
    }

    /// Gives the number of the declaration that the line is part of.
    pub fn add_line(&mut self, line: &str, range: Text) -> usize {
        let number = *self.current.get_or_insert_with(|| {
            self.texts.push(range.clone());
            self.texts.len() - 1
        });
        self.texts[number].end = range.end;
        let mut at = 0;
        while let Some(&byte) = line.as_bytes().get(at) {
            let rest = &line.as_bytes()[at..];
            self.parentheses += isize::from(byte == b'(') - isize::from(byte == b')');
            self.braces += isize::from(byte == b'{') - isize::from(byte == b'}');
            at += match rest.iter().take_while(|&&it| is_in_word(it)).count() {
                0 if matches!(byte, b'"' | b'\'') => literal_length(rest),
                0 => 1,
                length => {
                    self.add_word(number, line, at..at + length);
                    length
                }
            };
        }
        if self.parentheses == 0 && self.braces == 0 && line.trim_end().ends_with(';') {
            self.current = None;
        }
        number
    }

    /// A word is declared where it first stands, outside parentheses, or as in `(*name)`.
    fn add_word(&mut self, number: usize, line: &str, range: Text) {
        let word = &line[range.clone()];
        if is_specifier(word) {
            return;
        }
        let is_declarator = self.parentheses == 0
            || line[..range.start].trim_end_matches([' ', '*']).ends_with('(')
                && line[range.end..].trim_start().starts_with(['(', ')', '[']);
        let declaring = self.declaring.entry(hash(word.as_bytes())).or_default();
        if declaring.is_empty() || is_declarator && !word.ends_with("__") {
            declaring.push(number);
        }
    }

    /// A document's code comes next, or nothing does.
    pub fn interrupt(&mut self) {
        self.unfinished.extend(self.current.take());
        (self.parentheses, self.braces) = (0, 0);
    }

    /// For each, whether some of the `written` texts may lead to it. Nothing if pasting may make
    /// any word. `output` is the text of the transcript.
    pub fn needed<'a>(
        &self,
        output: &'a str,
        written: impl Iterator<Item = &'a str>,
    ) -> Option<Vec<bool>> {
        let mut needed = vec![false; self.texts.len()];
        let declaring = |text| words(text).filter_map(|it| self.declaring.get(&it)).flatten();
        let mut pending: Vec<&usize> =
            written.flat_map(declaring).chain(&self.unfinished).collect();
        while let Some(&number) = pending.pop() {
            if !std::mem::replace(&mut needed[number], true) {
                let text = &output[self.texts[number].clone()];
                if text.contains("##") {
                    return None;
                }
                pending.extend(declaring(text));
            }
        }
        Some(needed)
    }
}
