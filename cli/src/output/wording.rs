//! The sentences that all formats share.

use std::collections::{BTreeMap, BTreeSet};

use faultline_analysis::{
    Binding, Cause, Conjunct, Diagnosis, FunctionFinding, Goal, LemmaFinding, Repair, Run, Status,
    Suspect,
};
use faultline_frontend::{Sources, Span};

use crate::terminal::{count, printable};

const LONGEST_QUOTE: usize = 72;
const MOST_BINDINGS: usize = 40;
const MOST_STEPS: usize = 12;

pub const OVERFLOW_UNCHECKED: &str =
    "signed arithmetic was taken as exact; `--rte` checks for overflow and other run-time errors";
pub const RESTS_ON_UNPROVED: &str =
    "no failing input was found, so the locations rest on a goal that is unproved and may hold";

/// Source text on one line, in backticks.
pub fn quote(text: &str) -> String {
    format!("`{}`", printable(&text.split_whitespace().collect::<Vec<_>>().join(" ")))
}

/// Like [`quote`], cut short. For text that the reader can see whole in the file.
pub fn excerpt(sources: &Sources, span: Span) -> String {
    let text = sources.text(span).split_whitespace().collect::<Vec<_>>().join(" ");
    match text.char_indices().nth(LONGEST_QUOTE) {
        Some((end, _)) => quote(&format!("{}...", &text[..end])),
        None => quote(&text),
    }
}

/// `a`, `a and b`, `a, b and c`.
pub fn enumerate(items: impl IntoIterator<Item = String>) -> String {
    let mut items: Vec<String> = items.into_iter().collect();
    match items.pop() {
        Some(last) if !items.is_empty() => format!("{} and {last}", items.join(", ")),
        last => last.unwrap_or_default(),
    }
}

fn at_most(most: usize, items: impl ExactSizeIterator<Item = String>) -> Vec<String> {
    let more = items.len().saturating_sub(most);
    items.take(most).chain((more > 0).then(|| format!("and {more} more"))).collect()
}

pub fn headline(function: &FunctionFinding) -> String {
    let name = quote(&function.name);
    match (function.status, &function.cause) {
        (Status::Proved, _) => format!("{name} is proved"),
        (Status::Unsupported, _) => format!("{name} is not supported"),
        _ if super::advice::clears_code(function) => {
            format!("{name} is not proved: its annotations are missing, too weak or wrong")
        }
        (_, Some(Cause::Annotation { .. })) if !function.advice.is_empty() => {
            format!("{name} is not proved: an annotation is at fault")
        }
        (_, Some(Cause::Annotation { suspects, .. })) => {
            let what = match suspects.first().map(|suspect| &suspect.callee) {
                Some(Some(callee)) => format!("the contract of {}", quote(callee)),
                Some(None) => "a loop invariant".into(),
                None => "an annotation".into(),
            };
            format!("{name} is not proved: {what} may be too weak")
        }
        (Status::Unknown, _) => format!("{name} is neither proved nor refuted"),
        (Status::Failed, _) => format!("{name} does not meet its contract"),
    }
}

pub fn goal(goal: &Goal) -> String {
    let name = goal.name.as_ref().map(|name| format!(" ({})", quote(name))).unwrap_or_default();
    let failure = goal.kind.failure();
    match (goal.status, &goal.undecided) {
        (Status::Failed, _) => format!("{failure}{name}"),
        (_, Some(reason)) => format!("undecided: {failure}{name}; {reason}"),
        (_, None) => format!("undecided: {failure}{name}"),
    }
}

/// One sentence for each unproved premise that other goals of a function rest on.
pub fn given(sources: &Sources, function: &FunctionFinding) -> Vec<String> {
    let line = |span| sources.range(span).line;
    let mut resting: BTreeMap<_, BTreeSet<u32>> = BTreeMap::new();
    for goal in &function.goals {
        for premise in &goal.given {
            let lines = resting.entry((line(premise.span), premise.kind.name())).or_default();
            lines.insert(line(goal.site.unwrap_or(goal.span)));
        }
    }
    let sentence = |((at, kind), lines): ((u32, &str), BTreeSet<u32>)| {
        let subject = if lines.len() == 1 { "a goal on line" } else { "goals on lines" };
        let verb = if lines.len() == 1 { "is" } else { "are" };
        let lines = enumerate(lines.iter().map(u32::to_string));
        format!("{subject} {lines} {verb} proved only given the {kind} on line {at}")
    };
    resting.into_iter().map(sentence).collect()
}

pub fn lemma(lemma: &LemmaFinding) -> String {
    let state = match lemma.status {
        Status::Proved => "is proved",
        Status::Failed => "does not hold",
        Status::Unknown => "is not proved",
        Status::Unsupported => "is not supported",
    };
    format!("lemma {} {state}", quote(&lemma.name))
}

pub fn real_run(function: &FunctionFinding) -> Option<&Run> {
    match &function.cause {
        Some(Cause::Code(run) | Cause::Either(run)) => Some(run),
        _ => None,
    }
}

/// The values to show for a failure: those of a real run where there is one.
pub fn failing_values(function: &FunctionFinding) -> &[Binding] {
    real_run(function).map_or(&function.counterexample, |run| &run.input)
}

