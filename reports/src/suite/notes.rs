//! What a table has to say about its figures, wherever it is pasted.

use std::collections::BTreeSet;

use super::{Series, Suite};
use crate::Status;
use crate::row::Row;
use crate::store::{Origin, Timing};
use crate::summary::Summary;
use crate::wording::counted;

impl Suite<'_> {
    /// For every table: whose tools these are, and what was averaged.
    pub fn notes_on_tools(&self) -> Vec<String> {
        let mut notes = Vec::from_iter(self.note(
            |series| series.info.origin == Origin::Baseline,
            "our implementation of the published method, not its authors' tool.",
        ));
        for series in self.measured_series().filter(|series| series.frame.seeds > 1) {
            notes.push(format!("{}: means over {} seeds.", series.tool, series.frame.seeds));
        }
        notes
    }

    /// Why rates are over fewer versions than the suite has.
    pub fn notes_on_versions(&self) -> Vec<String> {
        let mut groups: Vec<(String, Vec<&str>)> = Vec::new();
        for series in self.measured_series() {
            let Summary { judged, versions, .. } = series.summary;
            let passed = series.statuses.iter().filter(|it| **it == Some(Status::Passed)).count();
            let mut text = format!("hits can be judged in {judged} of {versions} versions.");
            if passed > 0 {
                text += &format!(" No test fails in {passed}.");
            }
            match groups.iter_mut().find(|group| group.0 == text) {
                Some(group) => group.1.push(series.tool),
                None if passed == 0 && (judged == 0.0 || judged == versions) => {}
                None => groups.push((text, vec![series.tool])),
            }
        }
        let is_all =
            |tools: &[&str]| tools.len() > 1 && tools.len() == self.measured_series().count();
        let name =
            |tools: &[&str]| if is_all(tools) { "All tools".into() } else { tools.join(", ") };
        groups.into_iter().map(|(text, tools)| format!("{}: {text}", name(&tools))).collect()
    }

    /// For a table that shows times.
    pub fn notes_on_times(&self) -> Vec<String> {
        let timed = |timing, text| self.note(|series| series.info.timing == timing, text);
        let cached: usize = self.series.iter().map(Series::cached).sum();
        let notes = [
            self.measured_series().any(|it| it.info.timing == Timing::Charged).then(|| {
                "A time includes the solving of every verdict that was used, whoever asked first."
                    .into()
            }),
            timed(
                Timing::Shared,
                "these tools reused each other's verdicts, so their times cannot be compared.",
            ),
            (cached > 0).then(|| {
                format!("Cached: verdicts of an earlier run are in {}.", counted(cached, "time"))
            }),
        ];
        notes.into_iter().flatten().collect()
    }

    /// For a table that shows all series: where figures come from, and what they leave out.
    pub fn notes_on_sources(&self) -> Vec<String> {
        let earlier = self.measured_series().filter_map(|series| {
            Some(format!("{}: from the run of {} UTC.", series.tool, series.info.earlier.as_ref()?))
        });
        earlier.chain(self.tool_notes.iter().chain(&self.published_notes).cloned()).collect()
    }

    fn note(&self, applies: impl Fn(&Series) -> bool, text: &str) -> Option<String> {
        let tools: Vec<&str> =
            self.measured_series().filter(|it| applies(it)).map(|it| it.tool).collect();
        (!tools.is_empty()).then(|| format!("{}: {text}", tools.join(", ")))
    }
}

/// From the rows of each version.
pub(super) fn of_tests<'a>(versions: impl Iterator<Item = &'a [Row]>) -> Option<String> {
    let counts = versions.filter_map(|rows| rows.iter().map(|row| row.set_aside).max());
    let counts: Vec<usize> = counts.filter(|&count| count > 0).collect();
    let (tests, versions) =
        (counted(counts.iter().sum(), "test"), counted(counts.len(), "version"));
    (!counts.is_empty())
        .then(|| format!("Set aside, as the reference fails them: {tests} of {versions}."))
}

pub(super) fn of_rows<'a>(tool: &str, rows: impl Iterator<Item = &'a Row>) -> Option<String> {
    let noted: Vec<_> = rows.filter_map(|row| Some((&row.version, row.note.as_ref()?))).collect();
    let (version, note) = noted.first()?;
    let versions = noted.iter().map(|(version, _)| version).collect::<BTreeSet<_>>().len();
    let note: String = note.chars().take(200).collect();
    Some(match versions {
        1 => format!("{tool} on {version}: {note}."),
        _ => {
            format!("{tool}: results.csv has a note on {versions} versions. On {version}: {note}.")
        }
    })
}
