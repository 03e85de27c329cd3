//! The speed of the `faultline` binary, each figure beside its target.
//!
//! `cargo bench -p faultline --bench speed [-- PART...]`, where a part is `tcas`, `verify`,
//! `workers` or `branches`. Every run starts in a new folder, with no cache.

use std::fmt::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use tempfile::tempdir;

type Part = fn() -> Result<()>;

fn main() -> Result<()> {
    env::set_current_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(".."))?;
    let chosen: Vec<String> = env::args().skip(1).filter(|it| it != "--bench").collect();
    let parts: [(&str, Part); 4] =
        [("tcas", tcas), ("verify", verify), ("workers", workers), ("branches", branches)];
    for (name, part) in parts {
        if chosen.is_empty() || chosen.iter().any(|it| it == name) {
            part()?;
        }
    }
    Ok(())
}

fn faultline(arguments: &str) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_faultline"));
    command.args(arguments.split(' '));
    command
}

/// The wall time of a command that has to end with one of these exit codes.
fn seconds(command: &mut Command, codes: &[i32]) -> Result<f64> {
    let started = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    let status = status.with_context(|| format!("cannot run {command:?}"))?;
    ensure!(status.code().is_some_and(|code| codes.contains(&code)), "{command:?}: {status}");
    Ok(started.elapsed().as_secs_f64())
}

fn median(runs: usize, run: impl FnMut(usize) -> Result<f64>) -> Result<f64> {
    let mut times = (0..runs).map(run).collect::<Result<Vec<f64>>>()?;
    times.sort_by(f64::total_cmp);
    Ok(times[runs / 2])
}

fn row(work: &str, figure: String, target: &str, is_met: bool) {
    println!(
        "{work:<58} {figure:>24}   target: {target} ({})",
        if is_met { "met" } else { "MISSED" }
    );
}

fn sweep(arguments: &str) -> Result<f64> {
    let out = tempdir()?;
    seconds(faultline(&format!("sweep {arguments} --out")).arg(out.path().join("run")), &[0, 3])
}

fn tcas() -> Result<()> {
    let mut frama_c = Command::new("frama-c");
    frama_c
        .args(["benchmarks/tcas/tcas.c", "-cpp-extra-args=-include benchmarks/tcas/contracts.h"]);
    frama_c.args(["-wp", "-wp-skip-fct", "main", "-wp-prover", "z3", "-wp-par", "2"]);
    let yardstick = median(3, |_| seconds(&mut frama_c, &[0]))?;
    println!(
        "{:<58} {:>24}",
        "Yardstick: Frama-C/WP with z3 on the reference TCAS",
        format!("{yardstick:.2} s")
    );
    let against = |work: &str, time: f64, target: &str, share: f64| {
        row(
            work,
            format!("{time:.3} s = {:.3}", time / yardstick),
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
    against("localize --no-repair, median of the 41 versions", one, "at most 0.02", 0.02);
    against(
        "Sweep of TCAS with --no-repair",
        median(3, |_| sweep("configs/tcas.yaml --no-repair"))?,
        "at most 0.25",
        0.25,
    );
    against(
        "Sweep of TCAS with repairs",
        median(3, |_| sweep("configs/tcas.yaml"))?,
        "at most 1",
        1.0,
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

/// A table written as a row of `if`s, with a wrong entry in the middle.
fn branches() -> Result<()> {
    let scratch = tempdir()?;
    let with = |count: u32| {
        let mut source = format!("//@ requires 0 <= x < {count}; ensures \\result == 3 * x;\n");
        source.push_str("int triple(int x) {\n  int r = 0;\n");
        for case in 0..count {
            writeln!(
                source,
                "  if (x == {case})\n    r = {};",
                3 * case + u32::from(case == count / 2)
            )?;
        }
        let file = scratch.path().join("table.c");
        fs::write(&file, source + "  return r;\n}\n")?;
        median(3, |_| seconds(faultline("localize --no-repair").arg(&file), &[1]))
    };
    let (small, large) = (with(50)?, with(500)?);
    let figure = format!("{large:.2} s / {small:.2} s = {:.1}", large / small);
    row("500 ifs over 50, localized", figure, "at most 30", large <= 30.0 * small);
    Ok(())
}
