//! A z3 context, driven by SMT-LIB text.
//!
//! Text is the one interface that all versions of libz3 share: their enums differ.

use std::ffi::{CStr, CString};

use z3_sys::{
    Z3_context, Z3_del_config, Z3_del_context, Z3_eval_smtlib2_string, Z3_get_version,
    Z3_mk_config, Z3_mk_context, Z3_set_error_handler,
};

/// The version of the libz3 in use, such as `4.8.12`.
pub fn z3_version() -> String {
    let [mut major, mut minor, mut build, mut revision] = [0; 4];
    // SAFETY: it only writes the four numbers.
    unsafe { Z3_get_version(&mut major, &mut minor, &mut build, &mut revision) };
    format!("{major}.{minor}.{build}")
}

pub(super) struct Z3(Z3_context);

impl Z3 {
    pub fn new() -> Z3 {
        // SAFETY: the configuration outlives its one use. Without a handler, an error comes back
        // as text and does not end the process.
        unsafe {
            let config = Z3_mk_config().expect("memory for a z3 configuration");
            let context = Z3_mk_context(config).expect("memory for a z3 context");
            Z3_del_config(config);
            Z3_set_error_handler(context, None);
            Z3(context)
        }
    }

    /// Runs commands, and returns what they print.
    pub fn run(&mut self, commands: &str) -> String {
        let commands = CString::new(commands).expect("names are reduced to letters and digits");
        // SAFETY: the reply is valid until the next call on this context, and is copied before.
        let reply = unsafe { CStr::from_ptr(Z3_eval_smtlib2_string(self.0, commands.as_ptr())) };
        reply.to_string_lossy().into_owned()
    }
}

impl Drop for Z3 {
    fn drop(&mut self) {
        // SAFETY: nothing else holds the context.
        unsafe { Z3_del_context(self.0) }
    }
}
