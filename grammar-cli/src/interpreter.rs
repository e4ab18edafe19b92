//! Parses with a grammar without compiling it.
//!
//! The tables are those that the macro would emit, and the drivers are the runtime's. Only the user's Rust is missing:
//! no action runs, and a token with `#[scan]` or `#[when]` ends the parse with [`NeedsRust`].

use crate::failure::{Failure, Outcome};
use crate::io::message::Message;
use crate::io::text::Text;
use crate::load::calls::as_written;
use crate::load::compiled::CompiledGrammar;
use grammar_core::lexer::Lexer;
use grammar_core::model::Grammar;
use grammar_core::pack::{Kind, pack, rule_starts};
use grammar_core::select::Parser;
use grammar_core::support::ids::{Id, ProductionId, RuleId, TokenId};
use grammar_core::syntax;
use grammar_runtime::internal::{Compiled, General, Input, Request, Source, State, Steps, Tables, Token};
use grammar_runtime::{Completion, ErrorKind, ParseError, Trace, Tree};
use std::cell::Cell;
use std::convert::Infallible;

/// No actions run, so none can fail.
pub type SyntaxError = ParseError<Infallible>;

/// One entry of a grammar, ready to parse.
pub struct Interpreter<'a> {
    /// With its sugar expanded, as in the tables.
    pub grammar: &'a Grammar,
    pub lexer: &'a Lexer,
    pub rule: RuleId,
    pub parser: &'a Parser,
    /// The number of the entry, which is also that of its first LR state.
    pub entry: u16,
    tables: &'static Tables,
    /// In place of the generated enum of node kinds, which the command does not need: it prints the nodes' names.
    kinds: &'static [()],
}

/// A place in the input where only the user's `#[scan]` function or `#[when]` condition could go on.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct NeedsRust {
    pub offset: usize,
    pub token: TokenId,
}

pub struct Parsed<'input, S: ?Sized> {
    /// After errors, as recovery left it.
    pub tree: Tree<'input, (), S>,
    /// Only those before `needs_rust`: the rest may be due to it.
    pub errors: Vec<SyntaxError>,
    pub needs_rust: Option<NeedsRust>,
}

thread_local! {
    /// The first call of [`note_need`] in a parse. The tables hold a plain function, which can capture nothing.
    static FIRST_SCAN: Cell<Option<NeedsRust>> = const { Cell::new(None) };
}

fn note_need(token: u16, offset: usize) {
    let call = NeedsRust { offset, token: TokenId::new(token.into()) };
    FIRST_SCAN.set(Some(FIRST_SCAN.get().map_or(call, |earlier| earlier.min(call))));
}

fn refuse_scan(token: u16, _: Input, offset: usize) -> Option<usize> {
    note_need(token, offset);
    None
}

/// Stands for the user's state. Its effects can be left out for as long as no token depends on it.
struct UnknownState;

impl State for UnknownState {
    fn copy(&self, _: usize, _: usize) {}

    fn run(&self, _: usize, _: u16, _: &[std::ops::Range<usize>]) {}

    fn holds(&self, _: usize, token: Token) -> bool {
        note_need(token.kind, token.start);
        false
    }

    fn scan(&self, _: usize, token: Token) -> Option<usize> {
        note_need(token.kind, token.start);
        None
    }
}

impl<'a> Interpreter<'a> {
    /// The parser of `unit` that starts at `entry`, or else at its first entry.
    pub fn new(unit: &'a CompiledGrammar, entry: Option<&str>) -> Outcome<Self> {
        let (Some(parser), Some(lexer)) = (&unit.compilation.parser, &unit.compilation.lexer) else {
            return Err(Failure::Reported);
        };
        Self::with_parser(unit, parser, lexer, entry)
    }

    /// The same, with a parser that any back end has made for `unit`.
    pub fn with_parser(
        unit: &CompiledGrammar,
        parser: &'a Parser,
        lexer: &'a Lexer,
        entry: Option<&str>,
    ) -> Outcome<Self> {
        let grammar = &parser.analysis.grammar;
        if let syntax::Input::Tokens(_) = grammar.options.input {
            return Err(Failure::Faulty(format!(
                "`{}` needs Rust code to lex: `#![input(tokens = …)]` takes the tokens of your own lexer, which the command cannot run",
                unit.name()
            )));
        }
        let too_large = |what| Failure::Faulty(format!("`{}` has too many {what}", unit.name()));
        let packed = pack(parser, lexer).map_err(|limit| too_large(limit.what))?;
        let position = grammar.entries.iter().position(|it| Some(it.name.text.as_str()) == entry).unwrap_or(0);
        Ok(Self {
            grammar,
            lexer,
            rule: grammar.entries[position].rule,
            parser,
            entry: position.try_into().map_err(|_| too_large("entries"))?,
            // The drivers take static tables, and the process ends with its one command.
            tables: Box::leak(Box::new(Tables::new(packed.bytes.leak(), Some(refuse_scan)))),
            kinds: vec![(); packed.kinds.len()].leak(),
        })
    }

