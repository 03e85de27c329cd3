//! Reads a suite's test inputs: a CSV file with a column for each input and a row for each test.

use std::path::Path;

use faultline_analysis::Tests;
use faultline_frontend::LoadError;

use crate::text::{error_at, read_text, with_newlines};

const MOST_MIB: u64 = 64;

pub fn read_tests(path: &Path) -> Result<Tests, LoadError> {
    let text = with_newlines(&read_text(path, MOST_MIB)?);
    let fail = |at: Option<&csv::Position>, message: String| {
        error_at(path, &text, (at.map_or(1, |at| at.line() as usize), 1), 1, message)
    };
    // No name of an input holds one of these.
    let separator = text.trim_start().bytes().find(|byte| b",;\t".contains(byte));
    let mut reader = csv::ReaderBuilder::new();
    reader.delimiter(separator.unwrap_or(b','));
    reader.has_headers(false).flexible(true).trim(csv::Trim::All);
    let mut tests = Tests::default();
    for record in reader.from_reader(text.as_bytes()).records() {
        let record = record.map_err(|error| fail(error.position(), error.to_string()))?;
        let fail = |message| fail(record.position(), message);
        if record.iter().all(str::is_empty) {
            continue;
        }
        let mut record: Vec<&str> = record.iter().collect();
        while record.len() > tests.names.len() && record.pop_if(|cell| cell.is_empty()).is_some() {}
        if tests.names.is_empty() {
            for name in record {
                if tests.names.iter().any(|earlier| earlier == name) {
                    return Err(fail(format!("two columns are named `{name}`")));
                }
                tests.names.push(name.into());
            }
        } else if record.len() == tests.names.len() {
            let value = |cell: &str| match cell {
                "" => Ok(None),
                _ => cell.parse().map(Some).map_err(|_| fail(format!("`{cell}` is no integer"))),
            };
            tests.rows.push(record.into_iter().map(value).collect::<Result<_, _>>()?);
        } else {
            let (found, wanted) = (record.len(), tests.names.len());
            return Err(fail(format!("the header has {wanted} cells, and this row {found}")));
        }
    }
    if tests.rows.is_empty() {
        return Err(fail(
            None,
            "there is no test: a header and a row of integers are needed".into(),
        ));
    }
    Ok(tests)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_forms_that_spreadsheets_save_are_one_table() {
        let file = tempfile::NamedTempFile::new().unwrap();
        for text in ["n,a[0]\n-1,\n", "\u{feff}n;a[0];\r\n;;\r\n-1;;\r\n", "\nn\ta[0]\n -1 \t"] {
            std::fs::write(&file, text).unwrap();
            let tests = super::read_tests(file.path()).unwrap();
            assert_eq!(tests.names, ["n", "a[0]"]);
            assert_eq!(tests.rows, [[Some(-1), None]]);
        }
    }
}
