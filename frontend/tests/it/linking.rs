//! Several files.

use faultline_frontend::program::Program;

use crate::print::body;
use crate::project::{Project, function};

fn names(program: &Program) -> Vec<&str> {
    program.functions.iter().map(|function| &*function.name).collect()
}

fn count(program: &Program, name: &str) -> usize {
    program.variables.iter().filter(|variable| variable.name == name).count()
}

#[test]
fn independent_files_stay_apart() {
    let text = "int n = 1; int helper(void) { return n; } int main(void) { return helper(); }";
    let shadowing = "int other(int helper) { return helper; }";
    let project = Project::new(&[("a.c", text), ("b.c", text), ("c.c", shadowing)]);
    assert_eq!(project.programs().iter().map(|it| it.units.len()).collect::<Vec<_>>(), [1, 1, 1]);
}

#[test]
fn a_shared_header_appears_once() {
    let header =
        "typedef struct { int x; } point; struct list; extern int total; static const int ONE = 1;
                  //@ predicate positive(integer n) = n > 0;\n//@ lemma one: positive(1);
                  static inline int x_of(point p) { return p.x + ONE; }
                  //@ requires positive(q.x);\nint add(point q, struct list *l);";
    let program = Project::new(&[
        ("shared.h", header),
        ("main.c", "#include \"shared.h\"\nstatic int own;\nint main(void) { point p = {1}; return add(p, 0) + total; }"),
        ("add.c", "#include \"shared.h\"\nstatic int own; int total = 5; struct list { int n; };
                   int add(point p, struct list *l) { return x_of(p) + l->n; }"),
    ])
    .program();
    assert_eq!(names(&program), ["x_of", "main", "add"]);
    assert_eq!(["total", "ONE", "own"].map(|name| count(&program, name)), [1, 1, 2]);
    assert_eq!((program.structs.len(), program.logic.len(), program.facts.len()), (2, 1, 1));
    let contract = function(&program, "add").contract.clone().unwrap().unwrap();
    assert_eq!(contract.behaviors[0].requires.len(), 1);
    assert!(program.variables.iter().any(|it| it.name == "total" && it.initializer.is_some()));
}

#[test]
fn a_header_function_that_differs_by_unit_is_kept_for_each() {
    let program = Project::new(&[
        ("h.h", "static int state; static int get(void) { return state; } static int size(void) { return N; }"),
        ("a.c", "#define N 1\n#include \"h.h\"\nint b(void); int a(void) { return b(); }"),
        ("b.c", "#define N 2\n#include \"h.h\"\nint b(void) { return 0; }"),
    ])
    .program();
    assert_eq!(names(&program), ["get", "size", "a", "get", "size", "b"]);
}

#[test]
fn two_programs_can_share_a_library() {
    let main = "int n; int main(void) { return twice(n); }";
    let library = "long twice(long x) { return 2 * x; }";
    let program = Project::new(&[("a.c", main), ("b.c", main), ("lib.c", library)]).program();
    assert_eq!((names(&program), count(&program, "n")), (vec!["main", "main", "twice"], 2));
    assert_eq!(body(&program, "main"), "{return i32(twice(i64(n)));}");
}

#[test]
fn an_ambiguous_or_mistyped_definition_is_not_linked() {
    let (user, one) = ("int g(int); int f(void) { return g(1); }", "int g(int x) { return x; }");
    assert_eq!(Project::new(&[("u.c", user), ("a.c", one), ("b.c", one)]).programs().len(), 3);
    let programs = Project::new(&[("u.c", user), ("a.c", "void g(char *p) {}")]).programs();
    assert_eq!(programs.len(), 2);
    assert!(programs[0].warnings[0].message.contains("another type"));
}

#[test]
fn a_header_function_that_calls_what_each_unit_defines_is_kept_for_each() {
    let program = Project::new(&[
        ("h.h", "static int hook(void); static int run(void) { return hook(); }"),
        ("a.c", "#include \"h.h\"\nint b(void); static int hook(void) { return b(); }"),
        ("b.c", "#include \"h.h\"\nint b(void) { return 0; } static int hook(void) { return 2; }"),
    ])
    .program();
    assert_eq!(names(&program), ["run", "hook", "run", "b", "hook"]);
}

#[test]
fn tentative_definitions_of_one_program_are_one_variable() {
    let program = Project::new(&[
        (
            "a.c",
            "extern int shared; int b(void), c(void); int a(void) { return b() + c() + shared; }",
        ),
        ("b.c", "int shared; int b(void) { return shared; }"),
        ("c.c", "int shared = 3; int c(void) { return shared; }"),
    ])
    .program();
    assert_eq!(count(&program, "shared"), 1);
    assert!(format!("{:?}", program.variables[0].initializer).contains("Constant(3)"));
}

#[test]
fn annotations_of_a_header_that_differ_by_unit_are_kept_for_each() {
    let program = Project::new(&[
        (
            "h.h",
            "static void test(void) { /*@ assert N; */ } /*@ ensures \\result < N; */ int b(void);",
        ),
        ("a.c", "#define N 1\n#include \"h.h\"\nint a(void) { return b(); }"),
        ("b.c", "#define N 0\n#include \"h.h\"\nint b(void) { return 0; }"),
    ])
    .program();
    assert_eq!(names(&program), ["test", "a", "test", "b"]);
    let contract = function(&program, "b").contract.clone().unwrap().unwrap();
    assert_eq!(contract.behaviors[0].ensures.len(), 2);
}
