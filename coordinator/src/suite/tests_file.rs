//! Reads a suite's test inputs: a CSV file with a column for each input and a row for each test.

use std::path::Path;

use faultline_analysis::Tests;
use faultline_frontend::LoadError;

use crate::text::{error_at, read_text, with_newlines};

const MOST_MIB: u64 = 64;
/// How many rows of titles may precede the header.
const TITLE_ROWS: usize = 20;

/// The cells of a row, and its line.
type Row = (Vec<String>, usize);

/// `is_variable` tells whether the program has a variable of some name, in upper or lower case.
///
/// A column of another name holds remarks, unless it holds only numbers: then it is more likely
/// misspelled, and the analysis refuses it.
pub fn read_tests(path: &Path, is_variable: &dyn Fn(&str) -> bool) -> Result<Tests, LoadError> {
    let text = with_newlines(&read_text(path, MOST_MIB)?);
    let fail = |line: usize, message: String| error_at(path, &text, (line, 1), 1, message);
    let is_input = |name: &str| is_variable(Tests::root(name));
    let (separator, (header, line), rows) = split(&text, &is_input);
    let mut names = header.iter().enumerate().filter(|(_, name)| !name.is_empty());
    if let Some((_, name)) = names.find(|(at, name)| header[..*at].contains(name)) {
        return Err(fail(line, format!("two columns are named `{name}`")));
    }
    let needed = header.iter().rposition(|name| is_input(name)).map_or(0, |last| last + 1);
    for (cells, line) in &rows {
        let (found, wanted) = (cells.len(), header.len());
        if found < needed || cells.iter().skip(wanted).any(|cell| !cell.is_empty()) {
            return Err(fail(
                *line,
                format!("the header has {wanted} cells, and this row {found}"),
            ));
        }
    }

    let mut tests = Tests::default();
    tests.rows = vec![Vec::new(); rows.len()];
    for (at, name) in header.iter().enumerate() {
        let value = |(cells, line): &Row| match cells.get(at).map_or("", String::as_str) {
            "" => Ok(None),
            cell => integer(cell, separator)
                .map(Some)
                .map_err(|it| fail(*line, format!("`{cell}` {it}"))),
        };
        let values = match rows.iter().map(value).collect::<Result<Vec<_>, _>>() {
            values if is_input(name) => values?,
            Ok(values) if values.iter().all(Option::is_none) => continue,
            Ok(values) if !name.is_empty() => values,
            _ => {
                tests.remarks.push(name.clone());
                continue;
            }
        };
        tests.names.push(name.clone());
        tests.rows.iter_mut().zip(values).for_each(|(row, value)| row.push(value));
    }
    if tests.names.is_empty() || tests.rows.is_empty() {
        let message =
            "there is no test: a header that names inputs and a row of integers are needed";
        return Err(fail(1, message.into()));
    }
    Ok(tests)
}

/// The separator and the header are those with which a row names the most inputs.
fn split(text: &str, is_input: &dyn Fn(&str) -> bool) -> (u8, Row, Vec<Row>) {
    let rows = |separator| {
        let mut reader = csv::ReaderBuilder::new();
        reader.delimiter(separator).has_headers(false).flexible(true).trim(csv::Trim::All);
        // A flexible reader of text in memory has no way to fail.
        let records = reader.from_reader(text.as_bytes()).into_records().flatten();
        let mut counted = (0, 1);
        let rows = records.map(move |record| {
            // A record's position lies before the empty lines that precede it.
            let start = record.position().map_or(0, |at| at.byte() as usize);
            let start = text.len() - text[start..].trim_start_matches('\n').len();
            counted = (start, counted.1 + text[counted.0..start].matches('\n').count());
            (record.iter().map(String::from).collect::<Vec<_>>(), counted.1)
        });
        rows.filter(|(cells, _)| cells.iter().any(|cell| !cell.is_empty()))
    };
    let starts = b",;\t|".iter().flat_map(|&separator| {
        rows(separator).take(TITLE_ROWS).enumerate().map(move |(at, (cells, _))| {
            let inputs = cells.iter().filter(|cell| is_input(cell)).count();
            (std::cmp::Reverse(inputs), at, std::cmp::Reverse(cells.len()), separator)
        })
    });
    let (_, at, _, separator) = starts.min_by_key(|it| (it.0, it.1, it.2)).unwrap_or_default();
    let mut rows = rows(separator).skip(at);
    let header = rows.next().unwrap_or_default();
    let rows = rows.filter(|row| row.0 != header.0).collect();
    (separator, header, rows)
}

/// Spreadsheets and data frames write `100.0`, `1e+06` and `TRUE` for what were integers.
fn integer(cell: &str, separator: u8) -> Result<i128, &'static str> {
    let mut text = cell.to_lowercase().replace('\u{2212}', "-");
    if separator != b',' {
        text = text.replacen(',', ".", 1);
    }
    if let Some(truth) = ["false", "true"].iter().position(|word| *word == text) {
        return Ok(truth as i128);
    }
    let (number, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
    let leads_a_group = (1..=3).contains(&whole.trim_start_matches(['-', '+', '0']).len());
    if fraction == "000" && leads_a_group && number == text {
        return Err("could have a decimal mark or grouped thousands; write only its digits");
    }
    let fraction = fraction.trim_end_matches('0');
    let value = || {
        let exponent = exponent.parse::<u32>().ok()?;
        let shift = exponent.checked_sub(fraction.len() as u32)?;
        // From twelve digits on, a spreadsheet rounds, as in 1.23457e+18.
        let is_exact = fraction.is_empty() || shift == 0 || exponent < 11;
        let digits = format!("{whole}{fraction}").parse::<i128>().ok().filter(|_| is_exact)?;
        digits.checked_mul(10i128.checked_pow(shift)?)
    };
    value().ok_or("is no integer")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Result<Tests, String> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        let is_variable = |name: &str| ["n", "a"].contains(&name.to_lowercase().as_str());
        read_tests(file.path(), &is_variable).map_err(|error| error.to_string())
    }

    #[test]
    fn the_forms_that_spreadsheets_save_are_one_table() {
        for text in [
            "n,a[0]\n-100,\n",
            "\u{feff}n;a[0];\r\n;;\r\n-100,0;;\r\n",
            "\nn\ta[0]\n -1E+02 \t",
            "Tests, by hand\n\n,n,a[0],Why; and how\n0,-100.0,,\"low, see 7\"\n",
            "sep=;\nn;a[0];remark\n-100;\n",
        ] {
            let tests = read(text).unwrap();
            assert_eq!(tests.names, ["n", "a[0]"], "{text}");
            assert_eq!(tests.rows, [[Some(-100), None]], "{text}");
        }
        assert_eq!(read("N,why\nTRUE,4\n0,none\n").unwrap().remarks, ["why"]);
    }

    #[test]
    fn what_is_no_whole_number_or_could_be_two_is_refused_with_its_line() {
        for (cell, message) in [
            ("2.5", "is no integer"),
            ("1.23457E+18", "is no integer"),
            ("1e99", "is no integer"),
            ("2.000", "could have a decimal mark"),
        ] {
            let error = read(&format!("n\n\n1\n\n{cell}\n")).unwrap_err();
            assert!(error.contains(&format!(":5:1: `{cell}` {message}")), "{error}");
        }
    }
}
