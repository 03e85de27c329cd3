//! Edits of the operators in an expression, and of its shape.

use faultline_frontend::typed::{
    BinaryOp, Expr, ExprKind, FloatType, IntType, Place, PlaceKind, Type, UnaryOp,
};

use super::ingredients::is_plain;
use super::substitute::{assign, promoted};
use super::{Proposals, Workbench, is_number};
use crate::syntax::builder::{self, binary};
use crate::testing::sites::{Node, Site, Usage};
use crate::walk;
use BinaryOp::{
    Add, And, BitAnd, BitOr, BitXor, Div, Eq, Ge, Gt, Le, Lt, Mul, Ne, Or, Rem, Shl, Shr, Sub,
};

const OPERATOR: &str = "another operator";
const LONG: Type = Type::Int(IntType { bits: 64, signed: true });
const DOUBLE: Type = Type::Float(FloatType::Double);

/// A replacement, with its cost and what it is.
type Rewrite = (Option<Expr>, u32, &'static str);

pub(super) fn propose(out: &mut Proposals, site: &Site) {
    let bench = out.bench;
    for node in site.nodes() {
        let mut all = match &node.expr.kind {
            ExprKind::Binary(op, a, b) => of_binary(&node, *op, walk::bare(a), walk::bare(b)),
            ExprKind::Call(..) => of_call(bench, node.expr),
            _ => of_other(&node),
        };
        if let Some(place) = walk::written_place(node.expr) {
            all.extend(of_store(&node, place));
            all.extend(other_targets(bench, site, node.expr, place));
        }
        if let ExprKind::AddressOf(place) = &node.expr.kind {
            all.extend(other_targets(bench, site, node.expr, place));
        }
        all.extend(around(bench, &node));
        for (new, cost, what) in all {
            out.add(cost, what, new.and_then(|new| bench.replace(site, &node, &new)));
        }
    }
}

/// `<` for `<=` and the like.
pub(super) fn across_boundary(op: BinaryOp) -> Option<BinaryOp> {
    [(Lt, Le), (Le, Lt), (Gt, Ge), (Ge, Gt)].into_iter().find(|it| it.0 == op).map(|it| it.1)
}

/// With the cost of each.
fn other_operators(op: BinaryOp) -> Vec<(BinaryOp, u32)> {
    let others: &[BinaryOp] = match op {
        Eq | Ne | Lt | Le | Gt | Ge => &[Eq, Ne, Lt, Le, Gt, Ge],
        Add | Sub | Mul | Div | Rem => &[Add, Sub, Mul, Div, Rem],
        And | Or => &[And, Or],
        BitAnd | BitOr | BitXor => &[BitAnd, BitOr, BitXor, And, Or, Mul],
        Shl | Shr => &[Shl, Shr],
    };
    let cost = |new| match (op, new) {
        _ if across_boundary(op) == Some(new) => 10,
        (Eq, Le | Ge | Ne) | (Ne, Eq) | (Lt, Gt) | (Gt, Lt) | (Le, Ge) | (Ge, Le) => 16,
        (And | Or, _) | (Add, Sub) | (Sub, Add) | (BitAnd, And) | (BitOr, Or) => 17,
        _ if op.is_comparison() => 20,
        _ => 23,
    };
    others.iter().filter(|&&new| new != op).map(|&new| (new, cost(new))).collect()
}

fn of_binary(node: &Node, op: BinaryOp, a: &Expr, b: &Expr) -> Vec<Rewrite> {
    let mut all: Vec<Rewrite> = other_operators(op)
        .into_iter()
        .map(|(new, cost)| (binary(new, a, b), cost, OPERATOR))
        .collect();
    if !op.is_comparison() {
        let cost = |dropped: &Expr| match op {
            And | Or => 19,
            Add | Sub if builder::is_constant(dropped) => 15,
            _ => 23,
        };
        all.extend(
            [(a, b), (b, a)]
                .map(|(kept, other)| (Some(kept.clone()), cost(other), "an operand less")),
        );
    }
    if matches!(op, Sub | Div | Rem | Shl | Shr | And) {
        all.push((binary(op, b, a), 23, "another order"));
    }
    if let ExprKind::Binary(inner, x, y) = &a.kind {
        if op.is_comparison() && inner.is_comparison() && is_plain(y) {
            let both = binary(op, y, b).and_then(|second| binary(And, a, &second));
            all.push((both, 10, "two comparisons for a chain"));
        }
        let regrouped = binary(op, y, b).and_then(|right| binary(*inner, x, &right));
        all.push((
            regrouped.filter(|_| *inner != op || matches!(op, Sub | Div)),
            21,
            "another grouping",
        ));
        if matches!((inner, op), (Mul, Div) | (Div, Mul) | (Rem, Add | Sub | Mul)) {
            all.push((
                binary(op, x, b).and_then(|left| binary(*inner, &left, y)),
                22,
                "another order",
            ));
        }
    }
    if let ExprKind::Binary(inner, x, y) = &b.kind
        && (*inner != op || matches!(op, Sub | Div))
    {
        all.push((
            binary(op, a, x).and_then(|left| binary(*inner, &left, y)),
            21,
            "another grouping",
        ));
    }
    // `c == 'a' || 'e'`.
    if let (And | Or, true) = (op, builder::is_constant(b))
        && let Some(ExprKind::Binary(test, x, _)) = builder::chain(op, a)
            .into_iter()
            .map(|it| &it.kind)
            .rfind(|it| matches!(it, ExprKind::Binary(..)))
    {
        all.push((
            binary(*test, x, b).and_then(|second| binary(op, a, &second)),
            10,
            "a whole comparison",
        ));
    }
    if matches!((op, &node.expr.ty), (Add | Sub | Mul | Shl, Type::Int(IntType { bits: 32, .. }))) {
        let one = Expr { ty: LONG, ..builder::named_constant("1LL", 1) };
        let wide =
            if matches!(a.kind, ExprKind::Constant(1)) { Some(one) } else { binary(Mul, &one, a) };
        all.push((wide.and_then(|wide| binary(op, &wide, b)), 16, "wider arithmetic"));
    }
    if let (Div, Type::Int(_)) = (op, &node.expr.ty) {
        all.push((binary(Div, &cast(a, DOUBLE), b), 14, "a division of reals"));
        let one = builder::constant(1);
        let raised =
            binary(Add, a, b).and_then(|sum| binary(Sub, &sum, &one)).filter(|_| is_plain(b));
        all.push((raised.and_then(|it| binary(Div, &it, b)), 23, "a division that rounds up"));
    }
    if let (Rem, true) = (op, is_plain(b)) {
        let shifted = binary(Add, node.expr, b).and_then(|sum| binary(Rem, &sum, b));
        all.push((shifted, 22, "a remainder that is not negative"));
    }
    if let (Eq, Usage::Dropped, ExprKind::Read(place)) = (op, node.usage, &a.kind) {
        all.push((assign(place, b), 6, OPERATOR));
    }
    if let (Usage::Dropped, ExprKind::Read(place), false) =
        (node.usage, &a.kind, op.is_comparison())
    {
        all.push((builder::update(place, op, b).filter(|_| !matches!(op, And | Or)), 8, OPERATOR));
    }
    all
}

fn cast(operand: &Expr, ty: Type) -> Expr {
    builder::new(ExprKind::Convert { operand: Box::new(operand.clone()), implicit: false }, ty)
}

fn of_other(node: &Node) -> Vec<Rewrite> {
    let part = |expr: &Expr| Some(walk::bare(expr).clone());
    match &node.expr.kind {
        ExprKind::Unary(_, operand) => vec![(part(operand), 18, "an operator less")],
        ExprKind::Convert { operand, .. } if is_number(node.expr) => vec![
            (part(operand), 20, "a cast less"),
            (Some(cast(operand, LONG)), 20, "another cast"),
            (Some(cast(operand, DOUBLE)), 22, "another cast"),
        ],
        ExprKind::Conditional(condition, a, b) => vec![
            (builder::conditional(condition, b, a), 18, "another order"),
            (part(a), 26, "an operand less"),
            (part(b), 26, "an operand less"),
        ],
        ExprKind::Comma(a, b) => {
            vec![(part(a), 20, "an operand less"), (part(b), 20, "an operand less")]
        }
        _ => Vec::new(),
    }
}

fn of_store(node: &Node, place: &Place) -> Vec<Rewrite> {
    let update = |op, operand: &Expr, cost| (builder::update(place, op, operand), cost, OPERATOR);
    let step = |up, prefix| {
        Some(builder::new(ExprKind::Step { place: place.clone(), up, prefix }, place.ty.clone()))
    };
    let (old, is_used) = (builder::read(place.clone()), node.usage != Usage::Dropped);
    match &node.expr.kind {
        ExprKind::Assign(_, value) if node.usage == Usage::Truth => {
            vec![(binary(Eq, &old, value), 6, OPERATOR)]
        }
        ExprKind::Assign(_, value) => {
            vec![update(Add, value, 19), update(Sub, value, 24), update(Mul, value, 24)]
        }
        ExprKind::Update { op, operand, .. } => {
            let others = other_operators(*op).into_iter().filter(|it| !matches!(it.0, And | Or));
            let others = others.map(|(op, cost)| update(op, operand, cost + 1));
            others.chain([(assign(place, operand), 19, OPERATOR)]).collect()
        }
        ExprKind::Step { up, prefix, .. } => vec![
            (step(!up, *prefix), 19, OPERATOR),
            (step(*up, !prefix).filter(|_| is_used), 16, OPERATOR),
            (Some(old).filter(|_| is_used), 22, "an operator less"),
            update(if *up { Add } else { Sub }, &builder::constant(2), 24),
        ],
        _ => Vec::new(),
    }
}

fn other_targets(bench: &Workbench, site: &Site, expr: &Expr, old: &Place) -> Vec<Rewrite> {
    let old_text = bench.key(&builder::read(old.clone()));
    let mut targets = bench.targets(site);
    targets
        .retain(|(new, _)| new.ty == old.ty && bench.key(&builder::read(new.clone())) != old_text);
    let moved = |(new, cost): (Place, u32)| {
        let mut kind = expr.kind.clone();
        if let ExprKind::Assign(place, _)
        | ExprKind::Update { place, .. }
        | ExprKind::Step { place, .. }
        | ExprKind::AddressOf(place) = &mut kind
        {
            *place = new;
        }
        (Some(builder::new(kind, expr.ty.clone())), 20 + cost, "another target")
    };
    targets.into_iter().take(8).map(moved).collect()
}

fn of_call(bench: &Workbench, call: &Expr) -> Vec<Rewrite> {
    let ExprKind::Call(callee, arguments) = &call.kind else { return Vec::new() };
    let (program, function) = (bench.program, &bench.program[*callee]);
    let with =
        |callee, arguments| Some(builder::new(ExprKind::Call(callee, arguments), call.ty.clone()));
    let mut all = Vec::new();
    for second in 1..arguments.len().min(6) {
        for first in (0..second).filter(|&first| arguments[first].ty == arguments[second].ty) {
            let mut swapped = arguments.clone();
            swapped.swap(first, second);
            all.push((with(*callee, swapped), 18, "another order"));
        }
    }
    let types = |id: faultline_ir::FunctionId| {
        program[id].parameters.iter().map(|&it| &program[it].ty).collect::<Vec<_>>()
    };
    for other in walk::functions(program).filter(|other| other != callee) {
        let is_alike = program[other].result == function.result && types(other) == types(*callee);
        if is_alike
            && program[other].body.is_some() == function.body.is_some()
            && arguments.len() == types(other).len()
        {
            all.push((with(other, arguments.clone()), 22, "another function"));
        }
    }
    if let [only] = &arguments[..] {
        all.push((Some(walk::bare(only).clone()).filter(is_number), 24, "a call less"));
    }
    all
}

/// New operators around an expression.
fn around(bench: &Workbench, node: &Node) -> Vec<Rewrite> {
    let expr = node.expr;
    let callee = match node.parent.map(|it| &it.kind) {
        Some(ExprKind::Call(callee, _)) => &*bench.program[*callee].name,
        _ => "",
    };
    match (node.usage, &expr.kind) {
        (Usage::Dropped, _) => Vec::new(),
        (Usage::Truth, ExprKind::Unary(UnaryOp::Not, _)) => Vec::new(),
        (Usage::Truth, ExprKind::Binary(op, ..)) if op.is_comparison() => Vec::new(),
        (Usage::Truth, _) => vec![(builder::unary(UnaryOp::Not, expr), 20, "a negation")],
        (_, ExprKind::Read(place)) if callee.ends_with("scanf") && is_number(expr) => {
            vec![(
                Some(builder::new(ExprKind::AddressOf(place.clone()), place.ty.pointer())),
                4,
                "an address",
            )]
        }
        (_, ExprKind::AddressOf(place)) if callee.ends_with("printf") => {
            vec![(promoted(&builder::read(place.clone())), 6, "a value for its address")]
        }
        _ if !is_number(expr) || builder::is_constant(expr) => Vec::new(),
        _ => {
            let negated = builder::unary(UnaryOp::Negate, expr);
            let is_variable =
                matches!(&expr.kind, ExprKind::Read(Place { kind: PlaceKind::Variable(_), .. }));
            let is_difference = matches!(expr.kind, ExprKind::Binary(Sub, ..));
            let mut all = vec![(negated, 28, "another sign")];
            all.push((
                magnitude(bench, expr),
                if is_difference { 20 } else { 26 + u32::from(!is_variable) },
                "an absolute value",
            ));
            if let Type::Float(_) = expr.ty {
                let plus = |it: f64| {
                    binary(Add, expr, &builder::new(ExprKind::Float(it.to_bits().into()), DOUBLE))
                };
                all.extend([
                    (plus(0.5), 23, "rounding"),
                    (plus(1e-9), 24, "a tolerance"),
                    (plus(-1e-9), 27, "a tolerance"),
                ]);
                let whole = if callee.ends_with("printf") { 16 } else { 26 };
                all.extend([LONG, Type::INT].map(|ty| (Some(cast(expr, ty)), whole, "a cast")));
            } else if callee.ends_with("printf") {
                all.push((Some(cast(expr, DOUBLE)), 20, "a cast"));
            }
            all
        }
    }
}

fn magnitude(bench: &Workbench, expr: &Expr) -> Option<Expr> {
    let name = if expr.ty == Type::INT {
        "abs"
    } else if expr.ty == DOUBLE {
        "fabs"
    } else {
        "llabs"
    };
    let called = bench.function(name).and_then(|id| builder::call(bench.program, id, &[expr]));
    called.or_else(|| {
        let is_negative = binary(Lt, expr, &builder::constant(0)).filter(|_| is_plain(expr))?;
        builder::conditional(&is_negative, &builder::unary(UnaryOp::Negate, expr)?, expr)
    })
}
