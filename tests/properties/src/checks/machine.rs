//! Runs a grammar's tables in this process, without rustc.

use grammar_core::diagnostic::Diagnostic;
use grammar_core::model::Grammar;
use grammar_core::support::ids::{Id, ProductionId};
use grammar_core::syntax::Backend;
use grammar_core::{Compilation, lr, pack, select};
use grammar_runtime::internal::{
    Backtrack, Compiled, Driver, Entries, Extension, General, Lexer, Operands, Parse, Records, Request, Tables, Task,
    Token,
};
use grammar_runtime::{Completion, Node, ParseError, Stream, Streaming, Trace, Tree};
use std::convert::Infallible;
use std::ops::Range;

pub const BACKENDS: [Backend; 5] = [Backend::Descent, Backend::Ll1, Backend::Lalr, Backend::Lr1, Backend::Backtrack];

pub type Error = ParseError<Infallible>;

/// The number in an action's code, and perhaps its alternative's span.
pub type Run = (usize, Option<Range<usize>>);

pub struct Machine {
    pub backend: Backend,
    /// Its LR states, with those that precedence cuts off.
    pub states: usize,
    backtracks: bool,
    grammar: Grammar,
    tables: &'static Tables,
    kinds: &'static [()],
    kind_names: Vec<String>,
    rule_starts: Vec<u8>,
}

impl Streaming for Machine {
    type Reader = Records;

    fn __grammar_records(reader: &mut Records) -> &mut Records {
        reader
    }
}

pub fn prepare(source: &str) -> Compilation {
    grammar_core::prepare(source.parse().unwrap())
}

/// Whether the grammar is refused because precedence would make its parser reduce forever.
pub fn is_endless(source: &str) -> bool {
    let diagnostics = grammar_core::compile(source.parse().unwrap()).diagnostics;
    diagnostics.iter().any(|diagnostic| diagnostic.code == "endless_reductions")
}

fn lex(lexer: &mut Lexer, previous_end: usize) -> Token {
    lexer.next_after(previous_end)
}

impl Machine {
    /// `None` if the back end refuses the grammar. It skips the explanations, which take most of the time.
    pub fn new(prepared: &Compilation, backend: Option<Backend>) -> Option<Self> {
        let lexer = prepared.lexer.as_ref()?;
        let parser = select::select(&prepared.grammar, lexer, backend).ok()?;
        let mut diagnostics = Vec::new();
        if parser.backend != Backend::Backtrack {
            lr::validate(&parser.analysis.grammar, &parser.analysis.table, &mut diagnostics);
        }
        let packed = pack::pack(&parser, lexer).ok().filter(|_| !diagnostics.iter().any(Diagnostic::is_error))?;
        let name = |kind: &pack::Kind| if let pack::Kind::Named(name) = kind { name.text.clone() } else { "?".into() };
        Some(Self {
            kind_names: packed.kinds.iter().map(name).collect(),
            rule_starts: pack::rule_starts(&parser),
            backend: parser.backend,
            backtracks: parser.backtracks(),
            states: parser.analysis.table.rows.len(),
            grammar: parser.analysis.grammar,
            tables: Tables::leak(&packed.bytes),
            kinds: vec![(); packed.kinds.len()].leak(),
        })
    }

    fn request<'a>(&self, input: &'a str) -> Request<'a> {
        Request::new(self.tables, 0, input, None)
    }

    pub fn tree<'a>(&self, input: &'a str) -> Result<Tree<'a, ()>, Error> {
        self.request(input).tree::<_, _, _, General>(input, self.kinds, lex)
    }

    pub fn tree_recovering<'a>(&self, input: &'a str) -> (Tree<'a, ()>, Vec<Error>) {
        self.request(input).tree_recovering(input, self.kinds)
    }

    pub fn trace(&self, input: &str) -> Trace {
        self.request(input).trace()
    }

    /// Notes in `runs` each action that a driver asks for. Only a grammar that binds spans keeps track of them.
    fn recorder(
        &self,
        runs: &mut Vec<Run>,
        with_spans: bool,
    ) -> impl FnMut(Task, &mut Operands<str>) -> Result<(), Infallible> {
        move |task, operands| {
            let Task::Reduce(id) = task else { return Ok(()) };
            let production = &self.grammar.productions[ProductionId::new(id.into())];
            for call in &production.calls {
                let code = self.grammar.actions[call.action].code.to_string();
                let number = code.split(|c: char| !c.is_ascii_digit()).find_map(|word| word.parse().ok()).unwrap();
                runs.push((number, with_spans.then(|| operands.span(production.symbols.len(), call.symbols.clone()))));
            }
            Ok(())
        }
    }

    /// The actions that `parse` would run.
    pub fn actions(&self, input: &str, with_spans: bool) -> Result<Vec<Run>, Error> {
        let request = self.request(input);
        let mut runs = Vec::new();
        let perform = self.recorder(&mut runs, with_spans);
        match self.backend {
            _ if self.backtracks => Backtrack { request, source: input }.drive(self.tables, perform)?,
            _ => Parse { request, source: input, extension: General::new(request), lex }.drive(self.tables, perform)?,
        };
        Ok(runs)
    }

    fn next_entry(&self, entries: &mut Entries, input: &str, with_spans: bool) -> Option<Result<Vec<Run>, Error>> {
        let mut runs = Vec::new();
        let driver = entries.driver::<General, _, _>(self.request(input), input, lex);
        let result = driver.drive(self.tables, self.recorder(&mut runs, with_spans))?;
        Some(result.map(|_| runs))
    }

    /// The actions that `parse_prefix` would run, and where its rest starts.
    pub fn prefix(&self, input: &str, with_spans: bool) -> Result<(Vec<Run>, usize), Error> {
        let mut entries = Entries::prefix(self.tables, 0);
        let runs = self.next_entry(&mut entries, input, with_spans).unwrap()?;
        Ok((runs, input.len() - entries.rest(input).len()))
    }

    /// The actions that `parse_each` would run for each entry.
    pub fn each(&self, input: &str, with_spans: bool) -> Vec<Result<Vec<Run>, Error>> {
        let mut entries = Entries::each(self.tables, 0);
        std::iter::from_fn(|| self.next_entry(&mut entries, input, with_spans)).collect()
    }

    pub fn stream(&self) -> Stream<Self> {
        Stream::__grammar_new(Records::new::<str>(self.tables, 0))
    }

    /// The actions that the stream's `next` would run.
    pub fn next_record(&self, stream: &mut Stream<Self>, with_spans: bool) -> Option<Result<Vec<Run>, Error>> {
        let mut runs = Vec::new();
        let (input, turn) = stream.turn::<str>()?;
        let driver = turn.driver::<General, _, _, _>(self.request(input), input, lex, |_, _| true, |_| None);
        let result = driver.drive(self.tables, self.recorder(&mut runs, with_spans))?;
        Some(result.map(|_| runs))
    }

    /// With the names of the kinds in place of their variants.
    pub fn complete(&self, input: &str, caret: usize) -> Completion<&str> {
        let kinds: Vec<_> = self.kind_names.iter().map(String::as_str).collect();
        self.request(input).complete(caret, &kinds, &self.rule_starts, Compiled::NONE)
    }
}

/// A tree in the form of [`Meaning::tree`](crate::reference::Meaning::tree).
pub fn outline<K>(node: Node<K>) -> String {
    if node.is_token() {
        return format!("{:?}", node.span());
    }
    let children: String = node.children().map(|child| format!(" {}", outline(child))).collect();
    format!("({}@{:?}{children})", node.name(), node.span())
}
