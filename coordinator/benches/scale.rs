//! The coordinator's and the worker's figures at scale, each beside its target.
//!
//! `cargo bench -p faultline-coordinator --bench scale [-- OBLIGATIONS]`, a million by default. It
//! stays on loopback. The program starts itself for each part, so that every peak of memory is that
//! of one process with one job.

#[path = "../../benchmarks/targets.rs"]
mod targets;

use std::error::Error;
use std::path::Path;
use std::process::{Command, ExitCode, Stdio};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use faultline_coordinator::{Cluster, ClusterOptions};
use faultline_logic::{Context, ENCODING_VERSION, Limits, Obligation, Outcome, Prover, example};
use faultline_proto::coordinator_client::CoordinatorClient;
use faultline_proto::coordinator_message::Body;
use faultline_proto::{Access, Hello, Holding, PROTOCOL_VERSION, Report, Reports, TOKEN_HEADER};
use targets::row;
use tokio_stream::wrappers::UnboundedReceiverStream;
use tonic::transport::{Certificate, ClientTlsConfig, Endpoint};

type Result<T = ()> = std::result::Result<T, Box<dyn Error + Send + Sync>>;

const WORKERS: u64 = 256;

/// The load has the shape of a sweep: many analyses at once, each asking in rounds about one context.
const ANALYSES: u64 = 100;
const ROUND: u64 = 50;
const CONTEXT_BYTES: usize = 4096;

fn main() -> Result<ExitCode> {
    play_part().map(|()| targets::exit_code())
}

fn play_part() -> Result {
    let arguments: Vec<String> = env::args().skip(1).filter(|it| it != "--bench").collect();
    match arguments.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["solver"] => Ok(faultline_worker::serve_solver()?),
        ["worker", "--access", access, "--jobs", jobs] => {
            let mut options = faultline_worker::WorkerOptions::new(env::current_exe()?, access);
            options.jobs = jobs.parse()?;
            Ok(faultline_worker::run(&options)?)
        }
        ["instant-workers", access] => instant_workers(Path::new(access)),
        ["coordinator", count] => coordinate(count.parse()?),
        [count] => measure(count.parse()?),
        [] => measure(1_000_000),
        _ => Err("usage: scale [OBLIGATIONS]".into()),
    }
}

fn measure(size: u64) -> Result {
    let large = size.next_multiple_of(10 * ANALYSES * ROUND);
    let small = large / 10;
    let (short, long) = (Run::of(small)?, Run::of(large)?);
    let (rate, ratio) = (large as f64 / long.seconds, long.seconds / short.seconds);
    let work = format!("{WORKERS} instant workers over TLS, every verdict stored");
    row(&work, format!("{rate:.0} obligations/s"), "at least 50000", rate >= 50_000.0);
    let work = format!("{large} obligations against {small}");
    let figure = format!("{:.1} s / {:.2} s = {ratio:.1}", long.seconds, short.seconds);
    row(&work, figure, "at most 12", ratio <= 12.0);
    let work = format!("The coordinator's peak memory at {large}");
    row(&work, format!("{:.0} MiB", long.peak_mib), "at most 256", long.peak_mib <= 256.0);
    println!("The coordinator's CPU time: {:.1} µs an obligation", long.cpu * 1e6 / large as f64);

    let count = (size / 10).max(10 * ROUND);
    let (early, late) = worker_memory(count)?;
    let work = format!("A worker with its solver after {} and {count}", count / 10);
    let figure = format!("{early:.0} MiB, {late:.0} MiB");
    row(&work, figure, "flat, within a tenth", late <= early * 1.1);
    Ok(())
}

struct Run {
    seconds: f64,
    peak_mib: f64,
    cpu: f64,
}

impl Run {
    fn of(count: u64) -> Result<Run> {
        let mut command = Command::new(env::current_exe()?);
        command.args(["coordinator", &count.to_string()]).stderr(Stdio::inherit());
        let (seconds, peak_mib, cpu) = serde_json::from_slice(&command.output()?.stdout)?;
        Ok(Run { seconds, peak_mib, cpu })
    }
}

/// Times from the last worker's arrival to the last commit.
fn coordinate(count: u64) -> Result {
    let run_dir = tempfile::tempdir()?;
    let mut options = ClusterOptions::new(env::current_exe()?, 0);
    options.listen = Some("127.0.0.1:0".into());
    options.run_dir = Some(run_dir.path().into());
    let cluster = Cluster::start(options)?;
    let mut workers = Command::new(env::current_exe()?);
    let mut workers =
        workers.arg("instant-workers").arg(run_dir.path().join("access.json")).spawn()?;
    while cluster.progress().workers < WORKERS {
        if let Some(status) = workers.try_wait()? {
            return Err(format!("the workers ended early: {status}").into());
        }
        thread::sleep(Duration::from_millis(10));
    }
    let (start, cpu_before) = (Instant::now(), cpu_seconds()?);
    thread::scope(|scope| {
        for analysis in 0..ANALYSES {
            let (cluster, rounds) =
                (&cluster, (analysis..count / ROUND).step_by(ANALYSES as usize));
            scope.spawn(move || rounds.for_each(|round| ask(cluster, round)));
        }
    });
    cluster.shutdown()?;
    let (seconds, cpu) = (start.elapsed().as_secs_f64(), cpu_seconds()? - cpu_before);
    let peak = memory_mib("self", "VmHWM:")?;
    workers.wait()?;
    drop(cluster);
    let store = rusqlite::Connection::open(run_dir.path().join("verdicts.sqlite"))?;
    let stored: i64 = store.query_row("SELECT count(*) FROM verdicts", [], |row| row.get(0))?;
    assert_eq!(stored as u64, count);
    println!("{}", serde_json::to_string(&(seconds, peak, cpu))?);
    Ok(())
}

