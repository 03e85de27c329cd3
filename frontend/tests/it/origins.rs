//! Where expressions were written.

use crate::print::expressions;
use crate::project::text;

/// Each expression of `value`, inner ones first: its text, `~` if that is inexact, and the text
/// in the macro that it comes from.
#[track_caller]
fn check(prelude: &str, value: &str, expected: &[&str]) {
    let program = text(&format!("{prelude}\nint f(int x, int y, int *p) {{ return {value}; }}"));
    let shown = expressions(&program).into_iter().map(|expression| {
        let (origin, sources) = (&expression.origin, &program.sources);
        let from = origin.from_macro.as_ref();
        let from = from.map(|it| format!(" <{}: {}>", it.name, sources.text(it.definition)));
        let tilde = if origin.exact { "" } else { "~" };
        format!("{tilde}{}{}", sources.text(origin.span), from.unwrap_or_default())
    });
    assert_eq!(shown.collect::<Vec<_>>(), expected);
}

#[test]
fn own_parentheses_are_left_out() {
    check(
        "",
        "((x /* é */ +\n\t1)) * (p)[(y)]",
        &["x", "1", "x /* é */ +\n\t1", "p", "y", "(p)[(y)]", "((x /* é */ +\n\t1)) * (p)[(y)]"],
    );
}

#[test]
fn a_constant_points_at_its_innermost_definition() {
    check("#define A (B)\n#define B \\\n 90 // why", "x > A", &["x", "A <B: 90>", "x > A"]);
    check(
        "#include <limits.h>\n#define TOP INT_MAX",
        "TOP - INT_MAX",
        &["TOP <TOP: INT_MAX>", "INT_MAX", "TOP - INT_MAX"],
    );
}

#[test]
fn an_argument_has_its_own_range() {
    check(
        "#define ADD(a, b) ((a) + b)\n#define ONE 1",
        "ADD(x * 2, ONE)",
        &["x", "2", "x * 2", "ONE <ONE: 1>", "ADD(x * 2, ONE) <ADD: (a) + b>"],
    );
    check(
        "#define ID(a) a\n#define NEXT(b) ID(b + 1)",
        "NEXT(y)",
        &["y", "~NEXT(y) <NEXT: 1>", "NEXT(y) <NEXT: b + 1>"],
    );
}

#[test]
fn a_macro_without_parentheses_splits_expressions() {
    check(
        "#define SUM 1 + 2",
        "SUM * x",
        &["~SUM <SUM: 1>", "~SUM <SUM: 2>", "x", "~SUM * x", "SUM * x"],
    );
    check(
        "#define TWICE(a) a * 2",
        "TWICE(x + y)",
        &["x", "y", "~TWICE(x + y) <TWICE: 2>", "~TWICE(x + y)", "TWICE(x + y) <TWICE: a * 2>"],
    );
}

#[test]
fn pasting_aliases_and_built_in_macros() {
    check(
        "#define JOIN(a, b) a ## b\n#define ALIAS JOIN",
        "ALIAS(1, 2) + __LINE__",
        &["ALIAS(1, 2) <JOIN: a ## b>", "__LINE__", "ALIAS(1, 2) + __LINE__"],
    );
}

#[test]
fn directives_and_splices_inside_an_expression() {
    check(
        "#line 500 \"other.y\"",
        "x\n#if 0\n- 7\n#endif\n+ y",
        &["x", "y", "x\n#if 0\n- 7\n#endif\n+ y"],
    );
    check("", "x + 1\\\n2 + y", &["x", "~1", "~x + 1", "y", "x + 1\\\n2 + y"]);
}

#[test]
fn columns_count_characters() {
    let program = text("int f(int é) {\r\n\t/* ü */ return é; }");
    let range = program.sources.range(expressions(&program)[0].origin.span);
    assert_eq!((range.line, range.column, range.end_column), (2, 17, 18));
}
