//! `string.h` and `strings.h`. No function reads further than it has to.

use super::stdlib::malloc;
use crate::ErrorKind;
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::value::{Scalar, Value};

/// As a number of bytes: no bound.
pub const ALL: u64 = u64::MAX;

functions! { machine;
    "memset"(to: Pointer, byte: u8, size: u64) => machine.fill(to, byte, size).map(|()| to)?,
    "bzero" | "explicit_bzero"(to: Pointer, size: u64) => machine.fill(to, 0, size)?,
    "memcpy"(to: Pointer, from: Pointer, size: u64) => copy(machine, to, from, size).map(|_| to)?,
    "mempcpy"(to: Pointer, from: Pointer, size: u64) => copy(machine, to, from, size)?,
    "memmove"(to: Pointer, from: Pointer, size: u64) => machine.copy(to, from, size).map(|()| to)?,
    "bcopy"(from: Pointer, to: Pointer, size: u64) => machine.copy(to, from, size)?,
    "memcmp" | "bcmp"(a: Pointer, b: Pointer, size: u64) => compare(machine, [a, b], size, None)?,
    "memchr"(text: Pointer, wanted: u8, size: u64) => {
        let index = find(machine, text, size, |it| it == wanted)?;
        (index < size).then(|| after(text, index))
    },
    "memrchr"(text: Pointer, wanted: u8, size: u64) => {
        last(&machine.read(text, size)?, text, wanted)
    },

    "strlen"(text: Pointer) => length(machine, text, ALL)?,
    "strnlen"(text: Pointer, most: u64) => length(machine, text, most)?,
    "strcpy"(to: Pointer, from: Pointer) => copy_string(machine, to, from, ALL).map(|_| to)?,
    "stpcpy"(to: Pointer, from: Pointer) => copy_string(machine, to, from, ALL)?,
    "strncpy"(to: Pointer, from: Pointer, size: u64) => {
        copy_padded(machine, to, from, size).map(|_| to)?
    },
    "stpncpy"(to: Pointer, from: Pointer, size: u64) => copy_padded(machine, to, from, size)?,
    "strcat"(to: Pointer, from: Pointer) => append(machine, to, from, ALL)?,
    "strncat"(to: Pointer, from: Pointer, most: u64) => append(machine, to, from, most)?,
    "strdup"(text: Pointer) => duplicate(machine, text, ALL)?,
    "strndup"(text: Pointer, most: u64) => duplicate(machine, text, most)?,

    "strcmp" | "strcoll"(a: Pointer, b: Pointer) => compare(machine, [a, b], ALL, Some(u8::clone))?,
    "strncmp"(a: Pointer, b: Pointer, most: u64) => {
        compare(machine, [a, b], most, Some(u8::clone))?
    },
    "strcasecmp"(a: Pointer, b: Pointer) => {
        compare(machine, [a, b], ALL, Some(u8::to_ascii_lowercase))?
    },
    "strncasecmp"(a: Pointer, b: Pointer, most: u64) => {
        compare(machine, [a, b], most, Some(u8::to_ascii_lowercase))?
    },

    "strchr" | "index"(text: Pointer, wanted: u8) => {
        let found = after(text, find(machine, text, ALL, |it| it == wanted || it == 0)?);
        (byte(machine, found)? == wanted).then_some(found)
    },
    "strchrnul"(text: Pointer, wanted: u8) => {
        after(text, find(machine, text, ALL, |it| it == wanted || it == 0)?)
    },
    "strrchr" | "rindex"(text: Pointer, wanted: u8) => {
        last(&[machine.string(text, ALL)?, vec![0]].concat(), text, wanted)
    },
    "strspn"(text: Pointer, set: Pointer) => span(machine, text, set, true)?,
    "strcspn"(text: Pointer, set: Pointer) => span(machine, text, set, false)?,
    "strpbrk"(text: Pointer, set: Pointer) => {
        let found = after(text, span(machine, text, set, false)?);
        (byte(machine, found)? != 0).then_some(found)
    },
    "strstr"(text: Pointer, wanted: Pointer) => search(machine, text, wanted, u8::clone)?,
    "strcasestr"(text: Pointer, wanted: Pointer) => {
        search(machine, text, wanted, u8::to_ascii_lowercase)?
    },

    "strtok"(text: Pointer, delimiters: Pointer) => {
        let from = if text.is_null() { machine.library.next_token } else { text };
        let token;
        (token, machine.library.next_token) = next_token(machine, from, delimiters)?;
        token
    },
    "strtok_r"(text: Pointer, delimiters: Pointer, saved: Pointer) => {
        let from =
            if text.is_null() { machine.load(saved, Scalar::Pointer)?.as_pointer() } else { text };
        let (token, rest) = next_token(machine, from, delimiters)?;
        machine.store(saved, Value::Pointer(rest)).map(|()| token)?
    },
    "strsep"(saved: Pointer, delimiters: Pointer) => {
        let text = machine.load(saved, Scalar::Pointer)?.as_pointer();
        if !text.is_null() {
            let rest = cut(machine, text, delimiters)?.unwrap_or(Pointer::NULL);
            machine.store(saved, Value::Pointer(rest))?;
        }
        text
    },
}

