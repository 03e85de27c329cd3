//! A run's jobs in Slurm's queue, and what their reasons for waiting mean.

use std::collections::BTreeMap;

/// The reasons for waiting that only a change to the job or to the cluster's setup ends.
const HOPELESS: [&str; 10] = [
    "AccountNotAllowed",
    "BadConstraints",
    "DependencyNeverSatisfied",
    "InvalidAccount",
    "InvalidQOS",
    "MaxMemPerLimit",
    "PartitionConfig",
    "PartitionNodeLimit",
    "PartitionTimeLimit",
    "QOSNotAllowed",
];

/// A job array. Its number means something only on its own cluster.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Array {
    /// `None` for the one that Slurm's commands talk to by default.
    pub cluster: Option<String>,
    pub id: String,
}

/// One element of an array.
pub(super) struct Job {
    pub array: Array,
    state: String,
    reason: String,
}

impl Job {
    pub const FORMAT: &str = "--format=%F %T %r";

    pub fn parse(line: &str, cluster: &Option<String>) -> Option<Job> {
        let mut words = line.trim().splitn(3, ' ').map(|it| it.replace(char::is_control, " "));
        let id = words.next().filter(|id| id.parse::<u64>().is_ok())?;
        let (state, reason) = (words.next()?, words.next().unwrap_or_default());
        Some(Job { array: Array { cluster: cluster.clone(), id }, state, reason })
    }

    pub fn is_ending(&self) -> bool {
        self.state == "COMPLETING"
    }

    /// A limit on one job or node is passed for good. One on a user or group clears as jobs end.
    pub fn can_never_start(&self) -> bool {
        let reason = self.reason.as_str();
        let is_own_limit = ["PerJob", "PerNode"].iter().any(|part| reason.contains(part))
            || reason.starts_with("QOSMin");
        self.state == "PENDING" && (is_own_limit || HOPELESS.contains(&reason))
    }
}

/// Such as `2 pending (Priority), 30 running`.
pub(super) fn describe(jobs: &[Job]) -> String {
    let mut counts: BTreeMap<String, usize> = BTreeMap::new();
    for Job { state, reason, .. } in jobs {
        let mut text = state.to_lowercase();
        if state == "PENDING" && !["", "None"].contains(&reason.as_str()) {
            text += &format!(" ({reason})");
        }
        *counts.entry(text).or_default() += 1;
    }
    let parts: Vec<_> = counts.iter().map(|(text, count)| format!("{count} {text}")).collect();
    parts.join(", ")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_limit_that_waiting_cannot_meet_is_hopeless() {
        let job = |reason| Job::parse(&format!("7 PENDING {reason}"), &None).unwrap();
        for reason in ["PartitionTimeLimit", "QOSMaxWallDurationPerJobLimit", "AssocMaxCpuPerNode"]
        {
            assert!(job(reason).can_never_start(), "{reason}");
        }
        for reason in ["Priority", "QOSMaxJobsPerUserLimit", "JobHeldUser", "ReqNodeNotAvail, x"] {
            assert!(!job(reason).can_never_start(), "{reason}");
        }
        let jobs = [job("Priority"), job("None"), job("Priority")];
        assert_eq!(describe(&jobs), "1 pending, 2 pending (Priority)");
    }
}
