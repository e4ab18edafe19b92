//! `grammar play`: its server, on a port of its own for each test. `tests/browser` has the tests of the page.

use crate::{AMBIGUOUS, CALCULATOR, Folder, TEXTBOOK, assert_has, run};
use serde_json::{Value, json};
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::process::{Child, Stdio};

struct Playground {
    process: Child,
    port: u16,
    folder: Folder,
}

struct Reply {
    status: u16,
    head: String,
    body: String,
}

impl Playground {
    fn start() -> Self {
        Self::in_folder(Folder::new(), &["play"])
    }

    fn in_folder(folder: Folder, arguments: &[&str]) -> Self {
        let mut process = folder.command(arguments).stdout(Stdio::piped()).spawn().unwrap();
        let mut line = String::new();
        BufReader::new(process.stdout.take().unwrap()).read_line(&mut line).unwrap();
        let port = line.split("http://127.0.0.1:").nth(1).and_then(|rest| rest.split('/').next()).expect(&line);
        Self { process, port: port.parse().unwrap(), folder }
    }

    /// `headers` are whole lines, in which `PORT` stands for the server's.
    fn send(&self, request: &str, headers: &str, body: &str) -> Reply {
        let mut stream = TcpStream::connect((Ipv4Addr::LOCALHOST, self.port)).unwrap();
        let headers = headers.replace("PORT", &self.port.to_string());
        let head = format!("{request} HTTP/1.1\r\n{headers}Connection: close\r\nContent-Length: {}", body.len());
        stream.write_all(format!("{head}\r\n\r\n{body}").as_bytes()).unwrap();
        let mut reply = String::new();
        stream.read_to_string(&mut reply).unwrap();
        let (head, body) = reply.split_once("\r\n\r\n").unwrap();
        Reply { status: head[9..12].parse().unwrap(), head: head.to_owned(), body: body.to_owned() }
    }

    fn get(&self, path: &str) -> Reply {
        self.send(&format!("GET {path}"), "Host: 127.0.0.1:PORT\r\n", "")
    }

    fn post(&self, body: &str) -> Reply {
        self.send("POST /ask", "Host: 127.0.0.1:PORT\r\nContent-Type: application/json\r\n", body)
    }

    fn ask(&self, source: &str, question: Value) -> Value {
        let reply = self.post(&json!({ "page": "test", "source": source, "question": question }).to_string());
        assert_eq!(reply.status, 200, "{}", reply.body);
        serde_json::from_str(&reply.body).unwrap()
    }

    fn steps(&self, source: &str, method: &str, input: &str) -> Value {
        self.ask(source, json!({ "kind": "steps", "method": method, "input": input }))
    }

    fn starts(&self) -> Vec<Value> {
        list(&serde_json::from_str::<Value>(&self.get("/starts").body).unwrap()["starts"]).to_vec()
    }
}

impl Drop for Playground {
    fn drop(&mut self) {
        _ = self.process.kill();
        _ = self.process.wait();
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("no list: {value}"))
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap_or_else(|| panic!("no text: {value}"))
}

#[test]
fn serves_all_that_the_page_needs_and_no_file_from_the_disk() {
    let playground = Playground::in_folder(Folder::new().with("other.g", TEXTBOOK), &["play"]);
    let mut paths = vec!["/".to_owned()];
    let mut done = 0;
    while let Some(path) = paths.get(done) {
        let reply = playground.get(path);
        assert_eq!(reply.status, 200, "{path}");
        assert_has(&reply.head, &["default-src 'none'", "nosniff"]);
        let is_link = |word: &&str| word.ends_with(".js") || word.ends_with(".css");
        for link in reply.body.split('"').filter(is_link).map(|link| link.trim_start_matches('.').to_owned()) {
            if !paths.contains(&link) {
                paths.push(link);
            }
        }
        done += 1;
    }
    assert_eq!(paths.len(), 11);
    assert_eq!(playground.get("/other.g").status, 404);
}

#[test]
fn refuses_other_hosts_and_origins() {
    let playground = Playground::start();
    let status = |headers: &str| playground.send("GET /starts", headers, "").status;
    assert_eq!(status("Host: localhost:PORT\r\nOrigin: http://localhost:PORT\r\n"), 200);
    for host in ["other.invalid:PORT", "localhost.other.invalid:PORT", "127.0.0.1", "127.0.0.1:1"] {
        assert_eq!(status(&format!("Host: {host}\r\n")), 403, "{host}");
    }
    for origin in ["http://other.invalid", "null", "http://127.0.0.1:1", "https://127.0.0.1:PORT"] {
        assert_eq!(status(&format!("Host: 127.0.0.1:PORT\r\nOrigin: {origin}\r\n")), 403, "{origin}");
    }
}

