//! Initializers, with their designators and elided braces.

use std::collections::BTreeMap;

use lang_c::ast::{self, Designator, Expression, InitializerListItem};
use lang_c::span::Node;

use super::Lowerer;
use super::ctype::{CType, Shape};
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{ExprKind, Initializer, IntType, Place, PlaceKind};
use crate::{Span, limits};

/// The aggregates around the next item, outermost first, each with the index reached in it.
type Cursor = Vec<(CType, u64)>;

/// The `count` elements up to the one at this `depth` of a cursor.
struct Range {
    depth: usize,
    count: u64,
}

/// All that the ranges designate, besides what the cursor has reached.
fn earlier_paths<'c>(cursor: &'c Cursor, ranges: &'c [Range]) -> impl Iterator<Item = Cursor> + 'c {
    (1..ranges.iter().map(|range| range.count).product()).map(move |mut back: u64| {
        let mut path = cursor.clone();
        for range in ranges {
            path[range.depth].1 -= back % range.count;
            back /= range.count;
        }
        path
    })
}

/// An initializer that a later designator can still change.
enum Open {
    Whole(Initializer),
    Parts(BTreeMap<u64, Open>),
}

impl Open {
    fn set(
        &mut self,
        path: &[(CType, u64)],
        value: Initializer,
        span: Span,
        lowerer: &Lowerer,
    ) -> Fallible<()> {
        if let Open::Whole(Initializer::Aggregate(parts)) = self {
            let parts = std::mem::take(parts).into_iter();
            *self = Open::Parts(parts.map(|(index, part)| (index, Open::Whole(part))).collect());
        }
        match (path.split_first(), self) {
            (None, this) => *this = Open::Whole(value),
            (Some(((ty, index), rest)), Open::Parts(parts)) => {
                if lowerer.is_union(ty) {
                    parts.retain(|member, _| member == index);
                }
                parts
                    .entry(*index)
                    .or_insert(Open::Parts(BTreeMap::new()))
                    .set(rest, value, span, lowerer)?;
            }
            _ => return unsupported(span, "overriding a part of a struct's value"),
        }
        Ok(())
    }

    fn close(self) -> Initializer {
        match self {
            Open::Whole(whole) => whole,
            Open::Parts(parts) => {
                Initializer::Aggregate(parts.into_iter().map(|(at, it)| (at, it.close())).collect())
            }
        }
    }
}

