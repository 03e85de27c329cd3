//! Finds the folders that a pattern with named parts matches, such as `{task}-bug-{number}`.

use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use regex::{Captures, Regex};

/// `{name}`, or `{name:regex}`.
static PART: LazyLock<Regex> =
    LazyLock::new(|| Regex::new(r"\{(\w+)(?::([^{}/]+))?\}").expect("the pattern is valid"));

/// A folder that holds one version.
#[derive(Clone, Default)]
pub struct Match {
    /// From the suite's folder.
    pub path: PathBuf,
    parts: Vec<(String, String)>,
}

impl Match {
    /// A path with the names of parts in it, as seen from the suite's folder.
    pub fn fill(&self, written: &str) -> Result<String, String> {
        if self.path.as_os_str().is_empty() {
            return Ok(written.into());
        }
        let value = |name: &str| self.parts.iter().find(|it| it.0 == name).map(|it| it.1.clone());
        if let Some(unknown) = PART.captures_iter(written).find(|it| value(&it[1]).is_none()) {
            return Err(format!("`each` has no part `{}`", &unknown[1]));
        }
        let filled =
            PART.replace_all(written, |part: &Captures| value(&part[1]).unwrap_or_default());
        Ok(self.path.join(&*filled).to_string_lossy().into_owned())
    }
}

/// In natural order. A part stands for any text within one name, unless it has a regular expression.
pub fn expand(folder: &Path, written: &str) -> Result<Vec<Match>, String> {
    let mut matches = vec![Match::default()];
    for component in Path::new(written) {
        let component = component.to_string_lossy();
        if !PART.is_match(&component) {
            matches.iter_mut().for_each(|it| it.path.push(&*component));
            continue;
        }
        let pattern = as_regex(&component)?;
        matches = matches.iter().flat_map(|outer| within(folder, outer, &pattern)).collect();
    }
    matches.retain(|it| folder.join(&it.path).is_dir());
    if matches.is_empty() {
        return Err(format!("no folder matches {}", folder.join(written).display()));
    }
    matches.sort_by(|a, b| alphanumeric_sort::compare_path(&a.path, &b.path));
    Ok(matches)
}

fn as_regex(component: &str) -> Result<Regex, String> {
    let (mut pattern, mut done) = (String::from("^"), 0);
    for part in PART.captures_iter(component) {
        let (whole, own) = (part.get_match(), part.get(2).map_or(".+?", |it| it.as_str()));
        pattern +=
            &format!("{}(?<{}>{own})", regex::escape(&component[done..whole.start()]), &part[1]);
        done = whole.end();
    }
    Regex::new(&format!("{pattern}{}$", regex::escape(&component[done..])))
        .map_err(|it| it.to_string())
}

fn within(folder: &Path, outer: &Match, pattern: &Regex) -> Vec<Match> {
    let entries =
        std::fs::read_dir(folder.join(".").join(&outer.path)).into_iter().flatten().flatten();
    let matched = |name: String| {
        let found = pattern.captures(&name).filter(|_| !name.starts_with('.'))?;
        let part = |part: &str| Some((part.to_owned(), found.name(part)?.as_str().to_owned()));
        let parts =
            outer.parts.iter().cloned().chain(pattern.capture_names().flatten().filter_map(part));
        Some(Match { path: outer.path.join(&name), parts: parts.collect() })
    };
    entries.filter_map(|entry| matched(entry.file_name().into_string().ok()?)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn parts_name_the_files_of_each_folder() {
        let root = tempfile::tempdir().unwrap();
        for folder in ["set/10-A-bug-7", "set/9-B-bug-12", "set/x-C-bug-1", "set/notes"] {
            std::fs::create_dir_all(root.path().join(folder)).unwrap();
        }
        let all = expand(root.path(), r"set/{contest:\d+}-{task}-bug-{n}").unwrap();
        let files: Vec<_> = all.iter().map(|it| it.fill("{task}{n}.c").unwrap()).collect();
        assert_eq!(files, ["set/9-B-bug-12/B12.c", "set/10-A-bug-7/A7.c"]);
        assert_eq!(all[0].fill("{other}.c").unwrap_err(), "`each` has no part `other`");
        assert!(expand(root.path(), "set/{a}/{b}").is_err());
    }
}
