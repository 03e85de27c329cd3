//! A statement against its contract.

use faultline_frontend::typed::{Contract, Stmt, TermKind};

use super::{Generator, GoalId, Supported, unsupported};
use crate::GoalKind;

impl<'p> Generator<'p> {
    /// A statement contract is checked around its statement, which is executed like any other.
    pub(super) fn specified(&mut self, contract: &Contract, statement: &Stmt) -> Supported<()> {
        let mut scope = self.code_scope();
        scope.old = scope.here.clone();
        let applies = self.applicability(contract, &scope)?;
        let mut frames = Vec::new();
        for (behavior, &applies) in contract.behaviors.iter().zip(&applies) {
            if let Some(clause) = behavior
                .exits
                .iter()
                .find(|clause| !matches!(clause.predicate.kind, TermKind::Boolean(true)))
            {
                return unsupported("`exits` in a statement contract", clause.span);
            }
            for clause in &behavior.requires {
                let claim = self.behavior_clause(clause, applies, &scope)?;
                self.establish(GoalKind::Assert, clause, None, claim);
            }
            if let Some(assigns) = &behavior.assigns {
                frames.push((assigns.span, applies, self.declared_frame(assigns, &scope)?));
            }
        }
        self.check_behavior_sets(contract, &applies);
        let (first_write, first_declared) = (self.writes.len(), self.declared.len());
        self.execute(statement)?;
        for (span, applies, allowed) in frames {
            let within = self.writes_within(&allowed, first_write, first_declared);
            let claim = self.terms.implies(applies, within);
            self.prove(GoalId::new(GoalKind::Assigns, span), claim);
        }
        (scope.here, scope.is_final) = (self.flow.state.clone(), true);
        for (behavior, &applies) in contract.behaviors.iter().zip(&applies) {
            for clause in &behavior.ensures {
                let claim = self.behavior_clause(clause, applies, &scope)?;
                self.establish(GoalKind::Ensures, clause, None, claim);
            }
        }
        Ok(())
    }
}
