//! Annotations as written, before names and types are known.

use std::rc::Rc;

use super::Tag;
use super::theories::Collection;
use crate::typed::{BinaryOp, FloatType, Jump, Primitive, Role, Type, UnaryOp};
use crate::{Note, Span};

#[derive(Clone, Debug)]
pub(super) struct Word {
    pub text: Rc<str>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) struct Expr {
    pub kind: ExprKind,
    pub span: Span,
    /// The longest path to a leaf. Bounding it bounds the recursion of every later pass.
    pub height: usize,
}

#[derive(Debug)]
pub(super) enum ExprKind {
    Integer(i128),
    /// Digits times a base to a power, and the type that a suffix rounds it to.
    Real(i128, u8, i16, Option<FloatType>),
    Name(Call),
    Unary(UnaryOp, Box<Expr>),
    Plus(Box<Expr>),
    Deref(Box<Expr>),
    AddressOf(Box<Expr>),
    Infix(Infix, Box<Expr>, Box<Expr>),
    /// Two or more operands of `&&` or `||`.
    Junction(BinaryOp, Vec<Expr>),
    /// Operands, and the comparisons between them.
    Chain(Vec<Expr>, Vec<BinaryOp>),
    Conditional(Box<[Expr; 3]>),
    Index(Box<Expr>, Box<Expr>),
    Field(Box<Expr>, Word),
    Cast(Box<TypeName>, Box<Expr>),
    SizeOfType(Box<TypeName>),
    SizeOf(Box<Expr>),
    Binding(Binding, Vec<Parameter>, Box<Expr>),
    Let(Word, Box<Expr>, Box<Expr>),
    Range(Option<Box<Expr>>, Option<Box<Expr>>),
    /// `{whole \with .field[index] = value}`.
    With(Box<Expr>, Vec<Step>, Box<Expr>),
    /// `[| a, b |]`.
    List(Vec<Expr>),
    /// `{a, b}`.
    Set(Vec<Expr>),
    /// `{member | binders; guard}`.
    Comprehension(Box<Expr>, Vec<Parameter>, Option<Box<Expr>>),
    /// What it is, as the subject of "is not supported".
    Unsupported(String),
}

#[derive(Debug)]
pub(super) enum Step {
    Field(Word),
    Index(Expr),
}

