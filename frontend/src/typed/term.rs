//! ACSL terms and predicates.

use super::{BinaryOp, Binder, BinderId, LabelId, LogicId, Primitive, Type, UnaryOp, VarId};
use crate::Span;

/// A term, or with [`Type::Boolean`] a predicate.
///
/// Integers of all types mix without conversion, and arithmetic on them is exact. Every crossing
/// between `boolean` and another type is a [`TermKind::Cast`].
#[derive(Clone, Debug)]
pub struct Term {
    pub kind: TermKind,
    /// A term that holds a range or a union is a set, and has the type of its members.
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TermKind {
    Integer(i128),
    Boolean(bool),
    Null,
    Result,
    ExitStatus,
    Bound(BinderId),
    Variable(VarId),
    /// `*p`. `p[i]` is `*(p + i)`, and `p->f` is `(*p).f`.
    Deref(Box<Term>),
    /// `a[i]`, of a term whose type is an array.
    Element(Box<Term>, Box<Term>),
    Field(Box<Term>, usize),
    AddressOf(Box<Term>),
    /// An array lvalue as the pointer to its first element.
    Decay(Box<Term>),
    Unary(UnaryOp, Box<Term>),
    /// `+` has its pointer on the left. `==` and `!=` take two of a kind: integers, booleans,
    /// pointers, structs or arrays. `<==>` is `==`, `^^` is `!=`, and a chain is a conjunction.
    Binary(BinaryOp, Box<Term>, Box<Term>),
    Implies(Box<Term>, Box<Term>),
    /// Also `\abs`, and `\min` and `\max` of two terms.
    Conditional(Box<Term>, Box<Term>, Box<Term>),
    /// To the type of the whole: wrapping into a C integer, "is not zero or null" into `boolean`,
    /// and 0 or 1 out of it.
    Cast(Box<Term>),
    Forall(Vec<Binder>, Box<Term>),
    Exists(Vec<Binder>, Box<Term>),
    Let(Binder, Box<Term>, Box<Term>),
    /// `\at` and `\old`.
    At(Box<Term>, Label),
    /// One label for each that the function declares, and arguments of its parameters' kinds.
    Apply(LogicId, Vec<Label>, Vec<Term>),
    Primitive(Primitive, Vec<Label>, Vec<Term>),
    /// `\valid` or `\valid_read` of a pointer or a set of them. A label is an enclosing `At`.
    Valid {
        pointer: Box<Term>,
        write: bool,
    },
    /// Of pointers or sets of them.
    Separated(Vec<Term>),
    /// Whether two pointers have the same `\base_addr`.
    SameBlock(Box<Term>, Box<Term>),
    /// `low .. high`, inclusive. It stands only as an index or a pointer's offset, and only in
    /// `assigns`, `\valid` and `\separated`. Membership is spelled out as comparisons.
    Range(Option<Box<Term>>, Option<Box<Term>>),
    /// `\union` and `{a, b}`, at the top of a set.
    Union(Vec<Term>),
}

/// A program point whose state a term reads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Label {
    /// The point of the annotation itself, also inside an `At`: `\old(\at(x, Here))` is `x`.
    Here,
    Pre,
    Old,
    Post,
    Init,
    LoopEntry,
    LoopCurrent,
    Statement(LabelId),
    /// A label parameter of the enclosing logic definition or fact, by position.
    Parameter(usize),
}
