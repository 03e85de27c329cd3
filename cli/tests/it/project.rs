//! A user's folder, and commands run in it.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// `limit` where `x` should be, in line 5 from column 13.
pub const SMALLER: &str = r"/*@ ensures \result == (x < limit ? x : limit); */
int smaller(int x, int limit) {
  int least = limit;
  if (x < limit)
    least = limit;
  return least;
}
";
pub const PROVED: &str = "/*@ ensures \\result == x; */\nint same(int x) { return x; }\n";

pub struct Project(TempDir);

pub struct Ran {
    pub code: i32,
    pub stdout: String,
    pub stderr: String,
}

pub type Row = BTreeMap<String, String>;

pub fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap()
}

pub fn faultline(folder: &Path) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_faultline"));
    command.current_dir(folder).env_remove("CLICOLOR_FORCE").env_remove("NO_COLOR");
    command
}

impl Project {
    /// Its path holds characters that a shell, a glob or a URI would misread.
    pub fn with(files: &[(&str, &str)]) -> Project {
        let project = Project(tempfile::Builder::new().prefix("a b [$x] ").tempdir().unwrap());
        files.iter().for_each(|(name, text)| project.write(name, text));
        project
    }

    /// What `faultline init` writes.
    pub fn starter() -> Project {
        let project = Project::with(&[]);
        project.run("init .").exits(0);
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), content).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// `arguments` are split as a shell would.
    pub fn command(&self, arguments: &str) -> Command {
        let mut command = faultline(self.0.path());
        command.args(shlex::split(arguments).unwrap());
        command
    }

    pub fn run(&self, arguments: &str) -> Ran {
        Ran::of(&mut self.command(arguments))
    }

    /// Runs another program.
    pub fn tool(&self, program: &str, arguments: &[&str]) -> Ran {
        Ran::of(Command::new(program).args(arguments).current_dir(self.0.path()))
    }

    pub fn results(&self, run: &str) -> Vec<Row> {
        let reader = csv::Reader::from_path(self.path(run).join("results.csv")).unwrap();
        reader.into_deserialize().map(Result::unwrap).collect()
    }

    /// Some columns of the results, joined by spaces, in sorted order.
    pub fn table(&self, run: &str, columns: &str) -> Vec<String> {
        let cells =
            |row: &Row| columns.split(' ').map(|it| &*row[it]).collect::<Vec<_>>().join(" ");
        let mut rows: Vec<String> = self.results(run).iter().map(cells).collect();
        rows.sort();
        rows
    }
}

impl Ran {
    pub fn of(command: &mut Command) -> Ran {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8_lossy(bytes).into_owned();
        let code = output.status.code().unwrap_or(-1);
        Ran { code, stdout: text(&output.stdout), stderr: text(&output.stderr) }
    }

    #[track_caller]
    pub fn exits(self, code: i32) -> Ran {
        assert_eq!(self.code, code, "\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn prints(self, part: &str) -> Ran {
        assert!(self.stdout.contains(part), "no {part:?} in\n{}\n{}", self.stdout, self.stderr);
        self
    }

    #[track_caller]
    pub fn complains(self, part: &str) -> Ran {
        assert!(self.stderr.contains(part), "no {part:?} in\n{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

#[track_caller]
pub fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap()
}
