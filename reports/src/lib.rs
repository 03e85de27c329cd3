//! Turns Faultline's results into frames, tables, plots and comparisons.
