//! A worker's life: it joins, serves, and dials again until the run is done.

use std::hash::{BuildHasher, RandomState};
use std::time::{Duration, Instant};

use faultline_proto::Access;
use tokio::time::{sleep, timeout};

use crate::pool::Pool;
use crate::session::{Failure, Session};
use crate::{WorkerError, WorkerOptions, dial, machine};

/// How long a new worker allows a sweep that starts with it to renew the access file.
const HEAD_START: Duration = Duration::from_secs(5);

const HANDSHAKE_LIMIT: Duration = Duration::from_secs(20);
const FIRST_PAUSE: Duration = Duration::from_millis(50);
const LONGEST_PAUSE: Duration = Duration::from_secs(4);

/// Works for a coordinator until its run is done: `faultline worker`.
///
/// Fails if the coordinator refuses this worker or stays away, or if no solver can be started.
pub fn run(options: &WorkerOptions) -> Result<(), WorkerError> {
    if options.jobs == 0 {
        return Err(WorkerError("a worker needs at least one job".into()));
    }
    // One thread, because a solver process dies with the thread that started it.
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let runtime = runtime.map_err(|error| WorkerError(format!("cannot start: {error}")))?;
    let result = runtime.block_on(async {
        if options.access.as_os_str() == "-" {
            serve_parent(options).await
        } else {
            serve_remote(options).await
        }
    });
    runtime.shutdown_background();
    result.map_err(|failure| WorkerError(failure.to_string()))
}

async fn serve_parent(options: &WorkerOptions) -> Result<(), Failure> {
    let socket = machine::parent_socket().map_err(|error| {
        Failure::Refused(format!("`--access -` is for workers that faultline starts: {error}"))
    })?;
    // The parent is this user's own sweep, and could run any command itself.
    let mut pool = Pool::new(&options.executable, options.jobs, true);
    let result = async {
        match Session::open(dial::parent(socket).await?, None, options.jobs).await? {
            Some(mut session) => session.serve(&mut pool).await,
            None => Ok(()),
        }
    };
    let result = result.await;
    pool.close().await;
    result
}

async fn serve_remote(options: &WorkerOptions) -> Result<(), Failure> {
    let mut has_joined = false;
    while let Some(mut session) = join(options, has_joined).await? {
        has_joined = true;
        tracing::info!("joined the sweep, with {} solvers", options.jobs);
        // Task numbers mean nothing to a restarted coordinator, so no work outlasts its session.
        let mut pool = Pool::new(&options.executable, options.jobs, options.allow_commands);
        let result = session.serve(&mut pool).await;
        drop(session);
        pool.close().await;
        match result {
            Err(Failure::Away(cause)) => tracing::warn!("lost the coordinator: {cause}"),
            other => return other,
        }
        sleep(jitter(FIRST_PAUSE)).await;
    }
    tracing::info!("the sweep is done");
    Ok(())
}

/// Dials with back-off. `None` means that the run is done.
async fn join(options: &WorkerOptions, has_joined: bool) -> Result<Option<Session>, Failure> {
    let start = Instant::now();
    let (mut pause, mut has_warned) = (FIRST_PAUSE, false);
    loop {
        let is_early = !has_joined && start.elapsed() < HEAD_START.min(options.patience);
        // A resumed sweep has a new token and certificate, so each attempt reads the file again.
        match dial::read_access(options) {
            Ok(access) if access.finished && is_early => {}
            Ok(access) if access.finished => return Ok(None),
            Err(Failure::Away(cause)) if !has_joined && start.elapsed() < options.patience => {
                if !is_early && !std::mem::replace(&mut has_warned, true) {
                    let seconds = options.patience.as_secs_f64();
                    tracing::warn!("{cause}; waiting up to {seconds} s for it");
                }
            }
            Err(failure) if !has_joined => return Err(failure),
            access => match attempt(&access, options.jobs).await {
                Ok(session) => return Ok(session),
                // After a restart, a network file system can show the old file for a while.
                Err(Failure::Refused(cause))
                    if !has_joined && dial::read_access(options).ok() == access.ok() =>
                {
                    return Err(Failure::Refused(cause));
                }
                Err(failure) if start.elapsed() >= options.patience => {
                    let seconds = options.patience.as_secs_f64();
                    return Err(Failure::Away(format!(
                        "the coordinator has stayed away for {seconds} s: {failure}"
                    )));
                }
                Err(failure) if pause == FIRST_PAUSE => tracing::warn!("{failure}; trying again"),
                Err(_) => {}
            },
        }
        sleep(jitter(pause).min(options.patience.saturating_sub(start.elapsed()))).await;
        pause = LONGEST_PAUSE.min(pause * 2);
    }
}

async fn attempt(
    access: &Result<Access, Failure>,
    slots: usize,
) -> Result<Option<Session>, Failure> {
    let access = access.as_ref().map_err(|failure| Failure::Away(failure.to_string()))?;
    let open =
        async { Session::open(dial::remote(access).await?, Some(&access.token), slots).await };
    let silent = |_| Failure::Away(format!("{} does not answer", access.address));
    timeout(HANDSHAKE_LIMIT, open).await.map_err(silent)?
}

/// Between half of `pause` and all of it, so that workers that left together do not return together.
fn jitter(pause: Duration) -> Duration {
    pause.mul_f64(0.5 + (RandomState::new().hash_one(()) % 512) as f64 / 1024.0)
}
