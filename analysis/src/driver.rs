//! The course of an analysis: verify everything, then look into what is not proved.

use faultline_frontend::program::Program;
use faultline_frontend::typed::Role;
use faultline_logic::{Prover, Stopped};

use crate::advice::malformed;
use crate::parallel::each;
use crate::session::Analysis;
use crate::verify::{self, Verified};
use crate::{Depth, Findings, FunctionFinding, Options, Reloader, Status, acsl, explain};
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
    let is_open = |one: &&Verified| match one.finding.status {
        Status::Failed | Status::Unknown => true,
        Status::Proved => {
            let mut specs = acsl::loops(program, one.id).map(|it| &it.spec);
            analysis.options.annotate
                && specs.any(|it| it.assigns.is_none() || it.variant.is_none())
        }
        Status::Unsupported => false,
    };
    let open: Vec<&Verified> = verified.iter().filter(is_open).collect();
    let mut explained = each(&open, |one| look_into(analysis, one, &verified))?.into_iter();
    if analysis.options.depth != Depth::Verify || analysis.options.annotate {
        findings.warnings.extend(malformed::kept_by_default(analysis));
    }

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

fn look_into(
    analysis: &Analysis<'_>,
    verified: &Verified,
    all: &[Verified],
) -> Result<(FunctionFinding, Vec<Note>), Stopped> {
    let Options { depth, infer, annotate, .. } = *analysis.options;
    if depth != Depth::Verify && verified.finding.status != Status::Proved {
        return explain::function(analysis, verified, all);
    }
    if (infer || annotate)
        && let Some(finding) = explain::with_inference(analysis, verified)?
    {
        return Ok((finding, Vec::new()));
    }
    let counterexample = verify::counterexample(analysis, verified)?;
    let warnings =
        if annotate { malformed::find(analysis, verified)?.warnings } else { Vec::new() };
    Ok((FunctionFinding { counterexample, ..verified.finding.clone() }, warnings))
}
