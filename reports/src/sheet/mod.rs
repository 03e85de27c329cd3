//! Reads a CSV file as people and spreadsheets save it.

mod number;
mod text;

use std::path::{Path, PathBuf};

use csv::StringRecord;

use crate::error::{Error, Result};
use crate::escape::{from_cell, plain};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How many rows of titles and remarks may precede the header.
const TITLE_ROWS: usize = 50;
/// What people write for "no value".
const BLANKS: [&str; 9] = ["", "-", "--", "–", "—", "?", "na", "n/a", "null"];

pub(crate) struct Sheet {
    path: PathBuf,
    text: String,
    delimiter: u8,
    header: StringRecord,
    decimal_mark: Option<char>,
}

/// A row below the header. A column is given as [`Sheet::column`] returns it, and one that the
/// file lacks reads as blank.
pub(crate) struct Entry<'a> {
    sheet: &'a Sheet,
    cells: StringRecord,
}

impl Sheet {
    /// The header is the first row that has a cell named `key`.
    pub fn read(path: &Path, key: &str) -> Result<Sheet> {
        let text = text::read(path)?;
        let header_with = |delimiter| {
            let mut rows = records(&text, delimiter).take(TITLE_ROWS);
            let header = rows.find(|row| row.len() > 1 && row.iter().any(|c| same_name(c, key)))?;
            Some((delimiter, header))
        };
        let found = DELIMITERS.into_iter().filter_map(header_with).max_by_key(|(_, row)| row.len());
        let Some((delimiter, header)) = found else {
            let first = text.lines().find(|line| !line.trim().is_empty());
            let first = first.map_or("the file is empty".into(), |line| {
                format!("the file starts with `{}`", excerpt(line))
            });
            let message = format!("found no header with `{key}` among its columns; {first}");
            return Err(Error::invalid(path, message));
        };
        Ok(Sheet { path: path.into(), text, delimiter, header, decimal_mark: None })
    }

    pub fn column(&self, name: &str) -> Result<Option<usize>> {
        let mut matches = (0..self.header.len()).filter(|&at| same_name(&self.header[at], name));
        match (matches.next(), matches.next()) {
            (first, None) => Ok(first),
            _ => Err(self.header_error(format!("two columns are named `{name}`; rename one"))),
        }
    }

    pub fn required_column(&self, name: &str) -> Result<usize> {
        self.column(name)?.ok_or_else(|| self.header_error(format!("no column is named `{name}`")))
    }

    pub fn header_error(&self, problem: String) -> Error {
        let header = self.header.iter().map(excerpt).collect::<Vec<_>>().join(", ");
        self.error(&self.header, format!("{problem} (the columns are: {header})"))
    }

    /// Settles how to read numbers like `1,234` from the others in these columns.
    pub fn learn_decimal_mark(&mut self, columns: &[Option<usize>]) {
        let (mut point, mut comma) = (false, false);
        for row in self.body() {
            for cell in columns.iter().filter_map(|&column| row.get(column?)) {
                let mark = number::evident_decimal_mark(cell);
                point |= mark == Some('.');
                comma |= mark == Some(',');
            }
        }
        self.decimal_mark = match (point, comma) {
            (true, false) => Some('.'),
            (false, true) => Some(','),
            _ => None,
        };
    }

    pub fn entries(&self) -> impl Iterator<Item = Result<Entry<'_>>> {
        let named =
            self.header.len() - self.header.iter().rev().take_while(|c| is_empty(c)).count();
        self.body().map(move |cells| {
            if cells.len() >= named && cells.iter().skip(self.header.len()).all(is_empty) {
                return Ok(Entry { sheet: self, cells });
            }
            let (found, expected) = (cells.len(), self.header.len());
            let hint =
                if found > expected { "; quote any cell that holds the separator" } else { "" };
            let message = format!("this row has {found} cells and the header {expected}{hint}");
            Err(self.error(&cells, message))
        })
    }

    /// The rows below the header, without empty ones, one-cell remarks and repeated headers.
    fn body(&self) -> impl Iterator<Item = StringRecord> {
        let rows = records(&self.text, self.delimiter);
        rows.skip_while(|row| offset(row) <= offset(&self.header)).filter(|row| {
            // An unclosed quote swallows the rest of the file, and must not pass for a remark.
            let remark = row.len() == 1 && !row[0].contains(['\n', '\r']);
            !remark && !row.iter().all(is_empty) && *row != self.header
        })
    }

    fn error(&self, row: &StringRecord, message: String) -> Error {
        // A record's position lies before the line ends that precede it.
        let rest = self.text[offset(row)..].trim_start_matches(['\r', '\n']);
        let before = &self.text[..self.text.len() - rest.len()];
        let line = before.matches('\n').count().max(before.matches('\r').count()) + 1;
        Error::at_line(&self.path, line, message)
    }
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

    pub fn error(&self, message: impl Into<String>) -> Error {
        self.sheet.error(&self.cells, message.into())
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

fn records(text: &str, delimiter: u8) -> impl Iterator<Item = StringRecord> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(delimiter);
    // A flexible reader of text in memory has no way to fail.
    builder.from_reader(text.as_bytes()).into_records().flatten()
}

fn offset(row: &StringRecord) -> usize {
    row.position().map_or(0, |position| position.byte() as usize)
}

fn is_empty(cell: &str) -> bool {
    cell.trim().is_empty()
}

fn same_name(a: &str, b: &str) -> bool {
    let normal = |name: &str| name.trim().to_lowercase().replace([' ', '-'], "_");
    normal(a) == normal(b)
}

fn excerpt(text: &str) -> String {
    plain(&text.trim().chars().take(80).collect::<String>())
}
