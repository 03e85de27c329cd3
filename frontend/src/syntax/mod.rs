//! From tokens to a syntax tree, and from the tree's offsets back to tokens.

mod c23;
mod dialect;
mod items;
mod keywords;
mod names;
mod nesting;
mod parse;
mod stream;
mod token;

use std::rc::Rc;

use lang_c::ast::{Expression, ExternalDeclaration, Initializer};
use lang_c::span::{Node, Span as Extent};
use rustc_hash::FxHashMap;

pub(crate) use self::c23::UNDERLYING;
pub(crate) use self::keywords::is_specifier;
pub(crate) use self::nesting::too_deep;
pub(crate) use self::parse::parse;
pub(crate) use self::stream::Stream;
pub(crate) use self::token::{Mark, Token, Zone};
use crate::acsl::Annotation;
use crate::lexer::trail;
use crate::typed::Target;
use crate::{Note, Origin, Span};

/// A parsed translation unit. An `Extent` is a range of the text that the parser saw.
pub(crate) struct Unit {
    /// The last one is empty.
    tokens: Vec<Token>,
    /// Where each token starts in the parser's text.
    offsets: Vec<u32>,
    partners: Vec<u32>,
    declarations: Vec<Node<ExternalDeclaration>>,
    /// The bodies that only the compiler can parse, by their opening brace.
    unreadable: FxHashMap<usize, Note>,
    macro_bodies: Vec<MacroBody>,
    pub target: Target,
}

/// A macro without parameters that expands to an expression.
pub(crate) struct MacroBody {
    pub name: Rc<str>,
    pub span: Span,
    pub body: Unit,
}

impl Unit {
    pub fn declarations(&self) -> &[Node<ExternalDeclaration>] {
        &self.declarations
    }

    pub fn macro_bodies(&self) -> &[MacroBody] {
        &self.macro_bodies
    }

    /// Of a [`MacroBody`].
    pub fn sole_expression(&self) -> Option<&Node<Expression>> {
        let ExternalDeclaration::Declaration(last) = &self.declarations.last()?.node else {
            return None;
        };
        match &last.node.declarators.first()?.node.initializer.as_ref()?.node {
            Initializer::Expression(expression) => Some(expression),
            Initializer::List(_) => None,
        }
    }

    pub fn len(&self) -> usize {
        self.tokens.len()
    }

    fn index_from(&self, offset: usize) -> usize {
        self.offsets.partition_point(|&start| (start as usize) < offset).min(self.len() - 1)
    }

    /// Of the first token.
    pub fn index(&self, extent: Extent) -> usize {
        self.index_from(extent.start)
    }

    pub fn index_after(&self, extent: Extent) -> usize {
        self.index_from(extent.end.max(extent.start))
    }

    pub fn first(&self, extent: Extent) -> &Token {
        &self.tokens[self.index(extent)]
    }

    pub fn following(&self, extent: Extent) -> &Token {
        &self.tokens[self.index_after(extent)]
    }

    pub fn tokens(&self, extent: Extent) -> &[Token] {
        &self.tokens[self.index(extent)..self.index_after(extent)]
    }

    pub fn annotations(&self, index: usize) -> &[Annotation] {
        &self.tokens[index].annotations
    }

    pub fn unreadable(&self, body: Extent) -> Option<&Note> {
        self.unreadable.get(&self.index(body))
    }

    /// Whether such a thing stood before, in or just after `extent`, outside its brackets.
    pub fn is_marked(&self, extent: Extent, mark: Mark) -> bool {
        let next = |&index: &usize| Some((*self.partners.get(index)? as usize).max(index) + 1);
        let end = self.index_after(extent);
        let outside = std::iter::successors(Some(self.index(extent)), next);
        outside.take_while(|&index| index <= end).any(|index| self.tokens[index].has(mark))
    }

    /// As [`Unit::is_marked`], brackets included.
    pub fn is_marked_within(&self, extent: Extent, mark: Mark) -> bool {
        self.tokens[self.index(extent)..=self.index_after(extent)].iter().any(|it| it.has(mark))
    }

    pub fn origin(&self, extent: Extent) -> Origin {
        let mut first = self.index(extent);
        let mut last = self.index_after(extent).saturating_sub(1).max(first);
        let paired = |open: usize, close: usize| {
            self.tokens.get(open).is_some_and(|it| it.is("("))
                && self.partners[open] as usize == close
        };
        while last > first + 1 && paired(first, last) {
            (first, last) = (first + 1, last - 1);
        }
        let parentheses = (1..=first).take_while(|&out| paired(first - out, last + out)).count();
        let token = |index: usize| self.tokens.get(index).map(|token| &token.plain);
        trail::origin(token, first..=last, parentheses).unwrap_or(Origin {
            span: self.tokens[first].span,
            exact: false,
            from_macro: None,
        })
    }
}
