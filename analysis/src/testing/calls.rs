//! Changes of statements for a function that has a contract. Calls on drawn inputs stand in for
//! tests, with the annotations as their oracle. What passes them has yet to be proved.

use std::sync::Arc;

use faultline_frontend::Edit;
use faultline_frontend::typed::{ExprKind, FunctionId, Program, Stmt, StmtKind};
use faultline_interpreter::{Ending, ErrorKind, Limit, Limits};
use faultline_ir::{GoalKind, Scenario};
use faultline_logic::Stopped;
use faultline_runner::{Aim, Role, TestCase, TestOptions, Verdict};

use super::changes::{Change, Stage, Workbench};
use super::plan::{Plans, Tolerance};
use super::version::{Suite, Version, context};
use super::waves::Waves;
use super::workers::Workers;
use crate::session::Analysis;
use crate::walk;

/// Of one call, and of each stage of the search.
const STEPS: u64 = 1_000_000;
const BUDGET: u64 = 200_000_000;
const MOST_CALLS: usize = 40;
const DELETION: &str = "a statement less";
const KINDS: [&str; 9] = [
    DELETION,
    "a new statement",
    "a statement in another place",
    "a guard",
    "an initializer",
    "an `else`",
    "an `else` less",
    "`while` for `if`",
    "`do` for `while`",
];

/// The edits after which no call breaks an annotation, each with what it is. The likeliest is first.
pub(crate) fn statement_changes(
    analysis: &Analysis<'_>,
    function: FunctionId,
    scenarios: Vec<Scenario>,
) -> Result<Vec<(Vec<Edit>, &'static str)>, Stopped> {
    let (program, workers) = (
        Arc::new(analysis.program.clone()),
        &Workers::new(analysis.prover, analysis.options.limits),
    );
    let limits = Limits { steps: STEPS, memory: 64 << 20, ..Limits::default() };
    let options = &TestOptions { rte: true, limits, ..TestOptions::default() };
    let call = |(at, scenario): (usize, Scenario)| TestCase {
        // It tells the calls apart.
        arguments: vec![at.to_string()],
        call: Some(scenario),
        ..TestCase::default()
    };
    let drawn: Vec<TestCase> = scenarios.into_iter().enumerate().map(call).collect();
    let runs =
        workers.run(&context(&program, function, &drawn, options), drawn.len(), STEPS, false)?;
    let admitted = drawn.into_iter().zip(runs).filter(|(_, run)| is_admitted(&run.0.verdict));
    let tests: &[TestCase] = &admitted.map(|it| it.0).take(MOST_CALLS).collect::<Vec<_>>();

    let suite = Suite { tests, given: tests.len(), options };
    let version = Version::observe(workers, program, function, suite, STEPS)?;
    let plans = Plans::new(&version, suite, &Tolerance::default());
    let mut found = Vec::new();
    if plans.tests(Role::Failing).next().is_some() {
        let mut bench = Workbench::new(&version, tests, &plans, None);
        bench.sites.retain(|site| bench.code.region(site.region).function == function);
        for stage in [Stage::Edits, Stage::Additions] {
            let mut changes = bench.changes(stage);
            changes.retain(|change| is_wanted(&bench, change));
            let aim = Aim::Repair { probes: 1 };
            let mut waves =
                Waves::new(workers, &bench, &version.context, &plans.search, aim, BUDGET);
            let mut rest = &changes[..];
            while let Some(tried) = waves.next(&mut rest, &|_| None)? {
                for (change, tally) in tried.into_iter().filter(|it| it.1.is_flawless()) {
                    let (term, cost) =
                        tally.term.as_ref().map_or((None, 0), |it| (Some(&it.0), it.1));
                    let edits = bench.edits(change, term, waves.ingredients(change));
                    found.extend(edits.map(|edits| (change.cost + cost, edits, change.what)));
                }
            }
        }
    }
    let (own, mut effort) =
        (workers.effort.get(), analysis.effort.lock().expect("no panic while it is held"));
    effort.obligations += own.obligations;
    effort.cached += own.cached;
    effort.solver_time += own.solver_time;
    found.sort_by_key(|it| it.0);
    Ok(found.into_iter().map(|(_, edits, what)| (edits, what)).collect())
}

/// Whether a call meets the precondition, and has no error that the annotations need not exclude.
fn is_admitted(verdict: &Verdict) -> bool {
    let mut goals = verdict.broken.iter().take(1).chain(&verdict.undecided);
    matches!(verdict.ending, Ending::Exited(_) | Ending::Exceeded(Limit::Steps, _))
        && goals.all(|goal| goal.kind != GoalKind::Requires)
        && verdict.errors.iter().all(|error| error.kind == ErrorKind::Unset)
}

fn is_wanted(bench: &Workbench<'_>, change: &Change) -> bool {
    let statement = change.site.and_then(|at| bench.sites[at].statement());
    KINDS.contains(&change.what)
        // A patched `return` would go past the check of the postcondition.
        && change.draft.edits.iter().all(|edit| !edit.text.contains("return"))
        && (change.what != DELETION || statement.is_some_and(|it| is_local(bench.program, it)))
}

/// Whether it only jumps, or sets a local. A contract may be silent on any other effect that is wanted.
fn is_local(program: &Program, statement: &Stmt) -> bool {
    let StmtKind::Expression(expr) = &statement.kind else {
        return matches!(statement.kind, StmtKind::Break | StmtKind::Continue);
    };
    walk::subexpressions(expr).into_iter().all(|part| match walk::written_place(part) {
        Some(place) => walk::root_variable(place).is_some_and(|it| walk::is_local(program, it)),
        None => !matches!(part.kind, ExprKind::Call(..) | ExprKind::IndirectCall(..)),
    })
}
