//! Keeps workers running as Slurm jobs.

mod settings;

pub use settings::SlurmSettings;
