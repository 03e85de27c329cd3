//! Bodies, blocks and statements.

use lang_c::ast::{
    BlockItem, Declaration, Expression, ForInitializer, ForStatement, IfStatement, Statement,
};
use lang_c::span::{Node, Span as Extent};

use super::Lowerer;
use super::annotations::Waiting;
use super::functions::Prototype;
use super::jumps::Jumps;
use crate::acsl::Annotation;
use crate::error::{Fallible, invalid, unsupported, unsupported_as};
use crate::syntax::Mark;
use crate::typed::{Expr, Loop, Stmt, StmtKind};

/// The parts of a loop, as written.
struct LoopSyntax<'a> {
    guard: Option<&'a Node<Expression>>,
    guard_last: bool,
    step: Option<&'a Node<Expression>>,
    body: &'a Node<Statement>,
}

impl<'a> Lowerer<'a> {
    pub(super) fn function_body(
        &mut self,
        body: &Node<Statement>,
        prototype: &Prototype,
    ) -> Fallible<Stmt> {
        let draft = self.draft(prototype.draft);
        let parameters = prototype.signature.parameters.iter().map(|it| (&it.ty, it.span));
        for (ty, span) in parameters.chain([(&prototype.signature.result, draft.named.span)]) {
            self.admit(ty, span)?;
        }
        if let ("main", Some(constructor)) = (&*draft.named.name, self.functions.constructor) {
            return unsupported(constructor, "a function that runs before `main`");
        }
        if let Some(note) = self.unit.unreadable(body.span) {
            return unsupported_as(note.clone());
        }
        let (ghost, mut jumps) = (draft.ghost, Jumps::default());
        jumps.function = Some(prototype.draft);
        if let Some(Ok(contract)) = &draft.contract {
            let names = contract.behaviors.iter().filter_map(|behavior| behavior.name.clone());
            jumps.behaviors = Some(names.collect());
        }
        self.jumps = jumps;
        let block = self.with_parameters(prototype, |this| {
            let mut block = Vec::new();
            for id in this.parameter_ids(prototype.draft) {
                this.require_complete(id)?;
                this.measure_variable(id, &mut block)?;
            }
            let Statement::Compound(items) = &body.node else {
                return invalid(this.span(body), "a function's body must be a block");
            };
            block.extend(this.as_ghost(ghost, |this| this.block(items, body.span))?);
            block.splice(..0, std::mem::take(&mut this.jumps.hoisted));
            Ok(StmtKind::Block(block))
        });
        let checked = block.and_then(|kind| {
            self.check_gotos()?;
            self.reject_annotations(self.unit.index(body.span)..self.unit.index_after(body.span))?;
            Ok(Stmt { kind, span: self.span(body) })
        });
        self.jumps = Jumps::default();
        checked
    }

    fn block(&mut self, items: &[Node<BlockItem>], extent: Extent) -> Fallible<Vec<Stmt>> {
        let mut block = self.block_items(items)?;
        self.assertions_before(self.unit.index_after(extent) - 1, &mut block)?;
        Ok(block)
    }

    pub(super) fn block_items(&mut self, items: &[Node<BlockItem>]) -> Fallible<Vec<Stmt>> {
        let mut block = Vec::new();
        for item in items {
            match &item.node {
                BlockItem::Statement(node) => {
                    self.statement(node, Waiting::default(), &mut block)?
                }
                BlockItem::Declaration(node) => self.local_declaration(node, &mut block)?,
                BlockItem::StaticAssert(node) => {
                    self.assertions_before(self.unit.index(node.span), &mut block)?;
                    self.static_assertion(node)?;
                }
            }
        }
        Ok(block)
    }

    pub(super) fn assertions_before(
        &mut self,
        index: usize,
        block: &mut Vec<Stmt>,
    ) -> Fallible<()> {
        let mut waiting = Waiting::default();
        self.code_annotations(index, &mut waiting, block)?;
        waiting.reject()
    }

    fn local_declaration(
        &mut self,
        node: &Node<Declaration>,
        block: &mut Vec<Stmt>,
    ) -> Fallible<()> {
        let mut waiting = Waiting::default();
        self.code_annotations(self.unit.index(node.span), &mut waiting, block)?;
        if let Some(contract) = waiting.contracts.drain(..).next() {
            self.unprovable(contract.span(), "a contract on a declaration inside a function");
        }
        waiting.reject()?;
        self.maybe_ghost(node.span, block, |this, block| {
            block.extend(this.declaration(node)?.locals);
            Ok(())
        })
    }

