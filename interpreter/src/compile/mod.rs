//! Compiles a function's body to register code.

mod expressions;
mod places;
mod registers;
mod short_circuits;
mod statements;
mod survey;

use faultline_ir::{
    Body, Callee, FunctionId, Origin, Program, StatementKind, Supported, Type, VarId, unsupported,
};
use registers::Registers;
pub(crate) use registers::class_of;
use survey::Survey;

use crate::code::{Class, Homes, Instruction, Operand, Register, Routine};
use crate::execute::ops::Op;
use crate::memory::Pointer;
use crate::value::Scalar;
use crate::{Executable, Options};

/// The code of one function, as far as it is written.
struct Compiler<'a> {
    program: &'a Program,
    /// For each variable with static storage, where it lies.
    statics: &'a [Pointer],
    options: Options,
    /// It sets the variables with static storage, which need not be cleared first.
    starts_zeroed: bool,
    homes: Homes,
    registers: Registers,
    instructions: Vec<Instruction>,
    origins: Vec<Origin>,
    /// Of the statement being compiled.
    origin: Origin,
    /// The instruction at each label. The first labels are the statements, by position.
    labels: Vec<u32>,
}

pub(crate) fn routine(
    executable: &Executable,
    id: FunctionId,
    parameters: &[VarId],
    body: &Body,
) -> Supported<Routine> {
    let program = &executable.program;
    let survey = Survey::new(body);
    let mut registers = Registers::default();
    let mut compiler = Compiler {
        program,
        statics: &executable.statics,
        options: executable.options,
        starts_zeroed: id == crate::statics::INITIALIZER,
        homes: registers.homes(executable, parameters, &survey),
        registers,
        instructions: Vec::new(),
        origins: Vec::new(),
        origin: Origin::NONE,
        labels: vec![0; body.statements.len()],
    };
    let parameters = compiler.body(parameters, &survey)?;
    let Compiler { mut instructions, origins, labels, registers, homes, .. } = compiler;
    link(&mut instructions, &labels);
    let is_variadic = body.statements.iter().any(|statement| match &statement.kind {
        StatementKind::Call(call) => {
            matches!(call.callee, Callee::Direct(id) if program[id].name == "__builtin_va_start")
        }
        _ => false,
    });
    Ok(Routine {
        id,
        ops: instructions.iter().map(Op::of).collect(),
        instructions,
        origins,
        registers: registers.initial,
        parameters,
        owned: registers.owned,
        homes,
        is_variadic,
    })
}

/// Turns labels into positions, and saves each iteration of a loop the jump back to its test.
fn link(instructions: &mut [Instruction], labels: &[u32]) {
    for instruction in instructions.iter_mut() {
        if let Instruction::Jump(target) | Instruction::Branch { target, .. } = instruction {
            *target = labels[*target as usize];
        }
    }
    for at in 0..instructions.len() {
        if let Instruction::Jump(head) = instructions[at]
            && let Instruction::Branch { op, left, right, when, target } =
                instructions[head as usize]
            && target as usize == at + 1
        {
            instructions[at] =
                Instruction::Branch { op, left, right, when: !when, target: head + 1 };
        }
    }
}

impl Compiler<'_> {
    fn emit(&mut self, instruction: Instruction) {
        self.emit_at(Origin::NONE, instruction);
    }

    fn emit_at(&mut self, origin: Origin, instruction: Instruction) {
        self.instructions.push(instruction);
        self.origins.push(if origin == Origin::NONE { self.origin } else { origin });
    }

    fn label(&mut self) -> u32 {
        self.labels.push(0);
        self.labels.len() as u32 - 1
    }

    fn bind(&mut self, label: u32) {
        self.labels[label as usize] = self.instructions.len() as u32;
    }

    fn constant(&mut self, bits: u64) -> Register {
        self.registers.constant(bits).unwrap_or_else(|| {
            let to = self.registers.scratch(1);
            self.emit(Instruction::Constant { to, bits });
            to
        })
    }

    /// `bits` are those of [`crate::value::Value::bits`].
    fn literal(&mut self, bits: u128, scalar: Scalar) -> Operand {
        let class = Class::Scalar(scalar);
        if class.registers() == 1 {
            return Operand { register: self.constant(bits as u64), class };
        }
        let to = self.registers.scratch(2);
        self.emit(Instruction::Constant { to, bits: bits as u64 });
        self.emit(Instruction::Constant { to: to + 1, bits: (bits >> 64) as u64 });
        Operand { register: to, class }
    }

    fn class(&self, ty: &Type) -> Supported<Class> {
        class_of(ty, self.program).map_or_else(|| self.unsupported_type(ty), Ok)
    }

    fn scalar(&self, ty: &Type) -> Supported<Scalar> {
        Scalar::of(ty).map_or_else(|| self.unsupported_type(ty), Ok)
    }

    fn unsupported_type<T>(&self, ty: &Type) -> Supported<T> {
        let name = ty.spell(&|id| self.program[id].spell());
        unsupported(&format!("an object of type `{name}`"), self.origin)
    }
}
