//! Values for the variables and functions of a formula.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::{Sort, Symbol, Term, Terms};

/// Closed terms for variables and declared functions. What it leaves out is as near zero as can be.
#[derive(Clone, Debug, Default)]
pub struct Model {
    pub(crate) values: FxHashMap<Term, Term>,
    /// As arrays under their arguments.
    pub(crate) functions: FxHashMap<Symbol, Term>,
}

impl Model {
    pub fn set(&mut self, variable: Term, value: Term) {
        self.values.insert(variable, value);
    }

    /// Puts the values of these variables in their place.
    pub fn specialize(
        &self,
        terms: &mut Terms,
        formulas: &[Term],
        variables: &[Term],
    ) -> Vec<Term> {
        let pairs: Vec<_> = variables.iter().map(|&v| (v, self.value(terms, v))).collect();
        terms.substitute_all(formulas, &pairs)
    }

    /// A solver keeps only the cells that it looked at within range, so the others are clamped.
    fn value(&self, terms: &mut Terms, variable: Term) -> Term {
        let (sort, range) = (terms.sort(variable), terms.interval(variable));
        let given = self.values.get(&variable).copied();
        if sort == Sort::Bool {
            return given.unwrap_or(Term::FALSE);
        }
        let indices = terms.indices(sort.depth());
        let cell = given.map_or(Term::ZERO, |array| terms.read(array, &indices));
        let (fits, fallback) = (terms.inside(cell, range), terms.int(range.clamp(0)));
        let cell = terms.ite(fits, cell, fallback);
        terms.lambda(&indices, cell)
    }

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

/// The value of a variable, or of one element of it, with 0 and 1 for truth. Such plain numbers can
/// leave the worker, and be changed one by one.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Cell {
    pub variable: Term,
    pub indices: Vec<i128>,
    pub value: i128,
}
