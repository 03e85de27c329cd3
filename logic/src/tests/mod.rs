//! Seeded property tests. Random expressions get their meaning from [`reference`], which shares no
//! code with the terms that are built from them. Terms are judged by the evaluator and by `z3`.
//!
//! `FAULTLINE_ROUNDS=50` runs each test on that many times as many expressions.

mod encodings;
mod expression;
mod generator;
mod grammar;
mod quantifiers;
mod reference;
mod regressions;
mod sealing;
mod simplifier;
mod solver;

use generator::Generator;

/// So many generators for each round, each with a seed of its own.
fn generators(count: u64) -> impl Iterator<Item = Generator> {
    let rounds: u64 = std::env::var("FAULTLINE_ROUNDS").map_or(1, |it| it.parse().unwrap());
    (0..count * rounds).map(Generator::new)
}

/// Counts the checks that came to a result, so that a test cannot pass by deciding nothing.
#[derive(Default)]
struct Tally {
    decided: u32,
    all: u32,
}

impl Tally {
    fn note<T>(&mut self, result: Option<T>) -> Option<T> {
        self.all += 1;
        self.decided += u32::from(result.is_some());
        result
    }

    #[track_caller]
    fn expect_percent(&self, least: u32) {
        let Tally { decided, all } = *self;
        println!("{decided} of {all} checks were decided");
        assert!(decided > 0 && 100 * decided >= least * all, "only {decided} of {all} decided");
    }
}
