//! The random choice of an expression.

use super::expression::Expression;
use super::expression::Operator::{self, *};
use super::generator::{BYTE, CHAR, Features, Generator};
use crate::{Interval, Sort};

const MASKS: [i128; 10] = [8, 12, 16, 90, 127, 255, 256, -8, -256, 1 << 32];
const HUGE: [i128; 7] =
    [1 << 64, 1 << 100, 1 << 125, (1 << 126) - 1, -(1 << 126), i128::MAX, i128::MIN];

impl Generator {
    pub fn scalar(&mut self, sort: Sort, depth: u32) -> Expression {
        if sort == Sort::Bool { self.formula(depth) } else { self.integer(depth) }
    }

    pub fn formula(&mut self, depth: u32) -> Expression {
        let Features { quantifiers, functions, .. } = self.features;
        let (below, choice) = (depth.saturating_sub(1), self.random.u32(..20));
        match if depth == 0 { choice % 9 } else { choice } {
            0 if let Some(variable) = self.variable(|sort, _| sort == Sort::Bool) => variable,
            1 if self.random.u32(..4) == 0 => {
                let truth = Bool(self.random.bool());
                self.node(truth, [])
            }
            9..=14 => {
                let (operator, count) = self.pick(&[
                    (Not, 1),
                    (All, 2),
                    (All, 3),
                    (Any, 2),
                    (Implies, 2),
                    (Eq, 2),
                    (Ite, 3),
                ]);
                let mut operands: Vec<_> = (0..count).map(|_| self.formula(below)).collect();
                if count > 1 && self.random.u32(..8) == 0 {
                    operands[1] = self.node(Not, [operands[0].clone()]);
                }
                self.node(operator, operands)
            }
            15..=18 if quantifiers => {
                let operator = self.pick(&[Forall, Forall, Exists]);
                if choice == 15 { self.one_point(depth) } else { self.quantifier(operator, depth) }
            }
            19 | 8 if functions && depth > 0 && self.definitions.len() > 2 => self.call(2, below),
            _ => {
                let (operator, other) = (self.pick(&[Eq, Le, Lt]), self.random.u32(..=below));
                let operands = [self.integer(depth), self.integer(other)];
                self.node(operator, operands)
            }
        }
    }

    pub fn integer(&mut self, depth: u32) -> Expression {
        let Features { products, bits, arrays, functions, chains, .. } = self.features;
        let Some(below) = depth.checked_sub(1) else { return self.leaf() };
        let (operator, operands) = match self.random.u32(..25) {
            0..=3 => (self.pick(&[Add, Sub]), vec![self.integer(below), self.integer(below)]),
            4..=7 => {
                let right = if products { self.integer(below) } else { self.constant() };
                (self.pick(&[Mul, Mul, Div, Mod]), vec![self.integer(below), right])
            }
            8 | 9 => (Ite, vec![self.formula(below), self.integer(below), self.integer(below)]),
            10 => (Ite, vec![self.formula(below), self.constant(), self.constant()]),
            11 => (Count, vec![self.formula(below), self.formula(0)]),
            12 => {
                let (low, high) = self.pick(&[BYTE, CHAR, (0, 3), (-2, 2)]);
                (Wrap(low, high), vec![self.integer(below)])
            }
            13..=16 if bits => (
                self.pick(&[BitAnd, BitOr, BitXor]),
                vec![self.integer(below), self.integer(below)],
            ),
            17..=19 if arrays => {
                let (dimensions, range) = self.pick(&[(1, None), (1, Some(BYTE)), (2, Some(CHAR))]);
                let array = self.array(dimensions, range, depth);
                (Read, [vec![array], (0..dimensions).map(|_| self.index()).collect()].concat())
            }
            20 | 21 if functions && !self.definitions.is_empty() => {
                let function = self.random.usize(..self.definitions.len().min(2));
                return self.call(function, below);
            }
            22 | 23 if chains => return self.chain(),
            24 => {
                let (factor, offset) = (self.pick(&[2, 3, 4, 12]), self.constant());
                let [factor, divisor] =
                    [factor, self.pick(&[2, 3, 4])].map(|it| self.node(Int(it), []));
                let operands = [self.integer(below), factor];
                let multiple = self.node(Mul, operands);
                (self.pick(&[Div, Mod]), vec![self.node(Add, [multiple, offset]), divisor])
            }
            _ => return self.leaf(),
        };
        self.node(operator, operands)
    }

