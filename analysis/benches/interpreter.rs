//! The speed of the interpreter, each figure beside its target.
//!
//! `cargo bench -p faultline-analysis --bench interpreter` runs each file of `programs/`.

#[path = "../../benchmarks/targets.rs"]
mod targets;

use std::fs;
use std::path::Path;
use std::process::{Command, ExitCode};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use faultline_analysis::executable;
use faultline_interpreter::{Ending, Executable, Input, Limits, Options, Outcome};
use targets::row;
use tempfile::tempdir;

fn main() -> Result<ExitCode> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/programs");
    let mut files = fs::read_dir(folder)?.map(|it| Ok(it?.path())).collect::<Result<Vec<_>>>()?;
    files.sort();
    files.iter().try_for_each(|file| against_compiler(file))?;
    short_runs().map(|()| targets::exit_code())
}

/// The median wall time of three runs, and what that run gave.
fn timed<T>(mut run: impl FnMut() -> Result<T>) -> Result<(f64, T)> {
    let mut once = || {
        let started = Instant::now();
        run().map(|result| (started.elapsed().as_secs_f64(), result))
    };
    let mut runs = [once()?, once()?, once()?];
    runs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let [_, median, _] = runs;
    Ok(median)
}

fn runner(file: &Path) -> Result<impl Fn() -> Result<Outcome>> {
    let mut input = faultline_frontend::Input::default();
    input.files.push(file.into());
    let (program, _) = executable(faultline_frontend::load(&input)?[0].typed());
    let main = program.function_ids().find(|&id| program[id].name == "main").context("no main")?;
    let compiled = Executable::new(&program, Options::default());
    Ok(move || {
        let outcome = compiled.run(main, Input::default(), Limits::default());
        ensure!(outcome.ending == Ending::Exited(0), "{:?}", outcome.ending);
        Ok(outcome)
    })
}

fn against_compiler(file: &Path) -> Result<()> {
    let scratch = tempdir()?;
    let binary = scratch.path().join("program");
    let status = Command::new("cc").arg("-O0").arg(file).arg("-o").arg(&binary).status()?;
    ensure!(status.success(), "cc: {status}");
    let (theirs, expected) = timed(|| Ok(Command::new(&binary).output()?.stdout))?;
    let (ours, outcome) = timed(runner(file)?)?;
    ensure!(outcome.output == expected, "{} prints something else", file.display());
    let name = file.file_name().unwrap_or_default().display();
    let figure = format!("{ours:.2} s / {theirs:.2} s = {:.1}", ours / theirs);
    row(&format!("{name}, interpreted over cc -O0"), figure, "at most 20", ours <= 20.0 * theirs);
    Ok(())
}

fn short_runs() -> Result<()> {
    let scratch = tempdir()?;
    let file = scratch.path().join("short.c");
    let source =
        "#include <stdio.h>\nint a[64 << 20];\nint main(void) { printf(\"%d\", ++a[9]); }\n";
    fs::write(&file, source)?;
    let run = runner(&file)?;
    let (time, ()) = timed(|| (0..10_000).try_for_each(|_| run().map(drop)))?;
    let each = time * 100.0;
    row("A short run with 256 MB of arrays", format!("{each:.1} µs"), "at most 100", each <= 100.0);
    Ok(())
}
