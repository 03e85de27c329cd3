//! Loads suites, schedules their proof obligations on workers and records the verdicts.
