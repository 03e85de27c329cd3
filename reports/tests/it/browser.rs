//! `report.html` in a real browser.

use faultline_reports::render;

use crate::chromium::Browser;
use crate::fixture::*;

const VERSIONS: &str = "#rows td:nth-child(2)";

#[test]
fn the_page_sorts_filters_and_opens_a_version() {
    let run = store(&[
        record("v1", "ours", &[2, 4, 3]),
        record("v2", "ours", &[2]),
        repaired("v10", "ours"),
        record("v10", "theirs", &[4, 3]),
    ]);
    let mut browser = Browser::start();
    browser.open(&render(run.path()).unwrap().page);
    assert_eq!(browser.texts(VERSIONS), ["v1", "v2", "v10", "v10"]);

    let ranks = "#rows td:nth-child(6)";
    browser.click("#headings th:nth-child(6) button");
    assert_eq!(browser.texts(ranks), ["1", "2", "3", "–"]);
    browser.click("#headings th:nth-child(6) button");
    assert_eq!(browser.texts(ranks), ["3", "2", "1", "–"]);
    browser.click("#headings th:nth-child(2) button");
    assert_eq!(browser.texts(VERSIONS), ["v1", "v2", "v10", "v10"]);

    browser.choose("#outcome", "miss");
    assert_eq!(browser.texts(VERSIONS), ["v2"]);
    browser.choose("#outcome", "");
    browser.type_in("#filter", "V10 ours");
    assert_eq!(browser.texts("#count"), ["1 of 4 rows"]);

    browser.click("#rows button");
    assert_eq!(browser.texts("dialog[open] h2"), ["demo / v10"]);
    assert_eq!(browser.texts("#source .fault"), ["    /* é😀 */ return x;"]);
    assert_eq!(browser.texts("#source mark"), ["x < y", "x"]);
    assert_eq!(browser.texts("#source .chosen"), ["x"]);
    assert_eq!(browser.texts("#source .repair"), ["    /* é😀 */ return y;"]);
    browser.click("#findings button:nth-child(2)");
    assert_eq!(browser.texts("#source .chosen, #source .repair"), ["x < y"]);
    browser.click("#tools button:nth-child(2)");
    assert_eq!(browser.texts("#source .chosen"), ["return x;"]);
    browser.click("dialog [type=submit]");
    assert!(browser.texts("dialog[open]").is_empty());
    assert!(browser.problems().is_empty(), "{:?}", browser.problems());

    let awkward = awkward_run();
    browser.open(&render(awkward.path()).unwrap().page);
    assert_eq!(browser.texts(VERSIONS), [AWKWARD, AWKWARD]);
    assert!(browser.texts("b").is_empty());
    browser.click("#rows button");
    assert_eq!(browser.texts("#source ins"), [AWKWARD]);
    assert_eq!(browser.texts("#source div:last-child > .line:last-child").last().unwrap(), AWKWARD);
    assert!(browser.problems().is_empty(), "{:?}", browser.problems());
}

#[test]
fn a_repair_in_a_macro_is_shown_in_its_definition() {
    let run = store(&[repaired_in_a_macro()]);
    assert_eq!(cells(&run, "results.csv", &["repair"]), ["9 -> 10 at limit.h:1"]);
    let mut browser = Browser::start();
    browser.open(&render(run.path()).unwrap().page);
    browser.click("#rows button");
    assert_eq!(browser.texts("#findings code"), ["LIMIT", "9 → 10"]);
    assert_eq!(browser.texts("#findings div small"), ["limit.c:2:26", "repaired at limit.h:1:15"]);
    assert_eq!(browser.texts("#source .chosen"), ["LIMIT", "9"]);
    assert_eq!(browser.texts("#source .repair"), ["#define LIMIT 10 /* items */"]);
    assert!(browser.problems().is_empty(), "{:?}", browser.problems());
}
