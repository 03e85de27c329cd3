//! The clauses of contracts, loop annotations and code annotations.

use super::{Parsed, Parser};
use crate::acsl::annotation::{ASSERTION_KEYWORDS, BOUNDARY, CONTRACT_KEYWORDS, PLUGIN_HINTS};
use crate::acsl::syntax::{Call, Clause, ClauseKind, ExprKind, Locations, Statement, Word};
use crate::acsl::{Kind, hint};
use crate::error::Error;
use crate::typed::{Jump, Primitive, Role};

const LOOP_KEYWORDS: &[&str] = &["invariant", "assigns", "variant", "allocates", "frees"];

impl Parser<'_> {
    /// All that is left, as clauses of an annotation of this kind.
    pub(in crate::acsl) fn clauses(&mut self, kind: Kind) -> Parsed<Vec<Clause>> {
        let mut clauses = Vec::new();
        let mut behaviors = Vec::new();
        while self.peek().is_some() {
            if self.eat("for") {
                behaviors = self.behavior_names()?;
                self.expect(":")?;
            }
            let start = self.at;
            let clause = if self.eat(BOUNDARY) {
                behaviors.clear();
                ClauseKind::Behavior(None)
            } else {
                match kind {
                    Kind::Contract => self.contract_clause()?,
                    Kind::Loop => self.loop_clause()?,
                    _ => self.code_clause()?,
                }
            };
            let span = self.since(start);
            if !matches!(clause, ClauseKind::Behavior(_)) {
                self.expect(";")?;
            }
            clauses.push(Clause { kind: clause, behaviors: behaviors.clone(), span });
            // In a loop annotation, `for` covers the clauses up to the next `for`.
            if kind == Kind::Assertion {
                behaviors.clear();
            }
        }
        Ok(clauses)
    }

    fn behavior_names(&mut self) -> Parsed<Vec<Word>> {
        self.list(|parser| parser.identifier("the name of a behavior"))
    }

    pub(super) fn role(&mut self) -> Role {
        if self.eat("check") {
            Role::Check
        } else if self.eat("admit") {
            Role::Admit
        } else {
            Role::Assert
        }
    }

    fn statement(&mut self, role: Role) -> Parsed<Statement> {
        Ok(Statement { name: self.names(), role, predicate: self.term()? })
    }

    /// The next token, which must be one of `known`.
    pub(super) fn keyword(&mut self, what: &str, known: &[&str]) -> Parsed<Word> {
        if known.contains(&self.text(0)) {
            return Ok(self.take_word());
        }
        let error = self.expected(what);
        let help = hint::nearest(self.text(0), known).or_else(|| error.help.clone());
        Err(error.with_help(help))
    }

    fn contract_clause(&mut self) -> Parsed<ClauseKind> {
        let role = self.role();
        let keyword = match role {
            Role::Assert => self.keyword("a clause of a contract", CONTRACT_KEYWORDS)?,
            _ => {
                self.keyword("`requires`, `ensures` or `exits`", &["requires", "ensures", "exits"])?
            }
        };
        Ok(match &*keyword.text {
            "requires" => ClauseKind::Requires(self.statement(role)?),
            "assumes" => ClauseKind::Assumes(self.statement(role)?),
            "ensures" => ClauseKind::Ensures(self.statement(role)?),
            "exits" => ClauseKind::Exits(self.statement(role)?),
            "terminates" => ClauseKind::Terminates(self.statement(role)?),
            "decreases" => self.measure()?,
            "assigns" => self.assigns()?,
            "allocates" | "frees" => self.allocation(&keyword)?,
            "behavior" => {
                let name = self.identifier("the name of the behavior")?;
                self.expect(":")?;
                ClauseKind::Behavior(Some(name))
            }
            "complete" => ClauseKind::Complete(self.behavior_set()?),
            "disjoint" => ClauseKind::Disjoint(self.behavior_set()?),
            "breaks" => ClauseKind::Jumps(Jump::Break, self.statement(role)?),
            "continues" => ClauseKind::Jumps(Jump::Continue, self.statement(role)?),
            _ => ClauseKind::Jumps(Jump::Return, self.statement(role)?),
        })
    }

    fn behavior_set(&mut self) -> Parsed<Vec<Word>> {
        self.keyword("`behaviors`", &["behaviors"])?;
        if self.text(0) == ";" { Ok(Vec::new()) } else { self.behavior_names() }
    }

    fn loop_clause(&mut self) -> Parsed<ClauseKind> {
        let role = self.role();
        self.keyword("a clause that starts with `loop`", &["loop"])?;
        let keyword = match role {
            Role::Assert if PLUGIN_HINTS.contains(&self.text(0)) => return self.plugin_hint(),
            Role::Assert => self.keyword("`invariant`, `assigns` or `variant`", LOOP_KEYWORDS)?,
            _ => self.keyword("`invariant`", &["invariant"])?,
        };
        match &*keyword.text {
            "invariant" => Ok(ClauseKind::Holds(self.statement(role)?)),
            "assigns" => self.assigns(),
            "variant" => self.measure(),
            _ => self.allocation(&keyword),
        }
    }

    fn code_clause(&mut self) -> Parsed<ClauseKind> {
        if PLUGIN_HINTS.contains(&self.text(0)) {
            return self.plugin_hint();
        }
        let keyword = self.keyword("`assert`, `check` or `admit`", ASSERTION_KEYWORDS)?;
        let role = match &*keyword.text {
            "calls" => {
                let (start, name) =
                    (self.at - 1, Word { text: "\\calls".into(), span: keyword.span });
                let call = Call { name, labels: Vec::new(), arguments: self.list(Self::term)? };
                let predicate = self.node(ExprKind::Name(call), start)?;
                return Ok(ClauseKind::Holds(Statement {
                    name: Some("calls".into()),
                    role: Role::Assert,
                    predicate,
                }));
            }
            // After a label that a `goto` goes back to, an assertion is an invariant.
            "invariant" => Role::Assert,
            _ if self.text(0) == "invariant" && self.starts_term(1) => {
                return self
                    .unsupported_clause("an `invariant` that is not a `loop invariant`".into());
            }
            "assert" => Role::Assert,
            "check" => Role::Check,
            _ => Role::Admit,
        };
        Ok(ClauseKind::Holds(self.statement(role)?))
    }

    fn starts_term(&self, ahead: usize) -> bool {
        self.text(ahead).starts_with(|c: char| c.is_alphanumeric() || "\\_!".contains(c))
    }

    fn plugin_hint(&mut self) -> Parsed<ClauseKind> {
        self.skip_clause().map(|()| ClauseKind::Vacuous)
    }

    fn unsupported_clause(&mut self, what: String) -> Parsed<ClauseKind> {
        self.skip_clause().map(|()| ClauseKind::Unsupported(what))
    }

    fn allocation(&mut self, keyword: &Word) -> Parsed<ClauseKind> {
        let mut pointers = self.list(Self::term)?;
        pointers.retain(|pointer| !pointer.is("\\nothing"));
        Ok(ClauseKind::Lifetimes(
            if &*keyword.text == "frees" { Primitive::Frees } else { Primitive::Allocates },
            pointers,
        ))
    }

    fn assigns(&mut self) -> Parsed<ClauseKind> {
        let written = self.list(Self::term)?;
        let from = if self.eat("\\from") { self.list(Self::term)? } else { Vec::new() };
        if self.text(0) == "=" && !from.is_empty() {
            return self.unsupported_clause("a value after `\\from`".into());
        }
        if let [_, _, ..] = written[..]
            && let Some(nothing) = written.iter().find(|location| location.is("\\nothing"))
        {
            return Err(Error::new(nothing.span, "`\\nothing` cannot be listed with a location"));
        }
        Ok(ClauseKind::Assigns(Locations { written, from }))
    }

    fn measure(&mut self) -> Parsed<ClauseKind> {
        let term = self.term()?;
        let relation = if self.eat("for") { Some(self.identifier("a predicate")?) } else { None };
        Ok(ClauseKind::Measure(term, relation))
    }
}
