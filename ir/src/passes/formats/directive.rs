//! The parts of a format of `printf` or `scanf`.

use crate::{Body, Expr, ExprKind, Program, Storage};

pub(super) enum Piece {
    Text(u8),
    Directive(Directive),
}

#[derive(Default)]
pub(super) struct Directive {
    /// Of `-+ #0'`, and `*` wherever it stands.
    pub flags: Vec<u8>,
    pub width: Option<i128>,
    pub precision: Option<i128>,
    /// As `l` or `hh`.
    pub length: Vec<u8>,
    pub conversion: u8,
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
            directive.flags.extend(run(b"*"));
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
