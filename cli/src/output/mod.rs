//! The findings of `verify` and `localize`, in each output format.

mod advice;
mod excerpts;
mod json;
mod json_advice;
mod messages;
mod sarif;
mod short;
mod tested;
mod text;
mod wording;

use std::io::{self, Write};

use clap::ValueEnum;
use faultline_coordinator::{Analysed, Tested};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Source excerpts, for people
    #[default]
    Text,
    /// For scripts
    Json,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// `file:line:col: message`, for editors
    Short,
}

pub fn write(format: Format, programs: &[Analysed], out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Text => text::write(programs, out),
        Format::Short => short::write(&messages::messages(programs), out),
        Format::Json => write_json(&json::document(programs), out),
        Format::Sarif => write_json(&sarif::log(&messages::messages(programs)), out),
    }
}

pub fn write_tested(format: Format, tested: &Tested, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Text => tested::text::write(tested, out),
        Format::Short => short::write(&tested::messages(tested), out),
        Format::Json => write_json(&json::tested_document(tested), out),
        Format::Sarif => write_json(&sarif::log(&tested::messages(tested)), out),
    }
}

fn write_json(value: &impl serde::Serialize, out: &mut dyn Write) -> io::Result<()> {
    serde_json::to_writer_pretty(&mut *out, value)?;
    writeln!(out)
}
