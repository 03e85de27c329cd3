//! The table of origins, which stays apart from the core program.

use std::sync::RwLock;

use faultline_frontend::{Note, Span};
use faultline_ir::{self as ir, Origin};
use rustc_hash::FxHashMap;

/// A span has one origin, however often it is lowered.
#[derive(Debug, Default)]
pub struct Origins(RwLock<Table>);

#[derive(Debug, Default)]
struct Table {
    spans: Vec<Span>,
    origins: FxHashMap<Span, Origin>,
}

const UNPOISONED: &str = "no panic while it is held";

impl Origins {
    pub(crate) fn of(&self, span: Span) -> Origin {
        if span == Span::default() {
            return Origin::NONE;
        }
        if let Some(&origin) = self.0.read().expect(UNPOISONED).origins.get(&span) {
            return origin;
        }
        let Table { spans, origins } = &mut *self.0.write().expect(UNPOISONED);
        *origins.entry(span).or_insert_with(|| {
            spans.push(span);
            Origin(spans.len() as u32 - 1)
        })
    }

    /// The default span for [`Origin::NONE`].
    pub fn span(&self, origin: Origin) -> Span {
        self.0.read().expect(UNPOISONED).spans.get(origin.0 as usize).copied().unwrap_or_default()
    }

    pub(crate) fn lower(&self, note: &Note) -> ir::Note {
        ir::Note { message: note.message.clone(), origin: self.of(note.span) }
    }

    pub fn note(&self, note: &ir::Note) -> Note {
        Note { message: note.message.clone(), span: self.span(note.origin) }
    }
}
