//! Applications of predicates and logic functions, with overloading.

use super::conversions::distance;
use super::{Checker, each};
use crate::acsl::builtins::UNDEFINED_LOGIC;
use crate::acsl::environment::Declared;
use crate::acsl::names::Dependency;
use crate::acsl::syntax::{Call, Word};
use crate::acsl::{Name, hint};
use crate::error::{Fallible, counted, invalid, invalid_with, unsupported, unsupported_as};
use crate::typed::{Label, LogicId, Term, TermKind};
use crate::{Note, Span};

impl Checker<'_> {
    pub(super) fn declared(&self, id: LogicId) -> &Declared {
        &self.logic.declared[id.0 as usize]
    }

    pub(super) fn apply(&mut self, call: &Call, span: Span) -> Fallible<Term> {
        let overloads = self.overloads(&call.name, call.arguments.len(), span)?;
        let arguments = each(&call.arguments, |argument| self.term(argument))?;
        self.application(call, overloads, arguments, span)
    }

    fn application(
        &mut self,
        call: &Call,
        mut overloads: Vec<LogicId>,
        arguments: Vec<Term>,
        span: Span,
    ) -> Fallible<Term> {
        let labelled =
            |id: &LogicId| self.declared(*id).function.labels == call.labels.len().max(1);
        if overloads.iter().any(labelled) {
            overloads.retain(labelled);
        }
        let id = self.choose(&call.name, &overloads, &arguments)?;
        let labels = self.actual_labels(id, call)?;
        let function = &self.declared(id).function;
        let pairs = arguments.into_iter().zip(&function.parameters);
        let arguments = each(pairs, |(argument, parameter)| self.convert(argument, &parameter.ty))?;
        Ok(Term { kind: TermKind::Apply(id, labels, arguments), ty: function.result.clone(), span })
    }

    /// The functions of this name that take so many arguments: at least one.
    pub(super) fn overloads(
        &mut self,
        name: &Word,
        arity: usize,
        span: Span,
    ) -> Fallible<Vec<LogicId>> {
        let mut all = self.names().overloads(&name.text).to_vec();
        self.dependencies.extend(all.iter().map(|&id| Dependency::Function(name.text.clone(), id)));
        // Of the built-in logic, users see only what Frama-C's libc has too.
        let public = &*name.text == "strlen" || name.text.starts_with("valid_");
        if all.is_empty() && (self.builtin || public) {
            self.logic.load_builtin_logic(&name.text);
            all = self.logic.builtin_names.overloads(&name.text).to_vec();
        }
        let Some(&first) = all.first() else { return self.unknown(name) };
        let takes = match all.len() {
            1 => {
                format!("`{}` takes {}", name.text, counted(self.declared(first).arity, "argument"))
            }
            _ => format!("no `{}` takes {}", name.text, counted(arity, "argument")),
        };
        let given = if all.len() == 1 { format!(", and is given {arity}") } else { String::new() };
        all.retain(|&id| self.declared(id).arity == arity);
        if all.is_empty() { invalid(span, takes + &given) } else { Ok(all) }
    }

    fn unknown<T>(&mut self, name: &Word) -> Fallible<T> {
        let Word { text, span } = name;
        if self.names().constructors.contains(text) {
            return unsupported(*span, format!("the type of the constructor `{text}`"));
        }
        if UNDEFINED_LOGIC.contains(&&**text) || text.starts_with("__") {
            return unsupported(*span, format!("`{text}` in an annotation"));
        }
        match self.c_name(name) {
            Some(Name::Function) => {
                let message = format!("`{text}` is a C function, which an annotation cannot call");
                let help = match &**text {
                    "abs" | "min" | "max" => format!("did you mean `\\{text}`?"),
                    _ => "define a logic function or a predicate".into(),
                };
                return invalid_with(*span, message, Some(help));
            }
            Some(Name::Typedef(_)) => {
                return invalid(*span, format!("`{text}` is a type, not a term"));
            }
            Some(_) => {
                return invalid(*span, format!("`{text}` is not a logic function or a predicate"));
            }
            None => {}
        }
        let mut known = self.scope.names();
        known.extend(self.bound.iter().map(|binder| binder.name.clone()));
        known.extend(self.names().functions.keys().map(|known| known.to_string()));
        known.extend(super::primitives::NAMES.split(' ').map(String::from));
        let help = match &**text {
            "NULL" => Some("write `\\null`, or include <stddef.h>".into()),
            "INT_MAX" | "INT_MIN" | "UINT_MAX" | "LONG_MAX" | "LONG_MIN" | "ULONG_MAX" => {
                Some("include <limits.h>".into())
            }
            _ => hint::nearest(text, known),
        };
        invalid_with(*span, format!("unknown name `{text}`"), help)
    }

    /// The overload that these arguments reach by the shortest conversions.
    pub(super) fn choose(
        &self,
        name: &Word,
        overloads: &[LogicId],
        arguments: &[Term],
    ) -> Fallible<LogicId> {
        let rate = |&id: &LogicId| {
            let declared =
                Some(self.declared(id)).filter(|declared| declared.unusable.is_none())?;
            let pairs = arguments.iter().zip(&declared.function.parameters);
            let total: Option<u64> =
                pairs.map(|(term, to)| distance(term, &to.ty).map(u64::from)).sum();
            Some(((declared.ahead, total?), id))
        };
        let mut rated: Vec<_> = overloads.iter().filter_map(rate).collect();
        rated.sort_unstable();
        let unusable = overloads.iter().find_map(|&id| self.declared(id).unusable.as_ref());
        let Word { text, span } = name;
        match (&rated[..], overloads, unusable) {
            // Types that C tells apart, as `long` and `long long`, may be one type to us.
            ([first, second, ..], ..) if first.0 == second.0 => {
                unsupported(*span, format!("a use of `{text}` that fits two overloads equally"))
            }
            ([(_, best), ..], ..) => Ok(*best),
            ([], _, Some(reason)) => {
                let message = format!("`{text}` cannot be used, as {reason}");
                unsupported_as(Note { message, span: *span })
            }
            // Converting the arguments will say which one is wrong.
            ([], [only], None) => Ok(*only),
            ([], _, None) => {
                let types: Vec<_> = arguments.iter().map(|term| self.spell(&term.ty)).collect();
                invalid(
                    *span,
                    format!("no `{text}` takes arguments of types ({})", types.join(", ")),
                )
            }
        }
    }

    fn actual_labels(&mut self, id: LogicId, call: &Call) -> Fallible<Vec<Label>> {
        let declared = self.declared(id);
        let expected = declared.function.labels;
        match (call.labels.len(), expected, self.state) {
            (0, 1, Some(state)) => Ok(vec![state]),
            // Any label will do for a function that reads nothing.
            (0, 1, None) if !declared.stateful => Ok(vec![Label::Parameter(0)]),
            (given, ..) if given == expected => each(&call.labels, |label| self.label(label)),
            (given, ..) => {
                let (name, takes) = (&call.name.text, counted(expected, "label"));
                let help = format!("labels follow the name in braces, as in `{name}{{...}}(...)`");
                let message = format!("`{name}` takes {takes}, and is given {given}");
                invalid_with(call.name.span, message, (given == 0).then_some(help))
            }
        }
    }
}
