//! The JSON form of advice on annotations.

use faultline_analysis::{self as analysis};
use faultline_frontend::Sources;
use serde::Serialize;

use super::json::{Edit, Range, edit, range};

#[derive(Serialize)]
pub(super) struct Advice<'a> {
    kind: &'static str,
    meaning: &'static str,
    outranked_by: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    objection: Option<&'a str>,
    clauses: Vec<Clause<'a>>,
    edits: Vec<Edit<'a>>,
}

#[derive(Serialize)]
struct Clause<'a> {
    change: &'static str,
    clause: Option<&'a str>,
    #[serde(flatten)]
    range: Range<'a>,
}

/// What is known of a repair beyond its text.
#[derive(Serialize)]
pub(super) struct Proof<'a> {
    proved: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    checked_iterations: Option<u32>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    annotations: Vec<Edit<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    objection: Option<&'a str>,
}

pub(super) fn advice<'a>(sources: &'a Sources, advice: &'a analysis::Advice) -> Advice<'a> {
    let clauses = advice.clauses.iter().map(|it| Clause {
        change: match (&it.text, it.is_new) {
            (None, _) => "remove",
            (_, true) => "add",
            (_, false) => "replace",
        },
        clause: it.text.as_deref(),
        range: range(sources, it.span),
    });
    Advice {
        kind: advice.kind.name(),
        meaning: advice.kind.meaning(),
        outranked_by: advice.outranked_by,
        objection: advice.objection.as_deref(),
        clauses: clauses.collect(),
        edits: advice.edits.iter().map(|it| edit(sources, it)).collect(),
    }
}

/// One for each repair. None, where each is proved as it stands and may be written.
pub(super) fn proofs<'a>(sources: &'a Sources, repairs: &'a [analysis::Repair]) -> Vec<Proof<'a>> {
    let proof = |it: &'a analysis::Repair| Proof {
        proved: it.checked_iterations.is_none(),
        checked_iterations: it.checked_iterations,
        annotations: it.annotations.iter().map(|it| edit(sources, it)).collect(),
        objection: it.objection.as_deref(),
    };
    let is_plain = repairs.iter().all(|it| super::advice::caveats(it).is_empty());
    repairs.iter().filter(|_| !is_plain).map(proof).collect()
}
