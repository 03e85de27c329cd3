//! ACSL terms and predicates.

use std::rc::Rc;

use faultline_frontend::Span;
use faultline_frontend::typed::{
    BinaryOp, Binder, BinderId, Clause, FunctionId, Label, Term as Spec, TermKind, Type, UnaryOp,
    VarId,
};
use faultline_logic::Term;

use super::memory::State;
use super::places::{Address, Lvalue};
use super::{Generator, Supported, Value, layout, unsupported};

/// What the names and labels in a term stand for.
#[derive(Clone, Default)]
pub(super) struct Scope {
    pub here: State,
    pub pre: State,
    pub old: State,
    /// The annotation's own state, where `\at` has moved `here` away from it.
    pub own: Option<State>,
    /// The annotation is a postcondition.
    pub is_final: bool,
    /// The label parameters of a logic function or fact.
    pub labels: Vec<State>,
    /// In a contract, a parameter stands for the value that was passed.
    pub formals: Rc<[(VarId, Value)]>,
    pub bound: Vec<(BinderId, Value)>,
    pub result: Value,
    pub exit_status: Option<Term>,
}

impl Scope {
    /// The scope of a logic definition or a fact.
    pub fn with_labels(labels: Vec<State>, bound: Vec<(BinderId, Value)>) -> Scope {
        Scope {
            here: labels.first().cloned().unwrap_or_default(),
            labels,
            bound,
            ..Scope::default()
        }
    }
}

