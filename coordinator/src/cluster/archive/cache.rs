//! Verdicts that runs share, also at the same time.
//!
//! A cache only saves time. So once it is open, a failure costs a warning and the run goes on.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use faultline_logic::{Digest, ENCODING_VERSION, Outcome, Stopped, Undecided, Verdict};
use rusqlite::{Connection, OptionalExtension, Transaction, TransactionBehavior, params};

use super::Record;
use super::database::{Format, from_columns, has_locks, to_columns};

const FORMAT: Format = Format {
    application_id: i32::from_be_bytes(*b"FLvc"),
    version: 1,
    // The digest of an obligation covers its limits.
    schema: "
        CREATE TABLE verdicts (
            obligation BLOB NOT NULL, encoding INTEGER NOT NULL, z3_version TEXT NOT NULL,
            outcome BLOB NOT NULL, nanos INTEGER NOT NULL,
            UNIQUE (obligation, encoding, z3_version));",
    locking_mode: "NORMAL",
    patience: Duration::from_secs(30),
};

pub(super) struct Cache {
    path: PathBuf,
    /// `None` after a failure.
    connection: Mutex<Option<Connection>>,
}

impl Cache {
    /// `path` is the file, or a folder to keep it in.
    pub(super) fn open(path: &Path) -> Result<Cache, Stopped> {
        let is_folder = path.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/");
        let path = if is_folder { path.join("faultline-cache.sqlite") } else { path.into() };
        let failed = |cause| Stopped(format!("cannot use {} as a cache: {cause}", path.display()));
        if let Some(folder) = path.parent() {
            std::fs::create_dir_all(folder).map_err(|error| failed(error.to_string()))?;
            if !has_locks(folder) {
                return Err(failed("its file system has no locks, which sharing needs".into()));
            }
        }
        let connection = FORMAT.open(&path, true).map_err(|error| failed(error.to_string()))?;
        Ok(Cache { path, connection: Mutex::new(Some(connection)) })
    }

    /// Each position in `digests` for which one of `solvers` has given a verdict.
    pub(super) fn get<'a>(
        &self,
        digests: &[Digest],
        solvers: &'a [Arc<str>],
    ) -> Vec<(usize, Verdict, &'a Arc<str>)> {
        self.transact(TransactionBehavior::Deferred, |transaction| {
            let mut query = transaction.prepare(
                "SELECT outcome, nanos, TRUE FROM verdicts
                 WHERE obligation = ? AND encoding = ? AND z3_version = ?",
            )?;
            let mut found = Vec::new();
            for (index, digest) in digests.iter().enumerate() {
                for solver in solvers {
                    let key = params![digest.0, ENCODING_VERSION, solver];
                    let row = query.query_row(key, |row| Ok(from_columns(row))).optional()?;
                    if let Some(verdict) = row.flatten() {
                        found.push((index, verdict, solver));
                        break;
                    }
                }
            }
            Ok(found)
        })
    }

    pub(super) fn add(&self, records: &[Record]) {
        self.transact(TransactionBehavior::Immediate, |transaction| {
            let mut insert = transaction.prepare("REPLACE INTO verdicts VALUES (?,?,?,?,?)")?;
            for record in records {
                // A crash says more about the machine than about the obligation.
                if let Record::Verdict(digest, verdict, z3) = record
                    && !verdict.cached
                    && !matches!(verdict.outcome, Outcome::Undecided(Undecided::Crashed(_)))
                {
                    let (outcome, nanos) = to_columns(verdict);
                    insert.execute(params![digest.0, ENCODING_VERSION, z3, outcome, nanos])?;
                }
            }
            Ok(())
        });
    }

    fn transact<T: Default>(
        &self,
        behavior: TransactionBehavior,
        work: impl FnOnce(&Transaction) -> rusqlite::Result<T>,
    ) -> T {
        let mut slot = self.connection.lock().expect("no holder panics");
        let Some(connection) = slot.as_mut() else { return T::default() };
        let result = connection.transaction_with_behavior(behavior).and_then(|transaction| {
            let value = work(&transaction)?;
            transaction.commit().map(|()| value)
        });
        result.unwrap_or_else(|error| {
            tracing::warn!("going on without the cache {}: {error}", self.path.display());
            *slot = None;
            T::default()
        })
    }
}
