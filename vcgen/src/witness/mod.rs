//! From a model of the conditions to a [`Scenario`] that can be run.

mod blocks;
mod shapes;
mod well_formed;

use std::collections::{BTreeMap, BTreeSet};

use blocks::Blocks;
pub use blocks::Room;
use faultline_ir::{
    BitField, Datum, Holder, IntType, Location, Object, Program, Scenario, Type, VarId, Write,
};
use faultline_logic::{Cell, Evaluator, Interval, Model, Term, Terms};
pub use well_formed::Pointers;
pub(crate) use well_formed::well_formed;

use crate::leaves::{self, Part, leaves};
use crate::memory::{Chunk, FUNCTIONS, Memory, Origin};

/// What has a value that the model says.
#[derive(Clone, Debug)]
pub(crate) enum Target {
    Chunk(Chunk),
    /// A leaf of the statement's temporary, which has this type.
    Result(Type, usize),
}

/// Cells that take their values from a variable of the model.
#[derive(Clone, Debug)]
pub(crate) struct Choice {
    /// The position of the statement. Nothing for the entry.
    pub statement: Option<usize>,
    /// That a run gets there.
    pub reached: Term,
    pub target: Target,
    /// The cells are those under these first indices that the model has for the variable.
    pub outer: Vec<Term>,
    pub variable: Term,
    /// All of the target, once it has the values. [`Witnesses`] keep the part under `outer`.
    pub content: Term,
}

/// By statement, place and type. A pointer's two numbers are its block and its offset.
type Scalars = BTreeMap<(Option<usize>, Spot, Type, Part), [i128; 2]>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Spot {
    /// With an offset in bytes.
    Variable(Object, i64),
    Result(i64),
    /// A block and an offset in bytes.
    Heap(i128, i128),
}

/// Turns the models of one function's conditions into scenarios.
#[derive(Clone)]
pub struct Witnesses {
    choices: Vec<Choice>,
    /// The entry's chunks of sizes, and of which blocks are writable.
    tables: [Option<Term>; 2],
    in_memory: Vec<VarId>,
    cleared: Vec<VarId>,
    /// The types that are kept as bytes.
    bytewise: BTreeSet<Type>,
}

impl Witnesses {
    /// At the start of the program, every variable has its first value.
    pub(crate) fn new(
        memory: &mut Memory<'_>,
        mut choices: Vec<Choice>,
        is_start: bool,
    ) -> Witnesses {
        let (program, terms, chunks, mut tables) =
            (memory.program, &mut *memory.terms, &*memory.chunks, [None; 2]);
        for choice in &mut choices {
            choice.content = terms.read(choice.content, &choice.outer);
        }
        let in_memory: Vec<VarId> = chunks.known.address_taken.iter().copied().collect();
        let mut cleared = Vec::new();
        for (chunk, term) in chunks.read_from(Origin::Entry) {
            match chunk {
                Chunk::Size => tables[0] = Some(term),
                Chunk::Writable => tables[1] = Some(term),
                Chunk::Marks(_) | Chunk::Dynamic => {}
                Chunk::Variable(object, _) if keeps_first_value(program, object.variable) => {}
                _ => {
                    let target = Target::Chunk(chunk.clone());
                    let (statement, reached, outer) = (None, Term::TRUE, Vec::new());
                    choices.push(Choice {
                        statement,
                        reached,
                        target,
                        outer,
                        variable: term,
                        content: term,
                    });
                    if let Chunk::Variable(object, _) = chunk {
                        cleared.push(object.variable);
                    }
                }
            }
        }
        cleared.extend(in_memory.iter().filter(|&&it| !keeps_first_value(program, it)));
        cleared.retain(|&it| {
            let variable = &program[it];
            !variable.storage.is_automatic() && (!is_start || variable.initializer.is_none())
        });
        Witnesses { choices, tables, in_memory, cleared, bytewise: chunks.known.bytewise.clone() }
    }

    /// A formula that always has a model, and by which a model gives a number for each value that
    /// rests on a function that only axioms know.
    pub fn name_values(&mut self, terms: &mut Terms) -> Term {
        let mut equations = Vec::new();
        for choice in &mut self.choices {
            if terms.sort(choice.content).depth() == 0
                && !terms.symbols(&[choice.content]).is_empty()
            {
                let name = terms.variable("value", terms.sort(choice.content), Interval::ALL);
                equations.push(terms.eq(name, std::mem::replace(&mut choice.content, name)));
            }
        }
        terms.all(equations)
    }

