//! Runs an external tool for the coordinator, in the place of a solver.

mod group;

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Component, Path};
use std::process::{Command, Stdio};
use std::time::Duration;

use faultline_logic::{Limits, Obligation, Outcome, Undecided};
use faultline_proto::MAX_WORKER_MESSAGE;
use faultline_proto::command::{End, MOST_OUTPUT_MIB, OUTPUT_FILE, Ran, Reply, Request, SCRATCH};

use crate::{clock, machine};
use group::Group;

const MOST_OUTPUT: u64 = MOST_OUTPUT_MIB << 20;
/// What comes back of each output of a tool that wrote too much.
const EXCERPT: usize = 1 << 16;
/// The pause between two looks at a tool grows with its age, up to this.
const LONGEST_PAUSE: Duration = Duration::from_millis(50);

/// Dropping the future kills the tool, with all that it started.
pub(crate) async fn answer(obligation: &Obligation, is_allowed: bool) -> (Outcome, Duration) {
    let ran = match postcard::from_bytes(&obligation.query) {
        _ if !is_allowed => Err("this worker was started without --allow-commands".into()),
        Ok(request) => run(&request, obligation.limits).await,
        Err(error) => Err(format!("the request is malformed: {error}")),
    };
    let time = ran.as_ref().map_or(Duration::ZERO, |ran| ran.wall_time);
    let reply =
        ran.map_or_else(|cause| Reply::Declined { host: machine::host(), cause }, Reply::Ran);
    // Heartbeats go out on this thread.
    let outcome = match tokio::task::spawn_blocking(|| pack(reply)).await {
        Ok(bytes) => Outcome::Answered(bytes),
        Err(error) => Outcome::Undecided(Undecided::Crashed(error.to_string())),
    };
    (outcome, time)
}

fn pack(mut reply: Reply) -> Vec<u8> {
    loop {
        if let Reply::Ran(ran @ Ran { end: End::OutputLimit, .. }) = &mut reply {
            let outputs = [&mut ran.stdout, &mut ran.stderr].into_iter().chain(&mut ran.file);
            outputs.for_each(|output| output.truncate(EXCERPT));
        }
        let plain = postcard::to_stdvec(&reply).expect("a reply is plain data");
        let packed = miniz_oxide::deflate::compress_to_vec(&plain, 1);
        match &mut reply {
            Reply::Ran(ran) if packed.len() > MAX_WORKER_MESSAGE - (1 << 20) => {
                ran.end = End::OutputLimit;
            }
            _ => return packed,
        }
    }
}

async fn run(request: &Request, limits: Limits) -> Result<Ran, String> {
    let mut needs = request.needs.iter().chain([&request.folder]);
    if let Some(path) = needs.find(|path| !Path::new(path).exists()) {
        return Err(format!("there is no {path}"));
    }
    let unprepared = |error: io::Error| format!("its files cannot be written: {error}");
    let temporary = tempfile::tempdir().map_err(unprepared)?;
    let scratch = temporary.path().canonicalize().map_err(unprepared)?;
    let outputs = ["stdout", "stderr", OUTPUT_FILE].map(|name| scratch.join(name));
    let mut command = prepare(request, &scratch).map_err(unprepared)?;
    command.stdout(File::create(&outputs[0]).map_err(unprepared)?);
    command.stderr(File::create(&outputs[1]).map_err(unprepared)?);

    let started = clock::now();
    let mut group = Group::spawn(command).map_err(|error| error.to_string())?;
    let is_flooding =
        || outputs.iter().any(|it| it.metadata().is_ok_and(|it| it.len() > MOST_OUTPUT));
    let (end, wall_time) = loop {
        let (has_ended, age) = (group.has_ended(), clock::now() - started);
        let end = match group.peak_kib() {
            kib if kib > u64::from(limits.memory_mib) << 10 => Some(End::MemoryLimit),
            _ if is_flooding() => Some(End::OutputLimit),
            _ => has_ended.or((age > limits.time).then_some(End::TimeLimit)),
        };
        match end {
            Some(end) => break (end, age),
            None => tokio::time::sleep((age / 50).min(LONGEST_PAUSE)).await,
        }
    };
    group.kill();
    let [stdout, stderr, file] = outputs.map(|path| read(&path).ok());
    Ok(Ran {
        host: machine::host(),
        scratch: scratch.display().to_string(),
        end,
        stdout: stdout.unwrap_or_default(),
        stderr: stderr.unwrap_or_default(),
        file,
        wall_time,
        cpu_time: group.cpu_time(),
        peak_kib: group.peak_kib(),
    })
}

fn prepare(request: &Request, scratch: &Path) -> io::Result<Command> {
    for (name, text) in &request.files {
        if !Path::new(name).components().all(|part| matches!(part, Component::Normal(_))) {
            return Err(io::Error::other(format!("{name} is outside its folder")));
        }
        let path = scratch.join(name);
        fs::create_dir_all(path.parent().unwrap_or(scratch))?;
        fs::write(path, text)?;
    }
    let scratch = scratch.display().to_string();
    let mut arguments = request.arguments.iter().map(|it| it.replace(SCRATCH, &scratch));
    let mut command = Command::new(arguments.next().unwrap_or_default());
    command.args(arguments).current_dir(&request.folder).stdin(Stdio::null());
    Ok(command)
}

fn read(path: &Path) -> io::Result<Vec<u8>> {
    // Opening a pipe that a tool left in the file's place would block for ever.
    if !path.metadata()?.is_file() {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    let mut bytes = Vec::new();
    File::open(path)?.take(MOST_OUTPUT).read_to_end(&mut bytes).map(|_| bytes)
}
