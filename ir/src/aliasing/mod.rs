//! What the whole program does with memory: which variables pointers can reach, which are never
//! written, which objects are seen under several types, and who allocates and frees.

mod calls;
mod classes;
mod flows;
mod overlays;
mod puns;

use std::collections::BTreeSet;

use classes::Node;
use flows::Flows;
pub use puns::Overlaps;

use crate::{
    Expr, ExprKind, Function, FunctionId, Lifetimes, Primitive, Program, Role, Storage, Type, VarId,
};

#[derive(Clone, Debug, Default)]
pub struct Aliasing {
    /// The variables with static storage whose address some code takes.
    pub escaping: BTreeSet<VarId>,
    /// Those that are not `const`, and keep their first values all the same.
    unwritten: BTreeSet<VarId>,
    overlays: Vec<(Type, BTreeSet<FunctionId>)>,
    puns: Vec<puns::Pun>,
}

impl Aliasing {
    /// The program has its bodies.
    pub fn new(program: &Program) -> Aliasing {
        let flows = Flows::new(program);
        let puns = puns::puns(&flows);
        let overlays = puns::overlays(&flows);
        let Flows { mut classes, escaping, written, .. } = flows;
        // A body that could not be read may write whatever it can name.
        let is_unread = |it: &Function| match &it.body {
            Some(body) => body.is_err(),
            None => matches!(it.contract, Some(Err(_))),
        };
        let all_read = !program.functions.iter().any(|it| is_unread(it));
        let mut is_unwritten = |&id: &VarId| {
            let (variable, address) = (&program[id], classes.of(Node::AddressOf(id)));
            variable.private
                && variable.initializer.is_some()
                && (all_read || variable.storage == Storage::StaticLocal)
                && !written.contains(&id)
                && !classes.class(address).written
        };
        let unwritten = program.variable_ids().filter(|id| is_unwritten(id)).collect();
        Aliasing { escaping, unwritten, overlays, puns }
    }
}

impl Program {
    /// Whether a variable with static storage has its first value in every state.
    pub fn is_unchanging(&self, id: VarId) -> bool {
        let variable = &self[id];
        variable.constant && !variable.storage.is_automatic()
            || self.aliasing.unwritten.contains(&id)
    }

    /// The functions that a call through a pointer with these arguments may reach.
    pub fn targets<'a>(&'a self, arguments: &'a [Expr]) -> impl Iterator<Item = FunctionId> + 'a {
        self.function_ids().filter(move |&id| {
            let parameters = self[id].parameters.iter().map(|&it| &self[it].ty);
            self[id].addressed && parameters.eq(arguments.iter().map(|it| &it.ty))
        })
    }

    /// What a call may do to dynamic memory. A clause that rules something out is believed.
    pub fn lifetimes(&self, id: FunctionId) -> Lifetimes {
        let all =
            self.calls.reachable(id).into_iter().chain([id]).map(|id| own_lifetimes(&self[id]));
        let all = all.fold(Lifetimes::default(), Lifetimes::or);
        let behaviors = self[id].contract.iter().flatten().flat_map(|it| &it.behaviors);
        let always = behaviors
            .filter(|it| it.assumes.is_empty())
            .flat_map(|it| &it.ensures)
            .filter(|it| it.role != Role::Check);
        let never = |what| {
            always.clone().any(|it| matches!(&it.predicate.kind, ExprKind::Primitive(own, _, listed) if *own == what && listed.is_empty()))
        };
        Lifetimes {
            allocates: all.allocates && !never(Primitive::Allocates),
            frees: all.frees && !never(Primitive::Frees),
        }
    }
}

/// What a function does itself, or says that it does.
fn own_lifetimes(function: &Function) -> Lifetimes {
    let mut found = match function.library_name() {
        Some("malloc" | "calloc" | "aligned_alloc" | "posix_memalign" | "strndup") => {
            Lifetimes { allocates: true, frees: false }
        }
        Some("free") => Lifetimes { allocates: false, frees: true },
        Some("realloc" | "reallocarray" | "getline" | "getdelim") => {
            Lifetimes { allocates: true, frees: true }
        }
        _ => Lifetimes::default(),
    };
    let behaviors = function.contract.iter().flatten().flat_map(|it| &it.behaviors);
    for clause in behaviors.flat_map(|it| it.ensures.iter().chain(&it.requires)) {
        clause.predicate.for_each(|part| match &part.kind {
            ExprKind::Primitive(Primitive::Fresh | Primitive::Allocates, _, listed) => {
                found.allocates |= !listed.is_empty()
            }
            ExprKind::Primitive(Primitive::Frees, _, listed) => found.frees |= !listed.is_empty(),
            // Who asks that a block can be freed, and has no body to tell, may free it.
            ExprKind::Primitive(Primitive::Freeable, ..) => found.frees |= function.body.is_none(),
            _ => {}
        });
    }
    found
}
