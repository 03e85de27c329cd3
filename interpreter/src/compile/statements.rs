//! Compiles statements.

use faultline_ir::*;

use super::Compiler;
use super::short_circuits::{self, Role};
use super::survey::Survey;
use crate::Event;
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
        if self.options.replay {
            self.emit(Instruction::Give(None));
        }
        if survey.mentions.iter().any(|it| it.uses_pre) {
            self.emit(Instruction::SavePre);
        }
        let statements = &survey.body.statements;
        let roles = if self.options.coverage || self.options.replay {
            vec![Role::AsWritten; statements.len()]
        } else {
            short_circuits::roles(survey)
        };
        let has_loop = statements.iter().any(|it| matches!(it.kind, StatementKind::Repeat));
        let mut covered = 0;
        for (at, Statement { kind, origin }) in statements.iter().enumerate() {
            self.bind(at as u32);
            self.origin = *origin;
            if self.options.coverage && at == covered {
                covered += basic_block(&statements[at..]);
                self.cover(at..covered, has_loop);
            }
            let mark = self.registers.mark();
            let compiled = match (kind, roles[at]) {
                (_, Role::Dropped) => Ok(()),
                (StatementKind::Save(temp), _) if survey.uses[temp.0 as usize] == 0 => Ok(()),
                (
                    StatementKind::Assign(_, condition) | StatementKind::Branch { condition, .. },
                    Role::Splits(targets),
                ) => {
                    let is_empty = |at: usize| {
                        matches!(
                            (&statements[at].kind, roles[at]),
                            (StatementKind::Label(_), _) | (_, Role::Dropped)
                        )
                    };
                    self.split(condition, targets, |target| {
                        target > at && (at + 1..target).all(is_empty)
                    })
                }
                _ => self.statement(at, kind, survey.targets[at]),
            };
            if let Err(note) = compiled {
                self.emit(Instruction::Unsupported(Box::new(note)));
            }
            self.registers.release(mark);
        }
        self.emit(Instruction::Return(None));
        Ok(parameters)
    }

    /// Recording leaves the inner loop, so a block that may repeat does it once in a call.
    fn cover(&mut self, block: std::ops::Range<usize>, may_repeat: bool) {
        let done = self.label();
        if may_repeat {
            let (to, right) = (self.registers.fresh(1), self.literal(0, Scalar::INT));
            let left = Operand { register: to, ..right };
            self.emit(Instruction::Branch {
                op: BinaryOp::Eq,
                left,
                right,
                when: false,
                target: done,
            });
            self.emit(Instruction::Constant { to, bits: 1 });
        }
        self.emit(Instruction::Cover(block));
        self.bind(done);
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
            StatementKind::Allocate(object) => {
                self.allocate(*object)?;
                if self.options.replay {
                    self.emit(Instruction::Give(Some(at)));
                }
            }
            StatementKind::Free(object) => {
                if let Some(&Home::Memory(register)) = self.homes.variables.get(object) {
                    self.emit(Instruction::Free(register));
                }
            }
            StatementKind::Call(call) if call.inlined.is_none() => self.call(call)?,
            StatementKind::Goto(_) | StatementKind::Repeat => {
                self.emit(Instruction::Jump(target()?))
            }
            StatementKind::Branch { condition, when, decision, .. }
                if self.options.replay && *decision != Decision::Hidden =>
            {
                let stays = self.label();
                self.branch(condition, !when, stays)?;
                self.note_decision(*decision, *when);
                self.emit(Instruction::Jump(target()?));
                self.bind(stays);
                self.note_decision(*decision, !when);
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
            StatementKind::Probe(Probe::Returned(_)) => {
                self.emit(Instruction::Note(Box::new(Event::Returned)))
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

    /// Goes to the first target if a condition is false, and else to the second.
    fn split(
        &mut self,
        condition: &Expr,
        targets: [usize; 2],
        is_next: impl Fn(usize) -> bool,
    ) -> Supported<()> {
        let when = is_next(targets[0]);
        self.branch(condition, when, targets[usize::from(when)] as u32)?;
        if !when && !is_next(targets[1]) {
            self.emit(Instruction::Jump(targets[1] as u32));
        }
        Ok(())
    }

    fn note_decision(&mut self, decision: Decision, value: bool) {
        if value || decision == Decision::Condition {
            self.emit(Instruction::Note(Box::new(Event::Decided(self.origin, value))));
        }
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
        let arguments: Vec<Operand> = arguments.collect::<Supported<_>>()?;
        let result = call.result.and_then(|temp| self.temp(temp));
        let passes = |operand: &Operand, ty: &Type| {
            operand.class.registers() == 1
                && Some(operand.class) == Scalar::of(ty).map(Class::Scalar)
        };
        let is_plain = matches!(call.callee, Callee::Direct(id) if {
            let Function { parameters, result: given, .. } = &self.program[id];
            arguments.len() == parameters.len()
                && arguments.iter().zip(parameters).all(|(it, &to)| passes(it, &self.program[to].ty))
                && result.iter().all(|it| passes(it, given))
        });
        self.emit(Instruction::Call(Box::new(code::Call { callee, arguments, result, is_plain })));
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