    /// Nothing, if C has no such state: objects overlap in part, or one has two types.
    pub fn scenario(
        &self,
        program: &Program,
        terms: &mut Terms,
        cells: &[Cell],
        room: Room,
    ) -> Option<Scenario> {
        let mut scalars = self.scalars(program, terms, cells);
        for ((_, _, ty, _), numbers) in &mut scalars {
            let scalars = ty.element().into_iter().flat_map(|it| it.scalars(&program.structs));
            let unit = scalars
                .filter(|it| !self.bytewise.contains(it))
                .map(|it| leaves::align(program, it))
                .max();
            numbers[1] = numbers[1].checked_mul(unit.unwrap_or(1))?;
        }
        let table = |table: Option<Term>| {
            let own = cells.iter().filter(|cell| Some(cell.variable) == table);
            own.map(|cell| (cell.indices[0], cell.value)).collect()
        };
        let mut blocks = Blocks::new(program, &self.in_memory, !self.bytewise.is_empty());
        for ((_, spot, ty, _), numbers) in &scalars {
            if let Type::Pointer(pointee) = ty {
                blocks.point(numbers[0], numbers[1], pointee);
            }
            if let Spot::Heap(block, cell) = *spot {
                blocks.read(block, cell);
            }
        }
        let extents = blocks.lay_out(self.tables.map(table), room)?;

        let mut scenario =
            Scenario { blocks: extents, cleared: self.cleared.clone(), ..Scenario::default() };
        for (&(statement, spot, ref ty, part), numbers) in &scalars {
            let to = match spot {
                Spot::Variable(object, offset) => {
                    Some(Location { holder: Holder::Variable(object), offset })
                }
                Spot::Result(offset) => Some(Location { holder: Holder::Result, offset }),
                Spot::Heap(block, cell) => blocks.object(block, cell, ty),
            };
            let value = match ty {
                _ if let Part::Bits { shift, width } = part => {
                    Datum::Bits(numbers[0], BitField { shift, width })
                }
                _ if let Some(int) = part.int(ty).filter(|it| it.bits <= 64) => {
                    Datum::Integer(numbers[0], int)
                }
                Type::Pointer(_)
                    if let Some(id) = numbers[0]
                        .checked_sub(FUNCTIONS)
                        .filter(|it| (0..program.functions.len() as i128).contains(it)) =>
                {
                    Datum::Function(faultline_ir::FunctionId(id as u32))
                }
                Type::Boolean => Datum::Integer(numbers[0], IntType::BOOL),
                Type::Pointer(pointee) => {
                    Datum::Pointer(blocks.pointer(numbers[0], numbers[1], pointee)?)
                }
                _ => continue,
            };
            let is_fixed = |to: &Location| matches!(to.holder, Holder::Variable(it) if keeps_first_value(program, it.variable));
            let writes = match statement {
                Some(at) => scenario.choices.entry(at).or_default(),
                None => &mut scenario.entry,
            };
            writes.extend(to.filter(|to| !is_fixed(to)).map(|to| Write { to, value }));
        }
        Some(scenario)
    }

    fn scalars(&self, program: &Program, terms: &mut Terms, cells: &[Cell]) -> Scalars {
        let mut variables: Vec<Term> = cells.iter().map(|cell| cell.variable).collect();
        variables.sort_unstable();
        variables.dedup();
        let mut evaluator = Evaluator::new(Model::of_cells(terms, &variables, cells));
        let mut scalars = Scalars::new();
        for Choice { statement, reached, target, outer, variable, content } in &self.choices {
            if evaluator.value(terms, *reached) == Some(0) {
                continue;
            }
            let outer: Option<Vec<i128>> =
                outer.iter().map(|&it| evaluator.value(terms, it)).collect();
            let Some(outer) = outer else { continue };
            let listed =
                cells.iter().filter(|it| it.variable == *variable && !it.indices.is_empty());
            let whole = (terms.sort(*variable).depth() == 0).then_some(&[][..]);
            for inner in listed.map(|cell| &cell.indices[..]).chain(whole) {
                let indices = [&outer, inner].concat();
                let at: Vec<Term> = inner.iter().map(|&index| terms.int(index)).collect();
                let cell = terms.read(*content, &at);
                let found = spot(program, target, &indices).zip(evaluator.value(terms, cell));
                if let Some(((spot, ty, part), number)) = found {
                    let is_offset = part == Part::Offset;
                    scalars
                        .entry((*statement, spot, ty, if is_offset { Part::Whole } else { part }))
                        .or_default()[usize::from(is_offset)] = number;
                }
            }
        }
        scalars
    }
}

/// Where a target's cell is, and which part of which type it holds.
fn spot(program: &Program, target: &Target, indices: &[i128]) -> Option<(Spot, Type, Part)> {
    let (whole, leaf) = match target {
        Target::Chunk(Chunk::Heap(ty, part)) => {
            let step =
                if let Part::Whole | Part::Offset = part { leaves::align(program, ty) } else { 1 };
            return Some((
                Spot::Heap(indices[0], indices[1].checked_mul(step)?),
                ty.clone(),
                *part,
            ));
        }
        Target::Chunk(Chunk::Variable(object, leaf)) => (&program[object.variable].ty, *leaf),
        Target::Result(ty, leaf) => (ty, *leaf),
        Target::Chunk(_) => return None,
    };
    let leaf = leaves(program, whole).swap_remove(leaf);
    let mut offset = leaf.start;
    for (&(stride, length), &index) in leaf.dimensions.iter().zip(indices) {
        let inside = (0..length.map_or(i32::MAX.into(), i128::from)).contains(&index);
        offset += stride * inside.then_some(index)?;
    }
    let offset = offset.try_into().ok()?;
    let spot = match target {
        Target::Chunk(Chunk::Variable(object, _)) => Spot::Variable(*object, offset),
        _ => Spot::Result(offset),
    };
    Some((spot, leaf.scalar, leaf.part))
}

fn keeps_first_value(program: &Program, id: VarId) -> bool {
    program.is_unchanging(id) && program[id].initializer.is_some()
}
