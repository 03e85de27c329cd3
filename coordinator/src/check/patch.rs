//! Puts the best fixes of all functions together, whether of code or of annotations.
//!
//! Each repair was verified alone. Two can still clash, as where one mends a macro and the other
//! makes up for its old value, so a repair joins the others only if they verify together.

use faultline_analysis::{Depth, Options, Status, analyse};
use faultline_frontend::{Edit, Input, reload, unified_diff};
use faultline_logic::{Prover, Stopped};

use super::{Analysed, CheckError, Fix, FromInput, RankedFunction, ranked};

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
    /// Those of the repaired ones in which it changes only annotations.
    pub annotated: Vec<String>,
    /// Those whose repair is checked only up to a bound.
    pub unproved: Vec<String>,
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
        let functions = ranked(std::slice::from_ref(analysed));
        let mut open: Vec<_> = functions.iter().map(|it| (it.function, offers(it))).collect();
        open.retain(|(function, offers)| function.status == Status::Failed || !offers.is_empty());
        // A change to a macro or to a callee's contract may mend other functions too, so it goes first.
        open.sort_by_key(|(_, offers)| !offers.first().is_some_and(|it| it.reaches_out));
        for (function, offers) in open {
            let name = || function.name.clone();
            match chosen.mend(&function.name, function.status, &offers)? {
                Some(offer) => {
                    patch.repaired.push(name());
                    patch.annotated.extend((!offer.changes_code).then(name));
                    patch.unproved.extend((!offer.is_proved).then(name));
                }
                None => patch.unrepaired.extend((function.status == Status::Failed).then(name)),
            }
        }
        edits.push(chosen.edits);
    }
    let changes = programs.iter().zip(&edits).map(|(it, edits)| (&it.program.sources, &edits[..]));
    patch.diff = unified_diff(&changes.collect::<Vec<_>>())
        .map_err(|error| faultline_frontend::LoadError::new(error.to_string()))?;
    Ok(patch)
}

/// One way to mend a function.
#[derive(Clone)]
struct Offer {
    edits: Vec<Edit>,
    changes_code: bool,
    is_proved: bool,
    /// It changes text that other functions depend on.
    reaches_out: bool,
}

/// Those that may be written, best first.
fn offers(entry: &RankedFunction<'_>) -> Vec<Offer> {
    let of = |fix| match fix {
        Fix::Code(ranked) => (ranked.diagnosis.repairs.iter().filter(|it| it.objection.is_none()))
            .map(|it| Offer {
                edits: [&it.edits[..], &it.annotations].concat(),
                changes_code: true,
                is_proved: it.checked_iterations.is_none(),
                reaches_out: it.edits_elsewhere(ranked.diagnosis),
            })
            .collect(),
        Fix::Annotations(advice) => {
            let reaches_out = advice
                .clauses
                .iter()
                .any(|it| it.text.as_ref().is_some_and(|it| !it.starts_with("loop")));
            let offer = Offer {
                edits: advice.edits.clone(),
                changes_code: false,
                is_proved: true,
                reaches_out,
            };
            Vec::from_iter(advice.objection.is_none().then_some(offer))
        }
    };
    entry.fixes().into_iter().flat_map(of).collect()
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
    /// Gives the offer that it has taken.
    fn mend(
        &mut self,
        name: &str,
        status: Status,
        offers: &[Offer],
    ) -> Result<Option<Offer>, Stopped> {
        let mut offers = offers.to_vec();
        if !self.edits.is_empty() {
            let changes_code = offers.first().is_none_or(|it| it.changes_code);
            let as_it_is =
                Offer { edits: Vec::new(), changes_code, is_proved: true, reaches_out: false };
            offers.insert(if status == Status::Proved { offers.len() } else { 0 }, as_it_is);
        }
        for offer in offers {
            let more: Vec<_> =
                offer.edits.iter().filter(|it| !self.edits.contains(it)).cloned().collect();
            if more.iter().any(|new| self.edits.iter().any(|old| old.span.overlaps(new.span))) {
                continue;
            }
            let edits = [self.edits.clone(), more].concat();
            let functions: Vec<String> =
                self.mended.iter().cloned().chain(offer.is_proved.then(|| name.into())).collect();
            if self.edits.is_empty() || functions.is_empty() || self.verifies(&edits, &functions)? {
                (self.edits, self.mended) = (edits, functions);
                return Ok(Some(offer));
            }
        }
        Ok(None)
    }

    fn verifies(&self, edits: &[Edit], functions: &[String]) -> Result<bool, Stopped> {
        let Ok(edited) = reload(self.input, &self.analysed.program, edits) else {
            return Ok(false);
        };
        let mut options = self.options.clone();
        (options.depth, options.functions) = (Depth::Verify, functions.to_vec());
        (options.infer, options.annotate, options.skip_examples) = (false, false, true);
        let findings = analyse(&edited, &options, self.prover, &FromInput(self.input))?;
        Ok(findings.functions.iter().all(|function| function.status == Status::Proved))
    }
}
