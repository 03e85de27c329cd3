//! The frontend through its public interface, with the system's real compiler.

mod against_cc;
mod cases;
mod files;
mod limits;
mod linking;
mod lowering;
mod mutation;
mod origins;
mod print;
mod project;
mod reloading;
