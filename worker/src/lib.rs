//! Decides Faultline's proof obligations with z3.
