//! Compiles statements.

use faultline_ir::*;

use super::Compiler;
use super::survey::Survey;
use crate::code::{self, Class, Home, Instruction, Operand};
use crate::memory::Owner;
use crate::value::Scalar;

impl Compiler<'_> {
    /// Gives the registers in which the arguments arrive.
    pub(super) fn body(
        &mut self,
        parameters: &[VarId],
        survey: &Survey,
    ) -> Supported<Vec<Operand>> {
        let parameters = parameters.iter().map(|&id| self.parameter(id));
        let parameters = parameters.collect::<Supported<_>>()?;
        if survey.mentions.iter().any(|it| it.uses_pre) {
            self.emit(Instruction::SavePre);
        }
        let mut is_used = vec![false; survey.body.temps.len()];
        for temp in survey.mentions.iter().flat_map(|it| &it.used) {
            is_used[temp.0 as usize] = true;
        }
        let statements = &survey.body.statements;
        let mut covered = 0;
        for (at, statement) in statements.iter().enumerate() {
            self.bind(at as u32);
            self.origin = statement.origin;
            if self.options.coverage && at == covered {
                covered += basic_block(&statements[at..]);
                self.emit(Instruction::Cover(at..covered));
            }
            if matches!(statement.kind, StatementKind::Save(temp) if !is_used[temp.0 as usize]) {
                continue;
            }
            let mark = self.registers.mark();
            if let Err(note) = self.statement(at, &statement.kind, survey.targets[at]) {
                self.emit(Instruction::Unsupported(Box::new(note)));
            }
            self.registers.release(mark);
        }
        self.emit(Instruction::Return(None));
        Ok(parameters)
    }

    fn parameter(&mut self, id: VarId) -> Supported<Operand> {
        if let Some(Home::Register(operand)) = self.homes.variables.get(&id.into()) {
            return Ok(*operand);
        }
        let ty = self.program[id].ty.clone();
        let class = self.class(&ty)?;
        let arriving = Operand { register: self.registers.fresh(class.registers()), class };
        self.allocate(id.into())?;
        let place = Place { kind: PlaceKind::Variable(id.into()), ty, origin: Origin::NONE };
        self.initializing(&place, |it| {
            let spot = it.spot(&place)?;
            it.put(spot, arriving);
            Ok(arriving)
        })
    }

    fn statement(
        &mut self,
        at: usize,
        kind: &StatementKind,
        target: Option<usize>,
    ) -> Supported<()> {
        let origin = self.origin;
        let target =
            || target.map_or_else(|| unsupported("a jump to no label", origin), |it| Ok(it as u32));
        match kind {
            StatementKind::Assign(temp, value) => match self.temp(*temp) {
                Some(to) => self.assign(to, value)?,
                None => self.emit(Instruction::Specify(at)),
            },
            StatementKind::Store(place, value) => match self.register_of(place) {
                Some(to) => self.assign(to, value)?,
                None => self.initializing(place, |it| it.store(place, value))?,
            },
            StatementKind::Allocate(object) => self.allocate(*object)?,
            StatementKind::Free(object) => {
                if let Some(&Home::Memory(register)) = self.homes.variables.get(object) {
                    self.emit(Instruction::Free(register));
                }
            }
            StatementKind::Call(call) if call.inlined.is_none() => self.call(call)?,
            StatementKind::Goto(_) | StatementKind::Repeat => {
                self.emit(Instruction::Jump(target()?))
            }
            StatementKind::Branch { condition, when, .. } => {
                self.branch(condition, *when, target()?)?;
            }
            StatementKind::Return(value) => {
                let value = value.as_ref().map(|value| self.operand(value)).transpose()?;
                self.emit(Instruction::Return(value));
            }
            StatementKind::Stop => self.emit(Instruction::Stop),
            StatementKind::StoreRange(range) => self.store_range(range)?,
            StatementKind::Assume(_)
            | StatementKind::Assert(Check::Goal(_), _)
            | StatementKind::Define(..)
            | StatementKind::Choose(..)
            | StatementKind::Havoc(_)
            | StatementKind::Save(_)
            | StatementKind::Frame(..) => self.emit(Instruction::Specify(at)),
            StatementKind::Hole(_) | StatementKind::Recall(_) => {
                return unsupported("running a hole", origin);
            }
            StatementKind::Probe(Probe::Unsequenced) => self.emit(Instruction::Unsequenced),
            StatementKind::Call(_)
            | StatementKind::Label(_)
            | StatementKind::Loop(_)
            | StatementKind::Assert(Check::Safe | Check::Returning, _)
            | StatementKind::Candidate(_)
            | StatementKind::EndCandidate(_)
            | StatementKind::Probe(_) => {}
        }
        Ok(())
    }

    /// The home of a temporary that is about to be set.
    fn temp(&mut self, temp: Temp) -> Option<Operand> {
        let home = self.homes.temps[temp.0 as usize]?;
        if let Class::Aggregate(size) = home.class {
            let size = self.constant(size);
            self.emit(Instruction::Allocate { to: home.register, size, owner: Owner::Temporary });
        }
        Some(home)
    }

    fn allocate(&mut self, object: Object) -> Supported<()> {
        if let Some(&Home::Memory(to)) = self.homes.variables.get(&object) {
            let program = self.program;
            let size = self.size(&program[object.variable].ty, true)?;
            self.emit(Instruction::Allocate { to, size, owner: Owner::Local(object.variable) });
        }
        Ok(())
    }

    /// A store that names a `const` local is its initializer, since the front end admits no other.
    fn initializing<T>(
        &mut self,
        mut place: &Place,
        store: impl FnOnce(&mut Self) -> Supported<T>,
    ) -> Supported<T> {
        while let PlaceKind::Element(whole, _) | PlaceKind::Field(whole, _) = &place.kind {
            place = whole;
        }
        if let PlaceKind::Variable(object) = place.kind
            && self.program[object.variable].constant
            && let Some(&Home::Memory(block)) = self.homes.variables.get(&object)
        {
            self.emit(Instruction::Protect { block, writable: true });
            let result = store(self);
            self.emit(Instruction::Protect { block, writable: false });
            return result;
        }
        store(self)
    }

    fn call(&mut self, call: &Call) -> Supported<()> {
        let callee = match &call.callee {
            Callee::Direct(id) => code::Callee::Direct(*id),
            Callee::Indirect(pointer) => code::Callee::Indirect(self.operand(pointer)?.register),
        };
        let arguments = call.arguments.iter().map(|argument| self.operand(argument));
        let arguments = arguments.collect::<Supported<_>>()?;
        let result = call.result.and_then(|temp| self.temp(temp));
        self.emit(Instruction::Call(Box::new(code::Call { callee, arguments, result })));
        Ok(())
    }

    fn store_range(&mut self, range: &StoreRange) -> Supported<()> {
        let to = self.operand(&range.target)?.register;
        let class = Class::Scalar(Scalar::SIZE);
        let left = Operand { register: self.operand(&range.count)?.register, class };
        let right = Operand { register: self.stride(&range.target.ty)?, class };
        let size = self.registers.scratch(1);
        self.emit(Instruction::Binary { op: BinaryOp::Mul, to: size, left, right });
        let instruction = match &range.source {
            Source::Byte(byte) => {
                Instruction::Fill { to, byte: self.operand(byte)?.register, size }
            }
            Source::Objects(from) => {
                Instruction::Copy { to, from: self.operand(from)?.register, size }
            }
        };
        self.emit(instruction);
        Ok(())
    }
}

/// How many statements run one after the other, whenever the first does.
fn basic_block(statements: &[Statement]) -> usize {
    use StatementKind::*;
    let is_boundary = |pair: &[Statement]| {
        matches!(
            pair[0].kind,
            Goto(_) | Branch { .. } | Repeat | Return(_) | Stop | Call(_) | Assume(_)
        ) || matches!(pair[1].kind, Label(_) | Loop(_))
    };
    statements.windows(2).position(is_boundary).map_or(statements.len(), |at| at + 1)
}
