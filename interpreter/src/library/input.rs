//! Reading from a stream or a string.

/// How far reading has got.
#[derive(Clone, Debug, Default)]
pub struct Cursor {
    pub position: usize,
    /// From `ungetc`. The last is read first.
    pub pushed: Vec<u8>,
    /// The indicator that `feof` reads.
    pub at_end: bool,
}

pub struct Input<'a> {
    bytes: &'a [u8],
    cursor: &'a mut Cursor,
    /// How many bytes it has given out.
    pub taken: usize,
}

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8], cursor: &'a mut Cursor) -> Input<'a> {
        Input { bytes, cursor, taken: 0 }
    }

    pub fn peek(&mut self) -> Option<u8> {
        let next = self.cursor.pushed.last().or(self.bytes.get(self.cursor.position)).copied();
        self.cursor.at_end |= next.is_none();
        next
    }

    pub fn take_if(&mut self, wanted: impl FnOnce(u8) -> bool) -> Option<u8> {
        let byte = self.peek().filter(|&it| wanted(it))?;
        self.cursor.position += usize::from(self.cursor.pushed.pop().is_none());
        self.taken += 1;
        Some(byte)
    }

    pub fn take(&mut self) -> Option<u8> {
        self.take_if(|_| true)
    }

    pub fn take_while(&mut self, most: usize, wanted: impl Fn(u8) -> bool) -> Vec<u8> {
        std::iter::from_fn(|| self.take_if(&wanted)).take(most).collect()
    }

    /// With the delimiter, if it comes in time.
    pub fn take_through(&mut self, most: usize, delimiter: u8) -> Vec<u8> {
        let mut line = self.take_while(most, |it| it != delimiter);
        if line.len() < most {
            line.extend(self.take());
        }
        line
    }
}
