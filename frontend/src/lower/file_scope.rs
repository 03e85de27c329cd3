//! The two passes over a unit's file-scope declarations.

use lang_c::ast::{ExternalDeclaration, Statement, StaticAssert};
use lang_c::span::Node;

use super::Lowerer;
use super::functions::Prototype;
use crate::acsl::{Annotation, Kind, merge_contracts};
use crate::error::{Fallible, contain, invalid};

/// What waits for the second pass.
pub(super) enum Deferred<'a> {
    Logic(&'a Annotation),
    Contract(&'a Annotation, Prototype),
    Body(&'a Node<Statement>, Prototype),
}

impl<'a> Lowerer<'a> {
    /// Gives what is left to do, each with its position.
    pub(super) fn file_scope(&mut self) -> Fallible<Vec<(usize, Deferred<'a>)>> {
        let unit = self.unit;
        let mut deferred = Vec::new();
        let mut next = 0;
        for node in unit.declarations() {
            self.position = unit.index(node.span);
            let contracts = self.global_annotations(next..self.position + 1, &mut deferred)?;
            next = unit.index_after(node.span);
            let (prototypes, body) =
                self.as_ghost(unit.first(node.span).is_ghost(), |this| this.external(node))?;
            self.reject_annotations(
                self.position + 1..body.map_or(next, |it| unit.index(it.span)),
            )?;
            for contract in contracts {
                let [prototype] = &prototypes[..] else {
                    if contract.fault.is_some() {
                        continue;
                    }
                    return invalid(contract.span(), "one function must follow this contract");
                };
                deferred.push((self.position, Deferred::Contract(contract, prototype.clone())));
            }
            if let (Some(body), [prototype]) = (body, &prototypes[..])
                && self.draft(prototype.draft).defined_in == Some(self.unit_index)
            {
                deferred.push((self.position, Deferred::Body(body, prototype.clone())));
            }
        }
        self.position = unit.len();
        match self
            .global_annotations(next..unit.len(), &mut deferred)?
            .iter()
            .find(|it| it.fault.is_none())
        {
            Some(contract) => invalid(contract.span(), "no function follows this contract"),
            None => Ok(deferred),
        }
    }

    fn external(
        &mut self,
        node: &'a Node<ExternalDeclaration>,
    ) -> Fallible<(Vec<Prototype>, Option<&'a Node<Statement>>)> {
        Ok(match &node.node {
            ExternalDeclaration::Declaration(node) => (self.declaration(node)?.prototypes, None),
            ExternalDeclaration::FunctionDefinition(node) => {
                (vec![self.define_function(node)?], Some(&node.node.statement))
            }
            ExternalDeclaration::StaticAssert(node) => {
                self.static_assertion(node)?;
                (Vec::new(), None)
            }
        })
    }

    pub(super) fn static_assertion(&mut self, node: &Node<StaticAssert>) -> Fallible<()> {
        match contain(self.watching(|this| this.constant(&node.node.expression)).0)? {
            Ok(0) => invalid(self.span(&node.node.expression), "this static assertion fails"),
            _ => Ok(()),
        }
    }

    /// Defers the logic declarations before these tokens, and gives the contracts.
    fn global_annotations(
        &mut self,
        tokens: std::ops::Range<usize>,
        deferred: &mut Vec<(usize, Deferred<'a>)>,
    ) -> Fallible<Vec<&'a Annotation>> {
        let (unit, mut contracts) = (self.unit, Vec::new());
        for annotation in tokens.flat_map(|index| unit.annotations(index)) {
            match annotation.kind()? {
                Kind::Global => deferred.push((self.position, Deferred::Logic(annotation))),
                Kind::Unreadable if annotation.declares() => {
                    self.program.unread_declarations.push(annotation.span())
                }
                Kind::Contract | Kind::Unreadable => contracts.push(annotation),
                _ => {
                    return invalid(
                        annotation.span(),
                        "this annotation belongs in a function's body",
                    );
                }
            }
        }
        Ok(contracts)
    }

    pub(super) fn finish_unit(&mut self, deferred: Vec<(usize, Deferred<'a>)>) -> Fallible<()> {
        for (position, item) in deferred {
            self.position = position;
            match item {
                Deferred::Logic(annotation) => {
                    self.with_logic(|logic, scope| logic.declare(annotation, scope))?;
                }
                Deferred::Contract(annotation, prototype) => {
                    self.contract(annotation, &prototype)?
                }
                Deferred::Body(body, prototype) => {
                    let facts_before = self.with_logic(|logic, _| logic.fact_count());
                    let (body, unprovable) =
                        self.contained(|this| this.function_body(body, &prototype))?;
                    let draft = self.draft_mut(prototype.draft);
                    (draft.body, draft.unprovable) = (Some(body), unprovable);
                    draft.facts_before = facts_before;
                }
            }
        }
        Ok(())
    }

    fn contract(&mut self, annotation: &Annotation, prototype: &Prototype) -> Fallible<()> {
        let draft = self.draft_mut(prototype.draft);
        if draft.annotations.contains(annotation) {
            return Ok(());
        }
        draft.annotations.push(annotation.clone());
        if let Some(fault) = &annotation.fault {
            draft.contract = Some(Err(fault.clone()));
            return Ok(());
        }
        let earlier = draft.contract.take();
        let result = self.modelled(&self.draft(prototype.draft).signature.result);
        let contract = self.with_parameters(prototype, |this| {
            Ok(this.with_logic(|logic, scope| {
                logic.contract(annotation, &result, earlier.as_ref(), scope)
            })?)
        })?;
        self.draft_mut(prototype.draft).contract = Some(match earlier {
            Some(earlier) => merge_contracts(earlier, contract),
            None => contract,
        });
        Ok(())
    }
}
