//! Contracts, loop annotations and assertions.

use super::labels::Labels;
use super::memory::add_lifetimes;
use super::{Checker, Context, each};
use crate::acsl::syntax::{self, ClauseKind, Expr, Locations, Statement, Word};
use crate::acsl::{Site, hint};
use crate::error::{Fallible, contain, invalid, invalid_with, unsupported};
use crate::lexer::cover;
use crate::typed::{
    Assigns, Behavior, BehaviorSet, Clause, Contract, Jump, Label, LoopSpec, Measure, Type,
};
use crate::{Note, Span};

/// What a contract is about.
#[derive(Clone, Copy)]
pub(in crate::acsl) enum Owner<'a> {
    /// With its result type, and the contract of its earlier declarations.
    Function(&'a Type, Option<&'a Result<Contract, Note>>),
    Statement(Site<'a>),
}

impl Owner<'_> {
    fn context(self, clause: &ClauseKind) -> Context {
        let (returned, exited) = match clause {
            ClauseKind::Ensures(_) | ClauseKind::Lifetimes(..) | ClauseKind::Jumps(..) => {
                (true, false)
            }
            ClauseKind::Exits(_) => (false, true),
            ClauseKind::Assigns(_) => (true, true),
            _ => (false, false),
        };
        let (result, in_loop) = match self {
            Owner::Function(result, _) => (returned.then(|| result.clone()), false),
            Owner::Statement(site) => (
                site.result
                    .filter(|_| matches!(clause, ClauseKind::Jumps(Jump::Return, _)))
                    .cloned(),
                site.in_loop,
            ),
        };
        Context {
            labels: Labels::Code { after: returned || exited, in_loop },
            result,
            exit_status: exited,
        }
    }
}

fn at_most_one<T>(slot: &mut Option<T>, value: T, keyword: &str, span: Span) -> Fallible<()> {
    match slot.replace(value) {
        Some(_) => invalid(span, format!("there can be only one `{keyword}` clause")),
        None => Ok(()),
    }
}

fn unknown_behavior<'a, T>(
    name: &Word,
    known: impl IntoIterator<Item = &'a String>,
) -> Fallible<T> {
    invalid_with(
        name.span,
        format!("unknown behavior `{}`", name.text),
        hint::nearest(&name.text, known),
    )
}

/// With no names, all that have one.
fn behavior_set(behaviors: &[Behavior], names: &[Word], span: Span) -> Fallible<BehaviorSet> {
    let mut members = each(names, |name| {
        let position = behaviors.iter().position(|own| own.name.as_deref() == Some(&name.text));
        position
            .map_or_else(|| unknown_behavior(name, behaviors.iter().flat_map(|own| &own.name)), Ok)
    })?;
    if names.is_empty() {
        members.extend(1..behaviors.len());
    }
    if members.is_empty() {
        return invalid(span, "this contract has no named behavior");
    }
    members.sort_unstable();
    members.dedup();
    Ok(BehaviorSet { members, span })
}

/// Adds, without clauses, the behaviors of an earlier declaration that `complete` or `disjoint`
/// names. Merging the contracts fills them in.
fn inherit_behaviors(
    contract: &mut Contract,
    earlier: &Result<Contract, Note>,
    clauses: &[syntax::Clause],
) {
    let has = |contract: &Contract, name: &Word| {
        contract.behaviors.iter().any(|own| own.name.as_deref() == Some(&name.text))
    };
    for clause in clauses {
        let (ClauseKind::Complete(names) | ClauseKind::Disjoint(names)) = &clause.kind else {
            continue;
        };
        for name in names {
            if !has(contract, name)
                && earlier.as_ref().ok().is_none_or(|earlier| has(earlier, name))
            {
                contract
                    .behaviors
                    .push(Behavior { name: Some(name.text.to_string()), ..Behavior::default() });
            }
        }
    }
}

fn selected_behaviors(clause: &syntax::Clause, site: Site<'_>) -> Fallible<Vec<String>> {
    each(&clause.behaviors, |name| match site.behaviors {
        Some(known) if known.iter().all(|known| **known != *name.text) => {
            unknown_behavior(name, known)
        }
        _ => Ok(name.text.to_string()),
    })
}

/// `\everything` absorbs the other `assigns` clauses of its behavior or loop.
fn assigns_everything(clause: &syntax::Clause) -> bool {
    matches!(&clause.kind, ClauseKind::Assigns(list) if list.written.iter().any(|l| l.is("\\everything")))
}

