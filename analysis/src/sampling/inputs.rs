//! Small random inputs for a function. They come in the shapes that preconditions often ask for,
//! such as sorted arrays and strings, and a run drops those that its precondition does not admit.

use faultline_ir::{
    Datum, Extent, FunctionId, Holder, IntType, Location, Program, Scenario, Storage, Type, VarId,
    Write,
};

use crate::random::Random;

/// The elements behind a pointer. Sizes stay below it, so that `\valid(a + (0 .. n))` holds.
const ELEMENTS: u64 = 16;
/// The most elements of an array that get a value.
const LONGEST: u64 = 300;
/// Pointers are followed so deep. Those beyond are null.
const DEPTH: u32 = 2;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Any,
    Ascending,
    Descending,
    /// No element is 0, up to the one at the size.
    Terminated,
    Palindrome,
    /// Like the array before, but perhaps in one element.
    Copy,
}

/// The choices of one run.
pub(super) struct Draw<'a> {
    random: Random,
    /// Those of the function's text.
    constants: &'a [i128],
    /// What many integers are, or stay below, and so the length of arrays and strings.
    size: i128,
    /// Elements lie below it.
    spread: usize,
    has_negatives: bool,
    previous: Vec<i128>,
    pub drawn: usize,
}

impl<'a> Draw<'a> {
    pub fn new(seed: u64, topic: &str, constants: &'a [i128]) -> Draw<'a> {
        let mut random = Random::new(seed, topic);
        let size = [0, 1, 2, 3, 3, 4, 4, 5, 5, 6, 7, 9][random.below(12)];
        let (spread, has_negatives) = ([2, 3, 5, 10][random.below(4)], random.below(3) == 0);
        Draw { random, constants, size, spread, has_negatives, previous: Vec::new(), drawn: 0 }
    }

    fn below(&mut self, end: usize) -> i128 {
        self.random.below(end) as i128
    }

    fn constant(&mut self) -> i128 {
        let position = self.random.below(self.constants.len().max(1));
        self.constants.get(position).map_or(0, |it| it + [0, 0, 1, -1][self.random.below(4)])
    }

    pub fn scalar(&mut self, int: IntType) -> i128 {
        self.drawn += 1;
        let value = match self.below(20) {
            0..5 => self.size,
            5..10 => self.below(self.size as usize + 1),
            10..16 if self.has_negatives => -self.below(7),
            10..17 => self.below(13),
            17 => self.below(40),
            _ => self.constant(),
        };
        fitted(value, int)
    }

    /// What a function without a body returns, which often decides a branch.
    pub fn result(&mut self, int: IntType) -> i128 {
        if self.below(4) == 0 { 0 } else { self.scalar(int) }
    }

    fn elements(&mut self, count: usize, int: IntType) -> Vec<i128> {
        use Shape::*;
        let shapes = match int.bits {
            8 => [Terminated, Terminated, Terminated, Terminated, Any, Any, Palindrome, Copy],
            _ => [Any, Any, Any, Ascending, Ascending, Descending, Palindrome, Copy],
        };
        let shape = match self.previous.len() == count && self.below(4) == 0 {
            true => Copy,
            false => shapes[self.random.below(shapes.len())],
        };
        let (lowest, has_constants) = (if self.has_negatives { -2 } else { 0 }, self.below(3) == 0);
        let mut one = |_| match has_constants && self.below(2) == 0 {
            true => fitted(self.constant(), int),
            false => fitted(lowest + self.below(self.spread), int),
        };
        let mut all: Vec<i128> = (0..count).map(&mut one).collect();
        let size = (self.size as usize).min(count.saturating_sub(1));
        match shape {
            Ascending => all[..=size].sort_unstable(),
            Descending => all[..=size].sort_unstable_by(|a, b| b.cmp(a)),
            Terminated => {
                all[..size].iter_mut().filter(|it| **it == 0).for_each(|it| *it = 1);
                all[size] = 0;
            }
            Palindrome => (0..size / 2).for_each(|at| all[size - 1 - at] = all[at]),
            Copy if self.previous.len() == count => {
                let kept = self.random.below(count);
                (0..count).filter(|&at| at != kept).for_each(|at| all[at] = self.previous[at]);
            }
            Any | Copy => {}
        }
        if int.bits == 8 {
            all[count - 1] = 0;
        }
        self.previous.clone_from(&all);
        all
    }
}

fn fitted(value: i128, int: IntType) -> i128 {
    if int.holds(value) { value } else { value.abs().min(int.highest()) }
}

/// The parameters, and the globals unless the function starts the program.
pub(super) fn variables(program: &Program, id: FunctionId) -> Vec<VarId> {
    let starts = program[id].name == "main" && !program.calls.is_called(id);
    let functions = program.calls.reachable(id).into_iter().chain([id]);
    let mut all: Vec<VarId> =
        functions.flat_map(|it| program[it].globals.iter().map(|global| global.0)).collect();
    all.retain(|&it| !starts && !program[it].constant && program[it].storage != Storage::Literal);
    all.sort_unstable();
    all.dedup();
    [program[id].parameters.clone(), all].concat()
}

pub(super) fn scenario(program: &Program, variables: &[VarId], draw: &mut Draw<'_>) -> Scenario {
    let mut filler = Filler { program, draw, scenario: Scenario::default(), last: None };
    for &variable in variables {
        if !program[variable].storage.is_automatic() {
            filler.scenario.cleared.push(variable);
        }
        let at = Location { holder: Holder::Variable(variable.into()), offset: 0 };
        filler.fill(at, &program[variable].ty, 0);
    }
    filler.scenario
}

struct Filler<'a, 'd> {
    program: &'a Program,
    draw: &'a mut Draw<'d>,
    scenario: Scenario,
    /// The newest block, and the type of its elements.
    last: Option<(Holder, &'a Type)>,
}

impl<'a> Filler<'a, '_> {
    fn size_of(&self, ty: &Type) -> Option<u64> {
        Some(ty.layout(&self.program.structs)?.size)
    }

