//! Paths through a function, and how they split and join.

use std::collections::BTreeMap;
use std::rc::Rc;

use faultline_ir::Temp;
use faultline_logic::{Term, Terms};

use crate::encode::Content;
use crate::leaves::choose;
use crate::memory::{Mark, Memory, State};

/// The executions that reach a point, and their state there.
#[derive(Clone, Default)]
pub(super) struct Flow {
    path: Option<Rc<Step>>,
    pub state: State,
    pub temps: Vec<(Temp, Content)>,
    /// For a temporary that holds a struct, which of its scalars are set.
    pub marks: BTreeMap<Temp, Vec<Term>>,
    is_left: bool,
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

    /// What is known, or false where the flow has ended.
    pub fn condition(&self) -> Term {
        if self.is_left { Term::FALSE } else { self.known() }
    }

    pub fn is_dead(&self) -> bool {
        self.condition() == Term::FALSE
    }

    pub fn set(&mut self, temp: Temp, content: Content) {
        self.temps.retain(|held| held.0 != temp);
        self.temps.push((temp, content));
    }

    /// Whether what is written now may be asked about later.
    pub fn has_snapshot(&self) -> bool {
        self.temps.iter().any(|held| matches!(held.1, Content::State(_)))
    }

    fn extend(&mut self, terms: &mut Terms, fact: Term, branch: Term) {
        if fact != Term::TRUE || branch != Term::TRUE {
            let (known, reached) =
                (terms.and(self.known(), fact), terms.and(self.reached(), branch));
            let before = self.path.take();
            let length = before.as_ref().map_or(1, |step| step.length + 1);
            self.path = Some(Rc::new(Step { before, length, fact, branch, known, reached }));
        }
    }

    pub fn assume(&mut self, terms: &mut Terms, fact: Term) {
        self.extend(terms, fact, Term::TRUE);
    }

    /// Goes on where the condition holds, and returns the flow where it does not.
    pub fn branch(&mut self, terms: &mut Terms, condition: Term) -> Flow {
        let (mut other, negation) = (self.clone(), terms.not(condition));
        self.extend(terms, condition, condition);
        other.extend(terms, negation, negation);
        other
    }

    /// Ends the flow here, and returns it.
    pub fn leave(&mut self) -> Flow {
        std::mem::replace(self, Flow { is_left: true, ..Flow::default() })
    }

    /// Merges another flow into this one. No execution is in both, as they parted at a branch.
    pub fn join(&mut self, memory: &mut Memory<'_>, other: Flow) {
        if other.is_dead() {
            return;
        }
        if self.is_dead() {
            *self = other;
            return;
        }
        let mut ends = [other.path.clone(), self.path.clone()];
        let mut since: [Vec<Rc<Step>>; 2] = Default::default();
        while ends[0].as_ref().map(Rc::as_ptr) != ends[1].as_ref().map(Rc::as_ptr) {
            let length = |side: usize| ends[side].as_ref().map_or(0, |step| step.length);
            let longer = usize::from(length(1) > length(0));
            let step = ends[longer].take().expect("the longer path has a step");
            ends[longer] = step.before.clone();
            since[longer].push(step);
        }
        let terms = &mut *memory.terms;
        let facts = since.each_ref().map(|steps| terms.all(steps.iter().map(|step| step.fact)));
        let branches = since.each_ref().map(|steps| terms.all(steps.iter().map(|it| it.branch)));
        // Where they took opposite sides of one branch, that alone tells them apart.
        let in_other = match since.each_ref().map(|steps| steps.last().map(|first| first.branch)) {
            [Some(a), Some(b)] if terms.not(a) == b => a,
            _ => branches[0],
        };
        // A temporary that one of them lacks is not used after the join.
        self.temps.retain_mut(|(temp, own)| {
            match (other.temps.iter().find(|held| held.0 == *temp).map(|held| &held.1), own) {
                (Some(Content::Value(its)), Content::Value(own)) => {
                    *own = choose(terms, in_other, its, own);
                    true
                }
                (Some(Content::State(its)), Content::State(own)) => its.state.is(&own.state),
                (Some(Content::Frame(its)), Content::Frame(own)) => Rc::ptr_eq(its, own),
                _ => false,
            }
        });
        for (temp, its) in &other.marks {
            self.marks.entry(*temp).or_insert_with(|| vec![terms.int(Mark::UNKNOWN); its.len()]);
        }
        for (temp, own) in &mut self.marks {
            let unknown = || vec![terms.int(Mark::UNKNOWN); own.len()];
            let its = other.marks.get(temp).cloned().unwrap_or_else(unknown);
            *own = choose(terms, in_other, &its, own);
        }
        self.state = memory.choose_state(in_other, &other.state, &self.state);
        [self.path, _] = ends;
        let (fact, branch) = (memory.terms.any(facts), memory.terms.any(branches));
        self.extend(memory.terms, fact, branch);
    }
}
