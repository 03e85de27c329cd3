//! The speed of the `faultline` binary, each figure beside its target.
//!
//! `cargo bench -p faultline --bench speed [-- PART...]`, with parts of [`PARTS`]. Every run starts
//! in a new folder, with no cache.

mod growth;
mod measure;
#[path = "../../../benchmarks/targets.rs"]
mod targets;

use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result};
use tempfile::tempdir;

use measure::{SplitSweep, faultline, median, seconds, sweep};
use targets::row;

type Part = fn() -> Result<()>;

const PARTS: [(&str, Part); 9] = [
    ("tcas", tcas),
    ("start", start),
    ("verify", verify),
    ("mutants", mutants),
    ("workers", workers),
    ("feeding", feeding),
    ("trials", trials),
    ("branches", growth::branches),
    ("tenfold", growth::tenfold),
];

fn main() -> Result<ExitCode> {
    env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    let chosen: Vec<String> = env::args().skip(1).filter(|it| it != "--bench").collect();
    for (name, part) in PARTS {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            part()?;
        }
    }
    Ok(targets::exit_code())
}

fn tcas() -> Result<()> {
    let mut frama_c = Command::new("frama-c");
    frama_c
        .args(["benchmarks/tcas/tcas.c", "-cpp-extra-args=-include benchmarks/tcas/contracts.h"]);
    frama_c.args(["-wp", "-wp-skip-fct", "main", "-wp-prover", "z3", "-wp-par", "2"]);
    // Frama-C resolves paths against this variable.
    frama_c.env("PWD", env::current_dir()?);
    let yardstick = median(3, |_| seconds(&mut frama_c, &[0]))?;
    println!(
        "{:<58} {:>32}",
        "Yardstick: Frama-C/WP with z3 on the reference TCAS",
        format!("{yardstick:.2} s")
    );
    let against = |work: &str, time: f64, target: &str, share: f64| {
        row(
            work,
            format!("{time:.3} s = {:.4}", time / yardstick),
            target,
            time <= yardstick * share,
        );
    };

    let scratch = tempdir()?;
    let version = scratch.path().join("version.c");
    let one = median(41, |at| {
        let patch = format!("benchmarks/tcas/faults/v{:02}.patch", at + 1);
        seconds(
            Command::new("patch").arg("-o").arg(&version).args(["benchmarks/tcas/tcas.c", &patch]),
            &[0],
        )?;
        let flags = "--no-repair --rte --skip-function main --include benchmarks/tcas/contracts.h";
        seconds(faultline(&format!("localize {flags}")).arg(&version), &[1])
    })?;
    against("localize --no-repair, median of the 41 versions", one, "at most 1/150", 1.0 / 150.0);
    against(
        "Sweep of TCAS with --no-repair",
        median(3, |_| sweep("configs/tcas.yaml --no-repair"))?,
        "at most 0.08",
        0.08,
    );
    against(
        "Sweep of TCAS with repairs",
        median(3, |_| sweep("configs/tcas.yaml"))?,
        "at most 0.3",
        0.3,
    );
    Ok(())
}

fn verify() -> Result<()> {
    let mut files = fs::read_dir("benchmarks/algorithms")?
        .map(|entry| Ok(entry?.path()))
        .collect::<Result<Vec<PathBuf>>>()?;
    files.retain(|file| file.extension().is_some_and(|extension| extension == "c"));
    let theirs =
        seconds(Command::new("benchmarks/check-with-frama-c").args(&files).env("JOBS", "2"), &[0])?;
    let ours = median(3, |_| seconds(faultline("verify --rte").args(&files), &[0]))?;
    let figure = format!("{theirs:.1} s / {ours:.2} s = {:.0}", theirs / ours);
    row(
        "verify --rte on benchmarks/algorithms, Frama-C over ours",
        figure,
        "at least 10",
        theirs >= 10.0 * ours,
    );
    Ok(())
}

fn workers() -> Result<()> {
    let with = |jobs: u32| {
        sweep(&format!("configs/algorithms.yaml --tool faultline --shard 1/20 --jobs {jobs}"))
    };
    let (one, two) = (with(1)?, with(2)?);
    let figure = format!("{one:.1} s / {two:.1} s = {:.2}", one / two);
    row(
        "A twentieth of the mutants, one solver over two",
        figure,
        "at least 1.7",
        one >= 1.7 * two,
    );
    Ok(())
}

