//! Standard output, standard error and the exit status.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};

use anstream::{AutoStream, ColorChoice};
use clap::builder::styling::Style;
use serde::Serialize;

use super::progress::Progress;
use super::{json, render};
use crate::schema::locate::describe;
use crate::{Diagnostic, DiagnosticKind, Error};

/// How many bytes are gathered for one write to a file or a pipe.
const BLOCK: usize = 8 << 10;

/// The exit status. Of several, the highest counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Status {
    Success = 0,
    /// A document is invalid, or a difference was found.
    Negative = 1,
    /// Wrong usage, a file that can't be read or written, or a limit passed.
    Trouble = 2,
    SchemaError = 3,
    /// The reader of the output left before the work was done. Shells know this as `SIGPIPE`.
    Abandoned = 141,
}

impl From<&Error> for Status {
    fn from(error: &Error) -> Status {
        match error.kind() {
            DiagnosticKind::Document => Status::Negative,
            DiagnosticKind::Schema => Status::SchemaError,
            DiagnosticKind::Limit | DiagnosticKind::Io | DiagnosticKind::Usage => Status::Trouble,
        }
    }
}

/// All output goes through here. A failure to write is kept for the end, so that commands need not
/// handle it.
pub(super) struct Console {
    /// What is not yet written to standard output.
    pending: Vec<u8>,
    is_terminal: bool,
    write_failure: Option<io::Error>,
    status: Status,
    pub progress: Progress,
}

impl Console {
    pub fn new() -> Console {
        Console {
            pending: Vec::new(),
            is_terminal: io::stdout().is_terminal(),
            write_failure: None,
            status: Status::Success,
            progress: Progress::default(),
        }
    }

    pub fn raise(&mut self, status: Status) {
        self.status = self.status.max(status);
    }

    /// Shows an error on standard error, and sets the exit status by it.
    pub fn fail(&mut self, error: &Error) {
        self.raise(error.into());
        self.report(error.diagnostics());
    }

    /// Shows errors or warnings on standard error.
    pub fn report(&mut self, diagnostics: &[Diagnostic]) {
        if diagnostics.is_empty() {
            return;
        }
        self.flush();
        let colour = AutoStream::choice(&io::stderr()) != ColorChoice::Never;
        let columns = error_columns();
        let render = |it| render::diagnostic(it, colour, columns) + "\n\n";
        self.write_error(&diagnostics.iter().map(render).collect::<String>());
    }

    /// Shows one line on standard error.
    pub fn remark(&mut self, line: &str) {
        self.flush();
        self.write_error(&format!("{}\n", render::harmless(line)));
    }

    fn write_error(&self, text: &str) {
        // There is nowhere left to tell of a failure to write here.
        _ = self.progress.suspend(|| anstream::stderr().write_all(text.as_bytes()));
    }

    /// Prints one line, with its control characters made harmless.
    pub fn line(&mut self, line: &str) {
        self.write(&[render::harmless(line).as_bytes(), b"\n"]);
    }

    /// The same for a line in pieces, whose styles show where colour is wanted.
    pub fn styled_line(&mut self, pieces: &[(Style, String)]) {
        let colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        for (style, text) in pieces {
            let style = if colour { *style } else { Style::new() };
            self.write(&[format!("{style}{}{style:#}", render::harmless(text)).as_bytes()]);
        }
        self.write(&[b"\n"]);
    }

    /// The columns that standard output is fitted into.
    pub fn columns(&self) -> usize {
        let size = terminal_size::terminal_size_of(io::stdout());
        size.map_or(crate::compact::DEFAULT_WIDTH, |(width, _)| width.0.into())
    }

    /// Prints a schema or a document: exactly, unless it goes to a terminal.
    pub fn document(&mut self, text: &str) {
        match self.is_terminal {
            true => text.lines().for_each(|line| self.line(line)),
            false => self.write(&[text.as_bytes()]),
        }
    }

