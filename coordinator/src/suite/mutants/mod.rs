//! Writes mutants as a suite, with a config that sweeps it.

mod places;
mod text;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use faultline_analysis::{Mutant, Mutants, MutationPlan, Options, Status, mutate};
use faultline_frontend::program::Program;
use faultline_frontend::{Input, LoadError};
use faultline_logic::Prover;

use places::Places;
use text::{header, quoted, version};

use crate::check::{self, CheckError, FromInput};

const SOURCES: &str = "sources";
const CONFIG: &str = "suites: [suite.yaml]\ntools: [faultline]\n";

/// Where a suite of mutants goes.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Destination {
    /// It is new or empty, or holds exactly what would be written.
    pub folder: PathBuf,
    /// Refer to the sources where they are, and copy none.
    pub no_copy: bool,
}

/// Mutates the programs of `input`, and writes a suite unless no mutant fails.
pub fn write_mutants(
    input: &Input,
    options: &Options,
    plan: &MutationPlan,
    destination: &Destination,
    prover: &dyn Prover,
) -> Result<Mutants, CheckError> {
    let folder = &destination.folder;
    let loaded = check::load(input, &options.functions)?;
    let programs: Vec<&Program> = loaded.iter().map(|program| &**program).collect();
    let places = Places::new(input, &programs, destination);
    let mut files = BTreeMap::from([(PathBuf::from("config.yaml"), Vec::from(CONFIG))]);
    for source in places.sources.iter().filter(|_| !destination.no_copy) {
        let bytes = fs::read(source).map_err(|error| failure("read", source, error))?;
        files.insert(places.of(source), bytes);
    }
    // Solving takes long, so a folder that is plainly taken is refused first.
    let suite = PathBuf::from("suite.yaml");
    refuse_others(folder, folder, &|name, bytes| {
        name == suite || files.get(name).is_some_and(|ours| ours == bytes)
    })?;

    let mutants = mutate(&programs, plan, options, prover, &FromInput(input))?;
    if mutants.failing.is_empty() {
        return Ok(mutants);
    }
    let mut text = header(input, options, plan, &mutants, &places);
    let mut numbers = BTreeMap::new();
    let mut failing: Vec<&Mutant> = mutants.failing.iter().collect();
    failing.sort_by_key(|it| (it.program, it.faults[0].1.span));
    for mutant in failing {
        let (program, original) = (programs[mutant.program], &mutants.originals[mutant.program]);
        let proved = original.iter().filter(|it| it.1 == Status::Proved).map(|it| &it.0);
        let is_whole = proved.clone().count() == original.len() && options.functions.is_empty();
        let functions: Vec<String> = proved.filter(|_| !is_whole).map(quoted).collect();
        text += &version(program, mutant, &functions, &places, &mut numbers);
    }
    files.insert(suite, text.into());
    refuse_others(folder, folder, &|name, bytes| {
        files.get(name).is_some_and(|ours| ours == bytes)
    })?;
    for (name, bytes) in files {
        let path = folder.join(name);
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(&path, bytes))
            .map_err(|error| failure("write", &path, error))?;
    }
    Ok(mutants)
}

fn failure(verb: &str, path: &Path, error: std::io::Error) -> LoadError {
    LoadError::new(format!("cannot {verb} {}: {error}", path.display()))
}

fn refuse_others(
    root: &Path,
    folder: &Path,
    is_ours: &dyn Fn(&Path, &[u8]) -> bool,
) -> Result<(), LoadError> {
    let entries = match fs::read_dir(folder) {
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => return Ok(()),
        entries => entries.map_err(|error| failure("use", folder, error))?,
    };
    for entry in entries {
        let path = entry.map_err(|error| failure("use", folder, error))?.path();
        let name = path.strip_prefix(root).unwrap_or(&path);
        if path.is_dir() && !path.is_symlink() && name.starts_with(SOURCES) {
            refuse_others(root, &path, is_ours)?;
        } else if !(path.is_file() && fs::read(&path).is_ok_and(|bytes| is_ours(name, &bytes))) {
            let (root, name) = (root.display(), name.display());
            let mut error = LoadError::new(format!("{root} holds something else: {name}"));
            error.help = Some("nothing was written; choose another folder with --out".into());
            return Err(error);
        }
    }
    Ok(())
}
