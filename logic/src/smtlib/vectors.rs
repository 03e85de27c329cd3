//! Which integers are printed as bit vectors.
//!
//! They are those that arithmetic connects with a bitwise operation. All have one width, in which
//! none of them overflows, so the two readings agree. What has no bounds stays an integer.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Op, RealOp};
use crate::{Meaning, Sort, Term, Terms};

/// Two 64-bit values can be multiplied only in more, which no solver would get through.
const WIDEST: u32 = 124;
/// Integer arithmetic copes with fewer masks and shifts than this.
const BIT_LEVEL: usize = 4;

#[derive(Default)]
pub(super) struct Vectors {
    /// With the arrays whose cells are vectors. A constant is printed as its place needs.
    members: FxHashSet<Term>,
    pub width: u32,
}

impl Terms {
    /// Masks, shifts and wrapping have become divisions by powers of two.
    pub(crate) fn is_bitwise(&self, term: Term) -> bool {
        match (self.op(term), self.args(term)) {
            (Op::Div | Op::Mod, &[_, by]) => self.as_int(by).is_some_and(|by| by.count_ones() == 1),
            (op, _) => op == Op::BitAnd,
        }
    }

    /// The bits that a term and its operands need in two's complement, unless that is too many.
    pub(crate) fn vector_width(
        &self,
        term: Term,
        done: &mut FxHashMap<Term, Option<u32>>,
    ) -> Option<u32> {
        if let Some(&width) = done.get(&term) {
            return width;
        }
        let bits = |end: Option<i128>| end.map(|end| 130 - end.unsigned_abs().leading_zeros());
        let range = self.interval(term);
        let own = bits(range.low).zip(bits(range.high)).map(|(low, high)| low.max(high));
        let width = own.filter(|&own| own <= WIDEST).and_then(|own| {
            self.vector_operands(term, done)
                .into_iter()
                .try_fold(own, |most, operand| Some(most.max(self.vector_width(operand, done)?)))
        });
        done.insert(term, width);
        width
    }

    /// As [`Terms::operands`]. The low bits of a sum or product depend only on those of its parts. So
    /// under a remainder by a power of two, these stand for one that is too wide.
    fn vector_operands(&self, term: Term, done: &mut FxHashMap<Term, Option<u32>>) -> Vec<Term> {
        let (mut pending, mut found) = (self.operands(term).to_vec(), Vec::new());
        let wraps = self.op(term) == Op::Mod && self.is_bitwise(term);
        while let Some(operand) = pending.pop() {
            if wraps
                && self.is_ring_operation(operand)
                && self.vector_width(operand, done).is_none()
            {
                pending.extend(self.args(operand));
            } else {
                found.push(operand);
            }
        }
        found
    }

    pub(super) fn is_ring_operation(&self, term: Term) -> bool {
        matches!(self.op(term), Op::Sum | Op::Add | Op::Scale(_) | Op::Mul)
    }

    /// Whether it is mostly about bits, with no quantifier or recursion, so that bit vectors suit it
    /// better than integers do.
    #[doc(hidden)]
    pub fn is_bit_level(&self, formula: Term) -> bool {
        let mut weight = 0;
        for term in self.subterms(&[formula]) {
            match self.op(term) {
                Op::Forall | Op::Lambda | Op::Float(..) | Op::Real(_) => return false,
                Op::BitAnd => weight += BIT_LEVEL,
                _ => weight += usize::from(self.is_bitwise(term)),
            }
        }
        let is_macro =
            |it| matches!(self.function(it).meaning, Meaning::Defined { recursive: false, .. });
        weight >= BIT_LEVEL && self.symbols(&[formula]).into_iter().all(is_macro)
    }

    /// "Or" is `a + b - (a & b)`, and "exclusive or" takes that away twice. A solver does far
    /// better without the adders.
    pub(super) fn as_disjunction(&self, sum: Term) -> Option<(&'static str, &[Term])> {
        let form = self.linear(sum);
        form.parts.iter().find_map(|&(part, factor)| {
            let (Op::BitAnd, operands @ &[a, b], -2..=-1) =
                (self.op(part), self.args(part), factor)
            else {
                return None;
            };
            let plain =
                self.linear(a).plus(&self.linear(b), 1)?.plus(&self.linear(part), factor)?;
            (plain == form).then_some((if factor == -1 { "bvor" } else { "bvxor" }, operands))
        })
    }

    /// The integers that an integer is computed from.
    fn operands(&self, term: Term) -> &[Term] {
        match self.op(term) {
            Op::Select | Op::Apply(_) | Op::Float(..) | Op::Real(_) => &[],
            Op::Ite => &self.args(term)[1..],
            _ => self.args(term),
        }
    }
}

impl Vectors {
    /// An array that is passed `whole` keeps its integer cells.
    pub fn new(terms: &Terms, subterms: &[Term], whole: &FxHashSet<Term>) -> Vectors {
        let mut pending = subterms.to_vec();
        let (mut vectors, mut widths) = (Vectors::default(), FxHashMap::default());
        pending.retain(|&it| terms.is_bitwise(it) && terms.vector_width(it, &mut widths).is_some());
        for &term in subterms
            .iter()
            .filter(|&&it| matches!(terms.op(it), Op::Float(..) | Op::Real(RealOp::OfFloat(_))))
        {
            pending.extend(
                [term]
                    .iter()
                    .chain(terms.args(term))
                    .filter(|&&it| terms.vector_width(it, &mut widths).is_some()),
            );
            // It holds every float, and every integer that one is converted to.
            vectors.width = 68;
        }
        let mut neighbours: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for &term in subterms.iter().filter(|&&term| terms.sort(term) == Sort::Int) {
            if terms.vector_width(term, &mut widths).is_some() {
                let array = (terms.op(term) == Op::Select).then(|| terms.cell(term).0);
                let array = array.filter(|&it| !whole.contains(&it) && terms.loose(it).is_empty());
                for other in terms.vector_operands(term, &mut widths).into_iter().chain(array) {
                    neighbours.entry(term).or_default().push(other);
                    neighbours.entry(other).or_default().push(term);
                }
            }
        }
        while let Some(term) = pending.pop() {
            if terms.as_int(term).is_none() && vectors.members.insert(term) {
                let width = widths.get(&term).copied().flatten();
                vectors.width = vectors.width.max(width.unwrap_or(0));
                pending.extend(neighbours.get(&term).into_iter().flatten());
            }
        }
        vectors
    }

    pub fn has(&self, term: Term) -> bool {
        self.members.contains(&term)
    }
}
