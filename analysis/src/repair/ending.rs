//! Whether a function ends, where no measure says so.

use faultline_frontend::typed::FunctionId;
use faultline_logic::{Answer, Effort, Interval, Stopped, Term};

use crate::asker::Asker;
use crate::localize::Inquiry;
use crate::session::Analysis;
use crate::vcgen::{Generator, Setting};

/// Whether nothing that is verified says that the function ends.
pub(super) fn may_not_terminate(inquiry: &Inquiry<'_>) -> bool {
    let (analysis, id) = (inquiry.analysis, inquiry.function);
    let measured = analysis.program[id].contract.iter().flatten().any(|it| it.decreases.is_some());
    !inquiry.generator.conditions.open_loops.is_empty()
        || !measured && analysis.effects.calls.reachable(id).contains(&id)
}

/// A run on inputs up to such a size that takes more than so many turns is taken as endless. The
/// first size that the precondition admits counts.
const SMALL: [(i128, u32); 2] = [(2, 8), (20, 64)];

/// Which runs of a function end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Ending {
    Never,
    Sometimes,
    /// All on small inputs.
    Always,
}

pub(super) fn ending(analysis: &Analysis<'_>, id: FunctionId) -> Result<Ending, Stopped> {
    let asker = |unroll| {
        let generator = Generator::function(Setting { unroll, ..analysis.setting() }, id);
        generator.ok().map(|generator| Asker::new(analysis, generator))
    };
    let is_impossible = |asker: &Asker<'_>, formula| {
        let reply = analysis.decide_one(asker.satisfy(formula, Vec::new(), Effort::Brief))?;
        Ok(reply == Ok(Answer::Unsatisfiable))
    };
    if let Some(cut) = asker(None)
        && is_impossible(&cut, cut.generator.conditions.returns.unwrap_or(Term::TRUE))?
    {
        return Ok(Ending::Never);
    }
    for (size, turns) in SMALL {
        let Some(mut unrolled) = asker(Some(turns)) else { break };
        let Generator { conditions, terms, .. } = &mut unrolled.generator;
        let overruns = terms.any(conditions.overruns.iter().copied());
        let mut inputs = terms.unknowns(&[overruns]);
        // The parts of a pointer have no size.
        inputs.retain(|&input| terms.interval(input).high.is_some());
        let small: Vec<Term> =
            inputs.into_iter().map(|it| terms.inside(it, Interval::new(-size, size))).collect();
        let small = terms.all(small);
        let [admitted, endless] = [conditions.precondition.unwrap_or(Term::TRUE), overruns]
            .map(|it| terms.and(small, it));
        if !is_impossible(&unrolled, endless)? {
            break;
        }
        if !is_impossible(&unrolled, admitted)? {
            return Ok(Ending::Always);
        }
    }
    Ok(Ending::Sometimes)
}
