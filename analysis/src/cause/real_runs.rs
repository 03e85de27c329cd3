//! The search for a real run that breaks a goal: the solver proposes, and the interpreter confirms.

use faultline_interpreter::Event;
use faultline_ir::{FunctionId, Goal, Supported};
use faultline_logic::{Answer, Cell, Evaluator, Model, Stopped, Term};
use faultline_vcgen::{Pointers, Room};

use super::conjunct::Watch;
use crate::Run;
use crate::asker::{Asker, bindings, inputs};
use crate::modes::Mode;
use crate::replay::Replayer;
use crate::session::Analysis;

/// Of the clauses that a replay cannot decide, the solver is asked about so many.
const UNDECIDED: usize = 4;

pub(super) enum Search {
    Broken(Run),
    Sound,
    /// Only models that are no real runs were found.
    Unreal,
    Undecided,
}

/// What speaks against a run that breaks a goal, the least first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Flaw {
    None,
    /// A formula reads what lies outside every object.
    Strays,
    /// It has undefined behaviour on its way, after which a compiled run would go on.
    Errs,
}

enum Attempt {
    Found(Flaw, Run),
    Failed(Search),
}

/// The runs of a function up to a bound.
pub(super) struct Runs<'a> {
    analysis: &'a Analysis<'a>,
    function: FunctionId,
    mode: Mode<'a>,
    pub asker: Asker,
    replayer: Replayer,
    /// Part of every question, so that its model has all that a replay needs.
    named: Term,
}

