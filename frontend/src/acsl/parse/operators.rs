//! Infix operators, with Frama-C's precedences.

use super::{Parsed, Parser};
use crate::acsl::syntax::{Expr, ExprKind, Infix};
use crate::error::Error;
use crate::lexer::{TokenKind, cover};
use crate::typed::BinaryOp;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Operator {
    Question,
    Junction(BinaryOp),
    Comparison(BinaryOp),
    Left(Infix),
    Right(Infix),
    /// `*^`, which is two tokens.
    Repeat,
    /// Two tokens, and what they spell.
    Unsupported(&'static str),
}

/// A higher level binds tighter.
fn operator(text: &str) -> Option<(u8, Operator)> {
    use BinaryOp::*;
    use Operator::*;
    let arithmetic = |op| Left(Infix::Arithmetic(op));
    Some(match text {
        "?" => (1, Question),
        "<==>" => (2, Left(Infix::Iff)),
        "==>" => (3, Right(Infix::Implies)),
        "||" => (4, Junction(Or)),
        "^^" => (5, Left(Infix::Xor)),
        "&&" => (6, Junction(And)),
        "<-->" => (7, Left(Infix::BitIff)),
        "-->" => (8, Right(Infix::BitImplies)),
        "|" => (9, arithmetic(BitOr)),
        "^" => (10, arithmetic(BitXor)),
        "&" => (11, arithmetic(BitAnd)),
        "\\in" => (12, Left(Infix::In)),
        "==" => (13, Comparison(Eq)),
        "!=" => (13, Comparison(Ne)),
        "<" => (13, Comparison(Lt)),
        "<=" => (13, Comparison(Le)),
        ">" => (13, Comparison(Gt)),
        ">=" => (13, Comparison(Ge)),
        "<<" => (14, arithmetic(Shl)),
        ">>" => (14, arithmetic(Shr)),
        "+" => (15, arithmetic(Add)),
        "-" => (15, arithmetic(Sub)),
        "*" => (16, arithmetic(Mul)),
        "/" => (16, arithmetic(Div)),
        "%" => (16, arithmetic(Rem)),
        _ => return None,
    })
}

impl Parser<'_> {
    pub(super) fn term(&mut self) -> Parsed<Expr> {
        self.above(0)
    }

    /// All that is left.
    pub(in crate::acsl) fn whole_term(&mut self) -> Parsed<Expr> {
        let term = self.term()?;
        self.peek().map_or(Ok(term), |_| Err(self.expected("an operator")))
    }

    /// Passes any `name:` and returns the first.
    pub(super) fn names(&mut self) -> Option<String> {
        let mut first = None;
        while self.text(1) == ":"
            && !self.awaits_colon
            && (self.is_identifier(0) || self.peek().is_some_and(|t| t.kind == TokenKind::String))
        {
            first.get_or_insert_with(|| self.text(0).trim_matches('"').to_owned());
            self.at += 2;
        }
        first
    }

    /// A term whose operators all bind tighter than `floor`.
    fn above(&mut self, floor: u8) -> Parsed<Expr> {
        self.nested(|parser| {
            // A name, like a quantifier, reaches as far to the right as it can.
            let floor = if parser.names().is_some() { 0 } else { floor };
            let start = parser.at;
            let mut left = parser.operand()?;
            while let Some((level, operator)) = parser.next_operator().filter(|next| next.0 > floor)
            {
                let sign = parser.tokens[parser.at].span;
                let kind = parser.extend(left, level, operator)?;
                left = parser.node(kind, start)?;
                // An operator from a macro's body stands for the whole use.
                left.span = cover(left.span, sign);
            }
            Ok(left)
        })
    }

    fn next_operator(&self) -> Option<(u8, Operator)> {
        if self.awaits_bar && self.text(0) == "|" && self.starts_type(1) {
            return None;
        }
        match (self.text(0), self.text(1)) {
            ("|", "]") => None,
            ("*", "^") => Some((10, Operator::Repeat)),
            ("<", ":") => Some((12, Operator::Unsupported("`<:`"))),
            (text, _) => operator(text),
        }
    }

    fn extend(&mut self, left: Expr, level: u8, operator: Operator) -> Parsed<ExprKind> {
        match operator {
            Operator::Repeat => {
                self.at += 2;
                Ok(ExprKind::Infix(Infix::Repeat, left.into(), self.above(level)?.into()))
            }
            Operator::Question => self.conditional(left),
            Operator::Comparison(_) => self.chain(left, level),
            Operator::Unsupported(what) => {
                self.at += 2;
                self.above(level).map(|_| ExprKind::Unsupported(what.into()))
            }
            Operator::Junction(op) => {
                let mut operands = vec![left];
                while self.next_operator() == Some((level, operator)) {
                    self.at += 1;
                    operands.push(self.above(level)?);
                }
                Ok(ExprKind::Junction(op, operands))
            }
            Operator::Left(infix) | Operator::Right(infix) => {
                self.at += 1;
                let right = self.above(level - u8::from(operator == Operator::Right(infix)))?;
                Ok(ExprKind::Infix(infix, Box::new(left), Box::new(right)))
            }
        }
    }

    fn conditional(&mut self, condition: Expr) -> Parsed<ExprKind> {
        self.at += 1;
        let outer = std::mem::replace(&mut self.awaits_colon, true);
        let then = self.term()?;
        self.awaits_colon = outer;
        self.expect(":")?;
        Ok(ExprKind::Conditional(Box::new([condition, then, self.term()?])))
    }

    fn chain(&mut self, first: Expr, level: u8) -> Parsed<ExprKind> {
        let (mut operands, mut comparisons) = (vec![first], Vec::new());
        let (mut rises, mut falls, mut differs) = (false, false, false);
        while let Some((_, Operator::Comparison(op))) = self.next_operator() {
            self.at += 1;
            rises |= matches!(op, BinaryOp::Lt | BinaryOp::Le);
            falls |= matches!(op, BinaryOp::Gt | BinaryOp::Ge);
            differs |= op == BinaryOp::Ne;
            if (rises && falls) || (differs && !comparisons.is_empty()) {
                let message = match differs {
                    true => "`!=` cannot be part of a chain of comparisons",
                    false => "the comparisons of a chain must all point the same way",
                };
                let help = "join them with `&&`, or put one in parentheses to compare its truth";
                return Err(Error::new(self.previous(), message).with_help(Some(help.into())));
            }
            comparisons.push(op);
            operands.push(self.above(level)?);
        }
        Ok(ExprKind::Chain(operands, comparisons))
    }
}
