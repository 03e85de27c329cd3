//! ACSL: from annotation comments to typed specifications.
//!
//! The C side drives it, a translation unit at a time:
//!
//! 1. Each annotation comment becomes an [`Annotation`], which expands the macros in force there
//!    and then owns all it needs. [`Annotation::join`] groups those with no C token between them.
//! 2. [`Annotation::kind`] says where it belongs, and so which method of [`Logic`] checks it against
//!    a [`Scope`]. Ghost code is C: its tokens are in [`Annotation::tokens`].
//! 3. [`Logic::finish`] moves the logic declarations into the program.
//!
//! Every check has three outcomes, see [`crate::error::Checked`].

mod annotation;
mod builtins;
mod check;
mod conditionals;
mod environment;
mod hint;
mod merge;
mod names;
mod parse;
mod scope;
mod syntax;
mod terms;
#[cfg(test)]
mod tests;
mod theories;

pub(crate) use annotation::{Annotation, Kind};
pub(crate) use builtins::BUILTINS;
pub(crate) use environment::{Logic, Site};
pub(crate) use merge::merge_contracts;
pub(crate) use scope::{Name, Scope, Tag};
