//! The part of a declaration before its declarators.

use lang_c::ast::{
    DeclarationSpecifier, Declarator, FunctionSpecifier, SpecifierQualifier, StorageClassSpecifier,
    TypeName, TypeOf, TypeQualifier, TypeSpecifier,
};
use lang_c::span::{Node, Span as Extent};

use super::Lowerer;
use super::ctype::{CType, Opaque, Qualifiers, Shape};
use super::scope::Symbol;
use crate::error::{Fallible, contain, invalid};
use crate::syntax::{Mark, Unit};
use crate::typed::{FloatType, IntType};

pub(super) struct Specifiers {
    pub ty: CType,
    pub class: Option<StorageClassSpecifier>,
    /// `_Noreturn` is among them.
    pub never_returns: bool,
    extent: Extent,
}

impl Specifiers {
    /// Whether an attribute here or on `declarator` gives what that declares this `mark`.
    pub fn marks(&self, unit: &Unit, declarator: &Node<Declarator>, mark: Mark) -> bool {
        unit.is_marked(self.extent, mark) || unit.is_marked(declarator.span, mark)
    }
}

impl Lowerer<'_> {
    pub(super) fn specifiers(
        &mut self,
        list: &[Node<DeclarationSpecifier>],
    ) -> Fallible<Specifiers> {
        let (mut types, mut qualifiers) = (Vec::new(), Vec::new());
        let extent = extent_of(list);
        let (mut class, mut never_returns) = (None, false);
        for specifier in list {
            match &specifier.node {
                DeclarationSpecifier::TypeSpecifier(ty) => types.push(ty),
                DeclarationSpecifier::TypeQualifier(qualifier) => qualifiers.push(qualifier),
                DeclarationSpecifier::StorageClass(storage) => {
                    if storage.node != StorageClassSpecifier::ThreadLocal
                        && class.replace(storage.node.clone()).is_some()
                    {
                        return invalid(self.span(storage), "more than one storage class");
                    }
                }
                DeclarationSpecifier::Function(function) => {
                    never_returns |= function.node == FunctionSpecifier::Noreturn;
                }
                DeclarationSpecifier::Alignment(_) | DeclarationSpecifier::Extension(_) => {}
            }
        }
        Ok(Specifiers {
            ty: self.base_type(&types, &qualifiers, extent)?,
            class,
            never_returns,
            extent,
        })
    }

    /// The specifiers of a field or of a type name.
    pub(super) fn type_specifiers(&mut self, list: &[Node<SpecifierQualifier>]) -> Fallible<CType> {
        let (mut types, mut qualifiers) = (Vec::new(), Vec::new());
        for specifier in list {
            match &specifier.node {
                SpecifierQualifier::TypeSpecifier(ty) => types.push(ty),
                SpecifierQualifier::TypeQualifier(qualifier) => qualifiers.push(qualifier),
                SpecifierQualifier::Extension(_) => {}
            }
        }
        self.base_type(&types, &qualifiers, extent_of(list))
    }

    pub(super) fn type_name(&mut self, name: &Node<TypeName>) -> Fallible<CType> {
        let base = self.type_specifiers(&name.node.specifiers)?;
        Ok(self.declarator(base, name.node.declarator.as_ref())?.ty)
    }

    fn base_type(
        &mut self,
        types: &[&Node<TypeSpecifier>],
        qualifiers: &[&Node<TypeQualifier>],
        extent: Extent,
    ) -> Fallible<CType> {
        let ty = match types {
            [only] => self.named_type(only)?,
            _ => None,
        };
        let ty = ty.map_or_else(|| self.arithmetic_type(types, extent), Ok)?;
        Ok(self.qualify(ty, qualifiers.iter().copied(), extent))
    }

    pub(super) fn qualify<'n>(
        &self,
        mut ty: CType,
        list: impl Iterator<Item = &'n Node<TypeQualifier>>,
        extent: Extent,
    ) -> CType {
        let ghost = self.unit.is_marked(extent, Mark::GhostQualifier);
        let mut qualifiers = Qualifiers { ghost, ..Qualifiers::default() };
        for qualifier in list {
            match qualifier.node {
                TypeQualifier::Const => qualifiers.constant = true,
                TypeQualifier::Volatile => qualifiers.volatile = true,
                TypeQualifier::Atomic => ty = CType::unsupported("_Atomic"),
                _ => {}
            }
        }
        self.after_attributes(ty, extent).qualified(qualifiers)
    }

    /// An attribute such as `vector_size` or `cleanup` changes what a declaration means.
    pub(super) fn after_attributes(&self, ty: CType, extent: Extent) -> CType {
        match self.unit.is_marked(extent, Mark::ChangesType) {
            true => CType::unsupported("__attribute__"),
            false => ty,
        }
    }

    fn named_type(&mut self, specifier: &Node<TypeSpecifier>) -> Fallible<Option<CType>> {
        Ok(Some(match &specifier.node {
            TypeSpecifier::Void => Shape::Void.into(),
            TypeSpecifier::Bool => IntType::BOOL.into(),
            TypeSpecifier::Atomic(_) => CType::unsupported("_Atomic"),
            TypeSpecifier::Struct(record) => self.record_type(record)?,
            TypeSpecifier::Enum(list) => self.enum_type(list)?,
            TypeSpecifier::TypedefName(name) => {
                let named = self.named(name);
                match self.lookup(&named.name) {
                    Some(Symbol::Typedef(ty)) => ty.clone(),
                    None if &*named.name == "__builtin_va_list" => {
                        CType::from(Shape::Void).pointer().opaque(Opaque::Named("va_list"))
                    }
                    _ => return invalid(named.span, format!("`{}` is not a type", named.name)),
                }
            }
            TypeSpecifier::TypeOf(operand) => match &operand.node {
                TypeOf::Type(name) => self.type_name(name)?,
                TypeOf::Expression(operand) => {
                    contain(self.type_of(operand))?.unwrap_or_else(|_| CType::unsupported("typeof"))
                }
            },
            _ => return Ok(None),
        }))
    }

    fn arithmetic_type(&self, types: &[&Node<TypeSpecifier>], extent: Extent) -> Fallible<CType> {
        use TypeSpecifier::{Char, Complex, Double, Float, Int, Long, Short, Signed, Unsigned};
        let count = |wanted: TypeSpecifier| types.iter().filter(|ty| ty.node == wanted).count();
        let exotic = |ty: &&Node<_>| matches!(ty.node, Complex | TypeSpecifier::TS18661Float(_));
        if let Some(exotic) = types.iter().copied().find(exotic) {
            return Ok(CType::unsupported(&self.unit.first(exotic.span).text));
        }
        let (target, signs) = (self.target(), count(Signed) + count(Unsigned));
        let words = [Char, Short, Long, Int, Float, Double].map(count);
        let all_counted = signs + words.iter().sum::<usize>() == types.len();
        let bits = match (all_counted, signs, words) {
            (true, 0, [0, 0, 0, 0, 1, 0]) => return Ok(Shape::Float(FloatType::Single).into()),
            (true, 0, [0, 0, 0, 0, 0, 1]) => return Ok(Shape::Float(FloatType::Double).into()),
            (true, 0, [0, 0, 1, 0, 0, 1]) => {
                let known = target.long_double().map(|format| Shape::Float(format).into());
                return Ok(known.unwrap_or_else(|| CType::unsupported("long double")));
            }
            (true, ..=1, [1, 0, 0, 0, 0, 0]) => 8,
            (true, ..=1, [0, 1, 0, ..=1, 0, 0]) => 16,
            (true, ..=1, [0, 0, 0, ..=1, 0, 0]) => 32,
            (true, ..=1, [0, 0, 1, ..=1, 0, 0]) => target.long().bits,
            (true, ..=1, [0, 0, 2, ..=1, 0, 0]) => 64,
            _ => return invalid(self.unit.origin(extent).span, "these words make no type"),
        };
        let signed =
            if (bits, signs) == (8, 0) { target.char_is_signed } else { count(Unsigned) == 0 };
        let is_twin = match bits {
            8 => signs == 1 && signed == target.char_is_signed,
            _ => count(Long) == usize::from(target.word / 4),
        };
        Ok(CType { is_twin, ..IntType { bits, signed }.into() })
    }
}

fn extent_of<T>(list: &[Node<T>]) -> Extent {
    let start = list.first().map_or(0, |first| first.span.start);
    Extent::span(start, list.last().map_or(0, |last| last.span.end))
}
