//! Type names, declarators and binders.

use std::rc::Rc;

use super::{Parsed, Parser};
use crate::acsl::Tag;
use crate::acsl::syntax::{BaseType, Derived, Parameter, TypeName, Word};
use crate::acsl::theories::Collection;
use crate::error::Error;
use crate::limits;
use crate::typed::{FloatType, IntType, Target, Type};

const QUALIFIERS: &[&str] = &["const", "volatile", "restrict", "__restrict", "\\ghost"];
const SPECIFIERS: &[&str] = &[
    "void", "_Bool", "char", "short", "int", "long", "signed", "unsigned", "float", "double",
    "__int128",
];

/// Whether a declarator holds the name that it declares.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Naming {
    Named,
    Abstract,
}

fn arithmetic_type(words: &[&str], target: Target) -> Option<Type> {
    let (signs, mut size): (Vec<&str>, Vec<&str>) =
        words.iter().partition(|word| word.ends_with("signed"));
    size.sort_unstable();
    let bits = match (&size[..], signs.len()) {
        (_, 2..) => return None,
        (["void"], 0) => return Some(Type::Void),
        (["_Bool"], 0) => return Some(Type::Int(IntType::BOOL)),
        (["float"], 0) => return Some(Type::Float(FloatType::Single)),
        (["double"], 0) => return Some(Type::Float(FloatType::Double)),
        (["double", "long"], 0) | (["__int128"], _) => {
            return Some(Type::Unsupported(words.join(" ")));
        }
        (["char"], 0) => return Some(Type::Int(target.char())),
        (["char"], _) => 8,
        (["short"] | ["int", "short"], _) => 16,
        ([] | ["int"], _) => 32,
        (["long"] | ["int", "long"], _) => target.long().bits,
        (["long", "long"] | ["int", "long", "long"], _) => 64,
        _ => return None,
    };
    Some(Type::Int(IntType { bits, signed: signs != ["unsigned"] }))
}

