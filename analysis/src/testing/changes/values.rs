//! Changes that put a hole in the place of a number, or beside it.

use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, Initializer, PlaceKind, StmtKind, Type};
use faultline_runner::Space;

use super::{Blank, Proposals, Stage, Workbench, blank, constants, is_number, numbers, unknown};
use crate::syntax::builder;
use crate::syntax::printer::{Precedence, operator};
use crate::testing::sites::{Node, Site, Usage};
use crate::walk;

pub(super) fn propose(out: &mut Proposals, site: &Site, stage: Stage) {
    if stage == Stage::Edits {
        initializer(out, site);
    }
    for node in site.nodes().iter().filter(|it| it.usage == Usage::Value && is_number(it.expr)) {
        let is_constant = builder::is_constant(node.expr);
        let is_variable =
            matches!(walk::place(node.expr).map(|it| &it.kind), Some(PlaceKind::Variable(_)));
        let is_leaf = is_constant || matches!(node.expr.kind, ExprKind::Read(_));
        // `(a + 1) + b` and `a + (b + 1)` are the sum plus 1.
        let is_summand = matches!(
            node.parent.map(|it| &it.kind),
            Some(ExprKind::Binary(BinaryOp::Add | BinaryOp::Sub, ..))
        );
        let is_whole = !matches!(node.parent.map(|it| &it.kind), Some(ExprKind::Binary(op, ..)) if !op.is_comparison());
        match stage {
            Stage::Edits => {
                if let Some(value) = literal(node.expr) {
                    let space =
                        other_constants(out.bench, value, out.bench.is_character(node.expr));
                    instead(out, site, node, space, 12, "another constant");
                }
                let cost = if is_variable {
                    14
                } else if is_leaf {
                    19
                } else {
                    23
                };
                instead(out, site, node, Space::Operands, cost, "another operand");
                if !is_constant && !is_summand {
                    let offsets = constants([(1, 0), (-1, 0), (2, 9), (-2, 9)]);
                    beside(out, site, node, BinaryOp::Add, offsets, 16, "an offset");
                }
            }
            Stage::Additions if !is_constant => {
                for (op, cost) in
                    [(BinaryOp::Add, 25), (BinaryOp::Sub, 25)].into_iter().filter(|_| !is_summand)
                {
                    beside(out, site, node, op, Space::Operands, cost, "a further operand");
                }
                for (op, cost) in [(BinaryOp::Rem, 24), (BinaryOp::Mul, 27), (BinaryOp::Div, 28)] {
                    beside(out, site, node, op, Space::Operands, cost, "a further operand");
                }
            }
            Stage::Additions if is_whole => {
                instead(out, site, node, Space::Arithmetic, 29, "a new expression")
            }
            Stage::Additions => {}
            Stage::Synthesis => {
                if !(is_constant && is_whole) {
                    instead(
                        out,
                        site,
                        node,
                        Space::Arithmetic,
                        if is_whole { 34 } else { 38 },
                        "a new expression",
                    );
                }
                if is_whole && !is_constant {
                    beside(out, site, node, BinaryOp::Add, Space::Arithmetic, 40, "a further term");
                    beside(out, site, node, BinaryOp::Sub, Space::Arithmetic, 42, "a further term");
                    beside(
                        out,
                        site,
                        node,
                        BinaryOp::Add,
                        Space::Comparisons,
                        44,
                        "a further term",
                    );
                    beside(
                        out,
                        site,
                        node,
                        BinaryOp::Sub,
                        Space::Comparisons,
                        46,
                        "a further term",
                    );
                }
            }
        }
    }
}

fn instead(
    out: &mut Proposals,
    site: &Site,
    node: &Node,
    space: Space,
    cost: u32,
    what: &'static str,
) {
    let (ty, is_character) = (&node.expr.ty, out.bench.is_character(node.expr));
    // A larger constant has a wider type.
    let is_listed = matches!(space, Space::Listed(_));
    let blank = blank(space, ty, node.context)
        .map(|it| Blank { is_character: is_character && is_listed, ..it });
    out.add_with(cost, what, out.bench.replace(site, node, &unknown(ty)), blank);
}

fn beside(
    out: &mut Proposals,
    site: &Site,
    node: &Node,
    op: BinaryOp,
    space: Space,
    cost: u32,
    what: &'static str,
) {
    let new = builder::binary(op, node.expr, &unknown(&node.expr.ty));
    let blank = blank(space, &node.expr.ty, Precedence::Binary(operator(op).1 + 1));
    out.add_with(cost, what, new.and_then(|new| out.bench.replace(site, node, &new)), blank);
}

