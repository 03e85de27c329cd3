//! Evaluates a term or predicate in the states of the innermost call.

use faultline_ir::*;

use super::terms::{Term, binary, convert, unary};
use super::{Ghost, Snapshot, frames, quantifiers, sets};
use crate::code::Home;
use crate::execute::stack;
use crate::machine::Machine;
use crate::memory::{Block, Memory, Moment, Pointer};
use crate::value::{Scalar, Value};

/// A formula is undecided beyond so many nodes evaluated, or so many open on the host's stack.
const EFFORT: u64 = 5_000_000;
const DEPTH: u32 = 1200;
/// The steps that a node counts for.
const NODE: u64 = 16;

#[derive(Clone, Copy)]
pub(super) enum When<'m> {
    Now,
    Saved(&'m Snapshot),
    Init,
}

pub(super) struct Evaluator<'m> {
    pub machine: &'m Machine<'m>,
    /// The state that is read, and that of the whole formula.
    when: When<'m>,
    here: When<'m>,
    labels: Vec<When<'m>>,
    /// The bound variables, innermost last. One that is not yet given a value has none.
    pub bound: Vec<(BinderId, Option<Term>)>,
    /// It has tried to read what lies outside every object.
    pub has_strayed: bool,
    effort: u64,
    depth: u32,
}

