//! Records the steps of a parse, in the numbers of the tables.
//!
//! Its functions are `#[inline]` so that only the programs that call them compile them.

use crate::diagnose::{explain_search, record};
use crate::error::{Details, ParseError};
use crate::lexer::{Cursor, Scanner};
use crate::parser::Parser;
use crate::request::Request;
use crate::sink::Event;
use crate::tables::{END, Setting, Tables, grammar};
use crate::token::Token;
use crate::topdown::backtrack::{NONE, Search};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use grammar_format::top_down::Op;

/// A step shows so many symbols or tokens, and so many bytes of a token, which keeps a trace linear in size.
pub(super) const SHOWN: usize = 24;

/// What a parser did with one input.
pub struct Steps {
    /// The last one accepts or fails.
    pub steps: Vec<TraceStep>,
    /// The tokens that the parser read, and a few more.
    pub tokens: Vec<Token>,
    /// The shifts and reductions of the grammar as written. A top-down parse that fails has none.
    pub(super) events: Option<Vec<Event>>,
}

/// One row of a trace.
pub struct TraceStep {
    /// The top of a top-down parser's stack, topmost first. A bottom-up parser's stack follows from its actions.
    pub goals: Vec<Goal>,
    /// The index of the next token.
    pub position: usize,
    /// What the parser does here.
    pub action: StepAction,
}

/// A symbol of the rewritten grammar, which a top-down parser has yet to parse.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    /// A token of this kind.
    Token(u16),
    /// The rule of this row of the predictive table.
    Row(u16),
}

/// What a parser does in one step.
pub enum StepAction {
    /// Pushes the next token.
    Shift,
    /// Applies a production of the grammar as written.
    Reduce(u16),
    /// Replaces the rule on top of the stack by a right-hand side.
    Predict(Prediction),
    /// Takes back a prediction that has failed.
    Undo(Prediction),
    /// Pops the next token.
    Match,
    /// Ends with success.
    Accept,
    /// Ends with this message.
    Fail(String),
}

/// A production of the rewritten grammar.
pub struct Prediction {
    /// Its row of the predictive table.
    pub row: u16,
    /// Its right-hand side.
    pub symbols: Vec<Goal>,
}

impl Tables {
    /// The row of the rewritten rule that starts at `address`.
    #[inline]
    fn row_at(&self, address: u16) -> Option<u16> {
        if let Op::Predict(row) = self.op(address) { Some(row) } else { None }
    }

    /// The symbols of the rewritten grammar from `address` to the end of its arm.
    #[inline]
    fn arm(&self, address: u16) -> impl Iterator<Item = Goal> {
        let mut ended = false;
        let ops = (address..).map_while(move |address| {
            let op = (!ended).then(|| self.op(address))?;
            ended = !matches!(op, Op::Match(_) | Op::Reduce(_) | Op::Call { .. });
            Some(op)
        });
        ops.filter_map(|op| match op {
            Op::Match(token) => Some(Goal::Token(token)),
            Op::Call { address, .. } | Op::Goto(address) => self.row_at(address).map(Goal::Row),
            Op::Predict(row) => Some(Goal::Row(row)),
            _ => None,
        })
    }
}

