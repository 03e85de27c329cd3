//! The cells of a row, as texts, numbers and choices.

use csv::StringRecord;

use super::{Sheet, excerpt, number};
use crate::error::{Error, Result};
use crate::escape::from_cell;

/// What people write for "no value".
const BLANKS: [&str; 9] = ["", "-", "--", "–", "—", "?", "na", "n/a", "null"];

/// A row below the header. A column is given as [`Sheet::column`] returns it, and one that the
/// file lacks reads as blank.
pub(crate) struct Entry<'a> {
    pub(super) sheet: &'a Sheet,
    pub(super) cells: StringRecord,
}

impl Entry<'_> {
    pub fn text(&self, column: Option<usize>) -> &str {
        column.and_then(|column| self.cells.get(column)).map_or("", from_cell)
    }

    /// A finite number that is not negative.
    pub fn number(&self, column: Option<usize>) -> Result<Option<f64>> {
        self.parse(column, |text| {
            number::parse(text, self.sheet.decimal_mark, self.sheet.delimiter).map_err(String::from)
        })
    }

    pub fn count(&self, column: Option<usize>) -> Result<Option<usize>> {
        match self.number(column)? {
            Some(number) if number.fract() != 0.0 => Err(self.bad(column, "is not a whole number")),
            number => Ok(number.map(|number| number as usize)),
        }
    }

    pub fn flag(&self, column: Option<usize>) -> Result<Option<bool>> {
        self.parse(column, |text| match text.to_lowercase().as_str() {
            "true" | "yes" | "y" | "1" | "✓" => Ok(true),
            "false" | "no" | "n" | "0" | "✗" => Ok(false),
            _ => Err("is not true, false, yes, no, 1 or 0".into()),
        })
    }

    /// The one of `choices` that the cell names.
    pub fn choice<T: Copy>(
        &self,
        column: Option<usize>,
        choices: &[T],
        name: fn(T) -> &'static str,
    ) -> Result<Option<T>> {
        self.parse(column, |text| {
            let names = || choices.iter().copied().map(name).collect::<Vec<_>>().join(", ");
            let found = choices.iter().find(|&&choice| name(choice).eq_ignore_ascii_case(text));
            found.copied().ok_or_else(|| format!("is not one of {}", names()))
        })
    }

    pub fn error(&self, message: impl AsRef<str>) -> Error {
        self.sheet.error(&self.cells, message)
    }

    fn parse<T>(
        &self,
        column: Option<usize>,
        parse: impl FnOnce(&str) -> std::result::Result<T, String>,
    ) -> Result<Option<T>> {
        let text = self.text(column).trim();
        if BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text)) {
            return Ok(None);
        }
        parse(text).map(Some).map_err(|problem| self.bad(column, &problem))
    }

    fn bad(&self, column: Option<usize>, problem: &str) -> Error {
        let name = excerpt(column.map_or("", |column| &self.sheet.header[column]));
        self.error(format!("`{}` in column `{name}` {problem}", excerpt(self.text(column))))
    }
}
