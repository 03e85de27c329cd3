//! `#pragma pack`.

pub(super) struct Packing {
    /// No member of a struct is aligned more strictly.
    pub most_align: Option<u8>,
    /// What each `push` has saved, with its name if it has one.
    saved: Vec<(Option<String>, Option<u8>)>,
    /// As the flags set it.
    initial: Option<u8>,
}

impl Packing {
    pub fn new(initial: Option<u8>) -> Packing {
        Packing { most_align: initial, saved: Vec::new(), initial }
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
