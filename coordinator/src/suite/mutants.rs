//! Writes mutants as a suite, with a config that sweeps it.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Component, Path, PathBuf};

use faultline_analysis::{Mutant, Mutants, MutationPlan, Options, Status, mutate};
use faultline_frontend::program::Program;
use faultline_frontend::{Input, LoadError};
use faultline_logic::Prover;

use super::edits::with_newlines;
use crate::check::{self, CheckError, FromInput};
use crate::files::{canonical, relative};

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

/// Where the suite finds each source. Copies keep their places among each other, for `#include`.
struct Places {
    sources: BTreeSet<PathBuf>,
    base: PathBuf,
    copied: bool,
}

impl Places {
    fn new(input: &Input, programs: &[&Program], destination: &Destination) -> Places {
        let files = programs.iter().flat_map(|program| program.sources.files());
        let own = files.filter(|file| !file.is_system()).map(|file| file.path());
        let named = input.files.iter().chain(&input.includes).map(|path| &**path);
        let sources: BTreeSet<_> = own.chain(named).filter(|it| it.is_file()).map(plain).collect();
        let mut base = plain(&destination.folder);
        if !destination.no_copy {
            base = sources.first().and_then(|it| it.parent()).map_or(base, Into::into);
            let inside =
                || sources.iter().cloned().chain(input.include_dirs.iter().map(|it| plain(it)));
            while inside().any(|path| !path.starts_with(&base)) && base.pop() {}
        }
        Places { sources, base, copied: !destination.no_copy }
    }

    fn of(&self, path: &Path) -> PathBuf {
        let way = relative(&plain(path), &self.base);
        if self.copied { Path::new(SOURCES).join(way) } else { way }
    }

    fn quoted(&self, path: &Path) -> String {
        quoted(self.of(path).to_string_lossy())
    }
}

/// An absolute path without `..`. A link keeps its name, by which others include it.
fn plain(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or(path.into());
    path.components().fold(PathBuf::new(), |so_far, part| match part {
        Component::ParentDir => canonical(&so_far).parent().map_or(so_far, Into::into),
        _ => so_far.join(part),
    })
}

/// A JSON string is a YAML string too.
fn quoted(text: impl AsRef<str>) -> String {
    serde_json::Value::from(text.as_ref()).to_string()
}

fn header(
    input: &Input,
    options: &Options,
    plan: &MutationPlan,
    mutants: &Mutants,
    places: &Places,
) -> String {
    let kinds: Vec<&str> = plan.kinds.iter().map(|kind| kind.name()).collect();
    let mut text = format!(
        "# Written by faultline mutate --seed {} --count {} --faults {} --kinds {} --timeout {}\n\
         # Mutants that fail: {}. Set aside: {} that verify, and {} undecided.\nrte: {}\n",
        plan.seed,
        plan.count,
        1 + u8::from(plan.two_faults),
        kinds.join(","),
        options.limits.time.as_secs_f64(),
        mutants.failing.len(),
        mutants.verified,
        mutants.undecided,
        options.rte,
    );
    let on_path = |header: &PathBuf| {
        let folders = [Path::new("")].into_iter().chain(input.include_dirs.iter().map(|it| &**it));
        folders.map(|folder| folder.join(header)).find(|path| path.is_file())
    };
    let header = |it: &PathBuf| places.quoted(&on_path(it).unwrap_or(it.clone()));
    let is_used = |folder: &&PathBuf| places.sources.iter().any(|it| it.starts_with(plain(folder)));
    let lists: [(_, Vec<String>); 4] = [
        ("include", input.includes.iter().map(header).collect()),
        (
            "include_dirs",
            input.include_dirs.iter().filter(is_used).map(|it| places.quoted(it)).collect(),
        ),
        ("defines", input.defines.iter().map(quoted).collect()),
        ("skip_functions", options.skip_functions.iter().map(quoted).collect()),
    ];
    for (key, items) in lists.iter().filter(|list| !list.1.is_empty()) {
        text += &format!("{key}: [{}]\n", items.join(", "));
    }
    text + "versions:\n"
}

fn version(
    program: &Program,
    mutant: &Mutant,
    functions: &[String],
    places: &Places,
    numbers: &mut BTreeMap<String, usize>,
) -> String {
    let path = program.sources.file(mutant.faults[0].1.span.file).path();
    let kinds: Vec<&str> = mutant.faults.iter().map(|fault| fault.0.name()).collect();
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let name = format!("{stem}-{}", kinds.join("-"));
    let number = numbers.entry(name.clone()).and_modify(|it| *it += 1).or_insert(1);
    let (mut edits, mut lines, mut lines_lost) = (Vec::new(), Vec::new(), 0);
    for (_, edit) in &mutant.faults {
        let range = program.sources.range(edit.span);
        let (line, column) = (range.line, range.column);
        let (from, to) =
            (quoted(with_newlines(program.sources.text(edit.span))), quoted(&edit.text));
        edits.push(format!("{{line: {line}, column: {column}, from: {from}, to: {to}}}"));
        lines.push((line - lines_lost).to_string());
        lines_lost += range.end_line - line;
    }
    let others = program.units.iter().filter(|unit| *unit != path);
    let link: Vec<String> = others.map(|unit| places.quoted(unit)).collect();
    let lists = [
        ("edits", &edits[..]),
        ("faulty_lines", &lines),
        ("link", &link),
        ("functions", functions),
    ];
    let lists = lists.iter().filter(|list| !list.1.is_empty());
    let lists: String =
        lists.map(|(key, items)| format!(", {key}: [{}]", items.join(", "))).collect();
    let id = quoted(format!("{name}-{number}"));
    format!("  - {{id: {id}, reference: {}{lists}}}\n", places.quoted(path))
}
