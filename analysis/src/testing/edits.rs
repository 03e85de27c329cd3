//! Edits of an edited text, as edits of the original.

use faultline_frontend::{Edit, Sources, Span};

/// `later` are edits of the text that `earlier` give. Those that meet become one.
pub(super) fn compose(earlier: &[Edit], later: &[Edit]) -> Vec<Edit> {
    let (mut all, mut later) = (earlier.to_vec(), later.to_vec());
    all.sort_by_key(|edit| edit.span);
    // From the end, so that the positions of the others stay as they are.
    later.sort_by_key(|edit| std::cmp::Reverse(edit.span));
    for edit in later {
        let (start, end) = (i64::from(edit.span.start), i64::from(edit.span.end));
        let (mut from, mut to, mut before, mut after) = (start, end, String::new(), String::new());
        let mut growth = 0;
        all.retain(|old| {
            if old.span.file != edit.span.file {
                return true;
            }
            let first = i64::from(old.span.start) + growth;
            let last = first + old.text.len() as i64;
            growth = last - i64::from(old.span.end);
            let meets = first < end && start < last;
            if last <= start {
                from = start - growth;
            } else if meets && first <= start {
                from = old.span.start.into();
                before = old.text[..(start - first) as usize].into();
            }
            if meets && end <= last {
                to = old.span.end.into();
                after = old.text[(end - first) as usize..].into();
            } else if first < end {
                to = end - growth;
            }
            !meets
        });
        let span = Span { start: from as u32, end: to as u32, ..edit.span };
        all.retain(|old| !span.contains(old.span));
        all.push(Edit { span, text: before + &edit.text + &after });
        all.sort_by_key(|edit| edit.span);
    }
    all
}

/// The text that an edit changes, without the white space around it.
pub(super) fn location(sources: &Sources, edit: &Edit) -> Span {
    let text = sources.text(edit.span);
    let start = edit.span.end - text.trim_start().len() as u32;
    match text.trim().len() as u32 {
        0 => edit.span,
        length => Span { start, end: start + length, ..edit.span },
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn apply(text: &str, edits: &[Edit]) -> String {
        let mut text = text.to_owned();
        for edit in edits.iter().rev() {
            text.replace_range(edit.span.start as usize..edit.span.end as usize, &edit.text);
        }
        text
    }

    fn some_edits(random: &mut fastrand::Rng, length: usize, letter: &str) -> Vec<Edit> {
        let (mut edits, mut start) = (Vec::new(), random.u32(..4));
        loop {
            let end = start + random.u32(1..4);
            if end as usize > length {
                return edits;
            }
            let span = Span { start, end, ..Span::default() };
            edits.push(Edit { span, text: letter[..random.usize(..4)].into() });
            start = end + random.u32(..4);
        }
    }

    #[test]
    fn composed_edits_give_the_text_that_both_in_turn_give() {
        let (mut random, original) = (fastrand::Rng::with_seed(1), "0123456789abcdef");
        for _ in 0..2000 {
            let earlier = some_edits(&mut random, original.len(), "XYZ");
            let between = apply(original, &earlier);
            let later = some_edits(&mut random, between.len(), "+-*");
            let composed = compose(&earlier, &later);
            assert_eq!(
                apply(original, &composed),
                apply(&between, &later),
                "{earlier:?} {later:?}"
            );
        }
    }
}
