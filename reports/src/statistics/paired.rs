//! Whether two tools differ on the same versions, and by how much.

use std::f64::consts::SQRT_2;

use super::{Sample, six_decimals};

/// With more differences than this, the signed-rank test takes the normal approximation.
const MOST_EXACT: usize = 50;

/// The first of each pair against the second, where more is better.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Paired {
    pub pairs: usize,
    pub wins: usize,
    pub losses: usize,
    /// Two-sided, of Wilcoxon's signed-rank test without the equal pairs. On outcomes of yes or no
    /// that is McNemar's exact test.
    pub p: f64,
    /// The matched-pairs rank-biserial correlation, from -1 to 1.
    pub rank_biserial: f64,
    /// Vargha and Delaney's A: how often a first value beats a second one, with ties as a half.
    pub a12: f64,
}

impl Paired {
    pub fn of(pairs: &[(f64, f64)]) -> Option<Paired> {
        if pairs.is_empty() {
            return None;
        }
        // Unrounded, 0.3 - 0.2 would not tie with 0.2 - 0.1.
        let mut differences: Vec<f64> = pairs.iter().map(|(a, b)| six_decimals(a - b)).collect();
        differences.retain(|&difference| difference != 0.0);
        differences.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        // Twice the mean rank of a tie is a whole number.
        let mut ranks = Vec::new();
        for tie in differences.chunk_by(|a, b| a.abs() == b.abs()) {
            ranks.resize(ranks.len() + tie.len(), 2 * ranks.len() + tie.len() + 1);
        }
        let won = || ranks.iter().zip(&differences).filter(|(_, difference)| **difference > 0.0);
        let (total, gained): (usize, usize) = (ranks.iter().sum(), won().map(|it| it.0).sum());
        let (wins, losses) = (won().count(), ranks.len() - won().count());
        let lesser = gained.min(total - gained);
        let tail = if ranks.first() == ranks.last() {
            binomial_tail(wins.min(losses), ranks.len())
        } else if ranks.len() <= MOST_EXACT {
            exact_tail(lesser, &ranks)
        } else {
            normal_tail(lesser, &ranks)
        };
        Some(Paired {
            pairs: pairs.len(),
            wins,
            losses,
            p: (2.0 * tail).min(1.0),
            rank_biserial: (2.0 * gained as f64 - total as f64) / total.max(1) as f64,
            a12: a12(pairs),
        })
    }
}

/// The chance of at most `heads` in so many tosses of a fair coin.
fn binomial_tail(heads: usize, tosses: usize) -> f64 {
    let ln_factorial = |n: usize| libm::lgamma(n as f64 + 1.0);
    let all = ln_factorial(tosses) - tosses as f64 * std::f64::consts::LN_2;
    (0..=heads).map(|k| (all - ln_factorial(k) - ln_factorial(tosses - k)).exp()).sum()
}

/// The chance that a random subset of `ranks` adds up to at most `bound`.
fn exact_tail(bound: usize, ranks: &[usize]) -> f64 {
    let mut subsets = vec![0.0; bound + 1];
    subsets[0] = 1.0;
    for &rank in ranks {
        for sum in (rank..=bound).rev() {
            subsets[sum] += subsets[sum - rank];
        }
    }
    subsets.iter().sum::<f64>() / 2f64.powi(ranks.len() as i32)
}

/// The same from the sum's mean and variance, with no continuity correction.
fn normal_tail(bound: usize, ranks: &[usize]) -> f64 {
    let halves = || ranks.iter().map(|&rank| rank as f64 / 2.0);
    let (mean, variance): (f64, f64) = (halves().sum(), halves().map(|half| half * half).sum());
    libm::erfc((mean - bound as f64) / variance.sqrt() / SQRT_2) / 2.0
}

fn a12(pairs: &[(f64, f64)]) -> f64 {
    let seconds: Sample = pairs.iter().map(|pair| pair.1).collect();
    let halves = |first: f64| {
        let seconds = seconds.values();
        seconds.partition_point(|&it| it < first) + seconds.partition_point(|&it| it <= first)
    };
    let all: usize = pairs.iter().map(|pair| halves(pair.0)).sum();
    all as f64 / 2.0 / (pairs.len() as f64).powi(2)
}

/// Holm's adjustment of a family of p-values, in their order.
pub(crate) fn holm(values: &[f64]) -> Vec<f64> {
    let mut order: Vec<usize> = (0..values.len()).collect();
    order.sort_by(|&a, &b| values[a].total_cmp(&values[b]));
    let (mut adjusted, mut floor) = (values.to_vec(), 0.0);
    for (place, at) in order.into_iter().enumerate() {
        floor = (values[at] * (values.len() - place) as f64).clamp(floor, 1.0);
        adjusted[at] = floor;
    }
    adjusted
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::statistics::assert_close;

    /// `n` pairs of residues, with the more ties the smaller the modulus is.
    fn residues(n: u32, modulus: u32) -> Paired {
        let pair =
            |i: u32| ((i * i * 37 % modulus + modulus / 5).into(), (i * 53 % modulus).into());
        Paired::of(&(1..=n).map(pair).collect::<Vec<_>>()).unwrap()
    }

    /// SciPy's methods are exact, all permutations, and asymptotic. A12 is Mann and Whitney's U
    /// over n squared.
    #[test]
    fn values_match_wilcoxon_and_mannwhitneyu() {
        for (n, modulus, p, rank_biserial, a12) in [
            (25, 1009, 0.0202749371529, 0.526153846154, 0.7136),
            (14, 7, 0.89453125, 0.0545454545455, 0.5),
            (120, 11, 0.0010511825167, 0.378684807256, 0.582152777778),
        ] {
            let paired = residues(n, modulus);
            assert_close(paired.p, p);
            assert_close(paired.rank_biserial, rank_biserial);
            assert_close(paired.a12, a12);
        }
    }

    #[test]
    fn outcomes_of_yes_or_no_match_binomtest() {
        for (wins, losses, p) in [(9, 2, 0.0654296875), (3, 3, 1.0), (140, 260, 2.04650705646e-09)]
        {
            let pairs = [vec![(1.0, 0.0); wins], vec![(0.0, 1.0); losses], vec![(1.0, 1.0); 7]];
            let paired = Paired::of(&pairs.concat()).unwrap();
            assert_eq!((paired.wins, paired.losses), (wins, losses));
            assert_close(paired.p, p);
        }
    }

    #[test]
    fn equal_tools_do_not_differ() {
        let paired = Paired::of(&[(1.0, 1.0), (0.3, 0.1 + 0.2)]).unwrap();
        assert_eq!((paired.p, paired.rank_biserial, paired.wins + paired.losses), (1.0, 0.0, 0));
        assert!(Paired::of(&[]).is_none());
    }

    /// SciPy has no such function, so these are from `multipletests` of statsmodels.
    #[test]
    fn holm_matches_multipletests() {
        let adjusted = holm(&[0.01, 0.04, 0.03, 0.005, 0.6, 0.7]);
        for (ours, theirs) in adjusted.into_iter().zip([0.05, 0.12, 0.12, 0.03, 1.0, 1.0]) {
            assert_close(ours, theirs);
        }
    }
}
