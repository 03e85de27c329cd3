//! Streams. A run starts in an empty folder of its own, which exists only in memory.

use std::collections::BTreeMap;

use super::errno::Errno;
use super::input::{Cursor, Input};
use crate::machine::{Machine, Step};
use crate::memory::Pointer;
use crate::{ErrorKind, Limit};

/// No object lies at a `FILE *`. It is this address plus the stream's number.
const FIRST_ADDRESS: u64 = 0x1_0000;
const MOST_STREAMS: usize = 1024;
/// What a file's name and entry count for, against the limit of output.
const FILE_OVERHEAD: u64 = 256;

#[derive(Clone, Debug)]
pub struct Streams {
    open: Vec<Option<Open>>,
    names: BTreeMap<Vec<u8>, usize>,
    files: Vec<Vec<u8>>,
    /// All that files have ever grown by.
    written: u64,
}

#[derive(Clone, Debug)]
pub struct Open {
    device: Device,
    reads: bool,
    writes: bool,
    appends: bool,
    pub cursor: Cursor,
    /// The indicator that `ferror` reads.
    pub failed: bool,
}

#[derive(Clone, Copy, Debug)]
enum Device {
    StandardInput,
    StandardOutput,
    /// Standard error too.
    Null,
    File(usize),
}

impl Open {
    fn new(device: Device, mode: &[u8]) -> Open {
        let (reads, both) = (mode.starts_with(b"r"), mode.contains(&b'+'));
        let (reads, writes, appends) = (reads || both, !reads || both, mode.starts_with(b"a"));
        Open { device, reads, writes, appends, cursor: Cursor::default(), failed: false }
    }
}

impl Default for Streams {
    fn default() -> Streams {
        let standard =
            [(Device::StandardInput, b"r"), (Device::StandardOutput, b"w"), (Device::Null, b"w")];
        let open = standard.map(|(device, mode)| Some(Open::new(device, mode))).into();
        Streams { open, names: BTreeMap::new(), files: Vec::new(), written: 0 }
    }
}

impl Streams {
    pub fn remove(&mut self, name: &[u8]) -> bool {
        self.names.remove(name).is_some()
    }
}

/// A stream by its number, which is also its file descriptor. It may be closed.
#[derive(Clone, Copy, Debug)]
pub struct Stream(pub usize);

impl Stream {
    pub const INPUT: Stream = Stream(0);
    pub const OUTPUT: Stream = Stream(1);

    pub fn pointer(self) -> Pointer {
        Pointer(FIRST_ADDRESS + self.0 as u64)
    }

    pub fn at(machine: &mut Machine, pointer: Pointer) -> Step<Stream> {
        let number = pointer.0.wrapping_sub(FIRST_ADDRESS);
        if number < machine.library.streams.open.len() as u64 {
            return Ok(Stream(number as usize));
        }
        let message = match pointer {
            Pointer::NULL => {
                "the stream is a null pointer; a run can open only the files that it has written"
            }
            _ => "the argument is no stream",
        };
        Err(machine.crash(ErrorKind::Pointer, message.into()))
    }

    /// Opens a file as a new stream, or in the place of one. A failure gives a null pointer.
    pub fn open(
        machine: &mut Machine,
        name: Vec<u8>,
        mode: &[u8],
        place: Option<Stream>,
    ) -> Step<Pointer> {
        machine.charge(1000)?;
        let streams = &mut machine.library.streams;
        let vacant = || streams.open.iter().position(Option::is_none).unwrap_or(streams.open.len());
        let stream = place.unwrap_or_else(|| Stream(vacant()));
        if stream.0 == MOST_STREAMS {
            return Errno::TooManyFiles.with(machine, Pointer::NULL);
        }
        streams.open.resize(streams.open.len().max(stream.0 + 1), None);
        streams.open[stream.0] = None;
        let device = match (&name[..], mode.first(), streams.names.get(&name)) {
            (_, first, _) if !matches!(first, Some(b'r' | b'w' | b'a')) => {
                return Errno::Invalid.with(machine, Pointer::NULL);
            }
            (b"/dev/stdin", ..) => Device::StandardInput,
            (b"/dev/stdout", ..) => Device::StandardOutput,
            (b"/dev/stderr" | b"/dev/null", ..) => Device::Null,
            (_, first, Some(&file)) => {
                if first == Some(&b'w') {
                    streams.files[file] = Vec::new();
                }
                Device::File(file)
            }
            (_, first, None) if first == Some(&b'r') || name.is_empty() || name.contains(&b'/') => {
                return Errno::NoFile.with(machine, Pointer::NULL);
            }
            _ => {
                let (file, size) = (streams.files.len(), FILE_OVERHEAD + name.len() as u64);
                streams.names.insert(name, file);
                streams.files.push(Vec::new());
                grow(machine, size)?;
                Device::File(file)
            }
        };
        machine.library.streams.open[stream.0] = Some(Open::new(device, mode));
        Ok(stream.pointer())
    }

