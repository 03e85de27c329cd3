//! Which labels a clause may name, and which state a term reads.

use super::Checker;
use crate::Span;
use crate::acsl::syntax::{Expr, Word};
use crate::acsl::{hint, terms};
use crate::error::{Fallible, invalid, invalid_with};
use crate::typed::{Label, Term, TermKind};

const OWN_LABELS: [&str; 7] = ["Here", "Pre", "Old", "Post", "Init", "LoopEntry", "LoopCurrent"];

pub(super) enum Labels {
    /// In or on a function. Only a clause about the end of something has `Old` and `Post`.
    Code { after: bool, in_loop: bool },
    /// The label parameters of a logic definition or fact.
    Parameters(Vec<Word>),
}

impl Default for Labels {
    fn default() -> Self {
        Self::Code { after: false, in_loop: false }
    }
}

impl Labels {
    pub(super) fn current(&self) -> Option<Label> {
        match self {
            Self::Code { .. } => Some(Label::Here),
            Self::Parameters(names) => (names.len() < 2).then_some(Label::Parameter(0)),
        }
    }
}

pub(super) fn at(term: Term, label: Label) -> Term {
    let ty = term.ty.clone();
    terms::wrap(term, ty, |term| TermKind::At(term, label))
}

impl Checker<'_> {
    pub(super) fn label(&mut self, name: &Word) -> Fallible<Label> {
        let (after, in_loop) = match &self.context.labels {
            Labels::Code { after, in_loop } => (*after, *in_loop),
            Labels::Parameters(names) => return label_parameter(names, name),
        };
        match &*name.text {
            "Here" => Ok(Label::Here),
            "Pre" => Ok(Label::Pre),
            "Init" => Ok(Label::Init),
            "Old" if after => Ok(Label::Old),
            "Post" if after => Ok(Label::Post),
            "LoopEntry" if in_loop => Ok(Label::LoopEntry),
            "LoopCurrent" if in_loop => Ok(Label::LoopCurrent),
            text => match (self.scope.label(text), text) {
                (Some(label), _) => Ok(Label::Statement(label)),
                (None, "Old" | "Post") => only_after(&format!("label `{text}`"), name.span),
                (None, "LoopEntry" | "LoopCurrent") => {
                    invalid(name.span, format!("label `{text}` has a meaning only in a loop"))
                }
                (None, _) => {
                    let help = hint::nearest(text, OWN_LABELS);
                    invalid_with(name.span, format!("unknown label `{text}`"), help)
                }
            },
        }
    }

    pub(super) fn old_label(&self, span: Span) -> Fallible<Label> {
        match self.context.labels {
            Labels::Code { after: true, .. } => Ok(Label::Old),
            Labels::Code { .. } => only_after("`\\old`", span),
            Labels::Parameters(_) => invalid_with(
                span,
                "`\\old` has no meaning in a logic declaration",
                Some("declare labels, as in `{Before, After}`, and use `\\at(x, Before)`".into()),
            ),
        }
    }

    pub(super) fn term_at(&mut self, operand: &Expr, label: Label, sets: bool) -> Fallible<Term> {
        Ok(at(self.in_state(label, |checker| checker.infer(operand, sets))?, label))
    }

    pub(super) fn in_state<T>(&mut self, label: Label, check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.state.replace(label);
        let checked = check(self);
        self.state = outer;
        checked
    }

    /// Whether a definition without labels depends on the program's state.
    pub(super) fn is_stateful(&self, body: &Term) -> bool {
        unlabelled_read(body).is_some()
            || terms::any(body, &mut |node| match node.kind {
                TermKind::Apply(id, ..) => self.logic.declared[id.0 as usize].stateful,
                TermKind::At(..) => true,
                TermKind::Primitive(_, ref labels, _) => !labels.is_empty(),
                _ => false,
            })
    }

    /// Where there are several labels, every read must pick one.
    pub(super) fn require_labels(&self, body: &Term) -> Fallible<()> {
        match (&self.context.labels, unlabelled_read(body)) {
            (Labels::Parameters(names), Some(span)) if names.len() > 1 => invalid_with(
                span,
                "this reads memory, and does not say at which label",
                Some(format!("write `\\at(..., {})`", names[0].text)),
            ),
            _ => Ok(()),
        }
    }
}

fn only_after<T>(what: &str, span: Span) -> Fallible<T> {
    let message = format!("{what} has a meaning only in `ensures`, `exits` and `assigns`");
    invalid_with(span, message, Some("`\\at(x, Pre)` is `x` on entry to the function".into()))
}

fn label_parameter(names: &[Word], name: &Word) -> Fallible<Label> {
    match (names.iter().position(|own| own.text == name.text), &*name.text) {
        (Some(position), _) => Ok(Label::Parameter(position)),
        (None, "Here") if names.len() < 2 => Ok(Label::Parameter(0)),
        (None, "Init") => Ok(Label::Init),
        (None, text) => {
            let help = hint::nearest(text, names.iter().map(|own| &*own.text))
                .unwrap_or(format!("labels are declared after the name, as in `name{{{text}}}`"));
            invalid_with(name.span, format!("this declaration has no label `{text}`"), Some(help))
        }
    }
}

/// The first read of memory that no `\at` encloses.
fn unlabelled_read(term: &Term) -> Option<Span> {
    match &term.kind {
        TermKind::At(..) => None,
        TermKind::Variable(_) | TermKind::Deref(_) | TermKind::Valid { .. } => Some(term.span),
        TermKind::AddressOf(place) | TermKind::Decay(place) => read_for_address(place),
        _ => terms::operands(term).into_iter().find_map(unlabelled_read),
    }
}

fn read_for_address(place: &Term) -> Option<Span> {
    match &place.kind {
        TermKind::Deref(pointer) => unlabelled_read(pointer),
        TermKind::Field(whole, _) => read_for_address(whole),
        TermKind::Element(whole, index) => {
            read_for_address(whole).or_else(|| unlabelled_read(index))
        }
        _ => None,
    }
}
