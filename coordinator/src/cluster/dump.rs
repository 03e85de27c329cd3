//! Writes obligations as SMT-LIB scripts.

use std::collections::{HashMap, HashSet};
use std::fs;
use std::fs::Permissions;
use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use faultline_logic::{Answer, Digest, Obligation, Script, Stopped, Verdict, smt_script};

/// A file's name has room for its number and its ending after so many bytes.
const LONGEST_NAME: usize = 200;

pub(super) struct Dump {
    folder: PathBuf,
    names: Mutex<Names>,
}

#[derive(Default)]
struct Names {
    /// Those of the goals that an obligation stands for.
    of: HashMap<Digest, Vec<String>>,
    taken: HashSet<String>,
}

impl Dump {
    pub(super) fn create(folder: &Path) -> Result<Dump, String> {
        fs::create_dir_all(folder)
            .map_err(|error| format!("cannot create {}: {error}", folder.display()))?;
        Ok(Dump { folder: folder.into(), names: Mutex::default() })
    }

    /// Only letters, digits and `_.-` of the user's text reach a path.
    pub(super) fn name(&self, obligation: &Obligation, name: &str) {
        let safe =
            |it: char| if it.is_ascii_alphanumeric() || "_.-".contains(it) { it } else { '_' };
        let stem: String =
            name.trim_start_matches(['.', '-']).chars().map(safe).take(LONGEST_NAME).collect();
        let mut names = self.names.lock().expect("no panic while it is held");
        let numbered = (2..).map(|number| format!("{stem}-{number}"));
        let free =
            [stem.clone()].into_iter().chain(numbered).find(|it| names.taken.insert(it.clone()));
        names.of.entry(obligation.digest()).or_default().extend(free);
    }

    /// Only a worker knows which of its attempts decide a formula, so `decide` is asked for them.
    pub(super) fn write(
        &self,
        obligations: &[Obligation],
        decide: impl FnOnce(Vec<Obligation>) -> Result<Vec<Verdict>, Stopped>,
    ) -> Result<(), Stopped> {
        let sources: Vec<Script> = obligations.iter().map(Script::of).collect();
        let asked = sources.iter().filter_map(|source| match source {
            Script::FromWorker(obligation) => Some(obligation.clone()),
            _ => None,
        });
        let mut replies = decide(asked.collect())?.into_iter().map(|it| it.outcome.answer());
        for (obligation, source) in obligations.iter().zip(sources) {
            let script = match source {
                Script::None => continue,
                Script::FromWorker(_) if let Some(Ok(Answer::Script(script))) = replies.next() => {
                    script
                }
                _ => smt_script(obligation).map_err(|error| Stopped(error.to_string()))?,
            };
            let digest = obligation.digest();
            let names =
                self.names.lock().expect("no panic while it is held").of.get(&digest).cloned();
            let hash = || vec![blake3::Hash::from_bytes(digest.0).to_hex()[..32].to_owned()];
            names.unwrap_or_else(hash).iter().try_for_each(|name| self.store(name, &script))?;
        }
        Ok(())
    }

    /// Two threads may write one file, so it never exists in part.
    fn store(&self, name: &str, script: &str) -> Result<(), Stopped> {
        let path = self.folder.join(format!("{name}.smt2"));
        let shared = Permissions::from_mode(0o666);
        let draft = tempfile::Builder::new().permissions(shared).tempfile_in(&self.folder);
        let written = draft.and_then(|mut draft| {
            draft.write_all(script.as_bytes())?;
            Ok(draft.persist(&path)?)
        });
        written
            .map(drop)
            .map_err(|error| Stopped(format!("cannot write {}: {error}", path.display())))
    }
}
