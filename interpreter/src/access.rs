//! Reads and writes as a program makes them: checked, charged, and going on after a small error.

use std::ops::Range;

use crate::ErrorKind;
use crate::describe;
use crate::machine::{Machine, Step};
use crate::memory::{Owner, Pointer};
use crate::value::{Scalar, Value};

/// A compiled program is taken to survive an access up to this many bytes outside its object.
const SLACK: i64 = 4096;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Access {
    Read,
    Write,
}

impl Machine<'_> {
    pub fn load(&mut self, from: Pointer, scalar: Scalar) -> Step<Value> {
        let mut bytes = [0; 16];
        self.read_into(from, &mut bytes[..scalar.size()])?;
        Ok(Value::from_bits(u128::from_le_bytes(bytes), scalar))
    }

    /// Writes as many bytes as the value's own type has.
    pub fn store(&mut self, to: Pointer, value: Value) -> Step<()> {
        match value {
            Value::Struct(from, size) => self.copy(to, from, size),
            _ => self
                .write(to, &value.bits().to_le_bytes()[..value.scalar().map_or(0, Scalar::size)]),
        }
    }

    /// The bytes have to be set.
    pub fn read(&mut self, from: Pointer, size: u64) -> Step<Vec<u8>> {
        let (bytes, set) = self.contents(from, size)?;
        if let Some(at) = set.iter().position(|&mark| mark == 0) {
            self.report_unset(from.plus(at as i64));
        }
        Ok(bytes)
    }

    /// The bytes before the first zero, and at most `most` of them.
    pub fn string(&mut self, from: Pointer, most: u64) -> Step<Vec<u8>> {
        let mut text = Vec::new();
        while (text.len() as u64) < most {
            let at = from.plus(text.len() as i64);
            let byte = match self.memory.try_load(at, at.offset() as usize) {
                Some([byte]) => byte,
                None => self.load(at, Scalar::BYTE)?.bits() as u8,
            };
            if byte == 0 {
                break;
            }
            text.push(byte);
        }
        self.charge(text.len() as u64)?;
        Ok(text)
    }

    pub fn write(&mut self, to: Pointer, bytes: &[u8]) -> Step<()> {
        self.write_marked(to, bytes, &[])
    }

    /// C's `memset`.
    pub fn fill(&mut self, to: Pointer, byte: u8, size: u64) -> Step<()> {
        let written = match self.check(to, size, Access::Write)? {
            Some(range) => self.memory.bytes_mut(to, range, &[]).map(|bytes| bytes.fill(byte)),
            None => (0..size as i64).try_for_each(|at| self.memory.poke(to.plus(at), byte)),
        };
        written.map_err(|limit| self.exceeded(limit))
    }

    /// C's `memmove`. What is unset stays so.
    pub fn copy(&mut self, to: Pointer, from: Pointer, size: u64) -> Step<()> {
        let (bytes, set) = self.contents(from, size)?;
        self.write_marked(to, &bytes, &set)
    }

    fn read_into(&mut self, from: Pointer, buffer: &mut [u8]) -> Step<()> {
        let Some(range) = self.check(from, buffer.len() as u64, Access::Read)? else {
            for (at, byte) in (0..).zip(buffer) {
                *byte = self.memory.peek(from.plus(at)).unwrap_or(0);
            }
            return Ok(());
        };
        match self.memory.bytes(from, range) {
            Ok((bytes, set)) => {
                buffer.copy_from_slice(bytes);
                if set.contains(&0) {
                    self.report_unset(from);
                }
                Ok(())
            }
            Err(limit) => Err(self.exceeded(limit)),
        }
    }

    /// The bytes, and the marks of which are set. Those are absent if all are.
    pub fn contents(&mut self, from: Pointer, size: u64) -> Step<(Vec<u8>, Vec<u8>)> {
        let Some(range) = self.check(from, size, Access::Read)? else {
            let bytes = (0..size as i64).map(|at| self.memory.peek(from.plus(at)).unwrap_or(0));
            return Ok((bytes.collect(), Vec::new()));
        };
        match self.memory.bytes(from, range) {
            Ok((bytes, set)) if set.contains(&0) => Ok((bytes.to_vec(), set.to_vec())),
            Ok((bytes, _)) => Ok((bytes.to_vec(), Vec::new())),
            Err(limit) => Err(self.exceeded(limit)),
        }
    }

    fn write_marked(&mut self, to: Pointer, bytes: &[u8], set: &[u8]) -> Step<()> {
        let written = match self.check(to, bytes.len() as u64, Access::Write)? {
            Some(range) => {
                self.memory.bytes_mut(to, range, set).map(|it| it.copy_from_slice(bytes))
            }
            None => {
                (0..).zip(bytes).try_for_each(|(at, &byte)| self.memory.poke(to.plus(at), byte))
            }
        };
        written.map_err(|limit| self.exceeded(limit))
    }

    fn report_unset(&mut self, at: Pointer) {
        self.report(ErrorKind::Unset, |it| {
            format!("{} is read before it is set", describe::part(it, at))
        });
    }

    /// The range in the block, or nothing if it is empty or the access has to go byte by byte.
    fn check(&mut self, at: Pointer, size: u64, access: Access) -> Step<Option<Range<usize>>> {
        if size == 0 {
            return Ok(None);
        }
        let block = self.memory.block(at).filter(|it| it.live);
        let allowed = block.filter(|block| block.writable || access == Access::Read);
        if let Some(range) = allowed.and_then(|block| block.range(at.offset(), size)) {
            self.charge(4 + size / 16)?;
            return Ok(Some(range));
        }
        self.fault(at, size, access)?;
        self.charge(20 + 20 * size)?;
        Ok(None)
    }

    /// Reports what is wrong with an access, and ends the run unless a compiled one would go on.
    #[cold]
    fn fault(&mut self, at: Pointer, size: u64, access: Access) -> Step<()> {
        let (noun, verb) =
            if access == Access::Read { ("read", "read") } else { ("write", "written") };
        let Some(block) = self.memory.block(at) else {
            let pointer = match at.key() {
                0 if at.offset().abs() < 1 << 20 => "a null pointer",
                _ if self.memory.has_slot(at) => "a dangling pointer",
                _ => "a pointer to no object",
            };
            let message = || format!("{noun} through {pointer}");
            if !self.memory.has_slot(at) || size > SLACK as u64 {
                return Err(self.crash(ErrorKind::Pointer, message()));
            }
            self.report(ErrorKind::Pointer, |_| message());
            return Ok(());
        };
        let (owner, length) = (block.owner, i64::from(block.size));
        let end = at.offset().saturating_add_unsigned(size);
        let mut is_fatal = at.offset() < -SLACK || end > length + SLACK;
        let kind = match owner {
            Owner::Extern(_) => {
                let name = describe::whole(self, at);
                return Err(self.unsupported(&format!("the undefined variable {name}")));
            }
            _ if !block.live => ErrorKind::Pointer,
            _ if access == Access::Write && !block.writable => {
                is_fatal |= !owner.is_on_stack();
                ErrorKind::Constant
            }
            _ => ErrorKind::Bounds,
        };
        let message = |machine: &Machine| {
            let name = describe::whole(machine, at);
            match kind {
                ErrorKind::Pointer if owner == Owner::Heap => {
                    format!("{name} is {verb} after it is freed")
                }
                ErrorKind::Pointer => format!("{name} is {verb} after its lifetime has ended"),
                ErrorKind::Constant => format!("{name} is written, but is constant"),
                _ if at.offset() < 0 => format!("{noun} before the start of {name}"),
                _ => format!("{noun} past the end of {name}, which has {length} bytes"),
            }
        };
        if is_fatal {
            return Err(self.crash(kind, message(self)));
        }
        self.report(kind, message);
        Ok(())
    }
}
