//! New C: building typed expressions, and printing them.

pub(crate) mod builder;
pub(crate) mod printer;
