//! The logic declarations of a program, and the entry points that check annotations against them.

use super::{Annotation, Checked, Error, Scope};
use crate::program::{Clause, Contract, LoopSpec, Program, Type, VarId};
use crate::{FileId, Note};

/// The built-in contracts and logic. Their spans need this text as a system file of the program.
pub(crate) const BUILTINS: &str = "";

/// Where in a function's body an annotation stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site<'a> {
    /// Inside a loop's body, where `LoopEntry` and `LoopCurrent` have a meaning.
    pub in_loop: bool,
    /// The named behaviors of the function's contract, for `for b:`. Absent if not known.
    pub behaviors: Option<&'a [String]>,
}

/// One for each [`Program`].
#[derive(Debug)]
pub(crate) struct Logic {
    builtins: FileId,
}

fn pending<T>(annotation: &Annotation) -> Checked<T> {
    Ok(Err(Note { message: "annotations are not supported".into(), span: annotation.span() }))
}

impl Logic {
    /// `builtins` is the file that holds [`BUILTINS`].
    pub(crate) fn new(builtins: FileId) -> Self {
        Self { builtins }
    }

    /// Hides what earlier units declared. Check a unit's annotations before starting the next.
    pub(crate) fn start_unit(&mut self) {}

    /// Takes in a [`super::Kind::Global`], in source order. A header that an earlier unit included
    /// too yields the same entries, provided that it has the same `FileId`.
    pub(crate) fn declare(&mut self, _: &Annotation, _: &mut dyn Scope) -> Result<(), Error> {
        Ok(())
    }

    /// `Function::facts_before` for a function defined here.
    pub(crate) fn fact_count(&self) -> usize {
        0
    }

    /// The contract of a function that returns `result`.
    pub(crate) fn contract(
        &mut self,
        annotation: &Annotation,
        _result: &Type,
        _scope: &mut dyn Scope,
    ) -> Checked<Contract> {
        pending(annotation)
    }

    pub(crate) fn statement_contract(
        &mut self,
        annotation: &Annotation,
        _site: Site<'_>,
        _scope: &mut dyn Scope,
    ) -> Checked<Contract> {
        pending(annotation)
    }

    pub(crate) fn loop_spec(
        &mut self,
        annotation: &Annotation,
        _site: Site<'_>,
        _scope: &mut dyn Scope,
    ) -> Checked<LoopSpec> {
        pending(annotation)
    }

    /// The payload of one `StmtKind::Assertion` for each clause.
    pub(crate) fn assertions(
        &mut self,
        annotation: &Annotation,
        _site: Site<'_>,
        _scope: &mut dyn Scope,
    ) -> Checked<Vec<(Clause, Vec<String>)>> {
        pending(annotation)
    }

    /// The contract of a libc function that has neither contract nor body, if we know one that
    /// fits this signature. (glibc makes macros of ctype.h unless `__NO_CTYPE` is defined.)
    pub(crate) fn builtin_contract(
        &mut self,
        _name: &str,
        _parameters: &[(VarId, Type)],
        _result: &Type,
    ) -> Option<Contract> {
        None
    }

    /// Fills `logic` and `facts`, and adds to `warnings`. Call it last: built-in axioms go first,
    /// which moves every `Function::facts_before`.
    pub(crate) fn finish(self, _program: &mut Program) {}
}
