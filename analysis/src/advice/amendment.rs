//! Changes to contracts and assertions. Each can be made in the typed program, to try it, and in
//! the text, to show it.

use faultline_frontend::Span;
use faultline_frontend::typed::{
    Assigns, Behavior, Clause, Contract, FunctionId, Program, Role, Stmt, StmtKind, Term,
};

use crate::acsl::layout::{self, Comment};
use crate::acsl::{self, print};
use crate::infer::Annotations;
use crate::infer::write::listed;
use crate::sampling::Samples;
use crate::session::Analysis;

#[derive(Clone)]
pub(crate) struct Amendment {
    pub function: FunctionId,
    pub change: Change,
}

#[derive(Clone)]
pub(crate) enum Change {
    Requires(Term),
    Ensures(Term),
    /// The locations of the clause at this place, or of a new one.
    Assigns(Option<Span>, Vec<Term>),
    /// The postcondition or assertion at this place is to say this.
    Reword(Span, Term),
    /// This is checked ahead of that clause, and not assumed. It is never written down.
    Trial(Span, Term),
}

/// The name of the clause that the amendment at a position adds.
pub(super) fn name(position: usize) -> Option<String> {
    Some(format!("#{position}"))
}

/// It keeps the spans of the original. A new clause has that of its function's name.
pub(crate) fn amended(program: &Program, amendments: &[Amendment]) -> Program {
    let mut program = program.clone();
    for (position, Amendment { function, change }) in amendments.iter().enumerate() {
        let function = &mut program.functions[function.0 as usize];
        let span = function.span;
        let new = |predicate: &Term, role| Clause {
            name: name(position),
            role,
            predicate: predicate.clone(),
            span,
        };
        if let (Change::Reword(at, _) | Change::Trial(at, _), Some(Ok(body))) =
            (change, &mut function.body)
            && let Some(assertion) = assertion_at(body, *at)
        {
            match (change, &mut assertion.kind) {
                (Change::Reword(_, new), StmtKind::Assertion(clause, _)) => {
                    clause.predicate = new.clone()
                }
                (Change::Trial(_, predicate), StmtKind::Assertion(_, behaviors)) => {
                    let trial = Clause { span: *at, ..new(predicate, Role::Check) };
                    let trial =
                        Stmt { kind: StmtKind::Assertion(trial, behaviors.clone()), span: *at };
                    assertion.kind = StmtKind::Block(vec![trial, assertion.clone()]);
                }
                _ => {}
            }
            continue;
        }
        let Ok(contract) = function.contract.get_or_insert(Ok(Contract::default())) else {
            continue;
        };
        let holds =
            |behavior: &&mut Behavior, at: Span| behavior.ensures.iter().any(|it| it.span == at);
        match change {
            Change::Requires(it) => general(contract).requires.push(new(it, Role::Assert)),
            Change::Ensures(it) => general(contract).ensures.push(new(it, Role::Assert)),
            Change::Assigns(None, all) => {
                general(contract).assigns = Some(Assigns { locations: all.clone(), span })
            }
            Change::Assigns(Some(at), all) => {
                let clauses = contract.behaviors.iter_mut().flat_map(|it| &mut it.assigns);
                clauses.filter(|it| it.span == *at).for_each(|it| it.locations = all.clone());
            }
            Change::Reword(at, predicate) => {
                let clauses = contract.behaviors.iter_mut().flat_map(|it| &mut it.ensures);
                clauses.filter(|it| it.span == *at).for_each(|it| it.predicate = predicate.clone());
            }
            Change::Trial(at, it) => {
                let owner = contract.behaviors.iter_mut().find(|behavior| holds(behavior, *at));
                owner.into_iter().for_each(|behavior| behavior.ensures.push(new(it, Role::Check)));
            }
        }
    }
    program
}

/// The behavior without a name.
fn general(contract: &mut Contract) -> &mut Behavior {
    let position = contract.behaviors.iter().position(|it| it.name.is_none());
    let position = position.unwrap_or_else(|| {
        contract.behaviors.push(Behavior::default());
        contract.behaviors.len() - 1
    });
    &mut contract.behaviors[position]
}

/// The last, as trials stand ahead of it under its span.
fn assertion_at(statement: &mut Stmt, at: Span) -> Option<&mut Stmt> {
    if matches!(&statement.kind, StmtKind::Assertion(clause, _) if clause.span == at) {
        return Some(statement);
    }
    let inner: Vec<&mut Stmt> = match &mut statement.kind {
        StmtKind::Block(inner) | StmtKind::Ghost(inner) => inner.iter_mut().collect(),
        StmtKind::If(_, then, otherwise) => {
            [Some(then), otherwise.as_mut()].into_iter().flatten().map(|it| &mut **it).collect()
        }
        StmtKind::Loop(repeat) => vec![&mut repeat.body],
        StmtKind::Switch(_, body) | StmtKind::Specified(_, body) => vec![body],
        _ => Vec::new(),
    };
    inner.into_iter().rev().find_map(|it| assertion_at(it, at))
}

