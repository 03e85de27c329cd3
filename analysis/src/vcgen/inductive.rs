//! Inductive definitions.

use faultline_frontend::typed::{BinaryOp, LogicId, Proposition, Term as Spec, TermKind, UnaryOp};
use faultline_logic::{Fact, Meaning, Symbol, Term};

use super::logic::applied;
use super::memory::Origin;
use super::{Generator, Supported};

impl Generator<'_> {
    /// Each case holds, and the predicate holds only by some case.
    pub(super) fn state_inductive(
        &mut self,
        symbol: Symbol,
        cases: &[Proposition],
    ) -> Supported<()> {
        let mut ways = Some(Vec::new());
        for case in cases {
            let formula = self.for_all_states(case, Origin::Formal)?;
            let rules = self
                .terms
                .rules(formula, symbol)
                .filter(|rules| rules.iter().all(|rule| rule.1 == Term::TRUE));
            ways = ways.zip(rules).map(|(ways, rules)| [ways, rules].concat());
            self.conditions.facts.push(Fact { formula, constrains: false, partial: false });
        }
        let first = self.conditions.facts.len() - cases.len();
        let Some(ways) = ways else {
            self.conditions.facts[first..]
                .iter_mut()
                .for_each(|fact| (fact.constrains, fact.partial) = (true, true));
            return Ok(());
        };
        let (body, parameters) = (
            self.terms.any(ways.iter().map(|way| way.0)),
            self.terms.function(symbol).parameters.clone(),
        );
        let head = self.terms.apply(symbol, &parameters);
        let inversion = self.terms.implies(head, body);
        // With recursion, larger predicates than the least one meet the cases and this too.
        let partial = self.terms.symbols(&[body]).contains(&symbol);
        let formula = self.terms.forall(&parameters, inversion);
        self.conditions.facts.push(Fact { formula, constrains: false, partial });
        self.terms.define(symbol, Meaning::Entailed { body, domain: Term::TRUE });
        Ok(())
    }
}

/// Without this there may be no least predicate that meets the cases.
pub(super) fn is_case(case: &Spec, id: LogicId) -> bool {
    let absent = |spec: &Spec| applied(spec).all(|other| other != id);
    match &case.kind {
        TermKind::Forall(_, rest) | TermKind::At(rest, _) => is_case(rest, id),
        TermKind::Let(_, value, rest) => absent(value) && is_case(rest, id),
        TermKind::Implies(premise, rest) => occurs_only(premise, id, true) && is_case(rest, id),
        TermKind::Binary(BinaryOp::And, a, b) => is_case(a, id) && is_case(b, id),
        TermKind::Binary(BinaryOp::Or, a, b) => [(a, b), (b, a)]
            .into_iter()
            .any(|(unless, rest)| occurs_only(unless, id, false) && is_case(rest, id)),
        TermKind::Conditional(condition, a, b) => {
            absent(condition) && is_case(a, id) && is_case(b, id)
        }
        TermKind::Apply(own, _, arguments) => *own == id && arguments.iter().all(absent),
        _ => matches!(case.kind, TermKind::Boolean(true)),
    }
}

/// Whether a predicate occurs only under an even number of negations, or only under an odd one.
fn occurs_only(spec: &Spec, id: LogicId, even: bool) -> bool {
    let absent = |spec: &Spec| applied(spec).all(|other| other != id);
    let same = |spec: &Spec| occurs_only(spec, id, even);
    match &spec.kind {
        TermKind::Apply(own, _, arguments) => (even || *own != id) && arguments.iter().all(absent),
        TermKind::Forall(_, a) | TermKind::Exists(_, a) | TermKind::At(a, _) => same(a),
        TermKind::Let(_, value, a) => absent(value) && same(a),
        TermKind::Binary(BinaryOp::And | BinaryOp::Or, a, b) => same(a) && same(b),
        TermKind::Conditional(condition, a, b) => absent(condition) && same(a) && same(b),
        TermKind::Unary(UnaryOp::Not, a) => occurs_only(a, id, !even),
        TermKind::Implies(a, b) => occurs_only(a, id, !even) && same(b),
        _ => absent(spec),
    }
}
