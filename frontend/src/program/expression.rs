//! C expressions.

use super::{FunctionId, Type, VarId};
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
    Null,
    Read(Place),
    AddressOf(Place),
    /// An array as the pointer to its first element.
    Decay(Place),
    /// The operand of `!` is any scalar. The others are promoted.
    Unary(UnaryOp, Box<Expr>),
    /// Integer operands have been converted to their common type, or for a shift each promoted.
    /// A comparison may have two pointers, `+` a pointer and an integer in either order, and `-`
    /// a pointer and then an integer or a pointer. `&&` and `||` take any scalars, unconverted.
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// The condition is any scalar, and both arms have the type of the whole.
    Conditional(Box<Expr>, Box<Expr>, Box<Expr>),
    /// To the type of the whole: between integers, from a pointer to `_Bool`, or to `void`.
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
}

#[derive(Clone, Debug)]
pub enum Initializer {
    /// Converted to the type of what it initializes.
    Value(Expr),
    /// Elements or fields by index, with designators and elided braces resolved. The rest is zero.
    Aggregate(Vec<(u64, Initializer)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    Not,
    Complement,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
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

    /// On exact integers. A comparison gives 0 or 1. Overflow and division by zero give nothing.
    pub(crate) fn compute(self, left: i128, right: i128) -> Option<i128> {
        match self {
            Self::Add => left.checked_add(right),
            Self::Sub => left.checked_sub(right),
            Self::Mul => left.checked_mul(right),
            Self::Div => left.checked_div(right),
            Self::Rem => left.checked_rem(right),
            Self::Shl => left.checked_mul(2_i128.checked_pow(right.try_into().ok()?)?),
            Self::Shr => left.checked_shr(right.try_into().ok()?),
            Self::BitAnd => Some(left & right),
            Self::BitOr => Some(left | right),
            Self::BitXor => Some(left ^ right),
            Self::Eq => Some((left == right).into()),
            Self::Ne => Some((left != right).into()),
            Self::Lt => Some((left < right).into()),
            Self::Le => Some((left <= right).into()),
            Self::Gt => Some((left > right).into()),
            Self::Ge => Some((left >= right).into()),
            Self::And => Some((left != 0 && right != 0).into()),
            Self::Or => Some((left != 0 || right != 0).into()),
        }
    }
}
