//! Enumerations, with the types that GCC gives them.

use lang_c::ast::{EnumType, Enumerator};
use lang_c::span::Node;

use super::Lowerer;
use super::ctype::{CType, LONG_LONG, Opaque, UNSIGNED_LONG_LONG};
use super::scope::Symbol;
use crate::acsl::Tag;
use crate::error::{Fallible, contain, invalid};
use crate::syntax::{Mark, UNDERLYING};
use crate::typed::{IntType, NamedConstant};

impl Lowerer<'_> {
    pub(super) fn enum_type(&mut self, node: &Node<EnumType>) -> Fallible<CType> {
        let tag = node.node.identifier.as_ref().map(|name| self.named(name));
        if let (Some(tag), []) = (&tag, &node.node.enumerators[..]) {
            let unknown = CType::unsupported(&format!("enum {}", tag.name));
            return Ok(self.tagged(Tag::Enum, tag)?.unwrap_or(unknown));
        }
        if let Some(tag) = &tag {
            self.reject_ghost_hiding(tag, self.lookup_tag(&tag.name).is_some())?;
        }
        let (mut next, mut range) = (Some((0, IntType::INT)), Some((0, 0)));
        let (mut provable, mut all_provable, mut underlying) = (true, true, None);
        for enumerator in &node.node.enumerators {
            if let (UNDERLYING, Some(zero)) =
                (&*self.named(&enumerator.node.identifier).name, &enumerator.node.expression)
            {
                underlying = Some(self.typed_constant(zero)?.1);
                continue;
            }
            if let Some(written) = &enumerator.node.expression {
                let (value, unprovable) = self.watching(|this| this.typed_constant(written));
                (next, provable) = (contain(value)?.ok(), unprovable.is_none());
                all_provable &= provable;
            }
            self.enumerator(enumerator, next, provable)?;
            let value = next.map(|(value, _)| value);
            range = range.zip(value).map(|((low, high), value)| (value.min(low), value.max(high)));
            next = next.map(|(value, int)| (value + 1, int));
        }
        let sizes =
            [8, 16, 32, 64].into_iter().filter(|&bits| bits >= 32 || self.target().short_enums);
        let types = sizes.flat_map(|bits| [false, true].map(|signed| IntType { bits, signed }));
        let int = range
            .filter(|_| {
                ![Mark::ChangesLayout, Mark::Packed]
                    .into_iter()
                    .any(|it| self.unit.is_marked(node.span, it))
            })
            .and_then(|(low, high)| first_holding(types, low, high));
        let int = underlying.or(int);
        // From here on, an enumerator that is too large for `int` has the type of the whole.
        for enumerator in &node.node.enumerators {
            let name = self.named(&enumerator.node.identifier).name;
            if let Some((Symbol::Enumerator { int: own, .. }, _)) =
                self.innermost().symbols.get_mut(&name)
                && *own != IntType::INT
            {
                *own = int.unwrap_or(*own);
            }
        }
        let ty = int.map_or_else(|| CType::unsupported("enum"), CType::from);
        let ty = if all_provable { ty } else { ty.opaque(Opaque::Named("enum")) };
        if let Some(tag) = tag
            && self.innermost().tags.insert(tag.name.clone(), (Tag::Enum, ty.clone())).is_some()
        {
            return invalid(tag.span, format!("`enum {}` is already declared", tag.name));
        }
        Ok(ty)
    }

    /// Declares one, with its value and the type of its expression if those are known.
    fn enumerator(
        &mut self,
        node: &Node<Enumerator>,
        known: Option<(i128, IntType)>,
        provable: bool,
    ) -> Fallible<()> {
        let named = self.named(&node.node.identifier);
        let Some((value, written)) = known else {
            return self
                .bind(&named, Symbol::Unsupported(format!("the value of `{}`", named.name)));
        };
        let Some(int) =
            first_holding([IntType::INT, written, LONG_LONG, UNSIGNED_LONG_LONG], value, value)
        else {
            return invalid(named.span, "this enumerator is too large");
        };
        let ghost = self.in_ghost_code;
        if provable && !ghost && !self.unit.first(node.span).is_system() && self.at_file_scope() {
            let (name, span) = (named.name.to_string(), named.span);
            self.program.constants.push(NamedConstant { name, value, span });
        }
        self.bind(&named, Symbol::Enumerator { value, int, provable, ghost })
    }
}

fn first_holding(
    types: impl IntoIterator<Item = IntType>,
    low: i128,
    high: i128,
) -> Option<IntType> {
    types.into_iter().find(|int| int.lowest() <= low && high <= int.highest())
}
