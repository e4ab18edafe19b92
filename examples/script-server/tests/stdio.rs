//! Talks to the server as an editor does.

use lsp_server::{ErrorCode, Message, Notification, Request, Response};
use serde_json::{Value, json};
use std::io::BufReader;
use std::process::{Child, ChildStdout, Command, Stdio};

const URI: &str = "file:///caf%C3%A9.script";

/// The emoji is two UTF-16 units and four bytes, and `ö` one unit and two bytes.
const PROGRAM: &str = "größe = 1
def add(größe, step):
    total = größe + step
    def inner():
        return total
    return total
print(\"😀\", größe, add(1, 2))
";

struct Editor {
    server: Child,
    replies: BufReader<ChildStdout>,
}

impl Editor {
    /// Starts a server and opens `text`. Gives the diagnostics too.
    fn open(text: &str) -> (Self, Value) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_script-server"));
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut editor = Self { replies: BufReader::new(server.stdout.take().unwrap()), server };
        let started = editor.request("initialize", json!({ "capabilities": {} })).unwrap();
        assert_eq!(started["capabilities"]["definitionProvider"], true);
        editor.notify("initialized", json!({}));
        editor.notify("textDocument/didOpen", json!({ "textDocument": { "uri": URI, "text": text } }));
        let diagnostics = editor.diagnostics();
        (editor, diagnostics)
    }

    fn send(&mut self, message: Message) {
        message.write(self.server.stdin.as_mut().unwrap()).unwrap();
    }

    fn notify(&mut self, method: &str, params: Value) {
        self.send(Notification::new(method.to_owned(), params).into());
    }

    /// The result, or the code of the error.
    fn request(&mut self, method: &str, params: Value) -> Result<Value, i32> {
        self.send(Request::new(1.into(), method.to_owned(), params).into());
        let Ok(Some(Message::Response(Response { response_result, .. }))) = Message::read(&mut self.replies) else {
            panic!("no response to {method}")
        };
        response_result.map_err(|error| error.code)
    }

    fn diagnostics(&mut self) -> Value {
        let Ok(Some(Message::Notification(published))) = Message::read(&mut self.replies) else { panic!() };
        assert_eq!((&*published.method, &published.params["uri"]), ("textDocument/publishDiagnostics", &json!(URI)));
        published.params["diagnostics"].clone()
    }

    fn change(&mut self, text: &str) -> Value {
        let params = json!({ "textDocument": { "uri": URI }, "contentChanges": [{ "text": text }] });
        self.notify("textDocument/didChange", params);
        self.diagnostics()
    }

    fn ask(&mut self, feature: &str, line: usize, character: usize) -> Value {
        let params = json!({ "textDocument": { "uri": URI }, "position": { "line": line, "character": character } });
        self.request(&format!("textDocument/{feature}"), params).unwrap()
    }

    /// The labels that are offered at the end of `text`.
    fn offers(&mut self, text: &str) -> String {
        self.change(text);
        fields(&self.ask("completion", 999, 0), "label")
    }
}

/// Every session ends with an orderly shutdown.
impl Drop for Editor {
    fn drop(&mut self) {
        if !std::thread::panicking() {
            self.request("shutdown", Value::Null).unwrap();
            self.notify("exit", Value::Null);
            assert!(self.server.wait().unwrap().success());
        }
    }
}

fn range(line: usize, start: usize, end: usize) -> Value {
    json!({ "start": { "line": line, "character": start }, "end": { "line": line, "character": end } })
}

