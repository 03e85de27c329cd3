//! Replaces parts of an expression, and types what is around them again.

use faultline_frontend::typed::{
    Expr, ExprKind, FloatType, Initializer, Place, PlaceKind, Program, Type,
};

use crate::syntax::builder;
use crate::walk;

/// Gives what is to stand for an expression, if anything.
pub(super) type Swap<'a> = &'a dyn Fn(&Expr) -> Option<Expr>;

/// The result may have another type. Nothing, if it is no longer C.
pub(super) fn substitute(program: &Program, expr: &Expr, swap: Swap) -> Option<Expr> {
    let mut copy = expr.clone();
    apply(program, expr, &mut copy, swap)?;
    Some(copy)
}

/// The same where the value goes to an object, and so keeps its type.
pub(super) fn substitute_value(program: &Program, expr: &Expr, swap: Swap) -> Option<Expr> {
    let new = substitute(program, expr, swap)?;
    if new.ty == expr.ty { Some(new) } else { builder::converted(&new, &expr.ty) }
}

pub(super) fn substitute_initializer(
    program: &Program,
    initializer: &Initializer,
    swap: Swap,
) -> Option<Initializer> {
    Some(match initializer {
        Initializer::Value(value) => Initializer::Value(substitute_value(program, value, swap)?),
        Initializer::Aggregate(parts) => {
            let part =
                |(at, it): &(u64, _)| Some((*at, substitute_initializer(program, it, swap)?));
            Initializer::Aggregate(parts.iter().map(part).collect::<Option<_>>()?)
        }
    })
}

/// Gives whether what the user wrote has got another type.
fn apply(program: &Program, old: &Expr, copy: &mut Expr, swap: Swap) -> Option<bool> {
    let is_implicit = matches!(old.kind, ExprKind::Convert { implicit: true, .. });
    if let Some(new) = (!is_implicit).then(|| swap(old)).flatten() {
        *copy = new;
        return Some(copy.ty != old.ty);
    }
    let mut is_retyped = false;
    for (old, copy) in walk::operands(old).into_iter().zip(operands_mut(copy)) {
        is_retyped |= apply(program, old, copy, swap)?;
    }
    if is_retyped && is_implicit {
        *copy = walk::bare(copy).clone();
        return Some(true);
    }
    if is_retyped {
        *copy = Expr { origin: old.origin.clone(), ..retyped(program, copy)? };
    }
    Some(copy.ty != old.ty)
}

fn retyped(program: &Program, expr: &Expr) -> Option<Expr> {
    let mut place = walk::place(expr);
    while let Some(part) = place {
        place = match &part.kind {
            PlaceKind::Element(_, index) | PlaceKind::Offset(_, index)
                if !matches!(index.ty, Type::Int(_)) =>
            {
                return None;
            }
            PlaceKind::Deref(base) | PlaceKind::Offset(base, _)
                if base.ty.element() != Some(&part.ty) =>
            {
                return None;
            }
            PlaceKind::Element(inner, _) | PlaceKind::Field(inner, _) => Some(inner),
            _ => None,
        };
    }
    match &expr.kind {
        ExprKind::Unary(op, operand) => builder::unary(*op, operand),
        ExprKind::Binary(op, a, b) => builder::binary(*op, a, b),
        ExprKind::Conditional(condition, a, b) => builder::conditional(condition, a, b),
        ExprKind::Assign(place, value) => assign(place, value),
        ExprKind::Update { place, op, operand, .. } => builder::update(place, *op, operand),
        ExprKind::Comma(_, value) => Some(Expr { ty: value.ty.clone(), ..expr.clone() }),
        ExprKind::Call(callee, arguments) => {
            let passed = arguments.iter().enumerate().map(|(at, argument)| {
                match (program[*callee].parameters.get(at), &argument.ty) {
                    (_, Type::Pointer(_)) => Some(argument.clone()),
                    (Some(&parameter), _) => builder::converted(argument, &program[parameter].ty),
                    (None, _) => promoted(argument),
                }
            });
            Some(builder::new(
                ExprKind::Call(*callee, passed.collect::<Option<_>>()?),
                expr.ty.clone(),
            ))
        }
        _ => Some(expr.clone()),
    }
}

/// As an argument for `...`.
pub(super) fn promoted(argument: &Expr) -> Option<Expr> {
    match walk::bare(argument).ty {
        Type::Int(int) => builder::converted(argument, &Type::Int(int.promoted())),
        Type::Float(real) => {
            builder::converted(argument, &Type::Float(real.max(FloatType::Double)))
        }
        _ => Some(argument.clone()),
    }
}

pub(super) fn assign(place: &Place, value: &Expr) -> Option<Expr> {
    let value = builder::converted(value, &place.ty)?;
    Some(builder::new(ExprKind::Assign(place.clone(), Box::new(value)), place.ty.clone()))
}

/// In the order of [`walk::operands`].
fn operands_mut(expr: &mut Expr) -> Vec<&mut Expr> {
    match &mut expr.kind {
        ExprKind::Read(place)
        | ExprKind::AddressOf(place)
        | ExprKind::Decay(place)
        | ExprKind::Step { place, .. } => of_place(place),
        ExprKind::Assign(place, a) | ExprKind::Update { place, operand: a, .. } => {
            of_place(place).into_iter().chain([&mut **a]).collect()
        }
        ExprKind::Unary(_, a) | ExprKind::Convert { operand: a, .. } => vec![a],
        ExprKind::Binary(_, a, b) | ExprKind::Comma(a, b) => vec![a, b],
        ExprKind::Conditional(a, b, c) => vec![a, b, c],
        ExprKind::Call(_, arguments) => arguments.iter_mut().collect(),
        _ => Vec::new(),
    }
}

fn of_place(place: &mut Place) -> Vec<&mut Expr> {
    match &mut place.kind {
        PlaceKind::Variable(_) => Vec::new(),
        PlaceKind::Deref(a) | PlaceKind::Temporary(a) => vec![a],
        PlaceKind::Offset(pointer, index) => vec![pointer, index],
        PlaceKind::Element(array, index) => {
            of_place(array).into_iter().chain([&mut **index]).collect()
        }
        PlaceKind::Field(whole, _) => of_place(whole),
        PlaceKind::Literal(_, initializer) => of_initializer(initializer),
    }
}

fn of_initializer(initializer: &mut Initializer) -> Vec<&mut Expr> {
    match initializer {
        Initializer::Value(value) => vec![value],
        Initializer::Aggregate(parts) => {
            parts.iter_mut().flat_map(|it| of_initializer(&mut it.1)).collect()
        }
    }
}
