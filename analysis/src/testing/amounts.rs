//! Numbers of steps and bytes, as a user writes them.

pub fn steps_in(text: &str) -> Result<u64, &'static str> {
    amount(text, 1000).ok_or("expected a positive whole number, such as 50000, 500M or 20G")
}

pub fn bytes_in(text: &str) -> Result<u64, &'static str> {
    let number = text.strip_suffix("iB").or(text.strip_suffix('B')).unwrap_or(text);
    amount(number, 1024).ok_or("expected a positive size, such as 4096, 64K, 256M or 2G")
}

/// A number, times `thousand` for `K`, its square for `M`, and so on.
fn amount(text: &str, thousand: u64) -> Option<u64> {
    let (digits, suffix) =
        text.split_at(text.find(|it: char| !it.is_ascii_digit()).unwrap_or(text.len()));
    let power = ["", "K", "M", "G", "T"].iter().position(|it| it.eq_ignore_ascii_case(suffix))?;
    digits.parse::<u64>().ok()?.checked_mul(thousand.pow(power as u32)).filter(|&it| it > 0)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn amounts_have_units_and_are_positive() {
        assert_eq!(
            (steps_in("2k"), bytes_in("2k"), bytes_in("3MiB")),
            (Ok(2000), Ok(2048), Ok(3 << 20))
        );
        for text in ["", "0", "-1", "1.5G", "M", "1X", "99999999999T"] {
            assert!(bytes_in(text).is_err(), "{text}");
        }
    }
}
