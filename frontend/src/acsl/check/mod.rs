//! Syntax trees to typed terms and specifications.

mod calls;
mod contracts;
mod conversions;
mod declarations;
mod folds;
mod labels;
mod operators;
mod places;
mod primitives;
mod sets;
mod term;
mod types;

pub(super) use contracts::Owner;

use super::names::{Dependency, Names};
use super::syntax::Word;
use super::{Checked, Error, Logic, Name, Scope, terms, unsupported_note};
use crate::program::{Binder, BinderId, Label, Term, Type};
use crate::{Note, Span};
use labels::Labels;

/// How many terms one annotation may give. Only nested sets give more than they spell.
const TERM_LIMIT: usize = 1_000_000;

#[derive(Debug)]
pub(super) enum Failure {
    Unsupported(Note),
    Invalid(Error),
}

pub(super) type Typed<T> = Result<T, Box<Failure>>;

impl From<Error> for Box<Failure> {
    fn from(error: Error) -> Self {
        Box::new(Failure::Invalid(error))
    }
}

pub(super) fn outcome<T>(typed: Typed<T>) -> Checked<T> {
    match typed.map_err(|failure| *failure) {
        Ok(value) => Ok(Ok(value)),
        Err(Failure::Unsupported(note)) => Ok(Err(note)),
        Err(Failure::Invalid(error)) => Err(error),
    }
}

fn unsupported<T>(what: &str, span: Span) -> Typed<T> {
    Err(Box::new(Failure::Unsupported(unsupported_note(what, span))))
}

fn invalid<T>(message: impl Into<String>, span: Span) -> Typed<T> {
    invalid_with(message, span, None)
}

fn invalid_with<T>(message: impl Into<String>, span: Span, help: Option<String>) -> Typed<T> {
    Err(Error::new(message, span).with_help(help).into())
}

/// Checks every item, so that something unsupported does not hide an error after it.
fn each<I, T>(
    items: impl IntoIterator<Item = I>,
    mut check: impl FnMut(I) -> Typed<T>,
) -> Typed<Vec<T>> {
    let mut checked = Ok(Vec::new());
    for item in items {
        match (outcome(check(item))?, &mut checked) {
            (Ok(value), Ok(values)) => values.push(value),
            (Err(note), Ok(_)) => checked = Err(Box::new(Failure::Unsupported(note))),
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
