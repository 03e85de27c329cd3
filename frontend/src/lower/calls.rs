//! Calls.

use std::rc::Rc;

use lang_c::ast::{CallExpression, Expression};
use lang_c::span::Node;

use super::Lowerer;
use super::convert::Value;
use super::ctype::{CHAR, CType, LONG, Parameter, Qualifiers, SIZE, Shape, Signature};
use super::functions::DraftId;
use super::scope::{Named, Symbol};
use crate::error::{Fallible, counted, invalid, unsupported};
use crate::typed::{Expr, ExprKind, FunctionId, IntType};
use crate::{Origin, Span};

/// What the built-in assert.h turns `assert` into.
const ASSERT: &str = "__faultline_assert";

const ALLOCATING: [&str; 9] = [
    "malloc",
    "calloc",
    "realloc",
    "reallocarray",
    "aligned_alloc",
    "posix_memalign",
    "alloca",
    "strdup",
    "free",
];
/// These return twice, or somewhere else.
const JUMPING: [&str; 8] =
    ["setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "longjmp", "_longjmp", "siglongjmp", "vfork"];

impl Lowerer<'_> {
    pub(super) fn call(&mut self, node: &CallExpression, origin: Origin) -> Fallible<Value> {
        let Expression::Identifier(name) = &node.callee.node else {
            return self.call_through(&node.callee);
        };
        let named = self.named(name);
        let declared = match (self.lookup(&named.name), self.lookup_ahead(&named.name)) {
            (_, Some(Symbol::Function(id))) => Some(*id),
            (Some(_), _) => return self.call_through(&node.callee),
            (None, _) => None,
        };
        let id = match (declared, &*named.name, &node.arguments[..]) {
            (Some(id), ..) => id,
            (_, ASSERT | "assert", [condition]) => {
                let kind = ExprKind::Assert(Box::new(self.condition(condition)?));
                return Ok(Value::new(kind, Shape::Void, origin));
            }
            (_, "__builtin_expect", [value, expected]) => {
                let expected = self.integer(expected)?;
                if self.evaluate(&expected.expr).is_none() {
                    return unsupported(expected.span(), "expecting what is not a constant");
                }
                return Ok(Value { expr: self.integer(value)?.converted(LONG), ty: LONG.into() });
            }
            (_, name, _) if name.starts_with("__builtin_") || name.starts_with("__sync_") => {
                return unsupported(origin.span, format!("`{name}`"));
            }
            _ => self.linked_function(&named, &Rc::new(implicit_signature(&named)))?,
        };
        self.draft_mut(id).called = true;
        self.check_callee(id, &named)?;
        let signature = self.draft(id).signature.clone();
        self.require_modelled(&signature.result, origin.span)?;
        self.check_count(id, &node.arguments, origin.span)?;
        let mut arguments = Vec::new();
        for (position, argument) in node.arguments.iter().enumerate() {
            let ghost = self.unit.first(argument.span).is_ghost();
            arguments.push(self.as_ghost(
                ghost,
                |this| match signature.parameters.get(position) {
                    Some(parameter) => this.argument(id, argument, &parameter.ty),
                    None => this.extra_argument(argument),
                },
            )?);
        }
        // An unevaluated call is dropped, so it does not keep its function in the program.
        let callee = if self.unevaluated { FunctionId(u32::MAX) } else { self.function_id(id) };
        Ok(Value::new(ExprKind::Call(callee, arguments), signature.result.clone(), origin))
    }

    fn call_through(&mut self, callee: &Node<Expression>) -> Fallible<Value> {
        let value = self.value(callee)?;
        self.wrong_type(&value, "a function")
    }

    fn check_callee(&self, id: DraftId, Named { name, span }: &Named) -> Fallible<()> {
        let draft = self.draft(id);
        let contract = draft.contract.as_ref().and_then(|contract| contract.as_ref().ok());
        let writes_nothing = contract.is_some_and(|contract| {
            let always = contract.behaviors.iter().filter(|behavior| behavior.assumes.is_empty());
            always.filter_map(|it| it.assigns.as_ref()).any(|it| it.locations.is_empty())
        });
        if draft.defined_in.is_none() && ALLOCATING.contains(&&**name) {
            unsupported(*span, format!("dynamic allocation (`{name}`)"))
        } else if draft.defined_in.is_none() && JUMPING.contains(&&**name) {
            unsupported(*span, format!("`{name}`"))
        } else if draft.ghost && !self.in_ghost_code {
            invalid(*span, format!("`{name}` is ghost, so only ghost code can call it"))
        } else if self.in_ghost_code && !draft.ghost && !writes_nothing {
            unsupported(
                *span,
                format!("a ghost call to `{name}`, which may write what is not ghost,"),
            )
        } else {
            Ok(())
        }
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
            unsupported(
                span,
                format!("giving {given} to `{name}`, which is defined with {wanted},"),
            )
        }
    }

    /// A function without a body keeps the typed pointer that is passed to it as `void *`.
    fn argument(&mut self, id: DraftId, mut node: &Node<Expression>, ty: &CType) -> Fallible<Expr> {
        let is_untyped = |ty: &CType| ty.target().is_some_and(CType::is_void);
        let keeps_type = is_untyped(ty) && self.draft(id).defined_in.is_none();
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
        if value.ty.is_void() { self.wrong_type(&value, "a value") } else { Ok(value.promoted()) }
    }
}

/// Old programs call libc without its headers, and compilers know the signatures all the same.
fn implicit_signature(named: &Named) -> Signature {
    let (int, long, size) = (CType::from(IntType::INT), CType::from(LONG), CType::from(SIZE));
    let constant = Qualifiers { constant: true, ..Qualifiers::default() };
    let void = CType::from(Shape::Void);
    let (memory, source) = (void.clone().pointer(), void.clone().qualified(constant).pointer());
    let (buffer, text) =
        (CType::from(CHAR).pointer(), CType::from(CHAR).qualified(constant).pointer());
    let (result, parameters) = match &*named.name {
        "abort" => (void, vec![]),
        "exit" | "_Exit" => (void, vec![int]),
        "abs" | "putchar" | "isalpha" | "isalnum" | "isdigit" | "islower" | "isupper"
        | "isspace" | "tolower" | "toupper" => (int.clone(), vec![int]),
        "labs" | "llabs" => (long.clone(), vec![long]),
        "atoi" | "puts" | "printf" => (int, vec![text]),
        "strlen" => (size, vec![text]),
        "strcmp" => (int, vec![text.clone(), text]),
        "strcpy" | "strcat" => (buffer.clone(), vec![buffer, text]),
        "memcpy" | "memmove" => (memory.clone(), vec![memory, source, size]),
        "memcmp" => (int, vec![source.clone(), source, size]),
        "memset" => (memory.clone(), vec![memory, int, size]),
        _ => {
            return Signature {
                result: int,
                parameters: vec![],
                variadic: false,
                prototyped: false,
            };
        }
    };
    let parameter = |ty| Parameter { name: None, span: named.span, ty, ghost: false };
    let parameters = parameters.into_iter().map(parameter).collect();
    Signature { result, parameters, variadic: &*named.name == "printf", prototyped: true }
}
