//! Seeded mutation of the other tests' annotations. No mutant may panic, fail at a place outside
//! its text, or give a term with an unbound variable.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::{Unit, contracts, declarations, terms};
use crate::Span;
use crate::lexer::{Dialect, lex};

const EXTRA: &str = r#"ghost /@ @/ // /* ' " \ # é 𝔹 1e 0x .5 \match \with \lambda \sum \numof
    \list set < > >> type model module volatile case ( ) [ ] { } ; , : void raw ratio LESS #if #else #endif defined"#;

fn lines(table: &str) -> impl Iterator<Item = &str> {
    table.lines().filter_map(|line| Some(line.split_once(" ~> ")?.0))
}

fn seeds() -> Vec<Vec<String>> {
    let predicates =
        [terms::PRECEDENCE, terms::VALUES, terms::SETS, terms::FOLDS, terms::UNSUPPORTED];
    let predicates = predicates.into_iter().flat_map(lines).map(|line| format!("ensures {line};"));
    let whole = [contracts::CLAUSES, declarations::DEFINITIONS, declarations::UNSUPPORTED];
    let split = |text: String| {
        lex(&text, Span::default(), Dialect::Acsl)
            .iter()
            .map(|token| token.text.to_string())
            .collect()
    };
    predicates.chain(whole.into_iter().flat_map(lines).map(String::from)).map(split).collect()
}

fn mutant(seeds: &[Vec<String>], random: &mut fastrand::Rng) -> String {
    let extra: Vec<_> = EXTRA.split_whitespace().collect();
    let mut tokens = seeds[random.usize(..seeds.len())].clone();
    for _ in 0..=random.usize(..3) {
        let donor = &seeds[random.usize(..seeds.len())];
        let (at, from) = (random.usize(..tokens.len() + 1), random.usize(..donor.len()));
        let removed = at..tokens.len().min(at + random.usize(..3));
        let added = match random.usize(..5) {
            0 => Vec::new(),
            1 => vec![extra[random.usize(..extra.len())].to_owned()],
            2 => donor[from..].iter().take(random.usize(..12)).cloned().collect(),
            _ => vec![donor[from].clone()],
        };
        tokens.splice(removed, added);
    }
    tokens.join(["", "\n", " ", " ", " ", " ", " ", " "][random.usize(..8)])
}

/// Returns how many mutants were accepted.
fn run(seed: u64, mutants: usize) -> usize {
    let (seeds, mut random) = (seeds(), fastrand::Rng::with_seed(seed));
    let accepted = (0..mutants).filter(|_| {
        let text = mutant(&seeds, &mut random);
        let answer = catch_unwind(AssertUnwindSafe(|| Unit::new().read(&text)));
        !answer.unwrap_or_else(|_| panic!("on: {text}")).starts_with("error")
    });
    accepted.count()
}

#[test]
fn mutants_never_panic() {
    assert!(run(1, 3000) > 50, "too few mutants reach the type checker");
}

#[test]
#[ignore = "takes minutes"]
fn many_mutants_never_panic() {
    assert!(run(2, 6_000_000) > 0);
}