    /// Wraps what `lower` adds, if ghost code starts at `extent`.
    fn maybe_ghost(
        &mut self,
        extent: Extent,
        block: &mut Vec<Stmt>,
        lower: impl FnOnce(&mut Self, &mut Vec<Stmt>) -> Fallible<()>,
    ) -> Fallible<()> {
        if self.in_ghost_code || !self.unit.first(extent).is_ghost() {
            return lower(self, block);
        }
        let span = self.unit.origin(extent).span;
        if !self.unit.tokens(extent).iter().all(|token| token.is_ghost()) {
            return invalid(span, "this ghost statement goes on in code that is not ghost");
        }
        let mut ghost = Vec::new();
        self.as_ghost(true, |this| lower(this, &mut ghost))?;
        block.push(Stmt { kind: StmtKind::Ghost(ghost), span });
        Ok(())
    }

    /// A statement, with the labels and annotations before it, where C takes exactly one.
    fn branch(&mut self, node: &Node<Statement>) -> Fallible<Stmt> {
        let (mut block, literals) = (Vec::new(), self.variables.compound_literals);
        self.statement(node, Waiting::default(), &mut block)?;
        Ok(match <[Stmt; 1]>::try_from(block) {
            // It is a scope even without braces, which only a compound literal can show.
            Ok([only])
                if literals < self.variables.compound_literals
                    && !matches!(only.kind, StmtKind::Block(_)) =>
            {
                Stmt { span: only.span, kind: StmtKind::Block(vec![only]) }
            }
            Ok([only]) => only,
            Err(block) => Stmt { kind: StmtKind::Block(block), span: self.span(node) },
        })
    }

    fn statement(
        &mut self,
        node: &Node<Statement>,
        mut waiting: Waiting<'a>,
        block: &mut Vec<Stmt>,
    ) -> Fallible<()> {
        self.code_annotations(self.unit.index(node.span), &mut waiting, block)?;
        if let Statement::If(carrier) = &node.node
            && self.unit.first(node.span).has(Mark::CarriesGhost)
        {
            return self.carried_ghost(carrier, waiting, block);
        }
        self.nested(1, node.span, |this| {
            this.maybe_ghost(node.span, block, |this, block| this.labelled(node, waiting, block))
        })
    }

    /// Takes apart the `if (0) { ghost } else statement` that stands for both, in a branch.
    fn carried_ghost(
        &mut self,
        carrier: &Node<IfStatement>,
        waiting: Waiting<'a>,
        block: &mut Vec<Stmt>,
    ) -> Fallible<()> {
        let ghost = &carrier.node.then_statement;
        if let Statement::Compound(items) = &ghost.node {
            block.extend(self.block(items, ghost.span)?);
        }
        let statement = carrier.node.else_statement.as_deref();
        statement.map_or(Ok(()), |statement| self.statement(statement, waiting, block))
    }

    fn labelled(
        &mut self,
        node: &Node<Statement>,
        waiting: Waiting<'a>,
        block: &mut Vec<Stmt>,
    ) -> Fallible<()> {
        if let Statement::Labeled(labelled) = &node.node {
            let span = self.span(&labelled.node.label);
            let marks = self.label_statement(&labelled.node.label)?;
            block.extend(marks.into_iter().map(|kind| Stmt { kind, span }));
            return self.statement(&labelled.node.statement, waiting, block);
        }
        let mut contracts = Vec::new();
        for contract in waiting.contracts {
            contracts
                .extend(self.check_here(|it, site, c| it.statement_contract(contract, site, c))?);
        }
        let span = self.span(node);
        let mut statement = Stmt { kind: self.statement_kind(node, waiting.loop_spec)?, span };
        for contract in contracts.into_iter().rev() {
            let kind = StmtKind::Specified(Box::new(contract), Box::new(statement));
            statement = Stmt { kind, span };
        }
        block.push(statement);
        Ok(())
    }

