//! The child processes that answer questions, one for each open page.
//!
//! A worker is given one grammar's source as a line of JSON. Then it reads a question and writes an answer, a line each,
//! for as long as that source stays the same. A page needs only the answer to its latest question, so a worker that is
//! still busy when the next one comes is replaced.

use serde_json::{Value, json};
use std::io::{self, BufRead, BufReader, Read, Write};
use std::path::PathBuf;
use std::process::{Child, ChildStdin, ChildStdout, Command, Stdio};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// The workers that are kept. The one that has been idle longest makes room, and is started again if its page asks.
const WORKERS: usize = 4;
const TIME_LIMIT: Duration = Duration::from_secs(30);
const ANSWER_BYTES: u64 = 16 << 20;

pub struct Question<'a> {
    /// Tells the page that asks from the others.
    pub page: &'a str,
    pub source: &'a str,
    /// Whether `source` stands for the user's file, and so may use that file's fragments.
    pub is_file: bool,
    pub content: &'a Value,
}

#[derive(Debug, thiserror::Error)]
pub enum Unanswered {
    #[error("a later question has taken this one's place")]
    Superseded,
    #[error("this was stopped after {} seconds; the other subcommands have no such limit", TIME_LIMIT.as_secs())]
    TooSlow,
    #[error("the result is too large for a page; the other subcommands can print it")]
    TooLarge,
    #[error("cannot start a process: {0}")]
    NoProcess(#[from] io::Error),
    #[error("the analysis ended without a result; `grammar check` or `grammar parse` may tell why")]
    Crashed,
}

pub struct Workers {
    program: PathBuf,
    /// The one used last is at the end.
    running: Mutex<Vec<Arc<Worker>>>,
}

struct Worker {
    page: String,
    /// The first line that it was sent.
    grammar: String,
    process: Mutex<Child>,
    pipes: Mutex<Pipes>,
    is_busy: AtomicBool,
    is_stopped: AtomicBool,
}

struct Pipes {
    questions: ChildStdin,
    answers: Receiver<Result<String, Unanswered>>,
}

/// No lock guards anything that a panic could leave half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Workers {
    pub fn new() -> io::Result<Self> {
        Ok(Self { program: std::env::current_exe()?, running: Mutex::default() })
    }

    /// The answer, as JSON.
    pub fn ask(&self, question: &Question) -> Result<String, Unanswered> {
        let worker = self.claim(question)?;
        let answer = worker.ask(question.content);
        match answer {
            Ok(_) => worker.is_busy.store(false, Ordering::SeqCst),
            Err(_) => worker.stop(),
        }
        answer
    }

    /// A worker that has the question's grammar, marked as busy.
    fn claim(&self, question: &Question) -> io::Result<Arc<Worker>> {
        let grammar = json!({ "source": question.source, "is_file": question.is_file }).to_string();
        let mut running = lock(&self.running);
        let own = running.iter().position(|worker| worker.page == question.page);
        let oldest = (running.len() == WORKERS).then_some(0);
        let worker = match own.or(oldest).map(|index| running.remove(index)) {
            Some(idle) if own.is_some() && idle.grammar == grammar && !idle.is_busy.swap(true, Ordering::SeqCst) => {
                idle
            }
            replaced => {
                replaced.inspect(|worker| worker.stop());
                Arc::new(self.start(question.page, grammar)?)
            }
        };
        running.push(Arc::clone(&worker));
        Ok(worker)
    }

    fn start(&self, page: &str, grammar: String) -> io::Result<Worker> {
        let mut command = Command::new(&self.program);
        // It gets all that follows `grammar play` in the server's own call.
        command.args(["play", "--worker"]).args(std::env::args_os().skip(2));
        let mut process = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn()?;
        let (mut questions, output) =
            process.stdin.take().zip(process.stdout.take()).ok_or(io::ErrorKind::BrokenPipe)?;
        let (sender, answers) = mpsc::channel();
        std::thread::spawn(move || forward_answers(output, &sender));
        // If the process is already gone, its first question finds that out.
        _ = writeln!(questions, "{grammar}");
        Ok(Worker {
            page: page.to_owned(),
            grammar,
            process: Mutex::new(process),
            pipes: Mutex::new(Pipes { questions, answers }),
            is_busy: AtomicBool::new(true),
            is_stopped: AtomicBool::new(false),
        })
    }
}

/// A pipe cannot be read with a time limit, and a channel can.
fn forward_answers(output: ChildStdout, sender: &Sender<Result<String, Unanswered>>) {
    let mut output = BufReader::new(output);
    loop {
        let mut line = String::new();
        let length = output.by_ref().take(ANSWER_BYTES).read_line(&mut line).unwrap_or(0);
        if !line.ends_with('\n') {
            if length as u64 == ANSWER_BYTES {
                _ = sender.send(Err(Unanswered::TooLarge));
            }
            return;
        }
        _ = sender.send(Ok(line));
    }
}

impl Worker {
    fn ask(&self, question: &Value) -> Result<String, Unanswered> {
        let mut pipes = lock(&self.pipes);
        // A process that is gone shows as the end of its answers.
        _ = pipes.questions.write_all(format!("{question}\n").as_bytes());
        match pipes.answers.recv_timeout(TIME_LIMIT) {
            Ok(answer) => answer,
            Err(RecvTimeoutError::Timeout) => Err(Unanswered::TooSlow),
            Err(_) if self.is_stopped.load(Ordering::SeqCst) => Err(Unanswered::Superseded),
            Err(_) => Err(Unanswered::Crashed),
        }
    }

    fn stop(&self) {
        self.is_stopped.store(true, Ordering::SeqCst);
        let mut process = lock(&self.process);
        // Both fail only if it has ended already.
        _ = process.kill();
        _ = process.wait();
    }
}
