//! ACSL's built-in functions and predicates, as far as no simpler formula stands for them.

use serde::{Deserialize, Serialize};

use crate::FunctionId;

/// Each is applied to states and to arguments, as a logic function is. The arguments are read
/// where the application stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Primitive {
    /// `{L}(pointers)`: every scalar behind them has been given a value.
    Initialized,
    /// The same, but true too of what the caller has handed over or a callee may have written.
    Readable,
    /// `{L}(pointer)`, in bytes.
    BlockLength,
    /// `{L}(pointer)`, in bytes from the start of its block.
    Offset,
    /// `{L}(pointer)`: it is the start of a live block from `malloc`.
    Freeable,
    /// `{Before, After}(pointer, bytes)`: it is the start of a block that came about in between.
    Fresh,
    /// `{Before, After}(pointers)`: no other block came about in between, and lives on.
    Allocates,
    /// `{Before, After}(pointers)`: no other block was freed in between.
    Frees,
    ValidFunction,
    /// `(integer)`, times a base to a power: a literal of type `real`.
    Scaled(u8, i16),
    /// `(real)`, as an integer.
    Floor,
    /// `(float)`.
    IsFinite,
    /// `(float)`.
    IsNaN,
    /// `(whole, value)`: a struct with another value in this field.
    WithField(usize),
    /// `(whole, index, value)`.
    WithElement,
    /// A pointer to it. Lowering leaves none of these.
    Function(FunctionId),
    /// `(functions)`: the next call through a pointer goes to one of them. Nor any of these.
    Calls,
}
