//! SMT-LIB text: scripts going out, models coming back.

mod model;
mod print;
mod print_floats;
mod print_vectors;
mod vectors;

pub(crate) use print::script;

use crate::term::Op;
use crate::{Symbol, Term, Terms};

/// Only letters, digits and underscores of a user's name reach the solver.
fn stem(name: &str) -> String {
    let kept = name.chars().map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).take(32);
    let lead = if name.starts_with(|c: char| c.is_ascii_alphabetic()) { "" } else { "_" };
    lead.chars().chain(kept).collect()
}

fn variable_name(terms: &Terms, variable: Term) -> String {
    let Op::Variable(id) = terms.op(variable) else { unreachable!("a variable") };
    format!("{}.{id}", stem(terms.about(variable).map_or("", |about| &about.name)))
}

fn function_name(terms: &Terms, symbol: Symbol) -> String {
    format!("{}.f{}", stem(&terms.function(symbol).name), symbol.0)
}
