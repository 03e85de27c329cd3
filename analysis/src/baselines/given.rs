//! Inputs from a suite's table of tests.

use faultline_frontend::Note;
use faultline_frontend::typed::{FunctionId, Program};
use faultline_logic::{Cell, Stopped, Term};
use faultline_vcgen::Passive;

use super::Tests;
use super::runs::{Runs, Test, formulas};
use crate::asker::inputs;

type Row = Vec<(Term, i128)>;

/// The numbers of the tests that were not run, from 1.
#[derive(Default)]
pub(super) struct LeftOut {
    not_admitted: Vec<usize>,
    pub too_long: Vec<usize>,
}

impl LeftOut {
    pub fn notes(&self, tests: &Tests, function: &str) -> Vec<String> {
        let causes = [
            (
                &self.not_admitted,
                format!("break the precondition of `{function}` or do not fit its types"),
            ),
            (&self.too_long, format!("run longer in `{function}` than loops are unrolled")),
        ];
        let left_out = causes.into_iter().filter(|it| !it.0.is_empty()).map(|(numbers, cause)| {
            let (count, all) = (numbers.len(), tests.rows.len());
            let first: Vec<_> = numbers.iter().take(5).map(usize::to_string).collect();
            let (first, more) = (first.join(", "), if count > 5 { " and more" } else { "" });
            format!("{count} of {all} tests are left out, as they {cause}: tests {first}{more}")
        });
        let remark = |name| format!("the tests' column `{name}` is taken for remarks");
        left_out.chain(tests.remarks.iter().map(remark)).collect()
    }
}

/// The value that each row gives to each input that the entry function has.
pub(super) fn rows(
    program: &Program,
    entry: FunctionId,
    passive: &mut Passive,
    tests: &Tests,
) -> Result<Vec<Row>, Note> {
    let formulas = formulas(passive);
    // A disjunction or conjunction of them could simplify, and lose an input.
    let mut named = Vec::new();
    for variable in passive.terms.free_variables(&formulas).into_iter().chain([Term::TRUE]) {
        named.extend(inputs(program, entry, passive, variable).integers());
    }
    let mut columns = Vec::new();
    for name in &tests.names {
        // A header in upper case stands for the one input that it spells, if it is no name itself.
        let is_exact = program.variables.iter().any(|it| it.name == Tests::root(name));
        let is_same = |a: &str, b: &str| a == b || !is_exact && a.eq_ignore_ascii_case(b);
        let mut fits = named.iter().filter(|input| is_same(&input.0, name));
        let first = fits.next();
        let term = first.filter(|first| fits.all(|it| it.0 == first.0)).map(|input| input.1);
        let root = Tests::root(name);
        let is_elsewhere = named.iter().all(|input| !is_same(Tests::root(&input.0), root))
            && program.variables.iter().any(|variable| is_same(&variable.name, root));
        if term.is_none() && !is_elsewhere {
            let function = &program[entry];
            let message = format!(
                "the tests set `{name}`, which is no input of `{}` that they can set",
                function.name
            );
            return Err(Note { message, span: function.span });
        }
        columns.push(term);
    }
    let row = |values: &Vec<Option<i128>>| {
        columns.iter().zip(values).filter_map(|(term, value)| term.zip(*value)).collect()
    };
    Ok(tests.rows.iter().map(row).collect())
}

/// The rows that the precondition admits, and whose runs stay within the bound.
pub(super) fn tests(runs: &mut Runs<'_>, rows: &[Row]) -> Result<(Vec<Test>, LeftOut), Stopped> {
    let (mut tests, mut left_out) = (Vec::new(), LeftOut::default());
    for (number, row) in (1..).zip(rows) {
        let fits = |&(term, value): &(Term, i128)| {
            let range = runs.terms.interval(term);
            (range.low.unwrap_or(value)..=range.high.unwrap_or(value)).contains(&value)
        };
        if !row.iter().all(fits) {
            left_out.not_admitted.push(number);
            continue;
        }
        let is_variable = |cell: &(Term, i128)| runs.terms.free_variables(&[cell.0]) == [cell.0];
        let mut input: Vec<Cell> = row
            .iter()
            .map(|&(variable, value)| Cell { variable, indices: Vec::new(), value })
            .collect();
        // The solver lays out memory, and fills in what the precondition needs.
        if !(row.iter().all(is_variable) && runs.holds(&input, runs.outcomes.admitted)) {
            let mark = runs.terms.mark();
            let mut wanted = runs.outcomes.admitted;
            for &(term, value) in row {
                let value = runs.terms.int(value);
                let equal = runs.terms.eq(term, value);
                wanted = runs.terms.and(wanted, equal);
            }
            let example = runs.example(wanted)?;
            runs.terms.rewind(mark);
            let Some(example) = example else {
                left_out.not_admitted.push(number);
                continue;
            };
            input = example;
        }
        match runs.run(&input, None) {
            Some(test) => tests.push(test),
            None if runs.holds(&input, runs.outcomes.unwindings) => left_out.too_long.push(number),
            None => left_out.not_admitted.push(number),
        }
    }
    Ok((tests, left_out))
}
