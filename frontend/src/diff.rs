//! Edits as a patch.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::edit::apply;
use crate::{Edit, SourceFile, Sources};

/// Why edits cannot be written as a patch.
#[derive(Clone, Debug, thiserror::Error)]
#[error("cannot write a patch for {}: {reason}", file.display())]
pub struct DiffError {
    file: PathBuf,
    reason: &'static str,
}

/// One unified diff for `patch -p1` and `git apply`, with paths from the current directory.
///
/// Bytes outside the edits stay as they are, whatever the encoding and line ends. Equal edits of a
/// shared header count once. Overlapping edits and files in UTF-16 are refused.
pub fn unified_diff(changes: &[(&Sources, &[Edit])]) -> Result<Vec<u8>, DiffError> {
    let here = std::env::current_dir().and_then(|here| here.canonicalize()).unwrap_or_default();
    let mut files: BTreeMap<PathBuf, (&SourceFile, Vec<&Edit>)> = BTreeMap::new();
    for (sources, edits) in changes {
        for edit in *edits {
            let file = sources.file(edit.span.file);
            let path = patch_path(file.path(), &here);
            files.entry(path).or_insert((file, Vec::new())).1.push(edit);
        }
    }
    let mut diff = Vec::new();
    for (path, (file, edits)) in files {
        let refuse = |reason| DiffError { file: file.path().into(), reason };
        if file.is_system() {
            return Err(refuse("it is a system header"));
        }
        let edited = apply(file.text(), edits);
        if edited.partial {
            return Err(refuse("two edits overlap"));
        }
        let before = file.encoding().encode(file.text()).ok_or_else(|| {
            refuse("it is in UTF-16, which `patch` and `git apply` do not read; save it as UTF-8")
        })?;
        let after = (file.encoding().encode(&edited.text))
            .ok_or_else(|| refuse("its encoding lacks a character of the new text"))?;
        if before != after {
            diff.extend(header("--- ", "a/", &path));
            diff.extend(header("+++ ", "b/", &path));
            let hunks = diffy::create_patch_bytes(&before, &after).to_bytes();
            diff.extend(hunks.split_inclusive(|&byte| byte == b'\n').skip(2).flatten());
        }
    }
    Ok(diff)
}

/// Neither tool follows `..` or a link, so a file outside `here` is named from the root.
fn patch_path(path: &Path, here: &Path) -> PathBuf {
    let path = crate::source::identity(path);
    path.strip_prefix(here).or(path.strip_prefix("/")).unwrap_or(&path).into()
}

/// A name with anything unusual in it goes in C quotes, as git writes it.
fn header(sign: &str, side: &str, path: &Path) -> Vec<u8> {
    let name = [side.as_bytes(), path.as_os_str().as_encoded_bytes()].concat();
    let plain = |byte: &u8| byte.is_ascii_graphic() && !b"\"\\".contains(byte);
    let spell = |byte: &u8| match plain(byte) || *byte == b' ' {
        true => char::from(*byte).to_string(),
        false => format!("\\{byte:03o}"),
    };
    let quote = if name.iter().all(plain) { "" } else { "\"" };
    format!("{sign}{quote}{}{quote}\n", name.iter().map(spell).collect::<String>()).into_bytes()
}
