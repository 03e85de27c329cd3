//! The runs of an unrolled program. An input is run by evaluating its formulas, with no solver.

use std::collections::{BTreeMap, BTreeSet};

use faultline_frontend::Span;
use faultline_frontend::typed::FunctionId;
use faultline_ir::GoalKind;
use faultline_logic::{
    Answer, Budget, Cell, Evaluator, Hole, Model, Obligation, Problem, Query, Sealed, Stopped,
    Term, Terms,
};
use faultline_vcgen::Passive;

use super::line_of;
use crate::session::Analysis;
use crate::walk;

/// An input that meets the precondition, and what the program does with it.
pub(super) struct Test {
    /// What is left out is zero.
    pub input: Vec<Cell>,
    pub fails: bool,
    /// For each of [`Runs::lines`].
    pub covers: Vec<bool>,
}

/// Conditions on the input of the program as it is written.
#[derive(Clone, Copy)]
pub(super) struct Outcomes {
    pub admitted: Term,
    pub fails: Term,
    pub passes: Term,
    /// The run goes past the bound.
    pub unwindings: Term,
}

pub(super) struct Runs<'a> {
    pub analysis: &'a Analysis<'a>,
    pub terms: Terms,
    pub outcomes: Outcomes,
    /// For each outcome of each condition, when a run takes it.
    pub branches: Vec<Term>,
    pub holes: Vec<Hole>,
    /// With holes: the run breaks no goal.
    correct: Term,
    /// What functions without a body return and write.
    unknowns: Vec<Term>,
    /// When each line is on the run's path, and when the run has not stopped before it.
    visits: BTreeMap<Span, Vec<(Term, Term)>>,
    variables: Vec<Term>,
    /// The same terms and those of inputs, which need not travel with questions.
    scratch: Terms,
    sealed: Sealed,
}

impl<'a> Runs<'a> {
    pub fn new(analysis: &'a Analysis<'a>, passive: Passive, suspects: &[FunctionId]) -> Runs<'a> {
        let Passive { mut terms, conditions, holes, .. } = passive;
        let program = analysis.program;
        let goals = conditions.goals.iter();
        let about_runs =
            goals.filter(|it| !matches!(it.0.kind, GoalKind::Complete | GoalKind::Disjoint));
        let met = terms.all(about_runs.map(|goal| goal.1));
        let returns = conditions.returns.unwrap_or(Term::FALSE);
        let unwindings = terms.any(conditions.unwindings);
        let goes_on = terms.or(returns, unwindings);
        let side_conditions =
            holes.iter().flat_map(|hole| &hole.occurrences).flat_map(|at| &at.side_conditions);
        let correct = terms.and(met, goes_on);
        let correct = terms
            .substitute(correct, &side_conditions.map(|&it| (it, Term::TRUE)).collect::<Vec<_>>());

