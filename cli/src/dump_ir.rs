//! `--dump-ir`: the core program after each pass, in a folder for each function.

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::Context;
use faultline_analysis::{Options, dump_ir};
use faultline_frontend::Input;

/// It comes ahead of the analysis, so that it also helps where that does not end.
pub fn write(folder: &Path, input: &Input, options: &Options) -> anyhow::Result<()> {
    let mut namesakes: BTreeMap<String, usize> = BTreeMap::new();
    for program in faultline_frontend::load(input)? {
        for (function, files) in dump_ir(&program, options)? {
            let earlier = namesakes.entry(function.clone()).or_default();
            *earlier += 1;
            let name = if *earlier == 1 { function } else { format!("{function}-{earlier}") };
            for (path, text) in files {
                let path = folder.join(&name).join(path);
                let written = std::fs::create_dir_all(path.parent().unwrap_or(folder))
                    .and_then(|()| std::fs::write(&path, text));
                written.with_context(|| format!("cannot write {}", path.display()))?;
            }
        }
    }
    Ok(())
}
