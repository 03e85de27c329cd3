//! The calls to `sbatch`, `squeue` and `scancel`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;
use std::{env, fs, io};

use tokio::process::Command;

use super::SlurmSettings;
use super::queue::{Array, Job};
use crate::ClusterOptions;

/// The worker's command line comes as arguments, so no path or setting is ever read by a shell.
const JOB_SCRIPT: &str = "#!/bin/sh\nexec \"$@\"\n";

const COMMAND_LIMIT: Duration = Duration::from_secs(120);

/// With these, `sbatch` would keep its job's number to itself, or not return until the job ends.
const OBSTRUCTIVE: [&str; 4] = ["--quiet", "-Q", "--wait", "-W"];

pub(super) struct Commands {
    settings: SlurmSettings,
    /// Holds the job script and the workers' logs.
    folder: PathBuf,
    worker: Vec<OsString>,
    /// The same for every attempt at a run, so that the jobs of a killed one can be found.
    job_name: String,
    user: u32,
    /// Those that the settings name, or that `sbatch` has chosen. Empty for just the default one.
    clusters: BTreeSet<String>,
    /// The largest array that Slurm has not refused. With 0, it takes no arrays at all.
    array_limit: usize,
}

impl Commands {
    pub(super) fn new(
        settings: SlurmSettings,
        options: &ClusterOptions,
        access_file: &Path,
    ) -> io::Result<Commands> {
        let access_file = access_file.canonicalize()?;
        let folder = access_file.with_file_name("slurm");
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("worker.sh"), JOB_SCRIPT)?;
        let hash = blake3::hash(folder.as_os_str().as_encoded_bytes()).to_hex();
        // A bare name is for the node to find on its PATH.
        let executable = options.executable.as_path();
        let is_bare = executable.parent() == Some(Path::new(""));
        let executable = if is_bare { executable.into() } else { std::path::absolute(executable)? };
        let mut worker = vec![executable.into(), "worker".into()];
        worker.extend(["--access".into(), access_file.clone().into()]);
        worker.extend(["--jobs".into(), settings.cpus.to_string().into()]);
        worker.extend(options.allow_commands.then(|| "--allow-commands".into()));
        let (job_name, user) =
            (format!("faultline-{}", &hash[..10]), access_file.metadata()?.uid());
        let clusters = named_clusters(&settings.extra_args);
        Ok(Commands { settings, folder, worker, job_name, user, clusters, array_limit: usize::MAX })
    }

    pub(super) fn job_name(&self) -> &str {
        &self.job_name
    }

    pub(super) fn clusters(&self) -> Vec<Option<String>> {
        let named = self.clusters.iter().cloned().map(Some);
        named.chain(self.clusters.is_empty().then_some(None)).collect()
    }

    /// Submits one array of up to `count` workers, and gives it with its size. It is none of `known`.
    pub(super) async fn submit(
        &mut self,
        count: usize,
        known: &BTreeSet<Array>,
    ) -> Result<(Array, usize), String> {
        // Trying finds `MaxArraySize` and `max_array_tasks` alike, on whichever cluster is chosen.
        let (output, size) = loop {
            let size = count.min(self.array_limit);
            match run("sbatch", self.sbatch_arguments(size)).await {
                Err(cause) if size > 0 && cause.contains("Invalid job array specification") => {
                    self.array_limit = size / 2;
                }
                output => break (output?, size.max(1)),
            }
        };
        // Sites wrap sbatch, and their notices may come before or after.
        let array = output.lines().rev().find_map(|line| {
            let (id, cluster) = line.trim().split_once(';').unzip();
            let id = id.unwrap_or(line.trim());
            id.parse::<u64>().ok()?;
            Some(Array { cluster: cluster.map(String::from), id: id.into() })
        });
        let array = match array {
            Some(array) => array,
            None => {
                let queued = self.jobs().await?.into_iter().map(|job| job.array);
                let new = queued.filter(|array| !known.contains(array)).max();
                new.ok_or_else(|| format!("sbatch gave no job number: {}", output.trim()))?
            }
        };
        self.clusters.extend(array.cluster.clone());
        Ok((array, size))
    }

    /// The jobs of this run that are in the queue of any cluster.
    pub(super) async fn jobs(&self) -> Result<Vec<Job>, String> {
        let mut jobs = Vec::new();
        for cluster in self.clusters() {
            jobs.extend(self.jobs_on(&cluster).await?);
        }
        Ok(jobs)
    }

    pub(super) async fn jobs_on(&self, cluster: &Option<String>) -> Result<Vec<Job>, String> {
        let fixed = ["--noheader", "--all", "--array", Job::FORMAT].map(String::from);
        let filter = [format!("--name={}", self.job_name), format!("--user={}", self.user)];
        let output = run("squeue", fixed.into_iter().chain(filter).chain(option(cluster))).await?;
        Ok(output.lines().filter_map(|line| Job::parse(line, cluster)).collect())
    }

    /// Cancels those of `arrays` that are on `cluster`.
    pub(super) async fn cancel(
        &self,
        cluster: &Option<String>,
        arrays: &BTreeSet<Array>,
    ) -> Result<(), String> {
        let here = arrays.iter().filter(|array| array.cluster == *cluster);
        let ids: Vec<String> = here.map(|array| array.id.clone()).collect();
        if !ids.is_empty() {
            run("scancel", option(cluster).into_iter().chain(ids)).await?;
        }
        Ok(())
    }

    /// Where to look for why the first worker of an array ended, and its last line.
    pub(super) fn last_words(&self, array: &Array) -> String {
        let log = self.folder.join(format!("worker-{}_0.log", array.id));
        match fs::read_to_string(&log).unwrap_or_default().trim().lines().last() {
            Some(line) => format!("{} ends with: {line}", log.display()),
            None => format!("{} is missing or empty; can the nodes write there?", log.display()),
        }
    }

    /// With a `count` of 0, for one job that is no array.
    fn sbatch_arguments(&self, count: usize) -> Vec<OsString> {
        let SlurmSettings { cpus, memory, time, partition, account, extra_args, .. } =
            &self.settings;
        let mut options = vec!["--ntasks=1".into(), format!("--cpus-per-task={cpus}")];
        let named =
            [("mem", memory), ("time", time), ("partition", partition), ("account", account)];
        options.extend(
            named.iter().flat_map(|(name, value)| Some(format!("--{name}={}", value.as_ref()?))),
        );
        // Slurm reads `%` as a pattern in all of the path, even the part that `--chdir` gives.
        let folder = self.folder.to_string_lossy().replace('%', "%%");
        let job = if count > 0 { "%A_%a" } else { "%j_0" };
        options.push(format!("--output={folder}/worker-{job}.log"));
        options.extend(extra_args.iter().filter(|it| !OBSTRUCTIVE.contains(&it.as_str())).cloned());
        // The last of two options wins, and the supervision rests on these.
        options.extend(["--parsable".into(), format!("--job-name={}", self.job_name)]);
        options.extend(count.checked_sub(1).map(|last| format!("--array=0-{last}")));
        let mut arguments: Vec<OsString> = options.into_iter().map(OsString::from).collect();
        arguments.extend(["--chdir".into(), self.folder.clone().into()]);
        arguments.push(self.folder.join("worker.sh").into());
        arguments.extend(self.worker.iter().cloned());
        arguments
    }
}

