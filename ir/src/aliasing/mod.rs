//! What the whole program does with memory: which variables pointers can reach, which are never
//! written, which objects are seen under several types, and who allocates and frees.

mod classes;
mod flows;

use std::collections::BTreeSet;

use classes::Node;
use flows::Flows;

use crate::{
    Expr, ExprKind, Function, FunctionId, Lifetimes, Primitive, Program, Role, Storage, StructId,
    Type, VarId,
};

#[derive(Clone, Debug, Default)]
pub struct Aliasing {
    /// The variables with static storage whose address some code takes.
    pub escaping: BTreeSet<VarId>,
    /// Those that are not `const`, and keep their first values all the same.
    unwritten: BTreeSet<VarId>,
    /// The structs that may share their memory with another, by a union or a cast.
    pub overlaid: BTreeSet<StructId>,
    /// The types under which one object may be seen, and the functions that may see it.
    puns: Vec<(BTreeSet<Type>, BTreeSet<FunctionId>)>,
}

/// How casts make objects overlap, as far as it bears on one function.
#[derive(Clone, Debug, Default)]
pub struct Overlaps {
    /// Of scalar types, in both orders.
    pub pairs: BTreeSet<(Type, Type)>,
    /// What pointers point to that were made of ones which are aligned less strictly.
    pub misaligned: BTreeSet<Type>,
}

impl Aliasing {
    /// The program has its bodies.
    pub fn new(program: &Program) -> Aliasing {
        let Flows { mut classes, escaping, written, .. } = Flows::new(program);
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
        for class in classes.all.iter_mut().filter(|it| it.views.iter().any(Type::is_character)) {
            class.views.append(&mut class.wholes);
        }
        let puns: Vec<_> = classes
            .all
            .into_iter()
            .filter(|it| it.views.len() > 1)
            .map(|it| (it.views, it.users))
            .collect();
        let unions: Vec<Type> = (0..)
            .map(StructId)
            .zip(program.structs.iter())
            .filter(|it| it.1.is_union)
            .map(|it| Type::Struct(it.0))
            .collect();
        let cast = puns
            .iter()
            .flat_map(|pun| conflicts(program, &pun.0))
            .filter(|it| matches!(it, (Type::Struct(_), Type::Struct(_))));
        let parts =
            cast.map(|pair| pair.0).chain(&unions).flat_map(|it| it.parts(&program.structs));
        let overlaid = parts
            .filter_map(|part| if let Type::Struct(id) = part { Some(*id) } else { None })
            .collect();
        Aliasing { escaping, unwritten, overlaid, puns }
    }
}

/// The pairs of views of which neither is a struct within the other.
fn conflicts<'a>(
    program: &'a Program,
    views: &'a BTreeSet<Type>,
) -> impl Iterator<Item = (&'a Type, &'a Type)> {
    let is_within =
        |a: &Type, b: &Type| matches!(a, Type::Struct(_)) && b.parts(&program.structs).contains(a);
    let pairs = views.iter().flat_map(move |a| views.iter().map(move |b| (a, b)));
    pairs.filter(move |(a, b)| a != b && !is_within(a, b) && !is_within(b, a))
}

impl Program {
    /// Whether a variable with static storage has its first value in every state.
    pub fn is_unchanging(&self, id: VarId) -> bool {
        let variable = &self[id];
        variable.constant && !variable.storage.is_automatic()
            || self.aliasing.unwritten.contains(&id)
    }

    /// The overlaps that a function or one of its callees may meet. A lemma may meet all.
    pub fn overlaps(&self, function: Option<FunctionId>) -> Overlaps {
        let (mut found, structs) = (Overlaps::default(), &*self.structs);
        if self.aliasing.puns.is_empty() {
            return found;
        }
        let involved: Option<BTreeSet<_>> =
            function.map(|id| self.calls.reachable(id).into_iter().chain([id]).collect());
        for (views, users) in &self.aliasing.puns {
            if involved.as_ref().is_some_and(|it| it.is_disjoint(users)) {
                continue;
            }
            for (a, b) in conflicts(self, views) {
                // Bit-fields have heaps of their own, so they differ from whole numbers of their type too.
                let has_bits = |it: &&Type| matches!(it, Type::Struct(id) if self[*id].fields.iter().any(|it| it.bits.is_some()));
                let has_bits = a.parts(structs).iter().any(has_bits);
                for own in a.scalars(structs) {
                    found.pairs.extend(
                        b.scalars(structs)
                            .filter(|&it| has_bits || it != own)
                            .map(|it| (own.clone(), it.clone())),
                    );
                }
                // From a member back to its struct, the way leads through `char *`.
                let is_container = views
                    .iter()
                    .any(|it| it != a && !it.is_character() && a.parts(structs).contains(it));
                let [own, other] = [a, b].map(|it| it.layout(structs).map(|layout| layout.align));
                if own > other && !is_container {
                    found.misaligned.insert(a.clone());
                }
            }
        }
        found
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
