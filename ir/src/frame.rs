//! Frames: sets of objects that code writes, or may write.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use crate::{Expr, Object, Place, Temp, Type, VarId};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Frame {
    Regions(Vec<Region>),
    /// From [`StatementKind::Frame`](crate::StatementKind::Frame) or a loop's havoc.
    Saved(Temp),
    /// What has been written since a state was saved.
    WrittenSince(Temp),
    /// Where the condition holds, only the part of a frame that lies within a saved one.
    Narrowed {
        frame: Box<Frame>,
        to: Temp,
        when: Expr,
    },
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Region {
    pub objects: Objects,
    /// It is empty unless this holds.
    pub when: Option<Expr>,
    /// What the user calls it.
    pub name: String,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum Objects {
    /// With ranges in it, a set of objects.
    Place(Place),
    /// All of a variable.
    Variable(Object),
    /// All objects of a type in the block that a pointer points into, or in any block.
    Block(Type, Option<Expr>),
    /// All that pointers can reach.
    Memory,
    /// All locals and parameters. Only in the frame that a subset is tested against.
    Locals,
    /// The variables that have been allocated since a state was saved.
    AllocatedSince(Temp),
}

/// What some code may write, judged from its text.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Writes {
    pub variables: BTreeSet<VarId>,
    /// Objects of a type behind a pointer, with the variable that points into their block if known.
    pub memory: BTreeSet<(Type, Option<VarId>)>,
    pub everything: bool,
}