    /// Whether it was open.
    pub fn close(self, machine: &mut Machine) -> bool {
        self.state(machine).is_some() && machine.library.streams.open[self.0].take().is_some()
    }

    pub fn is_open(self, machine: &Machine) -> bool {
        machine.library.streams.open.get(self.0).is_some_and(Option::is_some)
    }

    /// Reports the use of a closed stream.
    pub fn state<'a>(self, machine: &'a mut Machine) -> Option<&'a mut Open> {
        if !self.is_open(machine) {
            machine.report(ErrorKind::Call, |_| {
                "the stream has been closed, or `freopen` has failed".into()
            });
        }
        machine.library.streams.open.get_mut(self.0)?.as_mut()
    }

    /// A stream that cannot be read seems empty.
    pub fn read<T>(self, machine: &mut Machine, reader: impl FnOnce(&mut Input) -> T) -> Step<T> {
        if let Some(open) = self.state(machine) {
            open.failed |= !open.reads;
        }
        let Streams { open, files, .. } = &mut machine.library.streams;
        let mut unused = Cursor::default();
        let mut input = match open.get_mut(self.0) {
            Some(Some(open)) if open.reads => match open.device {
                Device::StandardInput => Input::new(machine.stdin, &mut open.cursor),
                Device::File(file) => Input::new(&files[file], &mut open.cursor),
                _ => Input::new(&[], &mut open.cursor),
            },
            _ => Input::new(&[], &mut unused),
        };
        let (result, taken) = (reader(&mut input), input.taken);
        machine.charge(10 + 3 * taken as u64)?;
        Ok(result)
    }

    /// Whether it could be written.
    pub fn write(self, machine: &mut Machine, bytes: &[u8]) -> Step<bool> {
        machine.charge(10 + bytes.len() as u64 / 4)?;
        let Some(open) = self.state(machine) else { return Ok(false) };
        open.failed |= !open.writes;
        match open.device {
            _ if !open.writes => return Errno::BadFile.with(machine, false),
            Device::StandardOutput => machine.print(bytes)?,
            Device::StandardInput | Device::Null => {}
            Device::File(file) => {
                let position = (!open.appends).then_some(open.cursor.position);
                let size = machine.library.streams.files[file].len();
                let start = position.unwrap_or(size);
                let end = start.saturating_add(bytes.len());
                grow(machine, end.saturating_sub(size) as u64)?;
                let file = &mut machine.library.streams.files[file];
                file.resize(size.max(end), 0);
                file[start..end].copy_from_slice(bytes);
                self.state(machine).into_iter().for_each(|open| open.cursor.position = end);
            }
        }
        Ok(true)
    }

    /// The position and the size. Standard input is a file, and standard output a pipe.
    pub fn extent(self, machine: &mut Machine) -> Option<(i64, i64)> {
        let open = self.state(machine)?;
        let position = open.cursor.position.saturating_sub(open.cursor.pushed.len());
        let size = match open.device {
            Device::StandardInput => machine.stdin.len(),
            Device::File(file) => machine.library.streams.files[file].len(),
            Device::StandardOutput | Device::Null => return None,
        };
        Some((position as i64, size as i64))
    }
}

fn grow(machine: &mut Machine, bytes: u64) -> Step<()> {
    let written = &mut machine.library.streams.written;
    *written = written.saturating_add(bytes);
    if *written > machine.limits.output { Err(machine.exceeded(Limit::Output)) } else { Ok(()) }
}
