//! Statements that write many cells at once: havocs for calls and loops, and stores of ranges.

use std::collections::BTreeMap;
use std::rc::Rc;

use faultline_ir::{
    Body, Cause, Frame, FunctionId, Havoc, Objects, Origin, Source, StoreRange, Supported, Type,
    unsupported,
};
use faultline_logic::{Interval, Strictness, Term};

use super::postcondition::{can_be_met, pin_down};
use super::{Passifier, scope};
use crate::conditions::Cut;
use crate::encode::{Cells, Content, Scope};
use crate::memory::{Forgotten, Mark, Region};
use crate::witness::Target;

impl Passifier<'_> {
    pub(super) fn havoc(&mut self, body: &Body, havoc: &Havoc, origin: Origin) -> Supported<()> {
        if let Cause::Lifetimes(lifetimes) = havoc.cause {
            self.encoder.memory().forget_lifetimes(&mut self.flow.state, lifetimes);
            return Ok(());
        }
        let counted = havoc.counted.as_ref().map(|it| self.cells(it)).transpose()?;
        let (cells, forgotten) = if let Cause::LoopAssigns(_, kept) = havoc.cause {
            let (cells, forgotten) = self.forget_at_head(&havoc.frame)?;
            self.flow.set(kept, Content::Frame(cells.clone()));
            (cells, forgotten)
        } else {
            let (cells, mut forgotten) = (self.cells(&havoc.frame)?, Vec::new());
            self.forget(&cells.regions, &mut forgotten);
            (cells, forgotten)
        };
        self.log_writes(counted.as_ref().unwrap_or(&cells));
        self.mark_forgotten(&cells.regions, &havoc.cause, origin);
        let variables: Vec<Term> = forgotten.iter().map(|new| new.1).collect();
        let cut = Cut { origin, callee: None, frame: None, forgotten };
        match havoc.cause {
            Cause::Call(callee) => self.finish_call(body, havoc, Some(callee), cut)?,
            Cause::UnknownCall => self.finish_call(body, havoc, None, cut)?,
            Cause::Lifetimes(_) => {}
            Cause::Exit => {
                let promised = self.value(&havoc.ensures)?[0];
                self.assume(promised);
            }
            Cause::Loop => self.conditions.cuts.push(cut),
            Cause::LoopAssigns(clause, _) => {
                self.conditions.cuts.push(Cut { frame: Some(clause), ..cut })
            }
        }
        if matches!(havoc.cause, Cause::Call(_) | Cause::UnknownCall | Cause::Exit) {
            for (Region { chunk, indices, .. }, variable) in cells.regions.iter().zip(variables) {
                let outer = &indices[..indices.len() - self.encoder.terms.sort(variable).depth()];
                let content = self.encoder.memory().chunk(&self.flow.state, chunk);
                self.choose(Target::Chunk(chunk.clone()), outer, variable, content);
            }
        }
        Ok(())
    }

    fn mark_forgotten(&mut self, regions: &[Region], cause: &Cause, origin: Origin) {
        let (mut memory, by_loop) =
            (self.encoder.memory(), matches!(cause, Cause::Loop | Cause::LoopAssigns(..)));
        for region in regions.iter().filter(|_| !by_loop) {
            if memory.chunks.overflow_checked
                && let mark = memory.mark_of(&self.flow.state, region)
                && !memory.terms.interval(mark).at_least(1)
            {
                self.conditions.note(
                    &faultline_ir::Probe::Assumption("this call sets what it may write".into()),
                    origin,
                );
            }
        }
        memory.mark(
            &mut self.flow.state,
            regions,
            if by_loop { Mark::MaybeByLoop } else { Mark::MaybeByCall },
        );
    }

    fn cells(&mut self, frame: &Frame) -> Supported<Rc<Cells>> {
        self.encoder.frame(frame, scope!(self))
    }

    fn log_writes(&mut self, cells: &Cells) {
        self.log.writes.extend(cells.regions.iter().map(|it| (self.flow.reached(), it.clone())));
    }

    fn forget(&mut self, regions: &[Region], forgotten: &mut Forgotten) {
        let in_range = self.encoder.memory().havoc(&mut self.flow.state, regions, forgotten);
        self.assume(in_range);
    }

    fn finish_call(
        &mut self,
        body: &Body,
        havoc: &Havoc,
        callee: Option<FunctionId>,
        mut cut: Cut,
    ) -> Supported<()> {
        self.conditions.calls.extend(callee.map(|id| (id, self.flow.reached())));
        let (function, mut result) = (callee.map(|id| &self.encoder.program[id]), Vec::new());
        if let Some(temp) = havoc.result {
            result = self
                .encoder
                .memory()
                .fresh(function.map_or("result", |it| &it.name), &body.temps[temp.0 as usize]);
            cut.forgotten.extend(result.iter().map(|&leaf| ("\\result".to_owned(), leaf)));
            self.flow.set(temp, Content::Value(result.clone()));
        }
        let (promised, variables) = (self.value(&havoc.ensures)?[0], result.clone());
        let (mut memory, state) = (self.encoder.memory(), &mut self.flow.state);
        let promised = pin_down(&mut memory, state, promised, &mut cut.forgotten, &mut result);
        if memory.chunks.has_holes {
            let possible = can_be_met(memory.terms, promised, &cut.forgotten);
            self.conditions.safeguard(
                memory.terms,
                Strictness::Consistent,
                self.flow.known(),
                possible,
            );
        }
        if let Some(temp) = havoc.result {
            self.choose_result(&body.temps[temp.0 as usize], &variables, &result);
            self.flow.set(temp, Content::Value(result));
        }
        self.assume(promised);
        if function.is_some_and(|it| !it.never_returns) {
            self.conditions.cuts.push(Cut { callee, ..cut });
        }
        Ok(())
    }

    /// The frame is read at the head, as in `loop assigns i, a[0 .. i - 1]`, and the head depends on
    /// the frame. Reading it on entry would miss a loop that widens its own frame. So it is first
    /// read with a guess for each array that it covers a part of.
    fn forget_at_head(&mut self, frame: &Frame) -> Supported<(Rc<Cells>, Forgotten)> {
        let (scalars, parts): (Vec<Region>, Vec<Region>) = self
            .cells(frame)?
            .regions
            .iter()
            .cloned()
            .partition(|region| region.indices.is_empty());
        let mut forgotten = Vec::new();
        self.forget(&scalars, &mut forgotten);
        let (before, mut guesses) = (self.flow.state.clone(), BTreeMap::new());
        for Region { chunk, name, .. } in parts {
            let sort = self.encoder.memory().describe(&chunk).1;
            let new = || self.encoder.terms.variable(&name, sort, Interval::ALL);
            let guess = *guesses.entry(chunk.clone()).or_insert_with(new);
            self.encoder.memory().update(&mut self.flow.state, &chunk, None, |_, _| guess);
        }
        let guessed = self.cells(frame)?;
        let mut new_cells = Vec::new();
        let mut forget_parts = |passifier: &mut Self, cells: &Cells| {
            let mut parts = cells.regions.clone();
            parts.retain(|region| !region.indices.is_empty());
            passifier.flow.state = before.clone();
            passifier.forget(&parts, &mut new_cells);
            passifier.cells(frame)
        };
        let mut cells = forget_parts(self, &guessed)?;
        let free = self.encoder.terms.free_variables(&terms_of(&cells));
        if guesses.values().any(|guess| free.contains(guess)) {
            // Each cell that the frame has read from a guess holds the same now.
            for (chunk, &guess) in &guesses {
                let actual = self.encoder.memory().chunk(&self.flow.state, chunk);
                for indices in self.encoder.terms.cells_read(&terms_of(&guessed), guess) {
                    let [a, b] =
                        [guess, actual].map(|array| self.encoder.terms.read(array, &indices));
                    let right = self.encoder.terms.eq(a, b);
                    self.assume(right);
                }
            }
        } else if cells.regions != guessed.regions {
            cells = forget_parts(self, &cells)?;
        }
        forgotten.extend(new_cells);
        Ok((cells, forgotten))
    }

    pub(super) fn store_range(&mut self, store: &StoreRange, origin: Origin) -> Supported<()> {
        let written = faultline_ir::Region::new(Objects::Place(store.written()), "");
        let written = self.cells(&Frame::Regions(vec![written]))?;
        self.log_writes(&written);
        let (to, count) = (self.value(&store.target)?, self.value(&store.count)?[0]);
        let element = store.target.ty.element().expect("a pointer");
        let source = match (&store.source, element) {
            (Source::Objects(pointer), _) => self.value(pointer)?,
            (Source::Byte(byte), Type::Int(int)) if int.bits == 8 => {
                let byte = self.value(byte)?[0];
                vec![crate::integers::wrap(self.encoder.terms, byte, *int)]
            }
            // That a hole puts 0 there has been asserted.
            (Source::Byte(byte), _) => {
                if self.value(byte)?[0] != Term::ZERO && !self.encoder.tables.chunks.has_holes {
                    return unsupported(
                        "`memset` of wider objects with a byte other than 0",
                        origin,
                    );
                }
                vec![Term::ZERO]
            }
        };
        let (mut memory, state) = (self.encoder.memory(), &mut self.flow.state);
        match store.source {
            Source::Byte(_) => memory.mark(state, &written.regions, Mark::Set),
            _ if memory.copy_range_marks(state, element, &to, count, &source) => {}
            _ => memory.mark(state, &written.regions, Mark::Unknown),
        }
        memory.store_range(state, element, &to, count, &source);
        Ok(())
    }
}

fn terms_of(cells: &Cells) -> Vec<Term> {
    cells.regions.iter().flat_map(|it| it.indices.iter().copied().chain([it.guard])).collect()
}
