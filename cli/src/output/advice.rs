//! Advice on annotations, and what is said of a repair's proof, in words and as excerpts.

use annotate_snippets::{Group, Level};
use faultline_analysis::{Advice, AdviceKind, ClauseChange, FunctionFinding, Repair, Status};
use faultline_frontend::Sources;

use super::excerpts::patches;
use super::text::footer;
use super::wording::{enumerate, excerpt, quote};
use crate::terminal::count;

/// `add X and change Y to Z`.
pub fn changes(sources: &Sources, advice: &Advice) -> String {
    let change = |ClauseChange { span, is_new, text, .. }: &ClauseChange| match (text, is_new) {
        (Some(text), true) => format!("add {}", quote(text)),
        (Some(text), false) => format!("change {} to {}", excerpt(sources, *span), quote(text)),
        (None, _) => format!("remove {}", excerpt(sources, *span)),
    };
    enumerate(advice.clauses.iter().map(change))
}

/// Whether the code is proved to meet the contract that it has.
pub fn clears_code(function: &FunctionFinding) -> bool {
    function.advice.first().is_some_and(|it| it.kind == AdviceKind::Auxiliary)
}

pub fn group<'a>(
    sources: &'a Sources,
    function: &FunctionFinding,
    advice: &'a Advice,
) -> Group<'a> {
    let title = match function.status {
        Status::Proved => format!("{} is proved with these annotations", quote(&function.name)),
        _ => advice.kind.meaning().into(),
    };
    let mut elements = patches(sources, &advice.edits);
    elements.extend(advice.objection.as_deref().map(|it| footer("note", withheld(it))));
    Level::HELP.secondary_title(title).elements(elements)
}

fn withheld(objection: &str) -> String {
    format!("`--patch` does not write this: {objection}")
}

/// What there is to know of a repair beyond its text.
pub fn caveats(repair: &Repair) -> Vec<String> {
    let bounded = repair.checked_iterations.map(|bound| {
        let iterations = count(bound as usize, "iteration");
        format!("this repair is not proved; it is checked for all runs of up to {iterations}, and on longer samples")
    });
    let annotated = (!repair.annotations.is_empty() && bounded.is_none())
        .then(|| "this repair is proved with the annotations shown".into());
    bounded.into_iter().chain(annotated).chain(repair.objection.as_deref().map(withheld)).collect()
}
