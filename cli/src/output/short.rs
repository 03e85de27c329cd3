//! `file:line:col: severity: message`, as editors read it from a compiler.

use std::io::{self, Write};

use faultline_coordinator::Analysed;

use super::messages::{Severity, messages};
use crate::terminal::printable;

pub fn write(programs: &[Analysed], out: &mut dyn Write) -> io::Result<()> {
    for message in messages(programs) {
        let related = message.related.iter().map(|(span, text)| (*span, Severity::Note, text));
        for (span, severity, text) in
            [(message.span, message.severity, &message.text)].into_iter().chain(related)
        {
            let line = format!("{}: {}: {text}", message.sources.range(span), severity.name());
            writeln!(out, "{}", printable(&line))?;
        }
    }
    Ok(())
}
