//! The records that wait to be committed.

use std::sync::{Condvar, Mutex, MutexGuard};
use std::time::Duration;

use super::Record;

/// How long records gather for one commit. A crash loses these, and they are solved again.
const GATHERING: Duration = Duration::from_millis(200);

/// With this many records waiting for a slow disk, no new obligations are taken.
const CAPACITY: usize = 100_000;

#[derive(Default)]
struct State {
    records: Vec<Record>,
    closed: bool,
}

#[derive(Default)]
pub(in crate::cluster) struct Backlog {
    state: Mutex<State>,
    changed: Condvar,
}

impl Backlog {
    /// Never waits for the disk.
    pub(in crate::cluster) fn push(&self, records: impl IntoIterator<Item = Record>) {
        let mut state = self.lock();
        if state.records.is_empty() {
            self.changed.notify_all();
        }
        state.records.extend(records);
    }

    pub(in crate::cluster) fn close(&self) {
        self.lock().closed = true;
        self.changed.notify_all();
    }

    pub(super) fn wait_for_room(&self) {
        let is_full = |state: &mut State| state.records.len() >= CAPACITY && !state.closed;
        drop(self.changed.wait_while(self.lock(), is_full));
    }

    /// Waits for the records of the next commit. `None` once it is closed and empty.
    pub(super) fn take(&self) -> Option<Vec<Record>> {
        let is_empty = |state: &mut State| state.records.is_empty() && !state.closed;
        let state = self.changed.wait_while(self.lock(), is_empty).ok()?;
        let (mut state, _) =
            self.changed.wait_timeout_while(state, GATHERING, |it| !it.closed).ok()?;
        self.changed.notify_all();
        Some(std::mem::take(&mut state.records)).filter(|records| !records.is_empty())
    }

    fn lock(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no holder panics")
    }
}
