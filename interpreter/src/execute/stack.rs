//! The open calls and their registers. They lie on the host's heap, never on its stack.

use faultline_ir::Temp;
use rustc_hash::FxHashMap;

use super::ops::WINDOW;
use crate::code::{Class, Operand, Register, Routine};
use crate::formula::{Ghost, Snapshot};
use crate::memory::Pointer;
use crate::value::Value;

pub(crate) struct Activation<'a> {
    pub routine: &'a Routine,
    /// Where its registers start.
    base: usize,
    /// The instruction that it goes on with.
    pub next: usize,
    /// Set while it makes a [plain](crate::code::Call::is_plain) call: where the result goes.
    pub plain_result: Option<Option<Register>>,
    /// How many blocks were allocated before the call.
    pub births: u64,
    pub extras: Option<Box<Extras>>,
}

/// What few calls need.
#[derive(Default)]
pub(crate) struct Extras {
    /// Further blocks that are freed on return.
    pub blocks: Vec<Pointer>,
    /// The arguments beyond the parameters, and the block that a `va_list` walks through.
    pub further: Option<(Pointer, Vec<Value>)>,
    pub pre: Option<Snapshot>,
    /// The temporaries of formulas. One that is undecided is absent.
    pub ghosts: FxHashMap<Temp, Ghost>,
}

/// Its methods are about the innermost call, of which there has to be one.
#[derive(Default)]
pub(crate) struct Stack<'a> {
    pub calls: Vec<Activation<'a>>,
    registers: Vec<u64>,
    base: usize,
    /// How many runs of the executor wait on the host's stack for a library function.
    pub nesting: u32,
}

impl<'a> Stack<'a> {
    /// Opens a call, and hands it those of the caller's registers that need no conversion.
    #[inline(always)]
    pub fn push(&mut self, routine: &'a Routine, births: u64, arguments: &[Operand]) {
        let caller = self.base;
        self.base += self.calls.last().map_or(0, |it| it.routine.registers.len());
        let end = self.base + routine.registers.len();
        if self.registers.len() < end + WINDOW {
            self.registers.resize(end + WINDOW, 0);
        }
        self.registers[self.base..end].copy_from_slice(&routine.registers);
        for (from, to) in arguments.iter().zip(&routine.parameters) {
            self.registers[self.base + to.register as usize] =
                self.registers[caller + from.register as usize];
        }
        self.calls.push(Activation {
            routine,
            base: self.base,
            next: 0,
            plain_result: None,
            births,
            extras: None,
        });
    }

    #[inline]
    pub fn pop(&mut self) -> Option<Box<Extras>> {
        let extras = self.calls.pop()?.extras;
        self.base = self.calls.last().map_or(0, |it| it.base);
        extras
    }

    #[inline]
    pub fn top(&self) -> &Activation<'a> {
        self.calls.last().expect("a call is open")
    }

    #[inline]
    pub fn top_mut(&mut self) -> &mut Activation<'a> {
        self.calls.last_mut().expect("a call is open")
    }

    pub fn extras(&mut self) -> &mut Extras {
        self.top_mut().extras.get_or_insert_default()
    }

    pub fn registers(&self) -> &[u64] {
        &self.registers[self.base..][..self.top().routine.registers.len()]
    }

    #[inline]
    pub fn window(&mut self) -> &mut [u64; WINDOW] {
        self.registers[self.base..].first_chunk_mut().expect("`push` leaves room for a window")
    }

    #[inline]
    pub fn raw(&self, register: Register) -> u64 {
        self.registers[self.base + register as usize]
    }

    #[inline]
    pub fn set_raw(&mut self, register: Register, bits: u64) {
        self.registers[self.base + register as usize] = bits;
    }

    pub fn pointer(&self, register: Register) -> Pointer {
        Pointer(self.raw(register))
    }

    pub fn get(&self, operand: Operand) -> Value {
        read(&self.registers[self.base..], operand)
    }

    /// The value has the operand's class.
    pub fn set(&mut self, to: Operand, value: Value) {
        self.set_raw(to.register, value.bits() as u64);
        if to.class.registers() == 2 {
            self.set_raw(to.register + 1, (value.bits() >> 64) as u64);
        }
    }
}

pub(crate) fn read(registers: &[u64], Operand { register, class }: Operand) -> Value {
    let low = registers[register as usize];
    match class {
        Class::Aggregate(size) => Value::Struct(Pointer(low), size),
        Class::Scalar(scalar) => {
            let high = if class.registers() == 2 { registers[register as usize + 1] } else { 0 };
            Value::from_bits(u128::from(high) << 64 | u128::from(low), scalar)
        }
    }
}
