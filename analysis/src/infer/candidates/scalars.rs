//! Guesses that compare integers.

use faultline_frontend::typed::{BinaryOp, Term, TermKind, Type};

use super::vocabulary::Quantity;
use super::{Guess, Source};
use crate::acsl::build::{self, binary, integer};
use crate::acsl::linear::{self, relation};
use crate::acsl::{reader, rewrite};
use crate::{sampling, walk};

const MOST_CONSTANTS: usize = 10;

/// `a < b`, `a <= b` and `a <= b + 1`. The stronger is the cheaper, as it makes the others needless.
fn orders(a: &Term, b: &Term, cost: u32) -> impl Iterator<Item = Guess> {
    (-1..=1).map(move |offset| {
        Guess::new(relation(a, BinaryOp::Le, b, offset), cost + (offset + 1) as u32)
    })
}

/// The loop's guard, weakened to hold at the end too, and the conditions of the code.
pub(super) fn from_code(source: &Source<'_>) -> Vec<Guess> {
    let mut found = Vec::new();
    for atom in
        source.site.guard.iter().flat_map(reader::atoms).filter(|it| !rewrite::reads_cell(it))
    {
        let [a, b] = walk::term_operands(atom)[..] else { continue };
        for (a, b) in [(a, b), (b, a)] {
            match build::is_pointer(a) {
                true => found.push(Guess::new(binary(BinaryOp::Le, a.clone(), b.clone()), 6)),
                false => found.extend(orders(a, b, 5)),
            }
        }
    }
    for condition in source.subject.conditions(source.subject.body) {
        let [a, b] = walk::term_operands(&condition)[..] else { continue };
        let compared = build::COMPARISONS
            .iter()
            .filter(|_| build::is_integer(a) && !rewrite::reads_cell(&condition));
        found.extend(compared.map(|&op| {
            Guess::new(binary(op, a.clone(), b.clone()), if op == BinaryOp::Ne { 22 } else { 17 })
        }));
    }
    found
}

/// Those of the function's text, with their names.
fn constants(source: &Source<'_>) -> Vec<Term> {
    let program = source.subject.program;
    let in_code = walk::expressions(source.subject.body)
        .into_iter()
        .filter_map(|it| reader::value(program, it));
    let stated = source.claims.iter().flat_map(|it| walk::subterms(&it.formula)).cloned();
    let written: Vec<Term> =
        in_code.chain(stated).filter(|it| matches!(it.kind, TermKind::Integer(_))).collect();
    let named = |value| written.iter().find(|it| rewrite::same(it, &integer(value))).cloned();
    let values = sampling::constants(program, source.subject.id);
    let all = [integer(0), integer(1)].into_iter().chain(values.into_iter().filter_map(named));
    rewrite::distinct(all).into_iter().take(MOST_CONSTANTS).collect()
}

/// Each changing quantity against each other quantity and each constant.
pub(super) fn bounds(source: &Source<'_>) -> Vec<Guess> {
    let (words, constants, mut found) = (source.words, constants(source), Vec::new());
    for (position, Quantity { term, values, .. }) in words.changing.iter().enumerate() {
        let late = position.min(2) as u32;
        for other in words.changing[position + 1..].iter().chain(&words.fixed) {
            let is_limit =
                words.limits.iter().chain(&words.counters).any(|it| rewrite::same(it, &other.term));
            let cost = other.cost
                + late
                + if is_limit || source.site.changes(&other.term) { 8 } else { 16 };
            found.extend(orders(term, &other.term, cost).chain(orders(&other.term, term, cost)));
            found.push(Guess::new(relation(term, BinaryOp::Eq, &other.term, 0), cost + 8));
            found.push(Guess::new(relation(term, BinaryOp::Ne, &other.term, 0), cost + 24));
        }
        // A bound that the runs come close to is likelier than one that they stay far from.
        let (least, most) = (values.iter().flatten().min(), values.iter().flatten().max());
        let cost = |bound: i128, nearest: Option<&i128>, near| {
            if nearest == Some(&bound) { near } else { 19 }
        };
        for constant in &constants {
            let TermKind::Integer(value) = constant.kind else { continue };
            for (offset, extra) in [(0, 0), (-1, 1), (1, 2)] {
                let (low, high) = (value - offset, value + offset);
                let below = if offset == 1 { integer(low) } else { constant.clone() };
                let below = relation(&below, BinaryOp::Le, term, offset.min(0));
                found.push(Guess::new(below, cost(low, least, 4) + extra));
                found.push(Guess::new(
                    relation(term, BinaryOp::Le, constant, offset),
                    cost(high, most, 12) + extra,
                ));
            }
            found.push(Guess::new(relation(term, BinaryOp::Eq, constant, 0), 18));
        }
        if let Some((&least, &most)) = least.zip(most) {
            found.push(Guess::new(relation(&integer(least), BinaryOp::Le, term, 0), 34));
            found.push(Guess::new(relation(term, BinaryOp::Le, &integer(most), 0), 36));
        }
    }
    found
}