impl<'a> Runs<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        function: FunctionId,
        mode: Mode<'a>,
    ) -> Supported<Self> {
        let prepared = mode.prepare(analysis, function)?;
        let mut asker = Asker::new(analysis, prepared.passive()?);
        let mut witnesses = asker.passive.witnesses();
        let named = witnesses.name_values(&mut asker.passive.terms);
        Ok(Runs {
            analysis,
            function,
            mode,
            asker,
            replayer: Replayer::new(prepared, witnesses, false),
            named,
        })
    }

    /// Most first models are real runs. The questions that rule out the others are harder, and are
    /// asked only where they have to be.
    pub fn search(&mut self, chosen: &dyn Fn(&Goal) -> bool) -> Result<Search, Stopped> {
        let mut best = match self.attempt(chosen, None)? {
            Attempt::Found(Flaw::None, run) => return Ok(Search::Broken(run)),
            Attempt::Failed(search @ (Search::Sound | Search::Undecided)) => return Ok(search),
            attempt => attempt,
        };
        for pointers in [Pointers::NotNull, Pointers::MayBeNull] {
            let attempt = match self.mode {
                Mode::Bounded(bound, _)
                    if pointers == Pointers::MayBeNull && !self.analysis.options.rte =>
                {
                    let Ok(mut defined) =
                        Runs::new(self.analysis, self.function, Mode::Defined(bound))
                    else {
                        break;
                    };
                    defined.attempt(chosen, Some(pointers))?
                }
                _ => self.attempt(chosen, Some(pointers))?,
            };
            match (&attempt, &best) {
                (Attempt::Found(new, _), Attempt::Found(old, _)) if new >= old => {}
                (Attempt::Found(..), _) => best = attempt,
                (Attempt::Failed(_), _) => {}
            }
            if matches!(best, Attempt::Found(Flaw::None, _)) {
                break;
            }
        }
        Ok(if let Attempt::Found(_, run) = best { Search::Broken(run) } else { Search::Unreal })
    }

    /// With `pointers`, it asks for a well-formed state.
    fn attempt(
        &mut self,
        chosen: &dyn Fn(&Goal) -> bool,
        pointers: Option<Pointers>,
    ) -> Result<Attempt, Stopped> {
        let passive = &mut self.asker.passive;
        let goals =
            passive.conditions.goals.iter().filter(|it| chosen(&it.0) && it.1 != Term::TRUE);
        let goals: Vec<Term> = goals.map(|it| it.1).collect();
        if goals.is_empty() {
            return Ok(Attempt::Failed(Search::Sound));
        }
        let all = passive.terms.all(goals.iter().copied());
        let broken = passive.terms.not(all);
        let state =
            pointers.map_or(Term::TRUE, |pointers| passive.well_formed(&[broken], pointers));
        let formula = passive.terms.all([broken, state, self.named]);
        // Nobody is to read it, and the attempts that follow a first one ask for a small model.
        let question = match self.analysis.options.skip_examples && pointers.is_none() {
            true => self.asker.any_example(formula),
            false => self.asker.example(formula),
        };
        let model = match self.analysis.decide_one(question)? {
            Ok(Answer::Example(model)) => model,
            Ok(_) => return Ok(Attempt::Failed(Search::Sound)),
            Err(_) => return Ok(Attempt::Failed(Search::Undecided)),
        };

        if pointers.is_none() && self.is_ill_formed(broken, &model) {
            return Ok(Attempt::Failed(Search::Unreal));
        }
        let (mut best, mut undecided) = (None, Vec::new());
        for room in [Room::Exact, Room::Ample] {
            let Some((outcome, events)) =
                self.replayer.run(&mut self.asker.passive.terms, &model, room)
            else {
                continue;
            };
            // Where there is one goal, it is the one that the solver has broken.
            let decisive = |event: &Event| match event {
                Event::Broken(goal) => chosen(goal),
                Event::Undecided(Some(goal)) => {
                    chosen(goal) && goals.len() == 1 && self.is_open(goal)
                }
                _ => false,
            };
            let found =
                events.iter().position(decisive).map(|at| (flaw(&events[..at]), at, events, room));
            best = best.into_iter().chain(found).min_by_key(|it| it.0);
            undecided = outcome.undecided;
            if best.as_ref().is_some_and(|it| it.0 == Flaw::None) {
                break;
            }
        }
        if let Some((flaw, at, events, room)) = best {
            return Ok(Attempt::Found(flaw, self.describe(all, &model, room, &events, at)));
        }
        undecided.retain(|goal| chosen(goal) && goals.len() > 1);
        for goal in undecided.iter().take(UNDECIDED) {
            if let found @ Attempt::Found(..) = self.attempt(&|it| it == goal, pointers)? {
                return Ok(found);
            }
        }
        Ok(Attempt::Failed(Search::Unreal))
    }

    /// No caller has such pointers to hand over, although their bytes can be run on.
    fn is_ill_formed(&mut self, broken: Term, model: &[Cell]) -> bool {
        let passive = &mut self.asker.passive;
        let is_within = passive.well_formed(&[broken], Pointers::Any);
        let variables = passive.terms.free_variables(&[is_within]);
        let model = Model::of_cells(&mut passive.terms, &variables, model);
        Evaluator::new(model).value(&mut passive.terms, is_within) == Some(0)
    }

    fn is_open(&self, goal: &Goal) -> bool {
        self.asker.passive.conditions.goals.iter().any(|it| it.0 == *goal && it.1 != Term::TRUE)
    }

    /// `at` is the event that breaks a goal.
    fn describe(
        &mut self,
        goals: Term,
        model: &[Cell],
        room: Room,
        events: &[Event],
        at: usize,
    ) -> Run {
        let (analysis, passive) = (self.analysis, &mut self.asker.passive);
        let (Event::Broken(goal) | Event::Undecided(Some(goal))) = &events[at] else {
            unreachable!("it is decisive")
        };
        let mut run = Run {
            input: Vec::new(),
            path: Vec::new(),
            broken: analysis.origins.span(goal.origin),
            conjunct: None,
        };
        if !analysis.options.skip_examples {
            let inputs = inputs(analysis.program, self.function, passive, goals);
            let variables = passive.terms.free_variables(&[&inputs.wanted[..], &[goals]].concat());
            let evaluator = Evaluator::new(Model::of_cells(&mut passive.terms, &variables, model));
            run.input =
                bindings(&inputs, &evaluator.witness(&mut passive.terms, goals, &inputs.wanted));
            let mut watch = Watch { analysis, body: self.replayer.body(), goal, found: None };
            self.replayer.watch(&mut passive.terms, model, room, &mut watch);
            run.conjunct = watch.found;
        }
        for event in events {
            if let Event::Decided(origin, value) = *event {
                run.path.push((analysis.origins.span(origin), value));
            }
        }
        run
    }
}

/// What was never set may hold anything, so a run is no less real for reading it.
fn flaw(events: &[Event]) -> Flaw {
    let of = |event: &Event| match event {
        Event::Error(faultline_interpreter::ErrorKind::Unset) => Flaw::None,
        Event::Error(_) => Flaw::Errs,
        Event::Strayed => Flaw::Strays,
        _ => Flaw::None,
    };
    events.iter().map(of).max().unwrap_or(Flaw::None)
}
