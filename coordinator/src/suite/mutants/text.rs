//! The YAML text of a suite of mutants.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use faultline_analysis::{Mutant, Mutants, MutationPlan, Options};
use faultline_frontend::Input;
use faultline_frontend::program::Program;

use super::places::{Places, plain};
use crate::text::with_newlines;

impl Places {
    fn quoted(&self, path: &Path) -> String {
        quoted(self.of(path).to_string_lossy())
    }
}

/// A JSON string is a YAML string too.
pub(super) fn quoted(text: impl AsRef<str>) -> String {
    serde_json::Value::from(text.as_ref()).to_string()
}

pub(super) fn header(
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
    text.extend(input.machdep.map(|machine| format!("machdep: {}\n", machine.name())));
    text + "versions:\n"
}

pub(super) fn version(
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