/// `count <= n - i`: no more has been counted than a falling counter has passed.
pub(super) fn counts(source: &Source<'_>) -> Vec<Guess> {
    let Some((counter, others)) = source.words.changing.split_first() else { return Vec::new() };
    let ends = source.words.fixed.iter().take(4).map(|end| build::minus(&end.term, &counter.term));
    let ends = ends.filter(|it| !linear::is_distance(&counter.term) && build::is_integer(it));
    let bound = |passed: Term| {
        others
            .iter()
            .take(3)
            .map(move |it| Guess::new(binary(BinaryOp::Le, it.term.clone(), passed.clone()), 10))
    };
    ends.flat_map(bound).collect()
}

/// `x + y <= z` and `x <= y + z`.
pub(super) fn sums(source: &Source<'_>) -> Vec<Guess> {
    let (changing, mut found) = (&source.words.changing, Vec::new());
    let all: Vec<&Quantity> =
        changing.iter().take(5).chain(source.words.fixed.iter().take(5)).collect();
    for (first, x) in all.iter().enumerate().take(changing.len()) {
        for (second, y) in all.iter().enumerate().skip(first) {
            let sum = linear::simplified(&binary(BinaryOp::Add, x.term.clone(), y.term.clone()));
            for (_, z) in all.iter().enumerate().filter(|it| it.0 != first && it.0 != second) {
                let cost = 28 + y.cost + z.cost;
                found.extend(orders(&sum, &z.term, cost).chain(orders(&z.term, &sum, cost + 2)));
            }
        }
    }
    found
}

/// The elements that the loop's counters point at.
fn cells(source: &Source<'_>) -> Vec<Term> {
    let is_cell = |it: &&Term| {
        build::is_integer(it)
            && source.site.moves(it)
            && !rewrite::has_bound(it)
            && source.admits(it)
    };
    let own: Vec<Term> = source.words.mentioned.iter().filter(is_cell).take(6).cloned().collect();
    let before = own.iter().filter_map(|it| {
        let (array, index) = build::as_element(it)?;
        Some(build::element(array.clone(), build::plus(index, -1)))
    });
    rewrite::distinct(own.iter().cloned().chain(before))
}

/// Such an element against a quantity, another element, or 0.
pub(super) fn of_cells(source: &Source<'_>) -> Vec<Guess> {
    let (words, cells, mut found) = (source.words, cells(source), Vec::new());
    let quantities = words.changing.iter().chain(&words.fixed).map(|it| it.term.clone());
    let others: Vec<Term> = quantities.chain([integer(0)]).collect();
    for (position, cell) in cells.iter().enumerate() {
        for other in cells[position + 1..].iter().chain(&others) {
            let compared = build::COMPARISONS.iter().zip(27..);
            found.extend(
                compared
                    .map(|(&op, cost)| Guess::new(binary(op, cell.clone(), other.clone()), cost)),
            );
        }
    }
    found
}

/// `-c * i <= sum <= c * i`, which rules out an overflow.
pub(super) fn multiples(source: &Source<'_>) -> Vec<Guess> {
    let (words, mut found) = (source.words, Vec::new());
    let mut factors = constants(source);
    factors.retain(|it| !matches!(it.kind, TermKind::Integer(-1..=1)));
    let negated = factors.iter().filter_map(|it| match it.kind {
        TermKind::Integer(value) => Some(integer(-value)),
        _ => None,
    });
    let of_types =
        words.mentioned.iter().filter(|it| rewrite::reads_cell(it)).flat_map(|it| match it.ty {
            Type::Int(int) if int.bits < 64 => vec![integer(int.lowest()), integer(int.highest())],
            _ => Vec::new(),
        });
    let factors = rewrite::distinct(factors.iter().cloned().chain(negated).chain(of_types));
    let sums: Vec<Term> =
        words.changing.iter().take(5).map(|it| it.term.clone()).chain(cells(source)).collect();
    for counter in words.counters.iter().take(2) {
        for (steps, extra) in [(counter.clone(), 0), (build::plus(counter, 1), 3)] {
            for sum in sums.iter().filter(|it| !rewrite::same(it, counter)) {
                for factor in &factors {
                    let TermKind::Integer(value) = factor.kind else { continue };
                    let product = binary(BinaryOp::Mul, factor.clone(), steps.clone());
                    let (low, high) =
                        if value < 0 { (product, sum.clone()) } else { (sum.clone(), product) };
                    found.push(Guess::new(
                        binary(BinaryOp::Le, low, high),
                        12 + extra + value.unsigned_abs().max(1).ilog2() / 8,
                    ));
                }
            }
        }
    }
    found
}
