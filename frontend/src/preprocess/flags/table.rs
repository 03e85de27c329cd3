//! The one list of compiler flags, with what each means to Faultline.
//!
//! A build's command is data. Only what this list names reaches the compiler, as other flags, such
//! as `-fplugin`, `-B` and `-o`, run programs or write files.

/// What a flag does to the meaning of source text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Meaning {
    /// Its value is a folder of headers.
    Folder(Search),
    /// Its value is a header that is read ahead of the file.
    Header,
    /// Its value is the root of the system's headers.
    Root,
    Macro,
    Standard,
    Optimization,
    /// It changes types.
    Machine,
    /// The compiler gets it as it is.
    Passed,
    /// Its value is a flag for the preprocessor.
    Wrapper,
    Harmless,
    Unknown,
}

/// Where a folder is in the search for a header.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::preprocess) enum Search {
    Quoted,
    User,
    System,
    /// After the compiler's own folders.
    Last,
}

/// A flag's usual spelling comes first, and others follow after `|`. At the end, `=` stands for a
/// value that is joined or is the next word, `_` for one that is the next word, and `*` for any
/// rest of the word. The first that fits counts.
const FLAGS: &[(Meaning, &str)] = &[
    (Meaning::Unknown, "-I- -iprefix= -iwithprefixbefore= -iwithprefix= -imultilib= -specs="),
    (Meaning::Unknown, "--specs= --config= -isystem-after= -iframework= -A= -B= -mllvm_"),
    // A precompiled header comes with an `-include` of its text.
    (Meaning::Harmless, "-include-pch_ -fpch-* -fno-pch-*"),
    (Meaning::Folder(Search::Last), "-idirafter=|--include-directory-after="),
    (Meaning::Folder(Search::User), "-I=|--include-directory="),
    (Meaning::Folder(Search::Quoted), "-iquote="),
    (Meaning::Folder(Search::System), "-isystem="),
    (Meaning::Header, "-include=|--include= -imacros=|--imacros="),
    (Meaning::Root, "--sysroot= -isysroot="),
    (Meaning::Macro, "-D=|--define-macro= -U=|--undefine-macro="),
    (Meaning::Standard, "-std=|--std= -ansi|--ansi"),
    (Meaning::Optimization, "-O*"),
    (Meaning::Machine, "-m32 -m64 --target=|-target_ -fpack-struct*"),
    (Meaning::Machine, "-funsigned-char|-fno-signed-char -fsigned-char|-fno-unsigned-char"),
    (Meaning::Machine, "-fshort-enums -fno-short-enums -fshort-wchar -fno-short-wchar"),
    (Meaning::Passed, "-nostdinc -undef -trigraphs -pthread -ffreestanding -fhosted"),
    (Meaning::Passed, "-fPIC -fpic -fPIE -fpie -fno-PIC -fno-pic -fno-PIE -fno-pie"),
    (Meaning::Passed, "-fstack-protector -fstack-protector-all -fstack-protector-strong"),
    (Meaning::Passed, "-fno-stack-protector -fexceptions -fno-exceptions"),
    (Meaning::Wrapper, "-Xclang_ -Xpreprocessor_"),
    // Outputs, diagnostics and linking.
    (Meaning::Harmless, "-c -S -E -P -C -v -w -- -o= -MF= -MT= -MQ= -MJ= -M* -g* -W* -pedantic*"),
    (Meaning::Harmless, "-pipe -save-temps* -fdiagnostics-* -fno-diagnostics-* -fmessage-length*"),
    (Meaning::Harmless, "-fcolor-diagnostics -fno-color-diagnostics -fmax-errors* -ferror-limit*"),
    (Meaning::Harmless, "-fdebug-* -ffile-prefix-map* -fsyntax-only -fanalyzer -Qunused-arguments"),
    (Meaning::Harmless, "-l= -L= -T= -Xlinker_ -Xassembler_ -z_ -s -static* -shared* -rdynamic"),
    (Meaning::Harmless, "-pie -no-pie -nostdlib -nostartfiles -nodefaultlibs -fuse-ld* --param="),
    // The choice of instructions.
    (Meaning::Harmless, "-ffunction-sections -fdata-sections -fvisibility* -flto* -fno-lto"),
    (Meaning::Harmless, "-ffat-lto-objects -fno-fat-lto-objects -fcommon -fno-common -fno-plt"),
    (Meaning::Harmless, "-fomit-* -fno-omit-* -mno-omit-* -fstack-* -fno-stack-* -fcf-protection*"),
    (Meaning::Harmless, "-funwind-tables -fno-unwind-tables"),
    (Meaning::Harmless, "-fasynchronous-unwind-tables -fno-asynchronous-unwind-tables -mtune*"),
    (Meaning::Harmless, "-finline* -fno-inline* -funroll-* -fno-unroll-* -falign-* -ftree-*"),
    (Meaning::Harmless, "-fno-tree-* -fno-optimize-sibling-calls -fno-builtin* -fbuiltin -fno-asm"),
    (Meaning::Harmless, "-fstrict-aliasing -fno-semantic-interposition -mno-red-zone -mcmodel*"),
    (Meaning::Harmless, "--coverage -fprofile-* -ftest-coverage -pg -p"),
    (Meaning::Unknown, "-x= -arch_ -wrapper_"),
];

/// The entry that fits a word.
pub(super) struct Found<'a> {
    pub meaning: Meaning,
    /// The usual spelling.
    pub name: &'static str,
    pub value: Value<'a>,
}

pub(super) enum Value<'a> {
    Joined(&'a str),
    NextWord,
}

pub(super) fn find(word: &str) -> Option<Found<'_>> {
    let entries =
        FLAGS.iter().flat_map(|&(meaning, list)| list.split(' ').map(move |it| (meaning, it)));
    entries.into_iter().find_map(|(meaning, spellings)| {
        let value = spellings.split('|').find_map(|spelling| value(spelling, word))?;
        let name = spellings.split('|').next()?.trim_end_matches(['=', '_', '*']);
        Some(Found { meaning, name, value })
    })
}

fn value<'a>(spelling: &str, word: &'a str) -> Option<Value<'a>> {
    let name = spelling.trim_end_matches(['=', '_', '*']);
    let takes_equals = name.starts_with("--") || matches!(name, "-std" | "-specs");
    match (&spelling[name.len()..], word.strip_prefix(name)?) {
        ("=" | "_", "") => Some(Value::NextWord),
        ("=", rest) if takes_equals => rest.strip_prefix('=').map(Value::Joined),
        ("=" | "*", rest) | ("", rest @ "") => Some(Value::Joined(rest)),
        _ => None,
    }
}
