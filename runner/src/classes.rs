//! Test equivalence: one run stands for all terms that give a hole the same values on it.
//!
//! A run follows the first term of a class. At each visit of the hole, the terms that give another
//! value leave for classes of their own, which are run later.

use faultline_interpreter::{Number, View};

use crate::{Ingredient, Term};

/// The steps that evaluating a term counts for.
const EVALUATION: u64 = 60;
/// Past these steps of one run, a class is checked only now and then. That may merge terms which
/// differ, but spares an endless loop most of its cost, and each repair is confirmed alone.
const EXACT: u64 = 2_000_000;

/// Positions in a list of terms, in order. The class with the first term is the least.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Class {
    pub members: Vec<usize>,
    /// They are known to agree on so many visits.
    pub agreed: u64,
}

/// The oracle of one run.
pub(crate) struct Splitter<'a> {
    terms: &'a [(Term, u32)],
    ingredients: &'a [Ingredient],
    is_real: bool,
    visit: u64,
    /// The value of each ingredient, and the visit that it is from.
    values: Vec<(u64, Option<Number>)>,
    pub class: Class,
    pub departed: Vec<Class>,
    pub steps: u64,
}

impl<'a> Splitter<'a> {
    pub fn new(
        terms: &'a [(Term, u32)],
        ingredients: &'a [Ingredient],
        is_real: bool,
        class: Class,
    ) -> Self {
        let values = vec![(0, None); ingredients.len()];
        Splitter {
            terms,
            ingredients,
            is_real,
            visit: 0,
            values,
            class,
            departed: vec![],
            steps: 0,
        }
    }

    fn evaluate(&mut self, term: &Term, state: View) -> Option<Number> {
        match term {
            Term::Constant(value) => Some(Number::integer(*value)),
            Term::Visit => Some(Number::integer(self.visit as i64)),
            Term::Ingredient(at) => {
                let known = self.values.get_mut(*at)?;
                if known.0 != self.visit {
                    *known = (self.visit, state.evaluate(&self.ingredients[*at].expr));
                }
                known.1
            }
            Term::Binary(op, operands) => {
                let left = self.evaluate(&operands[0], state)?;
                left.binary(*op, self.evaluate(&operands[1], state)?)
            }
        }
    }

    fn value_of(&mut self, member: usize, state: View) -> Option<Number> {
        self.steps += EVALUATION;
        let value = self.evaluate(&self.terms[member].0, state)?;
        Some(if self.is_real { value.to_real() } else { value })
    }

    fn split(&mut self, key: Option<u64>, state: View) {
        let (mut members, mut others) = (std::mem::take(&mut self.class.members), Vec::new());
        members.retain(|&member| {
            let own = self.value_of(member, state).map(Number::key);
            others.extend((own != key).then_some((own, member)));
            own == key
        });
        self.class.members = members;
        others.sort_unstable();
        self.departed.extend(others.chunk_by(|a, b| a.0 == b.0).map(|same| Class {
            members: same.iter().map(|it| it.1).collect(),
            agreed: self.visit,
        }));
    }

    pub fn value(&mut self, state: View) -> Option<Number> {
        self.visit += 1;
        let value = self.value_of(self.class.members[0], state);
        let is_due = self.steps < EXACT || self.visit.is_power_of_two();
        if self.class.members.len() > 1 && self.visit > self.class.agreed && is_due {
            self.split(value.map(Number::key), state);
        }
        value
    }
}
