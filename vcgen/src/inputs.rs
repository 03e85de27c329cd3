//! The inputs of a function under the names that its user knows, for counterexamples.

use std::collections::BTreeSet;

use faultline_ir::{self as ir, FloatType, FunctionId, Storage, Type, VarId};
use faultline_logic::{Format, Term};

use crate::Passive;
use crate::memory::{Address, Chunk, Lvalue, Memory, Origin, State};
use crate::targets::Target;

/// How many elements of an array are asked for, and how many pointers are followed.
const ELEMENTS: i128 = 10;
const POINTERS: usize = 2;
/// Past so many values, no more are asked for.
const VALUES: usize = 400;

/// Terms to ask a model for, and how to show the answers.
#[derive(Default)]
pub struct Inputs {
    pub wanted: Vec<Term>,
    shown: Vec<Shown>,
}

struct Shown {
    name: String,
    /// What a pointer points to. It takes two of the wanted terms.
    target: Option<Target>,
    float: Option<Format>,
    /// For the first element behind a pointer, its name when no other is shown.
    alone: Option<(String, String)>,
}

/// Follows an object into its parts, and to what it points to.
struct Explorer<'a> {
    memory: Memory<'a>,
    is_indexed: &'a dyn Fn(&str) -> bool,
}

impl Explorer<'_> {
    fn expose(&mut self, inputs: &mut Inputs, name: String, lvalue: Lvalue, followed: usize) {
        if inputs.wanted.len() > VALUES {
            return;
        }
        match lvalue.ty.clone() {
            ty @ (Type::Int(_) | Type::Float(FloatType::Single | FloatType::Double)) => {
                inputs.wanted.extend(self.memory.load(&State::default(), &lvalue));
                let float = match ty {
                    Type::Float(FloatType::Single) => Some(Format::Single),
                    Type::Float(_) => Some(Format::Double),
                    _ => None,
                };
                inputs.shown.push(Shown { name, target: None, float, alone: None });
            }
            Type::Array(_, length) => {
                for index in
                    0..length.map_or(ELEMENTS, |length| i128::from(length).min(2 * ELEMENTS))
                {
                    let at = self.memory.terms.int(index);
                    let element = self.memory.element(lvalue.clone(), at);
                    self.expose(inputs, format!("{name}[{index}]"), element, followed);
                }
            }
            Type::Struct(id) => {
                for (index, field) in self.memory.program[id].fields.iter().enumerate() {
                    let part = self.memory.field(lvalue.clone(), index);
                    self.expose(inputs, format!("{name}.{}", field.name), part, followed);
                }
            }
            Type::Pointer(element) => {
                let pointer = self.memory.load(&State::default(), &lvalue);
                inputs.wanted.extend(&pointer);
                inputs.shown.push(Shown {
                    name: name.clone(),
                    target: Some(Target::new(&mut self.memory, &element)),
                    float: None,
                    alone: None,
                });
                let count =
                    if matches!(*element, Type::Int(_) | Type::Float(_)) { ELEMENTS } else { 3 };
                let has_size = element.layout(&self.memory.program.structs).is_some();
                for index in (0..count).filter(|_| followed < POINTERS && has_size) {
                    let (at, first) = (self.memory.terms.int(index), inputs.shown.len());
                    let target = self.memory.shift(&pointer, at, &element);
                    let target = self.memory.behind(&target, &element);
                    self.expose(inputs, format!("{name}[{index}]"), target, followed + 1);
                    for shown in inputs.shown[first..].iter_mut().filter(|_| index == 0) {
                        let short = match &shown.name[name.len() + 3..] {
                            "" if !(self.is_indexed)(&name) => format!("*{name}"),
                            rest => rest
                                .strip_prefix('.')
                                .map_or(shown.name.clone(), |rest| format!("{name}->{rest}")),
                        };
                        shown.alone = Some((format!("{name}["), short));
                    }
                }
            }
            _ => {}
        }
    }
}

