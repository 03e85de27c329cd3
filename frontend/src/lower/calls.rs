//! Calls.

use std::rc::Rc;

use lang_c::ast::{CallExpression, Expression};
use lang_c::span::Node;

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CType, Shape, Signature};
use super::functions::DraftId;
use super::implicit::implicit_signature;
use super::scope::{Named, Symbol};
use crate::error::{Fallible, counted, invalid, unsupported};
use crate::typed::{Expr, ExprKind, FloatType, FunctionId, IntType};
use crate::{Origin, Span};

/// What the built-in assert.h turns `assert` into.
const ASSERT: &str = "__faultline_assert";

/// These allocate in ways that the prover has no model of.
const ALLOCATING: [&str; 4] = ["reallocarray", "aligned_alloc", "posix_memalign", "alloca"];

/// These return twice, or somewhere else.
const JUMPING: [&str; 8] =
    ["setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "longjmp", "_longjmp", "siglongjmp", "vfork"];

impl Lowerer<'_> {
    pub(super) fn call(&mut self, node: &CallExpression, origin: Origin) -> Fallible<Value> {
        let Expression::Identifier(name) = &node.callee.node else {
            return self.call_through(node, origin);
        };
        let named = self.named(name);
        let is_visible = self.lookup(&named.name).is_some();
        let declared = match (self.lookup(&named.name), self.lookup_ahead(&named.name)) {
            (_, Some(Symbol::Function(id))) => Some(*id),
            (Some(_), _) => return self.call_through(node, origin),
            (None, _) => None,
        };
        let id = match (declared, &*named.name, &node.arguments[..]) {
            (Some(id), ..) => id,
            (_, ASSERT | "assert", [condition]) => {
                let kind = ExprKind::Assert(Box::new(self.condition(condition)?));
                return Ok(Value::new(kind, Shape::Void, origin));
            }
            (_, name, _)
                if name.starts_with("__builtin_")
                    || name.starts_with("__sync_")
                    || matches!(name, "isnan" | "isinf") =>
            {
                return self.builtin(&named, &node.arguments, origin);
            }
            _ => {
                self.linked_function(&named, &Rc::new(implicit_signature(&named, self.target())))?
            }
        };
        self.program.undeclared_calls += usize::from(!is_visible);
        self.call_declared(id, &named, &node.arguments, origin)
    }

    pub(super) fn call_declared(
        &mut self,
        id: DraftId,
        named: &Named,
        written: &[Node<Expression>],
        origin: Origin,
    ) -> Fallible<Value> {
        self.draft_mut(id).called = true;
        self.check_callee(id, named)?;
        let signature = self.draft(id).signature.clone();
        self.admit(&signature.result, origin.span)?;
        self.check_count(id, written, origin.span)?;
        let mut arguments =
            self.arguments(&signature, written, self.draft(id).defined_in.is_none())?;
        // Without a prototype, a parameter may get no argument. It is an error only to use it.
        for parameter in signature.parameters.iter().skip(written.len()) {
            let zero = Value::new(ExprKind::Constant(0), IntType::INT, origin.unwritten());
            arguments.push(self.assignable(zero, &parameter.ty)?);
        }
        let result = signature.result.clone();
        let folded = self
            .in_static_initializer
            .then(|| self.fold_call(&named.name, &arguments, &result.lowered()));
        let kind = folded.flatten().unwrap_or_else(|| ExprKind::Call(self.callee(id), arguments));
        Ok(Value::new(kind, result, origin))
    }

    /// An unevaluated call is dropped, so it does not keep its function in the program.
    pub(super) fn callee(&mut self, id: DraftId) -> FunctionId {
        if self.unevaluated { FunctionId(u32::MAX) } else { self.function_id(id) }
    }

    /// For a function whose address is taken. At file scope, see
    /// [`Lowerer::keep_addressed_functions`].
    pub(super) fn addressed(&mut self, id: DraftId, named: &Named) -> Fallible<FunctionId> {
        let draft = self.draft_mut(id);
        (draft.called, draft.addressed) = (true, true);
        if self.jumps.function.is_none() {
            return Ok(FunctionId(id.0 as u32));
        }
        self.check_callee(id, named)?;
        Ok(self.callee(id))
    }

    /// For an annotation that names a function.
    pub(super) fn function_named(&mut self, name: &str) -> Option<FunctionId> {
        let &Symbol::Function(id) = self.lookup(name).or(self.lookup_ahead(name))? else {
            return None;
        };
        let draft = self.draft_mut(id);
        (draft.called, draft.addressed) = (true, true);
        Some(self.function_id(id))
    }

    fn call_through(&mut self, node: &CallExpression, origin: Origin) -> Fallible<Value> {
        let pointer = self.value(&node.callee)?;
        let Some(Shape::Function(signature)) = pointer.ty.target().map(|it| &it.shape) else {
            return self.wrong_type(&pointer, "a function");
        };

        self.admit(&signature.result, origin.span)?;
        let (wanted, given) = (signature.parameters.len(), node.arguments.len());
        if given < wanted || (given > wanted && signature.prototyped && !signature.variadic) {
            let wanted = counted(wanted, "argument");
            return invalid(
                origin.span,
                format!("this function takes {wanted}, and is given {given}"),
            );
        }
        let arguments = self.arguments(signature, &node.arguments, false)?;
        let kind = ExprKind::IndirectCall(Box::new(pointer.expr), arguments);
        Ok(Value::new(kind, signature.result.clone(), origin))
    }

    fn arguments(
        &mut self,
        signature: &Signature,
        written: &[Node<Expression>],
        is_bodiless: bool,
    ) -> Fallible<Vec<Expr>> {
        let mut arguments = Vec::new();
        for (position, argument) in written.iter().enumerate() {
            let ghost = self.unit.first(argument.span).is_ghost();
            arguments.push(self.as_ghost(
                ghost,
                |this| match signature.parameters.get(position) {
                    Some(parameter) => this.argument(is_bodiless, argument, &parameter.ty),
                    None => this.extra_argument(argument),
                },
            )?);
        }
        Ok(arguments)
    }

    fn check_callee(&self, id: DraftId, Named { name, span }: &Named) -> Fallible<()> {
        let draft = self.draft(id);
        let contract = draft.contract.as_ref().and_then(|contract| contract.as_ref().ok());
        let writes_nothing = contract.is_some_and(|contract| {
            let always = contract.behaviors.iter().filter(|behavior| behavior.assumes.is_empty());
            always.filter_map(|it| it.assigns.as_ref()).any(|it| it.locations.is_empty())
        });
        if draft.defined_in.is_none() && ALLOCATING.contains(&&**name) {
            self.unprovable(*span, format!("dynamic allocation (`{name}`)"));
        } else if draft.defined_in.is_none() && JUMPING.contains(&&**name) {
            return unsupported(*span, format!("`{name}`"));
        } else if draft.ghost && !self.in_ghost_code {
            return invalid(*span, format!("`{name}` is ghost, so only ghost code can call it"));
        } else if self.in_ghost_code && !draft.ghost && !writes_nothing {
            return unsupported(
                *span,
                format!("a ghost call to `{name}`, which may write what is not ghost,"),
            );
        }
        Ok(())
    }

    fn check_count(&self, id: DraftId, arguments: &[Node<Expression>], span: Span) -> Fallible<()> {
        let draft = self.draft(id);
        let (name, signature) = (&draft.named.name, &draft.signature);
        let (wanted, given) = (signature.parameters.len(), arguments.len());
        let open = signature.variadic || (!signature.prototyped && draft.defined_in.is_none());
        let ghosts_wanted = signature.parameters.iter().filter(|it| it.ghost).count();
        let ghosts = arguments.iter().filter(|it| self.unit.first(it.span).is_ghost()).count();
        if !self.in_ghost_code && ghosts != ghosts_wanted {
            let wanted = counted(ghosts_wanted, "ghost argument");
            invalid(span, format!("`{name}` takes {wanted}, and is given {ghosts}"))
        } else if given == wanted || (given > wanted && open) {
            Ok(())
        } else if draft.prototyped {
            let wanted = counted(wanted, "argument");
            invalid(span, format!("`{name}` takes {wanted}, and is given {given}"))
        } else {
            let given = counted(given, "argument");
            self.unprovable(
                span,
                format!("giving {given} to `{name}`, which is defined with {wanted},"),
            );
            Ok(())
        }
    }

    /// A function without a body keeps the typed pointer that is passed to it as `void *`.
    fn argument(
        &mut self,
        is_bodiless: bool,
        mut node: &Node<Expression>,
        ty: &CType,
    ) -> Fallible<Expr> {
        let is_untyped = |ty: &CType| ty.target().is_some_and(CType::is_void);
        let keeps_type = is_untyped(ty) && is_bodiless;
        if let (true, Expression::Cast(cast)) = (keeps_type, &node.node)
            && is_untyped(&self.type_name(&cast.node.type_name)?)
        {
            node = &cast.node.expression;
        }
        let value = self.value(node)?;
        if keeps_type && value.ty.target().is_some() && !self.is_null(&value) {
            return Ok(value.expr);
        }
        self.assignable(value, ty)
    }

    fn extra_argument(&mut self, node: &Node<Expression>) -> Fallible<Expr> {
        let value = self.value(node)?;
        match value.ty.shape {
            Shape::Void => self.wrong_type(&value, "a value"),
            Shape::Float(FloatType::Single) => Ok(value.converted(Shape::Float(FloatType::Double))),
            _ => Ok(value.promoted().expr),
        }
    }
}
