//! The value of a term in a model, computed without a solver.

use std::cell::RefCell;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{GuardedRange, Op, Rational};
use crate::{Cell, Meaning, Model, Sort, Symbol, Term, Terms};

#[derive(Clone)]
enum Value {
    Scalar(Option<i128>),
    Array(Term, Scope),
}

struct Frame {
    bindings: Vec<(Term, Value)>,
    outer: Scope,
    done: RefCell<FxHashMap<Term, Option<i128>>>,
}

type Scope = Option<Rc<Frame>>;

fn enter(outer: &Scope, bindings: Vec<(Term, Value)>) -> Scope {
    Some(Rc::new(Frame { bindings, outer: outer.clone(), done: RefCell::default() }))
}

fn look_up(mut scope: &Scope, variable: Term) -> Option<&Value> {
    while let Some(frame) = scope {
        if let Some(binding) = frame.bindings.iter().find(|binding| binding.0 == variable) {
            return Some(&binding.1);
        }
        scope = &frame.outer;
    }
    None
}

/// Evaluates terms in one model, with 0 and 1 for truth. There is no value where a quantifier has
/// no small range, a number outgrows `i128`, or a function is not defined.
pub struct Evaluator {
    model: Model,
    done: FxHashMap<Term, Option<i128>>,
    ranges: FxHashMap<Term, Option<Vec<GuardedRange>>>,
    touched: FxHashSet<(Term, Vec<i128>)>,
    fuel: u32,
}

/// The instances of quantifiers and unfoldings of functions that one evaluation may take.
const FUEL: u32 = 3000;

impl Evaluator {
    pub fn new(model: Model) -> Evaluator {
        let (done, ranges, touched) = Default::default();
        Evaluator { model, done, ranges, touched, fuel: 0 }
    }

    pub fn value(&mut self, terms: &mut Terms, term: Term) -> Option<i128> {
        self.fuel = FUEL;
        self.scalar(terms, term, &None)
    }

    /// Gives a variable a new value.
    pub fn assign(&mut self, terms: &mut Terms, variable: Term, value: i128) {
        let boolean = terms.sort(variable) == Sort::Bool;
        self.model.set(variable, if boolean { terms.truth(value != 0) } else { terms.int(value) });
        self.done.retain(|&term, _| term < variable);
    }

    /// Leaves a scalar variable without a value, until the next [`Evaluator::assign`]. What still
    /// has one then has it whatever the variable is.
    pub fn forget(&mut self, variable: Term) {
        self.done.retain(|&term, _| term < variable);
        self.done.insert(variable, None);
    }

    /// The values of the wanted terms, but none for a cell that the formula does not read.
    pub fn witness(
        mut self,
        terms: &mut Terms,
        formula: Term,
        wanted: &[Term],
    ) -> Vec<Option<i128>> {
        self.value(terms, formula);
        let touched = self.touched.clone();
        let mut relevant = |term: Term| {
            let mut cells = terms.unknowns(&[term]);
            cells.retain(|&cell| terms.op(cell) == Op::Select);
            // A value that is put together from bytes is read if one of them is.
            let own = if terms.op(term) == Op::Select { vec![term] } else { cells };
            let mut is_read = |&cell: &Term| {
                let (array, indices) = terms.cell(cell);
                let at: Option<Vec<i128>> = indices.iter().map(|&i| self.value(terms, i)).collect();
                at.is_some_and(|at| touched.contains(&(array, at)))
            };
            let plays_part = own.is_empty() || own.iter().any(&mut is_read);
            (plays_part || terms.sort(term) == Sort::Bool).then(|| self.value(terms, term))?
        };
        wanted.iter().map(|&term| relevant(term)).collect()
    }

    /// The scalars among these variables, and the elements of the others that have been read.
    pub fn cells(mut self, terms: &mut Terms, variables: &[Term]) -> Vec<Cell> {
        let scalars = variables.iter().filter(|&&variable| terms.sort(variable).depth() == 0);
        let mut read: Vec<_> = scalars.map(|&variable| (variable, Vec::new())).collect();
        read.extend(self.touched.drain().filter(|cell| variables.contains(&cell.0)));
        read.sort_unstable();
        let cell = |(variable, indices): (Term, Vec<i128>)| {
            Some(Cell { value: self.cell(terms, variable, &indices, &None)?, variable, indices })
        };
        read.into_iter().filter_map(cell).collect()
    }

