//! The whole expressions that are left once C is normalized as CIL does it: calls and assignments
//! become statements, and `&&`, `||` and `?:` become branches.

use faultline_frontend::typed::{BinaryOp, Expr, ExprKind, FunctionId, StmtKind, UnaryOp};

use crate::candidates::Candidates;
use crate::session::Analysis;
use crate::walk;

/// What is up for replacement in an assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Assignments {
    RightSide,
    /// Also the indices and pointers of its target.
    BothSides,
}

/// The right-hand sides, conditions, arguments and results of these functions.
pub(super) fn whole_expressions<'p>(
    analysis: &Analysis<'p>,
    functions: &[FunctionId],
    assignments: Assignments,
) -> Candidates<'p> {
    let all = Candidates::among(analysis.program, analysis.effects, functions);
    let mut normalizer = Normalizer { all: &all, assignments, whole: Vec::new() };
    let bodies = functions.iter().filter_map(|&id| walk::body(analysis.program, id));
    for statement in bodies.flat_map(walk::statements) {
        for expr in walk::own_expressions(statement) {
            match &statement.kind {
                StmtKind::If(..) => normalizer.condition(expr),
                _ if walk::is_guard(statement, expr) => normalizer.condition(expr),
                _ => normalizer.value(expr),
            }
        }
    }
    let whole = normalizer.whole;
    all.only(&whole)
}

struct Normalizer<'a, 'p> {
    all: &'a Candidates<'p>,
    assignments: Assignments,
    whole: Vec<usize>,
}

fn is_branching(expr: &Expr) -> bool {
    match &walk::bare(expr).kind {
        ExprKind::Binary(op, ..) => matches!(op, BinaryOp::And | BinaryOp::Or),
        ExprKind::Unary(UnaryOp::Not, operand) => is_branching(operand),
        _ => false,
    }
}

impl Normalizer<'_, '_> {
    fn value(&mut self, expr: &Expr) {
        self.whole.extend(self.all.of_value(expr).map(|(id, _)| id.0 as usize));
        self.inside(expr);
    }

    /// A compound condition becomes nested branches, and so is no expression any more.
    fn condition(&mut self, expr: &Expr) {
        if is_branching(expr) { self.inside(expr) } else { self.value(expr) }
    }

    /// What is hoisted out of an expression.
    fn inside(&mut self, expr: &Expr) {
        let written = walk::bare(expr);
        self.whole.extend(self.all.of_store(written).map(|(id, _)| id.0 as usize));
        let operands = walk::operands(written);
        let target = match written.kind {
            ExprKind::Assign(..) | ExprKind::Update { .. } => operands.len() - 1,
            ExprKind::Step { .. } => operands.len(),
            _ => 0,
        };
        for (position, operand) in operands.into_iter().enumerate() {
            match written.kind {
                _ if is_branching(written) => self.condition(operand),
                _ if position < target && self.assignments == Assignments::BothSides => {
                    self.value(operand);
                }
                _ if position < target => self.inside(operand),
                ExprKind::Conditional(..) if position == 0 => self.condition(operand),
                ExprKind::Conditional(..) | ExprKind::Assign(..) | ExprKind::Call(..) => {
                    self.value(operand);
                }
                _ => self.inside(operand),
            }
        }
    }
}
