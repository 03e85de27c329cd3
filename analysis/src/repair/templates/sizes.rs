//! The size of the wrong thing, as in `malloc(sizeof p)`.

use faultline_frontend::Edit;
use faultline_frontend::typed::{ExprKind, Program, Stmt, StmtKind, Type};

use super::Instance;
use crate::walk;

/// Less than that of a number which happens to do.
const COST: u32 = 9;

/// Each `sizeof`, with that of what each pointer in the function points to.
pub(super) fn instances(program: &Program, body: &Stmt) -> Vec<Instance> {
    let code = walk::expressions(body);
    let declared = walk::statements(body).into_iter().filter_map(|it| match it.kind {
        StmtKind::Declare(variable, _) => Some(variable),
        _ => None,
    });
    let named = code.iter().filter_map(|&it| walk::root_variable(walk::place(it)?));
    let (mut found, pointers) = (Vec::new(), declared.chain(named).collect::<Vec<_>>());
    for expr in code.iter().filter(|it| it.origin.exact) {
        let (ExprKind::Constant(old), span) = (&expr.kind, expr.origin.span) else { continue };
        let Some(operand) = program.sources.text(span).strip_prefix("sizeof") else { continue };
        let mut sizes = vec![*old];
        for pointer in pointers.iter().map(|&id| &program[id]) {
            if let Type::Pointer(target) = &pointer.ty
                && let Some(layout) = target.layout(&program.structs)
                && !sizes.contains(&layout.size.into())
            {
                sizes.push(layout.size.into());
                let text = match operand.trim_start().starts_with('(') {
                    true => format!("sizeof(*{})", pointer.name),
                    false => format!("sizeof *{}", pointer.name),
                };
                found.push(Instance {
                    cost: COST,
                    ..Instance::new(Edit { span, text }, "another size")
                });
            }
        }
    }
    found
}
