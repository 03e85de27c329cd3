//! Keeps users' text as text in each output format.

use std::borrow::Cow;

/// One printable line. Control characters would drive a terminal, and XML forbids most of them.
pub(crate) fn plain(text: &str) -> String {
    let printable = |c| match c {
        '\t' | '\n' | '\r' => ' ',
        '\u{fffe}' | '\u{ffff}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
        c if c.is_control() => '\u{fffd}',
        c => c,
    };
    text.chars().map(printable).collect()
}

/// For the content and the double-quoted attributes of HTML and SVG.
pub(crate) fn xml(text: &str) -> String {
    plain(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

pub(crate) fn markdown(text: &str) -> String {
    let mut escaped = String::new();
    for c in plain(text).chars() {
        if "\\`*_[]<>|&~#$@".contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
    escaped
}

/// Compiles with pdfLaTeX's default font encoding, and with no package.
pub(crate) fn latex(text: &str) -> String {
    const BEYOND_OT1: &str = "ÐðÞþĐđĦħĄąĘęĮįŲųĸĿŀŉŊŋŦŧſ";
    let mut escaped = String::new();
    let mut previous = ' ';
    for c in plain(text).chars() {
        match c {
            '#' | '$' | '%' | '&' | '_' | '{' | '}' => escaped.extend(['\\', c]),
            '\\' => escaped.push_str("\\textbackslash{}"),
            '~' => escaped.push_str("\\textasciitilde{}"),
            '^' => escaped.push_str("\\textasciicircum{}"),
            '<' => escaped.push_str("\\textless{}"),
            '>' => escaped.push_str("\\textgreater{}"),
            '|' => escaped.push_str("\\textbar{}"),
            '"' => escaped.push_str("\\texttt{\\char34}"),
            // After `\\` these would be read as its arguments, and a backquote forms ligatures.
            '[' | ']' | '*' | '`' => escaped.extend(['{', c, '}']),
            '-' | '\'' if c == previous => escaped.extend(['{', '}', c]),
            ' '..='~' | '–' | '—' | '‘' | '’' | '“' | '”' => escaped.push(c),
            'À'..='ſ' if !BEYOND_OT1.contains(c) => escaped.push(c),
            // Only XeTeX and LuaTeX take any character.
            c => escaped.push_str(&format!(
                "{{\\ifdefined\\Umathchar {c}\\else[U+{:04X}]\\fi}}",
                u32::from(c)
            )),
        }
        previous = c;
    }
    escaped
}

/// A CSV cell that a spreadsheet will not run as a formula, and that [`from_cell`] restores.
/// Only a NUL is lost, since a file that holds one is not taken for text.
pub(crate) fn cell(text: &str) -> Cow<'_, str> {
    let text: Cow<str> =
        if text.contains('\0') { text.replace('\0', "\u{fffd}").into() } else { text.into() };
    if needs_guard(&text) { format!("'{text}").into() } else { text }
}

pub(crate) fn from_cell(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|text| needs_guard(text)).unwrap_or_else(|| cell.trim())
}

fn needs_guard(text: &str) -> bool {
    text.starts_with(['=', '+', '-', '@', '\'']) || text.trim() != text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cells_are_inert_and_read_back_unchanged() {
        for text in ["=1+1", "+x", "-x", "@x", "\t=1", " =1", "'=1", "'", "x ", "x", "a=b", ""] {
            assert!(!cell(text).starts_with(['=', '+', '-', '@', '\t', ' ']), "{text:?}");
            assert_eq!(from_cell(&cell(text)), text);
        }
        assert_eq!(from_cell("'tis"), "'tis");
    }

    #[test]
    fn markup_becomes_text() {
        assert_eq!(xml("<a b=\"&\">\u{1b}"), "&lt;a b=&quot;&amp;&quot;&gt;\u{fffd}");
        assert_eq!(markdown("a|b\n[c](d)"), "a\\|b \\[c\\](d)");
        assert_eq!(latex("\\input{a_b} --ö%"), "\\textbackslash{}input\\{a\\_b\\} -{}-ö\\%");
    }
}
