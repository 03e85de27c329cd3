//! `printf` and its kin.

mod arguments;
mod field;
mod float;

use faultline_ir::IntType;

use super::directive::{Format, Length, quote};
use super::errno::{self, Errno};
use super::stdlib::malloc;
use super::streams::Stream;
use super::string::{ALL, after, write_string};
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::value::{Scalar, Value};
use crate::{ErrorKind, Limit};
use arguments::Arguments;
use field::Field;
use float::Float;

functions! { machine;
    "printf"(format: Pointer; rest) => {
        print(machine, Target::Stream(Stream::OUTPUT), format, rest)?
    },
    "fprintf"(stream: Stream, format: Pointer; rest) => {
        print(machine, Target::Stream(stream), format, rest)?
    },
    "sprintf"(to: Pointer, format: Pointer; rest) => {
        print(machine, Target::Buffer(to, ALL), format, rest)?
    },
    "snprintf"(to: Pointer, size: u64, format: Pointer; rest) => {
        print(machine, Target::Buffer(to, size), format, rest)?
    },
    "asprintf"(to: Pointer, format: Pointer; rest) => {
        print(machine, Target::Allocated(to), format, rest)?
    },
    "vprintf"(format: Pointer, list: Vec<Value>) => {
        print(machine, Target::Stream(Stream::OUTPUT), format, &list)?
    },
    "vfprintf"(stream: Stream, format: Pointer, list: Vec<Value>) => {
        print(machine, Target::Stream(stream), format, &list)?
    },
    "vsprintf"(to: Pointer, format: Pointer, list: Vec<Value>) => {
        print(machine, Target::Buffer(to, ALL), format, &list)?
    },
    "vsnprintf"(to: Pointer, size: u64, format: Pointer, list: Vec<Value>) => {
        print(machine, Target::Buffer(to, size), format, &list)?
    },
    "vasprintf"(to: Pointer, format: Pointer, list: Vec<Value>) => {
        print(machine, Target::Allocated(to), format, &list)?
    },
}

#[derive(Clone, Copy)]
enum Target {
    Stream(Stream),
    /// With its size.
    Buffer(Pointer, u64),
    /// Where the pointer to a new block goes.
    Allocated(Pointer),
}

fn print(machine: &mut Machine, target: Target, format: Pointer, arguments: &[Value]) -> Step<i32> {
    let format = machine.string(format, ALL)?;
    let mut printer = Printer {
        machine,
        target,
        arguments: Arguments::new(arguments),
        text: Vec::with_capacity(64),
    };
    let failure = printer.all(Format(&format))?;
    let mut text = printer.text;
    let length = text.len() as i32;
    match target {
        Target::Stream(stream) if !stream.write(machine, &text)? => return Ok(-1),
        Target::Stream(_) | Target::Buffer(_, 0) => {}
        Target::Buffer(to, size) => {
            text.truncate(size as usize - 1);
            write_string(machine, to, text)?;
        }
        Target::Allocated(to) => {
            let block = malloc(machine, text.len() as u64 + 1)?;
            write_string(machine, block, text)?;
            machine.store(to, Value::Pointer(block))?;
        }
    }
    failure.map_or(Ok(length), |errno| errno.with(machine, -1))
}

struct Printer<'a, 'm> {
    machine: &'a mut Machine<'m>,
    target: Target,
    arguments: Arguments<'a>,
    text: Vec<u8>,
}

impl Printer<'_, '_> {
    /// Gives the reason, if it has to stop early.
    fn all(&mut self, mut format: Format) -> Step<Option<Errno>> {
        loop {
            self.text.extend(format.take_while(|it| it != b'%'));
            let before = self.text.len();
            let failure =
                if format.0.is_empty() { return Ok(None) } else { self.directive(&mut format)? };
            self.machine.charge(80 + (self.text.len() - before) as u64)?;
            if failure.is_some() {
                return Ok(failure);
            }
        }
    }

