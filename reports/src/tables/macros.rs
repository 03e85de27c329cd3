//! Headline numbers as LaTeX macros, so that a paper's text follows its latest run.

use super::Cell;
use super::totals::{METRICS, Total};
use crate::escape::plain;
use crate::names::Names;
use crate::suite::Suite;

/// A figure that is not known has no macro, so a paper that cites it does not compile.
pub(crate) fn macros(suites: &[Suite]) -> String {
    let mut latex = String::from("% Written by `faultline report`. Input this in the preamble.\n");
    let mut names = Names::default();
    for suite in suites {
        for series in &suite.series {
            let origin = if series.published { ", from another machine" } else { "" };
            latex += &format!("\n% {}: {}{origin}\n", plain(suite.name), plain(&series.label()));
            for Total { command, get, .. } in &METRICS {
                if let value @ Cell::Number(..) = get(&series.summary) {
                    let name =
                        names.command(&format!("{} {} {command}", suite.name, series.label()));
                    latex += &format!("\\newcommand{{\\{name}}}{{{value}}}\n");
                }
            }
        }
    }
    latex
}
