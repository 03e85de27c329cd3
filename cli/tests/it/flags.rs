//! A build's flags and `--machdep` mean what they mean to the compiler.

use serde_json::json;

use crate::project::{Project, Ran};

/// `build/` is where the compiler runs, and `config.h` beside `a.c` is not the one that it reads.
fn project(source: &str, command: &str) -> Project {
    let project = Project::with(&[
        ("a.c", source),
        ("config.h", "#define X 1\n"),
        ("inc/config.h", "#define X 2\n"),
        ("inc/half.h", "//@ requires n > 0; assigns \\nothing;\nint half(int n);\n"),
        ("root/usr/include/half.h", "//@ requires n > 0; assigns \\nothing;\nint half(int n);\n"),
        ("root/usr/include/stdint.h", "#define X 2\n"),
        ("build/more", "@'yet more'"),
        ("build/yet more", "\"-DX=(1 + 1)\""),
    ]);
    let entry =
        json!([{ "directory": project.path("build"), "file": "../a.c", "command": command }]);
    project.write("build/compile_commands.json", entry.to_string());
    project
}

fn verify(source: &str, command: &str) -> Ran {
    project(source, &format!("{command} -c ../a.c")).run("verify a.c --compile-commands build")
}

/// The code and the annotation both have to give the expression this value.
fn claiming(head: &str, expression: &str, value: i64) -> String {
    format!(
        "{head}\n//@ ensures \\result == {value} && {expression} == {value};\n\
         long long f(void) {{ return {expression}; }}\n"
    )
}

#[test]
fn each_flag_gives_the_value_that_the_compiler_would() {
    let record = "struct s { char c; long long n; void *p; };";
    for (command, head, expression, value) in [
        ("cc -funsigned-char", "", "(char)200 + '\\xff'", 455),
        ("cc -funsigned-char -fsigned-char", "", "(char)200", -56),
        ("cc -fno-signed-char", "#include <limits.h>", "CHAR_MAX", 255),
        ("cc -fshort-enums", "enum e { A, B = 300 };", "sizeof(enum e)", 2),
        ("cc -fshort-wchar", "#include <stddef.h>", "sizeof(wchar_t)", 2),
        ("cc", record, "sizeof(struct s)", 24),
        ("cc -m32", record, "sizeof(struct s)", 16),
        ("cc -m32", "#include <stdint.h>", "(unsigned long)-1 + sizeof(int64_t) / 16", 4294967295),
        ("arm-linux-gnueabihf-gcc", record, "sizeof(struct s) + (char)200", 224),
        ("cc --sysroot ../root", "#include <stdint.h>", "X", 2),
        ("cc -Wp,-DX=2 -UX", "", "X", 2),
        ("cc @more", "", "X", 2),
        ("clang -Xclang -include -Xclang ../inc/config.h", "", "X", 2),
        ("cc -I../inc -include config.h", "", "X", 2),
        ("cc -idirafter ../inc -imacros config.h", "", "X", 2),
        ("cc -std=c23", "", "__STDC_VERSION__", 202311),
        ("cc -std=c2x", "#if __STDC_VERSION__ > 201710L\n#define X 2\n#endif", "X", 2),
        ("cc -std=c2x", "#ifndef bool\n#define bool int\n#endif", "sizeof(bool)", 4),
        ("cc -O2", "", "__OPTIMIZE__", 1),
        ("cc -fstack-protector-strong", "", "__SSP_STRONG__", 3),
        (
            "cc -fpack-struct",
            "#pragma pack(4)\nstruct s { char c; int n; };",
            "sizeof(struct s)",
            5,
        ),
        ("cc -m32", "enum { X = 10 * __alignof__(double) + _Alignof(double) };", "X", 84),
    ] {
        let ran = verify(&claiming(head, expression, value), command);
        assert_eq!(ran.code, 0, "{command}\n{}{}", ran.stdout, ran.stderr);
    }
}

#[test]
fn a_contract_counts_wherever_its_header_is_found() {
    let source = "#include <half.h>\nint f(void) { return half(0); }\n";
    for command in ["cc -idirafter ../inc", "C_INCLUDE_PATH=../inc cc", "cc --sysroot=../root"] {
        verify(source, command).exits(1).prints("may break this precondition");
    }
    let project = project(source, "cc");
    Ran::of(project.command("verify a.c").env("C_INCLUDE_PATH", "inc")).exits(1);
}

#[test]
fn a_flag_that_is_not_understood_gets_a_warning() {
    let source = claiming("", "1", 1);
    verify(&source, "cc -funsigned-bitfields").exits(0).prints("`-funsigned-bitfields` is not");
    verify(&source, "avr-gcc").exits(0).prints("`--target=avr` is not understood");
    verify(&source, "cc @absent").exits(0).prints("`@absent` is not understood");
    let quiet = verify(&source, "cc -g -O2 -Wall -fPIC -MD -MF a.d -o a.o").exits(0);
    assert!(!quiet.stdout.contains("warning"), "{}", quiet.stdout);
}

#[test]
fn text_that_the_build_reads_otherwise_gets_a_warning() {
    for (command, head) in [
        ("cc -O2 -D_FORTIFY_SOURCE=2", "#ifdef _FORTIFY_SOURCE\n#endif"),
        ("cc -O2", "#ifdef __NO_INLINE__\n#endif"),
        ("cc -std=c11", "// Is it??/\n"),
    ] {
        verify(&claiming(head, "1", 1), command).exits(0).prints("may be misread");
    }
    let sum = "//@ ensures \\true;\ndouble f(double a) { return a + 1; }\n";
    verify(sum, "cc -m32").exits(0).prints("-mfpmath=sse");
}

#[test]
fn the_machine_can_be_named() {
    let source = "#include <string.h>\n//@ ensures \\result >= 0;\nint byte(char c) { return c; }\n\
                  //@ requires valid_read_string(s); ensures \\result == strlen(s);\n\
                  size_t length(char *s) { return strlen(s); }\n\
                  //@ ensures \\result >= n;\nlong widen(unsigned n) { return n; }\n";
    let project = Project::with(&[("a.c", source)]);
    for (machine, statuses) in [
        ("x86_64", ["failed", "proved", "proved"]),
        ("gcc_x86_32", ["failed", "proved", "failed"]),
        ("arm_64", ["proved", "proved", "proved"]),
        ("arm_32", ["proved", "proved", "failed"]),
    ] {
        let report = project.run(&format!("verify a.c --format json --machdep {machine}")).json();
        let status = |name: &str| {
            let all = report["functions"].as_array().unwrap();
            all.iter().find(|it| it["name"] == name).unwrap()["status"].clone()
        };
        assert_eq!(["byte", "length", "widen"].map(status), statuses, "{machine}");
    }
    project.run("localize a.c --function widen --machdep x86_32").exits(1).prints("a real run");
    project.run("verify a.c --machdep vax").exits(2).complains("x86_32");
}
