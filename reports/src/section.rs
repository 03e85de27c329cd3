//! What is shown of one suite: on the page, in files and in a terminal.

use std::io;

use crate::figures::{self, Figure};
use crate::store::history::Snapshot;
use crate::suite::Suite;
use crate::tables::{self, Table};

pub(crate) struct Section<'a> {
    pub suite: &'a Suite<'a>,
    pub summary: Table,
    pub versions: Table,
    pub history: Option<Table>,
    pub overviews: Vec<Figure>,
    pub scatter_plots: Vec<Figure>,
}

impl<'a> Section<'a> {
    pub fn new(suite: &'a Suite<'a>, history: &[Snapshot]) -> io::Result<Self> {
        Ok(Section {
            suite,
            summary: tables::summary(suite),
            versions: tables::versions(suite),
            history: tables::history(suite, history),
            overviews: figures::overviews(suite, history)?,
            scatter_plots: figures::scatter_plots(suite)?,
        })
    }
}
