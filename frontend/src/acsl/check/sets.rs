//! Sets: as lists of locations, and spelled out as formulas in `\in`, `\subset` and `==`.

use super::labels::at;
use super::operators::is_set;
use super::{Checker, each};
use crate::Span;
use crate::acsl::syntax::{Call, Expr, ExprKind};
use crate::acsl::terms::{self, binary, junction, wrap};
use crate::acsl::theories::Collection;
use crate::error::{Fallible, invalid, unsupported};
use crate::lexer::cover;
use crate::typed::{BinaryOp, Binder, Label, Term, TermKind, Type};

/// The values of `member` for all `binders` that meet the `guards`.
struct Family {
    binders: Vec<Binder>,
    guards: Vec<Term>,
    member: Term,
}

/// The operands of nested unions and enumerations.
pub(super) fn united(set: &Expr) -> Vec<&Expr> {
    match (&set.kind, set.call_of("\\union")) {
        (ExprKind::Set(members), _) => members.iter().flat_map(united).collect(),
        (_, Some(union)) => union.arguments.iter().flat_map(united).collect(),
        _ if set.is("\\empty") => Vec::new(),
        _ => vec![set],
    }
}

fn listed(list: &[Expr]) -> impl Iterator<Item = &Expr> {
    list.iter().flat_map(united).filter(|part| !part.is("\\nothing"))
}

fn labelled(set: &Expr) -> Option<&Call> {
    set.call_of("\\old").or_else(|| set.call_of("\\at"))
}

/// Whether its outermost form, under any `\at`, makes it a set.
pub(super) fn is_written_set(expr: &Expr) -> bool {
    match (&expr.kind, labelled(expr)) {
        (_, Some(call)) => call.arguments.first().is_some_and(is_written_set),
        (ExprKind::Name(call), _) => matches!(&*call.name.text, "\\union" | "\\empty"),
        (kind, _) => {
            matches!(kind, ExprKind::Set(_) | ExprKind::Comprehension(..) | ExprKind::Range(..))
        }
    }
}

fn between(value: &Term, low: Option<Box<Term>>, high: Option<Box<Term>>) -> Vec<Term> {
    let low = low.map(|low| binary(BinaryOp::Le, *low, value.clone()));
    let high = high.map(|high| binary(BinaryOp::Le, value.clone(), *high));
    low.into_iter().chain(high).collect()
}

pub(super) fn quantify(
    quantifier: fn(Vec<Binder>, Box<Term>) -> TermKind,
    binders: Vec<Binder>,
    body: Term,
) -> Term {
    if binders.is_empty() {
        body
    } else {
        wrap(body, Type::Boolean, |body| quantifier(binders, body))
    }
}

/// Whether the term is an lvalue or a set of them, possibly under `\at`.
fn is_location(term: &Term) -> bool {
    match &term.kind {
        TermKind::At(place, _) => is_location(place),
        _ => terms::is_lvalue(term),
    }
}

