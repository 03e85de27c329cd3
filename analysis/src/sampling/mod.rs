//! Runs of a function on small random inputs. They show cheaply that a contract is broken, and
//! that a guess at an invariant is false.
//!
//! No state is kept. A run is repeated when its states are to be looked at again.

mod axioms;
mod inputs;
mod stations;

use std::collections::BTreeSet;
use std::sync::Arc;

use faultline_frontend::Span;
use faultline_frontend::typed::{
    Definition, ExprKind, FunctionId, Program, StmtKind, Term, TermKind,
};
use faultline_interpreter::{Driver, Event, Executable, Inspector, Limits, Options, Reading};
use faultline_ir::{self as ir, Goal, GoalKind, Scenario, Temp};
use rustc_hash::FxHashMap;

use inputs::Draw;
use stations::Station;

use crate::session::Analysis;
use crate::walk;

/// So many inputs are drawn, at most, to get so many runs.
const ATTEMPTS: u64 = 700;
const RUNS: usize = 40;
/// Of the runs that hardly enter a loop, and of those that are cut off, so many are kept.
const SHORT_RUNS: usize = 14;
const LONG_RUNS: usize = 6;
/// A run is cut off after so many iterations.
const ITERATIONS: usize = 1200;
/// How often a run is looked at in one loop, apart from where it leaves the loop.
const LOOKS: usize = 10;
/// How many results are tried for a function without a body.
const RETRIES: usize = 40;

/// States to call a function in. Not all meet its precondition.
pub(crate) fn scenarios(analysis: &Analysis<'_>, id: FunctionId) -> Vec<Scenario> {
    let (program, constants) = (&analysis.lowered.core, constants(analysis.program, id));
    let variables = inputs::variables(program, id);
    let draw =
        |seed| inputs::scenario(program, &variables, &mut Draw::new(seed, "input", &constants));
    (0..ATTEMPTS / 2).map(draw).collect()
}

/// A loop whose states are wanted.
pub(crate) struct Watched {
    pub span: Span,
    pub guard: Option<Term>,
}

/// One arrival at the head of a loop.
#[derive(Clone, Copy)]
pub(crate) struct Visit {
    run: usize,
    /// Among all iterations of the run.
    moment: usize,
    /// Among the iterations since the loop was entered.
    pub iteration: usize,
}

pub(crate) struct Samples<'a> {
    analysis: &'a Analysis<'a>,
    function: FunctionId,
    executable: Executable,
    stations: FxHashMap<usize, Station>,
    entries: Vec<Temp>,
    constants: Vec<i128>,
    runs: Vec<(u64, Scenario)>,
    /// For each loop, in the order of the runs.
    pub visits: Vec<Vec<Visit>>,
    /// The goals that some run breaks before it has any undefined behaviour.
    pub broken: Vec<Goal>,
    /// The names of the goals that read outside every object in some run.
    strayed: BTreeSet<String>,
    /// Some run was cut off, though none of its inputs is negative or large.
    is_cut_off: bool,
}

