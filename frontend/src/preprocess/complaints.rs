//! The error messages of GCC and Clang, in terms of the user's files.

use super::stage::Stage;
use crate::{LoadError, SourceRange};

/// The first error in what the compiler wrote, if it has a place.
pub(super) fn first(errors: &str, stage: &Stage) -> Option<LoadError> {
    errors.lines().find_map(|line| located(line, stage))
}

/// Reads `file:line:column: error: message`, where the column counts bytes and may be missing.
fn located(complaint: &str, stage: &Stage) -> Option<LoadError> {
    let (place, message) =
        complaint.split_once(": fatal error: ").or_else(|| complaint.split_once(": error: "))?;
    if place.starts_with('<') {
        return Some(LoadError::new(format!("on the command line: {message}")));
    }
    let number = |text| str::rsplit_once(text, ':').and_then(|(a, b)| Some((a, b.parse().ok()?)));
    let (rest, last) = number(place)?;
    let (name, line, mut column) =
        number(rest).map_or((rest, last, 1), |(name, line)| (name, line, last));
    // A copy reports a header that cannot be read with `#error`, which GCC repeats.
    let own = message.strip_prefix("#error ").filter(|rest| rest.starts_with("cannot"));
    let mut error = LoadError::new(own.unwrap_or(message));
    if message.ends_with("No such file or directory") || message.ends_with("file not found") {
        error = error.with_help("name the header's folder with `-I`");
    }
    let mut file = name.into();
    if let Some(document) = stage.document(name) {
        let text = document.file.line_text(line);
        // The copy has a blank for each byte of a comment.
        column =
            text.char_indices().take_while(|(at, _)| at + 1 < column as usize).count() as u32 + 1;
        (file, error.line_text) = (document.file.path().into(), Some(text.into()));
    }
    error.range = Some(SourceRange { file, line, column, end_line: line, end_column: column + 1 });
    Some(error)
}
