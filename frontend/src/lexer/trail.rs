//! The way that a token took through macros, and the origin of an expression that follows from it.
//!
//! Expansion makes a tree. The children of a file are its tokens and its macro uses. Those of a use
//! are what the macro's body holds: tokens, further uses, and parameters. Those of a parameter are
//! what the caller wrote as the argument. A token's trail is its path from the root.

use std::borrow::Cow;
use std::ops::RangeInclusive;
use std::rc::Rc;

use super::Token;
use crate::{MacroUse, Origin, Span};

/// A node of the tree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Step {
    span: Span,
    within: Within,
}

/// Where the text of a [`Step`] is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Within {
    Code,
    UserMacro {
        name: Rc<str>,
        has_parameters: bool,
    },
    SystemMacro,
    /// Only the node above is known.
    Unknown,
}

/// Absent for a token that no macro touched.
pub(crate) type Trail = Option<Rc<[Step]>>;

fn steps(token: &Token) -> Cow<'_, [Step]> {
    match &token.trail {
        Some(steps) => Cow::Borrowed(steps),
        None => Cow::Owned(vec![Step { span: token.span, within: Within::Code }]),
    }
}

/// How many nodes lie above both tokens.
fn shared(one: &[Step], other: &[Step]) -> usize {
    let above = one[..one.len() - 1].iter().zip(&other[..other.len() - 1]);
    above.take_while(|(one, other)| one == other).count()
}

/// The trail of a macro use that goes from its `name` to the `last` token.
pub(crate) fn of_use(name: &Token, last: &Token) -> Trail {
    let (first, last) = (steps(name), steps(last));
    let depth = shared(&first, &last);
    let mut path = first[..=depth].to_vec();
    path[depth].span.end = path[depth].span.end.max(last[depth].span.end);
    Some(path.into())
}

/// The trail of what stands at `span` in the body of the macro that `used` is a use of.
pub(crate) fn in_body(used: &Token, span: Span, within: &Within) -> Trail {
    Some(steps(used).iter().cloned().chain([Step { span, within: within.clone() }]).collect())
}

/// The trail of a token of an argument, once it has replaced the parameter at `span`.
pub(crate) fn in_argument(used: &Token, span: Span, within: &Within, token: &Token) -> Trail {
    let (outer, own) = (steps(used), steps(token));
    let parameter = Step { span, within: within.clone() };
    let below = own[shared(&outer, &own)..].iter().cloned();
    Some(outer.iter().cloned().chain([parameter]).chain(below).collect())
}

/// The trail of a token that is only known to come from somewhere in `span`.
pub(crate) fn somewhere_in(span: Span) -> Trail {
    Some([Within::Code, Within::Unknown].map(|within| Step { span, within }).into())
}

/// The origin of the expression at `range`, which has `parentheses` pairs of its own around it.
pub(crate) fn origin<'t>(
    token: impl Fn(usize) -> Option<&'t Token>,
    range: RangeInclusive<usize>,
    parentheses: usize,
) -> Option<Origin> {
    let (first, last) = range.into_inner();
    let (left, right) = (steps(token(first)?), steps(token(last)?));
    let fork = shared(&left, &right);
    // Within one node, each side may have only the expression's own parentheses to spare.
    let spare = |path: &[Step], depth: usize, index: &dyn Fn(usize) -> Option<usize>| {
        let inside = |distance: &usize| {
            let neighbor = index(*distance).and_then(&token).and_then(|it| it.trail.as_ref());
            depth + 1 < path.len() && neighbor.is_some_and(|it| it.starts_with(&path[..=depth]))
        };
        (1..=parentheses + 1).take_while(inside).count()
    };
    let cover = |depth: usize| {
        let before = spare(&left, depth, &|distance| first.checked_sub(distance));
        let after = spare(&right, depth, &|distance| Some(last + distance));
        let (start, end) = (left[depth].span, right[depth].span);
        match start.file == end.file && start.start <= end.end {
            true => (Span { end: end.end, ..start }, before == after && before <= parentheses),
            false => (start, false),
        }
    };
    let written = (0..=fork).rfind(|&depth| left[depth].within == Within::Code)?;
    let (span, exact) = cover(written);
    let from_macro = (written + 1..=fork).rev().find_map(|depth| match &left[depth].within {
        Within::UserMacro { name, has_parameters } => {
            let (definition, exact) = cover(depth);
            let (name, has_parameters) = (name.to_string(), *has_parameters);
            Some(exact.then_some(MacroUse { name, definition, has_parameters }))
        }
        _ => None,
    });
    let guessed = |path: &[Step]| path[path.len() - 1].within == Within::Unknown;
    Some(Origin {
        span,
        exact: exact && !guessed(&left) && !guessed(&right),
        from_macro: from_macro.flatten(),
    })
}
