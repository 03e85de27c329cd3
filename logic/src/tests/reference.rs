//! What an expression means, computed on its tree without any simplification.

use super::expression::{Expression, Operator};
use crate::{Cell, Interval, Symbol, Term};

/// The steps that one evaluation may take.
const FUEL: u32 = 20_000;
/// How deep calls may be nested.
const DEPTH: u32 = 24;

pub struct Definition {
    pub symbol: Symbol,
    pub parameters: Vec<Term>,
    pub body: Expression,
}

/// Values for the free variables. A cell that is not listed is as near zero as its range allows.
#[derive(Clone, Debug)]
pub struct State {
    pub ranges: Vec<(Term, Interval)>,
    pub cells: Vec<Cell>,
}

impl State {
    pub fn get(&self, variable: Term, indices: &[i128]) -> i128 {
        let listed = self.cells.iter().find(|it| it.variable == variable && it.indices == indices);
        let range = self.ranges.iter().find(|it| it.0 == variable).expect("a free variable").1;
        listed.map_or(0.max(range.low.unwrap_or(0)).min(range.high.unwrap_or(i128::MAX)), |cell| {
            cell.value
        })
    }

    pub fn with(&self, variable: Term, value: i128) -> State {
        let mut state = self.clone();
        state.cells.retain(|cell| cell.variable != variable);
        state.cells.push(Cell { variable, indices: Vec::new(), value });
        state
    }
}

#[derive(Clone)]
enum Binding<'a> {
    Scalar(i128),
    Array(&'a Expression, Scope<'a>),
}

type Scope<'a> = Vec<(Term, Binding<'a>)>;

fn with<'a>(scope: &Scope<'a>, variable: Term, value: i128) -> Scope<'a> {
    [&scope[..], &[(variable, Binding::Scalar(value))]].concat()
}

/// The value of an expression, with 0 and 1 for truth, and how it came about.
pub struct Trace {
    pub value: i128,
    /// The variables and cells that settle the value.
    pub reads: Vec<Cell>,
    /// Each value that a part had, or a cell of it.
    pub parts: Vec<(Term, i128)>,
}

/// There is no value where a number outgrows `i128`, or the computation is long.
pub fn evaluate(
    expression: &Expression,
    definitions: &[Definition],
    bindings: &[(Term, i128)],
    state: &mut dyn FnMut(Term, &[i128]) -> Option<i128>,
) -> Option<Trace> {
    let (reads, parts) = Default::default();
    let mut run = Run { definitions, state, reads, parts, fuel: FUEL, depth: 0 };
    let scope = bindings.iter().map(|&(variable, value)| (variable, Binding::Scalar(value)));
    let value = run.value(expression, &[], &scope.collect())?;
    run.reads.sort_unstable();
    run.reads.dedup();
    Some(Trace { value, reads: run.reads, parts: run.parts })
}

struct Run<'a> {
    definitions: &'a [Definition],
    state: &'a mut dyn FnMut(Term, &[i128]) -> Option<i128>,
    reads: Vec<Cell>,
    parts: Vec<(Term, i128)>,
    fuel: u32,
    depth: u32,
}

