//! `qsort` and `bsearch`. They compare the same pairs in the same order as glibc's, so equal
//! elements and inconsistent comparisons give the same result.

use super::string::after;
use crate::machine::{Machine, Step};
use crate::memory::{Fill, Owner, Pointer};
use crate::value::{Scalar, Value};

pub struct Array {
    pub base: Pointer,
    pub count: u64,
    pub size: u64,
    pub compare: Pointer,
    /// The third argument of `qsort_r`'s comparison.
    pub context: Option<Value>,
}

impl Array {
    fn element(&self, index: u64) -> Pointer {
        after(self.base, index.saturating_mul(self.size))
    }

    fn order(&self, machine: &mut Machine, a: Pointer, b: Pointer) -> Step<i64> {
        let arguments = [Value::Pointer(a), Value::Pointer(b), self.context.unwrap_or(Value::Void)];
        let arguments = &arguments[..2 + usize::from(self.context.is_some())];
        machine.charge(10)?;
        Ok(machine.call(self.compare, arguments, Some(Scalar::INT))?.as_i64())
    }

    pub fn search(&self, machine: &mut Machine, key: Pointer) -> Step<Option<Pointer>> {
        let (mut low, mut high) = (0, self.count);
        while low < high {
            let middle = low.midpoint(high);
            match self.order(machine, key, self.element(middle))? {
                ..0 => high = middle,
                0 => return Ok(Some(self.element(middle))),
                1.. => low = middle + 1,
            }
        }
        Ok(None)
    }

    pub fn sort(&self, machine: &mut Machine) -> Step<()> {
        if self.count < 2 || self.size == 0 {
            return Ok(());
        }
        // A wrong count is reported as that, before it exhausts the memory.
        let bytes = self.count.saturating_mul(self.size);
        machine.copy(self.base, self.base, bytes)?;
        let buffer =
            machine.allocate(bytes, Owner::Library("the buffer of `qsort`"), Fill::Unset)?;
        self.merge_sort(machine, 0, self.count, buffer)?;
        machine.memory.free(buffer);
        Ok(())
    }

    fn merge_sort(&self, machine: &mut Machine, start: u64, end: u64, buffer: Pointer) -> Step<()> {
        if end - start < 2 {
            return Ok(());
        }
        let middle = start.midpoint(end);
        self.merge_sort(machine, start, middle, buffer)?;
        self.merge_sort(machine, middle, end, buffer)?;
        let (mut left, mut right, mut merged) = (start, middle, 0);
        while left < middle {
            let is_left =
                right == end || self.order(machine, self.element(left), self.element(right))? <= 0;
            let taken = if is_left { &mut left } else { &mut right };
            machine.copy(after(buffer, merged), self.element(*taken), self.size)?;
            *taken += 1;
            merged += self.size;
        }
        machine.copy(self.element(start), buffer, merged)
    }
}
