//! From files to tokens that know where they were written.
//!
//! The system's compiler decides what the tokens are. It reads [`stage`]d copies of the user's
//! files, which is how overlays and other encodings reach it. We expand the same text ourselves to
//! learn where each token came from, and [`align`] the two.

mod align;
mod compiler;
mod definitions;
mod files;
mod flags;
mod outline;
mod output;
mod stage;

use std::path::Path;

pub(crate) use self::files::Files;
pub(crate) use self::output::Reading;
use self::stage::Stage;
use crate::{Input, LoadError};

/// What the compiler made of one translation unit.
pub(crate) struct Preprocessed {
    stage: Stage,
    output: String,
}

impl Preprocessed {
    pub(crate) fn new(input: &Input, file: &Path) -> Result<Self, LoadError> {
        let stage = Stage::new(input, file)?;
        let output = compiler::run(&stage, &["-E", "-C", "-dD"])?;
        Ok(Preprocessed { stage, output })
    }

    pub(crate) fn read(&self, files: &mut Files) -> Result<Reading, LoadError> {
        output::read(self, files)
    }

    /// The compiler's own complaint about the unit, if it has one.
    pub(crate) fn complaint(&self) -> Option<LoadError> {
        // Old programs, which we read, are errors to a recent GCC without `-fpermissive`.
        compiler::run(&self.stage, &["-fsyntax-only", "-fpermissive"]).err()
    }
}
