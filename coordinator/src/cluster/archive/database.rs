//! What the store and the cache share: a file that is provably theirs, and a verdict's columns.
//!
//! Both keep SQLite's rollback journal, since the shared memory of WAL does not work over NFS.

use std::io;
use std::os::fd::AsRawFd;
use std::path::Path;
use std::time::Duration;

use faultline_logic::Verdict;
use rusqlite::{Connection, ErrorCode, OpenFlags, Row, TransactionBehavior};

pub(super) struct Format {
    pub application_id: i32,
    pub version: i32,
    pub schema: &'static str,
    pub locking_mode: &'static str,
    /// How long to wait for another process's lock.
    pub patience: Duration,
}

#[derive(Debug, thiserror::Error)]
pub(super) enum OpenError {
    #[error("another process holds it")]
    Busy,
    #[error("it holds something else, and is left as it is")]
    Foreign,
    #[error("it has format version {found}, and this release of Faultline reads version {known}")]
    Version { found: i32, known: i32 },
    #[error("it is damaged; delete it, and what it held is solved again")]
    Damaged,
    #[error(transparent)]
    Other(rusqlite::Error),
}

impl From<rusqlite::Error> for OpenError {
    fn from(error: rusqlite::Error) -> OpenError {
        match error.sqlite_error_code() {
            Some(ErrorCode::DatabaseBusy) => OpenError::Busy,
            Some(ErrorCode::NotADatabase) => OpenError::Foreign,
            Some(ErrorCode::DatabaseCorrupt) => OpenError::Damaged,
            _ => OpenError::Other(error),
        }
    }
}

/// Lustre without `flock`, and NFS without its lock daemon, refuse every lock. SQLite reports that
/// as a lock that someone else holds.
pub(crate) fn has_locks(folder: &Path) -> bool {
    // If there can be no file here, opening the database says why.
    let Ok(file) = tempfile::tempfile_in(Path::new(".").join(folder)) else { return true };
    // SAFETY: `flock` is plain numbers, whose zeros mean the whole file, and it outlives the call.
    let is_locked = unsafe {
        let lock = libc::flock { l_type: libc::F_WRLCK as _, ..std::mem::zeroed() };
        libc::fcntl(file.as_raw_fd(), libc::F_SETLK, &lock) == 0
    };
    let unsupported = [libc::ENOLCK, libc::ENOSYS, libc::EOPNOTSUPP].map(Some);
    is_locked || !unsupported.contains(&io::Error::last_os_error().raw_os_error())
}

impl Format {
    /// Opens the file, and sets it up if it is new.
    pub(super) fn open(&self, path: &Path, is_locked: bool) -> Result<Connection, OpenError> {
        // SQLite takes a file of one byte for an empty database, and would overwrite it.
        if path.metadata().is_ok_and(|file| file.len() == 1) {
            return Err(OpenError::Foreign);
        }
        let flags = OpenFlags::SQLITE_OPEN_READ_WRITE
            | OpenFlags::SQLITE_OPEN_CREATE
            | OpenFlags::SQLITE_OPEN_NO_MUTEX;
        // With a folder in front, names such as `:memory:` and `file:x` are plain files.
        let (path, system) =
            (Path::new(".").join(path), if is_locked { "unix" } else { "unix-none" });
        let mut connection = Connection::open_with_flags_and_vfs(path, flags, system)?;
        connection.busy_timeout(self.patience)?;
        let setup = connection.transaction_with_behavior(TransactionBehavior::Exclusive)?;
        setup.pragma_update(None, "locking_mode", self.locking_mode)?;
        let number = |query| setup.query_row(query, [], |row| row.get::<_, i32>(0));
        let (owner, found) = (number("PRAGMA application_id")?, number("PRAGMA user_version")?);
        if owner == 0 && number("SELECT count(*) FROM sqlite_schema")? == 0 {
            setup.pragma_update(None, "application_id", self.application_id)?;
            setup.pragma_update(None, "user_version", self.version)?;
            setup.execute_batch(self.schema)?;
        } else if owner != self.application_id {
            return Err(OpenError::Foreign);
        } else if found != self.version {
            return Err(OpenError::Version { found, known: self.version });
        }
        setup.commit()?;
        Ok(connection)
    }
}

/// The columns `outcome` and `nanos`.
pub(super) fn to_columns(verdict: &Verdict) -> (Vec<u8>, i64) {
    let outcome = postcard::to_stdvec(&verdict.outcome).expect("an outcome is plain data");
    (outcome, verdict.time.as_nanos().try_into().unwrap_or(i64::MAX))
}

/// From a row of `outcome`, `nanos` and `cached`. One that cannot be read is solved again.
pub(super) fn from_columns(row: &Row) -> Option<Verdict> {
    Some(Verdict {
        outcome: postcard::from_bytes(row.get_ref(0).ok()?.as_blob().ok()?).ok()?,
        time: Duration::from_nanos(row.get::<_, i64>(1).ok()?.try_into().ok()?),
        cached: row.get(2).ok()?,
    })
}
