//! Merges tokens and annotations. Ghost code becomes tokens, and any other annotation hangs on the
//! token after it.

use super::{Mark, Token, Zone};
use crate::Span;
use crate::acsl::{Annotation, Kind};
use crate::error::Error;
use crate::lexer::{self, Macros, TokenKind};

#[derive(Default)]
pub(crate) struct Stream {
    tokens: Vec<Token>,
    /// The annotations since the last token, not yet joined.
    run: Vec<Annotation>,
    /// Joined, and waiting for a token.
    waiting: Vec<Annotation>,
    /// The names that `#pragma weak` gives, before or after their declarations.
    weak: Vec<String>,
    open_brackets: isize,
}

impl Stream {
    pub fn annotate(&mut self, annotation: Annotation) {
        self.run.push(annotation);
    }

    pub fn make_weak(&mut self, name: &str) {
        self.weak.push(name.into());
    }

    pub fn push(&mut self, mut token: Token, macros: &dyn Macros) -> Result<(), Error> {
        for annotation in Annotation::join(std::mem::take(&mut self.run)) {
            match annotation.kind()? {
                Kind::Ghost if token.is_ghost() => {
                    return Err(Error::new(annotation.span(), "this is inside ghost code already"));
                }
                Kind::Ghost => self.ghost(&annotation, macros)?,
                Kind::Empty => {}
                _ => self.waiting.push(annotation),
            }
        }
        token.annotations.append(&mut self.waiting);
        self.open_brackets += token.nesting();
        self.tokens.push(token);
        Ok(())
    }

    /// Whether a declaration here would be one of its own, with no annotation before it.
    pub fn is_between_declarations(&self) -> bool {
        self.run.is_empty() && self.open_brackets == 0 && matches!(self.behind(1), "" | ";" | "}")
    }

    /// The last token is empty, and holds the annotations at the end of the unit.
    pub fn finish(mut self, end: Span, macros: &dyn Macros) -> Result<Vec<Token>, Error> {
        self.push(Token::supplied("", end, Zone::Glue), macros)?;
        for name in &self.weak {
            self.tokens.iter_mut().filter(|it| it.is(name)).for_each(|it| it.mark(Mark::Weak));
        }
        Ok(self.tokens)
    }

    fn supply(
        &mut self,
        words: &str,
        span: Span,
        zone: Zone,
        macros: &dyn Macros,
    ) -> Result<(), Error> {
        words
            .split(' ')
            .try_for_each(|word| self.push(Token::supplied(word, span, zone.clone()), macros))
    }

    fn behind(&self, distance: usize) -> &str {
        self.tokens.len().checked_sub(distance).map_or("", |index| &self.tokens[index].text)
    }

    /// Whether the next statement, with any labels before it, is all of a branch or a loop's body.
    fn starts_branch(&self) -> bool {
        let opens = |text: &str| matches!(text, ")" | "else" | "do");
        let mut pairs = (self.tokens.windows(2).rev())
            .take_while(|pair| !matches!(&*pair[0].text, ";" | "{" | "}"));
        match self.behind(1) {
            ":" => pairs.any(|pair| opens(&pair[0].text) && pair[1].kind == TokenKind::Word),
            last => opens(last),
        }
    }

    fn ghost(&mut self, annotation: &Annotation, macros: &dyn Macros) -> Result<(), Error> {
        let (code, span) = (annotation.tokens(), annotation.span());
        let closed = code
            .iter()
            .try_fold(0, |open, token| Some(open + token.nesting()).filter(|it| *it >= 0));
        if closed != Some(0) {
            return Err(Error::new(span, "the brackets of this ghost code do not match"));
        }
        match code {
            [open, list @ .., close] if open.is("(") && close.is(")") && self.behind(1) == ")" => {
                self.ghost_list(list, span, macros)
            }
            [first, ..] if self.starts_branch() && !first.is("else") => {
                let carrier = self.tokens.len();
                self.supply("if ( 0 ) {", span, Zone::Glue, macros)?;
                self.tokens[carrier].mark(Mark::CarriesGhost);
                self.ghost_tokens(code, span, macros)?;
                self.supply("} else", span, Zone::Glue, macros)
            }
            _ => self.ghost_tokens(code, span, macros),
        }
    }

    /// Adds parameters or arguments to the list that has just been closed.
    fn ghost_list(
        &mut self,
        list: &[lexer::Token],
        span: Span,
        macros: &dyn Macros,
    ) -> Result<(), Error> {
        let Some(close) = self.tokens.pop_if(|_| !list.is_empty()) else { return Ok(()) };
        self.open_brackets += 1;
        if (self.behind(2), self.behind(1)) == ("(", "void") {
            self.tokens.pop();
        } else if self.behind(1) != "(" {
            self.supply(",", span, Zone::Ghost, macros)?;
        }
        self.ghost_tokens(list, span, macros)?;
        self.push(close, macros)
    }

    fn ghost_tokens(
        &mut self,
        code: &[lexer::Token],
        span: Span,
        macros: &dyn Macros,
    ) -> Result<(), Error> {
        let mut qualified = false;
        for plain in code {
            if plain.kind == TokenKind::Annotation {
                self.annotate(Annotation::nested(plain, macros)?);
            } else if plain.is("\\ghost") {
                qualified = true;
            } else {
                let mut token = Token::new(plain.clone(), Zone::Ghost);
                if std::mem::take(&mut qualified) {
                    token.mark(Mark::GhostQualifier);
                }
                self.push(token, macros)?;
            }
        }
        if self.behind(1) == ":" {
            self.supply(";", span, Zone::Ghost, macros)?;
        }
        Ok(())
    }
}
