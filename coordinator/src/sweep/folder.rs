//! Makes sure that a sweep overwrites only its own earlier results.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::Shard;

const MARKER: &str = "sweep.json";
const FORMAT_VERSION: u32 = 1;

/// Which sweep a run folder belongs to. Its sources, tools and settings may change.
#[derive(Serialize, Deserialize)]
struct Owner {
    faultline_sweep_format: u32,
    suites: Vec<String>,
    shard: Option<Shard>,
}

/// Takes `folder` for a sweep of `suites` if it is new, empty or already that sweep's.
pub fn claim(folder: &Path, suites: Vec<String>, shard: Option<Shard>) -> Result<(), String> {
    let name = folder.display();
    let unusable = |error: io::Error| format!("cannot use {name} as a run folder: {error}");
    let taken = |what: &str| Err(format!("{name} holds {what}; choose another folder with --out"));
    fs::create_dir_all(folder).map_err(unusable)?;
    let marker = folder.join(MARKER);
    let written = match fs::read(&marker) {
        Err(error) if error.kind() == ErrorKind::NotFound => Vec::new(),
        read => read.map_err(unusable)?,
    };

    // The marker is empty where a full disk or a kill cut its writing short.
    if written.is_empty() {
        let mut entries = fs::read_dir(folder).map_err(unusable)?;
        if entries.any(|entry| !entry.is_ok_and(|entry| entry.file_name() == MARKER)) {
            return taken("something other than a sweep");
        }
        let owner = Owner { faultline_sweep_format: FORMAT_VERSION, suites, shard };
        let text = serde_json::to_vec(&owner).map_err(|error| unusable(error.into()))?;
        return fs::write(marker, text).map_err(unusable);
    }
    match serde_json::from_slice::<Owner>(&written) {
        Err(_) => taken("something other than a sweep"),
        Ok(owner) if owner.faultline_sweep_format != FORMAT_VERSION => {
            taken("a sweep that another release of Faultline wrote")
        }
        Ok(owner) if !owner.suites.iter().any(|suite| suites.contains(suite)) => {
            taken(&format!("a sweep of other suites ({})", owner.suites.join(", ")))
        }
        Ok(owner) if owner.shard != shard => taken(&match owner.shard {
            Some(shard) => format!("shard {shard} of this sweep"),
            None => "the whole of this sweep".into(),
        }),
        Ok(_) => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_folder_is_reused_only_by_the_same_suites_and_shard() {
        let folder = tempfile::tempdir().unwrap();
        let claim = |suite: &str, shard| claim(folder.path(), vec![suite.into()], shard);
        claim("a", None).unwrap();
        fs::write(folder.path().join("results.csv"), "").unwrap();
        claim("a", None).unwrap();
        assert!(claim("b", None).unwrap_err().contains("other suites (a)"));
        assert!(claim("a", "1/2".parse().ok()).unwrap_err().contains("the whole of this sweep"));
    }

    #[test]
    fn a_folder_of_format_1_is_continued() {
        let folder = tempfile::tempdir().unwrap();
        let marker = r#"{"faultline_sweep_format":1,"suites":["a"],"shard":{"index":1,"count":2}}"#;
        fs::write(folder.path().join("sweep.json"), marker).unwrap();
        assert_eq!(claim(folder.path(), vec!["a".into()], "1/2".parse().ok()), Ok(()));
    }

    #[test]
    fn a_file_that_only_shares_the_markers_name_is_kept() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join(MARKER), "{}").unwrap();
        assert!(claim(folder.path(), vec!["a".into()], None).is_err());
        assert_eq!(fs::read(folder.path().join(MARKER)).unwrap(), b"{}");
    }
}
