//! Our implementations of published localization methods, to compare Faultline with.
//!
//! They share its front end, its verification conditions and its prover, so that what differs in a
//! comparison is the method.

mod fixed_inputs;
mod given;
mod hvc14;
mod maxsat;
mod normalize;
mod runs;
mod sample;
mod spectrum;
mod whole_program;

use faultline_frontend::Span;
use faultline_frontend::typed::{FunctionId, Program};
use faultline_logic::{Answer, Prover, Stopped};

pub(crate) use spectrum::Spectrum;

use crate::candidates::Candidates;
use crate::parallel::each;
use crate::session::{Analysis, Reply};
use crate::{
    Diagnosis, Findings, FunctionFinding, Location, Options, Reloader, Status, UndecidedCandidate,
    verify,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Baseline {
    /// Whole expressions that can meet each goal of their function, taken alone.
    Hvc14,
    /// Single expressions of the whole program that can mend a fixed set of failing inputs.
    FixedInputs,
    /// The lines in the minimal correction sets of one failing run.
    MaxSat,
    Tarantula,
    Ochiai,
    DStar,
    /// Lines by how closely the tests that kill one of their mutants match the failing ones. It
    /// needs a folder of tests, and so does the next.
    Metallaxis,
    /// Lines by the failing tests that their mutants mend, less the passing ones that they break.
    Muse,
}

/// How the methods that run a program get their runs.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Testing {
    /// Where runs start. Without one, they start from each function that is not proved.
    pub entry: Option<String>,
    /// Without them, inputs are generated from the precondition.
    pub tests: Option<Tests>,
    pub seed: u64,
}

/// Inputs, as a table.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Tests {
    /// What each column sets, named as in a counterexample: `n`, `a[2]`, `p->next`.
    pub names: Vec<String>,
    /// An empty cell leaves its input to the precondition.
    pub rows: Vec<Vec<Option<i128>>>,
    /// The names of the columns that were left out, since they set no input.
    pub remarks: Vec<String>,
}

impl Tests {
    /// The variable that a name such as `*p` or `a[2].x` starts from.
    pub fn root(name: &str) -> &str {
        name.trim_start_matches('*').split(['[', '.', '-']).next().unwrap_or_default()
    }
}

/// Localizes with a baseline, which gives no repair.
pub fn analyse_as(
    baseline: Baseline,
    testing: &Testing,
    program: &faultline_frontend::program::Program,
    options: &Options,
    prover: &dyn Prover,
    reloader: &dyn Reloader,
) -> Result<Findings, Stopped> {
    if matches!(baseline, Baseline::Metallaxis | Baseline::Muse) {
        return Err(Stopped("mutation-based localization needs a folder of tests".into()));
    }
    let work = |analysis: &Analysis<'_>| localize(analysis, baseline, testing);
    let (functions, effort) = Analysis::run(program, options, prover, reloader, work)?;
    let warnings = program.warnings.clone();
    Ok(Findings { functions, warnings, ties_span_functions: true, effort, ..Findings::default() })
}

fn localize(
    analysis: &Analysis<'_>,
    baseline: Baseline,
    testing: &Testing,
) -> Result<Vec<FunctionFinding>, Stopped> {
    let starts = match &testing.entry {
        Some(name) if baseline != Baseline::Hvc14 => entry(analysis.program, name),
        _ => each(&analysis.functions(), |&id| Ok((id, verify::function(analysis, id)?.finding)))?,
    };
    let done = each(&starts, |(id, finding)| {
        let (mut finding, mut spectrum) = (finding.clone(), Spectrum::default());
        match (finding.status, baseline) {
            (Status::Proved | Status::Unsupported, _) => {}
            (_, Baseline::Hvc14) => hvc14::localize(analysis, *id, &mut finding)?,
            _ => whole_program::localize(
                analysis,
                baseline,
                testing,
                *id,
                &mut finding,
                &mut spectrum,
            )?,
        }
        Ok((finding, spectrum))
    })?;
    let (mut functions, spectra): (Vec<_>, Vec<_>) = done.into_iter().unzip();
    // A spectrum ranks the lines of all functions together.
    if let Some(first) = spectra.iter().position(Spectrum::has_failures) {
        let spectrum = Spectrum::pooled(spectra);
        (functions[first].candidates, functions[first].diagnoses) =
            (spectrum.lines(), spectrum.diagnoses(baseline));
    }
    Ok(functions)
}

/// Runs prove nothing, so an entry function is unknown until one of them fails.
fn entry(program: &Program, name: &str) -> Vec<(FunctionId, FunctionFinding)> {
    let all = (0..).map(FunctionId).zip(&program.functions);
    all.filter(|(_, function)| function.name == name && function.body.is_some())
        .map(|(id, it)| {
            (id, FunctionFinding { status: Status::Unknown, ..FunctionFinding::new(it) })
        })
        .collect()
}

fn diagnosis(location: Location, tie_group: usize, reason: String) -> Diagnosis {
    Diagnosis { locations: vec![location], repairs: Vec::new(), tie_group, vacuous: false, reason }
}

/// The text of the line on which a span starts, without the blanks around it.
pub(crate) fn line_of(program: &Program, span: Span) -> Span {
    let text = program.sources.file(span.file).text();
    let (before, after) = text.split_at(span.start as usize);
    let before = before.rsplit(['\n', '\r']).next().unwrap_or_default().trim_start();
    let after = after.split(['\n', '\r']).next().unwrap_or_default().trim_end();
    Span { start: span.start - before.len() as u32, end: span.start + after.len() as u32, ..span }
}

/// The candidates whose replies `keeps`. Those without an answer are noted as undecided.
fn sift(
    candidates: &Candidates<'_>,
    replies: impl Iterator<Item = (usize, Reply)>,
    keeps: fn(&Answer) -> bool,
    finding: &mut FunctionFinding,
) -> Vec<usize> {
    let mut left = Vec::new();
    for (at, reply) in replies {
        let span = candidates.all[at].origin().span;
        match reply {
            Ok(answer) => left.extend(keeps(&answer).then_some(at)),
            Err(reason) => finding.undecided.push(UndecidedCandidate { span, reason }),
        }
    }
    left
}
