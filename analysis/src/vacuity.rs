//! Warnings about proofs that hold only because no run is left.

use faultline_frontend::Note;
use faultline_frontend::typed::FunctionId;
use faultline_logic::{Answer, Budget, Obligation, Stopped, Term};
use faultline_vcgen::{Barrier, BarrierKind};

use crate::asker::Asker;
use crate::session::{Analysis, Reply};

/// Obligations that are unsatisfiable where assumptions contradict each other: one for the entry of
/// a function, and one for each barrier.
pub(crate) fn obligations(asker: &mut Asker) -> Vec<Obligation> {
    let formulas = formulas(asker).into_iter().map(|(_, formula)| formula);
    formulas.map(|formula| asker.satisfy(formula, Vec::new(), Budget::Glance)).collect()
}

fn formulas(asker: &mut Asker) -> Vec<(Option<Barrier>, Term)> {
    let conditions = &asker.passive.conditions;
    let axioms = conditions.facts.iter().filter(|_| conditions.has_axioms).map(|fact| fact.formula);
    let own = conditions.definitions.iter().copied().chain(conditions.precondition);
    let entry = (None, asker.passive.terms.all(axioms.chain(own)));
    let barriers = conditions.barriers.iter().map(|barrier| (Some(*barrier), barrier.after));
    [entry].into_iter().chain(barriers).filter(|it| it.1 != Term::TRUE).collect()
}

/// `replies` are those to [`obligations`].
pub(crate) fn warnings(
    analysis: &Analysis<'_>,
    id: FunctionId,
    asker: &mut Asker,
    replies: &[Reply],
) -> Result<Vec<Note>, Stopped> {
    let is_impossible = |reply: &Reply| *reply == Ok(Answer::Unsatisfiable);
    let mut warnings = Vec::new();
    for ((barrier, _), _) in
        formulas(asker).into_iter().zip(replies).filter(|it| is_impossible(it.1))
    {
        let Some(Barrier { kind, origin, before, .. }) = barrier else {
            return Ok(vec![contradiction(analysis, id, asker)]);
        };
        let (what, why) = match kind {
            BarrierKind::Call(callee) if may_exit(analysis, callee) => continue,
            BarrierKind::Call(callee) => {
                let callee = &analysis.program[callee].name;
                ("call", format!("the contract of `{callee}` contradicts what is known here"))
            }
            BarrierKind::Admit => ("clause", "it contradicts what is known here".into()),
            BarrierKind::Loop => ("loop", "by its annotations it never ends".into()),
        };
        // Otherwise the code was out of reach already.
        if !is_impossible(&analysis.decide_one(asker.satisfy(before, Vec::new(), Budget::Brief))?) {
            let message =
                format!("no run gets past this {what}, so anything is proved after it: {why}");
            warnings.push(Note { message, span: analysis.origins.span(origin) });
        }
    }
    Ok(warnings)
}

/// Its own contract says so.
fn may_exit(analysis: &Analysis<'_>, id: FunctionId) -> bool {
    let mut behaviors = analysis.program[id].contract.iter().flatten().flat_map(|it| &it.behaviors);
    behaviors.any(|behavior| !behavior.exits.is_empty()) && analysis.lowered.core.may_exit(id)
}

fn contradiction(analysis: &Analysis<'_>, id: FunctionId, asker: &Asker) -> Note {
    let (function, conditions) = (&analysis.program[id], &asker.passive.conditions);
    let culprits = match (conditions.has_axioms, conditions.definitions.is_empty()) {
        (false, true) => "preconditions",
        (true, true) => "preconditions or axioms",
        (false, false) => "preconditions or recursive definitions",
        (true, false) => "preconditions, axioms or recursive definitions",
    };
    let name = &function.name;
    let message =
        format!("the {culprits} of `{name}` contradict each other, so anything is proved of it");
    Note { message, span: function.span }
}