    fn scalar(&mut self, terms: &mut Terms, term: Term, scope: &Scope) -> Option<i128> {
        let frame = scope.as_ref().filter(|_| !terms.loose(term).is_empty());
        let known = match frame {
            Some(frame) => frame.done.borrow().get(&term).copied(),
            None => self.done.get(&term).copied(),
        };
        if let Some(value) = known {
            return value;
        }
        let value = self.compute(terms, term, scope);
        match frame {
            Some(frame) => frame.done.borrow_mut().insert(term, value),
            None => self.done.insert(term, value),
        };
        value
    }

    fn compute(&mut self, terms: &mut Terms, term: Term, scope: &Scope) -> Option<i128> {
        let (op, count) = (terms.op(term), terms.args(term).len());
        if count > 0 && op == Op::Eq && terms.sort(terms.args(term)[0]).depth() > 0 {
            return None;
        }
        let mut arg = |at: usize| self.scalar(terms, terms.args(term)[at], scope);
        match op {
            Op::Bool(value) => Some(value.into()),
            Op::Int(value) => Some(value),
            Op::Not => Some(1 - arg(0)?),
            Op::And | Op::Or => junction((0..count).map(arg), (op == Op::Or).into()),
            Op::Ite => {
                let side = if arg(0)? != 0 { 1 } else { 2 };
                arg(side)
            }
            Op::Eq => Some((arg(0)? == arg(1)?).into()),
            Op::Le => Some((arg(0)? <= arg(1)?).into()),
            Op::Sum | Op::Add => (0..count).try_fold(0, |sum: i128, at| sum.checked_add(arg(at)?)),
            Op::Scale(factor) => arg(0)?.checked_mul(factor),
            Op::Mul => arg(0)?.checked_mul(arg(1)?),
            Op::Div => arg(0)?.checked_div_euclid(arg(1)?),
            Op::Mod => arg(0)?.checked_rem_euclid(arg(1)?),
            Op::Within => arg(0),
            Op::BitAnd => Some(arg(0)? & arg(1)?),
            Op::Variable(_) | Op::Select => self.cell(terms, term, &[], scope),
            Op::Forall => {
                let ranges =
                    self.ranges.entry(term).or_insert_with(|| terms.guarded_ranges(term)).clone();
                self.for_all(terms, &ranges?, *terms.args(term).last()?, scope)
            }
            Op::Apply(symbol) => self.apply(terms, symbol, term, scope),
            Op::Float(op, format) => {
                Some(format.compute(op, &(0..count).map(arg).collect::<Option<Vec<_>>>()?))
            }
            Op::Real(_) => self.rational(terms, term, scope)?.to_integer().try_into().ok(),
            Op::Store | Op::Lambda => None,
        }
    }

    /// Of a real or an integer.
    fn rational(&mut self, terms: &mut Terms, term: Term, scope: &Scope) -> Option<Rational> {
        match (terms.op(term), &terms.args(term).to_vec()[..]) {
            (Op::Real(op), operands) => op.compute(
                &operands
                    .iter()
                    .map(|&it| self.rational(terms, it, scope))
                    .collect::<Option<Vec<_>>>()?,
            ),
            (Op::Ite, &[condition, a, b]) => {
                let side = if self.scalar(terms, condition, scope)? != 0 { a } else { b };
                self.rational(terms, side, scope)
            }
            _ => Some(Rational::from_integer(self.scalar(terms, term, scope)?.into())),
        }
    }

