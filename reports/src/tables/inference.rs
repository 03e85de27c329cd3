//! How far the figures can be trusted: confidence intervals, paired tests, and spread over seeds.

use super::{Cell, Column, Table};
use crate::frame::Measure;
use crate::statistics::{Interval, Paired, Sample, holm, student, wilson};
use crate::store::Timing;
use crate::suite::Suite;

/// The measures from 0 to 1 that are judged.
const SHARES: [(Measure, &str); 4] = [
    (Measure::Top(1), "Top-1"),
    (Measure::Top(5), "Top-5"),
    (Measure::Exam, "EXAM"),
    (Measure::Repaired, "Repaired"),
];

fn table(
    suite: &Suite,
    (stem, title): (&str, &str),
    headings: &[&'static str],
    rows: Vec<Vec<Cell>>,
    note: &str,
) -> Table {
    let (names, numbers) = headings.split_at(2);
    let names = names.iter().copied().map(Column::text);
    Table {
        stem: format!("{}-{stem}", suite.stem),
        title: format!("{}: {title}", suite.name),
        columns: names.chain(numbers.iter().copied().map(Column::number)).collect(),
        rows,
        notes: [vec![format!("{note} {}", suite.ranking.note())], suite.notes_on_tools()].concat(),
        ..Table::default()
    }
}

fn row<const N: usize>(tool: &str, measure: &str, numbers: [Cell; N]) -> Vec<Cell> {
    [tool, measure].map(|name| Cell::Text(name.into())).into_iter().chain(numbers).collect()
}

pub(crate) fn intervals(suite: &Suite) -> Table {
    let mut rows = Vec::new();
    for series in suite.measured_series() {
        for (measure, name) in SHARES {
            let sample = series.frame.sample(measure);
            let interval = if measure == Measure::Exam { student } else { wilson };
            if let Some(Interval { estimate, low, high }) = interval(&sample) {
                let [estimate, low, high] =
                    [estimate, low, high].map(|share| Cell::percent(Some(share.clamp(0.0, 1.0))));
                let n = Cell::whole(sample.values().len());
                rows.push(row(series.tool, name, [n, estimate, low, high]));
            }
        }
    }
    let note = "Low and High bound the 95% confidence interval over n versions: Wilson's for a \
                share, and Student's for the mean EXAM score.";
    let headings = ["Tool", "Measure", "n", "%", "Low", "High"];
    table(suite, ("intervals", "confidence intervals"), &headings, rows, note)
}

/// The first tool against each other one that was measured.
pub(crate) fn significance(suite: &Suite) -> Table {
    let first = &suite.series[0];
    let mut tests = Vec::new();
    for other in suite.measured_series().skip(1) {
        let are_timed = [first, other].iter().all(|series| series.info.timing != Timing::Shared);
        let time = are_timed.then_some((Measure::Seconds, "Time"));
        for (measure, name) in SHARES.into_iter().chain(time) {
            let mut pairs = first.frame.pairs(&other.frame, measure);
            if matches!(measure, Measure::Exam | Measure::Seconds) {
                pairs.iter_mut().for_each(|pair| *pair = (-pair.0, -pair.1));
            }
            tests.extend(Paired::of(&pairs).map(|paired| (other.tool, name, paired)));
        }
    }
    let adjusted = holm(&tests.iter().map(|(.., paired)| paired.p).collect::<Vec<_>>());
    let rows = tests.into_iter().zip(adjusted).map(|((tool, name, it), adjusted)| {
        let [n, wins, losses] = [it.pairs, it.wins, it.losses].map(Cell::whole);
        let [r, a12] = [it.rank_biserial, it.a12].map(|effect| Cell::Number(effect, 2));
        let [p, adjusted] = [it.p, adjusted].map(Cell::Probability);
        row(tool, name, [n, wins, losses, r, a12, p, adjusted])
    });
    let note = format!(
        "{0} against each other tool, on the n versions that both have. p: two-sided Wilcoxon \
         signed-rank test, which for yes or no is McNemar's exact test. Holm: p adjusted for all \
         rows. A rank-biserial r above 0 and a Vargha-Delaney A12 above 0.5 favour {0}.",
        first.tool
    );
    let headings = ["Against", "Measure", "n", "Won", "Lost", "r", "A12", "p", "Holm"];
    table(suite, ("significance", "paired tests"), &headings, rows.collect(), &note)
}

pub(crate) fn seeds(suite: &Suite) -> Table {
    let mut rows = Vec::new();
    for series in suite.measured_series().filter(|series| series.frame.seeds > 1) {
        let only = |seed| series.frame.only(Measure::Seed, seed);
        let frames: Vec<_> = (0..series.frame.seeds).map(only).collect();
        for (measure, name) in SHARES.into_iter().filter(|it| series.frame.has(it.0)) {
            let means: Sample = frames.iter().filter_map(|frame| frame.mean(measure)).collect();
            let spread =
                [means.mean(), means.deviation(), means.quantile(0.0), means.quantile(1.0)];
            let [mean, deviation, min, max] = spread.map(Cell::percent);
            let seeds = Cell::whole(means.values().len());
            rows.push(row(series.tool, name, [seeds, mean, deviation, min, max]));
        }
    }
    let headings = ["Tool", "Measure", "Seeds", "Mean %", "SD", "Min", "Max"];
    let note = "Each seed gives one percentage for the suite. SD: their standard deviation.";
    table(suite, ("seeds", "over seeds"), &headings, rows, note)
}
