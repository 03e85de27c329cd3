//! Reads a CSV file as people and spreadsheets save it.

mod entry;
mod number;
mod text;

use std::path::{Path, PathBuf};

use csv::StringRecord;
pub(crate) use entry::Entry;

use crate::error::{Error, Result};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// How many rows of titles and remarks may precede the header.
const TITLE_ROWS: usize = 50;

pub(crate) struct Sheet {
    path: PathBuf,
    text: String,
    delimiter: u8,
    header: StringRecord,
    decimal_mark: Option<char>,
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

    fn error(&self, row: &StringRecord, message: impl AsRef<str>) -> Error {
        // A record's position lies before the line ends that precede it.
        let rest = self.text[offset(row)..].trim_start_matches(['\r', '\n']);
        let before = &self.text[..self.text.len() - rest.len()];
        let line = before.matches('\n').count().max(before.matches('\r').count()) + 1;
        Error::at_line(&self.path, line, message)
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
    text.trim().chars().take(80).collect()
}
