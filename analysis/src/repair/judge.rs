//! Whether edits to the source are a repair: the edited text is read and verified again.

use faultline_frontend::Edit;
use faultline_frontend::program::{FunctionId, Program};
use faultline_logic::{Answer, Effort, Interval, Sort, Stopped, Term};

use super::specification;
use crate::asker::Asker;
use crate::effects::Effects;
use crate::localize::Inquiry;
use crate::session::Analysis;
use crate::vcgen::{Generator, Setting};
use crate::verify::{self, Verified};
use crate::{Status, walk};

/// A run on inputs up to `SMALL` in size that takes more than `TURNS` turns is taken as endless.
const SMALL: i128 = 2;
const TURNS: u32 = 8;

/// Whether nothing that is verified says that the function ends.
pub(super) fn may_not_terminate(inquiry: &Inquiry<'_>) -> bool {
    let (analysis, id) = (inquiry.analysis, inquiry.function);
    let measured = analysis.program[id].contract.iter().flatten().any(|it| it.decreases.is_some());
    !inquiry.generator.conditions.open_loops.is_empty()
        || !measured && analysis.effects.reachable(id).contains(&id)
}

pub(super) struct Judge<'a> {
    analysis: &'a Analysis<'a>,
    function: FunctionId,
    verified: &'a [Verified],
    may_not_terminate: bool,
}

impl<'a> Judge<'a> {
    pub fn new(inquiry: &Inquiry<'a>) -> Judge<'a> {
        let Inquiry { analysis, function, verified, .. } = *inquiry;
        Judge { analysis, function, verified, may_not_terminate: may_not_terminate(inquiry) }
    }

    /// The edited function is proved, and so is every other that the edits bear on.
    pub fn accepts(&self, edits: &[Edit]) -> Result<bool, Stopped> {
        let old = self.analysis.program;
        if edits.windows(2).any(|pair| pair[0].span.overlaps(pair[1].span)) {
            return Ok(false);
        }
        let Ok(program) = self.analysis.reloader.reload(old, edits) else { return Ok(false) };
        let is_private = |edit: &Edit| {
            walk::body(old, self.function).is_some_and(|body| body.span.contains(edit.span))
        };
        let is_private = edits.iter().all(is_private);
        if !is_private && specification::symbols(&program) != specification::symbols(old) {
            return Ok(false);
        }
        let effects = Effects::new(&program);
        let analysis = Analysis { program: &program, effects: &effects, ..*self.analysis };
        let counterpart = |id: FunctionId| counterpart(old, id, &program);
        let shared = !is_private || self.analysis.effects.is_inlined(self.function);
        let uses_edit = |id: FunctionId| {
            let code = walk::body(old, id).into_iter().flat_map(walk::expressions);
            let mut definitions = code.filter_map(|expr| expr.origin.from_macro.as_ref());
            definitions.any(|used| edits.iter().any(|edit| edit.span.contains(used.definition)))
        };
        let others = self.verified.iter().filter(|other| shared && other.id != self.function);
        let others = others.filter(|other| {
            other.finding.status == Status::Proved
                || other.finding.status == Status::Failed && uses_edit(other.id)
        });
        for id in [self.function].into_iter().chain(others.map(|other| other.id)) {
            if !counterpart(id).map_or(Ok(false), |id| verify::is_proved(&analysis, id))? {
                return Ok(false);
            }
        }
        match counterpart(self.function).filter(|_| self.may_not_terminate) {
            Some(id) => Ok(match ending(&analysis, id)? {
                Ending::Always => true,
                other => other >= ending(self.analysis, self.function)? && other > Ending::Never,
            }),
            None => Ok(true),
        }
    }
}

/// The same function in the program as it is after some edits.
pub(super) fn counterpart(old: &Program, id: FunctionId, new: &Program) -> Option<FunctionId> {
    let path = old.sources.file(old[id].span.file).path();
    walk::functions(new).find(|&other| {
        new[other].name == old[id].name && new.sources.file(new[other].span.file).path() == path
    })
}

/// Which runs of a function end.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Ending {
    Never,
    Sometimes,
    /// All on small inputs.
    Always,
}

fn ending(analysis: &Analysis<'_>, id: FunctionId) -> Result<Ending, Stopped> {
    let [Ok(cut), Ok(unrolled)] = [None, Some(TURNS)]
        .map(|unroll| Generator::function(Setting { unroll, ..analysis.setting() }, id))
    else {
        return Ok(Ending::Sometimes);
    };
    let (cut, mut unrolled) = (Asker::new(analysis, cut), Asker::new(analysis, unrolled));
    let (conditions, terms) = (&unrolled.generator.conditions, &mut unrolled.generator.terms);
    let mut endless = vec![terms.any(conditions.overruns.iter().copied())];
    for input in terms.free_variables(&endless) {
        if terms.sort(input) == Sort::Int {
            endless.push(terms.inside(input, Interval::new(-SMALL, SMALL)));
        }
    }
    let (endless, returns) =
        (terms.all(endless), cut.generator.conditions.returns.unwrap_or(Term::TRUE));
    let questions = vec![
        cut.satisfy(returns, Vec::new(), Effort::Brief),
        unrolled.satisfy(endless, Vec::new(), Effort::Brief),
    ];
    Ok(match &analysis.decide(questions)?[..] {
        [Ok(Answer::Unsatisfiable), _] => Ending::Never,
        [_, Ok(Answer::Unsatisfiable)] => Ending::Always,
        _ => Ending::Sometimes,
    })
}