impl Generator<'_> {
    pub(super) fn contract_scope(&self, id: FunctionId, arguments: &[Value]) -> Scope {
        let formals =
            self.program[id].parameters.iter().copied().zip(arguments.iter().cloned()).collect();
        let here = self.flow.state.clone();
        Scope { pre: here.clone(), old: here.clone(), here, formals, ..Scope::default() }
    }

    /// The scope of an annotation among statements.
    pub(super) fn code_scope(&self) -> Scope {
        let pre = self.stack.last().map(|activation| activation.entry.clone()).unwrap_or_default();
        Scope { here: self.flow.state.clone(), old: pre.clone(), pre, ..Scope::default() }
    }

    /// An assertion or invariant, which with `for` holds only in some behaviors.
    pub(super) fn code_clause(&mut self, clause: &Clause, behaviors: &[String]) -> Supported<Term> {
        let claim = self.predicate(&clause.predicate, &self.code_scope())?;
        let named = self.activation().behaviors.iter().filter(|named| behaviors.contains(&named.0));
        let cases: Vec<Term> = named.map(|named| named.1).collect();
        let applies = if cases.is_empty() { Term::TRUE } else { self.terms.any(cases) };
        Ok(self.terms.implies(applies, claim))
    }

    pub(super) fn predicate(&mut self, spec: &Spec, scope: &Scope) -> Supported<Term> {
        Ok(self.term(spec, scope)?[0])
    }

    pub(super) fn term(&mut self, spec: &Spec, scope: &Scope) -> Supported<Value> {
        Ok(match &spec.kind {
            TermKind::Integer(value) => vec![self.terms.int(*value)],
            TermKind::Boolean(value) => vec![self.terms.truth(*value)],
            TermKind::Null => vec![Term::ZERO; 2],
            TermKind::Result if !scope.result.is_empty() => scope.result.clone(),
            TermKind::Result => return unsupported("`\\result` here", spec.span),
            TermKind::ExitStatus => scope
                .exit_status
                .map_or(unsupported("`\\exit_status` here", spec.span), |status| {
                    Ok(vec![status])
                })?,
            TermKind::Bound(id) => {
                scope.bound.iter().rfind(|bound| bound.0 == *id).expect("in scope").1.clone()
            }
            TermKind::Variable(_)
            | TermKind::Deref(_)
            | TermKind::Element(..)
            | TermKind::Field(..) => {
                let lvalue = self.lvalue(spec, scope)?;
                self.load(&scope.here, &lvalue)
            }
            TermKind::AddressOf(inner) | TermKind::Decay(inner) => {
                let lvalue = self.lvalue(inner, scope)?;
                self.address_of(&lvalue, spec.span)?
            }
            TermKind::Unary(op, operand) => {
                let operand = self.term(operand, scope)?[0];
                vec![if *op == UnaryOp::Not {
                    self.terms.not(operand)
                } else {
                    self.negate(*op, operand)
                }]
            }
            TermKind::Binary(op, a, b) => {
                let (left, right) = (self.term(a, scope)?, self.term(b, scope)?);
                self.binary(*op, &left, &right, &a.ty)
            }
            TermKind::Implies(a, b) => {
                let (a, b) = (self.predicate(a, scope)?, self.predicate(b, scope)?);
                vec![self.terms.implies(a, b)]
            }
            TermKind::Conditional(condition, a, b) => {
                let (condition, a, b) =
                    (self.predicate(condition, scope)?, self.term(a, scope)?, self.term(b, scope)?);
                self.choose(condition, &a, &b)
            }
            TermKind::Cast(operand) => {
                let value = self.term(operand, scope)?;
                self.convert(&value, &operand.ty, &spec.ty)
            }
            TermKind::Forall(binders, body) => vec![self.quantify(binders, body, scope, true)?],
            TermKind::Exists(binders, body) => vec![self.quantify(binders, body, scope, false)?],
            TermKind::Let(binder, value, body) => {
                let mut inner = scope.clone();
                inner.bound.push((binder.id, self.term(value, scope)?));
                self.term(body, &inner)?
            }
            TermKind::At(inner, label) => {
                let there = self.scope_at(*label, scope, spec.span)?;
                self.term(inner, &there)?
            }
            TermKind::Apply(id, labels, arguments) => {
                let states = labels
                    .iter()
                    .map(|&label| self.state_at(label, scope, spec.span))
                    .collect::<Supported<_>>()?;
                let arguments = arguments
                    .iter()
                    .map(|argument| self.term(argument, scope))
                    .collect::<Supported<_>>()?;
                self.apply(*id, states, arguments)?
            }
            TermKind::Valid { pointer, write } => vec![self.all_valid(pointer, *write, scope)?],
            TermKind::Separated(pointers) => vec![self.separated(pointers, scope)?],
            TermKind::SameBlock(a, b) => {
                let (a, b) = (self.term(a, scope)?, self.term(b, scope)?);
                vec![self.terms.eq(a[0], b[0])]
            }
            TermKind::Range(low, high) => {
                let [low, high] = [low, high]
                    .map(|end| end.as_ref().map(|end| self.predicate(end, scope)).transpose());
                vec![self.range_member(spec.span, low?, high?)?]
            }
            TermKind::Union(_) => return unsupported("a union of sets here", spec.span),
        })
    }

    fn binary(&mut self, op: BinaryOp, a: &[Term], b: &[Term], ty: &Type) -> Value {
        vec![match (op, ty) {
            (BinaryOp::And, _) | (BinaryOp::BitAnd, Type::Boolean) => self.terms.and(a[0], b[0]),
            (BinaryOp::Or, _) | (BinaryOp::BitOr, Type::Boolean) => self.terms.or(a[0], b[0]),
            (BinaryOp::Eq | BinaryOp::Ne, _) => self.equality(op, a, b, ty),
            // Only pointers into one block are in order.
            (_, Type::Pointer(_)) if op.is_comparison() => {
                let parts = [self.terms.eq(a[0], b[0]), self.order(op, a, b)];
                self.terms.all(parts)
            }
            _ if op.is_comparison() => self.order(op, a, b),
            (_, Type::Pointer(_)) => return self.pointer_arithmetic(op, a, b, ty),
            _ => self.arithmetic(op, a[0], b[0]),
        }]
    }

    /// The object that a term names. Any other term is a value that lies nowhere.
    pub(super) fn lvalue(&mut self, spec: &Spec, scope: &Scope) -> Supported<Lvalue> {
        let nowhere = |value| Lvalue { ty: spec.ty.clone(), at: Address::Nowhere(value) };
        Ok(match &spec.kind {
            TermKind::Variable(variable) => {
                match scope.formals.iter().find(|formal| formal.0 == *variable) {
                    Some(formal) => nowhere(formal.1.clone()),
                    None => self.variable(*variable),
                }
            }
            TermKind::Deref(pointer) => {
                let pointer = self.term(pointer, scope)?;
                self.pointee(&pointer, &spec.ty)
            }
            TermKind::Element(array, index) => {
                let (array, index) = (self.lvalue(array, scope)?, self.term(index, scope)?);
                self.element(array, index[0])
            }
            TermKind::Field(whole, index) => {
                let whole = self.lvalue(whole, scope)?;
                self.field(whole, *index)
            }
            _ => nowhere(self.term(spec, scope)?),
        })
    }

    /// The object that an `assigns` clause names. There, `\at` says when to find it.
    pub(super) fn location(&mut self, spec: &Spec, scope: &Scope) -> Supported<Lvalue> {
        match &spec.kind {
            TermKind::At(inner, label) => {
                let there = self.scope_at(*label, scope, spec.span)?;
                self.location(inner, &there)
            }
            TermKind::Element(array, index) => {
                let (array, index) = (self.location(array, scope)?, self.term(index, scope)?);
                Ok(self.element(array, index[0]))
            }
            TermKind::Field(whole, index) => {
                let whole = self.location(whole, scope)?;
                Ok(self.field(whole, *index))
            }
            _ => self.lvalue(spec, scope),
        }
    }

    fn scope_at(&mut self, label: Label, scope: &Scope, span: Span) -> Supported<Scope> {
        let here = self.state_at(label, scope, span)?;
        let own = scope.own.clone().or(Some(scope.here.clone()));
        Ok(Scope { here, own, ..scope.clone() })
    }

    /// Bound variables for the leaves of a binder, and that they are values of its type.
    pub(super) fn bound_value(&mut self, binder: &Binder) -> (Value, Term) {
        let (mut value, mut typed) = (Vec::new(), Vec::new());
        for leaf in layout::leaves(self.program, &binder.ty) {
            let (variable, indices) = (
                self.terms.bound(&binder.name, leaf.sort()),
                self.terms.indices(leaf.dimensions.len()),
            );
            if let Type::Int(int) = leaf.scalar {
                let cell = self.terms.read(variable, &indices);
                let fits = self.terms.inside(cell, layout::range(int));
                typed.push(self.terms.forall(&indices, fits));
            }
            value.push(variable);
        }
        (value, self.terms.all(typed))
    }

    fn quantify(
        &mut self,
        binders: &[Binder],
        body: &Spec,
        scope: &Scope,
        universal: bool,
    ) -> Supported<Term> {
        let (mut inner, mut variables, mut typed) = (scope.clone(), Vec::new(), Vec::new());
        for binder in binders {
            let (value, fits) = self.bound_value(binder);
            variables.extend(&value);
            typed.push(fits);
            inner.bound.push((binder.id, value));
        }
        let (typed, body) = (self.terms.all(typed), self.predicate(body, &inner)?);
        Ok(if universal {
            let body = self.terms.implies(typed, body);
            self.terms.forall(&variables, body)
        } else {
            let body = self.terms.and(typed, body);
            self.terms.exists(&variables, body)
        })
    }

    fn state_at(&mut self, label: Label, scope: &Scope, span: Span) -> Supported<State> {
        let activation = self.stack.last();
        let turn = activation.and_then(|activation| activation.loops.last());
        let state = match label {
            Label::Post if !scope.is_final => None,
            Label::Here | Label::Post => scope.own.clone().or(Some(scope.here.clone())),
            Label::Pre => Some(scope.pre.clone()),
            Label::Old => Some(scope.old.clone()),
            Label::Init => return self.start_state(),
            Label::LoopEntry => turn.map(|turn| turn.entry.clone()),
            Label::LoopCurrent => turn.map(|turn| turn.head.clone()),
            Label::Statement(label) => activation
                .and_then(|activation| activation.labels.get(&label))
                .map(|passed| passed.1.clone()),
            Label::Parameter(position) => scope.labels.get(position).cloned(),
        };
        state.map_or(unsupported("a label that not every path has passed", span), Ok)
    }
}
