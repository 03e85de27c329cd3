//! How time and memory grow with the job.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::Result;
use tempfile::tempdir;

use crate::measure::{faultline, median, seconds, seconds_and_memory};
use crate::targets::row;

/// A table written as a row of `if`s, with a wrong entry in the middle.
pub fn branches() -> Result<()> {
    let scratch = tempdir()?;
    let with = |count: u32| {
        let mut source = format!("//@ requires 0 <= x < {count}; ensures \\result == 3 * x;\n");
        source.push_str("int triple(int x) {\n  int r = 0;\n");
        for case in 0..count {
            let value = 3 * case + u32::from(case == count / 2);
            writeln!(source, "  if (x == {case})\n    r = {value};")?;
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

pub fn tenfold() -> Result<()> {
    compare("A file of 20,000 lines over 2,000, localized", 20_000, long_file)?;
    compare("10,000 tests over 1,000, localized", 10_000, many_tests)?;
    compare("A sweep of 40,000 versions over 4,000", 40_000, many_versions)
}

/// `job` writes the files for a size, and gives the command.
fn compare(work: &str, size: usize, job: fn(&Path, usize) -> Result<Command>) -> Result<()> {
    let run = |size| {
        let scratch = tempdir()?;
        seconds_and_memory(job(scratch.path(), size)?.current_dir(scratch.path()))
    };
    let (small, large) = (run(size / 10)?, run(size)?);
    let figure =
        format!("{:.1} s / {:.2} s, {:.0} / {:.0} MiB", large.0, small.0, large.1, small.1);
    row(work, figure, "at most 12 each", large.0 <= 12.0 * small.0 && large.1 <= 12.0 * small.1);
    Ok(())
}

/// Functions of ten lines that call each other in chains of ten. One of them is wrong.
fn long_file(folder: &Path, lines: usize) -> Result<Command> {
    let mut source = String::new();
    for n in 0..lines / 10 {
        let start = if n % 10 == 0 { "x".into() } else { format!("f{}(x)", n - 1) };
        let test = if n == 55 { "<" } else { ">" };
        writeln!(
            source,
            "/*@ requires 0 <= x; assigns \\nothing;\n    ensures 0 <= \\result <= {n}; */\n\
             int f{n}(int x) {{\n  int r = {start};\n  if (r < x)\n    r = x;\n  \
             if (r {test} {n})\n    r = {n};\n  return r;\n}}"
        )?;
    }
    fs::write(folder.join("long.c"), source)?;
    Ok(faultline("localize long.c"))
}

fn many_tests(folder: &Path, count: usize) -> Result<Command> {
    fs::copy("examples/prime/prime.c", folder.join("prime.c"))?;
    fs::create_dir(folder.join("tests"))?;
    for n in 0..count {
        let is_prime = n > 1 && (2..=n.isqrt()).all(|divisor| n % divisor != 0);
        let answer = if is_prime { "prime\n" } else { "not prime\n" };
        fs::write(folder.join(format!("tests/{n}.in")), format!("{n}\n"))?;
        fs::write(folder.join(format!("tests/{n}.out")), answer)?;
    }
    Ok(faultline("localize prime.c --tests tests"))
}

/// Each has another wrong constant, so no two share a verdict.
fn many_versions(folder: &Path, count: usize) -> Result<Command> {
    fs::write(
        folder.join("id.c"),
        "//@ ensures \\result == x;\nint id(int x) { return x + 0; }\n",
    )?;
    let mut suite = String::from("reference: id.c\nversions:\n");
    for n in 1..=count {
        writeln!(
            suite,
            "  - {{id: v{n}, edits: [{{line: 2, column: 28, from: '0', to: '{n}'}}]}}"
        )?;
    }
    fs::write(folder.join("suite.yaml"), suite)?;
    fs::write(folder.join("config.yaml"), "suites: [suite.yaml]\n")?;
    Ok(faultline("sweep config.yaml --no-repair --out run"))
}