    /// As long as those that the encodings treat apart.
    pub fn chain(&mut self) -> Expression {
        let (start, links) = (self.leaf(), 0..self.random.u32(12..15));
        match self.pick(&[Ite, Ite, Accumulate, Accumulate, Min, Max]) {
            Ite => links.fold(start, |rest, link| {
                let (condition, value) = (self.open_condition(link), self.leaf());
                let arms = if self.random.u32(..8) == 0 { [rest, value] } else { [value, rest] };
                self.node(Ite, [&[condition], &arms[..]].concat())
            }),
            Accumulate => {
                let steps = links.flat_map(|link| [self.open_condition(link), self.leaf()]);
                let operands = [vec![start], steps.collect()].concat();
                self.node(Accumulate, operands)
            }
            extreme => {
                let operands: Vec<_> = links.map(|_| self.index()).collect();
                self.node(extreme, operands)
            }
        }
    }

    /// A condition that no range settles.
    fn open_condition(&mut self, link: u32) -> Expression {
        let variable = self.variable(|sort, range| sort == Sort::Int && range == Interval::ALL);
        let operands = [variable.expect("one is unbounded"), self.node(Int(link.into()), [])];
        self.node(Eq, operands)
    }

    fn leaf(&mut self) -> Expression {
        let variable = self.variable(|sort, _| sort == Sort::Int);
        variable.filter(|_| self.random.u32(..4) > 0).unwrap_or_else(|| self.constant())
    }

    fn constant(&mut self) -> Expression {
        let value = match self.random.u32(..8) {
            0 => self.pick(&MASKS),
            1 | 2 if self.features.huge => self.pick(&HUGE),
            _ => self.random.i128(-4..=6),
        };
        self.node(Int(value), [])
    }

    /// The innermost bound variable, or one that a test has declared, is the likeliest.
    fn variable(&mut self, suits: impl Fn(Sort, Interval) -> bool) -> Option<Expression> {
        let mut found = self.scope.clone();
        found.retain(|&it| suits(self.terms.sort(it), self.terms.interval(it)));
        let last = *found.last()?;
        let is_recent = last > self.standard || last == self.binders[0];
        let variable = if is_recent && self.random.bool() { last } else { self.pick(&found) };
        Some(self.node(Variable(variable), []))
    }

    /// A linear term that is mostly small.
    pub fn index(&mut self) -> Expression {
        let small = |sort, range: Interval| {
            sort == Sort::Int && (range == Interval::ALL || range.within(-9, 9))
        };
        let [offset, stride] = [-2..=3, -2..=3].map(|range| Int(self.random.i128(range)));
        let [offset, stride] = [offset, stride].map(|constant| self.node(constant, []));
        let Some([a, b]) = self.variable(small).zip(self.variable(small)).map(<[_; 2]>::from)
        else {
            return offset;
        };
        match self.random.u32(..8) {
            0 => offset,
            1 | 2 => self.node(Add, [a, offset]),
            3 => self.node(Sub, [a, b]),
            4 => {
                let scaled = self.node(Mul, [a, stride]);
                let rest = if self.random.bool() { offset } else { b };
                self.node(Add, [scaled, rest])
            }
            _ => a,
        }
    }

