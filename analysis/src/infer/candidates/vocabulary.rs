//! The terms that the invariants of one loop are made of, with their values in the sampled runs.

use faultline_frontend::typed::{BinaryOp, Label, StmtKind, Storage, Term, TermKind, VarId};

use crate::acsl::build::{self, is_integer, is_pointer};
use crate::acsl::{reader, rewrite};
use crate::infer::claims::Claim;
use crate::infer::subject::{Site, Subject};
use crate::sampling::Samples;
use crate::walk;

/// The most quantities of each kind. The number of candidates grows with their square.
const MOST: usize = 14;

/// An integer: a variable, a member, or how far a pointer has moved.
#[derive(Clone)]
pub(in crate::infer) struct Quantity {
    pub term: Term,
    /// In each sampled state.
    pub values: Vec<Option<i128>>,
    /// What it adds to the cost of a candidate that names it.
    pub cost: u32,
}

pub(in crate::infer) struct Vocabulary {
    /// Those that the loop changes, first the ones in its guard.
    pub changing: Vec<Quantity>,
    pub fixed: Vec<Quantity>,
    /// Each pointer that the loop moves, with one that stays where it points into.
    pub walkers: Vec<(Term, Term)>,
    /// The changing quantities of this loop and of those around it.
    pub counters: Vec<Term>,
    /// The fixed terms that a guard or a quantifier compares with.
    pub limits: Vec<Term>,
    /// Every term of the code and of the claims.
    pub mentioned: Vec<Term>,
}

impl Vocabulary {
    pub fn new(
        subject: &Subject<'_>,
        at: usize,
        claims: &[Claim],
        samples: &Samples<'_>,
    ) -> Vocabulary {
        let site = &subject.sites[at];
        let mentioned = mentioned(subject, site, claims);
        let scalars =
            mentioned.iter().filter(|it| is_scalar(site, it) && subject.can_state(site, it));
        let (changing, fixed): (Vec<Term>, Vec<Term>) =
            scalars.cloned().partition(|it| site.changes(it));
        let mut fixed: Vec<(Term, u32)> = fixed.into_iter().map(|it| (it, 0)).collect();
        for object in &changing {
            let is_local = |id: &VarId| subject.program[*id].storage == Storage::Local;
            if !rewrite::variables(object).iter().any(is_local) {
                fixed.push((rewrite::at(object, Label::Pre), 1));
            }
        }
        fixed.extend(changing.iter().map(|it| (rewrite::at(it, Label::LoopEntry), 9)));

        let (pointers, mut changing): (Vec<Term>, Vec<Term>) =
            changing.into_iter().partition(is_pointer);
        let (bases, mut fixed): (Vec<_>, Vec<_>) =
            fixed.into_iter().partition(|it| is_pointer(&it.0));
        let mut walkers = Vec::new();
        for pointer in pointers {
            let alike: Vec<&Term> =
                bases.iter().map(|it| &it.0).filter(|it| it.ty == pointer.ty).collect();
            let distances: Vec<Term> = alike.iter().map(|&base| distance(&pointer, base)).collect();
            let columns = samples.columns(at, &distances);
            let related: Vec<usize> =
                (0..alike.len()).filter(|&it| !columns[it].contains(&None)).collect();
            let is_before = |it: &&usize| columns[**it].iter().all(|value| *value >= Some(0));
            let Some(&base) = related.iter().find(is_before).or(related.first()) else { continue };
            let ends = related.iter().filter(|&&it| it != base);
            fixed.extend(ends.map(|&end| (distance(alike[end], alike[base]), 2)));
            changing.push(distances[base].clone());
            walkers.push((pointer, alike[base].clone()));
        }
        let in_guard = |it: &Term| {
            let variables = site.guard.iter().flat_map(rewrite::variables).collect::<Vec<_>>();
            rewrite::variables(it).iter().any(|id| variables.contains(id))
        };
        changing.sort_by_key(|it| !in_guard(it));
        changing.truncate(MOST);

        let limits = limits(subject, site, claims, &walkers);
        fixed.splice(0..0, limits.iter().map(|it| (it.clone(), rewrite::size(it) / 3)));
        fixed.retain(|it| !matches!(it.0.kind, TermKind::Integer(_)));
        fixed.sort_by_key(|it| it.1);
        let around = fixed.iter().map(|it| &it.0).filter(|it| {
            is_scalar(site, it) && site.outer.iter().any(|&outer| subject.sites[outer].changes(it))
        });
        let counters = rewrite::distinct(changing.iter().chain(around).cloned());
        let changing = quantities(samples, at, changing.into_iter().map(|it| (it, 0)).collect());
        let fixed = without_repeats(quantities(samples, at, fixed));
        Vocabulary { changing, fixed, walkers, counters, limits, mentioned }
    }
}

fn distance(pointer: &Term, base: &Term) -> Term {
    build::binary(BinaryOp::Sub, pointer.clone(), base.clone())
}

