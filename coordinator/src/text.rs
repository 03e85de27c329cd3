//! Reads the user's text files, and points into them.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use faultline_encoding::{Encoding, decode};
use faultline_frontend::{LoadError, SourceRange};

use crate::CodePage;

/// Reads a file in whichever encoding it was saved, unless it is larger than `limit_mib`.
pub fn read_text(path: &Path, limit_mib: u64) -> Result<String, LoadError> {
    let decoded = decode(&read_bytes(path, limit_mib)?);
    decoded.map(|(text, _)| text).map_err(|error| unreadable(path, error))
}

/// The same for a file of names and settings, which may be in any code page.
pub fn read_legible(path: &Path, limit_mib: u64) -> Result<String, LoadError> {
    let decoded = decode(&read_bytes(path, limit_mib)?);
    let (text, encoding) = decoded.map_err(|error| unreadable(path, error))?;
    let Some(page) = CodePage::of(&text).filter(|_| encoding == Encoding::Legacy) else {
        return Ok(text);
    };
    if !page.is_declared {
        tracing::warn!(
            "{} is not UTF-8, and is read as {}; to be sure, save it as UTF-8 or start it with \
             `# coding: NAME`",
            path.display(),
            page.name()
        );
    }
    Ok(page.convert(&text))
}

pub fn read_bytes(path: &Path, limit_mib: u64) -> Result<Vec<u8>, LoadError> {
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| unreadable(path, error))?;
    if bytes.len() as u64 > limit {
        return Err(unreadable(path, format!("it is larger than the limit of {limit_mib} MiB")));
    }
    Ok(bytes)
}

pub fn unreadable(path: &Path, cause: impl std::fmt::Display) -> LoadError {
    LoadError::new(format!("cannot read {}: {cause}", path.display()))
}

/// An error about `length` characters of `text`, from a line and a column that start at 1.
pub fn error_at(
    path: &Path,
    text: &str,
    (line, column): (usize, usize),
    length: usize,
    message: impl Into<String>,
) -> LoadError {
    let mut error = LoadError::new(message);
    error.line_text = Some(text.lines().nth(line.max(1) - 1).unwrap_or_default().into());
    let (line, column) = (line.max(1) as u32, column.max(1) as u32);
    let end_column = column + length.max(1) as u32;
    error.range = Some(SourceRange { file: path.into(), line, column, end_line: line, end_column });
    error
}

/// Line ends as `\n`, however the file was saved.
pub fn with_newlines(text: &str) -> String {
    text.replace("\r\n", "\n").replace('\r', "\n")
}
