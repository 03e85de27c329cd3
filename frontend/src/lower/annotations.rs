//! The C around an annotation, and the annotations inside a body.

use std::ops::Range;

use super::Lowerer;
use super::ctype::Shape;
use super::scope::Symbol;
use crate::acsl::{Annotation, Kind, Logic, Name, Scope, Site, Tag};
use crate::error::{Checked, Fallible, invalid};
use crate::typed::{Field, LabelId, Stmt, StmtKind, StructId, Type};

/// The annotations that wait for the statement that follows them.
#[derive(Default)]
pub(super) struct Waiting<'a> {
    pub contracts: Vec<&'a Annotation>,
    pub loop_spec: Option<&'a Annotation>,
}

impl Waiting<'_> {
    /// For where no statement follows.
    pub fn reject(&self) -> Fallible<()> {
        match (self.loop_spec, self.contracts.first()) {
            (Some(annotation), _) => invalid(annotation.span(), "no loop follows this annotation"),
            (_, Some(contract)) => invalid(contract.span(), "no statement follows this contract"),
            _ => Ok(()),
        }
    }
}

impl<'a> Lowerer<'a> {
    pub(super) fn with_logic<T>(&mut self, check: impl FnOnce(&mut Logic, &mut Self) -> T) -> T {
        let mut logic = self.logic.take().expect("annotations do not nest");
        let result = check(&mut logic, self);
        self.logic = Some(logic);
        result
    }

    /// Checks an annotation of the function at hand. One that is unsupported is left out, as the
    /// function runs all the same.
    pub(super) fn check_here<T>(
        &mut self,
        check: impl FnOnce(&mut Logic, Site<'_>, &mut Self) -> Checked<T>,
    ) -> Fallible<Option<T>> {
        let behaviors = self.jumps.behaviors.clone();
        let result = self.jumps.function.map(|id| self.modelled(&self.draft(id).signature.result));
        let site = Site {
            in_loop: self.jumps.in_loop(),
            behaviors: behaviors.as_deref(),
            result: result.as_ref(),
        };
        let checked = self.with_logic(|logic, this| check(logic, site, this))?;
        Ok(checked.map_err(|note| self.first_unprovable.set(note)).ok())
    }

    /// Adds the assertions that stand before token `index` to `block`, and the rest to `waiting`.
    pub(super) fn code_annotations(
        &mut self,
        index: usize,
        waiting: &mut Waiting<'a>,
        block: &mut Vec<Stmt>,
    ) -> Fallible<()> {
        self.jumps.annotated.insert(index);
        for annotation in self.unit.annotations(index) {
            let span = annotation.span();
            match annotation.kind()? {
                Kind::Assertion => {
                    let clauses =
                        self.check_here(|it, site, c| it.assertions(annotation, site, c))?;
                    block.extend(clauses.into_iter().flatten().map(|(clause, behaviors)| Stmt {
                        span: clause.span,
                        kind: StmtKind::Assertion(clause, behaviors),
                    }));
                }
                Kind::Unreadable => self.skip(annotation),
                Kind::Contract => waiting.contracts.push(annotation),
                Kind::Loop if waiting.loop_spec.is_none() => waiting.loop_spec = Some(annotation),
                Kind::Loop => self.unprovable(span, "a loop annotation in two parts"),
                _ => return invalid(span, "this annotation belongs outside the function"),
            }
        }
        Ok(())
    }

    /// The function at hand cannot be proved without this unreadable annotation.
    fn skip(&mut self, annotation: &Annotation) {
        annotation.fault.iter().for_each(|fault| drop(self.first_unprovable.set(fault.clone())));
        self.program.unread_declarations.extend(annotation.declares().then(|| annotation.span()));
    }

    /// Fails on an annotation before one of these tokens, unless a statement has taken it.
    pub(super) fn reject_annotations(&self, tokens: Range<usize>) -> Fallible<()> {
        let left = tokens.filter(|index| !self.jumps.annotated.contains(index));
        let mut left = left.flat_map(|index| self.unit.annotations(index));
        match left
            .find(|it| it.fault.clone().map(|fault| self.first_unprovable.set(fault)).is_none())
        {
            Some(annotation) => invalid(
                annotation.span(),
                "an annotation must stand before a whole declaration or statement",
            ),
            None => Ok(()),
        }
    }
}

impl Scope for Lowerer<'_> {
    /// A header of contracts is read ahead of the file whose globals it names.
    fn name(&mut self, name: &str) -> Option<Name> {
        let later = self.lookup_ahead(name);
        let later =
            later.filter(|it| matches!(it, Symbol::Variable(_) | Symbol::Enumerator { .. }));
        Some(match self.lookup(name).or(later)?.clone() {
            Symbol::Variable(id) => {
                let facts = &mut self.variables.facts[id.0 as usize];
                facts.used = true;
                if facts.alias {
                    Name::Unsupported(format!("the alias `{name}`"))
                } else if facts.ty.qualifiers.volatile {
                    Name::Unsupported(format!("the volatile `{name}`"))
                } else {
                    Name::Variable(id, self.modelled(&self.variables.facts[id.0 as usize].ty))
                }
            }
            Symbol::Function(_) => Name::Function,
            Symbol::Enumerator { value, provable: true, .. } => Name::Enumerator(value),
            Symbol::Enumerator { .. } => Name::Unsupported(format!("the value of `{name}`")),
            Symbol::Typedef(ty) => Name::Typedef(self.modelled(&ty)),
            Symbol::Unsupported(what) => Name::Unsupported(what),
        })
    }

    fn function(&mut self, name: &str) -> Option<crate::typed::FunctionId> {
        self.function_named(name)
    }

    fn is_typedef(&self, name: &str) -> bool {
        matches!(self.lookup(name), Some(Symbol::Typedef(_)))
    }

    fn tag(&self, tag: Tag, name: &str) -> Option<Type> {
        self.lookup_tag(name).filter(|(kind, _)| *kind == tag).map(|(_, ty)| self.modelled(ty))
    }

    fn struct_name(&self, id: StructId) -> String {
        self.program[id].name.clone()
    }

    fn fields(&self, id: StructId) -> Vec<Field> {
        let members = self.body_of(&Shape::Struct(id).into()).map_or(&[][..], |body| &body.members);
        let fields = self.program[id].fields.iter().zip(members);
        fields.map(|(field, it)| Field { ty: self.modelled(&it.ty), ..field.clone() }).collect()
    }

    fn size_of(&self, ty: &Type) -> Option<u64> {
        match ty {
            Type::Array(element, length) => self.size_of(element)?.checked_mul((*length)?),

            _ => Some(ty.layout(&self.program.structs)?.size),
        }
    }

    fn label(&self, name: &str) -> Option<LabelId> {
        self.jumps.passed_label(name)
    }

    fn names(&self) -> Vec<String> {
        let names = self.scopes.iter().flat_map(|names| names.symbols.keys());
        let mut names: Vec<_> = names.map(|name| name.to_string()).collect();
        names.sort();
        names
    }
}
