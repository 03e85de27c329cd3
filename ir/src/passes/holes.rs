//! Holes: each candidate becomes `selected ? hole : candidate`, so that one formula serves all.
//!
//! The choice is a branch, so a hole takes the place of the candidate's checks and calls too.

use crate::{Body, Decision, Expr, ExprKind, StatementKind};

pub fn holes(mut body: Body) -> Body {
    let mut open = Vec::new();
    for statement in body.take() {
        match statement.kind {
            StatementKind::Candidate(id) => {
                let selected = Expr::formula(ExprKind::Selected(id));
                open.push(body.branch(selected, true, Decision::Hidden, statement.origin));
            }
            StatementKind::EndCandidate(hole) => {
                let (replaced, done) = (open.pop().expect("candidates nest"), body.label());
                body.add(StatementKind::Goto(done));
                body.add(StatementKind::Label(replaced));
                body.push(StatementKind::Hole(hole), statement.origin);
                body.add(StatementKind::Label(done));
            }
            _ => body.statements.push(statement),
        }
    }
    body
}