/// `name`, `name{L}`, `name(a)` or `name{L}(a)`, with or without a backslash.
#[derive(Debug)]
pub(super) struct Call {
    pub name: Word,
    pub labels: Vec<Word>,
    pub arguments: Vec<Expr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Infix {
    Arithmetic(BinaryOp),
    Implies,
    Iff,
    Xor,
    BitImplies,
    BitIff,
    In,
    /// `*^`.
    Repeat,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    Forall,
    Exists,
    Lambda,
}

#[derive(Clone, Debug)]
pub(super) struct TypeName {
    pub base: BaseType,
    /// Applied to the base in order.
    pub derived: Vec<Derived>,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub(super) enum BaseType {
    Known(Type),
    Named(Word),
    Tagged(Tag, Word),
    Collection(Collection, Box<TypeName>),
}

#[derive(Clone, Debug)]
pub(super) enum Derived {
    Pointer,
    Array(Option<Rc<Expr>>),
    Function,
}

#[derive(Debug)]
pub(super) struct Parameter {
    pub name: Word,
    pub ty: TypeName,
}

#[derive(Debug)]
pub(super) struct Statement {
    pub name: Option<String>,
    pub role: Role,
    pub predicate: Expr,
}

/// The operands of `assigns`.
#[derive(Debug)]
pub(super) struct Locations {
    pub written: Vec<Expr>,
    pub from: Vec<Expr>,
}

/// A clause of a contract, of a loop annotation or of a code annotation.
#[derive(Debug)]
pub(super) struct Clause {
    pub kind: ClauseKind,
    /// The names after `for`.
    pub behaviors: Vec<Word>,
    pub span: Span,
}

#[derive(Debug)]
pub(super) enum ClauseKind {
    Requires(Statement),
    Assumes(Statement),
    Ensures(Statement),
    Exits(Statement),
    Jumps(Jump, Statement),
    Terminates(Statement),
    /// An assertion or a loop invariant.
    Holds(Statement),
    Assigns(Locations),
    /// `decreases` or `loop variant`, and the relation after `for`.
    Measure(Expr, Option<Word>),
    /// The clauses that follow belong to this behavior, or to none.
    Behavior(Option<Word>),
    Complete(Vec<Word>),
    Disjoint(Vec<Word>),
    /// `allocates` or `frees`.
    Lifetimes(Primitive, Vec<Expr>),
    /// It asks nothing of the program, as a pragma.
    Vacuous,
    Unsupported(String),
}

#[derive(Debug)]
pub(super) enum Declaration {
    Function(Function),
    Fact(Role, Proposition),
    Axiomatic(Vec<Declaration>),
    Alias(Word, TypeName),
    /// An algebraic type, or without constructors an abstract one.
    DataType {
        name: Word,
        constructors: Vec<Constructor>,
        polymorphic: bool,
    },
    ModelField(Word),
    /// A statement about the program that we cannot check, and its name.
    Unsupported(Word, Note),
}

#[derive(Debug)]
pub(super) struct Constructor {
    pub name: Word,
    pub arguments: Vec<TypeName>,
}

#[derive(Debug)]
pub(super) struct Function {
    pub name: Word,
    pub labels: Vec<Word>,
    pub polymorphic: bool,
    pub parameters: Vec<Parameter>,
    /// The parameter list without its names, which tells `long` from `long long`.
    pub spelling: String,
    /// A predicate has none.
    pub result: Option<TypeName>,
    pub body: Body,
}

#[derive(Debug)]
pub(super) enum Body {
    Term(Expr),
    Cases(Vec<Proposition>),
    Reads(Vec<Expr>),
    Absent,
}

#[derive(Debug)]
pub(super) struct Proposition {
    pub name: Word,
    pub labels: Vec<Word>,
    pub polymorphic: bool,
    pub predicate: Expr,
    pub span: Span,
}

impl ExprKind {
    pub(super) fn height(&self) -> usize {
        fn tallest<'a>(operands: impl IntoIterator<Item = &'a Expr>) -> usize {
            operands.into_iter().map(|operand| operand.height).max().unwrap_or(0)
        }
        let balanced =
            |operands: &[Expr]| tallest(operands) + operands.len().max(1).ilog2() as usize;
        let binders = |list: &[Parameter]| list.iter().map(|p| p.ty.height()).max().unwrap_or(0);
        1 + match self {
            Self::Integer(_) | Self::Real(..) | Self::Unsupported(_) => 0,
            Self::Name(call) if matches!(&*call.name.text, "\\concat") => {
                tallest(&call.arguments) + call.arguments.len()
            }
            Self::Name(call) => balanced(&call.arguments),
            Self::List(all) => tallest(all) + all.len(),
            Self::Unary(_, a) | Self::Plus(a) | Self::Deref(a) | Self::AddressOf(a) => a.height,
            Self::Field(a, _) | Self::SizeOf(a) => a.height,
            Self::Infix(_, a, b) | Self::Index(a, b) | Self::Let(_, a, b) => a.height.max(b.height),
            Self::Junction(_, all) | Self::Chain(all, _) | Self::Set(all) => balanced(all),
            Self::With(a, steps, b) => {
                let index = |step: &Step| if let Step::Index(it) = step { it.height } else { 0 };
                2 * steps.len() + steps.iter().map(index).fold(a.height.max(b.height), usize::max)
            }
            Self::Conditional(all) => tallest(&**all),
            Self::Cast(ty, a) => ty.height().max(a.height),
            Self::SizeOfType(ty) => ty.height(),
            Self::Binding(_, list, body) => binders(list).max(body.height),
            Self::Range(a, b) => tallest(a.as_deref().into_iter().chain(b.as_deref())),
            Self::Comprehension(a, list, b) => {
                binders(list).max(a.height).max(tallest(b.as_deref()))
            }
        }
    }
}

impl TypeName {
    fn height(&self) -> usize {
        let lengths = self.derived.iter().map(|derived| match derived {
            Derived::Array(Some(length)) => length.height,
            _ => 0,
        });
        lengths.max().unwrap_or(0)
    }
}

impl Expr {
    /// Its text, if it is a bare name.
    pub(super) fn word(&self) -> Option<&Word> {
        match &self.kind {
            ExprKind::Name(call) if call.labels.is_empty() && call.arguments.is_empty() => {
                Some(&call.name)
            }
            _ => None,
        }
    }

    pub(super) fn is(&self, name: &str) -> bool {
        self.word().is_some_and(|word| *word.text == *name)
    }

    /// Its parts, if it applies `name`.
    pub(super) fn call_of(&self, name: &str) -> Option<&Call> {
        match &self.kind {
            ExprKind::Name(call) if *call.name.text == *name => Some(call),
            _ => None,
        }
    }
}
