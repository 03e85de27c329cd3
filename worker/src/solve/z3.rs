//! A z3 context, which takes assertions and gives models as SMT-LIB text.
//!
//! Text is the one form of a formula that all versions of libz3 share: their enums differ. The
//! checks are calls, since z3's interpreter of commands takes four times as long to set up as a
//! context does. The `z3` crate owns the context and interrupts it, and `z3-sys` has the calls.

use std::ffi::{CStr, CString, c_char};
use std::ptr::null;
use std::time::Duration;

use z3::Context;
use z3_sys::*;

use super::timer;

/// The version of the libz3 in use, such as `4.8.12`.
pub fn z3_version() -> String {
    let [mut major, mut minor, mut build, mut revision] = [0; 4];
    // SAFETY: it only writes the four numbers.
    unsafe { Z3_get_version(&mut major, &mut minor, &mut build, &mut revision) };
    format!("{major}.{minor}.{build}")
}

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Reply {
    Unsat,
    /// With the model, as `(get-model)` prints it.
    Sat(String),
    Unknown,
    Error(String),
}

/// One question to z3.
#[derive(Clone, Copy)]
pub(super) struct Question<'a> {
    /// Declarations and assertions.
    pub script: &'a str,
    /// `(check-sat)`, or `(check-sat-using ...)` with a row of tactics and their parameters.
    pub command: &'static str,
    /// z3's resource units. Zero sets no limit.
    pub units: u32,
    /// z3's default tactic takes over if a plain check is incomplete. Setting that tactic up takes
    /// several times as long as a typical check.
    pub falls_back: bool,
}

