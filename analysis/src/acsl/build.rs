//! Constructors of terms. What they make has no position in a file.

use faultline_frontend::Span;
use faultline_frontend::typed::{
    BinaryOp, Binder, BinderId, Program, Term, TermKind, Type, UnaryOp, VarId,
};

/// The variable of the quantifiers that are made here. No binder of a program has this id.
pub(crate) const INDEX: BinderId = BinderId(u32::MAX - 1);

pub(crate) const COMPARISONS: [BinaryOp; 6] =
    [BinaryOp::Eq, BinaryOp::Lt, BinaryOp::Gt, BinaryOp::Le, BinaryOp::Ge, BinaryOp::Ne];

pub(crate) fn term(kind: TermKind, ty: Type) -> Term {
    Term { kind, ty, span: Span::default() }
}

pub(crate) fn predicate(kind: TermKind) -> Term {
    term(kind, Type::Boolean)
}

pub(crate) fn integer(value: i128) -> Term {
    term(TermKind::Integer(value), Type::Integer)
}

pub(crate) fn variable(program: &Program, id: VarId) -> Term {
    term(TermKind::Variable(id), program[id].ty.clone())
}

pub(crate) fn index() -> Term {
    term(TermKind::Bound(INDEX), Type::Integer)
}

pub(crate) fn is_integer(term: &Term) -> bool {
    matches!(term.ty, Type::Int(_) | Type::Integer)
}

pub(crate) fn is_pointer(term: &Term) -> bool {
    matches!(term.ty, Type::Pointer(_))
}

pub(crate) fn binary(op: BinaryOp, a: Term, b: Term) -> Term {
    let ty = match op {
        _ if op.is_comparison() => Type::Boolean,
        BinaryOp::And | BinaryOp::Or => Type::Boolean,
        _ if is_pointer(&a) && !is_pointer(&b) => a.ty.clone(),
        _ => Type::Integer,
    };
    term(TermKind::Binary(op, Box::new(a), Box::new(b)), ty)
}

pub(crate) fn plus(a: &Term, offset: i128) -> Term {
    super::linear::simplified(&binary(BinaryOp::Add, a.clone(), integer(offset)))
}

pub(crate) fn minus(a: &Term, b: &Term) -> Term {
    super::linear::Linear::of(&binary(BinaryOp::Sub, a.clone(), b.clone())).term()
}

pub(crate) fn equal(a: Term, b: Term) -> Term {
    binary(BinaryOp::Eq, a, b)
}

pub(crate) fn all(parts: impl IntoIterator<Item = Term>) -> Term {
    let all = parts.into_iter().reduce(|a, b| binary(BinaryOp::And, a, b));
    all.unwrap_or(predicate(TermKind::Boolean(true)))
}

pub(crate) fn implies(condition: Term, then: Term) -> Term {
    match condition.kind {
        TermKind::Boolean(true) => then,
        _ => predicate(TermKind::Implies(Box::new(condition), Box::new(then))),
    }
}

/// `\forall integer k; low <= k < high ==> body`, where the body names `k` by [`index`].
pub(crate) fn for_range(low: &Term, high: &Term, body: Term) -> Term {
    let is_successor = |it: &Term| {
        let sum = super::linear::Linear::of(it);
        sum.constant == 1 && !sum.parts.is_empty()
    };
    let from = match is_successor(low) {
        true => binary(BinaryOp::Lt, plus(low, -1), index()),
        false => binary(BinaryOp::Le, low.clone(), index()),
    };
    let to = match is_successor(high) {
        true => binary(BinaryOp::Le, index(), plus(high, -1)),
        false => binary(BinaryOp::Lt, index(), high.clone()),
    };
    let binder = Binder { id: INDEX, name: "k".into(), ty: Type::Integer };
    predicate(TermKind::Forall(vec![binder], Box::new(implies(all([from, to]), body))))
}

/// `low .. high`.
pub(crate) fn range(low: Option<Term>, high: Option<Term>) -> Term {
    term(TermKind::Range(low.map(Box::new), high.map(Box::new)), Type::Integer)
}

/// An array as the pointer to its first element, and anything else as it is.
pub(crate) fn decayed(whole: Term) -> Term {
    match &whole.ty {
        Type::Array(element, _) => {
            let ty = element.pointer();
            term(TermKind::Decay(Box::new(whole)), ty)
        }
        _ => whole,
    }
}

