//! `file:line:col: severity: message`, as editors read it from a compiler.

use std::io::{self, Write};

use super::messages::{Message, Severity};
use crate::terminal::printable;

pub fn write(messages: &[Message], out: &mut dyn Write) -> io::Result<()> {
    for message in messages {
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