fn fields(list: &Value, field: &str) -> String {
    list.as_array().unwrap().iter().map(|it| it[field].as_str().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn diagnostics_follow_the_text() {
    let (mut editor, found) = Editor::open("x = \"😀\" + * 2\r\nbreak\r\n");
    assert_eq!([&found[0]["range"], &found[1]["range"]], [&range(0, 11, 12), &range(1, 0, 5)]);
    assert_eq!(found[1]["message"], "`break` outside a loop");
    assert_eq!(editor.change(PROGRAM), json!([]));
    assert_ne!(editor.change("("), json!([]));
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(editor.diagnostics(), json!([]));
}

#[test]
fn completion_replaces_the_half_typed_word() {
    let (mut editor, _) = Editor::open(PROGRAM);
    let edit = json!({ "range": range(6, 12, 15), "newText": "größe" });
    assert_eq!(editor.ask("completion", 6, 15), json!([{ "label": "größe", "kind": 6, "textEdit": edit }]));
}

#[test]
fn completion_knows_what_can_stand_where() {
    let (mut editor, _) = Editor::open("");
    let function = "def f(tally):\n    top = 1\n";
    assert_eq!(editor.offers(&format!("{function}    t")), "true tally top");
    assert_eq!(editor.offers(&format!("{function}    print(\"{{t")), "true tally top");
    assert_eq!(editor.offers(&format!("{function}t")), "true");
    assert!(editor.offers(&format!("{function}    # note\n    ")).ends_with("tally top f print len range"));
    assert_eq!(editor.offers("x = = 1\nif x:\n    pass\nel"), "elif else");
    assert_eq!(editor.offers("item = 1\nfor x i"), "in");
    for nothing in ["item = 1\ndef i", "# t", "print(\"t"] {
        assert_eq!(editor.offers(nothing), "", "{nothing}");
    }
}

#[test]
fn a_local_name_hides_a_global_one() {
    let (mut editor, _) = Editor::open(PROGRAM);
    assert_eq!(editor.ask("definition", 6, 17), json!({ "uri": URI, "range": range(0, 0, 5) }));
    assert_eq!(editor.ask("definition", 2, 12)["range"], range(1, 8, 13));
    assert_eq!(editor.ask("definition", 6, 19)["range"], range(1, 4, 7));
    assert_eq!(editor.ask("definition", 5, 12)["range"], range(2, 4, 9));
    // A function does not see the variables of the one around it.
    assert_eq!(editor.ask("definition", 4, 16), Value::Null);
}

#[test]
fn a_broken_program_has_an_outline() {
    let (mut editor, _) = Editor::open(&PROGRAM.replace("step):", "step)").replace("+ step", "+"));
    let outline = editor.ask("documentSymbol", 0, 0);
    assert_eq!(fields(&outline, "name"), "größe add inner");
    assert_eq!(outline[2]["containerName"], "add");
    assert_eq!(editor.ask("definition", 2, 12)["range"], range(1, 8, 13));
}

#[test]
fn only_a_whole_program_is_formatted() {
    let (mut editor, _) = Editor::open("x=[\"😀\",1]#é");
    assert_eq!(
        editor.ask("formatting", 0, 0),
        json!([{ "range": range(0, 0, 12), "newText": "x = [\"😀\", 1]  #é\n" }])
    );
    editor.change("x=[1,,2]");
    assert_eq!(editor.ask("formatting", 0, 0), json!([]));
}

#[test]
fn a_bad_request_gets_an_error() {
    let (mut editor, _) = Editor::open("");
    let elsewhere = json!({ "textDocument": { "uri": "file:///other" } });
    assert_eq!(editor.request("textDocument/hover", json!({})), Err(ErrorCode::MethodNotFound as i32));
    assert_eq!(editor.request("textDocument/completion", json!({})), Err(ErrorCode::InvalidParams as i32));
    assert_eq!(editor.request("textDocument/formatting", elsewhere), Err(ErrorCode::InvalidParams as i32));
}

#[test]
fn every_half_typed_program_gets_answers() {
    let (mut editor, _) = Editor::open("");
    for (end, _) in PROGRAM.char_indices() {
        editor.change(&PROGRAM[..end]);
        assert!(editor.ask("completion", 999, 0).is_array() && editor.ask("documentSymbol", 0, 0).is_array());
    }
}
