//! Expressions as they were written, each with the term that the constructors make of it.

use std::fmt;

use crate::{Interval, Symbol, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Operator {
    Int(i128),
    Bool(bool),
    Variable(Term),
    Not,
    All,
    Any,
    Implies,
    Count,
    Ite,
    Eq,
    Le,
    Lt,
    Add,
    Sub,
    Mul,
    /// Euclidean, and zero for a zero divisor.
    Div,
    Mod,
    BitAnd,
    BitOr,
    BitXor,
    /// Reduces into a range, as a conversion in C does.
    Wrap(i128, i128),
    Min,
    Max,
    /// A start, and then pairs of a condition and what is added if it holds.
    Accumulate,
    /// An array and its indices.
    Read,
    /// An array, its indices and a value.
    Write,
    /// Variables and a body.
    Lambda,
    /// Triples of a variable, its first and its last value, and then a body.
    Forall,
    Exists,
    /// `∀k. coefficient × k = value → body`, of `k`, the value and the body.
    OnePoint(i128),
    Apply(Symbol),
}

#[derive(Clone)]
pub struct Expression {
    pub operator: Operator,
    pub operands: Vec<Expression>,
    pub term: Term,
}

impl Expression {
    pub fn new(terms: &mut Terms, operator: Operator, operands: Vec<Expression>) -> Expression {
        let args: Vec<Term> = operands.iter().map(|operand| operand.term).collect();
        Expression { term: build(terms, operator, &args), operator, operands }
    }
}

fn build(terms: &mut Terms, operator: Operator, args: &[Term]) -> Term {
    use Operator::*;
    match (operator, args) {
        (Int(value), _) => terms.int(value),
        (Bool(value), _) => terms.truth(value),
        (Variable(variable), _) => variable,
        (Not, &[a]) => terms.not(a),
        (All, _) => terms.all(args.iter().copied()),
        (Any, _) => terms.any(args.iter().copied()),
        (Implies, &[a, b]) => terms.implies(a, b),
        (Count, _) => terms.count(args),
        (Ite, &[condition, a, b]) => terms.ite(condition, a, b),
        (Eq, &[a, b]) => terms.eq(a, b),
        (Le, &[a, b]) => terms.le(a, b),
        (Lt, &[a, b]) => terms.lt(a, b),
        (Add, &[a, b]) => terms.add(a, b),
        (Sub, &[a, b]) => terms.sub(a, b),
        (Mul, &[a, b]) => terms.mul(a, b),
        (Div | Mod, &[a, b]) => {
            let result = if operator == Div { terms.div(a, b) } else { terms.modulo(a, b) };
            let by_zero = terms.eq(b, Term::ZERO);
            terms.ite(by_zero, Term::ZERO, result)
        }
        (BitAnd, &[a, b]) => terms.bit_and(a, b),
        (BitOr | BitXor, &[a, b]) => {
            let (sum, both) = (terms.add(a, b), terms.bit_and(a, b));
            let surplus = terms.scale(both, if operator == BitOr { 1 } else { 2 });
            terms.sub(sum, surplus)
        }
        (Wrap(low, high), &[a]) => {
            let (distance, modulus) = (terms.offset(a, -low), terms.int(high - low + 1));
            let remainder = terms.modulo(distance, modulus);
            let (fits, reduced) =
                (terms.inside(a, Interval::new(low, high)), terms.offset(remainder, low));
            let result = terms.ite(fits, a, reduced);
            terms.known_within(result, low, high)
        }
        (Min | Max, &[first, ref rest @ ..]) => rest.iter().fold(first, |best, &next| {
            let stays = if operator == Min { terms.le(best, next) } else { terms.lt(next, best) };
            terms.ite(stays, best, next)
        }),
        (Accumulate, &[start, ref steps @ ..]) => steps.chunks(2).fold(start, |sum, step| {
            let more = terms.add(sum, step[1]);
            terms.ite(step[0], more, sum)
        }),
        (Read, &[array, ref indices @ ..]) => terms.read(array, indices),
        (Write, &[array, ref indices @ .., value]) => terms.write(array, indices, value),
        (Lambda, &[ref variables @ .., body]) => terms.lambda(variables, body),
        (Forall | Exists, &[ref ranges @ .., body]) => {
            let variables: Vec<Term> = ranges.iter().step_by(3).copied().collect();
            let mut guard = Term::TRUE;
            for range in ranges.chunks(3) {
                let inside = terms.between(Some(range[1]), range[0], Some(range[2]));
                guard = terms.and(guard, inside);
            }
            if operator == Forall {
                let body = terms.implies(guard, body);
                terms.forall(&variables, body)
            } else {
                let body = terms.and(guard, body);
                terms.exists(&variables, body)
            }
        }
        (OnePoint(coefficient), &[variable, value, body]) => {
            let product = terms.scale(variable, coefficient);
            let guard = terms.eq(product, value);
            let body = terms.implies(guard, body);
            terms.forall(&[variable], body)
        }
        (Apply(symbol), _) => terms.apply(symbol, args),
        _ => unreachable!("{operator:?} of {} operands", args.len()),
    }
}

impl fmt::Display for Expression {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self.operator {
            Operator::Int(value) => write!(out, "{value}"),
            Operator::Variable(variable) => write!(out, "v{}", variable.index()),
            operator => {
                write!(out, "({operator:?}")?;
                self.operands.iter().try_for_each(|operand| write!(out, " {operand}"))?;
                write!(out, ")")
            }
        }
    }
}
