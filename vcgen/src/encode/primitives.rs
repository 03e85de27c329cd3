//! ACSL's built-in functions and predicates.

use faultline_ir::{Expr, ExprKind, Primitive, Supported, Type, unsupported};
use faultline_logic::{Interval, Sort, Term};

use super::{Encoder, Scope};
use crate::Value;
use crate::memory::{Address, Chunk, FUNCTIONS, State};

impl Encoder<'_> {
    pub(super) fn primitive(
        &mut self,
        primitive: Primitive,
        states: &[State],
        arguments: &[Expr],
        scope: &Scope<'_>,
    ) -> Supported<Value> {
        if let Primitive::Initialized | Primitive::Readable = primitive {
            return Ok(vec![self.are_set(
                &arguments[0],
                &states[0],
                primitive == Primitive::Initialized,
                scope,
            )?]);
        }
        let values: Vec<Value> =
            arguments.iter().map(|it| self.value(it, scope)).collect::<Supported<_>>()?;
        let mut memory = self.memory();
        Ok(vec![match primitive {
            Primitive::BlockLength => memory.entry(&states[0], Chunk::Size, values[0][0]),
            Primitive::Offset => {
                memory.in_bytes(values[0][1], arguments[0].ty.element().unwrap_or(&Type::Void))
            }
            Primitive::Freeable => self.is_freeable(&states[0], &values[0]),
            Primitive::Fresh => {
                let (block, is_new) = (values[0][0], self.is_new(states, values[0][0]));
                let [size, flag] = [Chunk::Size, Chunk::Writable]
                    .map(|it| self.memory().entry(&states[1], it, block));
                let parts = [
                    is_new,
                    self.is_freeable(&states[1], &values[0]),
                    self.terms.eq(size, values[1][0]),
                    self.terms.ne(flag, Term::ZERO),
                ];
                self.terms.all(parts)
            }
            Primitive::Allocates | Primitive::Frees => {
                self.changes_only(primitive, states, &values)
            }
            Primitive::ValidFunction => {
                let is_code =
                    self.terms.inside(values[0][0], Interval { low: Some(FUNCTIONS), high: None });
                let at_start = self.terms.eq(values[0][1], Term::ZERO);
                self.terms.and(is_code, at_start)
            }
            Primitive::WithField(index) => {
                return Ok(memory.with_field(
                    &arguments[0].ty,
                    values[0].clone(),
                    index,
                    &values[1],
                ));
            }
            Primitive::WithElement => {
                return Ok(values[0]
                    .iter()
                    .zip(&values[2])
                    .map(|(&array, &new)| self.terms.write(array, &values[1], new))
                    .collect());
            }
            _ => return unsupported("this term here", faultline_ir::Origin::NONE),
        }])
    }

    fn are_set(
        &mut self,
        pointers: &Expr,
        state: &State,
        surely: bool,
        scope: &Scope<'_>,
    ) -> Supported<Term> {
        let place = match &pointers.kind {
            ExprKind::Address(place) if pointers.ty.element() == Some(&place.ty) => place.clone(),
            _ => pointers.clone().pointee(),
        };
        let (lvalue, ranges) = self.collecting_ranges(|encoder| encoder.place(&place, scope))?;
        let (binders, guard) = self.range_guard(&ranges);
        let regions = self.memory().exact_regions(&lvalue, &binders, guard, "");
        let mut claims = vec![self.memory().are_set(state, &regions, surely)];
        if let (true, Address::Memory { block, .. }) = (surely, &lvalue.at) {
            let has_ended = self.memory().has_ended(state, *block);
            let dangles = self.terms.and(guard, has_ended);
            let lives = self.terms.not(dangles);
            claims.push(self.terms.forall(&binders, lives));
        }
        Ok(self.terms.all(claims))
    }

    fn is_freeable(&mut self, state: &State, pointer: &[Term]) -> Term {
        let (is_live, at_start) =
            (self.memory().is_live(state, pointer[0]), self.terms.eq(pointer[1], Term::ZERO));
        self.terms.and(is_live, at_start)
    }

    fn is_new(&mut self, states: &[State], block: Term) -> Term {
        let [before, after] = [0, 1].map(|at| self.memory().is_unborn(&states[at], block));
        let exists = self.terms.not(after);
        self.terms.and(before, exists)
    }

    /// Only the listed blocks came about, or only they were freed.
    fn changes_only(&mut self, primitive: Primitive, states: &[State], listed: &[Value]) -> Term {
        let block = self.terms.bound("block", Sort::Int);
        let [before, after] = [0, 1].map(|at| self.memory().is_live(&states[at], block));
        let changed = match primitive {
            Primitive::Allocates => [self.is_new(states, block), after],
            _ => {
                let is_unborn = self.memory().is_unborn(&states[0], block);
                let existed = self.terms.not(is_unborn);
                [self.terms.and(existed, before), self.terms.not(after)]
            }
        };
        let cases: Vec<Term> =
            listed.iter().map(|pointer| self.terms.eq(block, pointer[0])).collect();
        let (changed, is_listed) = (self.terms.all(changed), self.terms.any(cases));
        let claim = self.terms.implies(changed, is_listed);
        self.terms.forall(&[block], claim)
    }
}
