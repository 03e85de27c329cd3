//! Comparing terms, and putting one in the place of another.

use faultline_frontend::typed::{
    BinderId, Definition, Label, Program, Term, TermKind, Type, VarId,
};

use super::build;
use crate::walk;

fn operands_mut(term: &mut Term) -> Vec<&mut Term> {
    use TermKind::*;
    match &mut term.kind {
        Deref(a) | Field(a, _) | AddressOf(a) | Decay(a) | Unary(_, a) | Cast(a) => vec![a],
        Forall(_, a) | Exists(_, a) | At(a, _) | Valid { pointer: a, .. } => vec![a],
        Element(a, b) | Binary(_, a, b) | Implies(a, b) | Let(_, a, b) | SameBlock(a, b) => {
            vec![a, b]
        }
        Conditional(a, b, c) => vec![a, b, c],
        Apply(_, _, all) | Primitive(_, _, all) | Separated(all) | Union(all) => {
            all.iter_mut().collect()
        }
        Range(low, high) => low.iter_mut().chain(high).map(|end| &mut **end).collect(),
        _ => Vec::new(),
    }
}

/// Replaces the outermost subterms for which `change` gives something.
pub(crate) fn map(term: &Term, change: &mut dyn FnMut(&Term) -> Option<Term>) -> Term {
    map_in_state(term, &mut |part, _| change(part))
}

/// Like [`map`]. `change` is also told the state that the subterm is read in.
pub(crate) fn map_in_state(
    term: &Term,
    change: &mut dyn FnMut(&Term, Label) -> Option<Term>,
) -> Term {
    fn go(term: &mut Term, state: Label, change: &mut dyn FnMut(&Term, Label) -> Option<Term>) {
        if let Some(new) = change(term, state) {
            *term = new;
            return;
        }
        let state = if let TermKind::At(_, label) = term.kind { label } else { state };
        operands_mut(term).into_iter().for_each(|operand| go(operand, state, change));
    }
    let mut copy = term.clone();
    go(&mut copy, Label::Here, change);
    copy
}

/// The term with `change` applied to each of its operands.
pub(crate) fn map_operands(term: &Term, change: &mut dyn FnMut(&Term) -> Term) -> Term {
    let mut copy = term.clone();
    operands_mut(&mut copy).into_iter().for_each(|operand| *operand = change(operand));
    copy
}

/// Each term that differs from this one in one subterm, which `change` gives the alternatives of.
pub(crate) fn variations(term: &Term, change: &dyn Fn(&Term) -> Vec<Term>) -> Vec<Term> {
    let mut found = change(term);
    for (position, operand) in walk::term_operands(term).into_iter().enumerate() {
        for new in variations(operand, change) {
            let mut copy = term.clone();
            *operands_mut(&mut copy)[position] = new;
            found.push(copy);
        }
    }
    found
}

/// Whether two terms are written alike.
pub(crate) fn same(a: &Term, b: &Term) -> bool {
    use TermKind::*;
    let alike = match (&a.kind, &b.kind) {
        (Integer(x), Integer(y)) => x == y,
        (Boolean(x), Boolean(y)) | (Valid { write: x, .. }, Valid { write: y, .. }) => x == y,
        (Bound(x), Bound(y)) => x == y,
        (Variable(x), Variable(y)) => x == y,
        (Field(_, x), Field(_, y)) => x == y,
        (Unary(x, _), Unary(y, _)) => x == y,
        (Binary(x, ..), Binary(y, ..)) => x == y,
        (At(_, x), At(_, y)) => x == y,
        (Apply(f, x, _), Apply(g, y, _)) => (f, x) == (g, y),
        (Primitive(f, x, _), Primitive(g, y, _)) => (f, x) == (g, y),
        (Cast(_), Cast(_)) => a.ty == b.ty,
        (Range(x, _), Range(y, _)) => x.is_some() == y.is_some(),
        (x, y) => std::mem::discriminant(x) == std::mem::discriminant(y),
    };
    alike && {
        let (a, b) = (walk::term_operands(a), walk::term_operands(b));
        a.len() == b.len() && a.into_iter().zip(b).all(|(a, b)| same(a, b))
    }
}

/// Keeps the first of those that are written alike.
pub(crate) fn distinct(terms: impl IntoIterator<Item = Term>) -> Vec<Term> {
    let mut kept: Vec<Term> = Vec::new();
    for term in terms {
        if !kept.iter().any(|earlier| same(earlier, &term)) {
            kept.push(term);
        }
    }
    kept
}

pub(crate) fn any(term: &Term, test: &dyn Fn(&Term) -> bool) -> bool {
    test(term) || walk::term_operands(term).into_iter().any(|operand| any(operand, test))
}

pub(crate) fn contains(term: &Term, part: &Term) -> bool {
    any(term, &|it| same(it, part))
}

pub(crate) fn size(term: &Term) -> u32 {
    1 + walk::term_operands(term).into_iter().map(size).sum::<u32>()
}

pub(crate) fn variables(term: &Term) -> Vec<VarId> {
    let named = |it: &Term| if let TermKind::Variable(id) = it.kind { Some(id) } else { None };
    walk::subterms(term).into_iter().filter_map(named).collect()
}

pub(crate) fn has_result(term: &Term) -> bool {
    any(term, &|it| matches!(it.kind, TermKind::Result | TermKind::ExitStatus))
}

