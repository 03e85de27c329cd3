//! File-scope declarations as ranges of tokens, before any parsing.

use std::ops::Range;

use super::Token;

pub(super) struct Item {
    pub tokens: Range<usize>,
    /// The opening brace of a function's body.
    pub body: Option<usize>,
}

/// Each K&R declaration of a parameter ends an item.
pub(super) fn items(tokens: &[Token]) -> Vec<Item> {
    let (mut items, mut start, mut depth, mut body, mut initialized) =
        (Vec::new(), 0, 0, None, false);
    for (index, token) in tokens.iter().enumerate() {
        if depth == 0 && token.is("{") && !initialized {
            let before = index.checked_sub(1).map(|before| &*tokens[before].text);
            body = matches!(before, Some(")" | "]" | ";")).then_some(index);
        }
        initialized |= depth == 0 && token.is("=");
        depth += token.nesting();
        if (depth == 0 && (token.is(";") || body.is_some())) || index + 1 == tokens.len() {
            items.push(Item { tokens: start..index + 1, body: body.take() });
            (start, initialized) = (index + 1, false);
        }
    }
    items
}
