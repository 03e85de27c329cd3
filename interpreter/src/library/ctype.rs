//! `ctype.h`. glibc's macros read tables, and its functions return the same bits.

use std::ops::Range;

use super::numbers::is_space;
use super::object;
use crate::ErrorKind;
use crate::machine::{Machine, Step};
use crate::memory::Pointer;

/// What the tables cover: every `char`, every `unsigned char`, and `EOF`.
const CHARACTERS: Range<i32> = -128..256;

const UPPER: i32 = 0x100;
const LOWER: i32 = 0x200;
const ALPHA: i32 = 0x400;
const DIGIT: i32 = 0x800;
const XDIGIT: i32 = 0x1000;
const SPACE: i32 = 0x2000;
const PRINT: i32 = 0x4000;
const GRAPH: i32 = 0x8000;
const BLANK: i32 = 0x1;
const CONTROL: i32 = 0x2;
const PUNCT: i32 = 0x4;
const ALNUM: i32 = 0x8;

functions! { machine;
    "isupper"(c: i32) => checked(machine, c, classes) & UPPER,
    "islower"(c: i32) => checked(machine, c, classes) & LOWER,
    "isalpha"(c: i32) => checked(machine, c, classes) & ALPHA,
    "isdigit"(c: i32) => checked(machine, c, classes) & DIGIT,
    "isxdigit"(c: i32) => checked(machine, c, classes) & XDIGIT,
    "isspace"(c: i32) => checked(machine, c, classes) & SPACE,
    "isprint"(c: i32) => checked(machine, c, classes) & PRINT,
    "isgraph"(c: i32) => checked(machine, c, classes) & GRAPH,
    "isblank"(c: i32) => checked(machine, c, classes) & BLANK,
    "iscntrl"(c: i32) => checked(machine, c, classes) & CONTROL,
    "ispunct"(c: i32) => checked(machine, c, classes) & PUNCT,
    "isalnum"(c: i32) => checked(machine, c, classes) & ALNUM,
    "isascii"(c: i32) => c & !0x7f == 0,
    "toascii"(c: i32) => c & 0x7f,
    "tolower"(c: i32) => checked(machine, c, lower),
    "toupper"(c: i32) => checked(machine, c, upper),
    "__ctype_b_loc"() => {
        table(machine, ["the classes", "the table of character classes"], 2, classes)?
    },
    "__ctype_tolower_loc"() => table(machine, ["`tolower`", "the table of `tolower`"], 4, lower)?,
    "__ctype_toupper_loc"() => table(machine, ["`toupper`", "the table of `toupper`"], 4, upper)?,
}

fn classes(character: i32) -> i32 {
    let Ok(byte) = u8::try_from(character) else { return 0 };
    let classes = [
        (UPPER, byte.is_ascii_uppercase()),
        (LOWER, byte.is_ascii_lowercase()),
        (ALPHA, byte.is_ascii_alphabetic()),
        (DIGIT, byte.is_ascii_digit()),
        (XDIGIT, byte.is_ascii_hexdigit()),
        (SPACE, is_space(byte)),
        (PRINT, byte.is_ascii_graphic() || byte == b' '),
        (GRAPH, byte.is_ascii_graphic()),
        (BLANK, matches!(byte, b' ' | b'\t')),
        (CONTROL, byte.is_ascii_control()),
        (PUNCT, byte.is_ascii_punctuation()),
        (ALNUM, byte.is_ascii_alphanumeric()),
    ];
    classes.iter().map(|&(class, holds)| if holds { class } else { 0 }).sum()
}

fn lower(character: i32) -> i32 {
    convert(character, u8::to_ascii_lowercase)
}

fn upper(character: i32) -> i32 {
    convert(character, u8::to_ascii_uppercase)
}

fn convert(character: i32, case: fn(&u8) -> u8) -> i32 {
    let is_byte = CHARACTERS.contains(&character) && character != -1;
    if is_byte { case(&(character as u8)).into() } else { character }
}

fn checked(machine: &mut Machine, character: i32, function: fn(i32) -> i32) -> i32 {
    if !CHARACTERS.contains(&character) {
        machine.report(ErrorKind::Call, |_| format!("{character} is no character"));
    }
    function(character)
}

/// A pointer to a pointer to the table's entry for 0. `names` has one for each of the two objects.
fn table(
    machine: &mut Machine,
    names: [&'static str; 2],
    size: usize,
    entry: fn(i32) -> i32,
) -> Step<Pointer> {
    object(machine, names[0], |machine| {
        let entries = CHARACTERS.flat_map(|it| entry(it).to_le_bytes().into_iter().take(size));
        let table = object(machine, names[1], |_| Ok(entries.collect()))?;
        Ok(table.plus(-i64::from(CHARACTERS.start) * size as i64).0.to_le_bytes().into())
    })
}
