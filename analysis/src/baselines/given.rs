//! Inputs from a suite's table of tests.

use faultline_frontend::Note;
use faultline_frontend::typed::{FunctionId, Program};
use faultline_logic::{Cell, Stopped, Term};
use faultline_vcgen::Passive;

use super::Tests;
use super::runs::{Runs, Test, formulas};
use crate::asker::inputs;

type Row = Vec<(Term, i128)>;

/// The variable that a name such as `*p` or `a[2].x` starts from.
fn root(name: &str) -> &str {
    name.trim_start_matches('*').split(['[', '.', '-']).next().unwrap_or_default()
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
        let term = named.iter().find(|input| input.0 == *name).map(|input| input.1);
        let is_elsewhere = named.iter().all(|input| root(&input.0) != root(name))
            && program.variables.iter().any(|variable| variable.name == root(name));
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

/// The rows that the precondition admits, and whether a run of one goes past the bound.
pub(super) fn tests(runs: &mut Runs<'_>, rows: &[Row]) -> Result<(Vec<Test>, bool), Stopped> {
    let (mut tests, mut overran) = (Vec::new(), false);
    for row in rows {
        let fits = |&(term, value): &(Term, i128)| {
            let range = runs.terms.interval(term);
            (range.low.unwrap_or(value)..=range.high.unwrap_or(value)).contains(&value)
        };
        if !row.iter().all(fits) {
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
            let Some(example) = example else { continue };
            input = example;
        }
        match runs.run(&input, None) {
            Some(test) => tests.push(test),
            None => overran |= runs.holds(&input, runs.outcomes.unwindings),
        }
    }
    Ok((tests, overran))
}