impl Lowerer<'_> {
    /// Also gives the length that the initializer implies for an array.
    pub(super) fn initializer(
        &mut self,
        ty: &CType,
        node: &Node<ast::Initializer>,
    ) -> Fallible<(Initializer, u64)> {
        self.admit(ty, self.span(node))?;
        let items = match &node.node {
            ast::Initializer::List(items) => items,
            ast::Initializer::Expression(value) => {
                if let Some(string) = self.string_initializer(ty, value)? {
                    return Ok(string);
                }
                let value = self.value(value)?;
                return Ok((Initializer::Value(self.assignable(value, ty)?), 0));
            }
        };
        let first = items.first().map(|item| &item.node).filter(|it| it.designation.is_empty());
        match first.map(|first| (&first.initializer, &first.initializer.node)) {
            Some((first, _)) if ty.is_scalar() => self.initializer(ty, first),
            Some((_, ast::Initializer::Expression(value)))
                if let Some(string) = self.string_initializer(ty, value)? =>
            {
                Ok(string)
            }
            None if ty.is_scalar() && items.is_empty() => {
                let origin = self.unit.origin(node.span);
                let kind = ExprKind::Constant(0);
                let zero = super::convert::Value::new(kind, IntType::INT, origin);
                Ok((Initializer::Value(self.assignable(zero, ty)?), 0))
            }
            _ => self.nested(1, node.span, |this| this.initializer_list(ty, items)),
        }
    }

    fn string_initializer(
        &self,
        ty: &CType,
        node: &Node<Expression>,
    ) -> Fallible<Option<(Initializer, u64)>> {
        let (Shape::Array(element, length), Expression::StringLiteral(pieces)) =
            (&ty.shape, &node.node)
        else {
            return Ok(None);
        };
        let characters = self.characters(pieces.span)?;
        let element = element.int().filter(|int| int.bits == characters.element.bits);
        let length = length.unwrap_or(characters.units.len() as u64 + 1);
        let origin = self.unit.origin(node.span);
        Ok(element.map(|element| (characters.initializer(element, length, &origin), length)))
    }

    /// The type of the part of an aggregate at `index`, if it has one there.
    fn part(&self, (ty, index): &(CType, u64)) -> Option<CType> {
        match &ty.shape {
            Shape::Array(element, length) => {
                length.is_none_or(|length| *index < length).then(|| CType::clone(element))
            }
            _ => Some(self.body_of(ty)?.members.get(*index as usize)?.ty.clone()),
        }
    }

    fn initializer_list(
        &mut self,
        ty: &CType,
        items: &[Node<InitializerListItem>],
    ) -> Fallible<(Initializer, u64)> {
        let (mut whole, mut length) = (Open::Parts(BTreeMap::new()), 0);
        let mut cursor = vec![(ty.clone(), 0)];
        for item in items {
            let span = self.span(item);
            let mut ranges = Vec::new();
            if !item.node.designation.is_empty() {
                cursor = self.designate(ty, &item.node.designation, &mut ranges)?;
            }
            // Compilers warn of an item too many, and drop it.
            let Some(part) = self.part(&cursor[cursor.len() - 1]) else {
                let message = "this initializer is one too many, and is ignored".into();
                self.program.warnings.push(crate::Note { message, span });
                continue;
            };
            let value = self.list_item(part, &item.node.initializer, &mut cursor)?;
            if !ranges.is_empty() {
                self.repeat(&value, &ranges, span)?;
            }
            for path in earlier_paths(&cursor, &ranges) {
                whole.set(&path, value.clone(), span, self)?;
            }
            whole.set(&cursor, value, span, self)?;
            length = length.max(cursor[0].1 + 1);
            while let [outer @ .., last] = &mut cursor[..] {
                // A union takes one value.
                last.1 = if self.is_union(&last.0) { u64::MAX } else { last.1 + 1 };
                if outer.is_empty() || self.part(last).is_some() {
                    break;
                }
                cursor.pop();
            }
        }
        Ok((whole.close(), length))
    }

    /// Without braces of its own, an item goes to the first part inside `ty` that can take it.
    fn list_item(
        &mut self,
        mut ty: CType,
        node: &Node<ast::Initializer>,
        cursor: &mut Cursor,
    ) -> Fallible<Initializer> {
        let span = self.span(node);
        if matches!(ty.shape, Shape::Array(_, None)) {
            return unsupported(span, "initializing a flexible array member");
        }
        let ast::Initializer::Expression(written) = &node.node else {
            return Ok(self.initializer(&ty, node)?.0);
        };
        let is_string = matches!(written.node, Expression::StringLiteral(_));
        let value = if is_string { None } else { Some(self.value(written)?) };
        while matches!(ty.shape, Shape::Array(..) | Shape::Struct(_))
            && value.as_ref().is_none_or(|value| value.expr.ty != ty.lowered())
        {
            if let Some((string, _)) = self.string_initializer(&ty, written)? {
                return Ok(string);
            }

            let outer = (ty, 0);
            let Some(first) = self.part(&outer) else {
                return unsupported(span, "initializing an empty aggregate without braces");
            };
            cursor.push(outer);
            ty = first;
        }
        let value = value.map_or_else(|| self.value(written), Ok)?;
        Ok(Initializer::Value(self.assignable(value, &ty)?))
    }

    /// Checks that a value can be copied to all elements of the ranges.
    fn repeat(&mut self, value: &Initializer, ranges: &[Range], span: Span) -> Fallible<()> {
        let copies = ranges.iter().fold(1, |all: u64, range| all.saturating_mul(range.count));
        self.repeated = self.repeated.saturating_add(copies);
        match value {
            _ if self.repeated > limits::REPEATED_VALUES => {
                let limit = limits::REPEATED_VALUES;
                unsupported(
                    span,
                    format!("giving more than {limit} values by ranges of designators"),
                )
            }
            Initializer::Aggregate(parts) => {
                parts.iter().try_for_each(|it| self.repeat(&it.1, ranges, span))
            }
            Initializer::Value(value) => match &value.kind {
                ExprKind::Function(_)
                | ExprKind::Read(Place { kind: PlaceKind::Variable(_), .. }) => Ok(()),
                _ if self.is_static(value) => Ok(()),
                _ => unsupported(span, "a range of designators whose value has to be computed"),
            },
        }
    }

    /// Leads to the last element of each `[low ... high]`, and adds that to `ranges`.
    fn designate(
        &mut self,
        ty: &CType,
        designators: &[Node<Designator>],
        ranges: &mut Vec<Range>,
    ) -> Fallible<Cursor> {
        let (mut cursor, mut ty) = (Vec::new(), ty.clone());
        for designator in designators {
            let span = self.span(designator);
            let indices = match (&designator.node, &ty.shape) {
                (Designator::Member(name), _) => self
                    .field_path(&ty, &self.named(name))?
                    .into_iter()
                    .map(|it| it as i128)
                    .collect(),
                (Designator::Index(index), Shape::Array(..)) => vec![self.constant(index)?],
                (Designator::Range(range), Shape::Array(..)) => {
                    let (low, high) =
                        (self.constant(&range.node.from)?, self.constant(&range.node.to)?);
                    if !(0..=high).contains(&low) {
                        return invalid(span, "this range is empty, or outside the array");
                    }
                    ranges.push(Range { depth: cursor.len(), count: (high - low + 1) as u64 });
                    vec![high]
                }
                _ => return invalid(span, "only an array has elements"),
            };
            for index in indices {
                let outer = (ty, index as u64);
                let in_range = (0..i128::from(i64::MAX)).contains(&index);
                let Some(part) = self.part(&outer).filter(|_| in_range) else {
                    return invalid(span, "this index is outside the array");
                };
                cursor.push(outer);
                ty = part;
            }
        }
        Ok(cursor)
    }
}
