//! A function or lemma in passive form, and what can be asked of it afterwards.

use std::rc::Rc;
use std::sync::Arc;

use faultline_ir::{Body, FunctionId, Goal, GoalKind, HoleId, IntType, Program, Supported, VarId};
use faultline_logic::{Hole, Interval, Occurrence, Sort, Term, Terms};

use crate::conditions::Conditions;
use crate::encode::{Encoder, Tables};
use crate::footprints::Footprints;
use crate::inputs::Inputs;
use crate::memory::Origin;
use crate::passify::{Passifier, Sites, is_start};
use crate::witness::{self, Choice, Pointers, Witnesses};
use crate::{facts, leaves};

#[derive(Clone, Default)]
pub struct Setting {
    /// The body asserts that no signed operation overflows.
    pub overflow_checked: bool,
    /// One for each [`HoleId`].
    pub holes: Vec<HoleKind>,
    /// Variables to keep in memory from the start. Others follow once their address is taken.
    pub address_taken: Vec<VarId>,
}

#[derive(Clone, Copy)]
pub enum HoleKind {
    /// It has a value of its own each time that it is reached.
    Local,
    /// One value for all inputs.
    Fixed(IntType),
    /// The length of an array.
    Length,
}

#[derive(Clone)]
pub struct Passive {
    pub terms: Terms,
    pub conditions: Conditions,
    pub holes: Vec<Hole>,
    program: Arc<Program>,
    /// Absent for a lemma.
    function: Option<FunctionId>,
    tables: Tables,
    sites: Sites,
    choices: Vec<Choice>,
}

/// Code in the place of a hole.
pub struct Replacement {
    /// For each occurrence: its value, that it is safe, and what it lets one assume.
    pub terms: Vec<Term>,
    /// The variable for its unknown constant.
    pub constant: Option<Term>,
    pub has_goals: bool,
}

impl Passive {
    /// `body` has no loop, call or return left.
    pub fn function(
        program: Arc<Program>,
        id: FunctionId,
        body: &Body,
        setting: &Setting,
    ) -> Supported<Passive> {
        let lemmas = program[id].facts_before;
        Passive::settle(program, Some(id), lemmas, setting, |passifier| {
            passifier.function(id, body)
        })
    }

    /// The one goal of a lemma, by its position among the facts.
    pub fn lemma(program: Arc<Program>, position: usize) -> Supported<Passive> {
        let lemma = program.facts[position].clone();
        let proposition = lemma.proposition?;
        Passive::settle(program, None, position, &Setting::default(), |passifier| {
            let (claim, _) = passifier.encoder.proposition(&proposition, Origin::Arbitrary)?;
            let truths = std::mem::take(&mut passifier.encoder.tables.chunks.truths);
            let (terms, goal) =
                (&mut *passifier.encoder.terms, Goal::new(GoalKind::Assert, lemma.origin));
            let known = terms.all(truths);
            passifier.conditions.prove(terms, &goal, known, claim);
            Ok(())
        })
    }

    fn settle(
        program: Arc<Program>,
        function: Option<FunctionId>,
        lemmas_before: usize,
        setting: &Setting,
        run: impl Fn(&mut Passifier<'_>) -> Supported<()>,
    ) -> Supported<Passive> {
        let mut footprints =
            Footprints { tracks_unset: setting.overflow_checked, ..Footprints::default() };
        let overlaps = Rc::new(program.overlaps(function));
        footprints.address_taken.extend(&setting.address_taken);
        loop {
            let mut terms = Terms::default();
            let mut holes: Vec<Hole> =
                setting.holes.iter().map(|&it| hole(&mut terms, it)).collect();
            let mut tables =
                Tables::new(footprints, overlaps.clone(), &holes, setting.overflow_checked);
            let mut sites = Sites::new(holes.len());
            let encoder = Encoder { program: &program, terms: &mut terms, tables: &mut tables };
            let mut passifier = Passifier::new(encoder, &mut holes, &mut sites);
            run(&mut passifier)?;
            let Passifier { mut encoder, mut conditions, choices, .. } = passifier;
            facts::gather(&mut encoder, &mut conditions, lemmas_before)?;
            conditions.may_overflow = tables.integers.may_overflow;
            match tables.chunks.missed(&program) {
                Some(larger) => footprints = larger,
                None => {
                    return Ok(Passive {
                        terms,
                        conditions,
                        holes,
                        program,
                        function,
                        tables,
                        sites,
                        choices,
                    });
                }
            }
        }
    }

    pub fn program(&self) -> &Arc<Program> {
        &self.program
    }

    fn encoder(&mut self) -> Encoder<'_> {
        Encoder { program: &self.program, terms: &mut self.terms, tables: &mut self.tables }
    }

    /// Evaluates code that returns a value, and has no loop or call, wherever a hole is reached.
    /// Nothing, if the conditions would have to be made anew for it.
    pub fn replacement(&mut self, hole: HoleId, code: &Body) -> Option<Replacement> {
        self.tables.unknown = None;
        let encoder =
            Encoder { program: &self.program, terms: &mut self.terms, tables: &mut self.tables };
        let tried = self.sites.try_out(encoder, hole, code);
        let missed = self.tables.chunks.take_missed();
        let (terms, has_goals) = tried.filter(|_| !missed)?;
        Some(Replacement { terms, constant: self.tables.unknown, has_goals })
    }

    /// A variable for an integer in a replacement whose value the solver is to find.
    pub fn unknown_constant(&mut self) -> Term {
        self.encoder().unknown()
    }

    /// For the models of a body whose loops are unrolled.
    pub fn witnesses(&mut self) -> Witnesses {
        let (is_start, choices) =
            (self.function.is_some_and(|id| is_start(&self.program, id)), self.choices.clone());
        Witnesses::new(&mut self.encoder().memory(), choices, is_start)
    }

    /// A condition under which the pointers that some formulas read are ones that C allows.
    pub fn well_formed(&mut self, formulas: &[Term], pointers: Pointers) -> Term {
        let Some(function) = self.function else { return Term::TRUE };
        witness::well_formed(&mut self.encoder().memory(), function, formulas, pointers)
    }

    /// Whether one of the terms depends on a variable that was never set.
    pub fn reads_unset(&self, terms: &[Term]) -> bool {
        self.terms.free_variables(terms).iter().any(|it| self.tables.chunks.unset.contains(it))
    }

    /// The parameters, the globals that the formula reads, and what they point to. `is_indexed`
    /// says whether the user writes a pointer's target as an element.
    pub fn inputs(&mut self, formula: Term, is_indexed: &dyn Fn(&str) -> bool) -> Inputs {
        let function = self.function;
        Inputs::new(self.encoder().memory(), function, formula, is_indexed)
    }
}

fn hole(terms: &mut Terms, kind: HoleKind) -> Hole {
    let selector = terms.input("replace", Sort::Bool, Interval::ALL);
    let range = match kind {
        HoleKind::Local => None,
        HoleKind::Fixed(int) => Some(leaves::range(int)),
        HoleKind::Length => Some(Interval::new(1, i32::MAX.into())),
    };
    let fixed = range.map(|range| Occurrence {
        stage: 1,
        values: vec![terms.input("fixed", Sort::Int, range)],
        side_conditions: Vec::new(),
    });
    Hole { selector, occurrences: fixed.into_iter().collect() }
}