impl<'a> Samples<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        id: FunctionId,
        loops: &[Watched],
    ) -> Option<Samples<'a>> {
        let mut program = ir::Program::clone(&analysis.lowered.core);
        let origins: Vec<_> = loops.iter().map(|it| analysis.origins.of(it.span)).collect();
        let made = stations::instrument(&program, id, &origins)?;
        Arc::make_mut(&mut program.functions[id.0 as usize]).body = Some(Ok(made.body));
        axioms::define_by_rules(&mut program);
        let options = Options { replay: true, ..Options::default() };
        let mut samples = Samples {
            analysis,
            function: id,
            executable: Executable::new(&program, options),
            stations: made.stations,
            entries: made.entries,
            constants: constants(analysis.program, id),
            runs: Vec::new(),
            visits: vec![Vec::new(); loops.len()],
            broken: Vec::new(),
            strayed: BTreeSet::new(),
            is_cut_off: false,
        };
        samples.collect(&program, loops);
        Some(samples)
    }

    pub fn of_all_loops(analysis: &'a Analysis<'a>, id: FunctionId) -> Option<Samples<'a>> {
        let statements = crate::acsl::statements(analysis.program, id).into_iter();
        let loops = statements.filter(|it| matches!(it.kind, StmtKind::Loop(_)));
        Samples::new(
            analysis,
            id,
            &loops.map(|it| Watched { span: it.span, guard: None }).collect::<Vec<_>>(),
        )
    }

    /// Whether a run on a small input goes on for longer than any constant in the code accounts for.
    pub fn is_endless(&self) -> bool {
        let code = walk::body(self.analysis.program, self.function)
            .map_or_else(Vec::new, walk::expressions);
        self.is_cut_off
            && !code
                .iter()
                .any(|it| matches!(it.kind, ExprKind::Constant(value) if value.abs() > 30))
    }

    fn collect(&mut self, program: &ir::Program, loops: &[Watched]) {
        let lower = |(at, it): (usize, &Watched)| self.lower(at, it.guard.as_ref()?);
        let guards: Vec<Option<ir::Expr>> = loops.iter().enumerate().map(lower).collect();
        let variables = inputs::variables(program, self.function);
        let (mut admitted, mut short, mut long) = (0, 0, 0);
        for seed in 0..ATTEMPTS {
            let mut draw = Draw::new(seed, "input", &self.constants);
            let scenario = inputs::scenario(program, &variables, &mut draw);
            let (mut seen, mut looks) = (Vec::new(), vec![0; loops.len()]);
            let ran = self.run(seed, &scenario, &mut |at, visit, view| {
                let is_last = || {
                    guards[at].as_ref().is_some_and(|it| view.read(it, &[]) == Reading::Integer(0))
                };
                if looks[at] < LOOKS || looks[at] < 3 * LOOKS && (visit.iteration < 2 || is_last())
                {
                    looks[at] += 1;
                    seen.push((at, Visit { run: self.runs.len(), ..visit }));
                }
                true
            });
            let is_short = seen.len() < 3;
            admitted += usize::from(ran.has_ended || !seen.is_empty());
            short += usize::from(is_short && !seen.is_empty());
            long += usize::from(ran.is_cut_off);
            self.is_cut_off |= ran.is_cut_off && !ran.has_drawn && inputs::is_modest(&scenario);
            self.strayed.extend(ran.strayed);
            for goal in ran.broken {
                if !self.broken.contains(&goal) {
                    self.broken.push(goal);
                }
            }
            let is_only_run = scenario.entry.is_empty() && !ran.has_drawn;
            if !seen.is_empty() && (!is_short || short <= SHORT_RUNS) {
                seen.into_iter().for_each(|(at, visit)| self.visits[at].push(visit));
                self.runs.push((seed, scenario));
            }
            if is_only_run || self.runs.len() >= RUNS || long >= LONG_RUNS || admitted > 4 * RUNS {
                break;
            }
        }
    }

    /// `look` is called at each head of a watched loop, and says whether the run is to go on.
    fn run(&self, seed: u64, scenario: &Scenario, look: &mut Look<'_>) -> Ran {
        let mut sampler = Sampler {
            stations: &self.stations,
            draw: Draw::new(seed, "choices", &self.constants),
            look,
            iterations: vec![0; self.entries.len()],
            moment: 0,
            retries: 0,
            has_result: false,
        };
        let limits = Limits { steps: 3_000_000, memory: 64 << 20, ..Limits::default() };
        let (_, events) =
            self.executable.drive(self.function, scenario, limits, Some(&mut sampler));
        let is_sound = |it: &&Event| !matches!(it, Event::Error(_) | Event::Undecided(None));
        let broken = events.iter().take_while(is_sound).filter_map(|event| match event {
            Event::Broken(goal) if self.is_own(goal) => Some(goal.clone()),
            _ => None,
        });
        let strayed = events.windows(2).filter_map(|pair| match pair {
            [Event::Strayed, Event::Undecided(Some(goal))] => goal.name.clone(),
            _ => None,
        });
        Ran {
            broken: broken.collect(),
            strayed: strayed.collect(),
            has_ended: events.iter().any(|it| matches!(it, Event::Returned | Event::Broken(_))),
            is_cut_off: sampler.moment > ITERATIONS,
            has_drawn: sampler.draw.drawn > 0,
        }
    }

    /// Whether a run can decide it, and it is no assertion of a callee.
    fn is_own(&self, goal: &Goal) -> bool {
        let body = walk::body(self.analysis.program, self.function);
        let span = self.analysis.origins.span(goal.site.unwrap_or(goal.origin));
        match goal.kind {
            GoalKind::Ensures | GoalKind::Assigns => true,
            GoalKind::Assert | GoalKind::Requires => body.is_some_and(|it| it.span.contains(span)),
            _ => false,
        }
    }

    /// Whether no run speaks against the clause of this name.
    pub fn upholds(&self, name: &str) -> bool {
        !self.strayed.contains(name)
            && self.broken.iter().all(|it| it.name.as_deref() != Some(name))
    }

    /// A term as it is read at the head of a loop.
    pub fn lower(&self, watched: usize, term: &Term) -> Option<ir::Expr> {
        self.analysis.lowered.formula(term, Some(self.entries[watched]))
    }

    /// Shows each state at the head of a loop, with its position among the visits.
    pub fn each_state(&self, watched: usize, show: &mut dyn FnMut(usize, &Inspector<'_, '_>)) {
        let (visits, mut next) = (&self.visits[watched], 0);
        while let Some(&Visit { run, .. }) = visits.get(next) {
            let (seed, scenario) = &self.runs[run];
            let end = visits.partition_point(|it| it.run <= run);
            self.run(*seed, scenario, &mut |_, visit, view| {
                if visit.moment == visits[next].moment {
                    show(next, view);
                    next += 1;
                }
                next < end
            });
            next = end;
        }
    }

    /// For each term, its value in each state at the head of a loop.
    pub fn columns(&self, watched: usize, terms: &[Term]) -> Vec<Vec<Option<i128>>> {
        let lowered: Vec<_> = terms.iter().map(|it| self.lower(watched, it)).collect();
        let mut columns = vec![vec![None; self.visits[watched].len()]; terms.len()];
        self.each_state(watched, &mut |state, view| {
            for (column, term) in columns.iter_mut().zip(&lowered) {
                column[state] = term.as_ref().and_then(|it| view.read(it, &[]).integer());
            }
        });
        columns
    }
}

