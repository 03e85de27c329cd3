//! `memcpy`, `memmove` and `memset`, on whole objects of one type. Lowering has turned any other
//! call into one on bytes.

use crate::{
    BinaryOp, Body, Expr, ExprKind, Goal, GoalKind, Origin, Program, Source, StatementKind,
    StoreRange, Supported, Temp, Type, unsupported,
};

pub(super) fn byte_function(
    program: &Program,
    body: &mut Body,
    name: &str,
    arguments: Vec<Expr>,
    result: Option<Temp>,
    origin: Origin,
) -> Supported<()> {
    let Ok([target, source, bytes]) = <[Expr; 3]>::try_from(arguments) else {
        return unsupported("this call", origin);
    };
    let element = target.ty.element().unwrap_or(&Type::Void);
    let Some(size) = plain_size(program, element) else {
        return unsupported(&format!("`{name}` on objects of this type"), origin);
    };
    if name != "memset" && source.ty != target.ty {
        return unsupported(&format!("`{name}` between different types"), origin);
    }
    let divided = |op| Expr::binary(op, bytes.clone(), Expr::integer(size.into()), Type::Integer);
    let is_zero = |value| Expr::compare(BinaryOp::Eq, value, Expr::integer(0));
    let count = body.define(divided(BinaryOp::Div));
    let all = |pointer: &Expr| pointer.clone().first(count.clone());
    let valid =
        |pointer, write| Expr::formula(ExprKind::Valid { pointer: all(pointer).into(), write });

    let needed = match name {
        "memset" => Expr::boolean(true),
        "memmove" => valid(&source, false),
        _ => valid(&source, false)
            .and(Expr::formula(ExprKind::Separated(vec![all(&target), all(&source)]))),
    };
    let needed = body.define(is_zero(divided(BinaryOp::Rem)).and(valid(&target, true)).and(needed));
    let goal = Goal { site: Some(origin), ..Goal::new(GoalKind::Requires, origin) };
    body.assert(goal.clone(), needed.clone());
    body.assume(needed);

    if name == "memset" && !matches!(element, Type::Int(int) if int.bits == 8) {
        body.assert(goal, is_zero(count.clone()).or(is_zero(source.clone())));
    }

    if let Some(result) = result {
        let returned = target.clone().converted(&body.read(result).ty);
        body.push(StatementKind::Assign(result, returned), origin);
    }
    let source = if name == "memset" { Source::Byte(source) } else { Source::Objects(source) };
    body.push(StatementKind::StoreRange(Box::new(StoreRange { target, count, source })), origin);
    Ok(())
}

/// The size of a type that is made of whole numbers, floats and pointers alone.
pub fn plain_size(program: &Program, ty: &Type) -> Option<u64> {
    let is_plain = match ty {
        Type::Int(_) | Type::Float(_) | Type::Pointer(_) => true,
        Type::Array(element, _) => plain_size(program, element).is_some(),
        Type::Struct(id) => {
            let mut fields = program[*id].fields.iter();
            !program[*id].is_union
                && fields.all(|it| it.bits.is_none() && plain_size(program, &it.ty).is_some())
        }
        _ => false,
    };
    Some(ty.layout(&program.structs)?.size).filter(|&size| is_plain && size > 0)
}
