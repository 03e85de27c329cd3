//! Inference of loop invariants, `loop assigns` and variants.
//!
//! Many candidates are guessed from the contract and the code, and sifted on sampled runs. A search
//! then chooses a few that prove the function. Its caller verifies the result from the edited text.

mod candidates;
pub(crate) mod claims;
pub(crate) mod conditions;
pub(crate) mod frames;
pub(crate) mod given;
mod plan;
pub(crate) mod search;
pub(crate) mod subject;
mod variants;
pub(crate) mod write;

use faultline_frontend::Span;
use faultline_frontend::typed::{FunctionId, Term};
use faultline_ir::{Goal, GoalKind};
use faultline_logic::Stopped;

use candidates::{Source, Tier, Vocabulary};
use conditions::Conditions;
use frames::Extent;
use plan::{Offer, Plan, Role};
use search::Search;
use subject::Subject;
pub(crate) use write::Annotations;

use crate::acsl::{print, rewrite};
use crate::modes::Mode;
use crate::sampling::{Samples, Watched};
use crate::session::Analysis;

/// What a loop that has an annotation is to get.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Aim {
    /// Only what the proof needs.
    Proof,
    /// Also `loop assigns` and a variant.
    Completeness,
}

/// Why no annotations were found.
pub(crate) enum Failure {
    /// A sampled run breaks the contract, so there are none.
    Refuted,
    /// No choice of the candidates proves this goal.
    Unproved(Option<Goal>),
}

/// Loop annotations with which a function is proved.
pub(crate) fn loops(
    analysis: &Analysis<'_>,
    id: FunctionId,
    aim: Aim,
) -> Result<Result<Annotations, Failure>, Stopped> {
    let Some(subject) = &Subject::new(analysis, id) else {
        return Ok(Err(Failure::Unproved(None)));
    };
    let Some(samples) = &sample(subject) else { return Ok(Err(Failure::Unproved(None))) };
    if !samples.broken.is_empty() {
        return Ok(Err(Failure::Refuted));
    }
    let claims = &claims::of(subject);
    let words: Vec<_> =
        (0..subject.sites.len()).map(|at| Vocabulary::new(subject, at, claims, samples)).collect();
    let sources = subject.sites.iter().zip(&words).enumerate();
    let sources: Vec<_> = sources
        .map(|(at, (site, words))| Source { subject, at, site, claims, samples, words })
        .collect();
    let mut frames: Vec<_> = sources.iter().map(|it| frames_to_try(it, aim).into_iter()).collect();
    let offer = |(source, frames): (&Source<'_>, &mut std::vec::IntoIter<_>)| Offer {
        given: given::of(source),
        guesses: Vec::new(),
        variants: if gets_variant(source, aim) { variants::of(source) } else { Vec::new() },
        frame: frames.next().flatten(),
    };
    let mut offers: Vec<Offer> = sources.iter().zip(&mut frames).map(offer).collect();

    let mut failed = None;
    for tier in [Tier::Usual, Tier::Wide] {
        for (offer, source) in offers.iter_mut().zip(&sources) {
            offer.guesses = candidates::of(source, tier);
        }
        loop {
            failed = match attempt(subject, &offers)? {
                Ok(annotations) => return Ok(Ok(annotations)),
                Err(goal) => goal,
            };
            let span = failed
                .as_ref()
                .filter(|it| it.kind == GoalKind::LoopAssigns)
                .map(|it| analysis.origins.span(it.origin));
            let owns = |site: &subject::Site<'_>| {
                span == Some(site.statement.span)
                    || site.repeat.spec.assigns.as_ref().is_some_and(|it| span == Some(it.span))
            };
            match subject.sites.iter().position(owns).and_then(|at| Some((at, frames[at].next()?)))
            {
                Some((at, frame)) => offers[at].frame = frame,
                None => break,
            }
        }
    }
    Ok(Err(Failure::Unproved(failed)))
}

fn sample<'a>(subject: &Subject<'a>) -> Option<Samples<'a>> {
    let watched =
        subject.sites.iter().map(|it| Watched { span: it.statement.span, guard: it.guard.clone() });
    Samples::new(subject.analysis, subject.id, &watched.collect::<Vec<_>>())
}

/// The variants that grow in every sampled iteration, each with one that falls, if there is one.
pub(crate) fn growing_variants(subject: &Subject<'_>) -> Vec<(Span, Option<Term>)> {
    let (Some(samples), claims) = (&sample(subject), &claims::of(subject)) else {
        return Vec::new();
    };
    let growing = subject.sites.iter().enumerate().filter_map(|(at, site)| {
        let variant = site
            .repeat
            .spec
            .variant
            .as_ref()
            .filter(|it| variants::grows(samples, at, &it.term))?;
        let words = &Vocabulary::new(subject, at, claims, samples);
        Some((
            variant.span,
            variants::of(&Source { subject, at, site, claims, samples, words })
                .into_iter()
                .find(rewrite::is_plain),
        ))
    });
    growing.collect()
}