impl Checker<'_> {
    /// Frama-C lets `reads` list any term, though only a location has a meaning there.
    pub(super) fn footprint(&mut self, list: &[Expr]) -> Fallible<Vec<Term>> {
        each(listed(list), |part| match self.infer(part, true)? {
            location if is_location(&location) => Ok(location),
            _ => unsupported(part.span, "`reads` of what is not a memory location"),
        })
    }

    /// The operands of `assigns`, without `\result` and `\exit_status`.
    pub(super) fn locations(&mut self, list: &[Expr]) -> Fallible<Vec<Term>> {
        let locations = each(listed(list), |part| {
            let location = self.infer(part, true)?;
            let mut root = &location;
            while let TermKind::Field(whole, _)
            | TermKind::Element(whole, _)
            | TermKind::At(whole, _) = &root.kind
            {
                root = whole;
            }
            if matches!(root.kind, TermKind::Result | TermKind::ExitStatus) {
                Ok(None)
            } else if terms::any(&location, &mut |node| matches!(node.kind, TermKind::Result)) {
                unsupported(part.span, "a location that depends on `\\result`")
            } else if is_location(&location) {
                Ok(Some(location))
            } else {
                invalid(
                    part.span,
                    "expected a memory location, such as `x`, `*p` or `a[0 .. n - 1]`",
                )
            }
        })?;
        Ok(locations.into_iter().flatten().collect())
    }

    pub(super) fn membership(&mut self, value: &Expr, set: &Expr) -> Fallible<Term> {
        let value = terms::decay(self.term(value)?);
        self.contains(set, value)
    }

    fn contains(&mut self, set: &Expr, value: Term) -> Fallible<Term> {
        let span = cover(value.span, set.span);
        let mut definitions = Vec::new();
        let value = self.share(value, &mut definitions);
        let cases = each(united(set), |part| match part.call_of("\\inter") {
            Some(inter) => {
                let all = each(&inter.arguments, |set| self.contains(set, value.clone()))?;
                Ok(junction(BinaryOp::And, all, span))
            }
            None => self.part_contains(part, value.clone(), span),
        })?;
        Ok(terms::defining(definitions, junction(BinaryOp::Or, cases, span)))
    }

    fn part_contains(&mut self, part: &Expr, value: Term, span: Span) -> Fallible<Term> {
        if matches!(part.kind, ExprKind::Range(..))
            && let TermKind::Range(low, high) = self.offset(part, true)?.kind
        {
            return Ok(junction(BinaryOp::And, between(&self.number_of(value)?, low, high), span));
        }
        let cases = each(self.families(part)?, |Family { binders, mut guards, member }| {
            guards.push(self.compare(BinaryOp::Eq, value.clone(), member)?);
            Ok(quantify(TermKind::Exists, binders, junction(BinaryOp::And, guards, span)))
        })?;
        Ok(junction(BinaryOp::Or, cases, span))
    }

    pub(super) fn subset(&mut self, small: &Expr, large: &Expr, span: Span) -> Fallible<Term> {
        let all =
            self.for_all_members(small, &|checker, member| checker.contains(large, member))?;
        Ok(Term { span, ..all })
    }

    pub(super) fn for_all_members(
        &mut self,
        set: &Expr,
        property: &dyn Fn(&mut Self, Term) -> Fallible<Term>,
    ) -> Fallible<Term> {
        let parts = each(self.families(set)?, |Family { binders, guards, member }| {
            let mut body = property(self, member)?;
            if !guards.is_empty() {
                body = terms::implies(junction(BinaryOp::And, guards, set.span), body);
            }
            Ok(quantify(TermKind::Forall, binders, body))
        })?;
        Ok(junction(BinaryOp::And, parts, set.span))
    }

    /// The families whose union is the set.
    fn families(&mut self, set: &Expr) -> Fallible<Vec<Family>> {
        let parts = each(united(set), |part| {
            let Some(call) = labelled(part) else { return Ok(vec![self.family(part)?]) };
            let (inner, label) = self.operand_and_label(call)?;
            let families = self.in_state(label, |checker| checker.families(inner))?;
            let there = |Family { binders, guards, member }| Family {
                binders,
                guards: guards.into_iter().map(|guard| at(guard, label)).collect(),
                member: at(member, label),
            };
            Ok(families.into_iter().map(there).collect())
        })?;
        Ok(parts.into_iter().flatten().collect())
    }

    fn family(&mut self, set: &Expr) -> Fallible<Family> {
        let (member, mut binders, guard) = match &set.kind {
            ExprKind::Comprehension(member, binders, guard) => {
                (&**member, self.binders(binders)?, guard.as_deref())
            }
            _ => (set, Vec::new(), None),
        };
        let (mut guards, mut member) = self.within(&binders, |checker| {
            let guards = each(guard, |guard| checker.predicate(guard))?;
            match member.kind {
                ExprKind::Range(..) => Fallible::Ok((guards, checker.offset(member, true)?)),
                _ => Ok((guards, checker.value_or_set(member, true)?)),
            }
        })?;
        if let Some(element) = self.elements(Collection::Set, &member.ty).cloned() {
            let binder = self.binder("element", element);
            let whole = std::mem::replace(&mut member, terms::bound(&binder, set.span));
            guards.push(self.operation(
                &whole.ty.clone(),
                "has",
                vec![whole, member.clone()],
                set.span,
            )?);
            binders.push(binder);
        }
        guards.extend(self.guards(&binders, set.span)?);
        let mut family = Family { binders, guards, member: terms::literal(0, set.span) };
        self.name_ranges(&mut member, None, &mut family);
        Ok(Family { member, ..family })
    }

    /// Replaces each range by a new variable of the family. `label` is that of the nearest `\at`.
    fn name_ranges(&mut self, term: &mut Term, label: Option<Label>, family: &mut Family) {
        if !is_set(term) {
            return;
        }
        let label = if let TermKind::At(_, own) = term.kind { Some(own) } else { label };
        let TermKind::Range(low, high) = &mut term.kind else {
            for operand in terms::operands_mut(term) {
                self.name_ranges(operand, label, family);
            }
            return;
        };
        let binder = self.binder("index", Type::Integer);
        let index = terms::bound(&binder, term.span);
        let bounds = between(&index, low.take(), high.take()).into_iter();
        family.guards.extend(bounds.map(|bound| label.into_iter().fold(bound, at)));
        family.binders.push(binder);
        *term = index;
    }
}
