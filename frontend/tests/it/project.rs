//! Files in a scratch folder.

use std::path::{Path, PathBuf};

use faultline_frontend::program::{Function, Program};
use faultline_frontend::{Input, LoadError, load};
use tempfile::TempDir;

pub struct Project {
    folder: TempDir,
    /// Lists every `.c` file.
    pub input: Input,
}

impl Project {
    pub fn new(files: &[(&str, &str)]) -> Project {
        let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
        let mut project = Project { folder, input: Input::default() };
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn write(&mut self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.path(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(&path, bytes).unwrap();
        if name.ends_with(".c") && !self.input.files.contains(&path) {
            self.input.files.push(path);
        }
    }

    pub fn programs(&self) -> Vec<Program> {
        load(&self.input).unwrap_or_else(|error| panic!("{error}"))
    }

    pub fn program(&self) -> Program {
        let [only] = self.programs().try_into().expect("one program");
        only
    }
}

pub fn try_text(text: &str) -> Result<Program, LoadError> {
    let mut input = Input::default();
    input.files.push("test.c".into());
    input.overlays.insert("test.c".into(), text.into());
    load(&input).map(|mut programs| programs.remove(0))
}

pub fn text(text: &str) -> Program {
    try_text(text).unwrap_or_else(|error| panic!("{error}\n{text}"))
}

pub fn function<'a>(program: &'a Program, name: &str) -> &'a Function {
    program.functions.iter().find(|function| function.name == name).expect(name)
}
