//! Numbers with a decimal point or comma, and with or without grouped thousands.

const MARKS: [char; 2] = ['.', ','];
/// These only ever group thousands.
const SPACERS: [char; 6] = [' ', '\u{a0}', '\u{202f}', '\u{2009}', '\'', '’'];
const NOT_A_NUMBER: &str = "is not a number of 0 or more; leave the cell empty if there is none";
const AMBIGUOUS: &str = "could have a decimal mark or grouped thousands; \
                         write it without grouping, or with a fourth decimal";

/// The decimal mark that `text` implies, if it is a number that can be read in only one way.
pub(super) fn evident_decimal_mark(text: &str) -> Option<char> {
    let text = text.trim();
    if !text.contains(MARKS) {
        return None;
    }
    match MARKS.map(|mark| read(text, mark)) {
        [Some(_), None] => Some('.'),
        [None, Some(_)] => Some(','),
        _ => None,
    }
}

/// `known` is the decimal mark of the file's other numbers.
pub(super) fn parse(text: &str, known: Option<char>, delimiter: u8) -> Result<f64, &'static str> {
    if let Ok(whole) = text.parse::<u32>() {
        return Ok(whole.into());
    }
    match MARKS.map(|mark| read(text, mark)) {
        [None, None] => Err(NOT_A_NUMBER),
        [Some(only), None] | [None, Some(only)] => Ok(only),
        [Some(point), Some(comma)] => match known {
            _ if point == comma => Ok(point),
            Some('.') => Ok(point),
            Some(_) => Ok(comma),
            // Spreadsheets separate with semicolons where the comma is the decimal mark.
            None if delimiter == b';' && text.contains(',') => Ok(comma),
            None if delimiter != b';' && text.contains('.') => Ok(point),
            None => Err(AMBIGUOUS),
        },
    }
}

fn read(text: &str, decimal_mark: char) -> Option<f64> {
    let (whole, fraction) = text.split_once(decimal_mark).unwrap_or((text, ""));
    let mut groups = whole.split(|c| MARKS.contains(&c) || SPACERS.contains(&c));
    let mut digits = groups.next()?.to_owned();
    let may_lead = (1..=3).contains(&digits.len()) && !digits.starts_with('0');
    for group in groups {
        if !may_lead || group.len() != 3 || !group.bytes().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        digits.push_str(group);
    }
    if !fraction.is_empty() {
        digits = format!("{digits}.{fraction}");
    }
    digits.parse().ok().filter(|number: &f64| number.is_sign_positive() && *number < 1e15)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_number_with_one_reading_needs_no_context() {
        let cases = [
            ("6,9", 6.9),
            ("0,125", 0.125),
            ("1.234,5", 1234.5),
            ("1,234.5", 1234.5),
            ("1 234", 1234.0),
            ("1,234,567", 1234567.0),
            ("1.5e-3", 0.0015),
            ("1e-6", 0.000001),
        ];
        for (text, value) in cases {
            assert_eq!(parse(text, None, b','), Ok(value), "{text}");
        }
    }

    #[test]
    fn three_digits_after_a_mark_depend_on_the_file() {
        assert_eq!(parse("1,234", Some('.'), b','), Ok(1234.0));
        assert_eq!(parse("1,234", Some(','), b','), Ok(1.234));
        assert_eq!(parse("1,234", None, b';'), Ok(1.234));
        assert_eq!(parse("1.234", None, b','), Ok(1.234));
        assert_eq!(parse("1,234", None, b','), Err(AMBIGUOUS));
        assert_eq!(parse("1.234", None, b';'), Err(AMBIGUOUS));
    }

    #[test]
    fn other_text_is_refused() {
        for text in ["-1", "NaN", "inf", "1e300", "1,2,3", "12 s", ">60", "1 2", "."] {
            assert_eq!(parse(text, None, b','), Err(NOT_A_NUMBER), "{text}");
        }
    }
}
