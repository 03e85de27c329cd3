//! `stdio.h` without its formats, and `read` and `write` on the same streams.

use super::errno::Errno;
use super::input::Cursor;
use super::stdlib::realloc;
use super::streams::{Open, Stream};
use super::string::{ALL, write_string};
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::value::{Scalar, Value};

pub const EOF: i32 = -1;
const MOST_PUSHED: usize = 1 << 16;

functions! { machine;
    "getchar"() => get(machine, Stream::INPUT)?,
    "getc" | "fgetc" | "_IO_getc"(stream: Stream) => get(machine, stream)?,
    "ungetc"(character: i32, stream: Stream) => match stream.state(machine) {
        Some(Open { cursor, .. }) if character != EOF && cursor.pushed.len() < MOST_PUSHED => {
            cursor.pushed.push(character as u8);
            cursor.at_end = false;
            character & 0xff
        }
        _ => EOF,
    },
    "gets"(to: Pointer) => gets(machine, to)?,
    "fgets"(to: Pointer, size: i32, stream: Stream) => fgets(machine, to, size, stream)?,
    "getline"(line: Pointer, size: Pointer, stream: Stream) => {
        getdelim(machine, line, size, b'\n', stream)?
    },
    "getdelim"(line: Pointer, size: Pointer, delimiter: u8, stream: Stream) => {
        getdelim(machine, line, size, delimiter, stream)?
    },
    "fread"(to: Pointer, size: u64, count: u64, stream: Stream) => {
        read(machine, stream, to, size.saturating_mul(count))?.checked_div(size).unwrap_or(0)
    },

    "putchar"(byte: u8) => put(machine, Stream::OUTPUT, &[byte], byte.into())?,
    "putc" | "fputc" | "_IO_putc"(byte: u8, stream: Stream) => {
        put(machine, stream, &[byte], byte.into())?
    },
    "puts"(text: Pointer) => {
        let mut line = machine.string(text, ALL)?;
        line.push(b'\n');
        put(machine, Stream::OUTPUT, &line, line.len() as i32)?
    },
    "fputs"(text: Pointer, stream: Stream) => {
        let text = machine.string(text, ALL)?;
        put(machine, stream, &text, 1)?
    },
    "fwrite"(from: Pointer, size: u64, count: u64, stream: Stream) => {
        write(machine, stream, from, size.saturating_mul(count))?.checked_div(size).unwrap_or(0)
    },
    "perror"(text: Pointer) => if !text.is_null() { machine.string(text, ALL)?; },

    "fopen" | "fopen64"(name: Pointer, mode: Pointer) => open(machine, name, mode, None)?,
    "freopen" | "freopen64"(name: Pointer, mode: Pointer, stream: Stream) => match name {
        Pointer::NULL => stream.pointer(),
        _ => open(machine, name, mode, Some(stream))?,
    },
    "fclose"(stream: Stream) => if stream.close(machine) { 0 } else { EOF },
    "remove"(name: Pointer) => {
        let name = machine.string(name, ALL)?;
        if machine.library.streams.remove(&name) { 0 } else { Errno::NoFile.with(machine, -1)? }
    },
    // Nothing is buffered.
    "fflush" | "setvbuf" | "setbuf" | "setlinebuf" | "flockfile" | "funlockfile"() => 0,
    "feof"(stream: Stream) => stream.state(machine).is_some_and(|it| it.cursor.at_end),
    "ferror"(stream: Stream) => stream.state(machine).is_some_and(|it| it.failed),
    "clearerr"(stream: Stream) => clear(machine, stream),
    "ftell" | "ftello"(stream: Stream) => match stream.extent(machine) {
        Some((position, _)) => position,
        None => Errno::IllegalSeek.with(machine, -1)?,
    },
    "fseek" | "fseeko"(stream: Stream, offset: i64, whence: i32) => {
        seek(machine, stream, offset, whence)?
    },
    "rewind"(stream: Stream) => seek(machine, stream, 0, 0).map(|_| clear(machine, stream))?,

    "fileno"(stream: Stream) => stream.0 as i32,
    "isatty"() => false,
    "read"(descriptor: u32, to: Pointer, size: u64) => match Stream(descriptor as usize) {
        stream if stream.is_open(machine) => read(machine, stream, to, size)? as i64,
        _ => Errno::BadFile.with(machine, -1)?,
    },
    "write"(descriptor: u32, from: Pointer, size: u64) => match Stream(descriptor as usize) {
        stream if stream.is_open(machine) => write(machine, stream, from, size)? as i64,
        _ => Errno::BadFile.with(machine, -1)?,
    },
}

