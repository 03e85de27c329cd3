//! Small runs to test with.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use faultline_reports::{
    Diagnosis, Edit, Line, Location, Record, RunInfo, RunWriter, Source, Status,
};
use tempfile::TempDir;

/// Line 3 is the faulty one. The comment's characters take several bytes and UTF-16 units.
pub const SOURCE: &str =
    "int larger(int x, int y) {\r\n  if (x < y)\r\n    /* é😀 */ return x;\r\n  return x;\r\n}\r\n";

/// Text that means something to a spreadsheet, a browser, TeX, Markdown and a terminal.
pub const AWKWARD: &str = "=1+</script><b>&\"\\relax{_%#$^~}|[*é日,\u{1b}";

/// A failed version of 10 lines, with a diagnosis on each of `lines`, in that order.
pub fn record(version: &str, tool: &str, lines: &[u32]) -> Record {
    let mut record = Record::new("demo", version, tool, Status::Failed);
    record.faulty_lines = vec![Line::new("larger.c", 3)];
    record.sources = vec![Source::new("larger.c", SOURCE)];
    record.code_lines = 10;
    record.candidates = 6;
    record.seconds = 1.0;
    record.solver_seconds = 0.5;
    for (group, &line) in lines.iter().enumerate() {
        let location = match line {
            2 => Location::new("larger.c", (2, 7), (2, 12), "x < y"),
            3 => Location::new("larger.c", (3, 21), (3, 22), "x"),
            _ => Location::whole_line("larger.c", line),
        };
        record.diagnoses.push(Diagnosis::new(group, vec![location]));
    }
    record
}

/// A version whose first diagnosis is on the fault, and has a repair.
pub fn repaired(version: &str, tool: &str) -> Record {
    let mut record = record(version, tool, &[3, 2]);
    record.diagnoses[0].repair = Some(vec!["y".into()]);
    record.repaired = true;
    record
}

/// A version whose one location is the use of a macro, and whose repair is in its definition.
pub fn repaired_in_a_macro() -> Record {
    let mut record = record("v1", "ours", &[]);
    record.sources = vec![
        Source::new("limit.c", "#include \"limit.h\"\nint limit(void) { return LIMIT; }\n"),
        Source::new("limit.h", "#define LIMIT 9 /* items */\n"),
    ];
    let mut diagnosis =
        Diagnosis::new(0, vec![Location::new("limit.c", (2, 26), (2, 31), "LIMIT")]);
    diagnosis.repair = Some(vec!["10".into()]);
    diagnosis.edits = vec![Edit::new(Location::new("limit.h", (1, 15), (1, 16), "9"), "10")];
    record.diagnoses = vec![diagnosis];
    record
}

/// A run in which every text that a user controls is [`AWKWARD`].
pub fn awkward_run() -> TempDir {
    let mut record = repaired(AWKWARD, AWKWARD);
    record.suite = AWKWARD.into();
    record.error = Some(AWKWARD.into());
    record.sources.push(Source::new(AWKWARD, AWKWARD));
    record.diagnoses[0].repair = Some(vec![AWKWARD.into()]);
    record.diagnoses[0].reason = AWKWARD.into();
    let mut other = record.clone();
    other.tool = "[other]".into();
    let mut info = RunInfo::default();
    (info.name, info.config) = (AWKWARD.into(), AWKWARD.into());
    info.limits.insert(AWKWARD.into(), AWKWARD.into());
    store_with(&[record, other], &info)
}

pub fn store(records: &[Record]) -> TempDir {
    store_with(records, &RunInfo::default())
}

pub fn store_with(records: &[Record], info: &RunInfo) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    store_in(folder.path(), records, info);
    folder
}

pub fn store_in(folder: &Path, records: &[Record], info: &RunInfo) {
    let mut writer = RunWriter::create(folder).unwrap();
    records.iter().for_each(|record| writer.add(record).unwrap());
    writer.finish(info).unwrap();
}

pub fn read(folder: &TempDir, name: &str) -> String {
    fs::read_to_string(folder.path().join(name)).unwrap()
}

/// The cells of a CSV file under these headings, a line for each row.
pub fn cells(folder: &TempDir, name: &str, headings: &[&str]) -> Vec<String> {
    let mut reader = csv::Reader::from_path(folder.path().join(name)).unwrap();
    let pick = |row: BTreeMap<String, String>| {
        headings.iter().map(|&heading| row[heading].as_str()).collect::<Vec<_>>().join(",")
    };
    reader.deserialize().map(|row| pick(row.unwrap())).collect()
}

pub fn files(folder: &TempDir, part: &str) -> Vec<String> {
    let entries = fs::read_dir(folder.path().join(part)).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

#[track_caller]
pub fn assert_has(text: impl ToString, part: &str) {
    let text = text.to_string();
    assert!(text.contains(part), "`{part}` is not in:\n{text}");
}