impl<'m> Evaluator<'m> {
    pub fn new(machine: &'m Machine<'m>) -> Evaluator<'m> {
        let (labels, bound) = Default::default();
        Evaluator {
            machine,
            when: When::Now,
            here: When::Now,
            labels,
            bound,
            has_strayed: false,
            effort: 0,
            depth: 0,
        }
    }

    /// One that gives up after a few thousand nodes.
    pub fn hasty(machine: &'m Machine<'m>) -> Evaluator<'m> {
        Evaluator { effort: EFFORT - 8_000, ..Evaluator::new(machine) }
    }

    pub fn steps(&self) -> u64 {
        NODE * self.effort.min(EFFORT)
    }

    pub fn spend(&mut self, effort: u64) -> Option<()> {
        self.effort = self.effort.saturating_add(effort);
        (self.effort <= EFFORT).then_some(())
    }

    pub fn truth(&mut self, expr: &Expr) -> Option<bool> {
        match self.term(expr)? {
            Term::Integer(number) => Some(number != 0),
            term => Some(term.value()?.is_true()),
        }
    }

    pub fn integer(&mut self, expr: &Expr) -> Option<i128> {
        if let Term::Integer(number) = self.term(expr)? { Some(number) } else { None }
    }

    pub fn pointer(&mut self, expr: &Expr) -> Option<Pointer> {
        Some(self.term(expr)?.value()?.as_pointer())
    }

    pub fn term(&mut self, expr: &Expr) -> Option<Term> {
        self.spend(1).filter(|()| self.depth < DEPTH)?;
        self.depth += 1;
        let term = self.compute(expr);
        self.depth -= 1;
        term
    }

    fn compute(&mut self, expr: &Expr) -> Option<Term> {
        let pointer = |pointer| Some(Term::Value(Value::Pointer(pointer)));
        let truth = match &expr.kind {
            ExprKind::Integer(number) => return Some(Term::Integer(*number)),
            ExprKind::Float(bits) => {
                return Some(Term::Value(Value::from_bits(*bits, Scalar::of(&expr.ty)?)));
            }
            ExprKind::Null => return pointer(Pointer::NULL),
            ExprKind::Function(id) => return pointer(Pointer::to_function(*id)),
            ExprKind::Temp(temp) => return self.temp(*temp),
            ExprKind::Load(place) => return self.load(place),
            ExprKind::Address(place) => return pointer(sets::address(self, place)?),
            ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, ..)
                if matches!(expr.ty, Type::Pointer(_)) =>
            {
                return pointer(sets::single(&sets::pointers(self, expr)?)?);
            }
            ExprKind::Bound(id) => return self.bound.iter().rfind(|it| it.0 == *id)?.1.clone(),
            ExprKind::FixedHole(_, operand) => return self.term(operand),
            ExprKind::At(operand, state) => return self.at(*state, |it| it.term(operand)),
            ExprKind::Apply(id, states, arguments) => return self.apply(*id, states, arguments),
            ExprKind::Conditional(condition, then, otherwise) => {
                let chosen = if self.truth(condition)? { then } else { otherwise };
                return self.term(chosen);
            }
            ExprKind::Let(binder, value, body) => {
                let value = self.term(value);
                self.bound.push((binder.id, value));
                let term = self.term(body);
                self.bound.pop();
                return term;
            }
            ExprKind::Boolean(truth) => *truth,
            ExprKind::Selected(_) => false,
            ExprKind::Unary(UnaryOp::Not, operand) => !self.truth(operand)?,
            ExprKind::Binary(BinaryOp::And, a, b) => self.connect((a, false), (b, false), false)?,
            ExprKind::Binary(BinaryOp::Or, a, b) => self.connect((a, true), (b, true), true)?,
            ExprKind::Implies(a, b) => self.connect((a, false), (b, true), true)?,
            ExprKind::Convert(operand) if expr.ty == Type::Boolean => self.truth(operand)?,
            ExprKind::Convert(operand) => return convert(self.term(operand)?, &expr.ty),
            ExprKind::Unary(op, operand) => return unary(*op, self.term(operand)?, &expr.ty),
            ExprKind::Binary(op, a, b) => {
                let (left, right) = (self.term(a)?, self.term(b)?);
                return binary(self.machine.program, *op, (&left, &right), &a.ty, &expr.ty);
            }
            ExprKind::Forall(..) | ExprKind::Exists(..) => quantifiers::truth(self, expr)?,
            ExprKind::Fits(operand, int) => int.holds(self.integer(operand)?),
            ExprKind::Valid { pointer, write } => sets::is_valid(self, pointer, *write)?,
            ExprKind::Separated(all) => sets::are_separated(self, all)?,
            ExprKind::SameBlock(a, b) => self.pointer(a)?.key() == self.pointer(b)?.key(),
            ExprKind::InOrder(op, a, b) => {
                let (a, b) = (self.pointer(a)?, self.pointer(b)?);
                a.key() == b.key() && op.compute(a.offset().into(), b.offset().into())? == 1
            }
            ExprKind::Subset(part, whole) => frames::is_subset(self, part, whole)?,
            _ => return None,
        };
        Some(Term::Integer(truth.into()))
    }

    /// The whole is `result` if either operand has its decisive value, even if the other has none.
    fn connect(&mut self, a: (&Expr, bool), b: (&Expr, bool), result: bool) -> Option<bool> {
        let first = self.truth(a.0);
        if first == Some(a.1) || self.truth(b.0)? == b.1 {
            return Some(result);
        }
        first.map(|_| !result)
    }

    fn apply(&mut self, id: LogicId, states: &[State], arguments: &[Expr]) -> Option<Term> {
        let function = &self.machine.program[id];
        let Ok(Definition::Body(body)) = &function.definition else { return None };
        let labels: Vec<When> = states.iter().map(|&it| self.state(it)).collect::<Option<_>>()?;
        let parameters = function.parameters.iter().zip(arguments);
        let bound = parameters.map(|(binder, value)| (binder.id, self.term(value))).collect();
        let here = labels.first().copied().unwrap_or(self.when);
        let outer = (
            std::mem::replace(&mut self.when, here),
            std::mem::replace(&mut self.here, here),
            std::mem::replace(&mut self.labels, labels),
            std::mem::replace(&mut self.bound, bound),
        );
        let term = self.term(body);
        (self.when, self.here, self.labels, self.bound) = outer;
        term
    }

    pub fn ghost(&self, temp: Temp) -> Option<&'m Ghost> {
        self.machine.stack.top().extras.as_ref()?.ghosts.get(&temp)
    }

    pub fn saved(&self, temp: Temp) -> Option<&'m Snapshot> {
        if let Ghost::State(state) = self.ghost(temp)? { Some(state) } else { None }
    }

    fn state(&self, state: State) -> Option<When<'m>> {
        Some(match state {
            State::Here => self.here,
            State::Pre => When::Saved(self.machine.stack.top().extras.as_ref()?.pre.as_ref()?),
            State::Init => When::Init,
            State::Saved(temp) => When::Saved(self.saved(temp)?),
            State::Parameter(at) => *self.labels.get(at)?,
        })
    }

    pub fn at<T>(&mut self, state: State, find: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let (inner, outer) = (self.state(state)?, self.when);
        self.when = inner;
        let found = find(self);
        self.when = outer;
        found
    }

    fn temp(&mut self, temp: Temp) -> Option<Term> {
        let stack = &self.machine.stack;
        match stack.top().routine.homes.temps[temp.0 as usize].map(|home| stack.get(home)) {
            Some(Value::Struct(at, size)) => {
                let bytes =
                    (0..size as i64).map(|offset| self.machine.memory.peek(at.plus(offset)));
                self.spend(size).map(|()| Term::Bytes(bytes.collect()))
            }
            Some(value) => Some(Term::of(value)),
            None if let Ghost::Term(term) = self.ghost(temp)? => Some(term.clone()),
            None => None,
        }
    }

    fn registers(&self) -> Option<&'m [u64]> {
        match self.when {
            When::Now => Some(self.machine.stack.registers()),
            When::Saved(state) => Some(&state.registers),
            When::Init => None,
        }
    }

    fn memory(&self) -> Option<(&'m Memory, Option<Moment>)> {
        Some(match self.when {
            When::Now => (&self.machine.memory, None),
            When::Saved(state) => (&self.machine.memory, Some(state.moment)),
            When::Init => (Result::as_ref(&self.machine.executable.image).ok()?, None),
        })
    }

    /// The block of a pointer, if it is live in the state that is read.
    pub fn block(&self, pointer: Pointer) -> Option<&'m Block> {
        self.memory().and_then(|(memory, moment)| memory.live_block(pointer, moment))
    }

    pub fn variable(&self, object: Object) -> Option<Pointer> {
        let at = match self.machine.stack.top().routine.homes.variables.get(&object) {
            Some(&Home::Memory(register)) => {
                let then = self.registers().map(|it| it[register as usize]).filter(|&it| it != 0);
                then.map_or(self.machine.stack.pointer(register), Pointer)
            }
            Some(Home::Register(_)) => return None,
            None => self.machine.executable.statics[object.variable.0 as usize],
        };
        (!at.is_null()).then_some(at)
    }

    fn load(&mut self, place: &Place) -> Option<Term> {
        if let PlaceKind::Variable(object) = &place.kind
            && let Some(Home::Register(home)) =
                self.machine.stack.top().routine.homes.variables.get(object)
        {
            return Some(Term::of(stack::read(self.registers()?, *home)));
        }
        let program = self.machine.program;
        let field = match &place.kind {
            PlaceKind::Field(whole, at) if let Type::Struct(id) = whole.ty => {
                Some(&program[id].fields[*at])
            }
            _ => None,
        };
        let bits = field.and_then(|field| field.bits);
        if !sets::lies_in_value(place) {
            let at = sets::address(self, place)?;
            return self.read(at, &place.ty, bits);
        }
        let (whole, offset) = match &place.kind {
            PlaceKind::Value(value) => return self.term(value),
            PlaceKind::Field(whole, _) => (whole, field?.offset),
            PlaceKind::Element(array, index) => {
                let size = place.ty.layout(&program.structs)?.size;
                (array, size.checked_mul(self.integer(index)?.try_into().ok()?)?)
            }
            _ => return None,
        };
        let Term::Bytes(bytes) = self.load(whole)? else { return None };
        let size = bits.map_or(place.ty.layout(&program.structs)?.size as usize, Value::bytes_of);
        Term::decode(bytes.get(offset as usize..)?.get(..size)?, &place.ty, bits)
    }

    /// What lies outside every object, or is unset, is undecided.
    pub fn read(&mut self, at: Pointer, ty: &Type, bits: Option<BitField>) -> Option<Term> {
        let size = bits.map_or(ty.layout(&self.machine.program.structs)?.size, |it| {
            Value::bytes_of(it) as u64
        });
        self.spend(size / 4)?;
        let found = self.block(at).and_then(|it| Some((it, it.range(at.offset(), size)?)));
        self.has_strayed |= found.is_none();
        let ((memory, moment), (block, range)) = (self.memory()?, found?);
        let bytes = range.map(|offset| {
            let earlier =
                moment.and_then(|it| memory.overwritten(at.start().plus(offset as i64), it));
            earlier.unwrap_or_else(|| block.byte(offset))
        });
        Term::decode(&bytes.collect::<Vec<_>>(), ty, bits)
    }
}
