//! Tables and figures.

use std::fs;

use faultline_reports::{Record, RunInfo, Status, render};

use crate::fixture::*;

/// Ranks 1, 2 and 4, a miss, and an error that took 4 s.
fn five_versions() -> Vec<Record> {
    let mut broken = record("v5", "ours", &[]);
    (broken.status, broken.seconds) = (Status::Error, 4.0);
    let mut slow = record("v3", "ours", &[1, 2, 4, 3]);
    (slow.seconds, slow.undecided) = (5.0, 2);
    vec![
        repaired("v1", "ours"),
        record("v2", "ours", &[2, 3]),
        slow,
        record("v4", "ours", &[]),
        broken,
    ]
}

#[test]
fn the_summary_adds_up() {
    let run = store(&five_versions());
    let report = render(run.path()).unwrap();
    // Lines: (2 + 2 + 4 + 0) / 4, without the error. EXAM: (0.1 + 0.2 + 0.4 + 1 + 1) / 5.
    assert_eq!(
        read(&run, "tables/demo-summary.csv"),
        "Tool,Versions,Hit,Top-1,Top-3,Top-5,Top-10,Locations,Lines,EXAM %,Repaired,Undecided,\
         No verdict,Solver s,Wall s\nours,5,3,1,2,3,3,2,2,54,1,2,1,2.5,12\n"
    );
    assert_has(read(&run, "tables/macros.tex"), "\\newcommand{\\DemoOursHitPercent}{60.0}\n");
    assert!(report.summary.lines().all(|line| line.chars().count() <= 100));
    assert_has(
        report.summary,
        "ours         5    3      1      2      3       3        2.0    2.0    54.0",
    );
}

#[test]
fn the_table_of_versions_has_mean_and_median() {
    let run = store(&five_versions());
    assert_has(
        render(run.path()).unwrap().versions,
        "\
Version  Cand.   Loc.  Lines  Rank  Time
────────────────────────────────────────
v1           6      2      2     1   1.0
v2           6      2      2     2   1.0
v3           6      4      4     4   5.0
v4           6      0      0  miss   1.0
v5           –  error      –  miss     –
────────────────────────────────────────
Mean       6.0    2.0    2.0   2.3   2.0
Median     6.0    2.0    2.0   2.0   1.0
",
    );
}

#[test]
fn a_suite_without_known_faults_has_no_hit_rate() {
    let mut record = record("v1", "ours", &[3]);
    record.faulty_lines.clear();
    let run = store(&[record]);
    render(run.path()).unwrap();
    assert_eq!(
        cells(&run, "tables/demo-summary.csv", &["Hit", "Top-1", "EXAM %", "Lines"]),
        [",,,1"]
    );
    assert!(!files(&run, "figures").contains(&"demo-top-k.svg".into()));
}

#[test]
fn every_figure_comes_as_svg_and_pdf_and_the_same_each_time() {
    let run = store(&[record("v1", "a", &[3]), record("v1", "b", &[2])]);
    let contents = || {
        render(run.path()).unwrap();
        let read = |name| fs::read(run.path().join("figures").join(name)).unwrap();
        files(&run, "figures").into_iter().map(read).collect::<Vec<_>>()
    };
    assert!(contents() == contents());
    let stems =
        ["cactus", "exam", "locations-box", "locations", "scatter-a-b", "time-box", "top-k"];
    let expected = stems.map(|stem| [format!("demo-{stem}.pdf"), format!("demo-{stem}.svg")]);
    assert_eq!(files(&run, "figures"), expected.concat());
}

#[test]
fn a_point_of_the_scatter_plot_lies_where_its_times_are() {
    let timed = |tool, seconds| {
        let mut record = record("v1", tool, &[3]);
        record.seconds = seconds;
        record
    };
    // The axes run from 0.1 to 10, as does the diagonal, so the marker of `c` is at the top left.
    let run = store(&[timed("b", 0.1), timed("c", 10.0), timed("a", 0.1)]);
    render(run.path()).unwrap();
    let paths = |name| -> Vec<Vec<i32>> {
        let svg = read(&run, name);
        let points = svg
            .lines()
            .filter_map(|line| line.strip_prefix("<polyline points=\"")?.split('"').next());
        points
            .map(|points| points.split([' ', ',']).map(|n| n.parse().unwrap()).collect())
            .collect()
    };
    let [.., triangle, _outline, diagonal] = &paths("figures/demo-scatter-a-c.svg")[..] else {
        panic!()
    };
    let (left, top) = (diagonal[0], diagonal[3]);
    assert_eq!(triangle[0], left);
    assert!((triangle[1]..triangle[3]).contains(&top));
}

#[test]
fn rendering_again_removes_its_own_stale_files_and_no_others() {
    let run = store(&[record("v1", "a", &[3]), record("v1", "b", &[3])]);
    render(run.path()).unwrap();
    fs::write(run.path().join("figures/mine.svg"), "mine").unwrap();
    store_in(run.path(), &[record("v1", "a", &[3])], &RunInfo::default());
    render(run.path()).unwrap();
    assert!(!files(&run, "figures").iter().any(|name| name.contains("scatter")));
    assert_eq!(read(&run, "figures/mine.svg"), "mine");
}

#[test]
fn cached_times_are_marked() {
    let mut record = record("v1", "ours", &[3]);
    record.cached = true;
    let run = store(&[record]);
    assert_has(render(run.path()).unwrap().summary, "Cached");
    assert_has(read(&run, "figures/demo-cactus.svg"), "cached verdicts");
}

#[test]
fn a_run_with_no_results_or_no_details_renders() {
    let empty = store(&[]);
    assert_eq!(render(empty.path()).unwrap().summary, "The run has no results.\n");
    let archived = store(&five_versions());
    fs::remove_dir_all(archived.path().join("details")).unwrap();
    assert_has(render(archived.path()).unwrap().summary, "demo: 5 versions");
}

#[test]
fn a_large_run_keeps_its_worst_versions_on_the_page() {
    let version = |number: u32| {
        let mut record =
            record(&format!("m{number}"), "t", if number == 12_345 { &[] } else { &[3] });
        record.sources.clear();
        record
    };
    let run = store(&(1..=12_345).map(version).collect::<Vec<_>>());
    let report = render(run.path()).unwrap();
    assert_has(&report.versions, "The 12345 rows are in tables/demo-versions.csv.");
    let page = read(&run, "report.html");
    assert_eq!(page.matches("\"version\":\"m").count(), 12_000);
    assert!(page.contains("\"version\":\"m12345\""));
    assert!(read(&run, "figures/demo-locations.svg").len() < 20_000);
}

#[test]
fn names_stay_text() {
    let run = awkward_run();
    let report = render(run.path()).unwrap();
    assert!(!report.summary.contains('\u{1b}') && !report.versions.contains('\u{1b}'));
    assert_has(read(&run, "tables/1-script-b-relax-e-summary.csv"), "\"'=1+");
    for part in ["tables", "figures"] {
        for name in files(&run, part) {
            assert!(name.chars().all(|c| c.is_ascii_alphanumeric() || "-.".contains(c)), "{name}");
            let text = || read(&run, &format!("{part}/{name}"));
            match name.rsplit('.').next().unwrap() {
                "svg" | "md" => {
                    assert!(!text().contains("<b>") && !text().contains('\u{1b}'), "{name}")
                }
                "csv" => assert!(!text().contains("\"=1+"), "{name}"),
                _ => {}
            }
        }
    }
}
