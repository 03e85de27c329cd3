//! A model as plain numbers, which can leave the worker and be changed one by one.

use serde::{Deserialize, Serialize};

use crate::{Model, Sort, Term, Terms};

/// The value of a variable, or of one element of it, with 0 and 1 for truth.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Cell {
    pub variable: Term,
    pub indices: Vec<i128>,
    pub value: i128,
}

impl Model {
    /// The variables have these values, and elsewhere are as near zero as can be.
    pub fn of_cells(terms: &mut Terms, variables: &[Term], cells: &[Cell]) -> Model {
        let mut model = Model::default();
        for &variable in variables {
            let mut own = cells.iter().filter(|cell| cell.variable == variable);
            let value = match terms.sort(variable) {
                Sort::Bool => terms.truth(own.any(|cell| cell.value != 0)),
                sort => {
                    let everywhere = terms.indices(sort.depth());
                    own.fold(terms.lambda(&everywhere, Term::ZERO), |array, cell| {
                        let at: Vec<Term> = cell.indices.iter().map(|&i| terms.int(i)).collect();
                        let value = terms.int(cell.value);
                        terms.write(array, &at, value)
                    })
                }
            };
            model.set(variable, value);
        }
        model
    }
}