    /// Prints the lines of a unified diff.
    pub fn diff(&mut self, diff: &str) {
        let colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
        self.write(&[render::diff(diff, colour).as_bytes()]);
    }

    pub fn json(&mut self, value: &impl Serialize) {
        self.write(&[json::line(value).as_bytes(), b"\n"]);
    }

    /// The same on standard error, for a command whose standard output has other data.
    pub fn json_error(&mut self, value: &impl Serialize) {
        self.flush();
        _ = self.progress.suspend(|| writeln!(io::stderr(), "{}", json::line(value)));
    }

    /// Prints what the argument parser has to say: help, the version, or an error.
    pub fn usage(&mut self, message: &clap::Error, arguments: &[OsString]) {
        let text = message.render().to_string();
        if !message.use_stderr() {
            self.write_failure = message.print().err();
        } else if arguments.iter().all(|it| !it.to_string_lossy().contains(render::is_harmful)) {
            _ = message.print();
        } else {
            text.lines().for_each(|line| _ = writeln!(io::stderr(), "{}", render::harmless(line)));
        }
        self.raise(if message.use_stderr() { Status::Trouble } else { Status::Success });
    }

    /// Asked while there is work left: whether to drop it, as its results can't be written.
    pub fn give_up_if_closed(&mut self) -> bool {
        if self.write_failure.as_ref().is_some_and(|it| it.kind() == io::ErrorKind::BrokenPipe) {
            self.raise(Status::Abandoned);
        }
        self.write_failure.is_some()
    }

    /// Whether results could not be written.
    pub fn is_closed(&self) -> bool {
        self.write_failure.is_some()
    }

    /// Gives the exit status.
    pub fn finish(mut self) -> u8 {
        self.progress.clear();
        self.flush();
        if let Some(cause) =
            self.write_failure.as_ref().filter(|it| it.kind() != io::ErrorKind::BrokenPipe)
        {
            let message = format!("cannot write to standard output: {}", describe(cause));
            self.fail(&Error::new(DiagnosticKind::Io, "io", message));
        }
        self.status as u8
    }

    fn write(&mut self, pieces: &[&[u8]]) {
        pieces.iter().for_each(|piece| self.pending.extend_from_slice(piece));
        let is_due = match self.is_terminal {
            true => self.progress.allows_output(),
            false => self.pending.len() >= BLOCK,
        };
        if is_due {
            self.flush();
        }
    }

    fn flush(&mut self) {
        if self.write_failure.is_none() && !self.pending.is_empty() {
            let write =
                |out: &mut dyn Write| out.write_all(&self.pending).and_then(|()| out.flush());
            let outcome = match self.is_terminal {
                true => self.progress.suspend(|| write(&mut anstream::stdout())),
                false => write(&mut io::stdout()),
            };
            self.write_failure = outcome.err();
        }
        self.pending.clear();
    }
}

/// For a document that is printed in pieces of whole characters: exactly, unless it goes to a
/// terminal.
impl Write for Console {
    fn write(&mut self, piece: &[u8]) -> io::Result<usize> {
        if self.is_terminal {
            let text = String::from_utf8_lossy(piece);
            let lines: Vec<_> = text.split('\n').map(render::harmless).collect();
            Console::write(self, &[lines.join("\n").as_bytes()]);
        } else {
            Console::write(self, &[piece]);
        }
        Write::flush(self).map(|()| piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Console::flush(self);
        self.write_failure.as_ref().map_or(Ok(()), |failure| Err(failure.kind().into()))
    }
}

/// The columns that source lines on standard error are fitted into.
fn error_columns() -> usize {
    let stated = std::env::var("COLUMNS").ok().and_then(|it| it.parse().ok()).filter(|&it| it > 0);
    let measured = || terminal_size::terminal_size_of(io::stderr()).map(|(it, _)| it.0.into());
    stated.or_else(measured).unwrap_or(annotate_snippets::renderer::DEFAULT_TERM_WIDTH)
}
