//! Sessions, and clients that misbehave.

use std::io::Write;

use serde_json::{Value, json};

use super::editor::{Editor, list};
use crate::support::Folder;

fn framed(body: &str) -> String {
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

#[test]
fn the_exit_status_tells_whether_shutdown_came_first() {
    let session = |methods: &[&str]| {
        let message = |method: &&str| match *method {
            "exit" => framed(&json!({"jsonrpc": "2.0", "method": method}).to_string()),
            _ => framed(&json!({"jsonrpc": "2.0", "id": 1, "method": method}).to_string()),
        };
        Folder::with(&[]).pipe(methods.iter().map(message).collect::<String>(), "lsp")
    };
    session(&["initialize", "shutdown", "exit"]).exits(0);
    session(&["initialize", "exit"]).exits(1);
    assert!(session(&["shutdown"]).exits(1).stdout.contains("-32002"));
}

#[test]
fn bad_messages_get_errors_and_the_session_goes_on() {
    let mut editor = Editor::with(&[("a.xscs", "element $a")]);
    let connection = &mut editor.connection;
    write!(connection.server.stdin.as_ref().unwrap(), "{}{}", framed("{oops"), framed("[]"))
        .unwrap();
    connection.notify("textDocument/didChange", json!({"textDocument": 7}));
    connection.notify("$/unheardOf", Value::Null);
    assert_eq!(connection.request("unheardOf", Value::Null).unwrap_err().code, -32601);
    assert_eq!(connection.request("textDocument/hover", json!([1])).unwrap_err().code, -32602);
    let unopened = json!({"textDocument": {"uri": "?"}, "position": {"line": 0, "character": 0}});
    assert_eq!(connection.request("textDocument/hover", unopened).unwrap(), Value::Null);
    assert_eq!(list(&editor.ask("definition")).len(), 1);
}

#[test]
fn an_absurd_length_is_only_a_message_that_never_ends() {
    let header = format!("Content-Length: {}\r\n\r\n{{}}", u64::MAX);
    assert_eq!(Folder::with(&[]).pipe(header, "lsp").exits(1).stderr, "");
}

#[test]
fn any_uri_can_be_open() {
    let mut editor = Editor::with(&[("a.xscs", "$")]);
    for uri in [
        "untitled:Untitled-1",
        "file:///no/such/%FF%00.xscs",
        "file://host/a.xscs",
        "git:/a.xscs?ref=x",
        "",
    ] {
        assert_eq!(
            editor.connection.open(uri, "element a { B }")[0]["code"],
            "src-resolve",
            "{uri}"
        );
        let beyond =
            json!({"start": {"line": 9, "character": 9}, "end": {"line": 0, "character": 99}});
        let change = json!({"range": beyond, "text": " complexType B"});
        assert_eq!(editor.connection.change(uri, 1, change), json!([]), "{uri}");
    }
}

#[test]
fn every_request_is_answered_at_every_stage_of_typing() {
    let text =
        "namespace p \"u\"\n/* é */ element \\key { (b{xs:int{[1,2)}}, @g, c)? element c { p:T } }";
    let mut editor = Editor::with(&[("a.xscs", "$")]);
    let uri = editor.uri("a.xscs");
    for (version, (end, _)) in (1..).zip(text.char_indices()) {
        editor.connection.change(&uri, version, json!({"text": &text[..end]}));
        let at = json!({"line": 1, "character": end.saturating_sub(18)});
        let params = json!({
            "textDocument": {"uri": uri},
            "position": at,
            "range": {"start": at, "end": at},
            "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1},
            "options": {"tabSize": 2, "insertSpaces": true},
        });
        for method in
            ["completion", "hover", "references", "documentSymbol", "codeAction", "formatting"]
        {
            let answer =
                editor.connection.request(&format!("textDocument/{method}"), params.clone());
            assert!(answer.is_ok(), "{method} in {:?}: {answer:?}", &text[..end]);
        }
    }
}
