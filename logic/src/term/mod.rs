//! The store of hash-consed terms.
//!
//! Terms are built only through the methods of [`Terms`], which simplify as they go, so equal
//! formulas tend to be one [`Term`].

mod arithmetic;
mod array;
mod boolean;
mod delta;
mod float;
mod guards;
mod induction;
mod interval;
mod linear;
mod quantifier;
mod real;
mod rewrite;
mod rules;
mod subterms;

use std::sync::Arc;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

pub(crate) use delta::Delta;
pub use delta::Mark;
pub use float::{FloatOp, Format};
pub(crate) use guards::GuardedRange;
pub use interval::Interval;
pub(crate) use linear::Linear;
pub(crate) use real::Rational;
pub use real::RealOp;

/// A term in some [`Terms`]. Its arguments have smaller numbers than it has.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Term(u32);

impl Term {
    pub const FALSE: Term = Term(0);
    pub const TRUE: Term = Term(1);
    pub const ZERO: Term = Term(2);
    pub const ONE: Term = Term(3);

    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A function symbol in some [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Symbol(pub(crate) u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Sort {
    Bool,
    Int,
    /// Integers under this many integer indices.
    Array(u8),
}

impl Sort {
    /// Integers under `depth` indices, which may be none.
    pub fn nested(depth: usize) -> Sort {
        if depth == 0 { Sort::Int } else { Sort::Array(depth as u8) }
    }

    pub fn depth(self) -> usize {
        if let Sort::Array(depth) = self { depth.into() } else { 0 }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) enum Op {
    Bool(bool),
    Int(i128),
    Variable(u32),
    Not,
    And,
    Or,
    Ite,
    /// Of integers, the second is a constant.
    Eq,
    /// The second is a constant.
    Le,
    /// A [`Linear`] form.
    Sum,
    Scale(i128),
    /// A sum whose coefficients would overflow.
    Add,
    Mul,
    /// Euclidean, as in SMT-LIB.
    Div,
    Mod,
    BitAnd,
    /// A term, and two constants that it is known to lie between.
    Within,
    Select,
    Store,
    /// A variable and a body.
    Lambda,
    /// Variables, and then a body.
    Forall,
    Apply(Symbol),
    /// With the format of its result, or of its operand if that is an integer.
    Float(FloatOp, Format),
    Real(RealOp),
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub(crate) struct Node {
    pub op: Op,
    pub args: Box<[Term]>,
}

/// What follows from a node and its arguments.
#[derive(Clone, Debug)]
struct Derived {
    sort: Sort,
    /// For an array, of its cells.
    interval: Interval,
    /// The bound variables that occur free, in order.
    loose: Option<Arc<[Term]>>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Variable {
    pub name: String,
    pub sort: Sort,
    /// Part of the variable's meaning: simplification relies on it, and every solver query states it.
    pub range: Interval,
    pub bound: bool,
    /// How many hole occurrences come before the variable gets its value.
    pub stage: u32,
}

/// A logic function or predicate.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    /// Bound variables.
    pub parameters: Vec<Term>,
    pub result: Sort,
    pub meaning: Meaning,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Meaning {
    /// Known only through facts.
    Declared,
    Defined {
        body: Term,
        recursive: bool,
    },
    /// The facts entail that it equals `body` within `domain`, which lets models be computed.
    Entailed {
        body: Term,
        domain: Term,
    },
}

/// Terms, with their variables and functions.
#[derive(Clone, Debug)]
pub struct Terms {
    nodes: Vec<Node>,
    derived: Vec<Derived>,
    table: FxHashMap<Node, Term>,
    variables: Vec<Variable>,
    functions: Vec<Function>,
    stage: u32,
}

impl Default for Terms {
    fn default() -> Terms {
        let mut terms = Terms::empty();
        for op in [Op::Bool(false), Op::Bool(true), Op::Int(0), Op::Int(1)] {
            terms.intern(op, &[]);
        }
        terms
    }
}

impl Terms {
    pub(crate) fn empty() -> Terms {
        Terms {
            nodes: Vec::new(),
            derived: Vec::new(),
            table: FxHashMap::default(),
            variables: Vec::new(),
            functions: Vec::new(),
            stage: 0,
        }
    }

    /// A new free variable of the current stage.
    pub fn variable(&mut self, name: &str, sort: Sort, range: Interval) -> Term {
        self.declare(Variable { name: name.into(), sort, range, bound: false, stage: self.stage })
    }

    /// A new free variable that has its value before any hole.
    pub fn input(&mut self, name: &str, sort: Sort, range: Interval) -> Term {
        self.declare(Variable { name: name.into(), sort, range, bound: false, stage: 0 })
    }

    /// A new variable by which a fact speaks of all arrays whose cells lie in a range.
    pub fn bound_array(&mut self, name: &str, sort: Sort, range: Interval) -> Term {
        self.declare(Variable { name: name.into(), sort, range, bound: true, stage: 0 })
    }

    /// A new variable for a quantifier, a lambda or a function's parameter.
    pub fn bound(&mut self, name: &str, sort: Sort) -> Term {
        let range = Interval::ALL;
        self.declare(Variable { name: name.into(), sort, range, bound: true, stage: 0 })
    }

    /// A new variable with the name, sort, range and stage of another.
    pub fn twin(&mut self, variable: Term) -> Term {
        self.declare(self.about(variable).expect("a variable").clone())
    }

    fn declare(&mut self, variable: Variable) -> Term {
        self.variables.push(variable);
        self.intern(Op::Variable(self.variables.len() as u32 - 1), &[])
    }

    /// Starts the stage that a hole occurrence opens, and returns its number.
    pub fn next_stage(&mut self) -> u32 {
        self.stage += 1;
        self.stage
    }

    pub fn add_function(&mut self, function: Function) -> Symbol {
        self.functions.push(function);
        Symbol(self.functions.len() as u32 - 1)
    }

    pub fn define(&mut self, symbol: Symbol, meaning: Meaning) {
        self.functions[symbol.0 as usize].meaning = meaning;
    }

    pub fn function(&self, symbol: Symbol) -> &Function {
        &self.functions[symbol.0 as usize]
    }

    pub fn apply(&mut self, symbol: Symbol, arguments: &[Term]) -> Term {
        self.intern(Op::Apply(symbol), arguments)
    }

    pub fn sort(&self, term: Term) -> Sort {
        self.derived[term.index()].sort
    }

    /// Bounds on an integer, or on the cells of an array.
    pub fn interval(&self, term: Term) -> Interval {
        self.derived[term.index()].interval
    }

    /// The value of an integer constant.
    pub fn as_int(&self, term: Term) -> Option<i128> {
        if let Op::Int(value) = self.op(term) { Some(value) } else { None }
    }

    /// The condition and the two arms of an `ite`.
    #[doc(hidden)]
    pub fn as_ite(&self, term: Term) -> Option<[Term; 3]> {
        self.args(term).try_into().ok().filter(|_| self.op(term) == Op::Ite)
    }

    /// Whether no bound variable occurs free in it.
    #[doc(hidden)]
    pub fn is_closed(&self, term: Term) -> bool {
        self.loose(term).is_empty()
    }

    pub(crate) fn op(&self, term: Term) -> Op {
        self.nodes[term.index()].op
    }

    pub(crate) fn args(&self, term: Term) -> &[Term] {
        &self.nodes[term.index()].args
    }

    pub(crate) fn about(&self, term: Term) -> Option<&Variable> {
        if let Op::Variable(id) = self.op(term) { Some(&self.variables[id as usize]) } else { None }
    }

    pub(crate) fn loose(&self, term: Term) -> &[Term] {
        self.derived[term.index()].loose.as_deref().unwrap_or_default()
    }

    pub(crate) fn intern(&mut self, op: Op, args: &[Term]) -> Term {
        let node = Node { op, args: args.into() };
        match self.table.get(&node) {
            Some(&term) => term,
            None => self.push(node),
        }
    }

    fn push(&mut self, node: Node) -> Term {
        let term = Term(self.nodes.len() as u32);
        let derived = Derived {
            sort: self.sort_of(&node),
            interval: self.interval_of(&node),
            loose: self.loose_of(&node, term),
        };
        self.derived.push(derived);
        self.table.insert(node.clone(), term);
        self.nodes.push(node);
        term
    }

    fn sort_of(&self, node: &Node) -> Sort {
        let of = |position: usize| self.sort(node.args[position]);
        match node.op {
            Op::Bool(_)
            | Op::Not
            | Op::And
            | Op::Or
            | Op::Eq
            | Op::Le
            | Op::Forall
            | Op::Real(RealOp::Le) => Sort::Bool,
            Op::Variable(id) => self.variables[id as usize].sort,
            Op::Ite => of(1),
            Op::Select => Sort::nested(of(0).depth() - 1),
            Op::Store => of(0),
            Op::Lambda => Sort::nested(of(1).depth() + 1),
            Op::Apply(symbol) => self.function(symbol).result,
            _ => Sort::Int,
        }
    }

    fn loose_of(&self, node: &Node, term: Term) -> Option<Arc<[Term]>> {
        if let Op::Variable(id) = node.op {
            return self.variables[id as usize].bound.then(|| [term].into());
        }
        let mut loose: Vec<Term> = node.args.iter().flat_map(|&a| self.loose(a)).copied().collect();
        if let (Op::Lambda | Op::Forall, [binders @ .., _]) = (node.op, &*node.args) {
            loose.retain(|variable| !binders.contains(variable));
        }
        loose.sort_unstable();
        loose.dedup();
        (!loose.is_empty()).then(|| loose.into())
    }
}
