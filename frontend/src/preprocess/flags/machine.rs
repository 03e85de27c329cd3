//! The flags that change C's types.

use faultline_ir::{Processor, Target};

use super::words::Flag;

/// A target, and what flags say of it whichever processor it has.
#[derive(Default)]
pub(super) struct Machine {
    base: Target,
    word: Option<u8>,
    char_is_signed: Option<bool>,
    short_enums: Option<bool>,
    short_wchar: bool,
    pub most_align: Option<u8>,
    pub packs_all: bool,
}

impl Machine {
    pub fn new(base: Target) -> Machine {
        Machine { base, ..Machine::default() }
    }

    /// Tells whether the flag is understood.
    pub fn take(&mut self, flag: &Flag) -> bool {
        match (&*flag.name, &*flag.value) {
            ("-m32", _) => self.word = Some(4),
            ("-m64", _) => self.word = Some(8),
            ("-fsigned-char", _) => self.char_is_signed = Some(true),
            ("-funsigned-char", _) => self.char_is_signed = Some(false),
            ("-fshort-enums", _) => self.short_enums = Some(true),
            ("-fno-short-enums", _) => self.short_enums = Some(false),
            ("-fshort-wchar", _) => self.short_wchar = true,
            ("-fno-short-wchar", _) => self.short_wchar = false,
            ("-fpack-struct", "") => self.packs_all = true,
            ("-fpack-struct", value @ ("=1" | "=2" | "=4" | "=8" | "=16")) => {
                self.most_align = value[1..].parse().ok();
            }
            ("--target", triple) if let Some(target) = of_triple(triple) => self.base = target,
            _ => return false,
        }
        true
    }

    pub fn target(&self) -> Target {
        Target {
            word: self.word.unwrap_or(self.base.word),
            char_is_signed: self.char_is_signed.unwrap_or(self.base.char_is_signed),
            short_enums: self.short_enums.unwrap_or(self.base.short_enums),
            short_wchar: self.short_wchar,
            ..self.base
        }
    }
}

fn of_triple(triple: &str) -> Option<Target> {
    let (processor, system) = triple.split_once('-').unwrap_or((triple, ""));
    let has = |words: &[&str]| words.iter().any(|word| system.contains(word));
    if has(&["mingw", "windows", "cygwin", "x32", "ilp32"]) || processor.ends_with("eb") {
        return None;
    }
    let target = match processor {
        "x86_64" | "amd64" => Target::new(Processor::X86, 8),
        "i386" | "i486" | "i586" | "i686" => Target::new(Processor::X86, 4),
        "aarch64" | "arm64" => Target::new(Processor::Arm, 8),
        _ if processor.starts_with("arm") || processor.starts_with("thumb") => {
            // GCC's choice for ARM without an operating system.
            Target {
                short_enums: !has(&["linux", "bsd", "apple"]),
                ..Target::new(Processor::Arm, 4)
            }
        }
        _ => return None,
    };
    Some(Target { char_is_signed: target.char_is_signed || has(&["apple"]), ..target })
}

/// What makes the system's compiler define its macros, and so read its headers, for these types.
pub(super) fn arguments(target: Target) -> Vec<&'static str> {
    let mut all = vec![if target.char_is_signed { "-fsigned-char" } else { "-funsigned-char" }];
    all.extend(target.short_enums.then_some("-fshort-enums"));
    all.extend(target.short_wchar.then_some("-fshort-wchar"));
    if target.word == 4 {
        // Debian's 64-bit headers serve both sizes, and are found for one.
        all.extend(["-m32", "-idirafter", "/usr/include/x86_64-linux-gnu"]);
    }
    all
}