fn quantities(samples: &Samples<'_>, at: usize, all: Vec<(Term, u32)>) -> Vec<Quantity> {
    let columns = samples.columns(at, &all.iter().map(|it| it.0.clone()).collect::<Vec<_>>());
    all.into_iter()
        .zip(columns)
        .map(|((term, cost), values)| Quantity { term, values, cost })
        .collect()
}

/// The value on entry to the loop is left out where a constant or another name says the same.
fn without_repeats(all: Vec<Quantity>) -> Vec<Quantity> {
    let mut kept: Vec<Quantity> = Vec::new();
    for quantity in all {
        let on_entry = rewrite::any(&quantity.term, &|it| {
            matches!(it.kind, TermKind::At(_, Label::LoopEntry))
        });
        let is_idle = on_entry
            && quantity.values.len() > 1
            && (quantity.values.iter().all(|it| *it == quantity.values[0])
                || kept.iter().any(|it| it.values == quantity.values));
        if !is_idle
            && kept.len() < MOST
            && !kept.iter().any(|it| rewrite::same(&it.term, &quantity.term))
        {
            kept.push(quantity);
        }
    }
    kept
}

/// Those of the loop come first.
fn mentioned(subject: &Subject<'_>, site: &Site<'_>, claims: &[Claim]) -> Vec<Term> {
    let program = subject.program;
    let in_code = |within| {
        let places = walk::expressions(within).into_iter().filter_map(walk::place);
        places.filter_map(|it| reader::place(program, it)).map(build::decayed)
    };
    let declared = walk::statements(subject.body).into_iter().filter_map(|it| match it.kind {
        StmtKind::Declare(variable, Some(_)) => Some(variable),
        _ => None,
    });
    let written = site.writes.variables.iter().copied();
    let variables = written.chain(program[subject.id].parameters.iter().copied()).chain(declared);
    let listed = site.repeat.spec.assigns.iter().flat_map(|it| it.locations.clone());
    let stated = claims.iter().flat_map(|it| walk::subterms(&it.formula));
    let stated = stated.filter(|it| is_object(it) || matches!(it.kind, TermKind::At(..)));
    let all =
        in_code(site.statement).chain(listed).chain(stated.cloned()).chain(in_code(subject.body));
    rewrite::distinct(all.chain(variables.map(|it| build::decayed(build::variable(program, it)))))
}

fn is_object(term: &Term) -> bool {
    use TermKind::{Decay, Deref, Element, Field, Variable};
    matches!(term.kind, Variable(_) | Deref(_) | Element(..) | Field(..) | Decay(_))
}

/// Whether it names one integer or pointer, the same in each iteration.
fn is_scalar(site: &Site<'_>, term: &Term) -> bool {
    let object = if let TermKind::At(inner, _) = &term.kind { inner } else { term };
    let is_indexed = |it: &Term| {
        build::as_element(it).is_some_and(|it| !matches!(it.1.kind, TermKind::Integer(_)))
    };
    (is_integer(term) || is_pointer(term))
        && is_object(object)
        && !site.moves(object)
        && !rewrite::any(object, &is_indexed)
        && !rewrite::has_bound(term)
}

fn limits(
    subject: &Subject<'_>,
    site: &Site<'_>,
    claims: &[Claim],
    walkers: &[(Term, Term)],
) -> Vec<Term> {
    let mut found = Vec::new();
    for atom in site.guard.iter().flat_map(reader::atoms) {
        for side in walk::term_operands(atom)
            .into_iter()
            .filter(|it| !rewrite::reads_cell(it) || is_scalar(site, it))
        {
            match walkers.iter().find(|it| rewrite::contains(atom, &it.0)) {
                Some((_, base)) if is_pointer(side) => {
                    found.push(match &side.kind {
                        TermKind::Binary(BinaryOp::Add, start, by)
                            if rewrite::same(start, base) =>
                        {
                            (**by).clone()
                        }
                        _ => distance(side, base),
                    });
                }
                _ => found.push(side.clone()),
            }
        }
    }
    for part in claims.iter().flat_map(|it| walk::subterms(&it.formula)) {
        match &part.kind {
            TermKind::Binary(BinaryOp::Lt | BinaryOp::Le, a, b) => {
                let is_binder = |it: &Term| matches!(it.kind, TermKind::Bound(_));
                found.extend(
                    [(a, b), (b, a)].iter().filter(|it| is_binder(it.0)).map(|it| (**it.1).clone()),
                );
            }
            TermKind::Range(_, Some(last)) => found.push(build::plus(last, 1)),
            _ => {}
        }
    }
    found.retain(|it| {
        is_integer(it)
            && !site.changes(it)
            && !rewrite::has_bound(it)
            && subject.can_state(site, it)
    });
    let mut found = rewrite::distinct(found);
    found.truncate(MOST / 2);
    found
}