#[test]
fn refuses_large_and_malformed_requests_and_goes_on() {
    let playground = Playground::start();
    assert_eq!(playground.post(&" ".repeat((1 << 20) + 1)).status, 413);
    assert_eq!(playground.post("{").status, 400);
    assert_eq!(playground.post("{}").status, 400);
    assert_eq!(playground.send("POST /ask", "Host: 127.0.0.1:PORT\r\nContent-Type: text/plain\r\n", "{}").status, 415);
    assert_eq!(playground.ask(TEXTBOOK, json!({ "kind": "other" }))["error"], "there is no such question");
    assert_eq!(playground.ask(TEXTBOOK, json!({ "kind": "overview" }))["grammars"][0]["backend"], "descent");
}

#[test]
fn a_wrong_call_fails_at_once() {
    assert_has(&Folder::new().run(&["play", "absent.g"]).fails(2), &["cannot read absent.g"]);
    let playground = Playground::start();
    let port = playground.port.to_string();
    assert_has(&Folder::new().run(&["play", "--port", &port]).fails(2), &["cannot listen on port"]);
}

#[test]
fn offers_the_file_as_it_is_now_and_writes_nothing() {
    let playground = Playground::in_folder(Folder::new().with("g.rs", CALCULATOR), &["play", "g.rs"]);
    assert_eq!(playground.starts()[0]["source"], CALCULATOR);
    let path = playground.folder.0.join("g.rs");
    std::fs::write(&path, TEXTBOOK).unwrap();
    assert_eq!(playground.starts()[0]["source"], TEXTBOOK);
    let edit = json!({ "page": "test", "source": AMBIGUOUS, "is_file": true, "question": { "kind": "overview" } });
    assert_has(&playground.post(&edit.to_string()).body, &["shift/reduce conflict"]);
    assert_eq!(std::fs::read_to_string(path).unwrap(), TEXTBOOK);
    assert_eq!(std::fs::read_dir(&playground.folder.0).unwrap().count(), 1);
}

#[test]
fn reads_the_fragments_of_the_saved_file_and_no_others() {
    let fragment = |rule: &str| format!("grammar::fragment! {{ pub part; {rule} }}");
    let using = |module: &str| format!("mod {module}; grammar::grammar! {{ use {module}::part; pub s -> item; }}");
    let folder = Folder::new().with("main.rs", using("used")).with("used.rs", fragment("item -> absent;"));
    let playground = Playground::in_folder(folder.with("other.rs", fragment("item -> hidden;")), &["play", "main.rs"]);
    let first_mark = |module: &str, is_file: bool| {
        let question = json!({ "kind": "overview" });
        let request = json!({ "page": "test", "source": using(module), "is_file": is_file, "question": question });
        serde_json::from_str::<Value>(&playground.post(&request.to_string()).body).unwrap()["marks"][0].take()
    };
    assert_eq!(first_mark("used", true)["place"], json!({ "words": "line 1 of used.rs", "span": null }));
    assert_has(text(&first_mark("other", true)["title"]), &["does not use the module `other`"]);
    assert_has(text(&first_mark("used", false)["title"]), &["does not use the module `used`"]);
}

#[test]
fn the_starting_points_parse_their_inputs() {
    let playground = Playground::start();
    let starts = playground.starts();
    assert_eq!(starts.len(), 16);
    // The largest take seconds to compile in a debug build, and are left to the tests in the browser.
    for start in starts.iter().filter(|start| text(&start["source"]).len() < 5_000) {
        let answer = playground.ask(text(&start["source"]), json!({ "kind": "tree", "input": start["input"] }));
        let shows_a_conflict = ["An ambiguous grammar", "The dangling else"].contains(&text(&start["title"]));
        assert_eq!(answer["mark_count"] == 0, !shows_a_conflict, "{}: {answer}", start["title"]);
    }
}

