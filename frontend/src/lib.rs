//! Reads C and ACSL into a typed program with exact source ranges.
//!
//! [`load`] runs the system's C preprocessor and gives [`program::Program`]s. [`reload`] reads one
//! again with [`Edit`]s made, and [`unified_diff`] writes those as a patch.
//!
//! ```
//! use faultline_frontend::{Input, load};
//!
//! let mut input = Input::default();
//! input.files.push("twice.c".into());
//! let text = "//@ ensures \\result == 2 * x;\nint twice(int x) { return x + x; }";
//! input.overlays.insert("twice.c".into(), text.into());
//!
//! let program = load(&input)?.remove(0);
//! let function = &program.functions[0];
//! assert_eq!(program.sources.range(function.span).to_string(), "twice.c:2:5");
//! assert!(matches!(function.contract, Some(Ok(_))));
//! # Ok::<(), faultline_frontend::LoadError>(())
//! ```

mod acsl;
mod diff;
mod edit;
mod error;
mod input;
mod lexer;
mod limits;
mod link;
mod load;
mod lower;
mod machdep;
mod preprocess;
pub mod program;
mod recovery;
mod source;
mod syntax;
#[doc(hidden)]
pub mod typed;

pub use diff::{DiffError, unified_diff};
pub use edit::Edit;
pub use error::{LoadError, Note};
pub use input::Input;
pub use load::{load, reload};
pub use machdep::Machdep;
pub use source::{FileId, MacroUse, Origin, SourceFile, SourceRange, Sources, Span};
