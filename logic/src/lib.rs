//! Hash-consed terms, proof obligations and their SMT-LIB text.

mod obligation;

pub use obligation::{
    Context, Digest, Limits, Obligation, Outcome, Payload, Prover, Stopped, Undecided, Verdict,
};
