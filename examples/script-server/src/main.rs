//! A language server for the language of `examples/script`. It talks to an editor on standard input and output.
//!
//! ```text
//! cargo install --path examples/script-server
//! ```
//!
//! This file keeps the open files and passes messages on. `features` works out the answers, from the grammar and the
//! formatter of the interpreter. The manual's page on editors tells how to set it up.

#[allow(dead_code, reason = "programs are compiled for their errors, and never run")]
#[path = "../../script/code.rs"]
mod code;
mod features;
#[path = "../../script/format.rs"]
mod format;
mod names;
mod protocol;
#[path = "../../script/syntax.rs"]
mod syntax;
#[allow(dead_code, reason = "programs are compiled for their errors, and never run")]
#[path = "../../script/value.rs"]
mod value;

use features::Document;
use lsp_server::{Connection, ErrorCode, Message, Notification, Request, Response};
use protocol::Parameters;
use serde_json::{Value, json};
use std::collections::HashMap;
use std::error::Error;
use std::process::ExitCode;

/// With this kind of synchronisation, each change brings the whole text.
const FULL_SYNC: u8 = 1;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let (connection, threads) = Connection::stdio();
    connection.initialize(json!({
        "textDocumentSync": { "openClose": true, "change": FULL_SYNC },
        "completionProvider": {},
        "documentSymbolProvider": true,
        "definitionProvider": true,
        "documentFormattingProvider": true,
    }))?;
    let mut server = Server::default();
    let mut status = ExitCode::FAILURE;
    for message in &connection.receiver {
        match message {
            Message::Request(request) if connection.handle_shutdown(&request)? => status = ExitCode::SUCCESS,
            Message::Request(request) => connection.sender.send(server.respond(request).into())?,
            Message::Notification(notification) => {
                if let Some(diagnostics) = server.update(notification) {
                    connection.sender.send(diagnostics.into())?;
                }
            }
            Message::Response(_) => {}
        }
    }
    drop(connection);
    threads.join()?;
    Ok(status)
}

#[derive(Default)]
struct Server {
    /// The text of each open file, by its URI.
    texts: HashMap<String, String>,
}

impl Server {
    /// Notes that a file has been opened, changed or closed, and gives its diagnostics.
    fn update(&mut self, Notification { method, params }: Notification) -> Option<Notification> {
        let Parameters { text_document, mut content_changes, .. } = serde_json::from_value(params).ok()?;
        let uri = text_document.uri;
        match method.as_str() {
            "textDocument/didOpen" => self.texts.insert(uri.clone(), text_document.text?),
            "textDocument/didChange" => self.texts.insert(uri.clone(), content_changes.pop()?.text),
            "textDocument/didClose" => self.texts.remove(&uri),
            _ => return None,
        };
        let diagnostics = self.texts.get(&uri).map_or(json!([]), |text| Document::new(&uri, text).diagnostics());
        let params = json!({ "uri": uri, "diagnostics": diagnostics });
        Some(Notification::new("textDocument/publishDiagnostics".to_owned(), params))
    }

    fn respond(&self, Request { id, method, params }: Request) -> Response {
        let feature: fn(&Document, usize) -> Value = match method.as_str() {
            "textDocument/completion" => |document, caret| document.completions(caret),
            "textDocument/definition" => |document, caret| document.definition(caret),
            "textDocument/documentSymbol" => |document, _| document.outline(),
            "textDocument/formatting" => |document, _| document.formatting(),
            _ => return Response::new_err(id, ErrorCode::MethodNotFound as i32, format!("unknown method {method}")),
        };
        match self.document(params) {
            Ok((document, caret)) => Response::new_ok(id, feature(&document, caret)),
            Err(error) => Response::new_err(id, ErrorCode::InvalidParams as i32, error.to_string()),
        }
    }

    /// The file that a request is about, and the offset of its position, if it has one.
    fn document(&self, params: Value) -> Result<(Document<'_>, usize), Box<dyn Error>> {
        let Parameters { text_document, position, .. } = serde_json::from_value(params)?;
        let (uri, text) = self.texts.get_key_value(&text_document.uri).ok_or("the file is not open")?;
        let document = Document::new(uri, text);
        let caret = document.offset(position);
        Ok((document, caret))
    }
}
