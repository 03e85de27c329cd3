//! Published figures, from files as people save them.

use std::fs;

use faultline_reports::{Error, Published, PublishedSource, RunInfo, render};
use tempfile::TempDir;

use crate::fixture::*;

const CLEAN: &str = "tool,version,locations,seconds\nKö,v1,4,6.9\nKö,v2,0,1200.5\nOther,v1,16,7\n";

fn read_with(
    bytes: impl AsRef<[u8]>,
    set: impl FnOnce(&mut PublishedSource),
) -> Result<Published, Error> {
    let folder = tempfile::tempdir().unwrap();
    let file = folder.path().join("figures.csv");
    fs::write(&file, bytes).unwrap();
    let mut source = PublishedSource::new(&file, "Study", "A. Author, 2014");
    set(&mut source);
    source.read()
}

fn parse(bytes: impl AsRef<[u8]>) -> Result<Published, Error> {
    read_with(bytes, |_| {})
}

fn rendered(published: Published) -> (TempDir, faultline_reports::Report) {
    let mut info = RunInfo::default();
    info.published = vec![published];
    let run = store_with(&[repaired("v1", "ours"), repaired("v2", "ours")], &info);
    let report = render(run.path()).unwrap();
    (run, report)
}

#[test]
fn figures_are_labelled_everywhere_and_get_no_hit_rate() {
    let (run, report) = rendered(parse(CLEAN).unwrap());
    assert_eq!(
        cells(
            &run,
            "tables/demo-summary.csv",
            &["Tool", "Versions", "Hit", "Top-1", "Locations", "Wall s"]
        ),
        ["ours,2,2,2,2,2", "Kö (published),2,,,2,1207.4", "Other (published),1,,,16,7"]
    );
    assert_has(
        report.summary,
        "published figures, from another machine (Study). Source: A. Author",
    );
    assert!(!read(&run, "tables/macros.tex").contains("PublishedHit"));
    assert!(!read(&run, "figures/demo-top-k.svg").contains("Other"));
    for name in ["cactus", "locations", "time-box", "scatter-ours-other-published"] {
        let svg = read(&run, &format!("figures/demo-{name}.svg"));
        let texts = svg.lines().filter_map(|line| line.strip_suffix("</text>")?.rsplit('>').next());
        assert_has(texts.collect::<Vec<_>>().join(" "), "Other (published)");
        assert_has(&svg, "from another machine");
    }
}

#[test]
fn one_tool_is_read_through_a_column_mapping() {
    let file = "Program,Found?,Time [s],Rank\nv1,yes,2,1\nv2,no,3,-\nv9,yes,1,1\n";
    let published = read_with(file, |source| {
        let columns = [("version", "program"), ("hit", "Found?"), ("seconds", "Time [s]")];
        source.columns = columns.map(|(ours, theirs)| (ours.into(), theirs.into())).into();
    });
    let (run, report) = rendered(published.unwrap());
    let rows = cells(&run, "tables/demo-summary.csv", &["Tool", "Hit", "Top-1", "Wall s"]);
    assert_eq!(rows[1], "Study (published),1,1,5");
    assert_has(report.summary, "v9.");
}

#[test]
fn an_empty_rank_is_a_miss_and_a_rank_is_a_hit() {
    let macros = |file| read(&rendered(parse(file).unwrap()).0, "tables/macros.tex");
    let only_ranks = macros("version,rank\nv1,1\nv2,\n");
    assert_has(&only_ranks, "PublishedVersions}{2}");
    assert_has(&only_ranks, "PublishedTopOnePercent}{50.0}");
    let some_hits = macros("version,hit,rank\nv1,yes,1\nv2,,1\n");
    assert_has(&some_hits, "PublishedHits}{2}");
    assert_has(&some_hits, "PublishedTopOnePercent}{100.0}");

    let (_, report) = rendered(parse("version,rank\nA remark,\nv1,1\nA remark,\n").unwrap());
    assert!(!report.summary.contains("A remark"), "{}", report.summary);
}

#[test]
fn one_tool_is_picked_from_many() {
    let picked = read_with(CLEAN, |source| source.tool = Some("Other".into()));
    assert_eq!(picked.unwrap(), parse("version,locations,seconds\nv1,16,7").unwrap());
    let absent = read_with(CLEAN, |source| source.tool = Some("Third".into()));
    assert_has(absent.unwrap_err(), "no row has figures of `Third`");
}

#[test]
fn figures_of_other_versions_draw_a_warning() {
    let (_, report) = rendered(parse("version,locations\n1,4\n").unwrap());
    assert_has(&report.warnings[0], "none of their versions is in this run");
}

