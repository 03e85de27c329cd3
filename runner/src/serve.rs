//! Answers queries about one subject.

use faultline_interpreter::{Ending, Executable, Limit, Limits, Options};
use rustc_hash::FxHashMap;

use crate::trial::Trial;
use crate::{Aim, Answer, Hole, Ingredient, Observation, Plan, Query, Subject, TAG, Term, Variant};

/// The steps that patching and compiling count for, for each statement of the function.
const STATEMENT: u64 = 1_000;
/// The same for making a term, and for entering it in a race.
const TERM: u64 = 150;

const STUDIED_OUTPUT: usize = 8 << 10;

/// A context, opened on a worker.
pub struct Runner {
    subject: Subject,
    executable: Executable,
}

fn options(subject: &Subject) -> Options {
    Options { coverage: false, replay: subject.tests.iter().any(|test| test.call.is_some()) }
}

impl Runner {
    pub fn open(context: &[u8]) -> Result<Runner, String> {
        let bytes = context.strip_prefix(TAG).ok_or("the context holds no tests")?;
        let subject: Subject = postcard::from_bytes(bytes).map_err(|error| error.to_string())?;
        Ok(Runner { executable: Executable::new(&subject.program, options(&subject)), subject })
    }

    /// From an encoded [`Query`] to an encoded [`Answer`].
    pub fn answer(&self, query: &[u8]) -> Result<Vec<u8>, String> {
        let answer = match postcard::from_bytes(query).map_err(|error| error.to_string())? {
            Query::Run { tests, steps, is_studied } => {
                Answer::Ran(self.observe(&tests, steps, is_studied))
            }
            Query::Try { aim, plan, ingredients, variants, allowance, .. } => {
                self.try_each(aim, &plan, &ingredients, &variants, allowance)
            }
        };
        Ok(answer.encode())
    }

    fn observe(&self, tests: &[usize], steps: u64, is_studied: bool) -> Vec<Observation> {
        let Subject { program, entry, options, .. } = &self.subject;
        let covering =
            Executable::new(program, Options { coverage: true, ..self::options(&self.subject) });
        let observe = |&test: &usize| {
            let test = &self.subject.tests[test];
            let run = |executable, steps| {
                test.execute(executable, *entry, Limits { steps, ..options.limits }, None)
            };
            // Recording takes some steps and some stack, which must not decide the status.
            let mut outcome = match is_studied {
                true => run(&covering, steps.saturating_add(steps / 2)),
                false => run(&self.executable, steps),
            };
            let coverage = std::mem::take(&mut outcome.coverage);
            if is_studied && matches!(outcome.ending, Ending::Exceeded(Limit::Stack, _)) {
                outcome = run(&self.executable, steps);
            }
            let behaviour = test.behaviour(&outcome, test.status(&outcome, options), options);
            let kept = match outcome.ending {
                Ending::Exited(_) if !is_studied && test.expected.is_empty() => usize::MAX,
                _ => STUDIED_OUTPUT,
            };
            Observation {
                behaviour,
                output: outcome.output[..outcome.output.len().min(kept)].to_vec(),
                memory: outcome.memory,
                covered: coverage.candidates.into_iter().collect(),
                verdict: test.verdict(outcome, options),
            }
        };
        tests.iter().map(observe).collect()
    }

    fn try_each(
        &self,
        aim: Aim,
        plan: &Plan,
        ingredients: &[Ingredient],
        variants: &[Variant],
        allowance: u64,
    ) -> Answer {
        let mut spaces: FxHashMap<&Hole, Vec<(Term, u32)>> = FxHashMap::default();
        let (mut tried, mut steps, mut programs) = (Vec::new(), 0, 0);
        for (done, variant) in (1..).zip(variants) {
            let Some(left) = allowance.checked_sub(steps) else { break };
            let (executable, entry, hole) = match variant {
                Variant::Whole(program, entry) => {
                    (Executable::new(program, options(&self.subject)), *entry, None)
                }
                Variant::Patched(patch, hole) => {
                    let Some(program) = patch.apply(&self.subject.program) else {
                        tried.push(Vec::new());
                        continue;
                    };
                    (self.executable.patched(program), self.subject.entry, hole.as_ref())
                }
            };
            let terms =
                hole.map(|hole| {
                    &spaces
                        .entry(hole)
                        .or_insert_with(|| hole.space.terms(ingredients, hole.is_real))[..]
                });
            steps += STATEMENT * self.size_of_change(&executable)
                + TERM * terms.map_or(0, <[_]>::len) as u64;
            let mut trial = Trial {
                subject: &self.subject,
                plan,
                executable,
                entry,
                terms,
                ingredients,
                is_real: hole.is_some_and(|hole| hole.is_real),
                allowance: if done < variants.len() { left / 2 } else { left },
                steps: 0,
                programs: 0,
            };
            tried.push(trial.run(aim));
            (steps, programs) = (steps + trial.steps, programs + trial.programs as u64);
        }
        Answer::Tried { variants: tried, steps, programs }
    }

    /// The statements that have to be compiled anew.
    fn size_of_change(&self, changed: &Executable) -> u64 {
        let (old, new) = (&self.subject.program, changed.program());
        let is_fresh = !std::sync::Arc::ptr_eq(&old.variables, &new.variables);
        let functions = new.functions.iter().enumerate().filter(|(at, function)| {
            is_fresh || !std::sync::Arc::ptr_eq(function, &old.functions[*at])
        });
        let bodies = functions.filter_map(|(_, function)| function.body.as_ref()?.as_ref().ok());
        bodies.map(|body| body.statements.len() as u64).sum()
    }
}
