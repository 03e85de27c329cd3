//! What `sprintf`, `sscanf` and their kin write, by a format that is a literal. With any other format
//! they are prototypes like the rest, which may write all that their arguments lead to.

mod directive;
mod printing;
mod scanning;

use directive::{Piece, literal, pieces};

use crate::{
    BinaryOp, Binder, BinderId, Body, Call, Callee, Cause, Expr, ExprKind, Frame, FunctionId,
    Havoc, Origin, Program, Region, StatementKind, Supported, Type, unsupported,
};

/// What a call does.
struct Effect {
    written: Vec<Region>,
    result: Expr,
    ensures: Expr,
}

/// The callee, the position of its format, and the pieces of that.
fn format_of(
    program: &Program,
    body: &Body,
    call: &Call,
) -> Option<(FunctionId, usize, Vec<Piece>)> {
    let Callee::Direct(id) = call.callee else { return None };
    let position = match &*program[id].name {
        _ if program[id].body.is_some() || program[id].result != Type::INT => return None,
        "printf" | "scanf" => 0,
        "fprintf" | "sprintf" | "fscanf" | "sscanf" => 1,
        "snprintf" => 2,
        _ => return None,
    };
    Some((id, position, pieces(&literal(program, body, call.arguments.get(position)?)?)?))
}

/// What has to be valid for such a call, besides what its effect writes.
pub(super) fn needs(program: &Program, body: &Body, call: &Call) -> Vec<Expr> {
    let Some((id, position, pieces)) = format_of(program, body, call) else { return Vec::new() };
    let (name, after) = (&program[id].name, &call.arguments[position + 1..]);
    if name.ends_with("printf") {
        return printing::needs(&pieces, after);
    }
    let text = call.arguments.first().filter(|it| name == "sscanf" && is_text(it));
    text.map(readable_string).into_iter().chain(scanning::needs(program, &pieces, after)).collect()
}

/// Adds what stands for the call, if it is such a one.
pub(super) fn formatted_call(
    program: &Program,
    body: &mut Body,
    call: &Call,
    at: Origin,
) -> Supported<bool> {
    let Some((id, position, pieces)) = format_of(program, body, call) else { return Ok(false) };
    let function = &program[id];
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
    // What is left of the call gets its run-time checks.
    let checked =
        Call { arguments: arguments.clone(), result: None, inlined: Some(1), ..call.clone() };
    body.push(StatementKind::Call(Box::new(checked)), at);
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

fn index() -> (Binder, Expr) {
    let binder = Binder { id: BinderId(u32::MAX), name: "i".into(), ty: Type::Integer };
    let index = Expr::new(ExprKind::Bound(binder.id), Type::Integer);
    (binder, index)
}

fn readable(text: &Expr, count: Expr) -> Expr {
    Expr::formula(ExprKind::Valid { pointer: text.clone().first(count).into(), write: false })
}

fn readable_string(text: &Expr) -> Expr {
    let (binder, end) = index();
    let ends = at_most(Expr::integer(0), end.clone()).and(character_is(
        text,
        end.clone(),
        BinaryOp::Eq,
        0,
    ));
    let is_string = ends.and(readable(text, plus(end, Expr::integer(1))));
    Expr::formula(ExprKind::Exists(vec![binder], is_string.into()))
}

fn no_zero_before(text: &Expr, end: Expr) -> Expr {
    let (binder, index) = index();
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
