//! Changes to the text of a file.

use crate::Span;

/// A replacement of source text.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Edit {
    pub span: Span,
    pub text: String,
}

pub(crate) struct Edited {
    pub text: String,
    /// An edit was left out: it overlaps one that starts before it, or is not in the text.
    pub partial: bool,
}

/// Equal edits count once.
pub(crate) fn apply(text: &str, mut edits: Vec<&Edit>) -> Edited {
    edits.sort_by_key(|edit| (edit.span.start, edit.span.end));
    edits.dedup_by_key(|edit| (edit.span.start, edit.span.end, &edit.text));
    let (mut result, mut done, mut partial) = (String::new(), 0, false);
    for edit in edits {
        let (start, end) = (edit.span.start as usize, edit.span.end as usize);
        match (text.get(done..start), text.get(start..end)) {
            (Some(kept), Some(_)) => {
                result.extend([kept, &edit.text]);
                done = end;
            }
            _ => partial = true,
        }
    }
    Edited { text: result + &text[done..], partial }
}
