//! The C that the tests' annotations see.

use crate::acsl::{Name, Scope, Tag};
use crate::lexer::{Macro, Macros};
use crate::typed::{Field, IntType, LabelId, StructId, Type, VarId};

pub const CHAR: Type = Type::Int(IntType { bits: 8, signed: true });
pub const SIZE: Type = Type::Int(IntType { bits: 64, signed: false });
const NODE: Type = Type::Struct(StructId(0));

pub fn pointer(target: Type) -> Type {
    Type::Pointer(Box::new(target))
}

fn array(element: Type, length: u64) -> Type {
    Type::Array(Box::new(element), Some(length))
}

pub fn variables() -> Vec<(&'static str, Type)> {
    vec![
        ("x", Type::INT),
        ("y", Type::INT),
        ("z", Type::INT),
        ("count", SIZE),
        ("c", CHAR),
        ("p", pointer(Type::INT)),
        ("q", pointer(Type::INT)),
        ("s", pointer(CHAR)),
        ("raw", pointer(Type::Void)),
        ("a", array(Type::INT, 8)),
        ("grid", array(array(Type::INT, 3), 2)),
        ("node", NODE),
        ("head", pointer(NODE)),
        ("ratio", Type::Unsupported("double".into())),
    ]
}

#[derive(Default)]
pub struct TestScope {
    /// Added to each variable's id, as if all were `static` in another unit.
    pub shift: u32,
}

impl Scope for TestScope {
    fn name(&mut self, name: &str) -> Option<Name> {
        match name {
            "size_t" => Some(Name::Typedef(SIZE)),
            "RED" => Some(Name::Enumerator(4)),
            "helper" => Some(Name::Function),
            _ => (0..)
                .zip(variables())
                .find(|(_, (own, _))| *own == name)
                .map(|(id, (_, ty))| Name::Variable(VarId(id + self.shift), ty)),
        }
    }

    fn is_typedef(&self, name: &str) -> bool {
        name == "size_t"
    }

    fn tag(&self, tag: Tag, name: &str) -> Option<Type> {
        (tag == Tag::Struct && name == "node").then_some(NODE)
    }

    fn struct_name(&self, _: StructId) -> String {
        "node".into()
    }

    fn fields(&self, id: StructId) -> Vec<Field> {
        let fields = match id.0 {
            0 => vec![
                ("value", Type::INT),
                ("next", pointer(NODE)),
                ("items", array(Type::INT, 4)),
                ("", Type::Struct(StructId(1))),
                ("weight", Type::Unsupported("float".into())),
            ],
            _ => vec![("inner", CHAR)],
        };
        fields
            .into_iter()
            .map(|(name, ty)| Field { name: name.into(), ty, offset: 0, bits: None })
            .collect()
    }

    fn size_of(&self, ty: &Type) -> Option<u64> {
        match ty {
            Type::Int(int) => Some(u64::from(int.bits).div_ceil(8)),
            Type::Pointer(_) => Some(8),
            Type::Array(element, length) => self.size_of(element)?.checked_mul((*length)?),
            _ => None,
        }
    }

    fn label(&self, name: &str) -> Option<LabelId> {
        (name == "again").then_some(LabelId(0))
    }

    fn names(&self) -> Vec<String> {
        variables().into_iter().map(|(name, _)| name.into()).chain(["size_t".into()]).collect()
    }
}

/// Macros, one a line, as they stand after `#define`.
pub struct Defines<'a>(pub &'a str);

impl Defines<'_> {
    pub fn common() -> Self {
        Self("LIMIT (1 << 4)\nNULL ((void *)0)\nLESS(a,b) a < b\nassert(e) abort()\ntrue 1")
    }
}

impl Macros for Defines<'_> {
    fn get(&self, name: &str) -> Option<Macro> {
        self.0.lines().find_map(|line| {
            let rest = line.trim_start().strip_prefix(name)?;
            let (parameters, body) = match rest.strip_prefix('(') {
                Some(rest) => rest.split_once(')').map(|(list, body)| (Some(list), body))?,
                None => (None, rest.strip_prefix(' ')?),
            };
            let parameters =
                parameters.map(|list| list.split_terminator(',').map(String::from).collect());
            Some(Macro { parameters, body: body.into(), written: None })
        })
    }
}
