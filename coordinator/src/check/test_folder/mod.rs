//! Reads a folder of tests.

mod pairs;

use std::path::Path;

use faultline_analysis::testing::{TestCase, with_line_feeds};
use faultline_encoding::{Encoding, decode};
use faultline_frontend::LoadError;

use crate::paths::folder_of;
use crate::text::{read_bytes, read_text, unreadable, with_newlines};
use pairs::{Pair, Unpaired, Wanted, pairs};

const LARGEST_FILE_MIB: u64 = 64;
const LARGEST_ARGUMENTS_MIB: u64 = 2;
const LARGEST_FOLDER_MIB: usize = 1024;

const CONVENTIONS: &str = "a test is `X.in` with `X.out`, `X.ans` or `X.expected`; \
                           `input…` with `output…`; or `in.…` with `out.…`";

#[derive(Debug)]
pub struct ReadTest {
    pub test: TestCase,
    pub has_output: bool,
}

/// The tests in a folder or, if it has none, in the folders directly below it. A path that ends in a
/// glob, such as `tests/easy*`, stands for the tests of its folder whose inputs match.
pub fn read_tests(path: &Path, may_lack_outputs: bool) -> Result<Vec<ReadTest>, LoadError> {
    let name = path.file_name().and_then(|it| it.to_str());
    let glob = name.filter(|it| it.contains(['*', '?', '[']) && !path.exists());
    let chosen = glob.map(glob::Pattern::new).transpose();
    let chosen = chosen
        .map_err(|it| LoadError::new(format!("{} is no glob: {}", path.display(), it.msg)))?;
    let folder = &if chosen.is_some() { Path::new(".").join(folder_of(path)) } else { path.into() };
    let wanted = Wanted { chosen: chosen.as_ref(), may_lack_outputs };

    let (mut files, folders) = list(folder)?;
    if pairs(&files, wanted).is_ok_and(|pairs| pairs.is_empty()) {
        for inner in folders {
            files.extend(list(&folder.join(&inner))?.0.iter().map(|it| format!("{inner}/{it}")));
        }
    }
    let pairs = pairs(&files, wanted).map_err(|unpaired| explain(folder, unpaired))?;
    if pairs.is_empty() {
        return Err(error(format!("{} holds no test", path.display()), CONVENTIONS));
    }
    let mut size = 0;
    let read_one = |pair: &Pair| {
        let test = read_test(folder, pair)?;
        size += test.input.len() + test.expected.len();
        if size > LARGEST_FOLDER_MIB << 20 {
            let message =
                format!("the tests in {} exceed {LARGEST_FOLDER_MIB} MiB", folder.display());
            return Err(error(message, "split them into several folders"));
        }
        Ok(ReadTest { test, has_output: pair.expected.is_some() })
    };
    pairs.iter().map(read_one).collect()
}

fn error(message: String, help: impl Into<String>) -> LoadError {
    let mut error = LoadError::new(message);
    error.help = Some(help.into());
    error
}

/// The names of the files and of the folders, without hidden ones.
fn list(folder: &Path) -> Result<(Vec<String>, Vec<String>), LoadError> {
    let fail =
        |cause| LoadError::new(format!("cannot read the folder {}: {cause}", folder.display()));
    let mut names = Vec::new();
    for entry in std::fs::read_dir(folder).map_err(fail)? {
        names.push(entry.map_err(fail)?.file_name().to_string_lossy().into_owned());
    }
    names.retain(|name| !name.starts_with('.') && name != "__MACOSX" && !is_compiled(folder, name));
    names.sort();
    Ok(names.into_iter().partition(|name| !folder.join(name).is_dir()))
}

/// A compiler's `a.out` is no expected output.
fn is_compiled(folder: &Path, name: &str) -> bool {
    name == "a.out" && read_file(&folder.join(name)).is_ok_and(|it| it.starts_with(b"\x7fELF"))
}

fn explain(folder: &Path, unpaired: Unpaired) -> LoadError {
    let path = |file| folder.join(file).display().to_string();
    match unpaired {
        Unpaired::NoOutput(file, names) => {
            error(format!("{} has no expected output", path(file)), format!("add `{}`", names[0]))
        }
        Unpaired::NoInput(file) => error(
            format!("{} has no input", path(file)),
            format!("{CONVENTIONS}; the input may be an empty file"),
        ),
        Unpaired::TwoOutputs(file, [first, second]) => error(
            format!("{} has two expected outputs", path(file)),
            format!("remove `{first}` or `{second}`"),
        ),
    }
}

fn read_test(folder: &Path, pair: &Pair) -> Result<TestCase, LoadError> {
    let read = |file| read_file(&folder.join(file)).map(as_on_unix);
    let input = pair.input.map(read).transpose()?.unwrap_or_default();
    let arguments = pair.arguments.map(|file| read_arguments(&folder.join(file))).transpose()?;
    let (name, arguments) = (pair.name.into(), arguments.unwrap_or_default());
    Ok(TestCase {
        call: None,
        name,
        arguments,
        input,
        expected: pair.expected.map(read).transpose()?.unwrap_or_default(),
    })
}

fn read_file(path: &Path) -> Result<Vec<u8>, LoadError> {
    require_regular(path)?;
    read_bytes(path, LARGEST_FILE_MIB)
}

/// Opening a pipe would wait for ever.
fn require_regular(path: &Path) -> Result<(), LoadError> {
    if path.metadata().is_ok_and(|it| !it.is_file()) {
        return Err(unreadable(path, "it is no regular file"));
    }
    Ok(())
}

/// Words, with the quotes of a POSIX shell and none of its expansions.
fn read_arguments(path: &Path) -> Result<Vec<String>, LoadError> {
    require_regular(path)?;
    let text = with_newlines(&read_text(path, LARGEST_ARGUMENTS_MIB)?);
    shlex::split(&text).ok_or_else(|| {
        let message = format!("{} ends inside quotes or after a backslash", path.display());
        error(message, "arguments are quoted as in a POSIX shell")
    })
}

/// Text loses its byte-order mark, UTF-16 becomes UTF-8, and lines end in LF. A program reads
/// bytes, so a legacy code page stays as it is, and so does all of a file that is not text.
fn as_on_unix(bytes: Vec<u8>) -> Vec<u8> {
    let is_marked = matches!(bytes[..], [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let is_binary = |text: &str| text.contains(|it: char| it.is_control() && !it.is_whitespace());
    let text = match decode(&bytes) {
        Ok((_, Encoding::Legacy)) => bytes,
        Ok((text, Encoding::Utf16)) if !is_marked && is_binary(&text) => return bytes,
        Ok((text, _)) => text.into_bytes(),
        Err(_) => return bytes,
    };
    if text.contains(&b'\n') {
        return with_line_feeds(&text).into_owned();
    }
    text.into_iter().map(|it| if it == b'\r' { b'\n' } else { it }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_is_normalized_and_other_bytes_are_kept() {
        for saved in
            [&b"\xEF\xBB\xBF1\r\n2"[..], b"\xFF\xFE1\0\r\0\n\x002\0", b"1\0\n\x002\0", b"1\r2"]
        {
            assert_eq!(as_on_unix(saved.into()), b"1\n2");
        }
        for kept in [&b"caf\xE9\n"[..], b"\0\0\0\r\n", b"\x01\0\x02\0", b"9%\r10%\n"] {
            assert_eq!(as_on_unix(kept.into()), kept);
        }
    }
}
