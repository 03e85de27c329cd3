//! The logic types that C lacks: lists, sets, algebraic types and abstract ones.
//!
//! Each is a [`Type::Abstract`] with functions and axioms of its own. To the prover a value is an
//! integer, of which only equality is used. A type may have few values, so all but lists have a
//! predicate that says which integers they are. Quantifiers range over those alone.

use std::fmt::Write;

use super::Logic;
use super::names::{Entry, Names};
use crate::Span;
use crate::typed::{LogicId, Type};

const THEORIES: &str = include_str!("theories.acsl");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Collection {
    List,
    Set,
}

#[derive(Debug)]
pub(super) struct Theory {
    ty: Type,
    /// With the type of its elements.
    pub collection: Option<(Collection, Type)>,
    /// Under the names that its axioms use.
    names: Names,
}

impl Theory {
    pub fn function(&self, name: &str) -> Option<LogicId> {
        self.names.overloads(name).first().copied()
    }

    pub fn name_of(&self, id: LogicId) -> Option<&str> {
        self.names.functions.iter().find(|(_, ids)| ids.contains(&id)).map(|(name, _)| &**name)
    }

    /// The predicate that holds of its values.
    pub fn guard(&self) -> Option<LogicId> {
        self.function("is_value")
    }
}

/// Whether a collection or a constructor can hold it. Equality has to be identity, as it is not for floats.
pub(super) fn is_storable(ty: &Type) -> bool {
    use Type::{Abstract, Boolean, Int, Integer, Pointer};
    matches!(ty, Int(_) | Integer | Boolean | Pointer(_) | Abstract(..))
}

impl Logic {
    pub(super) fn theory(&self, ty: &Type) -> Option<&Theory> {
        let Type::Abstract(number, _) = ty else { return None };
        self.theories.get(*number as usize)
    }

    /// Declares some text in the theory of a type, with `types` as further aliases.
    fn extend(&mut self, ty: &Type, types: Vec<(String, Type)>, text: &str) {
        let &Type::Abstract(number, _) = ty else { return };
        let (number, first) = (number as usize, self.declared.len());
        let names = &mut self.theories[number].names;
        types.into_iter().for_each(|(name, ty)| names.add(Entry::Type(name.into(), ty)));
        // The theory keeps its own copy meanwhile, where its guard is looked up.
        let libc = std::mem::replace(&mut self.builtin_names, names.clone());
        let stated = self.builtin_facts.len();
        self.declare_builtin(text, Span { file: self.builtins, start: 0, end: 0 });
        self.builtin_facts[stated..].iter_mut().for_each(|fact| fact.is_meaning = true);
        self.theories[number].names = std::mem::replace(&mut self.builtin_names, libc);
        for declared in &mut self.declared[first..] {
            declared.function.name.insert(0, '\\');
        }
    }

    fn add_theory(&mut self, name: String, collection: Option<(Collection, Type)>) -> Type {
        let ty = Type::Abstract(self.theories.len() as u32, name);
        let is_list = matches!(collection, Some((Collection::List, _)));
        self.theories.push(Theory { ty: ty.clone(), collection, names: Names::default() });
        let text = if is_list { "" } else { "predicate is_value(T x);" };
        self.extend(&ty, vec![("T".into(), ty.clone())], text);
        ty
    }

    /// A new type, of which nothing is known.
    pub(super) fn abstract_type(&mut self, name: &str) -> Type {
        self.add_theory(name.into(), None)
    }

    /// `spelled` names the element.
    pub(super) fn collection(&mut self, kind: Collection, element: Type, spelled: &str) -> Type {
        let collection = Some((kind, element.clone()));
        if let Some(known) = self.theories.iter().find(|it| it.collection == collection) {
            return known.ty.clone();
        }
        let (mark, name) = if kind == Collection::List { ("\\", "list") } else { ("", "set") };
        let ty = self.add_theory(format!("{mark}{name}<{spelled}>"), collection);
        self.extend(&ty, vec![("E".into(), element)], paragraph(name));
        ty
    }

    /// Declares a function whose axioms would burden the proofs that do without it.
    pub(super) fn require(&mut self, ty: &Type, function: &str) {
        if self.theory(ty).is_some_and(|theory| theory.function(function).is_none()) {
            self.extend(ty, Vec::new(), paragraph(function));
        }
    }

    /// Makes an abstract type algebraic: its constructors are injective, distinct and exhaustive.
    pub(super) fn construct(&mut self, ty: &Type, all: &[(&str, Vec<Type>)]) -> Vec<LogicId> {
        let (mut types, mut text, mut cases) = (Vec::new(), String::new(), Vec::new());
        for (c, (_, arguments)) in all.iter().enumerate() {
            let each =
                |part: &dyn Fn(usize) -> String| Vec::from_iter((0..arguments.len()).map(part));
            let applied = |parts: Vec<String>| match parts.is_empty() {
                true => format!("c{c}"),
                false => format!("c{c}({})", parts.join(", ")),
            };
            types.extend(each(&|a| format!("A{c}_{a}")).into_iter().zip(arguments.iter().cloned()));
            let (parameters, value) =
                (each(&|a| format!("A{c}_{a} x{a}")), applied(each(&|a| format!("x{a}"))));
            let quantifier = match parameters.is_empty() {
                true => String::new(),
                false => format!("\\forall {};", parameters.join(", ")),
            };
            let selectors = each(&|a| format!("logic A{c}_{a} s{c}_{a}(T x);")).concat();
            let selected = each(&|a| format!(" && s{c}_{a}({value}) == x{a}")).concat();
            let head = applied(parameters);
            _ = write!(
                text,
                "logic T {head}; {selectors}
                 axiom constructors_differ: {quantifier} tag({value}) == {c}{selected};"
            );
            cases.push(format!("x == {}", applied(each(&|a| format!("s{c}_{a}(x)")))));
        }
        let cases = cases.join(" || ");
        let text = format!(
            "axiomatic algebraic {{ logic integer tag(T x); {text}
               axiom constructors_cover: \\forall T x; {cases}; }}"
        );
        self.extend(ty, types, &text);
        let id = |c| self.theory(ty)?.function(&format!("c{c}"));
        let ids: Vec<LogicId> = (0..all.len()).filter_map(id).collect();
        for (id, (name, _)) in ids.iter().zip(all) {
            self.declared[id.0 as usize].function.name = (*name).into();
        }
        ids
    }
}

fn paragraph(name: &str) -> &'static str {
    let head = format!("axiomatic {name} ");
    THEORIES.split("\n\n").find(|text| text.starts_with(&head)).unwrap_or_default()
}