fn ask(cluster: &Cluster, round: u64) {
    let context = Context::new(round.to_le_bytes().repeat(CONTEXT_BYTES / 8));
    let query = |n: u64| (round * ROUND + n).to_le_bytes().repeat(8);
    let limits = Limits::default();
    let obligations =
        (0..ROUND).map(|n| Obligation { context: context.clone(), query: query(n), limits });
    let verdicts = cluster.decide(obligations.collect()).expect("the run goes on");
    assert!(
        verdicts.into_iter().map(|it| it.outcome).eq((0..ROUND).map(query).map(Outcome::Answered))
    );
}

#[tokio::main(flavor = "current_thread")]
async fn instant_workers(access: &Path) -> Result {
    let access: Access = serde_json::from_slice(&fs::read(access)?)?;
    let workers = (0..WORKERS).map(|_| instant_worker(access.clone()));
    let mut workers: tokio::task::JoinSet<Result> = workers.collect();
    while let Some(result) = workers.join_next().await {
        result??;
    }
    Ok(())
}

/// Answers each query with itself, on a connection of its own.
async fn instant_worker(access: Access) -> Result {
    let pinned = ClientTlsConfig::new().ca_certificate(Certificate::from_pem(access.certificate));
    let endpoint = Endpoint::from_shared(format!("https://{}", access.address))?;
    let channel = endpoint.tls_config(pinned.domain_name(Access::SERVER_NAME))?.connect().await?;
    let (outbound, messages) = tokio::sync::mpsc::unbounded_channel();
    let (protocol_version, encoding_version) = (PROTOCOL_VERSION, ENCODING_VERSION);
    outbound
        .send(Hello { protocol_version, encoding_version, slots: 1, ..Hello::default() }.into())?;
    let mut request = tonic::Request::new(UnboundedReceiverStream::new(messages));
    request.metadata_mut().insert(TOKEN_HEADER, access.token.parse()?);
    let mut inbound = CoordinatorClient::new(channel).work(request).await?.into_inner();
    while let Some(message) = inbound.message().await? {
        outbound.send(match message.body {
            Some(Body::Done(_)) => break,
            Some(Body::Batch(batch)) => {
                let reports = batch.tasks.into_iter().map(|task| Report {
                    task: task.id,
                    attempt: task.attempt,
                    outcome: postcard::to_stdvec(&Outcome::Answered(task.query)).ok(),
                    solver_nanos: 0,
                });
                Reports { reports: reports.collect() }.into()
            }
            _ => Holding::default().into(),
        })?;
    }
    Ok(())
}

/// The memory of a real worker and its z3 process, after a tenth of the obligations and after all.
fn worker_memory(count: u64) -> Result<(f64, f64)> {
    let cluster = Cluster::start(ClusterOptions::new(env::current_exe()?, 1))?;
    let weigh_after = |numbers: std::ops::Range<u64>| -> Result<f64> {
        for first in numbers.clone().step_by(ROUND as usize) {
            let round = (first..numbers.end.min(first + ROUND)).map(example::easy);
            let verdicts = cluster.decide(round.collect())?;
            assert!(verdicts.iter().all(|it| matches!(it.outcome, Outcome::Answered(_))));
        }
        descendants(&std::process::id().to_string())?
            .iter()
            .map(|id| memory_mib(id, "VmRSS:"))
            .sum()
    };
    let figures = (weigh_after(0..count / 10)?, weigh_after(count / 10..count)?);
    cluster.shutdown()?;
    Ok(figures)
}

fn descendants(parent: &str) -> Result<Vec<String>> {
    let mut found = Vec::new();
    for entry in fs::read_dir("/proc")? {
        let id = entry?.file_name().to_string_lossy().into_owned();
        if status(&id, "PPid:").is_ok_and(|it| it == parent) {
            found.extend(descendants(&id)?);
            found.push(id);
        }
    }
    Ok(found)
}

fn memory_mib(process: &str, field: &str) -> Result<f64> {
    Ok(status(process, field)?.parse::<f64>()? / 1024.0)
}

fn status(process: &str, field: &str) -> Result<String> {
    let status = fs::read_to_string(format!("/proc/{process}/status"))?;
    let value = status.lines().find_map(|line| line.strip_prefix(field)?.split_whitespace().next());
    Ok(value.ok_or("no such field")?.into())
}

/// User and system time, which Linux gives in hundredths of a second.
fn cpu_seconds() -> Result<f64> {
    let stat = fs::read_to_string("/proc/self/stat")?;
    let fields = stat.rsplit(')').next().unwrap_or_default().split_whitespace();
    fields.skip(11).take(2).map(|ticks| Ok(ticks.parse::<f64>()? / 100.0)).sum()
}
