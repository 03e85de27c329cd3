//! Frames, as the bytes that they hold.

use faultline_ir::{Frame, Objects, Region};

use super::Ghost;
use super::evaluator::Evaluator;
use super::sets::{self, Span};
use crate::memory::{Owner, Pointer};

#[derive(Clone, Default)]
pub(crate) struct Footprint {
    spans: Vec<Span>,
    /// It also holds the locals that were allocated after so many blocks.
    locals_since: Option<u64>,
    /// It may hold more, which a run cannot list: bytes do not have types.
    is_open: bool,
}

impl Footprint {
    /// Sorts the spans, and joins those that touch.
    fn normalized(mut self) -> Footprint {
        self.spans.retain(|(_, bytes)| !bytes.is_empty());
        self.spans.sort_by_key(|(block, bytes)| (*block, bytes.start));
        self.spans.dedup_by(|next, kept| {
            let touches = next.0 == kept.0 && next.1.start <= kept.1.end;
            if touches {
                kept.1.end = kept.1.end.max(next.1.end);
            }
            touches
        });
        self
    }

    fn holds_block(&self, evaluator: &Evaluator, block: Pointer) -> bool {
        let block = evaluator.machine.memory.block(block);
        let local = block.filter(|it| it.owner.is_on_stack());
        local.zip(self.locals_since).is_some_and(|(local, births)| local.born >= births)
    }

    pub(super) fn may_hold(&self, evaluator: &Evaluator, byte: Pointer) -> bool {
        self.is_open || self.holds(evaluator, &span_of(byte))
    }

    fn holds(&self, evaluator: &Evaluator, (block, bytes): &Span) -> bool {
        let after = self.spans.partition_point(|it| (it.0, it.1.start) <= (*block, bytes.start));
        self.spans[..after].last().is_some_and(|it| it.0 == *block && bytes.end <= it.1.end)
            || self.holds_block(evaluator, *block)
    }
}

fn span_of(byte: Pointer) -> Span {
    (byte.start(), byte.offset().into()..i128::from(byte.offset()) + 1)
}

pub(super) fn is_subset(evaluator: &mut Evaluator, part: &Frame, whole: &Frame) -> Option<bool> {
    let (part, whole) = (footprint(evaluator, part)?, footprint(evaluator, whole)?);
    if part.spans.iter().all(|span| whole.holds(evaluator, span)) {
        (!part.is_open && part.locals_since.is_none()).then_some(true)
    } else {
        (!whole.is_open).then_some(false)
    }
}

pub(super) fn footprint(evaluator: &mut Evaluator, frame: &Frame) -> Option<Footprint> {
    let mut footprint = Footprint::default();
    match frame {
        Frame::Regions(regions) => {
            for region in regions {
                add(evaluator, &mut footprint, region)?;
            }
        }
        Frame::Saved(temp) => {
            let Ghost::Frame(saved) = evaluator.ghost(*temp)? else { return None };
            footprint = saved.clone();
        }
        Frame::WrittenSince(temp) => {
            let memory = &evaluator.machine.memory;
            let is_named = |at: &Pointer| {
                let owner = memory.live_block(*at, None).map(|block| block.owner);
                !matches!(owner, None | Some(Owner::Temporary | Owner::Library(_)))
            };
            let written = memory.written_since(evaluator.saved(*temp)?.moment).filter(is_named);
            footprint.spans.extend(written.map(span_of));
        }
        Frame::Narrowed { frame, to, when } => {
            footprint = self::footprint(evaluator, frame)?;
            if evaluator.truth(when)? {
                let limit = self::footprint(evaluator, &Frame::Saved(*to))?;
                footprint = intersection(evaluator, footprint, &limit)?;
            }
        }
    }
    evaluator.spend(footprint.spans.len() as u64)?;
    Some(footprint.normalized())
}

fn intersection(evaluator: &mut Evaluator, a: Footprint, b: &Footprint) -> Option<Footprint> {
    evaluator.spend(a.spans.len() as u64 * b.spans.len() as u64)?;
    let mut spans = Vec::new();
    for (block, bytes) in a.spans {
        if b.holds_block(evaluator, block) {
            spans.push((block, bytes.clone()));
        }
        let others = b.spans.iter().filter(|other| other.0 == block);
        spans.extend(
            others.map(|(_, it)| (block, it.start.max(bytes.start)..it.end.min(bytes.end))),
        );
    }
    let is_open = a.is_open || b.is_open || a.locals_since.is_some();
    Some(Footprint { spans, locals_since: None, is_open })
}

fn add(evaluator: &mut Evaluator, footprint: &mut Footprint, region: &Region) -> Option<()> {
    if !region.when.as_ref().map_or(Some(true), |when| evaluator.truth(when))? {
        return Some(());
    }
    let mut add_locals = |births: u64| {
        footprint.locals_since = Some(footprint.locals_since.map_or(births, |it| it.min(births)));
    };
    match &region.objects {
        Objects::Place(place) => {
            let size = place.ty.layout(&evaluator.machine.program.structs)?.size;
            let objects = sets::objects(evaluator, place)?;
            footprint.spans.extend(sets::spans(evaluator, &objects, size.into())?);
        }
        Objects::Variable(object) => {
            // One that does not live has no bytes.
            let block = evaluator.variable(*object).and_then(|at| Some((at, evaluator.block(at)?)));
            footprint.spans.extend(block.map(|(at, block)| (at, 0..block.size.into())));
        }
        Objects::Block(..) | Objects::Memory => footprint.is_open = true,
        Objects::Locals => add_locals(evaluator.machine.stack.top().births),
        Objects::AllocatedSince(temp) => add_locals(evaluator.saved(*temp)?.births),
    }
    Some(())
}
