//! A parse, step by step, as textbooks show it.

use crate::diagnose::{explain_search, record};
use crate::error::{Details, ParseError};
use crate::lexer::Scanner;
use crate::parser::Parser;
use crate::request::Request;
use crate::sink::Event;
use crate::tables::{END, Section, Tables, grammar, production_text};
use crate::text::Quoted;
use crate::token::Token;
use crate::topdown::backtrack::{NONE, Search};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};
use grammar_format::top_down::Op;
use unicode_width::UnicodeWidthStr;

/// A column shows so many symbols or tokens, and so many bytes of a token, which keeps a trace linear in size.
const SHOWN: usize = 24;

/// The steps of a parse. `Display` is a table of stack, input and action.
///
/// A top-down back end predicts, matches and undoes, by the grammar as it was rewritten; its stack has the
/// top on the left. A bottom-up one shifts and reduces, with the top on the right. `$` is the end of the input.
#[derive(Clone)]
pub struct Trace {
    rows: Vec<[String; 3]>,
    productions: Vec<String>,
}

impl Trace {
    /// The productions applied, each as `E -> E "+" T`: the leftmost derivation on a top-down back end, and
    /// the rightmost in reverse on a bottom-up one.
    ///
    /// They are those of the grammar as written. Only for bad input on a top-down back end, where there is no
    /// derivation, are they the predictions made.
    #[allow(clippy::implied_bounds_in_impls, reason = "rustdoc shows the item type only if `Iterator` names it")]
    pub fn productions(&self) -> impl Iterator<Item = &str> + DoubleEndedIterator + ExactSizeIterator + Clone {
        self.productions.iter().map(String::as_str)
    }
}

impl Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = ["stack", "input", "action"].map(String::from);
        let rows = || [&heading].into_iter().chain(&self.rows);
        let widths = [0, 1].map(|column| rows().map(|row| row[column].width()).max().unwrap_or(0));
        for (index, [stack, input, action]) in rows().enumerate() {
            let padding = " ".repeat(widths[0] - stack.width() + 2 + widths[1] - input.width());
            write!(f, "{}{stack}{padding}{input}  {action}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// A row whose input is still the index of a token, as soft tokens are decided only later.
struct Row {
    stack: String,
    position: usize,
    action: String,
}

impl Tables {
    /// The name of the rewritten rule that starts at `address`.
    fn row_name(&self, address: u16) -> &'static str {
        match self.op(address) {
            Op::Predict(row) => self.string(self.word(Section::RowNames, row.into())),
            _ => "",
        }
    }

    /// The symbols of the rewritten grammar from `address` to the end of its arm.
    fn arm(&self, address: u16) -> impl Iterator<Item = &'static str> {
        let mut ended = false;
        let ops = (address..).map_while(move |address| {
            let op = (!ended).then(|| self.op(address))?;
            ended = !matches!(op, Op::Match(_) | Op::Reduce(_) | Op::Call { .. });
            Some((address, op))
        });
        ops.filter_map(|(here, op)| match op {
            Op::Match(END) => Some("$"),
            Op::Match(token) => Some(self.name(token)),
            Op::Call { address, .. } | Op::Goto(address) => Some(self.row_name(address)),
            Op::Predict(_) => Some(self.row_name(here)),
            _ => None,
        })
    }
}

