//! The requirements of a problem with some of its holes selected.

use rustc_hash::FxHashSet;

use crate::term::Variable;
use crate::{
    Alternative, Demand, Fact, Hole, Occurrence, Problem, Requirement, Sort, Strictness, Term,
    Terms,
};

const MOST_WITNESSES: usize = 120;

/// What the values of the selected holes have to achieve.
#[derive(Clone, Debug)]
pub struct Opened {
    /// Some requirement is broken.
    pub broken: Term,
    /// Those of the selected holes, in order.
    pub occurrences: Vec<Occurrence>,
}

impl Problem {
    /// The substitution that leaves the holes other than these as they are written.
    fn closing(&self, except: &[usize]) -> Vec<(Term, Term)> {
        let closed = self.holes.iter().enumerate().filter(|(at, _)| !except.contains(at));
        closed.map(|(_, hole)| (hole.selector, Term::FALSE)).collect()
    }

    /// The formulas have selectors for the holes.
    pub fn new(
        terms: &mut Terms,
        facts: Vec<Fact>,
        holes: Vec<Hole>,
        demanded: &[(Demand, Term)],
    ) -> Problem {
        let mut problem = Problem { facts, requirements: Vec::new(), holes };
        let formulas: Vec<Term> = demanded.iter().map(|pair| pair.1).collect();
        let as_written = terms.substitute_all(&formulas, &problem.closing(&[]));
        let requirement =
            |(&(demand, formula), as_written)| Requirement { formula, as_written, demand };
        problem.requirements = demanded.iter().zip(as_written).map(requirement).collect();
        problem
    }

    /// The goals that the function fails as it is written.
    pub fn failed_goals(&self) -> impl Iterator<Item = Term> {
        let failed =
            self.requirements.iter().filter(|requirement| requirement.demand == Demand::Establish);
        failed.map(|requirement| requirement.as_written)
    }

    /// Formulas with alternatives in their holes, and every other hole as it is written.
    pub fn filled(
        &self,
        terms: &mut Terms,
        formulas: &[Term],
        alternatives: &[&Alternative],
    ) -> Vec<Term> {
        let selected = |at| alternatives.iter().any(|chosen| chosen.hole == at);
        let setting: Vec<_> = self
            .holes
            .iter()
            .enumerate()
            .map(|(at, hole)| (hole.selector, terms.truth(selected(at))))
            .collect();
        let mut pairs: Vec<(Term, Term)> = Vec::new();
        for chosen in alternatives {
            pairs.extend(
                self.holes[chosen.hole]
                    .variables()
                    .zip(terms.substitute_all(&chosen.terms, &setting)),
            );
        }
        // Last first, since a replacement can mention the variables of earlier occurrences.
        pairs.sort_unstable();
        let formulas = terms.substitute_all(formulas, &setting);
        pairs.into_iter().rfold(formulas, |formulas, pair| terms.substitute_all(&formulas, &[pair]))
    }

    /// Selects the holes. There is nothing to open when a failed goal is beyond their reach.
    pub fn open(
        &self,
        terms: &mut Terms,
        holes: &[usize],
        strictness: Strictness,
    ) -> Option<Opened> {
        let selected: Vec<_> =
            holes.iter().map(|&at| (self.holes[at].selector, Term::TRUE)).collect();
        self.open_with(terms, holes, &selected, strictness)
    }

    /// As [`Problem::open`], with the selectors of the holes left as variables.
    pub fn offer(
        &self,
        terms: &mut Terms,
        holes: &[usize],
        strictness: Strictness,
    ) -> Option<Opened> {
        self.open_with(terms, holes, &[], strictness)
    }

