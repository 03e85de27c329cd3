//! Applies the edits that a version spells out in its suite.

use std::num::NonZeroU32;
use std::path::Path;

use faultline_frontend::LoadError;
use serde::Deserialize;

use crate::text::{error_at, read_text, with_newlines};

const MOST_MIB: u64 = 64;

/// Replaces the text `from`, which starts at this position of the reference.
#[derive(Clone, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct TextEdit {
    line: NonZeroU32,
    column: NonZeroU32,
    from: String,
    to: String,
}

/// The new text of `reference`.
pub fn apply(edits: &[TextEdit], reference: &Path) -> Result<String, LoadError> {
    let original = with_newlines(&read_text(reference, MOST_MIB)?);
    let mut edits: Vec<&TextEdit> = edits.iter().collect();
    edits.sort_by_key(|edit| (edit.line, edit.column));
    let (mut edited, mut done) = (String::new(), 0);
    for TextEdit { line, column, from, to } in edits {
        let at = (line.get() as usize, column.get() as usize);
        let fail = |message| error_at(reference, &original, at, from.chars().count(), message);
        let start = offset(&original, at).filter(|&start| original[start..].starts_with(from));
        let start =
            start.ok_or_else(|| fail(format!("an edit of the suite expects `{from}` here")))?;
        let kept = original.get(done..start);
        edited.extend([kept.ok_or_else(|| fail("two edits of the suite overlap".into()))?, to]);
        done = start + from.len();
    }
    Ok(edited + &original[done..])
}

fn offset(text: &str, (line, column): (usize, usize)) -> Option<usize> {
    let mut lines = text.split_inclusive('\n');
    let start: usize = lines.by_ref().take(line - 1).map(str::len).sum();
    Some(start + lines.next()?.char_indices().nth(column - 1)?.0)
}
