//! The lives of locals: each is allocated where it is declared, and freed on every way out.

use faultline_ir::{Body, Label, Statement, StatementKind, VarId};
use rustc_hash::FxHashMap;

#[derive(Default)]
pub(super) struct Scopes {
    /// The parameters, locals and static locals that can be named, innermost last.
    pub visible: Vec<VarId>,
    /// Those of them that have been allocated.
    pub live: Vec<VarId>,
    /// What is live at each label, and at each jump with its position.
    labels: FxHashMap<Label, Vec<VarId>>,
    jumps: Vec<(usize, Vec<VarId>)>,
}

/// The start of a scope.
#[derive(Clone, Copy)]
pub(super) struct Mark(usize, usize);

impl Scopes {
    pub fn open(&self) -> Mark {
        Mark(self.visible.len(), self.live.len())
    }

    pub fn close(&mut self, body: &mut Body, Mark(visible, live): Mark) {
        self.visible.truncate(visible);
        free(body, &self.live.split_off(live));
    }

    pub fn free_all(&self, body: &mut Body) {
        free(body, &self.live);
    }

    pub fn land(&mut self, body: &mut Body, label: Label) {
        self.labels.insert(label, self.live.clone());
        body.add(StatementKind::Label(label));
    }

    /// Call it just before adding a `Goto` to a label that [`Self::land`] places.
    pub fn note_jump(&mut self, body: &Body) {
        self.jumps.push((body.statements.len(), self.live.clone()));
    }

    /// Has each jump free the locals that it leaves, and allocate those whose declarations it skips.
    pub fn settle_jumps(&mut self, body: &mut Body) {
        let mut jumps = std::mem::take(&mut self.jumps).into_iter().peekable();
        for (position, statement) in body.take().into_iter().enumerate() {
            if let Some((_, from)) = jumps.next_if(|jump| jump.0 == position)
                && let Statement { kind: StatementKind::Goto(label), .. } = statement
                && let Some(to) = self.labels.get(&label)
            {
                let shared = from.iter().zip(to).take_while(|(a, b)| a == b).count();
                free(body, &from[shared..]);
                to[shared..].iter().for_each(|&it| body.add(StatementKind::Allocate(it.into())));
            }
            body.statements.push(statement);
        }
    }
}

fn free(body: &mut Body, variables: &[VarId]) {
    if !body.falls_through() {
        return;
    }
    for &variable in variables.iter().rev() {
        body.add(StatementKind::Free(variable.into()));
    }
}