impl Request<'_> {
    /// Parses up to the first error, and keeps every step.
    #[inline]
    pub fn steps(self) -> Steps {
        if self.tables.has(grammar::TOP_DOWN) { self.top_down_steps() } else { self.bottom_up_steps() }
    }

    #[inline]
    fn bottom_up_steps(self) -> Steps {
        let mut parser = Parser::new(self);
        let mut events = Vec::new();
        let result = record(self, &mut parser, &mut events);
        // If the error is inside a fork, the trace follows one of its ways up to there.
        _ = parser.collapse(&mut events);
        let mut steps = Vec::new();
        let mut tokens = Vec::new();
        for &event in &events {
            let position = tokens.len();
            if let Event::Shift(token) = event {
                tokens.push(token);
                steps.push(TraceStep { goals: Vec::new(), position, action: StepAction::Shift });
            } else if let Event::Reduce(production) = event {
                steps.push(TraceStep { goals: Vec::new(), position, action: StepAction::Reduce(production) });
            }
        }
        let is_stuck = result.is_err() && parser.notes.stuck.after > parser.cursor;
        steps.push(TraceStep { goals: Vec::new(), position: tokens.len(), action: outcome(result) });
        let next = if is_stuck { parser.notes.stuck } else { parser.lexer.scanner.scan(parser.cursor) };
        tokens.push(next.token);
        read_further(&mut tokens, &mut parser.lexer.scanner, next.after);
        Steps { steps, tokens, events: Some(events) }
    }

    /// The entry's rule and the end of the input. They are the one arm of the start rule, which is node 0 of a search.
    #[inline]
    fn first_goals(self) -> Vec<Goal> {
        let tables = self.tables;
        let row = tables.row_at(tables.entry_address(self.entry));
        let mut arms =
            (0..tables.setting(Setting::Tokens) as u16).filter_map(|token| Some(tables.predict(row?, token)));
        arms.find(|&arm| tables.op(arm) != Op::Fail).map(|arm| tables.arm(arm).collect()).unwrap_or_default()
    }

    /// The search runs the same table as `ll1` and `descent`; it just never has a second arm to try there.
    #[inline]
    fn top_down_steps(self) -> Steps {
        let mut search = Search::new(self);
        let mut steps = Vec::new();
        // Where the path that got furthest stood. It is shown in the last step.
        let mut last_goals = self.first_goals();
        let mut last_position = 0;
        let result = search.run(&mut |search, id| {
            steps.extend(choice_step(search, id));
            let node = search.nodes[id as usize];
            let position = node.position as usize;
            let kind = search.tokens[position].kind;
            if let op @ (Op::Match(_) | Op::Predict(_)) = self.tables.op(node.address)
                && id != 0
            {
                let goals = goals(search, node.address, node.frame);
                if op == Op::Match(kind) && kind != END {
                    steps.push(TraceStep { goals, position, action: StepAction::Match });
                } else if position >= last_position {
                    last_goals = goals;
                    last_position = position;
                }
            }
        });
        let (events, result) = match result {
            Ok(events) => (Some(events), Ok(())),
            Err(failure) => (None, Err(explain_search(self, &mut search, failure))),
        };
        steps.push(TraceStep { goals: last_goals, position: last_position, action: outcome(result) });
        let mut tokens = core::mem::take(&mut search.tokens);
        read_further(&mut tokens, &mut search.scanner, search.next.after);
        Steps { steps, tokens, events }
    }
}

/// The prediction that is made or taken back on the way to the node `id`, if one is.
#[inline]
fn choice_step(search: &Search, id: u32) -> Option<TraceStep> {
    let tables = search.tables;
    let node = search.nodes[id as usize];
    let before = search.nodes.get(node.previous as usize)?;
    let (action, arm): (fn(Prediction) -> StepAction, _) = match (tables.op(before.address), tables.op(node.address)) {
        (Op::Fork(tried), Op::Fork(_) | Op::Fail) => (StepAction::Undo, tried),
        (Op::Predict(_), Op::Fork(_) | Op::Fail) => return None,
        // Frame 0 is that of the start rule, which the author did not write.
        (Op::Predict(_) | Op::Fork(_), _) if node.frame != 0 => (StepAction::Predict, node.address),
        _ => return None,
    };
    // A run of forks belongs to the row before it.
    let mut earlier = core::iter::successors(Some(&node), |node| search.nodes.get(node.previous as usize));
    let (address, row) = earlier.find_map(|node| Some((node.address, tables.row_at(node.address)?)))?;
    let action = action(Prediction { row, symbols: tables.arm(arm).collect() });
    Some(TraceStep { goals: goals(search, address, node.frame), position: node.position as usize, action })
}

/// What remains to be parsed at `address`, in `frame` and then in the callers that made each frame.
#[inline]
fn goals(search: &Search, address: u16, frame: u32) -> Vec<Goal> {
    let places = core::iter::successors(Some((address, frame)), |&(_, frame)| {
        let origin = Some(search.frames[frame as usize].origin).filter(|&origin| origin != NONE)?;
        Some((search.nodes[origin as usize].address + 1, search.nodes[origin as usize].frame))
    });
    // Callers with nothing left to parse show no symbol, so they have a bound of their own.
    places.take(4 * SHOWN).flat_map(|(address, _)| search.tables.arm(address)).take(SHOWN).collect()
}

/// Reads a little further than the parser got, to show the rest of the input.
#[inline]
fn read_further(tokens: &mut Vec<Token>, scanner: &mut Scanner, mut cursor: Cursor) {
    let enough = tokens.len() + SHOWN;
    while tokens.len() < enough && tokens.last().is_none_or(|token| token.kind != END) {
        let scanned = scanner.scan(cursor);
        tokens.push(scanned.token);
        cursor = scanned.after;
    }
}

#[inline]
fn outcome(result: Result<(), Box<Details>>) -> StepAction {
    match result {
        Ok(()) => StepAction::Accept,
        Err(details) => StepAction::Fail(format!("{}", ParseError::<String>::from(details))),
    }
}