impl Checker<'_> {
    pub(in crate::acsl) fn contract(
        &mut self,
        clauses: &[syntax::Clause],
        owner: Owner<'_>,
    ) -> Fallible<Contract> {
        let mut contract = Contract { behaviors: vec![Behavior::default()], ..Contract::default() };
        for clause in clauses {
            if let ClauseKind::Behavior(Some(name)) = &clause.kind {
                if contract.behaviors.iter().any(|old| old.name.as_deref() == Some(&name.text)) {
                    return invalid(
                        name.span,
                        format!("behavior `{}` is declared twice", name.text),
                    );
                }
                contract
                    .behaviors
                    .push(Behavior { name: Some(name.text.to_string()), ..Behavior::default() });
            }
        }
        if let Owner::Function(_, Some(earlier)) = owner {
            inherit_behaviors(&mut contract, earlier, clauses);
        }
        let (mut current, mut named) = (0, 0);
        let mut unbounded = Vec::new();
        each(clauses, |clause| {
            self.enter(owner.context(&clause.kind));
            match &clause.kind {
                ClauseKind::Behavior(name) => {
                    named += usize::from(name.is_some());
                    current = if name.is_some() { named } else { 0 };
                }
                ClauseKind::Jumps(..) if matches!(owner, Owner::Function(..)) => {
                    return invalid(
                        clause.span,
                        "this clause belongs in the contract of a statement",
                    );
                }
                _ if assigns_everything(clause) => unbounded.push(current),
                _ => self.contract_clause(clause, &mut contract, current)?,
            }
            match (clause.behaviors.first(), owner) {
                (None, _) => Ok(()),
                (Some(name), Owner::Statement(site)) => match selected_behaviors(clause, site)? {
                    only if std::ptr::eq(clause, &clauses[0]) || only == contract.only => {
                        contract.only = only;
                        Ok(())
                    }
                    _ => unsupported(name.span, "a second `for` in a statement contract"),
                },
                (Some(name), Owner::Function(..)) => {
                    invalid(name.span, "a function's contract cannot have `for`")
                }
            }
        })?;
        for behavior in unbounded {
            contract.behaviors[behavior].assigns = None;
        }
        Ok(contract)
    }

    fn contract_clause(
        &mut self,
        clause: &syntax::Clause,
        contract: &mut Contract,
        current: usize,
    ) -> Fallible<()> {
        let (span, behavior) = (clause.span, &mut contract.behaviors[current]);
        match &clause.kind {
            ClauseKind::Assumes(_) if current == 0 => {
                let help = "start one with `behavior name:`, or write `requires`";
                return invalid_with(
                    span,
                    "`assumes` belongs in a named behavior",
                    Some(help.into()),
                );
            }
            ClauseKind::Assumes(stated) => behavior.assumes.push(self.clause(stated, span)?),
            ClauseKind::Requires(stated) => behavior.requires.push(self.clause(stated, span)?),
            ClauseKind::Ensures(stated) => behavior.ensures.push(self.clause(stated, span)?),
            ClauseKind::Exits(stated) => behavior.exits.push(self.clause(stated, span)?),
            ClauseKind::Assigns(list) => self.assigns(list, &mut behavior.assigns, span)?,
            ClauseKind::Lifetimes(what, pointers) => {
                let clause = self.lifetimes(*what, pointers, Label::Old, span)?;
                let clause = add_lifetimes(behavior.ensures.iter_mut(), clause);
                behavior.ensures.extend(clause);
            }
            ClauseKind::Jumps(jump, stated) => {
                behavior.jumps.push((*jump, self.clause(stated, span)?))
            }
            ClauseKind::Terminates(stated) => {
                at_most_one(
                    &mut contract.terminates,
                    self.clause(stated, span)?,
                    "terminates",
                    span,
                )?;
            }
            ClauseKind::Measure(term, relation) => {
                let measure = self.measure(term, relation.as_ref(), span)?;
                at_most_one(&mut contract.decreases, measure, "decreases", span)?;
            }
            ClauseKind::Complete(names) => {
                contract.complete.push(behavior_set(&contract.behaviors, names, span)?)
            }
            ClauseKind::Disjoint(names) => {
                contract.disjoint.push(behavior_set(&contract.behaviors, names, span)?)
            }
            ClauseKind::Unsupported(what) => return unsupported(span, what),
            ClauseKind::Holds(_) | ClauseKind::Behavior(_) | ClauseKind::Vacuous => {}
        }
        Ok(())
    }

    pub(in crate::acsl) fn loop_spec(
        &mut self,
        clauses: &[syntax::Clause],
        site: Site<'_>,
    ) -> Fallible<LoopSpec> {
        self.enter(Context {
            labels: Labels::Code { after: false, in_loop: true },
            ..Context::default()
        });
        let mut spec = LoopSpec::default();
        each(clauses, |clause| {
            let (span, behaviors) = (clause.span, selected_behaviors(clause, site)?);
            match &clause.kind {
                ClauseKind::Holds(stated) => {
                    spec.invariants.push((self.clause(stated, span)?, behaviors))
                }
                ClauseKind::Lifetimes(what, pointers) => {
                    let clause = self.lifetimes(*what, pointers, Label::LoopEntry, span)?;
                    let clause =
                        add_lifetimes(spec.invariants.iter_mut().map(|it| &mut it.0), clause);
                    spec.invariants.extend(clause.map(|it| (it, behaviors)));
                }
                ClauseKind::Assigns(_) if !behaviors.is_empty() => {
                    return unsupported(span, "`loop assigns` for a behavior");
                }
                ClauseKind::Assigns(_) if assigns_everything(clause) => {}
                ClauseKind::Assigns(list) => self.assigns(list, &mut spec.assigns, span)?,
                // The variant ends a loop annotation, and no `for` before it applies to it.
                ClauseKind::Measure(term, relation) => {
                    let measure = self.measure(term, relation.as_ref(), span)?;
                    at_most_one(&mut spec.variant, measure, "loop variant", span)?;
                }
                ClauseKind::Unsupported(what) => return unsupported(span, what),
                _ => {}
            }
            Ok(())
        })?;
        spec.assigns.take_if(|_| clauses.iter().any(assigns_everything));
        Ok(spec)
    }

    pub(in crate::acsl) fn assertions(
        &mut self,
        clauses: &[syntax::Clause],
        site: Site<'_>,
    ) -> Fallible<Vec<(Clause, Vec<String>)>> {
        self.enter(Context {
            labels: Labels::Code { after: false, in_loop: site.in_loop },
            ..Context::default()
        });
        let assertions = each(clauses, |clause| match &clause.kind {
            ClauseKind::Holds(stated) => {
                let behaviors = selected_behaviors(clause, site)?;
                Ok(Some((self.clause(stated, clause.span)?, behaviors)))
            }
            ClauseKind::Unsupported(what) => unsupported(clause.span, what),
            _ => Ok(None),
        })?;
        Ok(assertions.into_iter().flatten().collect())
    }

    fn clause(&mut self, stated: &Statement, span: Span) -> Fallible<Clause> {
        let predicate = self.predicate(&stated.predicate)?;
        Ok(Clause { name: stated.name.clone(), role: stated.role, predicate, span })
    }

    fn assigns(
        &mut self,
        list: &Locations,
        assigns: &mut Option<Assigns>,
        span: Span,
    ) -> Fallible<()> {
        // WP proves nothing about `\from` and assumes nothing of it, so only errors in it matter.
        for source in list.from.iter().filter(|source| !source.is("\\nothing")) {
            contain(self.infer(source, true)).map(drop)?;
        }
        let locations = self.locations(&list.written)?;
        let assigns = assigns.get_or_insert(Assigns { locations: Vec::new(), span });
        assigns.locations.extend(locations);
        assigns.span = cover(assigns.span, span);
        Ok(())
    }

    fn measure(&mut self, term: &Expr, relation: Option<&Word>, span: Span) -> Fallible<Measure> {
        let Some(name) = relation else {
            return Ok(Measure { term: self.integer(term)?, relation: None, span });
        };
        let term = self.term(term)?;
        let overloads = self.overloads(name, 2, name.span)?;
        let id = self.choose(name, &overloads, &[term.clone(), term.clone()])?;
        let function = &self.declared(id).function;
        let [old, new] = [0, 1].map(|at| &function.parameters[at].ty);
        if function.result != Type::Boolean || function.labels != 1 || old != new {
            return invalid(
                name.span,
                format!("`{}` is not a relation between two values of a type", name.text),
            );
        }
        Ok(Measure { term: self.convert(term, old)?, relation: Some(id), span })
    }
}
