//! A function made ready for sampled runs: it stops at stations, where the sampler takes over.

use faultline_ir::passes::{Inlining, Pass};
use faultline_ir::{
    BinaryOp, Body, Decision, Expr, ExprKind, FunctionId, Havoc, IntType, Origin, Place, Program,
    State, StatementKind, Temp, Type,
};
use rustc_hash::FxHashMap;

/// How deep recursion is followed.
const RECURSION: u32 = 4;

/// A `Choose` that the sampler answers.
pub(super) enum Station {
    /// Ahead of a loop, by its position among those that are watched.
    Entry(usize),
    /// The start of an iteration of such a loop.
    Head(usize),
    /// The start of an iteration of any other loop.
    Iteration,
    /// The first value of a local that has no initializer.
    Unset(IntType),
    /// What a function without a body returns, with the terms that its contract says it is.
    Result(IntType, Vec<Expr>),
    /// Its postcondition, and the addresses and values that this says are stored. The answer is
    /// whether to try another result.
    Promise(Expr, Vec<(Expr, Expr)>),
}

pub(super) struct Instrumented {
    pub body: Body,
    pub stations: FxHashMap<usize, Station>,
    /// For each loop that is watched, the state ahead of it.
    pub entries: Vec<Temp>,
}

/// Callees are inlined or run as their contracts allow, and the function's contract is checked.
pub(super) fn instrument(
    program: &Program,
    id: FunctionId,
    loops: &[Origin],
) -> Option<Instrumented> {
    let mut body = program[id].provable_body()?.ok()?.clone();
    for pass in [Pass::Inline(Inlining::All(RECURSION)), Pass::ReplaceCalls, Pass::CheckContract] {
        body = pass.run(program, id, body).ok()?;
    }
    let statements = body.take();
    let entries = loops.iter().map(|_| body.temp(Type::Void)).collect();
    let mut made = Instrumented { body, stations: FxHashMap::default(), entries };
    made.keep(State::Pre);
    let mut statements = statements.into_iter().peekable();
    while let Some(statement) = statements.next() {
        match &statement.kind {
            StatementKind::Loop(repeat) => {
                let watched = loops.iter().position(|&it| it == statement.origin);
                let watched = watched.filter(|_| repeat.instance == 0);
                if let Some(position) = watched {
                    made.body.add(StatementKind::Save(made.entries[position]));
                    made.keep(State::Saved(made.entries[position]));
                    made.stop(Station::Entry(position));
                }
                made.body.statements.push(statement);
                made.stop(watched.map_or(Station::Iteration, Station::Head));
            }
            &StatementKind::Allocate(object) => {
                made.body.statements.push(statement);
                let is_set = statements.peek().is_some_and(|next| {
                    matches!(&next.kind, StatementKind::Store(place, _) if place.root() == Some(object))
                });
                if let (Type::Int(int), false) = (&program[object.variable].ty, is_set) {
                    let value = made.body.temp(Type::Int(*int));
                    made.stop_for(value, Station::Unset(*int));
                    let value = made.body.read(value);
                    made.body.add(StatementKind::Store(Place::variable(program, object), value));
                }
            }
            StatementKind::Havoc(havoc) => made.call(havoc),
            _ => made.body.statements.push(statement),
        }
    }
    Some(made)
}

impl Instrumented {
    /// A run saves only the states that its statements name.
    fn keep(&mut self, state: State) {
        let names = Expr::formula(ExprKind::At(Box::new(Expr::boolean(true)), state));
        self.body.add(StatementKind::Assume(names));
    }

    fn stop(&mut self, station: Station) -> Expr {
        let answer = self.body.temp(Type::INT);
        self.stop_for(answer, station);
        self.body.read(answer)
    }

    fn stop_for(&mut self, answer: Temp, station: Station) {
        self.stations.insert(self.body.statements.len(), station);
        self.body.add(StatementKind::Choose(answer, "sample"));
    }

    /// Tries results until the postcondition holds.
    fn call(&mut self, havoc: &Havoc) {
        let (retry, equations) = (self.body.label(), equations(&havoc.ensures));
        self.body.add(StatementKind::Label(retry));
        if let Some(result) = havoc.result {
            let is_result = |it: &&Expr| matches!(it.kind, ExprKind::Temp(temp) if temp == result);
            let values = equations.iter().filter(|it| is_result(&it.0)).map(|it| it.1.clone());
            match self.body.temps[result.0 as usize] {
                Type::Int(int) => self.stop_for(result, Station::Result(int, values.collect())),
                _ => return self.body.add(StatementKind::Stop),
            }
        }
        let stores = equations.iter().filter_map(|&(object, value)| match &object.kind {
            ExprKind::Load(place) => {
                let address = Expr::new(ExprKind::Address(place.clone()), place.ty.pointer());
                Some((address, value.clone()))
            }
            _ => None,
        });
        let writes = !matches!(&havoc.frame, faultline_ir::Frame::Regions(it) if it.is_empty());
        let stores = stores.filter(|_| writes).collect();
        let again = self.stop(Station::Promise(havoc.ensures.clone(), stores));
        let condition =
            Expr::compare(BinaryOp::Ne, again, Expr::new(ExprKind::Integer(0), Type::INT));
        let decision = Decision::Hidden;
        self.body.add(StatementKind::Branch { condition, when: true, target: retry, decision });
        // It keeps alive the temporaries that the stations read.
        self.body.assume(havoc.ensures.clone());
    }
}

/// The conjuncts of the form `a == b`.
fn equations(formula: &Expr) -> Vec<(&Expr, &Expr)> {
    match &formula.kind {
        ExprKind::Binary(BinaryOp::And, a, b) => [equations(a), equations(b)].concat(),
        ExprKind::Binary(BinaryOp::Eq, a, b) => vec![(a, b)],
        _ => Vec::new(),
    }
}
