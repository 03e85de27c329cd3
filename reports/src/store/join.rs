//! Takes the rows of other tools over from an earlier run.

use std::collections::{BTreeMap, HashSet};
use std::path::PathBuf;

use super::Run;
use super::merge::unite;
use crate::row::{self, Row};
use crate::wording::some_of;

/// The rows that were taken over, and the folders that hold their details.
pub(crate) struct Adopted {
    pub folders: Vec<PathBuf>,
    keys: HashSet<[String; 3]>,
}

impl Adopted {
    pub fn is_empty(&self) -> bool {
        self.keys.is_empty()
    }

    pub fn holds(&self, key: [&str; 3]) -> bool {
        self.keys.contains(&key.map(String::from))
    }
}

impl Run {
    /// Adds the tools of `earlier` that this run lacks, on the versions that both have with the
    /// same input. What else those tools have is named in a warning.
    pub fn adopt(&mut self, earlier: Run, folders: Vec<PathBuf>) -> Adopted {
        let (info, theirs) = (&self.info, &earlier.info);
        let tools: HashSet<_> =
            self.rows.iter().map(|row| (&*row.suite, info.shown_name(&row.tool))).collect();
        let versions: HashSet<_> = self.rows.iter().map(|row| (&row.suite, &row.version)).collect();
        let (mut taken, mut left): (Vec<Row>, BTreeMap<&str, Vec<String>>) = Default::default();
        for row in &earlier.rows {
            if tools.contains(&(&*row.suite, theirs.shown_name(&row.tool))) {
                continue;
            }
            let input = format!("{}/{}", row.suite, row.version);
            if versions.contains(&(&row.suite, &row.version))
                && info.inputs.get(&input) == theirs.inputs.get(&input)
            {
                taken.push(row.clone());
            } else {
                left.entry(&row.tool).or_default().push(input);
            }
        }
        let date = theirs.date();
        self.warnings.extend(left.iter().map(|(tool, inputs)| {
            format!(
                "the results of {tool} from {date} are left out for versions that have changed or \
                 are not in the latest run: {}",
                some_of(inputs)
            )
        }));

        let keys = taken.iter().map(|row| <[&str; 3]>::from(row.key()).map(String::from)).collect();
        if !taken.is_empty() {
            self.describe(&taken, earlier.info);
            self.rows.append(&mut taken);
            row::sort(&mut self.rows, &self.info.tools);
        }
        Adopted { folders, keys }
    }

    fn describe(&mut self, taken: &[Row], mut theirs: super::RunInfo) {
        let (info, date) = (&mut self.info, theirs.date());
        let pairs: HashSet<_> = taken.iter().map(|row| (&row.tool, &row.suite)).collect();
        for &(tool, suite) in &pairs {
            info.limits.extend(theirs.limits.remove_entry(&format!("{tool} on {suite}")));
            let described = theirs.tool_info.get(tool).cloned().unwrap_or_default();
            let described = info.tool_info.entry(tool.clone()).or_insert(described);
            described.earlier.get_or_insert_with(|| date.clone());
        }
        // The first tool is the one that the others are set against, so it stays the first.
        let is_shown =
            |tool: &String| info.tools.contains(tool) || pairs.iter().any(|it| it.0 == tool);
        theirs.tools.retain(is_shown);
        unite(&mut theirs.tools, std::mem::take(&mut info.tools));
        info.tools = theirs.tools;
        unite(&mut info.workers, theirs.workers);
        unite(&mut info.solver_versions, theirs.solver_versions);
        theirs.published.retain(|source| info.published.iter().all(|it| it.label != source.label));
        info.published.append(&mut theirs.published);
    }
}
