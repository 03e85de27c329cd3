//! The gRPC schema between Faultline's coordinator and its workers.
