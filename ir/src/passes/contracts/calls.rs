//! Calls: the callee's precondition is asserted, and a havoc under its postcondition stands for it.

use super::allocation::{allocation, forget_lifetimes};
use super::byte_functions::byte_function;
use super::call_frames::{call_frame, inferred_frame};
use super::clauses::{assert_outcome, establish};

use super::instance::Instance;
use super::termination::{check_termination, must_terminate};
use crate::passes::tidy;
use crate::{
    Behavior, Body, Call, Callee, Cause, Check, Clause, Contract, Decision, Expr, Frame,
    FunctionId, GoalKind, Havoc, Object, Origin, Program, Role, StatementKind, Supported, Type,
    Writes, unsupported,
};

/// A call whose arguments have been evaluated.
pub(super) struct Site<'a> {
    pub program: &'a Program,
    pub caller: FunctionId,
    pub callee: FunctionId,
    pub origin: Origin,
    /// The caller's contract.
    pub own: &'a Instance<'a>,
    /// The callee's.
    pub instance: Instance<'a>,
}

/// `body` is code of the function `caller`. No call is left in it but those of `malloc` and its kin.
pub fn replace_calls(program: &Program, caller: FunctionId, mut body: Body) -> Supported<Body> {
    if !body.statements.iter().any(|it| matches!(it.kind, StatementKind::Call(_))) {
        return Ok(body);
    }
    // Only these clauses of the caller bear on its calls.
    let bears = |own: &&Contract| own.terminates.is_some() || own.decreases.is_some() || exits(own);
    let own = &Instance::own(program, &program[caller], program[caller].contract()?.filter(bears));
    for statement in body.take() {
        let (origin, StatementKind::Call(call)) = (statement.origin, &statement.kind) else {
            body.statements.push(statement);
            continue;
        };
        let Callee::Direct(callee) = call.callee else {
            unknown_call(program, &mut body, own, call, origin);
            continue;
        };
        let function = &program[callee];
        let mut arguments: Vec<Expr> =
            call.arguments.iter().map(|it| body.evaluate(it.clone())).collect();
        if call.ghost && program.lifetimes(callee).frees {
            return unsupported(
                &format!("a ghost call to `{}`, which may free memory,", function.name),
                origin,
            );
        }
        if function.manages_memory() {
            allocation(program, &mut body, callee, Call { arguments, ..(**call).clone() }, origin);
            continue;
        }
        if function.works_on_bytes() {
            byte_function(program, &mut body, &function.name, arguments, call.result, origin)?;
            continue;
        }
        if let (None, Some(Err(note))) = (&function.contract, function.provable_body()) {
            return Err(note);
        }
        if function.contract.is_some() {
            for (argument, &parameter) in arguments.iter_mut().zip(&function.parameters) {
                *argument = body.define(argument.take().converted(&program[parameter].ty));
            }
        }
        let instance = Instance::call(&mut body, function.contract()?, arguments);
        for (_, clause, claim) in instance.clauses(|behavior| &behavior.requires) {
            if clause.role != Role::Admit {
                establish(&mut body, GoalKind::Requires, clause, Some(origin), claim);
            }
        }
        let site = Site { program, caller, callee, origin, own, instance };
        match call.inlined {
            None => summarize(&mut body, site, call),
            // The first call of a real run stands for all deeper ones, which have valid inputs too.
            Some(0) if callee == caller => check_termination(&mut body, &site, false),
            Some(_) => {}
        }
    }
    Ok(tidy(body))
}

fn summarize(body: &mut Body, mut site: Site<'_>, call: &Call) {
    let (function, origin) = (&site.program[site.callee], site.origin);

    check_termination(body, &site, call.ghost);
    if function.weak && function.contract.is_some() {
        body.note_assumption(
            format!(
                "any definition that takes the place of the weak `{}` meets its contract",
                function.name
            ),
            function.origin,
        );
    }
    if function.name == "__errno_location" {
        let message = "no library call changes `errno` behind a pointer that is kept to it";
        body.note_assumption(message.into(), origin);
    }
    let (frame, counted) = call_frame(body, &site, &call.names);
    check_exits(body, &site, &frame);
    forget_lifetimes(body, site.program.lifetimes(site.callee), origin);
    let result = (function.result != Type::Void)
        .then(|| call.result.unwrap_or_else(|| body.temp(function.result.clone())));
    site.instance.result = result.map(|result| body.read(result));
    let ensures = match function.never_returns {
        true => Expr::boolean(true),
        false => promises(&site.instance, |behavior| &behavior.ensures),
    };
    let havoc = Havoc { frame, counted, result, ensures, cause: Cause::Call(site.callee) };
    body.push(StatementKind::Havoc(Box::new(havoc)), origin);
    if function.never_returns {
        if function.declared_noreturn && function.body.is_some() {
            let message = format!("`{}` never returns, as it is declared", function.name);
            body.note_assumption(message, function.origin);
        }
        body.push(StatementKind::Assert(Check::Returning, Expr::boolean(false)), origin);
        body.push(StatementKind::Stop, origin);
    }
}

/// A function of which nothing is known may write anything.
fn unknown_call(
    program: &Program,
    body: &mut Body,
    own: &Instance<'_>,
    call: &Call,
    origin: Origin,
) {
    must_terminate(body, own, origin, || Expr::boolean(false));
    let message = "if this calls a function that is not in sight, that frees nothing and does not end the program";
    body.note_assumption(message.into(), origin);
    let everything = Writes { everything: true, ..Writes::default() };
    let frame = Frame::Regions(inferred_frame(program, &everything, Object::from, |_| None));
    let havoc = Havoc {
        frame,
        counted: None,
        result: call.result,
        ensures: Expr::boolean(true),
        cause: Cause::UnknownCall,
    };
    body.push(StatementKind::Havoc(Box::new(havoc)), origin);
}

fn promises(instance: &Instance<'_>, clauses: fn(&Behavior) -> &Vec<Clause>) -> Expr {
    let promised = instance.clauses(clauses).filter(|(_, clause, _)| clause.role != Role::Check);
    Expr::all(promised.map(|(_, _, claim)| claim))
}

fn exits(contract: &Contract) -> bool {
    contract.behaviors.iter().any(|behavior| !behavior.exits.is_empty())
}

/// If the callee ends the program, the caller's `exits` clauses have to hold.
fn check_exits(body: &mut Body, site: &Site<'_>, frame: &Frame) {
    let Site { program, callee, origin, .. } = *site;
    if !exits(site.own.contract) {
        return;
    }
    let may_exit = |id: FunctionId| {
        program[id].never_returns || program[id].contract().ok().flatten().is_some_and(exits)
    };
    if !program.calls.reachable(callee).into_iter().chain([callee]).any(may_exit) {
        let message = format!("`{}` does not end the program", program[callee].name);
        return body.note_assumption(message, program[callee].origin);
    }
    let exiting = body.choose("exits", Type::Boolean);
    let returning = body.branch(exiting, false, Decision::Hidden, origin);
    let status = body.choose("status", Type::INT);
    let [its, own] = [&site.instance, site.own].map(|instance| instance.exiting(&status));
    let (frame, ensures) = (frame.clone(), promises(&its, |behavior| &behavior.exits));
    let havoc = Havoc { frame, counted: None, result: None, ensures, cause: Cause::Exit };
    body.push(StatementKind::Havoc(Box::new(havoc)), origin);
    assert_outcome(body, &own, GoalKind::Exits, |behavior| &behavior.exits);
    body.push(StatementKind::Stop, origin);
    body.add(StatementKind::Label(returning));
}
