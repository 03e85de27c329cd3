//! Declarators: pointers, arrays and functions around a name.

use std::rc::Rc;

use lang_c::ast::{
    ArraySize, Declarator, DeclaratorKind, DerivedDeclarator, Ellipsis, Expression,
    FunctionDeclarator, PointerQualifier, StorageClassSpecifier,
};
use lang_c::span::Node;

use super::Lowerer;
use super::ctype::{CType, Length, Opaque, Parameter, Shape, Signature};
use super::scope::{Named, Symbol};
use super::specifiers::Specifiers;
use crate::error::{Fallible, contain, invalid};
use crate::lexer::TokenKind;
use crate::limits;
use crate::typed::{Expr, IntType};

pub(super) struct Declared {
    pub named: Option<Named>,
    pub ty: CType,
    /// The outermost length of an array, as written.
    pub length: Option<Box<Expr>>,
}

impl Lowerer<'_> {
    pub(super) fn declarator(
        &mut self,
        base: CType,
        declarator: Option<&Node<Declarator>>,
    ) -> Fallible<Declared> {
        let mut declared = Declared { named: None, ty: base, length: None };
        let mut next = declarator;
        while let Some(level) = next.take() {
            // Pointers apply from the left, and then suffixes from the right.
            let derived = &level.node.derived;
            let is_pointer = |part: &&Node<_>| matches!(part.node, DerivedDeclarator::Pointer(_));
            let (pointers, suffixes) =
                derived.split_at(derived.iter().take_while(is_pointer).count());
            for part in pointers.iter().chain(suffixes.iter().rev()) {
                (declared.ty, declared.length) = self.derive(declared.ty, part)?;
                self.check_type_depth(&declared.ty, part)?;
            }
            match &level.node.kind.node {
                DeclaratorKind::Abstract => {}
                DeclaratorKind::Identifier(name) => declared.named = Some(self.named(name)),
                DeclaratorKind::Declarator(inner) => next = Some(inner),
            }
        }
        if let Some(declarator) = declarator {
            declared.ty = self.after_attributes(declared.ty, declarator.span);
        }
        Ok(declared)
    }

    pub(super) fn check_type_depth<T>(&self, ty: &CType, at: &Node<T>) -> Fallible<()> {
        if self.type_depth(ty) > limits::TYPE_DEPTH {
            let limit = limits::TYPE_DEPTH;
            return invalid(self.span(at), format!("this type is nested more than {limit} deep"));
        }
        Ok(())
    }

    fn derive(
        &mut self,
        inner: CType,
        part: &Node<DerivedDeclarator>,
    ) -> Fallible<(CType, Option<Box<Expr>>)> {
        let mut signature =
            Signature { result: inner, parameters: Vec::new(), variadic: false, prototyped: false };
        match &part.node {
            DerivedDeclarator::Pointer(qualifiers) | DerivedDeclarator::Block(qualifiers) => {
                let qualifiers = qualifiers.iter().filter_map(|qualifier| match &qualifier.node {
                    PointerQualifier::TypeQualifier(qualifier) => Some(qualifier),
                    PointerQualifier::Extension(_) => None,
                });
                // A mark on the star itself belongs to what stands before it.
                let after_star = lang_c::span::Span::span(part.span.start + 1, part.span.end);
                return Ok((
                    self.qualify(signature.result.pointer(), qualifiers, after_star),
                    None,
                ));
            }
            DerivedDeclarator::Array(array) => {
                return self.array_of(signature.result, &array.node.size, part);
            }
            DerivedDeclarator::Function(function) => {
                signature.parameters = self.scoped(|this| this.parameters(&function.node))?;
                signature.variadic = function.node.ellipsis == Ellipsis::Some;
                signature.prototyped = true;
            }
            DerivedDeclarator::KRFunction(names) => {
                for Named { name, span } in names.iter().map(|name| self.named(name)) {
                    let (name, ty) = (Some(name), IntType::INT.into());
                    signature.parameters.push(Parameter { name, span, ty, ghost: false });
                }
            }
        }
        if signature.result.element().is_some()
            || matches!(signature.result.shape, Shape::Function(_))
        {
            return invalid(self.span(part), "a function cannot return an array or a function");
        }
        Ok((Shape::Function(Rc::new(signature)).into(), None))
    }

    fn array_of(
        &mut self,
        element: CType,
        size: &ArraySize,
        at: &Node<DerivedDeclarator>,
    ) -> Fallible<(CType, Option<Box<Expr>>)> {
        if !self.is_complete(&element) {
            let element = self.spell(&element.lowered());
            return invalid(self.span(at), format!("an array cannot hold `{element}`"));
        }
        let node = match size {
            ArraySize::Unknown => return Ok((element.array(None), None)),
            ArraySize::VariableUnknown => {
                return Ok((self.variable_array(element, None, at), None));
            }
            ArraySize::VariableExpression(length) | ArraySize::StaticExpression(length) => length,
        };
        let (written, unprovable) = self.watching(|this| this.integer(node));
        // At file scope a call has no function yet, so it may not stay in the program.
        let written =
            contain(written)?.ok().filter(|it| !self.unevaluated || self.is_static(&it.expr));
        let Some((length, written)) = written.and_then(|it| Some((self.evaluate(&it.expr)?, it)))
        else {
            return Ok((self.variable_array(element, Some(node), at), None));
        };
        let size = self.layout(&element).map_or(1, |layout| layout.size.max(1));
        if length < 0 || length > i128::from(i64::MAX) / i128::from(size) {
            let message = format!("an array cannot have {length} elements");
            return invalid(written.expr.origin.span, message);
        }
        let array = element.array(Some(length as u64));
        Ok(match unprovable {
            Some(_) => (array.opaque(Opaque::Length), None),
            None => (array, Some(Box::new(written.expr))),
        })
    }

    /// The outermost length of a parameter is dropped, so that of a parameter must have no effect.
    fn variable_array(
        &self,
        element: CType,
        length: Option<&Node<Expression>>,
        at: &Node<DerivedDeclarator>,
    ) -> CType {
        const EFFECT: &str = "array whose length has a side effect";
        let has_effect = self.unit.tokens(at.span).windows(2).any(|pair| match &*pair[1].text {
            "==" | "!=" | "<=" | ">=" => false,
            "(" => pair[0].is(")") || (pair[0].kind == TokenKind::Word && !pair[0].is("sizeof")),
            text => matches!(text, "++" | "--") || text.ends_with('='),
        });
        match (has_effect, self.jumps.function) {
            (false, _) => {}
            (true, None) => return CType::unsupported(EFFECT),
            (true, Some(_)) => self.unprovable(self.span(at), format!("an {EFFECT}")),
        }
        let length = Length::Written(length.cloned().map(Rc::new));
        CType {
            qualifiers: element.qualifiers,
            ..Shape::VariableArray(Rc::new(element), length).into()
        }
    }

    fn parameters(&mut self, function: &FunctionDeclarator) -> Fallible<Vec<Parameter>> {
        let mut parameters = Vec::new();
        for parameter in &function.parameters {
            let Specifiers { ty: base, class, .. } = self.specifiers(&parameter.node.specifiers)?;
            let Declared { named, ty, .. } =
                self.declarator(base, parameter.node.declarator.as_ref())?;
            let span = named.as_ref().map_or_else(|| self.span(parameter), |named| named.span);
            if ty.is_void() && (named.is_some() || function.parameters.len() > 1) {
                return invalid(span, "a parameter cannot be `void`");
            } else if ty.is_void() {
                break;
            }
            self.variables
                .registers
                .extend((class == Some(StorageClassSpecifier::Register)).then_some(span));
            let ghost = self.unit.first(parameter.span).is_ghost();
            let name = named.map(|named| named.name);
            let parameter = Parameter { name, span, ty: ty.adjusted(), ghost };
            self.bind_for_lengths(&parameter)?;
            parameters.push(parameter);
        }
        Ok(parameters)
    }

    /// Outside the body, only the length of another parameter can name a parameter. That length
    /// is evaluated in the body.
    pub(super) fn bind_for_lengths(&mut self, parameter: &Parameter) -> Fallible<()> {
        let Some(name) = parameter.name.clone() else { return Ok(()) };
        let symbol = Symbol::Unsupported("a variable-length array".into());
        self.bind(&Named { name, span: parameter.span }, symbol)
    }
}
