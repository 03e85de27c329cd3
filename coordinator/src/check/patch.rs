//! Puts the best repairs of all functions together.
//!
//! Each repair was verified alone. Two can still clash, as where one mends a macro and the other
//! makes up for its old value, so a repair joins the others only if they verify together.

use faultline_analysis::{Depth, FunctionFinding, Options, Repair, Status, analyse};
use faultline_frontend::{Edit, Input, reload, unified_diff};
use faultline_logic::{Prover, Stopped};

use super::{Analysed, CheckError, FromInput};

/// Repairs as one unified diff.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Patch {
    /// For `patch -p1` or `git apply`, in the current folder. Empty if there is no repair.
    pub diff: Vec<u8>,
    /// The functions that verify with it.
    pub repaired: Vec<String>,
    /// The failing functions that still fail.
    pub unrepaired: Vec<String>,
}

/// The patch for what [`check`](super::check) found with the same `input` and `options`.
pub fn best_patch(
    input: &Input,
    options: &Options,
    programs: &[Analysed],
    prover: &dyn Prover,
) -> Result<Patch, CheckError> {
    let mut patch = Patch::default();
    let mut edits = Vec::new();
    for analysed in programs {
        let mut chosen = Chosen { input, options, prover, analysed, edits: vec![], mended: vec![] };
        let mut open: Vec<_> =
            analysed.findings.functions.iter().filter(|it| is_open(it)).collect();
        // A change to a macro may mend other functions too, so it goes first.
        open.sort_by_key(|function| !changes_a_macro(function));
        for function in open {
            if chosen.mend(function)? {
                patch.repaired.push(function.name.clone());
            } else if function.status == Status::Failed {
                patch.unrepaired.push(function.name.clone());
            }
        }
        edits.push(chosen.edits);
    }
    let changes = programs.iter().zip(&edits).map(|(it, edits)| (&it.program.sources, &edits[..]));
    patch.diff = unified_diff(&changes.collect::<Vec<_>>())
        .map_err(|error| faultline_frontend::LoadError::new(error.to_string()))?;
    Ok(patch)
}

fn is_open(function: &FunctionFinding) -> bool {
    function.status == Status::Failed || repairs(function).next().is_some()
}

fn repairs(function: &FunctionFinding) -> impl Iterator<Item = &Repair> {
    function.diagnoses.iter().flat_map(|diagnosis| &diagnosis.repairs)
}

fn changes_a_macro(function: &FunctionFinding) -> bool {
    let best = function.diagnoses.iter().find_map(|it| Some((it, it.repairs.first()?)));
    best.is_some_and(|(diagnosis, repair)| repair.edits_elsewhere(diagnosis))
}

/// The repairs chosen so far in one program.
struct Chosen<'a> {
    input: &'a Input,
    options: &'a Options,
    prover: &'a dyn Prover,
    analysed: &'a Analysed,
    edits: Vec<Edit>,
    mended: Vec<String>,
}

impl Chosen<'_> {
    fn mend(&mut self, function: &FunctionFinding) -> Result<bool, Stopped> {
        let functions = [&self.mended[..], std::slice::from_ref(&function.name)].concat();
        let as_it_is = (!self.edits.is_empty()).then_some(&[][..]);
        for more in as_it_is.into_iter().chain(repairs(function).map(|repair| &repair.edits[..])) {
            let more: Vec<_> = more.iter().filter(|it| !self.edits.contains(it)).cloned().collect();
            if more.iter().any(|new| self.edits.iter().any(|old| old.span.overlaps(new.span))) {
                continue;
            }
            let edits = [self.edits.clone(), more].concat();
            if self.edits.is_empty() || self.verifies(&edits, &functions)? {
                (self.edits, self.mended) = (edits, functions);
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn verifies(&self, edits: &[Edit], functions: &[String]) -> Result<bool, Stopped> {
        let Ok(edited) = reload(self.input, &self.analysed.program, edits) else {
            return Ok(false);
        };
        let mut options = self.options.clone();
        (options.depth, options.functions) = (Depth::Verify, functions.to_vec());
        let findings = analyse(&edited, &options, self.prover, &FromInput(self.input))?;
        Ok(findings.functions.iter().all(|function| function.status == Status::Proved))
    }
}
