//! A reload spares the compiler where it can, and gives what a first load of the edited text does.

use faultline_frontend::{Edit, Span, load, reload};

use crate::print::body;
use crate::project::Project;

const SOURCE: &str = "#include <stdlib.h>
#include <limits.h>
#define TWICE(x) ((x) + (x))
#define SIZE_OF(x) sizeof #x
#define GLUE(a, b) a##b
#define NOTHING
int ab;
#if 0
int skipped;
#endif
NOTHING
#define LATE 7
long f(int x) { return x; }
";

#[test]
fn a_reload_agrees_with_a_first_load() {
    let returned = [
        "TWICE(TWICE(x)) + LATE",
        "INT_MAX - abs(x)",
        "sizeof(div_t)",
        "__LINE__",
        "\n\n__COUNTER__ + __COUNTER__",
        "SIZE_OF(a  +  b)",
        "GLUE(a, b)",
        "a\\\nb",
        "TWICE(\n#define MORE 1\nMORE)",
    ];
    let returned = returned.map(|text| ("return x", format!("return {text}")));
    let declared = [("\nNOTHING\n", "\n#undef LATE\n".into()), ("#define LATE 7", "".into())];
    let project = Project::new(&[("a.c", SOURCE)]);
    let program = project.program();
    for (old, text) in returned.into_iter().chain(declared) {
        let start = SOURCE.find(old).unwrap() as u32;
        let span = Span { start, end: start + old.len() as u32, ..program.functions[0].span };
        let fresh = Project::new(&[("a.c", &SOURCE.replacen(old, &text, 1))]).program();
        let edit = Edit { span, text: text.clone() };
        let again = reload(&project.input, &program, &[edit]).unwrap();
        assert_eq!(body(&again, "f"), body(&fresh, "f"), "{text}");
    }
}

#[test]
fn code_in_a_run_that_left_no_output_is_not_lost() {
    let mut project = Project::new(&[("a.c", SOURCE)]);
    project.program();
    let source = SOURCE.replace("\nNOTHING\n", "\nint g(void) { return 1; }\n");
    project.input.overlays.insert(project.path("a.c"), source);
    assert_eq!(body(&load(&project.input).unwrap()[0], "g"), "{return 1;}");
}
