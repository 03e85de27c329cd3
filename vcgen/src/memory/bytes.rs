//! Scalars as their bytes, lowest first, and pointers as their addresses.

use faultline_ir::{IntType, Type};
use faultline_logic::{Interval, Sort, Term};
use rustc_hash::FxHashMap;

use super::Memory;
use super::access::Row;
use crate::leaves::{self, Leaf, Part};
use crate::{Value, integers};

/// No object is so large that the addresses in it could wrap around.
const FARTHEST: i128 = 1 << 30;

#[derive(Clone, Default)]
pub(super) struct Tables {
    /// What was split into these bytes, so that a solver need not put it together again.
    numbers: FxHashMap<Vec<Term>, (Term, IntType)>,
    /// The same for the block and the offset in bytes behind an address.
    pointers: FxHashMap<Term, [Term; 2]>,
    /// Where each block starts, and the block and offset at each address.
    layout: Option<[Term; 3]>,
}

impl Memory<'_> {
    fn word(&self) -> IntType {
        IntType { bits: 8 * leaves::size(self.program, &Type::Void.pointer()) as u8, signed: false }
    }

    fn bytes_at(&mut self, row: Row<'_>, offset: Term, leaf: &Leaf) -> Value {
        let width = leaf.width(self.program);
        let byte = |distance| {
            let offset = self.terms.offset(offset, distance);
            self.cell(row, offset)
        };
        (0..width).map(byte).collect()
    }

    /// The scalar of a leaf that starts at an offset.
    pub(super) fn unpack(&mut self, row: Row<'_>, offset: Term, leaf: &Leaf) -> Term {
        let (bytes, int) = (self.bytes_at(row, offset, leaf), leaf.part.int(&leaf.scalar));
        match (leaf.part, &leaf.scalar, int) {
            (Part::Bits { shift, .. }, _, Some(int)) => {
                let all = self.number(&bytes, unsigned(&bytes));
                let shifted = self.divided(all, 1 << shift);
                integers::truncate(self.terms, shifted, int)
            }
            (_, Type::Pointer(target), _) => {
                let address = self.number(&bytes, self.word());
                self.pointer_at(address, target)[usize::from(leaf.part == Part::Offset)]
            }
            _ => self.number(&bytes, int.unwrap_or(unsigned(&bytes))),
        }
    }

    /// The bytes at an offset, once they hold a value of a leaf.
    pub(super) fn pack(
        &mut self,
        row: Row<'_>,
        offset: Term,
        leaf: &Leaf,
        value: &[Term],
    ) -> Value {
        let (mut number, mut int) = (value[0], leaf.part.int(&leaf.scalar).unwrap_or(self.word()));
        if let Type::Pointer(target) = &leaf.scalar {
            number = self.address(value, target);
        }
        if let Part::Bits { shift, width } = leaf.part {
            let (bytes, field) =
                (self.bytes_at(row, offset, leaf), IntType { bits: width, signed: false });
            let all = self.number(&bytes, unsigned(&bytes));
            let shifted = self.divided(all, 1 << shift);
            let [old, new] = [shifted, number].map(|it| integers::truncate(self.terms, it, field));
            let change = self.terms.sub(new, old);
            let change = self.terms.scale(change, 1 << shift);
            (number, int) = (self.terms.add(all, change), unsigned(&bytes));
        }
        let (base, width) = (self.terms.int(256), leaf.width(self.program));
        let byte = |position: i128| {
            let shifted = self.divided(number, 1 << (8 * position));
            self.terms.modulo(shifted, base)
        };
        let bytes: Value = (0..width).map(byte).collect();
        if width > 1 {
            self.chunks.bytes.numbers.insert(bytes.clone(), (number, int));
        }
        bytes
    }

    fn number(&mut self, bytes: &[Term], int: IntType) -> Term {
        if let Some(&(number, own)) = self.chunks.bytes.numbers.get(bytes) {
            return if own == int { number } else { integers::wrap(self.terms, number, int) };
        }
        let choices: Option<Vec<[Term; 3]>> =
            bytes.iter().map(|&it| self.terms.as_ite(it)).collect();
        let number = match choices
            .filter(|all| all.len() > 1 && all.iter().all(|it| it[0] == all[0][0]))
        {
            Some(all) => {
                let [a, b] = [1, 2]
                    .map(|arm| self.number(&all.iter().map(|it| it[arm]).collect::<Vec<_>>(), int));
                self.terms.ite(all[0][0], a, b)
            }
            None => {
                let sum = bytes.iter().rfold(Term::ZERO, |high, &byte| {
                    let high = self.terms.scale(high, 256);
                    self.terms.add(high, byte)
                });
                integers::wrap(self.terms, sum, int)
            }
        };
        self.chunks.bytes.numbers.insert(bytes.to_vec(), (number, int));
        number
    }

    fn layout(&mut self) -> [Term; 3] {
        let addresses = Interval::new(1, self.word().highest());
        let tables = [("base", addresses), ("block", Interval::ALL), ("offset", Interval::ALL)];
        *self.chunks.bytes.layout.get_or_insert_with(|| {
            tables.map(|(name, range)| self.terms.input(name, Sort::Array(1), range))
        })
    }

    /// The number that a pointer to this type is to the machine.
    pub fn address(&mut self, pointer: &[Term], target: &Type) -> Term {
        let place = [pointer[0], self.in_bytes(pointer[1], target)];
        let address = self.address_of_byte(place);
        let (found, near) =
            (self.byte_at(address), self.terms.inside(place[1], Interval::new(0, FARTHEST)));
        let [same_block, same_offset] = [0, 1].map(|part| self.terms.eq(found[part], place[part]));
        let (is_null, at_start) =
            (self.terms.eq(place[0], Term::ZERO), self.terms.eq(place[1], Term::ZERO));
        let (near, leads_back) =
            (self.terms.ite(is_null, at_start, near), self.terms.and(same_block, same_offset));
        let truth = self.terms.implies(near, leads_back);
        self.state_truth(truth);
        self.chunks.bytes.pointers.insert(address, place);
        address
    }

    /// The inverse of [`Memory::address`]. An address that no pointer had may lead anywhere.
    pub fn pointer_at(&mut self, address: Term, target: &Type) -> Value {
        let place = self.chunks.bytes.pointers.get(&address).copied().unwrap_or_else(|| {
            let place = self.byte_at(address);
            let again = self.address_of_byte(place);
            let truth = self.terms.eq(again, address);
            self.state_truth(truth);
            place
        });
        vec![place[0], self.in_units(place[1], target)]
    }

    fn address_of_byte(&mut self, [block, offset]: [Term; 2]) -> Term {
        let ([bases, ..], word) = (self.layout(), self.word());
        let (is_null, base) = (self.terms.eq(block, Term::ZERO), self.terms.select(bases, block));
        let alignment = self.alignment(block);
        if alignment > 1 {
            let alignment = self.terms.int(alignment);
            let rest = self.terms.modulo(base, alignment);
            let is_aligned = self.terms.eq(rest, Term::ZERO);
            self.state_truth(is_aligned);
        }
        let base = self.terms.ite(is_null, Term::ZERO, base);
        let sum = self.terms.add(base, offset);
        integers::wrap(self.terms, sum, word)
    }

    fn byte_at(&mut self, address: Term) -> [Term; 2] {
        let ([_, blocks, offsets], is_null) = (self.layout(), self.terms.eq(address, Term::ZERO));
        [blocks, offsets].map(|table| {
            let entry = self.terms.select(table, address);
            self.terms.ite(is_null, Term::ZERO, entry)
        })
    }

    /// One about a bound variable is left out, which proves less.
    pub fn state_truth(&mut self, truth: Term) {
        if truth != Term::TRUE && self.terms.is_closed(truth) {
            self.chunks.truths.push(truth);
        }
    }
}

fn unsigned(bytes: &[Term]) -> IntType {
    IntType { bits: 8 * bytes.len() as u8, signed: false }
}
