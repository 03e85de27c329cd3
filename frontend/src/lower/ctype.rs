//! C types with the qualifiers and signatures that the typed program leaves out.

use std::rc::Rc;

use crate::Span;
use crate::typed::{IntType, Layout, StructId, Type};

pub(super) const CHAR: IntType = IntType { bits: 8, signed: true };
pub(super) const UNSIGNED: IntType = IntType { bits: 32, signed: false };
pub(super) const LONG: IntType = IntType { bits: 64, signed: true };
pub(super) const SIZE: IntType = IntType { bits: 64, signed: false };

#[derive(Clone, Debug)]
pub(super) struct CType {
    pub shape: Shape,
    /// An array has those of its elements.
    pub qualifiers: Qualifiers,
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
    Pointer(Rc<CType>),
    Array(Rc<CType>, Option<u64>),
    VariableArray(Rc<CType>),
    Struct(StructId),
    Function(Rc<Signature>),
    Unsupported(Rc<str>, Option<Layout>),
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
        CType { shape, qualifiers: Qualifiers::default() }
    }
}

impl From<IntType> for CType {
    fn from(int: IntType) -> Self {
        Shape::Int(int).into()
    }
}

impl CType {
    pub fn unsupported(name: &str, size: Option<u64>) -> CType {
        Shape::Unsupported(name.into(), size.map(|size| Layout { size, align: size })).into()
    }

    pub fn pointer(self) -> CType {
        Shape::Pointer(Rc::new(self)).into()
    }

    pub fn array(self, length: Option<u64>) -> CType {
        CType { qualifiers: self.qualifiers, shape: Shape::Array(Rc::new(self), length) }
    }

    pub fn qualified(mut self, more: Qualifiers) -> CType {
        self.qualifiers.constant |= more.constant;
        self.qualifiers.volatile |= more.volatile;
        self.qualifiers.ghost |= more.ghost;
        if let Shape::Array(element, _) = &mut self.shape {
            *element = Rc::new(CType::clone(element).qualified(more));
        }
        self
    }

    /// As the type of a parameter.
    pub fn adjusted(self) -> CType {
        match self.shape {
            Shape::Array(element, _) | Shape::VariableArray(element) => {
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

    pub fn is_scalar(&self) -> bool {
        matches!(self.shape, Shape::Int(_) | Shape::Pointer(_))
    }

    /// What keeps an object or a value of this type from being modelled.
    pub fn obstacle(&self) -> Option<String> {
        match &self.shape {
            Shape::Unsupported(name, _) if &**name == "bit-field" => Some("a bit-field".into()),
            Shape::Unsupported(name, _) => Some(format!("the type `{name}`")),
            Shape::VariableArray(_) => Some("a variable-length array".into()),
            Shape::Function(_) => Some("a function pointer".into()),
            Shape::Array(element, _) => element.obstacle(),
            Shape::Pointer(target) => match target.shape {
                Shape::Function(_) | Shape::VariableArray(_) => target.obstacle(),
                _ => None,
            },
            _ => None,
        }
    }

    pub fn lowered(&self) -> Type {
        match &self.shape {
            Shape::Void => Type::Void,
            Shape::Int(int) => Type::Int(*int),
            Shape::Pointer(target) => Type::Pointer(Box::new(target.lowered())),
            Shape::Array(element, length) => Type::Array(Box::new(element.lowered()), *length),
            Shape::VariableArray(_) => Type::Unsupported("variable-length array".into()),
            Shape::Struct(id) => Type::Struct(*id),
            Shape::Function(_) => Type::Unsupported("function".into()),
            Shape::Unsupported(name, _) => Type::Unsupported(name.to_string()),
        }
    }
}
