//! The blocks of a model as objects of C. Each is an array of the outermost type that points into it.

use std::collections::BTreeMap;

use faultline_ir::{Extent, Holder, Location, Object, Program, Type, VarId};

use super::shapes;
use crate::leaves::size;

/// How large the blocks of a scenario are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Room {
    /// As the model says.
    Exact,
    /// Large enough for all that the model reads, and more. Unless accesses are checked, a model
    /// need not give a block the size that its run needs.
    Ample,
}

/// The elements that [`Room::Ample`] adds before and after.
const MARGINS: (i128, i128) = (16, 4096);
/// In bytes.
const LARGEST: i128 = 1 << 30;

struct Block<'a> {
    holder: Holder,
    element: &'a Type,
    /// An offset at which an element starts, and the number of that element in the object.
    anchor: (i128, i128),
    /// The least and the greatest offset that is pointed to or read.
    used: (i128, i128),
}

pub(super) struct Blocks<'a> {
    program: &'a Program,
    in_memory: &'a [VarId],
    blocks: BTreeMap<i128, Block<'a>>,
    reads: Vec<(i128, i128)>,
    /// Some objects are seen under several types.
    bytewise: bool,
}

impl<'a> Blocks<'a> {
    pub fn new(program: &'a Program, in_memory: &'a [VarId], bytewise: bool) -> Blocks<'a> {
        Blocks { program, in_memory, blocks: BTreeMap::new(), reads: Vec::new(), bytewise }
    }

    /// Notes a pointer.
    pub fn point(&mut self, number: i128, offset: i128, pointee: &'a Type) {
        let (program, element) = (self.program, pointee.innermost());
        self.read(number, offset);
        if number != 0 && self.variable(number).is_none() {
            let new = || Block {
                holder: Holder::Null,
                element,
                anchor: (offset, 0),
                used: (offset, offset),
            };
            let block = self.blocks.entry(number).or_insert_with(new);
            if shapes::depth(program, element) > shapes::depth(program, block.element) {
                *block = new();
            }
        }
    }

    /// Notes an offset that has a value.
    pub fn read(&mut self, number: i128, offset: i128) {
        self.reads.push((number, offset));
    }

    /// The inverse of [`Memory::block`](crate::memory::Memory::block).
    fn variable(&self, number: i128) -> Option<Object> {
        let (index, count) = (number.checked_abs()? - 1, self.program.variables.len() as i128);
        let variable = VarId(index.checked_rem(count)?.try_into().ok()?);
        let object = Object { variable, instance: (index / count).try_into().ok()? };
        let is_local = self.program[variable].storage.is_automatic();
        let matches = if is_local { number < 0 } else { number > 0 && object.instance == 0 };
        (matches && self.in_memory.contains(&variable)).then_some(object)
    }

    /// Gives each block its place in a scenario. The tables hold sizes, and what is writable.
    pub fn lay_out(
        &mut self,
        [sizes, writable]: [BTreeMap<i128, i128>; 2],
        room: Room,
    ) -> Option<Vec<Extent>> {
        for (number, offset) in std::mem::take(&mut self.reads) {
            if let Some(object) = self.variable(number) {
                let (holder, element) =
                    (Holder::Variable(object), self.program[object.variable].ty.innermost());
                self.blocks.insert(number, Block { holder, element, anchor: (0, 0), used: (0, 0) });
            } else if let Some(Block { used, .. }) = self.blocks.get_mut(&number) {
                *used = (used.0.min(offset), used.1.max(offset));
            }
        }
        let mut extents = Vec::new();
        for (number, block) in self.blocks.iter_mut().filter(|it| it.1.holder == Holder::Null) {
            let stride = size(self.program, block.element);
            let element =
                |offset: i128| Some(offset.checked_sub(block.anchor.0)?.div_euclid(stride));
            let length = sizes.get(number).map(|&it| it.clamp(0, LARGEST));
            let (first, end) = match (room, length) {
                (Room::Exact, None | Some(0)) => (0, 0),
                (Room::Exact, Some(length)) => (element(0)?, element(length - 1)? + 1),
                (Room::Ample, _) => {
                    let (low, high) =
                        length.map_or(block.used, |it| (block.used.0.min(0), block.used.1.max(it)));
                    let before = if shapes::is_flexible(self.program, block.element) {
                        0
                    } else {
                        MARGINS.0
                    };
                    (element(low)? - before, element(high)? + MARGINS.1)
                }
            };
            (block.holder, block.anchor.1) = (Holder::Block(extents.len()), -first);
            let size = end.checked_sub(first)?.saturating_mul(stride).min(LARGEST) as u64;
            let writable = room == Room::Ample || writable.get(number).is_none_or(|&it| it != 0);
            extents.push(Extent { size, writable });
        }
        Some(extents)
    }

    /// The object of a type at an offset, if the block has one there.
    pub fn object(&self, number: i128, offset: i128, ty: &Type) -> Option<Location> {
        let Block { holder, element, anchor, .. } = *self.blocks.get(&number)?;
        let (offset, stride) = (offset.checked_sub(anchor.0)?, size(self.program, element));
        let inner = if offset > 0 && shapes::is_flexible(self.program, element) {
            offset
        } else {
            offset.rem_euclid(stride)
        };
        let offset = anchor.1.checked_mul(stride)?.checked_add(offset)?;
        let fits = self.bytewise || shapes::has_part(self.program, element, inner, ty);
        fits.then_some(Location { holder, offset: i32::try_from(offset).ok()?.into() })
    }

    /// Nothing, unless the pointer is null or has an object of its type.
    pub fn pointer(&self, number: i128, offset: i128, pointee: &Type) -> Option<Location> {
        match (number, offset) {
            (0, 0) => Some(Location { holder: Holder::Null, offset: 0 }),
            _ => self.object(number, offset, pointee),
        }
    }
}
