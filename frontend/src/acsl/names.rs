//! The logic names in force, and how a header's declarations are recognized in a later unit.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Name, Scope, Tag};
use crate::lexer::Token;
use crate::typed::{LogicId, Type};

#[derive(Clone, Debug, Default)]
pub(super) struct Names {
    pub functions: FxHashMap<Rc<str>, Vec<LogicId>>,
    pub types: FxHashMap<Rc<str>, Type>,
    pub constructors: FxHashSet<Rc<str>>,
    pub model_fields: FxHashSet<Rc<str>>,
}

#[derive(Clone, Debug)]
pub(super) enum Entry {
    Function(Rc<str>, LogicId),
    Type(Rc<str>, Type),
    Constructor(Rc<str>),
    ModelField(Rc<str>),
}

impl Names {
    pub(super) fn overloads(&self, name: &str) -> &[LogicId] {
        self.functions.get(name).map_or(&[], Vec::as_slice)
    }

    pub(super) fn add(&mut self, entry: Entry) {
        match entry {
            Entry::Function(name, id) if self.overloads(&name).contains(&id) => {}
            Entry::Function(name, id) => self.functions.entry(name).or_default().push(id),
            Entry::Type(name, ty) => drop(self.types.insert(name, ty)),
            Entry::Constructor(name) => drop(self.constructors.insert(name)),
            Entry::ModelField(name) => drop(self.model_fields.insert(name)),
        }
    }
}

/// A look-up that the meaning of an annotation depends on, with its answer.
#[derive(Debug)]
pub(super) enum Dependency {
    Name(Rc<str>, Option<Name>),
    Tag(Tag, Rc<str>, Option<Type>),
    Type(Rc<str>, Type),
    Function(Rc<str>, LogicId),
}

/// A global annotation as some unit read it.
#[derive(Debug)]
pub(super) struct Reading {
    pub tokens: Vec<Token>,
    pub dependencies: Vec<Dependency>,
    pub entries: Vec<Entry>,
}

impl Reading {
    /// Whether these tokens mean the same here. A `static` variable or a macro can make one header
    /// say different things in two units.
    pub(super) fn applies(&self, tokens: &[Token], names: &Names, scope: &mut dyn Scope) -> bool {
        let own =
            |id| self.entries.iter().any(|e| matches!(e, Entry::Function(_, own) if own == id));
        let own_type =
            |name| self.entries.iter().any(|e| matches!(e, Entry::Type(own, _) if own == name));
        self.tokens == tokens
            && self.dependencies.iter().all(|dependency| match dependency {
                Dependency::Name(name, meaning) => scope.name(name) == *meaning,
                Dependency::Tag(tag, name, ty) => scope.tag(*tag, name) == *ty,
                Dependency::Type(name, ty) => names.types.get(name) == Some(ty) || own_type(name),
                Dependency::Function(name, id) => names.overloads(name).contains(id) || own(id),
            })
    }
}
