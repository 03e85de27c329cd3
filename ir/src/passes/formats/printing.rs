//! `sprintf` and `snprintf`: how long the text is, and where it ends.

use super::directive::{Conversion, Directive, Piece, directives};
use super::{
    Effect, at_most, character_is, is_text, no_zero_before, plus, readable, readable_string,
    some_number,
};
use crate::{BinaryOp, Body, Expr, ExprKind, IntType, Objects, Region, Type};

/// `before` are the buffer, and its size if one is given.
pub(super) fn effect(
    body: &mut Body,
    pieces: &[Piece],
    before: &[Expr],
    values: &[Expr],
    name: &str,
) -> Option<Effect> {
    let (buffer, mut values) = (Some(&before[0]).filter(|it| is_text(it))?, values.iter());
    let (mut length, mut may_hold_zero) = (Expr::integer(0), false);
    for piece in pieces {
        let own = match piece {
            Piece::Text(_) => Expr::integer(1),
            Piece::Directive(directive) => {
                may_hold_zero |= directive.conversion == b'c';
                let conversion = directive.take(&mut values)?;
                let width = larger(negated(conversion.width.clone()), conversion.width.clone());
                larger(width, converted_length(body, &conversion))
            }
        };
        length = body.define(plus(length, own));
    }
    let mut count = plus(length.clone(), Expr::integer(1));
    if let Some(size) = before.get(1) {
        count = choice(at_most(size.clone(), count.clone()), size.clone(), count);
    }
    let count = body.define(count);
    let end = plus(count.clone(), Expr::integer(-1));
    let mut ensures = at_most(Expr::integer(0), end.clone()).implies(character_is(
        buffer,
        end.clone(),
        BinaryOp::Eq,
        0,
    ));
    for (index, byte) in (0..).zip(
        pieces
            .iter()
            .map_while(|it| if let Piece::Text(byte @ ..128) = it { Some(*byte) } else { None }),
    ) {
        let is_copied = character_is(buffer, Expr::integer(index), BinaryOp::Eq, byte.into());
        ensures = ensures.and(at_most(Expr::integer(index + 1), end.clone()).implies(is_copied));
    }
    if !may_hold_zero {
        ensures = ensures.and(no_zero_before(buffer, end));
    }
    let written =
        Region::new(Objects::Place(buffer.clone().first(count).pointee()), &format!("{name}[..]"));
    Some(Effect { written: vec![written], result: length, ensures })
}

/// Each `%s` reads a string, or as many characters as its precision.
pub(super) fn needs(pieces: &[Piece], values: &[Expr]) -> Vec<Expr> {
    let mut values = values.iter();
    let conversions = directives(pieces).map_while(|it| it.take(&mut values));
    let strings = conversions.filter(|it| it.directive.conversion == b's' && is_text(it.value));
    let need = |Conversion { precision, value, .. }: Conversion<'_>| {
        let part = precision
            .map(|most| at_most(Expr::integer(0), most.clone()).and(readable(value, most)));
        Expr::any(part.into_iter().chain([readable_string(value)]))
    };
    strings.map(need).collect()
}

fn negated(number: Expr) -> Expr {
    Expr::binary(BinaryOp::Sub, Expr::integer(0), number, Type::Integer)
}

fn choice(condition: Expr, a: Expr, b: Expr) -> Expr {
    let [a, b] = [a, b].map(|it| Box::new(it.converted(&Type::Integer)));
    Expr::new(ExprKind::Conditional(condition.into(), a, b), Type::Integer)
}

fn larger(a: Expr, b: Expr) -> Expr {
    choice(at_most(a.clone(), b.clone()), b, a)
}

/// Without the padding to its width.
fn converted_length(body: &mut Body, conversion: &Conversion<'_>) -> Expr {
    let Conversion { directive, ref precision, value, .. } = *conversion;
    let digits = directive.precision.unwrap_or(6);
    match (directive.conversion, &value.ty, &directive.length[..]) {
        (b'c', _, []) => Expr::integer(1),
        (b's', _, []) if is_text(value) => {
            let length = some_number(body, 0, None);
            let mut ends = character_is(value, length.clone(), BinaryOp::Eq, 0);
            if let Some(most) = precision {
                let is_limited = at_most(Expr::integer(0), most.clone());
                body.assume(is_limited.implies(at_most(length.clone(), most.clone())));
                ends = Expr::compare(BinaryOp::Eq, most.clone(), length.clone()).or(ends);
            }
            body.assume(ends.and(no_zero_before(value, length.clone())));
            length
        }
        // The locale groups the digits.
        _ if directive.flags.contains(&b'\'') => some_number(body, 0, None),
        (b'd' | b'i' | b'u' | b'x' | b'X' | b'o', Type::Int(int), length) => {
            let bits = match length {
                b"hh" => 8,
                b"h" => 16,
                [] => 32,
                _ => int.bits,
            };
            let int = IntType { bits, signed: b"di".contains(&directive.conversion) };
            let number = body.define(value.clone().converted(&Type::Int(int)));
            integer_length(body, directive, precision.clone(), number, int)
        }
        (b'p', ..) => some_number(body, 1, Some(19)),
        _ if directive.takes_precision => some_number(body, 0, None),
        (b'e' | b'E' | b'g' | b'G', Type::Float(_), _) => some_number(body, 1, Some(digits + 10)),
        (b'f' | b'F', Type::Float(_), [] | b"l") => {
            let length = some_number(body, 1, Some(digits + 311));
            // With a sign and a point.
            for (bits, whole) in [(8, 3), (16, 5), (32, 10), (64, 19)] {
                let fits = Expr::formula(ExprKind::Fits(
                    value.clone().into(),
                    IntType { bits, signed: true },
                ));
                body.assume(
                    fits.implies(at_most(length.clone(), Expr::integer(whole + digits + 2))),
                );
            }
            length
        }
        _ => some_number(body, 0, None),
    }
}

fn integer_length(
    body: &mut Body,
    directive: &Directive,
    precision: Option<Expr>,
    number: Expr,
    int: IntType,
) -> Expr {
    let radix: i128 = match directive.conversion {
        b'o' => 8,
        b'x' | b'X' => 16,
        _ => 10,
    };
    let is_negative = at_most(number.clone(), Expr::integer(-1));
    let magnitude = body.define(choice(is_negative.clone(), negated(number.clone()), number));
    let mut digits = Expr::integer(0);
    for (count, power) in
        (1..).zip((0..).map(|it| radix.pow(it)).take_while(|&it| it <= int.highest() + 1))
    {
        digits =
            choice(at_most(Expr::integer(power), magnitude.clone()), Expr::integer(count), digits);
    }
    let (one, is_alternative) = (Expr::integer(1), directive.flags.contains(&b'#'));
    let least = precision
        .map_or(one.clone(), |it| choice(at_most(Expr::integer(0), it.clone()), it, one.clone()));
    let mut digits = body.define(digits);
    if is_alternative && radix == 8 {
        digits = plus(digits, one.clone());
    }
    digits = larger(least, digits);
    if is_alternative && radix == 16 {
        digits = plus(digits, choice(at_most(one, magnitude), Expr::integer(2), Expr::integer(0)));
    }
    let always_signed = int.signed && directive.flags.iter().any(|it| b"+ ".contains(it));
    body.define(plus(
        digits,
        choice(is_negative, Expr::integer(1), Expr::integer(always_signed.into())),
    ))
}
