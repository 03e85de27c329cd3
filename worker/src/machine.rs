//! What the operating system tells and does for a worker. Most of it needs Linux.

use std::os::fd::AsFd;
use std::os::unix::net::UnixStream;
use std::{fs, io};

pub(crate) fn host() -> String {
    hostname::get().map_or_else(|_| "unknown".into(), |name| name.to_string_lossy().into_owned())
}

/// The processor's model, or its architecture where the system names no model.
pub(crate) fn cpu() -> String {
    use io::BufRead;
    // The kernel takes milliseconds to describe each core, so stop at the first.
    let model = fs::File::open("/proc/cpuinfo").ok().and_then(|file| {
        io::BufReader::new(file).lines().map_while(Result::ok).find_map(|line| {
            Some(line.strip_prefix("model name")?.split_once(':')?.1.trim().to_owned())
        })
    });
    model.unwrap_or_else(|| std::env::consts::ARCH.into())
}

/// The memory that a process holds in RAM. Address space would not do: the stack alone is 512 MiB.
pub(crate) fn resident_mib(process: u32) -> Option<u64> {
    Some(memory_kib(process, "VmRSS:")? / 1024)
}

/// A size in `/proc/PID/status`.
pub(crate) fn memory_kib(process: u32, field: &str) -> Option<u64> {
    status(process, field)?.parse().ok()
}

/// Asks for huge pages where the next allocations will lie. A z3 context fills 16 MiB of tables,
/// and faulting those in by small pages takes longer than most checks.
pub(crate) fn prefer_huge_pages() {
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        // The allocator keeps this range when it is freed, and the advice stays with it.
        let mut room = Vec::<u8>::with_capacity(64 * HUGE_PAGE);
        let (start, length) =
            (room.as_mut_ptr().map_addr(|it| it & !(HUGE_PAGE - 1)), room.capacity());
        // SAFETY: this advice changes no content, and fails harmlessly for what is not mapped.
        unsafe { libc::madvise(start.cast(), length, libc::MADV_HUGEPAGE) };
    }
}

/// Whether a signal has suspended the process.
pub(crate) fn is_stopped(process: u32) -> bool {
    status(process, "State:").is_some_and(|state| state == "T")
}

fn status(process: u32, field: &str) -> Option<String> {
    let status = fs::read_to_string(format!("/proc/{process}/status")).ok()?;
    Some(
        status.lines().find_map(|line| line.strip_prefix(field))?.split_whitespace().next()?.into(),
    )
}

/// The socket that the parent gave as standard input. From here on, this process dies with it.
pub(crate) fn parent_socket() -> io::Result<UnixStream> {
    let socket = UnixStream::from(io::stdin().as_fd().try_clone_to_owned()?);
    socket.peer_addr().map_err(|_| io::Error::other("standard input is not a socket"))?;
    // The end of the socket is not enough: a process that is frozen, or inside z3, does not read.
    #[cfg(target_os = "linux")]
    // SAFETY: this request takes a signal number and touches no memory.
    unsafe {
        libc::prctl(libc::PR_SET_PDEATHSIG, libc::SIGKILL as libc::c_ulong);
    }
    Ok(socket)
}
