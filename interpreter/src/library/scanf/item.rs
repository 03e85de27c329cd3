//! Takes the text of one number from the input. As only one byte can be put back, glibc takes
//! all that may start a number, such as `1e+`, and then converts what it can of that.

use crate::library::input::Input;
use crate::library::numbers::is_digit;

pub struct Item<'a, 'b> {
    input: &'a mut Input<'b>,
    width: usize,
    text: Vec<u8>,
}

impl<'a, 'b> Item<'a, 'b> {
    pub fn new(input: &'a mut Input<'b>, width: usize) -> Item<'a, 'b> {
        Item { input, width, text: Vec::new() }
    }

    fn take(&mut self, wanted: impl FnOnce(u8) -> bool) -> bool {
        self.text.len() < self.width
            && self.input.take_if(wanted).inspect(|&it| self.text.push(it)).is_some()
    }

    fn one_of(&mut self, bytes: &[u8]) -> bool {
        self.take(|it| bytes.contains(&it.to_ascii_lowercase()))
    }

    fn digits(&mut self, base: u32) -> bool {
        let start = self.text.len();
        while self.take(|it| is_digit(it, base)) {}
        self.text.len() > start
    }

    /// The rest of a word. A wrong letter is lost.
    fn letters(&mut self, word: &str) -> Option<()> {
        let mut is_next = |letter: u8| {
            self.take(|_| true)
                && self.text.last().is_some_and(|it| it.eq_ignore_ascii_case(&letter))
        };
        word.bytes().all(&mut is_next).then_some(())
    }

    pub fn integer(mut self, mut base: u32) -> Vec<u8> {
        self.one_of(b"+-");
        if self.one_of(b"0") {
            if matches!(base, 0 | 16) && self.one_of(b"x") {
                base = 16;
            } else if base == 0 {
                base = 8;
            }
        }
        self.digits(if base == 0 { 10 } else { base });
        // Even at the end of its width, glibc looks at the next byte, and may so meet the end.
        self.input.peek();
        self.text
    }

    /// `printf` writes a null pointer as `(nil)`.
    pub fn pointer(mut self) -> Option<Vec<u8>> {
        if self.width >= 5 && self.one_of(b"(") {
            return b"nil)".iter().all(|&it| self.one_of(&[it])).then(|| b"0".into());
        }
        Some(self.integer(16))
    }

    pub fn float(mut self) -> Option<Vec<u8>> {
        self.one_of(b"+-");
        if self.one_of(b"n") {
            self.letters("an")?;
        } else if self.one_of(b"i") {
            self.letters("nf")?;
            if self.one_of(b"i") {
                self.letters("nity")?;
            }
        } else {
            let zero = self.one_of(b"0");
            let is_hexadecimal = zero && self.text.len() + 1 < self.width && self.one_of(b"x");
            let (base, marker) = if is_hexadecimal { (16, b"p") } else { (10, b"e") };
            let whole = self.digits(base) || zero && !is_hexadecimal;
            let point = self.one_of(b".");
            let fraction = point && self.digits(base);
            if is_hexadecimal && !whole && !point {
                return None;
            }
            if (whole || fraction) && self.one_of(marker) {
                self.one_of(b"+-");
                self.digits(10);
            }
        }
        Some(self.text)
    }
}
