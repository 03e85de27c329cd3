//! Spectrum-based localization: lines ranked by which failing and passing tests execute them.

use std::collections::BTreeMap;

use faultline_frontend::Span;

use super::{Baseline, diagnosis};
use crate::{Diagnosis, Location};

#[derive(Clone, Copy, Default)]
struct Counts {
    failing: u128,
    passing: u128,
}

impl Counts {
    fn add(&mut self, other: Counts) {
        self.failing += other.failing;
        self.passing += other.passing;
    }
}

#[derive(Default)]
pub(crate) struct Spectrum {
    all: Counts,
    lines: BTreeMap<Span, Counts>,
}

impl Spectrum {
    /// Each run has whether it fails, and for each line whether it executes that.
    pub fn new(lines: impl Iterator<Item = Span>, runs: &[(bool, Vec<bool>)]) -> Spectrum {
        let count = |chosen: &dyn Fn(&[bool]) -> bool| {
            let of =
                |fails| runs.iter().filter(|it| it.0 == fails && chosen(&it.1)).count() as u128;
            Counts { failing: of(true), passing: of(false) }
        };
        let lines = lines.enumerate().map(|(at, line)| (line, count(&|covers| covers[at])));
        Spectrum { all: count(&|_| true), lines: lines.collect() }
    }

    pub fn pooled(spectra: Vec<Spectrum>) -> Spectrum {
        let mut pooled = Spectrum::default();
        for Spectrum { all, lines } in spectra {
            pooled.all.add(all);
            lines
                .into_iter()
                .for_each(|(line, counts)| pooled.lines.entry(line).or_default().add(counts));
        }
        pooled
    }

    pub fn has_failures(&self) -> bool {
        self.all.failing > 0
    }

    pub fn lines(&self) -> usize {
        self.lines.len()
    }

    /// The score, or the square of Ochiai's, as a fraction, so that ties are exact.
    fn score(&self, baseline: Baseline, Counts { failing, passing }: Counts) -> (u128, u128) {
        let scaled = failing * self.all.passing.max(1);
        match baseline {
            Baseline::Ochiai => (failing * failing, self.all.failing * (failing + passing)),
            Baseline::DStar => (failing * failing, passing + self.all.failing - failing),
            _ => (scaled, scaled + passing * self.all.failing),
        }
    }

    /// The lines that a failing test executes, most suspicious first.
    pub fn diagnoses(&self, baseline: Baseline) -> Vec<Diagnosis> {
        let order = |a: Counts, b: Counts| {
            let (a, b) = (self.score(baseline, a), self.score(baseline, b));
            (b.0 * a.1).cmp(&(a.0 * b.1))
        };
        let mut lines: Vec<_> = self.lines.iter().filter(|line| line.1.failing > 0).collect();
        lines.sort_by(|a, b| order(*a.1, *b.1));
        let report = |tie_group, (&span, &counts): (&Span, &Counts)| {
            let (above, below) = self.score(baseline, counts);
            let score = above as f64 / below as f64;
            let reason = format!(
                "score {:.3}: {} of {} failing and {} of {} passing tests execute it",
                if baseline == Baseline::Ochiai { score.sqrt() } else { score },
                counts.failing,
                self.all.failing,
                counts.passing,
                self.all.passing
            );
            diagnosis(Location { span, definition: None }, tie_group, reason)
        };
        let ties = lines.chunk_by(|a, b| order(*a.1, *b.1).is_eq()).enumerate();
        ties.flat_map(|(group, tied)| tied.iter().map(move |&line| report(group, line))).collect()
    }
}
