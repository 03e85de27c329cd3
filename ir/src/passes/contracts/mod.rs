//! The passes that turn contracts into assumptions, assertions and havocs.

mod allocation;
mod byte_functions;
mod call_frames;
mod calls;
mod clauses;

mod instance;
mod monitor;
mod own;
mod termination;

pub(super) use allocation::forget_lifetimes;
pub use byte_functions::plain_size;
pub(super) use call_frames::inferred_frame;
pub use calls::replace_calls;
pub use clauses::establish;
pub(super) use clauses::note_admitted;
pub use instance::on_entry;
pub use monitor::{StatementContract, monitor_contract};
pub use own::check_contract;
pub(super) use termination::decreases;
