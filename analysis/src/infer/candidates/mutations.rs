//! The claims of a function, changed to say how far a loop has got: `\result` becomes a variable,
//! and a bound becomes a counter.

use faultline_frontend::typed::{BinaryOp, Label, StmtKind, Term, TermKind, Type};

use super::{Guess, Source, Tier};
use crate::acsl::build::{self, binary, is_integer, is_pointer};
use crate::acsl::{linear, reader, rewrite};
use crate::walk;

/// The most guesses of one kind.
const MOST: usize = 5000;
const MOST_COUNTERS: usize = 5;

/// The claims, with variables of the loop in the place of what is returned or stored after it.
pub(super) fn readings(source: &Source<'_>) -> Vec<Guess> {
    let (subject, program) = (source.subject, source.subject.program);
    let after = walk::statements(subject.body).into_iter();
    let after: Vec<_> =
        after.filter(|it| it.span.start >= source.site.statement.span.end).collect();
    let returned = walk::statements(subject.body).into_iter().filter_map(|it| match &it.kind {
        StmtKind::Return(Some(value)) => reader::value(program, value).map(build::number),
        _ => None,
    });
    let mut returned: Vec<(Term, u32)> =
        returned.filter(|it| source.admits(it)).map(|it| (it, 0)).collect();
    let changing = source.words.changing.iter().take(MOST_COUNTERS).map(|it| (it.term.clone(), 3));
    if matches!(program[subject.id].result, Type::Int(_)) {
        returned.extend(changing);
    }
    let stored = after
        .iter()
        .filter(|it| matches!(it.kind, StmtKind::Expression(_)))
        .flat_map(|it| subject.stores(it));
    let stored: Vec<(Term, Term)> =
        stored.filter_map(|(object, value)| Some((object, value?))).collect();

    let mut found = Vec::new();
    // What is valid stays so, unless the loop moves the pointer.
    let is_idle = |it: &Term| matches!(&it.kind, TermKind::Valid { pointer, .. } if !source.site.changes(pointer));
    for claim in source.claims.iter().filter(|it| !is_idle(&it.formula)) {
        let earlier =
            stored.iter().rev().fold(claim.formula.clone(), |formula, (object, value)| {
                rewrite::map_in_state(&formula, &mut |part, state| {
                    (state == Label::Here && rewrite::same(part, object)).then(|| value.clone())
                })
            });
        for formula in rewrite::distinct([claim.formula.clone(), earlier]) {
            if !rewrite::has_result(&formula) {
                found.push(Guess { formula, cost: claim.distance });
                continue;
            }
            let result = build::term(TermKind::Result, Type::Void);
            for (value, cost) in &returned {
                let formula = subject.replace(&formula, &result, value);
                if !found.iter().any(|it| rewrite::same(&it.formula, &formula)) {
                    found.push(Guess { formula, cost: claim.distance + cost });
                }
            }
        }
    }
    found
}

/// What may stand for a bound: `i`, `i + 1`, `i - 1`, and `n - i` for a counter that falls.
fn positions(source: &Source<'_>, tier: Tier) -> Vec<(Term, u32)> {
    let mut found = Vec::new();
    for (counter, late) in source.words.counters.iter().take(MOST_COUNTERS).zip([0, 1, 1, 2, 2]) {
        found.extend([(counter.clone(), late), (build::plus(counter, 1), late + 2)]);
        if tier == Tier::Usual {
            found.push((build::plus(counter, -1), late + 3));
            let ends =
                source.words.limits.iter().filter(|it| !matches!(it.kind, TermKind::Integer(0)));
            found.extend(ends.take(2).map(|end| (build::minus(end, counter), late + 4)));
        }
    }
    found
}

