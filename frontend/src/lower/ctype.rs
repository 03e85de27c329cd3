//! C types with the qualifiers and signatures that the typed program leaves out.

use std::rc::Rc;

use lang_c::ast::Expression;
use lang_c::span::Node;

use crate::Span;
use crate::typed::{FloatType, IntType, StructId, Type, VarId};

pub(super) const UNSIGNED: IntType = IntType { bits: 32, signed: false };
pub(super) const LONG_LONG: IntType = IntType { bits: 64, signed: true };
pub(super) const UNSIGNED_LONG_LONG: IntType = IntType { bits: 64, signed: false };

#[derive(Clone, Debug)]
pub(super) struct CType {
    pub shape: Shape,
    /// An array has those of its elements.
    pub qualifiers: Qualifiers,
    pub opaque: Option<Opaque>,
    /// The second type of its size and sign, such as `long long` beside `long`. Only `_Generic`
    /// tells them apart.
    pub is_twin: bool,
}

/// Why the prover cannot look into an object, although its shape is an ordinary one.
#[derive(Clone, Copy, Debug)]
pub(super) enum Opaque {
    /// With its width.
    BitField(u8),
    /// An array whose constant length takes more than the prover has, as in `a[(int)1e5]`.
    Length,
    Named(&'static str),
}

#[derive(Clone, Debug)]
pub(super) enum Length {
    /// Not yet evaluated, as in a prototype. `[*]` has no expression.
    Written(Option<Rc<Node<Expression>>>),
    Variable(VarId),
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Qualifiers {
    pub constant: bool,
    pub volatile: bool,
    /// The object exists in ghost code only.
    pub ghost: bool,
}

#[derive(Clone, Debug)]
pub(super) enum Shape {
    Void,
    Int(IntType),
    Float(FloatType),
    Pointer(Rc<CType>),
    Array(Rc<CType>, Option<u64>),
    VariableArray(Rc<CType>, Length),
    /// A struct or a union.
    Struct(StructId),
    Function(Rc<Signature>),
    Unsupported(Rc<str>),
}

#[derive(Clone, Debug)]
pub(super) struct Signature {
    pub result: CType,
    pub parameters: Vec<Parameter>,
    pub variadic: bool,
    /// False for `f()` and for a K&R definition.
    pub prototyped: bool,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub name: Option<Rc<str>>,
    pub span: Span,
    pub ty: CType,
    pub ghost: bool,
}

impl From<Shape> for CType {
    fn from(shape: Shape) -> Self {
        CType { shape, qualifiers: Qualifiers::default(), opaque: None, is_twin: false }
    }
}

impl From<IntType> for CType {
    fn from(int: IntType) -> Self {
        Shape::Int(int).into()
    }
}

impl CType {
    pub fn unsupported(name: &str) -> CType {
        Shape::Unsupported(name.into()).into()
    }

    pub fn opaque(self, why: Opaque) -> CType {
        CType { opaque: Some(why), ..self }
    }

    pub fn pointer(self) -> CType {
        Shape::Pointer(Rc::new(self)).into()
    }

    pub fn array(self, length: Option<u64>) -> CType {
        CType { qualifiers: self.qualifiers, ..Shape::Array(Rc::new(self), length).into() }
    }

    pub fn qualified(mut self, more: Qualifiers) -> CType {
        self.qualifiers.constant |= more.constant;
        self.qualifiers.volatile |= more.volatile;
        self.qualifiers.ghost |= more.ghost;
        if let Shape::Array(element, _) | Shape::VariableArray(element, _) = &mut self.shape {
            *element = Rc::new(CType::clone(element).qualified(more));
        }
        self
    }

    /// As the type of a parameter.
    pub fn adjusted(self) -> CType {
        match self.shape {
            Shape::Array(element, _) | Shape::VariableArray(element, _) => {
                Shape::Pointer(element).into()
            }
            Shape::Function(_) => self.pointer(),
            _ => self,
        }
    }

    pub fn int(&self) -> Option<IntType> {
        if let Shape::Int(int) = self.shape { Some(int) } else { None }
    }

    pub fn target(&self) -> Option<&CType> {
        if let Shape::Pointer(target) = &self.shape { Some(target) } else { None }
    }

    pub fn is_void(&self) -> bool {
        matches!(self.shape, Shape::Void)
    }

    /// Of an array, whatever its length.
    pub fn element(&self) -> Option<&CType> {
        match &self.shape {
            Shape::Array(element, _) | Shape::VariableArray(element, _) => Some(element),
            _ => None,
        }
    }

    pub fn is_arithmetic(&self) -> bool {
        matches!(self.shape, Shape::Int(_) | Shape::Float(_))
    }

    pub fn is_scalar(&self) -> bool {
        self.is_arithmetic() || self.target().is_some()
    }

    /// No object can have it.
    pub fn is_unsupported(&self) -> bool {
        matches!(self.shape, Shape::Unsupported(_))
            || self.element().is_some_and(CType::is_unsupported)
    }

    pub fn has_variable_size(&self) -> bool {
        matches!(self.shape, Shape::VariableArray(..))
            || self.element().is_some_and(CType::has_variable_size)
    }

    /// Its size depends on a length that nothing has evaluated.
    pub fn lacks_length(&self) -> bool {
        matches!(self.shape, Shape::VariableArray(_, Length::Written(_)))
            || self.element().is_some_and(CType::lacks_length)
    }

    /// The type in which an operator computes on a value of this one.
    pub fn promoted(&self) -> CType {
        let Some(int) = self.int() else { return self.shape.clone().into() };
        let int = match self.opaque {
            Some(Opaque::BitField(bits @ ..=32)) => IntType { bits, ..int }.promoted(),
            _ => int.promoted(),
        };
        CType { is_twin: self.is_twin && self.int() == Some(int), ..int.into() }
    }

    /// The usual arithmetic conversions, of two arithmetic types.
    pub fn common(&self, other: &CType) -> CType {
        let (one, other) = (self.promoted(), other.promoted());
        match (&one.shape, &other.shape) {
            (Shape::Int(a), Shape::Int(b)) => {
                let int = a.common(*b);
                let is_twin = |ty: &CType, own: &IntType| ty.is_twin && own.bits == int.bits;
                CType { is_twin: is_twin(&one, a) || is_twin(&other, b), ..int.into() }
            }
            (Shape::Float(a), Shape::Float(b)) if a < b => other,
            (Shape::Float(_), _) => one,
            _ => other,
        }
    }

    pub fn lowered(&self) -> Type {
        match &self.shape {
            Shape::Void => Type::Void,
            Shape::Int(int) => Type::Int(*int),
            Shape::Float(float) => Type::Float(*float),
            Shape::Pointer(target) => Type::Pointer(Box::new(target.lowered())),
            Shape::Array(element, length) => Type::Array(Box::new(element.lowered()), *length),
            Shape::VariableArray(element, Length::Variable(length)) => {
                Type::VariableArray(Box::new(element.lowered()), *length)
            }
            Shape::VariableArray(element, _) => Type::Array(Box::new(element.lowered()), None),
            Shape::Struct(id) => Type::Struct(*id),
            Shape::Function(_) => Type::Function,
            Shape::Unsupported(name) => Type::Unsupported(name.to_string()),
        }
    }
}