    fn cell(
        &mut self,
        terms: &mut Terms,
        array: Term,
        indices: &[i128],
        scope: &Scope,
    ) -> Option<i128> {
        match (terms.op(array), terms.args(array), indices) {
            (Op::Variable(_), ..) if !terms.loose(array).is_empty() => match look_up(scope, array)?
            {
                Value::Scalar(value) => *value,
                Value::Array(array, scope) => self.cell(terms, *array, indices, scope),
            },
            (Op::Variable(_), ..) => {
                let Some(&given) = self.model.values.get(&array) else {
                    return Some(terms.interval(array).clamp(0));
                };
                let value = self.cell(terms, given, indices, &None)?;
                if !indices.is_empty() {
                    self.touched.insert((array, indices.to_vec()));
                }
                let range = terms.interval(array);
                Some(if range.clamp(value) == value { value } else { range.clamp(0) })
            }
            (Op::Select, &[outer, index], _) => {
                let index = self.scalar(terms, index, scope)?;
                self.cell(terms, outer, &[&[index], indices].concat(), scope)
            }
            (.., []) => self.scalar(terms, array, scope),
            (Op::Store, &[below, at, value], [index, rest @ ..]) => {
                if self.scalar(terms, at, scope)? == *index {
                    self.cell(terms, value, rest, scope)
                } else {
                    self.cell(terms, below, indices, scope)
                }
            }
            (Op::Ite, &[condition, a, b], _) => {
                let side = if self.scalar(terms, condition, scope)? != 0 { a } else { b };
                self.cell(terms, side, indices, scope)
            }
            (Op::Lambda, &[variable, body], [index, rest @ ..]) => {
                let scope = enter(scope, vec![(variable, Value::Scalar(Some(*index)))]);
                self.cell(terms, body, rest, &scope)
            }
            _ => None,
        }
    }

    fn for_all(
        &mut self,
        terms: &mut Terms,
        ranges: &[GuardedRange],
        body: Term,
        scope: &Scope,
    ) -> Option<i128> {
        let [range, rest @ ..] = ranges else { return self.scalar(terms, body, scope) };
        let low = self.scalar(terms, range.low, scope)?;
        let high = self.scalar(terms, range.high, scope)?;
        let mut all = Some(1);
        for value in low..=high {
            self.fuel = self.fuel.checked_sub(1)?;
            let scope = enter(scope, vec![(range.variable, Value::Scalar(Some(value)))]);
            match self.for_all(terms, rest, body, &scope) {
                Some(0) => return Some(0),
                Some(_) => {}
                None => all = None,
            }
        }
        all
    }

    fn apply(
        &mut self,
        terms: &mut Terms,
        symbol: Symbol,
        term: Term,
        scope: &Scope,
    ) -> Option<i128> {
        self.fuel = self.fuel.checked_sub(1)?;
        let arguments = terms.args(term).to_vec();
        let (body, domain) = match terms.function(symbol).meaning {
            Meaning::Defined { body, .. } => (body, Term::TRUE),
            Meaning::Entailed { body, domain } => (body, domain),
            Meaning::Declared => {
                let table = *self.model.functions.get(&symbol)?;
                let at: Option<Vec<i128>> =
                    arguments.iter().map(|&a| self.scalar(terms, a, scope)).collect();
                return self.cell(terms, table, &at?, &None);
            }
        };
        let mut bindings = Vec::new();
        for (parameter, argument) in
            terms.function(symbol).parameters.clone().into_iter().zip(arguments)
        {
            bindings.push(match terms.sort(argument) {
                Sort::Array(_) => (parameter, Value::Array(argument, scope.clone())),
                _ => (parameter, Value::Scalar(self.scalar(terms, argument, scope))),
            });
        }
        let scope = enter(&None, bindings);
        (self.scalar(terms, domain, &scope)? != 0).then(|| self.scalar(terms, body, &scope))?
    }
}

/// Kleene's "and" or "or": one `decisive` operand settles it, whatever is unknown of the others.
fn junction(operands: impl Iterator<Item = Option<i128>>, decisive: i128) -> Option<i128> {
    let mut result = Some(1 - decisive);
    for operand in operands {
        match operand {
            Some(value) if value == decisive => return operand,
            Some(_) => {}
            None => result = None,
        }
    }
    result
}
