//! The core program after each pass, as text.

use faultline_frontend::program::Program;
use faultline_frontend::typed::FunctionId;
use faultline_ir::passes::Pass;
use faultline_logic::Stopped;

use crate::candidates::Candidates;
use crate::cause::FIRST_BOUND;
use crate::lower::Lowered;
use crate::modes::Mode;
use crate::parallel::deep;
use crate::{Depth, Options};

/// A function's name, and texts under paths such as `verify/1-inline.ir`.
type Listing = (String, Vec<(String, String)>);

/// For each function that the options ask for, and each mode that they may lead to.
pub fn dump_ir(program: &Program, options: &Options) -> Result<Vec<Listing>, Stopped> {
    deep(|| {
        let lowered = &Lowered::new(program.typed());
        options
            .chosen(lowered.program)
            .into_iter()
            .map(|id| listing(lowered, options, id))
            .collect()
    })
}

fn listing(lowered: &Lowered<'_>, options: &Options, id: FunctionId) -> Listing {
    let candidates = &Candidates::new(lowered.program, &lowered.effects, id);
    let mut modes = vec![("verify", Mode::Verify)];
    if options.depth != Depth::Verify {
        modes.push(("localize", Mode::Localize(candidates)));
        modes.push(("bounded", Mode::Bounded(FIRST_BOUND, None)));
    }
    let files = modes.into_iter().flat_map(|(name, mode)| {
        let steps = steps(lowered, options.rte, id, mode).into_iter().enumerate();
        steps.map(move |(number, (pass, text))| (format!("{name}/{number}-{pass}.ir"), text))
    });
    (lowered.core[id].name.clone(), files.collect())
}

/// The name and the outcome of each pass, up to one that the function is too much for.
fn steps(
    lowered: &Lowered<'_>,
    rte: bool,
    id: FunctionId,
    mode: Mode<'_>,
) -> Vec<(&'static str, String)> {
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