#[test]
fn a_file_reads_the_same_however_it_was_saved() {
    let utf16 =
        |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect();
    let marked = format!("\u{feff}{CLEAN}");
    let forms: [Vec<u8>; _] = [
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.trim_end().into(),
        marked.clone().into(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|c| c as u8).collect(),
        CLEAN.replace(',', "\t").into(),
        CLEAN.replace(',', ", ").into(),
        CLEAN.replace(',', ";").replace('.', ",").replace("1200", "1.200").into(),
        CLEAN.replace("6.9", "\"6,9\"").replace("1200.5", "\"1200,5\"").into(),
        format!("sep=;\n{}", CLEAN.replace(',', ";")).into(),
        format!("Table 1, by version,,\n\n{CLEAN},,,\n\nTimes are in seconds.\n").into(),
        CLEAN.replace("tool,version,locations", "TOOL, Version ,Locations").into(),
        CLEAN.replace('\n', ",\n").into(),
    ];
    for form in forms {
        assert_eq!(
            parse(&form).unwrap(),
            parse(CLEAN).unwrap(),
            "{}",
            String::from_utf8_lossy(&form)
        );
    }
}

#[test]
fn no_character_is_guessed_or_replaced() {
    let cases: [(&[u8], _); _] = [
        (b"version,lines\n\xcb\xe8\xe3\xe0,4\n", "figures.csv:2: the encoding is not"),
        (b"version,lines\n\xe9,4\nK\xc3\xb6,5\n", "figures.csv:3: the encoding is not"),
        (b"\xef\xbb\xbfversion,lines\nK\xf6,4\n", "goes on in another encoding"),
        (b"\xff\xfe\0\0v\0\0\0", "this is UTF-32"),
    ];
    for (file, message) in cases {
        assert_has(parse(file).unwrap_err(), message);
    }
}

#[test]
fn what_is_wrong_or_ambiguous_is_named_with_its_line() {
    let cases = [
        ("", "figures.csv: found no header with `version` among its columns; the file is empty"),
        ("id,locations\nv1,4\n", "the file starts with `id,locations`"),
        ("version,size\nv1,4\n", "figures.csv:1: found no figures"),
        ("version,lines,Lines\nv1,4,5\n", "two columns are named `lines`"),
        ("version,lines\n", "no row has figures"),
        (
            "version,lines\r\n\r\nv1,many\r\n",
            "figures.csv:3: `many` in column `lines` is not a number",
        ),
        ("version;seconds\nv1;1.234\n", "figures.csv:2: `1.234` in column `seconds` could have"),
        ("version,seconds\nv1,6,9\n", "figures.csv:2: this row has 3 cells and the header 2"),
        ("version,lines\nv1,4\n\"v2,5\nv3,6\n", "figures.csv:3: this row has 1 cells"),
        ("version,lines\nv1,4\nv1,5\n", "figures.csv:3: version `v1` is listed twice"),
        ("version,lines\n,4\n", "lacks its version"),
        ("version,rank\nv1,0\n", "ranks start at 1"),
        ("version,rank\nv1,\n", "no row has figures"),
        ("version,hit,rank\nv1,no,3\n", "figures.csv:2: this row is a miss and has a rank"),
        ("version,lines\n\u{1b}c,4\n\u{1b}c,5\n", "version `\u{fffd}c` is listed twice"),
        ("version,hit\nv1,maybe\n", "`maybe` in column `hit`"),
        ("PK\x03\x04", "give a CSV file"),
    ];
    for (file, message) in cases {
        assert_has(parse(file).unwrap_err(), message);
    }
    let map = |ours: &str, theirs: &str| {
        read_with(CLEAN, |source| source.columns = [(ours.into(), theirs.into())].into())
            .unwrap_err()
    };
    assert_has(map("lines", "size"), "no column is named `size` (the columns are: tool, version,");
    assert_has(map("time", "seconds"), "cannot map a column to `time`");
    assert_has(read_with(CLEAN, |source| source.citation.clear()).unwrap_err(), "a citation");
}

#[test]
fn rows_without_a_time_are_named() {
    for file in ["version,seconds\nv1,2\nv2,\n", "version,lines,seconds\nv1,4,2\nv2,4,n/a\n"] {
        let (run, _) = rendered(parse(file).unwrap());
        let note = "gives no time for 1 of 2 versions, which its totals and plots leave out: v2.";
        assert_has(read(&run, "tables/demo-summary.md"), note);
        assert_has(read(&run, "figures/demo-cactus.svg"), "without an answer or a time");
    }
}
