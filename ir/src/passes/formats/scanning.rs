//! `scanf`, `fscanf` and `sscanf`: the objects that each directive may write.

use super::directive::{Directive, Piece};
use super::{Effect, at_most, character_is, is_text, no_zero_before, plus, some_number};
use crate::{BinaryOp, Body, Expr, FloatType, Objects, Program, Region, Type};

/// `text` is what `sscanf` reads.
pub(super) fn effect(
    program: &Program,
    body: &mut Body,
    pieces: &[Piece],
    text: Option<&Expr>,
    pointers: &[Expr],
    names: &[String],
) -> Option<Effect> {
    let directives =
        pieces.iter().filter_map(|it| if let Piece::Directive(it) = it { Some(it) } else { None });
    let directives: Vec<&Directive> = directives.filter(|it| !it.flags.contains(&b'*')).collect();
    let most = directives.iter().filter(|it| it.conversion != b'n').count() as i128;
    let (result, mut done) = (some_number(body, -1, Some(most)), 0);
    let (mut written, mut ensures) = (Vec::new(), Expr::boolean(true));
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
            _ => Some(pointer.clone())
                .filter(|it| it.ty.element().is_some_and(|ty| fits(program, directive, ty)))?,
        };
        let name = names[position]
            .strip_prefix('&')
            .map_or_else(|| format!("*{}", names[position]), String::from);
        written.push(Region::new(Objects::Place(objects.pointee()), &name));
    }
    Some(Effect { written, result, ensures })
}

/// Whether the directive writes one object of this type, and no more.
fn fits(program: &Program, directive: &Directive, ty: &Type) -> bool {
    let word = Type::Void.pointer().layout(&program.structs).map(|it| it.size * 8);
    match (directive.conversion.to_ascii_lowercase(), &directive.length[..], ty) {
        (b'd' | b'i' | b'u' | b'x' | b'o' | b'n', length, Type::Int(int)) => {
            Some(u64::from(int.bits))
                == match length {
                    b"hh" => Some(8),
                    b"h" => Some(16),
                    [] => Some(32),
                    b"l" | b"z" | b"t" => word,
                    _ => Some(64),
                }
        }
        (b'f' | b'e' | b'g' | b'a', length, Type::Float(float)) => {
            *float
                == match length {
                    [] => FloatType::Single,
                    b"l" => FloatType::Double,
                    _ => FloatType::Extended,
                }
        }
        _ => false,
    }
}
