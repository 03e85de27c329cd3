//! The course of an analysis: verify everything, then look into what is not proved.

use faultline_frontend::program::Program;
use faultline_frontend::typed::Role;
use faultline_logic::{Prover, Stopped};

use crate::parallel::each;
use crate::session::Analysis;
use crate::verify::{self, Verified};
use crate::{Cause, Depth, Findings, FunctionFinding, Options, Reloader, Status, cause, diagnose};
use faultline_frontend::Note;

/// Verifies a program's functions and lemmas, and as far as the options ask explains the failures.
pub fn analyse(
    program: &Program,
    options: &Options,
    prover: &dyn Prover,
    reloader: &dyn Reloader,
) -> Result<Findings, Stopped> {
    let (findings, effort) = Analysis::run(program, options, prover, reloader, everything)?;
    Ok(Findings { effort, ..findings })
}

fn everything(analysis: &Analysis<'_>) -> Result<Findings, Stopped> {
    let program = analysis.program;
    let mut findings = Findings { warnings: program.warnings.clone(), ..Findings::default() };

    let mut verified = each(&analysis.functions(), |&id| verify::function(analysis, id))?;
    let mut lemmas: Vec<usize> = (0..program.facts.len()).collect();
    lemmas.retain(|&at| program.facts[at].role != Role::Admit);
    findings.lemmas = each(&lemmas, |&at| verify::lemma(analysis, at))?;
    if !analysis.options.skip_examples {
        crate::premises::find(analysis, &mut verified, &mut findings.lemmas)?;
    }
    let is_open = |one: &&Verified| matches!(one.finding.status, Status::Failed | Status::Unknown);
    let open: Vec<&Verified> = verified.iter().filter(is_open).collect();
    let mut explained = each(&open, |one| explain(analysis, one, &verified))?.into_iter();

    for one in &verified {
        let explanation = if is_open(&one) { explained.next() } else { None };
        let (finding, warnings) = explanation.unwrap_or_else(|| (one.finding.clone(), Vec::new()));
        findings.functions.push(finding);
        findings.warnings.extend(one.warnings.iter().cloned().chain(warnings));
        findings.overflow_unchecked |= one.overflow_unchecked;
        for note in &one.assumptions {
            if !findings.assumptions.contains(note) {
                findings.assumptions.push(note.clone());
            }
        }
    }
    Ok(findings)
}

fn explain(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
) -> Result<(FunctionFinding, Vec<Note>), Stopped> {
    let mut finding = verified.finding.clone();
    if analysis.options.depth == Depth::Verify {
        finding.counterexample = verify::counterexample(analysis, verified)?;
        return Ok((finding, Vec::new()));
    }
    let cause = cause::find(analysis, verified)?;
    finding.counterexample = match &cause {
        Cause::Code(run) | Cause::Either(run) => run.input.clone(),
        _ => verify::counterexample(analysis, verified)?,
    };
    let warnings = diagnose::function(analysis, verified, all, &cause, &mut finding)?;
    finding.cause = Some(cause);
    Ok((finding, warnings))
}