    fn open_with(
        &self,
        terms: &mut Terms,
        holes: &[usize],
        selected: &[(Term, Term)],
        strictness: Strictness,
    ) -> Option<Opened> {
        let mut occurrences: Vec<Occurrence> =
            holes.iter().flat_map(|&at| self.holes[at].occurrences.clone()).collect();
        occurrences.sort_by_key(|occurrence| occurrence.stage);
        let mut setting = [selected, &self.closing(holes)].concat();
        if strictness < Strictness::Safe {
            let conditions = occurrences.iter().flat_map(|occurrence| &occurrence.side_conditions);
            setting.extend(conditions.map(|&condition| (condition, Term::TRUE)));
        }
        let in_force = |demand| !matches!(demand, Demand::NoWorse(from) if from > strictness);
        let in_force: Vec<&Requirement> =
            self.requirements.iter().filter(|it| in_force(it.demand)).collect();
        let formulas: Vec<Term> = in_force.iter().map(|requirement| requirement.formula).collect();
        let mut needed = Vec::new();
        for (requirement, after) in
            in_force.into_iter().zip(terms.substitute_all(&formulas, &setting))
        {
            let Requirement { as_written: before, demand, .. } = *requirement;
            match demand {
                Demand::Establish if before == after => return None,
                _ if before == after => {}
                Demand::Establish | Demand::Keep => needed.push(after),
                Demand::NoWorse(_) => needed.push(terms.implies(before, after)),
            }
        }
        let met = terms.all(needed);
        Some(Opened { broken: terms.not(met), occurrences })
    }
}

impl Opened {
    /// Satisfiable by the inputs for which no values of the holes will do:
    /// `∀c₁ ∃y₁ ∀c₂ ∃y₂ … broken`, where `yᵢ` is what is produced between two holes.
    pub fn unfixable(&self, terms: &mut Terms) -> Term {
        self.unfixable_from(terms, self.broken, 0)
    }

    /// The variable of the hole, if there is one occurrence and it is an integer.
    pub fn integer(&self, terms: &Terms) -> Option<Term> {
        let [Occurrence { values, .. }] = &self.occurrences[..] else { return None };
        values.first().copied().filter(|&value| values.len() == 1 && terms.sort(value) == Sort::Int)
    }

    /// A term of the inputs will not do as the value of [`Opened::integer`]. Unless `again`, the
    /// later values are those of `broken`, and otherwise copies of them.
    pub fn broken_by(&self, terms: &mut Terms, witness: Term, again: bool) -> Term {
        let Occurrence { stage, values, .. } = &self.occurrences[0];
        let mut later = Opened::staged(terms, self.broken, *stage..u32::MAX);
        later.retain(|&variable| again && variable != values[0]);
        let mut pairs: Vec<_> =
            later.into_iter().map(|variable| (variable, terms.twin(variable))).collect();
        pairs.push((values[0], witness));
        let (fits, broken) = (
            terms.inside(witness, terms.interval(values[0])),
            terms.substitute(self.broken, &pairs),
        );
        terms.implies(fits, broken)
    }

    /// The integers and cells in `broken` that are known before the hole.
    pub fn known_integers(&self, terms: &Terms) -> Vec<Term> {
        let inputs = self.inputs(terms);
        let mut found = terms.unknowns(&[self.broken]);
        found.retain(|&term| {
            terms.free_variables(&[term]).iter().all(|variable| inputs.contains(variable))
        });
        found
    }

    /// Terms that may do as the value of [`Opened::integer`], the smallest first: the integers that
    /// are known before the hole, in `broken` and in the function as it is written.
    #[doc(hidden)]
    pub fn witnesses(&self, terms: &mut Terms, problem: &Problem) -> Vec<Term> {
        let written = problem.requirements.iter().map(|requirement| requirement.as_written);
        let (mut late, mut found) = (FxHashSet::default(), Vec::new());
        for term in terms.subterms(&Vec::from_iter(written.chain([self.broken]))) {
            let is_late =
                |about: &Variable| !about.bound && about.stage >= self.occurrences[0].stage;
            if terms.about(term).is_some_and(is_late)
                || self.occurrences[0].values.contains(&term)
                || terms.args(term).iter().any(|arg| late.contains(arg))
            {
                late.insert(term);
            } else if terms.sort(term) == Sort::Int && terms.is_closed(term) {
                found.push(term);
            }
        }
        // A product would make each question about it a hard one.
        found.retain(|&term| {
            terms.is_quantifier_free_linear(term) || !terms.symbols(&[term]).is_empty()
        });
        found.drain(..found.len().saturating_sub(4 * MOST_WITNESSES));
        found.sort_by_cached_key(|&term| (terms.size(&[term]), terms.as_int(term).is_some()));
        found.truncate(MOST_WITNESSES);
        let steps = found.iter().flat_map(|&term| [(term, 1), (term, -1)]);
        let neighbours: Vec<Term> = steps.map(|(term, by)| terms.offset(term, by)).collect();
        [found, neighbours].concat()
    }

