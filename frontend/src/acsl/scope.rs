//! What an annotation needs to know of the C around it.

use crate::typed::{Field, FunctionId, LabelId, StructId, Type, VarId};

/// The meaning of a C identifier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Name {
    /// Ghost or not. Its type may be or hold [`Type::Unsupported`].
    Variable(VarId, Type),
    Enumerator(i128),
    Typedef(Type),
    Function,
    /// Declared in a way that is not modelled, as the subject of "is not supported".
    Unsupported(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Tag {
    Struct,
    Union,
    Enum,
}

/// The C declarations visible at an annotation.
///
/// In a function's contract, the parameter names of the annotated declaration stand for the
/// variables of `Function::parameters`. A loop annotation sees what its `for` declares.
pub(crate) trait Scope {
    /// A variable that is asked for counts as used.
    fn name(&mut self, name: &str) -> Option<Name>;

    /// The C function of this name, whose address then counts as taken.
    fn function(&mut self, _name: &str) -> Option<FunctionId> {
        None
    }

    /// Whether [`Scope::name`] would give a typedef. The parser asks it of many identifiers.
    fn is_typedef(&self, name: &str) -> bool;

    fn tag(&self, tag: Tag, name: &str) -> Option<Type>;

    /// As `Struct::name`, for messages.
    fn struct_name(&self, id: StructId) -> String;

    /// As `Struct::fields`.
    fn fields(&self, id: StructId) -> Vec<Field>;

    /// In bytes. An incomplete type has none.
    fn size_of(&self, ty: &Type) -> Option<u64>;

    /// A label that the enclosing function has passed, ghost or not.
    fn label(&self, name: &str) -> Option<LabelId>;

    /// The visible identifiers, to suggest one for a misspelling. Asked only on an error.
    fn names(&self) -> Vec<String>;
}
