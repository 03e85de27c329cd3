//! The modes of analysis. Each is a list of passes, after which a function is ready for `vcgen`.

use std::sync::Arc;

use faultline_frontend::typed::{self, ExprKind, FunctionId, PlaceKind, StmtKind, Type, VarId};
use faultline_ir::passes::{Inlining, Pass, RunTimeChecks};
use faultline_ir::{self as ir, Body, Supported};
use faultline_vcgen::{HoleKind, Passive, Setting};

use crate::candidates::{Candidate, Candidates, Use};
use crate::lower::{Lowered, Scopes};
use crate::session::Analysis;
use crate::walk;

#[derive(Clone, Copy)]
pub(crate) enum Mode<'a> {
    /// Calls stand for their contracts, and loops for their invariants.
    Verify,
    /// The same, with a hole in each candidate.
    Localize(&'a Candidates<'a>),
    /// Real runs: every callee is inlined, and loops and recursion are followed up to a bound.
    Bounded(u32, Option<&'a Candidates<'a>>),
    /// Of those, the ones without a run-time error.
    Defined(u32),
}

impl<'a> Mode<'a> {
    /// With a `bound`, no loop stands for its invariants.
    fn passes(
        self,
        lowered: &Lowered<'_>,
        rte: bool,
        id: FunctionId,
        bound: Option<u32>,
    ) -> Vec<Pass> {
        use Pass::*;
        let checks = self.checks(lowered, rte, id).map(RunTimeChecks);
        let holes = self.candidates().map(|_| Holes);
        let (inlining, loops) = match self {
            Mode::Verify | Mode::Localize(_) => {
                (Inlining::WithoutContract, bound.map_or(CutLoops, Unroll))
            }
            Mode::Bounded(bound, _) | Mode::Defined(bound) => (Inlining::All(bound), Unroll(bound)),
        };
        let rest = [AssertInvariants, ReplaceCalls, loops, CheckContract];
        [Inline(inlining)].into_iter().chain(holes).chain(checks).chain(rest).collect()
    }

    fn candidates(self) -> Option<&'a Candidates<'a>> {
        match self {
            Mode::Verify | Mode::Defined(_) => None,
            Mode::Localize(candidates) => Some(candidates),
            Mode::Bounded(_, candidates) => candidates,
        }
    }

    /// Without `--rte`, a hole must still not bring in an error. Pointers count only where the
    /// precondition says which are valid.
    fn checks(self, lowered: &Lowered<'_>, rte: bool, id: FunctionId) -> Option<RunTimeChecks> {
        match self {
            _ if rte => Some(RunTimeChecks::Goals),
            Mode::Localize(_) => {
                let pointers = states_validity(&lowered.core, id);
                Some(RunTimeChecks::Safeguards { pointers, overflow: false })
            }
            Mode::Defined(_) => Some(RunTimeChecks::Assumptions),
            Mode::Verify | Mode::Bounded(..) => None,
        }
    }

    /// The passes for an expression that is to take a hole's place.
    pub fn replacement_passes(self, lowered: &Lowered<'_>, rte: bool, id: FunctionId) -> Vec<Pass> {
        let mut passes = self.passes(lowered, rte, id, None);
        passes.retain(|it| {
            matches!(it, Pass::Inline(_) | Pass::RunTimeChecks(_) | Pass::ReplaceCalls)
        });
        passes
    }

    pub fn passive(self, analysis: &Analysis<'_>, id: FunctionId) -> Supported<Passive> {
        self.prepare(analysis, id)?.passive()
    }

    pub fn prepare(self, analysis: &Analysis<'_>, id: FunctionId) -> Supported<Prepared> {
        let Analysis { lowered, options, bound, .. } = *analysis;
        let passes = self.passes(lowered, options.rte, id, bound);
        self.apply(passes, lowered, options.rte, id, None, &mut |_, _, _| {})
    }

    /// The same for another body of the function. The mode has no candidates.
    pub fn prepare_body(
        self,
        analysis: &Analysis<'_>,
        id: FunctionId,
        body: Body,
    ) -> Supported<Prepared> {
        let Analysis { lowered, options, bound, .. } = *analysis;
        let passes = self.passes(lowered, options.rte, id, bound);
        self.apply(passes, lowered, options.rte, id, Some(body), &mut |_, _, _| {})
    }