    /// The variables of `broken` that get their values before any hole does.
    pub fn inputs(&self, terms: &Terms) -> Vec<Term> {
        let first = self.occurrences.first().map_or(u32::MAX, |occurrence| occurrence.stage);
        Opened::staged(terms, self.broken, 0..first)
    }

    /// Whether `broken` depends on a value that is produced after a hole.
    pub fn has_later_values(&self, terms: &Terms) -> bool {
        let first = self.occurrences.first().map_or(u32::MAX, |occurrence| occurrence.stage);
        let is_hole =
            |variable: &Term| self.occurrences.iter().any(|at| at.values.contains(variable));
        !Opened::staged(terms, self.broken, first..u32::MAX).iter().all(is_hole)
    }

    fn staged(terms: &Terms, formula: Term, stages: std::ops::Range<u32>) -> Vec<Term> {
        let mut variables = terms.free_variables(&[formula]);
        variables.retain(|&v| terms.about(v).is_some_and(|about| stages.contains(&about.stage)));
        variables
    }

    fn unfixable_from(&self, terms: &mut Terms, broken: Term, position: usize) -> Term {
        let Some(occurrence) = self.occurrences.get(position) else { return broken };
        let inner = self.unfixable_from(terms, broken, position + 1);
        let next = self.occurrences.get(position + 1).map_or(u32::MAX, |next| next.stage);
        let mut later = Opened::staged(terms, inner, occurrence.stage..next);
        later.retain(|variable| !occurrence.values.contains(variable));
        if let [truth] = occurrence.values[..]
            && terms.sort(truth) == Sort::Bool
            && (position == 0 || later.is_empty())
        {
            // Outermost, two copies with later values of their own need no quantifier.
            let mut otherwise: Vec<_> = later.iter().map(|&v| (v, terms.twin(v))).collect();
            otherwise.push((truth, Term::FALSE));
            let copies =
                [&[(truth, Term::TRUE)][..], &otherwise].map(|p| terms.substitute(inner, p));
            return terms.all(copies);
        }
        // What the hole cannot influence stays outside the quantifiers.
        let (inside, mut outside): (Vec<Term>, Vec<Term>) =
            factors(terms, inner).into_iter().partition(|&factor| {
                let variables = terms.free_variables(&[factor]);
                variables.iter().any(|v| occurrence.values.contains(v) || later.contains(v))
            });
        let inside = terms.all(inside);
        let breakable = terms.project(&later, inside);
        let safe = terms.not(breakable);
        let fixable = terms.project(&occurrence.values, safe);
        outside.push(terms.not(fixable));
        terms.all(outside)
    }
}

/// The conjuncts of a formula, where those that all its disjuncts share count too.
fn factors(terms: &mut Terms, formula: Term) -> Vec<Term> {
    let negated = terms.not(formula);
    let mut cases: Vec<Vec<Term>> = Vec::new();
    for case in terms.conjuncts(negated) {
        let case = terms.not(case);
        cases.push(terms.conjuncts(case));
    }
    let mut shared = cases.first().cloned().unwrap_or_default();
    shared.retain(|factor| cases.iter().all(|case| case.contains(factor)));
    let rests: Vec<Term> = (cases.into_iter())
        .map(|case| terms.all(case.into_iter().filter(|factor| !shared.contains(factor))))
        .collect();
    shared.push(terms.any(rests));
    shared
}