    fn request<'input, S: Source + ?Sized>(&self, source: &'input S) -> Request<'input> {
        FIRST_SCAN.set(None);
        let request = Request::new(self.tables, self.entry, source, None);
        if self.grammar.has_state() { request.with_state(&UnknownState) } else { request }
    }

    pub fn parse<'input, S: Source + ?Sized>(&self, source: &'input S) -> Parsed<'input, S> {
        let (tree, mut errors) = self.request(source).tree_recovering(source, self.kinds);
        let needs_rust = FIRST_SCAN.get();
        errors.retain(|error: &SyntaxError| needs_rust.is_none_or(|place| error.span().start < place.offset));
        Parsed { tree, errors, needs_rust }
    }

    /// The errors of `parsed`, and then the place where it needed Rust code. `text` is its input.
    pub fn messages<S: ?Sized>(&self, parsed: &Parsed<S>, text: &Text) -> Vec<Message> {
        let needs_rust = parsed.needs_rust.map(|place| needs_rust_message(self, text, place));
        parsed.errors.iter().map(message).chain(needs_rust).collect()
    }

    /// Whether `input` parses. This spends no time on recovery.
    pub fn accepts(&self, input: &[u8]) -> bool {
        match self.lexer.unicode {
            true => str::from_utf8(input).is_ok_and(|text| self.has_tree(text)),
            false => self.has_tree(input),
        }
    }

    fn has_tree<S: Source + ?Sized>(&self, source: &S) -> bool {
        let parsed: Result<_, SyntaxError> =
            self.request(source).tree::<_, _, _, General>(source, self.kinds, |lexer, end| lexer.next_after(end));
        parsed.is_ok() && FIRST_SCAN.get().is_none()
    }

    /// The productions that the parse of `input` applies, if it parses.
    pub fn productions(&self, input: &[u8]) -> Option<Vec<ProductionId>> {
        self.accepts(input).then(|| match str::from_utf8(input) {
            Ok(text) if self.lexer.unicode => self.reductions(text),
            _ => self.reductions(input),
        })
    }

    fn reductions<S: Source + ?Sized>(&self, source: &S) -> Vec<ProductionId> {
        self.request(source).reductions().into_iter().map(|production| ProductionId::new(production.into())).collect()
    }

    /// What can stand at `caret`, with the names of the kinds. It fails if only the user's Rust could lex what comes
    /// before. `text` is `source` as messages quote it.
    pub fn complete<S: Source + ?Sized>(
        &self,
        source: &S,
        caret: usize,
        text: &Text,
    ) -> Result<Completion<&'static str>, Box<Message>> {
        let name = |kind| if let Kind::Named(name) = kind { &*String::leak(name.text) } else { "" };
        let names: Vec<_> = Kind::all(self.grammar).into_iter().map(name).collect();
        let completion = self.request(source).complete(caret, &names, &rule_starts(self.parser), Compiled::NONE);
        match FIRST_SCAN.get().filter(|place| place.offset < caret) {
            Some(place) => Err(Box::new(needs_rust_message(self, text, place))),
            None => Ok(completion),
        }
    }

    pub fn trace<S: Source + ?Sized>(&self, source: &S) -> Trace {
        self.request(source).trace()
    }

    /// The steps behind [`Self::trace`].
    pub fn steps<S: Source + ?Sized>(&self, source: &S) -> Steps {
        self.request(source).steps()
    }

    /// A token of `source` as a trace shows it.
    pub fn token_text<S: Source + ?Sized>(&self, source: &S, token: Token) -> String {
        self.request(source).token_text(token)
    }
}

fn message(error: &SyntaxError) -> Message {
    let code = match error.kind() {
        ErrorKind::UnexpectedToken => "unexpected_token",
        ErrorKind::UnexpectedEnd => "unexpected_end",
        ErrorKind::InvalidToken => "invalid_token",
        ErrorKind::TooDeep => "too_deep",
        ErrorKind::Ambiguous => "ambiguous",
        _ => "other",
    };
    // The snippet shows the position.
    let line = error.to_string();
    let position = format!("{}:{}: ", error.line(), error.column());
    Message::error(code, error.span(), line.strip_prefix(&position).unwrap_or(&line))
}

fn needs_rust_message(interpreter: &Interpreter, text: &Text, NeedsRust { offset, token }: NeedsRust) -> Message {
    let declared = &interpreter.grammar.tokens[token];
    let name = interpreter.grammar.token_name(token);
    let role = match (&declared.when, &declared.scan) {
        (Some(condition), _) => format!("`#[when({})]` tells whether it is {name}", as_written(condition)),
        (None, scan) => {
            format!("`#[scan({})]` finds the end of {name}", scan.as_ref().map(as_written).unwrap_or_default())
        }
    };
    let title = format!("the grammar needs Rust code to lex this: {role}");
    let first_character = text.content[offset..].chars().next().map_or(0, char::len_utf8);
    Message::error("needs_rust", offset..offset + first_character, title)
        .with_help("the command compiles nothing, so it parses only inputs without such tokens; use the generated parser for this one")
}
