//! C expressions as the terms that a person would write for them. Arithmetic becomes exact, so a
//! term is a guess at the value, which a proof still has to bear out.

use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, Place, PlaceKind, Program, Term, TermKind, Type, UnaryOp,
};

use super::build::{self, binary, number, truth};
use crate::walk;

/// Nothing, if it holds a call or a float. `x++` and `x = e` are read as `x` and `e`.
pub(crate) fn value(program: &Program, expr: &Expr) -> Option<Term> {
    let of = |operand: &Expr| value(program, operand);
    let term = match &expr.kind {
        ExprKind::Constant(constant) => {
            return Some(Term { span: expr.origin.span, ..build::integer(*constant) });
        }
        ExprKind::Null => build::term(TermKind::Null, expr.ty.clone()),
        ExprKind::Read(it) | ExprKind::Step { place: it, .. } => place(program, it)?,
        ExprKind::AddressOf(it) => match place(program, it)? {
            Term { kind: TermKind::Deref(pointer), .. } => *pointer,
            object => build::term(TermKind::AddressOf(object.into()), expr.ty.clone()),
        },
        ExprKind::Decay(it) => build::decayed(place(program, it)?),
        ExprKind::Unary(UnaryOp::Not, a) => build::not(&truth(of(a)?)),
        ExprKind::Unary(op, a) => match (op, number(of(a)?)) {
            (UnaryOp::Negate, Term { kind: TermKind::Integer(it), .. }) => build::integer(-it),
            (_, a) => build::term(TermKind::Unary(*op, a.into()), Type::Integer),
        },
        ExprKind::Binary(op @ (BinaryOp::And | BinaryOp::Or), a, b) => {
            binary(*op, truth(of(a)?), truth(of(b)?))
        }
        ExprKind::Binary(BinaryOp::Add, a, b) if matches!(b.ty, Type::Pointer(_)) => {
            binary(BinaryOp::Add, of(b)?, number(of(a)?))
        }
        ExprKind::Binary(op, a, b) => binary(*op, number(of(a)?), number(of(b)?)),
        ExprKind::Conditional(a, b, c) => {
            let (a, b, c) = (truth(of(a)?), number(of(b)?), number(of(c)?));
            let ty = if build::is_integer(&b) { Type::Integer } else { b.ty.clone() };
            build::term(TermKind::Conditional(a.into(), b.into(), c.into()), ty)
        }
        ExprKind::Convert { operand, .. } => match (&operand.ty, &expr.ty, of(operand)?) {
            (Type::Int(_), Type::Int(_), same) => same,
            (.., Term { kind: TermKind::Null | TermKind::Integer(0), .. }) => {
                build::term(TermKind::Null, expr.ty.clone())
            }
            (from, to, same) if from == to => same,
            _ => return None,
        },
        ExprKind::Assign(_, last) | ExprKind::Comma(_, last) => of(last)?,
        _ => return None,
    };
    (!program.is_opaque(&term.ty) && term.ty != Type::Void).then_some(term)
}

pub(crate) fn condition(program: &Program, expr: &Expr) -> Option<Term> {
    value(program, expr).map(truth)
}

pub(crate) fn place(program: &Program, place: &Place) -> Option<Term> {
    let index = |expr: &Expr| value(program, expr).map(number);
    Some(match &place.kind {
        PlaceKind::Variable(id) if program[*id].storage != faultline_ir::Storage::Literal => {
            build::variable(program, *id)
        }
        PlaceKind::Deref(pointer) => build::target(value(program, pointer)?),
        PlaceKind::Offset(pointer, at) => build::element(value(program, pointer)?, index(at)?),
        PlaceKind::Element(array, at) => build::element(self::place(program, array)?, index(at)?),
        PlaceKind::Field(whole, position) if !program.is_opaque(&whole.ty) => {
            let whole = Box::new(self::place(program, whole)?);
            build::term(TermKind::Field(whole, *position), place.ty.clone())
        }
        _ => return None,
    })
}

/// The object that an expression writes, and its new value in terms of the state before.
pub(crate) fn store(program: &Program, expr: &Expr) -> Option<(Term, Option<Term>)> {
    let target = place(program, walk::written_place(expr)?)?;
    let new = match &expr.kind {
        ExprKind::Assign(_, new) => value(program, new).map(number),
        ExprKind::Update { op, operand, .. } => {
            value(program, operand).map(|it| binary(*op, target.clone(), number(it)))
        }
        ExprKind::Step { up, .. } => {
            let op = if *up { BinaryOp::Add } else { BinaryOp::Sub };
            Some(binary(op, target.clone(), build::integer(1)))
        }
        _ => None,
    };
    Some((target, new))
}

/// The comparisons that a condition is made of.
pub(crate) fn atoms(condition: &Term) -> Vec<&Term> {
    match &condition.kind {
        TermKind::Binary(BinaryOp::And | BinaryOp::Or, a, b) => [atoms(a), atoms(b)].concat(),
        TermKind::Binary(op, a, _) if op.is_comparison() && a.ty != Type::Boolean => {
            vec![condition]
        }
        _ => Vec::new(),
    }
}
