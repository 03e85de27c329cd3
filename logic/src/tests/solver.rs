//! The `z3` program, as the judge of printed formulas.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, ChildStdout, Command, Stdio};

use crate::{Cell, Encoded, Interval, Sort, Term, Terms};

pub struct Solver {
    child: Child,
    replies: BufReader<ChildStdout>,
}

impl Solver {
    pub fn start() -> Solver {
        let mut command = Command::new("z3");
        command.arg("-in").stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().expect("z3 is installed");
        let replies = BufReader::new(child.stdout.take().unwrap());
        let mut solver = Solver { child, replies };
        solver.run("(push)");
        solver
    }

    /// Whether the assertions have a model, unless that takes long to tell.
    pub fn is_satisfiable(&mut self, terms: &Terms, encoded: &Encoded) -> Option<bool> {
        let (script, check) = (encoded.script(terms), encoded.fragment.command());
        let reply = self.run(&format!(
            "(pop)(push)\n{script}(set-option :rlimit 20000)(set-option :timeout 1000)\n{check}\n\
             (set-option :rlimit 0)(set-option :timeout 4294967295)"
        ));
        match reply.trim() {
            "sat" => Some(true),
            "unsat" => Some(false),
            other => {
                let gave_up = ["unknown", "canceled", "limit", "timeout"];
                let is_limit = |line: &str| gave_up.iter().any(|word| line.contains(word));
                let is_fine = other.lines().all(|it| is_limit(it) && !it.contains("unknown "));
                assert!(is_fine && !other.is_empty(), "z3 replies {other:?} to\n{script}");
                None
            }
        }
    }

    /// The same with these cells fixed. They are added after the encoding, which so cannot use them.
    pub fn is_satisfiable_at(
        &mut self,
        terms: &mut Terms,
        encoded: &Encoded,
        cells: &[Cell],
    ) -> Option<bool> {
        let mut fixed = encoded.clone();
        fixed.assertions.extend(cells.iter().map(|cell| fix(terms, cell)));
        self.is_satisfiable(terms, &fixed)
    }

    pub fn run(&mut self, commands: &str) -> String {
        writeln!(self.child.stdin.as_ref().unwrap(), "{commands}\n(echo \"done\")").unwrap();
        let lines = (&mut self.replies).lines().map(Result::unwrap);
        lines.take_while(|line| line.trim_matches('"') != "done").map(|line| line + "\n").collect()
    }
}

fn fix(terms: &mut Terms, Cell { variable, indices, value }: &Cell) -> Term {
    let indices: Vec<Term> = indices.iter().map(|&index| terms.int(index)).collect();
    let cell = terms.read(*variable, &indices);
    match terms.sort(cell) {
        Sort::Bool => terms.eq(cell, terms.truth(*value == 1)),
        _ => terms.state_range(cell, Interval::new(*value, *value)),
    }
}

impl Drop for Solver {
    fn drop(&mut self) {
        // The only failure is that it has ended already.
        let _ = self.child.kill().and_then(|()| self.child.wait());
    }
}
