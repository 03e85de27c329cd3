//! Sets published figures beside those of a suite.

use std::collections::BTreeSet;

use super::{Series, Suite};
use crate::frame::{Frame, Measure};
use crate::names::natural_order;
use crate::published::Published;
use crate::store::ToolInfo;
use crate::summary::Summary;
use crate::wording::some_of;

/// An empty rank is a miss, and so no gap.
const WITH_GAPS: [(Measure, &str); 6] = [
    (Measure::Seconds, "time"),
    (Measure::Locations, "locations"),
    (Measure::Lines, "lines"),
    (Measure::Candidates, "candidates"),
    (Measure::Hit, "hit"),
    (Measure::Repaired, "repair"),
];

/// Adds `source` to the suite that it fits best, or gives a warning.
pub(super) fn place<'a>(source: &'a Published, suites: &mut [Suite<'a>]) -> Result<(), String> {
    // In reverse, so that the first of equally good suites is taken.
    let allowed = suites.iter_mut().rev();
    let allowed = allowed.filter(|suite| source.suite.as_ref().is_none_or(|s| s == suite.name));
    let fits = allowed.map(|suite| (suite.shared_versions(source), suite));
    let Some((1.., suite)) = fits.max_by_key(|(shared, _)| *shared) else {
        return Err(format!(
            "the published figures of {} are left out: none of their versions is in this run",
            source.label
        ));
    };
    suite.add_published(source);
    Ok(())
}

impl<'a> Suite<'a> {
    fn shared_versions(&self, source: &Published) -> usize {
        let listed = |version: &str| source.tools.iter().any(|t| t.versions.contains_key(version));
        self.versions.iter().filter(|version| listed(version)).count()
    }

    fn add_published(&mut self, source: &'a Published) {
        self.published_notes.push(self.note_on(source));
        for tool in &source.tools {
            let row =
                |(at, version): (usize, &&str)| Some((self.key(at), tool.versions.get(*version)?));
            let rows: Vec<_> = self.versions.iter().enumerate().filter_map(row).collect();
            if rows.is_empty() {
                let note = format!("{}: left out, as it has no version of this run.", tool.name);
                self.published_notes.push(note);
                continue;
            }
            let frame = Frame::published(&rows, self.versions.len());
            let series = Series {
                tool: &tool.name,
                published: true,
                info: ToolInfo::default(),
                style: self.series.iter().filter(|series| series.published).count(),
                summary: Summary::of(&frame),
                frame,
                statuses: vec![None; self.versions.len()],
            };
            self.published_notes.extend(self.gaps(&series));
            self.series.push(series);
        }
    }

    /// A note for each set of versions on which `series` lacks a figure that it has on others.
    fn gaps(&self, series: &Series) -> Vec<String> {
        let mut gaps: Vec<(Vec<&str>, Vec<&str>)> = Vec::new();
        for (measure, name) in WITH_GAPS.into_iter().filter(|it| series.frame.has(it.0)) {
            let values = self.versions.iter().zip(series.frame.by_version(measure));
            let lacking: Vec<&str> = values.filter(|it| it.1.is_none()).map(|it| *it.0).collect();
            match gaps.iter_mut().find(|(versions, _)| *versions == lacking) {
                Some((_, names)) => names.push(name),
                None if lacking.is_empty() => {}
                None => gaps.push((lacking, vec![name])),
            }
        }
        let note = |(versions, names): (Vec<&str>, Vec<&str>)| {
            format!(
                "{} gives no {} for {} of {} versions, which its totals and plots leave out: {}.",
                series.label(),
                names.join(" or "),
                versions.len(),
                self.versions.len(),
                some_of(&versions)
            )
        };
        gaps.into_iter().map(note).collect()
    }

    fn note_on(&self, source: &Published) -> String {
        let tools = source.tools.iter().map(|tool| tool.name.as_str()).collect::<Vec<_>>();
        let sentence = |text: &str| format!("{}.", text.trim().trim_end_matches('.'));
        let mut note = format!("{}: published figures, from another machine", tools.join(", "));
        if tools.len() > 1 {
            note += &format!(" ({})", source.label);
        }
        note += &format!(". Source: {}", sentence(&source.citation));
        if let Some(remark) = &source.note {
            note += &format!(" {}", sentence(remark));
        }
        let unused = self.unused_versions(source);
        if !unused.is_empty() {
            note += &format!(" Left out, as they are not in this run: {}.", some_of(&unused));
        }
        note
    }

    /// The versions that `source` has figures of, and this suite lacks.
    fn unused_versions<'p>(&self, source: &'p Published) -> Vec<&'p str> {
        let listed = source.tools.iter().flat_map(|tool| &tool.versions);
        let given = listed.filter(|(_, figures)| !figures.is_empty());
        let mut unused: BTreeSet<&str> = given.map(|(version, _)| version.as_str()).collect();
        for version in &self.versions {
            unused.remove(*version);
        }
        let mut unused = Vec::from_iter(unused);
        unused.sort_by(|a, b| natural_order(a, b));
        unused
    }
}