impl Inputs {
    pub(crate) fn new<'a>(
        memory: Memory<'a>,
        function: Option<FunctionId>,
        formula: Term,
        is_indexed: &'a dyn Fn(&str) -> bool,
    ) -> Inputs {
        let (program, free) = (memory.program, memory.terms.free_variables(&[formula]));
        let (mut explorer, mut inputs) = (Explorer { memory, is_indexed }, Inputs::default());
        for &parameter in function.iter().flat_map(|&id| &program[id].parameters) {
            let at = Address::Nowhere(explorer.memory.argument(parameter));
            let lvalue = Lvalue::new(&program[parameter].ty, at);
            explorer.expose(&mut inputs, program[parameter].name.clone(), lvalue, 0);
        }
        let chunks = &explorer.memory.chunks;
        let read = chunks.read_from(Origin::Entry).filter_map(|(chunk, term)| match chunk {
            Chunk::Variable(object, _) if free.contains(&term) => Some(object.variable),
            _ => None,
        });
        let globals: BTreeSet<VarId> =
            read.chain(chunks.known.address_taken.iter().copied()).collect();
        for global in globals {
            let about = &program[global];
            if matches!(about.storage, Storage::Global | Storage::StaticLocal)
                && !program.is_unchanging(global)
            {
                let lvalue = explorer.memory.variable(global.into());
                explorer.expose(&mut inputs, about.name.clone(), lvalue, 0);
            }
        }
        inputs
    }

    /// Adds the integers that loops and calls leave, as far as the formula reads them and their
    /// names are not taken. Of two under one name, the later is shown. `text` names a call.
    pub fn expose_forgotten(
        &mut self,
        passive: &Passive,
        formula: Term,
        text: impl Fn(ir::Origin) -> String,
    ) {
        let free = passive.terms.free_variables(&[formula]);
        for cut in passive.conditions.cuts.iter().rev() {
            for (name, variable) in &cut.forgotten {
                let name = if name == "\\result" { &text(cut.origin) } else { name };
                let is_integer = passive.terms.sort(*variable).depth() == 0
                    && passive.terms.interval(*variable).high.is_some();
                if is_integer
                    && free.contains(variable)
                    && self.shown.iter().all(|shown| shown.name != *name)
                {
                    self.wanted.push(*variable);
                    self.shown.push(Shown {
                        name: name.into(),
                        target: None,
                        float: None,
                        alone: None,
                    });
                }
            }
        }
    }

    /// The term of each integer, under each of its names.
    pub fn integers(&self) -> Vec<(String, Term)> {
        let (mut at, mut found) = (0, Vec::new());
        for shown in &self.shown {
            if shown.target.is_none() && shown.float.is_none() {
                let pointee = shown.name.strip_suffix("[0]").map(|pointer| format!("*{pointer}"));
                let short = shown.alone.iter().map(|alone| alone.1.clone());
                let names = short.chain(pointee).chain([shown.name.clone()]);
                found.extend(names.map(|name| (name, self.wanted[at])));
            }
            at += 1 + usize::from(shown.target.is_some());
        }
        found
    }

    /// Each name with its value. A pointer shows only if it is null, or points into the same block as another.
    pub fn bindings(&self, values: &[Option<i128>]) -> Vec<(String, String)> {
        let (mut values, mut found) = (values.iter().copied(), Vec::new());
        let all: Vec<_> = (self.shown.iter())
            .map(|shown| {
                (
                    shown,
                    values.next().flatten(),
                    shown.target.as_ref().and_then(|_| values.next().flatten()),
                )
            })
            .collect();
        let nulls: Vec<String> = all
            .iter()
            .filter(|it| (it.1, it.2) == (Some(0), Some(0)))
            .map(|it| format!("{}[", it.0.name))
            .collect();
        for (position, &(shown, first, offset)) in all.iter().enumerate() {
            if nulls.iter().any(|null| shown.name.starts_with(null)) {
                continue;
            }
            let value = match (&shown.target, first.zip(offset)) {
                (None, _) => first.map(|value| {
                    shown.float.map_or(value.to_string(), |format| spell(format, value))
                }),
                (_, None) => None,
                (_, Some((0, 0))) => Some("NULL".into()),
                (Some(own), Some((block, offset))) => {
                    let others = all
                        .iter()
                        .enumerate()
                        .filter(|it| it.0 != position && it.1.1 == Some(block));
                    let others: Vec<_> = others
                        .filter_map(|(at, it)| {
                            Some((at, &*it.0.name, it.0.target.as_ref()?, it.2?))
                        })
                        .collect();
                    let as_member = others.iter().find_map(|&(_, name, outer, start)| {
                        own.within(offset, name, outer, start)
                    });
                    let earlier =
                        others.iter().find(|other| other.0 < position && other.2.ty == own.ty);
                    as_member.or_else(|| {
                        earlier.map(|&(_, name, _, start)| own.beside(offset, name, start))
                    })
                }
            };
            found.extend(value.map(|value| (shown, value)));
        }
        let has_neighbour = |stem: &str| {
            found.iter().any(|(other, _)| {
                other.name.strip_prefix(stem).is_some_and(|rest| !rest.starts_with('0'))
            })
        };
        let name = |shown: &Shown| match &shown.alone {
            Some((stem, short)) if !has_neighbour(stem) => short.clone(),
            _ => shown.name.clone(),
        };
        found.iter().map(|(shown, value)| (name(shown), value.clone())).collect()
    }
}

/// As C writes it, with the fewest digits that give these bits.
fn spell(format: Format, bits: i128) -> String {
    match format.decode(bits) {
        number if number.is_nan() => "NAN".into(),
        number if number.is_infinite() => {
            if number < 0.0 { "-INFINITY" } else { "INFINITY" }.into()
        }
        number if format == Format::Single => format!("{:?}", number as f32),
        number => format!("{number:?}"),
    }
}
