//! What every command owes its user: help, clear refusals, and good manners in a pipe.

use std::process::Stdio;

use crate::project::{PROVED, Project, Ran, SMALLER};

#[test]
fn help_has_examples_and_the_version_names_z3() {
    let project = Project::with(&[]);
    for command in ["", "verify", "localize", "sweep", "worker", "report", "compare"] {
        project.run(&format!("{command} --help")).exits(0).prints("Example");
    }
    project.run("--version").exits(0).prints(concat!(env!("CARGO_PKG_VERSION"), " (z3 "));
}

#[test]
fn completions_are_a_script_that_offers_no_hidden_command() {
    let project = Project::with(&[]);
    let script = project.run("completions bash").exits(0).prints("--compile-commands").stdout;
    assert!(!script.contains("solver"));
    project.write("completions", script);
    project.tool("bash", &["-n", "completions"]).exits(0);
}

#[test]
fn a_missing_compiler_is_named_with_what_to_install() {
    let project = Project::with(&[("a.c", PROVED)]);
    let ran = Ran::of(project.command("verify a.c").env("PATH", project.path("empty")));
    ran.exits(2).complains("no C compiler").complains("apt install gcc");
}

#[test]
fn bad_usage_exits_with_2_and_prints_no_result() {
    let project = Project::with(&[("a.c", PROVED)]);
    for (arguments, cause) in [
        ("verify", "<FILE>"),
        ("verify missing.c", "missing.c"),
        ("verify a.c --timeout 0", "from 0.001"),
        ("verify a.c --timeout nan", "from 0.001"),
        ("verify a.c --jobs 0", "at least 1"),
        ("verify a.c --function sane", "did you mean `same`?"),
        ("localize a.c --no-repair --patch p.diff", "cannot be used with"),
        ("sweep missing.yaml --out run", "cannot read missing.yaml"),
        ("sweep missing.yaml --out run --shard 3/2", "K from 1 to N"),
        ("report nowhere", "nowhere"),
        ("compare nowhere nothing", "nowhere"),
    ] {
        assert_eq!(project.run(arguments).exits(2).complains(cause).stdout, "", "{arguments}");
    }
    assert!(!project.path("run").exists());
}

#[test]
fn bad_c_and_bad_annotations_are_shown_in_their_line() {
    let project = Project::with(&[
        ("code.c", "int f(void) {\n  return 1 +;\n}\n"),
        ("spec.c", "\n/*@ ensures \\result == y; */\nint f(int x) { return x; }\n"),
    ]);
    project.run("verify code.c").exits(2).complains("code.c:2:").complains("2 |   return 1 +;");
    project.run("localize spec.c --format json").exits(2).complains("spec.c:2:24");
}

#[test]
fn colour_is_off_in_a_pipe_unless_forced_and_no_color_wins() {
    let project = Project::with(&[("a.c", SMALLER)]);
    let is_coloured = |variables: &[(&str, &str)]| {
        let ran = Ran::of(project.command("verify a.c").envs(variables.iter().copied()));
        ran.exits(1).stdout.contains('\x1b')
    };
    assert!(!is_coloured(&[]));
    assert!(is_coloured(&[("CLICOLOR_FORCE", "1")]));
    assert!(!is_coloured(&[("CLICOLOR_FORCE", "1"), ("NO_COLOR", "1")]));
}

#[test]
fn a_closed_pipe_leaves_the_exit_code_and_says_nothing() {
    let project = Project::with(&[("a.c", SMALLER)]);
    for (arguments, code) in
        [("verify a.c", 1), ("verify a.c --format json", 1), ("completions zsh", 0)]
    {
        let (_, closed) = std::io::pipe().unwrap();
        let ran = Ran::of(project.command(arguments).stdout(Stdio::from(closed))).exits(code);
        assert_eq!(ran.stderr, "");
    }
}

#[test]
fn init_overwrites_nothing() {
    let project = Project::with(&[("demo/suite.yaml", "mine")]);
    project.run("init demo").exits(2).complains("suite.yaml exists");
    assert_eq!(project.read("demo/suite.yaml"), "mine");
    assert!(!project.path("demo/config.yaml").exists());
}
