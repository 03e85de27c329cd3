//! Decides an integer hole without a quantifier over it. Either one of a few terms always does as
//! its value, or the input that defeats them clears the hole or suggests other terms.

use faultline_logic::{Budget, Evaluator, Model, Opened, Term, Undecided};
use rustc_hash::FxHashMap;

use super::locate::HoleVerdict;
use super::satisfy::Decided;
use super::session::Session;

/// All that a flag or a value that is only compared can be.
const EXTREMES: [i128; 4] = [0, 1, -(1 << 70), 1 << 70];
const ROUNDS: usize = 10;
/// How many terms a choice may have.
const WIDEST: usize = 4;

/// A term that may do, with whether it does under each input so far.
struct Witness {
    term: Term,
    rescues: Vec<bool>,
}

struct Pool<'a> {
    opened: &'a Opened,
    hole: Term,
    /// The simplest first.
    witnesses: Vec<Witness>,
    inputs: Vec<Model>,
}

impl Pool<'_> {
    /// Few terms that between them rescue all inputs, chosen greedily.
    fn cover(&self) -> Option<Vec<Term>> {
        let (mut open, mut chosen) = (Vec::from_iter(0..self.inputs.len()), Vec::new());
        while !open.is_empty() || chosen.is_empty() {
            let missed = |it: &&Witness| open.iter().filter(|&&at| !it.rescues[at]).count();
            let best = self.witnesses.iter().min_by_key(missed)?;
            if chosen.len() == WIDEST || !open.is_empty() && missed(&best) == open.len() {
                return None;
            }
            open.retain(|&at| !best.rescues[at]);
            chosen.push(best.term);
        }
        Some(chosen)
    }
}

