//! What may hold of each element in some range: formulas about the element at [`build::index`].

use faultline_frontend::typed::{BinaryOp, BinderId, Label, Term, TermKind};

use super::{Guess, Source, Tier, mutations};
use crate::acsl::build::{self, binary, index, is_integer};
use crate::acsl::linear::{self, Linear};
use crate::acsl::rewrite;
use crate::walk;

const MOST: usize = 400;

pub(super) fn of(source: &Source<'_>, tier: Tier) -> Vec<Guess> {
    let mut found = stated(source, tier);
    found.extend(from_code(source));
    let cells = cells(source);
    for cell in &cells {
        found.extend(unchanged(source, cell));
    }
    if tier == Tier::Wide {
        found.extend(compared(source, &cells));
    }
    found.retain(|it| {
        let free = rewrite::free_binders(&it.formula);
        !free.is_empty()
            && free.iter().all(|&id| id == build::INDEX)
            && source.subject.can_state(source.site, &it.formula)
    });
    found.sort_by_key(|it| it.cost);
    let mut kept: Vec<Guess> = Vec::new();
    for guess in found {
        if kept.len() < MOST && !kept.iter().any(|it| rewrite::same(&it.formula, &guess.formula)) {
            kept.push(guess);
        }
    }
    kept
}

fn with(source: &Source<'_>, formula: &Term, binder: BinderId, value: &Term) -> Term {
    rewrite::instantiate(formula, binder, value, &|it| source.subject.is_stable(it))
}

/// The bodies of the claims' quantifiers. Of several variables, all but one become counters.
fn stated(source: &Source<'_>, tier: Tier) -> Vec<Guess> {
    let mut found = Vec::new();
    for Guess { formula, cost } in mutations::readings(source) {
        for part in walk::subterms(&formula) {
            let TermKind::Forall(binders, body) = &part.kind else { continue };
            let (mut conditions, conclusion) = build::conditions(body);
            conditions
                .retain(|it| rewrite::reads_cell(it) || !rewrite::is_plain(it) || !is_order(it));
            let parts = [conclusion].into_iter().chain(build::conjuncts(conclusion));
            for (part, extra) in parts.zip([0].into_iter().chain(std::iter::repeat(2))) {
                let body =
                    build::implies(build::all(conditions.iter().copied().cloned()), part.clone());
                let bodies: Vec<(Term, u32)> = match &binders[..] {
                    [only] => vec![(with(source, &body, only.id, &index()), 0)],
                    [a, b] => {
                        let counters = source.words.counters.iter().take(4);
                        let each = counters.flat_map(|counter| [(a, b, counter), (b, a, counter)]);
                        let each = each.map(|(own, other, counter)| {
                            with(source, &with(source, &body, own.id, &index()), other.id, counter)
                        });
                        each.map(|it| (it, 5)).collect()
                    }
                    _ => Vec::new(),
                };
                found.extend(
                    bodies.into_iter().map(|(it, more)| Guess::new(it, 9 + cost + extra + more)),
                );
            }
        }
    }
    for Guess { formula, cost } in found.clone().into_iter().filter(|_| tier == Tier::Wide) {
        for old in source.words.fixed.iter().filter(|it| rewrite::contains(&formula, &it.term)) {
            let changed = source
                .words
                .counters
                .iter()
                .take(4)
                .map(|new| source.subject.replace(&formula, &old.term, new));
            found.extend(
                changed.map(|it| Guess { formula: linear::simplified(&it), cost: cost + 6 }),
            );
        }
    }
    found
}

fn is_order(formula: &Term) -> bool {
    use BinaryOp::{Ge, Gt, Le, Lt};
    matches!(formula.kind, TermKind::Binary(Lt | Le | Gt | Ge, ..))
}

/// What the loops test and store, said of any element and not of the one at hand.
fn from_code(source: &Source<'_>) -> Vec<Guess> {
    let (subject, mut found) = (source.subject, Vec::new());
    let inner =
        subject.sites.iter().filter(|it| source.site.statement.span.contains(it.statement.span));
    for site in inner.chain(source.site.outer.iter().map(|&it| &subject.sites[it])) {
        for condition in
            subject.conditions(site.statement).iter().filter(|it| rewrite::reads_cell(it))
        {
            let ways = rewrite::distinct([condition.clone(), subject.at_head(site, condition)]);
            for general in ways.iter().flat_map(|it| generalized(source, it)) {
                let [a, b] = walk::term_operands(&general)[..] else { continue };
                let compared = build::COMPARISONS
                    .iter()
                    .zip([17, 17, 17, 18, 18, 19])
                    .filter(|_| is_integer(a));
                found.extend(
                    compared.map(|(&op, cost)| Guess::new(binary(op, a.clone(), b.clone()), cost)),
                );
            }
        }
        for (object, value) in subject.stores(site.statement) {
            let Some(value) = value.filter(|_| rewrite::reads_cell(&object)) else { continue };
            let [object, value] = [&object, &value].map(|it| subject.at_head(site, it));
            for general in generalized(source, &build::equal(object, value)) {
                let [object, value] = walk::term_operands(&general)[..] else { continue };
                let earlier = [Label::Pre, Label::LoopEntry].map(|label| read_at(value, label));
                let values = [value.clone()].into_iter().chain(earlier).zip([15, 16, 22]);
                found.extend(
                    values.map(|(it, cost)| Guess::new(build::equal(object.clone(), it), cost)),
                );
            }
        }
    }
    found
}

