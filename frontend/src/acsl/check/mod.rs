//! Syntax trees to typed terms and specifications.

mod calls;
mod collections;
mod contracts;
mod conversions;
mod declarations;
mod folds;
mod labels;
mod memory;
mod operators;
mod places;
mod primitives;
mod reals;
mod sets;
mod term;
mod types;
mod updates;

pub(super) use contracts::Owner;

use self::labels::Labels;
use super::names::{Dependency, Names};
use super::syntax::Word;
use super::{Logic, Name, Scope, terms};
use crate::error::{Fallible, contain, unsupported_as};
use crate::typed::{Binder, BinderId, Label, Term, Type};

/// Checks every item, so that something unsupported does not hide an error after it.
fn each<I, T>(
    items: impl IntoIterator<Item = I>,
    mut check: impl FnMut(I) -> Fallible<T>,
) -> Fallible<Vec<T>> {
    let mut checked = Ok(Vec::new());
    for item in items {
        match (contain(check(item))?, &mut checked) {
            (Ok(value), Ok(values)) => values.push(value),
            (Err(note), Ok(_)) => checked = unsupported_as(note),
            (_, Err(_)) => {}
        }
    }
    checked
}

/// What the clause that is being checked may mention.
#[derive(Default)]
struct Context {
    labels: Labels,
    result: Option<Type>,
    exit_status: bool,
}

pub(super) struct Checker<'a> {
    logic: &'a mut Logic,
    scope: &'a mut dyn Scope,
    /// The text is ours, and sees none of the user's logic.
    builtin: bool,
    context: Context,
    /// The state that a read refers to. A definition with several labels starts with none.
    state: Option<Label>,
    /// Innermost last.
    bound: Vec<Binder>,
    dependencies: Vec<Dependency>,
    terms: usize,
}

impl<'a> Checker<'a> {
    pub(super) fn new(logic: &'a mut Logic, scope: &'a mut dyn Scope) -> Self {
        Self {
            logic,
            scope,
            builtin: false,
            context: Context::default(),
            state: None,
            bound: Vec::new(),
            dependencies: Vec::new(),
            terms: 0,
        }
    }

    pub(super) fn builtin(logic: &'a mut Logic, scope: &'a mut dyn Scope) -> Self {
        Self { builtin: true, ..Self::new(logic, scope) }
    }

    pub(super) fn into_dependencies(self) -> Vec<Dependency> {
        self.dependencies
    }

    fn enter(&mut self, context: Context) {
        self.state = context.labels.current();
        self.context = context;
    }

    fn names(&mut self) -> &mut Names {
        if self.builtin { &mut self.logic.builtin_names } else { &mut self.logic.names }
    }

    fn c_name(&mut self, name: &Word) -> Option<Name> {
        let meaning = self.scope.name(&name.text);
        self.dependencies.push(Dependency::Name(name.text.clone(), meaning.clone()));
        meaning
    }

    fn binder(&mut self, name: &str, ty: Type) -> Binder {
        self.logic.binders += 1;
        Binder { id: BinderId(self.logic.binders - 1), name: name.into(), ty }
    }

    fn within<T>(&mut self, binders: &[Binder], check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.bound.len();
        self.bound.extend_from_slice(binders);
        let checked = check(self);
        self.bound.truncate(outer);
        checked
    }

    /// A term that can be copied freely. A large one is named in `definitions`, since copies of
    /// copies grow exponentially.
    fn share(&mut self, term: Term, definitions: &mut Vec<(Binder, Term)>) -> Term {
        if terms::is_small(&term) {
            return term;
        }
        let binder = self.binder("operand", term.ty.clone());
        let name = terms::bound(&binder, term.span);
        definitions.push((binder, term));
        name
    }
}
