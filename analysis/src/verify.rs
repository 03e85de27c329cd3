//! Verification: one obligation for each goal.

use std::collections::BTreeSet;

use faultline_frontend::Note;
use faultline_frontend::typed::FunctionId;
use faultline_ir as ir;
use faultline_logic::{Answer, Budget, Obligation, Stopped, Term, Undecided};
use faultline_vcgen::{Passive, Pointers};

use crate::asker::{Asker, bindings, inputs};
use crate::modes::Mode;
use crate::session::{Analysis, Reply};
use crate::{Binding, FunctionFinding, Goal, GoalKind, LemmaFinding, Status, vacuity};

/// How many variables of a lemma are tried for an induction.
const INDUCTIONS: usize = 3;

pub(crate) struct Verified {
    pub id: FunctionId,
    pub finding: FunctionFinding,
    /// Beside those of the finding.
    pub goals: Vec<ir::Goal>,
    /// The goals to be mended: those that failed, or if none did those that are unproved.
    pub open_goals: Vec<ir::Goal>,
    /// Those whose contracts stand for them in the proof.
    pub callees: BTreeSet<FunctionId>,
    pub warnings: Vec<Note>,
    pub assumptions: Vec<Note>,
    pub overflow_unchecked: bool,
}

impl Asker {
    /// The replies for all goals, and then for the further obligations. Scripts are named after `owner`.
    fn prove_goals(
        &mut self,
        analysis: &Analysis<'_>,
        owner: Option<&str>,
        further: Vec<Obligation>,
    ) -> Result<Vec<Reply>, Stopped> {
        let mut obligations = Vec::new();
        for (goal, formula) in self.passive.conditions.goals.clone() {
            if formula != Term::TRUE {
                let obligation = obligations.push_mut(self.break_goal(formula, Budget::Full));
                owner.into_iter().for_each(|owner| name_goal(analysis, obligation, owner, &goal));
            }
        }
        obligations.extend(further);
        let goals: Vec<Term> = self.passive.conditions.goals.iter().map(|goal| goal.1).collect();
        let mut replies = analysis.decide(obligations)?.into_iter();
        let reply = |&goal: &Term| {
            if goal == Term::TRUE { Some(Ok(Answer::Unsatisfiable)) } else { replies.next() }
        };
        let mut all: Vec<Reply> = goals.iter().filter_map(reply).collect();
        all.extend(replies);
        Ok(all)
    }

    /// A solver makes no induction, so where it gives up it is offered the steps of some.
    fn prove_lemma(&mut self, analysis: &Analysis<'_>, name: &str) -> Result<Status, Stopped> {
        let (direct, _) = status(&self.prove_goals(analysis, Some(name), Vec::new())?[0]);
        if direct == Status::Unknown {
            let steps = self.passive.terms.induction_steps(self.passive.conditions.goals[0].1);
            for step in steps.into_iter().take(INDUCTIONS) {
                let broken = self.break_goal(step, Budget::Brief);
                analysis.prover.name(&broken, &format!("{name}.induction"));
                if analysis.decide_one(broken)? == Ok(Answer::Unsatisfiable) {
                    return Ok(Status::Proved);
                }
            }
        }
        Ok(direct)
    }
}

/// Tells a prover that keeps scripts what an obligation is about.
fn name_goal(analysis: &Analysis<'_>, obligation: &Obligation, owner: &str, goal: &ir::Goal) {
    if analysis.prover.wants_names() {
        let at =
            analysis.program.sources.range(analysis.origins.span(goal.site.unwrap_or(goal.origin)));
        let (file, kind) = (
            at.file.file_stem().unwrap_or_default().to_string_lossy(),
            GoalKind::of(goal.kind).name(),
        );
        analysis
            .prover
            .name(obligation, &format!("{owner}.{kind}.{file}.{}.{}", at.line, at.column));
    }
}

fn status(reply: &Reply) -> (Status, Option<Undecided>) {
    match reply {
        Ok(Answer::Unsatisfiable) => (Status::Proved, None),
        Ok(Answer::Satisfied(_)) => (Status::Failed, None),
        Ok(other) => {
            (Status::Unknown, Some(Undecided::Rejected(format!("the answer was {other:?}"))))
        }
        Err(reason) => (Status::Unknown, Some(reason.clone())),
    }
}

