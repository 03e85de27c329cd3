//! What the bodies of a function's callees give, and their contracts do not say.

use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, FunctionId, Label, StmtKind, Storage, Term, TermKind, Type, VarId,
};

use super::amendment::{self, Amendment, Change};
use super::{frame, symbolic};
use crate::acsl::build::{self, binary, integer};
use crate::acsl::{self, linear, print, reader, rewrite};
use crate::infer::claims;
use crate::infer::subject::Subject;

use crate::session::Analysis;
use crate::walk;

/// Of one callee.
const MOST_GUESSES: usize = 120;
const MOST_KEPT: usize = 14;

/// Clauses that no sampled run of a callee breaks. Of each callee, the likeliest come first.
pub(super) fn offers(analysis: &Analysis<'_>, id: FunctionId) -> Vec<Amendment> {
    let (program, mut found) = (analysis.program, Vec::new());
    let Some(caller) = &Subject::new(analysis, id) else { return found };
    for &function in analysis.effects.calls.0[id.0 as usize].iter().filter(|&&it| it != id) {
        let callee =
            Subject::new(analysis, function).filter(|_| !analysis.effects.is_inlined(function));
        let Some(callee) = &callee else { continue };
        let has_frame = program[function].contract.iter().flatten().any(crate::effects::has_frame);
        let frame =
            frame::written(callee).filter(|_| !has_frame).map(|it| Change::Assigns(None, it));
        let mut guesses =
            [of_paths(callee), of_caller(caller, function), of_invariants(callee), bounds(callee)]
                .concat();
        guesses.retain(|it| is_postcondition(callee, it));
        let guesses =
            rewrite::distinct(guesses).into_iter().take(MOST_GUESSES).map(Change::Ensures);
        let all: Vec<Amendment> =
            frame.into_iter().chain(guesses).map(|change| Amendment { function, change }).collect();
        let sampled = amendment::sampled(analysis, function, &all);
        let holds = |at: &usize| sampled.as_ref().is_none_or(|it| it.upheld[*at]);
        found.extend((0..all.len()).filter(holds).take(MOST_KEPT).map(|at| all[at].clone()));
    }
    found
}

pub(super) fn same(a: &Amendment, b: &Amendment) -> bool {
    matches!((&a.change, &b.change), (Change::Ensures(a), Change::Ensures(b)) if rewrite::same(a, b))
}

fn result(callee: &Subject<'_>) -> Term {
    build::term(TermKind::Result, callee.program[callee.id].result.clone())
}

/// Whether it can stand in the callee's contract, is new there, and is about what the call does.
fn is_postcondition(callee: &Subject<'_>, formula: &Term) -> bool {
    let (program, function) = (callee.program, &callee.program[callee.id]);
    let is_known =
        |id: &VarId| program[*id].storage == Storage::Global || function.parameters.contains(id);
    let is_changed = |it: &Term| match it.kind {
        TermKind::Variable(id) if function.parameters.contains(&id) => false,
        _ => crate::infer::subject::writes_object(&callee.writes, it),
    };
    let mut stated = acsl::behaviors(program, callee.id)
        .filter(|it| it.assumes.is_empty())
        .flat_map(|it| &it.ensures);
    rewrite::variables(formula).iter().all(is_known)
        && print::is_printable(formula)
        && !rewrite::any(formula, &|it| {
            matches!(it.kind, TermKind::At(_, Label::LoopEntry | Label::LoopCurrent))
        })
        && (function.result != Type::Void && rewrite::has_result(formula)
            || !rewrite::has_result(formula) && rewrite::any(formula, &is_changed))
        && !stated.any(|it| {
            build::conjuncts(&it.predicate).into_iter().any(|it| rewrite::same(it, formula))
        })
}

/// A term over the inputs, as a postcondition writes it.
fn old(callee: &Subject<'_>, term: &Term) -> Term {
    rewrite::map(term, &mut |part| match part.kind {
        TermKind::Variable(id) if callee.program[id].storage == Storage::Parameter => None,
        TermKind::AddressOf(_) | TermKind::Decay(_) => Some(part.clone()),
        TermKind::Field(..)
        | TermKind::Element(..)
        | TermKind::Deref(_)
        | TermKind::Variable(_) => {
            let is_written = |it: &Term| {
                crate::infer::subject::writes_object(&callee.writes, it)
                    && !matches!(it.kind, TermKind::Variable(id) if callee.program[id].storage == Storage::Parameter)
            };
            rewrite::any(part, &is_written).then(|| rewrite::at(part, Label::Old))
        }
        _ => None,
    })
}

