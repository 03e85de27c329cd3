//! The questions that an analysis asks of a worker, and their answers.

use serde::{Deserialize, Serialize};

use crate::{Cell, Term};

/// What all queries about one function share.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Problem {
    pub facts: Vec<Fact>,
    /// Over the holes. With no hole selected they are the goals of the function as it is written.
    pub requirements: Vec<Requirement>,
    pub holes: Vec<Hole>,
}

/// An axiom or a lemma.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Fact {
    pub formula: Term,
    /// A model has to be checked against it, as the meanings of its functions do not settle it.
    pub constrains: bool,
    /// It says less than the definition that it comes from, so a model of it shows nothing.
    pub partial: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Requirement {
    pub formula: Term,
    /// The formula with no hole selected.
    pub as_written: Term,
    pub demand: Demand,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Demand {
    /// A goal that the function fails.
    Establish,
    /// A goal that needs no second look unless a hole changes it.
    Keep,
    /// It must hold wherever it held before, from this strictness on.
    NoWorse(Strictness),
}

/// How much is asked of a replacement beyond meeting the goals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Strictness {
    /// It contradicts nothing that is assumed later.
    Consistent,
    /// Also, it reaches no call that never returns.
    Returning,
    /// Also, it adds no run-time error.
    Safe,
}

/// An expression that can be replaced.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Hole {
    /// The variable that is true when it is.
    pub selector: Term,
    /// One for each time that it is evaluated, in order.
    pub occurrences: Vec<Occurrence>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Occurrence {
    /// Variables of this stage or a later one get their values after the hole does.
    pub stage: u32,
    /// The variables that stand for the replacement's value.
    pub values: Vec<Term>,
    /// Variables for what a concrete replacement demands and provides. For a bare value they are true.
    pub side_conditions: Vec<Term>,
}

impl Problem {
    /// With no hole, for questions of satisfiability alone.
    pub fn of_facts(facts: Vec<Fact>) -> Problem {
        Problem { facts, ..Problem::default() }
    }
}

impl Hole {
    /// The variables that an [`Alternative`] gives terms for.
    pub fn variables(&self) -> impl Iterator<Item = Term> {
        self.occurrences.iter().flat_map(|at| at.values.iter().chain(&at.side_conditions)).copied()
    }
}

/// A concrete replacement.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Alternative {
    /// A position in [`Problem::holes`].
    pub hole: usize,
    /// One for each of [`Hole::variables`].
    pub terms: Vec<Term>,
    /// A variable in `terms` for which the solver is to find one value for all inputs.
    pub constant: Option<Term>,
    pub cost: u32,
}

/// A position in a list of alternatives, and the value of its constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Choice {
    pub alternative: usize,
    pub constant: Option<i128>,
}

/// How much of an obligation's limit is worth spending.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Budget {
    Glance,
    Brief,
    Full,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Query {
    /// Has the formula a model? If so, what are the wanted terms in a small one?
    Satisfy { formula: Term, wanted: Vec<Term>, effort: Budget },
    /// Are there, for all inputs, values for these holes that meet the requirements?
    Locate { holes: Vec<usize>, strictness: Strictness },
    /// Which are the smallest sets of these holes, of two up to `largest`, that are locations
    /// together?
    Diagnose { holes: Vec<usize>, largest: usize },
    /// Which are the cheapest ways, up to `count`, to meet the requirements with one alternative
    /// from each slot? A slot is in order of cost.
    Repair { slots: Vec<Vec<Alternative>>, count: usize },
    /// What is a small model of the formula, in all the cells that it reads?
    Example { formula: Term },
    /// The same for any model, which takes fewer solver calls.
    AnyExample { formula: Term },
    /// Which solver calls decide whether the formula has a model?
    Script { formula: Term, effort: Budget },
}

impl Query {
    pub fn satisfy(formula: Term) -> Query {
        Query::Satisfy { formula, wanted: Vec::new(), effort: Budget::Full }
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Answer {
    Unsatisfiable,
    /// A value for each wanted term, with 0 and 1 for truth. A cell that plays no part has none.
    Satisfied(Vec<Option<i128>>),
    Location,
    Cleared,
    Sets(Vec<Vec<usize>>),
    /// Each with one choice for each slot.
    Repairs(Vec<Vec<Choice>>),
    Example(Vec<Cell>),
    /// SMT-LIB text.
    Script(String),
}
