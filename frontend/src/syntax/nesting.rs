//! Bounds the height of a syntax tree from its tokens, before anything recurses on it.

use super::Token;
use super::keywords::{is_modifier, is_type_word};
use super::names::Typedefs;
use crate::error::Error;
use crate::lexer::TokenKind;
use crate::{Span, limits};

pub(crate) fn too_deep(span: Span) -> Error {
    let help = format!(
        "the limits are {} open brackets, and {} operators or statements inside each other",
        limits::BRACKETS,
        limits::DEPTH
    );
    Error { message: "this code is nested too deeply".into(), span, help: Some(help) }
}

/// What one pair of brackets holds.
#[derive(Default)]
struct Level {
    opening: usize,
    /// How many of the open parentheses hold a type. The parser may read each three times.
    types: u32,
    /// Statements open in the statement at hand.
    statements: usize,
    /// Operators in the expression at hand, and the height of its highest bracket.
    operators: usize,
    inner: usize,
    open_conditionals: usize,
    open_dos: usize,
    highest: usize,
}

impl Level {
    fn height(&self) -> usize {
        self.highest.max(self.statements + self.operators + self.inner)
    }

    fn end_expression(&mut self) {
        (self.highest, self.operators, self.inner) = (self.height(), 0, 0);
    }

    fn end_statement(&mut self, next: &str) {
        self.end_expression();
        match next {
            "else" => {}
            "while" if self.open_dos > 0 => {
                // The `do` has ended, and its `while` is about to count in its place.
                (self.open_dos, self.statements) =
                    (self.open_dos - 1, self.statements.saturating_sub(1));
            }
            _ => self.statements = 0,
        }
    }
}

/// For each bracket the index of its partner, and for any other token its own.
pub(super) fn partners(tokens: &[Token], typedefs: &Typedefs) -> Result<Vec<u32>, Error> {
    let mut partners: Vec<u32> = (0..tokens.len() as u32).collect();
    let (mut outer, mut level) = (Vec::new(), Level::default());
    let (mut parentheses, mut enclosed) = (0_usize, 0);
    for (index, token) in tokens.iter().enumerate() {
        let next = tokens.get(index + 1).unwrap_or(token);
        match &*token.text {
            "(" | "[" | "{" => {
                parentheses += usize::from(!token.is("{"));
                level.operators += 1;
                let holds_type = is_type_word(&next.text)
                    || is_modifier(&next.text)
                    || typedefs.has(next)
                    || tokens[index.saturating_sub(1)].text.contains("typeof");
                let types = level.types + u32::from(token.is("(") && holds_type);
                outer.push(std::mem::replace(
                    &mut level,
                    Level { opening: index, types, ..Level::default() },
                ));
            }
            // A bracket without a partner is for the parser to report.
            ")" | "]" | "}" if let Some(around) = outer.pop() => {
                parentheses = parentheses.saturating_sub(usize::from(!token.is("}")));
                let closed = std::mem::replace(&mut level, around);
                (partners[closed.opening], partners[index]) = (index as u32, closed.opening as u32);
                level.inner = level.inner.max(closed.height());
                if token.is("}") && (next.kind == TokenKind::Word || next.is("{")) {
                    level.end_statement(&next.text);
                }
            }
            ";" => level.end_statement(&next.text),
            "," if level.open_conditionals == 0 => level.end_expression(),
            "?" => {
                (level.open_conditionals, level.operators) =
                    (level.open_conditionals + 1, level.operators + 1)
            }
            ":" if level.open_conditionals > 0 => level.open_conditionals -= 1,
            "do" => (level.open_dos, level.statements) = (level.open_dos + 1, level.statements + 1),
            ":" | "if" | "while" | "for" | "switch" => level.statements += 1,
            "sizeof" => level.operators += 1,
            _ => level.operators += usize::from(token.kind == TokenKind::Punctuator),
        }
        enclosed += parentheses + 3_usize.pow(level.types) - 1;
        if outer.len() > limits::BRACKETS
            || level.height() > limits::DEPTH
            || enclosed > limits::ENCLOSED_TOKENS
        {
            return Err(too_deep(token.span));
        }
    }
    let unclosed = outer.iter().map(Level::height).sum::<usize>() + level.height();
    if unclosed > limits::DEPTH { Err(too_deep(tokens[level.opening].span)) } else { Ok(partners) }
}
