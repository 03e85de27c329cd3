//! What a call may write.

use super::calls::Site;
use crate::{
    Body, Expr, ExprKind, Frame, Object, Objects, Place, PlaceKind, Program, Region, Storage, Type,
    VarId, Writes,
};

/// The frame of a call, and what its caller has to allow for where that is less.
pub(super) fn call_frame(
    body: &mut Body,
    site: &Site<'_>,
    names: &[String],
) -> (Frame, Option<Frame>) {
    // The clause of a behavior that applies is taken before a general one.
    let mut behaviors: Vec<_> = site.instance.behaviors().collect();
    behaviors.sort_by_key(|(behavior, _)| behavior.assumes.is_empty());
    let (mut frame, mut uncovered) = (Vec::new(), Expr::boolean(true));
    for (behavior, applies) in behaviors {
        if let Some(assigns) = &behavior.assigns {
            let case = uncovered.clone().and(applies.clone());
            frame.extend(site.instance.regions(assigns).into_iter().map(|it| it.only_if(&case)));
            uncovered = uncovered.and(applies.clone().negated());
        }
    }
    if site.instance.contract.has_frame {
        return (Frame::Regions(frame), None);
    }
    let otherwise = |regions: Vec<Region>| {
        let regions = regions.into_iter().map(|region| region.only_if(&uncovered));
        Frame::Regions(frame.iter().cloned().chain(regions).collect())
    };
    let (program, function) = (site.program, &site.program[site.callee]);
    let value = |root: VarId| match function.parameters.iter().position(|&it| it == root) {
        Some(position) => site.instance.arguments.get(position).cloned(),
        None if program[root].storage.is_automatic() => None,
        None => Some(Place::variable(program, root.into()).load()),
    };
    let mut writes = function.writes.clone();
    if function.body.is_some() {
        return (otherwise(inferred_frame(program, &writes, Object::from, value)), None);
    }
    writes.memory.retain(|(_, root)| root.is_none_or(|it| !function.parameters.contains(&it)));
    let promised = inferred_frame(program, &writes, Object::from, value);
    let (blocks, objects) = behind_arguments(body, site, names, !promised.is_empty());
    (otherwise([blocks, promised.clone()].concat()), Some(otherwise([objects, promised].concat())))
}

/// A prototype may write the whole blocks behind its arguments. Its caller has to allow for as much,
/// or for the one object that an argument plainly stands for.
fn behind_arguments(
    body: &mut Body,
    site: &Site<'_>,
    names: &[String],
    promises_more: bool,
) -> (Vec<Region>, Vec<Region>) {
    let (program, function, arguments) =
        (site.program, &site.program[site.callee], &site.instance.arguments);
    let mut message = format!(
        "`{}` writes only through its pointer arguments that are not `const`",
        function.name
    );
    if promises_more {
        message += ", and what its postcondition names or its callbacks write";
    }
    let has_count = arguments.iter().any(|it| matches!(it.ty, Type::Int(_)));
    let (mut blocks, mut objects, mut narrowed) = (Vec::new(), Vec::new(), Vec::new());
    for (position, (pointer, name)) in arguments.iter().zip(names).enumerate() {
        let parameter = function.parameters.get(position).map(|&it| &program[it]);
        let Type::Pointer(ty) = &pointer.ty else { continue };
        if parameter.is_some_and(|it| it.points_to_constant) || **ty == Type::Function {
            continue;
        }
        let named = match &body.source(pointer).unconverted().kind {
            ExprKind::Address(place)
                if matches!(place.kind, PlaceKind::Variable(_) | PlaceKind::Field(..)) =>
            {
                Some(place)
            }
            _ => None,
        };
        let is_bytewise = parameter.is_some_and(|it| it.ty.element() == Some(&Type::Void));
        let within = named.filter(|_| is_bytewise).map_or(&**ty, |place| &place.whole().ty);
        let block = Objects::Block(within.clone(), Some(pointer.clone()));
        let one = match named {
            Some(place)
                if place.ty.layout(&program.structs).is_some()
                    && (!is_bytewise || matches!(place.kind, PlaceKind::Variable(_))) =>
            {
                Some(&place.ty)
            }
            _ => Some(&**ty).filter(|ty| {
                !has_count && matches!(ty, Type::Struct(id) if !program[*id].fields.is_empty())
            }),
        };
        if one.is_some() && named.is_none_or(|place| matches!(place.kind, PlaceKind::Field(..))) {
            narrowed.push(format!("`{name}`"));
        }
        let object = one.map_or(block.clone(), |ty| {
            Objects::Place(pointer.clone().converted(&ty.pointer()).pointee())
        });
        let (not_null, name) = (pointer.clone().converted(&Type::Boolean), format!("*{name}"));
        objects.push(Region::new(object, &name).only_if(&not_null));
        blocks.push(Region::new(block, &name));
    }
    body.note_assumption(message, function.origin);
    if !narrowed.is_empty()
        && site.program[site.caller]
            .contract
            .iter()
            .flatten()
            .flat_map(|it| &it.behaviors)
            .any(|it| it.assigns.is_some())
    {
        body.note_assumption(
            format!(
                "`{}` writes no more than one object through {}",
                function.name,
                narrowed.join(" and ")
            ),
            site.origin,
        );
    }
    (blocks, objects)
}

/// The regions that cover some writes. `value` gives the pointer in a variable that names a block.
pub(in crate::passes) fn inferred_frame(
    program: &Program,
    writes: &Writes,
    object: impl Fn(VarId) -> Object,
    value: impl Fn(VarId) -> Option<Expr>,
) -> Vec<Region> {
    let (mut regions, mut variables) = (Vec::new(), writes.variables.clone());
    if writes.everything {
        variables.extend(program.variable_ids().filter(|&id| {
            matches!(program[id].storage, Storage::Global | Storage::StaticLocal)
                && !program.is_unchanging(id)
        }));
        regions.push(Region::new(Objects::Memory, "memory"));
    }
    for variable in variables {
        regions.push(Region::new(Objects::Variable(object(variable)), &program[variable].name));
    }
    for (ty, root) in &writes.memory {
        let name = root.map_or("memory".into(), |root| format!("{}[..]", program[root].name));
        regions.push(Region::new(Objects::Block(ty.clone(), root.and_then(&value)), &name));
    }
    regions
}
