//! The crate's one error type.

use std::io;
use std::path::{Path, PathBuf};

use crate::escape::plain;

/// Why a file could not be read or written. The message names the file, and the line if known.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The system refused to read or write a file.
    #[error("{}: {cause}", path.display())]
    #[non_exhaustive]
    Io { path: PathBuf, cause: io::Error },
    /// A file or folder does not hold what it should.
    #[error("{}{}: {message}", path.display(), line.map(|line| format!(":{line}")).unwrap_or_default())]
    #[non_exhaustive]
    Invalid { path: PathBuf, line: Option<usize>, message: String },
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

/// Messages quote what a file holds, so they are made printable here.
impl Error {
    pub(crate) fn invalid(path: &Path, message: impl AsRef<str>) -> Self {
        Error::Invalid { path: path.into(), line: None, message: plain(message.as_ref()) }
    }

    pub(crate) fn at_line(path: &Path, line: usize, message: impl AsRef<str>) -> Self {
        Error::Invalid { path: path.into(), line: Some(line), message: plain(message.as_ref()) }
    }
}

/// Names the file in an I/O error.
pub(crate) trait InFile<T> {
    fn in_file(self, path: &Path) -> Result<T>;
}

impl<T, E: Into<io::Error>> InFile<T> for std::result::Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::Io { path: path.into(), cause: cause.into() })
    }
}
