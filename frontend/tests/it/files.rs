//! Files as people save them, flags, overlays and patches.

use std::process::Command;

use faultline_frontend::program::Program;
use faultline_frontend::{Edit, load, reload, unified_diff};

use crate::print::{body, expressions};
use crate::project::{Project, function};

const SOURCE: &str = "// café\n#define STEP \\\n 7\n/*@ // why\n ensures \\result > x; */ int f(int x) {\n\t/* ü */ return x + STEP;\n}\n";

fn saved_as(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let utf16 = |order: fn(u16) -> [u8; 2]| {
        format!("\u{feff}{text}").encode_utf16().flat_map(order).collect()
    };
    vec![
        ("plain", text.into()),
        ("crlf", text.replace('\n', "\r\n").into()),
        ("cr", text.replace('\n', "\r").into()),
        ("marked", format!("\u{feff}{text}").into()),
        ("latin-1", text.chars().map(|c| c as u8).collect()),
        ("unended", text.trim_end().into()),
        ("utf-16le", utf16(u16::to_le_bytes)),
        ("utf-16be", utf16(u16::to_be_bytes)),
    ]
}

fn edit(program: &Program, old: &str, new: &str) -> Edit {
    let mut spans = expressions(program).into_iter().map(|it| it.origin.span);
    Edit { span: spans.find(|&span| program.sources.text(span) == old).unwrap(), text: new.into() }
}

#[test]
fn a_file_or_header_reads_the_same_however_it_is_saved() {
    for ((form, bytes), name) in
        saved_as(SOURCE).into_iter().flat_map(|it| [(it.clone(), "a.c"), (it, "a.h")])
    {
        let mut project = Project::new(&[("a.c", "#include \"a.h\"")]);
        project.write(name, bytes);
        let program = project.program();
        assert_eq!(body(&program, "f"), "{return (x Add 7);}", "{form}");
        assert!(function(&program, "f").contract.is_some(), "{form}");
        let range = program.sources.range(edit(&program, "STEP", "").span);
        assert_eq!((range.file, range.line, range.column), (project.path(name), 6, 21), "{form}");
    }
}

#[test]
fn a_patch_applies_and_leaves_other_bytes_alone() {
    let here = env!("CARGO_TARGET_TMPDIR");
    // No other test depends on the current directory.
    std::env::set_current_dir(here).unwrap();
    let expected = saved_as(&SOURCE.replace("x + STEP", "x + 1"));
    let names = ["a.c", "my dir/-$(x) 'y' \"z\" é\\.c"].into_iter().cycle();
    for (((form, bytes), (_, expected)), name) in
        saved_as(SOURCE).into_iter().zip(expected).zip(names)
    {
        for tool in [&["patch", "-s", "-p1", "-i"][..], &["git", "apply", "--whitespace=nowarn"]] {
            let mut project = Project::new(&[]);
            project.write(name, &bytes);
            let program = project.program();
            let edits = [edit(&program, "STEP", "1")];
            let diff = unified_diff(&[(&program.sources, &edits), (&program.sources, &edits)]);
            if form.starts_with("utf-16") {
                assert!(diff.unwrap_err().to_string().contains("UTF-16"));
                continue;
            }
            project.write("fix.diff", diff.unwrap());
            let applied =
                Command::new(tool[0]).args(&tool[1..]).arg(project.path("fix.diff")).status();
            assert!(applied.unwrap().success(), "{form} {tool:?}");
            assert_eq!(std::fs::read(project.path(name)).unwrap(), expected, "{form} {tool:?}");
        }
    }
}

#[test]
fn overlapping_edits_make_no_patch() {
    let program = Project::new(&[("a.c", SOURCE)]).program();
    let edits = [edit(&program, "STEP", "1"), edit(&program, "x + STEP", "2")];
    assert!(
        unified_diff(&[(&program.sources, &edits)]).unwrap_err().to_string().contains("overlap")
    );
}

