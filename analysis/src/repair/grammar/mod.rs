//! The replacements of an expression, each with a cost: the less it changes and the more common
//! the mistake that it undoes, the less it costs. One changed token costs 10 to 13.

mod edits;
mod grouping;
mod overflow;
mod rewrites;

use faultline_frontend::typed::BinaryOp::{self, Add, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Rem, Sub};
use faultline_frontend::typed::{Expr, Program};

pub(super) use edits::siblings;

use super::ingredients::{Atoms, Ingredients};
use crate::candidates::Use;
use crate::syntax::builder;

/// Replacements below this cost are edits of what is there. From it on they add new terms.
pub(super) const REWRITE: u32 = 20;

/// From this cost on come those that combine two atoms, of which there are very many.
pub(super) const INVENTION: u32 = 26;

/// The change that keeps both operands, so that it can be made to the text between them.
pub(super) const OTHER_OPERATOR: &str = "another operator";

const COMPARISONS: [BinaryOp; 6] = [Lt, Le, Gt, Ge, Eq, Ne];
const ARITHMETIC: [BinaryOp; 5] = [Add, Sub, Mul, Div, Rem];

#[derive(Clone)]
pub(super) struct Proposal {
    pub expr: Expr,
    pub cost: u32,
    pub what: &'static str,
}

pub(super) struct Grammar<'a> {
    pub program: &'a Program,
    pub ingredients: &'a Ingredients<'a>,
    pub atoms: &'a Atoms,
    pub old: &'a Expr,
    pub usage: Use,
    /// What has effects is kept, and evaluated just once.
    pub pure: bool,
    /// The operator that it is an operand of.
    pub within: Option<BinaryOp>,
    /// It is 0 or 1 on every input.
    pub is_flag: bool,
    pub proposals: Vec<Proposal>,
}

impl Grammar<'_> {
    fn offer(&mut self, cost: u32, what: &'static str, expr: Option<Expr>) {
        self.proposals.extend(expr.map(|expr| Proposal { expr, cost, what }));
    }

    fn is_logical(&self) -> bool {
        self.usage == Use::Truth || builder::is_test(self.old)
    }
}
