//! A core program that can be patched: each statement, condition and loop step stands in a
//! candidate's brackets, and a piece of C can be lowered to take its place.

use std::sync::Arc;

use faultline_frontend::typed::{self, FunctionId, Initializer, LabelId, Stmt, VarId};
use faultline_ir::{self as ir, Body, Hole, HoleId, Label, StatementKind, Temp, Type};
use faultline_runner::{Side, Splice};
use rustc_hash::FxHashMap;

use super::code::Code;
use super::{Lowered, monitored};
use crate::walk;

#[derive(Clone, Copy)]
pub(crate) enum Fragment<'a> {
    Statement(&'a Stmt),
    /// Of an `if` or a loop.
    Condition(&'a typed::Expr),
    /// The last clause of a `for`.
    Step(&'a typed::Expr),
}

impl Fragment<'_> {
    /// A statement may share its address with the expression in it.
    fn key(self) -> (usize, bool) {
        match self {
            Fragment::Statement(statement) => (std::ptr::from_ref(statement).addr(), true),
            Fragment::Condition(expr) | Fragment::Step(expr) => {
                (std::ptr::from_ref(expr).addr(), false)
            }
        }
    }
}

pub(crate) struct Region {
    pub function: FunctionId,
    /// The locals in scope, innermost last.
    pub visible: Vec<VarId>,
    /// Where `break` and `continue` go.
    pub exit: Option<Label>,
    pub next: Option<Label>,
    /// Where a condition goes if it is false.
    otherwise: Option<Label>,
}

#[derive(Default)]
pub(super) struct Regions {
    all: Vec<Region>,
    ids: FxHashMap<(usize, bool), HoleId>,
    /// A bracket has to name a temporary, and nothing reads this one.
    unused: Option<Temp>,
}

impl Code<'_> {
    pub fn open_region(&mut self, fragment: Fragment) -> Option<HoleId> {
        let regions = self.regions.as_mut()?;
        let id = HoleId(regions.all.len() as u32);
        regions.ids.entry(fragment.key()).or_insert(id);
        regions.all.push(Region {
            function: self.function?,
            visible: self.scopes.visible.clone(),
            exit: self.targets.exits.last().copied(),
            next: self.targets.continues.last().copied(),
            otherwise: None,
        });
        self.body.add(StatementKind::Candidate(id));
        Some(id)
    }

    pub fn close_region(&mut self, id: Option<HoleId>, otherwise: Option<Label>) {
        let Some((id, regions)) = id.zip(self.regions.as_mut()) else { return };
        regions.all[id.0 as usize].otherwise = otherwise;
        let unused = *regions.unused.get_or_insert_with(|| self.body.temp(Type::Void));
        self.body.add(StatementKind::EndCandidate(Hole { id, value: unused, before: unused }));
    }
}

/// Its annotations are assertions, as in [`super::executable`].
pub(crate) struct Patchable<'a> {
    pub lowered: Lowered<'a>,
    pub core: ir::Program,
    regions: Regions,
    /// The targets of each function's `goto`s.
    labels: FxHashMap<FunctionId, FxHashMap<LabelId, Label>>,
}

impl<'a> Patchable<'a> {
    pub fn new(program: &'a typed::Program) -> Patchable<'a> {
        let lowered = Lowered::new(program);
        let mut core = ir::Program::clone(&lowered.core);
        let (mut regions, mut labels) = (Regions::default(), FxHashMap::default());
        for id in walk::functions(program) {
            let Some(Ok(body)) = &program[id].body else { continue };
            let mut code = Code::new(lowered.lowering(None), &lowered.core, Some(id));
            code.regions = Some(Regions { unused: None, ..regions });
            code.function(id, body);
            regions = code.regions.unwrap_or_default();
            labels.insert(id, code.targets.labels);
            let body = monitored(&lowered.core, id, code.body);
            Arc::make_mut(&mut core.functions[id.0 as usize]).body = Some(Ok(body));
        }
        Patchable { lowered, core, regions, labels }
    }

    /// That of a piece of the program itself.
    pub fn region_of(&self, fragment: Fragment) -> Option<HoleId> {
        self.regions.ids.get(&fragment.key()).copied()
    }

    pub fn region(&self, id: HoleId) -> &Region {
        &self.regions.all[id.0 as usize]
    }

    /// No fragment stands for no code. A jump out of it frees no local, which lasts until its
    /// function returns or it is declared again.
    pub fn splice(&self, id: HoleId, side: Side, fragment: Option<Fragment>) -> Splice {
        let Region { function, exit, next, otherwise, .. } = *self.region(id);
        let mut code = Code::new(self.lowered.lowering(None), &self.core, Some(function));
        code.body.labels = self.core[function].body.iter().flatten().map(|it| it.labels).sum();
        // A jump to a label that is never placed ends a run.
        let [exit, next, otherwise] =
            [exit, next, otherwise].map(|label| label.unwrap_or_else(|| code.body.label()));
        (code.targets.exits, code.targets.continues) = (vec![exit], vec![next]);
        code.targets.labels.clone_from(&self.labels[&function]);
        match fragment {
            Some(Fragment::Statement(statement)) => code.statement(statement),
            Some(Fragment::Condition(condition)) => code.leave_unless(condition, otherwise),
            Some(Fragment::Step(step)) => code.effect(step),
            None => code.body = Body::default(),
        }
        Splice { function, region: id, side, code: code.body }
    }

    /// Nothing if it takes statements to compute it.
    pub fn value(&self, ty: &Type, value: &Initializer) -> Option<ir::Expr> {
        Code::new(self.lowered.lowering(None), &self.core, None).constant(ty, value)
    }
}
