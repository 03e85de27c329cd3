//! A `case` with the wrong label, and one that lacks its `break`.

use faultline_frontend::typed::{FunctionId, Program, Stmt, StmtKind, TermKind};
use faultline_frontend::{Edit, Span};

use super::Instance;
use crate::{literal, walk};

/// How far from a named label its fellows are looked for, in the order of their declarations.
const FELLOWS: usize = 8;

pub(super) fn labels(program: &Program, id: FunctionId, body: &Stmt) -> Vec<Instance> {
    let statements = walk::statements(body);
    let mut found = Vec::new();
    let claims = program[id].contract.iter().flatten().flat_map(walk::predicates);
    let mut claimed = Vec::new();
    for term in claims.flat_map(walk::subterms) {
        if let TermKind::Integer(value) = term.kind {
            claimed.push(value);
        }
    }
    for switch in statements.iter().filter(|it| matches!(it.kind, StmtKind::Switch(..))) {
        let labels: Vec<_> =
            walk::statements(switch).into_iter().filter_map(|it| label(program, it)).collect();
        for &(span, value) in &labels {
            let mut taken: Vec<i128> = labels.iter().map(|label| label.1).collect();
            for (other, text) in others(program, program.sources.text(span), value, &claimed) {
                if !taken.contains(&other) {
                    taken.push(other);
                    found.push(Instance::new(Edit { span, text }, "another label"));
                }
            }
        }
    }
    found
}

pub(super) fn missing_breaks(program: &Program, body: &Stmt) -> Vec<Instance> {
    let mut leaves = walk::statements(body);
    leaves.retain(|statement| walk::substatements(statement).is_empty());
    let instance = |pair: &[&Stmt]| {
        let (span, text) = (pair[0].span, program.sources.text(pair[0].span));
        let falls =
            matches!((&pair[0].kind, &pair[1].kind), (StmtKind::Expression(_), StmtKind::Case(_)));
        let edit = Edit { span, text: format!("{text} break;") };
        (falls && text.ends_with(';')).then_some(Instance::new(edit, "a missing `break`"))
    };
    leaves.windows(2).filter_map(instance).collect()
}

/// The constant of a `case`, and where it is written.
fn label(program: &Program, statement: &Stmt) -> Option<(Span, i128)> {
    let StmtKind::Case(Some(value)) = statement.kind else { return None };
    let whole = program.sources.text(statement.span);
    let rest = whole.strip_prefix("case").unwrap_or(whole).trim_start();
    let start = statement.span.end - rest.len() as u32;
    let length = rest.trim_end_matches(':').trim_end().len() as u32;
    Some((Span { start, end: start + length, ..statement.span }, value))
}

/// The values that could have been meant, as they would be written.
fn others(program: &Program, written: &str, value: i128, claimed: &[i128]) -> Vec<(i128, String)> {
    if let Some(at) = program.constants.iter().position(|named| named.name == written) {
        let fellows = program.constants[at.saturating_sub(FELLOWS)..].iter().take(2 * FELLOWS + 1);
        return fellows.map(|named| (named.value, named.name.clone())).collect();
    }
    let values = claimed.iter().copied().chain([value - 1, value + 1]);
    values.map(|it| (it, literal::replacing(written, it))).collect()
}
