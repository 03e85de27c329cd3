//! What a file's flags ask of the preprocessor and of C's types.

mod command;
mod machine;
mod table;
mod words;

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use faultline_ir::{Processor, Target};

use self::machine::Machine;
use self::table::Meaning;
pub(super) use self::table::Search;
use self::words::Flag;
use crate::Input;
use crate::source::identity;

/// `__FRAMAC__` guards annotations in Frama-C projects. The other two keep glibc's functions plain.
const OWN: [&str; 4] = ["-std=gnu17", "-D__FRAMAC__", "-D__NO_CTYPE", "-U_FORTIFY_SOURCE"];
/// The keywords of C23 that the compiler may lack. Programs test for `bool`, which is no macro there.
const C23: [&str; 2] = ["-Dnullptr=((void *)0)", "-Dstatic_assert=_Static_assert"];
/// The variables of the environment that name folders of headers.
pub(super) const VARIABLES: [&str; 2] = ["CPATH", "C_INCLUDE_PATH"];

#[derive(Clone, Default)]
pub(super) struct Flags {
    /// In the order of the search.
    pub folders: Vec<(Search, PathBuf)>,
    /// Read ahead of the file.
    pub headers: Vec<Header>,
    /// Where the system's headers are, if not in their usual place.
    root: Option<PathBuf>,
    pub arguments: Vec<OsString>,
    pub target: Target,
    /// As `#pragma pack` would set it.
    pub most_align: Option<u8>,
    /// No pragma changes that.
    pub packs_all: bool,
    pub warnings: Vec<String>,
    /// Text that the flags give a meaning which it does not get here, each with why.
    pub misread: Vec<(&'static str, &'static str)>,
}

#[derive(Clone)]
pub(super) struct Header {
    pub name: PathBuf,
    /// It is looked for here, and then on the include path.
    pub directory: PathBuf,
    pub only_macros: bool,
}

impl Flags {
    pub fn new(input: &Input, file: &Path) -> Flags {
        let mut flags = Flags { arguments: OWN.map(OsString::from).into(), ..Flags::default() };
        let build = input.builds.get(file).cloned().unwrap_or_default();
        build.unknown.iter().for_each(|flag| flags.ignore(flag));
        for folder in &input.include_dirs {
            flags.folder("-I", Search::User, folder);
        }
        let own = input.file_flags.get(file).map_or(&[][..], |words| words);
        let mut all = words::flags(own, &build.directory);
        let settings = VARIABLES.map(|name| Some(format!("{name}={}", std::env::var(name).ok()?)));
        all.extend(settings.iter().flatten().flat_map(|it| command::variable(it)));
        flags.take(
            &all,
            Machine::new(input.machdep.unwrap_or_default().target()),
            &build.directory,
        );

        flags.arguments.extend(input.defines.iter().map(|define| format!("-D{define}").into()));
        flags.headers.sort_by_key(|header| !header.only_macros);
        flags.headers.extend(input.includes.iter().map(|name| Header {
            name: name.clone(),
            directory: PathBuf::new(),
            only_macros: false,
        }));
        // A folder that is also the system's is searched only in that turn.
        let late: Vec<_> =
            flags.folders.iter().filter(|it| it.0 >= Search::System).cloned().collect();
        flags.folders.retain(|it| it.0 != Search::User || late.iter().all(|other| other.1 != it.1));
        flags.folders.sort_by_key(|(search, _)| *search);
        flags
    }

