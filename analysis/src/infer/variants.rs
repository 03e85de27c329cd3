//! Guesses at a loop's variant.

use faultline_frontend::typed::{BinaryOp, Term, TermKind};

use super::candidates::Source;
use crate::acsl::{build, reader, rewrite};
use crate::sampling::Samples;

const MOST: usize = 4;

/// Those that are not negative before, and fall in, each sampled iteration. The user's is first.
pub(super) fn of(source: &Source<'_>) -> Vec<Term> {
    let (site, words) = (source.site, source.words);
    let (mut all, own) = (Vec::new(), usize::from(site.repeat.spec.variant.is_some()));
    let tests = site.guard.iter().flat_map(reader::atoms).cloned();
    for test in tests
        .chain(source.subject.conditions(&site.repeat.body))
        .filter(|it| !rewrite::reads_cell(it))
    {
        if let TermKind::Binary(op, a, b) = &test.kind {
            let (up, down) = (build::minus(b, a), build::minus(a, b));
            all.extend(if matches!(op, BinaryOp::Lt | BinaryOp::Le) {
                [up, down]
            } else {
                [down, up]
            });
        }
    }
    let stated = source.claims.iter().flat_map(|it| crate::walk::subterms(&it.formula));
    let lengths = stated.filter(|it| {
        matches!(it.kind, TermKind::Apply(..)) && build::is_integer(it) && !rewrite::has_bound(it)
    });
    let ends: Vec<&Term> = words.fixed.iter().map(|it| &it.term).chain(lengths.take(2)).collect();
    for changing in words.changing.iter().map(|it| &it.term) {
        all.push(changing.clone());
        all.extend(
            ends.iter().flat_map(|end| [build::minus(end, changing), build::minus(changing, end)]),
        );
    }
    let all =
        rewrite::distinct(site.repeat.spec.variant.iter().map(|it| it.term.clone()).chain(all));
    let falls = |values: &[Option<i128>]| {
        steps(source.samples, source.at, values)
            .all(|(before, after)| 0 <= before && after < before)
    };
    let columns = source.samples.columns(source.at, &all);
    let is_fit =
        |it: &Term| build::is_integer(it) && site.changes(it) && source.subject.can_state(site, it);
    let mut kept: Vec<_> = all
        .into_iter()
        .zip(columns)
        .enumerate()
        .filter(|(_, it)| is_fit(&it.0) && falls(&it.1))
        .collect();
    kept.sort_by_key(|(position, (term, values))| {
        (*position >= own, values.contains(&None), is_product(term))
    });
    kept.into_iter().map(|it| it.1.0).take(MOST).collect()
}

/// The values of a term before and after each sampled iteration.
fn steps(
    samples: &Samples<'_>,
    at: usize,
    values: &[Option<i128>],
) -> std::vec::IntoIter<(i128, i128)> {
    let visits = &samples.visits[at];
    let later = (1..visits.len()).filter(|&it| visits[it].follows(visits[it - 1]));
    later.filter_map(|it| values[it - 1].zip(values[it])).collect::<Vec<_>>().into_iter()
}

pub(super) fn grows(samples: &Samples<'_>, at: usize, variant: &Term) -> bool {
    let mut steps = steps(samples, at, &samples.columns(at, std::slice::from_ref(variant))[0]);
    steps.len() > 0 && steps.all(|(before, after)| before < after)
}

fn is_product(term: &Term) -> bool {
    rewrite::any(term, &|it| matches!(it.kind, TermKind::Binary(BinaryOp::Mul, ..)))
}
