//! The main loop of a recovering parse: full speed far from errors, and care near them.

use super::history::History;
use super::lap::{Compiled, LAP};
use super::run::Run;
use crate::ambiguity::Ambiguity;
use crate::diagnose::backtrack;
use crate::error::Details;
use crate::journal::{Journal, Place};
use crate::lexer::InputEnd;
use crate::parser::{Observer, Parser, Progress};
use crate::request::Request;
use crate::sink::{Event, Halt};
use crate::tables::{END, INVALID, grammar};
use crate::token::{Fault, Token};
use alloc::boxed::Box;
use alloc::vec::Vec;

/// A derivation of the whole input.
pub(crate) struct Recovered {
    pub journal: Journal,
    #[expect(clippy::vec_box, reason = "each becomes a `ParseError`, which holds the box")]
    pub errors: Vec<Box<Details>>,
}

pub(crate) fn recover(request: Request, compiled: Compiled) -> Recovered {
    let abandon = |count| Event::Abandon { count, symbol: request.tables.entry_rule(request.entry) };
    let skip_from = |start| Event::Skip(Token::new(INVALID, start, request.input.bytes.len()));
    let journal = Journal::new(request.tables, request.input.bytes.len());
    if request.tables.has(grammar::BACKTRACK) {
        return match backtrack(request) {
            Ok(events) => Recovered { journal: journal.with(&events), errors: Vec::new() },
            Err(error) => Recovered { journal: journal.with(&[skip_from(0), abandon(0)]), errors: alloc::vec![error] },
        };
    }
    let mut run = Run::new(request, compiled, journal);
    let result = run.parse();
    let Run { history: History { mut journal, .. }, mut errors, mut reporter, prober, tie, .. } = run;
    if let Err(halt) = result {
        errors.extend(reporter.past_limit(halt));
        let rest = [skip_from(journal.text_end()), abandon(prober.parser.stack.height() - 1)];
        journal = journal.with(&rest);
    }
    if let Some((tie, place)) = tie {
        let events: Vec<_> = journal.events().collect();
        let ambiguity = Ambiguity::new(tie, &events[..journal.between(Place::default(), place).count()]);
        let error = ambiguity.error(request.tables, request.input, &events, &mut reporter.locator);
        errors.insert(errors.partition_point(|other| other.span.start < error.span.start), error);
    }
    journal.shrink();
    Recovered { journal, errors }
}

/// Parses an input that ends at an editor's caret, and gives the parser as soon as it `is_there`.
/// `None` if the input is past a limit, or ends inside a token that the user's state scans.
pub(crate) fn recover_until<'a>(
    request: Request<'a>,
    compiled: Compiled,
    is_there: &mut dyn FnMut(&mut Parser<'a>) -> bool,
) -> Option<Parser<'a>> {
    let mut run = Run::new(request, compiled, Journal::new(request.tables, request.input.bytes.len()));
    run.prober.parser.lexer.scanner.matcher.end = InputEnd::Caret;
    run.history.add_milestone(&mut run.prober.parser);
    while !is_there(&mut run.prober.parser) {
        match (run.step().ok()?, run.prober.parser.notes.stuck.token) {
            (Progress::Moved, _) => {}
            (Progress::Accepted, _) | (_, Token { kind: END, .. }) => break,
            // A `#[scan]` that reads the state sees the whole input, and may find an end past that of this part.
            (_, Token { fault: Some(Fault::Unterminated | Fault::BadScan), .. }) => return None,
            _ => run.get_past_error().ok()?,
        }
    }
    Some(run.prober.parser)
}

impl Run<'_> {
    /// Fails only if the input is past a limit.
    fn parse(&mut self) -> Result<(), Halt> {
        self.history.add_milestone(&mut self.prober.parser);
        let mut progress = self.parse_fast()?;
        while progress != Progress::Accepted {
            if progress == Progress::Moved {
                progress = self.parse_fast()?;
                continue;
            }
            self.get_past_error()?;
            progress = self.parse_with_care(0)?;
        }
        self.history.flush_skipped(usize::MAX);
        Ok(())
    }

    fn get_past_error(&mut self) -> Result<(), Halt> {
        self.recover()?;
        self.history.forget_marks();
        self.prober.parser.extension.forks.forget_past();
        if self.history.is_up_to_date(&self.prober.parser) {
            self.history.checkpoint(self.prober.parser.checkpoint());
        }
        Ok(())
    }

    /// Parses at full speed, from a milestone. Where that fails it has lost what an error needs, so it goes back a
    /// little and reads on with care.
    fn parse_fast(&mut self) -> Result<Progress, Halt> {
        let parser = &mut self.prober.parser;
        let first = self.history.milestones.len() - 1;
        match self.history.run_laps(parser, self.compiled) {
            Ok(Progress::Accepted) => return Ok(Progress::Accepted),
            Err(halt @ (Halt::TooDeep(_) | Halt::TooCostly(_))) => return Err(halt),
            _ => {}
        }
        let reached = parser.cursor.position;
        let last = self.history.milestones.len() - 1;
        self.prober.budget.earn_for_tokens((last - first) * LAP, 0);
        self.history.find_brackets(parser, first);
        let index = if self.tables.has(grammar::LOGGED) { 0 } else { last.saturating_sub(1) };
        self.history.return_to(parser, index)?;
        self.forget_undone_tie();
        self.parse_with_care(reached)
    }

    /// Parses a token at a time, until it is past `position` and has read enough to pay for a return from the fast
    /// pace. It then stops at a milestone.
    fn parse_with_care(&mut self, position: usize) -> Result<Progress, Halt> {
        // `#![ambiguity(first)]` loses its log of earlier steps on going back, so it can do that only to the start.
        let least = if self.tables.has(grammar::LOGGED) { usize::MAX } else { LAP + self.cost_of_return() };
        let mut next_milestone = 0;
        for count in 0.. {
            if count >= next_milestone && self.history.is_up_to_date(&self.prober.parser) {
                self.history.add_milestone(&mut self.prober.parser);
                next_milestone = count + LAP;
                if count >= least && self.cursor().position > position {
                    break;
                }
            }
            match self.step()? {
                Progress::Moved => {}
                progress => return Ok(progress),
            }
        }
        Ok(Progress::Moved)
    }
}
