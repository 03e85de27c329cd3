//! Spares the compiler a unit whose directives it has seen.
//!
//! Repairs, and the versions of a suite, mostly differ only in the code between directives. The
//! compiler then enters the same files and defines the same macros, and we can expand that code
//! ourselves. Wherever our expansion might differ from its own, it is asked after all.

use std::cell::Cell;
use std::ffi::OsString;
use std::fmt;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::stage::{Ahead, Stage};
use super::transcript::{Event, Open, Transcript};
use crate::lexer::{Macro, Macros};

/// So many are kept, of those whose output is no longer than this.
const KEPT: usize = 48;
const LONGEST: usize = 2 << 20;

/// The units that the compiler has read for an [`Input`](crate::Input) and its clones.
#[derive(Default)]
pub(crate) struct Precedents(Mutex<Vec<Precedent>>);

struct Precedent {
    key: Key,
    transcript: Arc<Transcript>,
    /// The runs of code that must not differ, by their document and number.
    fixed: Vec<(usize, usize, String)>,
}

/// All that the compiler is given, but for the code.
#[derive(PartialEq)]
struct Key {
    arguments: Vec<OsString>,
    word: u8,
    ahead: Vec<(Ahead, bool)>,
    directives: Vec<Vec<String>>,
}

impl fmt::Debug for Precedents {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Precedents")
    }
}

impl Key {
    /// Nothing if the directives' effect may depend on the code around them.
    fn of(stage: &Stage) -> Option<Key> {
        let is_plain = |directive: &String| {
            let is_pragma = directive.contains("pragma") && !directive.trim_end().ends_with("once");
            !is_pragma && ["__LINE__", "__COUNTER__"].iter().all(|it| !directive.contains(it))
        };
        let is_whole = stage.documents.iter().all(|it| it.outline.unterminated.is_none());
        (is_whole && stage.directives.iter().flatten().all(is_plain)).then(|| Key {
            arguments: stage.flags.arguments.clone(),
            word: stage.flags.target.word,
            ahead: stage.ahead.clone(),
            directives: stage.directives.clone(),
        })
    }
}

fn code(stage: &Stage, document: usize, run: usize) -> &str {
    let outline = &stage.documents[document].outline;
    outline.code[outline.run(run)].trim()
}

impl Precedents {
    fn lock(&self) -> MutexGuard<'_, Vec<Precedent>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A transcript that is this unit's own, but for what its runs of code have become.
    pub(super) fn find(&self, stage: &Stage) -> Option<Arc<Transcript>> {
        let (key, mut all) = (Key::of(stage)?, self.lock());
        let is_same = |(document, run, old): &(_, _, String)| code(stage, *document, *run) == old;
        let at = all.iter().position(|it| it.key == key && it.fixed.iter().all(is_same))?;
        all[..=at].rotate_right(1);
        Some(all[0].transcript.clone())
    }

    /// For a unit in which our expansion has been the compiler's throughout.
    pub(super) fn add(&self, stage: &Stage, transcript: &Arc<Transcript>) {
        let Some(key) = Key::of(stage).filter(|_| transcript.text.len() <= LONGEST) else { return };
        let Some(fixed) = fixed_runs(stage, transcript) else { return };
        let mut all = self.lock();
        all.insert(0, Precedent { key, transcript: transcript.clone(), fixed });
        all.truncate(KEPT);
    }
}

/// The runs that may have left no output at some time, for a condition or since they expand to
/// nothing. Nothing unless the stage has all documents, and their code holds no `_Pragma`.
fn fixed_runs(stage: &Stage, transcript: &Transcript) -> Option<Vec<(usize, usize, String)>> {
    let (mut open, mut printed) = (Vec::new(), Vec::new());
    let mut entries = vec![0; stage.documents.len()];
    for event in &transcript.events {
        match (event, open.last()) {
            (Event::Enter(Open::Found(_)), _) | (Event::Pragma { .. }, Some(Some(_))) => {
                return None;
            }
            (Event::Enter(Open::Staged(index)), _) => {
                entries[*index] += 1;
                open.push(Some(*index));
            }
            (Event::Enter(Open::System(_)), _) => open.push(None),
            (Event::Leave, _) => drop(open.pop()),
            (Event::Run { index, .. }, Some(&Some(document))) => printed.push((document, *index)),
            _ => {}
        }
    }
    printed.sort_unstable();
    let runs = (stage.directives.iter().enumerate())
        .flat_map(|(document, all)| (0..=all.len()).map(move |run| (document, run)));
    let fixed = runs.filter(|run| entries[run.0] > 1 || printed.binary_search(run).is_err());
    Some(fixed.map(|(document, run)| (document, run, code(stage, document, run).into())).collect())
}

/// Whether our lexer is sure to split this code as the compiler does. It knows no trigraphs,
/// digraphs, raw strings or universal character names, and no joined lines within a token.
pub(super) fn is_plain_code(code: &str) -> bool {
    let marks = ["??", "%:", "R\"", "\\u", "\\U", "\\\n", "\\\r", "\\ ", "\0"];
    code.is_ascii() && marks.iter().all(|mark| !code.contains(mark))
}

/// Notes whether an expansion meets what only the compiler is trusted with.
pub(super) struct Wary<'a> {
    macros: &'a dyn Macros,
    pub has_doubts: Cell<bool>,
}

impl<'a> Wary<'a> {
    pub fn new(macros: &'a dyn Macros) -> Wary<'a> {
        Wary { macros, has_doubts: Cell::new(false) }
    }
}

impl Macros for Wary<'_> {
    fn get(&self, name: &str) -> Option<Macro> {
        let found = self.macros.get(name);
        let is_doubtful = match (&found, name.strip_prefix("__")) {
            (Some(found), _) => found.body.contains('#') || !is_plain_code(&found.body),
            // Such as `__LINE__`, `__VA_OPT__` and `__has_builtin`.
            (None, Some(rest)) => {
                rest.starts_with(|it: char| it.is_ascii_uppercase())
                    || ["has_", "is_"].iter().any(|it| rest.starts_with(it))
            }
            (None, None) => name == "_Pragma",
        };
        self.has_doubts.set(self.has_doubts.get() || is_doubtful);
        found
    }

    fn afford(&self, tokens: usize) -> bool {
        self.macros.afford(tokens)
    }
}