    fn fill(&mut self, to: Location, ty: &'a Type, depth: u32) {
        let value = match ty {
            Type::Int(int) => Datum::Integer(self.draw.scalar(*int), *int),
            Type::Pointer(target) if depth < DEPTH => Datum::Pointer(self.pointer(target, depth)),
            Type::Array(element, length) => {
                return self.fill_array(to, element, length.unwrap_or(ELEMENTS), depth);
            }
            Type::Struct(id) => {
                for field in self.program[*id].fields.iter().filter(|it| it.bits.is_none()) {
                    let offset = to.offset + field.offset as i64;
                    self.fill(Location { offset, ..to }, &field.ty, depth);
                }
                return;
            }
            _ => return,
        };
        self.scenario.entry.push(Write { to, value });
    }

    fn fill_array(&mut self, start: Location, element: &'a Type, length: u64, depth: u32) {
        let Some(size) = self.size_of(element).filter(|_| length > 0) else { return };
        let at = |index: u64| Location { offset: start.offset + (index * size) as i64, ..start };
        if let Type::Int(int) = element {
            let values = self.draw.elements(length.min(LONGEST) as usize, *int);
            let write =
                |(index, value)| Write { to: at(index), value: Datum::Integer(value, *int) };
            self.scenario.entry.extend((0..).zip(values).map(write));
        } else {
            let count = length.min(ELEMENTS).min((4 * LONGEST / size.max(1)).max(1));
            (0..count).for_each(|index| self.fill(at(index), element, depth));
        }
    }

    /// To a new block, or now and then into the last one: an alias, or the end of a range.
    fn pointer(&mut self, target: &'a Type, depth: u32) -> Location {
        let size = self.size_of(target).unwrap_or(1);
        if let Some((holder, _)) = self.last.filter(|last| last.1 == target && depth == 0)
            && self.draw.below(5) == 0
        {
            let offset = self.draw.below(self.draw.size as usize + 1) as i64 * size as i64;
            return Location { holder, offset };
        }
        let lengths =
            self.draw.constants.iter().filter(|it| (1..i128::from(LONGEST)).contains(*it));
        let longest = lengths.max().filter(|_| self.draw.below(4) == 0);
        let length = longest.map_or(ELEMENTS, |&it| ELEMENTS.max(it as u64 + 2));
        let start = Location { holder: Holder::Block(self.scenario.blocks.len()), offset: 0 };
        self.scenario.blocks.push(Extent { size: size.saturating_mul(length), writable: true });
        self.fill_array(start, target, length, depth + 1);
        self.last = Some((start.holder, target));
        start
    }
}

/// Whether no integer parameter or global is negative or large.
pub(super) fn is_modest(scenario: &Scenario) -> bool {
    scenario.entry.iter().all(|it| match (it.to.holder, it.value) {
        (Holder::Variable(_), Datum::Integer(value, _)) => (0..10).contains(&value),
        _ => true,
    })
}