impl<'a> Run<'a> {
    /// Of an array, the cell `at` some indices.
    fn value(&mut self, it: &'a Expression, at: &[i128], scope: &Scope<'a>) -> Option<i128> {
        use Operator::*;
        self.fuel = self.fuel.checked_sub(1)?;
        let value = match (it.operator, &it.operands[..]) {
            (Variable(variable), _) => match scope.iter().rfind(|bound| bound.0 == variable) {
                Some((_, Binding::Scalar(value))) => *value,
                Some((_, Binding::Array(array, scope))) => self.value(array, at, scope)?,
                None => {
                    let value = (self.state)(variable, at)?;
                    self.reads.push(Cell { variable, indices: at.to_vec(), value });
                    value
                }
            },
            (Ite, [condition, a, b]) => {
                let arm = if self.value(condition, &[], scope)? == 1 { a } else { b };
                self.value(arm, at, scope)?
            }
            (Read, [array, indices @ ..]) => {
                let at = [&self.values(indices, scope)?, at].concat();
                self.value(array, &at, scope)?
            }
            (Write, [array, indices @ .., value]) => {
                match at.strip_prefix(&self.values(indices, scope)?[..]) {
                    Some(rest) => self.value(value, rest, scope)?,
                    None => self.value(array, at, scope)?,
                }
            }
            (Lambda, [variables @ .., body]) => {
                let bind = |scope, (it, &index): (&Expression, _)| with(&scope, it.term, index);
                self.value(body, &[], &variables.iter().zip(at).fold(scope.clone(), bind))?
            }
            (Forall | Exists, operands) => self.quantify(it.operator == Forall, operands, scope)?,
            (OnePoint(coefficient), [variable, value, body]) => {
                let value = self.value(value, &[], scope)?;
                match value.checked_rem(coefficient)? {
                    0 => self.value(body, &[], &with(scope, variable.term, value / coefficient))?,
                    _ => 1,
                }
            }
            (Apply(symbol), arguments) => self.call(symbol, arguments, scope)?,
            (operator, operands) => strict(operator, &self.values(operands, scope)?)?,
        };
        self.parts.push((it.term, value));
        Some(value)
    }

    fn values(&mut self, operands: &'a [Expression], scope: &Scope<'a>) -> Option<Vec<i128>> {
        operands.iter().map(|operand| self.value(operand, &[], scope)).collect()
    }

    fn quantify(&mut self, all: bool, rest: &'a [Expression], scope: &Scope<'a>) -> Option<i128> {
        let [variable, low, high, rest @ ..] = rest else {
            return self.value(&rest[0], &[], scope);
        };
        for value in self.value(low, &[], scope)?..=self.value(high, &[], scope)? {
            if self.quantify(all, rest, &with(scope, variable.term, value))? != all.into() {
                return Some((!all).into());
            }
        }
        Some(all.into())
    }

    fn call(&mut self, symbol: Symbol, args: &'a [Expression], scope: &Scope<'a>) -> Option<i128> {
        let definition = self.definitions.iter().find(|it| it.symbol == symbol)?;
        // Each function takes an array and an integer.
        let array = Binding::Array(&args[0], scope.clone());
        let integer = Binding::Scalar(self.value(&args[1], &[], scope)?);
        let scope = definition.parameters.iter().copied().zip([array, integer]).collect();
        self.depth = Some(self.depth + 1).filter(|&depth| depth < DEPTH)?;
        let value = self.value(&definition.body, &[], &scope);
        self.depth -= 1;
        value
    }
}

/// The operators that need the values of all their operands.
fn strict(operator: Operator, values: &[i128]) -> Option<i128> {
    use Operator::*;
    Some(match (operator, values) {
        (Int(value), _) => value,
        (Bool(value), _) => value.into(),
        (Not, &[a]) => 1 - a,
        (All, _) => (!values.contains(&0)).into(),
        (Any, _) => values.contains(&1).into(),
        (Count, _) => values.iter().sum(),
        (Eq, [a, b]) => (a == b).into(),
        (Le | Implies, [a, b]) => (a <= b).into(),
        (Lt, [a, b]) => (a < b).into(),
        (Add, &[a, b]) => a.checked_add(b)?,
        (Sub, &[a, b]) => a.checked_sub(b)?,
        (Mul, &[a, b]) => a.checked_mul(b)?,
        (Div | Mod, [_, 0]) => 0,
        (Div, &[a, b]) => a.checked_div_euclid(b)?,
        (Mod, &[a, b]) => a.checked_rem_euclid(b)?,
        (BitAnd, [a, b]) => a & b,
        (BitOr, [a, b]) => a | b,
        (BitXor, [a, b]) => a ^ b,
        (Wrap(low, high), &[a]) => a.checked_sub(low)?.rem_euclid(high - low + 1) + low,
        (Min, _) => *values.iter().min()?,
        (Max, _) => *values.iter().max()?,
        (Accumulate, [start, steps @ ..]) => {
            steps.chunks(2).try_fold(*start, |sum, step| sum.checked_add(step[0] * step[1]))?
        }
        _ => unreachable!("{operator:?} of {} operands", values.len()),
    })
}
