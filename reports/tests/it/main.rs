//! The crate through its public interface, on real files.

mod browser;
mod chromium;
mod combine;
mod compare;
mod fairness;
mod fixture;
mod join;
mod paper;
mod published;
mod render;
mod results;
mod stored;