#[test]
fn draws_conflicts_with_the_users_text_escaped() {
    let answer = Playground::start().ask(r#"e -> e "<blink>" e | "n";"#, json!({ "kind": "overview" }));
    let html = text(&answer["grammars"][0]["conflicts_html"]);
    assert_eq!(html.matches("<svg").count(), 2);
    assert!(html.contains("&lt;blink&gt;") && !html.contains("<blink>"), "{html}");
}

#[test]
fn counts_places_in_utf16_units() {
    let playground = Playground::start();
    let overview = playground.ask(r#"s -> "😀" nothing;"#, json!({ "kind": "overview" }));
    assert_eq!(overview["marks"][0]["place"]["span"], json!([10, 17]));
    let parsed = playground.ask(r#"s -> "😀" "é";"#, json!({ "kind": "tree", "input": "😀 é" }));
    let spans: Vec<_> = list(&parsed["nodes"]).iter().map(|node| &node["span"]).collect();
    assert_eq!(json!(spans), json!([[0, 4], [0, 2], [3, 4]]));
}

/// The entry that `step` needs in its cell of the table, if it reads one.
fn wanted_entry(step: &Value) -> Option<String> {
    match text(&step["action"]) {
        "shift" => Some(format!("s{}", text(&step["target"]))),
        "reduce" => Some(format!("r{}", step["number"])),
        "predict" | "undo" => {
            let names: Vec<_> = list(&step["symbols"]).iter().map(|symbol| text(&symbol["name"])).collect();
            Some(if names.is_empty() { "ε".to_owned() } else { names.join(" ") })
        }
        _ => None,
    }
}

#[test]
fn each_step_is_that_of_the_trace_and_stands_in_its_cell() {
    let playground = Playground::start();
    let soft = r#"ID = r"[a-z]+"; #[soft] LET = "let"; s -> (LET ID "=" ID | "!" ID) ++ ";";"#;
    let placed = r#"ID = r"[a-z]+"; implied END; s -> (ID (#[adjacent] "!")? END)*;"#;
    let cases = [
        (TEXTBOOK, "id + id * ( id )"),
        (CALCULATOR, "1 + 2 * 3 - 4"),
        (soft, "let let = a; ! let"),
        (placed, "a!\nb"),
    ];
    for (source, input) in cases {
        for method in ["ll1", "backtrack", "lalr", "lr1", "glr"] {
            let answer = playground.steps(source, method, input);
            let trace = run("parse", source, &["--parser", method, "--trace", "--text", input]).ok();
            assert_eq!(list(&answer["steps"]).len(), trace.lines().count() - 1, "{method}: {trace}");
            for (step, line) in list(&answer["steps"]).iter().zip(trace.lines().skip(1)) {
                assert_has(line, &[&format!("  {}", text(&step["action"]))]);
                let Some(entry) = wanted_entry(step) else { continue };
                let row = list(&answer["table"]["rows"]).iter().find(|row| row["name"] == step["row"]).unwrap();
                let cell = &row["cells"][step["column"].to_string()];
                assert_eq!(*cell, json!([entry]), "{method}: {step} in {row}");
            }
        }
    }
}

#[test]
fn a_parse_that_fails_at_once_shows_its_entry_on_the_stack() {
    let playground = Playground::start();
    for input in ["+", "?", ""] {
        let answer = playground.steps(TEXTBOOK, "ll1", input);
        let [step] = list(&answer["steps"]) else { panic!("{answer}") };
        assert_eq!([&step["action"], &step["row"], &step["stack"][1]["name"]], ["error", "E", "$"]);
    }
}

#[test]
fn a_method_with_conflicts_still_shows_its_table() {
    let answer = Playground::start().steps(AMBIGUOUS, "lalr", "n");
    assert_eq!(answer["error"], "this method meets 1 shift/reduce conflict");
    let cells = list(&answer["table"]["rows"]).iter().flat_map(|row| row["cells"].as_object().unwrap().values());
    assert_eq!(cells.filter(|cell| list(cell).len() == 2).count(), 1);
}

#[test]
fn a_later_question_stops_one_that_takes_long() {
    let playground = Playground::start();
    let cubic = r#"#![parser(backtrack)] #![allow(ambiguity)] e -> e e | "a";"#;
    let slow = json!({ "kind": "steps", "method": "backtrack", "input": "a".repeat(2_000) });
    let request = json!({ "page": "test", "source": cubic, "question": slow }).to_string();
    let quick = json!({ "page": "test", "source": TEXTBOOK, "question": { "kind": "overview" } }).to_string();
    std::thread::scope(|scope| {
        let waiting = scope.spawn(|| playground.post(&request));
        // Which of the two arrives first is up to the scheduler.
        while !waiting.is_finished() {
            playground.post(&quick);
        }
        assert_eq!(waiting.join().unwrap().status, 409);
    });
    assert_eq!(playground.post(&quick).status, 200);
}

#[test]
fn a_grammar_past_a_limit_gets_its_error() {
    let deep = format!("s -> {}\"a\"{};", "(".repeat(20_000), ")".repeat(20_000));
    let answer = Playground::start().ask(&deep, json!({ "kind": "overview" }));
    assert_has(text(&answer["marks"][0]["title"]), &["64"]);
}
