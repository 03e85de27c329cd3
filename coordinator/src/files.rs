//! Reading the user's text files, and comparing their paths.

use std::fs::File;
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use faultline_encoding::decode;
use faultline_frontend::{LoadError, SourceRange};

/// Reads a file in whichever encoding it was saved, unless it is larger than `limit_mib`.
pub fn read_text(path: &Path, limit_mib: u64) -> Result<String, LoadError> {
    let fail = |cause: String| LoadError::new(format!("cannot read {}: {cause}", path.display()));
    let limit = limit_mib << 20;
    let mut bytes = Vec::new();
    File::open(path)
        .and_then(|file| file.take(limit + 1).read_to_end(&mut bytes))
        .map_err(|error| fail(error.to_string()))?;
    if bytes.len() as u64 > limit {
        return Err(fail(format!("it is larger than the limit of {limit_mib} MiB")));
    }
    decode(&bytes).map(|(text, _)| text).map_err(|error| fail(error.to_string()))
}

/// An error about `length` characters of `text`, from a line and a column that start at 1.
pub fn error_at(
    path: &Path,
    text: &str,
    (line, column): (usize, usize),
    length: usize,
    message: impl Into<String>,
) -> LoadError {
    let mut error = LoadError::new(message);
    error.line_text = Some(text.lines().nth(line.max(1) - 1).unwrap_or_default().into());
    let (line, column) = (line.max(1) as u32, column.max(1) as u32);
    let end_column = column + length.max(1) as u32;
    error.range = Some(SourceRange { file: path.into(), line, column, end_line: line, end_column });
    error
}

/// The folder that paths in `file` are relative to. It is empty for the current one.
pub fn folder_of(file: &Path) -> &Path {
    file.parent().unwrap_or(Path::new(""))
}

/// One spelling for each file, so that paths can be compared.
pub fn canonical(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    path.canonicalize().or_else(|_| std::path::absolute(path)).unwrap_or_else(|_| path.into())
}

/// The way from the folder `base` to `path`. Both are [`canonical`].
pub fn relative(path: &Path, base: &Path) -> PathBuf {
    let shared = path.components().zip(base.components()).take_while(|(a, b)| a == b).count();
    let up = base.components().skip(shared).map(|_| Component::ParentDir);
    up.chain(path.components().skip(shared)).collect()
}

/// "did you mean ...?", if one of `known` is close to `word`, or else the whole list.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const MOST_LISTED: usize = 20;
    let known: Vec<&str> = known.into_iter().collect();
    let word = word.to_lowercase();
    let scored = known.iter().map(|name| (strsim::jaro_winkler(&word, &name.to_lowercase()), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((likeness, name)) if likeness > 0.75 => Some(format!("did you mean `{name}`?")),
        Some(_) if known.len() <= MOST_LISTED => {
            Some(format!("expected one of `{}`", known.join("`, `")))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn relative_paths_climb_out_of_the_base() {
        let base = Path::new("/a/b");
        assert_eq!(relative(Path::new("/a/b/c/d.c"), base), Path::new("c/d.c"));
        assert_eq!(relative(Path::new("/a/x.h"), base), Path::new("../x.h"));
    }

    #[test]
    fn the_nearest_word_is_suggested_and_a_far_one_is_not() {
        let known = ["reference", "versions"];
        assert_eq!(suggest("Verison", known).unwrap(), "did you mean `versions`?");
        assert_eq!(suggest("zzz", known).unwrap(), "expected one of `reference`, `versions`");
    }
}
