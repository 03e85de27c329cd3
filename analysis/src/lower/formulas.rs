//! ACSL terms as core formulas.

use faultline_frontend::Span;
use faultline_frontend::typed::{Label, LabelId, Term, TermKind, VarId};
use faultline_ir::{
    BinaryOp, Binder, Expr, ExprKind, Place, PlaceKind, Primitive, State, Supported, Type, UnaryOp,
    unsupported,
};

use super::Origins;

/// What the names and labels of an annotation stand for.
#[derive(Clone, Copy)]
pub(super) struct Formulas<'a> {
    pub origins: &'a Origins,
    /// In a function's contract, these stand for the values that were passed.
    pub parameters: &'a [VarId],
    pub old: State,
    /// The annotation is a postcondition.
    pub is_final: bool,
    pub loop_entry: Option<State>,
    pub loop_current: Option<State>,
    pub labels: &'a [(LabelId, State)],
}

impl<'a> Formulas<'a> {
    pub fn new(origins: &'a Origins) -> Formulas<'a> {
        Formulas {
            origins,
            parameters: &[],
            old: State::Pre,
            is_final: false,
            loop_entry: None,
            loop_current: None,
            labels: &[],
        }
    }

    pub fn term(self, term: &Term) -> Supported<Expr> {
        let boxed = |term: &Term| self.term(term).map(Box::new);
        let all = |terms: &[Term]| terms.iter().map(|it| self.term(it)).collect::<Supported<_>>();
        let mut ty = erased(&term.ty);
        if let (TermKind::Unary(..) | TermKind::Binary(..), Type::Int(_)) = (&term.kind, &ty) {
            ty = Type::Integer;
        }
        let kind = match &term.kind {
            TermKind::Integer(value) => ExprKind::Integer(*value),
            TermKind::Boolean(truth) => ExprKind::Boolean(*truth),
            TermKind::Null => ExprKind::Null,
            TermKind::Result => ExprKind::Result,
            TermKind::ExitStatus => ExprKind::ExitStatus,
            TermKind::Bound(id) => ExprKind::Bound(*id),
            TermKind::Variable(id) if let Some(position) = self.position(*id) => {
                ExprKind::Argument(position)
            }
            TermKind::Variable(_)
            | TermKind::Deref(_)
            | TermKind::Element(..)
            | TermKind::Field(..) => ExprKind::Load(self.place(term, false)?),
            TermKind::AddressOf(inner) | TermKind::Decay(inner) => {
                ExprKind::Address(self.place(inner, false)?)
            }
            TermKind::Unary(op, a) if a.ty == Type::Boolean && *op != UnaryOp::Negate => {
                ExprKind::Unary(UnaryOp::Not, boxed(a)?)
            }
            TermKind::Unary(op, a) => ExprKind::Unary(*op, boxed(a)?),
            TermKind::Binary(op, a, b) => binary(*op, boxed(a)?, boxed(b)?),
            TermKind::Implies(a, b) => ExprKind::Implies(boxed(a)?, boxed(b)?),
            TermKind::Conditional(a, b, c) => {
                ExprKind::Conditional(boxed(a)?, boxed(b)?, boxed(c)?)
            }
            TermKind::Cast(a) => ExprKind::Convert(boxed(a)?),
            TermKind::Forall(binders, a) => {
                ExprKind::Forall(binders.iter().map(binder).collect(), boxed(a)?)
            }
            TermKind::Exists(binders, a) => {
                ExprKind::Exists(binders.iter().map(binder).collect(), boxed(a)?)
            }
            TermKind::Let(name, a, b) => ExprKind::Let(binder(name), boxed(a)?, boxed(b)?),
            TermKind::At(a, label) => ExprKind::At(boxed(a)?, self.state(*label, term.span)?),
            TermKind::Apply(id, labels, arguments) => {
                let states = labels.iter().map(|&label| self.state(label, term.span));
                ExprKind::Apply(*id, states.collect::<Supported<_>>()?, all(arguments)?)
            }
            TermKind::Primitive(Primitive::Function(id), ..) => ExprKind::Function(*id),
            TermKind::Primitive(primitive, labels, arguments) => {
                let states = labels.iter().map(|&label| self.state(label, term.span));
                ExprKind::Primitive(*primitive, states.collect::<Supported<_>>()?, all(arguments)?)
            }
            TermKind::Valid { pointer, write } => {
                ExprKind::Valid { pointer: boxed(pointer)?, write: *write }
            }
            TermKind::Separated(pointers) => ExprKind::Separated(all(pointers)?),
            TermKind::SameBlock(a, b) => ExprKind::SameBlock(boxed(a)?, boxed(b)?),
            TermKind::Range(low, high) => {
                let [low, high] = [low, high].map(|end| end.as_deref().map(boxed).transpose());
                ExprKind::Range(low?, high?)
            }
            TermKind::Union(members) => ExprKind::Union(all(members)?),
        };
        Ok(Expr { kind, ty, origin: self.origins.of(term.span) })
    }

    fn position(self, variable: VarId) -> Option<usize> {
        self.parameters.iter().position(|&parameter| parameter == variable)
    }

    /// The object that a term names. `in_frame`, an `\at` says when to find it.
    pub fn place(self, term: &Term, in_frame: bool) -> Supported<Place> {
        let inner = |term: &Term| self.place(term, in_frame).map(Box::new);
        let kind = match &term.kind {
            TermKind::Variable(id) if self.position(*id).is_none() => {
                PlaceKind::Variable((*id).into())
            }
            TermKind::Deref(pointer) => PlaceKind::Deref(self.term(pointer)?.into()),
            TermKind::Element(array, index) => {
                PlaceKind::Element(inner(array)?, self.term(index)?.into())
            }
            TermKind::Field(whole, index) => PlaceKind::Field(inner(whole)?, *index),
            TermKind::At(place, label) if in_frame => {
                PlaceKind::At(inner(place)?, self.state(*label, term.span)?)
            }
            _ => PlaceKind::Value(self.term(term)?.into()),
        };
        Ok(Place { kind, ty: term.ty.clone(), origin: self.origins.of(term.span) })
    }

    fn state(self, label: Label, span: Span) -> Supported<State> {
        let state = match label {
            Label::Here => Some(State::Here),
            Label::Post => self.is_final.then_some(State::Here),
            Label::Pre => Some(State::Pre),
            Label::Old => Some(self.old),
            Label::Init => Some(State::Init),
            Label::LoopEntry => self.loop_entry,
            Label::LoopCurrent => self.loop_current,
            Label::Statement(id) => self.labels.iter().rfind(|it| it.0 == id).map(|it| it.1),
            Label::Parameter(position) => Some(State::Parameter(position)),
        };
        state.map_or_else(
            || unsupported("a label that not every path has passed", self.origins.of(span)),
            Ok,
        )
    }
}

/// The prover knows a list, a set or a value of a declared type as an integer.
pub(super) fn erased(ty: &Type) -> Type {
    if let Type::Abstract(..) = ty { Type::Integer } else { ty.clone() }
}

pub(super) fn binder(typed: &Binder) -> Binder {
    Binder { ty: erased(&typed.ty), ..typed.clone() }
}

fn binary(op: BinaryOp, a: Box<Expr>, b: Box<Expr>) -> ExprKind {
    match (op, &a.ty) {
        (BinaryOp::BitAnd, Type::Boolean) => ExprKind::Binary(BinaryOp::And, a, b),
        (BinaryOp::BitOr, Type::Boolean) => ExprKind::Binary(BinaryOp::Or, a, b),
        (BinaryOp::Lt | BinaryOp::Le | BinaryOp::Gt | BinaryOp::Ge, Type::Pointer(_)) => {
            ExprKind::InOrder(op, a, b)
        }
        _ => ExprKind::Binary(op, a, b),
    }
}
