//! Paths through a function, and how they split and join.

use std::rc::Rc;

use faultline_logic::Term;

use super::Generator;
use super::memory::State;

/// The executions that reach a point, and their state there.
#[derive(Clone, Default)]
pub(super) struct Flow {
    path: Option<Rc<Step>>,
    pub state: State,
}

/// One branch or assumption. Paths share their beginnings.
struct Step {
    before: Option<Rc<Step>>,
    length: usize,
    fact: Term,
    /// The part of `fact` that tells this path from the others.
    branch: Term,
    /// All facts so far.
    known: Term,
    /// All branches so far.
    reached: Term,
}

impl Flow {
    pub fn known(&self) -> Term {
        self.path.as_ref().map_or(Term::TRUE, |step| step.known)
    }

    pub fn reached(&self) -> Term {
        self.path.as_ref().map_or(Term::TRUE, |step| step.reached)
    }

    pub fn is_dead(&self) -> bool {
        self.known() == Term::FALSE
    }

    /// The same state, with nothing known of it.
    pub fn detached(&self) -> Flow {
        Flow { path: None, state: self.state.clone() }
    }
}

impl Generator<'_> {
    fn extend(&mut self, flow: &mut Flow, fact: Term, branch: Term) {
        if fact != Term::TRUE || branch != Term::TRUE {
            let (known, reached) =
                (self.terms.and(flow.known(), fact), self.terms.and(flow.reached(), branch));
            let before = flow.path.take();
            let length = before.as_ref().map_or(1, |step| step.length + 1);
            flow.path = Some(Rc::new(Step { before, length, fact, branch, known, reached }));
        }
    }

    pub(super) fn assume(&mut self, fact: Term) {
        let mut flow = std::mem::take(&mut self.flow);
        self.extend(&mut flow, fact, Term::TRUE);
        self.flow = flow;
    }

    /// Goes on where the condition holds, and returns the flow where it does not.
    pub(super) fn branch(&mut self, condition: Term) -> Flow {
        let (mut taken, mut other) = (self.flow.clone(), self.flow.clone());
        let negation = self.terms.not(condition);
        self.extend(&mut taken, condition, condition);
        self.extend(&mut other, negation, negation);
        self.flow = taken;
        other
    }

    /// Ends the flow here, and returns it.
    pub(super) fn leave(&mut self) -> Flow {
        let flow = self.flow.clone();
        self.assume(Term::FALSE);
        flow
    }

    /// Runs `then` where the condition holds and `otherwise` where it does not.
    pub(super) fn either<A, B, E>(
        &mut self,
        condition: Term,
        then: impl FnOnce(&mut Self) -> Result<A, E>,
        otherwise: impl FnOnce(&mut Self) -> Result<B, E>,
    ) -> Result<(A, B), E> {
        let other = self.branch(condition);
        let a = then(self)?;
        let taken = std::mem::replace(&mut self.flow, other);
        let b = otherwise(self)?;
        self.join(taken);
        Ok((a, b))
    }

    /// Merges another flow into this one. No execution is in both, as they parted at a branch.
    pub(super) fn join(&mut self, other: Flow) {
        if other.is_dead() {
            return;
        }
        if self.flow.is_dead() {
            self.flow = other;
            return;
        }
        let mut ends = [other.path.clone(), self.flow.path.clone()];
        let mut since: [Vec<Rc<Step>>; 2] = Default::default();
        while ends[0].as_ref().map(Rc::as_ptr) != ends[1].as_ref().map(Rc::as_ptr) {
            let length = |side: usize| ends[side].as_ref().map_or(0, |step| step.length);
            let longer = usize::from(length(1) > length(0));
            let step = ends[longer].take().expect("the longer path has a step");
            ends[longer] = step.before.clone();
            since[longer].push(step);
        }
        let facts =
            since.each_ref().map(|steps| self.terms.all(steps.iter().map(|step| step.fact)));
        let branches =
            since.each_ref().map(|steps| self.terms.all(steps.iter().map(|step| step.branch)));
        let state = self.choose_state(branches[0], &other.state, &self.flow.state.clone());
        let [path, _] = ends;
        let mut flow = Flow { path, state };
        let (fact, branch) = (self.terms.any(facts), self.terms.any(branches));
        self.extend(&mut flow, fact, branch);
        self.flow = flow;
    }
}
