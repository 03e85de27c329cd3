//! `scanf`, `fscanf` and `sscanf`: the objects that each directive may write.

use super::directive::{Directive, Piece, directives};
use super::{Effect, at_most, character_is, is_text, no_zero_before, plus, some_number};
use crate::{BinaryOp, Body, Expr, ExprKind, FloatType, IntType, Objects, Program, Region, Type};

/// `text` is what `sscanf` reads.
pub(super) fn effect(
    program: &Program,
    body: &mut Body,
    pieces: &[Piece],
    text: Option<&Expr>,
    pointers: &[Expr],
    names: &[String],
) -> Option<Effect> {
    let directives: Vec<&Directive> = assigning(pieces).collect();
    let most = directives.iter().filter(|it| it.conversion != b'n').count() as i128;
    let (result, mut done) = (some_number(body, -1, Some(most)), 0);
    let (mut written, mut earlier, mut ensures) = (Vec::new(), Vec::new(), Expr::boolean(true));
    for (position, directive) in directives.into_iter().enumerate() {
        let pointer = pointers.get(position)?;
        done += i128::from(directive.conversion != b'n');
        let objects = match directive.conversion {
            b'c' | b's' | b'[' if !is_text(pointer) || !directive.length.is_empty() => return None,
            b'c' => pointer.clone().first(Expr::integer(directive.width.unwrap_or(1))),
            b's' | b'[' => {
                let length = some_number(body, 0, directive.width);
                body.assume(Expr::all(text.map(|text| no_zero_before(text, length.clone()))));
                let ends = character_is(pointer, length.clone(), BinaryOp::Eq, 0);
                ensures = ensures.and(at_most(Expr::integer(done), result.clone()).implies(ends));
                pointer.clone().first(plus(length, Expr::integer(1)))
            }
            _ => {
                let ty = pointer.ty.element().filter(|ty| fits(program, directive, ty))?;
                // A NaN that is kept would not equal itself.
                let is_float = matches!(ty, Type::Float(_));
                let (value, is_exempt) =
                    (pointer.clone().pointee().load(), directive.conversion == b'n' || is_float);
                let is_kept = Expr::compare(BinaryOp::Eq, value.clone(), body.define(value));
                let apart = |other: &Expr| {
                    Expr::formula(ExprKind::Separated(vec![pointer.clone(), other.clone()]))
                };
                let is_skipped = at_most(result.clone(), Expr::integer(done - 1))
                    .and(Expr::all(earlier.iter().map(apart)));
                ensures = ensures.and(Expr::all((!is_exempt).then(|| is_skipped.implies(is_kept))));
                pointer.clone()
            }
        };
        let name = names[position]
            .strip_prefix('&')
            .map_or_else(|| format!("*{}", names[position]), String::from);
        earlier.push(objects.clone());
        written.push(Region::new(Objects::Place(objects.pointee()), &name));
    }
    Some(Effect { written, result, ensures })
}

fn assigning(pieces: &[Piece]) -> impl Iterator<Item = &Directive> {
    directives(pieces).filter(|it| !it.flags.contains(&b'*'))
}

/// A number that is scanned into an object of another type needs room for its own bytes.
pub(super) fn needs(program: &Program, pieces: &[Piece], pointers: &[Expr]) -> Vec<Expr> {
    let need = |(directive, pointer): (&Directive, &Expr)| {
        pointer.ty.element().filter(|ty| !fits(program, directive, ty))?;
        let size = scanned_type(program, directive)?.layout(&program.structs)?.size;
        let bytes =
            pointer.clone().converted(&Type::BYTE.pointer()).first(Expr::integer(size.into()));
        Some(Expr::formula(ExprKind::Valid { pointer: bytes.into(), write: true }))
    };
    assigning(pieces).zip(pointers).filter_map(need).collect()
}

/// Whether the directive writes one object of this type, and no more.
fn fits(program: &Program, directive: &Directive, ty: &Type) -> bool {
    match (scanned_type(program, directive), ty) {
        (Some(Type::Int(own)), Type::Int(int)) => own.bits == int.bits,
        (own, _) => own.as_ref() == Some(ty),
    }
}

/// Of a number, whatever its sign.
fn scanned_type(program: &Program, directive: &Directive) -> Option<Type> {
    let int = |bits| Type::Int(IntType { bits, signed: true });
    Some(match (directive.conversion.to_ascii_lowercase(), &directive.length[..]) {
        (b'd' | b'i' | b'u' | b'x' | b'o' | b'n', length) => match length {
            b"hh" => int(8),
            b"h" => int(16),
            [] => int(32),
            b"l" | b"z" | b"t" => int(program.structs.target.long().bits),
            _ => int(64),
        },
        (b'f' | b'e' | b'g' | b'a', []) => Type::Float(FloatType::Single),
        (b'f' | b'e' | b'g' | b'a', b"l") => Type::Float(FloatType::Double),
        (b'f' | b'e' | b'g' | b'a', _) => Type::Float(FloatType::Extended),
        _ => return None,
    })
}