/// With each element read in an earlier state.
fn read_at(term: &Term, label: Label) -> Term {
    rewrite::map(term, &mut |part| build::as_element(part).map(|_| rewrite::at(part, label)))
}

/// Each way to turn the index of one element into the bound variable.
fn generalized(source: &Source<'_>, formula: &Term) -> Vec<Term> {
    let walked = source.words.walkers.iter().fold(formula.clone(), |formula, (pointer, base)| {
        linear::simplified(&source.subject.replace(
            &formula,
            pointer,
            &binary(BinaryOp::Add, base.clone(), index()),
        ))
    });
    let mut found = vec![walked];
    for (_, at) in walk::subterms(formula).into_iter().filter_map(build::as_element) {
        let sum = Linear::of(at);
        for counter in source.words.counters.iter().filter(|it| sum.factor(it).abs() == 1) {
            // The counter for which the index is `k`.
            let mut solved = Linear::of(counter);
            solved.add(&build::minus(&index(), at), sum.factor(counter));
            found.push(linear::simplified(&source.subject.replace(
                formula,
                counter,
                &solved.term(),
            )));
        }
    }
    found.extend(rewrite::variations(formula, &|part| match build::as_element(part) {
        Some((array, _)) => vec![build::element(array.clone(), index())],
        None => Vec::new(),
    }));
    rewrite::distinct(found)
}

/// The `k`-th element of each array that the function names.
fn cells(source: &Source<'_>) -> Vec<Term> {
    let named =
        source.words.mentioned.iter().filter(|it| is_integer(it) && rewrite::reads_cell(it));
    let named = named.filter(|it| !matches!(it.kind, TermKind::At(..))).flat_map(|it| {
        rewrite::variations(it, &|part| {
            Vec::from_iter(build::as_element(part).map(|it| build::element(it.0.clone(), index())))
        })
    });
    let walked = source.words.walkers.iter().map(|it| build::element(it.1.clone(), index()));
    let mut all = rewrite::distinct(named.chain(walked.filter(is_integer)));
    all.retain(|it| {
        rewrite::free_binders(it) == [build::INDEX] && source.subject.can_state(source.site, it)
    });
    all.truncate(6);
    all
}

/// "The rest is as it was."
fn unchanged(source: &Source<'_>, cell: &Term) -> Vec<Guess> {
    let looks_back = |it: &Term| matches!(it.kind, TermKind::At(..) | TermKind::Apply(..));
    let cost =
        if source.claims.iter().any(|it| rewrite::any(&it.formula, &looks_back)) { 12 } else { 22 };
    let labels = [(Label::Pre, cost), (Label::LoopEntry, cost + 9)]
        .into_iter()
        .filter(|_| source.site.changes(cell));
    labels
        .map(|(label, cost)| Guess::new(build::equal(cell.clone(), rewrite::at(cell, label)), cost))
        .collect()
}

/// An element against a quantity, its index, its neighbour, and the elements of other arrays.
fn compared(source: &Source<'_>, cells: &[Term]) -> Vec<Guess> {
    let (words, mut found) = (source.words, Vec::new());
    let at = |cell: &Term, position: &Term| {
        linear::simplified(&with(source, cell, build::INDEX, position))
    };
    for (position, cell) in cells.iter().enumerate() {
        let quantities = words.changing.iter().take(5).chain(words.fixed.iter().take(4));
        let mut others: Vec<Term> = quantities.map(|it| it.term.clone()).collect();
        others.extend([build::integer(0), index(), at(cell, &build::plus(&index(), -1))]);
        others.extend(words.counters.iter().take(3).map(|counter| at(cell, counter)));
        others.extend(cells[position + 1..].iter().cloned());
        for other in others {
            let compared = build::COMPARISONS.iter().zip([26, 26, 26, 27, 27, 30]);
            found.extend(
                compared
                    .map(|(&op, cost)| Guess::new(binary(op, cell.clone(), other.clone()), cost)),
            );
        }
        for (other, shift) in cells.iter().flat_map(|it| [-1, 0, 1].map(|shift| (it, shift))) {
            let earlier = rewrite::at(&at(other, &build::plus(&index(), shift)), Label::Pre);
            found.push(Guess::new(build::equal(cell.clone(), earlier), 24));
        }
    }
    found
}
