//! The annotations that say too little.

use faultline_ir::{Goal, GoalKind};
use faultline_logic::{Answer, Budget, Stopped, Term};

use crate::Suspect;
use crate::asker::Asker;
use crate::modes::Mode;
use crate::session::Analysis;
use crate::verify::Verified;

/// The loops and calls that leave a variable open: changing it alone keeps all that is known, and
/// turns a broken goal into one that holds.
pub(super) fn suspects(
    analysis: &Analysis<'_>,
    verified: &Verified,
) -> Result<Vec<Suspect>, Stopped> {
    let Ok(passive) = Mode::Verify.passive(analysis, verified.id) else {
        return Ok(Vec::new());
    };
    let mut asker = Asker::new(analysis, passive);
    let conditions = asker.passive.conditions.clone();
    let claims: Vec<_> = conditions
        .claims
        .iter()
        .filter(|claim| verified.open_goals.contains(&conditions.goals[claim.goal].0))
        .collect();
    let free = asker.passive.terms.free_variables(
        &claims.iter().flat_map(|claim| [claim.known, claim.formula]).collect::<Vec<_>>(),
    );
    let mut obligations = Vec::new();
    for &(_, variable) in conditions.cuts.iter().flat_map(|cut| &cut.forgotten) {
        let terms = &mut asker.passive.terms;
        let changed = [(variable, terms.twin(variable))];
        let flips: Vec<Term> = (claims.iter().filter(|_| free.contains(&variable)))
            .map(|claim| {
                let other = terms.substitute_all(&[claim.known, claim.formula], &changed);
                let broken = terms.not(claim.formula);
                terms.all([claim.known, broken, other[0], other[1]])
            })
            .collect();
        let flips = terms.any(flips);
        obligations.push(asker.satisfy(flips, Vec::new(), Budget::Brief));
    }
    let mut replies = analysis.decide(obligations)?.into_iter();
    let mut found = Vec::new();
    for cut in &conditions.cuts {
        let forgotten = cut.forgotten.iter().zip(&mut replies);
        let (open, bound): (Vec<_>, Vec<_>) =
            forgotten.partition(|(_, reply)| *reply != Ok(Answer::Unsatisfiable));
        // Where variables are tied to each other, none is open alone, and all of them are together.
        let (direct, named) = if open.is_empty() { (false, bound) } else { (true, open) };
        let mut open: Vec<String> = named
            .iter()
            .filter(|(new, _)| free.contains(&new.1))
            .map(|(new, _)| new.0.clone())
            .collect();
        open.dedup();
        let in_clause = |id: &Goal| {
            matches!(id.kind, GoalKind::LoopAssigns) && cut.frame == Some(id.origin)
                || id.site == Some(cut.origin) && id.kind == GoalKind::Terminates
        };
        let direct = direct || verified.open_goals.iter().any(in_clause);
        // A callee without a body runs as its contract says, so it hides nothing from the replay.
        let hides = cut.callee.is_none_or(|callee| analysis.program[callee].body.is_some());
        if hides && (direct || !open.is_empty() || cut.callee.is_some()) {
            let callee = cut.callee.map(|callee| analysis.program[callee].name.clone());
            found.push((direct, Suspect { span: analysis.origins.span(cut.origin), callee, open }));
        }
    }
    if found.iter().any(|suspect| suspect.0) {
        found.retain(|suspect| suspect.0);
    }
    // Blame the last loop or call before the goal first: it hides what earlier ones established.
    Ok(found.into_iter().rev().map(|suspect| suspect.1).collect())
}
