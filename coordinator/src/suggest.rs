//! Help with a misspelt word.

/// "did you mean ...?", if one of `known` is close to `word`, or else the whole list.
pub fn suggest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<String> {
    const MOST_LISTED: usize = 20;
    let known: Vec<&str> = known.into_iter().collect();
    let word = word.to_lowercase();
    let scored = known.iter().map(|name| (strsim::jaro_winkler(&word, &name.to_lowercase()), name));
    match scored.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((likeness, name)) if likeness > 0.75 => Some(format!("did you mean `{name}`?")),
        Some(_) if known.len() <= MOST_LISTED => {
            Some(format!("expected one of `{}`", known.join("`, `")))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_nearest_word_is_suggested_and_a_far_one_is_not() {
        let known = ["reference", "versions"];
        assert_eq!(suggest("Verison", known).unwrap(), "did you mean `versions`?");
        assert_eq!(suggest("zzz", known).unwrap(), "expected one of `reference`, `versions`");
    }
}
