//! A false assertion or postcondition, and the nearest one that is true.

use faultline_frontend::typed::{BinaryOp, Clause, Label, Term, TermKind};
use faultline_logic::Stopped;

use super::amendment::{self, Amendment, Change};
use super::{Advice, AdviceKind, Deference, malformed, proof};
use crate::acsl::{self, build, print, rewrite};
use crate::infer::subject::Subject;
use crate::infer::{Aim, given};

use crate::session::Analysis;
use crate::verify::Verified;
use crate::{Status, walk};

/// A longer clause has too many near misses for one of them to be likely.
const LONGEST: u32 = 60;
/// How many of the near misses that no run refutes are given to the solver.
const ATTEMPTS: usize = 2;

pub(super) fn advice(
    analysis: &Analysis<'_>,
    verified: &Verified,
) -> Result<Option<(Deference, Advice)>, Stopped> {
    let (program, function) = (analysis.program, verified.id);
    let Some(subject) = &Subject::new(analysis, function) else { return Ok(None) };
    let is_open = |it: &&Clause| {
        verified
            .finding
            .goals
            .iter()
            .any(|goal| goal.span == it.span && goal.status != Status::Proved)
    };
    let promised: Vec<&Clause> =
        acsl::behaviors(program, function).flat_map(|it| &it.ensures).collect();
    let open = promised
        .iter()
        .copied()
        .map(|it| (it, true))
        .chain(acsl::assertions(program, function).into_iter().map(|it| (it, false)));
    let open: Vec<(&Clause, bool)> = open.filter(|it| is_open(&it.0)).collect();
    let mut trials = Vec::new();
    for &(clause, is_promise) in open.iter().filter(|it| rewrite::size(&it.0.predicate) <= LONGEST)
    {
        let near = if is_promise {
            of_postcondition(subject, &clause.predicate)
        } else {
            of_assertion(subject, &clause.predicate)
        };
        let near = near.into_iter().filter(|it| print::is_printable(it) && !is_trivial(it));
        trials
            .extend(near.map(|it| Amendment { function, change: Change::Trial(clause.span, it) }));
    }
    if trials.is_empty() {
        return Ok(None);
    }
    let Some(sampled) = amendment::sampled(analysis, function, &trials) else { return Ok(None) };
    let wrong: Vec<&(&Clause, bool)> =
        open.iter().filter(|it| sampled.broken.contains(&it.0.span)).collect();
    for attempt in 0..ATTEMPTS {
        let nearest = |it: &&(&Clause, bool)| {
            let mut holding =
                trials.iter().enumerate().filter_map(|(position, trial)| match &trial.change {
                    Change::Trial(at, formula) if *at == it.0.span && sampled.upheld[position] => {
                        Some(formula)
                    }
                    _ => None,
                });
            holding.nth(attempt).cloned()
        };
        let Some(new) =
            wrong.iter().map(nearest).collect::<Option<Vec<Term>>>().filter(|it| !it.is_empty())
        else {
            break;
        };
        let reworded = wrong.iter().zip(&new).map(|(old, new)| Amendment {
            function,
            change: Change::Reword(old.0.span, new.clone()),
        });
        let Some(found) =
            proof::prove(analysis, function, &reworded.collect::<Vec<_>>(), Aim::Proof)?
        else {
            continue;
        };
        let relabels = wrong
            .iter()
            .zip(&new)
            .all(|(old, new)| rewrite::same(&unlabelled(&old.0.predicate), &unlabelled(new)));
        let knows_old = promised
            .iter()
            .any(|it| rewrite::any(&it.predicate, &|it| matches!(it.kind, TermKind::At(..))));
        return Ok(Some(match (wrong.iter().any(|it| it.1), relabels) {
            (true, true) if !knows_old => {
                (Deference::None, Advice::new(AdviceKind::Malformed, found))
            }
            (_, true) => (Deference::Plausible, Advice::new(AdviceKind::Malformed, found)),
            (false, false) => (Deference::Plausible, Advice::new(AdviceKind::Assertion, found)),
            (true, false) => {
                let objection = Some("it changes what the function promises".into());
                (
                    Deference::All,
                    Advice { objection, ..Advice::new(AdviceKind::Postcondition, found) },
                )
            }
        }));
    }
    Ok(None)
}

fn of_assertion(subject: &Subject<'_>, formula: &Term) -> Vec<Term> {
    let mut near = given::near_misses(subject, formula);
    // Only an assertion in a loop has that label.
    near.retain(|it| {
        !given::reads_unborn(subject, it)
            && (!subject.sites.is_empty() || !mentions(it, Label::LoopEntry))
    });
    near.sort_by_key(|it| {
        (mentions(it, Label::LoopEntry), rewrite::size(it) > rewrite::size(formula))
    });
    near
}

fn mentions(formula: &Term, label: Label) -> bool {
    rewrite::any(formula, &|it| matches!(it.kind, TermKind::At(_, own) if own == label))
}

/// Those that lack `\old` come first.
fn of_postcondition(subject: &Subject<'_>, formula: &Term) -> Vec<Term> {
    let right_sides = rewrite::map(formula, &mut |part| match &part.kind {
        TermKind::Binary(BinaryOp::Eq, a, b) if build::is_integer(a) => {
            Some(build::equal((**a).clone(), malformed::with_old(subject, b)))
        }
        _ => None,
    });
    let others = given::near_misses(subject, formula)
        .into_iter()
        .filter(|it| !mentions(it, Label::LoopEntry));
    let others = others.map(|it| {
        rewrite::relabel(&it, &|label| if label == Label::Pre { Label::Old } else { label })
    });
    let mut all =
        rewrite::distinct([formula.clone(), right_sides].into_iter().chain(others)).split_off(1);
    // It has to stay a promise about the end, and a parameter has no other value than its first.
    let is_promise = |it: &Term| {
        rewrite::has_result(it) || !rewrite::same(&malformed::with_old(subject, it), it)
    };
    all.retain(is_promise);
    // To prove another promise of a loop takes long, and it would never be written.
    all.retain(|it| {
        subject.sites.is_empty() || rewrite::same(&unlabelled(it), &unlabelled(formula))
    });
    all.sort_by_key(|it| !rewrite::same(&unlabelled(it), &unlabelled(formula)));
    all
}

fn unlabelled(formula: &Term) -> Term {
    rewrite::map(formula, &mut |part| match &part.kind {
        TermKind::At(inner, _) => Some(unlabelled(inner)),
        TermKind::Let(..) => Some(unlabelled(&rewrite::without_lets(part, &|_| true))),
        _ => None,
    })
}

/// Whether it compares a term with itself.
fn is_trivial(formula: &Term) -> bool {
    walk::subterms(formula).into_iter().any(|it| matches!(&it.kind, TermKind::Binary(op, a, b) if op.is_comparison() && rewrite::same(a, b)))
}
