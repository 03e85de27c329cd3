//! A tool's process group: its end, its processor time and its memory.

use std::fs;
use std::io;
use std::os::unix::process::CommandExt;
use std::process::Command;
use std::time::{Duration, Instant};

use faultline_proto::command::End;

use crate::machine::memory_kib;

/// Finding the members takes a walk through all of `/proc`, so the pause grows up to this.
const CENSUS_PAUSE: std::ops::Range<Duration> = Duration::from_millis(20)..Duration::from_secs(1);

pub(super) struct Group {
    leader: libc::pid_t,
    started: Instant,
    next_census: Instant,
    members: Vec<u32>,
    peak_kib: u64,
    /// Set once the leader has been waited for.
    cpu_time: Option<Duration>,
}

impl Group {
    pub fn spawn(mut command: Command) -> io::Result<Group> {
        // No signal to our own group would reach it.
        let die_with_us = || {
            // SAFETY: this `prctl` takes no pointers.
            unsafe { libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL) };
            Ok(())
        };
        // SAFETY: the closure makes one system call, and neither allocates nor locks.
        unsafe { command.pre_exec(die_with_us) };
        let (id, started) = (command.process_group(0).spawn()?.id(), Instant::now());
        let (leader, next_census) = (id as libc::pid_t, started + CENSUS_PAUSE.start);
        Ok(Group { leader, started, next_census, members: vec![id], peak_kib: 0, cpu_time: None })
    }

    /// How the leader ended, if it has. Otherwise the group is weighed.
    pub fn has_ended(&mut self) -> Option<End> {
        let end = self.wait(libc::WNOHANG);
        if end.is_none() {
            self.weigh();
        }
        end
    }

    pub fn kill(&mut self) {
        if !std::mem::take(&mut self.members).is_empty() {
            // SAFETY: `killpg` takes no pointers. The system does not reuse a group's id while the
            // group has a member.
            unsafe { libc::killpg(self.leader, libc::SIGKILL) };
        }
        if self.cpu_time.is_none() {
            self.wait(0);
        }
    }

    /// Of the leader, and of the processes that it waited for.
    pub fn cpu_time(&self) -> Duration {
        self.cpu_time.unwrap_or_default()
    }

    pub fn peak_kib(&self) -> u64 {
        self.peak_kib
    }

    fn wait(&mut self, options: i32) -> Option<End> {
        // SAFETY: `rusage` is plain numbers, and both pointers are valid during the call.
        let (id, status, usage) = unsafe {
            let (mut status, mut usage) = (0, std::mem::zeroed::<libc::rusage>());
            (libc::wait4(self.leader, &mut status, options, &mut usage), status, usage)
        };
        if id != self.leader {
            return None;
        }
        let time = |it: libc::timeval| Duration::new(it.tv_sec as u64, it.tv_usec as u32 * 1000);
        self.cpu_time = Some(time(usage.ru_utime) + time(usage.ru_stime));
        // The kernel sees a peak between two looks, but starts a child's count from our own size.
        if memory_kib(std::process::id(), "VmHWM:").is_some_and(|own| usage.ru_maxrss as u64 > own)
        {
            self.peak_kib = self.peak_kib.max(usage.ru_maxrss as u64);
        }
        Some(match libc::WIFEXITED(status) {
            true => End::Exit(libc::WEXITSTATUS(status)),
            false => End::Signal(libc::WTERMSIG(status)),
        })
    }

    fn weigh(&mut self) {
        let now = Instant::now();
        if now >= self.next_census {
            let pause = ((now - self.started) / 4).clamp(CENSUS_PAUSE.start, CENSUS_PAUSE.end);
            self.next_census = now + pause;
            let ids = fs::read_dir("/proc").into_iter().flatten().flatten();
            let ids = ids.filter_map(|entry| entry.file_name().to_str()?.parse::<u32>().ok());
            // SAFETY: `getpgid` takes no pointers.
            let is_member = |&id: &u32| unsafe { libc::getpgid(id as libc::pid_t) } == self.leader;
            let others = ids.filter(is_member).filter(|&id| id != self.leader as u32);
            self.members = [self.leader as u32].into_iter().chain(others).collect();
        }
        let resident = self.members.iter().filter_map(|&id| memory_kib(id, "VmRSS:"));
        self.peak_kib = self.peak_kib.max(resident.sum());
    }
}

impl Drop for Group {
    fn drop(&mut self) {
        self.kill();
    }
}