pub(super) struct Z3 {
    context: Context,
    /// One for each way of checking that has been used.
    solvers: Vec<((&'static str, bool), Z3_solver)>,
}

impl Z3 {
    pub fn new() -> Z3 {
        // SAFETY: the configuration outlives its one use, and the context gets one owner. Without
        // a handler, an error is noted in the context and does not end the process.
        unsafe {
            let config = Z3_mk_config().expect("memory for a z3 configuration");
            let context = Z3_mk_context_rc(config).expect("memory for a z3 context");
            Z3_del_config(config);
            Z3_set_error_handler(context, None);
            Z3_set_ast_print_mode(context, AstPrintMode::Smtlib2Compliant);
            Z3 { context: Context::from_raw(context), solvers: Vec::new() }
        }
    }

    /// Nothing if the time runs out. The context is then given up, as an interrupt may have cost it
    /// an assertion, and may still cancel its next call.
    pub fn check(mut self, question: Question<'_>, time: Duration) -> Option<(Z3, Reply)> {
        let Z3 { context, solvers } = &mut self;
        let raw = context.get_z3_context();
        let reply = timer::within(context, time, || {
            let way = (question.command, question.falls_back);
            if solvers.iter().all(|known| known.0 != way) {
                // SAFETY: the context is alive.
                solvers.push((way, unsafe { solver(raw, question) }?));
            }
            let known = solvers.iter().find(|known| known.0 == way)?;
            // SAFETY: the solver is this context's.
            unsafe { check(raw, known.1, question) }
        })?;
        // SAFETY: the context is alive.
        let reply = reply.unwrap_or_else(|| unsafe { Reply::Error(last_error(raw)) });
        Some((self, reply))
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        for &(_, solver) in &self.solvers {
            // SAFETY: each has one reference, and its context is dropped after this.
            unsafe { Z3_solver_dec_ref(self.context.get_z3_context(), solver) };
        }
    }
}

fn c_text(text: &str) -> CString {
    CString::new(text).expect("names are reduced to letters and digits")
}

unsafe fn copied(text: *const c_char) -> String {
    // SAFETY: z3's text is valid until the next call on its context.
    unsafe { CStr::from_ptr(text) }.to_string_lossy().into_owned()
}

unsafe fn last_error(context: Z3_context) -> String {
    // SAFETY: the caller's context is alive.
    unsafe { copied(Z3_get_error_msg(context, Z3_get_error_code(context))) }
}

/// Nothing after an error, which leaves the solver unfit for use.
unsafe fn check(context: Z3_context, solver: Z3_solver, question: Question<'_>) -> Option<Reply> {
    let (script, units) = (c_text(question.script), c_text(&question.units.to_string()));
    // SAFETY: each object gets a reference before the next call, which would otherwise free it.
    unsafe {
        let is_well = || (Z3_get_error_code(context) == ErrorCode::Ok).then_some(());
        Z3_solver_push(context, solver);
        let assertions =
            Z3_parse_smtlib2_string(context, script.as_ptr(), 0, null(), null(), 0, null(), null());
        let assertions = is_well().and(assertions)?;
        Z3_ast_vector_inc_ref(context, assertions);
        for at in 0..Z3_ast_vector_size(context, assertions) {
            Z3_solver_assert(context, solver, Z3_ast_vector_get(context, assertions, at)?);
            is_well()?;
        }
        Z3_ast_vector_dec_ref(context, assertions);
        Z3_update_param_value(context, c"rlimit".as_ptr(), units.as_ptr());
        let result = Z3_solver_check(context, solver);
        is_well()?;
        let reply = match result {
            Z3_L_FALSE => Reply::Unsat,
            Z3_L_TRUE => {
                let model = Z3_solver_get_model(context, solver)?;
                Z3_model_inc_ref(context, model);
                let definitions = copied(Z3_model_to_string(context, model));
                Z3_model_dec_ref(context, model);
                Reply::Sat(format!("(\n{definitions}\n)"))
            }
            _ => match copied(Z3_solver_get_reason_unknown(context, solver)) {
                reason if reason.contains("out of memory") => Reply::Error(reason),
                _ => Reply::Unknown,
            },
        };
        Z3_solver_pop(context, solver, 1);
        is_well().map(|()| reply)
    }
}

/// A solver that does what the command does, with one reference.
unsafe fn solver(context: Z3_context, question: Question<'_>) -> Option<Z3_solver> {
    const GLUE: [&str; 5] = ["", "check-sat", "check-sat-using", "then", "using-params"];
    let words = question.command.split(['(', ')', ' ']);
    let mut words = words.filter(|word| !GLUE.contains(word)).peekable();
    // SAFETY: each object gets a reference before the next call, which would otherwise free it.
    unsafe {
        let mut made = Vec::new();
        let mut keep = |tactic: Option<Z3_tactic>| {
            Z3_tactic_inc_ref(context, tactic?);
            made.extend(tactic);
            tactic
        };
        let mut row = None;
        while let Some(name) = words.next() {
            let mut step = keep(Z3_mk_tactic(context, c_text(name).as_ptr()))?;
            if words.peek().is_some_and(|word| word.starts_with(':')) {
                let parameters = Z3_mk_params(context)?;
                Z3_params_inc_ref(context, parameters);
                while let Some(key) = words.next_if(|word| word.starts_with(':')) {
                    let key = Z3_mk_string_symbol(context, c_text(&key[1..]).as_ptr())?;
                    let value = words.next()?;
                    match (value.parse(), value.parse()) {
                        (Ok(truth), _) => Z3_params_set_bool(context, parameters, key, truth),
                        (_, Ok(whole)) => Z3_params_set_uint(context, parameters, key, whole),
                        _ => Z3_params_set_double(context, parameters, key, value.parse().ok()?),
                    }
                }
                step = keep(Z3_tactic_using_params(context, step, parameters))?;
                Z3_params_dec_ref(context, parameters);
            }
            row = Some(match row {
                Some(before) => keep(Z3_tactic_and_then(context, before, step))?,
                None => step,
            });
        }
        let solver = match row {
            Some(row) => Z3_mk_solver_from_tactic(context, row)?,
            None if question.falls_back => Z3_mk_solver(context)?,
            None => Z3_mk_simple_solver(context)?,
        };
        Z3_solver_inc_ref(context, solver);
        made.into_iter().for_each(|tactic| Z3_tactic_dec_ref(context, tactic));
        Some(solver)
    }
}
