//! The core program after each pass, as text.

use faultline_frontend::program::Program;
use faultline_frontend::typed::FunctionId;
use faultline_ir::passes::Pass;
use faultline_logic::Stopped;

use crate::candidates::Candidates;
use crate::cause::FIRST_BOUND;
use crate::modes::Mode;
use crate::parallel::deep;
use crate::lower::Lowered;
use crate::{Depth, Options};

/// One file of a dump.
pub struct Listing {
    pub function: String,
    /// Such as `verify/1-inline.ir`.
    pub path: String,
    pub text: String,
}

/// For each function that the options ask for, and each mode that they may lead to.
pub fn dump_ir(program: &Program, options: &Options) -> Result<Vec<Listing>, Stopped> {
    deep(|| {
        let (lowered, mut listings) = (&Lowered::new(program.typed()), Vec::new());
        for id in options.chosen(lowered.program) {
            let candidates = &Candidates::new(lowered.program, &lowered.effects, id);
            let modes = [
                ("verify", Mode::Verify),
                ("localize", Mode::Localize(candidates)),
                ("bounded", Mode::Bounded(FIRST_BOUND, None)),
            ];
            for (name, mode) in modes.into_iter().take(if options.depth == Depth::Verify { 1 } else { 3 }) {
                let steps = steps(lowered, options.rte, id, mode).into_iter().enumerate();
                listings.extend(steps.map(|(number, (pass, text))| Listing {
                    function: lowered.core[id].name.clone(),
                    path: format!("{name}/{number}-{pass}.ir"),
                    text,
                }));
            }
        }
        listings
    })
}

/// The name and the outcome of each pass, up to one that the function is too much for.
fn steps(lowered: &Lowered<'_>, rte: bool, id: FunctionId, mode: Mode<'_>) -> Vec<(&'static str, String)> {
    let mut steps = Vec::new();
    let ending = mode.run(lowered, rte, id, &mut |pass, core, body| {
        steps.push((pass.map_or("lower", Pass::name), core.print(id, body)));
    });
    if let (true, Some(Ok(body))) = (steps.is_empty(), &lowered.core[id].body) {
        steps.push(("lower", lowered.core.print(id, body)));
    }
    steps.extend(ending.err().map(|note| ("unsupported", note.message + "\n")));
    steps
}
