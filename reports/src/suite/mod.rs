//! A run's results by suite and tool, with the published figures beside them.

mod notes;
mod published;

use std::collections::BTreeSet;

use crate::frame::{Frame, Key, Measure};
use crate::layout::Ranking;
use crate::names::{Names, natural_order};
use crate::row::{Row, tool_order};
use crate::store::{Run, ToolInfo};
use crate::summary::Summary;
use crate::{RunInfo, Status};

pub(crate) struct Suite<'a> {
    pub name: &'a str,
    /// What the names of its files start with.
    pub stem: String,
    pub versions: Vec<&'a str>,
    /// The kinds of fault that its versions have.
    pub kinds: Vec<&'a str>,
    /// The measured tools, then the published ones.
    pub series: Vec<Series<'a>>,
    pub ranking: Ranking,
    /// The kind of each version, as an index.
    version_kinds: Vec<Option<usize>>,
    /// What the tools remarked on their results.
    tool_notes: Vec<String>,
    published_notes: Vec<String>,
}

/// One tool on one suite, under all of its seeds.
pub(crate) struct Series<'a> {
    pub tool: &'a str,
    pub published: bool,
    pub info: ToolInfo,
    /// Picks its colour and marker. A measured tool has the same in every suite.
    pub style: usize,
    pub frame: Frame,
    pub summary: Summary,
    /// For each version of the suite, if it was measured.
    pub statuses: Vec<Option<Status>>,
}

impl Series<'_> {
    pub fn label(&self) -> String {
        format!("{}{}", self.tool, self.mark())
    }

    /// What must follow the tool's name wherever it is shown.
    pub fn mark(&self) -> &'static str {
        if self.published { " (published)" } else { "" }
    }

    pub fn cached(&self) -> usize {
        self.frame.values(Measure::Cached).filter(|&cached| cached == Some(1.0)).count()
    }
}

/// The suites of `run`, and a warning for each source of published figures that fits none.
pub(crate) fn suites(run: &Run, ranking: Ranking) -> (Vec<Suite<'_>>, Vec<String>) {
    let names: BTreeSet<&str> = run.rows.iter().map(|row| row.tool.as_str()).collect();
    let mut names = Vec::from_iter(names);
    names.sort_by(|a, b| tool_order(&run.info.tools, a, b));
    let mut tools: Vec<Seeds> = Vec::new();
    for name in names {
        let tool = run.info.shown_name(name);
        match tools.iter_mut().find(|seeds| seeds.tool == tool) {
            Some(seeds) => seeds.names.push(name),
            None => tools.push(Seeds { tool, names: vec![name] }),
        }
    }

    let mut stems = Names::default();
    let by_suite = run.rows.chunk_by(|a, b| a.suite == b.suite);
    let measured = |rows| Suite::measured(rows, &tools, &run.info, ranking, &mut stems);
    let mut suites: Vec<_> = by_suite.map(measured).collect();
    let sources = run.info.published.iter();
    let warnings = sources.filter_map(|source| published::place(source, &mut suites).err());
    let warnings = warnings.collect();
    (suites, warnings)
}

/// A tool, and the name that it has in the results under each of its seeds.
struct Seeds<'a> {
    tool: &'a str,
    names: Vec<&'a str>,
}

impl<'a> Suite<'a> {
    fn measured(
        rows: &'a [Row],
        tools: &[Seeds<'a>],
        info: &RunInfo,
        ranking: Ranking,
        stems: &mut Names,
    ) -> Self {
        let by_version = || rows.chunk_by(|a, b| a.version == b.version);
        let kind_of = |rows: &'a [Row]| rows.iter().find_map(|row| row.kind.as_deref());
        let mut kinds = Vec::from_iter(by_version().filter_map(kind_of).collect::<BTreeSet<_>>());
        kinds.sort_by(|a, b| natural_order(a, b));
        let index = |kind: &str| kinds.binary_search_by(|it| natural_order(it, kind)).ok();
        let mut suite = Suite {
            name: &rows[0].suite,
            stem: stems.file(&rows[0].suite),
            versions: by_version().map(|rows| rows[0].version.as_str()).collect(),
            version_kinds: by_version().map(|rows| index(kind_of(rows)?)).collect(),
            kinds,
            series: Vec::new(),
            ranking,
            tool_notes: Vec::from_iter(notes::of_tests(by_version())),
            published_notes: Vec::new(),
        };
        for (style, Seeds { tool, names }) in tools.iter().enumerate() {
            let (mut own, mut statuses) = (Vec::new(), vec![None; suite.versions.len()]);
            for (version, rows) in by_version().enumerate() {
                for row in rows {
                    if let Some(seed) = names.iter().position(|name| *name == row.tool) {
                        own.push((Key { seed, ..suite.key(version) }, row));
                        statuses[version].get_or_insert(row.status);
                    }
                }
            }
            if !own.is_empty() {
                let info = info.tool_info.get(names[0]).cloned().unwrap_or_default();
                let frame = Frame::measured(&own, suite.versions.len(), &info, ranking);
                let (summary, published) = (Summary::of(&frame), false);
                suite.tool_notes.extend(notes::of_rows(tool, own.iter().map(|(_, row)| *row)));
                suite.series.push(Series {
                    tool,
                    published,
                    info,
                    style,
                    frame,
                    summary,
                    statuses,
                });
            }
        }
        suite
    }

    fn key(&self, version: usize) -> Key {
        Key { version, kind: self.version_kinds[version], seed: 0 }
    }

    /// The kind of each version on which some tool can be judged.
    pub fn judged_kinds(&self) -> Vec<Option<usize>> {
        let hits: Vec<_> =
            self.measured_series().map(|it| it.frame.by_version(Measure::Hit)).collect();
        let judged = (0..self.versions.len()).filter(|&at| hits.iter().any(|it| it[at].is_some()));
        judged.map(|at| self.version_kinds[at]).collect()
    }

    pub fn measured_series(&self) -> impl Iterator<Item = &Series<'a>> + Clone {
        self.series.iter().filter(|series| !series.published)
    }
}
