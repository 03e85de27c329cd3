//! The inputs of a function under the names that its user knows, for counterexamples.

use faultline_frontend::typed::{Storage, Type, VarId};
use faultline_logic::Term;

use super::memory::{Chunk, Origin, State};
use super::places::{Address, Lvalue};
use super::{Generator, layout};
use crate::Binding;

/// How many elements of an array are asked for, and how many pointers are followed.
const ELEMENTS: i128 = 10;
const POINTERS: usize = 2;
/// Past so many values, no more are asked for.
const VALUES: usize = 400;

/// Terms to ask a model for, and how to show the answers.
#[derive(Default)]
pub(crate) struct Inputs {
    pub wanted: Vec<Term>,
    shown: Vec<Shown>,
}

struct Shown {
    name: String,
    /// For a pointer, the cells of what it points to. It takes two of the wanted terms.
    stride: Option<i128>,
    /// For the first element behind a pointer, its name when no other is shown.
    alone: Option<(String, String)>,
}

impl Generator<'_> {
    /// The parameters, the globals that the formula reads, and what they point to.
    pub fn inputs(&mut self, formula: Term) -> Inputs {
        let (program, free) = (self.program, self.terms.free_variables(&[formula]));
        let mut inputs = Inputs::default();
        for &parameter in &program[self.stack[0].function].parameters {
            let lvalue = Lvalue {
                ty: program[parameter].ty.clone(),
                at: Address::Nowhere(self.argument(parameter)),
            };
            self.expose(&mut inputs, program[parameter].name.clone(), lvalue, 0);
        }
        let mut globals: Vec<VarId> = self.foreseen.addressed.iter().copied().collect();
        globals.extend(self.memory.read_from(Origin::Entry).filter_map(
            |(chunk, term)| match chunk {
                Chunk::Variable(object, _) if free.contains(&term) => Some(object.variable),
                _ => None,
            },
        ));
        globals.sort_unstable();
        globals.dedup();
        for global in globals {
            if matches!(program[global].storage, Storage::Global | Storage::StaticLocal)
                && !program[global].constant
            {
                let lvalue = self.variable(global);
                self.expose(&mut inputs, program[global].name.clone(), lvalue, 0);
            }
        }
        inputs
    }

    /// Adds the integers that loops and calls leave, as far as the formula reads them and their
    /// names are not taken. Of two under one name, the later is shown.
    pub fn expose_forgotten(&self, inputs: &mut Inputs, formula: Term) {
        let free = self.terms.free_variables(&[formula]);
        for cut in self.conditions.cuts.iter().rev() {
            for (name, variable) in &cut.forgotten {
                let name =
                    if name == "\\result" { self.program.sources.text(cut.span) } else { name };
                let is_integer = self.terms.sort(*variable).depth() == 0
                    && self.terms.interval(*variable).high.is_some();
                if is_integer
                    && free.contains(variable)
                    && inputs.shown.iter().all(|shown| shown.name != name)
                {
                    inputs.wanted.push(*variable);
                    inputs.shown.push(Shown { name: name.into(), stride: None, alone: None });
                }
            }
        }
    }

    fn expose(&mut self, inputs: &mut Inputs, name: String, lvalue: Lvalue, followed: usize) {
        if inputs.wanted.len() > VALUES {
            return;
        }
        match lvalue.ty.clone() {
            Type::Int(_) => {
                inputs.wanted.extend(self.load(&State::default(), &lvalue));
                inputs.shown.push(Shown { name, stride: None, alone: None });
            }
            Type::Array(_, length) => {
                for index in
                    0..length.map_or(ELEMENTS, |length| i128::from(length).min(2 * ELEMENTS))
                {
                    let at = self.terms.int(index);
                    let element = self.element(lvalue.clone(), at);
                    self.expose(inputs, format!("{name}[{index}]"), element, followed);
                }
            }
            Type::Struct(id) => {
                for (index, field) in self.program[id].fields.iter().enumerate() {
                    let part = self.field(lvalue.clone(), index);
                    self.expose(inputs, format!("{name}.{}", field.name), part, followed);
                }
            }
            Type::Pointer(element) => {
                let pointer = self.load(&State::default(), &lvalue);
                inputs.wanted.extend(&pointer);
                inputs.shown.push(Shown {
                    name: name.clone(),
                    stride: Some(layout::cells(self.program, &element)),
                    alone: None,
                });
                let count = if matches!(*element, Type::Int(_)) { ELEMENTS } else { 3 };
                for index in (0..count).filter(|_| followed < POINTERS) {
                    let (at, first) = (self.terms.int(index), inputs.shown.len());
                    let target = self.shift(&pointer, at, &element);
                    self.expose(
                        inputs,
                        format!("{name}[{index}]"),
                        self.pointee(&target, &element),
                        followed + 1,
                    );
                    for shown in inputs.shown[first..].iter_mut().filter(|_| index == 0) {
                        let short = match &shown.name[name.len() + 3..] {
                            "" if !self.is_indexed(&name) => format!("*{name}"),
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

    /// Whether the function's text indexes a name.
    fn is_indexed(&self, name: &str) -> bool {
        let Some(Ok(body)) = self.program[self.stack[0].function].provable_body() else {
            return false;
        };
        self.program.sources.text(body.span).contains(&format!("{name}["))
    }
}

impl Inputs {
    /// The term of each integer, under each of its names.
    pub fn integers(&self) -> Vec<(String, Term)> {
        let (mut at, mut found) = (0, Vec::new());
        for shown in &self.shown {
            if shown.stride.is_none() {
                let pointee = shown.name.strip_suffix("[0]").map(|pointer| format!("*{pointer}"));
                let short = shown.alone.iter().map(|alone| alone.1.clone());
                let names = short.chain(pointee).chain([shown.name.clone()]);
                found.extend(names.map(|name| (name, self.wanted[at])));
            }
            at += 1 + usize::from(shown.stride.is_some());
        }
        found
    }

    /// A pointer shows only if it is null, or points into the same block as an earlier one.
    pub fn bindings(&self, values: &[Option<i128>]) -> Vec<Binding> {
        let (mut values, mut found) = (values.iter().copied(), Vec::new());
        let mut pointers: Vec<(&Shown, i128, i128)> = Vec::new();
        for shown in &self.shown {
            let first = values.next().flatten();
            let value = match (shown.stride, first) {
                (None, value) => value.map(|value| value.to_string()),
                (Some(stride), block) => {
                    block.zip(values.next().flatten()).and_then(|(block, offset)| {
                        let earlier = pointers
                            .iter()
                            .find(|other| other.1 == block && other.0.stride == shown.stride)
                            .copied();
                        pointers.push((shown, block, offset));
                        match earlier.map(|other| (&other.0.name, offset - other.2)) {
                            _ if (block, offset) == (0, 0) => Some("NULL".into()),
                            Some((other, 0)) => Some(other.clone()),
                            Some((other, cells)) if cells % stride == 0 => Some(format!(
                                "{other} {} {}",
                                if cells < 0 { '-' } else { '+' },
                                (cells / stride).abs()
                            )),
                            Some((other, _)) => Some(format!("a pointer that overlaps {other}")),
                            None => None,
                        }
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
        found
            .iter()
            .map(|(shown, value)| Binding { name: name(shown), value: value.clone() })
            .collect()
    }
}
