//! Suggestions for a misspelled name.

/// "did you mean ...?", if some candidate is close. Of equally close ones, the first in the alphabet.
pub(super) fn nearest<S: AsRef<str>>(
    name: &str,
    candidates: impl IntoIterator<Item = S>,
) -> Option<String> {
    let lowered = name.to_lowercase();
    let allowed = (name.chars().count() + 1) / 3;
    let rated = candidates.into_iter().filter_map(|candidate| {
        let candidate = candidate.as_ref();
        if candidate == name || candidate.len().abs_diff(name.len()) > allowed + 1 {
            return None;
        }
        let distance = strsim::osa_distance(&lowered, &candidate.to_lowercase());
        (distance <= allowed.min(3)).then(|| (distance, candidate.to_owned()))
    });
    rated.min().map(|(_, best)| format!("did you mean `{best}`?"))
}
