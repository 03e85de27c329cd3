//! Questions of satisfiability about the conditions of one function or lemma.

use faultline_logic::{Effort, Obligation, Problem, Query, Sealed, Term};

use crate::session::Analysis;
use crate::vcgen::Generator;

pub(crate) struct Asker<'p> {
    pub generator: Generator<'p>,
    sealed: Sealed,
}

impl<'p> Asker<'p> {
    pub fn new(analysis: &Analysis<'_>, generator: Generator<'p>) -> Asker<'p> {
        let problem = Problem::of_facts(generator.conditions.facts.clone());
        Asker {
            sealed: Sealed::new(&generator.terms, &problem, analysis.options.limits),
            generator,
        }
    }

    pub fn satisfy(&self, formula: Term, wanted: Vec<Term>, effort: Effort) -> Obligation {
        self.sealed.ask(&self.generator.terms, &Query::Satisfy { formula, wanted, effort })
    }

    pub fn break_goal(&mut self, goal: Term, effort: Effort) -> Obligation {
        let broken = self.generator.terms.not(goal);
        self.satisfy(broken, Vec::new(), effort)
    }
}
