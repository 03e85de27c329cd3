//! What a function has to show and may assume, as the raw material of invariants.

use faultline_frontend::typed::{
    Behavior, BinaryOp, Clause, Expr, ExprKind, FunctionId, Label, Program, Stmt, StmtKind, Term,
    TermKind, Type, UnaryOp,
};

use super::subject::Subject;
use crate::acsl::{build, linear, reader, rewrite};
use crate::walk;

/// How often a predicate's definition is looked into.
const UNFOLDINGS: u32 = 3;

/// A formula in the terms of the body. It may still name `\result`.
pub(crate) struct Claim {
    pub formula: Term,
    /// How far it is from what the user wrote as a goal.
    pub distance: u32,
}

/// The claims and their parts.
pub(crate) fn of(subject: &Subject<'_>) -> Vec<Claim> {
    let mut found = Claims { subject, all: Vec::new() };
    let contract = subject.program[subject.id].contract.as_ref().and_then(|it| it.as_ref().ok());
    let behaviors = || contract.into_iter().flat_map(|it| &it.behaviors);
    for behavior in behaviors() {
        let case = build::all(behavior.assumes.iter().map(|it| subject.on_entry(&it.predicate)));
        for clause in &behavior.ensures {
            let promise = subject.inside(&clause.predicate);
            found.add(&promise, 0, UNFOLDINGS);
            if !behavior.assumes.is_empty() {
                found.keep(build::implies(case.clone(), promise), 6);
            }
        }
        for clause in &behavior.assumes {
            found.add_both(&subject.inside(&clause.predicate), 0, UNFOLDINGS);
        }
    }
    found.statement(subject.body, &[]);
    for clause in behaviors().flat_map(|it| &it.requires) {
        found.add(&subject.inside(&clause.predicate), 4, UNFOLDINGS);
        found.add(&rewrite::without_lets(&clause.predicate, &|_| true), 4, 0);
    }
    found.all
}

struct Claims<'a> {
    subject: &'a Subject<'a>,
    all: Vec<Claim>,
}

impl Claims<'_> {
    /// `path` holds the conditions of the branches around it.
    fn statement(&mut self, statement: &Stmt, path: &[Term]) {
        let (subject, program) = (self.subject, self.subject.program);
        let plain = |it: &Term| rewrite::without_lets(it, &|id| subject.is_stable(id));
        let mut demanded = Vec::new();
        for expr in walk::own_expressions(statement).into_iter().flat_map(walk::subexpressions) {
            match &expr.kind {
                ExprKind::Assert(condition) => {
                    demanded.extend(reader::condition(program, condition))
                }
                ExprKind::Call(callee, arguments) => {
                    let requires = at_call(subject, *callee, arguments, |it| &it.requires);
                    demanded.extend(requires);
                    for promise in at_call(subject, *callee, arguments, |it| &it.ensures) {
                        self.add_both(&promise, 8, 1);
                    }
                }
                _ => {}
            }
        }
        match &statement.kind {
            StmtKind::Assertion(clause, _) => demanded.push(plain(&clause.predicate)),
            StmtKind::Loop(repeat) => {
                for (clause, _) in &repeat.spec.invariants {
                    self.add(&plain(&clause.predicate), 2, UNFOLDINGS);
                }
            }
            _ => {}
        }
        for claim in demanded {
            self.add(&claim, 1, UNFOLDINGS);
            if !path.is_empty() {
                self.keep(build::implies(build::all(path.iter().cloned()), claim), 3);
            }
        }
        let condition = match &statement.kind {
            StmtKind::If(condition, ..) => reader::condition(program, condition),
            _ => None,
        };
        for (position, inner) in walk::substatements(statement).into_iter().enumerate() {
            let taken = condition
                .as_ref()
                .map(|it| if position == 0 { it.clone() } else { build::not(it) });
            self.statement(inner, &[path, taken.as_slice()].concat());
        }
    }

    fn keep(&mut self, formula: Term, distance: u32) -> bool {
        match self.all.iter_mut().find(|it| rewrite::same(&it.formula, &formula)) {
            Some(earlier) if earlier.distance <= distance => return false,
            Some(earlier) => earlier.distance = distance,
            None => self.all.push(Claim { formula, distance }),
        }
        true
    }

    /// A condition says as much by failing as by holding.
    fn add_both(&mut self, formula: &Term, distance: u32, unfoldings: u32) {
        self.add(formula, distance, unfoldings);
        self.add(&build::not(formula), distance + 1, unfoldings);
    }

    fn add(&mut self, formula: &Term, distance: u32, unfoldings: u32) {
        if let TermKind::Binary(BinaryOp::And, a, b) = &formula.kind {
            self.add(a, distance, unfoldings);
            return self.add(b, distance, unfoldings);
        }
        let formula = &match &formula.kind {
            TermKind::Cast(inner) => build::truth((**inner).clone()),
            _ => formula.clone(),
        };
        let is_idle = matches!(formula.kind, TermKind::Boolean(_) | TermKind::Separated(_));
        if is_idle || !self.keep(formula.clone(), distance) {
            return;
        }
        let subject = self.subject;
        let unfolded = |it| rewrite::unfolded(subject.program, it, &|id| subject.is_stable(id));
        match &formula.kind {
            TermKind::Implies(a, b) => {
                self.add(b, distance, unfoldings);
                self.add_both(a, distance + 2, unfoldings);
            }
            TermKind::Binary(BinaryOp::Or | BinaryOp::Eq | BinaryOp::Ne, a, b)
                if a.ty == Type::Boolean =>
            {
                self.add_both(a, distance, unfoldings);
                self.add_both(b, distance, unfoldings);
            }
            TermKind::Exists(..) => self.add(&build::not(formula), distance + 1, unfoldings),
            TermKind::Forall(binders, body) => {
                let (conditions, conclusion) = build::conditions(body);
                let parts = build::conjuncts(conclusion);
                for part in parts.iter().filter(|_| parts.len() > 1) {
                    let conditions = build::all(conditions.iter().copied().cloned());
                    let body = build::implies(conditions, (*part).clone()).into();
                    self.keep(
                        build::predicate(TermKind::Forall(binders.clone(), body)),
                        distance + 2,
                    );
                }
            }
            TermKind::Apply(..)
                if unfoldings > 0
                    && let Some(body) = unfolded(formula) =>
            {
                self.add(&body, distance + 3, unfoldings - 1);
            }
            TermKind::Unary(UnaryOp::Not, inner)
                if unfoldings > 0
                    && let Some(body) = unfolded(inner) =>
            {
                self.add(&build::not(&body), distance + 3, unfoldings - 1);
            }
            _ => {}
        }
    }
}

