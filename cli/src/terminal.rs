//! Standard output and standard error: colour, closed pipes, errors and log lines.

use std::io::{self, BufWriter, ErrorKind, IsTerminal, Write};
use std::sync::{LazyLock, Mutex};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use anstream::{AutoStream, ColorChoice};
use anyhow::Context;
use faultline_coordinator::CheckError;
use faultline_frontend::LoadError;
use indicatif::{ProgressBar, ProgressStyle};

/// The bar that is on the screen, which has to make way for any message.
static BAR: LazyLock<Mutex<ProgressBar>> = LazyLock::new(|| ProgressBar::hidden().into());

/// Puts a bar on standard error, if that is a terminal.
pub fn bar(template: &str, length: u64) -> Option<ProgressBar> {
    let can_draw = io::stderr().is_terminal()
        && std::env::var_os("TERM").is_some_and(|terminal| terminal != "dumb");
    let style = ProgressStyle::with_template(template).ok().filter(|_| can_draw)?;
    let bar = ProgressBar::new(length).with_style(style.progress_chars("=> "));
    *BAR.lock().ok()? = bar.clone();
    Some(bar)
}

/// Writes to standard output. A reader that has seen enough and left is no error.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> anyhow::Result<()> {
    let mut out = BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        result => result.context("cannot write to standard output"),
    }
}

/// Writes a line to standard error. If that fails, there is nowhere left to say so.
pub fn say(line: &str) {
    let bar = BAR.lock().map_or_else(|_| ProgressBar::hidden(), |bar| bar.clone());
    bar.suspend(|| writeln!(io::stderr(), "{line}").ok());
}

pub fn warn(message: &str) {
    let title = Level::WARNING.primary_title(message);
    say(&renderer(&io::stderr()).render(&[Group::with_title(title)]));
}

/// For standard output.
pub fn render(groups: &[Group]) -> String {
    renderer(&io::stdout()).render(groups)
}

/// Colours only a terminal, and follows `NO_COLOR` and `CLICOLOR_FORCE`.
fn renderer(stream: &impl anstream::stream::RawStream) -> Renderer {
    match AutoStream::choice(stream) {
        ColorChoice::Never => Renderer::plain(),
        _ => Renderer::styled(),
    }
}

pub fn report_error(error: &anyhow::Error) {
    let bad_input = match error.downcast_ref() {
        Some(CheckError::Input(error)) => Some(error),
        _ => error.downcast_ref::<LoadError>(),
    };
    let group = match bad_input {
        Some(error) => excerpt(error),
        None => Group::with_title(Level::ERROR.primary_title(format!("{error:#}"))),
    };
    say(&renderer(&io::stderr()).render(&[group]));
}

fn excerpt(error: &LoadError) -> Group<'_> {
    let group = match (&error.range, &error.line_text) {
        (Some(range), Some(line)) => {
            let offset = |column: u32| {
                let found = line.char_indices().nth(column.saturating_sub(1) as usize);
                found.map_or(line.len(), |(offset, _)| offset)
            };
            let start = offset(range.column);
            let end =
                if range.end_line > range.line { line.len() } else { offset(range.end_column) };
            let snippet = Snippet::source(line)
                .path(range.file.to_string_lossy())
                .line_start(range.line as usize)
                .annotation(AnnotationKind::Primary.span(start..end.max(start)));
            Level::ERROR.primary_title(&error.message).element(snippet)
        }
        _ => Group::with_title(Level::ERROR.primary_title(error.to_string())),
    };
    group.elements(error.help.iter().map(|help| Level::HELP.message(printable(help))))
}

/// Text from a user's file, without the characters that a terminal would obey.
pub fn printable(text: &str) -> String {
    text.replace(['\n', '\t'], " ").replace(char::is_control, "\u{fffd}")
}

/// `1 lemma`, `2 lemmas`.
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// Shows the libraries' warnings, or more with `FAULTLINE_LOG=info` or `debug`.
pub fn start_logging() {
    use tracing_subscriber::filter::{LevelFilter, Targets};
    use tracing_subscriber::prelude::*;

    let level = std::env::var("FAULTLINE_LOG").ok().and_then(|level| level.parse().ok());
    let ours = Targets::new().with_target("faultline", level.unwrap_or(LevelFilter::WARN));
    let lines = tracing_subscriber::fmt::layer().without_time().with_target(false);
    tracing_subscriber::registry().with(lines.with_writer(|| LogLine)).with(ours).init();
}

/// The subscriber writes each event in one piece.
struct LogLine;

impl Write for LogLine {
    fn write(&mut self, line: &[u8]) -> io::Result<usize> {
        say(String::from_utf8_lossy(line).trim());
        Ok(line.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
