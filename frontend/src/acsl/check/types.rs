//! Type names to types.

use super::Checker;
use crate::Span;
use crate::acsl::names::Dependency;
use crate::acsl::syntax::{BaseType, Derived, Expr, Parameter, TypeName, Word};
use crate::acsl::{Name, Tag, hint, terms};
use crate::error::{Fallible, invalid, invalid_with, unsupported};
use crate::typed::{Binder, Term, Type};

/// Fails if the type is one that no term may have, or points to one.
pub(super) fn require_modelled(ty: &Type, span: Span) -> Fallible<()> {
    match ty {
        Type::Unsupported(name) => unsupported(span, format!("the type `{name}`")),
        _ => ty.element().map_or(Ok(()), |element| require_modelled(element, span)),
    }
}

impl Checker<'_> {
    /// The result may be or hold [`Type::Unsupported`].
    pub(in crate::acsl) fn resolve(&mut self, name: &TypeName) -> Fallible<Type> {
        let mut ty = match &name.base {
            BaseType::Known(ty) => ty.clone(),
            BaseType::Named(word) => self.named_type(word)?,
            BaseType::Tagged(tag, word) => self.tagged_type(*tag, word)?,
            BaseType::Collection(kind, element) => {
                let element = self.modelled_type(element)?;
                self.collection_type(*kind, element)
            }
        };
        for derived in &name.derived {
            ty = match derived {
                Derived::Pointer
                    if matches!(
                        ty,
                        Type::Integer | Type::Real | Type::Boolean | Type::Abstract(..)
                    ) =>
                {
                    let message =
                        format!("nothing can point to the logic type `{}`", self.spell(&ty));
                    return invalid(name.span, message);
                }
                Derived::Pointer => Type::Pointer(Box::new(ty)),
                Derived::Array(_) if ty == Type::Real => Type::Unsupported("array of reals".into()),
                Derived::Array(_) if matches!(ty, Type::Abstract(..)) => {
                    Type::Unsupported(format!("array of {}", self.spell(&ty)))
                }
                Derived::Array(length) => {
                    let length = length.as_ref().map(|length| self.length(length)).transpose()?;
                    Type::Array(Box::new(ty), length)
                }
                Derived::Function => Type::Function,
            };
        }
        Ok(ty)
    }

    pub(super) fn modelled_type(&mut self, name: &TypeName) -> Fallible<Type> {
        let ty = self.resolve(name)?;
        require_modelled(&ty, name.span).map(|()| ty)
    }

    /// The type of a variable or of a logic function's result.
    pub(super) fn value_type(&mut self, name: &TypeName) -> Fallible<Type> {
        match self.modelled_type(name)? {
            Type::Void => invalid(name.span, "no value has the type `void`"),
            ty => Ok(ty),
        }
    }

    fn length(&mut self, length: &Expr) -> Fallible<u64> {
        match terms::constant(&self.term(length)?).and_then(|value| value.try_into().ok()) {
            Some(length) => Ok(length),
            None => unsupported(length.span, "an array type whose length is not a constant"),
        }
    }

    fn named_type(&mut self, name: &Word) -> Fallible<Type> {
        if let Some(ty) = self.names().types.get(&name.text).cloned() {
            self.dependencies.push(Dependency::Type(name.text.clone(), ty.clone()));
            return Ok(ty);
        }
        match self.c_name(name) {
            Some(Name::Typedef(ty)) => Ok(ty),
            Some(Name::Unsupported(what)) => unsupported(name.span, what),
            None if &*name.text == "bool" => Ok(Type::Int(crate::typed::IntType::BOOL)),
            None if matches!(&*name.text, "sign" | "rounding_mode" | "typetag") => {
                Ok(Type::Unsupported(name.text.to_string()))
            }
            _ => {
                let mut known = self.scope.names();
                known.retain(|known| self.scope.is_typedef(known));
                known.extend(self.names().types.keys().map(|known| known.to_string()));
                known.extend(["integer", "boolean", "int", "unsigned", "char"].map(String::from));
                let help = hint::nearest(&name.text, known);
                invalid_with(name.span, format!("unknown type `{}`", name.text), help)
            }
        }
    }

    fn tagged_type(&mut self, tag: Tag, name: &Word) -> Fallible<Type> {
        let ty = self.scope.tag(tag, &name.text);
        self.dependencies.push(Dependency::Tag(tag, name.text.clone(), ty.clone()));
        let keyword = match tag {
            Tag::Struct => "struct",
            Tag::Union => "union",
            Tag::Enum => "enum",
        };
        ty.map_or_else(|| invalid(name.span, format!("unknown type `{keyword} {}`", name.text)), Ok)
    }

    pub(super) fn binders(&mut self, parameters: &[Parameter]) -> Fallible<Vec<Binder>> {
        let mut seen = rustc_hash::FxHashSet::default();
        super::each(parameters, |Parameter { name, ty }| {
            if !seen.insert(&name.text) {
                return invalid(name.span, format!("`{}` is declared twice", name.text));
            }
            let ty = self.value_type(ty)?;
            Ok(self.binder(&name.text, ty))
        })
    }

    pub(super) fn size_of(&mut self, ty: &Type, span: Span) -> Fallible<Term> {
        if matches!(ty, Type::Integer | Type::Real | Type::Boolean | Type::Abstract(..)) {
            return invalid(span, format!("the logic type `{}` has no size", self.spell(ty)));
        }
        match self.scope.size_of(ty) {
            Some(size) => Ok(terms::literal(size.into(), span)),
            None => unsupported(span, format!("the size of `{}`", self.spell(ty))),
        }
    }

    pub(super) fn spell(&self, ty: &Type) -> String {
        ty.spell(&|id| format!("struct {}", self.scope.struct_name(id)).trim_end().into())
    }
}
