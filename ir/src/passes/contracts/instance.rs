//! A contract at one call: what its parameters, its result and `Pre` stand for there.

use crate::visit::change::{self, Visitor};
use crate::{
    Assigns, Behavior, Body, Clause, Contract, Expr, ExprKind, Function, Place, Program, Region,
    State,
};

#[derive(Clone)]
pub(super) struct Instance<'a> {
    pub contract: &'a Contract,
    pub arguments: Vec<Expr>,
    pre: State,
    pub result: Option<Expr>,
    exit_status: Option<Expr>,
    /// When each behavior applies.
    applies: Vec<Expr>,
}

static EMPTY: Contract = Contract {
    behaviors: Vec::new(),
    has_frame: false,
    complete: Vec::new(),
    disjoint: Vec::new(),
    terminates: None,
    decreases: None,
};

impl<'a> Instance<'a> {
    /// Its `assumes` clauses are read in the state `start`, which is `Pre` or `Here`.
    fn new(contract: Option<&'a Contract>, arguments: Vec<Expr>, pre: State, start: State) -> Self {
        let (contract, applies) = (contract.unwrap_or(&EMPTY), Vec::new());
        let mut new =
            Instance { contract, arguments, pre, result: None, exit_status: None, applies };
        let applies = |behavior: &Behavior| {
            let assumed = Expr::all(behavior.assumes.iter().map(|it| new.formula(&it.predicate)));
            if start == State::Here || assumed.is(true) { assumed } else { at_start(assumed) }
        };
        new.applies = contract.behaviors.iter().map(applies).collect();
        new
    }

    /// A callee's contract, at a call that is made here.
    pub fn call(body: &mut Body, contract: Option<&'a Contract>, arguments: Vec<Expr>) -> Self {
        Instance::new(contract, arguments, State::Saved(body.save()), State::Here).decided(body)
    }

    /// A function's contract, as its own body sees it.
    pub fn own(program: &Program, function: &Function, contract: Option<&'a Contract>) -> Self {
        let passed = function.parameters.iter();
        let passed = passed.map(|&it| Place::variable(program, it.into()).load().at(State::Pre));
        Instance::new(contract, passed.collect(), State::Pre, State::Pre)
    }

    /// A statement's contract. It names the state before the statement itself, and keeps its `Pre`.
    pub fn around(contract: &'a Contract) -> Self {
        Instance::new(Some(contract), Vec::new(), State::Pre, State::Here)
    }

    /// Reads the `assumes` clauses here, once for all their uses.
    pub fn decided(mut self, body: &mut Body) -> Self {
        self.applies.iter_mut().for_each(|applies| *applies = body.define(applies.take()));
        self
    }

    pub fn exiting(&self, status: &Expr) -> Self {
        Instance { exit_status: Some(status.clone()), ..self.clone() }
    }

    pub fn behaviors(&self) -> impl Iterator<Item = (&'a Behavior, &Expr)> {
        self.contract.behaviors.iter().zip(&self.applies)
    }

    pub fn applies(&self, behavior: usize) -> Expr {
        self.applies[behavior].clone()
    }

    /// The clauses of one kind, each with its behavior and with the formula that it claims.
    pub fn clauses(
        &self,
        kind: fn(&Behavior) -> &Vec<Clause>,
    ) -> impl Iterator<Item = (&'a Behavior, &'a Clause, Expr)> {
        self.behaviors().flat_map(move |(behavior, applies)| {
            let claim = |clause: &Clause| applies.clone().implies(self.formula(&clause.predicate));
            kind(behavior).iter().map(move |clause| (behavior, clause, claim(clause)))
        })
    }

    pub fn formula(&self, formula: &Expr) -> Expr {
        let mut formula = formula.clone();
        Substitution(self).expr(&mut formula);
        formula
    }

    pub fn regions(&self, assigns: &Assigns) -> Vec<Region> {
        let mut regions = assigns.regions.clone();
        change::regions(&mut Substitution(self), &mut regions);
        regions
    }
}

/// A formula of a function's contract, as it was on entry to the function's body.
pub fn on_entry(program: &Program, function: &Function, formula: &Expr) -> Expr {
    at_start(Instance::own(program, function, None).formula(formula))
}

/// Moves a formula about the entry of a function to anywhere in its body.
pub(super) fn at_start(mut formula: Expr) -> Expr {
    struct HereIsPre;
    impl Visitor for HereIsPre {
        fn state(&mut self, state: &mut State) {
            if *state == State::Here {
                *state = State::Pre;
            }
        }
    }
    HereIsPre.expr(&mut formula);
    formula.at(State::Pre)
}

struct Substitution<'a>(&'a Instance<'a>);

impl Visitor for Substitution<'_> {
    fn expr(&mut self, expr: &mut Expr) {
        let value = match expr.kind {
            ExprKind::Argument(position) => self.0.arguments.get(position),
            ExprKind::Result => self.0.result.as_ref(),
            ExprKind::ExitStatus => self.0.exit_status.as_ref(),
            _ => return change::expr(self, expr),
        };
        if let Some(value) = value {
            expr.kind = value.kind.clone();
        }
    }

    fn state(&mut self, state: &mut State) {
        if *state == State::Pre {
            *state = self.0.pre;
        }
    }
}
