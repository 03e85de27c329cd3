//! The expressions that may fill a hole, enumerated from the ingredients that are in scope there.

use faultline_ir::{BinaryOp, Expr};
use serde::{Deserialize, Serialize};

use BinaryOp::{Add, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Rem, Sub};

/// An expression without effects.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Ingredient {
    pub expr: Expr,
    pub sort: Sort,
    pub is_constant: bool,
    /// The lower, the likelier it is to be part of a repair.
    pub cost: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Sort {
    Integer,
    Character,
    Real,
    /// A comparison, or the like.
    Truth,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Term {
    Constant(i64),
    Ingredient(usize),
    /// How often the run has come to the hole, from 1. No C expression has this value.
    Visit,
    Binary(BinaryOp, Box<[Term; 2]>),
}

impl Term {
    pub fn binary(op: BinaryOp, left: Term, right: Term) -> Term {
        Term::Binary(op, Box::new([left, right]))
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Space {
    /// These, each with its cost.
    Listed(Vec<(Term, u32)>),
    /// `a`.
    Operands,
    /// `a + b`, `a % 10`, `(a + b) / 2`.
    Arithmetic,
    /// `a < b`, `a % 2 == 0`.
    Comparisons,
    /// `a + b < c`, `a < b && b < c`.
    LongComparisons,
}

/// How many of the cheapest ingredients are combined in twos, and in threes.
const IN_PAIRS: usize = 14;
const IN_TRIPLES: usize = 7;
/// How many of the cheapest comparisons are joined by `&&` and `||`.
const JOINED: usize = 60;

/// A term, with what decides where it may stand.
#[derive(Clone)]
struct Part {
    term: Term,
    sort: Sort,
    is_constant: bool,
    cost: u32,
}

impl Part {
    fn small(value: i64) -> Part {
        Part { term: Term::Constant(value), sort: Sort::Integer, is_constant: true, cost: 2 }
    }

    fn join(&self, op: BinaryOp, other: &Part) -> Part {
        let sorts = [self.sort, other.sort];
        let is_mixed = sorts.iter().filter(|&&sort| sort == Sort::Character).count() == 1;
        let own = match op {
            Eq | Ne | Add | Sub => 0,
            Lt | Le | Gt | Ge => 1,
            _ => 3,
        };
        Part {
            term: Term::binary(op, self.term.clone(), other.term.clone()),
            sort: if sorts.contains(&Sort::Real) { Sort::Real } else { Sort::Integer },
            is_constant: false,
            cost: self.cost + other.cost + own + if is_mixed { 4 } else { 0 },
        }
    }
}

impl Space {
    /// Its terms with their costs, cheapest first. `ingredients` are in that order too.
    pub(crate) fn terms(&self, ingredients: &[Ingredient], is_real: bool) -> Vec<(Term, u32)> {
        let part = |(at, it): (usize, &Ingredient)| Part {
            term: Term::Ingredient(at),
            sort: it.sort,
            is_constant: it.is_constant,
            cost: it.cost,
        };
        let (truths, mut numbers): (Vec<_>, Vec<_>) =
            ingredients.iter().enumerate().map(part).partition(|it| it.sort == Sort::Truth);
        if matches!(self, Space::Operands | Space::Arithmetic) && !is_real {
            numbers.retain(|it| it.sort != Sort::Real);
        }
        let (constants, values): (Vec<_>, Vec<_>) =
            numbers.into_iter().partition(|it| it.is_constant);
        let parts = match self {
            Space::Listed(terms) => return sorted(terms.clone()),
            Space::Operands => [values, constants].concat(),
            Space::Arithmetic => arithmetic(&values, &constants),
            Space::Comparisons => [truths, comparisons(&values, &constants)].concat(),
            Space::LongComparisons => long_comparisons(&values, &constants, truths),
        };
        sorted(parts.into_iter().map(|part| (part.term, part.cost)).collect())
    }
}

fn sorted(mut terms: Vec<(Term, u32)>) -> Vec<(Term, u32)> {
    terms.sort_by_key(|term| term.1);
    terms
}

fn first(parts: &[Part], count: usize) -> &[Part] {
    &parts[..count.min(parts.len())]
}

/// Each value with each other value and each constant. An operator that commutes has one order.
fn pairs(values: &[Part], constants: &[Part], operators: &[BinaryOp]) -> Vec<Part> {
    let mut all = Vec::new();
    for &op in operators {
        let has_mirror = op.is_comparison() || matches!(op, Add | Mul);
        for (at, left) in values.iter().enumerate() {
            let earlier = if has_mirror { &[] } else { &values[..at] };
            let later = &values[at + usize::from(op != Mul)..];
            all.extend(
                [earlier, later, constants].into_iter().flatten().map(|it| left.join(op, it)),
            );
            if op == Sub {
                all.extend(constants.iter().map(|constant| constant.join(op, left)));
            }
        }
    }
    all
}

fn arithmetic(values: &[Part], constants: &[Part]) -> Vec<Part> {
    let mut all = pairs(first(values, IN_PAIRS), constants, &[Add, Sub, Mul, Div, Rem]);
    let (one, two) = (Part::small(1), Part::small(2));
    for pair in pairs(first(values, IN_TRIPLES), &[one.clone(), two.clone()], &[Add, Sub, Mul, Div])
    {
        let endings = [(Add, &one), (Sub, &one), (Div, &two), (Mul, &two)];
        all.extend(endings.map(|(op, constant)| pair.join(op, constant)));
    }
    all
}

const COMPARISONS: [BinaryOp; 6] = [Eq, Ne, Lt, Le, Gt, Ge];

fn comparisons(values: &[Part], constants: &[Part]) -> Vec<Part> {
    let mut all = pairs(values, constants, &COMPARISONS);
    let zero = Part { cost: 0, ..Part::small(0) };
    for value in first(values, IN_PAIRS).iter().filter(|it| it.sort == Sort::Integer) {
        let parity = value.join(Rem, &Part { cost: 0, ..Part::small(2) });
        all.extend([Eq, Ne].map(|op| parity.join(op, &zero)));
    }
    all
}

fn long_comparisons(values: &[Part], constants: &[Part], truths: Vec<Part>) -> Vec<Part> {
    let (few, small) = (first(values, IN_TRIPLES), [0, 1, 2].map(Part::small));
    let mut all = Vec::new();
    for left in pairs(few, first(constants, 5), &[Add, Sub, Mul, Rem]) {
        for right in few.iter().chain(&small[..2]) {
            all.extend(COMPARISONS.map(|op| left.join(op, right)));
        }
    }
    let mut short = [truths, comparisons(few, &small)].concat();
    short.sort_by_key(|it| it.cost);
    let short = first(&short, JOINED);
    for (at, left) in short.iter().enumerate() {
        for right in &short[at + 1..] {
            all.extend([BinaryOp::And, BinaryOp::Or].map(|op| left.join(op, right)));
        }
    }
    all
}
