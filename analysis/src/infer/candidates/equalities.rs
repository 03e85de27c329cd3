//! Polynomial equalities and congruences that all sampled states meet.
//!
//! Each monomial is a column of values. One that is a combination of earlier columns gives an
//! equality. The elimination works modulo a prime, and its factors are then turned into fractions.

use faultline_frontend::typed::{BinaryOp, Term, TermKind};

use super::guards::Guard;
use super::vocabulary::Quantity;
use super::{Guess, Source, Tier};
use crate::acsl::build::{self, binary, integer};
use crate::acsl::linear::{self, Linear};
use crate::acsl::rewrite;

const PRIME: i128 = (1 << 61) - 1;
const MOST_ROWS: usize = 160;
/// No person writes a factor beyond it. The constant term may be larger.
const LARGEST_FACTOR: i128 = 1000;

pub(super) fn of(source: &Source<'_>, guards: &[Guard], tier: Tier) -> Vec<Guess> {
    let words = source.words;
    let states = source.samples.visits[source.at].len();
    let is_known =
        |it: &&Quantity| it.values.iter().all(|it| it.is_some_and(|it| it.abs() < 1 << 40));
    let fixed: Vec<&Quantity> = words.fixed.iter().filter(is_known).collect();
    let all: Vec<&Quantity> =
        fixed.iter().copied().chain(words.changing.iter().filter(is_known)).collect();
    let every = |keep: &dyn Fn(usize) -> bool| {
        let rows: Vec<usize> = (0..states).filter(|&it| keep(it)).collect();
        rows.iter().copied().step_by(rows.len().div_ceil(MOST_ROWS).max(1)).collect::<Vec<_>>()
    };
    let mut system = System::new(&all, fixed.len(), every(&|_| true));
    let mut found = system.linear(7);
    // Products are hard for the solver, and seldom called for unless a claim has one.
    let is_product = |it: &Term| {
        matches!(it.kind, TermKind::Binary(BinaryOp::Mul, ..)) && Linear::of(it).factor(it) != 0
    };
    let has_product = source.claims.iter().any(|it| rewrite::any(&it.formula, &is_product));
    if has_product || tier == Tier::Wide {
        found.extend(system.polynomial(if has_product { 12 } else { 36 }));
    }
    for guard in guards.iter().filter(|_| tier == Tier::Wide) {
        let under = System::new(&all, fixed.len(), every(&|state| guard.holds[state])).linear(16);
        let is_new =
            |it: &Guess| !found.iter().any(|known| rewrite::same(&known.formula, &it.formula));
        let under: Vec<Guess> = under.into_iter().filter(is_new).collect();
        found.extend(under.into_iter().map(|it| Guess {
            formula: build::implies(guard.formula.clone(), it.formula),
            cost: it.cost + guard.cost,
        }));
    }
    found.extend(congruences(&all, fixed.len()));
    found
}

/// Positions among the quantities, in ascending order. The empty one is 1.
type Monomial = Vec<usize>;

struct System<'a> {
    quantities: &'a [&'a Quantity],
    /// The quantities from here on change.
    changing: usize,
    rows: Vec<usize>,
    /// The independent columns. Each is reduced by the earlier ones, and comes with its first row
    /// that is not 0 and with its factor for each monomial up to its own.
    basis: Vec<(Vec<i128>, usize, Vec<i128>)>,
    independent: Vec<Monomial>,
    dependent: Vec<Monomial>,
}

