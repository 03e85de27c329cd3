//! A table as CSV, with unrounded numbers and without notes.

use std::io;

use super::{Cell, Table};
use crate::escape::cell;

impl Table {
    pub fn csv(&self) -> io::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.columns.iter().map(|c| cell(&c.full_heading()).into_owned()))?;
        for row in self.all_rows() {
            writer.write_record(row.iter().map(|value| match value {
                Cell::Empty => String::new(),
                Cell::Text(text) => cell(text).into_owned(),
                Cell::Number(value, _) => ((value * 1e6).round() / 1e6).to_string(),
            }))?;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }
}
