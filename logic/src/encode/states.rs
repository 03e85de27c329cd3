//! Facts about all states, stated for the states at hand.
//!
//! A solver finds instances for integers far better than for arrays, and a read of a known array
//! goes through its writes before the solver sees it.

use crate::term::Op;
use crate::{Interval, Symbol, Term, Terms};

/// A fact with more instances stays as it is.
const INSTANCES: usize = 256;

/// The arrays that are passed to functions, each with the function and its position.
fn passed(terms: &Terms, formula: Term) -> Vec<(Symbol, usize, Term)> {
    let mut found = Vec::new();
    for term in terms.subterms(&[formula]) {
        if let Op::Apply(symbol) = terms.op(term) {
            let arguments = terms.args(term).iter().enumerate();
            let arrays = arguments.filter(|argument| terms.sort(*argument.1).depth() > 0);
            found.extend(arrays.map(|(position, &array)| (symbol, position, array)));
        }
    }
    found
}

/// Consequences of a fact, for the arrays that a formula passes to functions.
pub(super) fn instances(terms: &mut Terms, fact: Term, formula: Term) -> Vec<Term> {
    let (Op::Forall, [variables @ .., body]) = (terms.op(fact), terms.args(fact)) else {
        return vec![fact];
    };
    let (arrays, others): (Vec<Term>, Vec<Term>) =
        variables.iter().partition(|&&variable| terms.sort(variable).depth() > 0);
    let (body, mut at_hand) = (*body, passed(terms, formula));
    at_hand.retain(|state| terms.loose(state.2).is_empty());
    let uses = passed(terms, body);
    let mut choices: Vec<Vec<(Term, Term)>> = vec![Vec::new()];
    for variable in arrays {
        let range = terms.interval(variable);
        let suits = |&&(symbol, position, array): &&(Symbol, usize, Term)| {
            if range == Interval::ALL {
                return uses.contains(&(symbol, position, variable));
            }
            let origin = super::ranges::origin(terms, array);
            terms
                .about(origin)
                .is_some_and(|it| (it.sort, it.range) == (terms.sort(variable), range))
        };
        let mut states: Vec<Term> = at_hand.iter().filter(suits).map(|state| state.2).collect();
        states.sort_unstable();
        states.dedup();
        if states.is_empty() || states.len() * choices.len() > INSTANCES {
            return vec![fact];
        }
        choices = (choices.iter())
            .flat_map(|so_far| states.iter().map(|&it| [&so_far[..], &[(variable, it)]].concat()))
            .collect();
    }
    let instance = |choice: &Vec<(Term, Term)>| {
        let body = terms.substitute(body, choice);
        terms.forall(&others, body)
    };
    choices.iter().map(instance).collect()
}
