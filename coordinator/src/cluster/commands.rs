//! Has workers run the commands of external tools.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Once};

use faultline_logic::{Context, Limits, Obligation, Outcome, Stopped};
use faultline_proto::command::{CONTEXT, MOST_OUTPUT_MIB, Ran, Reply, Request};

use super::ledger::Question;
use super::{Cluster, ClusterOptions, too_large};

/// Solvers on this machine for the commands that workers elsewhere decline. Started on demand.
pub(super) struct Fallback {
    options: ClusterOptions,
    cluster: Mutex<Option<Arc<Cluster>>>,
    warning: Once,
}

impl Fallback {
    pub(super) fn new(options: &ClusterOptions) -> Fallback {
        let options = ClusterOptions::new(&options.executable, options.jobs.max(1));
        Fallback { options, cluster: Mutex::new(None), warning: Once::new() }
    }

    /// If it has been started.
    pub(super) fn started(&self) -> Option<Arc<Cluster>> {
        self.cluster.lock().expect("no holder panics").clone()
    }

    fn start(&self) -> Result<Arc<Cluster>, Stopped> {
        let mut cluster = self.cluster.lock().expect("no holder panics");
        Ok(match &*cluster {
            Some(cluster) => cluster.clone(),
            None => cluster.insert(Arc::new(Cluster::start(self.options.clone())?)).clone(),
        })
    }
}

pub(super) fn is_command(obligation: &Obligation) -> bool {
    obligation.context.bytes() == CONTEXT
}

impl Cluster {
    /// Blocks until the command has run, or gives the reason why it could not be started.
    pub(crate) fn run_command(
        &self,
        request: &Request,
        mut limits: Limits,
    ) -> Result<Result<Ran, String>, Stopped> {
        // Unlike a verdict, a command's result does not follow from its bytes, so none is shared.
        static RUNS: AtomicU64 = AtomicU64::new(0);
        limits.salt = RUNS.fetch_add(1, Ordering::Relaxed);
        let query = postcard::to_stdvec(request).expect("a request is plain data");
        let obligation = Obligation { context: Context::new(CONTEXT.into()), query, limits };
        let (digest, known) = (obligation.digest(), too_large(&obligation));
        let verdict = self.hub.ask(vec![Question { obligation, digest, known }])?.remove(0);
        match (unpack(verdict.outcome), &self.fallback) {
            (Ok(Reply::Ran(ran)), _) => Ok(Ok(ran)),
            (Ok(Reply::Declined { host, cause }), Some(fallback)) => {
                fallback.warning.call_once(|| {
                    let plain = |text: &str| text.replace(char::is_control, " ");
                    let [program, host, cause] =
                        [&request.arguments[0], &host, &cause].map(|it| plain(it));
                    tracing::warn!(
                        "{program} cannot be started on {host}: {cause}; \
                         what workers decline runs on this machine"
                    );
                });
                let cluster = fallback.start()?;
                // `stop` may have come before there was this cluster to stop.
                if self.hub.has_ended() {
                    cluster.stop();
                }
                cluster.run_command(request, limits)
            }
            (Ok(Reply::Declined { cause, .. }) | Err(cause), _) => Ok(Err(cause)),
        }
    }
}

fn unpack(outcome: Outcome) -> Result<Reply, String> {
    let packed = match outcome {
        Outcome::Answered(packed) => packed,
        Outcome::Undecided(cause) => return Err(cause.to_string()),
    };
    let most = (4 * MOST_OUTPUT_MIB as usize) << 20;
    let plain = miniz_oxide::inflate::decompress_to_vec_with_limit(&packed, most).ok();
    let reply = plain.and_then(|plain| postcard::from_bytes(&plain).ok());
    reply.ok_or_else(|| "the worker's reply is malformed".into())
}
