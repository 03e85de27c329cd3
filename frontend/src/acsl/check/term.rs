//! The type of each form of term.

use super::types::require_modelled;
use super::{Checker, each};
use crate::acsl::Name;
use crate::acsl::syntax::{Binding, Call, Expr, ExprKind, Parameter, TypeName, Word};
use crate::acsl::terms::{self, wrap};
use crate::acsl::theories::Collection;
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{BinaryOp, Primitive, Term, TermKind, Type, UnaryOp};
use crate::{Span, limits};

impl Checker<'_> {
    /// One value, never a set.
    pub(super) fn term(&mut self, expr: &Expr) -> Fallible<Term> {
        self.infer(expr, false)
    }

    /// With `sets`, an index or a pointer's offset may be a range.
    pub(super) fn infer(&mut self, expr: &Expr, sets: bool) -> Fallible<Term> {
        match self.value_or_set(expr, sets)? {
            set if sets && self.elements(Collection::Set, &set.ty).is_some() => {
                unsupported(set.span, "a value of type `set` among locations")
            }
            term => Ok(term),
        }
    }

    pub(super) fn value_or_set(&mut self, expr: &Expr, sets: bool) -> Fallible<Term> {
        self.terms += 1;
        let span = expr.span;
        // Each arm is one call, which keeps this frame small in a deep recursion.
        let mut term = match &expr.kind {
            _ if self.terms > limits::TERMS => invalid(span, "the annotation has too many terms"),
            ExprKind::Integer(value) => Ok(terms::literal(*value, span)),
            ExprKind::Name(call) if call.name.text.starts_with('\\') => {
                self.primitive(call, span, sets)
            }
            ExprKind::Name(call) => self.named(call, span),
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Plus(operand) => self.number(operand),
            ExprKind::Real(digits, base, power, rounding) => {
                Ok(super::reals::literal(*digits, *base, *power, *rounding, span))
            }
            ExprKind::Deref(pointer) => self.dereference(pointer, sets),
            ExprKind::AddressOf(place) => self.address_of(place, sets),
            ExprKind::Index(whole, index) => self.index(whole, index, sets),
            ExprKind::Field(whole, name) => self.field(whole, name, sets),
            ExprKind::Infix(op, left, right) => self.infix(*op, left, right, sets),
            ExprKind::Junction(op, operands) => self.junction(*op, operands, span),
            ExprKind::Chain(operands, comparisons) => self.chain(operands, comparisons, span),
            ExprKind::Conditional(parts) => self.conditional(parts),
            ExprKind::Cast(ty, operand) => self.explicit_cast(ty, operand, sets),
            ExprKind::SizeOfType(ty) => self.resolve(ty).and_then(|ty| self.size_of(&ty, span)),
            ExprKind::SizeOf(operand) => self.term(operand).and_then(|t| self.size_of(&t.ty, span)),
            ExprKind::Binding(binding, binders, body) => {
                self.quantified(*binding, binders, body, span)
            }
            ExprKind::Let(name, value, body) => self.local_definition(name, value, body),
            ExprKind::With(whole, steps, value) => self.update(whole, steps, value),
            ExprKind::List(elements) => self.list(elements, span),
            ExprKind::Set(members) => self.set("unite", members, span),
            ExprKind::Range(Some(low), Some(high)) => self.range(low, high, span),
            ExprKind::Range(..) => unsupported(span, "an open range as a value"),
            ExprKind::Comprehension(..) => unsupported(span, "a comprehension as a value"),
            ExprKind::Unsupported(what) => unsupported(span, what),
        };
        if let Ok(term) = &mut term {
            term.span = span;
        }
        term
    }

    fn named(&mut self, call: &Call, span: Span) -> Fallible<Term> {
        if call.labels.is_empty()
            && call.arguments.is_empty()
            && let Some(variable) = self.variable(&call.name)?
        {
            return Ok(variable);
        }
        self.apply(call, span)
    }

    fn variable(&mut self, name: &Word) -> Fallible<Option<Term>> {
        let span = name.span;
        if let Some(binder) = self.bound.iter().rev().find(|binder| *binder.name == *name.text) {
            return Ok(Some(terms::bound(binder, span)));
        }
        match self.c_name(name) {
            Some(Name::Variable(id, ty)) => {
                require_modelled(&ty, span)?;
                Ok(Some(Term { kind: TermKind::Variable(id), ty, span }))
            }
            Some(Name::Enumerator(value)) => Ok(Some(terms::literal(value, span))),
            Some(Name::Unsupported(what)) => unsupported(span, what),
            Some(Name::Function) if self.names().overloads(&name.text).is_empty() => {
                let function = self
                    .scope
                    .function(&name.text)
                    .map(|id| TermKind::Primitive(Primitive::Function(id), Vec::new(), Vec::new()));
                Ok(function.map(|kind| Term { kind, ty: Type::Function.pointer(), span }))
            }
            None if self.names().overloads(&name.text).is_empty() => Ok(match &*name.text {
                "true" | "false" => Some(terms::literal((&*name.text == "true").into(), span)),
                "nullptr" => Some(Term { kind: TermKind::Null, ty: Type::Void.pointer(), span }),
                _ => None,
            }),
            Some(Name::Function | Name::Typedef(_)) | None => Ok(None),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Fallible<Term> {
        if op == UnaryOp::Not {
            return self.predicate(operand).map(terms::not);
        }
        if op == UnaryOp::Negate {
            return self.number(operand).map(super::reals::negated);
        }
        Ok(wrap(self.integer(operand)?, Type::Integer, |operand| TermKind::Unary(op, operand)))
    }

    fn junction(&mut self, op: BinaryOp, operands: &[Expr], span: Span) -> Fallible<Term> {
        Ok(terms::junction(op, each(operands, |operand| self.predicate(operand))?, span))
    }

    fn conditional(&mut self, [condition, then, otherwise]: &[Expr; 3]) -> Fallible<Term> {
        let condition = self.predicate(condition)?;
        let (then, otherwise) = (self.term(then)?, self.term(otherwise)?);
        let (then, otherwise) = self.unify(then, otherwise)?;
        Ok(terms::conditional(condition, then, otherwise))
    }

    fn explicit_cast(&mut self, ty: &TypeName, operand: &Expr, sets: bool) -> Fallible<Term> {
        let ty = self.modelled_type(ty)?;
        let operand = self.infer(operand, sets && matches!(ty, Type::Pointer(_)))?;
        self.cast(operand, &ty)
    }

    fn quantified(
        &mut self,
        binding: Binding,
        binders: &[Parameter],
        body: &Expr,
        span: Span,
    ) -> Fallible<Term> {
        let quantifier = match binding {
            Binding::Forall => TermKind::Forall,
            Binding::Exists => TermKind::Exists,
            Binding::Lambda => {
                return unsupported(span, "`\\lambda` outside `\\sum` and its kin");
            }
        };
        let binders = self.binders(binders)?;
        let mut body = self.within(&binders, |checker| checker.predicate(body))?;
        for guard in self.guards(&binders, span)? {
            body = match binding {
                Binding::Forall => terms::implies(guard, body),
                _ => terms::binary(BinaryOp::And, guard, body),
            };
        }
        Ok(terms::predicate(quantifier(binders, Box::new(body)), span))
    }

    fn local_definition(&mut self, name: &Word, value: &Expr, body: &Expr) -> Fallible<Term> {
        let value = self.term(value)?;
        let binder = self.binder(&name.text, value.ty.clone());
        let body = self.within(std::slice::from_ref(&binder), |checker| checker.term(body))?;
        Ok(terms::defining(vec![(binder, value)], body))
    }
}
