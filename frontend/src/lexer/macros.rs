//! Macro expansion on tokens, for the comments that the preprocessor leaves alone and to learn
//! where its own tokens come from.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::trail::{self, Within};
use super::{Dialect, Token, TokenKind, cover, inside, lex};
use crate::error::{Error, counted};
use crate::{Span, limits};

/// A `#define`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) struct Macro {
    /// Absent for an object-like macro. A variadic one ends in `...` or `name...`.
    pub parameters: Option<Vec<String>>,
    pub body: String,
    /// Where `body` stands, if in a file of the user's.
    pub written: Option<Span>,
}

/// The macros in force at some point.
pub(crate) trait Macros {
    fn get(&self, name: &str) -> Option<Macro>;

    /// Whether the unit as a whole can afford to copy this many more tokens.
    fn afford(&self, _tokens: usize) -> bool {
        true
    }
}

/// Expands as the C preprocessor would. In ACSL, `assert` stays a keyword.
pub(crate) fn expand(
    tokens: Vec<Token>,
    macros: &dyn Macros,
    dialect: Dialect,
) -> Result<Vec<Token>, Error> {
    let mut expander = Expander {
        macros,
        dialect,
        known: FxHashMap::default(),
        active: FxHashSet::default(),
        copied: 0,
    };
    let pieces = tokens.into_iter().map(|token| Piece { token, frozen: false }).collect();
    Ok(expander.scan(pieces, 0)?.into_iter().map(|piece| piece.token).collect())
}

#[derive(Clone)]
struct Piece {
    token: Token,
    /// It was met inside its own expansion, and so is never expanded.
    frozen: bool,
}

impl Piece {
    /// A token of the body of the macro that is `used`, with a trail if `within` is given.
    fn of_body(token: &Token, used: &Token, within: Option<&Within>) -> Piece {
        let token = Token {
            span: used.span,
            from_macro: Some(used.text.clone()),
            trail: within.and_then(|within| trail::in_body(used, token.span, within)),
            ..token.clone()
        };
        Piece { token, frozen: false }
    }

    /// Long tokens count for more, as pasting and quoting can double their length.
    fn weight(&self) -> usize {
        let steps = self.token.trail.as_ref().map_or(0, |trail| trail.len());
        1 + (self.token.text.len() + steps) / 16
    }
}

enum Pending {
    Piece(Piece),
    EndOf(Rc<str>),
}

struct Definition {
    parameters: Option<Vec<String>>,
    variadic: bool,
    body: Vec<Token>,
    within: Within,
}

impl Definition {
    fn position(&self, token: &Token) -> Option<usize> {
        self.parameters.as_ref()?.iter().position(|name| token.is(name))
    }
}

struct Expander<'a> {
    macros: &'a dyn Macros,
    dialect: Dialect,
    known: FxHashMap<Rc<str>, Option<Rc<Definition>>>,
    active: FxHashSet<Rc<str>>,
    copied: usize,
}

