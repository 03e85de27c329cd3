//! Keeps the times of a resumed sweep honest.
//!
//! A resumed sweep analyses every version again, from stored verdicts, so that nothing is ever
//! stale. That takes next to no time. So a trial that ended in an earlier attempt keeps the time
//! that it took then, and one whose version was only begun is marked as cached.

use std::collections::HashMap;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::Path;
use std::sync::Mutex;

use serde::{Deserialize, Serialize};

/// The name holds the format's version. Each line is a key and its time, or null for a version.
const FILE: &str = "times-1.jsonl";

#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Time {
    pub seconds: f64,
    /// Some of the verdicts were not solved within these seconds, but in an earlier run.
    pub cached: bool,
}

pub struct Times {
    earlier: HashMap<String, Option<Time>>,
    file: Mutex<File>,
}

impl Times {
    pub fn open(folder: &Path) -> io::Result<Times> {
        let path = folder.join(FILE);
        let mut file = File::options().create(true).append(true).open(&path)?;
        let bytes = fs::read(&path)?;
        if bytes.last().is_some_and(|&last| last != b'\n') {
            file.write_all(b"\n")?;
        }
        let lines = bytes.split(|&byte| byte == b'\n');
        let earlier = lines.filter_map(|line| serde_json::from_slice(line).ok()).collect();
        Ok(Times { earlier, file: Mutex::new(file) })
    }

    /// Call it before any obligation of `version` is asked.
    pub fn begin(&self, version: &str) -> io::Result<()> {
        self.append(version, None)
    }

    /// The time to report for `trial`, a key that covers its sources and settings.
    pub fn end(&self, version: &str, trial: &str, mut measured: Time) -> io::Result<Time> {
        if let Some(&Some(earlier)) = self.earlier.get(trial) {
            return Ok(earlier);
        }
        measured.cached |= self.earlier.contains_key(version);
        self.append(trial, Some(measured)).map(|()| measured)
    }

    fn append(&self, key: &str, time: Option<Time>) -> io::Result<()> {
        if self.earlier.contains_key(key) {
            return Ok(());
        }
        let line = serde_json::to_string(&(key, time))? + "\n";
        self.file.lock().expect("writing does not panic").write_all(line.as_bytes())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_of_format_1_are_read() {
        let folder = tempfile::tempdir().unwrap();
        let line = r#"["a",{"seconds":1.5,"cached":true}]"#;
        fs::write(folder.path().join("times-1.jsonl"), line).unwrap();
        let time = Times::open(folder.path()).unwrap().end("v1", "a", Time::default()).unwrap();
        assert_eq!(time, Time { seconds: 1.5, cached: true });
    }

    #[test]
    fn an_ended_trial_keeps_its_time_and_a_begun_one_is_marked() {
        let folder = tempfile::tempdir().unwrap();
        let fresh = |seconds| Time { seconds, cached: false };
        fs::write(folder.path().join(FILE), "[\"torn\",{\"sec").unwrap();
        let first = Times::open(folder.path()).unwrap();
        first.begin("v1").unwrap();
        assert_eq!(first.end("v1", "a", fresh(9.0)).unwrap(), fresh(9.0));

        let resumed = Times::open(folder.path()).unwrap();
        assert_eq!(resumed.end("v1", "a", fresh(0.1)).unwrap(), fresh(9.0));
        assert_eq!(
            resumed.end("v1", "b", fresh(2.0)).unwrap(),
            Time { seconds: 2.0, cached: true }
        );
        assert_eq!(resumed.end("v2", "c", fresh(3.0)).unwrap(), fresh(3.0));
    }
}
