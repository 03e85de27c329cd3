//! A stronger formula whose models are small, and easy to find.
//!
//! A quantifier over a range becomes its first few instances, and a recursive function its first
//! few unfoldings. Each formula gets a pair: one that implies it, and one that it implies. Each
//! integer gets a value and the condition under which that value is right. So a model of the
//! result is a model of the original, with quantifiers and functions in their true meaning.

use rustc_hash::FxHashMap;

use super::bits;
use crate::term::{GuardedRange, Op};
use crate::{Meaning, Sort, Term, Terms};

/// A range of a constant size is spelled out up to this size, whatever the bound.
const CONSTANT_RANGE: i128 = 32;
/// The instances and unfoldings that one formula may take.
const FUEL: u32 = 4000;

/// The stronger assertions, and whether they are in fact equivalent.
pub(super) fn strengthen(terms: &mut Terms, assertions: &[Term], bound: u32) -> (Vec<Term>, bool) {
    let mut bounder = Bounder { terms, bound, fuel: FUEL, done: FxHashMap::default() };
    let pairs: Vec<_> = assertions.iter().map(|&term| bounder.pair(term, 0)).collect();
    (pairs.iter().map(|pair| pair.0).collect(), pairs.iter().all(|pair| pair.0 == pair.1))
}

struct Bounder<'a> {
    terms: &'a mut Terms,
    bound: u32,
    fuel: u32,
    done: FxHashMap<(Term, u32), (Term, Term)>,
}

impl Bounder<'_> {
    /// For a formula `(stronger, weaker)`, and for any other term `(value, right)`.
    fn pair(&mut self, term: Term, depth: u32) -> (Term, Term) {
        if let Some(&pair) = self.done.get(&(term, depth)) {
            return pair;
        }
        let (op, args) = (self.terms.op(term), self.terms.args(term).to_vec());
        let pair = match (op, &args[..]) {
            (Op::Not, &[a]) => {
                let (stronger, weaker) = self.pair(a, depth);
                (self.terms.not(weaker), self.terms.not(stronger))
            }
            (Op::And | Op::Or, _) => {
                let (stronger, weaker): (Vec<_>, Vec<_>) =
                    args.iter().map(|&a| self.pair(a, depth)).unzip();
                (self.terms.rebuild(op, &stronger), self.terms.rebuild(op, &weaker))
            }
            (Op::Ite, &[condition, a, b]) => {
                let (condition, settled) = self.value(condition, depth);
                let [a, b] = [(a, Term::FALSE), (b, Term::TRUE)].map(|(arm, dead)| {
                    if condition == dead { (arm, Term::TRUE) } else { self.value(arm, depth) }
                });
                let (value, right) =
                    (self.terms.ite(condition, a.0, b.0), self.terms.ite(condition, a.1, b.1));
                let right = self.terms.and(settled, right);
                self.qualified(value, right)
            }
            (Op::Forall, [variables @ .., body]) => match self.terms.guarded_ranges(term) {
                Some(ranges) => self.instances(&ranges, *body, depth),
                None => {
                    let (stronger, weaker) = self.pair(*body, depth);
                    (self.terms.forall(variables, stronger), self.terms.forall(variables, weaker))
                }
            },
            (Op::Apply(symbol), _)
                if !matches!(self.terms.function(symbol).meaning, Meaning::Declared) =>
            {
                self.unfolded(term, depth)
            }
            _ => {
                let (values, mut right): (Vec<_>, Vec<_>) =
                    args.iter().map(|&a| self.value(a, depth)).unzip();
                let mut value = if values == args { term } else { self.terms.rebuild(op, &values) };
                if let (Op::BitAnd, &[a, b]) = (self.terms.op(value), self.terms.args(value))
                    && self.terms.vector_width(value, &mut FxHashMap::default()).is_none()
                {
                    let narrow = bits::narrow(self.terms, a, b, 2 * self.bound);
                    value = narrow.0;
                    right.push(narrow.1);
                }
                let mut right = self.terms.all(right);
                if op == Op::Lambda {
                    right = self.terms.forall(&args[..1], right);
                }
                self.qualified(value, right)
            }
        };
        self.done.insert((term, depth), pair);
        pair
    }

    /// `(value, right)` for a term of any sort.
    fn value(&mut self, term: Term, depth: u32) -> (Term, Term) {
        let pair = self.pair(term, depth);
        if self.terms.sort(term) != Sort::Bool {
            return pair;
        }
        (pair.0, self.terms.implies(pair.1, pair.0))
    }

    /// The inverse of [`Bounder::value`].
    fn qualified(&mut self, value: Term, right: Term) -> (Term, Term) {
        if self.terms.sort(value) != Sort::Bool {
            return (value, right);
        }
        (self.terms.and(right, value), self.terms.implies(right, value))
    }

    fn instances(&mut self, ranges: &[GuardedRange], body: Term, depth: u32) -> (Term, Term) {
        let [range, rest @ ..] = ranges else { return self.pair(body, depth) };
        let width = self.terms.sub(range.high, range.low);
        let count = match self.terms.interval(width).high {
            Some(most) if most < CONSTANT_RANGE => most + 1,
            _ => self.bound.into(),
        };
        let limit = self.terms.int(count);
        let covered = self.terms.lt(width, limit);
        let (mut stronger, mut weaker) = (vec![self.pair(covered, depth).0], Vec::new());
        let mut open = vec![body];
        open.extend(rest.iter().flat_map(|range| [range.low, range.high]));
        for step in 0..count {
            if !self.spend() {
                return (Term::FALSE, Term::TRUE);
            }
            let value = self.terms.offset(range.low, step);
            let closed = self.terms.substitute_all(&open, &[(range.variable, value)]);
            let rest: Vec<GuardedRange> = (rest.iter().zip(closed[1..].chunks(2)))
                .map(|(range, ends)| GuardedRange { low: ends[0], high: ends[1], ..*range })
                .collect();
            let instance = self.instances(&rest, closed[0], depth);
            stronger.push(instance.0);
            weaker.push(instance.1);
        }
        (self.terms.all(stronger), self.terms.all(weaker))
    }

    fn unfolded(&mut self, term: Term, depth: u32) -> (Term, Term) {
        let Op::Apply(symbol) = self.terms.op(term) else { unreachable!("an application") };
        let arguments = self.terms.args(term).to_vec();
        // On constants, recursion ends by itself.
        let concrete =
            |&a: &Term| self.terms.sort(a) != Sort::Int || self.terms.as_int(a).is_some();
        let free = arguments.iter().all(concrete)
            || matches!(
                self.terms.function(symbol).meaning,
                Meaning::Defined { recursive: false, .. }
            );
        if !free && depth > self.bound || !self.spend() {
            let boolean = self.terms.sort(term) == Sort::Bool;
            return self.qualified(if boolean { Term::FALSE } else { Term::ZERO }, Term::FALSE);
        }
        let (body, domain) = self.terms.unfold(symbol, &arguments).expect("a meaning");
        let depth = depth + u32::from(!free);
        let (inside, (value, right)) = (self.pair(domain, depth).0, self.value(body, depth));
        let right = self.terms.and(inside, right);
        self.qualified(value, right)
    }

    fn spend(&mut self) -> bool {
        self.fuel = self.fuel.saturating_sub(1);
        self.fuel > 0
    }
}
