//! The register code that a function is compiled to.

use std::ops::Range;

use faultline_ir::{BinaryOp, BitField, Expr, FunctionId, Note, Object, Origin};
use rustc_hash::FxHashMap;

use crate::Event;
use crate::execute::ops::Op;
use crate::execute::stack::Activation;
use crate::memory::Owner;
use crate::value::Scalar;

/// Holds 64 bits of a value, with an integer extended by its sign. A `long double` goes on in the
/// next register, and a struct is held by a pointer to its bytes.
pub(crate) type Register = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Scalar(Scalar),
    /// A struct, union or array of this size.
    Aggregate(u64),
}

impl Class {
    pub fn registers(self) -> u32 {
        if self == Class::Scalar(Scalar::EXTENDED) { 2 } else { 1 }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Operand {
    pub register: Register,
    pub class: Class,
}

/// `base + index * scale`.
#[derive(Clone, Debug)]
pub(crate) struct Address {
    pub base: Register,
    pub index: Register,
    pub scale: Register,
    /// What the index has to be less than, as an unsigned number. All ones if there is no `array`.
    pub length: Register,
    pub array: Option<Array>,
}

/// An array whose declared length an index is checked against.
#[derive(Clone, Debug)]
pub(crate) struct Array {
    pub name: Box<str>,
    /// Only the address is taken, which may be that of the end.
    pub allows_end: bool,
}

#[derive(Clone, Debug)]
pub(crate) enum Instruction {
    Constant {
        to: Register,
        bits: u64,
    },
    Move {
        to: Register,
        from: Register,
    },
    /// The result has the type of the left operand.
    Binary {
        op: BinaryOp,
        to: Register,
        left: Operand,
        right: Operand,
    },
    Convert {
        to: Operand,
        from: Operand,
    },
    /// Of two pointers, in bytes.
    Difference {
        to: Register,
        left: Register,
        right: Register,
    },
    /// The size of a variable-length array, from its length and the size of an element.
    ArraySize {
        to: Register,
        length: Register,
        element: Register,
        is_declared: bool,
    },

    Locate {
        to: Register,
        at: Address,
    },
    Load {
        to: Operand,
        at: Address,
        bits: Option<BitField>,
    },
    Store {
        from: Operand,
        at: Address,
        bits: Option<BitField>,
    },
    Copy {
        to: Register,
        from: Register,
        size: Register,
    },
    Fill {
        to: Register,
        byte: Register,
        size: Register,
    },
    /// A local's earlier block is freed. A temporary keeps the one that it has.
    Allocate {
        to: Register,
        size: Register,
        owner: Owner,
    },
    Free(Register),
    /// Opens a `const` local for its initializer, or closes it.
    Protect {
        block: Register,
        writable: bool,
    },

    Jump(u32),
    /// Jumps if the comparison comes out as `when`.
    Branch {
        op: BinaryOp,
        left: Operand,
        right: Operand,
        when: bool,
        target: u32,
    },
    Call(Box<Call>),
    Return(Option<Operand>),
    Stop,
    Unsupported(Box<Note>),
    Unsequenced,

    /// A statement about formulas, by its position in the body.
    Specify(usize),
    /// A formula whose value code needs.
    Evaluate {
        to: Operand,
        formula: Box<Expr>,
    },
    /// A value that the run's [`Oracle`](crate::Oracle) gives.
    Consult(Operand),
    SavePre,
    /// In a replay: sets what the scenario has for the entry, or for the statement at a position.
    Give(Option<usize>),
    Note(Box<Event>),
    /// These statements of the body run next, one after the other.
    Cover(Range<usize>),
}

#[derive(Clone, Debug)]
pub(crate) struct Call {
    pub callee: Callee,
    pub arguments: Vec<Operand>,
    pub result: Option<Operand>,
    /// It is direct, and copying one register passes each argument and the result.
    pub is_plain: bool,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Callee {
    Direct(FunctionId),
    Indirect(Register),
}

/// Where a call keeps one of its variables.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Home {
    Register(Operand),
    /// The register points to it while it lives, and is null otherwise.
    Memory(Register),
}

/// Where a call keeps what the body names.
#[derive(Debug, Default)]
pub(crate) struct Homes {
    pub variables: FxHashMap<Object, Home>,
    /// Nothing for those that belong to formulas.
    pub temps: Vec<Option<Operand>>,
}

/// A compiled function.
pub(crate) struct Routine {
    pub id: FunctionId,
    pub instructions: Vec<Instruction>,
    /// For each instruction, its fast form and its origin.
    pub ops: Vec<Op>,
    pub origins: Vec<Origin>,
    /// What the registers hold on entry: constants, and zeros.
    pub registers: Vec<u64>,
    /// Where the arguments arrive.
    pub parameters: Vec<Operand>,
    /// The registers whose blocks are freed on return.
    pub owned: Vec<Register>,
    pub homes: Homes,
    /// Whether it looks at arguments beyond its parameters.
    pub is_variadic: bool,
}

impl Routine {
    /// The bytes of the stack that a call takes, without its locals in memory.
    #[inline]
    pub fn frame_size(&self) -> u64 {
        (8 * self.registers.len() + size_of::<Activation>()) as u64
    }
}
