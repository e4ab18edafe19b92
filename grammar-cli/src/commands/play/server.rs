//! The HTTP server: the page's files, the starting points, and the questions that the page asks.
//!
//! Any site that the user has open can send requests to the loopback address, or point a name of its own at it. So a
//! request must name this server as its host, and as its origin if it has one.

use super::starts;
use super::workers::{Question, Unanswered, Workers};
use crate::draw::THEME;
use crate::failure::{Failure, Outcome};
use oxhttp::model::header::{CONTENT_TYPE, HOST, ORIGIN};
use oxhttp::model::{Body, HeaderName, HeaderValue, Method, Request, Response, StatusCode};
use oxhttp::{ListeningServer, Server};
use serde_json::{Value, json};
use std::io::{self, Read};
use std::net::{Ipv4Addr, TcpListener};
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

const REQUEST_BYTES: u64 = 1 << 20;
const CONNECTIONS: usize = 64;
const IDLE_TIME: Duration = Duration::from_secs(120);

const HTML: &str = "text/html; charset=utf-8";
const CSS: &str = "text/css; charset=utf-8";
const SCRIPT: &str = "text/javascript; charset=utf-8";
const JSON: &str = "application/json";

/// Each has a path, a media type and a content. No path is ever looked up on the disk.
const FILES: [[&str; 3]; 11] = [
    ["/", HTML, include_str!("page/index.html")],
    ["/theme.css", CSS, THEME],
    ["/play.css", CSS, include_str!("page/play.css")],
    ["/main.js", SCRIPT, include_str!("page/main.js")],
    ["/dom.js", SCRIPT, include_str!("page/dom.js")],
    ["/editor.js", SCRIPT, include_str!("page/editor.js")],
    ["/drawing.js", SCRIPT, include_str!("page/drawing.js")],
    ["/tree.js", SCRIPT, include_str!("page/tree.js")],
    ["/stepper.js", SCRIPT, include_str!("page/stepper.js")],
    ["/steps.js", SCRIPT, include_str!("page/steps.js")],
    ["/tables.js", SCRIPT, include_str!("page/tables.js")],
];

const HEADERS: [(&str, &str); 4] = [
    (
        "content-security-policy",
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:; \
         base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    ),
    ("cross-origin-resource-policy", "same-origin"),
    ("x-content-type-options", "nosniff"),
    ("cache-control", "no-store"),
];

struct Playground {
    file: Option<PathBuf>,
    workers: Workers,
}

/// A status other than 200, and its reason for the user.
struct Refusal(StatusCode, String);

/// Listens on `port`, or else on a free one, and tells which.
pub fn start(file: Option<PathBuf>, port: Option<u16>) -> Outcome<(u16, ListeningServer)> {
    let cannot_start = |cause: io::Error| Failure::WrongCall(format!("cannot start the playground: {cause}"));
    let workers = Workers::new().map_err(cannot_start)?;
    let playground = Arc::new(Playground { file, workers });
    let listen_on_free_port = || {
        let port = TcpListener::bind((Ipv4Addr::LOCALHOST, 0))?.local_addr()?.port();
        listen(&playground, port)
    };
    match port {
        // The library does not tell which port it got, so we find one first. Another program may take it in between.
        None | Some(0) => listen_on_free_port().or_else(|_| listen_on_free_port()).map_err(cannot_start),
        Some(port) => listen(&playground, port)
            .map_err(|cause| Failure::WrongCall(format!("cannot listen on port {port}: {cause}"))),
    }
}

fn listen(playground: &Arc<Playground>, port: u16) -> io::Result<(u16, ListeningServer)> {
    let playground = Arc::clone(playground);
    let server = Server::new(move |request| {
        let answer = require_own_page(request, port).and_then(|()| playground.respond(request));
        answer.unwrap_or_else(|Refusal(status, reason)| response(status, JSON, json!({ "error": reason }).to_string()))
    });
    let server = server.with_max_concurrent_connections(CONNECTIONS).with_global_timeout(IDLE_TIME);
    Ok((port, server.bind((Ipv4Addr::LOCALHOST, port)).spawn()?))
}

