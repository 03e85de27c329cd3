//! A run's results by suite and tool, with the published figures beside them.

use std::collections::BTreeSet;

use crate::names::{Names, natural_order};
use crate::published::Published;
use crate::row::{Row, tool_order};
use crate::sample::Sample;
use crate::store::Run;
use crate::summary::{Figures, Summary};
use crate::wording::{counted, some_of};

pub(crate) struct Suite<'a> {
    pub name: &'a str,
    /// What the names of its files start with.
    pub stem: String,
    pub versions: Vec<&'a str>,
    /// The measured tools, then the published ones.
    pub series: Vec<Series<'a>>,
    /// What any table of the suite has to say about its figures.
    pub notes: Vec<String>,
}

/// One tool on one suite.
pub(crate) struct Series<'a> {
    pub tool: &'a str,
    pub published: bool,
    /// Picks its colour and marker. A measured tool has the same in every suite.
    pub style: usize,
    /// One for each version of the suite.
    pub figures: Vec<Option<Figures>>,
    pub summary: Summary,
}

impl<'a> Series<'a> {
    fn new(tool: &'a str, published: bool, style: usize, figures: Vec<Option<Figures>>) -> Self {
        let summary = Summary::of(figures.iter().flatten());
        Series { tool, published, style, figures, summary }
    }

    pub fn label(&self) -> String {
        format!("{}{}", self.tool, self.mark())
    }

    /// What must follow the tool's name wherever it is shown.
    pub fn mark(&self) -> &'static str {
        if self.published { " (published)" } else { "" }
    }

    pub fn sample(&self, get: fn(&Figures) -> Option<f64>) -> Sample {
        self.figures.iter().flatten().filter_map(get).collect()
    }

    pub fn cached(&self) -> usize {
        self.figures
            .iter()
            .flatten()
            .filter_map(|one| one.measured)
            .filter(|run| run.cached)
            .count()
    }
}

/// The suites of `run`, and a warning for each source of published figures that fits none.
pub(crate) fn suites(run: &Run) -> (Vec<Suite<'_>>, Vec<String>) {
    let tools: BTreeSet<&str> = run.rows.iter().map(|row| row.tool.as_str()).collect();
    let mut tools = Vec::from_iter(tools);
    tools.sort_by(|a, b| tool_order(&run.info.tools, a, b));

    let mut stems = Names::default();
    let by_suite = run.rows.chunk_by(|a, b| a.suite == b.suite);
    let mut suites: Vec<_> =
        by_suite.map(|rows| Suite::measured(rows, &tools, &mut stems)).collect();

    let mut warnings = Vec::new();
    for source in &run.info.published {
        // In reverse, so that the first of equally good suites is taken.
        let allowed = suites.iter_mut().rev();
        let allowed = allowed.filter(|suite| source.suite.as_ref().is_none_or(|s| s == suite.name));
        let fits = allowed.map(|suite| (suite.shared_versions(source), suite));
        match fits.max_by_key(|(shared, _)| *shared) {
            Some((1.., suite)) => suite.add_published(source),
            _ => warnings.push(format!(
                "the published figures of {} are left out: none of their versions is in this run",
                source.label
            )),
        }
    }
    (suites, warnings)
}

impl<'a> Suite<'a> {
    fn measured(rows: &'a [Row], tools: &[&'a str], stems: &mut Names) -> Self {
        let by_version = || rows.chunk_by(|a, b| a.version == b.version);
        let series = tools.iter().enumerate().map(|(style, &tool)| {
            let figures = |rows: &[Row]| rows.iter().find(|row| row.tool == tool).map(Figures::of);
            Series::new(tool, false, style, by_version().map(figures).collect())
        });
        let series: Vec<_> = series.filter(|series| series.summary.versions > 0).collect();
        let cached: usize = series.iter().map(Series::cached).sum();
        let note =
            format!("Cached: verdicts of an earlier run are in {}.", counted(cached, "time"));
        Suite {
            name: &rows[0].suite,
            stem: stems.file(&rows[0].suite),
            versions: by_version().map(|rows| rows[0].version.as_str()).collect(),
            series,
            notes: (cached > 0).then_some(note).into_iter().collect(),
        }
    }

    fn shared_versions(&self, source: &Published) -> usize {
        let listed = |version: &str| source.tools.iter().any(|t| t.versions.contains_key(version));
        self.versions.iter().filter(|version| listed(version)).count()
    }

    fn add_published(&mut self, source: &'a Published) {
        for tool in &source.tools {
            let figures = self.versions.iter().map(|&version| tool.versions.get(version).copied());
            let style = self.series.iter().filter(|series| series.published).count();
            let series = Series::new(&tool.name, true, style, figures.collect());
            if series.summary.versions > 0 {
                self.series.push(series);
            }
        }
        self.notes.push(self.note_on(source));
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