/// Makes letters that count as equal the same.
type Fold = fn(&u8) -> u8;

pub fn after(pointer: Pointer, bytes: u64) -> Pointer {
    pointer.plus(bytes.try_into().unwrap_or(i64::MAX))
}

/// Writes a text and the zero that ends it.
pub fn write_string(machine: &mut Machine, to: Pointer, mut text: Vec<u8>) -> Step<()> {
    text.push(0);
    machine.write(to, &text)
}

#[inline]
fn byte(machine: &mut Machine, at: Pointer) -> Step<u8> {
    match machine.memory.try_load(at, at.offset() as usize) {
        Some([byte]) => machine.charge(1).map(|()| byte),
        None => Ok(machine.load(at, Scalar::BYTE)?.bits() as u8),
    }
}

/// The index of the first byte that is wanted, or else `most`.
fn find(
    machine: &mut Machine,
    text: Pointer,
    most: u64,
    mut wanted: impl FnMut(u8) -> bool,
) -> Step<u64> {
    let mut index = 0;
    while index < most && !wanted(byte(machine, after(text, index))?) {
        index += 1;
    }
    Ok(index)
}

fn last(bytes: &[u8], start: Pointer, wanted: u8) -> Option<Pointer> {
    bytes.iter().rposition(|&it| it == wanted).map(|index| after(start, index as u64))
}

/// Programs call `strlen` in the condition of a loop, so it has to be about as fast as glibc's.
fn length(machine: &mut Machine, text: Pointer, most: u64) -> Step<u64> {
    let mut known = 0;
    while most - known >= 32
        && let Some(bytes) =
            machine.memory.try_load::<32>(text, after(text, known).offset() as usize)
        && bytes.iter().fold(true, |all, &it| all & (it != 0))
    {
        known += 32;
    }
    machine.charge(known / 16)?;
    Ok(known + find(machine, after(text, known), most - known, |it| it == 0)?)
}

/// `memcpy`, which gives the end of the copy. Compilers copy an object onto itself with it.
fn copy(machine: &mut Machine, to: Pointer, from: Pointer, size: u64) -> Step<Pointer> {
    if to != from && to.key() == from.key() && to.offset().abs_diff(from.offset()) < size {
        machine.report(ErrorKind::Call, |_| "the source and the target of the copy overlap".into());
    }
    machine.copy(to, from, size)?;
    Ok(after(to, size))
}

/// Copies at most `most` bytes, adds a zero, and gives its place.
fn copy_string(machine: &mut Machine, to: Pointer, from: Pointer, most: u64) -> Step<Pointer> {
    let length = length(machine, from, most)?;
    let end = copy(machine, to, from, length)?;
    machine.write(end, &[0])?;
    Ok(end)
}

