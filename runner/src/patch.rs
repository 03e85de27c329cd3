//! Changes to a core program.

use std::sync::Arc;

use faultline_ir::visit::change::{self, Visitor};
use faultline_ir::{
    Body, FunctionId, HoleId, Label, Program, Statement, StatementKind, Temp, VarId, Variable,
    passes,
};
use serde::{Deserialize, Serialize};

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Patch {
    pub splices: Vec<Splice>,
    /// Each replaces a variable, or is the next one.
    pub variables: Vec<(VarId, Variable)>,
}

/// Code that goes into a function, at the statements that a candidate's brackets enclose.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Splice {
    pub function: FunctionId,
    pub region: HoleId,
    pub side: Side,
    /// Its temporaries are its own, and so are the labels that the function does not have.
    pub code: Body,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Side {
    Before,
    Instead,
    After,
}

impl Patch {
    /// Nothing if it names what the program does not have, or what it has itself replaced.
    pub(crate) fn apply(&self, original: &Program) -> Option<Program> {
        let mut program = original.clone();
        for (id, variable) in &self.variables {
            let variables = Arc::make_mut(&mut program.variables);
            match variables.get_mut(id.0 as usize) {
                Some(old) => *old = variable.clone(),
                None => variables.push(variable.clone()),
            }
        }
        for splice in &self.splices {
            let id = splice.function.0 as usize;
            let shared_labels = original.functions.get(id)?.body.as_ref()?.as_ref().ok()?.labels;
            splice.apply(body_of(&mut program, splice.function)?, shared_labels)?;
        }
        for splice in &self.splices {
            strip(body_of(&mut program, splice.function)?);
        }
        Some(program)
    }
}

fn body_of(program: &mut Program, id: FunctionId) -> Option<&mut Body> {
    Arc::make_mut(&mut program.functions[id.0 as usize]).body.as_mut()?.as_mut().ok()
}

/// Drops the brackets, which would only slow the compiler down.
fn strip(body: &mut Body) {
    body.statements.retain(|statement| {
        !matches!(statement.kind, StatementKind::Candidate(_) | StatementKind::EndCandidate(_))
    });
    *body = passes::tidy(std::mem::take(body));
}

impl Splice {
    fn apply(&self, body: &mut Body, shared_labels: u32) -> Option<()> {
        let opens =
            |it: &Statement| matches!(it.kind, StatementKind::Candidate(id) if id == self.region);
        let closes = |it: &Statement| matches!(it.kind, StatementKind::EndCandidate(hole) if hole.id == self.region);
        let start = body.statements.iter().position(opens)?;
        let end = start + body.statements[start..].iter().position(closes)?;
        let range = match self.side {
            Side::Before => start..start,
            Side::Instead => start + 1..end,
            Side::After => end + 1..end + 1,
        };
        let mut shift = Shift {
            temps: body.temps.len() as u32,
            shared_labels,
            labels: body.labels - shared_labels,
        };
        let mut statements = self.code.statements.clone();
        statements.iter_mut().for_each(|statement| change::statement(&mut shift, statement));
        body.statements.splice(range, statements);
        body.temps.extend(self.code.temps.iter().cloned());
        body.labels += self.code.labels.saturating_sub(shared_labels);
        Some(())
    }
}

/// Moves a splice's own temporaries and labels past those of its function.
struct Shift {
    temps: u32,
    shared_labels: u32,
    labels: u32,
}

impl Visitor for Shift {
    fn used(&mut self, temp: &mut Temp) {
        temp.0 += self.temps;
    }

    fn defined(&mut self, temp: &mut Temp) {
        temp.0 += self.temps;
    }

    fn label(&mut self, label: &mut Label) {
        if label.0 >= self.shared_labels {
            label.0 += self.labels;
        }
    }
}
