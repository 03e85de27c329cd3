//! Linear forms: the normal form of sums.

use super::{Op, Term, Terms};

/// `constant + Σ coefficient × term`, with the terms in order and no coefficient zero.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Linear {
    pub constant: i128,
    pub parts: Vec<(Term, i128)>,
}

/// Numbers stay this far from the ends of `i128`, so negating or stepping one cannot overflow.
fn moderate(value: i128) -> Option<i128> {
    (value.unsigned_abs() < 1 << 126).then_some(value)
}

impl Linear {
    /// `self + factor × other`, unless a number grows too large.
    pub fn plus(mut self, other: &Linear, factor: i128) -> Option<Linear> {
        let sum = |a: i128, b: i128| moderate(a.checked_add(b.checked_mul(factor)?)?);
        self.constant = sum(self.constant, other.constant)?;
        for &(term, coefficient) in &other.parts {
            match self.parts.binary_search_by_key(&term, |part| part.0) {
                Ok(at) => self.parts[at].1 = sum(self.parts[at].1, coefficient)?,
                Err(at) => self.parts.insert(at, (term, sum(0, coefficient)?)),
            }
        }
        self.parts.retain(|part| part.1 != 0);
        Some(self)
    }

    pub fn negated(mut self) -> Linear {
        self.constant = -self.constant;
        self.parts.iter_mut().for_each(|part| part.1 = -part.1);
        self
    }

    /// The greatest common divisor of the coefficients.
    pub fn content(&self) -> i128 {
        self.parts.iter().fold(0, |divisor, part| num_integer::gcd(divisor, part.1))
    }
}

impl Terms {
    pub(crate) fn linear(&self, term: Term) -> Linear {
        let mut form = Linear::default();
        let single = [term];
        for &part in if self.op(term) == Op::Sum { self.args(term) } else { &single } {
            match self.op(part) {
                Op::Int(value) if moderate(value).is_some() => form.constant = value,
                Op::Scale(factor) => form.parts.push((self.args(part)[0], factor)),
                _ => form.parts.push((part, 1)),
            }
        }
        form
    }

    pub(crate) fn term_of(&mut self, form: &Linear) -> Term {
        let scaled = |&(term, factor): &(Term, i128)| match factor {
            1 => term,
            _ => self.intern(Op::Scale(factor), &[term]),
        };
        let mut parts: Vec<Term> = form.parts.iter().map(scaled).collect();
        if form.constant != 0 || parts.is_empty() {
            parts.push(self.int(form.constant));
        }
        if let [only] = parts[..] { only } else { self.intern(Op::Sum, &parts) }
    }

    /// Writes a term as `coefficient × variable + rest`, where `rest` is free of the variable.
    pub(crate) fn isolate(&self, term: Term, variable: Term) -> Option<(i128, Linear)> {
        let mut rest = self.linear(term);
        let at = rest.parts.iter().position(|part| part.0 == variable)?;
        let (_, coefficient) = rest.parts.remove(at);
        let hidden = rest.parts.iter().any(|part| self.mentions(part.0, variable));
        (!hidden).then_some((coefficient, rest))
    }
}
