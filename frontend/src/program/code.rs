//! C expressions and statements.

use super::mirror::{View, mirror};
use super::{Clause, Contract, FunctionId, LabelId, LoopSpec, Type, VarId};
use crate::{Origin, Span, typed};

mirror! {
    /// A value. Its type is never an array.
    struct Expr {
        kind: ExprKind,
        ty: Type { |it: &typed::Expr, program| super::types::of_value(&it.ty, program) },
        origin: Origin,
    }

    enum ExprKind {
        /// A literal, an enumerator or a `sizeof`. Operators on constants are not folded.
        Constant(a: i128),
        Null,
        Read(a: Place),
        AddressOf(a: Place),
        /// An array as the pointer to its first element.
        Decay(a: Place),
        /// The operand of `!` is any scalar. The others are promoted.
        Unary(a: UnaryOp, b: Box<Expr>),
        /// Integer operands have been converted to their common type, or for a shift each promoted.
        /// A comparison may have two pointers, `+` a pointer and an integer in either order, and `-`
        /// a pointer and then an integer or a pointer. `&&` and `||` take any scalars, unconverted.
        Binary(a: BinaryOp, b: Box<Expr>, c: Box<Expr>),
        /// The condition is any scalar, and both arms have the type of the whole.
        Conditional(a: Box<Expr>, b: Box<Expr>, c: Box<Expr>),
        /// To the type of the whole: between integers, from a pointer to `_Bool`, or to `void`.
        /// An implicit conversion has the origin of its operand.
        Convert { operand: Box<Expr>, implicit: bool },
        Assign(a: Place, b: Box<Expr>),
        /// `place op= operand`, computed in `computed`, which is a pointer type for a pointer. The
        /// operand has been converted as for [`ExprKind::Binary`].
        Update { place: Place, op: BinaryOp, operand: Box<Expr>, computed: Type },
        /// `++` or `--`.
        Step { place: Place, up: bool, prefix: bool },
        /// Arguments have the types of their parameters, and ghost arguments come last. Those beyond
        /// the parameters, for `...` or where there is no prototype, are promoted.
        Call(a: FunctionId, b: Vec<Expr>),
        Comma(a: Box<Expr>, b: Box<Expr>),
        /// `assert` from assert.h, of any scalar.
        Assert(a: Box<Expr>),
    }

    /// An object.
    struct Place {
        kind: PlaceKind,
        ty: Type { |it: &typed::Place, program| super::types::of_value(&it.ty, program) },
        span: Span,
    }

    enum PlaceKind {
        Variable(a: VarId),
        /// `*pointer`, and the left of `->`.
        Deref(a: Box<Expr>),
        /// `pointer[index]`.
        Offset(a: Box<Expr>, b: Box<Expr>),
        /// `array[index]`, of a place whose type is an array.
        Element(a: Box<Place>, b: Box<Expr>),
        Field(a: Box<Place>, b: usize),
        /// A struct that is no lvalue, as in `f().x`.
        Temporary(a: Box<Expr>),
    }

    enum Initializer {
        /// Converted to the type of what it initializes.
        Value(a: Expr),
        /// Elements or fields by index, with designators and elided braces resolved. The rest is zero.
        Aggregate(a: Vec<(u64, Initializer)>),
    }

    #[derive(Copy, PartialEq, Eq, Hash)]
    enum UnaryOp { Negate, Not, Complement }

    #[derive(Copy, PartialEq, Eq, Hash)]
    enum BinaryOp {
        Add, Sub, Mul, Div, Rem, Shl, Shr, BitAnd, BitOr, BitXor, Eq, Ne, Lt, Le, Gt, Ge, And, Or
    }

    struct Stmt {
        kind: StmtKind,
        span: Span,
    }

    enum StmtKind {
        /// A scope. The first clause of a `for` shares a block with its loop.
        Block(a: Vec<Stmt>),
        /// A local or a static local. The initializer of the latter is on its variable.
        Declare(a: VarId, b: Option<Initializer>),
        Expression(a: Expr),
        /// A condition is any scalar, unconverted, here and in a loop.
        If(a: Expr, b: Box<Stmt>, c: Option<Box<Stmt>>),
        Loop(a: Box<Loop>),
        /// The value is promoted, and the cases lie anywhere in the body.
        Switch(a: Expr, b: Box<Stmt>),
        /// A `case` with its converted value, or `default`. It marks a point between statements.
        Case(a: Option<i128>),
        /// Marks a point between statements.
        Label(a: LabelId),
        Goto(a: LabelId),
        Break,
        Continue,
        /// The value has the function's result type.
        Return(a: Option<Expr>),
        /// `assert`, `check` or `admit`, and the behaviors of its `for`.
        Assertion(a: Clause, b: Vec<String>),
        /// Ghost code. It opens no scope.
        Ghost(a: Vec<Stmt>),
        /// A statement with a contract of its own.
        Specified(a: Box<Contract>, b: Box<Stmt>),
    }

    struct Loop {
        guard: Option<Expr>,
        /// A `do` loop tests its guard after the body.
        guard_last: bool,
        body: Stmt,
        /// The last clause of a `for`.
        step: Option<Expr>,
        spec: LoopSpec,
    }
}

impl BinaryOp {
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Eq | Self::Ne | Self::Lt | Self::Le | Self::Gt | Self::Ge)
    }
}
