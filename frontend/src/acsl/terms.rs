//! Building and inspecting typed terms.

use rustc_hash::FxHashMap;

use crate::Span;
use crate::lexer::cover;
use crate::typed::{BinaryOp, Binder, BinderId, Term, TermKind, Type, UnaryOp};

macro_rules! operands {
    ($name:ident $(, $mutable:tt)?) => {
        pub(super) fn $name(term: &$($mutable)? Term) -> Vec<&$($mutable)? Term> {
            use TermKind::*;
            match &$($mutable)? term.kind {
                Integer(_) | Boolean(_) | Null | Result | ExitStatus | Bound(_) | Variable(_) => {
                    Vec::new()
                }
                Deref(a) | Field(a, _) | AddressOf(a) | Decay(a) | Unary(_, a) | Cast(a) => vec![a],
                Forall(_, a) | Exists(_, a) | At(a, _) | Valid { pointer: a, .. } => vec![a],
                Element(a, b) | Binary(_, a, b) | Implies(a, b) | Let(_, a, b) => vec![a, b],
                SameBlock(a, b) => vec![a, b],
                Conditional(a, b, c) => vec![a, b, c],
                Apply(_, _, all) | Primitive(_, _, all) | Separated(all) | Union(all) => all.into_iter().collect(),
                Range(a, b) => [a, b].into_iter().flatten().map(|end| &$($mutable)? **end).collect(),
            }
        }
    };
}

operands!(operands);
operands!(operands_mut, mut);

/// The variables that this very node binds.
pub(super) fn binders(term: &Term) -> &[Binder] {
    match &term.kind {
        TermKind::Forall(binders, _) | TermKind::Exists(binders, _) => binders,
        TermKind::Let(binder, ..) => std::slice::from_ref(binder),
        _ => &[],
    }
}

pub(super) fn any(term: &Term, test: &mut impl FnMut(&Term) -> bool) -> bool {
    test(term) || operands(term).into_iter().any(|operand| any(operand, test))
}

pub(super) fn is_integer(ty: &Type) -> bool {
    matches!(ty, Type::Int(_) | Type::Integer)
}

pub(super) fn is_fractional(ty: &Type) -> bool {
    matches!(ty, Type::Float(_) | Type::Real)
}

pub(super) fn is_lvalue(term: &Term) -> bool {
    match &term.kind {
        TermKind::Variable(_) | TermKind::Deref(_) => true,
        TermKind::Element(whole, _) | TermKind::Field(whole, _) => is_lvalue(whole),
        _ => false,
    }
}

/// Whether a copy costs little and repeats no binder.
pub(super) fn is_small(term: &Term) -> bool {
    let mut nodes = 0;
    !any(term, &mut |node| {
        nodes += 1;
        nodes > 24 || !binders(node).is_empty()
    })
}

/// The value of arithmetic on literals.
pub(super) fn constant(term: &Term) -> Option<i128> {
    match &term.kind {
        TermKind::Integer(value) => Some(*value),
        TermKind::Unary(UnaryOp::Negate, operand) => constant(operand)?.checked_neg(),
        TermKind::Cast(operand) => constant(operand).filter(|value| match term.ty {
            Type::Int(ty) => (ty.lowest()..=ty.highest()).contains(value),
            _ => term.ty == Type::Integer,
        }),
        TermKind::Binary(op, left, right) if term.ty == Type::Integer => {
            op.compute(constant(left)?, constant(right)?)
        }
        _ => None,
    }
}

