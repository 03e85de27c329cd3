//! Input past a limit is refused, and input just within one is read.

use crate::project::try_text;

/// Each kind of nesting: what precedes it, opens a level, is innermost, closes a level and follows.
const BRACKETS: [[&str; 5]; 7] = [
    ["int f(int x) { return ", "(", "x", ")", "; }"],
    ["int f(int x) { return ", "f(", "x", ")", "; }"],
    ["int f(int *x) { return ", "x[", "0", "]", "; }"],
    ["void f(void) ", "{", "", "}", ""],
    ["int ", "(", "x", ")", ";"],
    ["int x = ", "{", "1", "}", ";"],
    ["int x = ", "sizeof(", "1", ")", ";"],
];
const CHAINS: [[&str; 5]; 9] = [
    ["int f(int x) { return ", "x + ", "x", "", "; }"],
    ["int f(int x) { return ", "! ", "x", "", "; }"],
    ["int f(int x) { return ", "(int)", "x", "", "; }"],
    ["int f(int x) { return ", "x = ", "x", "", "; }"],
    ["int f(int x) { return ", "x ? x : ", "x", "", "; }"],
    ["int f(int x) { return ", "x, ", "x", "", "; }"],
    ["void f(int x) { ", "if (x) x++, x++; else ", ";", "", "}"],
    ["void f(int x) { ", "do ", ";", " while (x);", "}"],
    ["struct s { struct s *n; } f(struct s *p) { return *", "", "p", "->n", "; }"],
];

fn nest([before, open, inner, close, after]: [&str; 5], levels: usize) -> String {
    [before, &open.repeat(levels), inner, &close.repeat(levels), after].concat()
}

#[track_caller]
fn refused(text: &str, words: &str) {
    let error = try_text(text).map(|_| ()).expect_err(&text[..text.len().min(60)]);
    assert!(format!("{error} {:?}", error.help).contains(words), "{error}");
}

#[test]
fn deep_nesting_is_refused() {
    for shape in BRACKETS.into_iter().chain(CHAINS) {
        refused(&nest(shape, 10_000), "nested too deeply");
    }
    refused(&nest(["int x = ", "1 ? 1, 1 : ", "1", "", ";"], 10_000), "nested too deeply");
    refused(&nest(["int x = ", "sizeof(int[", "1", "])", ";"], 40), "nested too deeply");
    refused(&nest(BRACKETS[0], 100_000), "nested too deeply");
    refused(&nest(["int ", "*", "p", "", ";"], 300), "more than 256 deep");
    refused(
        &nest(["int x = ", "(", "1", &format!("{})", "+1".repeat(100)), ";"], 100),
        "too deeply",
    );
}

#[test]
fn nesting_within_the_limits_is_read() {
    let texts = BRACKETS.map(|it| nest(it, 500)).into_iter().chain(CHAINS.map(|it| nest(it, 4000)));
    // Dropping a program recurses too.
    let read = move || {
        for text in texts {
            let program =
                try_text(&text).unwrap_or_else(|error| panic!("{error}: {}", &text[..60]));
            assert!(program.functions.iter().all(|it| matches!(it.body, Some(Ok(_)))));
        }
    };
    std::thread::Builder::new().stack_size(64 << 20).spawn(read).unwrap().join().unwrap();
}

#[test]
fn long_flat_code_is_no_nesting() {
    let ifs = nest(["void f(int x) { ", "if (x) { x = x ? 1 : 2; } else x++;", "", "", "}"], 5000);
    let table = nest(["int t[] = { ", "1 ? -2 : 3, ", "", "", "};"], 5000);
    assert!(try_text(&(ifs + &table)).is_ok());
}

#[test]
fn large_input_is_refused() {
    refused(&" ".repeat((16 << 20) + 1), "16 MiB");
    let levels = (1..8).map(|n| format!("#define M{n} {}\n", format!("M{} ", n - 1).repeat(8)));
    refused(&format!("#define M0 ;\n{}M7", levels.collect::<String>()), "1000000 tokens");
    refused(&format!("char *s = \"{}\";", "a".repeat(1_000_000)), "1000000 tokens");
    refused("#include \"test.c\"", "nested");
}
