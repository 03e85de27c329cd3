//! What is known of floating-point operations where the solver sees them as unknown functions.
//!
//! Rounding keeps the order, leaves a float as it is, and is off by half a unit in the last place
//! at most. That proves most bounds in linear arithmetic. The rest takes the bits.

use crate::term::{FloatOp, Format, Op, RealOp};
use crate::{Interval, Term, Terms};

/// So many floats, and so many constants, are compared with each other.
const MOST: usize = 16;

impl Terms {
    /// Whether only bit vectors give its exact meaning.
    pub(crate) fn needs_bits(&self, term: Term) -> bool {
        match self.op(term) {
            Op::Real(RealOp::OfFloat(_)) => self.as_int(self.args(term)[0]).is_none(),
            op => matches!(op, Op::Float(..) | Op::BitAnd),
        }
    }
}

/// Formulas that are true in every model.
pub(super) fn laws(terms: &mut Terms, roots: &[Term]) -> Vec<Term> {
    let mut all = terms.subterms(roots);
    all.retain(|&it| terms.loose(it).is_empty());
    let mut laws = Vec::new();
    for format in [Format::Single, Format::Double] {
        let mut floats: Vec<Term> =
            all.iter().flat_map(|&it| floats_at(terms, it, format)).collect();
        floats.sort_unstable();
        floats.dedup();
        if floats.is_empty() {
            continue;
        }
        let limits = limits(terms, &all, format);
        let mut context = Laws { terms, format, laws: &mut laws };
        let near = &floats[floats.len().saturating_sub(MOST)..];
        for &float in &floats {
            let others = near.iter().chain(&limits).copied().filter(|&it| it != float);
            context.about(float, &others.collect::<Vec<_>>());
        }
        all.iter().for_each(|&it| context.truncation(it));
    }
    laws
}

/// The floats of a format that a node takes or gives.
fn floats_at(terms: &Terms, term: Term, format: Format) -> Vec<Term> {
    let operands = terms.args(term).to_vec();
    match terms.op(term) {
        Op::Float(FloatOp::OfOther, own) if own != format => operands,
        Op::Float(FloatOp::OfInteger | FloatOp::OfOther, own) if own == format => vec![term],
        Op::Float(FloatOp::ToInteger, own) | Op::Real(RealOp::OfFloat(own)) if own == format => {
            operands
        }
        Op::Float(_, own) if own == format => [operands, vec![term]].concat(),
        _ => Vec::new(),
    }
}

/// The constants that floats seem to be compared with. Such a comparison has become one of integers.
fn limits(terms: &mut Terms, all: &[Term], format: Format) -> Vec<Term> {
    let compared = all.iter().filter(|&&it| matches!(terms.op(it), Op::Le | Op::Eq));
    let ranks = compared
        .filter_map(|&it| terms.as_int(terms.args(it)[1]))
        .flat_map(|it| [it, it.saturating_add(1)]);
    let is_plausible =
        |rank: &i128| (format.sign() >> 8..format.infinity()).contains(&rank.saturating_abs());
    let mut ranks: Vec<i128> = ranks.filter(is_plausible).collect();
    ranks.sort_unstable();
    ranks.dedup();
    ranks.truncate(2 * MOST);
    ranks.extend([0, format.infinity() - 1, 1 - format.infinity()]);
    ranks
        .into_iter()
        .map(|rank| terms.int(if rank < 0 { format.sign() - rank } else { rank }))
        .collect()
}

struct Laws<'a> {
    terms: &'a mut Terms,
    format: Format,
    laws: &'a mut Vec<Term>,
}