/// Each formula in which one bound of a quantifier, or one argument of a logic function, is new.
fn with_bound(source: &Source<'_>, formula: &Term, new: &Term) -> Vec<Term> {
    let program = source.subject.program;
    let is_binder = |it: &Term| rewrite::has_bound(it) && !rewrite::reads_cell(it);
    let is_open = |it: &Term| !rewrite::has_bound(it) && !rewrite::same(it, new);
    let changed = rewrite::variations(formula, &|part| match &part.kind {
        TermKind::Binary(
            op @ (BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge),
            a,
            b,
        ) if is_integer(new) => match (is_binder(a) && is_open(b), is_open(a) && is_binder(b)) {
            (true, _) => vec![binary(*op, (**a).clone(), new.clone())],
            (_, true) => vec![binary(*op, new.clone(), (**b).clone())],
            _ => Vec::new(),
        },
        TermKind::Apply(id, labels, arguments) => {
            let fits = |at: &usize| {
                let wanted = &program[*id].parameters[*at].ty;
                is_open(&arguments[*at])
                    && (*wanted == new.ty || *wanted == Type::Integer && is_integer(new))
            };
            let with = |at: usize| {
                let mut arguments = arguments.clone();
                arguments[at] = new.clone();
                build::term(TermKind::Apply(*id, labels.clone(), arguments), part.ty.clone())
            };
            (0..arguments.len()).filter(fits).map(with).collect()
        }
        _ => Vec::new(),
    });
    changed.iter().map(linear::simplified).collect()
}

/// The fixed integers that a formula names, such as `n` and `\at(n, Pre)`.
fn fixed_in<'a>(source: &'a Source<'_>, formula: &'a Term) -> impl Iterator<Item = &'a Term> {
    let fixed = source.words.fixed.iter().map(|it| &it.term);
    fixed.filter(|it| is_integer(it) && rewrite::contains(formula, it))
}

fn one_step(source: &Source<'_>, base: &Guess, positions: &[(Term, u32)]) -> Vec<Guess> {
    let mut found = Vec::new();
    for (new, cost) in positions {
        let bounds = with_bound(source, &base.formula, new).into_iter().map(|it| (it, 1));
        let everywhere = fixed_in(source, &base.formula)
            .map(|old| (linear::simplified(&source.subject.replace(&base.formula, old, new)), 2));
        found.extend(
            bounds
                .chain(everywhere)
                .map(|(formula, extra)| Guess { formula, cost: base.cost + cost + extra }),
        );
    }
    found
}

/// Simple comparisons come after the bounds on the counters, which they often repeat.
fn priced(all: impl IntoIterator<Item = Guess>, base: u32) -> Vec<Guess> {
    let price = |it: Guess| {
        let plain = if rewrite::is_plain(&it.formula) { 5 } else { 0 };
        Guess::new(it.formula, base + it.cost + plain)
    };
    all.into_iter().take(MOST).map(price).collect()
}

pub(super) fn single(source: &Source<'_>) -> Vec<Guess> {
    let (readings, mut positions) = (readings(source), positions(source, Tier::Usual));
    positions.extend(source.words.walkers.iter().map(|it| (it.0.clone(), 1)));
    // A plain precondition with a counter in it is one of the bounds.
    let goals = readings.iter().filter(|it| {
        it.cost < 4 || !rewrite::is_plain(&it.formula) || rewrite::reads_cell(&it.formula)
    });
    let changed = goals.flat_map(|it| one_step(source, it, &positions));
    let changed: Vec<Guess> = changed.filter(|it| it.formula.ty == Type::Boolean).collect();
    priced(readings.into_iter().chain(changed), 8)
}

/// Two bounds are new, or a quantifier gets a further condition.
pub(super) fn double(source: &Source<'_>) -> Vec<Guess> {
    let (mut readings, positions) = (readings(source), positions(source, Tier::Wide));
    readings.retain(|it| !rewrite::is_plain(&it.formula));
    readings.sort_by_key(|it| it.cost);
    let once: Vec<Guess> =
        readings.iter().flat_map(|it| one_step(source, it, &positions)).collect();
    let narrowed = readings.iter().chain(&once).flat_map(|it| narrowed(source, it));
    // A quantifier over one variable gets all its ranges from `ranges`.
    let is_ranged = |it: &&Guess| matches!(&it.formula.kind, TermKind::Forall(binders, _) if binders.len() == 1);
    let twice =
        once.iter().filter(|it| !is_ranged(it)).flat_map(|it| one_step(source, it, &positions));
    [priced(narrowed, 12), priced(twice, 14)].concat()
}