impl Request<'_> {
    /// Traces the parse.
    pub fn trace(self) -> Trace {
        if self.tables.has(grammar::TOP_DOWN) { self.trace_top_down() } else { self.trace_bottom_up() }
    }

    fn trace_bottom_up(self) -> Trace {
        let tables = self.tables;
        let mut parser = Parser::new(self);
        let mut events = Vec::new();
        let result = record(self, &mut parser, &mut events);
        // If the error is inside a fork, the trace follows one of its ways up to there.
        _ = parser.collapse(&mut events);
        let mut rows = Vec::new();
        let mut productions = Vec::new();
        let mut tokens = Vec::new();
        let mut symbols = Vec::new();
        let stack = |symbols: &[&str]| match symbols.len().checked_sub(SHOWN + 1) {
            Some(hidden) => format!("… {}", symbols[hidden + 1..].join(" ")),
            None => format!("$ {}", symbols.join(" ")).trim_end().into(),
        };
        for event in events {
            let stack = stack(&symbols);
            let position = tokens.len();
            if let Event::Shift(token) = event {
                tokens.push(token);
                symbols.push(tables.name(token.kind));
                rows.push(Row { stack, position, action: format!("shift {}", tables.name(token.kind)) });
            } else if let Event::Reduce(production) = event {
                symbols.truncate(symbols.len() - tables.length(production));
                symbols.push(tables.name(tables.rule(production)));
                productions.push(tables.production_text(production));
                rows.push(Row { stack, position, action: format!("reduce {}", tables.production_text(production)) });
            }
        }
        let is_stuck = result.is_err() && parser.notes.stuck.after > parser.cursor;
        let action = outcome(result);
        rows.push(Row { stack: stack(&symbols), position: tokens.len(), action });
        let next = if is_stuck { parser.notes.stuck } else { parser.lexer.scanner.scan(parser.cursor) };
        tokens.push(next.token);
        Trace { rows: self.with_input(rows, tokens, &mut parser.lexer.scanner, next.after), productions }
    }

    /// The search runs the same table as `ll1` and `descent`; it just never has a second arm to try there.
    fn trace_top_down(self) -> Trace {
        let tables = self.tables;
        let mut search = Search::new(self);
        let mut rows = Vec::new();
        let mut predictions = Vec::new();
        let mut last = (String::new(), 0);
        let result = search.run(&mut |search, id| {
            let node = search.nodes[id as usize];
            // The row that a run of forks belongs to.
            let mut earlier =
                core::iter::successors(Some(node), |node| search.nodes.get(node.previous as usize).copied());
            let mut predicted = |arm| {
                let row = earlier.find(|node| matches!(tables.op(node.address), Op::Predict(_)));
                let row = row.map_or(0, |row| row.address);
                (top_down_stack(search, row, node.frame), production_text(tables.row_name(row), tables.arm(arm)))
            };
            let position = node.position as usize;
            let kind = search.tokens[node.position as usize].kind;
            let before = search.nodes.get(node.previous as usize).map(|before| tables.op(before.address));
            let (stack, action) = match (before, tables.op(node.address)) {
                (Some(Op::Fork(tried)), Op::Fork(_) | Op::Fail) => {
                    let (stack, text) = predicted(tried);
                    (stack, format!("undo {text}"))
                }
                (Some(Op::Predict(_)), Op::Fork(_) | Op::Fail) => return,
                (Some(Op::Predict(_) | Op::Fork(_)), _) if node.frame != 0 => {
                    let (stack, text) = predicted(node.address);
                    rows.push(Row { stack, position, action: format!("predict {text}") });
                    predictions.push(text);
                    (String::new(), String::new())
                }
                _ => (String::new(), String::new()),
            };
            if !action.is_empty() {
                rows.push(Row { stack, position, action });
            }
            if let op @ (Op::Match(_) | Op::Predict(_)) = tables.op(node.address) {
                let stack = top_down_stack(search, node.address, node.frame);
                if op == Op::Match(kind) && kind != END {
                    rows.push(Row { stack, position, action: format!("match {}", tables.name(kind)) });
                } else if position >= last.1 {
                    last = (stack, position);
                }
            }
        });
        let productions = result.as_ref().map_or(predictions, |events| leftmost(tables, events));
        let result = match result {
            Ok(_) => Ok(()),
            Err(failure) => Err(explain_search(self, &mut search, failure)),
        };
        rows.push(Row { stack: last.0, position: last.1, action: outcome(result) });
        let tokens = core::mem::take(&mut search.tokens);
        Trace { rows: self.with_input(rows, tokens, &mut search.scanner, search.next.after), productions }
    }

    /// Fills in the input column, reading a little further than the parser got.
    fn with_input(
        self,
        rows: Vec<Row>,
        mut tokens: Vec<Token>,
        scanner: &mut Scanner,
        mut cursor: crate::lexer::Cursor,
    ) -> Vec<[String; 3]> {
        let enough = tokens.len() + SHOWN;
        while tokens.len() < enough && tokens.last().is_none_or(|token| token.kind != END) {
            let scanned = scanner.scan(cursor);
            tokens.push(scanned.token);
            cursor = scanned.after;
        }
        let texts: Vec<_> = tokens.into_iter().map(|token| self.token_text(token)).collect();
        let input = |position: usize| match texts.get(position..position + SHOWN + 1) {
            Some(many) => format!("{} …", many[..SHOWN].join(" ")),
            None => texts[position..].join(" "),
        };
        rows.into_iter().map(|row| [row.stack, input(row.position), row.action]).collect()
    }

    fn token_text(self, token: Token) -> String {
        let end = (token.start + SHOWN..token.end).find(|&end| self.input.is_boundary(end)).unwrap_or(token.end);
        let quoted = Quoted(&self.input.bytes[token.start..end]).to_string();
        match token.kind {
            END => "$".into(),
            kind if self.tables.is_layout(kind) => self.tables.name(kind).into(),
            _ if end < token.end => quoted + "…",
            _ if quoted.contains([' ', '\\', '$']) => quoted,
            _ => quoted[1..quoted.len() - 1].into(),
        }
    }
}

fn outcome(result: Result<(), Box<Details>>) -> String {
    result.map_or_else(|details| format!("error at {}", ParseError::<String>::from(details)), |()| "accept".into())
}

/// What remains to be parsed at `address`, in `frame` and then in the callers that made each frame.
fn top_down_stack(search: &Search, address: u16, frame: u32) -> String {
    let places = core::iter::successors(Some((address, frame)), |&(_, frame)| {
        let origin = Some(search.frames[frame as usize].origin).filter(|&origin| origin != NONE)?;
        Some((search.nodes[origin as usize].address + 1, search.nodes[origin as usize].frame))
    });
    // Callers with nothing left to parse show no symbol, so they have a bound of their own.
    let mut symbols: Vec<_> =
        places.take(4 * SHOWN).flat_map(|(address, _)| search.tables.arm(address)).take(SHOWN).collect();
    if symbols.last() != Some(&"$") {
        symbols.push("…");
    }
    symbols.join(" ")
}

/// The productions of a derivation, each before those of its children.
fn leftmost(tables: &Tables, events: &[Event]) -> Vec<String> {
    // Each production is sorted by its first event, and among those that share it, the later first.
    let mut firsts = Vec::new();
    let mut productions = Vec::new();
    for (index, &event) in events.iter().enumerate() {
        let mut first = index;
        if let Event::Reduce(production) = event {
            first = firsts.drain(firsts.len() - tables.length(production)..).next().unwrap_or(index);
            productions.push((first, core::cmp::Reverse(index), production));
        }
        firsts.push(first);
    }
    productions.sort_unstable();
    productions.into_iter().map(|(_, _, production)| tables.production_text(production)).collect()
}
