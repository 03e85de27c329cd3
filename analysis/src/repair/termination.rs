//! Whether a function ends, where no measure says so.

use faultline_frontend::typed::FunctionId;
use faultline_logic::{Answer, Budget, Interval, Stopped, Term};
use faultline_vcgen::Passive;

use crate::asker::Asker;
use crate::localize::LocalizationProblem;
use crate::modes::Mode;
use crate::session::Analysis;

/// Whether nothing that is verified says that the function ends.
pub(super) fn may_not_terminate(problem: &LocalizationProblem<'_>) -> bool {
    let (analysis, id) = (problem.analysis, problem.function);
    let measured = analysis.program[id].contract.iter().flatten().any(|it| it.decreases.is_some());
    !problem.passive.conditions.open_loops.is_empty()
        || !measured && analysis.effects.calls.reachable(id).contains(&id)
}

/// A run on inputs up to such a size that takes more than so many iterations is taken as endless. The
/// first size that the precondition admits counts.
const SMALL: [(i128, u32); 2] = [(2, 8), (20, 64)];

/// Which runs of a function end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Termination {
    Never,
    Sometimes,
    /// All on small inputs.
    Always,
}

pub(super) fn termination(analysis: &Analysis<'_>, id: FunctionId) -> Result<Termination, Stopped> {
    let asker = |mode: Mode<'_>| mode.passive(analysis, id).ok().map(|it| Asker::new(analysis, it));
    let is_impossible = |asker: &Asker, formula| {
        let reply = analysis.decide_one(asker.satisfy(formula, Vec::new(), Budget::Brief))?;
        Ok(reply == Ok(Answer::Unsatisfiable))
    };
    if let Some(cut) = asker(Mode::Verify)
        && is_impossible(&cut, cut.passive.conditions.returns.unwrap_or(Term::TRUE))?
    {
        return Ok(Termination::Never);
    }
    for (size, iterations) in SMALL {
        let Some(mut unrolled) = asker(Mode::Bounded(iterations, None)) else { break };
        let Passive { conditions, terms, .. } = &mut unrolled.passive;
        let unwindings = terms.any(conditions.unwindings.iter().copied());
        let mut inputs = terms.unknowns(&[unwindings]);
        // The parts of a pointer have no size.
        inputs.retain(|&input| terms.interval(input).high.is_some());
        let small: Vec<Term> =
            inputs.into_iter().map(|it| terms.inside(it, Interval::new(-size, size))).collect();
        let small = terms.all(small);
        let [admitted, endless] = [conditions.precondition.unwrap_or(Term::TRUE), unwindings]
            .map(|it| terms.and(small, it));
        if !is_impossible(&unrolled, endless)? {
            break;
        }
        if !is_impossible(&unrolled, admitted)? {
            return Ok(Termination::Always);
        }
    }
    Ok(Termination::Sometimes)
}
