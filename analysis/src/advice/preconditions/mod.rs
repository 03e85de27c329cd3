//! Missing preconditions. They are chosen as invariants are, but against real runs up to a bound.

mod templates;

use faultline_frontend::typed::{BinaryOp, FunctionId, Term, TermKind};
use faultline_ir::{Expr, Origin};
use faultline_logic::Stopped;

use templates::Template;

use super::amendment::{Amendment, Change};
use super::{Advice, AdviceKind, Deference, proof};
use crate::acsl::{self, build};
use crate::infer::conditions::{Conditions, Point, Probes};
use crate::infer::search::Search;
use crate::infer::subject::Subject;
use crate::infer::{Aim, write};
use crate::modes::Mode;
use crate::session::Analysis;
use crate::{Cause, cause};

/// The iterations of the runs that a precondition has to make right, before a proof is tried.
const BOUND: u32 = 2;
/// More clauses than this are no oversight.
const MOST_CLAUSES: usize = 6;
/// How often a choice is given up because it makes code unreachable, or names one input.
const ROUNDS: usize = 3;

pub(super) fn advice(
    analysis: &Analysis<'_>,
    id: FunctionId,
    cause: &Cause,
) -> Result<Option<(Deference, Advice)>, Stopped> {
    let Some(subject) = &Subject::new(analysis, id) else { return Ok(None) };
    let mut choices = Vec::from_iter(match cause {
        Cause::Code(_) | Cause::Undetermined => choose(subject)?,
        _ => None,
    });
    if !matches!(cause, Cause::Code(_)) {
        let defined = templates::definedness(subject).into_iter().take(2);
        choices.extend(
            defined.map(|formula| vec![Template { formula, cost: 0, is_degenerate: true }]),
        );
    }
    for chosen in choices {
        let deference = if chosen.iter().all(|it| it.is_degenerate) {
            Deference::Gentle
        } else {
            Deference::Plausible
        };
        let clauses = write::chained(chosen.into_iter().map(|it| it.formula).collect());
        let amendments: Vec<Amendment> = clauses
            .into_iter()
            .map(|it| Amendment { function: id, change: Change::Requires(it) })
            .collect();
        if let Some(found) = proof::prove(analysis, id, &amendments, Aim::Proof)? {
            return Ok(Some((deference, Advice::new(AdviceKind::Precondition, found))));
        }
    }
    Ok(None)
}

/// The fewest templates under which no short run breaks the contract, and all code is still reached.
fn choose(subject: &Subject<'_>) -> Result<Option<Vec<Template>>, Stopped> {
    let (analysis, mut templates) = (subject.analysis, templates::of(subject));
    templates.retain(|it| analysis.lowered.formula(&it.formula, None).is_some());
    let Some(Ok(body)) =
        analysis.lowered.core[subject.id].provable_body().filter(|_| !templates.is_empty())
    else {
        return Ok(None);
    };
    let (mut body, mut probes) = (body.clone(), Probes::default());
    let statements = body.take();
    let lower = |it: &Template| {
        Some((probes.candidate(0, it.cost), analysis.lowered.formula(&it.formula, None)?))
    };
    let mut lowered: Vec<_> = templates.iter().filter_map(lower).collect();
    // These follow the templates, and then the stated bounds. They are only read, and never chosen.
    let required = acsl::behaviors(subject.program, subject.id).flat_map(|it| &it.requires);
    let required = required.flat_map(|it| build::conjuncts(&it.predicate));
    for formula in templates.iter().map(|it| &it.formula).chain(required) {
        let strict = strictly(formula).and_then(|it| analysis.lowered.formula(&it, None));
        lowered.push((probes.candidate(0, 0), strict.unwrap_or(Expr::boolean(true))));
    }
    probes.read(&mut body, 0, Point::Head, &lowered);
    body.statements.extend(statements);
    let Some(mut conditions) =
        Conditions::new(analysis, subject.id, Mode::Bounded(BOUND, None), body, &probes)
    else {
        return Ok(None);
    };
    conditions.goals.retain(|it| !cause::is_auxiliary(it.0.kind));
    conditions.join_goals();
    let outcomes = conditions
        .outcomes(&|origin: Origin| subject.body.span.contains(analysis.origins.span(origin)));
    let strict = conditions.candidates.split_off(templates.len());
    let slack: Vec<_> =
        strict.iter().map(|it| conditions.terms.and(outcomes[0], it.at(Point::Head))).collect();
    let outcomes = [&outcomes[..], &slack[templates.len()..]].concat();
    let mut search = Search::new(analysis, conditions);
    for _ in 0..ROUNDS {
        if search.close()?.is_some() || search.chosen.is_empty() {
            break;
        }
        search.minimize()?;
        let chosen: Vec<usize> = search.chosen.iter().copied().collect();
        let slack: Vec<_> = chosen.iter().map(|&it| slack[it]).collect();
        match search.shuts_out(&slack, &outcomes)? {
            Some(candidate) => search.drop_candidate(candidate),
            None if chosen.len() > MOST_CLAUSES => break,
            None => return Ok(Some(chosen.into_iter().map(|it| templates[it].clone()).collect())),
        }
    }
    Ok(None)
}

/// `a < b` for `a <= b`. Where that cannot hold, the bound leaves a single value.
fn strictly(formula: &Term) -> Option<Term> {
    match &formula.kind {
        TermKind::Binary(BinaryOp::Le, a, b) => {
            Some(build::binary(BinaryOp::Lt, (**a).clone(), (**b).clone()))
        }
        _ => None,
    }
}
