//! `scanf` and its kin.

mod conversion;
mod item;

use faultline_ir::Type;

use super::directive::{Format, agree, mismatch, quote};
use super::input::{Cursor, Input};
use super::numbers::is_space;
use super::stdio::EOF;
use super::stdlib::malloc;
use super::streams::Stream;
use super::string::ALL;
use crate::ErrorKind;
use crate::machine::{Machine, Step};
use crate::memory::{Owner, Pointer};
use crate::value::{Scalar, Value};
use conversion::{Conversion, Failure, Scanned};

functions! { machine;
    "scanf"(format: Pointer; rest) => scan(machine, Source::Stream(Stream::INPUT), format, rest)?,
    "fscanf"(stream: Stream, format: Pointer; rest) => {
        scan(machine, Source::Stream(stream), format, rest)?
    },
    "sscanf"(text: Pointer, format: Pointer; rest) => scan_text(machine, text, format, rest)?,
    "vscanf"(format: Pointer, list: Vec<Value>) => {
        scan(machine, Source::Stream(Stream::INPUT), format, &list)?
    },
    "vfscanf"(stream: Stream, format: Pointer, list: Vec<Value>) => {
        scan(machine, Source::Stream(stream), format, &list)?
    },
    "vsscanf"(text: Pointer, format: Pointer, list: Vec<Value>) => {
        scan_text(machine, text, format, &list)?
    },
}

enum Source {
    Stream(Stream),
    Text(Vec<u8>, Cursor),
}

fn scan_text(
    machine: &mut Machine,
    text: Pointer,
    format: Pointer,
    arguments: &[Value],
) -> Step<i32> {
    let text = machine.string(text, ALL)?;
    scan(machine, Source::Text(text, Cursor::default()), format, arguments)
}

fn scan(machine: &mut Machine, source: Source, format: Pointer, arguments: &[Value]) -> Step<i32> {
    let format = machine.string(format, ALL)?;
    let mut format = Format(&format);
    let mut scanner = Scanner { machine, source, arguments, next: 0, taken: 0, stored: 0 };
    while !format.0.is_empty() {
        match scanner.directive(&mut format)? {
            Ok(()) => {}
            Err(Failure::Input) if scanner.stored == 0 => return Ok(EOF),
            Err(_) => break,
        }
    }
    Ok(scanner.stored)
}

struct Scanner<'a, 'm> {
    machine: &'a mut Machine<'m>,
    source: Source,
    arguments: &'a [Value],
    next: usize,
    /// How many bytes this call has read.
    taken: usize,
    stored: i32,
}

impl Scanner<'_, '_> {
    fn read<T>(&mut self, reader: impl FnOnce(&mut Input) -> T) -> Step<T> {
        let counted = |input: &mut Input| (reader(input), input.taken);
        let (result, taken) = match &mut self.source {
            Source::Stream(stream) => stream.read(self.machine, counted)?,
            Source::Text(text, cursor) => counted(&mut Input::new(text, cursor)),
        };
        self.taken += taken;
        Ok(result)
    }

    fn directive(&mut self, format: &mut Format) -> Step<Result<(), Failure>> {
        let start = format.0;
        match format.byte() {
            Some(b'%') => self.machine.charge(80)?,
            Some(byte) if !is_space(byte) => {
                return self.read(|input| {
                    input.peek().ok_or(Failure::Input)?;
                    input.take_if(|it| it == byte).map(drop).ok_or(Failure::Matching)
                });
            }
            _ => return self.read(|input| while input.take_if(is_space).is_some() {}).map(Ok),
        }
        let (conversion, directive) = (Conversion::parse(format), format.since(start));
        let Some(conversion) = conversion else {
            self.machine
                .report(ErrorKind::Call, |_| format!("{} is no conversion", quote(directive)));
            return Ok(Err(Failure::Matching));
        };
        let scanned = if conversion.letter == b'n' {
            let value = Value::from_bits(self.taken as u128, conversion.scalar());
            Ok(Scanned::Number { value, fits: true, cost: 0 })
        } else {
            self.read(|input| conversion.scan(input))?
        };
        match scanned {
            Ok(scanned) => self.store(&conversion, directive, scanned).map(Ok),
            Err(failure) => Ok(Err(failure)),
        }
    }

    fn store(&mut self, conversion: &Conversion, directive: &[u8], scanned: Scanned) -> Step<()> {
        let scalar = conversion.scalar();
        if let Scanned::Number { cost, .. } = scanned {
            self.machine.charge(cost)?;
        }
        match scanned {
            Scanned::Nothing => return Ok(()),
            _ if conversion.discards => return Ok(()),
            Scanned::Number { value, fits, .. } => {
                let to = self.target(conversion, directive, scalar)?;
                if !fits {
                    self.machine.report(ErrorKind::Overflow, |_| {
                        format!("the number in the input is too large for {}", quote(directive))
                    });
                }
                self.machine.store(to, value)?;
            }
            Scanned::Text(mut text) => {
                text.extend((!b"cC".contains(&conversion.letter)).then_some(0));
                if scalar == Scalar::INT {
                    text = text.into_iter().flat_map(|it| [it, 0, 0, 0]).collect();
                }
                let to = if conversion.allocates {
                    let pointer = self.target(conversion, directive, Scalar::Pointer)?;
                    let block = malloc(self.machine, text.len() as u64)?;
                    self.machine.store(pointer, Value::Pointer(block)).map(|()| block)?
                } else {
                    self.target(conversion, directive, scalar)?
                };
                self.machine.write(to, &text)?;
            }
        }
        self.stored += i32::from(conversion.letter != b'n');
        Ok(())
    }

    /// The argument of a conversion, which has to point to an object of this type.
    fn target(
        &mut self,
        conversion: &Conversion,
        directive: &[u8],
        wanted: Scalar,
    ) -> Step<Pointer> {
        let argument = self.arguments.get(conversion.position.unwrap_or(self.next));
        self.next += 1;
        let message = match argument {
            Some(&Value::Pointer(to)) => {
                if let Some(given) =
                    declared_type(self.machine, to).filter(|&it| !agree(wanted, it))
                {
                    self.machine.report(ErrorKind::Call, |_| {
                        mismatch(directive, "stores", wanted, Some(given))
                    });
                }
                return Ok(to);
            }
            Some(other) => mismatch(directive, "needs", Scalar::Pointer, other.scalar()),
            None => format!("{} has no argument", quote(directive)),
        };
        Err(self.machine.crash(ErrorKind::Call, message))
    }
}

/// Of the scalar at a pointer, where a declaration says it.
fn declared_type(machine: &Machine, pointer: Pointer) -> Option<Scalar> {
    let (Owner::Static(variable) | Owner::Local(variable)) = machine.memory.block(pointer)?.owner
    else {
        return None;
    };
    let program = machine.program;
    let (mut ty, mut offset) = (&program[variable].ty, u64::try_from(pointer.offset()).ok()?);
    loop {
        match ty {
            Type::Array(element, _) | Type::VariableArray(element, _) => {
                // The offset stays as it is over an array of variable length.
                let size = element.layout(&program.structs).map_or(u64::MAX, |it| it.size);
                (ty, offset) = (element, offset.checked_rem(size)?);
            }
            Type::Struct(id) if !program[*id].is_union => {
                let field = program[*id].fields.iter().rfind(|field| field.offset <= offset)?;
                (ty, offset) = (&field.ty, offset - field.offset);
            }
            _ => return Scalar::of(ty),
        }
    }
}