fn start() -> Result<()> {
    let scratch = tempdir()?;
    let file = scratch.path().join("one.c");
    fs::write(
        &file,
        "//@ ensures \\result >= y;\nint max(int x, int y) { return x > y ? x : y; }\n",
    )?;
    let mut cc = Command::new("cc");
    cc.arg("-c").arg(&file).current_dir(scratch.path());
    let theirs = median(41, |_| seconds(&mut cc, &[0]))?;
    let ours = median(41, |_| seconds(faultline("verify").arg(&file), &[0]))?;
    let figure = format!("{:.0} ms / {:.0} ms = {:.1}", ours * 1e3, theirs * 1e3, ours / theirs);
    row("verify of a one-line function, over cc -c", figure, "at most 2", ours <= 2.0 * theirs);
    Ok(())
}

fn mutants() -> Result<()> {
    let run = SplitSweep::run(Path::new("configs/algorithms.yaml"), &["--shard", "1/3"])?;
    let (all, open) = (run.undecided.len(), run.undecided.iter().filter(|&&it| it > 0).count());
    let figure = format!("{open} of {all} = {:.0}%", 100.0 * open as f64 / all as f64);
    row(
        "A third of the mutants: with a candidate undecided",
        figure,
        "at most 3%",
        100 * open <= 3 * all,
    );
    let each = run.seconds / all as f64;
    row("Their time", format!("{each:.2} s each"), "at most 0.3 s", each <= 0.3);
    Ok(())
}

/// `FAULTLINE_CODEFLAWS` names a config for the user's copy of that set.
fn feeding() -> Result<()> {
    let codeflaws = env::var_os("FAULTLINE_CODEFLAWS").map(PathBuf::from);
    for (name, config, target) in
        [("TCAS", Some("configs/tcas.yaml".into()), 10.0), ("Codeflaws", codeflaws, 100.0)]
    {
        let work = format!("Solver cores that one coordinator core feeds, on {name}");
        let Some(config) = config else {
            println!("{work:<58} not measured: set FAULTLINE_CODEFLAWS to a config");
            continue;
        };
        let SplitSweep { solvers, coordinator, .. } =
            SplitSweep::run(&config, &["--tool", "faultline"])?;
        let figure = format!("{solvers:.1} s / {coordinator:.2} s = {:.1}", solvers / coordinator);
        row(&work, figure, &format!("at least {target}"), solvers >= target * coordinator);
    }
    Ok(())
}

/// Three tests expect numbers out of the blue, so the search goes through all its stages.
fn trials() -> Result<()> {
    let (scratch, source) = (tempdir()?, "benchmarks/exercises/dates/dates.c");
    let (binary, input) = (scratch.path().join("program"), scratch.path().join("tests/1.in"));
    fs::create_dir(scratch.path().join("tests"))?;
    let compile = || seconds(Command::new("cc").arg(source).arg("-o").arg(&binary), &[0]);
    compile()?;
    for n in 1..=6 {
        let input = input.with_file_name(format!("{n}.in"));
        fs::copy(format!("benchmarks/exercises/dates/given-{n}.in"), &input)?;
        let output = Command::new(&binary).stdin(fs::File::open(&input)?).output()?.stdout;
        let wrong = format!("{}\n", 7919 * n * n % 1000).into_bytes();
        fs::write(input.with_extension("out"), if n > 3 { wrong } else { output })?;
    }
    let run = || seconds(Command::new(&binary).stdin(fs::File::open(&input)?), &[0]);
    let theirs = 1.0 / median(11, |_| Ok(compile()? + run()?))?;

    let (started, tests) = (Instant::now(), scratch.path().join("tests"));
    let found =
        faultline("localize --jobs 1 --format json --tests").arg(tests).arg(source).output()?;
    let time = started.elapsed().as_secs_f64();
    let found: serde_json::Value = serde_json::from_slice(&found.stdout)?;
    let ours = found["functions"][0]["changes_tried"].as_f64().context("no count")? / time;
    let figure = format!("{ours:.0} / {theirs:.0} a second = {:.0}", ours / theirs);
    row(
        "Repairs tried, over compiling and running each",
        figure,
        "at least 1000",
        ours >= 1000.0 * theirs,
    );
    Ok(())
}
