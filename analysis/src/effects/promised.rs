//! What a prototype without `assigns` writes because its postcondition says so. If that were taken to
//! stay as it is, `ensures count == \old(count) + 1` would be a contradiction and prove anything.

use faultline_frontend::typed::{
    BinaryOp, Contract, Definition, Function, Label, LogicId, Program, Term, TermKind, Type,
};
use faultline_ir::Writes;

use super::writes::Footprint;
use crate::walk;

pub(super) fn add(
    program: &Program,
    function: &Function,
    contract: &Contract,
    writes: &mut Writes,
) {
    let mut found = Promised { program, writes: Writes::default(), unfolded: Vec::new() };
    for clause in contract.behaviors.iter().flat_map(|behavior| &behavior.ensures) {
        found.read(&clause.predicate, true);
    }
    let Writes { variables, memory, .. } = found.writes;
    writes.variables.extend(variables.into_iter().filter(|&it| !program[it].constant));
    // What lies directly behind a parameter is settled by its type.
    writes.memory.extend(
        memory
            .into_iter()
            .filter(|it| it.1.is_none_or(|root| !function.parameters.contains(&root))),
    );
}

struct Promised<'a> {
    program: &'a Program,
    writes: Writes,
    unfolded: Vec<LogicId>,
}

impl Promised<'_> {
    /// Adds what a term reads after the call. In a definition, only the variables count.
    fn read(&mut self, term: &Term, in_contract: bool) {
        let has =
            |test: fn(&TermKind) -> bool| walk::subterms(term).into_iter().any(|it| test(&it.kind));
        let is_about_result = has(|it| matches!(it, TermKind::Result))
            && !has(|it| matches!(it, TermKind::At(_, Label::Old | Label::Pre)));
        match &term.kind {
            TermKind::At(_, Label::Old | Label::Pre | Label::Init)
            | TermKind::AddressOf(_)
            | TermKind::Valid { .. }
            | TermKind::Separated(_) => return,
            // Such a comparison says what the result is.
            TermKind::Binary(op, a, _)
                if op.is_comparison() && a.ty != Type::Boolean && is_about_result =>
            {
                return;
            }
            TermKind::Variable(_) => self.writes.term(self.program, term, &term.ty),
            TermKind::Deref(_) | TermKind::Field(..) | TermKind::Element(..)
                if in_contract && !is_about_result =>
            {
                // A pointer on the way only says where the object is.
                return self.writes.term(self.program, term, &term.ty);
            }
            TermKind::Apply(id, _, arguments) if !is_about_result => {
                if let (Ok(Definition::Body(body)), false) =
                    (&self.program[*id].definition, self.unfolded.contains(id))
                {
                    self.unfolded.push(*id);
                    self.read(body, false);
                }
                for pointer in arguments.iter().filter(|_| in_contract) {
                    if let Type::Pointer(ty) = &pointer.ty {
                        let target = Term {
                            kind: TermKind::Deref(Box::new(pointer.clone())),
                            ty: (**ty).clone(),
                            span: pointer.span,
                        };
                        self.writes.term(self.program, &target, ty);
                    }
                }
            }
            TermKind::Binary(BinaryOp::Eq, a, b)
                if is_old_of(self.program, a, b) || is_old_of(self.program, b, a) =>
            {
                return;
            }
            _ => {}
        }
        walk::term_operands(term).into_iter().for_each(|operand| self.read(operand, in_contract));
    }
}

fn is_old_of(program: &Program, old: &Term, new: &Term) -> bool {
    let text = |term: &Term| program.sources.text(term.span);
    matches!(&old.kind, TermKind::At(inner, Label::Old | Label::Pre) if text(inner) == text(new))
}
