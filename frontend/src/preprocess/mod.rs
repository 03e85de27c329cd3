//! From files to tokens that know where they were written.
//!
//! The system's compiler decides what the tokens are. It reads [`stage`]d copies of the user's
//! files, which is how overlays and other encodings reach it. We expand the same text ourselves to
//! learn where each token came from, and [`align`] the two.

mod align;
mod compiler;
mod complaints;
mod definitions;
mod files;
mod flags;
mod outline;
mod output;
mod packing;
mod stage;

use std::path::Path;

use self::compiler::Mode;
pub(crate) use self::files::Files;
pub(crate) use self::output::Reading;
use self::stage::{Ahead, Stage};
use crate::typed::Target;
use crate::{Input, LoadError};

/// What the compiler made of one translation unit.
pub(crate) struct Preprocessed {
    stage: Stage,
    output: String,
}

impl Preprocessed {
    pub(crate) fn new(input: &Input, file: &Path) -> Result<Self, LoadError> {
        Self::run(Stage::new(input, file)?)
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
        Self::run(stage).ok()
    }

    fn run(stage: Stage) -> Result<Self, LoadError> {
        let output = with_plain_names(compiler::run(&stage, Mode::Preprocess)?);
        Ok(Preprocessed { stage, output })
    }

    pub(crate) fn read(
        &self,
        files: &mut Files,
        known: &[LoadError],
    ) -> Result<Reading, LoadError> {
        output::read(self, files, known)
    }

    pub(crate) fn target(&self) -> Target {
        self.stage.flags.target
    }

    /// The compiler's own complaint about the unit, if it has one.
    pub(crate) fn complaint(&self) -> Option<LoadError> {
        compiler::run(&self.stage, Mode::Check).err()
    }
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
