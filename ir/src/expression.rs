//! Expressions and formulas. They have no effects, and every conversion is written out.

use serde::{Deserialize, Serialize};

use crate::{
    BinderId, Frame, FunctionId, HoleId, IntType, LogicId, Origin, Primitive, Temp, Type, VarId,
};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Expr {
    pub kind: ExprKind,
    /// One that holds a range or a union is a set, and has the type of its members.
    pub ty: Type,
    pub origin: Origin,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ExprKind {
    Integer(i128),
    /// The bits, in the format of its type.
    Float(u128),
    Boolean(bool),
    Null,
    Temp(Temp),
    Load(Place),
    /// The type says whether it points to the object, or to the first element of an array.
    Address(Place),
    Function(FunctionId),
    /// `Not` takes a truth value. The others compute in the type of the whole.
    Unary(UnaryOp, Box<Expr>),
    /// Arithmetic is C's in a C type, and exact in [`Type::Integer`], which takes integers of all
    /// types. A pointer stands on the left of `+` and `-`, and moves by elements. A comparison gives
    /// a truth value, and `==` also takes truth values, structs and arrays. `&&` and `||` take truth
    /// values, and in code they stand only in the initializers of variables with static storage.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// Stands where `&&` may.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// Between scalars, to the type of the whole. A truth value says "is not zero or null".
    Convert(Box<Expr>),
    /// An array, struct or union, with elements or fields by index. The rest is zero.
    Aggregate(Vec<(u64, Expr)>),

    /// In a function's contract, the value that was passed for a parameter.
    Argument(usize),
    Result,
    ExitStatus,
    Bound(BinderId),
    Implies(Box<Expr>, Box<Expr>),
    Forall(Vec<Binder>, Box<Expr>),
    Exists(Vec<Binder>, Box<Expr>),
    Let(Binder, Box<Expr>, Box<Expr>),
    At(Box<Expr>, State),
    /// One state for each label that the function declares.
    Apply(LogicId, Vec<State>, Vec<Expr>),
    Primitive(Primitive, Vec<State>, Vec<Expr>),
    /// An integer, or the whole part of a float, is a value of this type.
    Fits(Box<Expr>, IntType),
    /// Of a pointer or a set of them.
    Valid {
        pointer: Box<Expr>,
        write: bool,
    },
    /// Of pointers or sets of them.
    Separated(Vec<Expr>),
    SameBlock(Box<Expr>, Box<Expr>),
    /// Two pointers point into one block, and are in this order.
    InOrder(BinaryOp, Box<Expr>, Box<Expr>),
    /// `low .. high`, inclusive, as an index or a pointer's offset in a set.
    Range(Option<Box<Expr>>, Option<Box<Expr>>),
    /// At the top of a set.
    Union(Vec<Expr>),
    /// The first frame lies within the second.
    Subset(Box<Frame>, Box<Frame>),

    /// Whether a hole takes the place of its expression.
    Selected(HoleId),
    /// One value for all inputs if the hole is selected, and otherwise the operand.
    FixedHole(HoleId, Box<Expr>),
    /// In a replacement, an integer that the solver is to find.
    Unknown,
}

/// An object.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
    pub origin: Origin,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum PlaceKind {
    Variable(Object),
    Deref(Box<Expr>),
    /// Of a place whose type is an array.
    Element(Box<Place>, Box<Expr>),
    Field(Box<Place>, usize),
    /// A value that lies nowhere, such as a struct that a call returns.
    Value(Box<Expr>),
    /// In a frame: the object that the place names in another state.
    At(Box<Place>, State),
}

/// A variable. Inlining a recursive function makes further instances of its locals.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Object {
    pub variable: VarId,
    pub instance: u32,
}

impl From<VarId> for Object {
    fn from(variable: VarId) -> Object {
        Object { variable, instance: 0 }
    }
}

/// The state of variables and memory that a formula reads. Temporaries are no part of it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum State {
    /// That of the formula itself, also inside an `At`.
    Here,
    /// On entry to the function, with its parameters set.
    Pre,
    /// When the program starts.
    Init,
    /// From [`StatementKind::Save`](crate::StatementKind::Save).
    Saved(Temp),
    /// A label parameter of the enclosing logic definition or fact, by position.
    Parameter(usize),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Binder {
    pub id: BinderId,
    pub name: String,
    pub ty: Type,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum UnaryOp {
    Negate,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Shl,
    Shr,
    BitAnd,
    BitOr,
    BitXor,
    Eq,
    Ne,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }
}
