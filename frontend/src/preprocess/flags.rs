//! The compiler flags that shape preprocessing. No other flag of a build is passed on.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use crate::Input;

/// `__FRAMAC__` guards annotations in Frama-C projects. The next two keep glibc's functions plain,
/// and the last gives limits.h our `char` on ARM too.
const OWN: [&str; 4] = ["-D__FRAMAC__", "-D__NO_CTYPE", "-U_FORTIFY_SOURCE", "-fsigned-char"];
/// The keywords of C23, which our grammar lacks.
const C23: [&str; 5] = [
    "-Dbool=_Bool",
    "-Dtrue=1",
    "-Dfalse=0",
    "-Dnullptr=((void *)0)",
    "-Dstatic_assert=_Static_assert",
];
const SWITCHES: [&str; 6] =
    ["-ansi", "-nostdinc", "-undef", "-trigraphs", "-pthread", "-ffreestanding"];
const OTHER_TARGET: [&str; 8] = [
    "-m16",
    "-m32",
    "-mx32",
    "-funsigned-char",
    "-fno-signed-char",
    "-fshort-enums",
    "-fshort-wchar",
    "-fpack-struct",
];
const WITH_VALUE: [&str; 10] = [
    "-I",
    "-D",
    "-U",
    "-iquote",
    "-isystem",
    "-idirafter",
    "-include",
    "-imacros",
    "-isysroot",
    "--sysroot",
];
/// Their value may look like a flag.
const SKIPPED_WITH_VALUE: [&str; 8] =
    ["-o", "-MF", "-MT", "-MQ", "-Xclang", "-Xlinker", "-Xassembler", "-include-pch"];

/// Where a folder is in the search for a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Search {
    Quoted,
    User,
    System,
}

#[derive(Default)]
pub(super) struct Flags {
    /// In the order of the search.
    pub folders: Vec<(Search, PathBuf)>,
    /// Read ahead of the file.
    pub headers: Vec<PathBuf>,
    pub arguments: Vec<OsString>,
    /// Flags that ask for other types than we model.
    pub other_target: Vec<String>,
}

impl Flags {
    pub fn new(input: &Input, file: &Path) -> Flags {
        let mut flags = Flags::default();
        flags.arguments.extend(["-std=gnu17"].iter().chain(&OWN).map(OsString::from));
        for folder in &input.include_dirs {
            flags.folder(Search::User, folder);
        }
        let words = input.file_flags.get(file).into_iter().flatten();
        let mut words = words.flat_map(|word| match word.strip_prefix("-Wp,") {
            Some(inner) => inner.split(',').collect(),
            None => vec![word.as_str()],
        });
        while let Some(word) = words.next() {
            if SKIPPED_WITH_VALUE.contains(&word) {
                words.next();
            } else if let Some(flag) = WITH_VALUE.into_iter().find(|flag| word.starts_with(flag)) {
                let joined = Some(&word[flag.len()..]).filter(|value| !value.is_empty());
                flags.with_value(flag, joined.or_else(|| words.next()).unwrap_or_default());
            } else {
                flags.switch(word);
            }
        }
        flags.arguments.extend(input.defines.iter().map(|define| format!("-D{define}").into()));
        flags.headers.extend(input.includes.iter().cloned());
        flags.folders.sort_by_key(|(search, _)| *search);
        flags
    }

    fn switch(&mut self, word: &str) {
        match word.strip_prefix("-std=") {
            Some(standard) if standard.contains("++") => {}
            Some(standard) if ["2x", "23", "2y"].iter().any(|year| standard.ends_with(year)) => {
                self.arguments.extend(C23.map(OsString::from));
            }
            Some(_) => self.arguments.push(word.into()),
            None if SWITCHES.contains(&word) => self.arguments.push(word.into()),
            None if OTHER_TARGET.contains(&word) => self.other_target.push(word.into()),
            None => {}
        }
    }

    fn with_value(&mut self, flag: &str, value: &str) {
        match flag {
            _ if value.is_empty() || (flag, value) == ("-I", "-") => {}
            "-I" => self.folder(Search::User, value.as_ref()),
            "-iquote" => self.folder(Search::Quoted, value.as_ref()),
            "-isystem" => self.folder(Search::System, value.as_ref()),
            "-include" => self.headers.push(value.into()),
            "-D" | "-U" => self.arguments.push(format!("{flag}{value}").into()),
            "--sysroot" => self.path(flag, value.trim_start_matches('=').as_ref()),
            _ => self.path(flag, value.as_ref()),
        }
    }

    fn folder(&mut self, search: Search, folder: &Path) {
        let flag = match search {
            Search::Quoted => "-iquote",
            Search::User => "-I",
            Search::System => "-isystem",
        };
        // The compiler ignores these as well, and searches them in their usual turn.
        if !["/usr/include", "/usr/local/include"].iter().any(|usual| folder == Path::new(usual)) {
            self.path(flag, folder);
            self.folders.push((search, folder.into()));
        }
    }

    /// The dot keeps a path from reading as a flag or as a file of flags.
    pub fn path(&mut self, flag: &str, path: &Path) {
        self.arguments.extend([flag.into(), Path::new(".").join(path).into()]);
    }
}
