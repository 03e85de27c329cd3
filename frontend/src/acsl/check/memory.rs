//! The built-in functions and predicates on blocks, their lifetimes, and what has been set.

use super::labels::at;
use super::primitives::arguments;
use super::{Checker, each};
use crate::Span;
use crate::acsl::syntax::{Call, Expr, ExprKind};
use crate::acsl::terms::{self, binary, wrap};
use crate::error::{Fallible, counted, invalid};
use crate::typed::{BinaryOp, Clause, IntType, Label, Primitive, Role, Term, TermKind, Type};

/// Several `allocates` or `frees` clauses are one list. Gives the clause back if it is the first.
pub(super) fn add_lifetimes<'a>(
    mut earlier: impl Iterator<Item = &'a mut Clause>,
    mut new: Clause,
) -> Option<Clause> {
    let TermKind::Primitive(what, _, pointers) = &mut new.predicate.kind else { return Some(new) };
    let listed = earlier.find_map(|clause| match &mut clause.predicate.kind {
        TermKind::Primitive(own, _, listed) if own == what => Some(listed),
        _ => None,
    });
    match listed {
        Some(listed) => {
            listed.append(pointers);
            None
        }
        None => Some(new),
    }
}

impl Checker<'_> {
    /// Nothing, if the name is none of these.
    pub(super) fn memory_primitive(&mut self, call: &Call, span: Span) -> Fallible<Option<Term>> {
        let apply = |what, labels, operands, ty| Term {
            kind: TermKind::Primitive(what, labels, operands),
            ty,
            span,
        };
        let (what, ty) = match &call.name.text[1..] {
            "block_length" => (Primitive::BlockLength, Type::Integer),
            "offset" | "base_addr" => (Primitive::Offset, Type::Integer),
            "freeable" => (Primitive::Freeable, Type::Boolean),
            "valid_function" => (Primitive::ValidFunction, Type::Boolean),
            "initialized" => {
                let ([set], labels) = (arguments(call)?, self.states(call, 1)?);
                let is_set = |_: &mut Self, pointer| {
                    Ok(apply(
                        Primitive::Initialized,
                        labels.clone(),
                        vec![terms::decay(pointer)],
                        Type::Boolean,
                    ))
                };
                let parts = each(super::sets::united(set), |part| match part.kind {
                    ExprKind::Comprehension(..) => self.for_all_members(part, &is_set),
                    _ => self.pointer(part, true).and_then(|pointer| is_set(self, pointer)),
                })?;
                return Ok(Some(terms::junction(BinaryOp::And, parts, span)));
            }
            "fresh" => {
                let [pointer, size] = arguments(call)?;
                let operands = vec![self.pointer(pointer, false)?, self.integer(size)?];
                return Ok(Some(apply(
                    Primitive::Fresh,
                    self.states(call, 2)?,
                    operands,
                    Type::Boolean,
                )));
            }
            "calls" => {
                let functions = each(&call.arguments, |it| self.pointer(it, false))?;
                return Ok(Some(apply(Primitive::Calls, Vec::new(), functions, Type::Boolean)));
            }
            _ => return Ok(None),
        };
        let [pointer] = arguments(call)?;
        let pointer = self.pointer(pointer, false)?;
        let labels = self.states(
            call,
            usize::from(!matches!(what, Primitive::Offset | Primitive::ValidFunction)),
        )?;
        let term = apply(what, labels, vec![pointer.clone()], ty);
        if &*call.name.text != "\\base_addr" {
            return Ok(Some(term));
        }
        let bytes =
            wrap(pointer, Type::Int(IntType { bits: 8, signed: true }).pointer(), TermKind::Cast);
        Ok(Some(binary(BinaryOp::Sub, bytes, term)))
    }

    /// The labels in braces, or else the present one, and before it `Old` if two are wanted.
    fn states(&mut self, call: &Call, wanted: usize) -> Fallible<Vec<Label>> {
        let given = each(&call.labels, |label| self.label(label))?;
        match (wanted, self.state) {
            _ if given.len() == wanted => Ok(given),
            (0, _) if given.len() == 1 => Ok(Vec::new()),
            (1, Some(state)) if given.is_empty() => Ok(vec![state]),
            (2, Some(state)) if given.is_empty() => {
                Ok(vec![self.old_label(call.name.span)?, state])
            }
            _ => invalid(
                call.name.span,
                format!("`{}` takes {}", call.name.text, counted(wanted, "label")),
            ),
        }
    }

    /// An `allocates` or a `frees` clause as a claim about the state `since` and the present one.
    pub(super) fn lifetimes(
        &mut self,
        what: Primitive,
        pointers: &[Expr],
        since: Label,
        span: Span,
    ) -> Fallible<Clause> {
        let pointers = each(pointers, |pointer| match what {
            Primitive::Frees => self
                .in_state(since, |checker| checker.pointer(pointer, false))
                .map(|it| at(it, since)),
            _ => self.pointer(pointer, false),
        })?;
        let predicate =
            terms::predicate(TermKind::Primitive(what, vec![since, Label::Here], pointers), span);
        Ok(Clause { name: None, role: Role::Assert, predicate, span })
    }
}
