//! Integer literals in the manner of one that the user wrote.

/// With the base, letter case and suffix of `written`, or as a character if that is one. Nothing if
/// `written` is no literal, or its manner does not suit the value.
pub(crate) fn like(written: &str, value: i128) -> Option<String> {
    if written.starts_with('\'') && written.ends_with('\'') {
        let byte = u8::try_from(value).ok().filter(u8::is_ascii)?;
        return Some(if byte == 0 { r"'\0'".into() } else { format!("'{}'", byte.escape_ascii()) });
    }
    if !written.starts_with(|c: char| c.is_ascii_digit())
        || !written.chars().all(char::is_alphanumeric)
    {
        return None;
    }
    let (digits, suffix) = written.split_at(written.trim_end_matches(['u', 'U', 'l', 'L']).len());
    match digits.split_at_checked(2) {
        Some(("0x" | "0X", _)) if value < 0 => None,
        Some((prefix @ ("0x" | "0X"), rest)) if rest.contains(char::is_uppercase) => {
            Some(format!("{prefix}{value:X}{suffix}"))
        }
        Some((prefix @ ("0x" | "0X"), _)) => Some(format!("{prefix}{value:x}{suffix}")),
        _ => (value >= 0 || suffix.is_empty()).then(|| format!("{value}{suffix}")),
    }
}

/// As [`like`], or else in decimal.
pub(crate) fn replacing(written: &str, value: i128) -> String {
    like(written, value).unwrap_or_else(|| value.to_string())
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_literal_keeps_its_manner_where_that_suits_the_value() {
        for (written, value, expected) in [
            ("'y'", 122, Some("'z'")),
            ("'y'", 39, Some(r"'\''")),
            ("'0'", 0, Some(r"'\0'")),
            ("'y'", 300, None),
            ("0x7Fu", 255, Some("0xFFu")),
            ("0x7f", 255, Some("0xff")),
            ("0x7f", -1, None),
            ("1UL", 2, Some("2UL")),
            ("1u", -1, None),
            ("010", -9, Some("-9")),
            ("LIMIT", 1, None),
            ("1 + 2", 1, None),
        ] {
            assert_eq!(super::like(written, value).as_deref(), expected, "{written}");
        }
    }
}
