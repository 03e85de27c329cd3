//! Changes to the constants that stand outside the functions: in macros, and in the initializers of
//! variables with static storage.

use faultline_frontend::typed::{Expr, Storage, VarId};
use faultline_frontend::{Edit, Span};
use faultline_runner::Patch;

use super::substitute::{Swap, substitute_initializer};
use super::values::{literal, near};
use super::{Draft, Proposals, Workbench};
use crate::syntax::builder;
use crate::walk;

/// Of the entries of one table.
const MOST_ENTRIES: usize = 64;

pub(super) fn propose(out: &mut Proposals) {
    let bench = out.bench;
    out.site = None;
    for (span, value, is_entry) in constants(bench) {
        let others = near(value).into_iter().filter(|it| !is_entry || it.1 <= 3);
        for (new, cost) in
            others.filter(|it| i32::try_from(it.0).is_ok() == i32::try_from(value).is_ok())
        {
            let swap = |expr: &Expr| {
                (definition(expr) == Some(span) && literal(expr).is_some())
                    .then(|| builder::constant(new))
            };
            let draft =
                everywhere(bench, span, &swap).map(|it| it.with_edit(span, new.to_string()));
            out.add(13 + cost, "another constant", draft);
        }
    }
    for edit in parenthesized_macros(bench).into_iter().take(3) {
        out.add(14, "parentheses in a macro", Some(Draft::of_text(vec![edit])));
    }
}

/// Where the text of an expression is, in a macro or in place.
fn definition(expr: &Expr) -> Option<Span> {
    let in_macro = expr.origin.from_macro.as_ref().map(|used| used.definition);
    in_macro.or(expr.origin.exact.then_some(expr.origin.span))
}

fn statics<'a>(bench: &'a Workbench) -> impl Iterator<Item = VarId> + 'a {
    walk::variables(bench.program).filter(|&id| {
        let variable = &bench.program[id];
        matches!(variable.storage, Storage::Global | Storage::StaticLocal)
            && bench.is_users(variable.span)
    })
}

fn first_values<'p>(bench: &Workbench<'p>, id: VarId) -> Vec<&'p Expr> {
    bench.program[id].initializer.iter().flat_map(walk::initializer_values).collect()
}

fn own_expressions<'p>(site: &crate::testing::sites::Site<'p>) -> Vec<&'p Expr> {
    site.nodes().first().map_or_else(Vec::new, |_| {
        let outermost = site.nodes().into_iter().filter(|it| it.parent.is_none());
        outermost.flat_map(|it| walk::subexpressions(it.expr)).collect()
    })
}

/// Each with its value, and whether it is an entry of a table.
fn constants(bench: &Workbench) -> Vec<(Span, i128, bool)> {
    let executed = bench.sites.iter().filter(|it| it.failing > 0).flat_map(own_expressions);
    let mut all: Vec<(&Expr, bool)> =
        executed.filter(|it| it.origin.from_macro.is_some()).map(|it| (it, false)).collect();
    for values in statics(bench).map(|id| first_values(bench, id)) {
        let parts = values.iter().take(MOST_ENTRIES).flat_map(|it| walk::subexpressions(it));
        all.extend(parts.map(|it| (it, values.len() > 1)));
    }
    let written = |(expr, is_entry): (&Expr, bool)| {
        let span = definition(expr)
            .filter(|&it| bench.text(it).starts_with(|it: char| it.is_ascii_digit()))?;
        Some((span, literal(expr)?, is_entry))
    };
    let mut all: Vec<_> = all.into_iter().filter_map(written).collect();
    all.sort_unstable();
    all.dedup_by_key(|it| it.0);
    all
}

/// Swaps every expression that has its text at a span. The lengths of arrays stay as they are.
fn everywhere(bench: &Workbench, span: Span, swap: Swap) -> Option<Draft> {
    let holds = |all: Vec<&Expr>| {
        all.into_iter().flat_map(walk::subexpressions).any(|it| definition(it) == Some(span))
    };
    let mut variables = Vec::new();
    for id in statics(bench).filter(|&id| holds(first_values(bench, id))) {
        let new =
            substitute_initializer(bench.program, bench.program[id].initializer.as_ref()?, swap)?;
        let initializer = Some(bench.code.value(&bench.program[id].ty, &new)?);
        variables.push((id, faultline_ir::Variable { initializer, ..bench.code.core[id].clone() }));
    }
    let first = Draft { edits: Vec::new(), patch: Some(Patch { splices: Vec::new(), variables }) };
    let mut sites = bench
        .sites
        .iter()
        .filter(|site| own_expressions(site).iter().any(|it| definition(it) == Some(span)));
    sites.try_fold(first, |draft, site| draft.and(bench.swapped(site, swap)?))
}

/// For each macro whose body is an operation, parentheses around that and around its parameters.
fn parenthesized_macros(bench: &Workbench) -> Vec<Edit> {
    let is_word = |it: char| it.is_alphanumeric() || it == '_';
    let mut edits = Vec::new();
    let files = (0..).map(faultline_frontend::FileId).zip(bench.program.sources.files());
    for (file, source) in files.filter(|it| !it.1.is_system()) {
        for line in source.text().lines() {
            let Some(named) = line.trim_start().strip_prefix("#define") else { continue };
            let rest = named.trim_start().trim_start_matches(is_word);
            let (parameters, body) =
                rest.strip_prefix('(').and_then(|it| it.split_once(')')).unwrap_or(("", rest));
            let body = body.trim();
            let is_operation = body
                .get(1..)
                .is_some_and(|it| it.contains(['+', '-', '*', '/', '%', '?', '<', '>']));
            if !is_operation
                || body.contains([';', '"', '\\', '#', '{'])
                || body.contains("//")
                || body.contains("/*")
            {
                continue;
            }
            let is_parameter =
                |word: &str| parameters.split(',').any(|it| !word.is_empty() && it.trim() == word);
            let pieces = body.split_inclusive(|it| !is_word(it)).map(|piece| {
                let (word, end) =
                    piece.split_at(piece.find(|it| !is_word(it)).unwrap_or(piece.len()));
                if is_parameter(word) && end != ")" {
                    format!("({word}){end}")
                } else {
                    piece.into()
                }
            });
            let text: String = pieces.collect();
            if text != body || !(body.starts_with('(') && body.ends_with(')')) {
                let start = (body.as_ptr().addr() - source.text().as_ptr().addr()) as u32;
                edits.push(Edit {
                    span: Span { file, start, end: start + body.len() as u32 },
                    text: format!("({text})"),
                });
            }
        }
    }
    edits
}
