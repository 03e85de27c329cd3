//! The variables and functions of random expressions, and random states for them.

use super::expression::Expression;
use super::expression::Operator::{self, *};
use super::reference::{self, Definition, State, Trace};
use crate::{Cell, Evaluator, Fact, Function, Interval, Meaning, Model, Sort, Term, Terms};

pub const BYTE: (i128, i128) = (0, 255);
pub const CHAR: (i128, i128) = (-128, 127);

/// Each generator has only some features, so that many of its formulas are decidable.
#[derive(Clone, Copy, Default)]
pub struct Features {
    pub products: bool,
    pub bits: bool,
    pub arrays: bool,
    pub quantifiers: bool,
    pub functions: bool,
    pub chains: bool,
    pub huge: bool,
}

pub struct Generator {
    pub seed: u64,
    pub random: fastrand::Rng,
    pub terms: Terms,
    pub features: Features,
    /// What an expression may mention, with the bound variables that are in scope last.
    pub scope: Vec<Term>,
    /// So few that binders often shadow and clash.
    pub binders: [Term; 3],
    /// The last of the variables that every generator has.
    pub standard: Term,
    free: Vec<Term>,
    pub definitions: Vec<Definition>,
}

impl Generator {
    pub fn new(seed: u64) -> Generator {
        let (mut random, mut terms) = (fastrand::Rng::with_seed(seed), Terms::default());
        let [products, bits, arrays, quantifiers, functions, chains, huge] =
            [30, 35, 50, 45, 30, 20, 15].map(|percent| random.u32(..100) < percent);
        let features = Features { products, bits, arrays, quantifiers, functions, chains, huge };
        let binders = [terms.bound("i", Sort::Int); 3];
        let (scope, free, definitions) = Default::default();
        let standard = Term::FALSE;
        let mut it = Generator {
            seed,
            random,
            terms,
            features,
            scope,
            binders,
            standard,
            free,
            definitions,
        };
        for (name, sort, range) in [
            ("any", Sort::Int, Interval::ALL),
            ("count", Sort::Int, Interval::new(0, 6)),
            ("small", Sort::Int, Interval::new(-4, 4)),
            ("byte", Sort::Int, Interval::new(BYTE.0, BYTE.1)),
            ("int", Sort::Int, Interval::new(i32::MIN.into(), i32::MAX.into())),
            ("positive", Sort::Int, Interval { low: Some(1), high: None }),
            ("negative", Sort::Int, Interval::new(-9, -2)),
            ("p", Sort::Bool, Interval::ALL),
            ("q", Sort::Bool, Interval::ALL),
            ("integers", Sort::Array(1), Interval::ALL),
            ("bytes", Sort::Array(1), Interval::new(BYTE.0, BYTE.1)),
            ("rows", Sort::Array(2), Interval::new(CHAR.0, CHAR.1)),
        ] {
            it.standard = it.declare(name, sort, range);
        }
        // Normal forms go by the age of terms, so some are older than the free ones and some younger.
        it.binders[1..].fill_with(|| it.terms.bound("k", Sort::Int));
        if functions {
            it.define_functions();
        }
        it
    }

    pub fn declare(&mut self, name: &str, sort: Sort, range: Interval) -> Term {
        let variable = self.terms.variable(name, sort, range);
        self.free.push(variable);
        self.scope.push(variable);
        variable
    }

