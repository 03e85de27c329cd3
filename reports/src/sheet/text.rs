//! The text of a file that should be a CSV.

use std::fs;
use std::path::Path;

use faultline_encoding::{Encoding, decode};

use crate::error::{Error, InFile, Result};

pub(super) fn read(path: &Path) -> Result<String> {
    let bytes = fs::read(path).in_file(path)?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"PAR1") {
        return Err(Error::invalid(path, "this is a workbook or Parquet file; give a CSV file"));
    }
    let (text, encoding) =
        decode(&bytes).map_err(|error| Error::invalid(path, error.to_string()))?;
    // Names are matched and shown, so those of another code page must not pass for Latin-1.
    if encoding == Encoding::Legacy
        && let Some(index) = bytes.split(|&byte| byte == b'\n').position(is_unlike_latin)
    {
        let message = "the encoding is not UTF-8, UTF-16 or Latin-1; save the file as UTF-8";
        return Err(Error::at_line(path, index + 1, message));
    }
    Ok(text)
}

/// Western words have few accents in a row, and those hardly ever spell a UTF-8 character.
fn is_unlike_latin(line: &[u8]) -> bool {
    line.windows(4).any(|run| run.iter().all(|byte| !byte.is_ascii()))
        || line.utf8_chunks().any(|chunk| !chunk.valid().is_ascii())
}
