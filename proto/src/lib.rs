//! The gRPC schema between Faultline's coordinator and its workers.
//!
//! Workers dial in, since compute nodes rarely accept connections, and keep one stream open in each
//! direction. `faultline.proto` describes the conversation, and [`Access`] is the file that says
//! where to dial.
//!
//! ```
//! use faultline_proto::{Holding, WorkerMessage};
//! use prost::Message;
//!
//! let heartbeat = WorkerMessage::from(Holding { tasks: vec![7, 8] });
//! assert_eq!(WorkerMessage::decode(&heartbeat.encode_to_vec()[..])?, heartbeat);
//! # Ok::<(), prost::DecodeError>(())
//! ```

mod access;
#[doc(hidden)]
pub mod command;

pub use access::Access;

tonic::include_proto!("faultline");

/// Changes whenever an older peer would misread the conversation.
pub const PROTOCOL_VERSION: u32 = 1;

/// The request header that carries [`Access::token`].
pub const TOKEN_HEADER: &str = "faultline-token";

/// The largest [`WorkerMessage`] that a coordinator reads, in bytes.
pub const MAX_WORKER_MESSAGE: usize = 16 << 20;

/// The largest [`CoordinatorMessage`] that a worker reads, in bytes.
pub const MAX_COORDINATOR_MESSAGE: usize = 512 << 20;

macro_rules! envelope {
    ($message:ident, $module:ident: $($body:ident),+) => {$(
        impl From<$body> for $message {
            fn from(body: $body) -> $message {
                $message { body: Some($module::Body::$body(body)) }
            }
        }
    )+};
}

envelope!(WorkerMessage, worker_message: Hello, Reports, Holding);
envelope!(CoordinatorMessage, coordinator_message: Welcome, Batch, Heartbeat, Done);
