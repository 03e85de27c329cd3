//! What a callee's postcondition says of the values that its call leaves.

use std::rc::Rc;

use faultline_logic::{Sort, Term, Terms};

use crate::Value;
use crate::memory::{Forgotten, Memory, State};

/// Replaces each new variable that the postcondition gives an equation for. Fewer unknowns
/// after a hole mean fewer quantifiers in its query.
pub(super) fn pin_down(
    memory: &mut Memory<'_>,
    state: &mut State,
    mut promised: Term,
    forgotten: &mut Forgotten,
    result: &mut Value,
) -> Term {
    forgotten.retain(|&(_, unknown)| {
        let mut conjuncts = memory.terms.conjuncts(promised).into_iter();
        let Some(value) = conjuncts.find_map(|conjunct| memory.terms.solve(conjunct, unknown))
        else {
            return true;
        };
        let range = memory.terms.interval(unknown);
        let holds_it = |&chunk: &Term| {
            memory.terms.sort(chunk).depth() > 0 && memory.terms.mentions(chunk, unknown)
        };
        // The value is in range only where the call is made.
        if memory.could_mislead_facts(value, range) && state.written.values().any(holds_it) {
            return true;
        }
        let fits = if memory.chunks.is_unbounded_for_holes(range) {
            Term::TRUE
        } else {
            memory.terms.inside(value, range)
        };
        let written = Rc::make_mut(&mut state.written);
        let all: Vec<Term> =
            [promised].into_iter().chain(result.iter().chain(written.values()).copied()).collect();
        let all = memory.terms.substitute_all(&all, &[(unknown, value)]);
        result
            .iter_mut()
            .chain(written.values_mut())
            .zip(&all[1..])
            .for_each(|(old, &new)| *old = new);
        promised = memory.terms.and(all[0], fits);
        false
    });
    promised
}

/// Whether some outcome meets the postcondition, as far as its plain arithmetic goes.
pub(super) fn can_be_met(terms: &mut Terms, promised: Term, forgotten: &Forgotten) -> Term {
    let (scalars, arrays): (Vec<Term>, Vec<Term>) =
        forgotten.iter().map(|new| new.1).partition(|&new| terms.sort(new) == Sort::Int);
    let mut plain = terms.conjuncts(promised);
    plain.retain(|&part| {
        let free = terms.free_variables(&[part]);
        terms.is_quantifier_free_linear(part)
            && !terms.indexes_by(part, &scalars)
            && !arrays.iter().any(|array| free.contains(array))
    });
    let plain = terms.all(plain);
    let possible = terms.project(&scalars, plain);
    // Most contracts are met by 0 or 1, which spares the solver a quantifier.
    let [zero, one] = [Term::ZERO, Term::ONE].map(|value| {
        terms.substitute(plain, &scalars.iter().map(|&scalar| (scalar, value)).collect::<Vec<_>>())
    });
    match terms.or(zero, one) {
        Term::TRUE => Term::TRUE,
        _ => possible,
    }
}
