//! Figures that others published, read from any CSV.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::{Error, Result};
use crate::sheet::{Entry, Sheet};

const FIGURES: [&str; 7] =
    ["locations", "lines", "candidates", "seconds", "hit", "rank", "repaired"];

/// Where published figures are, and how to read them.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct PublishedSource {
    pub file: PathBuf,
    /// The name of the source. If the figures are of one tool, they are shown under this name.
    pub label: String,
    pub citation: String,
    /// What a reader must know to compare the figures, such as the machine that they come from.
    pub note: Option<String>,
    /// The suite that the versions belong to. By default, the one that shares most of their names.
    pub suite: Option<String>,
    /// Keeps only this tool's rows of a file with a `tool` column.
    pub tool: Option<String>,
    /// The file's header for each of our columns, where it differs. Ours are `version`, `tool`,
    /// `locations`, `lines`, `candidates`, `seconds`, `hit`, `rank` and `repaired`.
    pub columns: BTreeMap<String, String>,
}

impl PublishedSource {
    pub fn new(file: &Path, label: impl Into<String>, citation: impl Into<String>) -> Self {
        PublishedSource {
            file: file.into(),
            label: label.into(),
            citation: citation.into(),
            note: None,
            suite: None,
            tool: None,
            columns: BTreeMap::new(),
        }
    }

    /// Reads the figures, for [`RunInfo::published`](crate::RunInfo::published). Call it before
    /// the sweep starts, so that a bad file costs no time.
    pub fn read(&self) -> Result<Published> {
        self.check()?;
        let mut sheet = Sheet::read(&self.file, self.header("version"))?;
        let columns = self.find_columns(&sheet)?;
        sheet.learn_decimal_mark(&columns.figures);
        let mut tools = self.tools(&sheet, &columns)?;
        match (&mut tools[..], &self.tool) {
            ([], Some(tool)) => return Err(self.error(format!("no row has figures of `{tool}`"))),
            ([], None) => return Err(self.error("no row has figures")),
            ([only], _) => only.name.clone_from(&self.label),
            _ => {}
        }
        let PublishedSource { label, citation, note, suite, .. } = self.clone();
        Ok(Published { label, citation, note, suite, tools })
    }

    fn check(&self) -> Result<()> {
        if self.label.trim().is_empty() || self.citation.trim().is_empty() {
            return Err(self.error("published figures need a label and a citation"));
        }
        let ours = [&["version", "tool"][..], &FIGURES].concat();
        match self.columns.keys().find(|name| !ours.contains(&name.as_str())) {
            Some(name) => Err(self.error(format!(
                "cannot map a column to `{name}`; the choices are {}",
                ours.join(", ")
            ))),
            None => Ok(()),
        }
    }

    fn find_columns(&self, sheet: &Sheet) -> Result<Columns> {
        let (version, tool) = (self.column(sheet, "version")?, self.column(sheet, "tool")?);
        let mut figures = [None; FIGURES.len()];
        for (column, name) in figures.iter_mut().zip(FIGURES) {
            *column = self.column(sheet, name)?;
        }
        if figures.iter().all(Option::is_none) {
            let ours = FIGURES.join(", ");
            let problem = format!("found no figures; name or map a column to one of {ours}");
            return Err(sheet.header_error(problem));
        }
        Ok(Columns { version, tool, figures })
    }

    /// The wanted tools that have figures, in the order of the file.
    fn tools(&self, sheet: &Sheet, columns: &Columns) -> Result<Vec<PublishedTool>> {
        let names_tools = columns.tool.is_some();
        let mut tools: Vec<PublishedTool> = Vec::new();
        for entry in sheet.entries() {
            let entry = entry?;
            let (name, version) = (entry.text(columns.tool), entry.text(columns.version));
            if names_tools && self.tool.as_ref().is_some_and(|wanted| wanted != name) {
                continue;
            }
            let figures = columns.read(&entry)?;
            let is_named = !(version.is_empty() || names_tools && name.is_empty());
            // A version with an empty rank is a miss, even if the row gives nothing else.
            if figures.is_empty() && !(is_named && columns.has_ranks()) {
                continue;
            }
            if !is_named {
                return Err(entry.error("this row has figures, but lacks its version or tool"));
            }
            let index = tools.iter().position(|tool| tool.name == name).unwrap_or_else(|| {
                tools.push(PublishedTool { name: name.into(), versions: BTreeMap::new() });
                tools.len() - 1
            });
            let earlier = tools[index].versions.insert(version.into(), figures);
            if earlier.is_some_and(|earlier| !(earlier.is_empty() && figures.is_empty())) {
                let hint = if names_tools { "" } else { "; several tools need a `tool` column" };
                return Err(entry.error(format!("version `{version}` is listed twice{hint}")));
            }
        }
        tools.retain(|tool| !tool.versions.values().all(Figures::is_empty));
        Ok(tools)
    }

    fn header<'a>(&'a self, ours: &'a str) -> &'a str {
        self.columns.get(ours).map_or(ours, String::as_str)
    }

    /// A mapped column must exist. A header that is mapped to one column is not also another.
    fn column(&self, sheet: &Sheet, ours: &str) -> Result<Option<usize>> {
        match self.columns.get(ours) {
            Some(theirs) => sheet.required_column(theirs).map(Some),
            None if self.columns.values().any(|theirs| theirs.eq_ignore_ascii_case(ours)) => {
                Ok(None)
            }
            None => sheet.column(ours),
        }
    }

    fn error(&self, message: impl AsRef<str>) -> Error {
        Error::invalid(&self.file, message)
    }
}

/// Where a file has each of our columns.
struct Columns {
    version: Option<usize>,
    tool: Option<usize>,
    /// In the order of [`FIGURES`].
    figures: [Option<usize>; FIGURES.len()],
}

impl Columns {
    fn has_ranks(&self) -> bool {
        let [.., rank, _repaired] = self.figures;
        rank.is_some()
    }

    fn read(&self, entry: &Entry) -> Result<Figures> {
        let [locations, lines, candidates, seconds, hits, rank, repaired] = self.figures;
        let (hit, rank) = (entry.flag(hits)?, entry.number(rank)?);
        if rank.is_some_and(|rank| rank < 1.0) {
            return Err(entry.error("ranks start at 1; leave the cell empty for a miss"));
        }
        if rank.is_some() && hit == Some(false) {
            return Err(entry.error("this row is a miss and has a rank; leave the rank empty"));
        }
        Ok(Figures {
            locations: entry.number(locations)?,
            lines: entry.number(lines)?,
            candidates: entry.number(candidates)?,
            seconds: entry.number(seconds)?,
            // Where hits are counted, a ranked version is among them, or top-k could pass 100%.
            hit: hit.or((hits.is_some() && rank.is_some()).then_some(true)),
            rank,
            repaired: entry.flag(repaired)?,
        })
    }
}

/// The figures of one source.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Published {
    pub(crate) label: String,
    pub(crate) citation: String,
    pub(crate) note: Option<String>,
    pub(crate) suite: Option<String>,
    pub(crate) tools: Vec<PublishedTool>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct PublishedTool {
    pub name: String,
    pub versions: BTreeMap<String, Figures>,
}

/// The figures of one tool on one version. What is not given is `None`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Figures {
    pub locations: Option<f64>,
    pub lines: Option<f64>,
    pub candidates: Option<f64>,
    pub seconds: Option<f64>,
    pub hit: Option<bool>,
    pub rank: Option<f64>,
    pub repaired: Option<bool>,
}

impl Figures {
    pub fn is_empty(&self) -> bool {
        *self == Figures::default()
    }
}
