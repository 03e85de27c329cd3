//! The worker's end of the socket, which also enforces the hard limits.

use std::io;
use std::os::fd::OwnedFd;
use std::path::Path;
use std::process::Stdio;
use std::time::Duration;

use faultline_logic::{Digest, Limits, Obligation, Outcome, Undecided};
use tokio::io::{AsyncReadExt, AsyncWriteExt, BufReader};
use tokio::net::UnixStream;
use tokio::process::{Child, ChildStderr, Command};
use tokio::task::JoinHandle;
use tokio::time::{sleep, timeout};

use super::{Reply, Request, greeting, push_frame};
use crate::clock;
use crate::machine::{is_stopped, resident_mib};

/// How often a running solver's time and memory are looked at.
const WATCH_PERIOD: Duration = Duration::from_millis(50);

/// Loading libz3 from a busy network file system can take this long.
const START_LIMIT: Duration = Duration::from_secs(60);

/// What z3 may keep between obligations before its process is replaced.
const RETAINED_MIB: u64 = 256;

/// Quick obligations between two looks at what z3 keeps.
const WEIGHING_PERIOD: u64 = 64;

pub(crate) struct SolverProcess {
    child: Child,
    socket: BufReader<UnixStream>,
    stderr_tail: JoinHandle<String>,
    greeted: bool,
    context: Option<Digest>,
    solved: u64,
    spent: bool,
}

impl SolverProcess {
    /// Starts the process, and does not wait for it.
    pub(crate) fn spawn(executable: &Path) -> io::Result<SolverProcess> {
        let (ours, theirs) = std::os::unix::net::UnixStream::pair()?;
        ours.set_nonblocking(true)?;
        let mut child = Command::new(executable)
            .arg("solver")
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            .kill_on_drop(true)
            .spawn()?;
        let stderr = child.stderr.take().expect("standard error is piped");
        Ok(SolverProcess {
            child,
            socket: BufReader::new(UnixStream::from_std(ours)?),
            stderr_tail: tokio::spawn(stderr_tail(stderr)),
            greeted: false,
            context: None,
            solved: 0,
            spent: false,
        })
    }

    /// Waits for the greeting. A failure up to there is the machine's, and never an obligation's.
    pub(crate) async fn ready(&mut self) -> Result<(), String> {
        if self.greeted {
            return Ok(());
        }
        let (ours, theirs) = match timeout(START_LIMIT, receive(&mut self.socket)).await {
            Ok(Ok(theirs)) => (greeting(), String::from_utf8_lossy(&theirs).into_owned()),
            Ok(Err(_)) => return Err(self.cause_of_death().await),
            Err(_) => return Err(format!("it was not ready after {START_LIMIT:?}")),
        };
        if ours != theirs {
            return Err(format!("it is {theirs}, and this worker is {ours}"));
        }
        self.greeted = true;
        Ok(())
    }

    /// The context that the solver has decoded.
    pub(crate) fn context(&self) -> Option<Digest> {
        self.context
    }

    /// Whether it has solved nothing yet.
    pub(crate) fn is_fresh(&self) -> bool {
        self.solved == 0
    }

    /// Whether it must be ended and not used again.
    pub(crate) fn is_spent(&self) -> bool {
        self.spent
    }

    pub(crate) async fn decide(&mut self, obligation: &Obligation) -> Reply {
        let (start, limits) = (clock::now(), obligation.limits);
        let id = self.child.id();
        let request = self.encode(obligation);
        let cause = tokio::select! {
            biased;
            reply = exchange(&mut self.socket, &request) => match reply {
                Ok(reply) => {
                    self.solved += 1;
                    let due = reply.1 >= WATCH_PERIOD || self.solved.is_multiple_of(WEIGHING_PERIOD);
                    let allowed = RETAINED_MIB.min(u64::from(limits.memory_mib) / 2);
                    self.spent = due && id.and_then(resident_mib).is_some_and(|mib| mib > allowed);
                    return reply;
                }
                Err(_) => Undecided::Crashed(self.cause_of_death().await),
            },
            limit = limit_exceeded(id, limits) => limit,
        };
        self.spent = true;
        (Outcome::Undecided(cause), clock::now() - start)
    }

    /// Kills the process and waits until it is gone.
    pub(crate) async fn end(mut self) {
        // The only failure is that it has already been waited for.
        let _ = self.child.kill().await;
    }

    fn encode(&mut self, obligation: &Obligation) -> Vec<u8> {
        let digest = obligation.context.digest();
        let has_context = self.context.replace(digest) != Some(digest);
        let request: Request = (obligation.limits, has_context);
        let mut bytes = Vec::new();
        push_frame(&mut bytes, &postcard::to_stdvec(&request).expect("limits are plain numbers"));
        if has_context {
            push_frame(&mut bytes, obligation.context.bytes());
        }
        push_frame(&mut bytes, &obligation.query);
        bytes
    }

    async fn cause_of_death(&mut self) -> String {
        let patience = Duration::from_secs(1);
        let status = match timeout(patience, self.child.wait()).await {
            Ok(Ok(status)) => status.to_string(),
            _ => "it broke off its answer".into(),
        };
        match timeout(patience, &mut self.stderr_tail).await {
            Ok(Ok(words)) if !words.is_empty() => format!("{status}: {words}"),
            _ => status,
        }
    }
}

async fn exchange(socket: &mut BufReader<UnixStream>, request: &[u8]) -> io::Result<Reply> {
    socket.write_all(request).await?;
    postcard::from_bytes(&receive(socket).await?).map_err(io::Error::other)
}

async fn receive(socket: &mut BufReader<UnixStream>) -> io::Result<Vec<u8>> {
    let mut bytes = vec![0; socket.read_u32().await? as usize];
    socket.read_exact(&mut bytes).await?;
    Ok(bytes)
}

/// Completes when the process is past a hard limit.
async fn limit_exceeded(process: Option<u32>, limits: Limits) -> Undecided {
    // Time is counted in periods, so that a suspended job does not come back to a passed deadline.
    let mut left = limits.time.saturating_add(limits.time / 10 + Duration::from_secs(1));
    while !left.is_zero() {
        sleep(WATCH_PERIOD).await;
        if process.and_then(resident_mib).is_some_and(|mib| mib > limits.memory_mib.into()) {
            return Undecided::MemoryLimit;
        }
        left = left.saturating_sub(WATCH_PERIOD);
    }
    // A solver that was suspended alone has not had its time. After a crash, a fresh one gets it.
    match process.is_some_and(is_stopped) {
        true => Undecided::Crashed("a signal has stopped it".into()),
        false => Undecided::TimeLimit,
    }
}

/// The end of what the process writes, on one line.
async fn stderr_tail(mut stderr: ChildStderr) -> String {
    let mut tail = Vec::new();
    while stderr.read_buf(&mut tail).await.is_ok_and(|read| read > 0) {
        tail.drain(..tail.len().saturating_sub(400));
    }
    String::from_utf8_lossy(&tail).split_whitespace().collect::<Vec<_>>().join(" ")
}
