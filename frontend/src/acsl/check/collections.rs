//! Lists, sets and algebraic types as values, in terms of their [theories](crate::acsl::theories).

use super::primitives::arguments;
use super::{Checker, each};
use crate::Span;
use crate::acsl::names::Entry;
use crate::acsl::syntax::{Call, Constructor, Expr, Word};
use crate::acsl::terms::{self, decay};
use crate::acsl::theories::{Collection, is_storable};
use crate::error::{Error, Fallible, contain, invalid, unsupported};
use crate::lexer::cover;
use crate::typed::{
    BinaryOp, Binder, Fact, Label, LogicId, Proposition, Role, Term, TermKind, Type,
};

/// The functions that build a collection from its elements alone, so that they could build another.
const BUILDERS: [&str; 7] = ["Nil", "Cons", "concat", "empty", "singleton", "unite", "inter"];

impl Checker<'_> {
    /// The type of the elements, if the type is such a collection.
    pub(super) fn elements(&self, kind: Collection, ty: &Type) -> Option<&Type> {
        let (own, element) = self.logic.theory(ty)?.collection.as_ref()?;
        (*own == kind).then_some(element)
    }

    pub(super) fn collection_type(&mut self, kind: Collection, element: Type) -> Type {
        let spelled = self.spell(&element);
        match is_storable(&element) && self.elements(Collection::Set, &element).is_none() {
            true => self.logic.collection(kind, element, &spelled),
            false => Type::Unsupported(format!("collection of {spelled}")),
        }
    }

    /// That of a collection which is written out. Integers of all types mix in it.
    fn collection_of(
        &mut self,
        kind: Collection,
        first: Option<&Term>,
        at: Span,
    ) -> Fallible<Type> {
        let element = first.map(|it| it.ty.clone()).filter(|ty| !terms::is_integer(ty));
        let ty = self.collection_type(kind, element.unwrap_or(Type::Integer));
        super::types::require_modelled(&ty, at).map(|()| ty)
    }

    /// Applies a function of a type's theory.
    pub(super) fn operation(
        &self,
        ty: &Type,
        name: &str,
        operands: Vec<Term>,
        span: Span,
    ) -> Fallible<Term> {
        let Some(id) = self.logic.theory(ty).and_then(|theory| theory.function(name)) else {
            return invalid(span, format!("this is no operation on `{}`", self.spell(ty)));
        };
        let function = &self.declared(id).function;
        let pairs = operands.into_iter().zip(&function.parameters);
        let operands = each(pairs, |(operand, parameter)| self.convert(operand, &parameter.ty))?;
        // It reads nothing, so any label will do.
        let labels = vec![self.state.unwrap_or(Label::Parameter(0))];
        Ok(Term { kind: TermKind::Apply(id, labels, operands), ty: function.result.clone(), span })
    }

    fn builder(&self, term: &Term) -> Option<&str> {
        let TermKind::Apply(id, ..) = term.kind else { return None };
        self.logic.theory(&term.ty)?.name_of(id).filter(|name| BUILDERS.contains(name))
    }

    /// `\Nil` and `{1, 2}` take the type of their place.
    pub(super) fn retyped(&self, term: Term, to: &Type) -> Fallible<Term> {
        let (span, from, name) = (term.span, self.spell(&term.ty), self.spell(to));
        match (self.builder(&term), term.kind) {
            (Some(builder), TermKind::Apply(_, _, operands)) => {
                self.operation(to, builder, operands, span)
            }
            (_, TermKind::Conditional(condition, a, b)) => {
                Ok(terms::conditional(*condition, self.convert(*a, to)?, self.convert(*b, to)?))
            }
            _ => unsupported(span, format!("a conversion from `{from}` to `{name}`")),
        }
    }

    /// Two collections whose types differ.
    pub(super) fn alike(&self, left: Term, right: Term) -> Fallible<(Term, Term)> {
        match self.retyped(right.clone(), &left.ty) {
            Ok(right) => Ok((left, right)),
            Err(_) => Ok((self.retyped(left, &right.ty)?, right)),
        }
    }

    /// Applies a function of two collections.
    pub(super) fn pairwise(&self, name: &str, left: Term, right: Term) -> Fallible<Term> {
        let (span, (left, right)) = (cover(left.span, right.span), self.unify(left, right)?);
        self.operation(&left.ty.clone(), name, vec![left, right], span)
    }

    pub(super) fn list(&mut self, elements: &[Expr], span: Span) -> Fallible<Term> {
        let elements = each(elements, |element| self.term(element).map(decay))?;
        let ty = self.collection_of(Collection::List, elements.first(), span)?;
        let prepend = |rest, first| self.operation(&ty, "Cons", vec![first, rest], span);
        elements.into_iter().try_rfold(self.operation(&ty, "Nil", Vec::new(), span)?, prepend)
    }

    fn list_operand(&mut self, expr: &Expr) -> Fallible<Term> {
        let list = self.term(expr)?;
        match self.elements(Collection::List, &list.ty) {
            Some(_) => Ok(list),
            None => self.mismatch("a list", &list),
        }
    }

    /// `\nth` and `\repeat`.
    pub(super) fn of_list_and_integer(
        &mut self,
        name: &str,
        list: &Expr,
        number: &Expr,
    ) -> Fallible<Term> {
        let (span, list) = (cover(list.span, number.span), self.list_operand(list)?);
        let (ty, number) = (list.ty.clone(), self.integer(number)?);
        self.logic.require(&ty, name);
        self.operation(&ty, name, vec![list, number], span)
    }

    /// Nothing, if the name is not about collections.
    pub(super) fn collection_primitive(
        &mut self,
        call: &Call,
        span: Span,
    ) -> Fallible<Option<Term>> {
        Ok(Some(match &call.name.text[1..] {
            "Nil" => arguments::<0>(call).and_then(|none| self.list(none, span))?,
            "Cons" => {
                let [first, rest] = arguments(call)?;
                let (first, rest) = (decay(self.term(first)?), self.list_operand(rest)?);
                let ty = match self.builder(&rest) {
                    Some("Nil") => self.collection_of(Collection::List, Some(&first), span)?,
                    _ => rest.ty.clone(),
                };
                self.operation(&ty, "Cons", vec![first, rest], span)?
            }
            "length" => {
                let list = self.list_operand(&arguments::<1>(call)?[0])?;
                self.operation(&list.ty.clone(), "length", vec![list], span)?
            }
            name @ ("nth" | "repeat") => {
                let [list, number] = arguments(call)?;
                self.of_list_and_integer(name, list, number)?
            }
            "concat" => {
                let mut lists = each(&call.arguments, |it| self.list_operand(it))?.into_iter();
                let first = lists.next().map_or_else(|| self.list(&[], span), Ok)?;
                lists.try_fold(first, |all, next| self.pairwise("concat", all, next))?
            }
            "empty" | "union" => self.set("unite", &call.arguments, span)?,
            "inter" => self.set("inter", &call.arguments, span)?,
            _ => return Ok(None),
        }))
    }

    /// Joins sets by an operation. Any other term stands for the set that holds just it.
    pub(super) fn set(&mut self, operation: &str, parts: &[Expr], span: Span) -> Fallible<Term> {
        let mut sets = each(parts, |part| {
            let term = decay(self.term(part)?);
            if self.elements(Collection::Set, &term.ty).is_some() {
                return Ok(term);
            }
            let ty = self.collection_of(Collection::Set, Some(&term), part.span)?;
            self.operation(&ty, "singleton", vec![term], part.span)
        })?
        .into_iter();
        let Some(first) = sets.next() else {
            let ty = self.collection_of(Collection::Set, None, span)?;
            return self.operation(&ty, "empty", Vec::new(), span);
        };
        sets.try_fold(first, |all, next| self.pairwise(operation, all, next))
    }

    pub(super) fn range(&mut self, low: &Expr, high: &Expr, span: Span) -> Fallible<Term> {
        let ends = vec![self.integer(low)?, self.integer(high)?];
        let ty = self.collection_of(Collection::Set, None, span)?;
        self.logic.require(&ty, "range");
        self.operation(&ty, "range", ends, span)
    }

    /// That each variable is a value of its type, where not every integer is.
    pub(super) fn guards(&self, binders: &[Binder], span: Span) -> Fallible<Vec<Term>> {
        let guarded = binders.iter().filter(|it| self.is_guarded(&it.ty));
        each(guarded, |it| self.operation(&it.ty, "is_value", vec![terms::bound(it, span)], span))
    }

    fn is_guarded(&self, ty: &Type) -> bool {
        self.logic.theory(ty).is_some_and(|theory| theory.guard().is_some())
    }

    /// States that a function gives values of its type.
    pub(super) fn state_typing(&mut self, id: LogicId) -> Result<(), Error> {
        if !self.is_guarded(&self.declared(id).function.result) {
            return Ok(());
        }
        let (function, span) =
            (self.declared(id).function.clone(), self.declared(id).function.span);
        self.state = Some(Label::Parameter(0));
        let binders: Vec<Binder> =
            function.parameters.iter().map(|it| self.binder(&it.name, it.ty.clone())).collect();
        let labels = (0..function.labels).map(Label::Parameter).collect();
        let arguments = binders.iter().map(|binder| terms::bound(binder, span)).collect();
        let value = Term {
            kind: TermKind::Apply(id, labels, arguments),
            ty: function.result.clone(),
            span,
        };
        let typed =
            self.operation(&function.result, "is_value", vec![value], span).and_then(|typed| {
                let guards = terms::junction(BinaryOp::And, self.guards(&binders, span)?, span);
                let predicate =
                    super::sets::quantify(TermKind::Forall, binders, terms::implies(guards, typed));
                Ok(Proposition { labels: function.labels, predicate })
            });
        let span = Span { file: self.logic.builtins, start: 0, end: 0 };
        let (name, proposition) = ("values_have_their_types".into(), contain(typed)?);
        self.logic.builtin_facts.push(Fact {
            name,
            span,
            role: Role::Admit,
            proposition,
            axiomatic: None,
            is_meaning: true,
        });
        Ok(())
    }

    /// The names of a type and of its constructors. Without any, it is abstract.
    pub(super) fn data_type(
        &mut self,
        name: &Word,
        constructors: &[Constructor],
    ) -> Fallible<Vec<Entry>> {
        let ty = self.logic.abstract_type(&name.text);
        let mut entries = vec![Entry::Type(name.text.clone(), ty.clone())];
        self.names().add(entries[0].clone());
        let mut seen = rustc_hash::FxHashSet::default();
        let resolved = each(constructors, |Constructor { name, arguments }| {
            if !seen.insert(&name.text) {
                return invalid(name.span, format!("`{}` is declared twice", name.text));
            }
            let arguments = each(arguments, |written| match self.value_type(written)? {
                ty if is_storable(&ty) => Ok(ty),
                ty => unsupported(written.span, format!("a constructor of `{}`", self.spell(&ty))),
            })?;
            Ok((&*name.text, arguments))
        })?;
        if !resolved.is_empty() {
            let ids = constructors.iter().zip(self.logic.construct(&ty, &resolved));
            entries.extend(ids.map(|(it, id)| Entry::Function(it.name.text.clone(), id)));
        }
        Ok(entries)
    }
}
