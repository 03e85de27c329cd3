//! Runs the program of one command on a folder of tests.

use std::path::Path;
use std::sync::Arc;

use faultline_analysis::testing::{
    Comparison, ENTRY, TestCase, TestFindings, TestOptions, entry, run_tests,
};
use faultline_frontend::program::Program;
use faultline_frontend::{Input, LoadError};

use super::test_folder::read_tests;
use super::{CheckError, load};

/// A program with its tests, and what came of them.
#[derive(Clone, Debug)]
pub struct Tested {
    pub program: Arc<Program>,
    pub tests: Vec<TestCase>,
    pub findings: TestFindings,
}

/// Reads `input`, and runs its one `main` on up to `at_once` tests at a time.
pub fn check_tests(
    input: &Input,
    folder: &Path,
    options: &TestOptions,
    at_once: usize,
) -> Result<Tested, CheckError> {
    let tests = read_tests(folder)?;
    if let Comparison::Pattern(pattern) = &options.comparison
        && !tests.iter().any(|test| pattern.is_match(&test.expected))
    {
        let message = "the pattern matches no expected output, so it would compare nothing";
        return Err(LoadError::new(message).into());
    }

    let programs = load(input, &[])?;
    let mut runnable = programs.iter().filter_map(|program| Some((program, entry(program)?)));
    let Some((program, main)) = runnable.next() else {
        let mut error = LoadError::new(format!("no function `{ENTRY}` is defined"));
        error.help = Some("tests run a whole program, so give all of its files".into());
        return Err(error.into());
    };
    if let Some((other, other_main)) = runnable.next() {
        let [first, second] = [(program, main), (other, other_main)]
            .map(|(program, main)| program.sources.range(program.typed()[main].span));
        let mut error = LoadError::new(format!("`{ENTRY}` is defined at {first} and at {second}"));
        error.help = Some("tests run one program at a time".into());
        return Err(error.into());
    }
    let findings = run_tests(program, main, &tests, options, at_once)?;
    Ok(Tested { program: program.clone(), tests, findings })
}