pub(crate) fn has_bound(term: &Term) -> bool {
    any(term, &|it| matches!(it.kind, TermKind::Bound(_)))
}

pub(crate) fn reads_cell(term: &Term) -> bool {
    any(term, &|it| matches!(it.kind, TermKind::Deref(_) | TermKind::Element(..)))
}

/// Whether it has no quantifier and no logic function.
pub(crate) fn is_plain(term: &Term) -> bool {
    use TermKind::{Apply, Exists, Forall};
    !any(term, &|it| matches!(it.kind, Forall(..) | Exists(..) | Apply(..)))
}

/// The bound variables that it uses and does not bind.
pub(crate) fn free_binders(term: &Term) -> Vec<BinderId> {
    let mut free: Vec<_> = walk::term_operands(term).into_iter().flat_map(free_binders).collect();
    match &term.kind {
        TermKind::Bound(id) => free.push(*id),
        TermKind::Forall(own, _) | TermKind::Exists(own, _) => {
            free.retain(|id| own.iter().all(|binder| binder.id != *id));
        }
        TermKind::Let(own, ..) => free.retain(|id| own.id != *id),
        _ => {}
    }
    free
}

/// Whether its value can differ between the states of one call, given which variables can.
fn varies(term: &Term, is_stable: &dyn Fn(VarId) -> bool) -> bool {
    match &term.kind {
        TermKind::At(..) => false,
        TermKind::Variable(id) => !is_stable(*id),
        TermKind::Deref(_) | TermKind::Apply(..) => true,
        _ => walk::term_operands(term).into_iter().any(|it| varies(it, is_stable)),
    }
}

/// Puts the value that `new` has here in the place of `old`, also under `\at`.
pub(crate) fn replace(
    term: &Term,
    old: &Term,
    new: &Term,
    is_stable: &dyn Fn(VarId) -> bool,
) -> Term {
    map_in_state(term, &mut |part, state| {
        same(part, old).then(|| match state != Label::Here && varies(new, is_stable) {
            true => build::term(TermKind::At(new.clone().into(), Label::Here), new.ty.clone()),
            false => new.clone(),
        })
    })
}

/// Puts a value in the place of a bound variable.
pub(crate) fn instantiate(
    term: &Term,
    binder: BinderId,
    value: &Term,
    is_stable: &dyn Fn(VarId) -> bool,
) -> Term {
    replace(term, &build::term(TermKind::Bound(binder), Type::Integer), value, is_stable)
}

pub(crate) fn relabel(term: &Term, change: &dyn Fn(Label) -> Label) -> Term {
    let mut copy = map_operands(term, &mut |operand| relabel(operand, change));
    match &mut copy.kind {
        TermKind::At(_, label) => *label = change(*label),
        TermKind::Apply(_, labels, _) => labels.iter_mut().for_each(|it| *it = change(*it)),
        _ => {}
    }
    copy
}

/// `\at(term, label)`.
pub(crate) fn at(term: &Term, label: Label) -> Term {
    if !varies(term, &|_| false) {
        return term.clone();
    }
    let inner = relabel(term, &|own| if own == Label::Here { label } else { own });
    let inner = map_in_state(&inner, &mut |part, state| match &part.kind {
        TermKind::At(operand, own) if *own == label && state == Label::Here => {
            Some((**operand).clone())
        }
        _ => None,
    });
    build::term(TermKind::At(Box::new(inner), label), term.ty.clone())
}

/// With each `\let` written out.
pub(crate) fn without_lets(term: &Term, is_stable: &dyn Fn(VarId) -> bool) -> Term {
    map(term, &mut |part| {
        let TermKind::Let(binder, value, body) = &part.kind else { return None };
        let [value, body] = [value, body].map(|it| without_lets(it, is_stable));
        Some(instantiate(&body, binder.id, &value, is_stable))
    })
}

/// The definition of the logic function that a term applies, for its arguments.
pub(crate) fn unfolded(
    program: &Program,
    term: &Term,
    is_stable: &dyn Fn(VarId) -> bool,
) -> Option<Term> {
    let TermKind::Apply(id, labels, arguments) = &term.kind else { return None };
    let Ok(Definition::Body(body)) = &program[*id].definition else { return None };
    if any(body, &|it| matches!(it.kind, TermKind::Apply(inner, ..) if inner == *id)) {
        return None;
    }
    let body = without_lets(body, is_stable);
    let only = labels.first().copied().filter(|_| labels.len() == 1).unwrap_or(Label::Here);
    let body = relabel(&body, &|label| match label {
        Label::Parameter(position) => labels.get(position).copied().unwrap_or(Label::Here),
        other => other,
    });
    let body = if only == Label::Here { body } else { at(&body, only) };
    let parameters = program[*id].parameters.iter().zip(arguments);
    let body = parameters
        .fold(body, |body, (parameter, value)| instantiate(&body, parameter.id, value, is_stable));
    Some(without_here(&body))
}

/// Drops each `\at(x, Here)` that no other `\at` encloses.
pub(crate) fn without_here(term: &Term) -> Term {
    map_in_state(term, &mut |part, state| match &part.kind {
        TermKind::At(operand, Label::Here) if state == Label::Here => Some(without_here(operand)),
        _ => None,
    })
}