    fn take(&mut self, all: &[Flag], mut machine: Machine, directory: &Path) {
        let last = |meaning| all.iter().rfind(|flag| flag.meaning == meaning);
        let isysroot = all.iter().rfind(|flag| flag.name == "-isysroot");
        if let Some(root) = isysroot.or(last(Meaning::Root)) {
            self.path(&root.name, root.value.as_ref());
            self.root = Some(root.value.clone().into());
        }
        last(Meaning::Standard).into_iter().for_each(|flag| self.standard(flag));
        last(Meaning::Optimization).into_iter().for_each(|flag| self.optimization(flag));
        for flag @ Flag { meaning, name, value } in all {
            match meaning {
                Meaning::Folder(_) | Meaning::Header | Meaning::Macro if value.is_empty() => {}
                Meaning::Folder(search) => self.folder(name, *search, &self.under_root(value)),
                Meaning::Header => self.headers.push(Header {
                    name: value.into(),
                    directory: if value.starts_with("./") {
                        PathBuf::new()
                    } else {
                        directory.into()
                    },
                    only_macros: name == "-imacros",
                }),
                Meaning::Macro if name == "-D" && value.starts_with("_FORTIFY_SOURCE") => {
                    self.misread.push((
                        "_FORTIFY_SOURCE",
                        "the build defines it, and it is undefined here",
                    ));
                }
                Meaning::Macro | Meaning::Passed => self.arguments.push(flag.spelled().into()),
                Meaning::Machine if machine.take(flag) => {}
                Meaning::Machine | Meaning::Unknown => self.ignore(&flag.spelled()),
                _ => {}
            }
        }
        (self.target, self.most_align, self.packs_all) =
            (machine.target(), machine.most_align, machine.packs_all);
        let standard = last(Meaning::Standard).map(|flag| &*flag.value);
        if standard.is_some_and(|it| !it.starts_with("gnu"))
            || all.iter().any(|it| it.name == "-trigraphs")
        {
            self.misread
                .push(("??/", "the build reads it as a backslash, and here it joins no lines"));
        }
        if all.iter().any(|it| it.name == "-fcf-protection" && it.value != "=none") {
            self.misread.push(("__CET__", "the build defines it, and it may be undefined here"));
        }
        let is_c90 =
            |it: &str| it.is_empty() || ["89", "90", "199409"].iter().any(|end| it.ends_with(end));
        if standard.is_some_and(is_c90) && self.target.word == 4 {
            self.warnings.push(
                "a decimal constant above `LONG_MAX` is a `long long` here, and unsigned in C90"
                    .into(),
            );
        }
        self.arguments.extend(machine::arguments(self.target).into_iter().map(OsString::from));
        let is_foreign = (self.target.processor == Processor::Arm) != cfg!(target_arch = "aarch64");
        if let Some(flag) = all.iter().rfind(|flag| is_foreign && flag.name == "--target") {
            self.warnings.push(format!(
                "the types are those of `{}`, but the predefined macros are this machine's",
                flag.value
            ));
        }
    }

    fn ignore(&mut self, flag: &str) {
        self.warnings.push(match flag {
            "-fwrapv" | "-fno-strict-overflow" => {
                format!("`{flag}` is ignored: a proof holds only for runs without signed overflow")
            }
            "-fno-strict-aliasing" => {
                format!("`{flag}` is ignored: pointers to unrelated types are taken to be apart")
            }
            _ => format!(
                "`{flag}` is not understood and is ignored, though it may change the meaning"
            ),
        });
    }

    fn standard(&mut self, flag: &Flag) {
        let year = flag.value.trim_start_matches(|it: char| it.is_ascii_alphabetic());
        match year {
            _ if flag.value.contains("++") => self.ignore(&flag.spelled()),
            "2x" | "23" | "2y" | "9899:2024" => {
                // Compilers before 2024 know this name alone.
                let family = if flag.value.starts_with("gnu") { "gnu" } else { "c" };
                self.arguments.push(format!("-std={family}2x").into());
                self.arguments.extend(C23.map(OsString::from));
                if year != "2x" {
                    let version = [
                        "-U__STDC_VERSION__",
                        "-D__STDC_VERSION__=202311L",
                        "-Dtrue=1",
                        "-Dfalse=0",
                    ];
                    self.arguments.extend(version.map(OsString::from));
                }
            }
            _ => self.arguments.push(flag.spelled().into()),
        }
    }

    /// The flag itself would make glibc put inline code in the place of its functions.
    fn optimization(&mut self, flag: &Flag) {
        let macros: &[&str] = match &*flag.value {
            "0" => &[],
            "s" | "z" => &["-D__OPTIMIZE__=1", "-D__OPTIMIZE_SIZE__=1"],
            _ => &["-D__OPTIMIZE__=1"],
        };
        self.arguments.extend(macros.iter().map(OsString::from));
        if !macros.is_empty() {
            self.misread.push(("__NO_INLINE__", "it is defined here, and may not be in the build"));
        }
        if flag.value == "fast" {
            self.ignore("-ffast-math");
        }
    }

    fn under_root(&self, folder: &str) -> PathBuf {
        match folder.strip_prefix('=').or_else(|| folder.strip_prefix("$SYSROOT")) {
            Some(rest) => {
                self.root.as_deref().unwrap_or("/".as_ref()).join(rest.trim_start_matches('/'))
            }
            None => folder.into(),
        }
    }

    fn folder(&mut self, flag: &str, search: Search, folder: &Path) {
        // The compiler ignores these as well, and searches them in their usual turn.
        let is_usual =
            ["/usr/include", "/usr/local/include"].iter().any(|it| folder == Path::new(it));
        if !is_usual || self.root.is_some() {
            self.path(flag, folder);
            self.folders.push((search, folder.into()));
        }
    }

    /// Whether a header that only the compiler has found may hold annotations.
    pub fn is_annotated(&self, header: &Path) -> bool {
        let named = self.folders.iter().map(|(_, folder)| folder).chain(&self.root);
        named
            .map(|it| identity(it))
            .any(|it| it.parent().is_some() && identity(header).starts_with(it))
    }

    /// The dot keeps a path from reading as a flag or as a file of flags.
    pub fn path(&mut self, flag: &str, path: &Path) {
        self.arguments.extend([flag.into(), Path::new(".").join(path).into()]);
    }
}
