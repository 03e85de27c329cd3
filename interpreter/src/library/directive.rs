//! What the directives of `printf` and `scanf` have in common.

use faultline_ir::Type;

use crate::value::Scalar;

/// A length modifier.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Length {
    Char,
    Short,
    #[default]
    Plain,
    /// `l`, and also `j`, `z` and `t`.
    Long,
    /// glibc makes no difference between `ll`, `L` and `q`.
    LongLong,
}

impl Length {
    /// Of the integer that it stands for.
    pub fn bits(self) -> u8 {
        match self {
            Length::Char => 8,
            Length::Short => 16,
            Length::Plain => 32,
            Length::Long | Length::LongLong => 64,
        }
    }
}

/// The part of a format that is still to be read.
pub struct Format<'a>(pub &'a [u8]);

impl<'a> Format<'a> {
    pub fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub fn eat(&mut self, text: &str) -> bool {
        self.0.strip_prefix(text.as_bytes()).inspect(|rest| self.0 = rest).is_some()
    }

    pub fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a [u8] {
        let taken;
        (taken, self.0) = self.0.split_at(self.0.iter().take_while(|&&it| wanted(it)).count());
        taken
    }

    pub fn number(&mut self) -> Option<usize> {
        let digits = self.take_while(|it| it.is_ascii_digit());
        let append =
            |sum: u32, &digit| sum.saturating_mul(10).saturating_add(u32::from(digit - b'0'));
        (!digits.is_empty()).then(|| digits.iter().fold(0, append) as usize)
    }

    /// The argument that `2$` names, counted from 0.
    pub fn position(&mut self) -> Option<usize> {
        let start = self.0;
        let position = self.number().filter(|&it| it > 0 && self.eat("$"));
        if position.is_none() {
            self.0 = start;
        }
        position.map(|it| it - 1)
    }

    pub fn length(&mut self) -> Length {
        let (length, rest) = match self.0 {
            [b'h', b'h', rest @ ..] => (Length::Char, rest),
            [b'h', rest @ ..] => (Length::Short, rest),
            [b'l', b'l', rest @ ..] | [b'L' | b'q', rest @ ..] => (Length::LongLong, rest),
            [b'l' | b'j' | b'z' | b'Z' | b't', rest @ ..] => (Length::Long, rest),
            rest => (Length::Plain, rest),
        };
        self.0 = rest;
        length
    }

    /// What has been read since the format was `start`.
    pub fn since(&self, start: &'a [u8]) -> &'a [u8] {
        &start[..start.len() - self.0.len()]
    }
}

/// A directive as a message names it.
pub fn quote(directive: &[u8]) -> String {
    format!("`{}`", directive[..directive.len().min(40)].escape_ascii())
}

/// Whether a directive for one type may be used for the other. The sign makes no difference.
pub fn agree(a: Scalar, b: Scalar) -> bool {
    a == b || matches!((a, b), (Scalar::Int(_), Scalar::Int(_))) && a.size() == b.size()
}

/// Says that a directive and its argument differ in their types.
pub fn mismatch(directive: &[u8], verb: &str, wanted: Scalar, given: Option<Scalar>) -> String {
    let name = |scalar| {
        let ty = match scalar {
            Scalar::Int(int) => Type::Int(int),
            Scalar::Float(float) => Type::Float(float),
            Scalar::Pointer => return "a pointer".into(),
        };
        format!("`{}`", ty.spell(&|_| String::new()))
    };
    let is_microsoft = directive.windows(3).any(|it| it == b"I64");
    let hint = if is_microsoft { "; only Microsoft's library reads `I64` as `ll`" } else { "" };
    let (wanted, given) = (name(wanted), given.map_or("a struct".into(), name));
    format!("{} {verb} {wanted}, but is given {given}{hint}", quote(directive))
}