/// `\forall p, q; ...` for only those `p` that lie before a counter, after it, or not at it.
fn narrowed(source: &Source<'_>, base: &Guess) -> Vec<Guess> {
    let TermKind::Forall(binders, body) = &base.formula.kind else { return Vec::new() };
    let (conditions, conclusion) = build::conditions(body);
    let bound = binders.iter().filter(|_| binders.len() > 1);
    let bound: Vec<Term> = bound
        .map(|it| build::term(TermKind::Bound(it.id), it.ty.clone()))
        .filter(is_integer)
        .collect();
    let mut further = Vec::new();
    for counter in source.words.counters.iter().take(MOST_COUNTERS).filter(|_| !bound.is_empty()) {
        for own in &bound {
            further.push(binary(BinaryOp::Lt, own.clone(), counter.clone()));
            further.push(binary(BinaryOp::Lt, counter.clone(), own.clone()));
        }
        further.push(build::all(
            bound.iter().map(|it| binary(BinaryOp::Ne, it.clone(), counter.clone())),
        ));
    }
    let under = |further: Term| {
        let all = build::all(conditions.iter().copied().cloned().chain([further]));
        let body = build::implies(all, conclusion.clone());
        Guess {
            formula: build::predicate(TermKind::Forall(binders.clone(), body.into())),
            cost: base.cost,
        }
    };
    further.into_iter().map(under).collect()
}

/// For each value `f(n)` of a logic function in a claim: a variable holds `f(i)`, or what is done
/// and what is left add up, as in `steps + f(n) == f(\at(n, Pre))`.
pub(super) fn accumulated(source: &Source<'_>, tier: Tier) -> Vec<Guess> {
    let is_value = |it: &&Term| {
        matches!(it.kind, TermKind::Apply(..)) && is_integer(it) && !rewrite::has_bound(it)
    };
    let values = source.claims.iter().flat_map(|it| walk::subterms(&it.formula)).filter(is_value);
    let values = values.filter(|it| source.subject.can_state(source.site, it));
    let mut news = positions(source, Tier::Usual);
    news.extend(source.words.walkers.iter().map(|it| (it.0.clone(), 0)));
    let mut found = Vec::new();
    for whole in rewrite::distinct(values.cloned()).iter().take(6) {
        let current = rewrite::map(whole, &mut |part| match &part.kind {
            TermKind::At(now, Label::Pre) if matches!(now.kind, TermKind::Variable(_)) => {
                Some((**now).clone())
            }
            _ => None,
        });
        let step = |base: &Guess, news: &[(Term, u32)]| -> Vec<Guess> {
            let each = news.iter().flat_map(|(new, cost)| {
                with_bound(source, &base.formula, new).into_iter().map(move |it| (it, cost))
            });
            each.map(|(formula, cost)| Guess { formula, cost: base.cost + cost + 2 }).collect()
        };
        let mut parts = step(&Guess { formula: whole.clone(), cost: 0 }, &news);
        let bare: Vec<(Term, u32)> = news
            .iter()
            .filter(|it| {
                tier == Tier::Wide && it.1 < 4 || is_pointer(&it.0) || rewrite::size(&it.0) == 1
            })
            .cloned()
            .collect();
        parts.extend(parts.clone().iter().filter(|it| it.cost < 6).flat_map(|it| step(it, &bare)));
        parts.push(Guess { formula: current, cost: 0 });
        for Guess { formula: part, cost } in parts {
            found
                .push(Guess { formula: build::equal(part.clone(), whole.clone()), cost: cost + 1 });
            for done in source.words.changing.iter().take(MOST_COUNTERS).map(|it| &it.term) {
                found.push(Guess {
                    formula: build::equal(done.clone(), part.clone()),
                    cost: cost + 1,
                });
                for (op, extra) in [(BinaryOp::Add, 2), (BinaryOp::Mul, 4)] {
                    let both = binary(op, done.clone(), part.clone());
                    found.push(Guess {
                        formula: build::equal(both, whole.clone()),
                        cost: cost + extra,
                    });
                }
            }
        }
        for done in source.words.changing.iter().take(MOST_COUNTERS) {
            found.push(Guess {
                formula: linear::relation(&done.term, BinaryOp::Le, whole, 0),
                cost: 1,
            });
        }
    }
    found.sort_by_key(|it| it.cost);
    priced(found, 9)
}
