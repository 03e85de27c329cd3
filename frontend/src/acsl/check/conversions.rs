//! Implicit conversions and casts.

use super::Checker;
use crate::acsl::syntax::Expr;
use crate::acsl::terms::{self, decay, is_integer, wrap};
use crate::acsl::theories::Collection;
use crate::error::{Fallible, invalid, invalid_with, unsupported};
use crate::lexer::cover;
use crate::typed::{IntType, Term, TermKind, Type};

fn is_null(term: &Term) -> bool {
    matches!(term.kind, TermKind::Null | TermKind::Integer(0))
}

fn null(term: &Term, ty: &Type) -> Term {
    Term { kind: TermKind::Null, ty: ty.clone(), span: term.span }
}

fn is_void_pointer(ty: &Type) -> bool {
    matches!(ty, Type::Pointer(target) if **target == Type::Void)
}

/// Whether two names are both those of lists, or both of sets.
fn is_same_collection(one: &str, other: &str) -> bool {
    one.split_once('<').zip(other.split_once('<')).is_some_and(|(one, other)| one.0 == other.0)
}

/// Whether every value of the term is one of `ty`.
fn fits(term: &Term, ty: IntType) -> bool {
    match (&term.ty, &term.kind) {
        (Type::Int(own), _) if ty.lowest() <= own.lowest() && own.highest() <= ty.highest() => true,
        (_, TermKind::Conditional(_, then, otherwise)) => fits(then, ty) && fits(otherwise, ty),
        (_, TermKind::Let(_, _, body) | TermKind::At(body, _)) => fits(body, ty),
        _ => {
            terms::constant(term).is_some_and(|value| (ty.lowest()..=ty.highest()).contains(&value))
        }
    }
}

/// How far an implicit conversion goes, if there is one. The nearest overload wins.
pub(super) fn distance(term: &Term, to: &Type) -> Option<u32> {
    match (&term.ty, to) {
        (from, _) if from == to => Some(0),
        (Type::Int(from), Type::Int(to)) if from.bits < to.bits => {
            Some(u32::from(to.bits) + u32::from(from.signed != to.signed))
        }
        (Type::Abstract(_, from), Type::Abstract(_, to)) if is_same_collection(from, to) => {
            Some(300)
        }
        (Type::Int(_), Type::Integer) => Some(100),
        (Type::Float(from), Type::Float(to)) if from < to => Some(50),
        (Type::Float(_), Type::Real) => Some(100),
        (Type::Int(_) | Type::Integer, Type::Real) => Some(400),
        (Type::Int(_) | Type::Integer, Type::Int(to)) => {
            fits(term, *to).then(|| 200 + u32::from(to.bits) + u32::from(!to.signed))
        }
        (Type::Boolean, Type::Integer) | (Type::Int(_) | Type::Integer, Type::Boolean) => {
            Some(1000)
        }
        (Type::Boolean, Type::Int(_)) => Some(1100),
        (_, Type::Pointer(_)) if is_null(term) => Some(500),
        (Type::Array(from, _), Type::Array(to, None)) if from == to => Some(1),
        (Type::Array(from, _) | Type::VariableArray(from, _), Type::Pointer(to))
            if from == to && terms::is_lvalue(term) =>
        {
            Some(2)
        }

        (Type::Pointer(_) | Type::Array(..), _) if is_void_pointer(to) => Some(2000),
        _ => None,
    }
}

