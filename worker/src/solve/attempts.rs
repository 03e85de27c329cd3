//! The attempts at a proof or a model, in the order in which they are made.
//!
//! Their shares add up to about half of an obligation's resources. So a goal that none decides
//! is given up before the time limit, and no verdict depends on the clock.

use faultline_logic::Encoding::{self, Bitwise, Bounded, Grounded, Inlined, Named, Purified};

/// Instantiates quantifiers by matching alone, so it ends quickly where that is not enough.
const MATCHING: &str = "(check-sat-using (then simplify (using-params smt :mbqi false)))";
/// Follows few instances of instances, so a rule that matches its own result does not bury the rest.
const SHALLOW: &str = "(check-sat-using (then simplify (using-params smt :mbqi false \
    :qi.eager_threshold 3.0 :qi.lazy_threshold 8.0 :arith.solver 2)))";
const SHALLOWER: &str = "(check-sat-using (then simplify (using-params smt :mbqi false \
    :qi.eager_threshold 1.0 :qi.lazy_threshold 20.0)))";
/// Also matches the terms of atoms whose truth z3 has had no need of.
const EVERY_TERM: &str =
    "(check-sat-using (then simplify (using-params smt :mbqi false :relevancy 0)))";
const PREPROCESSED: &str =
    "(check-sat-using (then simplify propagate-values solve-eqs (using-params smt :mbqi false)))";
const OLD_ARITHMETIC: &str =
    "(check-sat-using (then simplify (using-params smt :arith.solver 2 :mbqi false)))";
/// Multiplies out, also across the cases of a value that may wrap, so that equal products meet.
const POLYNOMIAL: &str = "(check-sat-using (then (using-params simplify :som true) solve-eqs \
    (using-params simplify :som true :push_ite_arith true) (using-params smt :mbqi false)))";
const BLASTED: &str = "(check-sat-using default)";

#[derive(Clone, Copy)]
pub(super) struct Attempt {
    pub encoding: Encoding,
    /// Without one, the command that suits the fragment.
    pub command: Option<&'static str>,
    /// Of the obligation's resources.
    pub share: f64,
}

const fn by(command: &'static str, share: f64, encoding: Encoding) -> Attempt {
    Attempt { encoding, command: Some(command), share }
}

pub(super) const fn plain(share: f64, encoding: Encoding) -> Attempt {
    Attempt { encoding, command: None, share }
}

pub(super) const fn blasted(share: f64) -> Attempt {
    by(BLASTED, share, Bitwise)
}

/// The resource units within which most true goals are proved.
pub(super) const GLANCE: f64 = 15_000.0;

pub(super) const BRIEF: [Attempt; 10] = [
    plain(0.03, Bounded(2)),
    by(MATCHING, 0.015, Grounded),
    by(MATCHING, 0.01, Inlined),
    blasted(0.03),
    by(SHALLOW, 0.02, Grounded),
    by(PREPROCESSED, 0.015, Named),
    by(MATCHING, 0.015, Purified),
    by(POLYNOMIAL, 0.015, Inlined),
    by(EVERY_TERM, 0.005, Inlined),
    plain(0.05, Bounded(5)),
];

/// For each part of a claim.
pub(super) const PARTS: [Attempt; 4] = [
    by(MATCHING, 0.015, Grounded),
    by(MATCHING, 0.015, Inlined),
    by(SHALLOW, 0.015, Inlined),
    by(SHALLOWER, 0.015, Grounded),
];

pub(super) const FULL: [Attempt; 7] = [
    by(SHALLOWER, 0.03, Grounded),
    by(PREPROCESSED, 0.06, Named),
    by(OLD_ARITHMETIC, 0.05, Grounded),
    plain(0.04, Bounded(12)),
    by(MATCHING, 0.08, Inlined),
    by(OLD_ARITHMETIC, 0.04, Inlined),
    blasted(0.3),
];

/// Instances taken from models can cost far more time than resources, so nothing waits behind them.
pub(super) const LAST: Attempt = plain(0.04, Inlined);
