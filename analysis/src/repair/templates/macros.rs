//! A wrong operator in a macro that is used more than once. No single use can mend that.

use std::collections::BTreeSet;

use faultline_frontend::Edit;
use faultline_frontend::typed::{ExprKind, Program, Stmt};

use super::Instance;
use crate::repair::draft::with_operator;
use crate::repair::grammar::siblings;
use crate::repair::specification::is_editable;
use crate::walk;

pub(super) fn instances(program: &Program, body: &Stmt) -> Vec<Instance> {
    let (mut uses, mut edits) = (Vec::new(), BTreeSet::new());
    for expr in walk::expressions(body) {
        if let (ExprKind::Binary(op, ..), Some(used)) = (&expr.kind, &expr.origin.from_macro) {
            let (span, is_again) = (used.definition, uses.contains(&(used.definition, *op)));
            uses.push((span, *op));
            if is_again && is_editable(program, &used.name, span) {
                let changed = |(other, cost)| {
                    Some((cost, span, with_operator(program.sources.text(span), *op, other)?))
                };
                edits.extend(siblings(*op).into_iter().filter_map(changed));
            }
        }
    }
    let instance = |(cost, span, text)| Instance {
        cost,
        ..Instance::new(Edit { span, text }, "another operator in the macro")
    };
    edits.into_iter().map(instance).collect()
}
