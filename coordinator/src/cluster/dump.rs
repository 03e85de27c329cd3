//! Writes obligations as SMT-LIB scripts.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};

use faultline_logic::{Digest, Obligation, smt_script};

pub(super) struct Dump {
    folder: PathBuf,
    drafts: AtomicU64,
}

impl Dump {
    pub(super) fn create(folder: &Path) -> Result<Dump, String> {
        fs::create_dir_all(folder)
            .map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
        Ok(Dump { folder: folder.into(), drafts: AtomicU64::new(0) })
    }

    /// The name comes from the digest, so no text of the user's reaches a path.
    pub(super) fn write(&self, digest: Digest, obligation: &Obligation) -> Result<(), String> {
        let name = blake3::Hash::from_bytes(digest.0).to_hex();
        let path = self.folder.join(format!("{}.smt2", &name[..32]));
        if path.exists() {
            return Ok(());
        }
        let failed = |cause: String| format!("cannot write {}: {cause}", path.display());
        let script = smt_script(obligation).map_err(|error| failed(error.to_string()))?;
        // A file that exists is trusted above, so it must never exist in part.
        let number = self.drafts.fetch_add(1, Ordering::Relaxed);
        let draft = self.folder.join(format!(".{}-{number}.part", std::process::id()));
        fs::write(&draft, script).and_then(|()| fs::rename(&draft, &path)).map_err(|error| {
            let _ = fs::remove_file(&draft);
            failed(error.to_string())
        })
    }
}
