//! What is shown of one suite: on the page, in files and in a terminal.

use std::io;

use crate::Layout;
use crate::figures::{self, Figure};
use crate::store::history::Snapshot;
use crate::suite::Suite;
use crate::tables::{self, Table};

pub(crate) struct Section<'a> {
    pub suite: &'a Suite<'a>,
    pub summary: Table,
    pub versions: Table,
    /// Those for which the suite has the data.
    pub further: Vec<Table>,
    pub overviews: Vec<Figure>,
    pub scatter_plots: Vec<Figure>,
}

impl<'a> Section<'a> {
    pub fn new(suite: &'a Suite<'a>, history: &[Snapshot], layout: &Layout) -> io::Result<Self> {
        let further = [
            tables::ties(suite),
            tables::kinds(suite),
            tables::intervals(suite),
            tables::significance(suite),
            tables::seeds(suite),
        ];
        let further = further.into_iter().chain(tables::history(suite, history, layout));
        Ok(Section {
            suite,
            summary: tables::summary(suite, layout),
            versions: tables::versions(suite),
            further: further.filter(|it| !it.rows.is_empty()).collect(),
            overviews: figures::overviews(suite, history)?,
            scatter_plots: figures::scatter_plots(suite)?,
        })
    }
}
