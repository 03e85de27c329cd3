//! C expressions.

use super::{BinaryOp, FunctionId, Stmt, Type, UnaryOp, VarId};
use crate::{Origin, Span};

/// A value. Its type is never an array.
#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub origin: Origin,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    /// A literal, an enumerator or a `sizeof`. Operators on constants are not folded.
    Constant(i128),
    /// The bits, in the format of its type.
    Float(u128),
    Null,
    /// A pointer to it.
    Function(FunctionId),
    Read(Place),
    AddressOf(Place),
    /// An array as the pointer to its first element.
    Decay(Place),
    /// The operand of `!` is any scalar. The others are promoted.
    Unary(UnaryOp, Box<Expr>),
    /// Arithmetic operands have been converted to their common type, or for a shift each promoted.
    /// A comparison may have two pointers, `+` a pointer and an integer in either order, and `-`
    /// a pointer and then an integer or a pointer. `&&` and `||` take any scalars, unconverted.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// The condition is any scalar, and both arms have the type of the whole.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// To the type of the whole: between scalars, or to `void`.
    /// An implicit conversion has the origin of its operand.
    Convert {
        operand: Box<Expr>,
        implicit: bool,
    },
    Assign(Place, Box<Expr>),
    /// `place op= operand`, computed in `computed`, which is a pointer type for a pointer. The
    /// operand has been converted as for [`ExprKind::Binary`].
    Update {
        place: Place,
        op: BinaryOp,
        operand: Box<Expr>,
        computed: Type,
    },
    /// `++` or `--`.
    Step {
        place: Place,
        up: bool,
        prefix: bool,
    },
    /// Arguments have the types of their parameters, and ghost arguments come last. Those beyond
    /// the parameters, for `...` or where there is no prototype, are promoted.
    Call(FunctionId, Vec<Expr>),
    /// Through a pointer, with arguments converted as its type says.
    IndirectCall(Box<Expr>, Vec<Expr>),
    /// `({ statements; value; })`, which is a scope.
    Statements(Vec<Stmt>, Option<Box<Expr>>),
    Comma(Box<Expr>, Box<Expr>),
    /// `assert` from assert.h, of any scalar.
    Assert(Box<Expr>),
}

/// An object.
#[derive(Clone, Debug)]
pub struct Place {
    pub kind: PlaceKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum PlaceKind {
    Variable(VarId),
    /// `*pointer`, and the left of `->`.
    Deref(Box<Expr>),
    /// `pointer[index]`.
    Offset(Box<Expr>, Box<Expr>),
    /// `array[index]`, of a place whose type is an array.
    Element(Box<Place>, Box<Expr>),
    Field(Box<Place>, usize),
    /// A struct that is no lvalue, as in `f().x`.
    Temporary(Box<Expr>),
    /// A compound literal in a function: a nameless local, which each evaluation sets anew.
    Literal(VarId, Box<Initializer>),
}

#[derive(Clone, Debug)]
pub enum Initializer {
    /// Converted to the type of what it initializes.
    Value(Expr),
    /// Elements or fields by index, with designators and elided braces resolved. The rest is zero.
    Aggregate(Vec<(u64, Initializer)>),
}
