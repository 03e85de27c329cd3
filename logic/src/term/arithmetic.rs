//! Integer terms and their comparisons.

use super::{Interval, Linear, Op, Term, Terms};

/// A mask of more runs of ones is left to bit vectors, which do without a sum for it.
fn is_simple(mask: i128) -> bool {
    mask.unsigned_abs() < 1 << 100 && (mask ^ mask >> 1).count_ones() <= 4
}

impl Terms {
    pub fn int(&mut self, value: i128) -> Term {
        self.intern(Op::Int(value), &[])
    }

    pub fn add(&mut self, a: Term, b: Term) -> Term {
        match self.linear(a).plus(&self.linear(b), 1) {
            Some(sum) => self.term_of(&sum),
            None => self.intern(Op::Add, &[a, b]),
        }
    }

    pub fn offset(&mut self, term: Term, by: i128) -> Term {
        let by = self.int(by);
        self.add(term, by)
    }

    pub fn sub(&mut self, a: Term, b: Term) -> Term {
        match self.linear(a).plus(&self.linear(b), -1) {
            Some(difference) => self.term_of(&difference),
            None => {
                let negated = self.scale(b, -1);
                self.intern(Op::Add, &[a, negated])
            }
        }
    }

    pub fn scale(&mut self, term: Term, factor: i128) -> Term {
        match Linear::default().plus(&self.linear(term), factor) {
            Some(product) => self.term_of(&product),
            None => {
                let factor = self.int(factor);
                self.intern(Op::Mul, &[term, factor])
            }
        }
    }

    pub fn mul(&mut self, a: Term, b: Term) -> Term {
        match (self.as_int(a), self.as_int(b)) {
            (_, Some(factor)) => self.scale(a, factor),
            (Some(factor), _) => self.scale(b, factor),
            _ => self
                .distribute(a, b, Terms::mul)
                .unwrap_or_else(|| self.intern(Op::Mul, &[a.min(b), a.max(b)])),
        }
    }

    /// Euclidean division. It is the caller's to say what a zero divisor means.
    pub fn div(&mut self, a: Term, b: Term) -> Term {
        match (self.as_int(a), self.as_int(b)) {
            (_, Some(0)) => Term::ZERO,
            (_, Some(1)) => a,
            (Some(a), Some(b)) if a != i128::MIN => self.int(a.div_euclid(b)),
            (_, Some(b)) if b > 0 && self.interval(a).within(0, b - 1) => Term::ZERO,
            (_, Some(b)) if b > 0 && self.linear(a).content() % b == 0 => {
                let mut form = self.linear(a);
                form.constant = form.constant.div_euclid(b);
                form.parts.iter_mut().for_each(|part| part.1 /= b);
                self.term_of(&form)
            }
            _ => self.intern(Op::Div, &[a, b]),
        }
    }

    /// The remainder of [`Terms::div`].
    pub fn modulo(&mut self, a: Term, b: Term) -> Term {
        match (self.as_int(a), self.as_int(b)) {
            (_, Some(-1..=1)) => Term::ZERO,
            (Some(a), Some(b)) => self.int(a.rem_euclid(b)),
            (_, Some(b)) if b > 0 && self.interval(a).within(0, b - 1) => a,
            (_, Some(b)) if b > 0 && self.linear(a).content() % b == 0 => {
                self.int(self.linear(a).constant.rem_euclid(b))
            }
            _ => self.intern(Op::Mod, &[a, b]),
        }
    }

    /// Bitwise "and" in two's complement without a width.
    pub fn bit_and(&mut self, a: Term, b: Term) -> Term {
        match (self.as_int(a), self.as_int(b)) {
            (Some(a), Some(b)) => self.int(a & b),
            (_, Some(mask)) if is_simple(mask) => self.masked(a, mask),
            (Some(mask), _) if is_simple(mask) => self.masked(b, mask),
            _ if a == b => a,
            _ => self
                .distribute(a, b, Terms::bit_and)
                .unwrap_or_else(|| self.intern(Op::BitAnd, &[a.min(b), a.max(b)])),
        }
    }

    /// Each run of ones in the mask is a difference of two remainders.
    pub(crate) fn masked(&mut self, term: Term, mask: i128) -> Term {
        if mask < 0 {
            let cleared = self.masked(term, !mask);
            return self.sub(term, cleared);
        }
        let (mut rest, mut sum) = (mask, Term::ZERO);
        while rest != 0 {
            let start = rest.trailing_zeros();
            let end = start + (rest >> start).trailing_ones();
            let [low, high] = [start, end].map(|bits| {
                let modulus = self.int(1 << bits);
                self.modulo(term, modulus)
            });
            let run = self.sub(high, low);
            sum = self.add(sum, run);
            rest = rest >> end << end;
        }
        sum
    }

