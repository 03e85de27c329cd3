//! A sweep that is long enough to be disturbed, and the results that it must give.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;

use tempfile::TempDir;

use super::FAULTLINE;
use super::processes::Running;

const VERSIONS: u32 = 80;

/// The results of a run that nothing disturbed, and how many obligations it solved.
pub static UNDISTURBED: LazyLock<(Vec<String>, u64)> = LazyLock::new(|| {
    let suite = Suite::new("");
    let log = suite.finish(suite.sweep(&["--jobs", "2"]));
    let results = results(&suite.out());
    assert_eq!(results.len() as u32, VERSIONS);
    assert!(results.iter().all(|row| row.contains("status=failed") && row.contains("hit=true")));
    (results, solved(&log))
});

pub struct Suite(TempDir);

impl Suite {
    /// `settings` are more lines for the config.
    pub fn new(settings: &str) -> Suite {
        // The name checks that paths are never read by a shell.
        let folder = tempfile::Builder::new().prefix("a $(b); 100%j ").tempdir().unwrap();
        let write = |name: &str, text: &str| fs::write(folder.path().join(name), text).unwrap();
        let mut suite = String::from("name: caps\nreference: cap.c\nversions:\n");
        write("cap.c", &cap(0, 0));
        for n in 1..=VERSIONS {
            write(&format!("v{n}.c"), &cap(n, n + 1));
            suite += &format!("  - {{id: v{n}, file: v{n}.c, faulty_lines: [5]}}\n");
        }
        write("suite.yaml", &suite);
        write("sweep.yaml", &format!("suites: [suite.yaml]\ntools: [faultline]\n{settings}"));
        Suite(folder)
    }

    pub fn out(&self) -> PathBuf {
        self.0.path().join("out")
    }

    pub fn sweep(&self, options: &[&str]) -> Running {
        sweep(&self.0.path().join("sweep.yaml"), &self.out(), options)
    }

    /// Waits until more verdicts are on disk than there are now.
    pub fn wait_for_verdicts(&self, sweep: &mut Running) {
        // A store takes four pages before it holds anything.
        let size = || fs::metadata(self.out().join("verdicts.sqlite")).map_or(0, |file| file.len());
        for _ in 0..2 {
            // A commit grows the file before it is complete, so the one after it is waited for.
            let before = size().max(4 * 4096);
            sweep.wait_until("verdicts are stored", || size() > before);
        }
        assert!(!self.out().join("results.csv").exists(), "the sweep is already over");
    }

    /// Waits for a successful end, and gives the sweep's standard error.
    pub fn finish(&self, mut sweep: Running) -> String {
        let (code, log) = sweep.finish();
        assert_eq!(code, Some(0), "{log}");
        log
    }

    /// The same, for a sweep that must have the undisturbed results.
    pub fn finish_whole(&self, sweep: Running) -> String {
        let log = self.finish(sweep);
        assert_eq!(results(&self.out()), UNDISTURBED.0);
        log
    }
}

fn cap(limit: u32, assigned: u32) -> String {
    format!(
        "/*@ ensures \\result == (x + y > {limit} ? {limit} : x + y); */\n\
         int cap(short x, short y) {{\n  int sum = x + y;\n  if (sum > {limit})\n    \
         sum = {assigned};\n  return sum;\n}}\n"
    )
}

pub fn sweep(config: &Path, out: &Path, options: &[&str]) -> Running {
    let mut command = Command::new(FAULTLINE);
    command.arg("sweep").arg(config).arg("--out").arg(out).arg("--no-repair").args(options);
    Running::start(command.stdout(Stdio::null()).stderr(Stdio::piped()))
}

/// The rows of `results.csv`, less the times.
pub fn results(out: &Path) -> Vec<String> {
    let mut table = csv::Reader::from_path(out.join("results.csv")).unwrap();
    let names = table.headers().unwrap().clone();
    let row = |record: csv::StringRecord| {
        let cells = names.iter().zip(&record);
        let cells = cells.filter(|(name, _)| !name.contains("seconds") && *name != "cached");
        cells.map(|(name, cell)| format!("{name}={cell}")).collect::<Vec<_>>().join(" ")
    };
    table.into_records().map(Result::unwrap).map(row).collect()
}

/// The obligations that a sweep solved itself, from its last line of progress.
pub fn solved(log: &str) -> u64 {
    let before = log.rsplit_once(" solved").expect("there is a line of progress").0;
    before.rsplit(' ').next().unwrap().replace(',', "").parse().unwrap()
}
