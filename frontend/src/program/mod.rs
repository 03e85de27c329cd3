//! The typed program: names are resolved, typedefs are gone and every conversion is explicit.
//!
//! It shows integers, pointers, arrays and structs. Any other type is [`Type::Unsupported`], and any other
//! body is a [`Note`]. It is a view: the analyses work on the tree behind it, which holds all that
//! can be run, and do not see a change that is made to the view.
//!
//! An id or a [`Span`] has a meaning only in the program that it came from, and not in one that
//! [`reload`](crate::reload) gives. Indexing with any other may panic.

mod code;
mod mirror;
mod spec;
mod types;

pub use code::*;
pub use spec::*;
pub use types::*;

use std::ops::Index;
use std::path::PathBuf;
use std::sync::Arc;

use self::mirror::{View, mirror, or_note};
use crate::{Note, Sources, Span, typed};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident $(=> $field:ident: $item:ty)?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
        pub struct $id(pub u32);

        impl View<$id> for typed::$id {
            fn view(&self, _: &typed::Program) -> Option<$id> {
                Some($id(self.0))
            }
        }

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
    typed: Arc<typed::Program>,
}

impl Program {
    pub(crate) fn new(typed: typed::Program) -> Program {
        const WHOLE: &str = "a note stands for each part that is left out";
        Program {
            units: typed.units.clone(),
            sources: typed.sources.clone(),
            structs: typed.structs.view(&typed).expect(WHOLE),
            variables: typed.variables.view(&typed).expect(WHOLE),
            functions: typed.functions.view(&typed).expect(WHOLE),
            logic: typed.logic.view(&typed).expect(WHOLE),
            facts: typed.facts.view(&typed).expect(WHOLE),
            constants: typed.constants.view(&typed).expect(WHOLE),
            warnings: typed.warnings.clone(),
            typed: Arc::new(typed),
        }
    }

    #[doc(hidden)]
    pub fn typed(&self) -> &Arc<typed::Program> {
        &self.typed
    }
}

mirror! {
    /// An enumerator, or a macro without parameters whose body is an integer constant expression.
    #[non_exhaustive]
    struct NamedConstant {
        name: String,
        value: i128,
        span: Span,
    }

    #[derive(Copy, PartialEq, Eq)]
    enum Storage {
        Global,
        /// A `static` inside a function.
        StaticLocal,
        Parameter,
        Local,
        /// The constant array behind a string literal.
        Literal,
    }

    #[non_exhaustive]
    struct Variable {
        name: String,
        /// The name in its definition.
        span: Span,
        ty: Type,
        storage: Storage,
        /// The object is `const`, or an array of `const`.
        constant: bool,
        /// A pointer whose target is `const`.
        points_to_constant: bool,
        ghost: bool,
        /// The expression that gives an array's outermost length, where one is written.
        length: Option<Box<Expr>> { length },
        /// The first value of a variable with static storage. A definition without an initializer has
        /// an empty [`Initializer::Aggregate`], and a variable that is only `extern` has none.
        initializer: Option<Initializer> { initializer },
    }

    #[non_exhaustive]
    struct Function {
        name: String,
        /// The name in its definition, or else in its first prototype.
        span: Span,
        result: Type,
        /// Ghost parameters come last. The contract uses these ids, whichever declaration it is on.
        parameters: Vec<VarId>,
        /// The contracts of all its declarations, merged, or a built-in one.
        contract: Option<Result<Contract, Note>> { contract },
        /// A block. A prototype has none.
        body: Option<Result<Stmt, Note>> { body },
        ghost: bool,
        /// Declared `_Noreturn` or with that attribute.
        never_returns: bool,
        /// How many of [`Program::facts`] come before its definition.
        facts_before: usize,
    }
}

fn length(variable: &typed::Variable, program: &typed::Program) -> Option<Option<Box<Expr>>> {
    Some(variable.length.view(program).flatten())
}

fn initializer(
    variable: &typed::Variable,
    program: &typed::Program,
) -> Option<Option<Initializer>> {
    Some(variable.provable_initializer().and_then(|initializer| initializer.view(program)))
}

fn contract(
    function: &typed::Function,
    program: &typed::Program,
) -> Option<Option<Result<Contract, Note>>> {
    Some(function.contract.as_ref().map(|it| or_note(it.as_ref(), function.span, program)))
}

fn body(
    function: &typed::Function,
    program: &typed::Program,
) -> Option<Option<Result<Stmt, Note>>> {
    Some(function.provable_body().map(|it| or_note(it, function.span, program)))
}