fn get(machine: &mut Machine, stream: Stream) -> Step<i32> {
    stream.read(machine, |input| input.take().map_or(EOF, Into::into))
}

fn put(machine: &mut Machine, stream: Stream, bytes: &[u8], success: i32) -> Step<i32> {
    Ok(if stream.write(machine, bytes)? { success } else { EOF })
}

fn read(machine: &mut Machine, stream: Stream, to: Pointer, size: u64) -> Step<u64> {
    let bytes = stream.read(machine, |input| input.take_while(size as usize, |_| true))?;
    machine.write(to, &bytes)?;
    Ok(bytes.len() as u64)
}

fn write(machine: &mut Machine, stream: Stream, from: Pointer, size: u64) -> Step<u64> {
    // A struct that goes to a file may have padding, which is unset.
    let bytes = if stream.0 == Stream::OUTPUT.0 {
        machine.read(from, size)?
    } else {
        machine.contents(from, size)?.0
    };
    Ok(if stream.write(machine, &bytes)? { size } else { 0 })
}

fn gets(machine: &mut Machine, to: Pointer) -> Step<Option<Pointer>> {
    let mut line = Stream::INPUT.read(machine, |input| input.take_through(usize::MAX, b'\n'))?;
    if line.is_empty() {
        return Ok(None);
    }
    line.pop_if(|it| *it == b'\n');
    write_string(machine, to, line)?;
    Ok(Some(to))
}

fn fgets(machine: &mut Machine, to: Pointer, size: i32, stream: Stream) -> Step<Option<Pointer>> {
    let Some(most) = (size.max(0) as usize).checked_sub(1) else { return Ok(None) };
    let line = stream.read(machine, |input| input.take_through(most, b'\n'))?;
    if line.is_empty() && most > 0 {
        return Ok(None);
    }
    write_string(machine, to, line)?;
    Ok(Some(to))
}

fn getdelim(
    machine: &mut Machine,
    line: Pointer,
    size: Pointer,
    delimiter: u8,
    stream: Stream,
) -> Step<i64> {
    /// glibc's first buffer has this size.
    const FIRST: u64 = 120;
    let text = stream.read(machine, |input| input.take_through(usize::MAX, delimiter))?;
    let mut buffer = machine.load(line, Scalar::Pointer)?.as_pointer();
    let old = if buffer.is_null() { 0 } else { machine.load(size, Scalar::SIZE)?.bits() as u64 };
    let (length, mut new) = (text.len() as u64, if old == 0 { FIRST } else { old });
    if new <= length {
        new = (length + 1).max(2 * new);
    }
    if new != old {
        buffer = realloc(machine, if old == 0 { Pointer::NULL } else { buffer }, new)?;
        machine.store(line, Value::Pointer(buffer))?;
        machine.store(size, Value::size(new))?;
    }
    if text.is_empty() {
        return Ok(-1);
    }
    write_string(machine, buffer, text)?;
    Ok(length as i64)
}

fn open(
    machine: &mut Machine,
    name: Pointer,
    mode: Pointer,
    place: Option<Stream>,
) -> Step<Pointer> {
    let (name, mode) = (machine.string(name, ALL)?, machine.string(mode, ALL)?);
    Stream::open(machine, name, &mode, place)
}

fn clear(machine: &mut Machine, stream: Stream) {
    if let Some(open) = stream.state(machine) {
        (open.failed, open.cursor.at_end) = (false, false);
    }
}

fn seek(machine: &mut Machine, stream: Stream, offset: i64, whence: i32) -> Step<i32> {
    let Some((position, size)) = stream.extent(machine) else {
        return Errno::IllegalSeek.with(machine, -1);
    };
    let target = [0, position, size].get(whence as usize).and_then(|it| it.checked_add(offset));
    match (target.map(usize::try_from), stream.state(machine)) {
        (Some(Ok(position)), Some(open)) => open.cursor = Cursor { position, ..Cursor::default() },
        _ => return Errno::Invalid.with(machine, -1),
    }
    Ok(0)
}
