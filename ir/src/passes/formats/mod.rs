//! What `sprintf`, `sscanf` and their kin write, by a format that is a literal. With any other format
//! they are prototypes like the rest, which may write all that their arguments lead to.

mod directive;
mod printing;
mod scanning;

use directive::{Piece, literal, pieces};

use crate::{
    BinaryOp, Binder, BinderId, Body, Call, Callee, Cause, Expr, ExprKind, Frame, Havoc, Origin,
    Program, Region, StatementKind, Supported, Type, unsupported,
};

/// What a call does.
struct Effect {
    written: Vec<Region>,
    result: Expr,
    ensures: Expr,
}

/// Adds what stands for the call, if it is such a one.
pub(super) fn formatted_call(
    program: &Program,
    body: &mut Body,
    call: &Call,
    at: Origin,
) -> Supported<bool> {
    let Callee::Direct(id) = call.callee else { return Ok(false) };
    let function = &program[id];
    let position = match &*function.name {
        _ if function.body.is_some() || function.result != Type::INT => return Ok(false),
        "printf" | "scanf" => 0,
        "fprintf" | "sprintf" | "fscanf" | "sscanf" => 1,
        "snprintf" => 2,
        _ => return Ok(false),
    };
    let format = call.arguments.get(position).and_then(|it| literal(program, body, it));
    let Some(pieces) = format.and_then(|it| pieces(&it)) else { return Ok(false) };
    let prints = function.name.ends_with("printf");
    if prints && pieces.iter().any(|it| matches!(it, Piece::Directive(it) if it.conversion == b'n'))
    {
        return unsupported("`%n` in a format for printing", at);
    }
    if function.contract.is_some() || prints && !function.name.starts_with('s') {
        return Ok(false);
    }
    let start = body.statements.len();
    let arguments: Vec<Expr> = call.arguments.iter().map(|it| body.evaluate(it.clone())).collect();
    let (before, after) = (&arguments[..position], &arguments[position + 1..]);
    let effect = match prints {
        true => printing::effect(body, &pieces, before, after, &call.names[0]),
        false => {
            let text = before.first().filter(|it| function.name == "sscanf" && is_text(it));
            scanning::effect(program, body, &pieces, text, after, &call.names[position + 1..])
        }
    };
    let Some(Effect { written, result, ensures }) = effect else {
        body.statements.truncate(start);
        return Ok(false);
    };
    let havoc = Havoc {
        frame: Frame::Regions(written),
        counted: None,
        result: None,
        ensures,
        cause: Cause::Call(id),
    };
    body.push(StatementKind::Havoc(Box::new(havoc)), at);
    if let Some(temp) = call.result {
        body.push(StatementKind::Define(temp, result.converted(&Type::INT)), at);
    }
    Ok(true)
}

fn is_text(pointer: &Expr) -> bool {
    pointer.ty.element().is_some_and(Type::is_character)
}

fn at_most(a: Expr, b: Expr) -> Expr {
    Expr::compare(BinaryOp::Le, a, b)
}

fn plus(a: Expr, b: Expr) -> Expr {
    Expr::binary(BinaryOp::Add, a, b, Type::Integer)
}

/// Any number in a range.
fn some_number(body: &mut Body, least: i128, most: Option<i128>) -> Expr {
    let number = body.choose("length", Type::INT);
    let below = most.map(|most| at_most(number.clone(), Expr::integer(most)));
    body.assume(at_most(Expr::integer(least), number.clone()).and(Expr::all(below)));
    number
}

fn character_is(text: &Expr, index: Expr, op: BinaryOp, value: i128) -> Expr {
    let character =
        Expr::binary(BinaryOp::Add, text.clone(), index, text.ty.clone()).pointee().load();
    Expr::compare(op, character, Expr::integer(value))
}

fn no_zero_before(text: &Expr, end: Expr) -> Expr {
    let binder = Binder { id: BinderId(u32::MAX), name: "i".into(), ty: Type::Integer };
    let index = Expr::new(ExprKind::Bound(binder.id), Type::Integer);
    let inside = at_most(Expr::integer(0), index.clone()).and(Expr::compare(
        BinaryOp::Lt,
        index.clone(),
        end,
    ));
    Expr::formula(ExprKind::Forall(
        vec![binder],
        inside.implies(character_is(text, index, BinaryOp::Ne, 0)).into(),
    ))
}