/// `*pointer`.
pub(crate) fn target(pointer: Term) -> Term {
    let ty = pointer.ty.element().cloned().unwrap_or(Type::Void);
    match pointer.kind {
        TermKind::AddressOf(place) => *place,
        _ => term(TermKind::Deref(Box::new(pointer)), ty),
    }
}

/// `whole[index]`, of an array or a pointer.
pub(crate) fn element(whole: Term, index: Term) -> Term {
    match (&whole.kind, whole.ty.clone()) {
        (TermKind::Decay(array), _) => element((**array).clone(), index),
        (_, Type::Array(ty, _)) => term(TermKind::Element(whole.into(), index.into()), *ty),
        _ => target(binary(BinaryOp::Add, whole, index)),
    }
}

/// The array or pointer and the index of an [`element`].
pub(crate) fn as_element(term: &Term) -> Option<(&Term, &Term)> {
    match &term.kind {
        TermKind::Element(array, index) => Some((array, index)),
        TermKind::Deref(pointer) => match &pointer.kind {
            TermKind::Binary(BinaryOp::Add, base, index) => Some((base, index)),
            _ => None,
        },
        _ => None,
    }
}

/// "It is not zero or null."
pub(crate) fn truth(value: Term) -> Term {
    match &value.kind {
        _ if value.ty == Type::Boolean => value,
        TermKind::Cast(inner) if inner.ty == Type::Boolean => (**inner).clone(),
        TermKind::Integer(number) => predicate(TermKind::Boolean(*number != 0)),
        _ if is_pointer(&value) => {
            let null = term(TermKind::Null, value.ty.clone());
            binary(BinaryOp::Ne, value, null)
        }
        _ => binary(BinaryOp::Ne, value, integer(0)),
    }
}

/// A truth value as 0 or 1, and anything else as it is.
pub(crate) fn number(value: Term) -> Term {
    match value.ty {
        Type::Boolean => term(TermKind::Cast(Box::new(value)), Type::Integer),
        _ => value,
    }
}

/// The negation, moved inwards.
pub(crate) fn not(formula: &Term) -> Term {
    use BinaryOp::*;
    let flipped = |op, a: &Term, b: &Term| binary(op, a.clone(), b.clone());
    match &formula.kind {
        TermKind::Boolean(value) => predicate(TermKind::Boolean(!value)),
        TermKind::Unary(UnaryOp::Not, inner) => (**inner).clone(),
        TermKind::Cast(inner) if inner.ty != Type::Boolean => not(&truth((**inner).clone())),
        TermKind::Binary(Eq, a, b) => flipped(Ne, a, b),
        TermKind::Binary(Ne, a, b) => flipped(Eq, a, b),
        TermKind::Binary(Lt, a, b) => flipped(Ge, a, b),
        TermKind::Binary(Le, a, b) => flipped(Gt, a, b),
        TermKind::Binary(Gt, a, b) => flipped(Le, a, b),
        TermKind::Binary(Ge, a, b) => flipped(Lt, a, b),
        TermKind::Binary(And, a, b) => binary(Or, not(a), not(b)),
        TermKind::Binary(Or, a, b) => binary(And, not(a), not(b)),
        TermKind::Implies(a, b) => binary(And, (**a).clone(), not(b)),
        TermKind::Exists(binders, body) => {
            let mut parts: Vec<Term> = conjuncts(body).into_iter().cloned().collect();
            let last = parts.pop().expect("there is a conjunct");
            predicate(TermKind::Forall(binders.clone(), implies(all(parts), not(&last)).into()))
        }
        TermKind::Forall(binders, body) => {
            predicate(TermKind::Exists(binders.clone(), not(body).into()))
        }
        _ => predicate(TermKind::Unary(UnaryOp::Not, Box::new(formula.clone()))),
    }
}

pub(crate) fn conjuncts(formula: &Term) -> Vec<&Term> {
    match &formula.kind {
        TermKind::Binary(BinaryOp::And, a, b) => [conjuncts(a), conjuncts(b)].concat(),
        _ => vec![formula],
    }
}

/// `a ==> b && c ==> d` as its conditions `a`, `b` and `c`, and its conclusion `d`.
pub(crate) fn conditions(formula: &Term) -> (Vec<&Term>, &Term) {
    match &formula.kind {
        TermKind::Implies(condition, then) => {
            let (further, conclusion) = conditions(then);
            ([conjuncts(condition), further].concat(), conclusion)
        }
        _ => (Vec::new(), formula),
    }
}