pub(crate) fn function(analysis: &Analysis<'_>, id: FunctionId) -> Result<Verified, Stopped> {
    let function = &analysis.program[id];
    let finding = FunctionFinding::new(function);
    let mut verified = Verified {
        id,
        finding,
        goals: Vec::new(),
        open_goals: Vec::new(),
        callees: BTreeSet::new(),
        warnings: Vec::new(),
        assumptions: Vec::new(),
        overflow_unchecked: false,
    };
    let mut asker = match Mode::Verify.passive(analysis, id) {
        Ok(passive) => Asker::new(analysis, passive),
        Err(note) => {
            (verified.finding.status, verified.finding.unsupported) =
                (Status::Unsupported, Some(analysis.origins.note(&note)));
            return Ok(verified);
        }
    };
    let further = vacuity::obligations(&mut asker);
    let replies = asker.prove_goals(analysis, Some(&function.name), further)?;
    let conditions = asker.passive.conditions.clone();
    let notes = |notes: &[ir::Note]| notes.iter().map(|it| analysis.origins.note(it)).collect();
    verified.warnings = notes(&conditions.warnings);
    verified.warnings.extend(vacuity::warnings(
        analysis,
        id,
        &mut asker,
        &replies[conditions.goals.len()..],
    )?);
    verified.warnings.dedup();
    verified.callees = conditions.cuts.iter().filter_map(|cut| cut.callee).collect();

    let mut goals: Vec<_> = conditions.goals.into_iter().zip(replies.iter().map(status)).collect();
    let span = |origin| analysis.origins.span(origin);
    goals.sort_by_key(|((id, _), _)| (span(id.origin), id.site.map(span)));
    let worst = goals.iter().map(|(_, (status, _))| *status).max().unwrap_or(Status::Proved);
    let open: Vec<_> = goals
        .iter()
        .filter(|(_, (status, _))| *status == worst && worst != Status::Proved)
        .collect();
    verified.open_goals = open.into_iter().map(|((id, _), _)| id.clone()).collect();
    verified.goals = goals.iter().map(|((id, _), _)| id.clone()).collect();
    verified.finding.status = worst;
    verified.finding.goals = (goals.into_iter())
        .map(|((ir::Goal { kind, origin, site, name }, _), (status, undecided))| Goal {
            kind: GoalKind::of(kind),
            span: span(origin),
            site: site.map(span),
            name,
            status,
            undecided,
            given: Vec::new(),
        })
        .collect();
    (verified.assumptions, verified.overflow_unchecked) =
        (notes(&conditions.assumptions), conditions.may_overflow && !analysis.options.rte);
    Ok(verified)
}

/// Values under which the first failed goal fails: the inputs, and then what loops and calls leave.
pub(crate) fn counterexample(
    analysis: &Analysis<'_>,
    verified: &Verified,
) -> Result<Vec<Binding>, Stopped> {
    let wanted = verified.finding.status == Status::Failed && !analysis.options.skip_examples;
    let Some(Ok(passive)) = wanted.then(|| Mode::Verify.passive(analysis, verified.id)) else {
        return Ok(Vec::new());
    };
    let mut asker = Asker::new(analysis, passive);
    let passive = &mut asker.passive;
    let Some(&(_, goal)) =
        passive.conditions.goals.iter().find(|goal| goal.0 == verified.open_goals[0])
    else {
        return Ok(Vec::new());
    };
    let mut inputs = inputs(analysis.program, verified.id, passive, goal);
    let text = |call| analysis.program.sources.text(analysis.origins.span(call)).to_owned();
    inputs.expose_forgotten(passive, goal, text);
    let broken = passive.terms.not(goal);
    // The plainest state comes first, and one that C does not allow is not shown.
    let mut is_real = Term::TRUE;
    for pointers in [Pointers::Apart, Pointers::NotNull, Pointers::MayBeNull] {
        is_real = asker.passive.well_formed(&[broken], pointers);
        let real = asker.passive.terms.and(broken, is_real);
        if real != broken
            && let Ok(Answer::Satisfied(values)) =
                analysis.decide_one(asker.satisfy(real, inputs.wanted.clone(), Budget::Brief))?
        {
            return Ok(bindings(&inputs, &values));
        }
    }
    let wanted = [&inputs.wanted[..], &[is_real]].concat();
    Ok(match analysis.decide_one(asker.satisfy(broken, wanted, Budget::Full))? {
        Ok(Answer::Satisfied(values)) if values.last() != Some(&Some(0)) => {
            bindings(&inputs, &values)
        }
        _ => Vec::new(),
    })
}

/// Whether every goal of a function is proved.
pub(crate) fn is_proved(analysis: &Analysis<'_>, id: FunctionId) -> Result<bool, Stopped> {
    let Ok(passive) = Mode::Verify.passive(analysis, id) else { return Ok(false) };
    let replies = Asker::new(analysis, passive).prove_goals(analysis, None, Vec::new())?;
    Ok(replies.iter().all(|reply| *reply == Ok(Answer::Unsatisfiable)))
}

/// The status of a function and no more. Goals are decided in turn, up to the first that fails.
pub(crate) fn status_of(analysis: &Analysis<'_>, id: FunctionId) -> Result<Status, Stopped> {
    let Ok(passive) = Mode::Verify.passive(analysis, id) else {
        return Ok(Status::Unsupported);
    };
    let (mut asker, mut worst) = (Asker::new(analysis, passive), Status::Proved);
    for (_, goal) in asker.passive.conditions.goals.clone() {
        if goal != Term::TRUE && worst != Status::Failed {
            worst =
                worst.max(status(&analysis.decide_one(asker.break_goal(goal, Budget::Full))?).0);
        }
    }
    Ok(worst)
}

pub(crate) fn lemma(analysis: &Analysis<'_>, position: usize) -> Result<LemmaFinding, Stopped> {
    let lemma = &analysis.program.facts[position];
    let (status, unsupported) = match Passive::lemma(analysis.lowered.core.clone(), position) {
        Ok(passive) => (Asker::new(analysis, passive).prove_lemma(analysis, &lemma.name)?, None),
        Err(note) => (Status::Unsupported, Some(analysis.origins.note(&note))),
    };
    Ok(LemmaFinding {
        name: lemma.name.clone(),
        span: lemma.span,
        status,
        unsupported,
        given: Vec::new(),
    })
}