    fn statement_kind(
        &mut self,
        node: &Node<Statement>,
        spec: Option<&'a Annotation>,
    ) -> Fallible<StmtKind> {
        let span = self.span(node);
        let plain = |guard, guard_last, body| LoopSyntax {
            guard: Some(guard),
            guard_last,
            step: None,
            body,
        };
        match &node.node {
            Statement::While(it) => {
                self.loop_statement(plain(&it.node.expression, false, &it.node.statement), spec)
            }
            Statement::DoWhile(it) => {
                self.loop_statement(plain(&it.node.expression, true, &it.node.statement), spec)
            }
            Statement::For(it) => self.scoped(|this| this.for_statement(it, spec)),
            _ if let Some(spec) = spec => invalid(spec.span(), "no loop follows this annotation"),
            Statement::Compound(items) => {
                self.scoped(|this| this.block(items, node.span)).map(StmtKind::Block)
            }
            Statement::Expression(None) => Ok(StmtKind::Block(Vec::new())),
            Statement::Expression(Some(it)) => Ok(StmtKind::Expression(self.value(it)?.expr)),
            Statement::If(it) => self.if_statement(&it.node),
            Statement::Switch(it) => {
                let value = self.integer(&it.node.expression)?;
                let int = value.int().promoted();
                let body =
                    self.enclosed(Some(int), |this| this.boxed_branch(&it.node.statement))?;
                Ok(StmtKind::Switch(value.converted(int), body))
            }
            Statement::Goto(label) => Ok(self.goto(self.named(label), span)),
            Statement::Break => self.break_statement(span),
            Statement::Continue => self.continue_statement(span),
            Statement::Return(value) => self.return_statement(value.as_deref(), span),
            Statement::Asm(_) => unsupported(span, "inline assembly"),
            Statement::Labeled(_) => unreachable!("labels are taken off first"),
        }
    }

    fn if_statement(&mut self, node: &IfStatement) -> Fallible<StmtKind> {
        let condition = self.condition(&node.condition)?;
        let then = self.boxed_branch(&node.then_statement)?;
        let Some(otherwise) = &node.else_statement else {
            return Ok(StmtKind::If(condition, then, None));
        };
        // Only a ghost `else` can end the first branch. Without it, this one has another `if`.
        let keyword = self.unit.following(node.then_statement.span);
        let last = self.unit.tokens(node.then_statement.span).last();
        if !keyword.is_ghost() && last.is_some_and(|last| last.is_ghost()) {
            return invalid(keyword.span, "a ghost `else` has taken the `if` of this `else`");
        }
        Ok(StmtKind::If(condition, then, Some(self.boxed_branch(otherwise)?)))
    }

    fn boxed_branch(&mut self, node: &Node<Statement>) -> Fallible<Box<Stmt>> {
        self.scoped(|this| this.branch(node)).map(Box::new)
    }

    fn for_statement(
        &mut self,
        node: &Node<ForStatement>,
        spec: Option<&'a Annotation>,
    ) -> Fallible<StmtKind> {
        let ForStatement { initializer, condition, step, statement } = &node.node;
        let mut block = match &initializer.node {
            ForInitializer::Declaration(declaration) => self.declaration(declaration)?.locals,
            ForInitializer::Expression(first) => {
                let kind = StmtKind::Expression(self.value(first)?.expr);
                vec![Stmt { kind, span: self.span(first) }]
            }
            ForInitializer::Empty | ForInitializer::StaticAssert(_) => Vec::new(),
        };
        let (guard, step) = (condition.as_deref(), step.as_deref());
        let syntax = LoopSyntax { guard, guard_last: false, step, body: statement };
        block.push(Stmt { kind: self.loop_statement(syntax, spec)?, span: self.span(node) });
        Ok(StmtKind::Block(block))
    }

    fn loop_statement(
        &mut self,
        syntax: LoopSyntax<'_>,
        spec: Option<&'a Annotation>,
    ) -> Fallible<StmtKind> {
        self.enclosed(None, |this| {
            let spec = spec.map(|spec| this.check_here(|it, site, c| it.loop_spec(spec, site, c)));
            let spec = spec.transpose()?.flatten().unwrap_or_default();
            let guard = syntax.guard.map(|guard| this.condition(guard)).transpose()?;
            let step: Option<Expr> =
                syntax.step.map(|step| this.value(step)).transpose()?.map(|step| step.expr);
            let body = *this.boxed_branch(syntax.body)?;
            let guard_last = syntax.guard_last;
            Ok(StmtKind::Loop(Box::new(Loop { guard, guard_last, body, step, spec })))
        })
    }
}