/// The failing values, with what they are. Only a replay shows that they are a real input.
pub fn values(function: &FunctionFinding) -> Option<String> {
    let bindings = failing_values(function);
    let kind = match function.cause {
        Some(Cause::Code(_) | Cause::Either(_)) => "failing input",
        Some(Cause::Annotation { .. }) => "state that the annotations let through",
        _ => "counterexample",
    };
    let shown = bindings.iter().map(|binding| format!("{} = {}", binding.name, binding.value));
    (!bindings.is_empty()).then(|| format!("{kind}: {}", at_most(MOST_BINDINGS, shown).join(", ")))
}

pub fn conjunct(conjunct: &Conjunct) -> String {
    let values = conjunct.values.iter().map(|it| printable(&format!("{} = {}", it.name, it.value)));
    format!("this is false, with {}", enumerate(values))
}

pub fn step(sources: &Sources, &(condition, outcome): &(Span, bool)) -> String {
    format!("{} is {outcome}", excerpt(sources, condition))
}

/// `line 7` in the function's own file, and `other.c:7` elsewhere.
fn line(sources: &Sources, function: &FunctionFinding, span: Span) -> String {
    let at = sources.range(span);
    if span.file == function.span.file {
        format!("line {}", at.line)
    } else {
        printable(&format!("{}:{}", at.file.display(), at.line))
    }
}

pub fn path(sources: &Sources, function: &FunctionFinding) -> Option<String> {
    let run = real_run(function)?;
    let describe = |taken: &(Span, bool)| {
        format!("{}: {}", line(sources, function, taken.0), step(sources, taken))
    };
    let steps = run.path.iter().map(describe);
    (!run.path.is_empty()).then(|| at_most(MOST_STEPS, steps).join("\n"))
}

pub fn cause(sources: &Sources, function: &FunctionFinding, cause: &Cause) -> String {
    let line = |run: &Run| line(sources, function, run.broken);
    match cause {
        Cause::Code(run) if function.advice.iter().any(|it| it.outranked_by == 0) => {
            format!("the code or the contract; a real run breaks the clause at {}", line(run))
        }
        Cause::Code(run) => format!("the code; a real run breaks the clause at {}", line(run)),
        Cause::Either(run) => format!(
            "the code or the annotation; a real run breaks only the one at {}, so either could be wrong",
            line(run)
        ),
        Cause::Annotation { checked_iterations: Some(bound), .. } => format!(
            "an annotation; no real run of up to {} breaks the contract, and longer runs were not checked",
            count(*bound as usize, "iteration")
        ),
        Cause::Annotation { .. } => "an annotation; no real run breaks the contract".into(),
        _ => "undetermined; no real run was found that breaks the contract, nor ruled out".into(),
    }
}

fn open_variables(suspect: &Suspect) -> Option<String> {
    (!suspect.open.is_empty()).then(|| enumerate(suspect.open.iter().map(|name| quote(name))))
}

pub fn suspect(suspect: &Suspect) -> String {
    let subject = match &suspect.callee {
        Some(callee) => format!("the contract of {}", quote(callee)),
        None => "the invariant of this loop".into(),
    };
    match open_variables(suspect) {
        Some(open) => format!("{subject} leaves {open} open"),
        None => format!("{subject} lets an impossible state through"),
    }
}

pub fn strengthen(suspect: &Suspect) -> String {
    let clause = match &suspect.callee {
        Some(callee) => format!("give {} an `ensures` or `assigns` clause", quote(callee)),
        None => "add a `loop invariant`".into(),
    };
    let open = open_variables(suspect).unwrap_or_else(|| "that state".into());
    format!("{clause} that says more about {open}")
}

pub fn repair(sources: &Sources, diagnosis: &Diagnosis, repair: &Repair) -> String {
    let changes = repair.edits.iter().map(|edit| {
        let mut definitions = diagnosis.locations.iter().filter_map(|at| at.definition.as_ref());
        let place = definitions
            .find(|(_, body)| body.contains(edit.span) || edit.span.contains(*body))
            .map(|(name, _)| format!(" in the definition of {}", quote(name)));
        let (old, new) = (excerpt(sources, edit.span), quote(&edit.text));
        format!("{old} to {new}{}", place.unwrap_or_default())
    });
    format!("change {}", enumerate(changes))
}

/// What to do about a diagnosis: its best repair, or else where to look.
pub fn advice(sources: &Sources, diagnosis: &Diagnosis) -> String {
    if let Some(best) = diagnosis.repairs.first() {
        return repair(sources, diagnosis, best);
    }
    let places = enumerate(diagnosis.locations.iter().map(|at| excerpt(sources, at.span)));
    match (diagnosis.vacuous, diagnosis.locations.len()) {
        (true, _) => format!("changing {places} helps only by keeping the function from returning"),
        (false, 1) => format!("another value of {places} would meet the contract"),
        (false, _) => format!("other values of {places} together would meet the contract"),
    }
}

pub fn macro_definition(name: &str) -> String {
    format!("from the definition of {}", quote(name))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quotes_are_one_printable_line() {
        assert_eq!(quote("a &&\r\n\t b == '\x1b'"), "`a && b == '\u{fffd}'`");
    }

    #[test]
    fn long_lists_say_what_they_leave_out() {
        assert_eq!(at_most(2, (1..6).map(|n| n.to_string())), ["1", "2", "and 3 more"]);
        assert_eq!(enumerate((1..4).map(|n| n.to_string())), "1, 2 and 3");
    }
}