    fn directive(&mut self, format: &mut Format) -> Step<Option<Errno>> {
        let start = format.0;
        format.byte();
        let position = format.position();
        let mut field = Field::new(format.take_while(|it| b"-+ #0'I".contains(&it)));
        let width = self.number(format, start).unwrap_or(0);
        (field.width, field.left) = (width.unsigned_abs() as usize, field.left || width < 0);
        if format.eat(".") {
            field.precision = self.number(format, start).unwrap_or(0).try_into().ok();
        }
        let (length, conversion) = (format.length(), format.byte());
        let directive = format.since(start);
        let Some(conversion) = conversion else {
            self.machine.report(ErrorKind::Call, |_| {
                format!("the format ends inside {}", quote(directive))
            });
            return Ok(Some(Errno::Invalid));
        };

        let precision = field.precision.unwrap_or(0);
        if field.width.max(precision) > i32::MAX as usize {
            return Ok(Some(Errno::Overflow));
        }
        // The text of a call is held whole, so it may be no longer than all output.
        let least = field.width.max(if conversion == b's' { 0 } else { precision });
        if (self.text.len() + least) as u64 > self.machine.limits.output.max(1 << 20) {
            return Err(self.machine.exceeded(Limit::Output));
        }

        let int = |signed| IntType { bits: length.bits(), signed };
        let is_wide = length.bits() == 64 || conversion.is_ascii_uppercase();
        let mut take = |ty| self.arguments.take(self.machine, position, ty, directive);
        match conversion {
            b'%' => self.text.push(b'%'),
            b'd' | b'i' | b'u' | b'o' | b'x' | b'X' | b'b' | b'B' => {
                let ty = int(matches!(conversion, b'd' | b'i'));
                let value = take(Scalar::Int(ty.promoted())).bits() as i128;
                field.integer(conversion, ty.wrap(value), &mut self.text);
            }
            b'f' | b'F' | b'e' | b'E' | b'g' | b'G' | b'a' | b'A' => {
                let float = match length {
                    Length::LongLong => Float::extended(take(Scalar::EXTENDED).bits()),
                    _ => Float::double(take(Scalar::DOUBLE).bits() as u64),
                };
                self.machine.charge(float.cost(conversion))?;
                float.write(conversion, &field, &mut self.text);
            }
            b'c' | b'C' => match take(Scalar::INT).bits() as u32 {
                128.. if is_wide => return Ok(Some(Errno::IllegalSequence)),
                character => field.text(&[character as u8], &mut self.text),
            },
            b's' | b'S' => {
                let pointer = take(Scalar::Pointer).as_pointer();
                let Some(text) = self.string(pointer, field.precision, is_wide)? else {
                    return Ok(Some(Errno::IllegalSequence));
                };
                field.text(&text, &mut self.text);
            }
            b'p' => match take(Scalar::Pointer).as_pointer() {
                Pointer::NULL => field.text(b"(nil)", &mut self.text),
                pointer => field.integer(b'p', pointer.0.into(), &mut self.text),
            },
            b'n' => {
                let to = take(Scalar::Pointer).as_pointer();
                self.machine
                    .store(to, Value::from_bits(self.text.len() as u128, Scalar::Int(int(true))))?;
            }
            b'm' => {
                let message = errno::current_message(self.machine)?.as_bytes();
                field.text(
                    &message[..field.precision.unwrap_or(usize::MAX).min(message.len())],
                    &mut self.text,
                );
            }
            _ => {
                self.machine
                    .report(ErrorKind::Call, |_| format!("{} is no conversion", quote(directive)));
                field.unknown(directive, &mut self.text);
            }
        }
        Ok(None)
    }

    /// A width or a precision: digits, or `*` for an argument.
    fn number<'f>(&mut self, format: &mut Format<'f>, start: &'f [u8]) -> Option<i64> {
        if !format.eat("*") {
            return format.number().map(|it| it as i64);
        }
        let position = format.position();
        Some(self.arguments.take(self.machine, position, Scalar::INT, format.since(start)).as_i64())
    }

    /// Nothing if it has a wide character beyond ASCII.
    fn string(
        &mut self,
        from: Pointer,
        precision: Option<usize>,
        is_wide: bool,
    ) -> Step<Option<Vec<u8>>> {
        let most = precision.map_or(ALL, |it| it as u64);
        if from.is_null() {
            self.machine
                .report(ErrorKind::Pointer, |_| "a null pointer is printed as a string".into());
            return Ok(Some(if most < 6 { Vec::new() } else { b"(null)".into() }));
        }
        if matches!(self.target, Target::Buffer(to, 1..) if to == from) {
            self.machine.report(ErrorKind::Call, |_| "a string is printed into itself".into());
        }
        if !is_wide {
            return self.machine.string(from, most).map(Some);
        }
        let mut text = Vec::new();
        for index in 0..most {
            match self.machine.load(after(from, 4 * index), Scalar::INT)?.bits() as u32 {
                0 => break,
                128.. => return Ok(None),
                character => text.push(character as u8),
            }
        }
        Ok(Some(text))
    }
}
