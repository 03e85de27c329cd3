//! Questions of satisfiability about the conditions of one function or lemma.

use faultline_frontend::typed::{FunctionId, Program};
use faultline_logic::{Budget, Obligation, Problem, Query, Sealed, Term};
use faultline_vcgen::{Inputs, Passive};

use crate::session::Analysis;
use crate::{Binding, walk};

pub(crate) struct Asker {
    pub passive: Passive,
    sealed: Sealed,
}

impl Asker {
    pub fn new(analysis: &Analysis<'_>, passive: Passive) -> Asker {
        let problem = Problem::of_facts(passive.conditions.facts.clone());
        Asker { sealed: Sealed::new(&passive.terms, &problem, analysis.options.limits), passive }
    }

    pub fn satisfy(&self, formula: Term, wanted: Vec<Term>, effort: Budget) -> Obligation {
        self.sealed.ask(&self.passive.terms, &Query::Satisfy { formula, wanted, effort })
    }

    pub fn example(&self, formula: Term) -> Obligation {
        self.sealed.ask(&self.passive.terms, &Query::Example { formula })
    }

    pub fn any_example(&self, formula: Term) -> Obligation {
        self.sealed.ask(&self.passive.terms, &Query::AnyExample { formula })
    }

    pub fn break_goal(&mut self, goal: Term, effort: Budget) -> Obligation {
        let broken = self.passive.terms.not(goal);
        self.satisfy(broken, Vec::new(), effort)
    }
}

/// The inputs that a formula reads, named as the function's text names them.
pub(crate) fn inputs(
    program: &Program,
    id: FunctionId,
    passive: &mut Passive,
    formula: Term,
) -> Inputs {
    let text = walk::body(program, id).map_or("", |body| program.sources.text(body.span));
    passive.inputs(formula, &|name| text.contains(&format!("{name}[")))
}

pub(crate) fn bindings(inputs: &Inputs, values: &[Option<i128>]) -> Vec<Binding> {
    inputs.bindings(values).into_iter().map(|(name, value)| Binding { name, value }).collect()
}
