//! A core program: its variables, functions and logic.

use std::collections::BTreeSet;
use std::ops::Index;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use crate::{Aliasing, Body, Contract, Expr, Fact, LogicFunction, Struct, Structs, Type, Writes};

macro_rules! ids {
    ($($(#[$doc:meta])* $id:ident $(=> $field:ident: $item:ty)?;)*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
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
    /// A quantified or `\let` variable or a logic parameter, unique in the program.
    BinderId;
    /// An `axiomatic` block.
    AxiomaticId;
    /// A temporary of a [`Body`]. It is set before it is used, and has no address.
    Temp;
    /// A target of jumps in a [`Body`].
    Label;
    /// An expression of the source that may be replaced.
    HoleId;
    /// Where a node comes from: an index into a table that whoever lowered the program keeps.
    Origin;
}

impl Origin {
    /// Of a node that stands for no text.
    pub const NONE: Origin = Origin(u32::MAX);
}

/// A message about a place in the source.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note {
    pub message: String,
    pub origin: Origin,
}

/// A result, or the construct that stands in its way.
pub type Supported<T> = Result<T, Note>;

pub fn unsupported<T>(what: &str, origin: Origin) -> Supported<T> {
    Err(Note { message: format!("{what} is not supported"), origin })
}

/// It is cheap to clone, and to change in a few functions.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Program {
    #[serde(with = "crate::shared")]
    pub structs: Arc<Structs>,
    /// Globals, parameters, locals and string literals.
    #[serde(with = "crate::shared")]
    pub variables: Arc<Vec<Variable>>,
    #[serde(with = "crate::shared::each")]
    pub functions: Vec<Arc<Function>>,
    #[serde(with = "crate::shared")]
    pub logic: Arc<Vec<LogicFunction>>,
    /// Axioms and lemmas, in source order.
    #[serde(with = "crate::shared")]
    pub facts: Arc<Vec<Fact>>,
    #[serde(with = "crate::shared")]
    pub calls: Arc<CallGraph>,
    /// Only proofs need it.
    #[serde(skip)]
    pub aliasing: Arc<Aliasing>,
}

impl Program {
    pub fn variable_ids(&self) -> impl Iterator<Item = VarId> + use<> {
        (0..self.variables.len() as u32).map(VarId)
    }

    pub fn function_ids(&self) -> impl Iterator<Item = FunctionId> + use<> {
        (0..self.functions.len() as u32).map(FunctionId)
    }

    /// Whether a call may end the program, by what the callee says or else by what it calls.
    pub fn may_exit(&self, id: FunctionId) -> bool {
        let said = |id: FunctionId| {
            let behaviors = self[id].contract.iter().flatten().flat_map(|it| &it.behaviors);
            let exits = behaviors
                .flat_map(|it| it.exits.iter().map(|clause| (it.assumes.is_empty(), clause)));
            let never: Vec<bool> =
                exits.map(|(always, it)| always && it.predicate.is(false)).collect();
            (self[id].never_returns || !never.is_empty()).then(|| !never.contains(&true))
        };
        said(id).unwrap_or_else(|| {
            self.calls.reachable(id).into_iter().any(|it| said(it) == Some(true))
        })
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Storage {
    Global,
    /// A `static` inside a function.
    StaticLocal,
    Parameter,
    Local,
    /// The constant array behind a string literal.
    Literal,
}

impl Storage {
    /// Whether each call has its own copy.
    pub fn is_automatic(self) -> bool {
        matches!(self, Storage::Local | Storage::Parameter)
    }
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Variable {
    pub name: String,
    pub origin: Origin,
    pub ty: Type,
    pub storage: Storage,
    /// The object is `const`, or an array of `const`.
    pub constant: bool,
    /// Only code of this program can name it, and it is not `volatile`.
    pub private: bool,
    /// A pointer whose target is `const`.
    pub points_to_constant: bool,
    /// The first value of a variable with static storage. One that is only `extern` has none.
    pub initializer: Option<Expr>,
    /// The initializer holds a construct that the prover has no model of.
    pub unprovable: bool,
    /// The hole in an array's declared length.
    pub length_hole: Option<HoleId>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Function {
    pub name: String,
    pub origin: Origin,
    pub result: Type,
    /// They are allocated and set on entry. The body frees them.
    pub parameters: Vec<VarId>,
    pub contract: Option<Supported<Contract>>,
    /// A prototype has none.
    pub body: Option<Supported<Body>>,
    /// A construct in the body that can be run, but that the prover has no model of.
    pub unprovable: Option<Note>,
    /// It has no contract, loop or recursion, so a proof of its caller inlines it.
    pub stands_for_its_body: bool,
    /// Declared `_Noreturn`, or with the postcondition `\false`.
    pub never_returns: bool,
    pub declared_noreturn: bool,
    /// Code or an annotation uses it as a value.
    pub addressed: bool,
    /// The linker may put another definition in its place, or leave it without any.
    pub weak: bool,
    /// Code that is not in sight may write through what it returns.
    pub exposes_result: bool,
    /// What a call may write, judged from the text.
    pub writes: Writes,
    /// The variables with static storage that the body names, each with whether by its address.
    pub globals: BTreeSet<(VarId, bool)>,
    /// How many of [`Program::facts`] come before its definition.
    pub facts_before: usize,
}

impl Function {
    pub fn contract(&self) -> Supported<Option<&Contract>> {
        self.contract.as_ref().map(|contract| contract.as_ref().map_err(Clone::clone)).transpose()
    }

    /// Its name, unless it has a body or a contract. Only then is it the C library's.
    pub fn library_name(&self) -> Option<&str> {
        (self.body.is_none() && self.contract.is_none()).then_some(&*self.name)
    }

    /// Whether it is one of the library's functions that a proof carries out as a statement.
    pub fn manages_memory(&self) -> bool {
        matches!(
            (self.library_name(), self.parameters.len()),
            (Some("malloc" | "free"), 1) | (Some("calloc" | "realloc"), 2)
        )
    }

    /// The functions of string.h that work on bytes, which no typed contract can describe.
    pub fn works_on_bytes(&self) -> bool {
        self.parameters.len() == 3
            && matches!(self.library_name(), Some("memcpy" | "memmove" | "memset"))
    }

    /// The body, for the prover. A prototype has none.
    pub fn provable_body(&self) -> Option<Supported<&Body>> {
        let body = self.body.as_ref()?.as_ref();
        Some(self.unprovable.as_ref().map_or(body, Err).map_err(Clone::clone))
    }
}

/// For each function, those that it calls by name.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct CallGraph(pub Vec<BTreeSet<FunctionId>>);

impl CallGraph {
    /// The functions that a call of this one may lead to calls of.
    pub fn reachable(&self, from: FunctionId) -> BTreeSet<FunctionId> {
        let (mut found, mut pending) = (BTreeSet::new(), vec![from]);
        while let Some(id) = pending.pop() {
            pending.extend(self.0[id.0 as usize].iter().filter(|&&callee| found.insert(callee)));
        }
        found
    }

    pub fn is_recursive(&self, id: FunctionId) -> bool {
        self.reachable(id).contains(&id)
    }

    pub fn is_called(&self, id: FunctionId) -> bool {
        self.0.iter().any(|callees| callees.contains(&id))
    }
}
