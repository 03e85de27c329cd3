//! A clock that stands still while this process is suspended.
//!
//! Slurm suspends jobs, and people press Ctrl-Z. By the wall clock, a goal that was being proved
//! would come back to a passed deadline.

use std::sync::{Mutex, Once};
use std::thread;
use std::time::{Duration, Instant};

/// A thread reads the clock this often, so a much longer gap between two readings is a suspension.
const PULSE: Duration = Duration::from_millis(50);
const LONGEST_GAP: Duration = Duration::from_millis(250);

/// The wall time of the last reading, and how much of the wall time so far does not count.
static LAST: Mutex<Option<(Instant, Duration)>> = Mutex::new(None);

/// Comparable only with other values of this function.
pub(crate) fn now() -> Instant {
    static START: Once = Once::new();
    START.call_once(|| {
        thread::spawn(|| {
            loop {
                thread::sleep(PULSE);
                read();
            }
        });
    });
    read()
}

fn read() -> Instant {
    let mut last = LAST.lock().expect("no holder panics");
    let wall = Instant::now();
    let (before, mut suspended) = last.unwrap_or((wall, Duration::ZERO));
    if wall - before > LONGEST_GAP {
        suspended += wall - before - PULSE;
    }
    *last = Some((wall, suspended));
    wall - suspended
}

/// What this thread has used. Unlike the clock, it does not grow with the machine's load.
pub(crate) fn processor_time() -> Duration {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: it only writes the time.
    unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
    Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
}
