//! Runs the program of one command on a folder of tests, and localizes it by them.

use std::path::Path;
use std::sync::Arc;

use faultline_analysis::Options;
use faultline_analysis::testing::{
    Comparison, ENTRY, Localizer, TestCase, TestFindings, TestOptions, TestStatus, entry, run_tests,
};
use faultline_frontend::program::Program;
use faultline_frontend::{Input, LoadError, Note, unified_diff};
use faultline_logic::Prover;

use super::test_folder::{ReadTest, read_tests};
use super::{CheckError, FromInput, Ranked, load};
use crate::paths::canonical;

/// A program with its tests, and what came of them.
#[derive(Clone, Debug)]
pub struct Tested {
    pub program: Arc<Program>,
    pub tests: Vec<TestCase>,
    pub findings: TestFindings,
}

impl Tested {
    pub fn ranked(&self) -> Vec<Ranked<'_>> {
        let all = self.findings.localization.iter().flat_map(|it| &it.diagnoses);
        (1..)
            .zip(all)
            .map(|(rank, it)| Ranked { rank, tie_group: it.tie_group + 1, diagnosis: it })
            .collect()
    }

    /// The first repair, for `patch -p1` or `git apply`. It is empty if there is none.
    pub fn patch(&self) -> Result<Vec<u8>, LoadError> {
        let edits = self.findings.first_repair().map_or(&[][..], |repair| &repair.edits);
        unified_diff(&[(&self.program.sources, edits)]).map_err(|it| LoadError::new(it.to_string()))
    }
}

/// What a localization is given besides the program.
pub struct Specification<'a> {
    pub folder: &'a Path,
    /// A correct program, which stands in for the file of its name, or else for the one with `main`.
    pub reference: Option<&'a Path>,
    pub testing: &'a TestOptions,
    pub budget: u64,
}

/// Reads `input`, and runs its one `main` on up to `at_once` tests at a time.
pub fn check_tests(
    input: &Input,
    folder: &Path,
    options: &TestOptions,
    at_once: usize,
) -> Result<Tested, CheckError> {
    let tests: Vec<_> = read_tests(folder, false)?.into_iter().map(|it| it.test).collect();
    require_matches(&tests, options)?;
    let program = runnable(&load(input, &[])?)?;
    let main = entry(&program).expect("it is runnable");
    let findings = run_tests(&program, main, &tests, options, at_once)?;
    Ok(Tested { program, tests, findings })
}

/// Reads `input`, and has `prover` run the tests on it and on its variants.
pub fn localize_tests(
    input: &Input,
    specification: &Specification,
    options: &Options,
    prover: &dyn Prover,
) -> Result<Tested, CheckError> {
    let Specification { folder, reference, testing, budget } = *specification;
    let read = read_tests(folder, reference.is_some())?;
    let program = runnable(&load(input, &[])?)?;
    let reference = reference.map(|path| load_reference(input, &program, path)).transpose()?;
    let localizer = Localizer { prover, reloader: &FromInput(input), options, testing, budget };

    let (tests, doubted) = complete(&localizer, reference.as_deref(), &read)?;
    if let Some(&at) = doubted.iter().find(|&&at| !read[at].has_output) {
        let name = &tests[at].name;
        let mut error =
            LoadError::new(format!("the reference does not run to its end on test `{name}`"));
        error.help = Some("give the test an expected output, or remove it".into());
        return Err(error.into());
    }
    require_matches(&tests, testing)?;
    let mut findings = localizer.localize(&program, &tests, reference.as_deref(), None)?;
    let warning = |&at: &usize| Note {
        message: format!("the reference fails test `{}` too", tests[at].name),
        span: findings.entry,
    };
    let warnings: Vec<_> = doubted.iter().map(warning).collect();
    findings.warnings.extend(warnings);
    Ok(Tested { program, tests, findings })
}

/// Gives the tests without an expected output that of the reference. With them come the positions of
/// those that the reference fails, or has no output for.
pub(crate) fn complete(
    localizer: &Localizer,
    reference: Option<&Program>,
    read: &[ReadTest],
) -> Result<(Vec<TestCase>, Vec<usize>), faultline_logic::Stopped> {
    let (mut tests, mut doubted): (Vec<_>, _) =
        (read.iter().map(|it| it.test.clone()).collect(), Vec::new());
    let runs = reference.map(|reference| localizer.run(reference, &tests)).transpose()?;
    for (at, run) in runs.into_iter().flatten().enumerate() {
        match (read[at].has_output, run.output) {
            (true, _) if run.status == TestStatus::Passed => {}
            (false, Some(output)) => tests[at].expected = output,
            _ => doubted.push(at),
        }
    }
    Ok((tests, doubted))
}

pub(crate) fn require_matches(tests: &[TestCase], options: &TestOptions) -> Result<(), LoadError> {
    match &options.comparison {
        Comparison::Pattern(pattern) if !tests.iter().any(|it| pattern.is_match(&it.expected)) => {
            Err(LoadError::new(
                "the pattern matches no expected output, so it would compare nothing",
            ))
        }
        _ => Ok(()),
    }
}

/// The one that has a `main`.
pub(crate) fn runnable(programs: &[Arc<Program>]) -> Result<Arc<Program>, LoadError> {
    let mut runnable = programs.iter().filter_map(|program| Some((program, entry(program)?)));
    let Some((program, main)) = runnable.next() else {
        let mut error = LoadError::new(format!("no function `{ENTRY}` is defined"));
        error.help = Some("tests run a whole program, so give all of its files".into());
        return Err(error);
    };
    if let Some((other, other_main)) = runnable.next() {
        let [first, second] = [(program, main), (other, other_main)]
            .map(|(program, main)| program.sources.range(program.typed()[main].span));
        let mut error = LoadError::new(format!("`{ENTRY}` is defined at {first} and at {second}"));
        error.help = Some("tests run one program at a time".into());
        return Err(error);
    }
    Ok(program.clone())
}

fn load_reference(
    input: &Input,
    program: &Program,
    path: &Path,
) -> Result<Arc<Program>, LoadError> {
    let main = entry(program)
        .map(|id| canonical(program.sources.file(program.typed()[id].span.file).path()));
    let named = input.files.iter().position(|file| file.file_name() == path.file_name());
    let replaced =
        named.or_else(|| input.files.iter().position(|file| Some(canonical(file)) == main));
    let mut input = input.clone();
    input.files[replaced.unwrap_or(0)] = path.into();
    runnable(&load(&input, &[])?)
}
