//! From a formula to the assertions that a solver gets.

mod bits;
mod bounded;
mod chains;
mod definitions;
mod floats;
mod joins;
mod ranges;
mod states;
mod triggers;

use crate::term::{Op, RealOp};
use crate::{Fact, Sort, Term, Terms};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// For proofs. Functions that are not recursive are replaced by their bodies.
    Inlined,
    /// For proofs. All functions stay, so that lemmas about them are triggered.
    Named,
    /// For proofs. As `Named`, with the facts stated for the states at hand.
    Grounded,
    /// For proofs. As `Inlined`, with quantifiers whose instances lead to no further ones.
    Purified,
    /// For proofs and models. As `Inlined`, with bitwise operations done on bit vectors.
    Bitwise,
    /// For models only: ranges have at most so many members, and recursion is so deep.
    Bounded(u32),
}

/// What kind of procedure suits some assertions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Fragment {
    /// Linear and without quantifiers.
    QuantifierFreeLinear,
    /// Only linear arithmetic is under quantifiers, so they can be eliminated.
    Presburger,
    /// Without quantifiers.
    Nonlinear,
    General,
}

impl Fragment {
    /// The z3 command that checks such assertions.
    pub fn command(self) -> &'static str {
        match self {
            Fragment::Presburger => "(check-sat-using (then simplify qe smt))",
            _ => "(check-sat)",
        }
    }

    fn of(terms: &Terms, assertions: &[Term]) -> Fragment {
        let (mut quantified, mut nonlinear, mut interpreted) = (false, false, true);
        for term in terms.subterms(assertions) {
            match terms.op(term) {
                Op::Forall | Op::Lambda => quantified = true,
                Op::Mul | Op::BitAnd | Op::Float(..) | Op::Real(_) => nonlinear = true,
                Op::Div | Op::Mod => nonlinear |= terms.as_int(terms.args(term)[1]).is_none(),
                Op::Select | Op::Apply(_) => interpreted &= terms.loose(term).is_empty(),
                _ => {}
            }
        }
        match (quantified, nonlinear) {
            (false, false) => Fragment::QuantifierFreeLinear,
            (false, true) => Fragment::Nonlinear,
            (true, false) if interpreted => Fragment::Presburger,
            (true, _) => Fragment::General,
        }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Encoded {
    pub(crate) assertions: Vec<Term>,
    pub fragment: Fragment,
    /// A model of the assertions is one of the formula.
    pub exact: bool,
    /// If the assertions have no model, neither has the formula.
    pub complete: bool,
    /// Some integers are given to the solver as bit vectors.
    pub vectors: bool,
    /// Of some bitwise operation, only a few laws are given.
    pub abstracts_bits: bool,
}

impl Encoding {
    pub fn encode(self, terms: &mut Terms, formula: Term, facts: &[Fact]) -> Encoded {
        let formula = propagate_constants(terms, formula);
        let formula = chains::spread_comparisons(terms, formula);
        // Facts that follow from definitions cannot help where linear arithmetic decides.
        let bare = matches!(self, Encoding::Bounded(_)) || terms.is_quantifier_free_linear(formula);
        let facts = facts.iter().filter(|fact| fact.constrains || !bare);
        let is_partial = facts.clone().any(|fact| fact.partial);
        let facts = facts.map(|fact| fact.formula);
        let mut assertions: Vec<Term> = match self {
            Encoding::Grounded => {
                facts.flat_map(|fact| states::instances(terms, fact, formula)).collect()
            }
            Encoding::Named => facts
                .flat_map(|fact| [Some(fact), triggers::purified(terms, fact)])
                .flatten()
                .collect(),
            _ => facts.collect(),
        };
        assertions.push(match self {
            Encoding::Bitwise => {
                let formula = bits::wrap_by_remainders(terms, formula);
                ranges::narrow(terms, formula)
            }
            Encoding::Bounded(_) if terms.is_bit_level(formula) => {
                bits::wrap_by_remainders(terms, formula)
            }
            _ => formula,
        });
        let (mut exact, complete);
        let mut abstracts_bits = false;
        if let Encoding::Bounded(bound) = self {
            (assertions, complete) = bounded::strengthen(terms, &assertions, bound);
            exact = ranges::guard_bound_arrays(terms, &mut assertions);
        } else {
            complete = true;
            assertions = definitions::resolve(
                terms,
                &assertions,
                !matches!(self, Encoding::Named | Encoding::Grounded),
            );
            assertions = match self {
                Encoding::Purified => triggers::expose_purely(terms, &assertions),
                _ => triggers::expose(terms, &assertions),
            };
            (assertions, exact) = match self {
                Encoding::Bitwise => bits::keep_fitting(terms, &assertions),
                _ => bits::abstract_away(terms, &assertions),
            };
            if self != Encoding::Bitwise
                && terms.subterms(&assertions).into_iter().any(|it| terms.needs_bits(it))
            {
                assertions.extend(floats::laws(terms, &assertions));
                exact = false;
            }
            abstracts_bits = !exact;
            exact &= ranges::guard_bound_arrays(terms, &mut assertions);
            exact &= self != Encoding::Grounded;
        }
        exact &= !is_partial;
        // A variable for a real reaches only some reals, which is too few for all.
        exact &= !terms
            .subterms(&assertions)
            .into_iter()
            .any(|it| terms.op(it) == Op::Real(RealOp::Unknown) && !terms.loose(it).is_empty());
        // Last, as any rewriting would simplify these away.
        assertions.extend(ranges::of_variables(terms, &assertions));
        let vectors = terms.subterms(&assertions).into_iter().any(|term| match self {
            Encoding::Bitwise => terms.is_bitwise(term) || terms.needs_bits(term),
            Encoding::Bounded(_) => terms.needs_bits(term),
            _ => false,
        });
        if !vectors {
            assertions.extend(joins::bounds(terms, &assertions));
        }
        let fragment = if vectors { Fragment::General } else { Fragment::of(terms, &assertions) };
        Encoded { fragment, assertions, exact, complete, vectors, abstracts_bits }
    }
}

impl Encoded {
    /// The declarations and assertions, without a command that checks them.
    pub fn script(&self, terms: &Terms) -> String {
        crate::smtlib::script(terms, &self.assertions, self.vectors)
    }

    /// With all integer variables and cells between `-bound` and `bound`.
    pub fn confined(&self, terms: &mut Terms, bound: i128) -> Encoded {
        let mut assertions = self.assertions.clone();
        for term in terms.unknowns(&self.assertions) {
            assertions.push(terms.inside(term, crate::Interval::new(-bound, bound)));
        }
        Encoded { assertions, complete: false, ..*self }
    }
}

/// Uses each top-level `variable = constant` throughout, which makes many products linear.
fn propagate_constants(terms: &mut Terms, formula: Term) -> Term {
    let mut pins = Vec::new();
    let mut rest = formula;
    loop {
        let mut pairs: Vec<(Term, Term)> = Vec::new();
        for conjunct in terms.conjuncts(rest) {
            if let (Op::Eq, &[left, right]) = (terms.op(conjunct), terms.args(conjunct))
                && terms.about(left).is_some_and(|variable| variable.sort == Sort::Int)
                && !pairs.iter().any(|pair| pair.0 == left)
            {
                pairs.push((left, right));
                pins.push(conjunct);
            }
        }
        if pairs.is_empty() {
            return terms.all(pins.into_iter().chain([rest]));
        }
        rest = terms.substitute(rest, &pairs);
    }
}
