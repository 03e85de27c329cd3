//! Text in a code page other than the Western one, such as Windows-1251 or GBK.
//!
//! Files that are no Unicode are read as Windows-1252, which keeps every byte, and so lets sources
//! and patches match and be written back. What people are to read is converted from there.

use std::sync::LazyLock;

use chardetng::EncodingDetector;
use encoding_rs::{Encoding, WINDOWS_1252};
use regex::Regex;

/// As Python and Emacs have it.
static DECLARATION: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"\A(?:.*\n)?[ \t]*(?:#|//|/\*).*coding[:=][ \t]*([-\w]+)").expect("it is valid")
});

/// The true code page of a text that was read as Windows-1252.
#[derive(Clone, Copy)]
pub struct CodePage {
    encoding: &'static Encoding,
    /// A comment in the first two lines says `coding: NAME`. Otherwise it is a guess.
    pub is_declared: bool,
}

impl CodePage {
    /// `None` if the text is right as it is.
    pub fn of(text: &str) -> Option<CodePage> {
        let bytes = bytes(text).filter(|bytes| !bytes.is_ascii())?;
        let label = DECLARATION.captures(text).map(|found| found[1].to_owned());
        if let Some(encoding) = label.and_then(|label| Encoding::for_label(label.as_bytes())) {
            return (encoding.is_ascii_compatible() && encoding != encoding_rs::UTF_8)
                .then_some(CodePage { encoding, is_declared: true });
        }
        let mut detector = EncodingDetector::new();
        detector.feed(&bytes, true);
        let page = CodePage { encoding: detector.guess(None, false), is_declared: false };
        // A few accents do not tell one Latin code page from another, but a word of another script does.
        let is_foreign = |c: &char| c.is_alphabetic() && *c > '\u{36f}';
        let letters: Vec<char> = page.convert(text).chars().collect();
        letters.windows(2).any(|pair| pair.iter().all(is_foreign)).then_some(page)
    }

    pub fn name(self) -> &'static str {
        self.encoding.name()
    }

    pub fn convert(self, text: &str) -> String {
        let decoded = |bytes: Vec<u8>| self.encoding.decode_without_bom_handling(&bytes).0.into();
        bytes(text).map_or_else(|| text.into(), decoded)
    }
}

fn bytes(text: &str) -> Option<Vec<u8>> {
    let (bytes, _, is_lossy) = WINDOWS_1252.encode(text);
    (!is_lossy).then(|| bytes.into_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_script_is_recognized_and_western_text_is_left() {
        for (encoding, text) in [
            (encoding_rs::WINDOWS_1251, "name: почтовый сбор\n"),
            (encoding_rs::GBK, "name: 邮费计算 # 错误的版本\n"),
            (encoding_rs::WINDOWS_1250, "# coding: cp1250\nname: poštovné čtyři\n"),
            (WINDOWS_1252, "name: Größe, très élevée\n"),
            (WINDOWS_1252, "name: Käse\n"),
        ] {
            let (read, _) = faultline_encoding::decode(&encoding.encode(text).0).unwrap();
            assert_eq!(CodePage::of(&read).map_or(read.clone(), |page| page.convert(&read)), text);
        }
        assert!(CodePage::of("name: почта").is_none());
    }
}
