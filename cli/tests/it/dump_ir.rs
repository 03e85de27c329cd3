//! `--dump-ir`, and the architecture page's walk through the passes.

use crate::project::{Project, repository};

fn files(project: &Project, folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(project.path(folder)).unwrap();
    let mut names: Vec<String> =
        entries.map(|it| it.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[test]
fn the_architecture_page_shows_what_the_passes_give() {
    let read = |path| std::fs::read_to_string(repository().join(path)).unwrap();
    let (page, source) = (read("docs/architecture.md"), read("examples/twice.c"));
    assert!(page.contains(&source));
    let project = Project::with(&[("twice.c", &source)]);
    project.run("verify twice.c --dump-ir ir").exits(0);
    project.run("localize twice.c --rte --dump-ir all").exits(1);

    let blocks: Vec<&str> =
        page.split("```text ").skip(1).map(|it| it.split("```").next().unwrap()).collect();
    assert!(blocks.len() >= 4);
    for (path, shown) in blocks.iter().map(|block| block.split_once('\n').unwrap()) {
        let dumped = project.read(path);
        assert!(
            dumped.contains(shown),
            "docs/architecture.md is out of date. {path} holds:\n{dumped}"
        );
    }
    assert_eq!(files(&project, "ir/twice"), ["verify"]);
    assert_eq!(files(&project, "all/twice"), ["bounded", "localize", "verify"]);
}

#[test]
fn unrolling_counts_only_the_iterations_that_depend_on_the_input() {
    let source = "int known(void) { int s = 0; for (int i = 0; i < 9; i++) s ^= 7; return s; }
                  int open(int n) { int s = 0; for (int i = 0; i < n; i++) s ^= 7; return s; }\n";
    let project = Project::with(&[("loops.c", source)]);
    project.run("localize loops.c --dump-ir ir").exits(0);
    let copies = |function| {
        let folder = format!("ir/{function}/bounded");
        let unrolled = files(&project, &folder).into_iter().find(|it| it.ends_with("unroll.ir"));
        project.read(&format!("{folder}/{}", unrolled.unwrap())).matches("s = s ^ 7").count()
    };
    assert_eq!([copies("known"), copies("open")], [10, 3]);
}

#[test]
fn functions_of_one_name_stay_apart_and_an_unsupported_one_is_lowered() {
    let project = Project::with(&[
        ("a.c", "int f(int x) { return x; }\n"),
        ("b.c", "long double f(long double x) { return x / 2; }\n"),
    ]);
    project.run("verify a.c b.c --dump-ir ir").exits(3);
    assert!(project.read("ir/f/verify/0-lower.ir").starts_with("function f(x: int): int\n"));
    assert_eq!(files(&project, "ir/f-2/verify"), ["0-lower.ir", "1-unsupported.ir"]);
    assert!(project.read("ir/f-2/verify/0-lower.ir").contains("x / (long double)2"));
}

#[test]
fn a_folder_that_cannot_be_written_is_an_error() {
    let project = Project::with(&[("a.c", "int f(int x) { return x; }\n")]);
    project
        .run("verify a.c --dump-ir a.c")
        .exits(2)
        .complains("cannot write a.c/f/verify/0-lower.ir");
}
