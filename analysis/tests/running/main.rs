//! C programs, lowered and run in the interpreter.
//!
//! A file in `cases/` marks what its run reports in comments on the lines concerned: `// error: ...`
//! with the message, `// broken` and `// undecided` for annotations, and `// ends: ...` unless it
//! exits with 0. One without marks has to print what it prints when it is compiled.

mod random;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::Command;

use faultline_analysis::executable;
use faultline_frontend::load;
use faultline_interpreter::{Ending, Executable, Input, Limits, Options, Outcome};
use faultline_ir::Origin;

const LIMITS: Limits =
    Limits { steps: 200_000_000, memory: 64 << 20, stack: 128 << 20, output: 1 << 20 };
const ARGUMENTS: [&str; 3] = ["case", "one", "-2"];

/// The outcome, and the line of each origin.
fn run(file: &Path, options: Options) -> (Outcome, impl Fn(Origin) -> u32 + use<>) {
    let mut input = faultline_frontend::Input::default();
    input.files.push(file.into());
    let typed = load(&input).unwrap_or_else(|error| panic!("{error}"))[0].typed().clone();
    let (program, origins) = executable(&typed);
    let main = program.function_ids().find(|&id| program[id].name == "main").unwrap();
    let arguments = ARGUMENTS.map(Vec::from);
    let input = Input { arguments: &arguments, stdin: b"" };
    let outcome = Executable::new(&program, options).run(main, input, LIMITS);
    (outcome, move |origin| typed.sources.range(origins.span(origin)).line)
}

fn compiled_output(file: &Path) -> String {
    let folder = tempfile::tempdir().unwrap();
    let binary = folder.path().join("run");
    let mut cc = Command::new("cc");
    cc.args(["-w", "-ffp-contract=off"]).arg(file).args(["-lm", "-o"]).arg(&binary);
    assert!(cc.status().unwrap().success(), "{}", file.display());
    String::from_utf8(Command::new(binary).args(&ARGUMENTS[1..]).output().unwrap().stdout).unwrap()
}

fn check(file: &Path) {
    let text = fs::read_to_string(file).unwrap();
    let is_mark = |it: &&str| {
        ["error: ", "ends: ", "broken", "undecided"].iter().any(|kind| it.starts_with(kind))
    };
    let marks = (1..).zip(text.lines()).flat_map(|(line, text)| {
        text.split(" // ").skip(1).filter(is_mark).map(move |mark| (line, mark.to_owned()))
    });
    let expected: BTreeSet<(u32, String)> = marks.collect();

    let (outcome, line) = run(file, Options::default());
    let mut found: BTreeSet<(u32, String)> = BTreeSet::new();
    found.extend(
        outcome.errors.iter().map(|it| (line(it.origin), format!("error: {}", it.message))),
    );
    found.extend(outcome.broken.iter().map(|it| (line(it.origin), "broken".into())));
    found.extend(outcome.undecided.iter().map(|it| (line(it.origin), "undecided".into())));
    found.extend(match &outcome.ending {
        Ending::Exited(0) => None,
        Ending::Crashed(error) => Some((line(error.origin), "ends: crash".into())),
        Ending::Exceeded(limit, at) => Some((line(*at), format!("ends: {limit:?}").to_lowercase())),
        Ending::Unsupported(note) => Some((line(note.origin), format!("ends: {}", note.message))),
        other => Some((0, format!("{other:?}"))),
    });
    let (missing, extra) = (&expected - &found, &found - &expected);
    assert!(expected == found, "{}: missing {missing:#?}, unexpected {extra:#?}", file.display());

    if expected.is_empty() {
        let (ours, theirs) = (String::from_utf8_lossy(&outcome.output), compiled_output(file));
        assert!(!theirs.is_empty(), "{} expects nothing", file.display());
        for (ours, theirs) in ours.lines().zip(theirs.lines()) {
            assert_eq!(ours, theirs, "{}", file.display());
        }
        assert_eq!(ours, theirs, "{}", file.display());
    }
}

#[test]
fn each_case_runs_as_it_is_marked() {
    let files = fs::read_dir("tests/running/cases").unwrap().map(|entry| entry.unwrap().path());
    let failed: Vec<_> =
        files.filter(|file| std::panic::catch_unwind(|| check(file)).is_err()).collect();
    assert!(failed.is_empty(), "{failed:?}");
}

#[test]
fn coverage_holds_the_statements_that_ran() {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("covered.c");
    let lines = [
        "int main(int argc, char **argv) {",
        "  if (argc == 3)",
        "    argc = 1;",
        "  else",
        "    argc = 2;",
        "  while (argc < 1)",
        "    argc++;",
        "  return 0;",
        "}",
    ];
    fs::write(&file, lines.join("\n")).unwrap();
    let (outcome, line) = run(&file, Options { coverage: true, ..Options::default() });
    let known = outcome.coverage.statements.into_iter().filter(|&it| it != Origin::NONE);
    assert_eq!(known.map(line).collect::<BTreeSet<_>>(), BTreeSet::from([2, 3, 6, 8]));
}
