//! Real obligations for testing and measuring whatever carries them.

use crate::{Interval, Limits, Obligation, Problem, Query, Sealed, Sort, Term, Terms};

fn obligation(build: impl FnOnce(&mut Terms, [Term; 3]) -> Term) -> Obligation {
    let mut terms = Terms::default();
    let variables = ["x", "y", "z"].map(|name| terms.variable(name, Sort::Int, Interval::ALL));
    let sealed = Sealed::new(&terms, &Problem::default(), Limits::default());
    let formula = build(&mut terms, variables);
    sealed.ask(&terms, &Query::satisfy(formula))
}

/// Quickly decided, and different for each `n`: `x < y < x + n`.
pub fn easy(n: u64) -> Obligation {
    obligation(|terms, [x, y, _]| {
        let limit = terms.offset(x, n.into());
        let (above, below) = (terms.lt(x, y), terms.lt(y, limit));
        terms.and(above, below)
    })
}

/// Beyond any solver: `x³ + y³ + z³ = 114`.
pub fn hard() -> Obligation {
    obligation(|terms, variables| {
        let sum = variables.into_iter().fold(Term::ZERO, |sum, variable| {
            let square = terms.mul(variable, variable);
            let cube = terms.mul(square, variable);
            terms.add(sum, cube)
        });
        let target = terms.int(114);
        terms.eq(sum, target)
    })
}
