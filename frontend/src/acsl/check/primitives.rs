//! The names that start with a backslash.

use super::folds::Fold;
use super::labels::at;
use super::{Checker, each};
use crate::Span;
use crate::acsl::hint;
use crate::acsl::syntax::{Call, Expr, ExprKind};
use crate::acsl::terms::{self, binary, conditional, decay};
use crate::error::{Fallible, counted, invalid, invalid_with, unsupported};
use crate::typed::{BinaryOp, Label, Term, TermKind, Type};

pub(super) const NAMES: &str = "\\true \\false \\null \\result \\exit_status \\old \\at \\valid \
    \\valid_read \\separated \\abs \\min \\max \\sum \\product \\numof \\subset \\union \\inter \
    \\empty \\nothing \\base_addr \\forall \\exists \\let \\lambda \\initialized \\block_length \
    \\offset \\fresh \\freeable \\valid_function \\Nil \\Cons \\nth \\length \\concat \\repeat";

pub(super) fn arguments<const N: usize>(call: &Call) -> Fallible<&[Expr; N]> {
    call.arguments[..].try_into().or_else(|_| {
        let (takes, given) = (counted(N, "argument"), call.arguments.len());
        invalid(call.name.span, format!("`{}` takes {takes}, and is given {given}", call.name.text))
    })
}

