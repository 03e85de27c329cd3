//! The calls to `sbatch`, `squeue` and `scancel`.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::time::Duration;
use std::{fs, io};

use tokio::process::Command;

use super::SlurmSettings;

/// The worker's command line comes as arguments, so no path or setting is ever read by a shell.
const JOB_SCRIPT: &str = "#!/bin/sh\nexec \"$@\"\n";

const COMMAND_LIMIT: Duration = Duration::from_secs(120);

/// One element of a job array.
pub(super) struct Job {
    pub array: String,
    pub is_ending: bool,
}

pub(super) struct Commands {
    settings: SlurmSettings,
    /// Holds the job script and the workers' logs.
    folder: PathBuf,
    worker: Vec<OsString>,
    /// The same for every attempt at a run, so that the jobs of a killed one can be found.
    job_name: String,
    user: u32,
    /// Set once `sbatch` says that the jobs went to another cluster.
    cluster: Option<String>,
}

impl Commands {
    pub(super) fn new(
        settings: SlurmSettings,
        executable: &Path,
        access_file: &Path,
    ) -> io::Result<Commands> {
        let access_file = access_file.canonicalize()?;
        let folder = access_file.with_file_name("slurm");
        fs::create_dir_all(&folder)?;
        fs::write(folder.join("worker.sh"), JOB_SCRIPT)?;
        let hash = blake3::hash(folder.as_os_str().as_encoded_bytes()).to_hex();
        // A bare name is for the node to find on its PATH.
        let is_bare = executable.parent() == Some(Path::new(""));
        let executable = if is_bare { executable.into() } else { std::path::absolute(executable)? };
        let mut worker = vec![executable.into(), "worker".into()];
        worker.extend(["--access".into(), access_file.clone().into()]);
        worker.extend(["--jobs".into(), settings.cpus.to_string().into()]);
        let (job_name, user) =
            (format!("faultline-{}", &hash[..10]), access_file.metadata()?.uid());
        Ok(Commands { settings, folder, worker, job_name, user, cluster: None })
    }

    /// Submits an array of `count` workers, and gives its number.
    pub(super) async fn submit(&mut self, count: usize) -> Result<String, String> {
        let output = run("sbatch", self.sbatch_arguments(count)).await?;
        // Sites wrap sbatch, and their notices come first.
        let line = output.lines().rfind(|line| !line.trim().is_empty()).unwrap_or("").trim();
        let (array, cluster) = line.split_once(';').map_or((line, None), |(id, at)| (id, Some(at)));
        if array.parse::<u64>().is_err() {
            return Err(format!("sbatch gave no job number: {}", output.trim()));
        }
        self.cluster = cluster.map(|name| format!("--clusters={name}"));
        Ok(array.into())
    }

    /// The jobs of this run that are in the queue.
    pub(super) async fn jobs(&self) -> Result<Vec<Job>, String> {
        let fixed = ["--noheader", "--all", "--array", "--format=%F %T"].map(String::from);
        let filter = [format!("--name={}", self.job_name), format!("--user={}", self.user)];
        let output =
            run("squeue", fixed.into_iter().chain(filter).chain(self.cluster.clone())).await?;
        let jobs = output.lines().filter_map(|line| line.trim().split_once(' '));
        let jobs = jobs.filter(|(array, _)| array.parse::<u64>().is_ok());
        Ok(jobs
            .map(|(id, state)| Job { array: id.into(), is_ending: state == "COMPLETING" })
            .collect())
    }

    pub(super) async fn cancel(&self, arrays: &BTreeSet<String>) -> Result<(), String> {
        if !arrays.is_empty() {
            run("scancel", self.cluster.iter().chain(arrays)).await?;
        }
        Ok(())
    }

    /// Where to look for why the first worker of an array ended, and its last line.
    pub(super) fn last_words(&self, array: &str) -> String {
        let log = self.folder.join(format!("worker-{array}_0.log"));
        match fs::read_to_string(&log).unwrap_or_default().trim().lines().last() {
            Some(line) => format!("{} ends with: {line}", log.display()),
            None => format!("{} is missing or empty; can the nodes write there?", log.display()),
        }
    }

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
        options.push(format!("--output={folder}/worker-%A_%a.log"));
        options.extend(extra_args.iter().cloned());
        // The last of two options wins, and the supervision rests on these.
        options.extend(["--parsable".into(), format!("--job-name={}", self.job_name)]);
        options.push(format!("--array=0-{}", count - 1));
        let mut arguments: Vec<OsString> = options.into_iter().map(OsString::from).collect();
        arguments.extend(["--chdir".into(), self.folder.clone().into()]);
        arguments.push(self.folder.join("worker.sh").into());
        arguments.extend(self.worker.iter().cloned());
        arguments
    }
}

/// The program's output, or its own words on why it failed.
async fn run(
    program: &str,
    arguments: impl IntoIterator<Item = impl AsRef<std::ffi::OsStr>>,
) -> Result<String, String> {
    let mut command = Command::new(program);
    // In a process group of its own, a second Ctrl-C does not stop `scancel`.
    command.args(arguments).stdin(Stdio::null()).process_group(0).kill_on_drop(true);
    // A user's defaults for the queue's display could hide the jobs.
    for name in ["SQUEUE_STATES", "SQUEUE_PARTITION", "SQUEUE_ACCOUNT", "SQUEUE_QOS"] {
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
        let commands = Commands::new(settings, Path::new("/my bin/f"), &access_file).unwrap();
        let arguments = commands.sbatch_arguments(3);
        let arguments: Vec<&str> = arguments.iter().map(|it| it.to_str().unwrap()).collect();
        let options = ["--cpus-per-task=8", "--mem=4G", "--time=30", "--account=x; y"];
        assert_eq!(arguments[1..5], options);
        assert!(arguments.contains(&"--comment=two words") && arguments.contains(&"--array=0-2"));
        let access = access_file.to_str().unwrap();
        assert!(arguments.ends_with(&["/my bin/f", "worker", "--access", access, "--jobs", "8"]));
    }
}