/// The value of an integer literal, with its sign.
pub(super) fn literal(expr: &Expr) -> Option<i128> {
    match &walk::bare(expr).kind {
        ExprKind::Constant(value) => Some(*value),
        ExprKind::Unary(faultline_frontend::typed::UnaryOp::Negate, operand) => {
            Some(-literal(operand)?)
        }
        _ => None,
    }
}

/// What a constant may have been meant to be, with the cost of each.
pub(super) fn near(value: i128) -> Vec<(i128, u32)> {
    let mut all = vec![(value + 1, 0), (value - 1, 0), (0, 3), (1, 3), (-value, 5), (-1, 6)];
    all.extend([(value + 2, 6), (value - 2, 6), (value * 2, 8), (value / 2, 9)]);
    if value.abs() >= 10 {
        all.extend([(value * 10, 4), (value / 10, 7), (value * 100, 7), (value * 1000, 9)]);
    }
    all.retain(|it| it.0 != value);
    all
}

fn other_constants(bench: &Workbench, value: i128, is_character: bool) -> Space {
    let mut all = near(value);
    if is_character {
        all = vec![(value + 1, 3), (value - 1, 3), (value ^ 32, 3), (0, 6), (10, 6)];
        all.extend((32..127).map(|it| (it, 12)));
    } else {
        // A sentinel that is not extreme enough.
        all.extend(
            [1_000_000_000, -1_000_000_000, i32::MAX.into(), -i128::from(i32::MAX)]
                .map(|it| (it, 11)),
        );
        all.extend((-2..=12).map(|it| (it, 13)));
        all.extend((3..=10).flat_map(|step| [value + step, value - step]).map(|it| (it, 15)));
        all.extend(
            [26, 60, 64, 100, 128, 256, 360, 1000, 100_000, 1_000_000_007].map(|it| (it, 16)),
        );
        all.extend(mistyped(value).map(|it| (it, 15)));
        let expected = bench.failures.iter().take(2).flat_map(|it| numbers(&it.0.expected).take(3));
        all.extend(expected.map(|it| (it, 18)));
    }
    let holds = |it: i128| i32::try_from(it).is_ok() || i32::try_from(value).is_err();
    constants(all.into_iter().filter(|it| it.0 != value && holds(it.0)))
}

/// With one digit changed, dropped or doubled.
fn mistyped(value: i128) -> impl Iterator<Item = i128> {
    let digits = if value >= 10 { value.to_string() } else { String::new() };
    let variants = (0..digits.len()).flat_map(move |at| {
        let (before, own, after) = (&digits[..at], &digits[at..=at], &digits[at + 1..]);
        let middles = (0..10).map(|it| it.to_string()).chain([String::new(), own.repeat(2)]);
        middles.map(|middle| format!("{before}{middle}{after}")).collect::<Vec<_>>()
    });
    variants.filter_map(|text| text.parse().ok())
}

/// For a variable that has none. It is likely where a failing test reads the variable unset.
fn initializer(out: &mut Proposals, site: &Site) {
    let bench = out.bench;
    let Some(&StmtKind::Declare(id, None)) = site.statement().map(|it| &it.kind) else { return };
    let variable = &bench.program[id];
    if !variable.storage.is_automatic() || !bench.is_named_by_an_error(id) {
        return;
    }
    let declared = |value| bench.instead(site, StmtKind::Declare(id, Some(value)));
    let end = bench.declarator(id);
    let with = |text: &str| format!("{} = {text}", bench.text(end));
    match &variable.ty {
        Type::Int(_) | Type::Float(_) => {
            let hole = unknown(&variable.ty);
            let Some(value) = builder::converted(&hole, &variable.ty) else { return };
            let draft =
                declared(Initializer::Value(value)).with_edit(end, with(super::PLACEHOLDER));
            let listed = constants([
                (0, 0),
                (1, 1),
                (-1, 4),
                (1_000_000_000, 6),
                (-1_000_000_000, 7),
                (2, 8),
            ]);
            for (space, cost) in [(listed, 7), (Space::Operands, 16)] {
                let blank = blank(space, &variable.ty, Precedence::Assignment);
                out.add_with(cost, "an initializer", Some(draft.clone()), blank);
            }
        }
        Type::Array(..) | Type::Struct(_) => {
            let draft = declared(Initializer::Aggregate(Vec::new())).with_edit(end, with("{0}"));
            out.add(8, "an initializer", Some(draft));
        }
        _ => {}
    }
}
