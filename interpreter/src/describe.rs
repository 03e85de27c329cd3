//! What messages call the objects in memory.

use std::fmt::Write;

use faultline_ir::{Storage, Type, Variable};

use crate::machine::Machine;
use crate::memory::{Owner, Pointer};

/// The block of a pointer.
pub(crate) fn whole(machine: &Machine, pointer: Pointer) -> String {
    if let Some(variable) = variable(machine, pointer) {
        return format!("`{}`", variable.name);
    }
    match machine.memory.block(pointer).map(|block| block.owner) {
        Some(Owner::Static(_)) => "a string literal",
        Some(Owner::Heap) => "allocated memory",
        Some(Owner::Input) => "an object of the caller",
        Some(Owner::Library(name)) => name,
        _ => "a temporary object",
    }
    .into()
}

/// The element or member at a pointer, such as `a[2].x`.
pub(crate) fn part(machine: &Machine, pointer: Pointer) -> String {
    let Some(variable) = variable(machine, pointer) else { return whole(machine, pointer) };
    let structs = &machine.program.structs;
    let (mut name, mut ty) = (variable.name.clone(), &variable.ty);
    let mut offset = pointer.offset() as u64;
    loop {
        match ty {
            Type::Array(element, _) | Type::VariableArray(element, _) => {
                let Some(layout) = element.layout(structs).filter(|it| it.size > 0) else {
                    return format!("an element of `{name}`");
                };
                _ = write!(name, "[{}]", offset / layout.size);
                (ty, offset) = (element, offset % layout.size);
            }
            Type::Struct(id) if !machine.program[*id].is_union => {
                let fields = &machine.program[*id].fields;
                let field = fields.iter().rfind(|field| field.offset <= offset);
                let Some(field) = field.filter(|field| field.bits.is_none()) else { break };
                if !field.name.is_empty() {
                    _ = write!(name, ".{}", field.name);
                }
                (ty, offset) = (&field.ty, offset - field.offset);
            }
            _ => break,
        }
    }
    format!("`{name}`")
}

fn variable<'a>(machine: &Machine<'a>, pointer: Pointer) -> Option<&'a Variable> {
    match machine.memory.block(pointer)?.owner {
        Owner::Static(id) | Owner::Extern(id) | Owner::Local(id) => {
            Some(&machine.program[id]).filter(|variable| variable.storage != Storage::Literal)
        }
        _ => None,
    }
}
