//! Repair by counterexample-guided synthesis: the solver picks an alternative from each slot, and
//! their constants, that suit all inputs seen so far.

use faultline_logic::{
    Alternative, Choice, Evaluator, Interval, Model, Opened, Sort, Strictness, Term, Undecided,
};

use super::satisfy::Decided;
use super::session::Session;

/// Rounds for a single alternative, where only a constant is sought, and for each further slot.
const ROUNDS: usize = 8;
/// A constant is sought near zero first, then among those of the goals, and then further out. Else
/// each counterexample would move a bound by just one.
const MAGNITUDES: [Option<i128>; 4] = [Some(1), None, Some(16), Some(1 << 31)];

/// The unknowns of a search.
struct Space<'a> {
    slots: &'a [Vec<Alternative>],
    /// For each slot, the position of its chosen alternative.
    picks: Vec<Term>,
    constants: Vec<Term>,
    /// The numbers in the goals, and their neighbours.
    named: Vec<Term>,
    cost: Term,
    /// Ties the variables of the holes to the picks.
    links: Term,
    opened: Opened,
    /// The selectors and variables of the holes.
    driven: Vec<Term>,
}

impl Session<'_> {
    pub fn synthesize(
        &mut self,
        slots: &[Vec<Alternative>],
        failures: &[Model],
    ) -> Result<Option<Vec<Choice>>, Undecided> {
        self.reproducible = true;
        let Some(space) = self.space(slots) else { return Ok(None) };
        let mut suits: Vec<Term> = failures.iter().map(|model| self.suits(&space, model)).collect();
        for _ in 0..ROUNDS * (4 * slots.len() - 3) {
            let demands = self.terms.all(suits.iter().copied());
            let Some(mut picked) = self.cheapest(&space, demands)? else { break };
            let (mut choices, mut chosen, mut same) = (Vec::new(), Vec::new(), Vec::new());
            for (slot, &pick) in slots.iter().zip(&space.picks) {
                let position = picked.value(self.terms, pick).ok_or(Undecided::GaveUp)? as usize;
                let mut alternative = slot[position].clone();
                let constant =
                    alternative.constant.and_then(|constant| picked.value(self.terms, constant));
                let mut fixed = vec![(pick, self.terms.int(position as i128))];
                fixed.extend(alternative.constant.zip(constant.map(|value| self.terms.int(value))));
                alternative.terms = self.terms.substitute_all(&alternative.terms, &fixed);
                same.extend(
                    fixed.into_iter().map(|(unknown, value)| self.terms.eq(unknown, value)),
                );
                choices.push(Choice { alternative: position, constant });
                chosen.push(alternative);
            }
            let holes: Vec<usize> = chosen.iter().map(|alternative| alternative.hole).collect();
            if let Some(opened) = self.problem.open(self.terms, &holes, Strictness::Safe) {
                let broken = self.problem.filled(
                    self.terms,
                    &[opened.broken],
                    &chosen.iter().collect::<Vec<_>>(),
                )[0];
                match self.counterexample(broken) {
                    Ok(Decided::Unsatisfiable) => return Ok(Some(choices)),
                    Ok(found) => {
                        suits.extend(found.model().map(|model| self.suits(&space, &model)))
                    }
                    Err(Undecided::GaveUp) if slots.len() > 1 => {}
                    Err(reason) => return Err(reason),
                }
            }
            let same = self.terms.all(same);
            suits.push(self.terms.not(same));
        }
        Ok(None)
    }

    fn space<'a>(&mut self, slots: &'a [Vec<Alternative>]) -> Option<Space<'a>> {
        let (mut holes, mut constants, mut picks) = (Vec::new(), Vec::new(), Vec::new());
        let (mut cost, mut links, mut users) = (Term::ZERO, Vec::new(), Vec::new());
        for slot in slots {
            let last = slot.len().checked_sub(1)? as i128;
            let pick = self.terms.variable("pick", Sort::Int, Interval::new(0, last));
            let mut price = Term::ZERO;
            for (position, alternative) in slot.iter().enumerate() {
                let (position, its_cost) =
                    (self.terms.int(position as i128), self.terms.int(alternative.cost.into()));
                let picked = self.terms.eq(pick, position);
                for (variable, &term) in
                    self.problem.holes[alternative.hole].variables().zip(&alternative.terms)
                {
                    let equal = self.terms.eq(variable, term);
                    links.push(self.terms.implies(picked, equal));
                }
                price = self.terms.ite(picked, its_cost, price);
                users.push((alternative.hole, picked));
                holes.push(alternative.hole);
                constants.extend(alternative.constant);
            }
            cost = self.terms.add(cost, price);
            picks.push(pick);
        }
        holes.sort_unstable();
        holes.dedup();
        let mut driven = Vec::new();
        for &at in &holes {
            let hole = &self.problem.holes[at];
            let used = self.terms.any(users.iter().filter(|user| user.0 == at).map(|user| user.1));
            links.push(self.terms.eq(hole.selector, used));
            driven.extend(hole.variables().chain([hole.selector]));
        }
        let opened = self.problem.offer(self.terms, &holes, Strictness::Safe)?;
        let mut named = match constants.is_empty() || opened.occurrences.is_empty() {
            true => Vec::new(),
            false => opened.witnesses(self.terms, self.problem),
        };
        named.retain(|&it| self.terms.as_int(it).is_some_and(|it| it.abs() < 1 << 30));
        Some(Space {
            slots,
            picks,
            constants,
            named,
            cost,
            links: self.terms.all(links),
            opened,
            driven,
        })
    }

    /// The picks and constants meet the requirements under this input.
    fn suits(&mut self, space: &Space<'_>, model: &Model) -> Term {
        let met = self.terms.not(space.opened.broken);
        let formula = self.terms.and(space.links, met);
        let unknowns = [&space.picks[..], &space.constants].concat();
        self.instance(formula, model, &unknowns, &space.driven)
    }

    /// A formula under one input. The `shared` variables stay, and the `own` get fresh copies.
    pub fn instance(
        &mut self,
        formula: Term,
        model: &Model,
        shared: &[Term],
        own: &[Term],
    ) -> Term {
        let mut inputs = self.terms.free_variables(&[formula]);
        inputs.retain(|variable| !shared.contains(variable) && !own.contains(variable));
        let formula = model.specialize(self.terms, &[formula], &inputs)[0];
        let copies: Vec<_> =
            own.iter().map(|&variable| (variable, self.terms.twin(variable))).collect();
        self.terms.substitute(formula, &copies)
    }

    fn cheapest(
        &mut self,
        space: &Space<'_>,
        demands: Term,
    ) -> Result<Option<Evaluator>, Undecided> {
        let Some(mut best) = self.small_model(demands, 6)?.map(Evaluator::new) else {
            return Ok(None);
        };
        let mut demands = demands;
        while let Some(cost) = best.value(self.terms, space.cost).filter(|_| space.slots.len() > 1)
        {
            let cost = self.terms.int(cost);
            let (cheaper, as_cheap) =
                (self.terms.lt(space.cost, cost), self.terms.le(space.cost, cost));
            let tighter = self.terms.and(demands, cheaper);
            demands = self.terms.and(demands, as_cheap);
            let Some(model) = self.small_model(tighter, 6)? else { break };
            best = Evaluator::new(model);
        }
        for magnitude in MAGNITUDES.into_iter().filter(|_| !space.constants.is_empty()) {
            let is_likely = |&constant: &Term| match magnitude {
                Some(most) => self.terms.inside(constant, Interval::new(-most, most)),
                None => {
                    let cases = space.named.iter().map(|&it| self.terms.eq(constant, it));
                    let cases: Vec<Term> = cases.collect();
                    self.terms.any(cases)
                }
            };
            let small: Vec<Term> = space.constants.iter().map(is_likely).collect();
            let tighter = self.terms.all(small.into_iter().chain([demands]));
            if let Some(model) = self.small_model(tighter, 6)? {
                return Ok(Some(Evaluator::new(model)));
            }
        }
        Ok(Some(best))
    }
}
