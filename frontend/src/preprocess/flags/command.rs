//! The command that compiles a file, as a compilation database gives it.

use std::path::{Path, PathBuf};

use super::table::{Meaning, Search};
use super::words::{Flag, flags};
use crate::Input;
use crate::input::Build;

/// Programs that run the compiler for a build.
const LAUNCHERS: [&str; 5] = ["env", "ccache", "sccache", "distcc", "icecc"];

impl Input {
    /// Takes the flags of `file` from a command that is run in `directory`. `spell` gives the name
    /// under which a path is to be shown.
    #[doc(hidden)]
    pub fn set_command(
        &mut self,
        file: PathBuf,
        command: &[String],
        directory: &Path,
        spell: &dyn Fn(&Path) -> String,
    ) {
        let is_ahead = |word: &&String| {
            LAUNCHERS.contains(&file_name(word)) || word.contains('=') && !word.starts_with('-')
        };
        let (ahead, rest) = command.split_at(command.iter().take_while(is_ahead).count());
        let (compiler, words) = rest.split_first().map_or(("", rest), |it| (file_name(it.0), it.1));
        let all = cross_target(compiler).into_iter().chain(flags(words, directory));
        let (mut kept, mut unknown) = (Vec::new(), Vec::new());
        for mut flag in all.chain(ahead.iter().flat_map(|it| variable(it))) {
            let path = directory.join(&flag.value);
            let is_path = match flag.meaning {
                Meaning::Folder(_) => !flag.value.starts_with(['=', '$']),
                Meaning::Root => true,
                // One that is not there is looked for on the include path.
                Meaning::Header => path.exists(),
                _ => false,
            };
            if is_path {
                flag.value = spell(&path);
            } else if flag.meaning == Meaning::Header {
                flag.value = flag.value.trim_start_matches("./").into();
            }
            if flag.meaning == Meaning::Unknown { &mut unknown } else { &mut kept }
                .push(flag.spelled());
        }
        self.file_flags.insert(file.clone(), kept);
        self.builds.insert(file, Build { directory: directory.into(), unknown });
    }
}

fn file_name(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

/// A cross compiler is named after its target, as `arm-none-eabi-gcc` is.
fn cross_target(compiler: &str) -> Option<Flag> {
    let unversioned =
        compiler.trim_end_matches(|it: char| it.is_ascii_digit() || "-.".contains(it));
    let triple = ["-gcc", "-cc", "-clang"].iter().find_map(|it| unversioned.strip_suffix(it))?;
    let names_target = triple.contains('-') || matches!(triple, "avr" | "msp430");
    names_target.then(|| Flag {
        meaning: Meaning::Machine,
        name: "--target".into(),
        value: triple.into(),
    })
}

/// The flags that a setting such as `CPATH=a:b` stands for.
pub(super) fn variable(setting: &str) -> Vec<Flag> {
    let (search, name, folders) = match setting.split_once('=') {
        Some(("CPATH", folders)) => (Search::User, "-I", folders),
        Some(("C_INCLUDE_PATH", folders)) => (Search::System, "-isystem", folders),
        _ => return Vec::new(),
    };
    let flag = |folder: &str| {
        let value = if folder.is_empty() { "." } else { folder }.into();
        Flag { meaning: Meaning::Folder(search), name: name.into(), value }
    };
    folders.split(':').filter(|_| !folders.is_empty()).map(flag).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The flags that are kept, and those that are not understood.
    fn read(command: &str) -> (String, String) {
        let (mut input, file) = (Input::default(), PathBuf::from("a.c"));
        let words: Vec<String> = command.split(' ').map(String::from).collect();
        input.set_command(file.clone(), &words, "/no".as_ref(), &|it| it.display().to_string());
        (input.file_flags[&file].join(" "), input.builds[&file].unknown.join(" "))
    }

    #[test]
    fn every_spelling_gives_the_usual_one() {
        let command = "cc -Iinc -isystem /sys --define-macro A=1 -UX --std c11 --include=config.h \
                       --sysroot root -fno-signed-char -x c -O2 -Wall -c a.c";
        let kept = "-I/no/inc -isystem/sys -DA=1 -UX -std=c11 -includeconfig.h \
                    --sysroot=/no/root -funsigned-char -O2";
        assert_eq!(read(command), (kept.into(), String::new()));
    }

    #[test]
    fn flags_for_the_preprocessor_come_last() {
        let command = "cc -Wp,-DA,-MD,-Dfile -Xclang -include -Xclang c.h -Xpreprocessor -DB -UA";
        assert_eq!(read(command).0, "-UA -DA -includec.h -DB");
    }

    #[test]
    fn flags_that_run_or_write_something_are_never_kept() {
        let command = "cc -fplugin=x.so -B/bin -wrapper sh -MD -MF -Ideps -o -DX @more -DKEPT a.c";
        assert_eq!(
            read(command),
            ("-DKEPT".into(), "-fplugin=x.so -B/bin -wrappersh @more".into())
        );
    }

    #[test]
    fn the_compiler_and_its_environment_count() {
        let command = "env C_INCLUDE_PATH=a:/b ccache /opt/arm-none-eabi-gcc-12.2 -DX";
        assert_eq!(read(command).0, "--target=arm-none-eabi -DX -isystem/no/a -isystem/b");
        assert_eq!(read("musl-gcc -DX").0, "-DX");
    }
}
