//! Labels, cases and the statements that jump: none may cross the edge of ghost code.

use std::rc::Rc;

use lang_c::ast::{Expression, Label};
use lang_c::span::Node;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::ctype::Shape;
use super::functions::DraftId;
use super::scope::Named;
use crate::Span;
use crate::error::{Fallible, invalid, unsupported};
use crate::typed::{IntType, LabelId, Stmt, StmtKind};

/// The widest `case low ... high` that is spelled out.
const CASE_RANGE: i128 = 1024;
const INTO_LOOP: &str = "a jump into a loop";

/// What is known about the body at hand.
#[derive(Default)]
pub(super) struct Jumps {
    pub function: Option<DraftId>,
    pub behaviors: Option<Rc<[String]>>,
    /// The tokens whose annotations have been taken.
    pub annotated: FxHashSet<usize>,
    labels: FxHashMap<Rc<str>, (LabelId, Target)>,
    /// Declarations that go to the start of the body.
    pub hoisted: Vec<Stmt>,
    gotos: Vec<Goto>,
    enclosing: Vec<Enclosing>,
    /// Counts the loops and switches that have begun.
    opened: usize,
    /// The first jump that gives a loop a second entry.
    unstructured: Option<(Span, &'static str)>,
}

struct Goto {
    label: Named,
    span: Span,
    ghost: bool,
    /// [`Jumps::opened`] at the time.
    opened: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Target {
    /// So far, only a `goto` has named it.
    Awaited,
    Defined {
        ghost: bool,
    },
}

/// A loop, or with a type a switch.
struct Enclosing {
    switch: Option<IntType>,
    cases: FxHashSet<Option<i128>>,
    ghost: bool,
    /// [`Jumps::opened`] before it began.
    number: usize,
}

impl Jumps {
    pub fn in_loop(&self) -> bool {
        self.enclosing.iter().any(|it| it.switch.is_none())
    }

    pub fn passed_label(&self, name: &str) -> Option<LabelId> {
        self.labels.get(name).filter(|(_, target)| *target != Target::Awaited).map(|(id, _)| *id)
    }

    fn label(&mut self, name: &Rc<str>) -> &mut (LabelId, Target) {
        let next = LabelId(self.labels.len() as u32);
        self.labels.entry(name.clone()).or_insert((next, Target::Awaited))
    }

    /// Where a label is defined, all gotos that have named it jump forward.
    fn note_arrivals(&mut self, label: &str) {
        let Some(innermost) = self.enclosing.iter().rfind(|it| it.switch.is_none()) else { return };
        let enters = |it: &&Goto| &*it.label.name == label && it.opened <= innermost.number;
        let entry = self.gotos.iter().find(enters).map(|goto| (goto.span, INTO_LOOP));
        self.unstructured = self.unstructured.or(entry);
    }
}

impl Lowerer<'_> {
    pub(super) fn check_gotos(&self) -> Fallible<()> {
        if let Some((span, jump)) = self.jumps.unstructured {
            self.unprovable(span, jump);
        }
        for Goto { label: Named { name, span }, ghost, .. } in &self.jumps.gotos {
            match self.jumps.labels[name].1 {
                Target::Awaited => return invalid(*span, format!("there is no label `{name}`")),
                Target::Defined { ghost: there } if there != *ghost => {
                    return invalid(*span, "`goto` cannot enter or leave ghost code");
                }
                Target::Defined { .. } => {}
            }
        }
        Ok(())
    }

    /// Runs `lower` inside a loop, or inside a switch on this type.
    pub(super) fn enclosed<T>(
        &mut self,
        switch: Option<IntType>,
        lower: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let (cases, ghost) = (FxHashSet::default(), self.in_ghost_code);
        self.jumps.enclosing.push(Enclosing { switch, cases, ghost, number: self.jumps.opened });
        self.jumps.opened += 1;
        let result = lower(self);
        self.jumps.enclosing.pop();
        result
    }

    fn jump_target(
        &mut self,
        keyword: &str,
        fits: fn(&Enclosing) -> bool,
        span: Span,
    ) -> Fallible<&mut Enclosing> {
        match self.jumps.enclosing.iter_mut().rfind(|it| fits(it)) {
            None => invalid(span, format!("`{keyword}` has no loop or `switch` to belong to")),
            Some(target) if target.ghost != self.in_ghost_code => {
                invalid(span, format!("`{keyword}` in ghost code would change the program's path"))
            }
            Some(target) => Ok(target),
        }
    }

    pub(super) fn break_statement(&mut self, span: Span) -> Fallible<StmtKind> {
        self.jump_target("break", |_| true, span).map(|_| StmtKind::Break)
    }

    pub(super) fn continue_statement(&mut self, span: Span) -> Fallible<StmtKind> {
        self.jump_target("continue", |it| it.switch.is_none(), span).map(|_| StmtKind::Continue)
    }

    pub(super) fn goto(&mut self, label: Named, span: Span) -> StmtKind {
        let (id, _) = *self.jumps.label(&label.name);
        let (ghost, opened) = (self.in_ghost_code, self.jumps.opened);
        self.jumps.gotos.push(Goto { label, span, ghost, opened });
        StmtKind::Goto(id)
    }

    pub(super) fn return_statement(
        &mut self,
        value: Option<&Node<Expression>>,
        span: Span,
    ) -> Fallible<StmtKind> {
        let function = self.draft(self.jumps.function.expect("a statement is in a function"));
        if function.ghost != self.in_ghost_code {
            return invalid(span, "`return` in ghost code would change the program's path");
        }
        let result = function.signature.result.clone();
        let Some(value) = value else { return Ok(StmtKind::Return(None)) };
        let value = self.value(value)?;
        Ok(match result.shape {
            Shape::Void => {
                let kinds = [StmtKind::Expression(value.expr), StmtKind::Return(None)];
                StmtKind::Block(kinds.map(|kind| Stmt { kind, span }).into())
            }
            _ => StmtKind::Return(Some(self.assignable(value, &result)?)),
        })
    }

    pub(super) fn label_statement(&mut self, label: &Node<Label>) -> Fallible<Vec<StmtKind>> {
        let span = self.span(label);
        let values = match &label.node {
            Label::Identifier(name) => {
                let Named { name, span } = self.named(name);
                self.jumps.note_arrivals(&name);
                let (id, target) = self.jumps.label(&name);
                return match std::mem::replace(
                    target,
                    Target::Defined { ghost: self.in_ghost_code },
                ) {
                    Target::Defined { .. } => {
                        invalid(span, format!("there is already a label `{name}`"))
                    }
                    Target::Awaited => Ok(vec![StmtKind::Label(*id)]),
                };
            }
            Label::Default => vec![None],
            Label::Case(value) => vec![Some(self.constant(value)?)],
            Label::CaseRange(range) => {
                let (low, high) =
                    (self.constant(&range.node.low)?, self.constant(&range.node.high)?);
                if high - low >= CASE_RANGE {
                    return unsupported(span, format!("a range of more than {CASE_RANGE} cases"));
                }
                (low..=high).map(Some).collect()
            }
        };
        if self.jumps.enclosing.last().is_some_and(|it| it.switch.is_none()) {
            self.jumps.unstructured.get_or_insert((span, INTO_LOOP));
        }
        let switch = self.jump_target("case", |it| it.switch.is_some(), span)?;
        let mut cases = Vec::new();
        for value in values {
            let value = value.zip(switch.switch).map(|(value, int)| int.wrap(value));
            if !switch.cases.insert(value) {
                return invalid(span, "this `switch` already has that case");
            }
            cases.push(StmtKind::Case(value));
        }
        Ok(cases)
    }
}