impl<'a> System<'a> {
    fn new(quantities: &'a [&'a Quantity], changing: usize, rows: Vec<usize>) -> System<'a> {
        let (basis, independent, dependent) = Default::default();
        System { quantities, changing, rows, basis, independent, dependent }
    }

    fn linear(&mut self, cost: u32) -> Vec<Guess> {
        let monomials = [vec![]].into_iter().chain((0..self.quantities.len()).map(|it| vec![it]));
        monomials.filter_map(|it| self.add(it, cost)).collect()
    }

    /// It comes after [`System::linear`].
    fn polynomial(&mut self, cost: u32) -> Vec<Guess> {
        let mut factors: Vec<usize> = self.independent.iter().flatten().copied().collect();
        // A sum such as `n / 2` would only hide the products of what it is made of.
        factors.retain(|&it| self.quantities[it].cost < 9 || self.quantities.len() < 8);
        let (mut found, mut previous) =
            (Vec::new(), Vec::from_iter(factors.iter().map(|&it| vec![it])));
        // The most factors for degree 2, and for degree 3.
        for most in [9, 4] {
            let longer = |it: &Monomial| {
                let further = factors.iter().filter(|&next| Some(next) >= it.last());
                further.map(|&next| [&it[..], &[next]].concat()).collect::<Vec<_>>()
            };
            previous = previous.iter().flat_map(longer).filter(|_| factors.len() <= most).collect();
            found.extend(previous.iter().filter_map(|it| self.add(it.clone(), cost)));
        }
        found
    }

    fn add(&mut self, monomial: Monomial, cost: u32) -> Option<Guess> {
        let count = |of: &Monomial, factor: &usize| of.iter().filter(|it| *it == factor).count();
        let divides =
            |it: &Monomial| it.iter().all(|factor| count(it, factor) <= count(&monomial, factor));
        if self.dependent.iter().any(divides) || self.basis.len() + 2 > self.rows.len() {
            return None;
        }
        let value = |&row: &usize| {
            let factors = monomial.iter().map(|&it| self.quantities[it].values[row].unwrap_or(0));
            factors.fold(1, |product, it| (product * it).rem_euclid(PRIME))
        };
        let mut column: Vec<i128> = self.rows.iter().map(value).collect();
        let mut factors = vec![0; self.basis.len() + 1];
        factors[self.basis.len()] = 1;
        for (earlier, pivot, made_of) in &self.basis {
            let by = column[*pivot];
            let pairs = column.iter_mut().zip(earlier).chain(factors.iter_mut().zip(made_of));
            pairs.for_each(|(own, its)| *own = (*own - by * its).rem_euclid(PRIME));
        }
        if let Some(pivot) = column.iter().position(|&it| it != 0) {
            let by = inverse(column[pivot]);
            column.iter_mut().chain(&mut factors).for_each(|it| *it = *it * by % PRIME);
            self.basis.push((column, pivot, factors));
            self.independent.push(monomial);
            return None;
        }
        self.dependent.push(monomial.clone());
        let monomials = self.independent.iter().chain([&monomial]);
        self.equality(
            monomials.zip(whole_numbers(&factors)?).filter(|it| it.1 != 0).collect(),
            cost,
        )
    }

    fn equality(&self, parts: Vec<(&Monomial, i128)>, mut cost: u32) -> Option<Guess> {
        parts.iter().any(|it| it.0.iter().any(|&factor| factor >= self.changing)).then_some(())?;
        let mut sum = Linear::default();
        for (monomial, factor) in parts.iter().rev() {
            let terms = monomial.iter().rev().map(|&it| self.quantities[it].term.clone());
            let product = terms.reduce(|a, b| binary(BinaryOp::Mul, a, b));
            (product.is_none() || factor.abs() <= LARGEST_FACTOR).then_some(())?;
            cost += monomial.iter().map(|&it| self.quantities[it].cost).sum::<u32>();
            sum.add(&product.unwrap_or(integer(1)), *factor);
        }
        // A variable that is the sum of all the rest stands on the left.
        let is_total = |it: &&(Term, i128)| {
            let is_changing =
                self.quantities[self.changing..].iter().any(|own| rewrite::same(&own.term, &it.0));
            is_changing
                && it.1.abs() == 1
                && sum.parts.iter().filter(|other| other.1.signum() == it.1).count() == 1
        };
        let has_pointers = sum.parts.iter().any(|it| linear::is_distance(&it.0));
        let formula = match sum.parts.iter().find(is_total).filter(|_| !has_pointers) {
            Some((total, sign)) => {
                let mut rest = Linear::of(total);
                rest.add(&sum.term(), -sign);
                build::equal(total.clone(), rest.term())
            }
            None => sum.compared(BinaryOp::Eq),
        };
        Some(Guess::new(formula, cost))
    }
}

fn inverse(value: i128) -> i128 {
    let (mut a, mut b) = ((PRIME, 0), (value, 1));
    while b.0 != 0 {
        let quotient = a.0 / b.0;
        (a, b) = (b, (a.0 - quotient * b.0, a.1 - quotient * b.1));
    }
    a.1.rem_euclid(PRIME)
}

/// The least multiple of some residues in which all are small numbers.
fn whole_numbers(residues: &[i128]) -> Option<Vec<i128>> {
    (1..=60).find_map(|by| {
        let signed = |it: &i128| (it * by + PRIME / 2) % PRIME - PRIME / 2;
        Some(residues.iter().map(signed).collect::<Vec<_>>())
            .filter(|all| all.iter().all(|it| it.abs() < 1 << 38))
    })
}

fn gcd(a: i128, b: i128) -> i128 {
    if b == 0 { a.abs() } else { gcd(b, a % b) }
}

/// `x % 2 == 0`, and `(x - y) % 4 == 0`.
fn congruences(all: &[&Quantity], changing: usize) -> Vec<Guess> {
    let of = |term: Term, values: Vec<i128>, cost| {
        let modulus = values.iter().fold(0, |common, it| gcd(common, it - values[0]));
        (2..=LARGEST_FACTOR).contains(&modulus).then_some(())?;
        // C's remainder takes the sign of the dividend.
        let (term, rest) = match values[0].rem_euclid(modulus) {
            rest if values.iter().any(|it| *it < 0) => (build::plus(&term, -rest), 0),
            rest => (term, rest),
        };
        Some(Guess::new(
            build::equal(binary(BinaryOp::Rem, term, integer(modulus)), integer(rest)),
            cost,
        ))
    };
    let mut found = Vec::new();
    for (position, own) in all.iter().enumerate().skip(changing) {
        let alone = of(own.term.clone(), own.values.iter().flatten().copied().collect(), 14);
        for other in all[..position].iter().filter(|_| alone.is_none()) {
            let pairs = own.values.iter().flatten().zip(other.values.iter().flatten());
            found.extend(of(
                build::minus(&own.term, &other.term),
                pairs.map(|(a, b)| a - b).collect(),
                20 + other.cost,
            ));
        }
        found.extend(alone);
    }
    found
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_become_the_smallest_whole_numbers() {
        let half = inverse(2);
        assert_eq!(half * 2 % PRIME, 1);
        assert_eq!(whole_numbers(&[1, PRIME - half, 7]), Some(vec![2, -1, 14]));
        assert_eq!(whole_numbers(&[1, inverse(1009)]), None);
    }
}
