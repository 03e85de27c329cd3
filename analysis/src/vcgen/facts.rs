//! The axioms and lemmas that bear on a function.

use std::collections::BTreeSet;

use faultline_frontend::typed::{Definition, LogicId, Proposition, Role, Type};
use faultline_logic::{Fact, Interval, Meaning, Sort, Symbol, Term};

use super::inductive::is_case;
use super::logic::{applied, needed_by};
use super::memory::{Origin, State};
use super::spec::Scope;
use super::{Generator, GoalId, Supported, layout, unsupported};
use crate::GoalKind;

impl Generator<'_> {
    /// A proposition about new states of some kind.
    pub(super) fn proposition(
        &mut self,
        proposition: &Proposition,
        kind: fn(u32) -> Origin,
    ) -> Supported<(Term, Vec<Origin>)> {
        let origins: Vec<Origin> =
            (0..proposition.labels.max(1)).map(|_| self.memory.new_origin(kind)).collect();
        let scope = Scope::with_labels(
            origins.iter().map(|&origin| State::of(origin)).collect(),
            Vec::new(),
        );
        Ok((self.predicate(&proposition.predicate, &scope)?, origins))
    }

    pub(super) fn for_all_states(
        &mut self,
        proposition: &Proposition,
        kind: fn(u32) -> Origin,
    ) -> Supported<Term> {
        let (body, origins) = self.proposition(proposition, kind)?;
        let read = origins.into_iter().flat_map(|origin| self.memory.read_from(origin));
        let (variables, ranges): (Vec<Term>, Vec<_>) =
            read.map(|(chunk, variable)| (variable, self.describe(chunk).2)).unzip();
        let mut typed = Term::TRUE;
        for (&variable, range) in variables.iter().zip(ranges) {
            if self.terms.sort(variable) == Sort::Int {
                let fits = self.terms.inside(variable, range);
                typed = self.terms.and(typed, fits);
            }
        }
        let body = self.terms.implies(typed, body);
        Ok(self.terms.forall(&variables, body))
    }

    pub(super) fn state_lemma(&mut self, position: usize) -> Supported<()> {
        let lemma = &self.program.facts[position];
        let (claim, _) =
            self.proposition(lemma.proposition.as_ref().map_err(Clone::clone)?, Origin::Arbitrary)?;
        self.prove(GoalId::new(GoalKind::Assert, lemma.span), claim);
        Ok(())
    }

    /// States the axioms, and the lemmas before a position, that bear on the logic in use.
    pub(super) fn gather_facts(&mut self, lemmas_before: usize) -> Supported<()> {
        let program = self.program;
        let mut pending: Vec<_> = (program.facts.iter().enumerate())
            .filter(|&(position, fact)| {
                fact.role == Role::Admit || fact.role == Role::Assert && position < lemmas_before
            })
            .map(|(_, fact)| {
                let direct: Vec<LogicId> =
                    fact.proposition.iter().flat_map(|stated| applied(&stated.predicate)).collect();
                let mut about: BTreeSet<LogicId> =
                    direct.iter().flat_map(|&id| needed_by(program, id)).collect();
                about.extend(direct);
                (fact, about)
            })
            .collect();
        let (mut axioms, mut inductive) = (Vec::new(), BTreeSet::new());
        loop {
            let used = self.logic.used.clone();
            let in_use =
                |axiomatic| used.iter().any(|&id| program[id].axiomatic == Some(axiomatic));
            let relevant = pending.extract_if(.., |(fact, about)| match &fact.proposition {
                Ok(_) => about.is_empty() || !about.is_disjoint(&used),
                Err(_) => fact.role == Role::Admit && fact.axiomatic.is_some_and(in_use),
            });
            for (fact, _) in relevant.collect::<Vec<_>>() {
                let stated = fact
                    .proposition
                    .as_ref()
                    .map_err(Clone::clone)
                    .and_then(|stated| self.for_all_states(stated, Origin::Quantified));
                match (fact.role, stated) {
                    (Role::Admit, stated) => {
                        axioms.push(stated?);
                        self.note_assumption(format!("the axiom `{}` holds", fact.name), fact.span);
                    }
                    (_, Ok(formula)) => self.conditions.facts.push(Fact {
                        formula,
                        constrains: false,
                        partial: false,
                    }),
                    // It is reported on its own, and leaving it out proves nothing more.
                    (_, Err(_)) => {}
                }
            }
            for &id in &used {
                if let (Ok(Definition::Inductive(cases)), true) =
                    (&program[id].definition, inductive.insert(id))
                {
                    if let Some(case) = cases.iter().find(|case| !is_case(&case.predicate, id)) {
                        let what = "an inductive case that does not conclude its predicate, or that \
                                    depends on its being false,";
                        return unsupported(what, case.predicate.span);
                    }
                    self.state_inductive(self.logic.of[&id][0], cases)?;
                }
            }
            if self.logic.used == used {
                break;
            }
        }
        self.conditions.has_axioms = !axioms.is_empty();
        self.state_axioms(&axioms);
        self.probe_definitions();
        Ok(())
    }

    /// Applies each recursive function to new variables.
    fn probe_definitions(&mut self) {
        for symbol in self.logic.of.values().flatten().copied().collect::<Vec<_>>() {
            let function = self.terms.function(symbol).clone();
            if matches!(function.meaning, Meaning::Defined { recursive: true, .. }) {
                let sorts: Vec<Sort> =
                    function.parameters.iter().map(|&it| self.terms.sort(it)).collect();
                let mut any = |sort| self.terms.input("any", sort, Interval::ALL);
                let (value, arguments): (Term, Vec<Term>) =
                    (any(function.result), sorts.into_iter().map(any).collect());
                let application = self.terms.apply(symbol, &arguments);
                self.conditions.definitions.push(self.terms.eq(application, value));
            }
        }
    }

    /// Where axioms give a function case by case, a model can be computed from them, and need
    /// not be checked against them all.
    fn state_axioms(&mut self, axioms: &[Term]) {
        let is_open = |generator: &Self, symbol: Symbol| {
            matches!(generator.terms.function(symbol).meaning, Meaning::Declared)
        };
        for (id, symbols) in self.logic.of.clone() {
            if !matches!(self.program[id].definition, Ok(Definition::Declared(_))) {
                continue;
            }
            if let [symbol] = symbols[..] {
                self.define_by_rules(symbol, axioms);
            }
            let leaves = layout::leaves(self.program, &self.program[id].result);
            for (symbol, leaf) in symbols.into_iter().zip(leaves) {
                let Type::Int(int) = leaf.scalar else { continue };
                let parameters = self.terms.function(symbol).parameters.clone();
                let head = self.terms.apply(symbol, &parameters);
                let fits = self.terms.inside(head, layout::range(int));
                let fact = Fact {
                    formula: self.terms.forall(&parameters, fits),
                    constrains: is_open(self, symbol),
                    partial: false,
                };
                self.conditions.facts.push(fact);
            }
        }
        for &formula in axioms {
            let symbols = self.terms.symbols(&[formula]);
            let settled = |&symbol: &Symbol| {
                matches!(self.terms.function(symbol).meaning, Meaning::Entailed { .. })
            };
            let constrains =
                !symbols.iter().any(settled) || symbols.iter().any(|&symbol| is_open(self, symbol));
            self.conditions.facts.push(Fact { formula, constrains, partial: false });
        }
    }

    fn define_by_rules(&mut self, symbol: Symbol, axioms: &[Term]) {
        let rules: Vec<(Term, Term)> =
            axioms.iter().filter_map(|&axiom| self.terms.rules(axiom, symbol)).flatten().collect();
        if let Some(&(_, last)) = rules.last() {
            let body = rules
                .iter()
                .rfold(last, |others, &(case, value)| self.terms.ite(case, value, others));
            let domain = self.terms.any(rules.iter().map(|rule| rule.0));
            self.terms.define(symbol, Meaning::Entailed { body, domain });
        }
    }
}
