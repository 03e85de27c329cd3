//! The mark of a folder whose sweep has begun and not ended. Its results are those of the run before.

use std::fs;
use std::path::Path;

use super::{Manifest, details};
use crate::error::{Error, InFile, Result};

const NAME: &str = "unfinished";
const TEXT: &str = "A sweep into this folder has begun and not ended.\n\
                    Any results here are those of the run before it.\n";

/// Marks `folder` until a [`RunWriter`](crate::RunWriter) finishes there, so that what it holds is
/// neither rendered nor compared as the result of a sweep that has begun.
#[doc(hidden)]
pub fn mark_unfinished(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder).in_file(folder)?;
    let path = folder.join(NAME);
    fs::write(&path, TEXT).in_file(&path)
}

pub(super) fn unmark(folder: &Path) -> Result<()> {
    super::remove(&folder.join(NAME))
}

pub(crate) fn refuse(folder: &Path) -> Result<()> {
    // The draft is all that a killed sweep of release 0.1.0 leaves.
    let signs = [folder.join(NAME), details::draft_path(folder)];
    let signs: Vec<_> = signs.iter().filter(|path| path.is_file()).collect();
    if signs.is_empty() {
        return Ok(());
    }
    let mut message = "its sweep is still running or was interrupted".to_owned();
    if Manifest::exists(folder) {
        let files: Vec<_> = signs.iter().map(|path| path.display().to_string()).collect();
        message += &format!(
            ", so its results are those of the run before; finish the sweep with the same command, \
             or delete {} to use them",
            files.join(" and ")
        );
    } else {
        message += ", so it is not the folder of a finished sweep; the same command continues it";
    }
    Err(Error::invalid(folder, message))
}
