//! The typed program: names are resolved, typedefs are gone and every conversion is explicit.
//!
//! It holds all of C that can be run. [`Function::unprovable`] and [`Variable::unprovable`] mark what
//! goes beyond the prover. This module serves Faultline's other crates, and any release may change it.
//!
//! An id or a [`Span`] has a meaning only in the program that it came from, and not in one that
//! [`reload`](crate::reload) gives. Indexing with any other may panic.

mod expression;
mod spec;
mod statement;
mod term;

pub use expression::*;
pub use faultline_ir::{
    AxiomaticId, BinaryOp, Binder, BinderId, BitField, Field, FloatType, FunctionId, IntType,
    Layout, LogicId, Primitive, Role, Storage, Struct, StructId, Structs, Target, Type, UnaryOp,
    VarId,
};
pub use spec::*;
pub use statement::*;
pub use term::*;

use std::ops::Index;
use std::path::PathBuf;

use crate::{LoadError, Note, Sources, Span};

/// A C label, unique in its function.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LabelId(pub u32);

macro_rules! index {
    ($($id:ident => $field:ident: $item:ty;)*) => {$(
        impl Index<$id> for Program {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        }
    )*};
}

index! {
    VarId => variables: Variable;
    FunctionId => functions: Function;
    StructId => structs: Struct;
    LogicId => logic: LogicFunction;
}

/// Translation units that use each other's definitions, linked.
///
/// A [`Note`] in place of a body, contract or definition names the construct that is unsupported.
#[derive(Clone, Debug, Default)]
pub struct Program {
    /// The entries of [`crate::Input::files`] that make up this program.
    pub units: Vec<PathBuf>,
    pub sources: Sources,
    pub structs: Structs,
    /// Globals, parameters, locals and string literals.
    pub variables: Vec<Variable>,
    /// In source order. Of the prototypes, only those that are used.
    pub functions: Vec<Function>,
    pub logic: Vec<LogicFunction>,
    /// Axioms and lemmas, in source order.
    pub facts: Vec<Fact>,
    /// The names that the user's files give to integers.
    pub constants: Vec<NamedConstant>,
    pub warnings: Vec<Note>,
    /// The places that are `volatile` and are read.
    pub volatile_reads: std::collections::BTreeSet<(Span, Type)>,
    /// How often the text writes a `volatile` object.
    pub volatile_writes: usize,
    /// The annotations that could not be read, under [`crate::Input::recover`].
    pub errors: Vec<LoadError>,
    /// Those of them that would have declared something.
    pub unread_declarations: Vec<Span>,
    /// How many calls come before any declaration of their function. Today's C forbids them.
    pub undeclared_calls: usize,
}

impl Program {
    /// See [`Type::is_opaque`].
    pub fn is_opaque(&self, ty: &Type) -> bool {
        ty.is_opaque(&self.structs)
    }

    /// As a message names it.
    pub fn spell(&self, ty: &Type) -> String {
        ty.spell(&|id| self[id].spell())
    }
}

/// An enumerator, or a macro without parameters whose body is an integer constant expression.
#[derive(Clone, Debug)]
pub struct NamedConstant {
    pub name: String,
    pub value: i128,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Variable {
    pub name: String,
    /// The name in its definition.
    pub span: Span,
    pub ty: Type,
    pub storage: Storage,
    /// The object is `const`, or an array of `const`.
    pub constant: bool,
    /// A pointer whose target is `const`.
    pub points_to_constant: bool,
    /// Only code of this program can name it, and it is not `volatile`.
    pub private: bool,
    pub ghost: bool,
    /// The expression that gives an array's outermost length, where one is written.
    pub length: Option<Box<Expr>>,
    /// The first value of a variable with static storage. A definition without an initializer has
    /// an empty [`Initializer::Aggregate`], and a variable that is only `extern` has none.
    pub initializer: Option<Initializer>,
    /// The initializer holds a construct that the prover has no model of, so that a proof knows
    /// nothing of the first value.
    pub unprovable: bool,
}

impl Variable {
    pub fn provable_initializer(&self) -> Option<&Initializer> {
        self.initializer.as_ref().filter(|_| !self.unprovable)
    }
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: String,
    /// The name in its definition, or else in its first prototype.
    pub span: Span,
    pub result: Type,
    /// Ghost parameters come last. The contract uses these ids, whichever declaration it is on.
    pub parameters: Vec<VarId>,
    /// The contracts of all its declarations, merged, or a built-in one.
    pub contract: Option<Result<Contract, Note>>,
    /// A block, or a construct that cannot be run. A prototype has none.
    pub body: Option<Result<Stmt, Note>>,
    /// The first construct in the body that can be run, but that the prover has no model of.
    pub unprovable: Option<Note>,
    pub ghost: bool,
    /// Declared `_Noreturn` or with that attribute.
    pub never_returns: bool,
    /// Code or an annotation uses it as a value.
    pub addressed: bool,
    /// The linker may put another definition in its place, or leave it without any.
    pub weak: bool,
    /// Code of another program may write through what it returns.
    pub exposes_result: bool,
    /// How many of [`Program::facts`] come before its definition.
    pub facts_before: usize,
}

impl Function {
    /// The body, for the prover. A prototype has none.
    pub fn provable_body(&self) -> Option<Result<&Stmt, &Note>> {
        let body = self.body.as_ref()?.as_ref();
        Some(self.unprovable.as_ref().map_or(body, Err))
    }
}
