//! `#pragma pack`.

use super::flags::Flags;

pub(super) struct Packing {
    most_align: Option<u8>,
    /// Under `-fpack-struct`, GCC ignores the pragma.
    packs_all: bool,
    /// What each `push` has saved, with its name if it has one.
    saved: Vec<(Option<String>, Option<u8>)>,
    /// As the flags set it.
    initial: Option<u8>,
}

impl Packing {
    pub fn new(flags: &Flags) -> Packing {
        let (initial, packs_all) = (flags.most_align, flags.packs_all);
        Packing { most_align: initial, packs_all, saved: Vec::new(), initial }
    }

    /// No member of a struct is aligned more strictly.
    pub fn most_align(&self) -> Option<u8> {
        if self.packs_all { Some(1) } else { self.most_align }
    }

    pub fn pragma(&mut self, arguments: &str) {
        let words: Vec<_> = arguments.trim_matches(['(', ')']).split(',').map(str::trim).collect();
        let number = words.iter().find_map(|word| word.parse::<u8>().ok());
        let name = words.get(1).filter(|word| word.parse::<u8>().is_err()).map(|it| it.to_string());
        match words[0] {
            "" => self.most_align = self.initial,
            "push" => self.saved.push((name, self.most_align)),
            "pop" => {
                let named = self.saved.iter().rposition(|it| name.is_some() && it.0 == name);
                let from = named.unwrap_or(self.saved.len().saturating_sub(1));
                self.most_align =
                    self.saved.drain(from..).next().map_or(self.most_align, |it| it.1);
            }
            _ => {}
        }
        match number {
            Some(0) => self.most_align = None,
            Some(1 | 2 | 4 | 8 | 16) => self.most_align = number,
            _ => {}
        }
    }
}