impl Parser<'_> {
    fn is_type_keyword(&self, ahead: usize) -> bool {
        let word = self.text(ahead);
        QUALIFIERS.contains(&word)
            || SPECIFIERS.contains(&word)
            || matches!(word, "struct" | "union" | "enum" | "\\list")
    }

    pub(super) fn starts_type(&self, ahead: usize) -> bool {
        let word = self.text(ahead);
        self.is_type_keyword(ahead)
            || matches!(word, "integer" | "boolean" | "real")
            || (self.is_identifier(ahead)
                && (self.own_types.contains(word) || (self.is_type)(word)))
    }

    /// Whether a type in parentheses starts there. A variable may share its name with a type.
    pub(super) fn starts_cast(&self, ahead: usize) -> bool {
        let hidden = || self.bound.iter().any(|name| **name == *self.text(ahead + 1));
        if self.text(ahead) != "(" || !self.starts_type(ahead + 1) || hidden() {
            return false;
        }
        let mut after = ahead + 2;
        while self.text(after) == "*" || QUALIFIERS.contains(&self.text(after)) {
            after += 1;
        }
        self.is_type_keyword(ahead + 1)
            || matches!(self.text(after), ")" | "[")
            || (self.text(after) == "(" && self.text(after + 1) == "*")
    }

    fn skip_qualifiers(&mut self) {
        while QUALIFIERS.contains(&self.text(0)) {
            self.at += 1;
        }
    }

    fn base_type(&mut self) -> Parsed<TypeName> {
        let start = self.at;
        let mut words = Vec::new();
        self.skip_qualifiers();
        while SPECIFIERS.contains(&self.text(0)) {
            words.push(self.text(0));
            self.at += 1;
            self.skip_qualifiers();
        }
        let base = if words.is_empty() {
            self.named_type()?
        } else {
            let invalid =
                || Error::new(self.since(start), format!("`{}` is not a type", words.join(" ")));
            BaseType::Known(arithmetic_type(&words, self.target).ok_or_else(invalid)?)
        };
        self.skip_qualifiers();
        Ok(TypeName { base, derived: Vec::new(), span: self.since(start) })
    }

    fn named_type(&mut self) -> Parsed<BaseType> {
        for (keyword, tag) in [("struct", Tag::Struct), ("union", Tag::Union), ("enum", Tag::Enum)]
        {
            if self.eat(keyword) {
                return Ok(BaseType::Tagged(tag, self.identifier("a tag")?));
            }
        }
        let name =
            if self.text(0) == "\\list" { self.take_word() } else { self.identifier("a type")? };
        let opening = self.at;
        if self.skip_type_arguments()? {
            let kind = match &*name.text {
                "\\list" => Some(Collection::List),
                "set" => Some(Collection::Set),
                _ => None,
            };
            if let Some(kind) = kind {
                // A `>>` may close the element's type too.
                let end = std::mem::replace(&mut self.at, opening + 1);
                let element = self.nested(Self::type_name)?;
                if self.at + 1 < end {
                    return Err(self.expected("`>`"));
                }
                self.at = end;
                return Ok(BaseType::Collection(kind, element.into()));
            }
            return Ok(BaseType::Known(Type::Unsupported(format!("{}<...>", name.text))));
        }
        Ok(match &*name.text {
            "integer" => BaseType::Known(Type::Integer),
            "boolean" => BaseType::Known(Type::Boolean),
            "real" => BaseType::Known(Type::Real),
            _ => BaseType::Named(name),
        })
    }

    /// Passes `<A, B>`, and tells whether it was there.
    pub(super) fn skip_type_arguments(&mut self) -> Parsed<bool> {
        if !self.eat("<") {
            return Ok(false);
        }
        let mut open = 1;
        while open > 0 {
            open += match self.text(0) {
                "<" => 1,
                ">" => -1,
                ">>" => -2,
                "" | ";" => return Err(self.expected("`>`")),
                _ => 0,
            };
            self.at += 1;
        }
        Ok(true)
    }

    fn declarator(&mut self, naming: Naming) -> Parsed<(Option<Word>, Vec<Derived>)> {
        let mut derived = Vec::new();
        while self.eat("*") {
            derived.push(Derived::Pointer);
            self.skip_qualifiers();
        }
        let (name, inner) = if self.text(0) == "(" && self.text(1) == "*" {
            self.at += 1;
            self.enclosed(")", |parser| parser.nested(|parser| parser.declarator(naming)))?
        } else if naming == Naming::Named {
            (Some(self.identifier("a name for the variable")?), Vec::new())
        } else {
            (None, Vec::new())
        };
        let mut suffixes = Vec::new();
        loop {
            if self.eat("[") {
                let length =
                    if self.eat("]") { None } else { Some(self.enclosed("]", Self::term)?) };
                suffixes.push(Derived::Array(length.map(Rc::new)));
            } else if self.text(0) == "(" && !inner.is_empty() {
                self.skip_brackets()?;
                suffixes.push(Derived::Function);
            } else {
                break;
            }
        }
        derived.extend(suffixes.into_iter().rev().chain(inner));
        if derived.len() > limits::TERM_DEPTH {
            return Err(self.too_deep());
        }
        Ok((name, derived))
    }

    pub(super) fn type_name(&mut self) -> Parsed<TypeName> {
        let base = self.base_type()?;
        Ok(TypeName { derived: self.declarator(Naming::Abstract)?.1, ..base })
    }

    /// `integer i, j, char *p`.
    pub(super) fn binders(&mut self) -> Parsed<Vec<Parameter>> {
        let mut shared: Option<TypeName> = None;
        self.list(|parser| {
            let alone = matches!(parser.text(1), "," | ";" | ")" | "[" | "}");
            let base = match shared.take() {
                Some(base) if alone || !(parser.is_identifier(0) || parser.starts_type(0)) => base,
                None if alone && parser.is_identifier(0) && !parser.starts_type(0) => {
                    let name = parser.take_word();
                    let help = format!("write for example `integer {}`", name.text);
                    let error = Error::new(name.span, format!("`{}` needs a type", name.text));
                    return Err(error.with_help(Some(help)));
                }
                _ => parser.base_type()?,
            };
            let (name, derived) = parser.declarator(Naming::Named)?;
            let name = name.ok_or_else(|| parser.expected("a name for the variable"))?;
            Ok(Parameter { name, ty: TypeName { derived, ..shared.insert(base).clone() } })
        })
    }
}
