//! `\with`: a struct or an array that is another but for one part.

use super::Checker;
use crate::acsl::syntax::{Expr, Step};
use crate::acsl::terms::{self, wrap};
use crate::error::Fallible;
use crate::typed::{Primitive, Term, TermKind, Type};

impl Checker<'_> {
    pub(super) fn update(&mut self, whole: &Expr, steps: &[Step], value: &Expr) -> Fallible<Term> {
        let (whole, mut definitions) = (self.term(whole)?, Vec::new());
        let mut part = self.share(whole, &mut definitions);
        for step in steps {
            part = match (step, part.ty.clone()) {
                (Step::Field(name), _) => self.member(part, name)?,
                (Step::Index(index), Type::Array(element, _)) => {
                    let index = self.integer(index)?;
                    let index = self.share(index, &mut definitions);
                    wrap(part, *element, |array| TermKind::Element(array, Box::new(index)))
                }
                _ => return self.mismatch("an array", &part),
            };
        }
        let value = self.term(value)?;
        let mut value = self.convert(value, &part.ty)?;
        let mut pending = steps.len();
        while pending > 0 {
            let (what, whole, index) = match part.kind {
                TermKind::Field(whole, index) => (Primitive::WithField(index), *whole, None),
                TermKind::Element(array, index) => (Primitive::WithElement, *array, Some(*index)),
                _ => unreachable!("each step has made one"),
            };
            // An anonymous member is a step that is not written.
            let is_anonymous = matches!((&whole.kind, what), (TermKind::Field(outer, at), Primitive::WithField(_))
                if matches!(outer.ty, Type::Struct(id) if self.scope.fields(id)[*at].name.is_empty()));
            pending -= usize::from(!is_anonymous);
            let operands = [whole.clone()].into_iter().chain(index).chain([value]).collect();
            value = Term {
                kind: TermKind::Primitive(what, Vec::new(), operands),
                ty: whole.ty.clone(),
                span: whole.span,
            };
            part = whole;
        }
        Ok(terms::defining(definitions, value))
    }
}
