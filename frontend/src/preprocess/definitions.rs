//! The macros in force, as the compiler reports them.

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::outline::{skip_blanks, split_word};
use super::stage::Document;
use crate::lexer::{Macro, Macros};
use crate::{FileId, Span, limits};

#[derive(Default)]
pub(super) struct Definitions<'a> {
    macros: FxHashMap<&'a str, Definition<'a>>,
    /// What `#pragma push_macro` has put aside, the latest last.
    saved: FxHashMap<&'a str, Vec<Option<Definition<'a>>>>,
    copied: Cell<usize>,
}

#[derive(Clone)]
struct Definition<'a> {
    /// What follows the name, in the compiler's spelling.
    rest: &'a str,
    written: Option<Written>,
}

/// A definition in a file of the user's.
#[derive(Clone)]
pub(super) struct Written {
    name: Span,
    body: Rc<str>,
    body_span: Span,
}

impl Written {
    /// The definition of `name` in the directive with this number.
    pub fn find(document: &Document, file: FileId, index: usize, name: &str) -> Option<Written> {
        let outline = &document.outline;
        let end = outline.directives[index].end;
        let ("define", rest) = outline.directive(index) else { return None };
        let (found, rest) = split_word(skip_blanks(rest));
        let span = |from: usize, to: usize| Span {
            file,
            start: (end - from) as u32,
            end: (end - to) as u32,
        };
        let body = if rest.starts_with('(') { rest.split_once(')')?.1 } else { rest };
        (found == name && !document.file.is_system()).then(|| Written {
            name: span(name.len() + rest.len(), rest.len()),
            body: body.into(),
            body_span: span(body.len(), 0),
        })
    }
}

impl<'a> Definitions<'a> {
    pub fn define(&mut self, name: &'a str, rest: &'a str, written: Option<Written>) {
        self.macros.insert(name, Definition { rest, written });
    }

    pub fn undefine(&mut self, name: &str) {
        self.macros.remove(name);
    }

    pub fn save(&mut self, name: &'a str) {
        self.saved.entry(name).or_default().push(self.macros.get(name).cloned());
    }

    pub fn restore(&mut self, name: &'a str) {
        if let Some(saved) = self.saved.get_mut(name).and_then(Vec::pop) {
            self.undefine(name);
            self.macros.extend(saved.map(|definition| (name, definition)));
        }
    }

    /// The user's macros without parameters, in source order.
    pub fn plain(&self) -> Vec<(Span, &'a str)> {
        let plain = self.macros.iter().filter(|(_, it)| !it.rest.starts_with('('));
        let mut found: Vec<_> =
            plain.filter_map(|(name, it)| Some((it.written.as_ref()?.name, *name))).collect();
        found.sort();
        found
    }
}

impl Macros for Definitions<'_> {
    fn afford(&self, tokens: usize) -> bool {
        self.copied.set(self.copied.get() + tokens);
        self.copied.get() <= limits::COPIED_TOKENS
    }

    fn get(&self, name: &str) -> Option<Macro> {
        let Definition { rest, written } = self.macros.get(name)?;
        let (parameters, body) = match rest.strip_prefix('(').and_then(|it| it.split_once(')')) {
            Some((list, body)) => {
                let names = list.split(',').map(str::trim).filter(|name| !name.is_empty());
                (Some(names.map(String::from).collect()), body)
            }
            None => (None, *rest),
        };
        let body = written.as_ref().map_or(body, |written| &written.body).into();
        Some(Macro { parameters, body, written: written.as_ref().map(|it| it.body_span) })
    }
}