    /// The recursive sum of the first cells of an array, and then a random function and predicate.
    fn define_functions(&mut self) {
        for (name, result) in [("sum", Sort::Int), ("f", Sort::Int), ("holds", Sort::Bool)] {
            let parameters =
                vec![self.terms.bound("a", Sort::Array(1)), self.terms.bound("n", Sort::Int)];
            self.scope.clone_from(&parameters);
            let (name, recursive, meaning) = (name.into(), name == "sum", Meaning::Declared);
            let function = Function { name, parameters: parameters.clone(), result, meaning };
            let symbol = self.terms.add_function(function);
            let body = if recursive {
                let [a, n, zero, one] =
                    [Variable(parameters[0]), Variable(parameters[1]), Int(0), Int(1)]
                        .map(|leaf| self.node(leaf, []));
                let last = self.node(Sub, [n.clone(), one]);
                let parts =
                    [Apply(symbol), Read].map(|it| self.node(it, [a.clone(), last.clone()]));
                let (done, total) = (self.node(Le, [n, zero.clone()]), self.node(Add, parts));
                self.node(Ite, [done, zero, total])
            } else {
                self.scalar(result, 2)
            };
            self.terms.define(symbol, Meaning::Defined { body: body.term, recursive });
            self.definitions.push(Definition { symbol, parameters, body });
        }
        self.scope.clone_from(&self.free);
    }

    /// "No sum of bytes is negative", which is false of other arrays.
    pub fn lemmas(&mut self) -> Vec<Fact> {
        let (Some(sum), terms) = (self.definitions.first(), &mut self.terms) else { return vec![] };
        let bytes = terms.bound_array("b", Sort::Array(1), Interval::new(BYTE.0, BYTE.1));
        let variables = [bytes, terms.bound("n", Sort::Int)];
        let total = terms.apply(sum.symbol, &variables);
        let natural = terms.le(Term::ZERO, total);
        vec![Fact { formula: terms.forall(&variables, natural), constrains: false, partial: false }]
    }

    pub fn node(&mut self, operator: Operator, operands: impl Into<Vec<Expression>>) -> Expression {
        Expression::new(&mut self.terms, operator, operands.into())
    }

    pub fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        among[self.random.usize(..among.len())]
    }

    /// Most values are small, or at the ends of their ranges.
    pub fn state(&mut self) -> State {
        let ranges: Vec<_> = self.free.iter().map(|&it| (it, self.terms.interval(it))).collect();
        let mut cells = Vec::new();
        for &(variable, range) in &ranges {
            let sort = self.terms.sort(variable);
            let mut places: Vec<Vec<i128>> = (0..[1, 12, 12][sort.depth()])
                .map(|_| (0..sort.depth()).map(|_| self.random.i128(-3..=6)).collect())
                .collect();
            places.sort_unstable();
            places.dedup();
            for indices in places {
                let value = match self.random.u32(..8) {
                    _ if sort == Sort::Bool => self.random.i128(0..=1),
                    0 => range.low.unwrap_or(-7),
                    1 => range.high.unwrap_or(13),
                    2 if range != Interval::ALL => range.clamp(self.random.i128(-300..300)),
                    _ => range.clamp(self.random.i128(-5..=7)),
                };
                cells.push(Cell { variable, indices, value });
            }
        }
        State { ranges, cells }
    }

    pub fn meaning(&self, it: &Expression, state: &State) -> Option<Trace> {
        self.meaning_with(it, &[], state)
    }

    pub fn meaning_with(
        &self,
        it: &Expression,
        bindings: &[(Term, i128)],
        state: &State,
    ) -> Option<Trace> {
        let mut state = |variable, indices: &[i128]| Some(state.get(variable, indices));
        reference::evaluate(it, &self.definitions, bindings, &mut state)
    }

    /// What the expression means in a model that the solver gave.
    pub fn meaning_in(&mut self, it: &Expression, model: Model) -> Option<Trace> {
        let (mut evaluator, terms) = (Evaluator::new(model), &mut self.terms);
        reference::evaluate(it, &self.definitions, &[], &mut |variable, indices| {
            let indices: Vec<Term> = indices.iter().map(|&index| terms.int(index)).collect();
            let cell = terms.read(variable, &indices);
            evaluator.value(terms, cell)
        })
    }

    pub fn model(&mut self, state: &State) -> Model {
        Model::of_cells(&mut self.terms, &self.free, &state.cells)
    }

    /// The value of a term by the product's evaluator.
    pub fn evaluate(&mut self, term: Term, state: &State) -> Option<i128> {
        Evaluator::new(self.model(state)).value(&mut self.terms, term)
    }
}