impl Laws<'_> {
    fn value(&mut self, float: Term) -> Term {
        self.terms.real(RealOp::OfFloat(self.format), &[float])
    }

    /// As a node, which would otherwise become a comparison of ranks.
    fn at_most(&mut self, a: Term, b: Term) -> Term {
        self.terms.intern(Op::Real(RealOp::Le), &[a, b])
    }

    fn state(&mut self, case: Term, law: Term) {
        let law = self.terms.implies(case, law);
        self.laws.push(law);
    }

    fn about(&mut self, float: Term, others: &[Term]) {
        let (value, rank, exact) =
            (self.value(float), self.terms.float_rank(self.format, float), self.exact(float));
        for &other in others {
            let (other_value, other_rank) =
                (self.value(other), self.terms.float_rank(self.format, other));
            for [(a, a_rank), (b, b_rank)] in [
                [(value, rank), (other_value, other_rank)],
                [(other_value, other_rank), (value, rank)],
            ] {
                let (by_value, by_rank) = (self.at_most(a, b), self.terms.le(a_rank, b_rank));
                let agree = self.terms.eq(by_value, by_rank);
                self.laws.push(agree);
                if let Some((is_defined, exact)) = exact {
                    let ordered =
                        if a == value { self.at_most(exact, b) } else { self.at_most(a, exact) };
                    let is_finite = self.terms.is_finite(self.format, other);
                    let case = self.terms.all([is_defined, is_finite, ordered]);
                    self.state(case, by_rank);
                }
            }
        }
        if self.terms.as_int(float).is_none() {
            self.about_negation(float, value);
        }
        if let Some((is_defined, exact)) = exact {
            self.about_rounding(float, is_defined, exact);
        }
    }

    fn about_negation(&mut self, float: Term, value: Term) {
        let free = self.terms.subterms(&[float]);
        let origin = free.into_iter().rev().take(12).find(|&it| {
            it != float
                && self.terms.sort(it) == crate::Sort::Int
                && self.terms.interval(it) == self.format.patterns()
                && self.terms.float_negate(self.format, it) == float
        });
        if let Some(origin) = origin {
            let (own, zero) = (self.value(origin), self.terms.dyadic(0, 0));
            let sum = self.terms.real(RealOp::Add, &[value, own]);
            for law in [self.at_most(sum, zero), self.at_most(zero, sum)] {
                self.laws.push(law);
            }
        }
    }

    /// For the result of an operation: that it has an exact value, and that value.
    fn exact(&mut self, float: Term) -> Option<(Term, Term)> {
        let (Op::Float(op, format), operands) =
            (self.terms.op(float), self.terms.args(float).to_vec())
        else {
            return None;
        };
        let from = if op == FloatOp::OfOther { format.other() } else { format };
        let real = match op {
            _ if format != self.format => return None,
            FloatOp::OfInteger => {
                return Some((Term::TRUE, self.terms.real(RealOp::OF_INTEGER, &operands)));
            }
            FloatOp::ToInteger => return None,
            FloatOp::OfOther => None,
            FloatOp::Add => Some(RealOp::Add),
            FloatOp::Mul => Some(RealOp::Mul),
            FloatOp::Div => Some(RealOp::Div),
        };
        let mut conditions: Vec<Term> =
            operands.iter().map(|&it| self.terms.is_finite(from, it)).collect();
        if op == FloatOp::Div {
            let divisor = self.terms.float_rank(from, operands[1]);
            conditions.push(self.terms.ne(divisor, Term::ZERO));
        }
        let values: Vec<Term> =
            operands.iter().map(|&it| self.terms.real(RealOp::OfFloat(from), &[it])).collect();
        Some((
            self.terms.all(conditions),
            real.map_or(values[0], |op| self.terms.real(op, &values)),
        ))
    }

    fn about_rounding(&mut self, float: Term, is_defined: Term, exact: Term) {
        let (format, value, zero) = (self.format, self.value(float), self.terms.dyadic(0, 0));
        let is_number = self.terms.is_number(format, float);
        self.state(is_defined, is_number);
        let (is_natural, negated) =
            (self.at_most(zero, exact), self.terms.intern(Op::Real(RealOp::Negate), &[exact]));
        let magnitude = self.terms.ite(is_natural, exact, negated);
        let [relative, least] = [-(format.precision() as i32), format.least_exponent()]
            .map(|power| self.terms.dyadic(1, power));
        let error = self.terms.real(RealOp::Mul, &[relative, magnitude]);
        let mut error = self.terms.real(RealOp::Add, &[error, least]);
        let is_exact = match self.terms.op(float) {
            Op::Float(FloatOp::OfOther, Format::Double) => Term::TRUE,
            Op::Float(FloatOp::OfInteger, _) => {
                let most = 1 << format.precision();
                self.terms.inside(self.terms.args(float)[0], Interval::new(-most, most))
            }
            _ => Term::FALSE,
        };
        error = self.terms.ite(is_exact, zero, error);
        let is_finite = self.terms.is_finite(format, float);
        let case = self.terms.and(is_defined, is_finite);
        for [a, b] in [[value, exact], [exact, value]] {
            let limit = self.terms.real(RealOp::Add, &[b, error]);
            let law = self.at_most(a, limit);
            self.state(case, law);
        }
    }

    fn truncation(&mut self, integer: Term) {
        if self.terms.op(integer) != Op::Float(FloatOp::ToInteger, self.format) {
            return;
        }
        let (value, zero) = (self.value(self.terms.args(integer)[0]), self.terms.dyadic(0, 0));
        let [low, high] = [-1, 1].map(|sign| self.terms.dyadic(sign, 63));
        let (negated, is_natural) =
            (self.terms.intern(Op::Real(RealOp::Negate), &[value]), self.at_most(zero, value));
        let [down, mirrored] = [value, negated].map(|it| self.terms.real(RealOp::Floor, &[it]));
        let up = self.terms.scale(mirrored, -1);
        let whole = self.terms.ite(is_natural, down, up);
        let fits = [self.at_most(low, value), self.at_most(value, high)];
        let (fits, law) = (self.terms.all(fits), self.terms.eq(integer, whole));
        self.state(fits, law);
    }
}
