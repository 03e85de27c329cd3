//! Sums of multiples of terms, so that what is made by substitution reads as a person would write it.

use faultline_frontend::typed::{BinaryOp, Term, TermKind, Type, UnaryOp};

use super::build::{self, binary, integer, is_integer, is_pointer};
use super::rewrite::{map_operands, same};

#[derive(Clone, Default)]
pub(crate) struct Linear {
    /// No factor is 0.
    pub parts: Vec<(Term, i128)>,
    pub constant: i128,
}

impl Linear {
    pub fn of(term: &Term) -> Linear {
        let mut sum = Linear::default();
        sum.add(term, 1);
        sum
    }

    pub fn add(&mut self, term: &Term, factor: i128) {
        let small = |it: &Term| match it.kind {
            TermKind::Integer(value) if value.unsigned_abs() < 1 << 32 => value.checked_mul(factor),
            _ => None,
        };
        match &term.kind {
            TermKind::Integer(value)
                if value.unsigned_abs() < 1 << 66 && factor.abs() < 1 << 40 =>
            {
                self.constant += value * factor;
            }
            TermKind::Unary(UnaryOp::Negate, a) => self.add(a, -factor),
            TermKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), a, b) if is_integer(a) => {
                self.add(a, factor);
                self.add(b, if *op == BinaryOp::Add { factor } else { -factor });
            }
            TermKind::Binary(BinaryOp::Mul, a, b) if let Some(by) = small(a) => self.add(b, by),
            TermKind::Binary(BinaryOp::Mul, a, b) if let Some(by) = small(b) => self.add(a, by),
            _ => {
                match self.parts.iter_mut().find(|part| same(&part.0, term)) {
                    Some(part) => part.1 = part.1.saturating_add(factor),
                    None => self.parts.push((term.clone(), factor)),
                }
                self.parts.retain(|part| part.1 != 0);
            }
        }
    }

    pub fn factor(&self, term: &Term) -> i128 {
        self.parts.iter().find(|part| same(&part.0, term)).map_or(0, |part| part.1)
    }

    fn negated(&self) -> Linear {
        let parts = self.parts.iter().map(|(term, factor)| (term.clone(), -factor)).collect();
        Linear { parts, constant: -self.constant }
    }

    /// What is added comes first.
    pub fn term(&self) -> Term {
        self.added_to(None).unwrap_or(integer(0))
    }

    fn added_to(&self, start: Option<Term>) -> Option<Term> {
        let multiple = |(term, factor): &(Term, i128)| match factor.abs() {
            1 => (term.clone(), *factor > 0),
            by => (binary(BinaryOp::Mul, integer(by), term.clone()), *factor > 0),
        };
        let mut summands: Vec<(Term, bool)> = self.parts.iter().map(multiple).collect();
        summands.sort_by_key(|summand| !summand.1);
        if self.constant != 0 {
            let leads = self.constant > 0 && summands.first().is_some_and(|first| !first.1);
            let position = if leads { 0 } else { summands.len() };
            summands.insert(position, (integer(self.constant.abs()), self.constant > 0));
        }
        summands.into_iter().fold(start, |sum, (term, is_added)| {
            Some(match (sum, is_added, &term.kind) {
                (None, true, _) => term,
                (None, false, TermKind::Integer(value)) => integer(-value),
                (None, false, _) => {
                    build::term(TermKind::Unary(UnaryOp::Negate, term.into()), Type::Integer)
                }
                (Some(sum), true, _) => binary(BinaryOp::Add, sum, term),
                (Some(sum), false, _) => binary(BinaryOp::Sub, sum, term),
            })
        })
    }

    /// `pointer + self`.
    fn moves(&self, pointer: &Term) -> Term {
        match &self.parts[..] {
            [] | [_] if self.parts.is_empty() || self.constant == 0 => {
                self.added_to(Some(pointer.clone())).expect("it has a start")
            }
            _ => binary(BinaryOp::Add, pointer.clone(), self.term()),
        }
    }

    /// `self == 0` or `self <= 0`, with no minus sign where that can be had.
    pub fn compared(&self, op: BinaryOp) -> Term {
        if let Some(of_pointers) = self.compare_pointers(op) {
            return of_pointers;
        }
        let side = |sum: &Linear| Linear {
            parts: sum.parts.iter().filter(|part| part.1 > 0).cloned().collect(),
            constant: 0,
        };
        let (mut left, mut right) = (side(self), side(&self.negated()));
        match (op, self.constant) {
            (BinaryOp::Le, 1) => return binary(BinaryOp::Lt, left.term(), right.term()),
            (_, constant) if left.parts.is_empty() => left.constant = constant,
            (_, constant) => right.constant = -constant,
        }
        match op != BinaryOp::Le && left.parts.is_empty() {
            true => binary(op, right.term(), left.term()),
            false => binary(op, left.term(), right.term()),
        }
    }

    /// `p - a <= n` as `p <= a + n`, and `p - a <= q - a` as `p <= q`.
    fn compare_pointers(&self, op: BinaryOp) -> Option<Term> {
        fn difference(term: &Term) -> Option<(&Term, &Term)> {
            match &term.kind {
                TermKind::Binary(BinaryOp::Sub, a, b) if is_pointer(b) => Some((a, b)),
                _ => None,
            }
        }
        let (distances, parts): (Vec<_>, Vec<_>) =
            self.parts.iter().cloned().partition(|part| difference(&part.0).is_some());
        let (mut rest, (pointer, base)) =
            (Linear { parts, constant: self.constant }, difference(&distances.first()?.0)?);
        let (other, sign) = match &distances[..] {
            [(_, sign)] if sign.abs() == 1 => (base, *sign),
            [(_, sign), (second, opposite)] if sign.abs() == 1 && *opposite == -sign => {
                (difference(second).filter(|it| same(it.1, base))?.0, *sign)
            }
            _ => return None,
        };
        let is_strict = op == BinaryOp::Le && rest.constant == 1;
        rest.constant -= i128::from(is_strict);
        let op = if is_strict { BinaryOp::Lt } else { op };
        Some(match (sign, op) {
            (1, _) => binary(op, pointer.clone(), rest.negated().moves(other)),
            (_, BinaryOp::Eq | BinaryOp::Ne) => binary(op, pointer.clone(), rest.moves(other)),
            _ => binary(op, rest.moves(other), pointer.clone()),
        })
    }
}

