//! Values of any type: arbitrary ones, zero, and their equality.

use faultline_ir::Type;
use faultline_logic::{Interval, Term};

use super::Memory;
use crate::Value;
use crate::leaves::{self, Leaf};

impl Memory<'_> {
    /// Any value of a type.
    pub fn fresh(&mut self, name: &str, ty: &Type) -> Value {
        let (leaves, blocks) = (leaves::leaves(self.program, ty), self.existing_blocks());
        let range = |leaf: &Leaf| if leaf.is_block() { blocks } else { leaf.range() };
        leaves.iter().map(|leaf| self.terms.variable(name, leaf.sort(), range(leaf))).collect()
    }

    pub fn zero(&mut self, ty: &Type) -> Value {
        let leaves = leaves::leaves(self.program, ty);
        leaves.iter().map(|leaf| self.filled(leaf.dimensions.len(), Term::ZERO)).collect()
    }

    /// An array of this depth with one value in all its cells.
    pub(super) fn filled(&mut self, depth: usize, value: Term) -> Term {
        let indices = self.terms.indices(depth);
        self.terms.lambda(&indices, value)
    }

    pub fn equal(&mut self, a: &[Term], b: &[Term], ty: &Type) -> Term {
        let mut parts = Vec::new();
        for (leaf, (&a, &b)) in leaves::leaves(self.program, ty).iter().zip(a.iter().zip(b)) {
            let indices = self.terms.indices(leaf.dimensions.len());
            let inside = self.within_lengths(&indices, leaf);
            let (a, b) = (self.terms.read(a, &indices), self.terms.read(b, &indices));
            let same = self.terms.eq(a, b);
            let same = self.terms.implies(inside, same);
            parts.push(self.terms.forall(&indices, same));
        }
        self.terms.all(parts)
    }

    pub(super) fn within_length(&mut self, index: Term, length: Option<u64>) -> Term {
        self.terms.inside(
            index,
            Interval { low: Some(0), high: length.map(|length| i128::from(length) - 1) },
        )
    }

    pub(super) fn within_lengths(&mut self, indices: &[Term], leaf: &Leaf) -> Term {
        let each: Vec<Term> = indices
            .iter()
            .zip(&leaf.dimensions)
            .map(|(&i, size)| self.within_length(i, size.1))
            .collect();
        self.terms.all(each)
    }
}
