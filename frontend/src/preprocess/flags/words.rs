//! From the words of a command line to flags, in the order in which they take effect.

use std::path::Path;

use super::table::{self, Meaning, Value};
use crate::preprocess::stage::read_text;

/// GCC's limit on the `@file`s of one command, which also ends a cycle.
const MOST_FILES: usize = 2000;

#[derive(Clone, Debug)]
pub(super) struct Flag {
    pub meaning: Meaning,
    pub name: String,
    pub value: String,
}

impl Flag {
    fn unknown(word: String) -> Flag {
        Flag { meaning: Meaning::Unknown, name: word, value: String::new() }
    }

    /// As one word, which [`flags`] reads back.
    pub fn spelled(&self) -> String {
        let takes_equals = self.name.starts_with("--") || matches!(&*self.name, "-std" | "-specs");
        let equals = if takes_equals && !self.value.is_empty() { "=" } else { "" };
        format!("{}{equals}{}", self.name, self.value)
    }
}

/// An `@file` is relative to `directory`. Harmless flags and the names of files are left out.
pub(super) fn flags(words: &[String], directory: &Path) -> Vec<Flag> {
    let mut wrapped = Vec::new();
    let mut flags = read(with_files(words, directory), &mut wrapped);
    // The driver hands these on after its own, whatever their place on the command line.
    flags.extend(read(without_dependency_files(wrapped), &mut Vec::new()));
    flags
}

fn read(words: Vec<String>, wrapped: &mut Vec<String>) -> Vec<Flag> {
    let (mut flags, mut words) = (Vec::new(), words.into_iter());
    while let Some(word) = words.next() {
        if let Some(inner) = word.strip_prefix("-Wp,") {
            wrapped.extend(inner.split(',').map(String::from));
            continue;
        }
        let Some(found) = table::find(&word) else {
            flags.extend(word.starts_with(['-', '@']).then(|| Flag::unknown(word.clone())));
            continue;
        };
        let value = match found.value {
            Value::Joined(value) => value.to_owned(),
            Value::NextWord => words.next().unwrap_or_default(),
        };
        match found.meaning {
            Meaning::Wrapper => wrapped.push(value),
            Meaning::Harmless => {}
            _ if found.name == "-x" && matches!(&*value, "c" | "c-header" | "none") => {}
            meaning => flags.push(Flag { meaning, name: found.name.into(), value }),
        }
    }
    flags
}

/// To the preprocessor itself, `-MD` takes the name of a file.
fn without_dependency_files(mut words: Vec<String>) -> Vec<String> {
    while let Some(at) = words.iter().position(|word| matches!(&**word, "-MD" | "-MMD")) {
        words.drain(at..words.len().min(at + 2));
    }
    words
}

/// A file that cannot be read stays a word, as it does for the compiler.
fn with_files(words: &[String], directory: &Path) -> Vec<String> {
    let mut pending: Vec<String> = words.iter().rev().cloned().collect();
    let (mut done, mut files) = (Vec::new(), 0);
    while let Some(word) = pending.pop() {
        let path = word.strip_prefix('@').map(|name| directory.join(name));
        match path.filter(|it| files < MOST_FILES && it.is_file()).map(|it| read_text(&it)) {
            Some(Ok((text, _))) => {
                files += 1;
                pending.extend(split(&text).into_iter().rev());
            }
            _ => done.push(word),
        }
    }
    done
}

/// Unlike a shell, GCC knows no comments here, and takes a backslash as an escape in any quotes.
fn split(text: &str) -> Vec<String> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    let mut rest = text.chars();
    while let Some(character) = rest.next() {
        match character {
            '\\' => word.get_or_insert_default().extend(rest.next()),
            _ if quote == Some(character) => quote = None,
            '"' | '\'' if quote.is_none() => {
                (quote, _) = (Some(character), word.get_or_insert_default())
            }
            _ if quote.is_none() && character.is_ascii_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(character),
        }
    }
    words.extend(word);
    words
}
