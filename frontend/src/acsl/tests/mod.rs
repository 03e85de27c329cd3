//! Tests of the ACSL front end, against a small fixed C scope.

mod annotations;
mod builtins;
mod contracts;
mod declarations;
mod fuzz;
mod macros;
mod print;
mod scope;
mod terms;

use super::{Annotation, Kind, Logic, Site};
use crate::error::{Checked, Error};
use crate::typed::{Contract, Type};
use crate::{FileId, Span};
use print::Printer;
use scope::{Defines, TestScope};

const IN_LOOP: Site<'static> = Site { in_loop: true, behaviors: None, result: None };

/// A logic environment, and the text that its spans point into.
struct Unit {
    logic: Logic,
    scope: TestScope,
    text: String,
}

impl Unit {
    fn new() -> Self {
        Self { logic: Logic::new(FileId(1)), scope: TestScope::default(), text: String::new() }
    }

    fn with(declarations: &str) -> Self {
        let mut unit = Self::new();
        assert_eq!(unit.declare(declarations), "ok");
        unit
    }

    fn comment(&mut self, comment: &str) -> Result<Annotation, Error> {
        let start = self.text.len() as u32;
        self.text += comment;
        let span = Span { file: FileId(0), start, end: self.text.len() as u32 };
        Annotation::new(comment, span, &Defines::common())
    }

    fn annotation(&mut self, text: &str) -> Result<Annotation, Error> {
        self.comment(&format!("/*@ {text} */"))
    }

    fn source(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The value as `print` writes it, or the failure and the text that it points at.
    fn show<T>(
        &self,
        checked: Checked<T>,
        print: impl FnOnce(&mut Printer<'_>, &T) -> String,
    ) -> String {
        match checked {
            Ok(Ok(value)) => print(&mut Printer::new(&self.logic), &value),
            Ok(Err(note)) => {
                format!("unsupported at `{}`: {}", self.source(note.span), note.message)
            }
            Err(Error { message, span, help }) => {
                let help = help.map(|help| format!(" ({help})")).unwrap_or_default();
                format!("error at `{}`: {message}{help}", self.source(span))
            }
        }
    }

    fn declare(&mut self, text: &str) -> String {
        let declared =
            self.annotation(text).and_then(|all| self.logic.declare(&all, &mut self.scope));
        self.show(declared.map(Ok), |_, ()| "ok".into())
    }

    fn checked_contract(&mut self, text: &str) -> Checked<Contract> {
        let annotation = self.annotation(text)?;
        self.logic.contract(&annotation, &Type::INT, None, &mut self.scope)
    }

    /// Checks an annotation of any kind. A contract is that of a function that returns `int`.
    fn read(&mut self, text: &str) -> String {
        match self.annotation(text) {
            Ok(annotation) => self.check(&annotation),
            Err(error) => self.show::<()>(Err(error), |_, ()| String::new()),
        }
    }

    fn check(&mut self, annotation: &Annotation) -> String {
        let (logic, scope) = (&mut self.logic, &mut self.scope);
        match annotation.kind() {
            Ok(Kind::Contract) => {
                let contract = logic.contract(annotation, &Type::INT, None, scope);
                self.show(contract, |printer, contract| printer.contract(contract))
            }
            Ok(Kind::Loop) => {
                let spec = logic.loop_spec(annotation, IN_LOOP, scope);
                self.show(spec, |printer, spec| printer.loop_spec(spec))
            }
            Ok(Kind::Assertion) => {
                let all = logic.assertions(annotation, IN_LOOP, scope);
                self.show(all, |printer, all| printer.selected("assert", all).join("; "))
            }
            Ok(Kind::Global) => {
                let (functions, facts) = (logic.declared.len(), logic.facts.len());
                let declared = logic.declare(annotation, scope);
                self.show(declared.map(Ok), |printer, ()| printer.declarations(functions, facts))
            }
            other => self.show(other.map(Ok), |_, kind| format!("{kind:?}")),
        }
    }

    /// Each line of `table` is an annotation, then ` ~> `, then what reading it gives. The
    /// annotation is put between `before` and `after`, and `before` is cut from the answer.
    #[track_caller]
    fn expect(&mut self, (before, after): (&str, &str), table: &str) {
        let mut wrong = Vec::new();
        for line in table.lines().map(str::trim).filter(|line| !line.is_empty()) {
            let (text, expected) = line.split_once(" ~> ").expect("each line has an answer");
            let answer = self.read(&format!("{before}{text}{after}"));
            let answer = answer.strip_prefix(before).unwrap_or(&answer);
            // A failure is identified by how its message starts.
            let failure =
                expected.starts_with("error at") || expected.starts_with("unsupported at");
            if answer != expected && !(failure && answer.starts_with(expected)) {
                wrong.push(format!("{text}\n  gives {answer}\n  not   {expected}"));
            }
        }
        assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    }

    #[track_caller]
    fn predicates(&mut self, table: &str) {
        self.expect(("ensures ", ";"), table);
    }

    #[track_caller]
    fn annotations(&mut self, table: &str) {
        self.expect(("", ""), table);
    }
}
