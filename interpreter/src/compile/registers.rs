//! Gives registers to variables, temporaries, constants and intermediate results.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use faultline_ir::{Object, Program, StatementKind, Type, VarId};
use rustc_hash::FxHashMap;

use super::survey::Survey;
use crate::Executable;
use crate::code::{Class, Home, Homes, Operand, Register};
use crate::value::Scalar;

/// Each call copies its constants, so only so many get a register of their own.
const CONSTANTS: usize = 128;

pub(crate) fn class_of(ty: &Type, program: &Program) -> Option<Class> {
    let aggregate = || Some(Class::Aggregate(ty.layout(&program.structs)?.size));
    Scalar::of(ty).map(Class::Scalar).or_else(aggregate)
}

#[derive(Default)]
pub(super) struct Registers {
    pub initial: Vec<u64>,
    pub owned: Vec<Register>,
    constants: FxHashMap<u64, Register>,
    /// For the intermediate results of a statement: those of one register, and those of two.
    scratch: [Vec<Register>; 2],
    taken: [usize; 2],
}

impl Registers {
    pub fn fresh(&mut self, count: u32) -> Register {
        self.initial.extend((0..count).map(|_| 0));
        self.initial.len() as u32 - count
    }

    /// One that points to a block which the call has to free.
    pub fn owner(&mut self) -> Register {
        let register = self.fresh(1);
        self.owned.push(register);
        register
    }

    pub fn constant(&mut self, bits: u64) -> Option<Register> {
        if !self.constants.contains_key(&bits) && self.constants.len() < CONSTANTS {
            self.constants.insert(bits, self.initial.len() as u32);
            self.initial.push(bits);
        }
        self.constants.get(&bits).copied()
    }

    /// One that is free again after [`Registers::release`].
    pub fn scratch(&mut self, count: u32) -> Register {
        let pool = count as usize - 1;
        if self.taken[pool] == self.scratch[pool].len() {
            let register = self.fresh(count);
            self.scratch[pool].push(register);
        }
        self.taken[pool] += 1;
        self.scratch[pool][self.taken[pool] - 1]
    }

    pub fn mark(&self) -> [usize; 2] {
        self.taken
    }

    pub fn release(&mut self, mark: [usize; 2]) {
        self.taken = mark;
    }

    /// A scalar lives in a register, unless something needs its address or whether it is set.
    pub fn homes(
        &mut self,
        executable: &Executable,
        parameters: &[VarId],
        survey: &Survey,
    ) -> Homes {
        let program = &executable.program;
        let mut in_memory = survey.maybe_read_unset();
        in_memory.extend(survey.mentions.iter().flat_map(|it| &it.addressed));
        // Frames and scenarios are about bytes.
        let needs_bytes =
            executable.options.replay || survey.mentions.iter().any(|it| it.has_frame);

        let mut locals: BTreeSet<Object> = parameters.iter().map(|&it| it.into()).collect();
        locals.extend(survey.body.statements.iter().filter_map(|it| match it.kind {
            StatementKind::Allocate(object) => Some(object),
            _ => None,
        }));
        let variables = locals.into_iter().map(|object| {
            let home = match Scalar::of(&program[object.variable].ty).map(Class::Scalar) {
                Some(class) if !needs_bytes && !in_memory.contains(&object) => {
                    Home::Register(Operand { register: self.fresh(class.registers()), class })
                }
                _ => Home::Memory(self.owner()),
            };
            (object, home)
        });
        Homes { variables: variables.collect(), temps: self.temps(program, survey) }
    }

    /// Linear scan, which keeps the frames of a deep recursion small.
    fn temps(&mut self, program: &Program, survey: &Survey) -> Vec<Option<Operand>> {
        let ghosts = survey.ghosts();
        let lifetimes = survey.lifetimes().into_iter().enumerate();
        let mut spans: Vec<_> = lifetimes.filter_map(|(temp, span)| Some((span?, temp))).collect();
        spans.sort_unstable();
        let mut homes = vec![None; ghosts.len()];
        let mut busy: BinaryHeap<Reverse<(usize, Register)>> = BinaryHeap::new();
        for ((first, last), temp) in spans.into_iter().filter(|&(_, temp)| !ghosts[temp]) {
            let Some(class) = class_of(&survey.body.temps[temp], program) else { continue };
            let register = match class {
                Class::Aggregate(_) => self.owner(),
                Class::Scalar(Scalar::EXTENDED) => self.fresh(2),
                Class::Scalar(_) => {
                    let idle = busy.peek().filter(|it| it.0.0 < first).map(|it| it.0.1);
                    let register =
                        idle.inspect(|_| _ = busy.pop()).unwrap_or_else(|| self.fresh(1));
                    busy.push(Reverse((last, register)));
                    register
                }
            };
            homes[temp] = Some(Operand { register, class });
        }
        homes
    }
}