impl Checker<'_> {
    pub(super) fn primitive(&mut self, call: &Call, span: Span, sets: bool) -> Fallible<Term> {
        if let Some(term) = self.memory_primitive(call, span)? {
            return Ok(term);
        }
        if let Some(term) = self.real_primitive(call)? {
            return Ok(term);
        }
        match &call.name.text[1..] {
            "valid" | "valid_read" | "valid_index" | "valid_range" => self.validity(call, span),

            _ if !call.labels.is_empty() => {
                invalid(call.labels[0].span, format!("`{}` takes no label", call.name.text))
            }
            "old" | "at" => self.labelled(call, sets),
            "separated" => self.separation(call, span),
            "abs" | "labs" => self.absolute(call),
            "min" if call.arguments.len() == 3 => self.fold(Fold::Min, arguments(call)?, span),
            "max" if call.arguments.len() == 3 => self.fold(Fold::Max, arguments(call)?, span),
            "min" => self.extreme(call, BinaryOp::Le, span),
            "max" => self.extreme(call, BinaryOp::Ge, span),
            "sum" => self.fold(Fold::Sum, arguments(call)?, span),
            "product" => self.fold(Fold::Product, arguments(call)?, span),
            "numof" => self.fold(Fold::Count, arguments(call)?, span),
            "subset" => arguments(call).and_then(|[small, large]| self.subset(small, large, span)),
            _ => self
                .collection_primitive(call, span)?
                .map_or_else(|| self.primitive_constant(call, span), Ok),
        }
    }

    fn primitive_constant(&self, call: &Call, span: Span) -> Fallible<Term> {
        let name = &call.name.text;
        let (kind, ty) = match (&name[1..], &self.context.result) {
            ("true", _) => (TermKind::Boolean(true), Type::Boolean),
            ("false", _) => (TermKind::Boolean(false), Type::Boolean),
            ("null", _) => (TermKind::Null, Type::Pointer(Box::new(Type::Void))),
            ("result", Some(Type::Void)) => {
                return invalid(span, "`\\result` has no meaning, as the function returns `void`");
            }
            ("result", Some(ty)) => (TermKind::Result, ty.clone()),
            ("result", None) => {
                return invalid(
                    span,
                    "`\\result` has a meaning only in a function's `ensures` and `assigns`",
                );
            }
            ("exit_status", _) if self.context.exit_status => (TermKind::ExitStatus, Type::INT),
            ("exit_status", _) => {
                return invalid(span, "`\\exit_status` has a meaning only in `exits`");
            }
            ("nothing", _) => {
                return invalid(span, "`\\nothing` can only stand for a list of locations");
            }
            _ => {
                let help = hint::nearest(name, NAMES.split(' '));
                return invalid_with(call.name.span, format!("unknown name `{name}`"), help);
            }
        };
        arguments::<0>(call)?;
        super::types::require_modelled(&ty, span)?;
        Ok(Term { kind, ty, span })
    }

    fn labelled(&mut self, call: &Call, sets: bool) -> Fallible<Term> {
        let (operand, label) = self.operand_and_label(call)?;
        self.term_at(operand, label, sets)
    }

    /// Of `\old` or `\at`.
    pub(super) fn operand_and_label<'e>(&mut self, call: &'e Call) -> Fallible<(&'e Expr, Label)> {
        Ok(if &*call.name.text == "\\old" {
            (&arguments::<1>(call)?[0], self.old_label(call.name.span)?)
        } else {
            let [operand, label] = arguments(call)?;
            let Some(label) = label.word() else { return invalid(label.span, "expected a label") };
            (operand, self.label(label)?)
        })
    }

    pub(super) fn pointer(&mut self, expr: &Expr, sets: bool) -> Fallible<Term> {
        let term = decay(self.infer(expr, sets)?);
        match term.ty {
            Type::Pointer(_) => Ok(term),
            _ if terms::is_lvalue(&term) => invalid_with(
                term.span,
                format!("expected a pointer, found a term of type `{}`", self.spell(&term.ty)),
                Some("take its address with `&`".into()),
            ),
            _ => self.mismatch("a pointer", &term),
        }
    }

    fn validity(&mut self, call: &Call, span: Span) -> Fallible<Term> {
        let write = &*call.name.text != "\\valid_read";
        let valid = |checker: &mut Self, pointer| checker.valid(pointer, write, call, span);
        let (base, offset) = match &*call.name.text {
            "\\valid_index" => {
                let [base, index] = arguments(call)?;
                (base, self.integer(index)?)
            }
            "\\valid_range" => {
                let [base, low, high] = arguments(call)?;
                let (low, high) = (Box::new(self.integer(low)?), Box::new(self.integer(high)?));
                (
                    base,
                    Term { kind: TermKind::Range(Some(low), Some(high)), ty: Type::Integer, span },
                )
            }
            _ => {
                let [set] = arguments(call)?;
                let parts = each(super::sets::united(set), |part| match part.kind {
                    ExprKind::Comprehension(..) => self.for_all_members(part, &valid),
                    _ => self.pointer(part, true).and_then(|pointer| valid(self, pointer)),
                })?;
                return Ok(terms::junction(BinaryOp::And, parts, span));
            }
        };
        let base = self.pointer(base, false)?;
        valid(self, binary(BinaryOp::Add, base, offset))
    }

    fn valid(&mut self, pointer: Term, write: bool, call: &Call, span: Span) -> Fallible<Term> {
        let pointer = decay(pointer);
        match &pointer.ty {
            _ if matches!(pointer.kind, TermKind::Null) => return Ok(terms::truth(false, span)),
            Type::Pointer(target) if **target == Type::Void => {
                return unsupported(pointer.span, "the validity of a `void *`");
            }
            Type::Pointer(_) => {}
            _ => return self.mismatch("a pointer", &pointer),
        }
        let valid =
            |pointer| terms::predicate(TermKind::Valid { pointer: Box::new(pointer), write }, span);
        let label = match &call.labels[..] {
            [] => return Ok(valid(pointer)),
            [label] => self.label(label)?,
            [_, extra, ..] => {
                return invalid(extra.span, format!("`{}` takes 1 label", call.name.text));
            }
        };
        // The label says when the memory is valid. The pointer keeps its present value.
        Ok(match self.state {
            Some(state) if state == label => valid(pointer),
            Some(state) => at(valid(at(pointer, state)), label),
            None => self.require_labels(&pointer).map(|()| at(valid(pointer), label))?,
        })
    }

    fn separation(&mut self, call: &Call, span: Span) -> Fallible<Term> {
        if call.arguments.is_empty() {
            return invalid(span, "`\\separated` takes pointers as arguments");
        }
        let sets = each(&call.arguments, |set| {
            let mut parts = each(super::sets::united(set), |part| self.pointer(part, true))?;
            Ok(match &parts[..] {
                [] | [_] => parts.pop(),
                [first, ..] => Some(Term {
                    ty: first.ty.clone(),
                    kind: TermKind::Union(parts),
                    span: set.span,
                }),
            })
        })?;
        Ok(terms::predicate(TermKind::Separated(sets.into_iter().flatten().collect()), span))
    }

    fn absolute(&mut self, call: &Call) -> Fallible<Term> {
        let [operand] = arguments(call)?;
        let operand = self.number(operand)?;
        let mut definitions = Vec::new();
        let value = self.share(operand, &mut definitions);
        let negative = self.operate(BinaryOp::Lt, value.clone(), terms::literal(0, value.span))?;
        let negated = super::reals::negated(value.clone());
        Ok(terms::defining(definitions, conditional(negative, negated, value)))
    }

    fn extreme(&mut self, call: &Call, keeps_first: BinaryOp, span: Span) -> Fallible<Term> {
        if call.arguments.len() == 1 {
            return unsupported(span, format!("`{}` of a set", call.name.text));
        }
        let [first, second] = arguments(call)?;
        let (first, second) = (self.term(first)?, self.term(second)?);
        let (first, second) = self.numbers(first, second)?;
        let mut definitions = Vec::new();
        let (first, second) =
            (self.share(first, &mut definitions), self.share(second, &mut definitions));
        let test = binary(keeps_first, first.clone(), second.clone());
        Ok(terms::defining(definitions, conditional(test, first, second)))
    }
}
