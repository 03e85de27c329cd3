//! The parts of a format of `printf` or `scanf`.

use crate::{Body, Expr, ExprKind, Program, Storage, Type};

pub(super) enum Piece {
    Text(u8),
    Directive(Directive),
}

#[derive(Default)]
pub(super) struct Directive {
    /// Of `-+ #0'`, and the `*` that stands for a width.
    pub flags: Vec<u8>,
    pub width: Option<i128>,
    pub precision: Option<i128>,
    /// `.*`.
    pub takes_precision: bool,
    /// As `l` or `hh`.
    pub length: Vec<u8>,
    pub conversion: u8,
}

/// A directive for printing, with the arguments that it takes.
pub(super) struct Conversion<'a> {
    pub directive: &'a Directive,
    /// A negative one pads on the right.
    pub width: Expr,
    /// A negative one counts as none.
    pub precision: Option<Expr>,
    pub value: &'a Expr,
}

impl Directive {
    /// Nothing, if the arguments run out or have other types.
    pub fn take<'a>(
        &'a self,
        values: &mut impl Iterator<Item = &'a Expr>,
    ) -> Option<Conversion<'a>> {
        let mut number = || values.next().filter(|it| matches!(it.ty, Type::Int(_))).cloned();
        let width = match self.flags.contains(&b'*') {
            true => number()?,
            false => Expr::integer(self.width.unwrap_or(0)),
        };
        let precision =
            if self.takes_precision { Some(number()?) } else { self.precision.map(Expr::integer) };
        Some(Conversion { directive: self, width, precision, value: values.next()? })
    }
}

pub(super) fn directives(pieces: &[Piece]) -> impl Iterator<Item = &Directive> {
    pieces.iter().filter_map(|it| if let Piece::Directive(it) = it { Some(it) } else { None })
}

/// The characters of a string literal, up to its first zero.
pub(super) fn literal(program: &Program, body: &Body, pointer: &Expr) -> Option<Vec<u8>> {
    let ExprKind::Address(place) = &body.source(pointer).kind else { return None };
    let crate::PlaceKind::Variable(object) = place.kind else { return None };
    let variable = Some(&program[object.variable]).filter(|it| it.storage == Storage::Literal)?;
    let ExprKind::Aggregate(parts) = &variable.initializer.as_ref()?.kind else { return None };
    let unit = |(_, part): &(u64, Expr)| {
        if let ExprKind::Integer(value) = part.kind { value as u8 } else { 0 }
    };
    Some(parts.iter().map(unit).take_while(|&it| it != 0).collect())
}

/// Nothing, if a directive is cut short.
pub(super) fn pieces(format: &[u8]) -> Option<Vec<Piece>> {
    let (mut rest, mut found) = (format.iter().copied().peekable(), Vec::new());
    while let Some(byte) = rest.next() {
        if byte != b'%' || rest.next_if_eq(&b'%').is_some() {
            found.push(Piece::Text(byte));
            continue;
        }
        let mut directive = Directive::default();
        let mut run = |set: &[u8]| -> Vec<u8> {
            std::iter::from_fn(|| rest.next_if(|it| set.contains(it))).collect()
        };
        let number =
            |digits: &[u8]| String::from_utf8_lossy(digits).parse::<u32>().ok().map(i128::from);
        directive.flags = run(b"-+ #0'*");
        directive.width = number(&run(b"0123456789"));
        if !run(b".").is_empty() {
            directive.takes_precision = !run(b"*").is_empty();
            directive.precision = number(&run(b"0123456789")).or(Some(0));
        }
        directive.length = run(b"hljztLq");
        directive.conversion = rest.next()?;
        if directive.conversion == b'[' {
            rest.next_if_eq(&b'^');
            rest.next()?;
            rest.find(|&it| it == b']')?;
        }
        found.push(Piece::Directive(directive));
    }
    Some(found)
}
