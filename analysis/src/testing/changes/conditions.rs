//! Changes that put a hole into a condition or before a statement, and the probes that ask whether
//! any values at a site would do.

use faultline_frontend::typed::{BinaryOp, StmtKind, Type, UnaryOp};
use faultline_runner::{Hole, Patch, Space, Term};

use super::{PLACEHOLDER, Proposals, Stage, Workbench, blank, is_number, numbers, unknown};
use crate::syntax::builder::{self, binary};
use crate::syntax::printer::{Precedence, operator};
use crate::testing::sites::{Position, Site, Usage};
use crate::walk;
use BinaryOp::{Add, And, Eq, Ge, Mul, Ne, Or};

pub(super) fn propose(out: &mut Proposals, site: &Site, stage: Stage) {
    let (space, extra) = match stage {
        Stage::Edits => return,
        Stage::Additions => (Space::Comparisons, 0),
        Stage::Synthesis => (Space::LongComparisons, 12),
    };
    let (bench, hole) = (out.bench, unknown(&Type::INT));
    let blank = |context| blank(space.clone(), &Type::INT, context);
    for node in site.nodes().iter().filter(|it| it.usage == Usage::Truth) {
        let parent = node.parent.and_then(|it| match it.kind {
            faultline_frontend::typed::ExprKind::Binary(op, ..) => Some(op),
            _ => None,
        });
        let inner = u32::from(node.parent.is_some());
        // `(a && x) && b` is `(a && b) && x`.
        for op in [And, Or].into_iter().filter(|&op| parent != Some(op)) {
            let draft =
                binary(op, node.expr, &hole).and_then(|new| bench.replace(site, node, &new));
            let context = Precedence::Binary(operator(And).1);
            out.add_with(23 + extra + 2 * inner, "a further condition", draft, blank(context));
        }
        let lost = builder::size(node.expr).min(12) / 3;
        let draft = bench.replace(site, node, &hole);
        out.add_with(24 + extra + lost, "a new condition", draft, blank(node.context));
    }
    if let Some(kind) = guarded(site, hole) {
        let text = format!("if ({PLACEHOLDER}) {}", bench.text(site.span));
        let draft = bench.instead(site, kind).with_edit(site.span, text);
        out.add_with(27 + extra, "a guard", Some(draft), blank(Precedence::Comma));
    }
}

/// The statement of a site under a condition, if it can have one.
fn guarded(site: &Site, condition: faultline_frontend::typed::Expr) -> Option<StmtKind> {
    let statement = site.statement().filter(|_| site.position != Position::Head)?;
    // An `if` gets a further condition instead.
    let is_fit = !matches!(statement.kind, StmtKind::Declare(..) | StmtKind::If(_, _, None));
    is_fit.then(|| StmtKind::If(condition, Box::new(statement.clone()), None))
}

/// How many of the first visits of a site are tried alone, and in pairs.
const VISITS: i64 = 24;
const PAIRED_VISITS: i64 = 6;

/// Variants in which a site's condition is flipped, its statement is skipped, or its value is
/// another: always, at one visit or two, or from one on.
pub(in crate::testing) fn probes(bench: &Workbench, site: &Site) -> Vec<(Patch, Hole)> {
    let at = |op, visit| Term::binary(op, Term::Visit, Term::Constant(visit));
    let mut times = vec![Term::Constant(1)];
    times.extend((1..=VISITS).flat_map(|visit| [at(Eq, visit), at(Ge, visit + 1)]));
    let pairs =
        (2..=PAIRED_VISITS).flat_map(|second| (1..second).map(move |first| (first, second)));
    let pairs = pairs.map(|(first, second)| Term::binary(Or, at(Eq, first), at(Eq, second)));
    let flips: Vec<Term> = times.iter().cloned().chain(pairs).collect();
    let scaled =
        |by| times.iter().take(17).map(move |it| Term::binary(Mul, it.clone(), Term::Constant(by)));
    let offsets: Vec<Term> = [1, -1, 2, -2].into_iter().flat_map(scaled).collect();
    let expected = bench.failures.iter().take(8).flat_map(|it| numbers(&it.0.expected).take(2));
    let values = [0, 1, -1].into_iter().chain(expected.filter_map(|it| i64::try_from(it).ok()));
    let values: Vec<Term> = values.map(Term::Constant).collect();

    let (mut all, flag) = (Vec::new(), unknown(&Type::INT));
    let mut add = |draft: Option<super::Draft>, terms: &[Term]| {
        let space = Space::Listed(terms.iter().map(|term| (term.clone(), 0)).collect());
        all.extend(
            draft.and_then(|it| it.patch).map(|patch| (patch, Hole { space, is_real: false })),
        );
    };
    for node in site.nodes() {
        let is_outermost = node.parent.is_none_or(|it| {
            walk::written_place(it).is_some()
                || matches!(it.kind, faultline_frontend::typed::ExprKind::Call(..))
        });
        let replaced = |new: Option<_>| new.and_then(|new| bench.replace(site, &node, &new));
        match node.usage {
            Usage::Truth if node.parent.is_none() => {
                let truth = builder::unary(UnaryOp::Not, node.expr)
                    .and_then(|it| builder::unary(UnaryOp::Not, &it));
                add(replaced(truth.and_then(|truth| binary(Ne, &truth, &flag))), &flips);
            }
            Usage::Value if is_outermost && is_number(node.expr) => {
                let hole = unknown(&node.expr.ty);
                add(replaced(binary(Add, node.expr, &hole)), &offsets);
                add(replaced(Some(hole)), &values);
            }
            _ => {}
        }
    }
    let skipped = builder::unary(UnaryOp::Not, &flag).and_then(|runs| guarded(site, runs));
    add(skipped.map(|kind| bench.instead(site, kind)), &flips);
    all
}
