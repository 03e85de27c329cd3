//! What code may write and whom it may call, judged from its text.

mod order;
mod promised;
mod world;
mod writes;

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use faultline_frontend::typed::{
    Contract, Expr, ExprKind, Function, FunctionId, PlaceKind, Program, Role, Stmt, StmtKind,
    Storage, TermKind, Type, VarId,
};

use faultline_ir::CallGraph;
pub(crate) use faultline_ir::Writes;
pub(crate) use order::Clash;
use writes::Footprint;

use crate::walk;

/// Summaries of all functions of a program.
pub(crate) struct Effects<'p> {
    program: &'p Program,
    /// As seen by a caller.
    writes: Vec<Writes>,
    pub calls: Arc<CallGraph>,
    /// The variables whose address some function takes.
    addressed: BTreeSet<VarId>,
    /// By the address of an expression.
    clashes: BTreeMap<usize, Clash>,
}

/// Whether the `assigns` clauses of a contract cover every call.
pub(crate) fn has_frame(contract: &Contract) -> bool {
    let framed = |at: &usize| contract.behaviors[*at].assigns.is_some();
    contract
        .behaviors
        .iter()
        .any(|behavior| behavior.assumes.is_empty() && behavior.assigns.is_some())
        || contract.complete.iter().any(|set| set.members.iter().all(framed))
}

impl<'p> Effects<'p> {
    pub fn new(program: &'p Program) -> Effects<'p> {
        let ids = || walk::functions(program);
        let direct = |id: FunctionId| match program[id].provable_body() {
            Some(Ok(body)) => calls(body).chain(calls_through_pointers(program, body)).collect(),
            _ => BTreeSet::new(),
        };
        let writes = vec![Writes::default(); program.functions.len()];
        let bodies = program
            .functions
            .iter()
            .flat_map(|function| function.provable_body().into_iter().flatten());
        let addressed = bodies.flat_map(walk::expressions).filter_map(|expr| match &expr.kind {
            ExprKind::AddressOf(place) | ExprKind::Decay(place) => walk::root_variable(place),
            _ => None,
        });
        let (calls, addressed) =
            (Arc::new(CallGraph(ids().map(direct).collect())), addressed.collect());
        let mut effects = Effects { program, writes, calls, addressed, clashes: BTreeMap::new() };
        // Summaries only grow, so this ends also where there is recursion.
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for id in ids() {
                let summary = effects.summarize(id);
                changed |= effects.writes[id.0 as usize] != summary;
                effects.writes[id.0 as usize] = summary;
            }
        }
        effects.find_clashes();
        effects
    }

    /// A callee without a contract stands for its body, where that has no loop or recursion.
    pub fn is_inlined(&self, id: FunctionId) -> bool {
        let (None, Some(Ok(body))) = (&self.program[id].contract, self.program[id].provable_body())
        else {
            return false;
        };
        !walk::repeats(body) && !self.program[id].weak && !self.calls.is_recursive(id)
    }

    pub fn never_returns(&self, id: FunctionId) -> bool {
        let function = &self.program[id];
        let Some(Ok(contract)) = &function.contract else { return function.never_returns };
        let always = contract.behaviors.iter().filter(|behavior| behavior.assumes.is_empty());
        function.never_returns
            || always
                .flat_map(|behavior| &behavior.ensures)
                .filter(|clause| clause.role != Role::Check)
                .any(|clause| matches!(clause.predicate.kind, TermKind::Boolean(false)))
    }

    pub fn is_pure_function(&self, id: FunctionId) -> bool {
        self.writes[id.0 as usize] == Writes::default()
            && !self.never_returns(id)
            && !self.uses_world(id)
            && !self.manages_memory(id)
    }

    /// Whether a call of it may allocate or free.
    fn manages_memory(&self, id: FunctionId) -> bool {
        self.calls.reachable(id).into_iter().chain([id]).any(|id| is_allocator(&self.program[id]))
    }

