//! The operators that C and ACSL share, on unbounded integers and on pointers.

use faultline_frontend::typed::{BinaryOp, IntType, Type, UnaryOp};
use faultline_logic::{Interval, Term};

use super::{Generator, Value, layout};

/// No C type is wider, so no defined shift goes further.
const WIDEST: i128 = 64;

impl Generator<'_> {
    pub(super) fn number(&mut self, truth: Term) -> Term {
        self.terms.ite(truth, Term::ONE, Term::ZERO)
    }

    /// An integer is not zero, or a pointer not null.
    pub(super) fn nonzero(&mut self, value: &[Term]) -> Term {
        let parts: Vec<Term> = value.iter().map(|&leaf| self.terms.ne(leaf, Term::ZERO)).collect();
        self.terms.any(parts)
    }

    /// The member of a type that is congruent to a value.
    pub(super) fn wrap(&mut self, value: Term, ty: IntType) -> Term {
        if ty == IntType::BOOL {
            let truth = self.nonzero(&[value]);
            return self.number(truth);
        }
        let (low, high, modulus) = (ty.lowest(), ty.highest(), 1 << ty.bits);
        let (bounds, fits) =
            (self.terms.interval(value), self.terms.inside(value, layout::range(ty)));
        let wrapped = if bounds.within(low - modulus, high + modulus) {
            let under = self.terms.inside(value, Interval { low: None, high: Some(low) });
            let (up, down) =
                (self.terms.offset(value, modulus), self.terms.offset(value, -modulus));
            match (bounds.at_least(low), bounds.at_most(high)) {
                (true, _) => down,
                (_, true) => up,
                _ => self.terms.ite(under, up, down),
            }
        } else {
            let (distance, modulus) = (self.terms.offset(value, -low), self.terms.int(modulus));
            let remainder = self.terms.modulo(distance, modulus);
            self.terms.offset(remainder, low)
        };
        let result = self.terms.ite(fits, value, wrapped);
        self.terms.known_within(result, low, high)
    }

    /// Signed overflow is unchecked here, so a conversion that keeps every value keeps any.
    pub(super) fn convert(&mut self, value: &[Term], from: &Type, to: &Type) -> Value {
        match (from, to) {
            (_, Type::Void) => Vec::new(),
            (Type::Boolean, Type::Int(_) | Type::Integer) => vec![self.number(value[0])],
            (Type::Boolean, _) => value.to_vec(),
            (_, Type::Boolean) => vec![self.nonzero(value)],
            (Type::Pointer(_), Type::Int(_)) => {
                let truth = self.nonzero(value);
                vec![self.number(truth)]
            }
            (Type::Int(from), Type::Int(to))
                if to.lowest() <= from.lowest() && from.highest() <= to.highest() =>
            {
                value.to_vec()
            }
            (_, Type::Int(to)) => vec![self.wrap(value[0], *to)],
            _ => value.to_vec(),
        }
    }

    /// `-` or `~`.
    pub(super) fn negate(&mut self, op: UnaryOp, value: Term) -> Term {
        let negative = self.terms.scale(value, -1);
        self.terms.offset(negative, -i128::from(op == UnaryOp::Complement))
    }

    pub(super) fn arithmetic(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
        match op {
            BinaryOp::Add => self.terms.add(a, b),
            BinaryOp::Sub => self.terms.sub(a, b),
            BinaryOp::Mul => self.terms.mul(a, b),
            BinaryOp::Div | BinaryOp::Rem => self.truncating(op, a, b),
            BinaryOp::Shl | BinaryOp::Shr => self.shifted(op, a, b),
            BinaryOp::BitAnd => self.terms.bit_and(a, b),
            BinaryOp::BitOr | BinaryOp::BitXor => {
                let (sum, common) = (self.terms.add(a, b), self.terms.bit_and(a, b));
                let surplus = self.terms.scale(common, if op == BinaryOp::BitOr { 1 } else { 2 });
                self.terms.sub(sum, surplus)
            }
            _ => unreachable!("{op:?} yields a truth value"),
        }
    }

    /// Division rounds towards zero, which for a dividend that is not negative is Euclid's way too.
    fn truncating(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
        let (natural, negated) = (self.terms.le(Term::ZERO, a), self.terms.scale(a, -1));
        let [plain, mirrored] = [a, negated].map(|a| match op {
            BinaryOp::Div => self.terms.div(a, b),
            _ => self.terms.modulo(a, b),
        });
        let mirrored = self.terms.scale(mirrored, -1);
        let result = self.terms.ite(natural, plain, mirrored);
        let defined = self.terms.ne(b, Term::ZERO);
        self.or_unspecified(defined, result, op, a, b)
    }

    fn shifted(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
        let amounts = self.terms.interval(b);
        let widest = if self.terms.as_int(b).is_some() { 100 } else { WIDEST };
        let (least, most) = (
            amounts.low.unwrap_or(0).clamp(0, widest),
            amounts.high.unwrap_or(widest).clamp(0, widest),
        );
        let mut result = None;
        for amount in (least..=most).rev() {
            let (weight, amount) = (self.terms.int(1 << amount), self.terms.int(amount));
            let value = if op == BinaryOp::Shl {
                self.terms.mul(a, weight)
            } else {
                self.terms.div(a, weight)
            };
            let applies = self.terms.eq(b, amount);
            result = Some(result.map_or(value, |others| self.terms.ite(applies, value, others)));
        }
        let defined = self.terms.inside(b, Interval::new(0, widest));
        self.or_unspecified(defined, result.unwrap_or(Term::ZERO), op, a, b)
    }

    pub(super) fn or_unspecified(
        &mut self,
        defined: Term,
        result: Term,
        op: BinaryOp,
        a: Term,
        b: Term,
    ) -> Term {
        if defined == Term::TRUE {
            return result;
        }
        let open = self.unspecified(op as i128, a, b);
        self.terms.ite(defined, result, open)
    }

    /// Of integers. For pointers it compares the offsets, and says nothing of the blocks.
    pub(super) fn order(&mut self, op: BinaryOp, a: &[Term], b: &[Term]) -> Term {
        let (a, b) = (a[a.len() - 1], b[b.len() - 1]);
        match op {
            BinaryOp::Lt => self.terms.lt(a, b),
            BinaryOp::Le => self.terms.le(a, b),
            BinaryOp::Gt => self.terms.lt(b, a),
            BinaryOp::Ge => self.terms.le(b, a),
            _ => unreachable!("{op:?} is no order"),
        }
    }

    /// `==` or `!=`.
    pub(super) fn equality(&mut self, op: BinaryOp, a: &[Term], b: &[Term], ty: &Type) -> Term {
        let equal = self.equal(a, b, ty);
        if op == BinaryOp::Eq { equal } else { self.terms.not(equal) }
    }

    /// `+` or `-` with a pointer on the left.
    pub(super) fn pointer_arithmetic(
        &mut self,
        op: BinaryOp,
        pointer: &[Term],
        other: &[Term],
        ty: &Type,
    ) -> Value {
        let element = ty.element().expect("a pointer");
        let [block, offset] = *other else {
            let by = self.terms.scale(other[0], if op == BinaryOp::Sub { -1 } else { 1 });
            return self.shift(pointer, by, element);
        };
        let (cells, stride) = (
            self.terms.sub(pointer[1], offset),
            self.terms.int(layout::cells(self.program, element)),
        );
        let (distance, same) = (self.terms.div(cells, stride), self.terms.eq(pointer[0], block));
        let apart = self.terms.sub(pointer[0], block);
        vec![self.or_unspecified(same, distance, op, apart, cells)]
    }
}