/// `a op b + offset`, for `==`, `!=` and `<=`.
pub(crate) fn relation(a: &Term, op: BinaryOp, b: &Term, offset: i128) -> Term {
    let is_named = matches!(b.kind, TermKind::Integer(_)) || matches!(a.kind, TermKind::Integer(_));
    let is_distance = |it: &Term| Linear::of(it).parts.iter().any(|part| is_distance(&part.0));
    // A constant keeps its name, and so its position.
    if is_named && !is_distance(a) && !is_distance(b) {
        match (op, offset) {
            (_, 0) => return binary(op, a.clone(), b.clone()),
            (BinaryOp::Le, -1) => return binary(BinaryOp::Lt, a.clone(), b.clone()),
            _ => {}
        }
    }
    let mut sum = Linear::of(a);
    sum.add(b, -1);
    sum.constant -= offset;
    sum.compared(op)
}

/// Whether it is the difference of two pointers.
pub(crate) fn is_distance(term: &Term) -> bool {
    matches!(&term.kind, TermKind::Binary(BinaryOp::Sub, _, b) if is_pointer(b))
}

/// With each sum collected, where that makes it shorter: `n - 1 + 1` is `n`.
pub(crate) fn simplified(term: &Term) -> Term {
    let term = map_operands(term, &mut simplified);
    let shorter = match &term.kind {
        TermKind::Binary(BinaryOp::Add | BinaryOp::Sub, a, _) if is_integer(a) => {
            Linear::of(&term).term()
        }
        TermKind::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), pointer, offset)
            if is_pointer(&term) && !matches!(offset.kind, TermKind::Range(..)) =>
        {
            let (mut base, mut sum) = (&**pointer, Linear::default());
            if let TermKind::Binary(BinaryOp::Add, inner, earlier) = &pointer.kind {
                base = inner;
                sum.add(earlier, 1);
            }
            sum.add(offset, if *op == BinaryOp::Add { 1 } else { -1 });
            return binary(BinaryOp::Add, base.clone(), sum.term());
        }
        TermKind::Binary(op @ (BinaryOp::Lt | BinaryOp::Le), a, b) if is_integer(a) => {
            let sum = Linear::of(b);
            match (op, sum.constant) {
                _ if sum.parts.is_empty() => return term,
                (BinaryOp::Lt, 1) => binary(BinaryOp::Le, (**a).clone(), build::plus(b, -1)),
                (BinaryOp::Le, -1) => binary(BinaryOp::Lt, (**a).clone(), build::plus(b, 1)),
                _ => return term,
            }
        }
        _ => return term,
    };
    let is_negative = |it: &Term| matches!(it.kind, TermKind::Integer(..0));
    let size = super::rewrite::size;
    match size(&shorter) < size(&term) || super::rewrite::any(&term, &is_negative) {
        true => shorter,
        false => term,
    }
}
