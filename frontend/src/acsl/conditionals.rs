//! `#if` and its kin inside an annotation, which Frama-C preprocesses like code.

use super::parse::Parser;
use super::syntax::{Expr, ExprKind, Infix};
use crate::Span;
use crate::error::Error;
use crate::lexer::{Dialect, Macros, Token, TokenKind, expand};
use crate::typed::{BinaryOp, UnaryOp};

/// An open `#if`.
struct Group {
    start: Span,
    active: bool,
    /// No later branch can be taken.
    settled: bool,
}

/// The tokens in the branches that are taken. They come from `text`, which starts at `offset`.
pub(super) fn select(
    tokens: Vec<Token>,
    text: &str,
    offset: u32,
    macros: &dyn Macros,
) -> Result<Vec<Token>, Error> {
    let breaks_line = |before: &Token, token: &Token| {
        let gap = &text[(before.span.end - offset) as usize..(token.span.start - offset) as usize];
        gap.replace("\r\n", "\n").replace('\r', "\n").replace("\\\n", "").contains('\n')
    };
    if !tokens.iter().any(|token| token.is("#")) {
        return Ok(tokens);
    }
    let mut open: Vec<Group> = Vec::new();
    let mut kept = Vec::new();
    for line in tokens.chunk_by(|before, token| !breaks_line(before, token)) {
        let active = open.last().is_none_or(|group| group.active);
        let (name, operands) = match line {
            [hash, name, operands @ ..] if hash.is("#") => (name, operands),
            _ => {
                kept.extend(line.iter().filter(|_| active).cloned());
                continue;
            }
        };
        if matches!(&*name.text, "if" | "ifdef" | "ifndef") {
            open.push(Group { start: name.span, active: false, settled: !active });
        }
        match (&*name.text, open.last_mut()) {
            ("if" | "ifdef" | "ifndef" | "elif" | "else", Some(group)) => {
                group.active = !group.settled && holds(name, operands, macros)?;
                group.settled |= group.active;
            }
            ("endif", Some(_)) => drop(open.pop()),
            _ if !active => {}
            ("elif" | "else" | "endif", None) => {
                let message = format!("`#{}` has no `#if` in this annotation", name.text);
                return Err(Error::new(name.span, message));
            }
            (other, _) => {
                let message = format!("`#{other}` cannot stand inside an annotation");
                return Err(Error::new(name.span, message));
            }
        }
    }
    match open.pop() {
        Some(group) => Err(Error::new(group.start, "this has no `#endif` in its annotation")),
        None => Ok(kept),
    }
}

fn holds(directive: &Token, operands: &[Token], macros: &dyn Macros) -> Result<bool, Error> {
    let defined = |name: &Token| macros.get(&name.text).is_some();
    let number = |value: bool, token: &Token| Token {
        kind: TokenKind::Number,
        text: if value { "1" } else { "0" }.into(),
        ..token.clone()
    };
    match (&*directive.text, operands) {
        ("else", _) => return Ok(true),
        ("ifdef", [name]) => return Ok(defined(name)),
        ("ifndef", [name]) => return Ok(!defined(name)),
        ("ifdef" | "ifndef", _) => return Err(Error::new(directive.span, "one name must follow")),
        _ => {}
    }
    let (mut tokens, mut rest) = (Vec::new(), operands);
    while let [first, after @ ..] = rest {
        let (token, after) = match after {
            _ if !first.is("defined") => (first.clone(), after),
            [open, name, close, after @ ..] if open.is("(") && close.is(")") => {
                (number(defined(name), name), after)
            }
            [name, after @ ..] => (number(defined(name), name), after),
            [] => return Err(Error::new(first.span, "one name must follow")),
        };
        tokens.push(token);
        rest = after;
    }
    let mut tokens = expand(tokens, macros, Dialect::Acsl)?;
    for unknown in tokens.iter_mut().filter(|token| token.kind == TokenKind::Word) {
        *unknown = number(false, unknown);
    }
    let condition = Parser::new(&tokens, directive.span, &|_| false).whole_term()?;
    let value = value(&condition).ok_or_else(|| Error::new(condition.span, "this has no value"))?;
    Ok(value != 0)
}

fn value(expr: &Expr) -> Option<i128> {
    match &expr.kind {
        ExprKind::Integer(value) => Some(*value),
        ExprKind::Plus(operand) => value(operand),
        ExprKind::Unary(UnaryOp::Negate, operand) => value(operand)?.checked_neg(),
        ExprKind::Unary(UnaryOp::Not, operand) => Some((value(operand)? == 0).into()),
        ExprKind::Unary(UnaryOp::Complement, operand) => Some(!value(operand)?),
        ExprKind::Infix(Infix::Arithmetic(op), left, right) => {
            op.compute(value(left)?, value(right)?)
        }
        ExprKind::Chain(operands, comparisons) if comparisons.len() == 1 => {
            comparisons[0].compute(value(&operands[0])?, value(&operands[1])?)
        }
        ExprKind::Junction(op, operands) => {
            let decisive = *op == BinaryOp::Or;
            for operand in operands {
                if (value(operand)? != 0) == decisive {
                    return Some(decisive.into());
                }
            }
            Some((!decisive).into())
        }
        ExprKind::Conditional(parts) => value(&parts[if value(&parts[0])? != 0 { 1 } else { 2 }]),
        _ => None,
    }
}
