//! Wrong values in definitions: a `const` variable, an entry of a `const` table, or an enumerator.
//!
//! As for a macro, the question is "some value, for all inputs". These values stand outside the
//! function, so they are no candidates of its own, and are shown only with a repair.

use faultline_frontend::typed::{Expr, ExprKind, FunctionId, NamedConstant, Program, Type};
use faultline_frontend::{Edit, Span};
use faultline_logic::{Alternative, Answer, Obligation, Query, Stopped, Strictness};

use super::Patch;
use super::judge::Judge;
use crate::candidates::Candidates;
use crate::localize::LocalizationProblem;
use crate::repair::Unranked;
use crate::session::Analysis;
use crate::syntax::builder;
use crate::verify::Verified;
use crate::{literal, walk};

/// That of one changed constant.
const COST: u32 = 11;
const MOST: usize = 1024;

/// The text of a value, and the expressions that have their value from it.
type Definition<'p> = (Span, Vec<&'p Expr>);

pub(crate) fn diagnoses(
    outer: &LocalizationProblem<'_>,
    verified: &Verified,
) -> Result<Vec<Unranked>, Stopped> {
    let (analysis, program) = (outer.analysis, outer.analysis.program);
    let mut definitions = enumerators(program, verified.id);
    definitions.extend(initializers(analysis, verified.id));
    definitions.truncate(MOST);
    if definitions.is_empty() {
        return Ok(Vec::new());
    }
    let candidates = &Candidates::fixed(verified.id, definitions.iter().map(|it| &it.1[..]));
    let Ok(problem) = LocalizationProblem::new(analysis, verified, outer.verified, candidates)
    else {
        return Ok(Vec::new());
    };
    // Most entries of a table are cleared by a failing input, without the solver.
    let locate =
        |hole| problem.ask(&Query::Locate { holes: vec![hole], strictness: Strictness::Safe });
    let replies = analysis.decide((0..definitions.len()).map(locate).collect())?;
    let open: Vec<usize> =
        (0..replies.len()).filter(|&at| replies[at] != Ok(Answer::Cleared)).collect();
    let replies = analysis.decide(open.iter().map(|&hole| search(&problem, hole)).collect())?;

    let (judge, mut diagnoses) = (Judge::new(outer), Vec::new());
    for (hole, reply) in open.into_iter().zip(replies) {
        let Some(value) = super::found_constant(reply) else { continue };
        let span = definitions[hole].0;
        let text = literal::replacing(program.sources.text(span), value);
        let edit = Edit { span, text };
        if judge.accepts(std::slice::from_ref(&edit))? {
            diagnoses.push(Unranked::at(
                span,
                Patch::of_edit(edit, COST, "another value in a definition"),
            ));
        }
    }
    Ok(diagnoses)
}

fn search(problem: &LocalizationProblem<'_>, hole: usize) -> Obligation {
    let mut terms = problem.passive.terms.clone();
    let constant = terms.twin(problem.encoded.holes[hole].occurrences[0].values[0]);
    let only = Alternative { hole, terms: vec![constant], constant: Some(constant), cost: 0 };
    problem.sealed.ask(&terms, &Query::Repair { slots: vec![vec![only]], count: 1 })
}

/// The integers in the initializers of the constants that the function reads.
fn initializers<'p>(analysis: &Analysis<'p>, id: FunctionId) -> Vec<Definition<'p>> {
    let program = analysis.program;
    let mut read: Vec<_> =
        analysis.effects.variables_of(id).into_iter().map(|used| used.0).collect();
    read.dedup();
    let constants = read.into_iter().map(|id| &program[id]).filter(|it| it.constant && !it.ghost);
    let values =
        constants.flat_map(|it| it.provable_initializer()).flat_map(walk::initializer_values);
    let is_editable = |value: &&Expr| {
        let (is_integer, file) = (matches!(value.ty, Type::Int(_)), value.origin.span.file);
        is_integer
            && value.origin.exact
            && builder::is_constant(value)
            && !program.sources.file(file).is_system()
    };
    // A range of designators gives one text to many elements.
    let values: Vec<&Expr> = values.filter(is_editable).collect();
    values
        .chunk_by(|a, b| a.origin.span == b.origin.span)
        .map(|same| (same[0].origin.span, same.to_vec()))
        .collect()
}

/// The enumerators in the function that are declared as `NAME = literal`.
fn enumerators(program: &Program, id: FunctionId) -> Vec<Definition<'_>> {
    let mut code: Vec<&Expr> =
        walk::body(program, id).into_iter().flat_map(walk::expressions).collect();
    code.retain(|expr| {
        matches!(expr.kind, ExprKind::Constant(_)) && expr.origin.from_macro.is_none()
    });
    let definition = |named: &NamedConstant| {
        let span = value_after(program, named.span)?;
        let is_use = |expr: &&Expr| program.sources.text(expr.origin.span) == named.name;
        let uses: Vec<&Expr> = code.iter().copied().filter(is_use).collect();
        (!uses.is_empty()).then_some((span, uses))
    };
    program.constants.iter().filter_map(definition).collect()
}

/// The literal that follows a name and `=`.
fn value_after(program: &Program, name: Span) -> Option<Span> {
    let text = program.sources.file(name.file).text();
    let rest = text[name.end as usize..].trim_start().strip_prefix('=')?.trim_start();
    let value = rest.split([',', '}', '/', '\n']).next()?.trim_end();
    let start = (text.len() - rest.len()) as u32;
    literal::like(value, 0).map(|_| Span { start, end: start + value.len() as u32, ..name })
}
