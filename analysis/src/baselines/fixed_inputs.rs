//! The method of Könighofer and Bloem (FMCAD 2011), for single faults: an expression is a location
//! if, for each of a fixed set of failing inputs, some values in its place make the run pass.

use std::collections::BTreeSet;

use faultline_logic::{Answer, Stopped};

use super::runs::{Runs, Test};
use super::{diagnosis, sift};
use crate::FunctionFinding;
use crate::candidates::Candidates;

const INPUTS: usize = 16;

pub(super) fn localize(
    runs: &mut Runs<'_>,
    candidates: &Candidates<'_>,
    tests: &[Test],
    finding: &mut FunctionFinding,
) -> Result<(), Stopped> {
    // An input that executes other lines than those before it says most.
    let mut paths = BTreeSet::new();
    let mut failing: Vec<&Test> = tests.iter().filter(|test| test.fails).collect();
    failing.sort_by_cached_key(|test| !paths.insert(&test.covers));
    failing.truncate(INPUTS);

    let mut left: Vec<usize> = (0..candidates.all.len()).collect();
    for test in &failing {
        let mended = runs.mended(test)?;
        let questions = left.iter().map(|&at| runs.mended_by(mended, &[at])).collect();
        let replies = runs.analysis.decide(questions)?;
        let patches = |answer: &Answer| *answer != Answer::Unsatisfiable;
        left = sift(candidates, left.into_iter().zip(replies), patches, finding);
    }
    let reason = format!("values in its place mend {0} of {0} failing inputs", failing.len());
    let report = |at: usize| diagnosis(candidates.all[at].location(), 0, reason.clone());
    (finding.candidates, finding.diagnoses) =
        (candidates.all.len(), left.into_iter().map(report).collect());
    Ok(())
}
