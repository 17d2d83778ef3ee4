//! Messages in and out. Unlike `lsp_server::Connection`, this outlives one that is malformed.

use std::io::{self, ErrorKind, Write};
use std::sync::mpsc::{Receiver, channel};
use std::thread;

use lsp_server::{ErrorCode, Message};
use serde_json::json;

/// The messages on standard input, with `None` for each that makes no sense. They are read ahead,
/// so that the server can tell when it has caught up with the typing.
pub(super) fn incoming() -> Receiver<Option<Message>> {
    let (sender, receiver) = channel();
    thread::spawn(move || {
        loop {
            let message = match Message::read(&mut io::stdin().lock()) {
                Ok(Some(message)) => Some(message),
                Err(error) if error.kind() == ErrorKind::InvalidData => None,
                Ok(None) | Err(_) => return,
            };
            if sender.send(message).is_err() {
                return;
            }
        }
    });
    receiver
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
