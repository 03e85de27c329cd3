use std::fs;
use std::time::Duration;

use faultline_logic::{ENCODING_VERSION, Outcome, Undecided};
use rusqlite::Connection;
use tempfile::tempdir;

use super::*;
use crate::cluster::testing::{digest, verdict};

fn records(numbers: std::ops::Range<u64>) -> Vec<Record> {
    numbers.map(|n| Record::Verdict(digest(n), verdict(n), "4.8.12".into())).collect()
}

fn edit_store(run_dir: &Path, sql: &str) {
    Connection::open(run_dir.join("verdicts.sqlite")).unwrap().execute_batch(sql).unwrap();
}

fn refusal(run_dir: &Path) -> String {
    Store::open(run_dir).err().expect("the store is refused").0
}

#[test]
fn a_folder_has_one_store_at_a_time() {
    let run_dir = tempdir().unwrap();
    for _new_and_then_existing in 0..2 {
        let _store = Store::open(run_dir.path()).unwrap();
        assert!(refusal(run_dir.path()).ends_with("is in use by another sweep"));
    }
}

/// These stand for what users have on disk, and never change.
#[test]
fn a_store_and_a_cache_of_format_1_are_read() {
    let folder = tempdir().unwrap();
    let key = format!("x'{}', {ENCODING_VERSION}, '4.8.12'", "07".repeat(32));
    let columns = "obligation BLOB NOT NULL, encoding INTEGER NOT NULL, z3_version TEXT NOT NULL, \
                   outcome BLOB NOT NULL, nanos INTEGER NOT NULL";
    let store = format!(
        "PRAGMA application_id = 1179416179; PRAGMA user_version = 1;
         CREATE TABLE verdicts (id INTEGER PRIMARY KEY, {columns}, cached INTEGER NOT NULL);
         CREATE TABLE workers (host, cpu, z3_version, faultline_version, slots);
         INSERT INTO verdicts VALUES (1, {key}, x'0101', 5000, 0);
         INSERT INTO workers VALUES ('node', 'x86', '4.8.12', '0.1.0', 8);"
    );
    edit_store(folder.path(), &store);
    let store = Store::open(folder.path()).unwrap();
    let (digest, time) = (Digest([7; 32]), Duration::from_micros(5));
    let outcome = Outcome::Undecided(Undecided::TimeLimit);
    assert_eq!(store.get(digest).unwrap(), Some(Verdict { outcome, time, cached: false }));
    assert_eq!(store.workers().unwrap()[0].slots, 8);

    let cache = format!(
        "PRAGMA application_id = 1179416163; PRAGMA user_version = 1;
         CREATE TABLE verdicts ({columns}, UNIQUE (obligation, encoding, z3_version));
         INSERT INTO verdicts VALUES ({key}, x'000102', 5000);"
    );
    let path = folder.path().join("faultline-cache.sqlite");
    Connection::open(path).unwrap().execute_batch(&cache).unwrap();
    let solvers = ["4.8.12".into()];
    let hit = Verdict { outcome: Outcome::Answered(vec![2]), time, cached: true };
    assert_eq!(
        Cache::open(folder.path()).unwrap().get(&[digest], &solvers),
        [(0, hit, &solvers[0])]
    );
}

#[test]
fn another_format_version_is_refused() {
    let run_dir = tempdir().unwrap();
    Store::open(run_dir.path()).unwrap();
    edit_store(run_dir.path(), "PRAGMA user_version = 99");
    assert!(refusal(run_dir.path()).contains("format version 99"));
}

#[test]
fn a_file_that_is_something_else_is_left_alone() {
    let run_dir = tempdir().unwrap();
    let path = run_dir.path().join("verdicts.sqlite");
    edit_store(run_dir.path(), "CREATE TABLE theirs (x)");
    for bytes in [fs::read(&path).unwrap(), b"x".into(), b"notes\n".into(), b"notes\n".repeat(999)]
    {
        fs::write(&path, &bytes).unwrap();
        assert!(refusal(run_dir.path()).contains("holds something else"));
        assert!(Cache::open(&path).err().unwrap().0.contains("holds something else"));
        assert_eq!(fs::read(&path).unwrap(), bytes);
    }
}

#[test]
fn a_verdict_in_another_encoding_or_with_damage_is_not_served() {
    let run_dir = tempdir().unwrap();
    Store::open(run_dir.path()).unwrap().append(&records(1..4)).unwrap();
    edit_store(run_dir.path(), "UPDATE verdicts SET encoding = encoding + 1 WHERE id = 1");
    edit_store(run_dir.path(), "UPDATE verdicts SET outcome = x'ff' WHERE id = 2");
    let store = Store::open(run_dir.path()).unwrap();
    assert_eq!([1, 2, 3].map(|n| store.get(digest(n)).unwrap()), [None, None, Some(verdict(3))]);
}

#[test]
fn a_store_that_was_cut_short_is_called_damaged() {
    let run_dir = tempdir().unwrap();
    Store::open(run_dir.path()).unwrap().append(&records(0..500)).unwrap();
    let file = fs::File::options().write(true).open(run_dir.path().join("verdicts.sqlite"));
    file.unwrap().set_len(4 * 4096).unwrap();
    assert!(refusal(run_dir.path()).contains("it is damaged"));
}

#[test]
fn a_full_disk_stops_the_run_and_keeps_what_was_committed() {
    let run_dir = tempdir().unwrap();
    let archive = Archive::open(Some(run_dir.path()), None).unwrap().unwrap();
    let store = archive.store.as_ref().unwrap();
    store.append(&records(0..10)).unwrap();
    store.connection().pragma_update(None, "max_page_count", 5).unwrap();
    archive.backlog.push(records(10..1000));
    let error = archive.write_behind().unwrap_err();
    assert!(error.0.contains("disk is full"), "{error}");
    drop(archive);
    let store = Store::open(run_dir.path()).unwrap();
    assert_eq!([9, 10].map(|n| store.get(digest(n)).unwrap()), [Some(verdict(9)), None]);
}

#[test]
fn the_cache_is_keyed_by_solver_and_keeps_no_crash() {
    let folder = tempdir().unwrap();
    let (writer, reader) =
        (Cache::open(folder.path()).unwrap(), Cache::open(folder.path()).unwrap());
    let outcome = Outcome::Undecided(Undecided::Crashed("SIGBUS".into()));
    writer.add(&records(1..2));
    writer.add(&[Record::Verdict(digest(0), Verdict { outcome, ..verdict(0) }, "4.8.12".into())]);
    let (digests, solvers) = ([0, 1, 2].map(digest), ["5.0".into(), "4.8.12".into()]);
    let hit = (1, Verdict { cached: true, ..verdict(1) }, &solvers[1]);
    assert_eq!(reader.get(&digests, &solvers), [hit]);
    assert_eq!(reader.get(&digests, &solvers[..1]), []);
}
