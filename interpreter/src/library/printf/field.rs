//! The text of one conversion: its sign, digits and padding.

/// The flags, width and precision of a directive.
#[derive(Clone, Copy, Debug, Default)]
pub struct Field {
    pub left: bool,
    pub plus: bool,
    pub space: bool,
    pub alternate: bool,
    pub zero: bool,
    pub width: usize,
    pub precision: Option<usize>,
}

impl Field {
    pub fn new(flags: &[u8]) -> Field {
        let [left, plus, space, alternate, zero] = b"-+ #0".map(|flag| flags.contains(&flag));
        Field { left, plus, space, alternate, zero, width: 0, precision: None }
    }

    pub fn sign(&self, negative: bool) -> &'static str {
        match (negative, self.plus, self.space) {
            (true, ..) => "-",
            (_, true, _) => "+",
            (.., true) => " ",
            _ => "",
        }
    }

    /// Pads with spaces, whatever the flags say.
    pub fn text(&self, text: &[u8], out: &mut Vec<u8>) {
        Field { zero: false, ..*self }.number("", text, out);
    }

    /// Zeros that pad go between the prefix and the digits.
    pub fn number(&self, prefix: &str, digits: &[u8], out: &mut Vec<u8>) {
        let padding = self.width.saturating_sub(prefix.len() + digits.len());
        let (before, zeros, after) = match (self.left, self.zero) {
            (true, _) => (0, 0, padding),
            (false, true) => (0, padding, 0),
            (false, false) => (padding, 0, 0),
        };
        out.resize(out.len() + before, b' ');
        out.extend(prefix.as_bytes());
        out.resize(out.len() + zeros, b'0');
        out.extend(digits);
        out.resize(out.len() + after, b' ');
    }

    pub fn integer(&self, conversion: u8, value: i128, out: &mut Vec<u8>) {
        let magnitude = value.unsigned_abs() as u64;
        let (mut digits, base) = match conversion {
            b'o' => (format!("{magnitude:o}"), ""),
            b'x' | b'p' => (format!("{magnitude:x}"), "0x"),
            b'X' => (format!("{magnitude:X}"), "0X"),
            b'b' => (format!("{magnitude:b}"), "0b"),
            b'B' => (format!("{magnitude:b}"), "0B"),
            _ => (magnitude.to_string(), ""),
        };
        if let Some(precision) = self.precision {
            digits.truncate(if magnitude == 0 { 0 } else { digits.len() });
            digits.insert_str(0, &"0".repeat(precision.saturating_sub(digits.len())));
        }
        if conversion == b'o' && self.alternate && !digits.starts_with('0') {
            digits.insert(0, '0');
        }
        let prefix = match conversion {
            b'd' | b'i' => self.sign(value < 0),
            b'p' => &format!("{}{base}", self.sign(false)),
            _ if self.alternate && magnitude != 0 => base,
            _ => "",
        };
        let zero = self.zero && self.precision.is_none();
        Field { zero, ..*self }.number(prefix, digits.as_bytes(), out);
    }

    /// glibc writes a directive that it does not know back, in a normal form.
    pub fn unknown(&self, directive: &[u8], out: &mut Vec<u8>) {
        let (flags, conversion) = directive.split_at(directive.len() - 1);
        let flags = [
            (b'%', true),
            (b'#', self.alternate),
            (b'\'', flags.contains(&b'\'')),
            (b'+', self.plus),
            (b' ', self.space && !self.plus),
            (b'-', self.left),
            (b'0', self.zero && !self.left),
            (b'I', flags.contains(&b'I')),
        ];
        out.extend(flags.iter().filter(|it| it.1).map(|it| it.0));
        if self.width > 0 {
            out.extend(self.width.to_string().bytes());
        }
        out.extend(self.precision.map(|it| format!(".{it}")).unwrap_or_default().bytes());
        out.extend(conversion);
    }
}
