//! Type punning: the objects that are seen under several types, and the functions that see them so.

use std::collections::BTreeSet;

use super::classes::{Class, Member};
use super::flows::Flows;
use crate::{FunctionId, Program, StructId, Type};

#[derive(Clone, Debug)]
pub(super) struct Pun {
    views: BTreeSet<Type>,
    /// Those of them over which a pointer is stepped.
    stepped: BTreeSet<Type>,
    users: BTreeSet<FunctionId>,
}

/// How casts make objects overlap, as far as it bears on one function.
#[derive(Clone, Debug, Default)]
pub struct Overlaps {
    /// Of scalar types, in both orders.
    pub pairs: BTreeSet<(Type, Type)>,
    /// What pointers point to that were made of ones which are aligned less strictly.
    pub misaligned: BTreeSet<Type>,
    /// The structs whose fields may share their memory with other fields.
    pub overlaid: BTreeSet<StructId>,
}

pub(super) fn puns(flows: &Flows<'_>) -> Vec<Pun> {
    let mut found = open_ended(flows.program);
    for class in &flows.classes.all {
        let views = class.seen_as();
        if views.len() > 1 {
            found.push(Pun { views, stepped: class.stepped.clone(), users: class.users.clone() });
        }
        found.extend(through_unions(flows, class));
    }
    found
}

/// A member without a length reaches into those that follow it.
fn open_ended(program: &Program) -> Vec<Pun> {
    fn tail<'a>(program: &'a Program, ty: &'a Type) -> Option<&'a Type> {
        match ty {
            Type::Array(element, None | Some(0)) => Some(element.innermost()),
            Type::Struct(id) => tail(program, &program[*id].fields.last()?.ty),
            _ => None,
        }
    }
    let mut found = Vec::new();
    for (id, record) in (0..).map(StructId).zip(program.structs.iter()).filter(|it| !it.1.is_union)
    {
        for element in record.fields.iter().rev().skip(1).filter_map(|it| tail(program, &it.ty)) {
            let views = BTreeSet::from([element.clone(), Type::Struct(id)]);
            found.push(Pun {
                stepped: views.clone(),
                views,
                users: program.function_ids().collect(),
            });
        }
    }
    found
}

/// A function that is handed a pointer into one member of a union may use another member too. The
/// prover sees that by itself only where the function names both.
fn through_unions(flows: &Flows<'_>, class: &Class) -> Vec<Pun> {
    let mut found = Vec::new();
    for (function, own) in &class.accessed {
        let names = |member: Member| flows.named.contains(&(*function, member));
        for &((union, index), _) in class.members.iter().filter(|it| it.1 == *own) {
            let is_other = |member: Member| {
                member.0 == union && member.1 != index && !(names(member) && names((union, index)))
            };
            let handed = class.members.iter().filter(|(member, ty)| {
                is_other(*member) && class.accessed.contains(&(*function, ty.clone()))
            });
            let named = flows.program[union].fields.iter().enumerate();
            let named = named.filter(|it| is_other((union, it.0)) && names((union, it.0)));
            let others = handed.map(|it| &it.1).chain(named.map(|it| it.1.ty.innermost()));
            for other in others.filter(|&other| other != own) {
                let views = BTreeSet::from([own.clone(), other.clone()]);
                found.push(Pun { stepped: views.clone(), views, users: [*function].into() });
            }
        }
    }
    found
}

/// Structs that lie over other fields with no cast between the two, and the functions that may meet them.
pub(super) fn overlays(flows: &Flows<'_>) -> Vec<(Type, BTreeSet<FunctionId>)> {
    let mut found = Vec::new();
    for pun in open_ended(flows.program) {
        found.extend(pun.views.into_iter().map(|ty| (ty, pun.users.clone())));
    }
    let named = flows.named.iter().map(|&(function, (union, _))| (union, function));
    let named: BTreeSet<_> = named.collect();
    found.extend(
        named.into_iter().map(|(union, function)| (Type::Struct(union), [function].into())),
    );
    for class in &flows.classes.all {
        let mut types: BTreeSet<Type> =
            class.members.iter().map(|it| Type::Struct(it.0.0)).collect();
        if class.stepped.iter().any(Type::is_character) {
            types.extend(class.imposed.iter().cloned());
        }
        found.extend(types.into_iter().map(|ty| (ty, class.users.clone())));
    }
    found
}

/// The pairs of views, but for a struct and one that it is a member of. A cast leads to the first
/// member, and a step over bytes to any.
pub(super) fn conflicts<'a>(
    program: &'a Program,
    views: &'a BTreeSet<Type>,
    stepped: &'a BTreeSet<Type>,
) -> impl Iterator<Item = (&'a Type, &'a Type)> {
    let is_member = move |a: &'a Type, b: &'a Type| {
        let first = |ty: &&'a Type| match ty {
            Type::Struct(id) => program[*id].fields.first().map(|it| it.ty.innermost()),
            _ => None,
        };
        let starts = |whole: &'a Type| std::iter::successors(Some(whole), first).any(|it| it == a);
        matches!(a, Type::Struct(_))
            && !stepped.contains(a)
            && b.parts(&program.structs).contains(a)
            && (starts(b) || stepped.iter().any(Type::is_character))
    };
    let pairs = views.iter().flat_map(move |a| views.iter().map(move |b| (a, b)));
    pairs.filter(move |(a, b)| a != b && !is_member(a, b) && !is_member(b, a))
}

impl Program {
    /// The overlaps that a function or one of its callees may meet. A lemma may meet all.
    pub fn overlaps(&self, function: Option<FunctionId>) -> Overlaps {
        let (mut found, structs) = (Overlaps::default(), &*self.structs);
        let involved: Option<BTreeSet<_>> =
            function.map(|id| self.calls.reachable(id).into_iter().chain([id]).collect());
        let may_meet = |users| involved.as_ref().is_none_or(|it| !it.is_disjoint(users));
        let overlays = self.aliasing.overlays.iter().filter(|it| may_meet(&it.1));
        let mut overlaid: BTreeSet<&Type> = overlays.map(|it| &it.0).collect();
        for Pun { views, stepped, .. } in self.aliasing.puns.iter().filter(|it| may_meet(&it.users))
        {
            for (a, b) in conflicts(self, views, stepped) {
                overlaid.extend(matches!(b, Type::Struct(_)).then_some(a));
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
        for part in overlaid.into_iter().flat_map(|it| it.parts(structs)) {
            if let Type::Struct(id) = part {
                found.overlaid.insert(*id);
            }
        }
        found
    }
}
