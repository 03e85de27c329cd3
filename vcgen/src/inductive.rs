//! Inductive definitions.

use faultline_ir::{BinaryOp, Expr, ExprKind, LogicId, Proposition, Supported, UnaryOp};
use faultline_logic::{Fact, Meaning, Symbol, Term};

use crate::encode::Encoder;
use crate::memory::Origin;

/// Each case holds, and the predicate holds only by some case.
pub(crate) fn state_inductive(
    encoder: &mut Encoder<'_>,
    facts: &mut Vec<Fact>,
    symbol: Symbol,
    cases: &[Proposition],
) -> Supported<()> {
    let mut ways = Some(Vec::new());
    for case in cases {
        let formula = encoder.for_all_states(case, Origin::Formal)?;
        let rules = encoder
            .terms
            .rules(formula, symbol)
            .filter(|rules| rules.iter().all(|rule| rule.1 == Term::TRUE));
        ways = ways.zip(rules).map(|(ways, rules)| [ways, rules].concat());
        facts.push(Fact { formula, constrains: false, partial: false });
    }
    let first = facts.len() - cases.len();
    let Some(ways) = ways else {
        facts[first..].iter_mut().for_each(|fact| (fact.constrains, fact.partial) = (true, true));
        return Ok(());
    };
    let (body, parameters) = (
        encoder.terms.any(ways.iter().map(|way| way.0)),
        encoder.terms.function(symbol).parameters.clone(),
    );
    let head = encoder.terms.apply(symbol, &parameters);
    let inversion = encoder.terms.implies(head, body);
    // With recursion, larger predicates than the least one meet the cases and this too.
    let partial = encoder.terms.symbols(&[body]).contains(&symbol);
    let formula = encoder.terms.forall(&parameters, inversion);
    facts.push(Fact { formula, constrains: false, partial });
    encoder.terms.define(symbol, Meaning::Entailed { body, domain: Term::TRUE });
    Ok(())
}

/// Without this there may be no least predicate that meets the cases.
pub(crate) fn is_case(case: &Expr, id: LogicId) -> bool {
    let absent = |formula: &Expr| !formula.applied().contains(&id);
    match &case.kind {
        ExprKind::Forall(_, rest) | ExprKind::At(rest, _) => is_case(rest, id),
        ExprKind::Let(_, value, rest) => absent(value) && is_case(rest, id),
        ExprKind::Implies(premise, rest) => occurs_only(premise, id, true) && is_case(rest, id),
        ExprKind::Binary(BinaryOp::And, a, b) => is_case(a, id) && is_case(b, id),
        ExprKind::Binary(BinaryOp::Or, a, b) => [(a, b), (b, a)]
            .into_iter()
            .any(|(unless, rest)| occurs_only(unless, id, false) && is_case(rest, id)),
        ExprKind::Conditional(condition, a, b) => {
            absent(condition) && is_case(a, id) && is_case(b, id)
        }
        ExprKind::Apply(own, _, arguments) => *own == id && arguments.iter().all(absent),
        _ => matches!(case.kind, ExprKind::Boolean(true)),
    }
}

/// Whether a predicate occurs only under an even number of negations, or only under an odd one.
fn occurs_only(formula: &Expr, id: LogicId, even: bool) -> bool {
    let absent = |formula: &Expr| !formula.applied().contains(&id);
    let same = |formula: &Expr| occurs_only(formula, id, even);
    match &formula.kind {
        ExprKind::Apply(own, _, arguments) => (even || *own != id) && arguments.iter().all(absent),
        ExprKind::Forall(_, a) | ExprKind::Exists(_, a) | ExprKind::At(a, _) => same(a),
        ExprKind::Let(_, value, a) => absent(value) && same(a),
        ExprKind::Binary(BinaryOp::And | BinaryOp::Or, a, b) => same(a) && same(b),
        ExprKind::Conditional(condition, a, b) => absent(condition) && same(a) && same(b),
        ExprKind::Unary(UnaryOp::Not, a) => occurs_only(a, id, !even),
        ExprKind::Implies(a, b) => occurs_only(a, id, !even) && same(b),
        _ => absent(formula),
    }
}