impl Session<'_> {
    pub fn by_witnesses(
        &mut self,
        opened: &Opened,
        failures: &[Model],
    ) -> Result<Option<HoleVerdict>, Undecided> {
        let Some(hole) = opened.integer(self.terms) else { return Ok(None) };
        let range = self.terms.interval(hole);
        let extremes = EXTREMES.map(|value| self.terms.int(range.clamp(value)));
        let mut news = failures.to_vec();
        let is_bit_level = self.terms.is_bit_level(opened.broken);
        let mut guessed = Vec::new();
        if is_bit_level || self.terms.has_floats(opened.broken) {
            let guesses = self.terms.guesses(opened.broken, &opened.inputs(self.terms));
            guessed.extend(guesses.iter().map(|values| Model::of_values(values)));
        }
        // Copies of such a formula cost little, and these four decide most holes.
        if is_bit_level || self.terms.is_quantifier_free_linear(opened.broken) {
            match self.defeat(opened, &extremes) {
                Ok(Decided::Unsatisfiable) => return Ok(Some(HoleVerdict::Location)),
                found => news = Vec::from_iter(found.ok().and_then(Decided::model)),
            }
            if let Some(model) = news.iter().find(|it| self.fails_every_way(opened, it)) {
                return Ok(Some(HoleVerdict::Cleared(Some(model.clone()))));
            }
            news.extend_from_slice(failures);
        }
        let mut pool = Pool { opened, hole, witnesses: Vec::new(), inputs: Vec::new() };
        let known = opened.witnesses(self.terms, self.problem);
        // The amount of a shift.
        let amounts: Vec<Term> =
            (2..=64).filter(|_| is_bit_level).map(|it| self.terms.int(it)).collect();
        self.add_witnesses(&mut pool, extremes.into_iter().chain(known).chain(amounts));
        news.extend(guessed);
        for _ in 0..ROUNDS {
            for model in news.drain(..) {
                if !self.add_input(&mut pool, &model) {
                    return Ok(Some(HoleVerdict::Cleared(Some(model))));
                }
            }
            if is_bit_level && pool.cover().is_none_or(|chosen| chosen.len() > 1) {
                let constant = self.common_value(&pool);
                self.add_witnesses(&mut pool, constant);
            }
            let Some(chosen) = pool.cover() else { break };
            match self.defeat(opened, &chosen) {
                Ok(Decided::Unsatisfiable) => return Ok(Some(HoleVerdict::Location)),
                Ok(Decided::Satisfiable(Some(model), _)) => {
                    if self.fails_with_later_values(opened, &model)? {
                        return Ok(Some(HoleVerdict::Cleared(Some(model))));
                    }
                    news.push(model);
                }
                Ok(_) | Err(Undecided::GaveUp) => break,
                Err(reason) => return Err(reason),
            }
        }
        Ok(None)
    }

    /// Seeks an input under which none of the terms will do.
    fn defeat(&mut self, opened: &Opened, witnesses: &[Term]) -> Result<Decided, Undecided> {
        let each = witnesses.iter().enumerate();
        let each: Vec<Term> =
            each.map(|(at, &it)| opened.broken_by(self.terms, it, at > 0)).collect();
        let all = self.terms.all(each);
        self.counterexample(all)
    }

    /// A constant that rescues all inputs so far, as the right mask does.
    fn common_value(&mut self, pool: &Pool<'_>) -> Option<Term> {
        let each: Vec<Term> = pool.inputs.iter().map(|it| self.rescued(pool.opened, it)).collect();
        let all = self.terms.all(each);
        let model = self.satisfy(all, Budget::Glance).ok()?.model()?;
        let value = Evaluator::new(model).value(self.terms, pool.hole)?;
        Some(self.terms.int(value))
    }

    fn add_witnesses(&mut self, pool: &mut Pool<'_>, terms: impl IntoIterator<Item = Term>) {
        let old = pool.witnesses.len();
        for term in terms {
            if pool.witnesses.iter().all(|it| it.term != term) {
                pool.witnesses.push(Witness { term, rescues: Vec::new() });
            }
        }
        for model in &pool.inputs {
            self.judge(pool.opened, pool.hole, model, &mut pool.witnesses[old..]);
        }
    }

    /// Says whether some value may rescue the input. If no term does, some are made that do.
    fn add_input(&mut self, pool: &mut Pool<'_>, model: &Model) -> bool {
        self.judge(pool.opened, pool.hole, model, &mut pool.witnesses);
        pool.inputs.push(model.clone());
        if pool.witnesses.iter().any(|it| it.rescues.last() == Some(&true)) {
            return true;
        }
        let value = match self.fixing_values(pool.opened, model) {
            Ok(Decided::Unsatisfiable) => return false,
            found => found.ok().and_then(Decided::model),
        };
        let Some(value) = value.and_then(|it| Evaluator::new(it).value(self.terms, pool.hole))
        else {
            return true;
        };
        let mut evaluator = Evaluator::new(model.clone());
        let distance = |it: &Witness| {
            Some((value.checked_sub(evaluator.value(self.terms, it.term)?)?, it.term))
        };
        let mut near: Vec<(i128, Term)> = pool.witnesses.iter().filter_map(distance).collect();
        near.sort_by_key(|&(distance, _)| distance.unsigned_abs());
        let shifted = near.into_iter().take(8).map(|(by, term)| self.terms.offset(term, by));
        let shifted: Vec<Term> = shifted.collect();
        let constant = self.terms.int(value);
        self.add_witnesses(pool, shifted.into_iter().chain([constant]));
        true
    }

    /// Notes of each term whether it rescues the input. It does unless evaluation shows otherwise.
    fn judge(&mut self, opened: &Opened, hole: Term, model: &Model, all: &mut [Witness]) {
        let (mut evaluator, range) = (Evaluator::new(model.clone()), self.terms.interval(hole));
        let values: Vec<_> = all.iter().map(|it| evaluator.value(self.terms, it.term)).collect();
        let mut judged = FxHashMap::default();
        for (witness, value) in all.iter_mut().zip(values) {
            let value = value.filter(|&value| range.clamp(value) == value);
            witness.rescues.push(value.is_some_and(|value| {
                *judged.entry(value).or_insert_with(|| {
                    evaluator.assign(self.terms, hole, value);
                    evaluator.value(self.terms, opened.broken) != Some(1)
                })
            }));
        }
    }
}
