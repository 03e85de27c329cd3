//! The files in tests/cases, whose comments mark what is to be said of a line.
//!
//! `// UNSUPPORTED at: words` is the note on a function that cannot be run, `// UNPROVABLE` that on
//! one that can only be run, `// WARNING` a warning, and `// ERROR` the end of the load.
//! The message holds `words`, and its range starts where
//! `at` last occurs before the comment. An empty line separates two programs.

use faultline_frontend::typed::Function;
use faultline_frontend::{Note, SourceRange};

use crate::project::try_text;

/// Kind, line, column and message.
type Remark = (&'static str, u32, u32, String);

fn marked(source: &str) -> Vec<Remark> {
    let mut remarks = Vec::new();
    for (line, text) in (1..).zip(source.lines()) {
        for kind in ["UNSUPPORTED", "UNPROVABLE", "WARNING", "ERROR"] {
            if let Some((code, mark)) = text.split_once(&format!("// {kind} ")) {
                let (at, words) = mark.split_once(": ").expect(text);
                let column = code[..code.rfind(at).expect(text)].chars().count() + 1;
                remarks.push((kind, line, column as u32, words.into()));
            }
        }
    }
    remarks
}

fn made(source: &str) -> Vec<Remark> {
    let remark = |kind, range: SourceRange, message| (kind, range.line, range.column, message);
    let program = match try_text(source) {
        Ok(program) => program,
        Err(error) => {
            return vec![remark("ERROR", error.range.expect(&error.message), error.message)];
        }
    };
    let note =
        |kind, note: &Note| remark(kind, program.sources.range(note.span), note.message.clone());
    let remark_on = |function: &Function| match function.body.as_ref()? {
        Ok(_) => Some(note("UNPROVABLE", function.unprovable.as_ref()?)),
        Err(why) => Some(note("UNSUPPORTED", why)),
    };
    let mut remarks: Vec<_> = program.typed().functions.iter().filter_map(remark_on).collect();
    remarks.extend(program.warnings.iter().map(|it| note("WARNING", it)));
    remarks.sort_by_key(|remark| remark.1);
    remarks
}

#[test]
fn every_mark_holds_and_nothing_else_is_said() {
    let (mut wrong, mut programs) = (Vec::new(), 0);
    for entry in std::fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/cases")).unwrap() {
        for source in std::fs::read_to_string(entry.unwrap().path()).unwrap().split("\n\n") {
            let (marked, made) = (marked(source), made(source));
            let agree = |(a, b): (&Remark, &Remark)| {
                (a.0, a.1, a.2) == (b.0, b.1, b.2) && b.3.contains(&a.3)
            };
            if marked.len() != made.len() || !marked.iter().zip(&made).all(agree) {
                wrong.push(format!("{source}\n  gave {made:?}"));
            }
            programs += 1;
        }
    }
    assert!(wrong.is_empty() && programs > 0, "{}", wrong.join("\n\n"));
}
