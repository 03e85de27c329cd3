//! Writes obligations as SMT-LIB scripts.

use std::fs;
use std::fs::Permissions;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};

use faultline_logic::{Digest, Obligation, smt_script};

pub(super) struct Dump {
    folder: PathBuf,
}

impl Dump {
    pub(super) fn create(folder: &Path) -> Result<Dump, String> {
        fs::create_dir_all(folder)
            .map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
        Ok(Dump { folder: folder.into() })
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
        let shared = Permissions::from_mode(0o666);
        let draft = tempfile::Builder::new().permissions(shared).tempfile_in(&self.folder);
        let written = draft.and_then(|mut draft| {
            draft.write_all(script.as_bytes())?;
            Ok(draft.persist(&path)?)
        });
        written.map(drop).map_err(|error| failed(error.to_string()))
    }
}
