//! What to change, in a program that was localized by its tests.

use annotate_snippets::{AnnotationKind, Group, Level};
use faultline_analysis::{Diagnosis, Repair};
use faultline_coordinator::{Ranked, Tested};
use faultline_frontend::Sources;

use crate::output::excerpts::{excerpts, patches};
use crate::output::messages::{Message, Rule, Severity};
use crate::output::text::{footer, left_out};
use crate::output::wording::{excerpt, quote};
use crate::terminal::printable;

const LOCATION: Rule = Rule("location", "a change here may make the program pass its tests");
/// Of the places after the first, in the text.
const MOST_OTHERS: usize = 4;

fn advice(sources: &Sources, diagnosis: &Diagnosis) -> String {
    match diagnosis.repairs.first() {
        Some(repair) => changes(sources, diagnosis, repair),
        None => format!("look at {}", excerpt(sources, diagnosis.locations[0].span)),
    }
}

fn changes(sources: &Sources, diagnosis: &Diagnosis, repair: &Repair) -> String {
    let change = |(at, new): (&faultline_analysis::Location, &String)| {
        let (old, quoted) = (sources.text(at.span), excerpt(sources, at.span));
        let is_statement = |it: &&str| it.trim_end().ends_with([';', '}']) && !it.trim().is_empty();
        match (
            new.strip_suffix(old).filter(is_statement),
            new.strip_prefix(old).filter(is_statement),
        ) {
            _ if new.is_empty() => format!("delete {quoted}"),
            (Some(added), _) => format!("insert {} before {quoted}", quote(added.trim())),
            (_, Some(added)) => format!("insert {} after {quoted}", quote(added.trim())),
            _ => format!("change {quoted} to {}", quote(new)),
        }
    };
    diagnosis
        .locations
        .iter()
        .zip(&repair.replacements)
        .map(change)
        .collect::<Vec<_>>()
        .join(", and ")
}

pub fn groups(tested: &Tested) -> Vec<Group<'_>> {
    let (sources, all) = (&tested.program.sources, tested.ranked());
    let marks = |entry: &Ranked, kind, label: String| {
        let mut labels = [label].into_iter().chain(std::iter::repeat("together with this".into()));
        let mut label =
            || printable(&format!("#{}: {}", entry.rank, labels.next().unwrap_or_default()));
        entry.diagnosis.locations.iter().map(|at| (at.span, kind, label())).collect::<Vec<_>>()
    };
    let Some((first, others)) = all.split_first() else { return Vec::new() };
    let best = first.diagnosis;
    let mut elements =
        excerpts(sources, marks(first, AnnotationKind::Primary, best.reason.clone()));
    elements.extend(
        best.repairs.first().into_iter().flat_map(|repair| patches(sources, &repair.edits)),
    );
    elements.extend(
        best.repairs.iter().skip(1).map(|other| footer("or", changes(sources, best, other))),
    );
    if best.repairs.is_empty()
        && tested.findings.localization.as_ref().is_some_and(|it| it.is_cut_short)
    {
        elements.push(footer(
            "help",
            "the search for a repair used up its steps; `--budget` gives it more".into(),
        ));
    }
    let mut groups = vec![Level::HELP.secondary_title(advice(sources, best)).elements(elements)];

    let labelled = others.iter().take(MOST_OTHERS).flat_map(|entry| {
        let (diagnosis, reason) = (entry.diagnosis, &entry.diagnosis.reason);
        let repair =
            diagnosis.repairs.first().map(|it| format!("{}; ", changes(sources, diagnosis, it)));
        marks(entry, AnnotationKind::Context, repair.unwrap_or_default() + reason)
    });
    let mut labelled: Vec<_> = labelled.collect();
    if let Some(mark) = labelled.first_mut() {
        mark.1 = AnnotationKind::Primary;
        let mut elements = excerpts(sources, labelled);
        elements.extend(
            (others.len() > MOST_OTHERS).then(|| left_out(others.len() - MOST_OTHERS, "place")),
        );
        groups.push(Level::NOTE.secondary_title("other places to look at").elements(elements));
    }
    groups
}

pub fn messages(tested: &Tested) -> impl Iterator<Item = Message<'_>> {
    let sources = &tested.program.sources;
    tested.ranked().into_iter().map(move |entry| {
        let (diagnosis, rank) = (entry.diagnosis, entry.rank);
        let severity = if rank == 1 { Severity::Warning } else { Severity::Note };
        let text = format!("{} (#{rank}: {})", advice(sources, diagnosis), diagnosis.reason);
        let mut message =
            Message::new(sources, severity, LOCATION, diagnosis.locations[0].span, text);
        let together = format!("#{rank}: together with this");
        message
            .related
            .extend(diagnosis.locations[1..].iter().map(|at| (at.span, together.clone())));
        message.diagnosis = Some(entry);
        message
    })
}
