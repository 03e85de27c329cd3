//! `faultline init`.

use std::fs;
use std::path::Path;

use anyhow::{Context, bail};

use crate::{Exit, terminal};

macro_rules! templates {
    ($($name:literal),*) => { [$(($name, include_str!(concat!("../templates/", $name)))),*] };
}

const FILES: [(&str, &str); 5] = templates![
    "config.yaml",
    "suite.yaml",
    "postage.c",
    "faults/boundary.patch",
    "faults/wrong-rate.patch"
];

pub fn run(folder: &Path) -> anyhow::Result<Exit> {
    let paths = FILES.map(|(name, _)| folder.join(name));
    if let Some(taken) = paths.iter().find(|path| path.symlink_metadata().is_ok()) {
        bail!("{} exists, so nothing was written; choose another folder", taken.display());
    }
    for (path, (_, text)) in paths.iter().zip(FILES) {
        fs::create_dir_all(path.parent().unwrap_or(folder))
            .and_then(|()| fs::write(path, text))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    show_how_to_run("Wrote a suite of two faulty versions, and its config.", folder)?;
    Ok(Exit::Success)
}

/// Says what was written to a folder, and gives the command that sweeps it.
pub fn show_how_to_run(written: &str, folder: &Path) -> anyhow::Result<()> {
    let quoted = |name| {
        let path = folder.join(name).display().to_string();
        shlex::try_quote(&path).map_or(path.clone(), Into::into)
    };
    terminal::print(|out| {
        writeln!(
            out,
            "{written} Run it with
"
        )?;
        writeln!(out, "    faultline sweep {} --out {}", quoted("config.yaml"), quoted("run"))
    })
}
