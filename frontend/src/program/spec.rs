//! ACSL terms, contracts, loop annotations and logic declarations.

use super::mirror::{View, mirror, or_note};
use super::{AxiomaticId, BinaryOp, BinderId, LabelId, LogicId, Type, UnaryOp, VarId};
use crate::{Note, Span, typed};

mirror! {
    /// A term, or with [`Type::Boolean`] a predicate.
    ///
    /// Integers of all types mix without conversion, and arithmetic on them is exact. Every crossing
    /// between `boolean` and another type is a [`TermKind::Cast`].
    struct Term {
        kind: TermKind,
        /// A term that holds a range or a union is a set, and has the type of its members.
        ty: Type { |it: &typed::Term, program| super::types::of_value(&it.ty, program) },
        span: Span,
    }

    enum TermKind {
        Integer(a: i128),
        Boolean(a: bool),
        Null,
        Result,
        ExitStatus,
        Bound(a: BinderId),
        Variable(a: VarId),
        /// `*p`. `p[i]` is `*(p + i)`, and `p->f` is `(*p).f`.
        Deref(a: Box<Term>),
        /// `a[i]`, of a term whose type is an array.
        Element(a: Box<Term>, b: Box<Term>),
        Field(a: Box<Term>, b: usize),
        AddressOf(a: Box<Term>),
        /// An array lvalue as the pointer to its first element.
        Decay(a: Box<Term>),
        Unary(a: UnaryOp, b: Box<Term>),
        /// `+` has its pointer on the left. `==` and `!=` take two of a kind: integers, booleans,
        /// pointers, structs or arrays. `<==>` is `==`, `^^` is `!=`, and a chain is a conjunction.
        Binary(a: BinaryOp, b: Box<Term>, c: Box<Term>),
        Implies(a: Box<Term>, b: Box<Term>),
        /// Also `\abs`, and `\min` and `\max` of two terms.
        Conditional(a: Box<Term>, b: Box<Term>, c: Box<Term>),
        /// To the type of the whole: wrapping into a C integer, "is not zero or null" into `boolean`,
        /// and 0 or 1 out of it.
        Cast(a: Box<Term>),
        Forall(a: Vec<Binder>, b: Box<Term>),
        Exists(a: Vec<Binder>, b: Box<Term>),
        Let(a: Binder, b: Box<Term>, c: Box<Term>),
        /// `\at` and `\old`.
        At(a: Box<Term>, b: Label),
        /// One label for each that the function declares, and arguments of its parameters' kinds.
        Apply(a: LogicId, b: Vec<Label>, c: Vec<Term>),
        /// `\valid` or `\valid_read` of a pointer or a set of them. A label is an enclosing `At`.
        Valid { pointer: Box<Term>, write: bool },
        /// Of pointers or sets of them.
        Separated(a: Vec<Term>),
        /// Whether two pointers have the same `\base_addr`.
        SameBlock(a: Box<Term>, b: Box<Term>),
        /// `low .. high`, inclusive. It stands only as an index or a pointer's offset, and only in
        /// `assigns`, `\valid` and `\separated`. Membership is spelled out as comparisons.
        Range(a: Option<Box<Term>>, b: Option<Box<Term>>),
        /// `\union` and `{a, b}`, at the top of a set.
        Union(a: Vec<Term>),
    }

    struct Binder {
        id: BinderId,
        name: String,
        ty: Type,
    }

    /// A program point whose state a term reads.
    #[derive(Copy, PartialEq, Eq, Hash)]
    enum Label {
        /// The point of the annotation itself, also inside an `At`: `\old(\at(x, Here))` is `x`.
        Here,
        Pre,
        Old,
        Post,
        Init,
        LoopEntry,
        LoopCurrent,
        Statement(a: LabelId),
        /// A label parameter of the enclosing logic definition or fact, by position.
        Parameter(a: usize),
    }

    /// A predicate that the user states.
    struct Clause {
        name: Option<String>,
        role: Role,
        predicate: Term,
        /// From the keyword to just before the semicolon.
        span: Span,
    }

    /// Whether a clause is to be proved, assumed afterwards, or both.
    #[derive(Copy, PartialEq, Eq)]
    enum Role { Assert, Check, Admit }

    #[derive(Default)]
    struct Contract {
        /// The clauses outside any named behavior are a behavior without a name.
        behaviors: Vec<Behavior>,
        complete: Vec<BehaviorSet>,
        disjoint: Vec<BehaviorSet>,
        terminates: Option<Clause>,
        decreases: Option<Measure>,
    }

    #[derive(Default)]
    struct Behavior {
        name: Option<String>,
        assumes: Vec<Clause>,
        requires: Vec<Clause>,
        ensures: Vec<Clause>,
        exits: Vec<Clause>,
        assigns: Option<Assigns>,
    }

    struct BehaviorSet {
        /// Positions in [`Contract::behaviors`].
        members: Vec<usize>,
        span: Span,
    }

    /// All `assigns` clauses of a behavior or loop, without `\result` and `\from`.
    struct Assigns {
        /// Lvalues or sets of them. `\nothing` has none.
        locations: Vec<Term>,
        span: Span,
    }

    /// A `loop variant` or `decreases` clause.
    struct Measure {
        term: Term,
        /// The predicate after `for`, which takes the old and the new value.
        relation: Option<LogicId>,
        span: Span,
    }

    #[derive(Default)]
    struct LoopSpec {
        /// Each with the behaviors of its `for`.
        invariants: Vec<(Clause, Vec<String>)>,
        assigns: Option<Assigns>,
        variant: Option<Measure>,
    }

    /// A predicate or logic function. Overloads are separate entries.
    #[non_exhaustive]
    struct LogicFunction {
        name: String,
        span: Span,
        /// The number of label parameters: one where none is written. With one, `Here` stands for it.
        labels: usize,
        parameters: Vec<Binder>,
        result: Type,
        definition: Result<Definition, Note> { definition },
        axiomatic: Option<AxiomaticId>,
    }

    enum Definition {
        /// It may be recursive.
        Body(a: Term),
        Inductive(a: Vec<Proposition>),
        /// Known only by axioms, with its `reads` clause if it has one.
        Declared(a: Option<Vec<Term>>),
    }

    /// A closed predicate that holds for all states at its labels.
    struct Proposition {
        /// As [`LogicFunction::labels`].
        labels: usize,
        predicate: Term,
    }

    /// A lemma, or with [`Role::Admit`] an axiom.
    #[non_exhaustive]
    struct Fact {
        name: String,
        span: Span,
        role: Role,
        proposition: Result<Proposition, Note> { proposition },
        axiomatic: Option<AxiomaticId>,
    }
}

fn definition(
    of: &typed::LogicFunction,
    program: &typed::Program,
) -> Option<Result<Definition, Note>> {
    Some(or_note(of.definition.as_ref(), of.span, program))
}

fn proposition(of: &typed::Fact, program: &typed::Program) -> Option<Result<Proposition, Note>> {
    Some(or_note(of.proposition.as_ref(), of.span, program))
}
