//! A function's `assigns` clause: what its body writes, and what a clause that is too small lacks.

use faultline_frontend::typed::{FunctionId, Storage, Term, TermKind};
use faultline_ir::GoalKind;
use faultline_logic::{Answer, Budget, Stopped};

use super::amendment::{Amendment, Change, amended};
use super::{Advice, AdviceKind, Deference, proof, symbolic};
use crate::acsl::{self, build, rewrite};
use crate::asker::Asker;
use crate::infer::frames::{self, Extent};
use crate::infer::subject::Subject;
use crate::infer::{Aim, write};
use crate::modes::Mode;
use crate::session::Analysis;
use crate::walk;

/// The iterations within which a frame is tried.
const BOUND: u32 = 3;

/// Joins the locations of a clause and further ones.
type Widen = fn(&[Term], &[Term]) -> Vec<Term>;

/// The locations that the body writes, as a contract names them. Nothing, if it cannot name some.
pub(super) fn written(subject: &Subject<'_>) -> Option<Vec<Term>> {
    let (found, is_complete) = guessed(subject);
    is_complete.then_some(found)
}

fn guessed(subject: &Subject<'_>) -> (Vec<Term>, bool) {
    let program = subject.program;
    let varies = |it: &Term| {
        rewrite::variables(it)
            .iter()
            .any(|&id| walk::is_local(program, id) && !subject.is_stable(id))
    };
    let is_shared =
        |it: &Term| frames::variable_of(it).is_none_or(|id| !walk::is_local(program, id));
    let is_named = |it: &Term| {
        rewrite::variables(it)
            .iter()
            .all(|&id| matches!(program[id].storage, Storage::Global | Storage::Parameter))
    };
    let objects = frames::written(subject, subject.body);
    let (mut found, mut is_complete) = (Vec::new(), objects.is_some());
    let followed =
        symbolic::paths(subject).exits.into_iter().flat_map(|it| it.stores).map(|it| it.0);
    let followed: Vec<Term> =
        followed.filter(|it| is_shared(it) && is_named(it) && subject.sites.is_empty()).collect();
    for object in objects.into_iter().flatten().filter(is_shared) {
        let array = frames::array_of(&object, &varies);
        if !varies(&object) {
            found.push(frames::whole(object));
        } else if followed.iter().any(|it| it.ty == object.ty) {
            found.extend(followed.iter().filter(|it| it.ty == object.ty).cloned());
        } else if is_named(&array) {
            found.extend(frames::regions(subject, &array, &object.ty, Extent::Valid));
        } else {
            is_complete = false;
        }
    }
    (frames::without_parts(found), is_complete)
}

/// What a pointer of unknown origin may point to.
fn reachable(subject: &Subject<'_>) -> Vec<Term> {
    let (program, effects) = (subject.program, subject.analysis.effects);
    let addressed = effects.variables_of(subject.id).into_iter().filter(|it| it.1).map(|it| it.0);
    let globals =
        addressed.filter(|&it| program[it].storage == Storage::Global && !program[it].constant);
    let required = acsl::behaviors(program, subject.id).flat_map(|it| &it.requires);
    let valid = required.flat_map(|it| frames::valid_objects(subject, &it.predicate));
    globals.map(|it| frames::whole(build::variable(program, it))).chain(valid).collect()
}

/// Ranges that the loops' guards suggest, for an array whose extent the contract does not give.
fn bounded(subject: &Subject<'_>, location: &Term) -> Vec<Term> {
    let Some((array, Term { kind: TermKind::Range(None, None), .. })) = build::as_element(location)
    else {
        return Vec::new();
    };
    let parameters = subject.program[subject.id]
        .parameters
        .iter()
        .map(|&it| build::variable(subject.program, it));
    let counts = parameters.filter(|it| {
        build::is_integer(it)
            && subject
                .sites
                .iter()
                .flat_map(|it| &it.guard)
                .any(|guard| rewrite::contains(guard, it))
    });
    let up_to =
        |last| build::element(array.clone(), build::range(Some(build::integer(0)), Some(last)));
    counts.flat_map(|count| [up_to(build::plus(&count, -1)), up_to(count)]).collect()
}

/// The function's `assigns` clauses with the fewest further locations that make them hold.
pub(super) fn advice(
    analysis: &Analysis<'_>,
    id: FunctionId,
) -> Result<Option<(Deference, Advice)>, Stopped> {
    let Some(subject) = &Subject::new(analysis, id) else { return Ok(None) };
    let (mut further, is_complete) = guessed(subject);
    further.extend(reachable(subject).into_iter().filter(|_| !is_complete));
    // The widest are last, and so the first to be left out.
    let further = rewrite::distinct(
        further.iter().flat_map(|it| [bounded(subject, it), vec![it.clone()]].concat()),
    );
    let clauses: Vec<_> =
        acsl::behaviors(analysis.program, id).flat_map(|it| &it.assigns).collect();
    let mut lists: Vec<Vec<Term>> = vec![further; clauses.len()];
    let amendments = |lists: &[Vec<Term>], widen: Widen| {
        let changed = clauses.iter().zip(lists).filter(|it| !it.1.is_empty());
        changed
            .map(|(old, more)| Amendment {
                function: id,
                change: Change::Assigns(Some(old.span), widen(&old.locations, more)),
            })
            .collect::<Vec<_>>()
    };
    let holds = |lists: &[Vec<Term>]| {
        frames_hold(analysis, id, &amendments(lists, |old, more| [old, more].concat()))
    };
    if !holds(&lists)? {
        return Ok(None);
    }
    for clause in 0..lists.len() {
        for position in (0..lists[clause].len()).rev() {
            let location = lists[clause].remove(position);
            if !holds(&lists)? {
                lists[clause].insert(position, location);
            }
        }
    }
    let found = proof::prove(analysis, id, &amendments(&lists, write::widened), Aim::Proof)?;
    // To write beyond an array that the clause lists is more often a fault of the code. Any other
    // write could be mended in the code only by dropping it.
    let old = || clauses.iter().flat_map(|it| &it.locations).filter(|it| rewrite::reads_cell(it));
    let array = |it: &Term| frames::array_of(it, &|_| false);
    let stretches =
        lists.iter().flatten().any(|new| old().any(|old| rewrite::same(&array(old), &array(new))));
    let deference = if stretches { Deference::Plausible } else { Deference::None };
    Ok(found.map(|it| (deference, Advice::new(AdviceKind::Frame, it))))
}

/// Whether no short run writes outside the amended clauses.
fn frames_hold(
    analysis: &Analysis<'_>,
    id: FunctionId,
    amendments: &[Amendment],
) -> Result<bool, Stopped> {
    analysis.of(&amended(analysis.program, amendments), |analysis| {
        let Ok(mut passive) = Mode::Bounded(BOUND, None).passive(analysis, id) else {
            return Ok(false);
        };
        let goals = passive.conditions.goals.iter().filter(|it| it.0.kind == GoalKind::Assigns);
        let all = passive.terms.all(goals.map(|it| it.1));
        let broken = Asker::new(analysis, passive).break_goal(all, Budget::Brief);
        Ok(analysis.decide_one(broken)? == Ok(Answer::Unsatisfiable))
    })
}
