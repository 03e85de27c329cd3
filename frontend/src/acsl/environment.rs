//! The logic declarations of a program, and the entry points that check annotations against them.

use rustc_hash::FxHashMap;

use super::check::{Checker, Owner};
use super::names::{Names, Reading};
use super::parse::Parser;
use super::theories::Theory;
use super::{Annotation, Kind, Scope, syntax};
use crate::error::{Checked, Error, contain};
use crate::typed::{
    Clause, Contract, Fact, LogicFunction, LogicId, LoopSpec, Program, Target, Type,
};
use crate::{FileId, Note, Span};

/// Where in a function's body an annotation stands.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Site<'a> {
    /// Inside a loop's body, where `LoopEntry` and `LoopCurrent` have a meaning.
    pub in_loop: bool,
    /// The named behaviors of the function's contract, for `for b:`. Absent if not known.
    pub behaviors: Option<&'a [String]>,
    /// The function's result type, for `returns`.
    pub result: Option<&'a Type>,
}

/// A logic function, and what only the type checker needs of it.
#[derive(Debug)]
pub(super) struct Declared {
    pub function: LogicFunction,
    pub arity: usize,
    pub spelling: String,
    /// Why nothing can apply it. Its parameters and result are then not the user's.
    pub unusable: Option<String>,
    /// Its value depends on a program state.
    pub stateful: bool,
    /// It comes later in the axiomatic that is being checked.
    pub ahead: bool,
}

/// One for each [`Program`].
#[derive(Debug, Default)]
pub(crate) struct Logic {
    pub(super) builtins: FileId,
    /// Of the current unit.
    pub(super) target: Target,
    pub(super) declared: Vec<Declared>,
    pub(super) facts: Vec<Fact>,
    pub(super) builtin_facts: Vec<Fact>,
    /// What the current unit has declared.
    pub(super) names: Names,
    pub(super) builtin_names: Names,
    /// The functions made for `\sum` and its kin, by the shape of their bodies.
    pub(super) folds: FxHashMap<String, LogicId>,
    pub(super) theories: Vec<Theory>,
    pub(super) binders: u32,
    pub(super) axiomatics: u32,
    readings: FxHashMap<Span, Vec<Reading>>,
}

impl Logic {
    /// `builtins` is the file that holds [`super::BUILTINS`].
    pub(crate) fn new(builtins: FileId) -> Self {
        Self { builtins, ..Self::default() }
    }

    /// Hides what earlier units declared. Check a unit's annotations before starting the next.
    pub(crate) fn start_unit(&mut self, target: Target) {
        (self.names, self.target) = (Names::default(), target);
    }

    /// Takes in a [`Kind::Global`], in source order. A header that an earlier unit included too
    /// yields the same entries, provided that it has the same `FileId`.
    pub(crate) fn declare(
        &mut self,
        annotation: &Annotation,
        scope: &mut dyn Scope,
    ) -> Result<(), Error> {
        let mut earlier = self.readings.get(&annotation.span()).into_iter().flatten();
        if let Some(same) = earlier.find(|old| old.applies(&annotation.tokens, &self.names, scope))
        {
            same.entries.iter().for_each(|entry| self.names.add(entry.clone()));
            return Ok(());
        }
        let declarations = self.parse(annotation, scope, |parser| parser.declarations())?;
        let mut checker = Checker::new(self, scope);
        let entries = checker.declare(&declarations)?;
        let dependencies = checker.into_dependencies();
        let reading = Reading { tokens: annotation.tokens.clone(), dependencies, entries };
        self.readings.entry(annotation.span()).or_default().push(reading);
        Ok(())
    }

    /// `Function::facts_before` for a function defined here.
    pub(crate) fn fact_count(&self) -> usize {
        self.facts.len()
    }

    /// The contract of a function that returns `result`. It may name the behaviors of `earlier`,
    /// with which it is then to be merged.
    pub(crate) fn contract(
        &mut self,
        annotation: &Annotation,
        result: &Type,
        earlier: Option<&Result<Contract, Note>>,
        scope: &mut dyn Scope,
    ) -> Checked<Contract> {
        let clauses = self.clauses(annotation, Kind::Contract, scope)?;
        contain(Checker::new(self, scope).contract(&clauses, Owner::Function(result, earlier)))
    }

    pub(crate) fn statement_contract(
        &mut self,
        annotation: &Annotation,
        site: Site<'_>,
        scope: &mut dyn Scope,
    ) -> Checked<Contract> {
        let clauses = self.clauses(annotation, Kind::Contract, scope)?;
        contain(Checker::new(self, scope).contract(&clauses, Owner::Statement(site)))
    }

    pub(crate) fn loop_spec(
        &mut self,
        annotation: &Annotation,
        site: Site<'_>,
        scope: &mut dyn Scope,
    ) -> Checked<LoopSpec> {
        let clauses = self.clauses(annotation, Kind::Loop, scope)?;
        contain(Checker::new(self, scope).loop_spec(&clauses, site))
    }

    /// The payload of one `StmtKind::Assertion` for each clause.
    pub(crate) fn assertions(
        &mut self,
        annotation: &Annotation,
        site: Site<'_>,
        scope: &mut dyn Scope,
    ) -> Checked<Vec<(Clause, Vec<String>)>> {
        let clauses = self.clauses(annotation, Kind::Assertion, scope)?;
        contain(Checker::new(self, scope).assertions(&clauses, site))
    }

    /// Fills `logic` and `facts`. Call it last: built-in axioms go first, which moves every
    /// `Function::facts_before`.
    pub(crate) fn finish(self, program: &mut Program) {
        for function in &mut program.functions {
            function.facts_before += self.builtin_facts.len();
        }
        program.logic = self.declared.into_iter().map(|declared| declared.function).collect();
        program.facts = self.builtin_facts;
        program.facts.extend(self.facts);
    }

    fn clauses(
        &self,
        annotation: &Annotation,
        kind: Kind,
        scope: &dyn Scope,
    ) -> Result<Vec<syntax::Clause>, Error> {
        self.parse(annotation, scope, |parser| parser.clauses(kind))
    }

    fn parse<T>(
        &self,
        annotation: &Annotation,
        scope: &dyn Scope,
        parse: impl FnOnce(&mut Parser<'_>) -> T,
    ) -> T {
        let is_type = |name: &str| self.names.types.contains_key(name) || scope.is_typedef(name);
        parse(&mut Parser::new(&annotation.tokens, annotation.span(), &is_type).on(self.target))
    }
}
