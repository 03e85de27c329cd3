//! The parts of a function's annotations that can be said in C, with definitions unfolded.

use faultline_frontend::Span;
use faultline_frontend::typed::{
    BinaryOp, BinderId, Definition, Expr, ExprKind, FloatType, FunctionId, Primitive, Program,
    StmtKind, Term, TermKind, Type, UnaryOp, VarId,
};

use crate::syntax::builder;
use crate::walk;

/// How deep definitions are unfolded, how large a quote may be, and how many terms are visited.
const DEPTH: usize = 5;
const SIZE: u32 = 40;
const STEPS: usize = 5000;

/// Spells a constant that stands at some place in an annotation.
type Naming<'a> = &'a dyn Fn(i128, Span) -> Expr;
type Bindings = Vec<(BinderId, Option<Expr>)>;

pub(super) fn from_annotations(
    program: &Program,
    function: FunctionId,
    naming: Naming<'_>,
) -> Vec<Expr> {
    let function = &program[function];
    let mut claims: Vec<&Term> =
        function.contract.iter().flatten().flat_map(walk::predicates).collect();
    let mut counters = Vec::new();
    for statement in function.provable_body().into_iter().flatten().flat_map(walk::statements) {
        match &statement.kind {
            StmtKind::Assertion(clause, _) => claims.push(&clause.predicate),
            StmtKind::Loop(repeat) => {
                claims
                    .extend(repeat.spec.invariants.iter().map(|invariant| &invariant.0.predicate));
                let tested = repeat
                    .guard
                    .iter()
                    .flat_map(walk::subexpressions)
                    .filter_map(walk::place)
                    .filter_map(walk::root_variable);
                counters.extend(
                    tested.filter(|&variable| matches!(program[variable].ty, Type::Int(_))).take(1),
                );
            }
            _ => {}
        }
    }
    counters.dedup();
    let mut quoter = Quoter { program, naming, found: Vec::new(), counter: None, steps: 0 };
    // A quantified variable most often speaks of what a loop's counter will be.
    for counter in counters.iter().copied().map(Some).take(3).chain([None]) {
        quoter.counter = counter;
        claims.iter().for_each(|claim| drop(quoter.quote(claim, &Vec::new(), 0)));
    }
    quoter.found
}

struct Quoter<'a> {
    program: &'a Program,
    naming: Naming<'a>,
    found: Vec<Expr>,
    counter: Option<VarId>,
    steps: usize,
}

impl Quoter<'_> {
    fn quote(&mut self, term: &Term, bindings: &Bindings, depth: usize) -> Option<Expr> {
        self.steps += 1;
        let expr = (self.steps < STEPS)
            .then(|| self.translate(term, bindings, depth))?
            .filter(|expr| builder::size(expr) <= SIZE)?;
        self.found.push(expr.clone());
        Some(expr)
    }

    fn translate(&mut self, term: &Term, bindings: &Bindings, depth: usize) -> Option<Expr> {
        let program = self.program;
        let mut inner = bindings.clone();
        match &term.kind {
            TermKind::Forall(binders, body) | TermKind::Exists(binders, body) => {
                let counter = self.counter.map(|counter| builder::variable(program, counter));
                inner.extend(binders.iter().map(|binder| (binder.id, counter.clone())));
                self.quote(body, &inner, depth);
                return None;
            }
            TermKind::Let(binder, value, body) => {
                inner.push((binder.id, self.quote(value, bindings, depth)));
                return self.quote(body, &inner, depth);
            }
            _ => {}
        }
        let operands: Vec<Option<Expr>> = walk::term_operands(term)
            .into_iter()
            .map(|operand| self.quote(operand, bindings, depth))
            .collect();
        let operand = |position: usize| operands[position].as_ref();
        match &term.kind {
            TermKind::Integer(value) if value.abs() <= u64::MAX.into() => {
                Some((self.naming)(*value, term.span))
            }
            TermKind::Primitive(Primitive::Scaled(10, power), _, digits)
                if let [Term { kind: TermKind::Integer(digits), .. }] = digits[..] =>
            {
                let bits = FloatType::Double.parse(&format!("{digits}e{power}"))?;
                Some(builder::new(ExprKind::Float(bits), Type::Float(FloatType::Double)))
            }
            TermKind::Boolean(value) => Some(builder::constant((*value).into())),
            TermKind::Bound(id) => bindings.iter().rfind(|binding| binding.0 == *id)?.1.clone(),
            TermKind::Variable(variable) => Some(builder::variable(program, *variable)),
            TermKind::Deref(_) => builder::deref(operand(0)?),
            TermKind::Element(..) => builder::index(operand(0)?, operand(1)?),
            TermKind::Field(_, index) => builder::field(program, operand(0)?, *index),
            TermKind::Unary(op, _) => builder::unary(*op, operand(0)?),
            TermKind::Binary(op, ..) => builder::binary(*op, operand(0)?, operand(1)?),
            TermKind::Implies(..) => {
                let unless = builder::unary(UnaryOp::Not, operand(0)?)?;
                builder::binary(BinaryOp::Or, &unless, operand(1)?)
            }
            TermKind::Conditional(..) => {
                let arms =
                    [1, 2].map(|arm| operand(arm).and_then(super::ingredients::constant_value));
                if arms == [Some(1), Some(0)] && builder::is_test(operand(0)?) {
                    return operand(0).cloned();
                }
                builder::conditional(operand(0)?, operand(1)?, operand(2)?)
            }
            TermKind::Cast(_) | TermKind::At(..) | TermKind::Decay(_) => operand(0).cloned(),
            TermKind::Apply(id, ..) if depth < DEPTH => {
                let Ok(Definition::Body(body)) = &program[*id].definition else { return None };
                let recursive = walk::subterms(body)
                    .iter()
                    .any(|part| matches!(part.kind, TermKind::Apply(other, ..) if other == *id));
                let passed = program[*id]
                    .parameters
                    .iter()
                    .map(|parameter| parameter.id)
                    .zip(operands)
                    .collect();
                self.quote(body, &passed, if recursive { DEPTH } else { depth + 1 })
            }
            _ => None,
        }
    }
}
