//! Scenarios: all that one run of a body without loops or calls leaves open, as plain data. A
//! solver's model gives one, and the interpreter replays it.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::{BitField, FunctionId, IntType, Object, VarId};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Scenario {
    /// The objects that the function is handed. They hold zeros unless they are written.
    pub blocks: Vec<Extent>,
    /// The variables with static storage that start from zeros, and not from their initializers.
    pub cleared: Vec<VarId>,
    /// What parameters, those variables and the blocks hold on entry.
    pub entry: Vec<Write>,
    /// For each `Allocate`, `Choose` and `Havoc`, by its position in the body, what it leaves.
    pub choices: BTreeMap<usize, Vec<Write>>,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Extent {
    /// In bytes.
    pub size: u64,
    pub writable: bool,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Write {
    pub to: Location,
    pub value: Datum,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Location {
    pub holder: Holder,
    /// In bytes.
    pub offset: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Holder {
    Null,
    /// One of [`Scenario::blocks`].
    Block(usize),
    Variable(Object),
    /// The temporary that the statement sets.
    Result,
}

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Datum {
    Integer(i128, IntType),
    Pointer(Location),
    /// For a bit-field, which starts in the byte that is written to.
    Bits(i128, BitField),
    Function(FunctionId),
}
