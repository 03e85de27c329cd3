//! Enumerations, with the types that GCC gives them.

use lang_c::ast::EnumType;
use lang_c::span::Node;

use super::ctype::{CType, LONG, SIZE, UNSIGNED};
use super::scope::Symbol;
use super::{Lowered, Lowerer, contain, invalid};
use crate::acsl::Tag;
use crate::program::{IntType, NamedConstant};
use crate::syntax::Mark;

impl Lowerer<'_> {
    pub(super) fn enum_type(&mut self, node: &Node<EnumType>) -> Lowered<CType> {
        let tag = node.node.identifier.as_ref().map(|name| self.named(name));
        if let (Some(tag), []) = (&tag, &node.node.enumerators[..]) {
            let unknown = CType::unsupported(&format!("enum {}", tag.name), None);
            return Ok(self.tagged(Tag::Enum, tag)?.unwrap_or(unknown));
        }
        let (mut next, mut range) = (Some(0), Some((0, 0)));
        for enumerator in &node.node.enumerators {
            let named = self.named(&enumerator.node.identifier);
            if let Some(written) = &enumerator.node.expression {
                next = contain(self.constant(written))?.ok();
            }
            let symbol = match next {
                Some(value) => {
                    let Some(int) =
                        first_holding([IntType::INT, UNSIGNED, LONG, SIZE], value, value)
                    else {
                        return invalid(named.span, "this enumerator is too large");
                    };
                    if !self.unit.first(enumerator.span).is_system() && self.at_file_scope() {
                        let (name, span) = (named.name.to_string(), named.span);
                        self.program.constants.push(NamedConstant { name, value, span });
                    }
                    Symbol::Enumerator(value, int)
                }
                None => Symbol::Unsupported(format!("the value of `{}`", named.name)),
            };
            self.bind(&named, symbol)?;
            range = range.zip(next).map(|((low, high), value)| (value.min(low), value.max(high)));
            next = next.map(|value| value + 1);
        }
        let ty = range
            .filter(|_| !self.unit.is_marked(node.span, Mark::ChangesLayout))
            .and_then(|(low, high)| first_holding([UNSIGNED, IntType::INT, SIZE, LONG], low, high))
            .map_or_else(|| CType::unsupported("enum", None), CType::from);
        if let Some(tag) = tag
            && self.innermost().tags.insert(tag.name.clone(), (Tag::Enum, ty.clone())).is_some()
        {
            return invalid(tag.span, format!("`enum {}` is already declared", tag.name));
        }
        Ok(ty)
    }
}

fn first_holding(types: [IntType; 4], low: i128, high: i128) -> Option<IntType> {
    types.into_iter().find(|int| int.lowest() <= low && high <= int.highest())
}