/// Some clauses of a callee's contract, for the arguments of a call.
pub(crate) fn at_call(
    subject: &Subject<'_>,
    callee: FunctionId,
    arguments: &[Expr],
    clauses: fn(&Behavior) -> &Vec<Clause>,
) -> Vec<Term> {
    let behaviors = subject.program[callee].contract.iter().flatten().flat_map(|it| &it.behaviors);
    let instance = |it: &Clause| for_arguments(subject.program, callee, arguments, &it.predicate);
    behaviors.flat_map(clauses).filter_map(instance).collect()
}

/// A term of a callee's contract, with the arguments of a call for its parameters.
pub(crate) fn for_arguments(
    program: &Program,
    callee: FunctionId,
    arguments: &[Expr],
    term: &Term,
) -> Option<Term> {
    let mut is_complete = true;
    let term = rewrite::map(&rewrite::without_lets(term, &|_| true), &mut |part| {
        let TermKind::Variable(id) = part.kind else { return None };
        let position = program[callee].parameters.iter().position(|&it| it == id)?;
        let value = arguments.get(position).and_then(|it| reader::value(program, it));
        is_complete &= value.is_some();
        value.map(build::number)
    });
    let term = rewrite::relabel(&term, &|label| match label {
        Label::Old => Label::Pre,
        Label::Post => Label::Here,
        other => other,
    });
    is_complete.then(|| linear::simplified(&without_conversions(&term)))
}

/// `(x < y ? 1 : 0) != 0` as `x < y`, and `*&x` as `x`.
fn without_conversions(formula: &Term) -> Term {
    rewrite::map(formula, &mut |part| match &part.kind {
        TermKind::Cast(inner) if part.ty == Type::Boolean => Some(build::truth((**inner).clone())),
        TermKind::Deref(pointer) if matches!(pointer.kind, TermKind::AddressOf(_)) => {
            Some(build::target((**pointer).clone()))
        }
        TermKind::Binary(BinaryOp::Ne, inner, zero)
            if matches!((&inner.kind, &zero.kind), (TermKind::Cast(_), TermKind::Integer(0))) =>
        {
            Some(build::truth((**inner).clone()))
        }
        _ => None,
    })
}
