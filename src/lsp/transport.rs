//! Messages in and out. Unlike `lsp_server::Connection`, this outlives one that is malformed.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{Receiver, channel};
use std::thread;

use lsp_server::{ErrorCode, Message};
use serde_json::json;

/// The messages on standard input, with `None` for each that makes no sense. They are read ahead,
/// so that the server can tell when it has caught up with the typing.
pub(super) fn incoming() -> Receiver<Option<Message>> {
    let (sender, receiver) = channel();
    thread::spawn(move || {
        while let Some(body) = next_body(&mut io::stdin().lock()) {
            if sender.send(serde_json::from_slice(&body).ok()).is_err() {
                return;
            }
        }
    });
    receiver
}

/// `None` at the end of the input. Memory follows the bytes that come, not the length announced.
fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut length = 0;
    loop {
        let line = input.split(b'\n').next()?.ok()?;
        match String::from_utf8_lossy(&line).trim().split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = value.trim().parse().unwrap_or(0);
            }
            None if line.trim_ascii().is_empty() => {
                let mut body = Vec::new();
                let read = input.take(length).read_to_end(&mut body).ok()?;
                return (read as u64 == length).then_some(body);
            }
            _ => {}
        }
    }
}

pub(super) fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::stdout().lock())
}

/// Answers what could not be read. A `Response` can't have the null id that this needs.
pub(super) fn refuse_malformed() -> io::Result<()> {
    let error = json!({"code": ErrorCode::ParseError as i32, "message": "not a JSON-RPC message"});
    let body = json!({"jsonrpc": "2.0", "id": null, "error": error}).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