#[test]
fn overlays_stand_in_for_files_and_headers() {
    let mut project = Project::new(&[
        ("src/a.c", "#error on disk"),
        ("src/near.h", "#pragma once\n#include <far.h>\nint f(void) { return NEAR + FAR; }"),
        ("inc/far.h", "#define FAR 0"),
    ]);
    project.input.include_dirs.push(project.path("inc"));
    for (name, text) in [
        ("src/a.c", "#include \"new.h\"\n#include \"near.h\"\n#include \"../src/near.h\""),
        ("src/new.h", "#define NEAR 1"),
        ("src/../inc/far.h", "#define FAR 2"),
    ] {
        project.input.overlays.insert(project.path(name), text.into());
    }
    let program = project.program();
    assert_eq!(body(&program, "f"), "{return (1 Add 2);}");
    let definition = expressions(&program)[1].origin.from_macro.clone().unwrap().definition;
    assert_eq!(program.sources.range(definition).file, project.path("inc/far.h"));
    let edits = [Edit { span: definition, text: "30".into() }, edit(&program, "NEAR", "-NEAR")];
    let edited = reload(&project.input, &program, &edits).unwrap();
    assert_eq!(body(&edited, "f"), "{return (Negate(1) Add 30);}");
}

#[test]
fn headers_are_found_as_the_compiler_finds_them() {
    let mut project = Project::new(&[
        (
            "a.c",
            "#define NAME \"named.h\"\n#include NAME\n#include <v.h>\n#if 0\n#include \"blob.h\"\n#endif\n\
                 int f(void) { return FIRST + SECOND; }",
        ),
        ("named.h", "#if 1\n//@ lemma found: \\true;\n#endif"),
        ("one/v.h", "#define FIRST 1\n#include_next <v.h>"),
        ("two/v.h", "#define SECOND 2"),
        ("blob.h", "\0\0\0"),
    ]);
    project.input.include_dirs = vec![project.path("one"), project.path("two")];
    let program = project.program();
    assert_eq!((&*body(&program, "f"), program.facts.len()), ("{return (1 Add 2);}", 1));
    project.write("a.c", "#include \"blob.h\"");
    assert!(load(&project.input).unwrap_err().message.contains("not text"));
}

#[test]
fn only_preprocessor_flags_reach_the_compiler() {
    let mut project =
        Project::new(&[("a.c", "int f(void) { return A + B + C; }"), ("c.h", "#define C 3")]);
    let (written, header) = (project.path("written"), project.path("c.h"));
    let flags = format!(
        "-c -DA=1 -Wp,-DB=2,-MD,{0} -o {0} -MD -MF {0} -fplugin=none.so -B. @none -m32 -include {1}",
        written.display(),
        header.display()
    );
    project
        .input
        .file_flags
        .insert(project.path("a.c"), flags.split(' ').map(String::from).collect());
    let program = project.program();
    assert_eq!(body(&program, "f"), "{return ((1 Add 2) Add 3);}");
    assert!(!written.exists() && program.warnings.iter().any(|it| it.message.contains("-fplugin")));
}

#[test]
fn lines_have_their_expanded_tokens() {
    let project = Project::new(&[("a.c", &format!("#include <stdio.h>\n{SOURCE}"))]);
    let sources = load(&project.input).unwrap().remove(0).sources;
    let lines = sources.files().iter().find(|file| file.path().ends_with("a.c")).unwrap().code();
    let lines: Vec<_> =
        lines.iter().map(|(line, tokens)| format!("{line}: {}", tokens.join(" "))).collect();
    assert_eq!(lines, ["6: int f ( int x ) {", "7: return x + 7 ;", "8: }"]);
}

#[test]
fn an_unreadable_file_is_named() {
    let mut project = Project::new(&[]);
    for path in [project.path("absent.c"), project.path("")] {
        project.input.files = vec![path.clone()];
        let message = load(&project.input).unwrap_err().message;
        assert!(message.starts_with(&format!("cannot read {}", path.display())), "{message}");
    }
}

#[test]
fn headers_that_differ_only_in_annotations_are_all_read() {
    let program = Project::new(&[
        ("a.h", "#pragma once\n//@ lemma a: 1 == 1;\n"),
        ("b.h", "#pragma once\n//@ lemma b: 1 == 2;\n"),
        ("a.c", "#include \"a.h\"\n#include \"b.h\"\n#include \"a.h\"\n"),
    ])
    .program();
    assert_eq!(program.facts.iter().map(|it| &*it.name).collect::<Vec<_>>(), ["a", "b"]);
}

#[test]
fn a_bad_flag_is_blamed_on_the_command_line() {
    let mut project = Project::new(&[("a.c", "")]);
    project.input.defines.push("1x".into());
    let error = load(&project.input).unwrap_err();
    assert!(error.message.starts_with("on the command line") && error.range.is_none(), "{error}");
}
