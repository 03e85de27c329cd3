//! Takes each file's preprocessor flags from a JSON compilation database.

use std::path::{Path, PathBuf};

use faultline_frontend::{Input, LoadError};
use serde::Deserialize;

use crate::paths::{canonical, folder_of, relative};
use crate::text::{error_at, read_text};

const MOST_MIB: u64 = 1024;

/// The flags that give source text its meaning. No other reaches the compiler: a database is data,
/// and flags such as `-fplugin`, `-B` and `-o` run programs or write files.
const WITH_FOLDER: [&str; 4] = ["-I", "-isystem", "-iquote", "-idirafter"];
const WITH_HEADER: [&str; 2] = ["-include", "-imacros"];
const WITH_NAME: [&str; 2] = ["-D", "-U"];
const ALONE: [&str; 4] = ["-ansi", "-nostdinc", "-ffreestanding", "-pthread"];
/// Dropped together with the next word, which could look like a flag that is kept.
const DROPPED_WITH_VALUE: [&str; 7] =
    ["-o", "-MF", "-MT", "-MQ", "-Xclang", "-Xlinker", "-include-pch"];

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
        input.file_flags.insert(spelled, preprocessor_flags(&words, &directory, &here));
    }
    if input.files.is_empty() {
        return Err(LoadError::new(format!("{} lists no C file", path.display())));
    }
    Ok(wanted.into_iter().map(|(_, spelled)| spelled).collect())
}

/// Paths in `command` are relative to `directory`. Those that come back are relative to `here`
/// where they lie below it, so that findings in headers have names that a patch can use.
fn preprocessor_flags(command: &[String], directory: &Path, here: &Path) -> Vec<String> {
    let spell = |path: &str| {
        let path = canonical(&directory.join(path));
        let short = path.strip_prefix(here).map(|below| Path::new(".").join(below));
        short.unwrap_or(path).display().to_string()
    };
    let mut flags = Vec::new();
    let mut words = command.iter().skip(1).map(String::as_str);
    while let Some(word) = words.next() {
        let mut with_value = WITH_FOLDER.iter().chain(&WITH_HEADER).chain(&WITH_NAME);
        if DROPPED_WITH_VALUE.contains(&word) {
            words.next();
        } else if ALONE.contains(&word) || word.starts_with("-std=") {
            flags.push(word.into());
        } else if let Some(flag) = with_value.find(|flag| word.starts_with(**flag)) {
            let joined = Some(&word[flag.len()..]).filter(|value| !value.is_empty());
            let Some(value) = joined.or_else(|| words.next()) else { break };
            // A header that is not in `directory` is looked for on the include path.
            let is_path = WITH_FOLDER.contains(flag)
                || WITH_HEADER.contains(flag) && directory.join(value).exists();
            flags.push(format!("{flag}{}", if is_path { spell(value) } else { value.into() }));
        }
    }
    flags
}

#[cfg(test)]
mod tests {
    use super::*;

    fn flags(command: &str) -> Vec<String> {
        let words = shlex::split(command).unwrap();
        preprocessor_flags(&words, Path::new("/no/project"), Path::new("/no/project"))
    }

    #[test]
    fn preprocessor_flags_are_kept_joined_or_apart() {
        assert_eq!(
            flags(
                r#"cc -Iinc -isystem /no/sys -D 'MSG="a b"' -UX -std=c11 -include config.h -c a.c"#
            ),
            ["-I./inc", "-isystem/no/sys", r#"-DMSG="a b""#, "-UX", "-std=c11", "-includeconfig.h"]
        );
    }

    #[test]
    fn flags_that_run_or_write_something_are_dropped() {
        let command = "cc -fplugin=x.so -B/bin -wrapper sh -MD -MF -Ideps -o -DX @more -DKEPT a.c";
        assert_eq!(flags(command), ["-DKEPT"]);
    }
}
