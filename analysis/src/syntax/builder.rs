//! New C expressions, typed as a compiler would type them.

use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, FunctionId, IntType, Place, PlaceKind, Program, Type, UnaryOp, VarId,
};
use faultline_frontend::{MacroUse, Origin, Span};

use crate::walk;

/// Stands for a constant that the solver is to find. No C constant has this value.
pub(crate) const UNKNOWN: i128 = i128::MIN;

pub(crate) fn new(kind: ExprKind, ty: Type) -> Expr {
    Expr { kind, ty, origin: Origin { span: Span::default(), exact: false, from_macro: None } }
}

pub(crate) fn constant(value: i128) -> Expr {
    let bits = if value == UNKNOWN || value.abs() <= i32::MAX.into() { 32 } else { 64 };
    new(ExprKind::Constant(value), Type::Int(IntType { bits, signed: value <= i64::MAX.into() }))
}

pub(crate) fn named_constant(name: &str, value: i128) -> Expr {
    let mut named = constant(value);
    named.origin.from_macro =
        Some(MacroUse { name: name.into(), definition: Span::default(), has_parameters: false });
    named
}

pub(crate) fn place(kind: PlaceKind, ty: Type) -> Place {
    Place { kind, ty, span: Span::default() }
}

/// The value of a place, which for an array is the pointer to its first element.
pub(crate) fn read(place: Place) -> Expr {
    match place.ty.clone() {
        Type::Array(element, _) | Type::VariableArray(element, _) => {
            new(ExprKind::Decay(place), Type::Pointer(element))
        }
        ty => new(ExprKind::Read(place), ty),
    }
}

pub(crate) fn variable(program: &Program, id: VarId) -> Expr {
    read(place(PlaceKind::Variable(id), program[id].ty.clone()))
}

fn is_readable(ty: &Type) -> bool {
    matches!(
        ty,
        Type::Int(_) | Type::Float(_) | Type::Pointer(_) | Type::Array(..) | Type::Struct(_)
    )
}

pub(crate) fn deref(pointer: &Expr) -> Option<Expr> {
    let ty = pointer.ty.element().filter(|ty| is_readable(ty))?.clone();
    Some(read(match &pointer.kind {
        ExprKind::Binary(BinaryOp::Add, base, offset) => return index(base, offset),
        ExprKind::Decay(_) => return index(pointer, &constant(0)),
        _ => place(PlaceKind::Deref(Box::new(pointer.clone())), ty),
    }))
}

pub(crate) fn index(base: &Expr, index: &Expr) -> Option<Expr> {
    let ty = base.ty.element().filter(|ty| is_readable(ty))?.clone();
    promoted(&index.ty)?;
    let index = Box::new(index.clone());
    Some(read(match &base.kind {
        ExprKind::Decay(array) => place(PlaceKind::Element(Box::new(array.clone()), index), ty),
        _ => place(PlaceKind::Offset(Box::new(base.clone()), index), ty),
    }))
}

pub(crate) fn field(program: &Program, whole: &Expr, index: usize) -> Option<Expr> {
    let (Type::Struct(id), ExprKind::Read(whole)) = (&whole.ty, &whole.kind) else { return None };
    let field = program[*id].fields.get(index).filter(|it| is_readable(&it.ty))?;
    Some(read(place(PlaceKind::Field(Box::new(whole.clone()), index), field.ty.clone())))
}

fn promoted(ty: &Type) -> Option<IntType> {
    let Type::Int(int) = *ty else { return None };
    Some(int.promoted())
}

/// The usual arithmetic conversions.
fn common(a: &Type, b: &Type) -> Option<Type> {
    Some(match (a, b) {
        (Type::Float(a), Type::Float(b)) => Type::Float(*a.max(b)),
        (Type::Float(real), Type::Int(_)) | (Type::Int(_), Type::Float(real)) => Type::Float(*real),
        _ => Type::Int(promoted(a)?.common(promoted(b)?)),
    })
}

/// As by assignment.
pub(crate) fn converted(expr: &Expr, ty: &Type) -> Option<Expr> {
    let expr = walk::bare(expr);
    match (&expr.ty, ty) {
        (from, to) if from == to => Some(expr.clone()),
        (Type::Int(_) | Type::Float(_), Type::Int(_) | Type::Float(_)) => {
            let kind = ExprKind::Convert { operand: Box::new(expr.clone()), implicit: true };
            Some(Expr { kind, ty: ty.clone(), origin: expr.origin.clone() })
        }
        _ => None,
    }
}

pub(crate) fn is_scalar(expr: &Expr) -> bool {
    matches!(expr.ty, Type::Int(_) | Type::Float(_) | Type::Pointer(_))
}

pub(crate) fn unary(op: UnaryOp, operand: &Expr) -> Option<Expr> {
    let operand = walk::bare(operand);
    if op == UnaryOp::Not {
        return is_scalar(operand)
            .then(|| new(ExprKind::Unary(op, Box::new(operand.clone())), Type::INT));
    }
    let ty = match (op, &operand.ty) {
        (UnaryOp::Negate, Type::Float(_)) => operand.ty.clone(),
        _ => Type::Int(promoted(&operand.ty)?),
    };
    Some(new(ExprKind::Unary(op, Box::new(converted(operand, &ty)?)), ty))
}

