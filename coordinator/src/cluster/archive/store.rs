//! The verdicts of one run, in its folder.
//!
//! The table is only appended to, and its index lives in memory. An index on disk, keyed by random
//! digests, would make each commit rewrite pages all over a growing file.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::Duration;

use faultline_logic::{Digest, ENCODING_VERSION, Stopped, Verdict};
use rusqlite::{Connection, OptionalExtension, params};
use rustc_hash::FxHashMap;

use super::database::{Format, OpenError, from_columns, has_locks, to_columns};
use super::index::Index;
use super::{Origins, Record};
use crate::cluster::WorkerInfo;

const FORMAT: Format = Format {
    application_id: i32::from_be_bytes(*b"FLvs"),
    version: 1,
    schema: "
        CREATE TABLE verdicts (
            id INTEGER PRIMARY KEY, obligation BLOB NOT NULL, encoding INTEGER NOT NULL,
            z3_version TEXT NOT NULL, outcome BLOB NOT NULL, nanos INTEGER NOT NULL,
            cached INTEGER NOT NULL);
        CREATE TABLE workers (
            host TEXT NOT NULL, cpu TEXT NOT NULL, z3_version TEXT NOT NULL,
            faultline_version TEXT NOT NULL, slots INTEGER NOT NULL);",
    // The lock is kept until the connection closes, or the system drops it for a dead process.
    locking_mode: "EXCLUSIVE",
    patience: Duration::from_millis(250),
};

/// Added within version 1. Each row has the prefixes of many obligations, eight bytes to each.
const ORIGINS: &str =
    "CREATE TABLE IF NOT EXISTS origins (worker TEXT NOT NULL, obligations BLOB NOT NULL)";

pub(super) struct Store {
    path: PathBuf,
    connection: Mutex<Connection>,
    /// The row for the start of each digest. It has its own lock, so a miss never waits for a commit.
    rows: Mutex<Index>,
}

impl Store {
    pub(super) fn open(run_dir: &Path) -> Result<Store, Stopped> {
        let path = run_dir.join("verdicts.sqlite");
        std::fs::create_dir_all(run_dir)
            .map_err(|error| Stopped(format!("cannot create {}: {error}", run_dir.display())))?;
        let is_locked = has_locks(run_dir);
        if !is_locked {
            tracing::warn!(
                "the file system of {} has no locks; take care to run one sweep at a time there",
                run_dir.display()
            );
        }
        let opened = FORMAT.open(&path, is_locked).and_then(|connection| {
            connection.execute_batch(ORIGINS)?;
            Ok((index(&connection)?, connection))
        });
        let (rows, connection) = opened.map_err(|error| match error {
            OpenError::Busy => Stopped(format!("{} is in use by another sweep", run_dir.display())),
            error => Stopped(format!("cannot open {}: {error}", path.display())),
        })?;
        Ok(Store { path, connection: Mutex::new(connection), rows: Mutex::new(rows) })
    }

    pub(super) fn get(&self, digest: Digest) -> Result<Option<Verdict>, Stopped> {
        let Some(id) = self.rows().get(prefix(digest)) else { return Ok(None) };
        let query = "SELECT outcome, nanos, cached FROM verdicts WHERE id = ? AND obligation = ?";
        let connection = self.connection();
        let found = connection.prepare(query).and_then(|mut query| {
            query.query_row(params![id, digest.0], |row| Ok(from_columns(row))).optional()
        });
        found.map(Option::flatten).map_err(|error| self.unreadable(error))
    }

    pub(super) fn workers(&self) -> Result<Vec<WorkerInfo>, Stopped> {
        let query = "SELECT host, cpu, z3_version, faultline_version, slots FROM workers";
        let connection = self.connection();
        let workers = connection.prepare(query).and_then(|mut query| {
            let rows = query.query_map([], |row| {
                let (host, cpu, z3_version, faultline_version, slots) = row.try_into()?;
                Ok(WorkerInfo { host, cpu, z3_version, faultline_version, slots })
            });
            rows?.collect()
        });
        workers.map_err(|error| self.unreadable(error))
    }

