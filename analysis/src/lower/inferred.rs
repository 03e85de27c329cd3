//! Annotations that are proposed for a function, and stand in no file.

use faultline_frontend::typed::{self, Term};
use faultline_ir::{self as ir, State, Temp};

use super::Lowered;
use super::formulas::Formulas;

impl Lowered<'_> {
    /// `entry` holds the state ahead of the loop at whose head the term is read.
    pub fn formula(&self, term: &Term, entry: Option<Temp>) -> Option<ir::Expr> {
        self.at_head(entry).term(term).ok()
    }

    pub fn loop_frame(&self, assigns: &typed::Assigns, entry: Temp) -> Option<ir::Assigns> {
        self.at_head(Some(entry)).assigns(&self.program.sources, assigns).ok()
    }

    fn at_head(&self, entry: Option<Temp>) -> Formulas<'_> {
        let (loop_entry, loop_current) = (entry.map(State::Saved), entry.map(|_| State::Here));
        Formulas { loop_entry, loop_current, ..Formulas::new(&self.origins) }
    }
}
