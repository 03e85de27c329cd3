//! Random functions with contracts, about half of them false, against sanitized compiled runs.
//!
//! Each function is first run on many inputs with many clauses. It keeps some that no run breaks,
//! and every other function also the one that the fewest runs break.

mod function;
mod grammar;

use std::fmt::Write;
use std::sync::Mutex;
use std::thread;

use serde_json::Value;

use self::function::{Function, MACROS};
use super::{Random, analyse, seeds};
use crate::project::{Project, items};

const PRELUDE: &str = include_str!("prelude.c");
const HARNESS: &str = include_str!("harness.c");
const FUNCTIONS: usize = 50;
/// How many functions of a round are also localized, which takes far longer.
const LOCALIZED: usize = 1;

struct Case {
    function: Function,
    chosen: Vec<usize>,
    /// The one of them that a run breaks.
    refuted: Option<usize>,
    /// A sanitizer has ended a run.
    is_unsafe: bool,
}

#[derive(Debug, Default)]
struct Tally {
    functions: usize,
    refuted_by_a_run: usize,
    proved: usize,
    failed: usize,
    proved_clauses: usize,
    counterexamples: usize,
    /// Failures for which no counterexample is shown.
    unexplained: usize,
    wrong: usize,
}

impl Tally {
    fn add(&mut self, other: &Tally) {
        self.functions += other.functions;
        self.refuted_by_a_run += other.refuted_by_a_run;
        self.proved += other.proved;
        self.failed += other.failed;
        self.proved_clauses += other.proved_clauses;
        self.counterexamples += other.counterexamples;
        self.unexplained += other.unexplained;
        self.wrong += other.wrong;
    }

    /// A long run goes on, so that it shows all that is wrong.
    fn check(&mut self, is_right: bool, what: &str, case: &Case, finding: &Value) {
        if !is_right {
            println!("{what}:\n{}\n{finding}\n", case.function.for_prover(&case.chosen));
            self.wrong += 1;
        }
    }
}

/// The lines that `main` prints.
fn compiled<'a>(
    functions: impl Iterator<Item = &'a Function>,
    main: &str,
    flags: &[&str],
) -> Vec<String> {
    let functions: String = functions.map(Function::for_compiler).collect();
    let source = format!("{PRELUDE}{HARNESS}{functions}int main(void) {{\n{main}}}\n");
    let project = Project::with(&[("run.c", &source)]);
    project.tool("cc", &[flags, &["-w", "run.c", "-o", "run"]].concat()).exits(0);
    let ran = project.tool(project.path("run").to_str().unwrap(), &[]).exits(0);
    ran.stdout.lines().map(String::from).collect()
}

fn cases(random: &mut Random) -> Vec<Case> {
    let functions: Vec<Function> =
        (0..FUNCTIONS).map(|number| Function::new(random, number)).collect();
    let survey =
        |(n, it): (usize, &Function)| format!("survey(f{n}, after{n}, {});\n", it.clauses.len());
    let main: String = functions.iter().enumerate().map(survey).collect();
    let flags = ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"];
    let lines = compiled(functions.iter(), &main, &flags);
    assert_eq!(lines.len(), FUNCTIONS);
    let case = |(function, line): (Function, String)| {
        let counts =
            line.split_whitespace().filter_map(|count| count.parse::<u32>().ok()).enumerate();
        let (hold, break_): (Vec<_>, Vec<_>) = counts.partition(|it| it.1 == 0);
        let refuted =
            break_.iter().min_by_key(|it| it.1).map(|it| it.0).filter(|_| random.below(2) == 0);
        let chosen = hold.iter().map(|it| it.0).chain(refuted).collect();
        Case { function, chosen, refuted, is_unsafe: line == "unsafe" }
    };
    functions.into_iter().zip(lines).map(case).collect()
}

fn judge(case: &Case, finding: &Value, rte: bool, tally: &mut Tally) {
    let is_false = case.refuted.is_some() || rte && case.is_unsafe;
    tally.check(finding["status"] != "unsupported", "this is unsupported", case, finding);
    tally.check(!is_false || finding["status"] != "proved", "a run refutes this", case, finding);
    for &clause in &case.chosen {
        let mut goals =
            items(&finding["goals"]).iter().filter(|it| it["name"] == format!("c{clause}"));
        if goals.all(|goal| goal["status"] == "proved" && goal["given"].is_null()) {
            tally.check(case.refuted != Some(clause), "a run refutes a clause", case, finding);
            tally.proved_clauses += 1;
        }
    }
    tally.functions += 1;
    tally.refuted_by_a_run += usize::from(is_false);
    tally.proved += usize::from(finding["status"] == "proved");
    tally.failed += usize::from(finding["status"] == "failed");
}