/// Text that two terms share exactly if they differ only in spans and in the names of bound
/// variables. `parameters` count as bound.
pub(super) fn shape(term: &Term, parameters: &[Binder]) -> String {
    fn anonymize(term: &mut Term, numbers: &mut FxHashMap<BinderId, BinderId>) {
        term.span = Span::default();
        let own = match &mut term.kind {
            TermKind::Forall(binders, _) | TermKind::Exists(binders, _) => &mut binders[..],
            TermKind::Let(binder, ..) => std::slice::from_mut(binder),
            TermKind::Bound(id) => {
                *id = numbers.get(id).copied().unwrap_or(*id);
                return;
            }
            _ => &mut [],
        };
        for binder in own {
            let number = BinderId(numbers.len() as u32);
            binder.id = *numbers.entry(binder.id).or_insert(number);
            binder.name.clear();
        }
        operands_mut(term).into_iter().for_each(|operand| anonymize(operand, numbers));
    }
    let mut numbers = parameters.iter().zip(0..).map(|(p, at)| (p.id, BinderId(at))).collect();
    let mut term = term.clone();
    anonymize(&mut term, &mut numbers);
    format!("{term:?}")
}

pub(super) fn predicate(kind: TermKind, span: Span) -> Term {
    Term { kind, ty: Type::Boolean, span }
}

pub(super) fn truth(value: bool, span: Span) -> Term {
    predicate(TermKind::Boolean(value), span)
}

pub(super) fn literal(value: i128, span: Span) -> Term {
    Term { kind: TermKind::Integer(value), ty: Type::Integer, span }
}

pub(super) fn bound(binder: &Binder, span: Span) -> Term {
    Term { kind: TermKind::Bound(binder.id), ty: binder.ty.clone(), span }
}

/// A node with one operand, and that operand's span.
pub(super) fn wrap(operand: Term, ty: Type, kind: impl FnOnce(Box<Term>) -> TermKind) -> Term {
    Term { span: operand.span, ty, kind: kind(Box::new(operand)) }
}

pub(super) fn not(operand: Term) -> Term {
    wrap(operand, Type::Boolean, |operand| TermKind::Unary(UnaryOp::Not, operand))
}

/// The operands have suitable types already.
pub(super) fn binary(op: BinaryOp, left: Term, right: Term) -> Term {
    let ty = match (&left.ty, &right.ty) {
        _ if op.is_comparison() || matches!(op, BinaryOp::And | BinaryOp::Or) => Type::Boolean,
        (Type::Real, _) => Type::Real,
        (Type::Pointer(_), offset) if is_integer(offset) => left.ty.clone(),
        _ => Type::Integer,
    };
    let span = cover(left.span, right.span);
    Term { kind: TermKind::Binary(op, Box::new(left), Box::new(right)), ty, span }
}

pub(super) fn implies(premise: Term, conclusion: Term) -> Term {
    let span = cover(premise.span, conclusion.span);
    predicate(TermKind::Implies(Box::new(premise), Box::new(conclusion)), span)
}

pub(super) fn conditional(condition: Term, then: Term, otherwise: Term) -> Term {
    let span = cover(condition.span, otherwise.span);
    let ty = if then.ty == otherwise.ty { then.ty.clone() } else { Type::Integer };
    let kind = TermKind::Conditional(Box::new(condition), Box::new(then), Box::new(otherwise));
    Term { kind, ty, span }
}

/// `&&` or `||` of any number of predicates, balanced so that a long one is not deep.
pub(super) fn junction(op: BinaryOp, mut operands: Vec<Term>, span: Span) -> Term {
    if operands.len() < 2 {
        return operands.pop().unwrap_or_else(|| truth(op == BinaryOp::And, span));
    }
    let right = operands.split_off(operands.len().div_ceil(2));
    binary(op, junction(op, operands, span), junction(op, right, span))
}

/// `body` under `\let` definitions, the first outermost.
pub(super) fn defining(definitions: Vec<(Binder, Term)>, body: Term) -> Term {
    definitions.into_iter().rev().fold(body, |body, (binder, value)| {
        let ty = body.ty.clone();
        wrap(body, ty, |body| TermKind::Let(binder, Box::new(value), body))
    })
}

/// An array lvalue as a pointer. Any other term stays as it is.
pub(super) fn decay(term: Term) -> Term {
    match &term.ty {
        Type::Array(element, _) | Type::VariableArray(element, _) if is_lvalue(&term) => {
            let ty = Type::Pointer(element.clone());
            wrap(term, ty, TermKind::Decay)
        }
        _ => term,
    }
}
