//! Satisfiability, by attempts at a proof and at a model in turn, cheapest first.

use faultline_logic::{Budget, Encoded, Encoding, Evaluator, Fragment, Model, Term, Undecided};

use super::attempts::{Attempt, BRIEF, FULL, GLANCE, LAST, PARTS, blasted, plain};
use super::session::{Check, Session};

/// A claim with more parts is not split.
const MOST_PARTS: usize = 24;

/// A command and a share.
type Way = (Option<&'static str>, f64);

/// The encodings of one formula that have been made.
struct Encodings {
    formula: Term,
    made: Vec<(Encoding, Encoded)>,
    /// Each was left open in some way, or else decided to no avail.
    tried: Vec<(Encoded, Option<Way>)>,
}

impl Encodings {
    fn of(formula: Term) -> Encodings {
        Encodings { formula, made: Vec::new(), tried: Vec::new() }
    }
}

/// What is known of a formula together with the facts.
pub(super) enum Decided {
    Unsatisfiable,
    /// With the model, unless that is beyond reading, and the assertions that it came from.
    Satisfiable(Option<Model>, Encoded),
}

impl Decided {
    pub fn model(self) -> Option<Model> {
        match self {
            Decided::Unsatisfiable => None,
            Decided::Satisfiable(model, _) => model,
        }
    }
}

impl Session<'_> {
    pub fn satisfy(&mut self, formula: Term, budget: Budget) -> Result<Decided, Undecided> {
        if formula == Term::FALSE {
            return Ok(Decided::Unsatisfiable);
        }
        if let Some(decided) = self.by_guessing(formula)? {
            return Ok(decided);
        }
        let mut encodings = Encodings::of(formula);
        let decidable =
            self.encoded(&mut encodings, Encoding::Inlined).fragment <= Fragment::Presburger;
        let glance = self.share_of(GLANCE).min(0.3);
        let first = if decidable && budget > Budget::Glance {
            0.3
        } else if decidable {
            0.05
        } else {
            glance
        };
        let mut attempts = Vec::new();
        if self.terms.is_bit_level(formula) {
            let share = if budget == Budget::Glance { 0.03 } else { 0.1 };
            attempts.extend([plain(glance, Encoding::Inlined), blasted(share)]);
        }
        attempts.push(plain(first, Encoding::Inlined));
        attempts.extend(BRIEF.into_iter().filter(|_| budget >= Budget::Brief));
        if let Some(decided) = self.try_in_turn(&mut encodings, &attempts)? {
            return Ok(decided);
        }
        if budget == Budget::Full {
            if let Some(decided) = self.by_parts(formula)? {
                return Ok(decided);
            }
            if let Some(decided) = self.try_in_turn(&mut encodings, &FULL)? {
                return Ok(decided);
            }
        }
        if budget >= Budget::Brief
            && let Some(decided) = self.try_in_turn(&mut encodings, &[LAST])?
        {
            return Ok(decided);
        }
        Err(self.exhausted())
    }

    /// Evaluation proposes values, and the solver confirms them with the facts.
    fn by_guessing(&mut self, formula: Term) -> Result<Option<Decided>, Undecided> {
        if !self.terms.has_floats(formula) && !self.terms.is_bit_level(formula) {
            return Ok(None);
        }
        let guesses = self.terms.guesses(formula, &self.terms.free_variables(&[formula]));
        let Some(values) = guesses.into_iter().find(|values| {
            Evaluator::new(Model::of_values(values)).value(self.terms, formula) == Some(1)
        }) else {
            return Ok(None);
        };
        let pins: Vec<Term> =
            values.into_iter().map(|(variable, value)| self.terms.eq(variable, value)).collect();
        let pinned = self.terms.all(pins.into_iter().chain([formula]));
        let found =
            self.try_in_turn(&mut Encodings::of(pinned), &[plain(0.01, Encoding::Inlined)])?;
        Ok(found.filter(|it| matches!(it, Decided::Satisfiable(..))))
    }

    fn encoded(&mut self, encodings: &mut Encodings, encoding: Encoding) -> Encoded {
        // Without a function, there is nothing to name or to ground.
        let has_no_function = || self.terms.symbols(&[encodings.formula]).is_empty();
        let encoding = match encoding {
            Encoding::Named | Encoding::Grounded if has_no_function() => Encoding::Inlined,
            _ => encoding,
        };
        if let Some(made) = encodings.made.iter().find(|made| made.0 == encoding) {
            return made.1.clone();
        }
        let encoded = encoding.encode(self.terms, encodings.formula, &self.problem.facts);
        encodings.made.push((encoding, encoded.clone()));
        encoded
    }

    /// Makes attempts until one decides.
    fn try_in_turn(
        &mut self,
        encodings: &mut Encodings,
        attempts: &[Attempt],
    ) -> Result<Option<Decided>, Undecided> {
        for &Attempt { encoding, command, share } in attempts {
            let encoded = self.encoded(encodings, encoding);
            let is_futile = |earlier: &(Encoded, Option<Way>)| {
                earlier.0 == encoded && earlier.1.is_none_or(|it| it.0 == command && it.1 >= share)
            };
            // Bit vectors pay for a bitwise operator, or where they spare the solver integers.
            let is_needless = encoding == Encoding::Bitwise && {
                let inlined = self.encoded(encodings, Encoding::Inlined);
                !encoded.vectors || inlined.fragment == Fragment::General && !inlined.abstracts_bits
            };
            if is_needless || encodings.tried.iter().any(is_futile) {
                continue;
            }
            let way = (command, share);
            let command = command.unwrap_or(encoded.fragment.command());
            // Products of small numbers can simply be tried.
            if let (Encoding::Bounded(bound), Fragment::Nonlinear) = (encoding, encoded.fragment) {
                let small = encoded.confined(self.terms, i128::from(bound).pow(3));
                if let Some(decided) = self.conclude(&small, command, share)? {
                    return Ok(Some(decided));
                }
            }
            let check = self.check(&encoded, command, share)?;
            encodings.tried.push((encoded.clone(), matches!(check, Check::Unknown).then_some(way)));
            if let Some(decided) = meaning(check, &encoded) {
                return Ok(Some(decided));
            }
        }
        Ok(None)
    }

    /// Each part of a claim by itself, so that the instances for one do not bury those for another.
    fn by_parts(&mut self, formula: Term) -> Result<Option<Decided>, Undecided> {
        let cases = self.terms.cases(formula);
        let cases: Vec<Term> = cases.into_iter().flat_map(|case| self.terms.cases(case)).collect();
        if !(2..=MOST_PARTS).contains(&cases.len()) {
            return Ok(None);
        }
        for case in cases {
            match self.try_in_turn(&mut Encodings::of(case), &PARTS)? {
                Some(Decided::Unsatisfiable) => {}
                other => return Ok(other),
            }
        }
        Ok(Some(Decided::Unsatisfiable))
    }

    /// A model with small ranges, if there is one. Its absence proves nothing.
    pub fn small_model(&mut self, formula: Term, bound: u32) -> Result<Option<Model>, Undecided> {
        Ok(self.within(formula, bound)?.and_then(Decided::model))
    }

    fn within(&mut self, formula: Term, bound: u32) -> Result<Option<Decided>, Undecided> {
        if let found @ Some(_) = self.by_guessing(formula)? {
            return Ok(found);
        }
        if self.terms.is_bit_level(formula)
            && let found @ Some(_) =
                self.try_in_turn(&mut Encodings::of(formula), &[blasted(0.05)])?
        {
            return Ok(found);
        }
        let encoded = Encoding::Bounded(bound).encode(self.terms, formula, &self.problem.facts);
        self.conclude(&encoded, encoded.fragment.command(), 0.05)
    }

    fn conclude(
        &mut self,
        encoded: &Encoded,
        command: &'static str,
        share: f64,
    ) -> Result<Option<Decided>, Undecided> {
        Ok(meaning(self.check(encoded, command, share)?, encoded))
    }

    /// As [`Session::satisfy`]. Most formulas that come here have a model, so that is tried first.
    pub fn counterexample(&mut self, broken: Term) -> Result<Decided, Undecided> {
        if !self.terms.is_quantifier_free_linear(broken)
            && !self.terms.is_bit_level(broken)
            && let Some(found @ Decided::Satisfiable(Some(_), _)) = self.within(broken, 3)?
        {
            return Ok(found);
        }
        self.satisfy(broken, Budget::Brief)
    }
}

/// What a check says of the formula itself, given how it was encoded.
fn meaning(check: Check, encoded: &Encoded) -> Option<Decided> {
    match check {
        Check::Unsatisfiable if encoded.complete => Some(Decided::Unsatisfiable),
        Check::Satisfiable(model) if encoded.exact => {
            Some(Decided::Satisfiable(model, encoded.clone()))
        }
        _ => None,
    }
}
