//! Annotations that are accepted, and most likely do not say what their author meant.

use faultline_frontend::typed::{Clause, FunctionId, Label, Storage, Term, TermKind};
use faultline_frontend::{Note, Span};
use faultline_logic::Stopped;

use super::amendment::{self, Amendment, Change, amended};
use crate::acsl::{self, build, print, rewrite};
use crate::infer::subject::{Subject, writes_object};
use crate::infer::{self, Annotations, given};

use crate::session::Analysis;
use crate::verify::{self, Verified};
use crate::{GoalKind, Status, walk};

#[derive(Default)]
pub(crate) struct Malformed {
    pub warnings: Vec<Note>,
    /// The fixes that are sure enough for all further questions to be asked of the fixed contract.
    pub fixes: Vec<Amendment>,
}

impl Malformed {
    pub fn written(&self, analysis: &Analysis<'_>) -> Option<Annotations> {
        amendment::written(analysis.program, &self.fixes).filter(|_| !self.fixes.is_empty())
    }

    fn warn(&mut self, span: Span, message: String) {
        self.warnings.push(Note { message, span });
    }
}

/// Of a function that is not proved.
pub(crate) fn find(analysis: &Analysis<'_>, verified: &Verified) -> Result<Malformed, Stopped> {
    let mut found = Malformed::default();
    let Some(subject) = &Subject::new(analysis, verified.id) else { return Ok(found) };
    unborn_locals(subject, &mut found);
    guards_without_old(subject, verified, &mut found)?;
    if verified.open_goals.iter().any(|it| GoalKind::of(it.kind) == GoalKind::Variant) {
        for (span, better) in infer::growing_variants(subject) {
            let fix = better.map_or(String::new(), |it| {
                format!("; `{}` falls", print::text(subject.program, &it))
            });
            found.warn(
                span,
                format!("this variant grows with each iteration, and has to fall{fix}"),
            );
        }
    }
    Ok(found)
}

/// `\at(x, Pre)` of a local, and `\at(a[i], Pre)`, which reads the local `i` at `Pre` too.
fn unborn_locals(subject: &Subject<'_>, found: &mut Malformed) {
    let (program, function) = (subject.program, subject.id);
    let invariants =
        acsl::loops(program, function).flat_map(|it| &it.spec.invariants).map(|it| (&it.0, false));
    for (clause, is_assertion) in
        invariants.chain(acsl::assertions(program, function).into_iter().map(|it| (it, true)))
    {
        let is_culprit = |it: &&Term| {
            matches!(it.kind, TermKind::At(_, Label::Pre)) && given::reads_unborn(subject, it)
        };
        let Some(culprit) = walk::subterms(&clause.predicate).into_iter().find(is_culprit) else {
            continue;
        };
        let local = rewrite::variables(culprit)
            .into_iter()
            .find(|&it| program[it].storage == Storage::Local);
        let Some(name) = local.map(|it| &program[it].name) else { continue };
        match given::with_index_bound(subject, &clause.predicate).filter(print::is_printable) {
            Some(fixed) => {
                let fix = print::text(program, &fixed);
                found.warn(culprit.span, format!("`\\at` reads the index `{name}` at `Pre` too, where it does not exist; write `{fix}`"));
                found.fixes.extend(
                    is_assertion.then_some(Amendment {
                        function,
                        change: Change::Reword(clause.span, fixed),
                    }),
                );
            }
            None => {
                let message = format!(
                    "the local `{name}` does not exist at `Pre`; its value ahead of a loop is `\\at({name}, LoopEntry)`"
                );
                found.warn(culprit.span, message);
            }
        }
    }
}

/// A term of a postcondition, with what the function writes read before the call.
pub(super) fn with_old(subject: &Subject<'_>, term: &Term) -> Term {
    let is_written = |it: &Term| match it.kind {
        TermKind::Variable(id) if subject.program[id].storage == Storage::Parameter => false,
        _ => writes_object(&subject.writes, it),
    };
    let listed: Vec<&Term> = acsl::behaviors(subject.program, subject.id)
        .flat_map(|it| &it.assigns)
        .flat_map(|it| &it.locations)
        .collect();
    let array = |it: &Term| infer::frames::array_of(it, &|it| rewrite::reads_cell(it));
    rewrite::map(term, &mut |part| match part.kind {
        TermKind::At(..) | TermKind::AddressOf(_) => Some(part.clone()),
        TermKind::Field(..)
        | TermKind::Element(..)
        | TermKind::Deref(_)
        | TermKind::Variable(_) => {
            let is_listed = listed.is_empty()
                || listed.iter().any(|it| rewrite::same(&array(it), &array(part)));
            let changes =
                is_listed && rewrite::any(part, &is_written) && !rewrite::has_result(part);
            Some(if changes { rewrite::at(part, Label::Old) } else { part.clone() })
        }
        _ => None,
    })
}

