//! Random programs, against the C compiler and against brute force.
//!
//! `FAULTLINE_ROUNDS=50` runs each test on that many batches of programs instead of one, and
//! `FAULTLINE_SEED` is the number of the first.

mod contracts;
mod programs;
mod tiny;

use std::fmt::Write;
use std::ops::Range;

use serde_json::Value;

use crate::project::{Project, items};
use programs::Program;

struct Random(fastrand::Rng);

impl Random {
    fn new(seed: u64) -> Random {
        Random(fastrand::Rng::with_seed(seed))
    }

    fn below(&mut self, bound: usize) -> usize {
        self.0.usize(..bound)
    }

    fn pick<T: Copy>(&mut self, among: &[T]) -> T {
        among[self.below(among.len())]
    }
}

fn seeds() -> Range<u64> {
    let count = std::env::var("FAULTLINE_ROUNDS").map_or(1_u64, |count| count.parse().unwrap());
    let first = std::env::var("FAULTLINE_SEED").map_or(0, |first| first.parse().unwrap());
    first..first + count
}

fn rounds() -> impl Iterator<Item = Random> {
    seeds().map(Random::new)
}

/// What the functions return, by the C compiler.
fn results(programs: &[Program]) -> Vec<i64> {
    let mut source = format!("#include <stdio.h>\n{}", programs::PRELUDE);
    let mut calls = String::new();
    for (number, program) in programs.iter().enumerate() {
        writeln!(source, "{}", program.definition(number, None).0).unwrap();
        writeln!(calls, "printf(\"%ld\\n\", f{number}({}));", program.arguments()).unwrap();
    }
    let project = Project::with(&[("run.c", &format!("{source}int main(void) {{ {calls} }}"))]);
    project.tool("cc", &["-w", "run.c", "-o", "run"]).exits(0);
    let ran = project.tool(project.path("run").to_str().unwrap(), &[]).exits(0);
    ran.stdout.lines().map(|line| line.parse().unwrap()).collect()
}

/// The findings for `f0`, `f1` and so on.
fn analyse(command: &str, prelude: &str, functions: &[String]) -> Vec<Value> {
    let source = format!("{prelude}{}", functions.concat());
    let ran =
        Project::with(&[("random.c", &source)]).run(&format!("{command} random.c --format json"));
    assert_ne!(ran.code, 2, "{}", ran.stderr);
    let report = ran.json();
    let find =
        |number| items(&report["functions"]).iter().find(|it| it["name"] == format!("f{number}"));
    (0..functions.len()).map(|number| find(number).unwrap().clone()).collect()
}

/// The columns of a range within one line, from 0.
fn columns(range: &Value) -> Range<usize> {
    let column = |key: &str| range[key].as_u64().unwrap() as usize - 1;
    column("column")..column("end_column")
}

/// The ranges of the diagnoses that have one location.
fn single_locations(finding: &Value) -> impl Iterator<Item = &Value> {
    let all = items(&finding["diagnoses"]).iter().map(|diagnosis| items(&diagnosis["locations"]));
    all.filter(|locations| locations.len() == 1).flatten()
}

#[test]
fn the_compilers_result_is_proved_and_another_is_refuted() {
    for mut random in rounds() {
        let programs: Vec<Program> = (0..20).map(|_| Program::new(&mut random, 7)).collect();
        // Inputs that are given by equations are folded, and the others reach the solver.
        let is_folded = |number: usize| !number.is_multiple_of(5);
        let specify = |(number, (program, result)): (usize, (&Program, i64))| {
            let (requires, body) =
                (program.precondition(is_folded(number)), program.definition(number, None).0);
            let other = result ^ (1 << random.below(63));
            format!(
                "/*@ {requires} ensures right: \\result == {result}; \
                 ensures wrong: \\result == {other}; */\n{body}\n"
            )
        };
        let functions: Vec<String> =
            programs.iter().zip(results(&programs)).enumerate().map(specify).collect();
        let findings = analyse("verify --rte", programs::PRELUDE, &functions);
        let mut undecided = 0;
        for (number, finding) in findings.iter().enumerate() {
            assert_ne!(finding["status"], "unsupported", "{}\n{finding}", functions[number]);
            let is_open = |goal: &Value| goal["status"] == "unknown" && !is_folded(number);
            undecided += usize::from(items(&finding["goals"]).iter().any(is_open));
            for goal in items(&finding["goals"]).iter().filter(|goal| !is_open(goal)) {
                let expected = if goal["name"] == "wrong" { "failed" } else { "proved" };
                assert_eq!(goal["status"], expected, "{}\n{goal}", functions[number]);
            }
        }
        let unfolded = (0..functions.len()).filter(|&number| !is_folded(number)).count();
        assert!(undecided < unfolded, "the solver decided no function");
    }
}

#[test]
fn a_changed_expression_meets_a_location() {
    let mut located = 0;
    for mut random in rounds() {
        let programs: Vec<Program> = (0..10).map(|_| Program::new(&mut random, 2)).collect();
        let (mut functions, mut changes) = (Vec::new(), Vec::new());
        for (number, (program, result)) in programs.iter().zip(results(&programs)).enumerate() {
            let (body, changed) = program.definition(number, Some(random.below(1000)));
            let requires = program.precondition(true);
            functions.push(format!("//@ {requires} ensures \\result == {result};\n{body}\n"));
            changes.push(changed);
        }
        let findings = analyse("localize --no-repair --timeout 3", programs::PRELUDE, &functions);
        for ((finding, changed), text) in findings.iter().zip(changes).zip(&functions) {
            let meets = |range: &Value| {
                let own = columns(range);
                range["line"] == finding["line"]
                    && own.start < changed.end
                    && changed.start < own.end
            };
            if single_locations(finding).any(meets) {
                located += 1;
            } else if finding["status"] != "proved" {
                let undecided = items(&finding["undecided"]).iter().any(meets);
                assert!(undecided, "{text}\nchanged at {changed:?}\n{finding}");
            }
        }
    }
    assert!(located >= 2, "only {located} changes were faults and were found");
}

#[test]
fn brute_force_finds_the_same_locations() {
    for mut random in rounds() {
        let faulty: Vec<tiny::Faulty> =
            (0..20).map(|number| tiny::Faulty::new(&mut random, number)).collect();
        let functions: Vec<String> = faulty.iter().map(tiny::Faulty::source).collect();
        let findings = analyse("localize --no-repair", "", &functions);
        for ((finding, faulty), text) in findings.iter().zip(&faulty).zip(&functions) {
            let mut reported: Vec<_> = single_locations(finding).map(columns).collect();
            reported.sort_by_key(|range| range.start);
            assert_eq!(reported, faulty.innermost_locations(), "{text}\n{finding}");
        }
    }
}
