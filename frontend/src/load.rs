//! The entry points: from files to programs.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::link::{self, Interface, Links};
use crate::lower::lower;
use crate::preprocess::{Files, Preprocessed};
use crate::program;
use crate::recovery::recovering;
use crate::source::identity;
use crate::typed::Program;
use crate::{Edit, Input, LoadError, Note, Span, edit, limits, syntax};

/// Reads the files of `input`, in their order. It is safe on a thread with a small stack.
///
/// Files make up one program where one uses a function or global that exactly one other defines.
/// Any other file is a program of its own.
pub fn load(input: &Input) -> Result<Vec<program::Program>, LoadError> {
    let mut seen = BTreeSet::new();
    let files: Vec<_> = input.files.iter().filter(|file| seen.insert(identity(file))).collect();
    on_large_stack(|| {
        let alone = files.iter().map(|file| Alone::read(input, file));
        let (units, mut programs): (Vec<_>, Vec<_>) = alone.collect::<Result<_, _>>()?;
        let interfaces: Vec<_> = units.iter().map(|unit| &unit.interface).collect();
        let (groups, warnings) = link::programs(&interfaces);
        let finish = |members: Vec<usize>| {
            let mut program = match members[..] {
                [only] => std::mem::take(&mut programs[only]),
                _ => linked(
                    input,
                    &members.iter().map(|&member| &units[member]).collect::<Vec<_>>(),
                )?,
            };
            for member in members {
                units[member].warn(&mut program, &warnings[member]);
            }
            Ok(program::Program::new(program))
        };
        groups.into_iter().map(finish).collect()
    })
}

/// Reads the units of `program` again, as if `edits` had been made to its files.
///
/// Of edits that overlap, the one that starts first is made.
pub fn reload(
    input: &Input,
    program: &program::Program,
    edits: &[Edit],
) -> Result<program::Program, LoadError> {
    let mut input = input.clone();
    let edited: BTreeSet<_> = edits.iter().map(|edit| edit.span.file).collect();
    for file in edited {
        let source = program.sources.file(file);
        let own = edits.iter().filter(|edit| edit.span.file == file).collect();
        let path = identity(source.path());
        input.overlays.retain(|other, _| identity(other) != path);
        input.overlays.insert(path, edit::apply(source.text(), own).text);
    }
    on_large_stack(|| {
        let alone = program.units.iter().map(|file| Alone::read(&input, file));
        let (units, mut programs): (Vec<_>, Vec<_>) = alone.collect::<Result<_, _>>()?;
        let edited = match units.len() {
            0 | 1 => programs.pop().unwrap_or_default(),
            _ => linked(&input, &units.iter().collect::<Vec<_>>())?,
        };
        match edited.errors.get(program.typed().errors.len()) {
            Some(further) => Err(further.clone()),
            None => Ok(program::Program::new(edited)),
        }
    })
}

/// A unit, as a program of its own.
struct Alone {
    path: PathBuf,
    source: Preprocessed,
    interface: Interface,
}

impl Alone {
    fn read(input: &Input, path: &Path) -> Result<(Alone, Program), LoadError> {
        let mut source = Preprocessed::new(input, path)?;
        let alone =
            |source: &Preprocessed, recover| build(&[(path, source)], &Links::default(), recover);
        let mut built = alone(&source, false);
        if let Some(fuller) = built.as_ref().err().and_then(|error| source.with_limits(error)) {
            (built, source) = (alone(&fuller, false), fuller);
        }
        let (program, mut interface) = match built {
            Err(_) if input.recover => alone(&source, true)?,
            built => built?,
        };
        if let Some(error) = interface.suspected.take().filter(|_| source.complaint().is_some()) {
            return Err(LoadError::located(error, &program.sources));
        }
        interface.sources = program.sources.clone();
        Ok((Alone { path: path.into(), source, interface }, program))
    }

    /// Adds warnings whose spans are this unit's to a program that it is part of.
    fn warn(&self, program: &mut Program, warnings: &[Note]) {
        for Note { message, span } in warnings {
            let path = identity(self.interface.sources.file(span.file).path());
            let found = program.sources.files().iter().position(|it| identity(it.path()) == path);
            let span = found.map(|file| Span { file: crate::FileId(file as u32), ..*span });
            program.warnings.extend(span.map(|span| Note { message: message.clone(), span }));
        }
    }
}

fn linked(input: &Input, units: &[&Alone]) -> Result<Program, LoadError> {
    let machine = |unit: &Alone| (unit.source.target().processor, unit.source.target().word);
    if let Some(other) = units.iter().find(|unit| machine(unit) != machine(units[0])) {
        let (one, other) = (units[0].path.display(), other.path.display());
        return Err(LoadError::new(format!(
            "{one} and {other} use each other, but are for different machines"
        )));
    }
    let links = Links::new(&units.iter().map(|unit| &unit.interface).collect::<Vec<_>>());
    let sources: Vec<_> = units.iter().map(|unit| (&*unit.path, &unit.source)).collect();
    Ok(build(&sources, &links, input.recover)?.0)
}

fn build(
    units: &[(&Path, &Preprocessed)],
    links: &Links,
    recover: bool,
) -> Result<(Program, Interface), LoadError> {
    let attempt = |known: &[LoadError]| build_despite(known, units, links);
    if recover { recovering(attempt) } else { attempt(&[]) }
}

/// An annotation that holds one of the `known` errors counts as unreadable.
fn build_despite(
    known: &[LoadError],
    units: &[(&Path, &Preprocessed)],
    links: &Links,
) -> Result<(Program, Interface), LoadError> {
    let mut files = Files::default();
    let parsed = units.iter().map(|(_, source)| syntax::parse(source, &mut files, known));
    let (trees, warnings): (Vec<_>, Vec<_>) = parsed.collect::<Result<_, _>>()?;
    let (mut program, interface) = lower(&trees, links, files.built_in())
        .map_err(|error| LoadError::located(error, &files.sources))?;
    program.units = units.iter().map(|(path, _)| path.into()).collect();
    program.sources = files.sources;
    program.warnings.extend(warnings.into_iter().flatten());
    program
        .warnings
        .sort_by(|one, other| (one.span, &one.message).cmp(&(other.span, &other.message)));
    program.warnings.dedup();
    Ok((program, interface))
}

fn on_large_stack<T: Send>(
    work: impl FnOnce() -> Result<T, LoadError> + Send,
) -> Result<T, LoadError> {
    std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(limits::STACK_BYTES);
        let running = (thread.spawn_scoped(scope, work))
            .map_err(|error| LoadError::new(format!("cannot start a thread to read C: {error}")))?;
        running.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
    })
}
