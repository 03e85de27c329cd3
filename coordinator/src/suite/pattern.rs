//! Expands a path that may be a glob, and names each match.

use std::path::{Path, PathBuf};

use glob::{MatchOptions, Pattern};

/// The files that `written` stands for, from `folder`, with `v2` before `v10`.
///
/// A match is named by the components from the first wildcard to the last, less the extension:
/// `versions/*/main.c` gives `v1`, and `*.c` gives `gcd`.
pub fn expand(folder: &Path, written: &str) -> Result<Vec<(String, PathBuf)>, String> {
    let is_wild = |text: &str| text.contains(['*', '?', '[']);
    let literal = folder.join(written);
    if !is_wild(written) || literal.exists() {
        let name = literal.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        return Ok(vec![(name, literal)]);
    }

    let parts: Vec<&str> = written.split('/').collect();
    let fixed_start = parts.iter().take_while(|part| !is_wild(part)).count();
    let fixed_end = parts.iter().rev().take_while(|part| !is_wild(part)).count();
    let root = if written.starts_with('/') { Path::new("/") } else { folder };
    let base = root.join(parts[..fixed_start].join("/"));
    let pattern =
        Path::new(&Pattern::escape(&base.to_string_lossy())).join(parts[fixed_start..].join("/"));
    let options = MatchOptions { require_literal_leading_dot: true, ..MatchOptions::new() };
    let paths = glob::glob_with(&pattern.to_string_lossy(), options)
        .map_err(|error| format!("this is no glob: {}", error.msg))?;

    let depth = |path: &Path| path.iter().filter(|part| *part != ".").count();
    let mut matches = Vec::new();
    for path in paths {
        let path = path.map_err(|error| error.to_string())?;
        let below: Vec<_> = path.iter().filter(|part| *part != ".").skip(depth(&base)).collect();
        let name: PathBuf = match below.len().saturating_sub(fixed_end) {
            end if end > 0 && fixed_end > 0 => below[..end].iter().collect(),
            _ => below.iter().collect::<PathBuf>().with_extension(""),
        };
        if !path.is_dir() {
            matches.push((name.to_string_lossy().into_owned(), path));
        }
    }
    if matches.is_empty() {
        return Err(format!("no file matches {}", literal.display()));
    }
    matches.sort_by(|a, b| alphanumeric_sort::compare_str(&a.0, &b.0));
    Ok(matches)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn names(files: &[&str], written: &str) -> Result<Vec<String>, String> {
        let root = tempfile::Builder::new().prefix("a [b] *").tempdir().unwrap();
        for file in files {
            let path = root.path().join(file);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, "").unwrap();
        }
        Ok(expand(root.path(), written)?.into_iter().map(|(name, _)| name).collect())
    }

    #[test]
    fn matches_are_named_by_their_wild_part_in_natural_order() {
        let siemens = ["alt/v10/p.c", "alt/v2/p.c", "alt/v2/q.c"];
        assert_eq!(names(&siemens, "./alt/*/p.c").unwrap(), ["v2", "v10"]);
        assert_eq!(names(&siemens, "**/*.c").unwrap(), ["alt/v2/p", "alt/v2/q", "alt/v10/p"]);
        assert_eq!(names(&["b.c", "a.c", "._a.c"], "*.c").unwrap(), ["a", "b"]);
    }

    #[test]
    fn a_file_whose_name_looks_like_a_glob_is_taken_as_it_is() {
        assert_eq!(names(&["a[1].c", "a1.c"], "a[1].c").unwrap(), ["a[1]"]);
    }

    #[test]
    fn a_glob_without_matches_is_an_error() {
        assert!(names(&["a.c"], "*.h").unwrap_err().starts_with("no file matches"));
    }
}
