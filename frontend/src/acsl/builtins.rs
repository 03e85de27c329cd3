//! Contracts and logic for the C library, read from their text on first use.

use super::check::{Checker, Owner};
use super::parse::Parser;
use super::{Logic, Name, Scope, Tag, terms};
use crate::Span;
use crate::lexer::{Dialect, Token, lex};
use crate::typed::{Clause, Contract, Field, LabelId, Role, StructId, Type, VarId};

/// The built-in contracts and logic. Their spans need this text as a system file of the program.
pub(crate) const BUILTINS: &str = include_str!("libc.acsl");

/// Logic of Frama-C's own libc headers that we do not define.
pub(super) const UNDEFINED_LOGIC: &[&str] = &[
    "memcmp",
    "memchr",
    "memchr_off",
    "memset",
    "strcmp",
    "strncmp",
    "strchr",
    "wcslen",
    "wcscmp",
    "wcsncmp",
    "wcschr",
    "wmemchr",
    "wmemchr_off",
    "valid_wstring",
    "valid_read_wstring",
    "valid_read_nwstring",
    "valid_wstring_or_null",
    "valid_or_empty",
    "valid_read_or_empty",
    "non_escaping",
    "empty_block",
    "is_allocable",
    "pow",
    "sqrt",
    "exp",
    "log",
];

/// The parameters of a built-in contract: all the C that it can see.
#[derive(Default)]
struct Parameters(Vec<(String, Name)>);

impl Scope for Parameters {
    fn name(&mut self, name: &str) -> Option<Name> {
        self.0.iter().find(|(own, _)| own == name).map(|(_, meaning)| meaning.clone())
    }

    fn is_typedef(&self, _: &str) -> bool {
        false
    }

    fn tag(&self, _: Tag, _: &str) -> Option<Type> {
        None
    }

    fn struct_name(&self, _: StructId) -> String {
        String::new()
    }

    fn fields(&self, _: StructId) -> Vec<Field> {
        Vec::new()
    }

    fn size_of(&self, _: &Type) -> Option<u64> {
        None
    }

    fn label(&self, _: &str) -> Option<LabelId> {
        None
    }

    fn names(&self) -> Vec<String> {
        Vec::new()
    }
}

/// What a paragraph of the text declares.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subject<'a> {
    Contract(&'a str),
    Logic(&'a str),
}

/// Each paragraph of the text, after its offset.
pub(super) fn paragraphs() -> impl Iterator<Item = (usize, &'static str, Subject<'static>)> {
    let mut offset = 0;
    BUILTINS.split_inclusive("\n\n").filter_map(move |text| {
        let start = offset;
        offset += text.len();
        let (head, _) = text.split_once('(').filter(|_| !text.starts_with("//"))?;
        let name = head.rsplit([' ', '*']).next()?;
        let is_logic = text.starts_with("predicate") || text.starts_with("axiomatic");
        Some((start, text, if is_logic { Subject::Logic(name) } else { Subject::Contract(name) }))
    })
}

/// A `void *` in a built-in prototype stands for any pointer, as `FILE *` has no fixed type.
fn fits(written: &Type, actual: &Type) -> bool {
    match (written, actual) {
        (Type::Pointer(target), Type::Pointer(_)) if **target == Type::Void => true,
        _ => written == actual,
    }
}

impl Logic {
    fn paragraph(&self, wanted: Subject) -> Option<(Vec<Token>, Span)> {
        let (start, text, _) = paragraphs().find(|(.., subject)| *subject == wanted)?;
        let span = self.head_of(start, text);
        Some((lex(text, span, Dialect::Acsl), span))
    }

    fn head_of(&self, start: usize, paragraph: &str) -> Span {
        let end = start + paragraph.lines().next().map_or(0, str::len);
        Span { file: self.builtins, start: start as u32, end: end as u32 }
    }

    /// The contract of a libc function that has neither contract nor body, if we know one that
    /// fits this signature.
    pub(crate) fn builtin_contract(
        &mut self,
        name: &str,
        parameters: &[(VarId, Type)],
        result: &Type,
    ) -> Option<Contract> {
        let (tokens, span) = self.paragraph(Subject::Contract(name))?;
        let mut parser = Parser::new(&tokens, span, &|_| false).on(self.target);
        let prototype = parser.prototype().ok()?;
        let clauses = parser.clauses(super::Kind::Contract).ok()?;

        let mut scope = Parameters::default();
        for (written, (id, ty)) in prototype.parameters.iter().zip(parameters) {
            scope.0.push((written.name.text.to_string(), Name::Variable(*id, ty.clone())));
        }
        let mut checker = Checker::builtin(self, &mut scope);
        let written = prototype.parameters.iter().map(|parameter| &parameter.ty);
        let actual = parameters.iter().map(|(_, ty)| ty).chain([result]);
        let mut pairs = written.chain(&prototype.result).zip(actual);
        if prototype.parameters.len() != parameters.len()
            || !pairs.all(|(written, ty)| checker.resolve(written).is_ok_and(|own| fits(&own, ty)))
        {
            return None;
        }
        let mut contract = checker.contract(&clauses, Owner::Function(result, None)).ok()?;
        let exits = &mut contract.behaviors[0].exits;
        if exits.is_empty() {
            let predicate = terms::truth(false, span);
            exits.push(Clause { name: None, role: Role::Assert, predicate, span });
        }
        Some(contract)
    }

    /// Declares the built-in logic function of this name, if there is one and it is new.
    pub(super) fn load_builtin_logic(&mut self, name: &str) {
        let found = paragraphs().find(|(.., subject)| *subject == Subject::Logic(name));
        if let Some((start, text, _)) =
            found.filter(|_| self.builtin_names.overloads(name).is_empty())
        {
            self.declare_builtin(text, self.head_of(start, text));
        }
    }

    /// Text that is not part of [`BUILTINS`] has an empty span, which then stands for all of it.
    pub(super) fn declare_builtin(&mut self, text: &str, span: Span) {
        let mut tokens = lex(text, span, Dialect::Acsl);
        tokens.iter_mut().filter(|_| span.start == span.end).for_each(|token| token.span = span);
        let is_type = |name: &str| self.builtin_names.types.contains_key(name);
        let parsed = Parser::new(&tokens, span, &is_type).on(self.target).declarations();
        let declared =
            parsed.and_then(|it| Checker::builtin(self, &mut Parameters::default()).declare(&it));
        debug_assert!(declared.is_ok(), "{declared:?}");
    }
}