    /// A prototype may also write through the arguments beyond its parameters.
    fn may_write(&self, callee: FunctionId, arguments: &[Expr]) -> bool {
        let mut writes = Writes::default();
        self.call(callee, arguments, &mut writes);
        writes != Writes::default() || *self.of_function(callee) != Writes::default()
    }

    /// Whether a call of it may end the program.
    fn may_exit(&self, id: FunctionId) -> bool {
        self.calls.reachable(id).into_iter().chain([id]).any(|id| self.never_returns(id))
    }

    /// Whether this operation, apart from its operands, does more than yield a value.
    pub fn acts(&self, expr: &Expr) -> bool {
        match expr.kind {
            ExprKind::Call(callee, ref arguments) => {
                self.never_returns(callee)
                    || self.may_write(callee, arguments)
                    || self.manages_memory(callee)
            }
            ExprKind::Assert(_) | ExprKind::IndirectCall(..) => true,
            ExprKind::Statements(ref inner, _) => {
                inner.iter().flat_map(walk::statements).any(|it| {
                    !matches!(
                        it.kind,
                        StmtKind::Declare(..)
                            | StmtKind::Expression(_)
                            | StmtKind::Block(_)
                            | StmtKind::If(..)
                    )
                }) || inner.iter().flat_map(walk::expressions).any(|it| self.acts(it))
            }
            _ => walk::written_place(expr).is_some(),
        }
    }

    pub fn is_pure(&self, expr: &Expr) -> bool {
        !walk::subexpressions(expr).into_iter().any(|expr| self.acts(expr))
    }

    /// The variables that a call of this function may use, each with whether by its address.
    pub fn variables_of(&self, id: FunctionId) -> BTreeSet<(VarId, bool)> {
        let functions = self.calls.reachable(id).into_iter().chain([id]);
        let bodies =
            functions.flat_map(|id| self.program[id].provable_body().into_iter().flatten());
        let used = |expr: &Expr| {
            let by_address = matches!(expr.kind, ExprKind::AddressOf(_) | ExprKind::Decay(_));
            Some((walk::root_variable(walk::place(expr)?)?, by_address))
        };
        bodies.flat_map(walk::expressions).filter_map(used).collect()
    }

    pub fn of_function(&self, id: FunctionId) -> &Writes {
        &self.writes[id.0 as usize]
    }

    /// A pointer variable names a block only if the statement cannot change it.
    pub fn of_statement(&self, statement: &Stmt) -> Writes {
        self.of_statements(std::slice::from_ref(statement))
    }

    pub fn of_statements(&self, statements: &[Stmt]) -> Writes {
        let mut writes = Writes::default();
        for statement in statements.iter().flat_map(walk::statements) {
            if let StmtKind::Declare(variable, _) = statement.kind
                && self.program[variable].storage == Storage::Local
            {
                writes.variables.insert(variable);
            }
        }
        for expr in statements.iter().flat_map(walk::expressions) {
            if let Some(PlaceKind::Literal(variable, _)) =
                walk::place(expr).map(|it| &walk::whole(it).kind)
            {
                writes.variables.insert(*variable);
            }
            match (&expr.kind, walk::written_place(expr)) {
                (_, Some(place)) => writes.place(self.program, place),
                (ExprKind::IndirectCall(..), _) => writes.everything = true,
                (ExprKind::Call(callee, arguments), _) => {
                    self.call(*callee, arguments, &mut writes)
                }
                _ => {}
            }
        }
        let pointers_written =
            writes.everything || writes.memory.iter().any(|(ty, _)| !matches!(ty, Type::Int(_)));
        let addressed = |root: &VarId| {
            let local = walk::is_local(self.program, *root);
            pointers_written && (!local || self.addressed.contains(root))
        };
        let stable = |root: &VarId| !writes.variables.contains(root) && !addressed(root);
        writes.memory =
            writes.memory.iter().map(|(ty, root)| (ty.clone(), root.filter(stable))).collect();
        writes
    }

