//! `\sum`, `\product`, `\numof`, `\min` and `\max` over a range, as recursive logic functions.
//!
//! `\sum(l, h, \lambda integer k; t)` becomes `f(l, h, ...)`, where
//! `f(low, k, ...) = k < low ? 0 : f(low, k - 1, ...) + t`. Each largest part of `t` that does not
//! depend on `k` becomes a parameter, and folds of one shape share their function. That is what
//! relates the sum in a loop invariant to the one in the postcondition.

use super::Checker;
use super::labels::at;
use super::operators::is_set;
use crate::Span;
use crate::acsl::environment::Declared;
use crate::acsl::syntax::{Binding, Expr, ExprKind};
use crate::acsl::terms::{self, binary, bound, conditional, literal};
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{
    BinaryOp, Binder, BinderId, Definition, Label, LogicFunction, LogicId, Term, TermKind, Type,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Fold {
    Sum,
    Product,
    Count,
    Min,
    Max,
}

/// What the body of a fold takes from its surroundings.
struct Closure {
    /// The index, and what the body binds.
    inner: Vec<BinderId>,
    parameters: Vec<Binder>,
    arguments: Vec<Term>,
    labels: Vec<Label>,
}

impl Closure {
    fn note(&mut self, label: Label) {
        if !self.labels.contains(&label) {
            self.labels.push(label);
        }
    }

    /// Turns labels into label parameters, and drops each `\at` that makes no difference.
    fn relabel(&self, term: &mut Term) {
        let parameter =
            |label| self.labels.iter().position(|&own| own == label).map(Label::Parameter);
        terms::operands_mut(term).into_iter().for_each(|operand| self.relabel(operand));
        match &mut term.kind {
            TermKind::Apply(_, labels, _) | TermKind::Primitive(_, labels, _) => {
                labels
                    .iter_mut()
                    .for_each(|label| *label = parameter(*label).unwrap_or(Label::Parameter(0)));
            }
            TermKind::At(operand, label) => match parameter(*label) {
                Some(parameter) if self.labels.len() > 1 => *label = parameter,
                _ => *term = std::mem::replace(operand, literal(0, Span::default())),
            },
            _ => {}
        }
    }
}

impl Checker<'_> {
    pub(super) fn fold(
        &mut self,
        fold: Fold,
        [low, high, lambda]: &[Expr; 3],
        span: Span,
    ) -> Fallible<Term> {
        let ends = [self.integer(low)?, self.integer(high)?];
        let ExprKind::Binding(Binding::Lambda, binders, body) = &lambda.kind else {
            return unsupported(lambda.span, "a function other than a `\\lambda` here");
        };
        let index = match &self.binders(binders)?[..] {
            [index] if terms::is_integer(&index.ty) => {
                Binder { ty: Type::Integer, ..index.clone() }
            }
            _ => return invalid(lambda.span, "this `\\lambda` must take one integer"),
        };
        let step = self.within(std::slice::from_ref(&index), |checker| match fold {
            Fold::Count => checker
                .predicate(body)
                .map(|test| conditional(test, literal(1, span), literal(0, span))),
            _ => checker.integer(body),
        })?;
        self.fold_over(fold, ends, index, step, span)
    }

    fn fold_over(
        &mut self,
        fold: Fold,
        ends: [Term; 2],
        index: Binder,
        mut step: Term,
        span: Span,
    ) -> Fallible<Term> {
        match self.state {
            Some(state) => step = at(step, state),
            None => self.require_labels(&step)?,
        }
        let mut closure = Closure {
            inner: vec![index.id],
            parameters: vec![self.binder("low", Type::Integer), index],
            arguments: ends.into(),
            labels: Vec::new(),
        };
        self.capture(&mut step, self.state, &mut closure);
        closure.relabel(&mut step);

        let Closure { parameters, arguments, mut labels, .. } = closure;
        labels.extend(labels.is_empty().then(|| self.state.unwrap_or(Label::Parameter(0))));
        let key = format!("{fold:?} {}", terms::shape(&step, &parameters));
        let next = LogicId(self.logic.declared.len() as u32);
        let id = *self.logic.folds.entry(key).or_insert(next);
        if id == next {
            self.define_fold(fold, labels.len(), parameters, step, span);
        }
        Ok(Term { kind: TermKind::Apply(id, labels, arguments), ty: Type::Integer, span })
    }

    /// Adds the recursive function, as the next one.
    fn define_fold(
        &mut self,
        fold: Fold,
        labels: usize,
        parameters: Vec<Binder>,
        step: Term,
        span: Span,
    ) {
        let id = self.logic.declared.len() as u32;
        let stateful = self.is_stateful(&step);
        let (low, index) = (bound(&parameters[0], span), bound(&parameters[1], span));
        let apply = |id, labels: usize, arguments| {
            let labels = (0..labels).map(Label::Parameter).collect();
            Term { kind: TermKind::Apply(LogicId(id), labels, arguments), ty: Type::Integer, span }
        };
        let mut arguments: Vec<_> = parameters.iter().map(|own| bound(own, span)).collect();
        arguments[1] = binary(BinaryOp::Sub, index.clone(), literal(1, span));
        let rest = apply(id, labels, arguments);
        let (name, empty, filled) = match fold {
            Fold::Sum => ("\\sum", literal(0, span), binary(BinaryOp::Add, rest, step)),
            Fold::Count => ("\\numof", literal(0, span), binary(BinaryOp::Add, rest, step)),
            Fold::Product => ("\\product", literal(1, span), binary(BinaryOp::Mul, rest, step)),
            Fold::Min | Fold::Max => {
                let (name, beats) = if fold == Fold::Min {
                    ("\\min", BinaryOp::Le)
                } else {
                    ("\\max", BinaryOp::Ge)
                };
                let last = self.binder("last", Type::Integer);
                let value = bound(&last, span);
                let alone = binary(BinaryOp::Eq, index.clone(), low.clone());
                let wins = binary(BinaryOp::Or, alone, binary(beats, value.clone(), rest.clone()));
                let best = terms::defining(vec![(last, step)], conditional(wins, value, rest));
                (name, apply(id + 1, 1, vec![low.clone(), index.clone()]), best)
            }
        };
        let body = conditional(binary(BinaryOp::Lt, index, low), empty, filled);
        let function = LogicFunction {
            name: name.into(),
            span,
            labels,
            parameters,
            result: Type::Integer,
            definition: Ok(Definition::Body(body)),
            axiomatic: None,
        };
        // ACSL does not say what the extreme of an empty range is.
        let unspecified = matches!(fold, Fold::Min | Fold::Max).then(|| LogicFunction {
            name: format!("{name} of nothing"),
            labels: 1,
            parameters: ["low", "high"].map(|name| self.binder(name, Type::Integer)).into(),
            definition: Ok(Definition::Declared(Some(Vec::new()))),
            result: Type::Integer,
            ..function
        });
        for function in [function].into_iter().chain(unspecified) {
            let (arity, spelling) = (function.parameters.len(), String::new());
            self.logic.declared.push(Declared {
                function,
                arity,
                spelling,
                unusable: None,
                stateful,
                ahead: false,
            });
        }
    }

    /// Replaces what does not depend on the index by parameters, and notes the labels at which the
    /// rest reads memory.
    fn capture(&mut self, term: &mut Term, state: Option<Label>, closure: &mut Closure) {
        if terms::constant(term).is_some()
            || matches!(term.kind, TermKind::Boolean(_) | TermKind::Null)
        {
            return;
        }
        let mut varies =
            |node: &Term| matches!(node.kind, TermKind::Bound(id) if closure.inner.contains(&id));
        if !matches!(term.kind, TermKind::At(..)) && !terms::any(term, &mut varies) && !is_set(term)
        {
            let ty = if terms::is_integer(&term.ty) { Type::Integer } else { term.ty.clone() };
            let parameter = self.binder("captured", ty);
            let argument = std::mem::replace(term, bound(&parameter, term.span));
            closure
                .arguments
                .push(state.filter(|_| state != self.state).into_iter().fold(argument, at));
            closure.parameters.push(parameter);
            return;
        }
        index_through_pointer(term);
        closure.inner.extend(terms::binders(term).iter().map(|binder| binder.id));
        let mut state = state;
        match &term.kind {
            TermKind::At(_, label) => state = Some(*label),
            TermKind::Deref(_) | TermKind::Valid { .. } => {
                state.into_iter().for_each(|state| closure.note(state))
            }
            TermKind::Apply(_, labels, _) | TermKind::Primitive(_, labels, _) => {
                labels.iter().for_each(|&label| closure.note(label))
            }
            _ => {}
        }
        for operand in terms::operands_mut(term) {
            self.capture(operand, state, closure);
        }
    }
}

/// Rewrites `array[i]` as `*(array + i)`, so that it is the address that is captured.
fn index_through_pointer(term: &mut Term) {
    if let TermKind::Element(array, index) = &mut term.kind
        && terms::is_lvalue(array)
    {
        let take = |term: &mut Term| std::mem::replace(term, literal(0, Span::default()));
        let address = binary(BinaryOp::Add, terms::decay(take(array)), take(index));
        term.kind = TermKind::Deref(Box::new(address));
    }
}
