//! Counts and lists, as notes and warnings spell them.

/// `1 version`, `2 versions`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few of `names`, and how many more there are.
pub(crate) fn some_of(names: &[impl AsRef<str>]) -> String {
    first_of(names.iter().map(|name| name.as_ref().into()), names.len())
}

/// The same for `total` names that are made as they are needed.
pub(crate) fn first_of(names: impl Iterator<Item = String>, total: usize) -> String {
    const SHOWN: usize = 5;
    let shown = names.take(SHOWN).collect::<Vec<_>>().join(", ");
    if total > SHOWN { format!("{shown} and {} more", total - SHOWN) } else { shown }
}
