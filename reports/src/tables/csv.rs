//! A table as CSV, with numbers to six decimals and without notes.

use std::io;

use super::{Cell, Table};
use crate::escape::cell;
use crate::statistics::six_decimals;

impl Table {
    pub fn csv(&self) -> io::Result<Vec<u8>> {
        let mut writer = csv::Writer::from_writer(Vec::new());
        writer.write_record(self.columns.iter().map(|c| cell(&c.full_heading()).into_owned()))?;
        for row in self.all_rows() {
            writer.write_record(row.iter().map(|value| match value {
                Cell::Empty => String::new(),
                Cell::Text(text) => cell(text).into_owned(),
                Cell::Number(value, _) => six_decimals(*value).to_string(),
                Cell::Probability(p) => format!("{p:.5e}"),
            }))?;
        }
        writer.into_inner().map_err(|error| error.into_error())
    }
}
