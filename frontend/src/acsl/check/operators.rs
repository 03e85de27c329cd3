//! Infix operators and chains of comparisons.

use super::{Checker, each};
use crate::Span;
use crate::acsl::syntax::{Expr, ExprKind, Infix};
use crate::acsl::terms::{self, binary, decay, wrap};
use crate::error::{Fallible, invalid, invalid_with, unsupported};
use crate::lexer::cover;
use crate::typed::{BinaryOp, Term, TermKind, Type, UnaryOp};

/// How many large operands one chain may name. Each adds a level to the term.
const SHARED_LIMIT: usize = 32;

fn complement(term: Term) -> Term {
    match term.ty {
        Type::Boolean => terms::not(term),
        _ => wrap(term, Type::Integer, |term| TermKind::Unary(UnaryOp::Complement, term)),
    }
}

impl Checker<'_> {
    pub(super) fn infix(
        &mut self,
        op: Infix,
        left: &Expr,
        right: &Expr,
        sets: bool,
    ) -> Fallible<Term> {
        match op {
            Infix::In => self.membership(left, right),
            Infix::Repeat => self.of_list_and_integer("repeat", left, right),
            Infix::Arithmetic(op @ (BinaryOp::Add | BinaryOp::Sub)) => {
                self.additive(op, left, right, sets)
            }
            _ => {
                let left = self.term(left)?;
                let right = self.term(right)?;
                self.combine(op, left, right)
            }
        }
    }

    fn combine(&self, op: Infix, left: Term, right: Term) -> Fallible<Term> {
        use BinaryOp::{BitAnd, BitOr, BitXor, Eq, Ne};
        Ok(match op {
            Infix::Implies => terms::implies(self.truth_of(left)?, self.truth_of(right)?),
            Infix::Iff => binary(Eq, self.truth_of(left)?, self.truth_of(right)?),
            Infix::Xor => binary(Ne, self.truth_of(left)?, self.truth_of(right)?),
            Infix::Arithmetic(BitXor) if matches!(left.ty, Type::Abstract(..)) => {
                self.pairwise("concat", left, right)?
            }
            Infix::Arithmetic(op @ (BitAnd | BitOr | BitXor)) => self.bitwise(op, left, right)?,
            Infix::Arithmetic(op) => self.operate(op, left, right)?,
            Infix::BitImplies if left.ty == Type::Boolean => {
                self.bitwise(BitOr, terms::not(left), right)?
            }
            Infix::BitImplies => self.bitwise(BitOr, complement(self.number_of(left)?), right)?,
            Infix::BitIff | Infix::In | Infix::Repeat => {
                complement(self.bitwise(BitXor, left, right)?)
            }
        })
    }

    fn bitwise(&self, op: BinaryOp, left: Term, right: Term) -> Fallible<Term> {
        match (left.ty == Type::Boolean, right.ty == Type::Boolean, op) {
            (false, false, _) => Ok(binary(op, self.number_of(left)?, self.number_of(right)?)),
            (true, true, BinaryOp::BitAnd) => Ok(binary(BinaryOp::And, left, right)),
            (true, true, BinaryOp::BitOr) => Ok(binary(BinaryOp::Or, left, right)),
            (true, true, _) => Ok(binary(BinaryOp::Ne, left, right)),
            _ => invalid_with(
                cover(left.span, right.span),
                "a bitwise operator cannot join an integer and a truth value",
                Some("a comparison binds tighter than it: write `(x & 1) == 0`".into()),
            ),
        }
    }

    fn additive(&mut self, op: BinaryOp, left: &Expr, right: &Expr, sets: bool) -> Fallible<Term> {
        let ranges = sets && op == BinaryOp::Add;
        let mut operand = |expr: &Expr, sets| match expr.kind {
            ExprKind::Range(..) => self.offset(expr, ranges),
            _ => self.infer(expr, sets).map(decay),
        };
        let left = operand(left, sets)?;
        let right = operand(right, ranges)?;
        self.add(op, left, right, sets)
    }

    pub(super) fn add(&self, op: BinaryOp, left: Term, right: Term, sets: bool) -> Fallible<Term> {
        let span = cover(left.span, right.span);
        let (pointer, offset) = match (&left.ty, &right.ty, op) {
            (Type::Pointer(_), Type::Pointer(_), BinaryOp::Sub) if !(sets && is_set(&left)) => {
                let (left, right) = self.unify(left, right)?;
                return Ok(binary(op, left, right));
            }
            (Type::Pointer(_), ..) => (left, right),
            (_, Type::Pointer(_), BinaryOp::Add) => (right, left),
            _ if sets && (is_set(&left) || is_set(&right)) => {
                return unsupported(span, "arithmetic on a set of integers");
            }
            _ => return self.operate(op, left, right),
        };
        if pointer.ty.element() == Some(&Type::Void) {
            return unsupported(span, "arithmetic on a `void *`");
        }
        if sets && is_set(&offset) && !matches!(offset.kind, TermKind::Range(..)) {
            return unsupported(offset.span, "an offset that is a set and not a range");
        }
        Ok(binary(op, pointer, self.number_of(offset)?))
    }

    pub(super) fn chain(
        &mut self,
        operands: &[Expr],
        comparisons: &[BinaryOp],
        span: Span,
    ) -> Fallible<Term> {
        if operands.iter().all(|operand| operand.call_of("\\base_addr").is_some()) {
            return self.same_blocks(operands, comparisons, span);
        }
        if let ([left, right], [op @ (BinaryOp::Eq | BinaryOp::Ne)]) = (operands, comparisons)
            && operands.iter().any(super::sets::is_written_set)
        {
            let both = vec![self.subset(left, right, span)?, self.subset(right, left, span)?];
            let equal = terms::junction(BinaryOp::And, both, span);
            return Ok(if *op == BinaryOp::Eq { equal } else { terms::not(equal) });
        }
        let operands = each(operands, |operand| self.term(operand))?;
        self.link(operands, comparisons, span, |checker, op, a, b| checker.compare(op, a, b))
    }

    /// The conjunction of `relate` on each pair of neighbours.
    fn link(
        &mut self,
        operands: Vec<Term>,
        comparisons: &[BinaryOp],
        span: Span,
        relate: fn(&Self, BinaryOp, Term, Term) -> Fallible<Term>,
    ) -> Fallible<Term> {
        let mut definitions = Vec::new();
        let mut links = Vec::new();
        let mut previous = None;
        for (at, mut operand) in operands.into_iter().enumerate() {
            if 0 < at && at < comparisons.len() {
                operand = self.share(decay(operand), &mut definitions);
            }
            let next = (at < comparisons.len()).then(|| operand.clone());
            if let Some(left) = std::mem::replace(&mut previous, next) {
                links.push(relate(self, comparisons[at - 1], left, operand)?);
            }
        }
        if definitions.len() > SHARED_LIMIT {
            return unsupported(span, "a chain of so many large terms");
        }
        Ok(terms::defining(definitions, terms::junction(BinaryOp::And, links, span)))
    }

    pub(super) fn compare(&self, op: BinaryOp, left: Term, right: Term) -> Fallible<Term> {
        if terms::is_fractional(&left.ty) || terms::is_fractional(&right.ty) {
            return self.operate(op, left, right);
        }
        if matches!(op, BinaryOp::Eq | BinaryOp::Ne) {
            // Only this predicate has the prover compare the elements.
            if !self.builtin
                && self.logic.theory(&left.ty).is_some_and(|it| it.collection.is_some())
            {
                let equal = self.pairwise("equal", left, right)?;
                return Ok(if op == BinaryOp::Eq { equal } else { terms::not(equal) });
            }
            let (left, right) = self.unify(left, right)?;
            return Ok(binary(op, left, right));
        }
        let (left, right) = (decay(left), decay(right));
        let (left, right) = match (&left.ty, &right.ty) {
            (Type::Pointer(_), _) | (_, Type::Pointer(_)) => self.unify(left, right)?,
            _ => (self.number_of(left)?, self.number_of(right)?),
        };
        Ok(binary(op, left, right))
    }

    /// `\base_addr(p) == \base_addr(q)`.
    fn same_blocks(
        &mut self,
        operands: &[Expr],
        comparisons: &[BinaryOp],
        span: Span,
    ) -> Fallible<Term> {
        let calls = operands.iter().filter_map(|operand| operand.call_of("\\base_addr"));
        let pointers = each(calls, |call| {
            // A pointer stays in its block, so the label only has to exist.
            each(&call.labels, |label| self.label(label))?;
            match &call.arguments[..] {
                [pointer] => self.pointer(pointer, false),
                _ => invalid(call.name.span, "`\\base_addr` takes 1 argument"),
            }
        })?;
        self.link(pointers, comparisons, span, |_, op, left, right| {
            let span = cover(left.span, right.span);
            let same = terms::predicate(TermKind::SameBlock(Box::new(left), Box::new(right)), span);
            match op {
                BinaryOp::Eq => Ok(same),
                BinaryOp::Ne => Ok(terms::not(same)),
                _ => unsupported(span, "ordering values of `\\base_addr`"),
            }
        })
    }
}

/// Whether the term stands for several values.
pub(super) fn is_set(term: &Term) -> bool {
    match term.kind {
        TermKind::Range(..) | TermKind::Union(_) => true,
        TermKind::Valid { .. } | TermKind::Separated(_) | TermKind::Primitive(..) => false,
        _ => terms::operands(term).into_iter().any(is_set),
    }
}
