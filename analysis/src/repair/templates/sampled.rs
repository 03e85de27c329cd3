//! A statement that is missing, misplaced or unguarded. There are too many such changes to prove
//! each, so runs on sampled inputs sift them first.

use faultline_frontend::typed::FunctionId;
use faultline_frontend::{Edit, Sources, Span};
use faultline_logic::Stopped;

use super::plainly_fails;
use crate::repair::grammar::REWRITE;
use crate::repair::judge::Judge;
use crate::repair::{Patch, Unranked};
use crate::sampling::scenarios;
use crate::session::Analysis;
use crate::testing::statement_changes;

/// Of the changes that pass the runs.
const PROOFS: usize = 6;

/// The likeliest change that is proved, and that leaves the `claims` as they are.
pub(super) fn diagnosis(
    analysis: &Analysis<'_>,
    id: FunctionId,
    judge: &Judge<'_>,
    claims: &[Span],
) -> Result<Option<Unranked>, Stopped> {
    let changes = statement_changes(analysis, id, scenarios(analysis, id))?.into_iter();
    let changes =
        changes.filter_map(|(edits, what)| Some((joined(&analysis.program.sources, edits)?, what)));
    let changes = changes.filter(|(edit, _)| claims.iter().all(|claim| !claim.overlaps(edit.span)));
    for (edit, what) in changes.take(PROOFS) {
        if judge.accepts_unless(std::slice::from_ref(&edit), plainly_fails)? {
            return Ok(Some(Unranked::at(edit.span, Patch::of_edit(edit, REWRITE + 4, what))));
        }
    }
    Ok(None)
}

/// As one edit, with the text between them.
fn joined(sources: &Sources, mut edits: Vec<Edit>) -> Option<Edit> {
    edits.sort_by_key(|edit| edit.span);
    edits.into_iter().reduce(|first, second| {
        let between =
            sources.text(Span { start: first.span.end, end: second.span.start, ..first.span });
        Edit {
            span: Span { end: second.span.end, ..first.span },
            text: first.text + between + &second.text,
        }
    })
}
