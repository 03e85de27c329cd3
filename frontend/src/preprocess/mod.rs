//! From files to tokens that know where they were written.
//!
//! The system's compiler decides what the tokens are. It reads [`stage`]d copies of the user's
//! files, which is how overlays and other encodings reach it. We expand the same text ourselves to
//! learn where each token came from, and [`align`] the two. A unit with the same directives as an
//! earlier one can [`reuse`] its [`transcript`].

mod align;
mod compiler;
mod complaints;
mod declarations;
mod definitions;
mod files;
mod flags;
mod outline;
mod output;
mod packing;
mod reuse;
mod stage;
mod transcript;

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use self::compiler::Mode;
pub(crate) use self::files::Files;
pub(crate) use self::output::Reading;
use self::output::Source;
pub(crate) use self::reuse::Precedents;
use self::stage::{Ahead, Stage};
use self::transcript::Transcript;
use crate::typed::Target;
use crate::{Input, LoadError};

/// One translation unit, and what the compiler makes of it.
pub(crate) struct Preprocessed {
    stage: Stage,
    precedents: Arc<Precedents>,
    /// Set once the compiler has had to run.
    own: OnceCell<Result<Arc<Transcript>, LoadError>>,
}

impl Preprocessed {
    pub(crate) fn new(input: &Input, file: &Path) -> Result<Self, LoadError> {
        let (stage, precedents) = (Stage::new(input, file)?, input.precedents.clone());
        Ok(Preprocessed { stage, precedents, own: OnceCell::new() })
    }

    /// The unit again with limits.h, if Frama-C would have had that and `error` is for want of it.
    pub(crate) fn with_limits(&self, error: &LoadError) -> Option<Self> {
        let is_limit = |name: &str| {
            let (ty, end) = name.split_once('_').unwrap_or_default();
            ["CHAR", "SHRT", "INT", "LONG"].iter().any(|base| ty.ends_with(base))
                && ["MIN", "MAX", "BIT"].contains(&end)
        };
        if !(self.stage.includes_limits_in_frama_c && error.message.split('`').any(is_limit)) {
            return None;
        }
        let mut stage = self.stage.clone();
        stage.ahead.insert(0, (Ahead::Named("limits.h".into()), false));
        Some(Preprocessed { stage, precedents: self.precedents.clone(), own: OnceCell::new() })
    }

    pub(crate) fn read(
        &self,
        files: &mut Files,
        known: &[LoadError],
    ) -> Result<Reading, LoadError> {
        let (stage, is_new) = (&self.stage, self.own.get().is_none());
        if is_new && let Some(transcript) = &self.precedents.find(stage) {
            let source = Source { stage, transcript, is_borrowed: true, known };
            if let Some(reading) = output::read(source, files)? {
                return Ok(reading);
            }
        }
        let transcript = &self.own.get_or_init(|| preprocess(stage)).clone()?;
        let source = Source { stage, transcript, is_borrowed: false, known };
        let reading = output::read(source, files)?.expect("a unit's own transcript will do");
        if reading.agrees && self.precedents.find(stage).is_none() {
            self.precedents.add(stage, transcript);
        }
        Ok(reading)
    }

    pub(crate) fn target(&self) -> Target {
        self.stage.flags.target
    }

    /// The compiler's own complaint about the unit, if it has one.
    pub(crate) fn complaint(&self) -> Option<LoadError> {
        compiler::run(&self.stage, Mode::Check).err()
    }
}

fn preprocess(stage: &Stage) -> Result<Arc<Transcript>, LoadError> {
    let output = with_plain_names(compiler::run(stage, Mode::Preprocess)?);
    Transcript::new(stage, &output).map(Arc::new)
}

/// GCC prints `é` in a name as `\U000000e9`.
fn with_plain_names(output: String) -> String {
    let (mut plain, mut done) = (String::new(), 0);
    for (at, _) in output.match_indices("\\U").filter(|(at, _)| !output[..*at].ends_with('\\')) {
        let number = output.get(at + 2..at + 10).and_then(|it| u32::from_str_radix(it, 16).ok());
        if let Some(letter) = number.and_then(char::from_u32).filter(|it| !it.is_ascii()) {
            plain += &output[done..at];
            plain.push(letter);
            done = at + 10;
        }
    }
    if done == 0 { output } else { plain + &output[done..] }
}
