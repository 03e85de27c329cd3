//! A z3 context, driven by SMT-LIB text.
//!
//! The `z3` crate owns the context and interrupts it. `z3-sys` has the calls that the crate lacks:
//! making a context other than the thread's own, running commands, and the numbers of the version.
//! Text is the one interface that all versions of libz3 share: their enums differ.

use std::ffi::{CStr, CString};
use std::time::Duration;

use z3::Context;
use z3_sys::{
    Z3_del_config, Z3_eval_smtlib2_string, Z3_get_version, Z3_mk_config, Z3_mk_context_rc,
    Z3_set_error_handler,
};

use super::timer;

/// The version of the libz3 in use, such as `4.8.12`.
pub fn z3_version() -> String {
    let [mut major, mut minor, mut build, mut revision] = [0; 4];
    // SAFETY: it only writes the four numbers.
    unsafe { Z3_get_version(&mut major, &mut minor, &mut build, &mut revision) };
    format!("{major}.{minor}.{build}")
}

pub(super) struct Z3(Context);

impl Z3 {
    pub fn new() -> Z3 {
        // SAFETY: the configuration outlives its one use, and the context gets one owner. Without
        // a handler, an error comes back as text and does not end the process.
        unsafe {
            let config = Z3_mk_config().expect("memory for a z3 configuration");
            let context = Z3_mk_context_rc(config).expect("memory for a z3 context");
            Z3_del_config(config);
            Z3_set_error_handler(context, None);
            Z3(Context::from_raw(context))
        }
    }

    /// Runs commands, and returns what they print.
    pub fn run(&mut self, commands: &str) -> String {
        evaluate(&self.0, commands)
    }

    /// As [`Z3::run`], unless the time runs out. The context is then given up with its reply, as an
    /// interrupt may have cost it an assertion, and may still cancel its next command.
    pub fn run_within(self, commands: &str, time: Duration) -> Option<(Z3, String)> {
        let reply = timer::within(&self.0, time, || evaluate(&self.0, commands))?;
        Some((self, reply))
    }
}

fn evaluate(context: &Context, commands: &str) -> String {
    let commands = CString::new(commands).expect("names are reduced to letters and digits");
    // SAFETY: the reply is valid until the next call on this context, and is copied before.
    let reply = unsafe {
        CStr::from_ptr(Z3_eval_smtlib2_string(context.get_z3_context(), commands.as_ptr()))
    };
    reply.to_string_lossy().into_owned()
}
