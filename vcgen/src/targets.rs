//! A pointer of a counterexample in terms of another, as C writes it: `a + 1` or `&p->items[2]`.

use faultline_ir::{Program, Type};

use crate::leaves;
use crate::memory::Memory;

/// So many parts of a struct can be named.
const PARTS: usize = 200;

/// What a pointer points to.
pub(crate) struct Target {
    pub ty: Type,
    /// The bytes that its offset counts in, and those of one object.
    unit: i128,
    size: i128,
    /// Each with its offset in bytes, and with the path that leads to it.
    parts: Vec<(i128, Type, String)>,
}

impl Target {
    pub fn new(memory: &mut Memory<'_>, ty: &Type) -> Target {
        let mut parts = Vec::new();
        add_parts(memory.program, ty, 0, "", &mut parts);
        Target {
            ty: ty.clone(),
            unit: memory.unit(ty),
            size: leaves::size(memory.program, ty),
            parts,
        }
    }

    /// Given a pointer of the same type into the same block.
    pub fn beside(&self, offset: i128, other: &str, start: i128) -> String {
        match offset.saturating_sub(start).saturating_mul(self.unit) {
            0 => other.into(),
            bytes if bytes % self.size != 0 => format!("a pointer that overlaps {other}"),
            bytes => format!(
                "{other} {} {}",
                if bytes < 0 { '-' } else { '+' },
                (bytes / self.size).abs()
            ),
        }
    }

    /// Given a pointer to an `outer` object in the same block, if this is a part of one.
    pub fn within(&self, offset: i128, other: &str, outer: &Target, start: i128) -> Option<String> {
        let bytes = offset.checked_mul(self.unit)?.checked_sub(start.checked_mul(outer.unit)?)?;
        let (.., path) = outer
            .parts
            .iter()
            .find(|part| part.0 == bytes.rem_euclid(outer.size) && part.1 == self.ty)?;
        Some(match (bytes.div_euclid(outer.size), path.strip_prefix('.')) {
            (0, Some(path)) => format!("&{other}->{path}"),
            (index, _) => format!("&{other}[{index}]{path}"),
        })
    }
}

fn add_parts(
    program: &Program,
    ty: &Type,
    start: i128,
    path: &str,
    parts: &mut Vec<(i128, Type, String)>,
) {
    let inner: Vec<(i128, &Type, String)> = match ty {
        Type::Array(element, Some(length)) => {
            let indices = 0..i128::from(*length).min(PARTS as i128);
            indices
                .map(|at| (at * leaves::size(program, element), &**element, format!("[{at}]")))
                .collect()
        }
        Type::Struct(id) => {
            let fields = program[*id].fields.iter().enumerate().filter(|it| it.1.bits.is_none());
            let step =
                |name: &str| if name.is_empty() { String::new() } else { format!(".{name}") };
            fields
                .map(|(at, field)| {
                    (leaves::offset(program, (*id, at)), &field.ty, step(&field.name))
                })
                .collect()
        }
        _ => Vec::new(),
    };
    for (offset, ty, step) in inner {
        if parts.len() < PARTS {
            let path = format!("{path}{step}");
            parts.push((start + offset, ty.clone(), path.clone()));
            add_parts(program, ty, start + offset, &path, parts);
        }
    }
}