pub(crate) fn binary(op: BinaryOp, a: &Expr, b: &Expr) -> Option<Expr> {
    let (a, b) = (walk::bare(a), walk::bare(b));
    let (ty, a, b) = match (op, &a.ty, &b.ty) {
        (BinaryOp::And | BinaryOp::Or, ..) if is_scalar(a) && is_scalar(b) => {
            (Type::INT, a.clone(), b.clone())
        }
        (BinaryOp::Add | BinaryOp::Sub, Type::Pointer(_), Type::Int(_)) => {
            (a.ty.clone(), a.clone(), b.clone())
        }
        (BinaryOp::Sub, Type::Pointer(_), other) if *other == a.ty => {
            (Type::Int(IntType { bits: 64, signed: true }), a.clone(), b.clone())
        }
        (_, Type::Pointer(_), other) if *other == a.ty && op.is_comparison() => {
            (Type::INT, a.clone(), b.clone())
        }
        (BinaryOp::Shl | BinaryOp::Shr, ..) => {
            let [left, right] = [Type::Int(promoted(&a.ty)?), Type::Int(promoted(&b.ty)?)];
            (left.clone(), converted(a, &left)?, converted(b, &right)?)
        }
        _ => {
            use BinaryOp::{Add, Div, Mul, Sub};
            let takes_reals = op.is_comparison() || matches!(op, Add | Sub | Mul | Div);
            let ty = common(&a.ty, &b.ty).filter(|ty| takes_reals || matches!(ty, Type::Int(_)))?;
            (
                if op.is_comparison() { Type::INT } else { ty.clone() },
                converted(a, &ty)?,
                converted(b, &ty)?,
            )
        }
    };
    Some(new(ExprKind::Binary(op, Box::new(a), Box::new(b)), ty))
}

pub(crate) fn conditional(condition: &Expr, a: &Expr, b: &Expr) -> Option<Expr> {
    let (condition, a, b) = (walk::bare(condition), walk::bare(a), walk::bare(b));
    let ty = common(&a.ty, &b.ty)
        .or((a.ty == b.ty).then(|| a.ty.clone()))
        .filter(|_| is_scalar(condition))?;
    let [condition, a, b] =
        [condition.clone(), converted(a, &ty)?, converted(b, &ty)?].map(Box::new);
    Some(new(ExprKind::Conditional(condition, a, b), ty))
}

pub(crate) fn call(program: &Program, callee: FunctionId, arguments: &[&Expr]) -> Option<Expr> {
    let function = &program[callee];
    let fits = arguments.len() == function.parameters.len()
        && function.parameters.iter().all(|&p| !program[p].ghost);
    let passed = arguments
        .iter()
        .zip(&function.parameters)
        .map(|(argument, &p)| converted(argument, &program[p].ty));
    let passed = passed.collect::<Option<_>>().filter(|_| fits)?;
    Some(new(ExprKind::Call(callee, passed), function.result.clone()))
}

/// `place op= operand`.
pub(crate) fn update(place: &Place, op: BinaryOp, operand: &Expr) -> Option<Expr> {
    let Expr { kind: ExprKind::Binary(_, _, operand), ty: computed, .. } =
        binary(op, &read(place.clone()), operand)?
    else {
        return None;
    };
    (matches!(place.ty, Type::Int(_) | Type::Float(_)) || computed == place.ty).then(|| {
        new(ExprKind::Update { place: place.clone(), op, operand, computed }, place.ty.clone())
    })
}

/// The number of operands and operators.
pub(crate) fn size(expr: &Expr) -> u32 {
    if expr.origin.from_macro.as_ref().is_some_and(|used| !used.has_parameters) && expr.origin.exact
    {
        return 1;
    }
    1 + walk::operands(walk::bare(expr)).into_iter().map(size).sum::<u32>()
}

/// Whether it is 0 or 1 by its form.
pub(crate) fn is_test(expr: &Expr) -> bool {
    match walk::bare(expr).kind {
        ExprKind::Binary(op, ..) => {
            op.is_comparison() || matches!(op, BinaryOp::And | BinaryOp::Or)
        }
        ExprKind::Unary(op, _) => op == UnaryOp::Not,
        _ => false,
    }
}

/// Whether it reads nothing and calls nothing.
pub(crate) fn is_constant(expr: &Expr) -> bool {
    let is_inert =
        |part: &&Expr| walk::place(part).is_none() && !matches!(part.kind, ExprKind::Call(..));
    walk::subexpressions(expr).iter().all(is_inert)
}

/// The operands of a chain of one operator.
pub(crate) fn chain(op: BinaryOp, expr: &Expr) -> Vec<&Expr> {
    match &walk::bare(expr).kind {
        ExprKind::Binary(own, a, b) if *own == op => [chain(op, a), chain(op, b)].concat(),
        _ => vec![walk::bare(expr)],
    }
}
