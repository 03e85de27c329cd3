//! Files that are replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use crate::error::{InFile, Result};

/// A file that replaces its target only once it is whole. Its name is fixed, so what a killed
/// sweep leaves behind is reused by the next.
pub(crate) struct Draft {
    target: PathBuf,
    path: PathBuf,
    out: BufWriter<File>,
}

impl Draft {
    pub fn create(target: PathBuf) -> Result<Draft> {
        if let Some(folder) = target.parent() {
            fs::create_dir_all(folder).in_file(folder)?;
        }
        let path = Draft::path_for(&target);
        let out = BufWriter::new(File::create(&path).in_file(&path)?);
        Ok(Draft { target, path, out })
    }

    pub fn path_for(target: &Path) -> PathBuf {
        target.with_added_extension("part")
    }

    pub fn json(target: PathBuf, value: &impl Serialize) -> Result<Draft> {
        let mut draft = Draft::create(target)?;
        draft.write(|out| {
            serde_json::to_writer_pretty(&mut *out, value)?;
            writeln!(out)
        })?;
        Ok(draft)
    }

    pub fn write(
        &mut self,
        write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>,
    ) -> Result<()> {
        write(&mut self.out).in_file(&self.target)
    }

    /// For a writer that has to own its file.
    pub fn file(&self) -> Result<File> {
        self.out.get_ref().try_clone().in_file(&self.target)
    }

    pub fn sync(&mut self) -> Result<()> {
        self.write(|out| out.flush().and_then(|()| out.get_ref().sync_data()))
    }

    pub fn keep(mut self) -> Result<()> {
        self.write(Write::flush)?;
        fs::rename(&self.path, &self.target).in_file(&self.target)
    }
}

impl Drop for Draft {
    fn drop(&mut self) {
        // Once kept, there is nothing left to remove.
        let _ = fs::remove_file(&self.path);
    }
}
