//! A declared type or a return type that is too narrow, or has the wrong sign.

use faultline_frontend::typed::{Expr, ExprKind, Initializer, IntType, Program, StmtKind, Type};
use faultline_frontend::{Edit, Span};
use faultline_ir::GoalKind;
use faultline_logic::Stopped;

use super::judge::Judge;
use super::{Patch, Unranked, confirm};
use crate::localize::LocalizationProblem;
use crate::parallel::each;
use crate::syntax::builder;
use crate::verify::Verified;
use crate::{acsl, walk};

/// That of one changed token, of a kind that is seldom wrong.
const COST: u32 = 12;
const MOST: usize = 6;
const WORDS: [&str; 8] = ["unsigned", "signed", "char", "short", "int", "long", "_Bool", "bool"];

pub(crate) fn diagnoses(
    problem: &LocalizationProblem<'_>,
    verified: &Verified,
) -> Result<Vec<Unranked>, Stopped> {
    let (program, function) =
        (problem.analysis.program, &problem.analysis.program[problem.function]);
    let Some(body) = walk::body(program, problem.function) else { return Ok(Vec::new()) };
    let overflows = verified.open_goals.iter().any(|it| it.kind == GoalKind::Overflow);
    let mut suspects: Vec<(Span, &Type)> = Vec::new();
    for statement in acsl::statements(program, problem.function) {
        match &statement.kind {
            StmtKind::Return(Some(value)) if converts(value) => {
                suspects.push((function.span, &function.result))
            }
            StmtKind::Declare(variable, first) if !program[*variable].ghost => {
                let is_own =
                    |it: &Expr| walk::place(it).and_then(walk::root_variable) == Some(*variable);
                let is_converted = |it: &&Expr| match &it.kind {
                    ExprKind::Assign(_, value) => is_own(it) && converts(value),
                    ExprKind::Update { computed, .. } => {
                        is_own(it) && (overflows || *computed != it.ty)
                    }
                    ExprKind::Convert { operand, .. } => is_own(operand) && converts(it),
                    _ => false,
                };
                if matches!(first, Some(Initializer::Value(it)) if converts(it))
                    || walk::expressions(body).iter().any(is_converted)
                {
                    suspects.push((program[*variable].span, &program[*variable].ty));
                }
            }
            _ => {}
        }
    }
    suspects.sort_by_key(|it| it.0);
    suspects.dedup();
    suspects.truncate(MOST);
    let judge = Judge::new(problem);
    let found = each(&suspects, |&(name, ty)| {
        let (&Type::Int(int), Some(span)) = (ty, written_type(program, name)) else {
            return Ok(None);
        };
        for text in alternatives(int) {
            let edit = Edit { span, text: text.into() };
            if judge.accepts_unless(std::slice::from_ref(&edit), confirm::fails_in_a_run)? {
                return Ok(Some(Unranked::at(span, Patch::of_edit(edit, COST, "another type"))));
            }
        }
        Ok(None)
    })?;
    Ok(found.into_iter().flatten().collect())
}

/// Whether C converts a value that is no constant to another integer type here.
fn converts(expr: &Expr) -> bool {
    let written = walk::bare(expr);
    let is_truth = matches!(written.kind, ExprKind::Binary(op, ..) if op.is_comparison());
    matches!((&expr.ty, &written.ty), (Type::Int(to), Type::Int(from)) if to != from)
        && !builder::is_constant(written)
        && !is_truth
}

/// The nearest first.
fn alternatives(int: IntType) -> Vec<&'static str> {
    match (int.bits, int.signed) {
        (..32, _) => vec!["int", "unsigned", "long long"],
        (32, true) => vec!["long long", "unsigned"],
        (32, false) => vec!["int", "unsigned long long", "long long"],
        (_, true) => vec!["unsigned long long"],
        (_, false) => vec!["long long"],
    }
}

/// The type that stands just ahead of a declared name: some keywords, or one name such as `uint8_t`.
fn written_type(program: &Program, name: Span) -> Option<Span> {
    let before = program.sources.file(name.file).text()[..name.start as usize].trim_end();
    let mut start = before.len();
    loop {
        let rest = before[..start].trim_end();
        let word = &rest[rest.trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len()..];
        if !(WORDS.contains(&word) || start == before.len() && word.ends_with("_t")) {
            break;
        }
        start = rest.len() - word.len();
    }
    (start < before.len()).then_some(Span { start: start as u32, end: before.len() as u32, ..name })
}
