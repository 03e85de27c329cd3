//! Source excerpts with marks and edits in them.

use annotate_snippets::{AnnotationKind, Element, Patch, Snippet};
use faultline_frontend::{Edit, FileId, Sources, Span};

pub(super) type Mark = (Span, AnnotationKind, String);

fn file<T: Clone>(sources: &Sources, id: FileId) -> Snippet<'_, T> {
    let file = sources.file(id);
    Snippet::source(file.text()).path(file.path().to_string_lossy())
}

fn bytes(span: Span) -> std::ops::Range<usize> {
    span.start as usize..span.end as usize
}

fn files_in_order(spans: impl Iterator<Item = Span>) -> Vec<FileId> {
    let mut files = Vec::new();
    for span in spans {
        if !files.contains(&span.file) {
            files.push(span.file);
        }
    }
    files
}

/// One excerpt for each file, starting with the file of the first mark.
pub(super) fn excerpts(sources: &Sources, marks: Vec<Mark>) -> Vec<Element<'_>> {
    let excerpt = |id| {
        let here = marks.iter().filter(|(span, ..)| span.file == id);
        let annotations = here.map(|(span, kind, label)| {
            kind.span(bytes(*span)).label((!label.is_empty()).then(|| label.clone()))
        });
        file(sources, id).annotations(annotations).into()
    };
    files_in_order(marks.iter().map(|mark| mark.0)).into_iter().map(excerpt).collect()
}

pub(super) fn patches<'a>(sources: &'a Sources, edits: &[Edit]) -> Vec<Element<'a>> {
    let patched = |id| {
        let here = edits.iter().filter(|edit| edit.span.file == id);
        file(sources, id)
            .patches(here.map(|edit| Patch::new(bytes(edit.span), edit.text.clone())))
            .into()
    };
    files_in_order(edits.iter().map(|edit| edit.span)).into_iter().map(patched).collect()
}