/// Nothing, if a clause comes from a macro or lies in a system header.
pub(crate) fn written(program: &Program, amendments: &[Amendment]) -> Option<Annotations> {
    let mut functions: Vec<FunctionId> = amendments.iter().map(|it| it.function).collect();
    functions.sort_unstable();
    functions.dedup();
    let mut all = Annotations::default();
    for id in functions {
        let changes = amendments.iter().filter(|it| it.function == id).map(|it| &it.change);
        all.extend(of_function(program, id, changes.collect())?);
    }
    all.edits.iter().all(|it| !program.sources.file(it.span.file).is_system()).then_some(all)
}

fn of_function(
    program: &Program,
    id: FunctionId,
    mut changes: Vec<&Change>,
) -> Option<Annotations> {
    let (sources, mut made, mut added) = (&program.sources, Annotations::default(), Vec::new());
    let general = || acsl::behaviors(program, id).filter(|it| it.name.is_none());
    let last_requires = general().flat_map(|it| &it.requires).map(|it| it.span).max();
    let contract = program[id].contract.iter().flatten();
    let measures = contract.flat_map(|it| {
        it.terminates.iter().map(|it| it.span).chain(it.decreases.iter().map(|it| it.span))
    });
    let last = general().flat_map(spans).chain(measures).max();
    changes
        .sort_by_key(|it| (!matches!(it, Change::Requires(_)), matches!(it, Change::Ensures(_))));
    for change in changes {
        match change {
            Change::Requires(it) => {
                added.push((last_requires, format!("requires {}", print::text(program, it))))
            }
            Change::Ensures(it) => {
                added.push((last, format!("ensures {}", print::text(program, it))))
            }
            Change::Assigns(None, all) => {
                added.push((
                    last,
                    format!(
                        "assigns {}",
                        listed(all.iter().map(|it| print::text(program, it)).collect())
                    ),
                ));
            }
            Change::Assigns(Some(at), all) => {
                let old = acsl::behaviors(program, id)
                    .flat_map(|it| &it.assigns)
                    .find(|it| it.span == *at)?;
                made.relist(program, old, all);
            }
            Change::Reword(at, predicate) => {
                let stated = acsl::behaviors(program, id)
                    .flat_map(|it| &it.ensures)
                    .chain(acsl::assertions(program, id));
                let name = stated.filter(|it| it.span == *at).find_map(|it| it.name.as_ref());
                let words = sources.text(*at).split(|c: char| !c.is_alphanumeric());
                let keywords: Vec<&str> =
                    words.take_while(|it| ["check", "ensures", "assert"].contains(it)).collect();
                let name = name.map_or(String::new(), |it| format!("{it}: "));
                made.replace(
                    *at,
                    format!("{} {name}{}", keywords.join(" "), print::text(program, predicate)),
                );
            }
            Change::Trial(..) => {}
        }
    }
    added.iter().for_each(|it| made.note_new(program[id].span, &it.1));
    match last.or(acsl::behaviors(program, id).flat_map(spans).min()) {
        _ if added.is_empty() => {}
        Some(clause) => {
            // A contract may lie on several declarations. The new clauses go into one comment.
            let comment = Comment::around(sources, clause)?;
            added.iter_mut().for_each(|it| it.0 = it.0.filter(|&span| comment.holds(span)));
            made.edits.extend(comment.add(&added));
        }
        None => {
            let clauses: Vec<String> = added.into_iter().map(|it| it.1).collect();
            made.edits.push(layout::new_comment(
                sources,
                layout::declaration_start(sources, program[id].span),
                &clauses,
            ));
        }
    }
    Some(made)
}

fn spans(behavior: &Behavior) -> impl Iterator<Item = Span> {
    let clauses = [&behavior.assumes, &behavior.requires, &behavior.ensures, &behavior.exits];
    clauses.into_iter().flatten().map(|it| it.span).chain(behavior.assigns.iter().map(|it| it.span))
}

/// What sampled runs of a function say of the clauses that some amendments add.
pub(super) struct Sampled {
    /// For each amendment, whether no run speaks against it.
    pub upheld: Vec<bool>,
    /// The function's own clauses that some run breaks.
    pub broken: Vec<Span>,
}

pub(super) fn sampled(
    analysis: &Analysis<'_>,
    id: FunctionId,
    amendments: &[Amendment],
) -> Option<Sampled> {
    analysis.of(&amended(analysis.program, amendments), |analysis| {
        let samples = Samples::new(analysis, id, &[])?;
        let own = samples
            .broken
            .iter()
            .filter(|goal| !goal.name.as_ref().is_some_and(|it| it.starts_with('#')));
        Some(Sampled {
            upheld: (0..amendments.len())
                .map(|it| name(it).is_some_and(|it| samples.upholds(&it)))
                .collect(),
            broken: own.map(|it| analysis.origins.span(it.origin)).collect(),
        })
    })
}