        let mut branches: BTreeMap<(Span, bool), Term> = BTreeMap::new();
        for decision in &conditions.decisions {
            for (side, outcome) in [(true, decision.outcome), (false, terms.not(decision.outcome))]
            {
                let taken = terms.and(decision.reached, outcome);
                let ever = branches
                    .entry((analysis.origins.span(decision.origin), side))
                    .or_insert(Term::FALSE);
                *ever = terms.or(*ever, taken);
            }
        }
        let bodies = suspects.iter().filter_map(|&id| walk::body(program, id));
        let mut visits: BTreeMap<Span, Vec<(Term, Term)>> = BTreeMap::new();
        for &(origin, reached, known) in &conditions.visits {
            let span = analysis.origins.span(origin);
            if bodies.clone().any(|body| body.span.contains(span)) {
                let line = visits.entry(line_of(program, span)).or_default();
                line.extend(Some((reached, known)).filter(|visit| line.last() != Some(visit)));
            }
        }
        let admitted = conditions.precondition.unwrap_or(Term::TRUE);
        let mut formulas = vec![admitted, terms.not(met), terms.and(met, returns), unwindings];
        formulas.extend(branches.into_values());
        formulas.extend(visits.values().flatten().flat_map(|visit| [visit.0, visit.1]));
        let closed: Vec<_> = holes.iter().map(|hole| (hole.selector, Term::FALSE)).collect();
        let formulas = terms.substitute_all(&formulas, &closed);
        let (mut rest, variables) = (formulas[4..].to_vec(), terms.free_variables(&formulas));
        for visit in visits.values_mut().flatten().rev() {
            (visit.1, visit.0) = rest.pop().zip(rest.pop()).expect("two for each visit");
        }
        let problem = Problem::of_facts(conditions.facts);
        Runs {
            analysis,
            outcomes: Outcomes {
                admitted: formulas[0],
                fails: formulas[1],
                passes: formulas[2],
                unwindings: formulas[3],
            },
            branches: rest,
            holes,
            correct,
            unknowns: conditions
                .cuts
                .iter()
                .flat_map(|cut| &cut.forgotten)
                .map(|it| it.1)
                .collect(),
            visits,
            variables,
            scratch: terms.clone(),
            sealed: Sealed::new(&terms, &problem, analysis.options.limits),
            terms,
        }
    }

    /// The lines of suspect functions on which something is executed.
    pub fn lines(&self) -> impl Iterator<Item = Span> {
        self.visits.keys().copied()
    }

    pub fn satisfy(&self, formula: Term, wanted: Vec<Term>) -> Obligation {
        self.sealed.ask(&self.terms, &Query::Satisfy { formula, wanted, effort: Budget::Brief })
    }

    /// An undecided question counts as possible.
    pub fn is_possible(&self, formula: Term) -> Result<bool, Stopped> {
        Ok(self.analysis.decide_one(self.satisfy(formula, Vec::new()))?
            != Ok(Answer::Unsatisfiable))
    }

    pub fn can_overrun(&self) -> Result<bool, Stopped> {
        self.is_possible(self.outcomes.unwindings)
    }

    pub fn can_end(&mut self) -> Result<bool, Stopped> {
        let ends = self.terms.or(self.outcomes.passes, self.outcomes.fails);
        self.is_possible(ends)
    }

    /// A small input that meets a condition, if the solver finds one.
    pub fn example(&self, formula: Term) -> Result<Option<Vec<Cell>>, Stopped> {
        let question = self.sealed.ask(&self.terms, &Query::Example { formula });
        Ok(if let Ok(Answer::Example(input)) = self.analysis.decide_one(question)? {
            Some(input)
        } else {
            None
        })
    }

    fn evaluator(&mut self, input: &[Cell]) -> Evaluator {
        Evaluator::new(Model::of_cells(&mut self.scratch, &self.variables, input))
    }

    /// Whether a condition that was there from the start evidently holds.
    pub fn holds(&mut self, input: &[Cell], condition: Term) -> bool {
        self.evaluator(input).value(&mut self.scratch, condition) == Some(1)
    }

    /// Nothing, if the input is not admitted or its run has no verdict. Where the solver has
    /// given one, the contract need not be computable.
    pub fn run(&mut self, input: &[Cell], known_to_fail: Option<bool>) -> Option<Test> {
        let mut evaluator = self.evaluator(input);
        let mut value = |term| evaluator.value(&mut self.scratch, term);
        let fails = match (value(self.outcomes.fails), known_to_fail) {
            (Some(1), _) => true,
            _ if value(self.outcomes.passes) == Some(1) => false,
            (_, known) => known?,
        };
        let mut is_visited =
            |&(reached, known): &(Term, Term)| value(reached) == Some(1) && value(known) != Some(0);
        let covers = self.visits.values().map(|line| line.iter().any(&mut is_visited)).collect();
        Some(Test { input: evaluator.cells(&mut self.scratch, &self.variables), fails, covers })
    }

    /// The condition on selectors and values of holes under which a failing input passes.
    pub fn mended(&mut self, test: &Test) -> Result<Term, Stopped> {
        let mut fixed = self.terms.free_variables(&[self.correct]);
        let open: BTreeSet<Term> =
            self.holes.iter().flat_map(|hole| hole.variables().chain([hole.selector])).collect();
        fixed.retain(|variable| !open.contains(variable) && !self.unknowns.contains(variable));
        let model = Model::of_cells(&mut self.terms, &self.variables, &test.input);
        let mended = model.specialize(&mut self.terms, &[self.correct], &fixed)[0];
        // A function without a body may answer a changed call differently, unless that alone
        // would mend the run.
        let as_written = self.select(mended, |_| Term::FALSE);
        if self.unknowns.is_empty() || !self.is_possible(as_written)? {
            return Ok(mended);
        }
        Ok(model.specialize(&mut self.terms, &[mended], &self.unknowns)[0])
    }

    /// Asks whether these holes, and no others, can meet a condition from [`Self::mended`].
    pub fn mended_by(&mut self, mended: Term, holes: &[usize]) -> Obligation {
        let mark = self.terms.mark();
        let formula =
            self.select(mended, |at| if holes.contains(&at) { Term::TRUE } else { Term::FALSE });
        let question = self.satisfy(formula, Vec::new());
        self.terms.rewind(mark);
        question
    }

    /// A formula with a condition in the place of each hole's selector.
    pub fn select(&mut self, formula: Term, when: impl Fn(usize) -> Term) -> Term {
        let holes = self.holes.iter().enumerate();
        let pairs: Vec<_> = holes.map(|(at, hole)| (hole.selector, when(at))).collect();
        self.terms.substitute(formula, &pairs)
    }
}
