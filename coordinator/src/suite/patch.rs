//! Applies a version's patch in memory.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use diffy::patch_set::{FileOperation, ParseOptions, PatchSet};
use faultline_frontend::LoadError;

use crate::paths::folder_of;
use crate::text::read_text;

const MOST_MIB: u64 = 64;

/// The new text of each file that the unified diff at `path` changes.
pub fn apply(path: &Path, reference: &Path) -> Result<BTreeMap<PathBuf, String>, LoadError> {
    let fail = |cause: String| LoadError::new(format!("{}: {cause}", path.display()));
    // A marker of a missing newline would match only the one way in which the file was saved.
    let diff: String = with_plain_line_ends(&read_text(path, MOST_MIB)?)
        .split_inclusive('\n')
        .filter(|line| !line.starts_with('\\'))
        .collect();
    let sections: Vec<_> = PatchSet::parse(&diff, ParseOptions::unidiff())
        .collect::<Result<_, _>>()
        .map_err(|error| fail(format!("this is no unified diff: {error}")))?;

    let mut changed = BTreeMap::<PathBuf, String>::new();
    for section in &sections {
        let (FileOperation::Modify { original, modified }, Some(patch)) =
            (section.operation(), section.patch().as_text())
        else {
            return Err(fail("a patch may change files, but not create or delete them".into()));
        };
        let target = target([original, modified], reference)
            .or_else(|| (sections.len() == 1).then(|| reference.into()))
            .ok_or_else(|| fail(format!("there is no {original} beside the reference")))?;
        let before = match changed.remove(&target) {
            Some(text) => text,
            None => with_plain_line_ends(&read_text(&target, MOST_MIB)?),
        };
        let after = diffy::apply(&before, patch)
            .map_err(|error| fail(format!("it does not apply to {}: {error}", target.display())))?;
        changed.insert(target, after);
    }
    Ok(changed)
}

/// Editors change line ends and the spaces before them. Every token keeps its line and column.
fn with_plain_line_ends(text: &str) -> String {
    let lines = text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'));
    lines.flat_map(|line| [line.trim_end_matches([' ', '\t']), "\n"]).collect()
}

/// The reference, if either name is its name. Or else the file that a name leads to from the
/// reference's folder, with as few leading components dropped as it takes.
fn target(names: [&str; 2], reference: &Path) -> Option<PathBuf> {
    if names.iter().any(|name| Path::new(name).file_name() == reference.file_name()) {
        return Some(reference.into());
    }
    let parts: Vec<_> = Path::new(names[0]).iter().collect();
    let tails = (0..parts.len()).map(|dropped| parts[dropped..].iter().collect::<PathBuf>());
    let tails = tails.filter(|tail| tail.is_relative());
    tails.map(|tail| folder_of(reference).join(tail)).find(|path| path.is_file())
}

#[cfg(test)]
mod tests {
    use super::*;

    const DIFF: &str = "--- a/p.c\n+++ b/p.c\n@@ -1,2 +1,2 @@\n int a;\n-int b;\n+int c;\n";

    fn patched(source: &str, diff: &str) -> Result<Vec<(String, String)>, LoadError> {
        let folder = tempfile::tempdir().unwrap();
        for (name, text) in [("p.c", source), ("p.h", "int h;\n"), ("v.patch", diff)] {
            std::fs::write(folder.path().join(name), text).unwrap();
        }
        let changed = apply(&folder.path().join("v.patch"), &folder.path().join("p.c"))?;
        let name = |path: PathBuf| path.file_name().unwrap().to_string_lossy().into_owned();
        Ok(changed.into_iter().map(|(path, text)| (name(path), text)).collect())
    }

    #[test]
    fn line_ends_do_not_matter() {
        let expected = [("p.c".into(), "int a;\nint c;\n".into())];
        for source in ["int a;\nint b;\n", "int a;\r\nint b;\r\n", "\u{feff}int a;\nint b;"] {
            for diff in [DIFF, &DIFF.replace('\n', "\r\n"), DIFF.trim_end()] {
                assert_eq!(patched(source, diff).unwrap(), expected, "{source:?} {diff:?}");
            }
        }
    }

    #[test]
    fn trailing_spaces_and_the_wrapping_of_a_mail_do_not_matter() {
        let diff = "Subject: x\n\n--- a/p.c\n+++ b/p.c\n@@ -1,3 +1,3 @@\n int a;  \n \n-int b;\n+int c;\n-- \n2.47\n\n";
        let changed = patched("int a;\r\rint b;\t\r", diff).unwrap();
        assert_eq!(changed[0].1, "int a;\n\nint c;\n");
    }

    #[test]
    fn a_patch_may_change_a_header_too() {
        let diff = format!("{DIFF}--- a/p.h\n+++ b/p.h\n@@ -1 +1 @@\n-int h;\n+long h;\n");
        let changed = patched("int a;\nint b;\n", &diff).unwrap();
        assert_eq!(changed[1], ("p.h".into(), "long h;\n".into()));
    }

    #[test]
    fn a_patch_that_does_not_fit_or_is_none_is_an_error() {
        assert!(patched("int x;\n", DIFF).unwrap_err().message.contains("does not apply"));
        assert!(patched("int x;\n", "hello\n").unwrap_err().message.contains("no unified diff"));
    }
}
