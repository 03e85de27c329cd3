//! What a call may write.

use super::calls::Site;
use crate::{
    Body, Expr, Frame, Object, Objects, Place, Program, Region, Storage, Type, VarId, Writes,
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
    if function.body.is_none() {
        let (blocks, objects) = behind_arguments(body, site, names);
        return (otherwise(blocks), Some(otherwise(objects)));
    }
    let value = |root: VarId| match function.parameters.iter().position(|&it| it == root) {
        Some(position) => site.instance.arguments.get(position).cloned(),
        None if program[root].storage.is_automatic() => None,
        None => Some(Place::variable(program, root.into()).load()),
    };
    (otherwise(inferred_frame(program, &function.writes, Object::from, value)), None)
}

/// A prototype may write the whole blocks behind its arguments. Its caller has to allow for the
/// objects that they point to.
fn behind_arguments(
    body: &mut Body,
    site: &Site<'_>,
    names: &[String],
) -> (Vec<Region>, Vec<Region>) {
    let (program, function) = (site.program, &site.program[site.callee]);
    let message = format!(
        "`{}` writes only through its pointer arguments that are not `const`",
        function.name
    );
    body.note_assumption(message, function.origin);
    let (mut blocks, mut objects) = (Vec::new(), Vec::new());
    for (position, (pointer, name)) in site.instance.arguments.iter().zip(names).enumerate() {
        let parameter = function.parameters.get(position);
        if let Type::Pointer(ty) = &pointer.ty
            && parameter.is_none_or(|&parameter| !program[parameter].points_to_constant)
        {
            let (block, name) =
                (Objects::Block((**ty).clone(), Some(pointer.clone())), format!("*{name}"));
            let is_opaque = match **ty {
                Type::Struct(id) => program[id].fields.is_empty(),
                _ => **ty == Type::Void,
            };
            let object =
                if is_opaque { block.clone() } else { Objects::Place(pointer.clone().pointee()) };
            let not_null = pointer.clone().converted(&Type::Boolean);
            objects.push(Region::new(object, &name).only_if(&not_null));
            blocks.push(Region::new(block, &name));
        }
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
                && !program[id].constant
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
