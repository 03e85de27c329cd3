//! How far apart two texts are.

/// Longer differences are not aligned.
const LONGEST: usize = 64;

/// The bytes to insert, delete or replace. For a long difference, that is an upper bound.
pub fn edit_distance(a: &[u8], b: &[u8]) -> usize {
    let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[start..], &b[start..]);
    let end = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
    let (a, b) = (&a[..a.len() - end], &b[..b.len() - end]);
    if a.len() * b.len() > LONGEST * LONGEST {
        return a.len().max(b.len());
    }
    let mut row: Vec<usize> = (0..=b.len()).collect();
    for (done, ours) in a.iter().enumerate() {
        let mut diagonal = std::mem::replace(&mut row[0], done + 1);
        for (at, theirs) in b.iter().enumerate() {
            let best = (diagonal + usize::from(ours != theirs)).min(row[at].min(row[at + 1]) + 1);
            diagonal = std::mem::replace(&mut row[at + 1], best);
        }
    }
    row[b.len()]
}

#[cfg(test)]
mod tests {
    #[test]
    fn each_kind_of_edit_counts_once() {
        let cases = [("", "", 0), ("7", "", 1), ("kitten", "sitting", 3), ("1 7 2", "7", 4)];
        for (a, b, distance) in cases {
            assert_eq!(super::edit_distance(a.as_bytes(), b.as_bytes()), distance, "{a}, {b}");
        }
    }
}