    fn call(&self, callee: FunctionId, arguments: &[Expr], writes: &mut Writes) {
        let (function, summary) = (&self.program[callee], self.of_function(callee));
        writes.everything |= summary.everything;
        writes.variables.extend(&summary.variables);
        for (ty, root) in &summary.memory {
            match function.parameters.iter().zip(arguments).find(|pair| Some(*pair.0) == *root) {
                Some((_, argument)) if *ty == Type::Void => {
                    // The bytes of a member lead on to those of its neighbours.
                    let whole = match &argument.kind {
                        ExprKind::AddressOf(place) | ExprKind::Decay(place) => {
                            Some(&walk::whole(place).ty)
                        }
                        _ => argument.ty.element(),
                    };
                    writes.through(argument, whole.unwrap_or(ty))
                }
                Some((_, argument)) => writes.through(argument, ty),
                None => writes.memory.extend([(ty.clone(), *root)]),
            }
        }
        if function.body.is_none()
            && !matches!(&function.contract, Some(Ok(contract)) if has_frame(contract))
        {
            for extra in arguments.iter().skip(function.parameters.len()) {
                extra.ty.element().into_iter().for_each(|ty| writes.through(extra, ty));
            }
        }
    }

    /// A prototype that takes a function may call any whose address is taken.
    fn call_back(&self, writes: &mut Writes) {
        for id in walk::functions(self.program).filter(|&id| self.program[id].addressed) {
            let its = self.of_function(id);
            writes.everything |= its.everything;
            writes.variables.extend(&its.variables);
            writes.memory.extend(its.memory.iter().map(|(ty, _)| (ty.clone(), None)));
        }
    }

    fn summarize(&self, id: FunctionId) -> Writes {
        let (program, function) = (self.program, &self.program[id]);
        let mut writes = Writes::default();
        match (&function.contract, function.provable_body()) {
            (Some(Ok(contract)), _) if has_frame(contract) => writes.contract(program, contract),
            _ if is_allocator(function) => {}
            (_, Some(_)) if function.weak => writes.everything = true,
            (_, Some(Ok(body))) => writes = self.of_statement(body),
            (Some(Err(_)), _) | (_, Some(Err(_))) => writes.everything = true,
            (contract, None) => {
                if function.parameters.iter().any(|&it| program[it].ty == Type::Function.pointer())
                {
                    self.call_back(&mut writes);
                }
                // Some behaviors may have a clause, and name more than the pointers reach.
                for contract in contract.iter().flatten() {
                    writes.contract(program, contract);
                    promised::add(program, function, contract, &mut writes);
                }
                for &parameter in
                    function.parameters.iter().filter(|&&p| !program[p].points_to_constant)
                {
                    writes.memory.extend(
                        program[parameter].ty.element().map(|ty| (ty.clone(), Some(parameter))),
                    );
                }
            }
        }
        writes.variables.retain(|&variable| !walk::is_local(program, variable));
        writes
    }
}

fn is_allocator(function: &Function) -> bool {
    function.body.is_none()
        && function.contract.is_none()
        && matches!(&*function.name, "malloc" | "calloc" | "realloc" | "free")
}

pub(crate) fn calls(body: &Stmt) -> impl Iterator<Item = FunctionId> {
    walk::expressions(body).into_iter().filter_map(|expr| match expr.kind {
        ExprKind::Call(callee, _) => Some(callee),
        _ => None,
    })
}

fn calls_through_pointers(program: &Program, body: &Stmt) -> Vec<FunctionId> {
    let targets = |expr: &Expr| {
        let ExprKind::IndirectCall(_, arguments) = &expr.kind else { return Vec::new() };
        let fits = |&id: &FunctionId| {
            program[id]
                .parameters
                .iter()
                .map(|&it| &program[it].ty)
                .eq(arguments.iter().map(|it| &it.ty))
        };
        walk::functions(program).filter(|&id| program[id].addressed).filter(fits).collect()
    };
    walk::expressions(body).into_iter().flat_map(targets).collect()
}