impl Expander<'_> {
    fn definition(&mut self, piece: &Piece) -> Option<Rc<Definition>> {
        let token = &piece.token;
        let keyword = self.dialect == Dialect::Acsl && token.is("assert");
        if piece.frozen || keyword || token.kind != TokenKind::Word {
            return None;
        }
        let read = || {
            let Macro { mut parameters, body, written } = self.macros.get(&token.text)?;
            let last = parameters.as_mut().and_then(|names| names.last_mut());
            let variadic = last.filter(|name| name.ends_with("...")).map(|name| {
                *name = match name.trim_end_matches('.').trim() {
                    "" => "__VA_ARGS__".into(),
                    named => named.into(),
                };
            });
            let body = lex(&body, written.unwrap_or_default(), self.dialect);
            let (name, has_parameters) = (token.text.clone(), parameters.is_some());
            let within =
                written.map_or(Within::SystemMacro, |_| Within::UserMacro { name, has_parameters });
            Some(Rc::new(Definition { variadic: variadic.is_some(), parameters, body, within }))
        };
        self.known.entry(token.text.clone()).or_insert_with(read).clone()
    }

    fn next(&mut self, pending: &mut Vec<Pending>) -> Option<Piece> {
        loop {
            match pending.pop()? {
                Pending::EndOf(name) => self.active.remove(&name),
                Pending::Piece(mut piece) => {
                    piece.frozen |= self.active.contains(&piece.token.text);
                    return Some(piece);
                }
            };
        }
    }

    fn charge(&mut self, tokens: usize, name: &Token) -> Result<(), Error> {
        self.copied += tokens;
        if self.copied > limits::COPIED_TOKENS_AT_ONCE {
            let message =
                format!("macros expand to more than {} tokens here", limits::COPIED_TOKENS_AT_ONCE);
            return Err(Error::new(name.span, message));
        }
        if !self.macros.afford(tokens) {
            return Err(Error::new(name.span, "the macros of this file expand to too many tokens"));
        }
        Ok(())
    }

    fn scan(&mut self, input: Vec<Piece>, depth: usize) -> Result<Vec<Piece>, Error> {
        let mut pending: Vec<_> = input.into_iter().rev().map(Pending::Piece).collect();
        let mut output = Vec::new();
        while let Some(piece) = self.next(&mut pending) {
            let Some(definition) = self.definition(&piece) else {
                output.push(piece);
                continue;
            };
            let mut arguments = Vec::new();
            let mut name = piece.token.clone();
            if definition.parameters.is_some() {
                match self.next(&mut pending) {
                    Some(open) if open.token.is("(") => {}
                    other => {
                        pending.extend(other.map(Pending::Piece));
                        output.push(piece);
                        continue;
                    }
                }
                arguments = self.arguments(&mut name, &definition, &mut pending)?;
            }
            if depth > limits::MACRO_DEPTH {
                return Err(Error::new(name.span, "macro uses are nested too deeply"));
            }
            let replacement = self.substitute(&name, &definition, &arguments, depth)?;
            self.active.insert(name.text.clone());
            pending.push(Pending::EndOf(name.text));
            pending.extend(replacement.into_iter().rev().map(Pending::Piece));
        }
        Ok(output)
    }

    /// Reads through the closing parenthesis, and widens `name` to the whole use.
    fn arguments(
        &mut self,
        name: &mut Token,
        definition: &Definition,
        pending: &mut Vec<Pending>,
    ) -> Result<Vec<Vec<Piece>>, Error> {
        let expected = definition.parameters.as_ref().map_or(0, Vec::len);
        let (mut arguments, mut current, mut open) = (Vec::new(), Vec::new(), 0_usize);
        loop {
            let Some(piece) = self.next(pending) else {
                let message = format!("the arguments of macro `{}` never end", name.text);
                return Err(Error::new(name.span, message));
            };
            self.charge(1, name)?;
            let in_tail = definition.variadic && arguments.len() + 1 == expected;
            match &*piece.token.text {
                ")" if open == 0 => {
                    if self.dialect == Dialect::C {
                        name.trail = trail::of_use(name, &piece.token);
                    }
                    name.span = cover(name.span, piece.token.span);
                    break;
                }
                "," if open == 0 && !in_tail => {
                    arguments.push(std::mem::take(&mut current));
                    continue;
                }
                "(" => open += 1,
                ")" => open -= 1,
                _ => {}
            }
            current.push(piece);
        }
        if expected > 0 || !arguments.is_empty() || !current.is_empty() {
            arguments.push(current);
        }
        if definition.variadic && arguments.len() + 1 == expected {
            arguments.push(Vec::new());
        }
        if arguments.len() != expected {
            let (takes, given) = (counted(expected, "argument"), arguments.len());
            let message = format!("macro `{}` takes {takes}, and is given {given}", name.text);
            return Err(Error::new(name.span, message));
        }
        Ok(arguments)
    }

    fn substitute(
        &mut self,
        name: &Token,
        definition: &Definition,
        arguments: &[Vec<Piece>],
        depth: usize,
    ) -> Result<Vec<Piece>, Error> {
        let (traced, within) = (self.dialect == Dialect::C, &definition.within);
        let own = |token: &Token| Piece::of_body(token, name, traced.then_some(within));
        let mut expanded = vec![None; arguments.len()];
        let mut output: Vec<Piece> = Vec::new();
        // Where the left operand of a `##` starts. It is empty if nothing is there.
        let mut operand_start = 0;
        let mut pasting = false;
        let mut operand = Span::default();
        let mut body = definition.body.iter().peekable();
        while let Some(token) = body.next() {
            if token.is("##") {
                pasting = true;
                continue;
            }
            let quoted = body.peek().and_then(|next| definition.position(next));
            let parameter = definition.position(token);
            let raw = pasting || body.peek().is_some_and(|next| next.is("##"));
            let mut pieces = match (quoted.filter(|_| token.is("#")), parameter) {
                (Some(at), _) => {
                    let span = body.next().map_or(token.span, |it| cover(token.span, it.span));
                    let text = stringify(&arguments[at]).into();
                    vec![own(&Token { kind: TokenKind::String, text, span, ..token.clone() })]
                }
                (None, Some(at)) if raw => arguments[at].clone(),
                (None, Some(at)) => match &mut expanded[at] {
                    Some(pieces) => Vec::clone(pieces),
                    slot => slot.insert(self.scan(arguments[at].clone(), depth + 1)?).clone(),
                },
                (None, None) if token.kind == TokenKind::Annotation => {
                    let text = self.substitute_within(token, name, definition, arguments, depth)?;
                    vec![own(&Token { text: text.into(), ..token.clone() })]
                }
                (None, None) => vec![own(token)],
            };
            self.charge(1 + pieces.iter().map(Piece::weight).sum::<usize>(), name)?;
            for piece in pieces.iter_mut().filter(|_| traced && parameter.is_some()) {
                piece.token.trail = trail::in_argument(name, token.span, within, &piece.token);
            }
            if let Some(first) = pieces.first_mut() {
                first.token.space_before = token.space_before;
            }
            if !std::mem::take(&mut pasting) {
                (operand_start, operand) = (output.len(), token.span);
            } else if let Some(left) = output.get(operand_start..).and_then(<[_]>::last) {
                let tail = definition.variadic && parameter == Some(arguments.len() - 1);
                if tail && left.token.is(",") {
                    // GNU C drops the comma of `, ## __VA_ARGS__` when there are no arguments.
                    output.truncate(output.len() - usize::from(pieces.is_empty()));
                } else if let Some(right) = pieces.first_mut() {
                    let pasted = self.paste(&left.token, &right.token, name.span)?;
                    *right = own(&Token { span: cover(operand, token.span), ..pasted });
                    output.pop();
                }
            }
            output.extend(pieces);
        }
        if let Some(first) = output.first_mut() {
            first.token.space_before = name.space_before;
        }
        Ok(output)
    }

    /// The text of an annotation in a macro's body, with the parameters replaced. This is how a
    /// ghost macro states a lemma about its arguments.
    fn substitute_within(
        &mut self,
        annotation: &Token,
        name: &Token,
        definition: &Definition,
        arguments: &[Vec<Piece>],
        depth: usize,
    ) -> Result<String, Error> {
        let body = lex(inside(&annotation.text).1, name.span, Dialect::Acsl);
        let parameters = definition.parameters.clone();
        let inner = Definition { parameters, body, within: Within::SystemMacro, ..*definition };
        let mut text = String::from("/@");
        let mut end = None;
        for Piece { token, .. } in self.substitute(name, &inner, arguments, depth)? {
            // An argument was split as C, in which `..` and `==>` are several tokens.
            let written = token.from_macro.is_none().then_some(token.span);
            if written.is_none_or(|span| Some(span.start) != end) {
                text.push(' ');
            }
            text += &token.text;
            end = written.map(|span| span.end);
        }
        Ok(text + " @/")
    }

    fn paste(&self, left: &Token, right: &Token, span: Span) -> Result<Token, Error> {
        let text = format!("{}{}", left.text, right.text);
        match <[Token; 1]>::try_from(lex(&text, span, self.dialect)) {
            Ok([token]) => Ok(Token { space_before: left.space_before, ..token }),
            Err(_) => Err(Error::new(span, format!("`##` gives `{text}`, which is not one token"))),
        }
    }
}

fn stringify(argument: &[Piece]) -> String {
    let mut text = String::from('"');
    for (index, Piece { token, .. }) in argument.iter().enumerate() {
        if index > 0 && token.space_before {
            text.push(' ');
        }
        match token.kind {
            TokenKind::String | TokenKind::Character => {
                text += &token.text.replace('\\', "\\\\").replace('"', "\\\"");
            }
            _ => text += &token.text,
        }
    }
    text + "\""
}