    pub(super) fn origins(&self) -> Result<Origins, Stopped> {
        let (connection, mut origins) = (self.connection(), Origins::default());
        let mut read = || {
            let mut query = connection.prepare("SELECT worker, obligations FROM origins")?;
            let mut rows = query.query([])?;
            while let Some(row) = rows.next()? {
                let (worker, prefixes): (Arc<str>, Vec<u8>) = (row.get(0)?, row.get(1)?);
                let prefixes = prefixes.as_chunks().0.iter().copied().map(u64::from_le_bytes);
                origins.add(&worker, prefixes);
            }
            Ok(())
        };
        read().map(|()| origins).map_err(|error| self.unreadable(error))
    }

    /// Commits all of the records or none.
    pub(super) fn append(&self, records: &[Record]) -> Result<(), Stopped> {
        let rows = insert(&mut self.connection(), records).map_err(|error| {
            Stopped(format!(
                "cannot store verdicts in {}: {error}; once that is mended, the same command \
                 continues the run",
                self.path.display()
            ))
        })?;
        let mut index = self.rows();
        rows.into_iter().for_each(|(prefix, row)| index.insert(prefix, row));
        Ok(())
    }

    pub(super) fn connection(&self) -> MutexGuard<'_, Connection> {
        self.connection.lock().expect("no holder panics")
    }

    fn rows(&self) -> MutexGuard<'_, Index> {
        self.rows.lock().expect("no holder panics")
    }

    fn unreadable(&self, error: rusqlite::Error) -> Stopped {
        Stopped(format!("cannot read {}: {error}", self.path.display()))
    }
}

/// Two digests that start alike cost one of them its row, and never give a wrong verdict.
pub(in crate::cluster) fn prefix(digest: Digest) -> u64 {
    u64::from_le_bytes(std::array::from_fn(|index| digest.0[index]))
}

fn index(connection: &Connection) -> rusqlite::Result<Index> {
    let mut query = connection.prepare("SELECT obligation, id FROM verdicts WHERE encoding = ?")?;
    let (mut rows, mut index) = (query.query([ENCODING_VERSION])?, Index::default());
    while let Some(row) = rows.next()? {
        index.insert(prefix(Digest(row.get(0)?)), row.get(1)?);
    }
    Ok(index)
}

fn insert(connection: &mut Connection, records: &[Record]) -> rusqlite::Result<Vec<(u64, u32)>> {
    let transaction = connection.transaction()?;
    let mut add_verdict = transaction.prepare("INSERT INTO verdicts VALUES (NULL,?,?,?,?,?,?)")?;
    let mut rows = Vec::with_capacity(records.len());
    let mut origins: FxHashMap<&str, Vec<u8>> = FxHashMap::default();
    for record in records {
        match record {
            Record::Verdict(digest, verdict, z3) => {
                let (outcome, nanos) = to_columns(verdict);
                let row = params![digest.0, ENCODING_VERSION, z3, outcome, nanos, verdict.cached];
                let id = add_verdict.insert(row)?;
                let id =
                    id.try_into().map_err(|_| rusqlite::Error::IntegralValueOutOfRange(0, id))?;
                rows.push((prefix(*digest), id));
            }
            Record::Origin(worker, prefixes) => {
                let bytes = prefixes.iter().flat_map(|prefix| prefix.to_le_bytes());
                origins.entry(worker).or_default().extend(bytes);
            }
            Record::Worker(it) => {
                let row = params![it.host, it.cpu, it.z3_version, it.faultline_version, it.slots];
                transaction.execute("INSERT INTO workers VALUES (?,?,?,?,?)", row)?;
            }
        }
    }
    drop(add_verdict);
    for row in origins {
        transaction.execute("INSERT INTO origins VALUES (?,?)", row)?;
    }
    transaction.commit()?;
    Ok(rows)
}