    /// Keeps an operation linear where one operand is a choice among constants.
    fn distribute(
        &mut self,
        a: Term,
        b: Term,
        op: fn(&mut Terms, Term, Term) -> Term,
    ) -> Option<Term> {
        let is_choice = |term| self.op(term) == Op::Ite && self.is_table(term);
        let (choice, other) = [(a, b), (b, a)].into_iter().find(|pair| is_choice(pair.0))?;
        Some(self.map_table(choice, &mut |terms, constant| op(terms, other, constant)))
    }

    /// Whether a term is a short chain of `ite`s that ends in constants only.
    fn is_table(&self, mut term: Term) -> bool {
        for _ in 0..=64 {
            match (self.op(term), self.args(term)) {
                (Op::Int(_), _) => return true,
                (Op::Ite, &[_, a, b]) if self.as_int(a).is_some() => term = b,
                (Op::Ite, &[_, a, b]) if self.as_int(b).is_some() => term = a,
                _ => return false,
            }
        }
        false
    }

    fn map_table(&mut self, table: Term, f: &mut impl FnMut(&mut Terms, Term) -> Term) -> Term {
        let (Op::Ite, &[condition, a, b]) = (self.op(table), self.args(table)) else {
            return f(self, table);
        };
        let (a, b) = (self.map_table(a, f), self.map_table(b, f));
        self.ite(condition, a, b)
    }

    pub fn le(&mut self, a: Term, b: Term) -> Term {
        let difference = self.sub(a, b);
        let bounds = self.interval(difference);
        if bounds.at_most(0) || bounds.at_least(1) {
            return self.truth(bounds.at_most(0));
        }
        let mut form = self.linear(difference);
        // With a positive first coefficient, `a < b` and `b <= a` are one atom and its negation.
        let flipped = form.parts[0].1 < 0;
        if flipped {
            form = form.negated();
            form.constant += 1;
        }
        let bound = (-form.constant).div_euclid(form.content());
        let atom = self.comparison(Op::Le, form, bound);
        if flipped { self.not(atom) } else { atom }
    }

    pub fn lt(&mut self, a: Term, b: Term) -> Term {
        let at_least = self.le(b, a);
        self.not(at_least)
    }

    pub(super) fn equal_integers(&mut self, a: Term, b: Term) -> Term {
        let difference = self.sub(a, b);
        let bounds = self.interval(difference);
        if bounds.at_most(-1) || bounds.at_least(1) || bounds.within(0, 0) {
            return self.truth(bounds.within(0, 0));
        }
        let mut form = self.linear(difference);
        if form.parts[0].1 < 0 {
            form = form.negated();
        }
        if form.constant % form.content() != 0 {
            return Term::FALSE;
        }
        let value = -form.constant / form.content();
        self.comparison(Op::Eq, form, value)
    }

    /// Compares the variable part of a form, divided by its content, with a constant.
    fn comparison(&mut self, op: Op, mut form: Linear, constant: i128) -> Term {
        let content = form.content();
        form.constant = 0;
        form.parts.iter_mut().for_each(|part| part.1 /= content);
        let (left, right) = (self.term_of(&form), self.int(constant));
        if self.op(left) == Op::Ite && self.is_table(left) {
            return self.map_table(left, &mut |terms, entry| terms.rebuild(op, &[entry, right]));
        }
        self.intern(op, &[left, right])
    }

    /// The same term, for which the caller vouches that it lies in a range whatever its variables are.
    pub fn known_within(&mut self, term: Term, low: i128, high: i128) -> Term {
        if self.interval(term).within(low, high) {
            return term;
        }
        let args = [term, self.int(low), self.int(high)];
        self.intern(Op::Within, &args)
    }

    pub fn inside(&mut self, term: Term, range: Interval) -> Term {
        let [low, high] = [range.low, range.high].map(|end| end.map(|end| self.int(end)));
        self.between(low, term, high)
    }

    /// `low <= term <= high`, for the ends that are given.
    pub fn between(&mut self, low: Option<Term>, term: Term, high: Option<Term>) -> Term {
        let above = low.map_or(Term::TRUE, |low| self.le(low, term));
        let below = high.map_or(Term::TRUE, |high| self.le(term, high));
        self.and(above, below)
    }

    /// The range of a variable or cell as atoms, which [`Terms::inside`] would simplify away.
    pub(crate) fn state_range(&mut self, term: Term, range: Interval) -> Term {
        let mut atom = |op, end| {
            let end = self.int(end);
            self.intern(op, &[term, end])
        };
        // No constant lies below the least.
        let (too_low, is_least) = match range.low {
            Some(i128::MIN) => (atom(Op::Le, i128::MIN), atom(Op::Eq, i128::MIN)),
            Some(low) => (atom(Op::Le, low - 1), Term::FALSE),
            None => (Term::FALSE, Term::FALSE),
        };
        let below = range.high.map_or(Term::TRUE, |high| atom(Op::Le, high));
        let above = self.implies(too_low, is_least);
        self.and(above, below)
    }
}
