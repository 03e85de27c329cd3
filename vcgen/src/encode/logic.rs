//! Logic functions and predicates: inlined where that loses nothing, and symbols otherwise.

use std::collections::{BTreeMap, BTreeSet};

use faultline_ir::{Definition, LogicId, Proposition, Supported, Type, unsupported};
use faultline_logic::{Function, Meaning, Sort, Symbol, Term};

use super::{Encoder, Scope};
use crate::memory::{Chunk, Origin, State};
use crate::{Value, leaves};

#[derive(Clone, Default)]
pub(crate) struct Symbols {
    /// One for each leaf of the result.
    pub of: BTreeMap<LogicId, Vec<Symbol>>,
    /// Those that were applied, inlined or not.
    pub used: BTreeSet<LogicId>,
    in_facts: Option<BTreeSet<LogicId>>,
}

impl Encoder<'_> {
    pub(super) fn apply(
        &mut self,
        id: LogicId,
        states: Vec<State>,
        arguments: Vec<Value>,
        limits: Vec<Option<[Term; 2]>>,
    ) -> Supported<Value> {
        let (program, function) = (self.program, &self.program[id]);
        self.tables.logic.used.insert(id);
        let in_facts = self.tables.logic.in_facts.get_or_insert_with(|| {
            let stated = program.facts.iter().filter_map(|fact| fact.proposition.as_ref().ok());
            let cases = program.logic.iter().flat_map(|function| match &function.definition {
                Ok(Definition::Inductive(cases)) => &cases[..],
                _ => &[],
            });
            stated.chain(cases).flat_map(|proposition| proposition.predicate.applied()).collect()
        });
        let has_reals = function
            .parameters
            .iter()
            .map(|it| &it.ty)
            .chain([&function.result])
            .any(|it| *it == Type::Real);
        // A function that a fact speaks of stays a symbol, by which a solver finds the fact.
        if let Definition::Body(body) = function.definition.as_ref().map_err(Clone::clone)?
            && (has_reals || !in_facts.contains(&id))
            && !self.tables.logic.of.contains_key(&id)
            && !program.is_recursive(id)
        {
            let bound =
                function.parameters.iter().map(|parameter| parameter.id).zip(arguments).collect();
            let limits = function
                .parameters
                .iter()
                .zip(limits)
                .filter_map(|(it, limits)| Some((it.id, limits?)))
                .collect();
            return self.value(body, &Scope { limits, ..Scope::with_labels(states, bound) });
        }
        if has_reals {
            return unsupported("a recursive or axiomatic function on reals", function.origin);
        }
        if !self.tables.logic.of.contains_key(&id) {
            self.introduce(id)?;
        }
        let mut all = arguments.concat();
        for (label, chunk) in self.footprint(id) {
            if let Chunk::Variable(object, _) = chunk {
                self.prepare_read(&states[label], object.variable);
            }
            all.push(self.memory().chunk(&states[label], &chunk));
        }
        Ok(self.tables.logic.of[&id]
            .clone()
            .into_iter()
            .map(|symbol| self.terms.apply(symbol, &all))
            .collect())
    }

    fn footprint(&self, id: LogicId) -> BTreeSet<(usize, Chunk)> {
        self.tables.chunks.known.reads.get(&id).cloned().unwrap_or_default()
    }

    /// Makes the symbols of a function, whose parameters are its own and the chunks that it reads.
    fn introduce(&mut self, id: LogicId) -> Supported<()> {
        let (program, function) = (self.program, &self.program[id]);
        let origins: Vec<Origin> = (0..function.labels.max(1))
            .map(|_| self.tables.chunks.new_origin(Origin::Formal))
            .collect();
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
            parameters.push(self.memory().chunk(&scope.labels[label], &chunk));
        }
        let mut symbols = Vec::new();
        for leaf in leaves::leaves(program, &function.result) {
            if !leaf.dimensions.is_empty() {
                return unsupported(
                    "a logic function that is recursive or axiomatic and yields an array",
                    function.origin,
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
        self.tables.logic.of.insert(id, symbols.clone());

        let mut read = BTreeSet::new();
        match function.definition.as_ref().map_err(Clone::clone)? {
            Definition::Body(body) => {
                let recursive = program.is_recursive(id);
                for (symbol, body) in symbols.into_iter().zip(self.value(body, &scope)?) {
                    self.terms.define(symbol, Meaning::Defined { body, recursive });
                }
            }
            Definition::Declared(Some(reads)) => {
                for location in reads {
                    self.collecting_ranges(|encoder| encoder.value(location, &scope))?;
                }
            }
            Definition::Declared(None) | Definition::Inductive(_) => {
                read = self.read_by_axioms(id)?
            }
        }
        for (label, &origin) in origins.iter().enumerate() {
            read.extend(
                self.tables.chunks.read_from(origin).map(|(chunk, _)| (label, chunk.clone())),
            );
        }
        if !read.is_empty() {
            self.tables.chunks.found.reads.entry(id).or_default().extend(read);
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
                .filter(|proposition| proposition.predicate.applied().contains(&id))
                .collect(),
        };
        let mut chunks = BTreeSet::new();
        for pointee in function.parameters.iter().filter_map(|parameter| parameter.ty.element()) {
            chunks.extend(self.memory().heaps_of(pointee));
        }
        for statement in statements {
            for origin in self.proposition(statement, Origin::Formal)?.1 {
                chunks.extend(self.tables.chunks.read_from(origin).map(|(chunk, _)| chunk.clone()));
            }
        }
        Ok((0..function.labels.max(1))
            .flat_map(|label| chunks.iter().map(move |chunk| (label, chunk.clone())))
            .collect())
    }

    /// A proposition about new states of some kind.
    pub fn proposition(
        &mut self,
        proposition: &Proposition,
        kind: fn(u32) -> Origin,
    ) -> Supported<(Term, Vec<Origin>)> {
        let origins: Vec<Origin> =
            (0..proposition.labels.max(1)).map(|_| self.tables.chunks.new_origin(kind)).collect();
        let scope = Scope::with_labels(
            origins.iter().map(|&origin| State::of(origin)).collect(),
            Vec::new(),
        );
        Ok((self.scalar(&proposition.predicate, &scope)?, origins))
    }

    pub fn for_all_states(
        &mut self,
        proposition: &Proposition,
        kind: fn(u32) -> Origin,
    ) -> Supported<Term> {
        let (body, origins) = self.proposition(proposition, kind)?;
        let read = origins.into_iter().flat_map(|origin| self.tables.chunks.read_from(origin));
        let (chunks, variables): (Vec<Chunk>, Vec<Term>) =
            read.map(|it| (it.0.clone(), it.1)).unzip();
        let mut typed = Term::TRUE;
        for (&variable, chunk) in variables.iter().zip(&chunks) {
            if self.terms.sort(variable) == Sort::Int {
                let range = self.memory().describe(chunk).2;
                let fits = self.terms.inside(variable, range);
                typed = self.terms.and(typed, fits);
            }
        }
        let body = self.terms.implies(typed, body);
        Ok(self.terms.forall(&variables, body))
    }
}
