//! What a worker opens is what the analysis sealed.

use super::generators;
use crate::{Answer, Cell, Choice, Context, Encoding, Limits, Outcome, Problem, Query, Sealed};
use crate::{Term, Terms, Unsealed};

#[test]
fn each_query_opens_as_the_formula_that_was_asked() {
    for mut it in generators(150) {
        let (shared, problem) = (it.formula(2).term, Problem::of_facts(it.lemmas()));
        let (sealed, mark) = (Sealed::new(&it.terms, &problem, Limits::default()), it.terms.mark());
        let mut worker = None;
        for _ in 0..3 {
            it.terms.rewind(mark);
            let own = it.formula(2).term;
            let formula = it.terms.eq(shared, own);
            let obligation = sealed.ask(&it.terms, &Query::satisfy(formula));
            let worker = worker.get_or_insert_with(|| Unsealed::new(&obligation.context).unwrap());
            let Ok(Query::Satisfy { formula: opened, .. }) = worker.open(&obligation.query) else {
                panic!("seed {}: another query came out", it.seed);
            };
            let script = |terms: &mut Terms, formula, problem: &Problem| {
                Encoding::Named.encode(terms, formula, &problem.facts).script(terms)
            };
            let found = script(&mut worker.terms, opened, &worker.problem);
            assert_eq!(found, script(&mut it.terms, formula, &problem), "seed {}", it.seed);

            let (context, query) = (obligation.context.bytes(), &obligation.query);
            let cut = Context::new(context[..it.random.usize(..context.len())].to_vec());
            assert!(Unsealed::new(&cut).is_err());
            assert!(worker.open(&query[..it.random.usize(..query.len())]).is_err());
        }
    }
}

/// Stores hold these bytes. They change only together with `ENCODING_VERSION`.
#[test]
fn stored_answers_keep_their_bytes() {
    let cell = Cell { variable: Term::ONE, indices: vec![2], value: -1 };
    let choice = Choice { alternative: 5, constant: Some(1) };
    for (answer, bytes) in [
        (Answer::Unsatisfiable, &[0][..]),
        (Answer::Satisfied(vec![None, Some(-2)]), &[1, 2, 0, 1, 3]),
        (Answer::Location, &[2]),
        (Answer::Cleared, &[3]),
        (Answer::Sets(vec![vec![4, 7]]), &[4, 1, 2, 4, 7]),
        (Answer::Repairs(vec![vec![choice]]), &[5, 1, 1, 5, 1, 2]),
        (Answer::Example(vec![cell]), &[6, 1, 3, 1, 4, 1]),
    ] {
        let stored = Outcome::Answered(bytes.to_vec());
        assert_eq!(Outcome::from(&answer), stored);
        assert_eq!(stored.answer(), Ok(answer));
    }
}
