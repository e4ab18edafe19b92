//! The second pass, which works out why a parse failed. The first tracks nothing for errors.

use super::expected::Expected;
use super::{Brackets, Details, ErrorKind, ParseError, Reporter};
use crate::lr::Checked;
use crate::request::Request;
use crate::sink::{Boundaries, Event, Halt, NextStart, Sink};
use crate::tables::{SymbolField, Tables, grammar};
use crate::token::Token;
use crate::topdown::backtrack::{Failure, Search};
use alloc::boxed::Box;
use alloc::format;
use core::ops::Range;

/// Finds the span of the action that failed, by counting the fallible ones.
struct ActionFinder {
    tables: &'static Tables,
    boundaries: Boundaries,
    /// The fallible actions still to come, the failed one included.
    runs_left: usize,
    span: Range<usize>,
}

impl Sink for ActionFinder {
    fn shift(&mut self, token: Token) {
        self.boundaries.shift(token);
    }

    fn reduce(&mut self, production: u16, next_start: usize) -> Result<(), Halt> {
        let length = self.tables.length(production);
        self.boundaries.current.next_start = next_start;
        for positions in self.tables.fallible_actions(production).take(self.runs_left) {
            self.runs_left -= 1;
            self.span = self.boundaries.span(length, positions);
        }
        self.boundaries.merge(length);
        Ok(())
    }
}

impl Request<'_> {
    /// The error for a parse that stopped with `halt`, after so many fallible actions had started.
    #[cold]
    pub(crate) fn explain<E>(self, halt: Halt, fallible_runs: usize, action_error: Option<E>) -> ParseError<E> {
        let details = self.diagnose(halt, fallible_runs);
        match action_error.filter(|_| details.kind == ErrorKind::Action) {
            Some(error) => ParseError::from_action(details, error),
            None => details.into(),
        }
    }

    /// A syntax error anywhere in the input comes before an action's error.
    #[cold]
    pub(crate) fn diagnose(self, halt: Halt, fallible_runs: usize) -> Box<Details> {
        let mut reporter = Reporter::new(self);
        if let Halt::TooDeep(at) = halt {
            return reporter.too_deep(at);
        }
        let mut finder = ActionFinder {
            tables: self.tables,
            boundaries: Boundaries::default(),
            runs_left: fallible_runs,
            span: 0..0,
        };
        let mut parser = Checked::new(self);
        match parser.run(&mut finder) {
            Ok(()) => reporter.locator.action_failed(finder.span),
            Err(Halt::TooDeep(at)) => reporter.too_deep(at),
            Err(_) => reporter.stuck(&mut parser),
        }
    }

    pub(crate) fn explain_search(self, search: &mut Search, failure: Failure) -> Box<Details> {
        let mut reporter = Reporter::new(self);
        match failure {
            Failure::TooDeep(at) => reporter.too_deep(at),
            Failure::Syntax if self.tables.has(grammar::DETERMINISTIC) => self.diagnose(Halt::Syntax, 0),
            Failure::Syntax => {
                let expected = Expected::without_states(self.tables, |token| search.can_take(token));
                let mut brackets = Brackets::default();
                let taken = &search.tokens[..search.tokens.len() - 1];
                taken.iter().for_each(|&token| brackets.shift(self.tables, token, 0));
                reporter.unexpected(&mut search.scanner, search.next, &expected, brackets.opener())
            }
            Failure::Ambiguous { events, after, within_parent } => {
                let (rule, span) = self.ambiguous_rule(&events, after, within_parent);
                let message = format!("ambiguous input: this is a `{}` in more than one way", self.tables.name(rule));
                reporter.locator.details(ErrorKind::Ambiguous, span, message)
            }
        }
    }

    /// The innermost named rule that holds the symbol which ends after `after` events, or holds its parent.
    fn ambiguous_rule(self, events: &[Event], after: usize, within_parent: bool) -> (u16, Range<usize>) {
        let mut boundaries = Boundaries::default();
        let mut height = 0;
        let mut place = usize::MAX;
        let mut next_start = NextStart::new(self.input.bytes.len());
        for (index, &event) in events.iter().enumerate() {
            match event {
                Event::Reduce(production) => {
                    let length = self.tables.length(production);
                    let rule = self.tables.rule(production);
                    boundaries.current.next_start = next_start.after(events, index);
                    let span = boundaries.span(length, 0..length);
                    boundaries.merge(length);
                    height = height + 1 - length;
                    let holds = index >= after && height <= place || index + 1 == after && !within_parent;
                    if holds && self.tables.symbol(rule, SymbolField::Kind) != 0 {
                        return (rule, span);
                    }
                    place = if holds { height } else { place };
                }
                Event::Shift(token) => {
                    boundaries.shift(token);
                    height += 1;
                }
                _ => {}
            }
            place = if index + 1 == after { height } else { place };
        }
        (self.tables.entry_rule(self.entry), boundaries.span(1, 0..1))
    }
}
