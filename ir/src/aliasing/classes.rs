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

pub(super) type Member = (StructId, usize);

/// What is known of the pointers of one class.
#[derive(Default)]
pub(super) struct Class {
    /// What they point to before and after a conversion.
    pub views: BTreeSet<Type>,
    /// The objects of which they point to a member, which their bytes lead on through.
    pub wholes: BTreeSet<Type>,
    /// The members of unions that they are made to point into, with what they then point to.
    pub members: BTreeSet<(Member, Type)>,
    /// What each function reads or writes through them.
    pub accessed: BTreeSet<(FunctionId, Type)>,
    /// What they point to where they are stepped or indexed.
    pub stepped: BTreeSet<Type>,
    /// The structs that they are made to point to, from bytes that have had no such type.
    pub imposed: BTreeSet<Type>,
    /// The library works on the bytes behind them.
    pub is_bytewise: bool,
    /// The functions that handle them.
    pub users: BTreeSet<FunctionId>,
    /// Something may be written through them, here or by code that is not in sight.
    pub written: bool,
}

impl Class {
    /// All types under which the objects behind them may be seen. Once a pointer to a member has
    /// another type, it may reach the member's neighbours.
    pub fn seen_as(&self) -> BTreeSet<Type> {
        let leaves_member =
            self.is_bytewise || self.views.len() > 1 || self.views.iter().any(Type::is_character);
        let wholes = self.wholes.iter().filter(|_| leaves_member);
        let bytes = (self.is_bytewise && !self.wholes.is_subset(&self.views)).then_some(Type::BYTE);
        self.views.iter().chain(wholes).cloned().chain(bytes).collect()
    }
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
            let (merged, kept) = (std::mem::take(&mut self.all[merged]), &mut self.all[kept]);
            unite(&mut kept.views, merged.views);
            unite(&mut kept.wholes, merged.wholes);
            unite(&mut kept.members, merged.members);
            unite(&mut kept.accessed, merged.accessed);
            unite(&mut kept.stepped, merged.stepped);
            unite(&mut kept.imposed, merged.imposed);
            unite(&mut kept.users, merged.users);
            kept.is_bytewise |= merged.is_bytewise;
            kept.written |= merged.written;
        }
        kept
    }
}

fn unite<T: Ord>(set: &mut BTreeSet<T>, mut other: BTreeSet<T>) {
    if other.len() > set.len() {
        std::mem::swap(set, &mut other);
    }
    set.extend(other);
}
