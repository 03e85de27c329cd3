//! Verified repairs, and the diagnoses that they belong to.

use faultline_frontend::{Edit, Span};
use faultline_logic::Alternative;
use faultline_vcgen::Passive;

use super::grammar::REWRITE;
use super::search::Pick;
use crate::candidates::Candidates;
use crate::localize::LocalizationProblem;
use crate::{Location, Repair};

/// What each further location adds to the cost of a repair.
pub(super) const FURTHER_LOCATION: u32 = 6;

/// A verified repair, with what ranks it.
#[derive(Clone)]
pub(crate) struct Patch {
    pub repair: Repair,
    pub cost: u32,
    /// The kind of change, in words.
    pub what: String,
    pub(super) picks: Vec<Pick>,
}

impl Patch {
    /// One that fills no hole.
    pub(super) fn of_edit(edit: Edit, cost: u32, what: &str) -> Patch {
        let repair = Repair::new(vec![edit.text.clone()], vec![edit]);
        Patch { repair, cost, what: what.into(), picks: Vec::new() }
    }

    /// What it puts in its holes, with the conditions that have those terms.
    pub(super) fn alternatives(
        &self,
        problem: &LocalizationProblem<'_>,
    ) -> (Passive, Vec<Alternative>) {
        let mut passive = problem.passive.clone();
        let all =
            self.picks.iter().filter_map(|pick| pick.alternative(problem, &mut passive)).collect();
        (passive, all)
    }

    /// Whether it changes what is there, and adds no term.
    pub fn is_edit(&self) -> bool {
        self.cost < REWRITE
    }

    /// Whether it fills holes, so that [`disturbance`](super::disturbance) can follow what it changes.
    pub fn is_traceable(&self) -> bool {
        !self.picks.is_empty()
    }

    /// Whether it is a likelier explanation than two small faults.
    pub fn is_plausible(&self) -> bool {
        self.cost <= REWRITE + FURTHER_LOCATION + 2
    }
}

/// Candidates that are a location together, with the patches that repair them. It has no rank yet.
pub(crate) struct Unranked {
    pub holes: Vec<usize>,
    /// A place that is no candidate, such as the target of an assignment.
    pub target: Option<Location>,
    pub patches: Vec<Patch>,
    pub vacuous: bool,
}

impl Unranked {
    pub fn new(holes: Vec<usize>, patches: Vec<Patch>) -> Unranked {
        Unranked { holes, target: None, patches, vacuous: false }
    }

    pub fn at(span: Span, patch: Patch) -> Unranked {
        Unranked {
            target: Some(Location { span, definition: None }),
            ..Unranked::new(Vec::new(), vec![patch])
        }
    }

    pub fn locations(&self, candidates: &Candidates<'_>) -> Vec<Location> {
        let holes = self.holes.iter().map(|&at| candidates.all[at].location());
        holes.chain(self.target.clone()).collect()
    }
}