    /// `observe` sees the lowered body, and the body after each pass with that pass.
    pub fn run(
        self,
        lowered: &Lowered<'_>,
        rte: bool,
        id: FunctionId,
        observe: &mut dyn FnMut(Option<Pass>, &ir::Program, &Body),
    ) -> Supported<Prepared> {
        self.apply(self.passes(lowered, rte, id, None), lowered, rte, id, None, observe)
    }

    fn apply(
        self,
        passes: Vec<Pass>,
        lowered: &Lowered<'_>,
        rte: bool,
        id: FunctionId,
        body: Option<Body>,
        observe: &mut dyn FnMut(Option<Pass>, &ir::Program, &Body),
    ) -> Supported<Prepared> {
        let mut setting = Setting { overflow_checked: rte, ..Setting::default() };
        let (mut program, mut scopes) = (lowered.core.clone(), Scopes::new());
        if let Some(candidates) = self.candidates() {
            let marked = lowered.marked(candidates);
            (program, scopes) = (Arc::new(marked.0), marked.1);
            for candidate in &candidates.all {
                setting.holes.push(hole_kind(candidate));
                setting.address_taken.extend(like_variables(lowered.program, candidate));
            }
        }
        program[id].contract()?;
        let written = program[id].provable_body().expect("a definition")?;
        let mut body = body.unwrap_or_else(|| written.clone());
        observe(None, &program, &body);
        for pass in passes {
            body = pass.run(&program, id, body)?;
            observe(Some(pass), &program, &body);
        }
        setting.address_taken.extend(body.address_taken().iter().map(|object| object.variable));
        Ok(Prepared { program, function: id, body, scopes, setting })
    }
}

/// A function after all passes.
#[derive(Clone)]
pub(crate) struct Prepared {
    pub program: Arc<ir::Program>,
    pub function: FunctionId,
    pub body: Body,
    pub scopes: Scopes,
    setting: Setting,
}

impl Prepared {
    pub fn passive(&self) -> Supported<Passive> {
        Passive::function(self.program.clone(), self.function, &self.body, &self.setting)
    }
}

fn hole_kind(candidate: &Candidate<'_>) -> HoleKind {
    match (candidate.usage, &candidate.expr.ty) {
        (Use::Length(_), _) => HoleKind::Length,
        (Use::Fixed, &Type::Int(int)) => HoleKind::Fixed(int),
        _ => HoleKind::Local,
    }
}

/// Where the address of one local is taken, that of another of its type may have been meant.
fn like_variables(program: &typed::Program, candidate: &Candidate<'_>) -> Vec<VarId> {
    let (ExprKind::AddressOf(place) | ExprKind::Decay(place)) = &candidate.expr.kind else {
        return Vec::new();
    };
    if !matches!(place.kind, PlaceKind::Variable(taken) if walk::is_local(program, taken)) {
        return Vec::new();
    }
    let statements = walk::body(program, candidate.function).into_iter().flat_map(walk::statements);
    let declared = statements.filter_map(|statement| match statement.kind {
        StmtKind::Declare(variable, _) => Some(variable),
        _ => None,
    });
    let all = declared.chain(program[candidate.function].parameters.iter().copied());
    all.filter(|&it| walk::is_local(program, it) && program[it].ty == place.ty).collect()
}

fn states_validity(program: &ir::Program, id: FunctionId) -> bool {
    let behaviors = program[id].contract().ok().flatten().into_iter().flat_map(|it| &it.behaviors);
    let clauses = behaviors.flat_map(|behavior| behavior.requires.iter().chain(&behavior.assumes));
    let mut formulas: Vec<&ir::Expr> = clauses.map(|clause| &clause.predicate).collect();
    formulas.extend(
        program.needed_by(formulas.clone()).into_iter().flat_map(|it| program.definition(it)),
    );
    let mut found = false;
    for formula in formulas {
        formula.for_each(|part| found |= matches!(part.kind, ir::ExprKind::Valid { .. }));
    }
    found
}
