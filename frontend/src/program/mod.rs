//! The typed program: names are resolved, typedefs are gone and every conversion is explicit.
//!
//! # Stability
//!
//! You can rely on [`Program::units`], [`Program::sources`] and [`Program::warnings`], and on the
//! names and spans of functions, variables and facts.
//!
//! The trees of types, expressions, statements and specifications are the input of
//! `faultline-analysis`, and grow with the supported language. Any release but a patch may add
//! variants and fields to them, or give a construct another tree. They are not `#[non_exhaustive]`
//! on purpose: a prover must fail to compile until it handles a new construct.
//!
//! An id or a [`Span`] has a meaning only in the program that it came from, and not in one that
//! [`reload`](crate::reload) gives. Indexing with any other may panic.

mod expression;
mod spec;
mod statement;
mod term;
mod types;

pub use expression::*;
pub use spec::*;
pub use statement::*;
pub use term::*;
pub use types::*;

use std::ops::Index;
use std::path::PathBuf;

use crate::{Note, Sources, Span};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident $(=> $field:ident: $item:ty)?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        $(impl Index<$id> for Program {
            type Output = $item;
            fn index(&self, id: $id) -> &$item {
                &self.$field[id.0 as usize]
            }
        })?
    )*};
}

ids! {
    VarId => variables: Variable;
    FunctionId => functions: Function;
    StructId => structs: Struct;
    LogicId => logic: LogicFunction;
    /// A C label, unique in its function.
    LabelId;
    /// A quantified or `\let` variable or a logic parameter, unique in the program.
    BinderId;
    /// An `axiomatic` block.
    AxiomaticId;
}

/// Translation units that use each other's definitions, linked.
///
/// A [`Note`] in place of a body, contract or definition names the construct that is unsupported.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Program {
    /// The entries of [`crate::Input::files`] that make up this program.
    pub units: Vec<PathBuf>,
    pub sources: Sources,
    pub structs: Vec<Struct>,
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
}

/// An enumerator, or a macro without parameters whose body is an integer constant expression.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct NamedConstant {
    pub name: String,
    pub value: i128,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Storage {
    Global,
    /// A `static` inside a function.
    StaticLocal,
    Parameter,
    Local,
    /// The constant array behind a string literal.
    Literal,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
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
    pub ghost: bool,
    /// The expression that gives an array's outermost length, where one is written.
    pub length: Option<Box<Expr>>,
    /// The first value of a variable with static storage. A definition without an initializer has
    /// an empty [`Initializer::Aggregate`], and a variable that is only `extern` has none.
    pub initializer: Option<Initializer>,
}

#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Function {
    pub name: String,
    /// The name in its definition, or else in its first prototype.
    pub span: Span,
    pub result: Type,
    /// Ghost parameters come last. The contract uses these ids, whichever declaration it is on.
    pub parameters: Vec<VarId>,
    /// The contracts of all its declarations, merged, or a built-in one.
    pub contract: Option<Result<Contract, Note>>,
    /// A block. A prototype has none.
    pub body: Option<Result<Stmt, Note>>,
    pub ghost: bool,
    /// Declared `_Noreturn` or with that attribute.
    pub never_returns: bool,
    /// How many of [`Program::facts`] come before its definition.
    pub facts_before: usize,
}
