//! Which cells have been set.
//!
//! A cell is 0 if it is unset, 1 if it is set, and 2 if that is up to a caller or a callee. Only 1
//! is `\initialized`, and only reading a 0 is a run-time error.

use faultline_ir::Type;
use faultline_logic::{Interval, Sort, Term};

use super::{Chunk, Lvalue, Memory, Origin, Region, State, blocks};

/// The copy of an object with more scalars counts as readable throughout.
const MOST_COPIED: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Mark {
    Unset,
    Set,
    /// What was set stays so, and the rest is up to a callee.
    MaybeByCall,
    /// What was set stays so, and the rest may have been set or not.
    MaybeByLoop,
    /// It is taken to be readable, and no more.
    Unknown,
    /// It takes this number.
    Copied(Term),
}

impl Mark {
    pub const UNKNOWN: i128 = 2;
    pub const ANY: Interval = Interval { low: Some(0), high: Some(2) };
    const READABLE: Interval = Interval { low: Some(1), high: Some(2) };
}

impl Memory<'_> {
    /// The marks of a chunk before anything has changed them, unless they can be any.
    pub(super) fn first_marks(&mut self, of: &Chunk, origin: Origin) -> Option<Term> {
        if let Chunk::Variable(..) = of {
            return Some(self.filled(self.describe(of).1.depth(), Term::ONE));
        }
        if origin != Origin::Entry {
            return None;
        }
        let (cell, given) =
            (self.terms.indices(2), self.terms.input("set", Sort::Array(2), Mark::READABLE));
        let is_new =
            self.terms.inside(cell[0], Interval { low: None, high: Some(blocks::DYNAMIC - 1) });
        let is_new = if self.chunks.known.allocates { is_new } else { Term::FALSE };
        let is_static =
            self.terms.inside(cell[0], Interval::new(1, self.program.variables.len() as i128));
        let given = self.terms.read(given, &cell);
        let old = self.terms.ite(is_static, Term::ONE, given);
        let mark = self.terms.ite(is_new, Term::ZERO, old);
        Some(self.terms.lambda(&cell, mark))
    }

    pub fn mark(&mut self, state: &mut State, regions: &[Region], mark: Mark) {
        for region in regions.iter().filter(|_| self.chunks.known.tracks_unset).collect::<Vec<_>>()
        {
            let (chunk, is_variable) = (
                Chunk::Marks(Box::new(region.chunk.clone())),
                matches!(region.chunk, Chunk::Variable(..)),
            );
            let is_whole = is_variable && region.indices.is_empty() && region.guard == Term::TRUE;
            let stays_set = is_variable
                && !matches!(mark, Mark::Unset | Mark::Unknown | Mark::Copied(_))
                && !state.written.contains_key(&chunk);
            if stays_set || is_whole && mark == Mark::Set {
                state.reset(&chunk);
                continue;
            }
            let (array, outer) = (self.chunk(state, &chunk), self.fixed_indices(region));
            let inner = self.terms.indices(region.indices.len() - outer.len());
            let cell = [outer, &inner].concat();
            let (inside, old) = (self.holds(region, &cell), self.terms.read(array, &cell));
            let mut any = |range| {
                let array = self.terms.variable("set", Sort::nested(inner.len()), range);
                self.terms.read(array, &inner)
            };
            let new = match mark {
                Mark::Unset => Term::ZERO,
                Mark::Set => Term::ONE,
                Mark::Copied(number) => number,
                Mark::Unknown => any(Mark::READABLE),
                Mark::MaybeByCall | Mark::MaybeByLoop => {
                    let raised = any(Mark::READABLE);
                    let first = if mark == Mark::MaybeByLoop { any(Mark::ANY) } else { raised };
                    let [was_unset, was_set] =
                        [Term::ZERO, Term::ONE].map(|it| self.terms.eq(old, it));
                    let later = self.terms.ite(was_set, Term::ONE, raised);
                    self.terms.ite(was_unset, first, later)
                }
            };
            let content = self.terms.ite(inside, new, old);
            let content = self.terms.lambda(&inner, content);
            state.set(chunk, self.terms.write(array, outer, content));
        }
    }

    /// The mark of the cell that a region's indices name.
    pub fn mark_of(&mut self, state: &State, region: &Region) -> Term {
        let marks = self.chunk(state, &Chunk::Marks(Box::new(region.chunk.clone())));
        self.terms.read(marks, &region.indices)
    }

    /// Nothing if they are too many, or overlap in a union.
    fn scalars_of(&mut self, whole: &Lvalue) -> Option<Vec<Lvalue>> {
        let (mut pending, mut found) = (vec![whole.clone()], Vec::new());
        while let Some(part) = pending.pop() {
            match part.ty {
                Type::Struct(id) if !self.program[id].is_union => {
                    let fields = 0..self.program[id].fields.len();
                    pending.extend(fields.map(|index| self.field(part.clone(), index)));
                }
                Type::Array(_, Some(length)) if length <= MOST_COPIED as u64 => {
                    for index in 0..length {
                        let index = self.terms.int(index.into());
                        pending.push(self.element(part.clone(), index));
                    }
                }
                Type::Int(_) | Type::Float(_) | Type::Pointer(_) if found.len() < MOST_COPIED => {
                    found.push(part)
                }
                _ => return None,
            }
        }
        Some(found)
    }

    /// One for each scalar of an object.
    pub fn scalar_marks(&mut self, state: &State, whole: &Lvalue) -> Option<Vec<Term>> {
        let scalars = self.scalars_of(whole)?;
        let mark = |scalar: &Lvalue| match self.regions(scalar, &[], Term::TRUE, "").first() {
            Some(region) if region.binders.is_empty() => self.mark_of(state, region),
            _ => self.terms.int(Mark::UNKNOWN),
        };
        Some(scalars.iter().map(mark).collect())
    }

    /// Gives an object the [`Memory::scalar_marks`] of another, and says whether it could.
    pub fn copy_marks(&mut self, state: &mut State, whole: &Lvalue, marks: &[Term]) -> bool {
        let Some(scalars) = self.scalars_of(whole) else { return false };
        for (scalar, &mark) in scalars.iter().zip(marks) {
            let regions = self.regions(scalar, &[], Term::TRUE, "");
            self.mark(state, &regions, Mark::Copied(mark));
        }
        true
    }

    /// The same for `count` objects between two pointers, if that is a constant.
    pub fn copy_range_marks(
        &mut self,
        state: &mut State,
        element: &Type,
        to: &[Term],
        count: Term,
        from: &[Term],
    ) -> bool {
        let count = self.terms.as_int(count).and_then(|count| count.try_into().ok());
        let Some(count) = count.filter(|_| self.chunks.known.tracks_unset) else { return false };
        let whole = Type::Array(Box::new(element.clone()), Some(count));
        let [to, from] =
            [to, from].map(|it| Lvalue { ty: whole.clone(), ..self.behind(it, element) });
        self.scalar_marks(state, &from).is_some_and(|marks| self.copy_marks(state, &to, &marks))
    }

    /// With `surely`, that all cells are set, and otherwise that none is unset.
    pub fn are_set(&mut self, state: &State, regions: &[Region], surely: bool) -> Term {
        self.chunks.found.tracks_unset = true;
        let mut claims = Vec::new();
        for region in regions {
            let mark = self.mark_of(state, region);
            let claim = if surely {
                self.terms.eq(mark, Term::ONE)
            } else {
                self.terms.ne(mark, Term::ZERO)
            };
            let claim = self.terms.implies(region.guard, claim);
            claims.push(self.terms.forall(&region.binders, claim));
        }
        self.terms.all(claims)
    }
}
