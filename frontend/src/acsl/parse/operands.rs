//! Prefix and postfix operators, binders and atoms.

use super::{Parsed, Parser, literals};
use crate::acsl::syntax::{Binding, Call, Expr, ExprKind, Step};
use crate::lexer::TokenKind;
use crate::typed::UnaryOp;

/// ACSL's own names that we do not model. Their arguments may be types, and are not parsed.
const UNSUPPORTED: &str = "dangling allocable allocation static dynamic register automatic \
    unallocated object_pointer aligned typeof type plus_infinity minus_infinity NaN sign \
    round_float round_double round_error total_error relative_error exact model \
    no_overflow_single no_overflow_double pi e sqrt pow exp log log10 fmod hypot sin cos tan \
    asin acos atan atan2 sinh cosh tanh tainted Up Down ToZero \
    NearestAway NearestEven Positive Negative pointer_comparable";

impl Parser<'_> {
    pub(super) fn operand(&mut self) -> Parsed<Expr> {
        let start = self.at;
        let prefix: fn(Box<Expr>) -> ExprKind = match self.text(0) {
            "-" => |operand| ExprKind::Unary(UnaryOp::Negate, operand),
            "!" => |operand| ExprKind::Unary(UnaryOp::Not, operand),
            "~" => |operand| ExprKind::Unary(UnaryOp::Complement, operand),
            "+" => ExprKind::Plus,
            "*" => ExprKind::Deref,
            "&" => ExprKind::AddressOf,
            "sizeof" if !self.starts_cast(1) => ExprKind::SizeOf,
            "\\forall" => return self.binding(Binding::Forall),
            "\\exists" => return self.binding(Binding::Exists),
            "\\lambda" => return self.binding(Binding::Lambda),
            "\\let" => return self.local_definition(),
            "(" if self.starts_cast(0) => return self.cast(),
            _ => return self.atom().and_then(|atom| self.suffixes(atom, start)),
        };
        self.at += 1;
        let operand = self.nested(Self::operand)?;
        self.node(prefix(Box::new(operand)), start)
    }

    fn binding(&mut self, binding: Binding) -> Parsed<Expr> {
        let start = self.at;
        self.at += 1;
        let binders = self.binders()?;
        self.expect(";")?;
        let body = self.term_under(binders.iter().map(|binder| &binder.name))?;
        self.node(ExprKind::Binding(binding, binders, Box::new(body)), start)
    }

    fn local_definition(&mut self) -> Parsed<Expr> {
        let start = self.at;
        self.at += 1;
        let name = self.identifier("a name")?;
        self.expect("=")?;
        let value = self.enclosed(";", Self::term)?;
        let body = self.term_under([&name].into_iter())?;
        self.node(ExprKind::Let(name, Box::new(value), Box::new(body)), start)
    }

    fn cast(&mut self) -> Parsed<Expr> {
        let start = self.at;
        self.at += 1;
        let ty = Box::new(self.enclosed(")", Self::type_name)?);
        let operand = self.nested(Self::operand)?;
        self.node(ExprKind::Cast(ty, Box::new(operand)), start)
    }

    /// Parses what stands before `closing`, where no outer `?` or `{` has a say, and passes it.
    pub(super) fn enclosed<T>(
        &mut self,
        closing: &str,
        parse: impl FnOnce(&mut Self) -> Parsed<T>,
    ) -> Parsed<T> {
        let outer = (self.awaits_colon, self.awaits_bar);
        (self.awaits_colon, self.awaits_bar) = (false, closing == "}");
        let inside = parse(self)?;
        (self.awaits_colon, self.awaits_bar) = outer;
        self.expect(closing)?;
        Ok(inside)
    }

    fn suffixes(&mut self, mut operand: Expr, start: usize) -> Parsed<Expr> {
        loop {
            let kind = if self.eat("[") {
                let index = self.enclosed("]", Self::term_or_range)?;
                ExprKind::Index(Box::new(operand), Box::new(index))
            } else if self.eat(".") {
                ExprKind::Field(Box::new(operand), self.identifier("a field")?)
            } else if self.text(0) == "->" {
                let target = self.node(ExprKind::Deref(Box::new(operand)), start)?;
                self.at += 1;
                ExprKind::Field(Box::new(target), self.identifier("a field")?)
            } else {
                return Ok(operand);
            };
            operand = self.node(kind, start)?;
        }
    }

    fn term_or_range(&mut self) -> Parsed<Expr> {
        let start = self.at;
        let low = match self.text(0) {
            ".." => None,
            _ => match self.term()? {
                term if self.text(0) != ".." => return Ok(term),
                low => Some(Box::new(low)),
            },
        };
        self.at += 1;
        let high = match self.text(0) {
            ")" | "]" | "," => None,
            _ => Some(Box::new(self.term()?)),
        };
        self.node(ExprKind::Range(low, high), start)
    }

    fn atom(&mut self) -> Parsed<Expr> {
        let start = self.at;
        if self.eat("(") {
            let inside = self.enclosed(")", Self::term_or_range)?;
            return Ok(Expr { span: self.since(start), ..inside });
        }
        let kind = self.bare_atom()?;
        self.node(kind, start)
    }

    fn bare_atom(&mut self) -> Parsed<ExprKind> {
        let Some(token) = self.peek() else { return Err(self.expected("a term")) };
        let literal = match (token.kind, &*token.text) {
            (TokenKind::Number, _) => literals::number(token)?,
            (TokenKind::Character, _) => literals::character(token, self.target.char())?,
            (TokenKind::String, _) => {
                let strings = self.tokens[self.at + 1..].iter();
                self.at += strings.take_while(|next| next.kind == TokenKind::String).count();
                ExprKind::Unsupported("a string in an annotation".into())
            }
            (_, "sizeof") => {
                self.at += 2;
                return Ok(ExprKind::SizeOfType(Box::new(self.enclosed(")", Self::type_name)?)));
            }
            (TokenKind::Word, _) => return self.name(),
            (_, "{") => return self.braces(),
            (_, "[") if matches!(self.text(1), "|" | "||") => {
                self.at += 1;
                let mut elements = Vec::new();
                if !self.eat("||") && self.eat("|") && !self.eat("|") {
                    elements = self.enclosed("|", |parser| parser.list(Self::term))?;
                }
                return self.expect("]").map(|()| ExprKind::List(elements));
            }
            _ => return Err(self.expected("a term")),
        };
        self.at += 1;
        Ok(literal)
    }

    fn name(&mut self) -> Parsed<ExprKind> {
        let name = self.take_word();
        let own = name.text.strip_prefix('\\');
        if own == Some("match") {
            self.nested(Self::skip_match)?;
            return Ok(ExprKind::Unsupported("`\\match`".into()));
        }
        let labels = self.labels()?;
        if own.is_some_and(|own| UNSUPPORTED.split(' ').any(|known| known == own)) {
            if self.text(0) == "(" {
                self.skip_brackets()?;
            }
            return Ok(ExprKind::Unsupported(format!("`{}`", name.text)));
        }
        let mut arguments = Vec::new();
        if self.eat("(") && !self.eat(")") {
            arguments = self.enclosed(")", |parser| parser.list(Self::term_or_range))?;
        }
        Ok(ExprKind::Name(Call { name, labels, arguments }))
    }

    fn skip_match(&mut self) -> Parsed<()> {
        self.term()?;
        if self.text(0) != "{" {
            return Err(self.expected("`{`"));
        }
        self.skip_brackets()
    }

    fn braces(&mut self) -> Parsed<ExprKind> {
        let start = self.at;
        self.at += 1;
        if self.eat("}") {
            return Ok(ExprKind::Set(Vec::new()));
        }
        if !matches!(self.text(0), "." | "[") {
            return self.enclosed("}", |parser| match parser.set_members()? {
                ExprKind::Set(mut whole) if whole.len() == 1 && parser.eat("\\with") => {
                    parser.updates(whole.remove(0), start)
                }
                set => Ok(set),
            });
        }
        self.at = start;
        self.skip_brackets()?;
        Ok(ExprKind::Unsupported("a struct or array value in braces".into()))
    }

    /// What follows `\with`.
    fn updates(&mut self, mut whole: Expr, start: usize) -> Parsed<ExprKind> {
        loop {
            let mut steps = Vec::new();
            while steps.is_empty() || self.text(0) != "=" {
                steps.push(match self.eat("[") {
                    true => Step::Index(self.enclosed("]", Self::term_or_range)?),
                    false => {
                        Step::Field(self.expect(".").and_then(|()| self.identifier("a field"))?)
                    }
                });
            }
            self.at += 1;
            let updated = ExprKind::With(Box::new(whole), steps, Box::new(self.term()?));
            if !self.eat(",") {
                return Ok(updated);
            }
            whole = self.node(updated, start)?;
        }
    }

    fn set_members(&mut self) -> Parsed<ExprKind> {
        let mut members = self.list(Self::term)?;
        if members.len() > 1 || !self.eat("|") {
            return Ok(ExprKind::Set(members));
        }
        let binders = self.binders()?;
        let names = binders.iter().map(|binder| &binder.name);
        let guard = if self.eat(";") { Some(Box::new(self.term_under(names)?)) } else { None };
        Ok(ExprKind::Comprehension(Box::new(members.remove(0)), binders, guard))
    }
}