impl Visit {
    /// Whether one iteration lies between an earlier visit and this one.
    pub fn follows(self, earlier: Visit) -> bool {
        self.run == earlier.run && self.iteration == earlier.iteration + 1
    }
}

type Look<'l> = dyn FnMut(usize, Visit, &Inspector<'_, '_>) -> bool + 'l;

struct Ran {
    broken: Vec<Goal>,
    strayed: Vec<String>,
    has_ended: bool,
    is_cut_off: bool,
    has_drawn: bool,
}

struct Sampler<'s, 'l> {
    stations: &'s FxHashMap<usize, Station>,
    draw: Draw<'s>,
    look: &'s mut Look<'l>,
    /// For each watched loop, since it was entered.
    iterations: Vec<usize>,
    moment: usize,
    retries: usize,
    has_result: bool,
}

impl Driver for Sampler<'_, '_> {
    fn chooses(&self) -> bool {
        true
    }

    fn choose(&mut self, position: usize, view: &mut Inspector<'_, '_>) -> Option<i128> {
        match self.stations.get(&position) {
            None => {}
            Some(Station::Entry(at)) => self.iterations[*at] = 0,
            Some(station @ (Station::Head(_) | Station::Iteration)) => {
                self.moment += 1;
                if self.moment > ITERATIONS || view.has_erred() {
                    return None;
                }
                if let Station::Head(at) = *station {
                    let visit =
                        Visit { run: 0, moment: self.moment, iteration: self.iterations[at] };
                    self.iterations[at] += 1;
                    (self.look)(at, visit, view).then_some(())?;
                }
            }
            Some(Station::Unset(int)) => return Some(self.draw.scalar(*int)),
            Some(Station::Result(int, said)) => {
                self.has_result = true;
                let said = said.iter().find_map(|it| view.read(it, &[]).integer());
                return said.or_else(|| Some(self.draw.result(*int)));
            }
            Some(Station::Promise(ensures, stores)) => {
                for (address, value) in stores {
                    if let Some(value) = view.read(value, &[]).integer() {
                        view.write(address, value);
                    }
                }
                let may_retry = std::mem::take(&mut self.has_result) && self.retries < RETRIES;
                match view.read(ensures, &[]) {
                    Reading::Integer(1..) => self.retries = 0,
                    _ if may_retry => {
                        self.retries += 1;
                        return Some(1);
                    }
                    _ => return None,
                }
            }
        }
        Some(0)
    }
}

/// The integers in a function's code and annotations, and then in the functions that these use.
pub(crate) fn constants(program: &Program, id: FunctionId) -> Vec<i128> {
    let (mut all, mut functions, mut logic) = (Vec::new(), vec![id], Vec::new());
    let mut next = 0;
    while let Some(&id) = functions.get(next) {
        next += 1;
        for expr in walk::body(program, id).into_iter().flat_map(walk::expressions) {
            match expr.kind {
                ExprKind::Constant(value) => all.push(value),
                ExprKind::Call(callee, _) if !functions.contains(&callee) => functions.push(callee),
                _ => {}
            }
        }
        let mut stated: Vec<&Term> =
            program[id].contract.iter().flatten().flat_map(walk::predicates).collect();
        stated.extend(crate::acsl::assertions(program, id).into_iter().map(|it| &it.predicate));
        while let Some(term) = stated.pop() {
            for part in walk::subterms(term) {
                match part.kind {
                    TermKind::Integer(value) => all.push(value),
                    TermKind::Apply(id, ..) if !logic.contains(&id) => {
                        logic.push(id);
                        if let Ok(Definition::Body(body)) = &program[id].definition {
                            stated.push(body);
                        }
                    }
                    _ => {}
                }
            }
        }
    }
    let mut seen = BTreeSet::new();
    all.retain(|&it| it.unsigned_abs() <= u64::MAX.into() && seen.insert(it));
    all
}
