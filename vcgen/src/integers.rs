//! The operators that C and ACSL share, on unbounded integers and on pointers.

use faultline_ir::{BinaryOp, IntType, Type, UnaryOp};
use faultline_logic::{Interval, Sort, Term, Terms};

use crate::{Value, leaves};

/// No C type is wider, so no defined shift goes further.
const WIDEST: i128 = 64;

#[derive(Clone, Default)]
pub(crate) struct Table {
    /// The results of operations that C leaves undefined, by operation and operands.
    unspecified: Option<Term>,
    /// Some signed operation of C has a result that may not fit. It is exact all the same.
    pub may_overflow: bool,
}

pub(crate) struct Integers<'a> {
    pub terms: &'a mut Terms,
    pub table: &'a mut Table,
}

impl Integers<'_> {
    fn number(&mut self, truth: Term) -> Term {
        self.terms.ite(truth, Term::ONE, Term::ZERO)
    }

    /// An integer is not zero, or a pointer not null.
    fn nonzero(&mut self, value: &[Term]) -> Term {
        let parts: Vec<Term> = value.iter().map(|&leaf| self.terms.ne(leaf, Term::ZERO)).collect();
        self.terms.any(parts)
    }

    /// Signed overflow is unchecked here, so a conversion that keeps every value keeps any.
    /// Nothing, where the model has no such conversion.
    pub fn convert(&mut self, value: Value, from: &Type, to: &Type) -> Option<Value> {
        use Type::{Boolean, Int, Integer, Pointer};
        Some(match (from, to) {
            (Boolean, Int(_) | Integer) => vec![self.number(value[0])],
            (Int(_) | Integer | Pointer(_), Boolean) => vec![self.nonzero(&value)],
            (Pointer(_), Int(IntType::BOOL)) => {
                let truth = self.nonzero(&value);
                vec![self.number(truth)]
            }
            (Int(from), Int(to)) if to.holds(from.lowest()) && to.holds(from.highest()) => value,
            (Int(_) | Integer, Int(to)) => vec![wrap(self.terms, value[0], *to)],
            (Int(_), Integer) => value,
            _ if from == to => value,
            _ => return None,
        })
    }

    /// `-` or `~`.
    pub fn negate(&mut self, op: UnaryOp, value: Term, ty: &Type) -> Term {
        let negative = self.terms.scale(value, -1);
        let exact = self.terms.offset(negative, -i128::from(op == UnaryOp::Complement));
        if let Type::Int(int) = *ty { self.fit(exact, int) } else { exact }
    }

    /// An operator that yields an integer of this type.
    pub fn operate(&mut self, op: BinaryOp, a: Term, b: Term, ty: &Type) -> Term {
        let mut exact = self.arithmetic(op, a, b);
        let Type::Int(int) = *ty else { return exact };
        let (low, high) = (int.lowest(), int.highest());
        match op {
            BinaryOp::Div | BinaryOp::Rem if int.signed => {
                let [a, b] = [a, b].map(|operand| self.terms.interval(operand));
                self.table.may_overflow |= !(a.at_least(low + 1) || b.at_least(0) || b.at_most(-2));
                return exact;
            }
            BinaryOp::Shl | BinaryOp::Shr => {
                let fits = self.terms.inside(b, Interval::new(0, i128::from(int.bits) - 1));
                exact = self.or_unspecified(fits, exact, op, a, b);
                if op == BinaryOp::Shr && int.signed {
                    return exact;
                }
            }
            // Their results fit wherever their operands do.
            BinaryOp::BitAnd | BinaryOp::BitOr | BinaryOp::BitXor => {
                let fit = [a, b].iter().all(|&it| self.terms.interval(it).within(low, high));
                return if fit { self.terms.known_within(exact, low, high) } else { exact };
            }
            _ => {}
        }
        self.fit(exact, int)
    }

    /// An unsigned result wraps, and a signed one stays exact.
    fn fit(&mut self, exact: Term, int: IntType) -> Term {
        if !int.signed {
            return wrap(self.terms, exact, int);
        }
        self.table.may_overflow |= !self.terms.interval(exact).within(int.lowest(), int.highest());
        exact
    }

    fn arithmetic(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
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

    pub fn or_unspecified(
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
        // The same operands give the same.
        let new = || self.terms.input("unspecified", Sort::Array(3), Interval::ALL);
        let (table, op) =
            (*self.table.unspecified.get_or_insert_with(new), self.terms.int(op as i128));
        let open = self.terms.read(table, &[op, a, b]);
        self.terms.ite(defined, result, open)
    }

    pub fn order(&mut self, op: BinaryOp, a: Term, b: Term) -> Term {
        match op {
            BinaryOp::Lt => self.terms.lt(a, b),
            BinaryOp::Le => self.terms.le(a, b),
            BinaryOp::Gt => self.terms.lt(b, a),
            BinaryOp::Ge => self.terms.le(b, a),
            _ => unreachable!("{op:?} is no order"),
        }
    }

    /// As in C, which says nothing of pointers into different blocks.
    pub fn pointer_order(&mut self, op: BinaryOp, a: &[Term], b: &[Term]) -> Term {
        let (ordered, same) = (self.order(op, a[1], b[1]), self.terms.eq(a[0], b[0]));
        let ordered = self.number(ordered);
        let result = self.or_unspecified(same, ordered, op, a[0], b[0]);
        self.nonzero(&[result])
    }

    /// In elements, of which each takes `stride` of the offset.
    pub fn pointer_difference(&mut self, a: &[Term], b: &[Term], stride: Term) -> Term {
        let cells = self.terms.sub(a[1], b[1]);
        let (distance, same) = (self.terms.div(cells, stride), self.terms.eq(a[0], b[0]));
        let apart = self.terms.sub(a[0], b[0]);
        self.or_unspecified(same, distance, BinaryOp::Sub, apart, cells)
    }
}

/// What a conversion to a type makes of a value.
pub(crate) fn wrap(terms: &mut Terms, value: Term, ty: IntType) -> Term {
    if ty != IntType::BOOL {
        return truncate(terms, value, ty);
    }
    let truth = terms.ne(value, Term::ZERO);
    terms.ite(truth, Term::ONE, Term::ZERO)
}

/// The member of a type that is congruent to a value.
pub(crate) fn truncate(terms: &mut Terms, value: Term, ty: IntType) -> Term {
    let (low, high, modulus) = (ty.lowest(), ty.highest(), 1 << ty.bits);
    let (bounds, fits) = (terms.interval(value), terms.inside(value, leaves::range(ty)));
    let wrapped = if bounds.within(low - modulus, high + modulus) {
        let under = terms.inside(value, Interval { low: None, high: Some(low) });
        let (up, down) = (terms.offset(value, modulus), terms.offset(value, -modulus));
        match (bounds.at_least(low), bounds.at_most(high)) {
            (true, _) => down,
            (_, true) => up,
            _ => terms.ite(under, up, down),
        }
    } else {
        let (distance, modulus) = (terms.offset(value, -low), terms.int(modulus));
        let remainder = terms.modulo(distance, modulus);
        terms.offset(remainder, low)
    };
    let result = terms.ite(fits, value, wrapped);
    terms.known_within(result, low, high)
}
