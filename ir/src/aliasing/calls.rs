//! The pointers that go into a call, and come out of it.

use super::classes::Node;
use super::flows::{Flows, holds_pointers};
use crate::visit::read::{self, Visitor};
use crate::{
    Call, Callee, Expr, ExprKind, Function, FunctionId, Place, Program, StatementKind, Storage,
    Type,
};

impl Flows<'_> {
    pub fn call(&mut self, caller: FunctionId, call: &Call) {
        let program = self.program;
        let callees: Vec<FunctionId> = match &call.callee {
            Callee::Direct(id) => vec![*id],
            Callee::Indirect(pointer) => {
                self.code(pointer);
                program.targets(&call.arguments).collect()
            }
        };
        let works_on_bytes = callees.iter().any(|&id| program[id].works_on_bytes());
        if works_on_bytes
            && let [Some(to), Some(from)] =
                [0, 1].map(|at| call.arguments.get(at)?.unconverted().ty.element())
            && to.innermost() != from.innermost()
        {
            self.overlay_objects(to, from);
        }
        for (position, mut argument) in call.arguments.iter().enumerate() {
            // Such a view of the bytes goes no further than the call.
            if works_on_bytes
                && let typed = argument.unconverted()
                && let Some(ty) = typed.ty.element().filter(|it| **it != Type::Void)
            {
                if typed.ty != argument.ty
                    && !matches!(typed.kind, ExprKind::Address(_))
                    && let Some(class) = self.pointer(typed)
                {
                    let class = self.classes.class(class);
                    class.views.insert(ty.innermost().clone());
                    class.is_bytewise = true;
                }
                argument = typed;
            }
            self.code(argument);
            let Some(class) = self.pointer(argument) else { continue };
            self.classes.class(class).written |= matches!(call.callee, Callee::Indirect(_));
            for callee in callees.iter().map(|&id| &program[id]) {
                let parameter = callee.parameters.get(position).copied();
                self.classes.class(class).written |= may_write(program, callee, position);
                if let Some(parameter) = parameter
                    .filter(|_| callee.library_name().is_none() && !only_allocates(program, callee))
                {
                    self.copy(
                        Node::Variable(parameter),
                        &argument.clone().converted(&program[parameter].ty),
                    );
                }
            }
        }
        for (result, callee) in
            call.result.into_iter().flat_map(|result| callees.iter().map(move |&it| (result, it)))
        {
            let held = self.node(Node::Temp(caller, result));
            if program[callee].library_name().is_none()
                && !only_allocates(program, &program[callee])
            {
                let returned = self.node(Node::Result(callee));
                self.classes.join(held, returned);
                continue;
            }
            self.from_library.insert((caller, result));
            if let Some(first) = call.arguments.first().map(Expr::unconverted)
                && let Some(class) = self.pointer(first)
                && program[callee].result.element().is_some()
            {
                let class = self.classes.join(held, class);
                if program[callee].result.element() == Some(&Type::Void) {
                    self.view(class, &first.ty);
                }
            }
        }
    }
}

/// Whether a callee may write through an argument where that is not seen.
fn may_write(program: &Program, callee: &Function, position: usize) -> bool {
    let has_frame = callee.contract().is_ok_and(|it| it.is_some_and(|it| it.has_frame));
    let Some(&parameter) = callee.parameters.get(position) else {
        return callee.body.is_some() || !has_frame && !callee.name.ends_with("printf");
    };
    // As `strchr` and `strtol` do, it may hand the pointer back without its `const`.
    let mut outputs = callee.parameters.iter().filter_map(|&it| program[it].ty.element());
    let hands_back = holds_pointers(&callee.result) || outputs.any(holds_pointers);
    let is_source = position > 0
        && matches!(
            &*callee.name,
            "memcpy" | "memmove" | "strcpy" | "strncpy" | "strcat" | "strncat"
        );
    (callee.body.is_none() || callee.weak)
        && (!program[parameter].points_to_constant || hands_back && !is_source)
}

/// Whether all that a function can return is a new block, or what `realloc` makes of its first
/// argument. Each call of such a wrapper of `malloc` has a type of its own.
fn only_allocates(program: &Program, function: &Function) -> bool {
    let untyped = Type::Void.pointer();
    let Some(Ok(body)) = function.body.as_ref().filter(|_| function.result == untyped) else {
        return false;
    };
    let (mut uses, mut allocates) = (PointerUses { program, found: false }, false);
    for statement in &body.statements {
        if let StatementKind::Call(call) = &statement.kind {
            let Callee::Direct(id) = call.callee else { return false };
            allocates |= program[id].manages_memory();
            let passes_block = call.arguments.iter().any(|it| it.unconverted().ty == untyped);
            let is_known = program[id].manages_memory() || program[id].name == "memset";
            uses.found |= !is_known && (passes_block || holds_pointers(&program[id].result));
        }
        read::statement(&mut uses, statement);
    }
    let mut parameters = function.parameters.iter().map(|&it| &program[it].ty).enumerate();
    allocates
        && !uses.found
        && parameters.all(|(at, ty)| !holds_pointers(ty) || at == 0 && *ty == untyped)
}

/// Finds any use of a pointer but that of copying it among locals.
struct PointerUses<'a> {
    program: &'a Program,
    found: bool,
}

impl Visitor for PointerUses<'_> {
    fn expr(&mut self, expr: &Expr) {
        self.found |= match &expr.kind {
            ExprKind::Address(place) => {
                place.root().is_none_or(|it| self.program[it.variable].storage != Storage::Literal)
            }
            ExprKind::Binary(..) => holds_pointers(&expr.ty),
            ExprKind::Convert(from) => {
                expr.ty != Type::Boolean && holds_pointers(&from.ty) != holds_pointers(&expr.ty)
            }
            _ => false,
        };
        read::expr(self, expr);
    }

    fn place(&mut self, place: &Place) {
        let variable = place.root().map(|it| &self.program[it.variable]);
        self.found |= variable.is_none_or(|it| {
            holds_pointers(&place.ty) && !it.storage.is_automatic() && it.name != "stderr"
        });
        read::place(self, place);
    }
}
