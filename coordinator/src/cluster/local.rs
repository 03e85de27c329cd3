//! Keeps one worker process running on this machine.
//!
//! It speaks the same gRPC as any other, over a socket pair that is its standard input. So there is
//! no port or file for another user to find, and nothing to clean up after a crash.

use std::collections::VecDeque;
use std::io;
use std::os::fd::OwnedFd;
use std::path::PathBuf;
use std::process::Stdio;
use std::sync::Arc;
use std::time::Duration;

use tokio::io::{AsyncBufReadExt, BufReader};
use tokio::process::{ChildStderr, Command};
use tokio::sync::watch;
use tokio::time::{sleep, timeout};
use tonic::transport::Server;

use super::hub::Hub;
use super::service::{Admission, Presence, Service};

/// Deaths with no verdict between them, after which the run stops.
const DEATH_LIMIT: u32 = 5;

const START_LIMIT: Duration = Duration::from_secs(60);

/// How long a worker that is no longer needed gets to end its solvers, before it is killed.
const EXIT_LIMIT: Duration = Duration::from_secs(1);

pub(super) struct LocalWorker {
    pub hub: Arc<Hub>,
    pub executable: PathBuf,
    pub jobs: usize,
    pub heartbeat: Duration,
}

impl LocalWorker {
    /// Completes when the run has ended and the process is gone.
    pub(super) async fn supervise(self) {
        let solved = || {
            let progress = self.hub.progress();
            progress.done - progress.reused
        };
        let mut deaths = 0;
        loop {
            let before = solved();
            let cause = self.live().await.unwrap_or_else(|error| error.to_string());
            if self.hub.has_ended() {
                return;
            }
            deaths = if solved() > before { 1 } else { deaths + 1 };
            if deaths == DEATH_LIMIT {
                let executable = self.executable.display();
                self.hub.fail(format!("cannot keep `{executable} worker` running: {cause}"));
                return;
            }
            tracing::info!("starting the local worker again: {cause}");
            sleep(Duration::from_millis(20) * (deaths - 1)).await;
        }
    }

    /// Runs one process to its end, and says what that was.
    async fn live(&self) -> io::Result<String> {
        let (ours, theirs) = std::os::unix::net::UnixStream::pair()?;
        let mut child = Command::new(&self.executable)
            .args(["worker", "--access", "-", "--jobs", &self.jobs.to_string()])
            .stdin(OwnedFd::from(theirs))
            .stdout(Stdio::null())
            .stderr(Stdio::piped())
            // Ctrl-C is for the coordinator alone: a solver that it killed would count as crashed.
            .process_group(0)
            .kill_on_drop(true)
            .spawn()?;
        let stderr = tokio::spawn(last_lines(child.stderr.take().expect("it is piped")));

        ours.set_nonblocking(true)?;
        let incoming = tokio_stream::once(tokio::net::UnixStream::from_std(ours));
        let (sender, mut presence) = watch::channel(Presence::Expected);
        let admission = Admission::Child(sender.clone());
        let service = Service { hub: self.hub.clone(), heartbeat: self.heartbeat, admission };
        tokio::spawn(Server::builder().serve_with_incoming(service.into_server(), incoming));

        let is_lost = async {
            let joined = presence.wait_for(|&now| now != Presence::Expected);
            if timeout(START_LIMIT, joined).await.is_ok() {
                let _ = presence.wait_for(|&now| now == Presence::Gone).await;
            }
        };
        tokio::select! {
            _ = child.wait() => {}
            () = is_lost => {}
            () = self.hub.ended() => {}
        }
        let Ok(status) = timeout(EXIT_LIMIT, child.wait()).await else {
            child.kill().await?;
            return Ok("it stopped answering".into());
        };
        Ok(match timeout(EXIT_LIMIT, stderr).await {
            Ok(Ok(words)) if !words.is_empty() => format!("{words} ({})", status?),
            _ => status?.to_string(),
        })
    }
}

async fn last_lines(stderr: ChildStderr) -> String {
    let mut lines = BufReader::new(stderr).split(b'\n');
    let mut last = VecDeque::new();
    while let Ok(Some(line)) = lines.next_segment().await {
        if last.len() == 4 {
            last.pop_front();
        }
        last.push_back(String::from_utf8_lossy(&line).trim_start_matches("error: ").to_owned());
    }
    Vec::from(last).join(" ").trim().into()
}
