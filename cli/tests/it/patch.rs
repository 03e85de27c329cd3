//! `localize --patch`.

use crate::project::{PROVED, Project, SMALLER, repository};

#[test]
fn one_patch_mends_several_files_and_keeps_their_other_bytes() {
    let windows = format!("\u{feff}// é\r\n{}", SMALLER.replace('\n', "\r\n").trim_end());
    let other = SMALLER.replace("smaller", "other");
    for (program, arguments) in
        [("git", &["apply", "fix.diff"][..]), ("patch", &["-p1", "--binary", "-i", "fix.diff"])]
    {
        let project = Project::with(&[("a b.c", &windows), ("src/b.c", &other)]);
        project
            .run("localize 'a b.c' src/b.c --patch fix.diff")
            .exits(1)
            .complains("repairs 2 functions");
        project.tool(program, arguments).exits(0);
        assert_eq!(project.read("a b.c"), windows.replace("    least = limit", "    least = x"));
        project.run("verify 'a b.c' src/b.c").exits(0);
    }
}

#[test]
fn a_macro_that_breaks_two_functions_is_mended_once() {
    let source = std::fs::read_to_string(repository().join("examples/clock.c")).unwrap();
    let project = Project::with(&[("a.c", &source)]);
    project.run("localize a.c --patch fix.diff").exits(1).complains("repairs 2 functions");
    project.tool("git", &["apply", "fix.diff"]).exits(0);
    assert_eq!(project.read("a.c"), source.replace("HOUR 100", "HOUR 60"));
}

#[test]
fn a_definition_that_reaches_the_specification_is_left_alone() {
    let in_contract = "requires 0 <= x < LIMIT; ensures \\result == (x < 5);";
    for (declaration, contract, claim) in [
        ("#define LIMIT BASE", in_contract, ""),
        ("enum { LIMIT = BASE };", in_contract, ""),
        ("const int LIMIT = BASE;", in_contract, ""),
        ("", "ensures \\result == (x < 5);", "if (x == 0) assert(x < BASE);"),
    ] {
        let source = format!(
            "#include <assert.h>\n#define BASE 6\n{declaration}\n//@ {contract}\n\
             int small(int x) {{ {claim} return x < BASE; }}\n"
        );
        let project = Project::with(&[("a.c", &source)]);
        project.run("localize a.c --patch fix.diff").exits(1).complains("repairs 1 function");
        project.tool("git", &["apply", "fix.diff"]).exits(0);
        assert_eq!(project.read("a.c"), source.replace("return x < BASE", "return x < 5"));
    }
}

#[test]
fn an_older_patch_is_emptied_and_a_source_is_never_overwritten() {
    let project = Project::with(&[("a.c", PROVED), ("fix.diff", "stale")]);
    project.run("localize a.c --patch fix.diff").exits(0).complains("no repair");
    assert_eq!(project.read("fix.diff"), "");
    project.run("localize a.c --patch ./a.c").exits(2).complains("would overwrite");
    assert_eq!(project.read("a.c"), PROVED);
}