/// What each path returns and stores: first as if it were the only one.
fn of_paths(callee: &Subject<'_>) -> Vec<Term> {
    let exits = symbolic::paths(callee).exits;
    let is_shared = |it: &Term| {
        crate::infer::frames::variable_of(it).is_none_or(|id| !walk::is_local(callee.program, id))
    };
    let objects = rewrite::distinct(
        exits.iter().flat_map(|it| &it.stores).map(|it| it.0.clone()).filter(is_shared),
    );
    let (mut always, mut sometimes) = (Vec::new(), Vec::new());
    for path in &exits {
        let stored = objects.iter().filter_map(|object| {
            match path.stores.iter().find(|it| rewrite::same(&it.0, object)) {
                Some((_, value)) => Some((object.clone(), value.clone()?)),
                None => Some((object.clone(), object.clone())),
            }
        });
        for (object, value) in
            path.result.clone().map(|it| (result(callee), it)).into_iter().chain(stored)
        {
            let effect = build::equal(object, old(callee, &value));
            let case =
                path.conditions.iter().map(|it| old(callee, &build::all(it.iter().cloned())));
            sometimes.extend(case.map(|it| build::implies(it, effect.clone())));
            always.push(effect);
        }
    }
    let listed = acsl::behaviors(callee.program, callee.id)
        .flat_map(|it| &it.assigns)
        .flat_map(|it| &it.locations);
    let kept = listed.filter(|it| !crate::infer::frames::has_range(it) && build::is_integer(it));
    let kept: Vec<Term> =
        kept.map(|it| build::equal(it.clone(), rewrite::at(it, Label::Old))).collect();
    [always, sometimes, kept].concat()
}

/// What the caller has to show, said of the parameters and the result.
fn of_caller(caller: &Subject<'_>, callee: FunctionId) -> Vec<Term> {
    let program = caller.program;
    let arguments_of = |expr: &Expr| match &walk::bare(expr).kind {
        ExprKind::Call(id, arguments) if *id == callee => {
            Some(arguments.iter().map(|it| reader::value(program, it)).collect::<Vec<_>>())
        }
        _ => None,
    };
    let receivers = walk::statements(caller.body).into_iter().filter_map(|it| match &it.kind {
        StmtKind::Declare(variable, Some(_)) => arguments_of(walk::own_expressions(it).first()?)
            .map(|_| build::variable(program, *variable)),
        StmtKind::Expression(Expr { kind: ExprKind::Assign(place, value), .. }) => {
            arguments_of(value).and_then(|_| reader::place(program, place))
        }
        _ => None,
    });
    let receivers: Vec<Term> = receivers.collect();
    let mut found = Vec::new();
    for arguments in walk::expressions(caller.body).into_iter().filter_map(arguments_of).take(3) {
        for claim in claims::of(caller).into_iter().filter(|it| it.distance < 4) {
            let translated = rewrite::map(&claim.formula, &mut |part| {
                let position = arguments
                    .iter()
                    .position(|it| it.as_ref().is_some_and(|it| rewrite::same(it, part)));
                match position.filter(|_| !matches!(part.kind, TermKind::Integer(_))) {
                    Some(at) => {
                        Some(build::variable(program, *program[callee].parameters.get(at)?))
                    }
                    None if receivers.iter().any(|it| rewrite::same(it, part))
                        || matches!(part.kind, TermKind::Result) =>
                    {
                        let ty = program[callee].result.clone();
                        Some(build::term(TermKind::Result, ty)).filter(|it| {
                            it.ty == part.ty || build::is_integer(it) && build::is_integer(part)
                        })
                    }
                    None => None,
                }
            });
            let is_mistyped =
                |it: &Term| matches!(it.kind, TermKind::Result) && it.ty != program[callee].result;
            found.extend(
                (!rewrite::any(&translated, &is_mistyped)).then(|| as_postcondition(&translated)),
            );
        }
    }
    found
}

fn as_postcondition(formula: &Term) -> Term {
    let formula = rewrite::relabel(formula, &|it| if it == Label::Pre { Label::Old } else { it });
    linear::simplified(&formula)
}

/// The callee's invariants, at the end of their loops.
fn of_invariants(callee: &Subject<'_>) -> Vec<Term> {
    let returned = walk::statements(callee.body).into_iter().filter_map(|it| match &it.kind {
        StmtKind::Return(Some(value)) => reader::value(callee.program, value)
            .filter(|it| matches!(it.kind, TermKind::Variable(_))),
        _ => None,
    });
    let (returned, mut found) = (rewrite::distinct(returned), Vec::new());
    for site in &callee.sites {
        let ends = site.guard.iter().flat_map(reader::atoms).filter_map(|it| {
            match walk::term_operands(it)[..] {
                [counter, limit] if site.changes(counter) && !site.changes(limit) => {
                    Some((counter, limit))
                }
                _ => None,
            }
        });
        let ends: Vec<_> = ends.collect();
        for formula in
            site.repeat.spec.invariants.iter().flat_map(|it| build::conjuncts(&it.0.predicate))
        {
            let formula = returned.iter().fold(formula.clone(), |it, variable| {
                callee.replace(&it, variable, &result(callee))
            });
            let at_end = ends
                .iter()
                .fold(formula.clone(), |it, (counter, limit)| callee.replace(&it, counter, limit));
            found.extend([formula, at_end].iter().map(as_postcondition));
        }
    }
    found
}

/// The result against each integer parameter, 0 and -1.
fn bounds(callee: &Subject<'_>) -> Vec<Term> {
    let result = result(callee);
    let parameters =
        callee.program[callee.id].parameters.iter().map(|&it| build::variable(callee.program, it));
    let others = [integer(0), integer(-1), integer(1)]
        .into_iter()
        .chain(parameters.filter(build::is_integer));
    let mut found = Vec::new();
    for other in others.filter(|_| build::is_integer(&result)) {
        found.push(build::equal(result.clone(), other.clone()));
        for op in [BinaryOp::Le, BinaryOp::Lt] {
            found.extend([
                binary(op, other.clone(), result.clone()),
                binary(op, result.clone(), other.clone()),
            ]);
        }
    }
    found
}
