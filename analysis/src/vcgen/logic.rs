//! Logic functions and predicates: inlined where that loses nothing, and symbols otherwise.

use std::collections::{BTreeMap, BTreeSet};

use faultline_frontend::typed::{Definition, LogicId, Program, Term as Spec, TermKind};
use faultline_logic::{Function, Meaning, Symbol, Term};

use super::memory::{Chunk, Origin, State};
use super::spec::Scope;
use super::{Generator, Supported, Value, layout, unsupported};
use crate::walk;

#[derive(Clone, Default)]
pub(super) struct Symbols {
    /// One for each leaf of the result.
    pub of: BTreeMap<LogicId, Vec<Symbol>>,
    /// Those that were applied, inlined or not.
    pub used: BTreeSet<LogicId>,
    in_facts: Option<BTreeSet<LogicId>>,
}

pub(super) fn applied(spec: &Spec) -> impl Iterator<Item = LogicId> {
    walk::subterms(spec).into_iter().filter_map(|term| match term.kind {
        TermKind::Apply(id, ..) => Some(id),
        _ => None,
    })
}

/// The functions that a definition applies, directly or through theirs.
pub(super) fn needed_by(program: &Program, id: LogicId) -> BTreeSet<LogicId> {
    let (mut found, mut pending) = (BTreeSet::new(), vec![id]);
    while let Some(id) = pending.pop() {
        let specs = match &program[id].definition {
            Ok(Definition::Body(body)) => vec![body],
            Ok(Definition::Inductive(cases)) => cases.iter().map(|case| &case.predicate).collect(),
            _ => Vec::new(),
        };
        pending.extend(specs.into_iter().flat_map(applied).filter(|&id| found.insert(id)));
    }
    found
}

impl Generator<'_> {
    pub(super) fn apply(
        &mut self,
        id: LogicId,
        states: Vec<State>,
        arguments: Vec<Value>,
    ) -> Supported<Value> {
        let (program, function) = (self.program, &self.program[id]);
        self.logic.used.insert(id);
        let in_facts = self.logic.in_facts.get_or_insert_with(|| {
            let stated = program.facts.iter().filter_map(|fact| fact.proposition.as_ref().ok());
            let cases = program.logic.iter().flat_map(|function| match &function.definition {
                Ok(Definition::Inductive(cases)) => &cases[..],
                _ => &[],
            });
            stated.chain(cases).flat_map(|proposition| applied(&proposition.predicate)).collect()
        });
        // A function that a fact speaks of stays a symbol, by which a solver finds the fact.
        if let Definition::Body(body) = function.definition.as_ref().map_err(Clone::clone)?
            && !in_facts.contains(&id)
            && !self.logic.of.contains_key(&id)
            && !needed_by(program, id).contains(&id)
        {
            let bound =
                function.parameters.iter().map(|parameter| parameter.id).zip(arguments).collect();
            return self.term(body, &Scope::with_labels(states, bound));
        }
        if !self.logic.of.contains_key(&id) {
            self.introduce(id)?;
        }
        let mut all = arguments.concat();
        for (label, chunk) in self.footprint(id) {
            all.push(self.chunk(&states[label], &chunk));
        }
        Ok(self.logic.of[&id]
            .clone()
            .into_iter()
            .map(|symbol| self.terms.apply(symbol, &all))
            .collect())
    }

    fn footprint(&self, id: LogicId) -> BTreeSet<(usize, Chunk)> {
        self.foreseen.footprints.get(&id).cloned().unwrap_or_default()
    }

    /// Makes the symbols of a function, whose parameters are its own and the chunks that it reads.
    fn introduce(&mut self, id: LogicId) -> Supported<()> {
        let (program, function) = (self.program, &self.program[id]);
        let origins: Vec<Origin> =
            (0..function.labels.max(1)).map(|_| self.memory.new_origin(Origin::Formal)).collect();
        let bound = function
            .parameters
            .iter()
            .map(|parameter| (parameter.id, self.bound_value(parameter).0))
            .collect();
        let scope =
            Scope::with_labels(origins.iter().map(|&origin| State::of(origin)).collect(), bound);
        let mut parameters: Vec<Term> =
            scope.bound.iter().flat_map(|bound| bound.1.clone()).collect();
        for (label, chunk) in self.footprint(id) {
            parameters.push(self.chunk(&scope.labels[label], &chunk));
        }
        let mut symbols = Vec::new();
        for leaf in layout::leaves(program, &function.result) {
            if !leaf.dimensions.is_empty() {
                return unsupported(
                    "a logic function that is recursive or axiomatic and yields an array",
                    function.span,
                );
            }
            let (name, parameters) = (function.name.clone(), parameters.clone());
            symbols.push(self.terms.add_function(Function {
                name,
                parameters,
                result: leaf.sort(),
                meaning: Meaning::Declared,
            }));
        }
        self.logic.of.insert(id, symbols.clone());

        let mut read = BTreeSet::new();
        match function.definition.as_ref().map_err(Clone::clone)? {
            Definition::Body(body) => {
                let recursive = needed_by(program, id).contains(&id);
                for (symbol, body) in symbols.into_iter().zip(self.term(body, &scope)?) {
                    self.terms.define(symbol, Meaning::Defined { body, recursive });
                }
            }
            Definition::Declared(Some(reads)) => {
                for location in reads {
                    self.collecting_ranges(|generator| generator.term(location, &scope))?;
                }
            }
            Definition::Declared(None) | Definition::Inductive(_) => {
                read = self.read_by_axioms(id)?
            }
        }
        for (label, &origin) in origins.iter().enumerate() {
            read.extend(self.memory.read_from(origin).map(|(chunk, _)| (label, chunk.clone())));
        }
        if !read.is_empty() {
            self.seen.footprints.entry(id).or_default().extend(read);
        }
        Ok(())
    }

    /// Without `reads`, a function may depend on all that the statements about it read.
    fn read_by_axioms(&mut self, id: LogicId) -> Supported<BTreeSet<(usize, Chunk)>> {
        let (program, function) = (self.program, &self.program[id]);
        let statements: Vec<_> = match &function.definition {
            Ok(Definition::Inductive(cases)) => cases.iter().collect(),
            _ => (program.facts.iter())
                .filter(|fact| fact.axiomatic == function.axiomatic)
                .filter_map(|fact| fact.proposition.as_ref().ok())
                .filter(|proposition| applied(&proposition.predicate).any(|other| other == id))
                .collect(),
        };
        let mut chunks = BTreeSet::new();
        for pointee in function.parameters.iter().filter_map(|parameter| parameter.ty.element()) {
            chunks.extend(layout::leaves(program, pointee).iter().map(Chunk::heap));
        }
        for statement in statements {
            for origin in self.proposition(statement, Origin::Formal)?.1 {
                chunks.extend(self.memory.read_from(origin).map(|(chunk, _)| chunk.clone()));
            }
        }
        Ok((0..function.labels.max(1))
            .flat_map(|label| chunks.iter().map(move |chunk| (label, chunk.clone())))
            .collect())
    }
}