/// Each of the findings has a counterexample that is said to break a clause in a real run.
fn replay(examples: &[(usize, &Case, &Value)], tally: &mut Tally) {
    let mut main = String::new();
    for (number, _, finding) in examples {
        let bindings = finding["counterexample"].as_object().unwrap();
        // A pointer is given in terms of an earlier parameter, and before what it points to.
        let mut bindings: Vec<_> = bindings.iter().collect();
        bindings
            .sort_by_key(|it| ["p", "q", "a"].iter().position(|name| name == it.0).unwrap_or(3));
        let assignment =
            |(name, value): (&String, &Value)| format!("{name} = {}; ", value.as_str().unwrap());
        let assignments: String = bindings.into_iter().map(assignment).collect();
        writeln!(main, "REPLAY(f{number}, after{number}, {assignments})").unwrap();
    }
    let mut functions: Vec<_> = examples.iter().map(|it| (it.0, &it.1.function)).collect();
    functions.sort_by_key(|it| it.0);
    functions.dedup_by_key(|it| it.0);
    let lines = compiled(functions.iter().map(|it| it.1), &main, &[]);
    assert_eq!(lines.len(), examples.len());
    for ((_, case, finding), line) in examples.iter().zip(lines) {
        let broken: u64 = line.parse().unwrap();
        let breaks = case.chosen.iter().any(|clause| broken >> clause & 1 == 1);
        tally.check(breaks, "this counterexample passes", case, finding);
        tally.counterexamples += 1;
    }
}

fn round(seed: u64, tally: &mut Tally) {
    let prelude = format!("{PRELUDE}{MACROS}");
    let cases = cases(&mut Random::new(seed));
    let sources: Vec<String> = cases.iter().map(|it| it.function.for_prover(&it.chosen)).collect();
    let rte = seed.is_multiple_of(2);
    let flags = format!("--timeout 1{}", if rte { " --rte" } else { "" });
    let findings = analyse(&format!("verify {flags}"), &prelude, &sources);
    cases.iter().zip(&findings).for_each(|(case, finding)| judge(case, finding, rte, tally));

    let breaks_only_clauses = |at: &usize| {
        let mut failed =
            items(&findings[*at]["goals"]).iter().filter(|it| it["status"] == "failed");
        findings[*at]["status"] == "failed"
            && !cases[*at].is_unsafe
            && failed.all(|it| !it["name"].is_null())
    };
    let (exact, cut): (Vec<usize>, Vec<usize>) =
        (0..FUNCTIONS).filter(breaks_only_clauses).partition(|&at| cases[at].function.is_exact());
    let localize = |&at: &usize| {
        let project = Project::with(&[("one.c", &format!("{prelude}{}", sources[at]))]);
        let command = format!("localize one.c --no-repair --format json --function f{at} {flags}");
        (at, project.run(&command).json()["functions"][0].clone())
    };
    let localized: Vec<_> = cut.iter().take(LOCALIZED).map(localize).collect();
    let real = localized.iter().filter(|it| !it.1["run"].is_null()).map(|it| (it.0, &it.1));
    let (shown, bare): (Vec<usize>, Vec<usize>) = exact.into_iter().partition(|&at| {
        findings[at]["counterexample"].as_object().is_some_and(|it| !it.is_empty())
    });
    tally.unexplained += bare.len();
    let examples = shown.iter().map(|&at| (at, &findings[at])).chain(real);
    replay(&examples.map(|(at, finding)| (at, &cases[at], finding)).collect::<Vec<_>>(), tally);
}

#[test]
fn no_run_refutes_a_proof_and_no_counterexample_passes() {
    let (seeds, total) = (Mutex::new(seeds()), Mutex::new(Tally::default()));
    let next = || seeds.lock().unwrap().next();
    thread::scope(|scope| {
        for _ in 0..thread::available_parallelism().unwrap().get() {
            scope.spawn(|| {
                while let Some(seed) = next() {
                    let mut tally = Tally::default();
                    round(seed, &mut tally);
                    if tally.wrong > 0 {
                        println!("That was FAULTLINE_SEED={seed}.");
                    }
                    total.lock().unwrap().add(&tally);
                }
            });
        }
    });
    let tally = total.into_inner().unwrap();
    println!("{tally:?}");
    let Tally { functions, refuted_by_a_run, proved, counterexamples, .. } = tally;
    assert!(tally.wrong == 0 && tally.unexplained <= counterexamples / 20, "{tally:?}");
    assert!((functions / 3..=2 * functions / 3).contains(&refuted_by_a_run), "{tally:?}");
    assert!(proved >= functions / 10 && counterexamples >= functions / 20, "{tally:?}");
}
