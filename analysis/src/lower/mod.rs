//! Lowering: from the typed program to the core language. One lowering serves prover and interpreter.

mod annotations;
mod bytewise;
mod code;
mod expressions;
mod formulas;
mod gotos;
mod inferred;
mod marks;
mod order;
mod origins;
mod regions;
mod scopes;
mod side_effects;
mod specified;
mod statements;

use std::collections::BTreeSet;
use std::sync::Arc;

use faultline_frontend::typed::{self, ExprKind, FunctionId, VarId};
use faultline_ir::{self as ir, Body, passes};

use code::Code;
use formulas::Formulas;
pub use origins::Origins;
pub(crate) use regions::{Fragment, Patchable};

use crate::candidates::{Candidates, Use};
use crate::effects::Effects;
use crate::walk;

/// A program for the interpreter, in which the annotations are assertions.
pub fn executable(program: &typed::Program) -> (ir::Program, Origins) {
    let Lowered { core, origins, .. } = Lowered::new(program);
    let mut core = Arc::unwrap_or_clone(core);
    for id in core.function_ids() {
        if let Some(Ok(body)) = core[id].body.clone() {
            let body = monitored(&core, id, body);
            Arc::make_mut(&mut core.functions[id.0 as usize]).body = Some(Ok(passes::tidy(body)));
        }
    }
    (core, origins)
}

fn monitored(core: &ir::Program, id: FunctionId, body: Body) -> Body {
    passes::monitor_contract(core, id, passes::assert_invariants(core, body))
}

/// A program in both forms.
pub(crate) struct Lowered<'a> {
    pub program: &'a typed::Program,
    pub effects: Effects<'a>,
    pub core: Arc<ir::Program>,
    pub origins: Origins,
}

impl<'a> Lowered<'a> {
    pub fn new(program: &'a typed::Program) -> Lowered<'a> {
        let (effects, origins) = (Effects::new(program), Origins::default());
        let core =
            Lowering { program, effects: &effects, origins: &origins, candidates: None }.program();
        Lowered { program, effects, core: Arc::new(core), origins }
    }

    fn lowering<'b>(&'b self, candidates: Option<&'b Candidates<'b>>) -> Lowering<'b> {
        Lowering {
            program: self.program,
            effects: &self.effects,
            origins: &self.origins,
            candidates,
        }
    }

    /// The core program again, with these candidates marked.
    pub fn marked(&self, candidates: &Candidates<'_>) -> (ir::Program, Scopes) {
        let (marking, mut core) = (self.lowering(Some(candidates)), ir::Program::clone(&self.core));
        if candidates.all.iter().any(|it| matches!(it.usage, Use::Fixed | Use::Length(_))) {
            core.variables = marking.variables();
        }
        let mut scopes = vec![Vec::new(); candidates.all.len()];
        for id in candidates.all.iter().map(|it| it.function).collect::<BTreeSet<_>>() {
            marking.define(&mut core, id, &mut scopes);
        }
        (core, scopes)
    }

    /// Code that returns what an expression yields in a candidate's place.
    pub fn replacement(&self, expr: &typed::Expr, usage: Use) -> Body {
        Code::new(self.lowering(None), &self.core, None).replacement(expr, usage)
    }
}

#[derive(Clone, Copy)]
struct Lowering<'a> {
    program: &'a typed::Program,
    effects: &'a Effects<'a>,
    origins: &'a Origins,
    /// The expressions that are marked, for holes to take their places.
    candidates: Option<&'a Candidates<'a>>,
}

/// For each candidate, the variables in scope there, innermost last.
pub(crate) type Scopes = Vec<Vec<VarId>>;

impl Lowering<'_> {
    fn program(self) -> ir::Program {
        let (program, formulas) = (self.program, Formulas::new(self.origins));
        let mut core = ir::Program {
            structs: Arc::new(program.structs.clone()),
            variables: self.variables(),
            functions: walk::functions(program).map(|id| Arc::new(self.declaration(id))).collect(),
            logic: Arc::new(program.logic.iter().map(|it| formulas.logic_function(it)).collect()),
            facts: Arc::new(program.facts.iter().map(|it| formulas.fact(it)).collect()),
            calls: self.effects.calls.clone(),
            aliasing: Arc::default(),
        };
        for id in walk::functions(program) {
            self.define(&mut core, id, &mut Vec::new());
        }
        core.aliasing = Arc::new(ir::Aliasing::new(&core));
        core
    }

    fn variables(self) -> Arc<Vec<ir::Variable>> {
        let empty = ir::Program::default();
        let variable = |id: VarId| {
            let about = &self.program[id];
            let first = |it| Code::new(self, &empty, None).constant(&about.ty, it);
            ir::Variable {
                name: about.name.clone(),
                origin: self.origins.of(about.span),
                ty: about.ty.clone(),
                storage: about.storage,
                constant: about.constant,
                points_to_constant: about.points_to_constant,
                private: about.private,
                initializer: about.initializer.as_ref().and_then(first),
                unprovable: about.unprovable,
                length_hole: self.candidates.and_then(|candidates| candidates.of_length(id)),
            }
        };
        Arc::new(walk::variables(self.program).map(variable).collect())
    }

    fn declaration(self, id: FunctionId) -> ir::Function {
        let (program, function) = (self.program, &self.program[id]);
        let contract = function.contract.as_ref().map(|contract| match contract {
            Ok(contract) => {
                let formulas =
                    Formulas { parameters: &function.parameters, ..Formulas::new(self.origins) };
                formulas.contract(&program.sources, contract)
            }
            Err(note) => Err(self.origins.lower(note)),
        });
        let named = |expr: &typed::Expr| {
            let by_address = matches!(expr.kind, ExprKind::AddressOf(_) | ExprKind::Decay(_));
            let variable = walk::root_variable(walk::place(expr)?)?;
            (!walk::is_local(program, variable)).then_some((variable, by_address))
        };
        let code = walk::body(program, id).into_iter().flat_map(walk::expressions);
        ir::Function {
            name: function.name.clone(),
            origin: self.origins.of(function.span),
            result: function.result.clone(),
            parameters: function.parameters.clone(),
            contract,
            body: None,
            unprovable: function.unprovable.as_ref().map(|note| self.origins.lower(note)),
            stands_for_its_body: self.effects.is_inlined(id),
            never_returns: self.effects.never_returns(id),
            declared_noreturn: function.never_returns,
            addressed: function.addressed,
            weak: function.weak,
            exposes_result: function.exposes_result,
            writes: self.effects.of_function(id).clone(),
            globals: code.filter_map(named).collect(),
            facts_before: function.facts_before,
        }
    }

    fn define(self, core: &mut ir::Program, id: FunctionId, scopes: &mut Scopes) {
        let (body, unprovable) = match &self.program[id].body {
            None => return,
            Some(Err(note)) => (Err(self.origins.lower(note)), None),
            Some(Ok(body)) => {
                let mut code = Code::new(self, core, Some(id));
                code.function(id, body);
                for (hole, scope) in code.candidate_scopes {
                    scopes[hole.0 as usize] = scope;
                }
                (Ok(passes::tidy(code.body)), code.unprovable)
            }
        };
        let function = Arc::make_mut(&mut core.functions[id.0 as usize]);
        function.body = Some(body);
        function.unprovable = function.unprovable.take().or(unprovable);
    }
}
