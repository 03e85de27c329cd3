//! Times are compared as totals by suite and tool, since that of one version is mostly noise.

use std::collections::BTreeMap;

use super::{Change, Comparison, Pair};
use crate::row::Row;

impl Comparison {
    /// Gives whether any time could be compared.
    pub(super) fn add_times(&mut self, pairs: &[Pair], slowdown: f64) -> bool {
        let is_timed = |row: &Row| !row.cached && row.seconds > 0.0;
        let mut totals: BTreeMap<(&str, &str), (f64, f64)> = BTreeMap::new();
        let mut untimed = 0;
        for (old, new) in pairs {
            if is_timed(old) && is_timed(new) {
                let total = totals.entry((&old.suite, &old.tool)).or_default();
                *total = (total.0 + old.seconds, total.1 + new.seconds);
            } else {
                untimed += 1;
            }
        }
        if untimed > 0 {
            let all = pairs.len();
            self.warnings
                .push(format!("cached or missing times are not compared: {untimed} of {all}"));
        }

        let (mut slower, mut faster) = (Vec::new(), Vec::new());
        for ((suite, tool), (old, new)) in totals {
            let change =
                Change::new((suite, "all", tool), format!("{old:.3} s"), format!("{new:.3} s"));
            if new > old * slowdown {
                slower.push(change);
            } else if old > new * slowdown.max(1.0 / slowdown) {
                faster.push(change);
            }
        }
        self.add_losses("Slower tools", 0, slower);
        self.add_gains("Faster tools", faster);
        untimed < pairs.len()
    }
}
