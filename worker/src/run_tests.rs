//! Answers the obligations that run tests.

use faultline_logic::{Context, Digest, Outcome, Undecided};
use faultline_runner::{Runner, TAG};

/// The obligations of several programs arrive mixed. Each context holds all tests of its program.
const CONTEXTS: usize = 4;

#[derive(Default)]
pub(crate) struct Runners {
    /// The most recently used last.
    recent: Vec<(Digest, Runner)>,
}

impl Runners {
    /// Nothing if the obligation is of another kind.
    pub fn decide(&mut self, context: &Context, query: &[u8]) -> Option<Outcome> {
        let answer = context.bytes().starts_with(TAG).then(|| self.answer(context, query))?;
        Some(
            answer.map_or_else(|it| Outcome::Undecided(Undecided::Rejected(it)), Outcome::Answered),
        )
    }

    fn answer(&mut self, context: &Context, query: &[u8]) -> Result<Vec<u8>, String> {
        let opened = match self.recent.iter().position(|it| it.0 == context.digest()) {
            Some(position) => self.recent.remove(position),
            None => (context.digest(), Runner::open(context.bytes())?),
        };
        self.recent.drain(..self.recent.len().saturating_sub(CONTEXTS - 1));
        self.recent.push_mut(opened).1.answer(query)
    }
}
