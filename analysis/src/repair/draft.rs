//! Writes the picks of a search down as edits of the source.

use faultline_frontend::typed::{BinaryOp, ExprKind, Program};
use faultline_frontend::{Edit, Span};

use super::grammar::OTHER_OPERATOR;
use super::ingredients::constant_value;
use super::search::{IngredientsByFunction, Pick};
use super::specification::is_editable;
use super::{FURTHER_LOCATION, Patch};
use crate::literal;
use crate::localize::LocalizationProblem;
use crate::syntax::builder::{self, UNKNOWN};
use crate::syntax::printer::{self, Precedence, Printer};
use crate::{Repair, walk};

/// The ways to write some picks down, best first: in the definitions of macros, and at the uses.
pub(super) fn drafts(
    problem: &LocalizationProblem<'_>,
    by_function: &IngredientsByFunction<'_>,
    mut picks: Vec<Pick>,
) -> Vec<Patch> {
    let (program, candidates) = (problem.analysis.program, &problem.candidates.all);
    picks.sort_by_key(|pick| candidates[pick.hole].origin().span);
    let (mut at_uses, mut in_definitions) = (Vec::new(), Vec::new());
    for pick in &picks {
        let (candidate, printer) =
            (&candidates[pick.hole], Printer { program, constant: pick.constant });
        let (ingredients, span) = (&by_function.0[&candidate.function], candidate.origin().span);
        let found = pick.constant.filter(|_| matches!(pick.expr.kind, ExprKind::Constant(UNKNOWN)));
        let natural = found.map(|value| ingredients.natural(value, None));
        let expr = natural.as_ref().unwrap_or(&pick.expr);
        let text = match expr.kind {
            ExprKind::Constant(value)
                if printer.text(expr).starts_with(|c: char| c.is_ascii_digit())
                    && let Some(text) = literal::like(program.sources.text(span), value) =>
            {
                text
            }
            ExprKind::Binary(op, ..)
                if pick.what == OTHER_OPERATOR
                    && let Some(text) =
                        printer.with_operator(candidate.expr, op, candidate.context) =>
            {
                text
            }
            _ => printer.replacement(expr, span, candidate.context),
        };
        let at_use = candidate.origin().exact.then_some(Edit { span, text });
        // A name that nothing uses was most likely meant to be used here.
        let is_meant = pick.expr.origin.from_macro.as_ref().is_some_and(|named| {
            named.definition == Span::default() && ingredients.is_unused(&named.name)
        });
        in_definitions.push(in_definition(problem, pick).filter(|_| !is_meant).or(at_use.clone()));
        at_uses.push(at_use);
    }
    let cost =
        picks.iter().map(|pick| pick.cost + FURTHER_LOCATION).sum::<u32>() - FURTHER_LOCATION;
    let mut what: Vec<&str> = picks.iter().map(|pick| pick.what).collect();
    what.dedup();
    let mut ways: Vec<Vec<Edit>> = [in_definitions, at_uses]
        .into_iter()
        .filter_map(|edits| edits.into_iter().collect())
        .collect();
    ways.dedup();
    let patch = |edits: Vec<Edit>| {
        let replacements = edits.iter().map(|edit| edit.text.clone()).collect();
        Patch {
            repair: Repair::new(replacements, edits),
            cost,
            what: what.join(", and "),
            picks: picks.clone(),
        }
    };
    ways.into_iter().map(patch).collect()
}

/// The edit of a macro's definition that makes a pick, if the macro is no part of the specification.
fn in_definition(problem: &LocalizationProblem<'_>, pick: &Pick) -> Option<Edit> {
    let (program, candidate) = (problem.analysis.program, &problem.candidates.all[pick.hole]);
    let used = candidate
        .origin()
        .from_macro
        .as_ref()
        .filter(|used| is_editable(program, &used.name, used.definition))?;
    let (span, old) = (used.definition, program.sources.text(used.definition));
    let text = match (&walk::bare(candidate.expr).kind, &pick.expr.kind) {
        (_, ExprKind::Constant(UNKNOWN)) => number(program, pick.constant?, span),
        _ if let Some(value) = constant_value(&pick.expr) => number(program, value, span),
        (ExprKind::Binary(before, ..), ExprKind::Binary(after, ..))
            if pick.what == OTHER_OPERATOR =>
        {
            with_operator(old, *before, *after)?
        }
        _ => return None,
    };
    Some(Edit { span, text })
}

/// The text with another operator, if it holds the old one just once.
pub(super) fn with_operator(text: &str, before: BinaryOp, after: BinaryOp) -> Option<String> {
    let symbol = printer::operator(before).0;
    let is_operator = |c: char| "<>=!&|+-*/%^".contains(c);
    let mut tokens = text.split(|c| !is_operator(c)).filter(|token| *token == symbol);
    let (token, None) = (tokens.next()?, tokens.next()) else { return None };
    let at = token.as_ptr().addr() - text.as_ptr().addr();
    Some(format!("{}{}{}", &text[..at], printer::operator(after).0, &text[at + symbol.len()..]))
}

/// A value for a place that may be part of any expression, as the body of a macro is.
pub(super) fn number(program: &Program, value: i128, span: Span) -> String {
    let alike = literal::like(program.sources.text(span), value).filter(|_| value >= 0);
    let printer = Printer { program, constant: None };
    alike.unwrap_or_else(|| {
        printer.replacement(&builder::constant(value), span, Precedence::Postfix)
    })
}
