//! Finds, signals and waits for the processes that a test has started.

use std::fs;
use std::io::Read;
use std::process::{Child, Command};
use std::thread::sleep;
use std::time::{Duration, Instant};

/// Polls until there is a value. The limit only turns a hang into a failure.
pub fn eventually<T>(what: &str, mut look: impl FnMut() -> Option<T>) -> T {
    let start = Instant::now();
    loop {
        if let Some(value) = look() {
            return value;
        }
        assert!(start.elapsed() < Duration::from_secs(240), "gave up waiting until {what}");
        sleep(Duration::from_millis(5));
    }
}

pub fn wait_until(what: &str, mut holds: impl FnMut() -> bool) {
    eventually(what, || holds().then_some(()));
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pid(u32);

impl Pid {
    pub fn signal(self, signal: i32) {
        // SAFETY: the call touches no memory.
        assert_eq!(unsafe { libc::kill(self.0 as i32, signal) }, 0);
    }

    /// A zombie counts as gone: nothing in a container may ever wait for an orphan.
    pub fn is_alive(self) -> bool {
        self.stat(0).is_some_and(|state| state != "Z")
    }

    /// The first living child with this subcommand, once there is one.
    pub fn child(self, subcommand: &str) -> Pid {
        eventually("a child has started", || {
            let all = fs::read_dir("/proc").unwrap().flatten();
            let all = all.filter_map(|entry| entry.file_name().to_str()?.parse().ok().map(Pid));
            all.filter(|pid| pid.stat(1) == Some(self.0.to_string()) && pid.is_alive()).find(
                |pid| {
                    let line = fs::read_to_string(format!("/proc/{}/cmdline", pid.0));
                    line.is_ok_and(|line| line.split('\0').nth(1) == Some(subcommand))
                },
            )
        })
    }

    /// The solver of this worker, once it has computed for longer than any start takes.
    pub fn busy_solver(self) -> Pid {
        let solver = self.child("solver");
        let hundredths = || solver.stat(11)?.parse::<u64>().ok();
        wait_until("the solver is busy", || hundredths().expect("the solver lives") >= 25);
        solver
    }

    pub fn resident_mib(self) -> u32 {
        // SAFETY: the call touches no memory.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) };
        ((self.stat(21).unwrap().parse::<i64>().unwrap() * page) >> 20) as u32
    }

    /// A field of `/proc/PID/stat`, counted from the one after the name.
    fn stat(self, field: usize) -> Option<String> {
        let stat = fs::read_to_string(format!("/proc/{}/stat", self.0)).ok()?;
        Some(stat.rsplit(')').next()?.split_whitespace().nth(field)?.into())
    }
}

/// A child process that ends with the test, even one that fails.
pub struct Running(Child);

impl Running {
    pub fn start(command: &mut Command) -> Running {
        Running(command.spawn().unwrap())
    }

    pub fn pid(&self) -> Pid {
        Pid(self.0.id())
    }

    /// Fails with the process's own words if it ends first.
    pub fn wait_until(&mut self, what: &str, mut holds: impl FnMut() -> bool) {
        wait_until(what, || {
            let has_ended = self.0.try_wait().unwrap().is_some();
            assert!(!has_ended, "it ended before {what}: {:?}", self.finish());
            holds()
        });
    }

    /// Its exit code, and its standard error if that is piped.
    pub fn finish(&mut self) -> (Option<i32>, String) {
        let status = eventually("the process has ended", || self.0.try_wait().unwrap());
        let mut stderr = String::new();
        if let Some(mut pipe) = self.0.stderr.take() {
            pipe.read_to_string(&mut stderr).unwrap();
        }
        (status.code(), stderr)
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        let _ = self.0.kill();
        let _ = self.0.wait();
    }
}