impl Checker<'_> {
    pub(super) fn predicate(&mut self, expr: &Expr) -> Fallible<Term> {
        let term = self.term(expr)?;
        self.truth_of(term)
    }

    pub(super) fn integer(&mut self, expr: &Expr) -> Fallible<Term> {
        let term = self.term(expr)?;
        self.number_of(term)
    }

    pub(super) fn truth_of(&self, term: Term) -> Fallible<Term> {
        let term = decay(term);
        match term.ty {
            Type::Boolean => Ok(term),
            Type::Int(_) | Type::Integer | Type::Pointer(_) => {
                Ok(wrap(term, Type::Boolean, TermKind::Cast))
            }
            Type::Float(_) | Type::Real => {
                let zero = terms::literal(0, term.span);
                self.operate(crate::typed::BinaryOp::Ne, term, zero)
            }
            _ => self.mismatch("a predicate", &term),
        }
    }

    pub(super) fn number_of(&self, term: Term) -> Fallible<Term> {
        match term.ty {
            Type::Int(_) | Type::Integer => Ok(term),
            Type::Boolean => Ok(wrap(term, Type::Integer, TermKind::Cast)),
            _ => self.mismatch("an integer", &term),
        }
    }

    pub(super) fn mismatch<T>(&self, expected: &str, found: &Term) -> Fallible<T> {
        if self.elements(Collection::Set, &found.ty).is_some() {
            return unsupported(found.span, format!("a set in the place of {expected}"));
        }
        invalid(
            found.span,
            format!("expected {expected}, found a term of type `{}`", self.spell(&found.ty)),
        )
    }

    /// An argument to its parameter's type, or a body to its function's.
    pub(super) fn convert(&self, term: Term, to: &Type) -> Fallible<Term> {
        if distance(&term, to).is_none() {
            let (from, name) = (self.spell(&term.ty), self.spell(to));
            let help = (is_integer(&term.ty) && is_integer(to)).then(|| {
                format!("the value may not fit: declare it `integer`, or wrap it with `({name})`")
            });
            let message = format!("expected `{name}`, found a term of type `{from}`");
            return invalid_with(term.span, message, help);
        }
        match to {
            Type::Int(ty) if fits(&term, *ty) => Ok(term),
            Type::Integer => self.number_of(term),
            Type::Array(..) => Ok(term),
            Type::Abstract(..) if term.ty != *to => self.retyped(term, to),
            _ => self.cast(term, to),
        }
    }

    pub(super) fn cast(&self, term: Term, to: &Type) -> Fallible<Term> {
        if term.ty == *to {
            return Ok(term);
        }
        if matches!(to, Type::Array(..)) {
            return unsupported(term.span, "a cast to an array type");
        }
        let term = decay(term);
        match (&term.ty, to) {
            (from, _) if from == to => Ok(term),
            (_, Type::Boolean) => self.truth_of(term),
            (_, Type::Real) => self.real_of(term),
            (Type::Int(_) | Type::Integer | Type::Float(_) | Type::Real, Type::Float(_)) => {
                Ok(wrap(term, to.clone(), TermKind::Cast))
            }
            (Type::Float(_) | Type::Real, Type::Int(_) | Type::Integer)
                if *to != Type::Int(IntType::BOOL) =>
            {
                self.cast(self.whole_part(term)?, to)
            }
            (_, Type::Int(IntType::BOOL)) => {
                Ok(wrap(self.truth_of(term)?, to.clone(), TermKind::Cast))
            }
            (Type::Int(_) | Type::Integer | Type::Boolean, Type::Int(_) | Type::Integer) => {
                Ok(wrap(term, to.clone(), TermKind::Cast))
            }
            (_, Type::Pointer(_)) if is_null(&term) => Ok(null(&term, to)),
            (Type::Pointer(_), Type::Pointer(_) | Type::Int(_) | Type::Integer)
            | (Type::Int(_) | Type::Integer, Type::Pointer(_)) => {
                Ok(wrap(term, to.clone(), TermKind::Cast))
            }
            (_, Type::Struct(_)) => unsupported(term.span, "a cast to a struct"),
            (Type::Array(..), Type::Pointer(_)) => {
                unsupported(term.span, "the address of a logic array")
            }
            (from, _) => invalid(
                term.span,
                format!("cannot cast `{}` to `{}`", self.spell(from), self.spell(to)),
            ),
        }
    }

    /// Makes two of a kind, for a comparison or the arms of a conditional. Beside a truth value,
    /// an integer stands for its own truth.
    pub(super) fn unify(&self, left: Term, right: Term) -> Fallible<(Term, Term)> {
        if matches!(left.ty, Type::Array(..)) && left.ty == right.ty {
            return Ok((left, right));
        }
        let (left, right) = (decay(left), decay(right));
        let span = cover(left.span, right.span);
        match (&left.ty, &right.ty) {
            (a, b) if a == b || (is_integer(a) && is_integer(b)) => Ok((left, right)),
            (Type::Abstract(_, a), Type::Abstract(_, b)) if is_same_collection(a, b) => {
                self.alike(left, right)
            }
            (a, b) if terms::is_fractional(a) || terms::is_fractional(b) => {
                self.numbers(left, right)
            }
            (Type::Boolean, other) | (other, Type::Boolean) if is_integer(other) => {
                Ok((self.truth_of(left)?, self.truth_of(right)?))
            }
            (Type::Pointer(_), _) if is_null(&right) => {
                let right = null(&right, &left.ty);
                Ok((left, right))
            }
            (_, Type::Pointer(_)) if is_null(&left) => Ok((null(&left, &right.ty), right)),
            (a @ Type::Pointer(_), b @ Type::Pointer(_))
                if is_void_pointer(a)
                    || is_void_pointer(b)
                    || [a, b].iter().all(|it| it.element().is_some_and(Type::is_character)) =>
            {
                let any = Type::Void.pointer();
                Ok((self.cast(left, &any)?, self.cast(right, &any)?))
            }
            (a, b) => invalid(
                span,
                format!("the types `{}` and `{}` do not match", self.spell(a), self.spell(b)),
            ),
        }
    }
}
