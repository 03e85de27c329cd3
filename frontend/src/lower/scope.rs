//! Names and their scopes.

use std::rc::Rc;

use lang_c::ast::Identifier;
use lang_c::span::Node;
use rustc_hash::FxHashMap;

use super::Lowerer;
use super::ctype::CType;
use super::functions::DraftId;
use crate::Span;
use crate::acsl::Tag;
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{IntType, VarId};

#[derive(Clone, Debug)]
pub(super) enum Symbol {
    Variable(VarId),
    Function(DraftId),
    Enumerator {
        value: i128,
        int: IntType,
        provable: bool,
        ghost: bool,
    },
    Typedef(CType),
    /// Any use of it is this unsupported construct.
    Unsupported(String),
}

/// A name, where it is declared or used.
#[derive(Clone, Debug)]
pub(super) struct Named {
    pub name: Rc<str>,
    pub span: Span,
}

#[derive(Default)]
pub(super) struct Names {
    /// Each with the position of the file-scope declaration that first holds it.
    pub symbols: FxHashMap<Rc<str>, (Symbol, usize)>,
    pub tags: FxHashMap<Rc<str>, (Tag, CType)>,
}

impl Lowerer<'_> {
    /// The parser is given a stand-in for some names, so the spelling comes from the token.
    pub(super) fn named(&self, identifier: &Node<Identifier>) -> Named {
        let name = self.unit.first(identifier.span).text.clone();
        Named { name, span: self.span(identifier) }
    }

    pub(super) fn at_file_scope(&self) -> bool {
        self.scopes.len() == 1
    }

    pub(super) fn innermost(&mut self) -> &mut Names {
        self.scopes.last_mut().expect("file scope is never left")
    }

    pub(super) fn scoped<T>(&mut self, lower: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.push(Names::default());
        let result = lower(self);
        self.scopes.pop();
        result
    }

    fn entry(&self, name: &str) -> Option<&(Symbol, usize)> {
        self.scopes.iter().rev().find_map(|names| names.symbols.get(name))
    }

    /// What `name` means here.
    pub(super) fn lookup(&self, name: &str) -> Option<&Symbol> {
        self.entry(name).filter(|(_, since)| *since <= self.position).map(|(symbol, _)| symbol)
    }

    /// Also finds what the file declares further down.
    pub(super) fn lookup_ahead(&self, name: &str) -> Option<&Symbol> {
        self.entry(name).map(|(symbol, _)| symbol)
    }

    pub(super) fn lookup_tag(&self, name: &str) -> Option<&(Tag, CType)> {
        self.scopes.iter().rev().find_map(|names| names.tags.get(name))
    }

    pub(super) fn bind(&mut self, named: &Named, symbol: Symbol) -> Fallible<()> {
        // A use of a ghost variable is checked where it occurs.
        if matches!(symbol, Symbol::Enumerator { .. } | Symbol::Typedef(_)) {
            self.reject_ghost_hiding(named, self.lookup(&named.name).is_some())?;
        }
        let position = self.position;
        let symbols = &mut self.innermost().symbols;
        match (symbols.get(&named.name), &symbol) {
            (None, _) => {
                symbols.insert(named.name.clone(), (symbol, position));
            }
            (Some((Symbol::Variable(old), _)), Symbol::Variable(new)) if old == new => {}
            (Some((Symbol::Function(_), _)), Symbol::Function(_)) => {}
            (Some((Symbol::Typedef(old), _)), Symbol::Typedef(new))
                if old.lowered() == new.lowered() => {}
            _ => return invalid(named.span, format!("`{}` is already declared", named.name)),
        }
        Ok(())
    }

    /// Ghost code opens no scope, so what it declares would change the code after it.
    pub(super) fn reject_ghost_hiding(&self, named: &Named, hides: bool) -> Fallible<()> {
        let in_real_function = self.jumps.function.is_some_and(|id| !self.draft(id).ghost);
        match hides && self.in_ghost_code && in_real_function {
            true => unsupported(named.span, format!("ghost code that hides `{}`", named.name)),
            false => Ok(()),
        }
    }

    /// The key of [`Lowerer::linked`] for a name with linkage.
    pub(super) fn link_key(&self, name: &Rc<str>) -> (usize, Rc<str>) {
        (self.links.home(self.unit_index, name), name.clone())
    }
}
