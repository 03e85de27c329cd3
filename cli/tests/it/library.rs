//! The interpreter's C library. A new case is a `.c` file in `tests/library/`.

use std::path::PathBuf;

use crate::project::{Project, Ran, items, repository};

fn programs(folder: &str) -> Vec<PathBuf> {
    let entries = std::fs::read_dir(repository().join("cli/tests/library").join(folder)).unwrap();
    let mut files: Vec<_> = entries.map(|entry| entry.unwrap().path()).collect();
    files.retain(|file| file.extension().is_some_and(|it| it == "c"));
    assert!(!files.is_empty());
    files
}

/// The interpreter copies glibc on x86-64, so only that can be its judge.
#[test]
#[cfg(all(target_os = "linux", target_env = "gnu", target_arch = "x86_64"))]
fn programs_print_what_they_print_when_compiled() {
    for file in programs("same") {
        let project = Project::with(&[("tests/1.in", "")]);
        let flags = [file.to_str().unwrap(), "-w", "-fno-builtin", "-o", "compiled", "-lm"];
        project.tool("cc", &flags).exits(0);
        let mut compiled = std::process::Command::new(project.path("compiled"));
        let expected = compiled.current_dir(project.path("")).output().unwrap().stdout;
        assert!(!expected.is_empty(), "{}", file.display());
        project.write("tests/1.out", expected);
        Ran::of(project.command("verify --tests tests --compare exact --rte").arg(&file)).exits(0);
    }
}

/// `// error: part of the message` marks each line with an error, and `// prints: ` the output.
#[test]
fn misuse_is_reported_at_the_call_and_the_run_goes_on() {
    for file in programs("misuse") {
        let source = std::fs::read_to_string(&file).unwrap();
        let marked = |mark| {
            let lines = source.lines().zip(1..);
            lines.filter_map(move |(line, number)| Some((number, line.split_once(mark)?.1)))
        };
        let output: Vec<_> = marked("// prints: ").map(|it| it.1).collect();
        let project = Project::with(&[("tests/1.in", ""), ("tests/1.out", &output.join("\n"))]);
        let ran =
            Ran::of(project.command("verify --tests tests --format json").arg(&file)).exits(0);
        let document = ran.json();
        let errors = items(&document["tests"][0]["errors"]);
        assert_eq!(errors.len(), marked("// error: ").count(), "{errors:#?}");
        for (error, (line, message)) in errors.iter().zip(marked("// error: ")) {
            let is_marked =
                error["line"] == line && error["message"].as_str().unwrap().contains(message);
            assert!(is_marked, "{}:{line}: {error}", file.display());
        }
    }
}