fn is_bare(source: &Source<'_>) -> bool {
    let spec = &source.site.repeat.spec;
    spec.invariants.is_empty() && spec.assigns.is_none() && spec.variant.is_none()
}

fn gets_variant(source: &Source<'_>, aim: Aim) -> bool {
    let mut contract = source.subject.program[source.subject.id].contract.iter().flatten();
    match &source.site.repeat.spec.variant {
        Some(own) => own.relation.is_none() && print::is_printable(&own.term),
        None => {
            aim == Aim::Completeness
                || is_bare(source)
                || contract.any(|it| it.terminates.is_some())
        }
    }
}

/// Each is tried if the one before is too small. Nothing stands for the loop as it is written.
fn frames_to_try(source: &Source<'_>, aim: Aim) -> Vec<Option<Vec<Term>>> {
    let own = source.site.repeat.spec.assigns.as_ref();
    let mut all: Vec<Option<Vec<Term>>> = Vec::new();
    for extent in [Extent::Promised, Extent::Valid, Extent::Whole] {
        let Some(inferred) =
            frames::of_loop(source.subject, source.site, &source.words.walkers, extent)
        else {
            continue;
        };
        let new = own.map_or(inferred.clone(), |own| write::widened(&own.locations, &inferred));
        let is_same = |other: &Vec<Term>| {
            other.len() == new.len() && other.iter().zip(&new).all(|(a, b)| rewrite::same(a, b))
        };
        if !all.iter().flatten().chain(own.map(|it| &it.locations)).any(is_same) {
            all.push(Some(new));
        }
    }
    let stays = own.is_some() || aim == Aim::Proof && !is_bare(source);
    all.insert(if stays { 0 } else { all.len() }, None);
    all
}

/// One search. If it fails, it gives the goal that stays unproved.
fn attempt(
    subject: &Subject<'_>,
    offers: &[Offer],
) -> Result<Result<Annotations, Option<Goal>>, Stopped> {
    let Some(mut plan) = plan::of(subject, offers) else { return Ok(Err(None)) };
    let body = std::mem::take(&mut plan.body);
    let Some(conditions) =
        Conditions::new(subject.analysis, subject.id, Mode::Verify, body, &plan.probes)
    else {
        return Ok(Err(None));
    };
    for (number, (site, role)) in plan.roles.iter().enumerate() {
        if let Role::Guess(at) = role {
            let guess = &offers[*site].guesses[*at];
            tracing::trace!(
                number,
                site,
                cost = guess.cost,
                "{}",
                print::text(subject.program, &guess.formula)
            );
        }
    }
    let mut search = Search::new(subject.analysis, conditions);
    // What the user meant to say stays, whether the proof needs it or not.
    for (number, &(site, role)) in plan.roles.iter().enumerate() {
        if matches!(role, Role::Given(_))
            || matches!(role, Role::Correction(at, 0) if !offers[site].given[at].may_hold)
        {
            search.want(number);
        }
    }
    if let Some(goal) = search.close()? {
        return Ok(Err(Some(goal)));
    }
    for (at, site) in subject.sites.iter().enumerate() {
        let must_end = site.repeat.spec.variant.is_some();
        if !offers[at].variants.is_empty() && !choose_variant(&mut search, &plan, at)? && must_end {
            return Ok(Err(None));
        }
    }
    search.minimize()?;
    for (number, &(site, role)) in plan.roles.iter().enumerate() {
        if let Role::Correction(at, _) = role
            && let Some(weaker) = plan.find(site, Role::Given(at))
            && [number, weaker].iter().all(|it| search.chosen.contains(it))
        {
            search.try_without(weaker)?;
        }
    }
    let mut all = Annotations::default();
    for (at, site) in subject.sites.iter().enumerate() {
        let chosen: Vec<Role> = search
            .chosen
            .iter()
            .map(|&it| plan.roles[it])
            .filter(|it| it.0 == at)
            .map(|it| it.1)
            .collect();
        let Some(own) = write::annotations(subject.program, site, &offers[at], &chosen) else {
            return Ok(Err(None));
        };
        all.extend(own);
    }
    Ok(Ok(all))
}

/// Says whether one of a loop's variants is proved.
fn choose_variant(search: &mut Search<'_>, plan: &Plan, site: usize) -> Result<bool, Stopped> {
    for variant in (0..).map_while(|at| plan.find(site, Role::Variant(at))) {
        search.want(variant);
        if search.close()?.is_none() && search.chosen.contains(&variant) {
            return Ok(true);
        }
    }
    Ok(false)
}
