//! Takes each file's preprocessor flags from a JSON compilation database.

use std::path::{Path, PathBuf};

use faultline_frontend::{Input, LoadError};
use serde::Deserialize;

use crate::paths::{canonical, folder_of, relative};
use crate::text::{error_at, read_text};

const MOST_MIB: u64 = 1024;

#[derive(Deserialize)]
struct Entry {
    directory: PathBuf,
    file: PathBuf,
    arguments: Option<Vec<String>>,
    command: Option<String>,
}

/// Gives each file of `input` its flags from `database`, a `compile_commands.json` or its folder.
/// An input without files gets all C files of the database.
///
/// Returns the files that the database does not list.
pub fn apply_compile_commands(
    database: &Path,
    input: &mut Input,
) -> Result<Vec<PathBuf>, LoadError> {
    let path =
        if database.is_dir() { database.join("compile_commands.json") } else { database.into() };
    let text = read_text(&path, MOST_MIB)?;
    let entries: Vec<Entry> = serde_json::from_str(&text).map_err(|error| {
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        let message = format!("this is no compilation database: {cause}");
        error_at(&path, &text, (error.line(), error.column()), 1, message)
    })?;

    let take_all = input.files.is_empty();
    let here = canonical(Path::new("."));
    let mut wanted: Vec<_> = input.files.iter().map(|it| (canonical(it), it.clone())).collect();
    for entry in entries {
        let directory = folder_of(&path).join(&entry.directory);
        let file = canonical(&directory.join(&entry.file));
        let spelled = match wanted.iter().position(|(it, _)| *it == file) {
            Some(index) => wanted.remove(index).1,
            None if take_all && file.extension().is_some_and(|it| it == "c") => {
                if file.starts_with(&here) { relative(&file, &here) } else { file }
            }
            None => continue,
        };
        // A file that is compiled twice is read as it is compiled first.
        if input.file_flags.contains_key(&spelled) {
            continue;
        }
        let words = entry.arguments.or_else(|| shlex::split(entry.command.as_ref()?));
        let words = words.ok_or_else(|| {
            let (path, file) = (path.display(), entry.file.display());
            LoadError::new(format!("{path}: the entry for {file} has no well-formed command"))
        })?;
        if take_all {
            input.files.push(spelled.clone());
        }
        input.set_command(spelled, &words, &directory, &|path| spell(path, &here));
    }
    if input.files.is_empty() {
        return Err(LoadError::new(format!("{} lists no C file", path.display())));
    }
    Ok(wanted.into_iter().map(|(_, spelled)| spelled).collect())
}

/// Relative to `here` where it lies below, so that findings in headers have names that a patch can
/// use.
fn spell(path: &Path, here: &Path) -> String {
    let path = canonical(path);
    let short = path.strip_prefix(here).map(|below| Path::new(".").join(below));
    short.unwrap_or(path).display().to_string()
}
