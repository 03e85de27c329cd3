//! The runs of an unrolled program. The solver proposes inputs, and the interpreter runs them.

use std::collections::{BTreeMap, BTreeSet};

use faultline_frontend::Span;
use faultline_frontend::typed::FunctionId;
use faultline_interpreter::{Ending, ErrorKind, Event};
use faultline_ir::{Body, Goal, GoalKind, Origin, StatementKind};
use faultline_logic::{
    Answer, Budget, Cell, Evaluator, Hole, Model, Obligation, Problem, Query, Sealed, Stopped,
    Term, Terms,
};
use faultline_vcgen::{Passive, Pointers, Room};

use super::line_of;
use crate::modes::Prepared;
use crate::replay::Replayer;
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
    /// What an example is to meet besides, the first that it can.
    states: Vec<Term>,
    /// The statements on each line.
    lines: BTreeMap<Span, BTreeSet<Origin>>,
    replayer: Replayer,
    variables: Vec<Term>,
    /// The same terms and those of inputs, which need not travel with questions.
    scratch: Terms,
    sealed: Sealed,
}

impl<'a> Runs<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        prepared: Prepared,
        mut passive: Passive,
        suspects: &[FunctionId],
    ) -> Runs<'a> {
        let mut witnesses = passive.witnesses();
        let (named, formulas) = (witnesses.name_values(&mut passive.terms), formulas(&passive));
        let states = [Pointers::NotNull, Pointers::MayBeNull].map(|pointers| {
            let state = passive.well_formed(&formulas, pointers);
            passive.terms.and(state, named)
        });
        let Passive { mut terms, conditions, holes, .. } = passive;
        let about_runs = conditions.goals.iter().filter(|it| is_about_runs(&it.0));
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
        let admitted = conditions.precondition.unwrap_or(Term::TRUE);
        let mut formulas = vec![admitted, terms.not(met), terms.and(met, returns), unwindings];
        formulas.extend(states.into_iter().chain(branches.into_values()));
        let closed: Vec<_> = holes.iter().map(|hole| (hole.selector, Term::FALSE)).collect();
        let formulas = terms.substitute_all(&formulas, &closed);
        let (mut states, variables) = (formulas[4..6].to_vec(), terms.free_variables(&formulas));
        states.dedup();
        let problem = Problem::of_facts(conditions.facts);
        Runs {
            analysis,
            outcomes: Outcomes {
                admitted: formulas[0],
                fails: formulas[1],
                passes: formulas[2],
                unwindings: formulas[3],
            },
            branches: formulas[6..].to_vec(),
            holes,
            correct,
            unknowns: conditions
                .cuts
                .iter()
                .flat_map(|cut| &cut.forgotten)
                .map(|it| it.1)
                .collect(),
            states,
            lines: lines(analysis, &prepared.body, suspects),
            replayer: Replayer::new(prepared, witnesses, true),
            variables,
            scratch: terms.clone(),
            sealed: Sealed::new(&terms, &problem, analysis.options.limits),
            terms,
        }
    }

    /// The lines of suspect functions on which something is executed.
    pub fn lines(&self) -> impl Iterator<Item = Span> {
        self.lines.keys().copied()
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
    pub fn example(&mut self, formula: Term) -> Result<Option<Vec<Cell>>, Stopped> {
        for &state in &self.states {
            let formula = self.terms.and(formula, state);
            match self
                .analysis
                .decide_one(self.sealed.ask(&self.terms, &Query::Example { formula }))?
            {
                Ok(Answer::Example(input)) => return Ok(Some(input)),
                Ok(_) => {}
                Err(_) => break,
            }
        }
        Ok(None)
    }

    fn evaluator(&mut self, input: &[Cell]) -> Evaluator {
        Evaluator::new(Model::of_cells(&mut self.scratch, &self.variables, input))
    }

    /// Whether a condition that was there from the start evidently holds.
    pub fn holds(&mut self, input: &[Cell], condition: Term) -> bool {
        self.evaluator(input).value(&mut self.scratch, condition) == Some(1)
    }

    /// Nothing, if the input is not admitted or its run has no verdict. Where the interpreter
    /// cannot decide a formula, the verdict is that of the conditions, or else the solver's.
    pub fn run(&mut self, input: &[Cell], known_to_fail: Option<bool>) -> Option<Test> {
        let mut evaluator = self.evaluator(input);
        let mut value = |term| evaluator.value(&mut self.scratch, term);
        if value(self.outcomes.admitted) == Some(0) {
            return None;
        }
        let expected = match (value(self.outcomes.fails), value(self.outcomes.passes)) {
            (Some(1), _) => Some(true),
            (_, Some(1)) => Some(false),
            _ => known_to_fail,
        };
        // An input holds the cells that have been read.
        self.branches.iter().for_each(|&branch| _ = value(branch));
        let input = evaluator.cells(&mut self.scratch, &self.variables);

        let room = if self.analysis.options.rte { Room::Exact } else { Room::Ample };
        let (outcome, events) = self.replayer.run(&mut self.scratch, &input, room)?;
        let fails = match &outcome.ending {
            _ if events.contains(&Event::Undecided(None)) && expected.is_none() => return None,
            _ if outcome.broken.iter().any(is_about_runs) => true,
            Ending::Crashed(error) if error.kind != ErrorKind::Pointer => {
                expected.filter(|&fails| fails)?
            }
            Ending::Excluded(_) if outcome.undecided.iter().any(is_about_runs) => expected?,
            _ if events.contains(&Event::Returned) => false,
            _ => return None,
        };
        let covers =
            self.lines.values().map(|line| !line.is_disjoint(&outcome.coverage.statements));
        Some(Test { input, fails, covers: covers.collect() })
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

fn is_about_runs(goal: &Goal) -> bool {
    !matches!(goal.kind, GoalKind::Complete | GoalKind::Disjoint)
}

/// Those that between them read all that matters of an input.
pub(super) fn formulas(passive: &Passive) -> Vec<Term> {
    let conditions = &passive.conditions;
    let decisions = conditions.decisions.iter().flat_map(|it| [it.reached, it.outcome]);
    conditions.goals.iter().map(|goal| goal.1).chain(conditions.returns).chain(decisions).collect()
}

fn lines(
    analysis: &Analysis<'_>,
    body: &Body,
    suspects: &[FunctionId],
) -> BTreeMap<Span, BTreeSet<Origin>> {
    use StatementKind::{Assign, Branch, Goto, Store};
    let code = body
        .statements
        .iter()
        .filter(|it| matches!(it.kind, Assign(..) | Store(..) | Branch { .. } | Goto(_)));
    let bodies: Vec<_> =
        suspects.iter().filter_map(|&id| walk::body(analysis.program, id)).collect();
    let mut lines: BTreeMap<Span, BTreeSet<Origin>> = BTreeMap::new();
    for origin in code.map(|it| it.origin).filter(|&it| it != Origin::NONE).collect::<BTreeSet<_>>()
    {
        let span = analysis.origins.span(origin);
        // The return at a closing brace is no line of code.
        if bodies.iter().any(|body| body.span.contains(span) && span.end < body.span.end) {
            lines.entry(line_of(analysis.program, span)).or_default().insert(origin);
        }
    }
    lines
}
