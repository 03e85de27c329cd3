//! The contents of `access.json`.

use serde::{Deserialize, Serialize};

/// All that a worker needs to join a run. It is a secret, and so has no `Debug`.
#[derive(Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Access {
    pub format_version: u32,
    /// `HOST:PORT`.
    pub address: String,
    pub token: String,
    /// The one certificate to trust, in PEM.
    pub certificate: String,
    /// The run is complete. The address, token and certificate are then empty.
    #[serde(default)]
    pub finished: bool,
}

impl Access {
    pub const FORMAT_VERSION: u32 = 1;

    /// The name in every run's certificate. Trust rests on the pinned key, and not on a host name.
    pub const SERVER_NAME: &str = "coordinator.faultline.invalid";

    pub fn new(address: String, token: String, certificate: String) -> Access {
        let format_version = Access::FORMAT_VERSION;
        Access { format_version, address, token, certificate, finished: false }
    }

    /// What a complete run leaves for workers that come late.
    pub fn finished() -> Access {
        Access { format_version: Access::FORMAT_VERSION, finished: true, ..Access::default() }
    }
}