fn require_own_page(request: &Request<Body>, port: u16) -> Result<(), Refusal> {
    let is_own = |authority: &str| {
        let (host, given_port) = authority.split_once(':').unwrap_or((authority, "80"));
        (host == "127.0.0.1" || host.eq_ignore_ascii_case("localhost")) && given_port == port.to_string()
    };
    let values = |name| request.headers().get_all(name).into_iter().map(|value| value.to_str().unwrap_or_default());
    let names_own_host = request.uri().authority().is_some_and(|it| is_own(it.as_str())) && values(HOST).all(is_own);
    let has_own_origin = values(ORIGIN).all(|origin| origin.strip_prefix("http://").is_some_and(is_own));
    if names_own_host && has_own_origin {
        return Ok(());
    }
    Err(Refusal(StatusCode::FORBIDDEN, format!("this server answers only its own page, http://127.0.0.1:{port}/")))
}

impl Playground {
    fn respond(&self, request: &mut Request<Body>) -> Result<Response<Body>, Refusal> {
        let path = request.uri().path();
        let file = FILES.into_iter().find(|&[file_path, ..]| file_path == path);
        match (request.method(), path, file) {
            (&Method::GET, _, Some([_, media_type, content])) => Ok(response(StatusCode::OK, media_type, content)),
            (&Method::GET, "/starts", _) => Ok(response(StatusCode::OK, JSON, self.starts().to_string())),
            (&Method::POST, "/ask", _) => Ok(response(StatusCode::OK, JSON, self.ask(&read_json(request)?)?)),
            _ => Err(Refusal(StatusCode::NOT_FOUND, "there is nothing here".to_owned())),
        }
    }

    /// The file is read each time, so that reloading the page shows what an editor has saved.
    fn starts(&self) -> Value {
        let own = self.file.as_deref().map(starts::of_file).transpose();
        let error = own.as_ref().err().map(Failure::to_string);
        let starts: Vec<_> = own.ok().flatten().into_iter().chain(starts::built_in()).collect();
        json!({ "starts": starts, "error": error })
    }

    fn ask(&self, body: &Value) -> Result<String, Refusal> {
        let (Some(page), Some(source)) = (body["page"].as_str(), body["source"].as_str()) else {
            return Err(Refusal(StatusCode::BAD_REQUEST, "the request needs a `page` and a `source`".to_owned()));
        };
        let question = Question { page, source, is_file: body["is_file"] == true, content: &body["question"] };
        self.workers.ask(&question).map_err(|unanswered| {
            let status = match unanswered {
                Unanswered::Superseded => StatusCode::CONFLICT,
                Unanswered::TooSlow | Unanswered::TooLarge => StatusCode::UNPROCESSABLE_ENTITY,
                Unanswered::NoProcess(_) | Unanswered::Crashed => StatusCode::INTERNAL_SERVER_ERROR,
            };
            Refusal(status, unanswered.to_string())
        })
    }
}

fn read_json(request: &mut Request<Body>) -> Result<Value, Refusal> {
    // A form on another site cannot send this type.
    if !request.headers().get(CONTENT_TYPE).is_some_and(|it| it.as_bytes().starts_with(JSON.as_bytes())) {
        return Err(Refusal(StatusCode::UNSUPPORTED_MEDIA_TYPE, format!("the request must be {JSON}")));
    }
    let malformed = |cause: &dyn std::error::Error| Refusal(StatusCode::BAD_REQUEST, format!("bad request: {cause}"));
    let mut body = Vec::new();
    request.body_mut().take(REQUEST_BYTES + 1).read_to_end(&mut body).map_err(|cause| malformed(&cause))?;
    if body.len() as u64 > REQUEST_BYTES {
        let reason = format!("the playground takes at most {} MiB of grammar and input", REQUEST_BYTES >> 20);
        return Err(Refusal(StatusCode::PAYLOAD_TOO_LARGE, reason));
    }
    serde_json::from_slice(&body).map_err(|cause| malformed(&cause))
}

fn response(status: StatusCode, media_type: &'static str, body: impl Into<Body>) -> Response<Body> {
    let mut response = Response::new(body.into());
    *response.status_mut() = status;
    for (name, value) in HEADERS.into_iter().chain([("content-type", media_type)]) {
        response.headers_mut().insert(HeaderName::from_static(name), HeaderValue::from_static(value));
    }
    response
}
