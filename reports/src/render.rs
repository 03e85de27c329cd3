//! From stored runs to `report.html`, `tables/` and `figures/`.

use std::collections::BTreeSet;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};

use crate::error::{InFile, Result};
use crate::escape::plain;
use crate::section::Section;
use crate::store::{self, Draft, Run, history};
use crate::suite::suites;
use crate::{Layout, page, tables};

const PAGE: &str = "report.html";
/// Lists the files of the last rendering, so that the next removes stale ones and no others.
const RENDERED: &str = "details/rendered.json";
/// A terminal gets no longer table of versions than this.
const TERMINAL_ROWS: usize = 100;

/// What was rendered.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The path of `report.html`.
    pub page: PathBuf,
    /// For a terminal: each suite's metrics by tool, with notes.
    pub summary: String,
    /// For a terminal: each suite's versions by tool. A long table keeps only its mean and median.
    pub versions: String,
    /// How many rows of the results are `unknown`, `unsupported` or `error`.
    pub unanalysed: usize,
    /// Such as a missing shard.
    pub warnings: Vec<String>,
}

/// Renders the run stored in `folder` into that folder.
pub fn render(folder: &Path) -> Result<Report> {
    render_with(folder, &Layout::default())
}

/// [`render`], with choices that take the place of the run's own.
pub fn render_with(folder: &Path, layout: &Layout) -> Result<Report> {
    let run = Run::read(folder)?;
    let layout = layout.or(&run.info.layout);
    let history = history::read(folder)?;
    let (suites, unplaced) = suites(&run, layout.ranking());
    let mut warnings = [run.warnings.clone(), unplaced].concat();
    if let Some(shard) = run.info.shard.filter(|shard| shard.count > 1) {
        let (index, count) = (shard.index, shard.count);
        warnings.push(format!("this is only shard {index}/{count}; report on all to merge them"));
    }

    let sections =
        suites.iter().map(|suite| Section::new(suite, &history, &layout).in_file(folder));
    let sections = sections.collect::<Result<Vec<_>>>()?;
    let mut files = Files { folder, written: BTreeSet::new() };
    sections.iter().try_for_each(|section| files.write_section(section))?;
    files.write("tables/macros.tex".into(), tables::macros(&suites))?;
    files.write(PAGE.into(), page::html(&run, &sections, &warnings)?)?;
    files.remove_stale()?;

    let each =
        |text: fn(&Section) -> String| sections.iter().map(text).collect::<Vec<_>>().join("\n");
    Ok(Report {
        page: folder.join(PAGE),
        summary: match sections.is_empty() {
            true => "The run has no results.\n".into(),
            false => each(|section| section.summary.text()),
        },
        versions: each(|section| section.versions.abridged(TERMINAL_ROWS).text()),
        unanalysed: run.rows.iter().filter(|row| !row.status.is_decided()).count(),
        warnings: warnings.iter().map(|warning| plain(warning)).collect(),
    })
}

struct Files<'a> {
    folder: &'a Path,
    written: BTreeSet<String>,
}

impl Files<'_> {
    fn write_section(&mut self, section: &Section) -> Result<()> {
        for table in [&section.summary, &section.versions].into_iter().chain(&section.further) {
            self.write(format!("tables/{}.tex", table.stem), table.latex())?;
            self.write(format!("tables/{}.md", table.stem), table.markdown())?;
            self.write(format!("tables/{}.csv", table.stem), table.csv().in_file(self.folder)?)?;
        }
        for figure in section.overviews.iter().chain(&section.scatter_plots) {
            self.write(format!("figures/{}.svg", figure.stem), &figure.svg)?;
            self.write(format!("figures/{}.pdf", figure.stem), &figure.pdf)?;
        }
        Ok(())
    }

    fn write(&mut self, name: String, content: impl AsRef<[u8]>) -> Result<()> {
        let mut draft = Draft::create(self.folder.join(&name))?;
        draft.write(|out| out.write_all(content.as_ref()))?;
        self.written.insert(name);
        draft.keep()
    }

    fn remove_stale(self) -> Result<()> {
        let list = self.folder.join(RENDERED);
        let earlier: BTreeSet<String> = store::read_json(&list).unwrap_or_default();
        // Going by the folders' own entries keeps a damaged list from naming any other file.
        for part in ["tables", "figures"] {
            let folder = self.folder.join(part);
            fs::create_dir_all(&folder).in_file(&folder)?;
            for entry in fs::read_dir(&folder).in_file(&folder)? {
                let entry = entry.in_file(&folder)?;
                let name = format!("{part}/{}", entry.file_name().display());
                if earlier.contains(&name) && !self.written.contains(&name) {
                    store::remove(&entry.path())?;
                }
            }
        }
        Draft::json(list, &self.written)?.keep()
    }
}
