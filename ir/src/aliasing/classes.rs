//! Steensgaard's points-to analysis: pointers that one may be copied to the other are one class.
//!
//! All objects of a struct share a node for each field, and all pointers of one type that lie behind
//! pointers share one too.

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use crate::{BinderId, FunctionId, LogicId, StructId, Temp, Type, VarId};

/// What holds a pointer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Variable(VarId),
    AddressOf(VarId),
    Temp(FunctionId, Temp),
    Result(FunctionId),
    Field(StructId, usize),
    Cell(Type),
    Bound(BinderId),
    Logic(LogicId),
    /// All integers that pointers were converted to.
    Integers,
}

/// What is known of the pointers of one class.
#[derive(Default)]
pub(super) struct Class {
    /// What they point to before and after a conversion.
    pub views: BTreeSet<Type>,
    /// The objects of which they point to a member, which their bytes lead on through.
    pub wholes: BTreeSet<Type>,
    /// The functions that handle them.
    pub users: BTreeSet<FunctionId>,
    /// Something may be written through them, here or by code that is not in sight.
    pub written: bool,
}

/// A union-find forest.
#[derive(Default)]
pub(super) struct Classes {
    numbers: FxHashMap<Node, usize>,
    parents: Vec<usize>,
    pub all: Vec<Class>,
}

impl Classes {
    pub fn fresh(&mut self) -> usize {
        self.parents.push(self.all.len());
        self.all.push(Class::default());
        self.all.len() - 1
    }

    pub fn of(&mut self, node: Node) -> usize {
        let number = self.numbers.get(&node).copied().unwrap_or_else(|| self.fresh());
        self.numbers.insert(node, number);
        self.root(number)
    }

    fn root(&mut self, mut number: usize) -> usize {
        while self.parents[number] != number {
            self.parents[number] = self.parents[self.parents[number]];
            number = self.parents[number];
        }
        number
    }

    pub fn class(&mut self, number: usize) -> &mut Class {
        let root = self.root(number);
        &mut self.all[root]
    }

    pub fn join(&mut self, a: usize, b: usize) -> usize {
        let (a, b) = (self.root(a), self.root(b));
        let (kept, merged) = (a.min(b), a.max(b));
        if kept != merged {
            self.parents[merged] = kept;
            let Class { views, wholes, users, written } = std::mem::take(&mut self.all[merged]);
            self.all[kept].views.extend(views);
            self.all[kept].wholes.extend(wholes);
            self.all[kept].users.extend(users);
            self.all[kept].written |= written;
        }
        kept
    }
}
