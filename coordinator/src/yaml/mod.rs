//! Reading YAML so that every error has its position.

mod shorthand;

use std::path::{Path, PathBuf};
use std::time::Duration;

use faultline_frontend::LoadError;
use serde::de::DeserializeOwned;
use serde_saphyr::{Error, Location, MessageFormatter, Spanned, UserMessageFormatter};

pub use shorthand::{List, NameOr};

use crate::paths::folder_of;
use crate::suggest::suggest;
use crate::text::{error_at, read_legible};

const MOST_MIB: u64 = 64;
/// Room for a suite of a million versions.
const MOST_NODES: usize = 16_000_000;
/// Each alias is replaced by what it names, so a few nested ones could fill the memory.
const MOST_NODES_FROM_ALIASES: usize = 1_000_000;

/// A YAML file, kept so that an error found later can show its line.
pub struct Document {
    pub path: PathBuf,
    pub text: String,
}

impl Document {
    pub fn read(path: &Path) -> Result<Document, LoadError> {
        Ok(Document { path: path.into(), text: read_legible(path, MOST_MIB)? })
    }

    pub fn parse<T: DeserializeOwned>(&self) -> Result<T, LoadError> {
        let mut options = serde_saphyr::options! {
            with_snippet: false,
            budget: serde_saphyr::budget! {
                max_nodes: MOST_NODES,
                max_events: 2 * MOST_NODES,
                enforce_alias_anchor_ratio: false,
            },
        };
        options.alias_limits.max_total_replayed_events = MOST_NODES_FROM_ALIASES;
        serde_saphyr::from_str_with_options(&self.text, options).map_err(|it| self.explain(&it))
    }

    fn explain(&self, error: &Error) -> LoadError {
        let (message, help) = match error.original_error() {
            _ if self.text.trim().is_empty() => ("the file is empty".into(), None),
            Error::SerdeUnknownField { field, expected, .. } => {
                (format!("unknown key `{field}`"), suggest(field, expected.iter().copied()))
            }
            Error::SerdeUnknownVariant { variant, expected, .. } => {
                (format!("unknown value `{variant}`"), suggest(variant, expected.iter().copied()))
            }
            Error::SerdeMissingField { field, .. } => {
                (format!("the key `{field}` is missing"), None)
            }
            Error::AliasReplayLimitExceeded { .. } => {
                (format!("aliases expand to more than {MOST_NODES_FROM_ALIASES} nodes"), None)
            }
            other => (UserMessageFormatter.format_message(other).into_owned(), None),
        };
        let mut error = self.error_at(error.location().unwrap_or(Location::UNKNOWN), message);
        let is_invisible = |c: &char| !c.is_ascii() && (c.is_control() || c.is_whitespace());
        let invisible = error.line_text.iter().flat_map(|line| line.chars()).find(is_invisible);
        error.help = invisible.map_or(help, |c| {
            let code = u32::from(c);
            Some(format!("the line holds the invisible U+{code:04X}; retype it, and save as UTF-8"))
        });
        error
    }

    fn error_at(&self, at: Location, message: impl Into<String>) -> LoadError {
        let start = (at.line() as usize, at.column() as usize);
        error_at(&self.path, &self.text, start, at.span().len() as usize, message)
    }

    pub fn error<T>(&self, value: &Spanned<T>, message: impl Into<String>) -> LoadError {
        self.error_at(value.referenced, message)
    }

    /// A path as written in this file, as seen from the current folder.
    pub fn resolve(&self, path: impl AsRef<Path>) -> PathBuf {
        folder_of(&self.path).join(path)
    }

    /// Like [`Self::resolve`], for a path that has to exist.
    pub fn existing(&self, path: &Spanned<String>) -> Result<PathBuf, LoadError> {
        let resolved = self.resolve(&path.value);
        resolved.metadata().map_err(|cause| {
            let mut error =
                self.error(path, format!("cannot read {}: {cause}", resolved.display()));
            error.help = Some("paths are relative to the YAML file".into());
            error
        })?;
        Ok(resolved)
    }

    pub fn seconds(&self, value: &Option<Spanned<f64>>) -> Result<Option<Duration>, LoadError> {
        let convert = |it: &Spanned<f64>| time_limit(it.value).map_err(|why| self.error(it, why));
        value.as_ref().map(convert).transpose()
    }
}

/// A time limit of so many seconds, or why that is none.
pub fn time_limit(seconds: f64) -> Result<Duration, &'static str> {
    if (0.001..=1_000_000.0).contains(&seconds) {
        Ok(Duration::from_secs_f64(seconds))
    } else {
        Err("a time limit is a number of seconds from 0.001 to 1000000")
    }
}