fn copy_padded(machine: &mut Machine, to: Pointer, from: Pointer, size: u64) -> Step<Pointer> {
    let length = length(machine, from, size)?;
    let end = copy(machine, to, from, length)?;
    machine.fill(end, 0, size - length)?;
    Ok(end)
}

fn append(machine: &mut Machine, to: Pointer, from: Pointer, most: u64) -> Step<Pointer> {
    let end = after(to, length(machine, to, ALL)?);
    copy_string(machine, end, from, most)?;
    Ok(to)
}

fn duplicate(machine: &mut Machine, text: Pointer, most: u64) -> Step<Pointer> {
    let length = length(machine, text, most)?;
    let copy = malloc(machine, length + 1)?;
    copy_string(machine, copy, text, length)?;
    Ok(copy)
}

/// The difference of the first bytes that differ. With a fold, they are strings, and end at a zero.
fn compare(
    machine: &mut Machine,
    [a, b]: [Pointer; 2],
    most: u64,
    fold: Option<Fold>,
) -> Step<i32> {
    for index in 0..most {
        let bytes = [byte(machine, after(a, index))?, byte(machine, after(b, index))?];
        let [a, b] = bytes.map(|it| fold.map_or(it, |fold| fold(&it)));
        if a != b || a == 0 && fold.is_some() {
            return Ok(i32::from(a) - i32::from(b));
        }
    }
    Ok(0)
}

/// How many bytes at the start of a text are all inside a set, or all outside it.
fn span(machine: &mut Machine, text: Pointer, set: Pointer, inside: bool) -> Step<u64> {
    let mut stops = [inside; 256];
    machine.string(set, ALL)?.into_iter().for_each(|it| stops[usize::from(it)] = !inside);
    find(machine, text, ALL, |it| it == 0 || stops[usize::from(it)])
}

/// Knuth, Morris and Pratt's search, which reads each byte once.
fn search(
    machine: &mut Machine,
    text: Pointer,
    wanted: Pointer,
    fold: Fold,
) -> Step<Option<Pointer>> {
    let wanted: Vec<u8> = machine.string(wanted, ALL)?.iter().map(fold).collect();
    if wanted.is_empty() {
        return Ok(Some(text));
    }
    let extend = |borders: &[u32], mut matched: usize, byte: u8| {
        while matched > 0 && wanted[matched] != byte {
            matched = borders[matched - 1] as usize;
        }
        matched + usize::from(wanted[matched] == byte)
    };
    let mut borders = vec![0];
    for &byte in &wanted[1..] {
        borders.push(extend(&borders, borders[borders.len() - 1] as usize, byte) as u32);
    }
    let mut matched = 0;
    let end = find(machine, text, ALL, |byte| {
        matched = extend(&borders, matched, fold(&byte));
        byte == 0 || matched == wanted.len()
    })?;
    Ok((matched == wanted.len()).then(|| after(text, end + 1 - matched as u64)))
}

/// Ends a text at its first delimiter, if it has one, and gives what follows.
fn cut(machine: &mut Machine, text: Pointer, delimiters: Pointer) -> Step<Option<Pointer>> {
    let end = after(text, span(machine, text, delimiters, false)?);
    if byte(machine, end)? == 0 {
        return Ok(None);
    }
    machine.write(end, &[0])?;
    Ok(Some(end.plus(1)))
}

/// The token, and where the next search starts.
fn next_token(
    machine: &mut Machine,
    from: Pointer,
    delimiters: Pointer,
) -> Step<(Option<Pointer>, Pointer)> {
    let start = after(from, span(machine, from, delimiters, true)?);
    let token = (byte(machine, start)? != 0).then_some(start);
    match cut(machine, start, delimiters)? {
        Some(rest) => Ok((token, rest)),
        None => Ok((token, after(start, length(machine, start, ALL)?))),
    }
}