    /// As in C, all that is ever stored in an array lies in the range of its cells.
    fn array(&mut self, dimensions: usize, range: Option<(i128, i128)>, depth: u32) -> Expression {
        let cells = range.map_or(Interval::ALL, |(low, high)| Interval::new(low, high));
        let variable = self.variable(|sort, range| (sort.depth(), range) == (dimensions, cells));
        let below = depth.saturating_sub(1);
        let cell = |it: &mut Generator| {
            let value = it.integer(below);
            range.map_or(value.clone(), |(low, high)| it.node(Wrap(low, high), [value]))
        };
        match if depth == 0 { 0 } else { self.random.u32(..8) } {
            0..=2 if let Some(variable) = variable => variable,
            3..=5 => {
                let mut operands = vec![self.array(dimensions, range, below)];
                let count = self.random.usize(1..=dimensions);
                operands.extend((0..count).map(|_| self.index()));
                operands.push(if count < dimensions {
                    self.array(1, range, 0)
                } else {
                    cell(self)
                });
                self.node(Write, operands)
            }
            6 => {
                let [a, b] = [(); 2].map(|()| self.array(dimensions, range, below));
                let condition = self.formula(below);
                self.node(Ite, [condition, a, b])
            }
            _ => self.binding(dimensions, |it, variables| {
                it.scope.extend(variables.iter().map(|variable| variable.term));
                let operands = [variables, vec![cell(it)]].concat();
                it.node(Lambda, operands)
            }),
        }
    }

    fn call(&mut self, function: usize, depth: u32) -> Expression {
        let range = self.pick(&[None, Some(BYTE)]);
        let operands = [self.array(1, range, depth), self.index()];
        self.node(Apply(self.definitions[function].symbol), operands)
    }

    pub fn quantifier(&mut self, operator: Operator, depth: u32) -> Expression {
        let count = self.pick(&[1, 1, 2]);
        self.binding(count, |it, variables| {
            let mut operands = Vec::new();
            for variable in variables {
                let (low, width) = (it.index(), Int(it.random.i128(0..4)));
                let sum = [low.clone(), it.node(width, [])];
                let high = if it.random.bool() { it.index() } else { it.node(Add, sum) };
                operands.extend([variable.clone(), low, high]);
                it.scope.push(variable.term);
            }
            let is_about_cells = it.features.arrays && it.random.bool();
            operands.push(if is_about_cells { it.claim_on_cell() } else { it.formula(depth - 1) });
            it.node(operator, operands)
        })
    }

    /// As in most invariants: a cell at a linear index of the innermost variable is compared.
    fn claim_on_cell(&mut self) -> Expression {
        let innermost = Variable(self.scope[self.scope.len() - 1]);
        let stride = Int(self.pick(&[1, 1, -1, 2, -2, 3]));
        let factors = [innermost, stride].map(|leaf| self.node(leaf, []));
        let parts = [self.node(Mul, factors), self.index()];
        let range = self.pick(&[None, Some(BYTE)]);
        let place = [self.array(1, range, 0), self.node(Add, parts)];
        let mut sides = [self.node(Read, place), self.integer(1)];
        self.random.shuffle(&mut sides);
        self.node(Le, sides)
    }

    fn one_point(&mut self, depth: u32) -> Expression {
        self.binding(1, |it, mut operands| {
            operands.push(it.integer(1));
            it.scope.push(operands[0].term);
            operands.push(it.formula(depth - 1));
            let coefficient = it.pick(&[1, -1, 2, -3]);
            it.node(OnePoint(coefficient), operands)
        })
    }

    /// Lends distinct bound variables, which are out of scope until `build` puts them there.
    fn binding(
        &mut self,
        count: usize,
        build: impl FnOnce(&mut Generator, Vec<Expression>) -> Expression,
    ) -> Expression {
        let (outer, mut binders) = (self.scope.clone(), self.binders);
        self.random.shuffle(&mut binders);
        self.scope.retain(|variable| !binders[..count].contains(variable));
        let variables = binders[..count].iter().map(|&it| self.node(Variable(it), [])).collect();
        let built = build(self, variables);
        self.scope = outer;
        built
    }
}