fn option(cluster: &Option<String>) -> Option<String> {
    cluster.as_ref().map(|name| format!("--clusters={name}"))
}

/// The clusters that `sbatch` will choose from, as far as they have names.
fn named_clusters(arguments: &[String]) -> BTreeSet<String> {
    let value = |(at, argument): (usize, &String)| match argument.as_str() {
        "-M" | "--clusters" | "--cluster" => arguments.get(at + 1).cloned(),
        other => {
            let prefixes = ["--clusters=", "--cluster=", "-M"];
            prefixes.iter().find_map(|prefix| other.strip_prefix(prefix)).map(String::from)
        }
    };
    let inherited = ["SBATCH_CLUSTERS", "SLURM_CLUSTERS"].map(|name| env::var(name).ok());
    let given = arguments.iter().enumerate().rev().find_map(value);
    let names = given.or(inherited.into_iter().flatten().next()).unwrap_or_default();
    names.split(',').filter(|name| !["", "all"].contains(name)).map(String::from).collect()
}

/// The program's output, or its own words on why it failed.
async fn run(
    program: &str,
    arguments: impl IntoIterator<Item = impl AsRef<std::ffi::OsStr>>,
) -> Result<String, String> {
    let mut command = Command::new(program);
    // In a process group of its own, a second Ctrl-C does not stop `scancel`.
    command.args(arguments).stdin(Stdio::null()).process_group(0).kill_on_drop(true);
    // A user's defaults could hide jobs from `squeue`, make `scancel` skip them or ask, or point
    // either at another cluster. Those for `sbatch`, such as an account, are wanted.
    let is_harmful = |name: &str| match program {
        "sbatch" => name == "SBATCH_WAIT",
        _ => {
            name.starts_with("SQUEUE_") || name.starts_with("SCANCEL_") || name == "SLURM_CLUSTERS"
        }
    };
    for (name, _) in env::vars_os().filter(|(name, _)| name.to_str().is_some_and(is_harmful)) {
        command.env_remove(name);
    }
    let output = tokio::time::timeout(COMMAND_LIMIT, command.output())
        .await
        .map_err(|_| format!("{program} did not answer within {COMMAND_LIMIT:?}"))?
        .map_err(|error| match error.kind() {
            io::ErrorKind::NotFound => {
                format!("{program} is not on the PATH: `workers: slurm` needs a Slurm login node")
            }
            _ => format!("cannot run {program}: {error}"),
        })?;
    if !output.status.success() {
        let message = String::from_utf8_lossy(&output.stderr);
        return Err(format!("{program} failed ({}):\n{}", output.status, message.trim()));
    }
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_setting_and_path_is_one_argument() {
        let run_dir = tempfile::Builder::new().prefix("a $(b); c").tempdir().unwrap();
        let access_file = run_dir.path().canonicalize().unwrap().join("access.json");
        fs::write(&access_file, "").unwrap();
        let settings = r#"{"cpus": 8, "memory": "4G", "time": 30, "account": "x; y",
                           "extra_args": ["--comment=two words"]}"#;
        let settings = serde_json::from_str(settings).unwrap();
        let commands =
            Commands::new(settings, &ClusterOptions::new("/my bin/f", 0), &access_file).unwrap();
        let arguments = commands.sbatch_arguments(3);
        let arguments: Vec<&str> = arguments.iter().map(|it| it.to_str().unwrap()).collect();
        let options = ["--cpus-per-task=8", "--mem=4G", "--time=30", "--account=x; y"];
        assert_eq!(arguments[1..5], options);
        assert!(arguments.contains(&"--comment=two words") && arguments.contains(&"--array=0-2"));
        let access = access_file.to_str().unwrap();
        assert!(arguments.ends_with(&["/my bin/f", "worker", "--access", access, "--jobs", "8"]));
    }
}
