//! What the methods that run a program share: the program, its runs and their inputs.

use faultline_frontend::typed::{FunctionId, Program, Stmt, StmtKind};
use faultline_logic::Stopped;

use super::normalize::{Assignments, whole_expressions};
use super::runs::Runs;
use super::spectrum::Spectrum;
use super::{Baseline, Testing, fixed_inputs, given, maxsat, sample};
use crate::modes::Mode;
use crate::session::Analysis;
use crate::{FunctionFinding, Status};

/// The bounds on turns of loops and on recursion, which are tried in turn.
const BOUNDS: [u32; 4] = [4, 8, 24, 100];

pub(super) fn localize(
    analysis: &Analysis<'_>,
    baseline: Baseline,
    testing: &Testing,
    entry: FunctionId,
    finding: &mut FunctionFinding,
    spectrum: &mut Spectrum,
) -> Result<(), Stopped> {
    let program = &without_proof_aids(analysis.program, entry);
    analysis.of(program, |analysis| run(analysis, baseline, testing, entry, finding, spectrum))
}

fn run(
    analysis: &Analysis<'_>,
    baseline: Baseline,
    testing: &Testing,
    entry: FunctionId,
    finding: &mut FunctionFinding,
    spectrum: &mut Spectrum,
) -> Result<(), Stopped> {
    let Analysis { program, effects, origins, .. } = *analysis;
    // A function that the suite skips, such as a driver, is run and never blamed.
    let mut suspects = effects.calls.reachable(entry);
    suspects.insert(entry);
    let is_suspect =
        |id: &FunctionId| !analysis.options.skip_functions.contains(&program[*id].name);
    let suspects: Vec<FunctionId> = suspects.into_iter().filter(is_suspect).collect();
    let candidates = match baseline {
        Baseline::FixedInputs => {
            Some(whole_expressions(analysis, &suspects, Assignments::RightSide))
        }
        Baseline::MaxSat => Some(whole_expressions(analysis, &suspects, Assignments::BothSides)),
        _ => None,
    };

    let mut best = None;
    for bound in BOUNDS {
        let prepared = Mode::Bounded(bound, candidates.as_ref()).prepare(analysis, entry);
        let passive = prepared.and_then(|prepared| Ok((prepared.passive()?, prepared)));
        let prepared =
            passive.map_err(|note| origins.note(&note)).and_then(|(mut passive, prepared)| {
                let rows = testing
                    .tests
                    .as_ref()
                    .map(|tests| given::rows(program, entry, &mut passive, tests));
                Ok((rows.transpose()?, Runs::new(analysis, prepared, passive, &suspects)))
            });
        let (rows, mut runs) = match prepared {
            Ok(prepared) => prepared,
            Err(_) if best.is_some() => break,
            Err(note) => {
                (finding.status, finding.unsupported) = (Status::Unsupported, Some(note));
                return Ok(());
            }
        };
        let (tests, look_further) = match rows.zip(testing.tests.as_ref()) {
            Some((rows, table)) => {
                let (tests, left_out) = given::tests(&mut runs, &rows)?;
                finding.left_out = left_out.notes(table, &program[entry].name);
                (tests, !left_out.too_long.is_empty())
            }
            None => {
                let mut tests = sample::covering(&mut runs, baseline)?;
                // Trying inputs can find a failure where the formula is beyond the solver.
                if !tests.iter().any(|test| test.fails) {
                    let admitted = runs.example(runs.outcomes.admitted)?;
                    tests.extend(admitted.and_then(|input| runs.run(&input, None)));
                    sample::walk(&mut runs, &mut tests, &suspects, testing.seed);
                }
                let none_fails = bound == BOUNDS[0] && !tests.iter().any(|test| test.fails);
                let look_further = (none_fails || !runs.can_end()?) && runs.can_overrun()?;
                (tests, look_further)
            }
        };
        best = Some((runs, tests));
        if !look_further {
            break;
        }
    }
    let Some((mut runs, mut tests)) = best else { return Ok(()) };
    if !tests.iter().any(|test| test.fails) {
        return Ok(());
    }
    finding.status = Status::Failed;
    match (baseline, &candidates) {
        (Baseline::FixedInputs, Some(candidates)) => {
            fixed_inputs::localize(&mut runs, candidates, &tests, finding)?;
        }
        (_, Some(candidates)) => maxsat::localize(&mut runs, candidates, &tests, finding)?,
        (_, None) => {
            if testing.tests.is_none() {
                sample::walk(&mut runs, &mut tests, &suspects, testing.seed);
            }
            let tests: Vec<_> = tests.into_iter().map(|test| (test.fails, test.covers)).collect();
            *spectrum = Spectrum::new(runs.lines(), &tests);
        }
    }
    Ok(())
}

/// A run is judged by the entry's contract and by assertions. Invariants and the contracts of
/// callees belong to a proof. Variants stay, since a run that breaks one stands for one that hangs.
fn without_proof_aids(program: &Program, entry: FunctionId) -> Program {
    let mut program = program.clone();
    for (id, function) in (0..).map(FunctionId).zip(&mut program.functions) {
        if let (Some(Ok(body)), None) = (&mut function.body, &function.unprovable) {
            drop_invariants(body);
            function.contract.take_if(|_| id != entry);
        }
    }
    program
}

fn drop_invariants(statement: &mut Stmt) {
    match &mut statement.kind {
        StmtKind::Block(inner) | StmtKind::Ghost(inner) => {
            inner.iter_mut().for_each(drop_invariants)
        }
        StmtKind::If(_, then, otherwise) => {
            drop_invariants(then);
            otherwise.iter_mut().for_each(|inner| drop_invariants(inner));
        }
        StmtKind::Loop(repeat) => {
            (repeat.spec.invariants, repeat.spec.assigns) = (Vec::new(), None);
            drop_invariants(&mut repeat.body);
        }
        StmtKind::Switch(_, body) | StmtKind::Specified(_, body) => drop_invariants(body),
        _ => {}
    }
}