/// `ensures x > 0 ==> x == \old(x) - 1`, whose guard is read after the call.
fn guards_without_old(
    subject: &Subject<'_>,
    verified: &Verified,
    found: &mut Malformed,
) -> Result<(), Stopped> {
    let (analysis, function) = (subject.analysis, subject.id);
    let suspect = |clause: &'_ Clause| {
        let TermKind::Implies(guard, then) = &clause.predicate.kind else { return None };
        let fixed = with_old(subject, guard);
        let earlier: Vec<&Term> = walk::subterms(&fixed)
            .into_iter()
            .filter(|it| matches!(it.kind, TermKind::At(..)))
            .collect();
        let is_split = !rewrite::any(guard, &|it| matches!(it.kind, TermKind::At(..)))
            && earlier.iter().any(|it| rewrite::contains(then, it));
        is_split.then(|| {
            (
                clause.span,
                (**guard).clone(),
                fixed.clone(),
                build::implies(fixed.clone(), (**then).clone()),
            )
        })
    };
    let suspects: Vec<_> = acsl::behaviors(subject.program, function)
        .flat_map(|it| &it.ensures)
        .filter_map(suspect)
        .collect();
    let is_open = |span| {
        verified.finding.goals.iter().any(|it| it.span == span && it.status != Status::Proved)
    };
    if !suspects.iter().any(|it| is_open(it.0)) {
        return Ok(());
    }
    for (_, guard, fixed, _) in &suspects {
        let fix = print::text(subject.program, fixed);
        found.warn(
            guard.span,
            format!("this condition is read after the call; before it, it is `{fix}`"),
        );
    }
    let change = |change| Amendment { function, change };
    let fixes: Vec<Amendment> =
        suspects.iter().map(|it| change(Change::Reword(it.0, it.3.clone()))).collect();
    // A guard that no run meets at its end cannot have been meant for the end.
    let never: Vec<Amendment> =
        suspects.iter().map(|it| change(Change::Trial(it.0, build::not(&it.1)))).collect();
    if amendment::sampled(analysis, function, &never)
        .is_some_and(|it| !it.broken.is_empty() && it.upheld.contains(&true))
        || analysis.of(&amended(subject.program, &fixes), |it| verify::is_proved(it, function))?
    {
        found.fixes.extend(fixes);
    }
    Ok(())
}

/// A prototype without `assigns` keeps every global, whatever its `ensures` says of one.
pub(crate) fn kept_by_default(analysis: &Analysis<'_>) -> Vec<Note> {
    let (program, mut found) = (analysis.program, Vec::new());
    let is_bare = |&id: &FunctionId| {
        program[id].body.is_none()
            && analysis.effects.calls.is_called(id)
            && acsl::behaviors(program, id).all(|it| it.assigns.is_none())
    };
    for id in walk::functions(program).filter(is_bare) {
        for clause in acsl::behaviors(program, id).flat_map(|it| &it.ensures) {
            let (mut now, mut before) = (Vec::new(), Vec::new());
            rewrite::map_in_state(&clause.predicate, &mut |part, state| {
                if let TermKind::Variable(id) = part.kind
                    && program[id].storage == Storage::Global
                    && !program[id].constant
                {
                    if matches!(state, Label::Here | Label::Post) {
                        now.push(id)
                    } else {
                        before.push(id)
                    }
                }
                None
            });
            let is_set = |id: &_| before.contains(id) || !rewrite::has_result(&clause.predicate);
            let is_users = !program.sources.file(clause.span.file).is_system();
            if let Some(global) = now.into_iter().find(is_set).filter(|_| is_users) {
                let (function, global) = (&program[id].name, &program[global].name);
                let message = format!(
                    "`{function}` has no `assigns` clause, so a call is taken to keep `{global}`; if it changes it, add `assigns {global}`"
                );
                found.push(Note { message, span: clause.span });
            }
        }
    }
    found
}

/// Where no invariant is found for a goal about a function that only axioms define, they are suspect.
pub(crate) fn doubtful_axioms(analysis: &Analysis<'_>, verified: &Verified) -> Vec<Note> {
    let (program, core) = (analysis.program, &analysis.lowered.core);
    let is_open = |it: &&Clause| {
        verified.open_goals.iter().any(|goal| analysis.origins.span(goal.origin) == it.span)
    };
    let open = acsl::behaviors(program, verified.id).flat_map(|it| &it.ensures).filter(is_open);
    let applied =
        open.flat_map(|it| walk::subterms(&it.predicate)).filter_map(|it| match it.kind {
            TermKind::Apply(id, ..)
                if matches!(core[id].definition, Ok(faultline_ir::Definition::Declared(_))) =>
            {
                Some(id)
            }
            _ => None,
        });
    let applied: Vec<_> = applied.collect();
    let axioms = program.facts.iter().filter(|it| {
        it.role == faultline_ir::Role::Admit && !program.sources.file(it.span.file).is_system()
    });
    let about = axioms.filter_map(|axiom| {
        let &id = applied.iter().find(|&&id| axiom.axiomatic.is_some() && program[id].axiomatic == axiom.axiomatic)?;
        let (name, function) = (&axiom.name, &program[id].name);
        let message = format!("no invariant follows from the axioms of `{function}`; check that `{name}` has the same cases as the code");
        Some(Note { message, span: axiom.span })
    });
    about.take(3).collect()
}
