//! Turns any input into a derivation, with the errors on the way.
//!
//! Recovery works on tokens and the LR table alone; values and trees are made from its events afterwards.
//! At each error it tries a [`repair`], then an `error` alternative, then panic mode (both in [`resume`]).
//! Each of them moves on by a token or finishes the parse, and [`budget`] bounds their searches.

mod budget;
mod history;
mod repair;
mod resume;
mod trial;
mod wording;

use crate::error::{Details, Recovery, Reporter};
use crate::lexer::{Cursor, Scanned};
use crate::lr::Checked;
use crate::request::Request;
use crate::sink::{Event, Halt, Sink};
use crate::tables::{END, ERROR, INVALID, NOTHING, Setting, Tables, grammar};
use crate::token::Token;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Write;
use history::{History, Mark};
use repair::{Edit, MOST_EDITS, Repair, Scope};
use resume::Landing;
use trial::{Prober, Trial};
use wording::Change;

/// The most edits in a repair that comes before an `error` alternative.
const MOST_EDITS_BEFORE_ALTERNATIVE: usize = 3;

/// A derivation of the whole input.
pub(crate) struct Recovered {
    pub events: Vec<Event>,
    #[expect(clippy::vec_box, reason = "each becomes a `ParseError`, which holds the box")]
    pub errors: Vec<Box<Details>>,
}

impl Sink for Vec<Event> {
    fn shift(&mut self, token: Token) {
        self.push(Event::Shift(token));
    }

    fn reduce(&mut self, production: u16, _: usize) -> Result<(), Halt> {
        self.push(Event::Reduce(production));
        Ok(())
    }
}

pub(crate) fn recover(request: Request) -> Recovered {
    let abandon = |count| Event::Abandon { count, symbol: request.tables.entry_rule(request.entry) };
    let skip_from = |start| Event::Skip(Token::new(INVALID, start, request.input.bytes.len()));
    if request.tables.has(grammar::BACKTRACK) {
        return match request.backtrack() {
            Ok(events) => Recovered { events, errors: Vec::new() },
            Err(error) => Recovered { events: alloc::vec![skip_from(0), abandon(0)], errors: alloc::vec![error] },
        };
    }
    let mut run = Run::new(request);
    if let Err(Halt::TooDeep(at)) = run.parse() {
        run.out.errors.push(run.reporter.too_deep(at));
        let taken = run.out.events.iter().rev().find_map(|event| match event {
            Event::Shift(token) | Event::Skip(token) => Some(token.end),
            _ => None,
        });
        run.out.events.extend([skip_from(taken.unwrap_or(0)), abandon(run.prober.parser.stack.height() - 1)]);
    }
    run.out
}

/// One recovering parse.
struct Run<'a> {
    tables: &'static Tables,
    prober: Prober<'a>,
    reporter: Reporter<'a>,
    out: Recovered,
    /// Where the search for the next token starts.
    cursor: Cursor,
    history: History,
    /// Text that has been passed over. It joins the events after the reductions that the next token calls for.
    skipped: Vec<Token>,
    has_error_alternatives: Option<bool>,
    /// The states after `error` for which the rest of the input has no token to go on with.
    hopeless: Vec<u16>,
    /// Whether recovery has added or dropped an INDENT or a DEDENT, so that its partner will not fit either.
    blocks_are_unbalanced: bool,
}

impl<'a> Run<'a> {
    fn new(request: Request<'a>) -> Self {
        let mut parser = Checked::new(request);
        Self {
            tables: request.tables,
            cursor: parser.scanner.start(),
            prober: Prober::new(parser),
            reporter: Reporter::new(request),
            out: Recovered { events: Vec::new(), errors: Vec::new() },
            history: History::default(),
            skipped: Vec::new(),
            has_error_alternatives: None,
            hopeless: Vec::new(),
            blocks_are_unbalanced: false,
        }
    }

    /// Fails only if the input is nested too deep.
    fn parse(&mut self) -> Result<(), Halt> {
        loop {
            if self.skipped.is_empty() {
                let bracket = self.prober.parser.brackets.innermost;
                self.history.push(Mark { events: self.out.events.len(), cursor: self.cursor, bracket });
            }
            if !self.look() {
                self.recover()?;
                self.history.clear();
            } else if self.shift()? == END {
                return Ok(());
            }
        }
    }

    /// Reads the next token, and tells whether it can be shifted.
    fn look(&mut self) -> bool {
        let parser = &mut self.prober.parser;
        parser.next = parser.scanner.scan(self.cursor);
        parser.settle()
    }

    /// Shifts the token that [`Self::look`] has read, and returns its kind.
    fn shift(&mut self) -> Result<u16, Halt> {
        let Scanned { token, after, .. } = self.prober.parser.next;
        self.prober.budget.earn_for_token(after.position - self.cursor.position);
        self.cursor = after;
        self.take(token, Event::Shift(token)).map(|()| token.kind)
    }

    /// Reduces for `token` and shifts it, which `event` records.
    fn take(&mut self, token: Token, event: Event) -> Result<(), Halt> {
        let state = self.prober.parser.reduce_for(token, &mut self.out.events)?;
        self.flush_skipped();
        if token.kind == END {
            return Ok(());
        }
        self.out.events.push(event);
        self.prober.parser.enter(token, state)
    }

    fn flush_skipped(&mut self) {
        self.out.events.extend(self.skipped.drain(..).map(Event::Skip));
    }

    fn is_block_token(&self, kind: u16) -> bool {
        self.tables.is_layout(kind) && usize::from(kind) != self.tables.setting(Setting::Newline)
    }

    /// Passes over `next`, and reports it if it is no token.
    fn skip(&mut self, next: Scanned, recovery: Recovery) {
        if next.token.kind == INVALID {
            let scanner = &mut self.prober.parser.scanner;
            let found = scanner.scan(self.cursor);
            let mut error = self.reporter.invalid(scanner, found);
            error.recovery = Some(recovery);
            self.out.errors.push(error);
        }
        self.blocks_are_unbalanced |= self.is_block_token(next.token.kind);
        self.skipped.push(next.token);
    }

    /// Whether the error at the next token only follows from an earlier one about indentation.
    fn is_echo(&mut self) -> bool {
        let dedent = self.tables.setting(Setting::Newline) as u16 + 2;
        let parser = &mut self.prober.parser;
        let kind = parser.next.token.kind;
        self.blocks_are_unbalanced && (kind == dedent || kind == END && parser.stack.can_shift(dedent))
    }

    /// Reports the error at the next token, and gets past it.
    fn recover(&mut self) -> Result<(), Halt> {
        let is_echo = self.is_echo();
        let index = self.out.errors.len();
        let mut error = self.reporter.stuck(&mut self.prober.parser);
        self.prober.budget.earn_for_error();
        let result = self.go_on(&mut error);
        if !is_echo {
            self.out.errors.insert(index, error);
        }
        result
    }

    fn go_on(&mut self, error: &mut Details) -> Result<(), Halt> {
        let repairs = self.tables.has(grammar::REPAIRS);
        let gentlest = if repairs { Recovery::Repair } else { Recovery::Panic };
        self.skip_invalid(gentlest);
        let past = match self.skipped.is_empty() && repairs {
            true => self.history.trials(self.tables, &self.prober.parser.stack, &self.out.events),
            false => alloc::vec![Trial { cursor: self.cursor, branch: self.prober.parser.stack.branch() }],
        };
        let scope = Scope { most_edits: if repairs { MOST_EDITS } else { 0 }, after_invalid: !self.skipped.is_empty() };
        let landings = self.error_landings();
        let mut found = None;
        if !landings.is_empty() {
            let most_edits = scope.most_edits.min(MOST_EDITS_BEFORE_ALTERNATIVE);
            found = repair::find(&mut self.prober, &past, Scope { most_edits, ..scope });
        }
        // A repair that loses a value is no better than the alternative that the author wrote for the case.
        if found.as_ref().is_none_or(|repair| repair.loses_a_value(self.tables))
            && let Some((landing, cursor)) = self.first_to_synchronise(landings)
        {
            return self.land(&landing, cursor, Recovery::ErrorAlternative, error);
        }
        if let Some(repair) = found.or_else(|| repair::find(&mut self.prober, &past, scope)) {
            error.recovery = Some(gentlest);
            return self.apply(&repair, &past, error);
        }
        let (landing, cursor) = self.prober.panic(self.cursor);
        self.land(&landing, cursor, Recovery::Panic, error)
    }

    /// Passes over the text at the error if that is no token, and over any more such text straight after it.
    fn skip_invalid(&mut self, recovery: Recovery) {
        let mut is_reported = true;
        while let next @ Scanned { token: Token { kind: INVALID, .. }, .. } = self.prober.peek(self.cursor) {
            if is_reported {
                self.skipped.push(next.token)
            } else {
                self.skip(next, recovery)
            }
            self.cursor = next.after;
            is_reported = false;
        }
    }

    fn error_landings(&mut self) -> Vec<Landing> {
        if !*self.has_error_alternatives.get_or_insert_with(|| self.tables.has_error_alternatives()) {
            return Vec::new();
        }
        let mut landings = self.prober.error_landings();
        landings.retain(|landing| !self.hopeless.contains(&self.prober.parser.stack.top_of(&landing.branch)));
        landings
    }

    fn first_to_synchronise(&mut self, landings: Vec<Landing>) -> Option<(Landing, Cursor)> {
        for landing in landings {
            match self.prober.synchronise(&landing, self.cursor) {
                Some(cursor) => return Some((landing, cursor)),
                None => self.hopeless.push(self.prober.parser.stack.top_of(&landing.branch)),
            }
        }
        None
    }

    /// Makes the edits of `repair`, and adds them to the message of `error`.
    fn apply(&mut self, repair: &Repair, past: &[Trial], error: &mut Details) -> Result<(), Halt> {
        if repair.back() > 0 {
            let mark = self.history.mark(repair.back());
            let parser = &mut self.prober.parser;
            parser.stack.adopt(&past[repair.back()].branch).map_err(|_| Halt::TooDeep(error.span.start))?;
            self.out.events.truncate(mark.events);
            self.cursor = mark.cursor;
            parser.brackets.innermost = mark.bracket;
        }
        // The tokens kept after the last edit are left to the main loop, for its history.
        let length = repair.edits.iter().rposition(|&edit| edit != Edit::Keep).map_or(0, |last| last + 1);
        for (index, edits) in repair.edits[..length].split(|&edit| edit == Edit::Keep).enumerate() {
            if index > 0 && self.look() {
                self.shift()?;
            }
            if !edits.is_empty() {
                let change = self.change(edits, index == 0 && repair.back() == 0)?;
                change.describe(self.tables, &mut self.reporter, &mut error.message);
            }
        }
        Ok(())
    }

    /// Makes some deletions, and then some insertions.
    fn change(&mut self, edits: &[Edit], is_at_error: bool) -> Result<Change, Halt> {
        let at = self.prober.peek(self.cursor).token.start;
        let mut change = Change { at, is_at_error, deleted: self.skipped.clone(), inserted: Vec::new() };
        for &edit in edits {
            if let Edit::Insert(kind) = edit {
                self.blocks_are_unbalanced |= self.is_block_token(kind);
                self.take(Token::new(kind, at, at), Event::Insert(kind))?;
                self.cursor = self.prober.parser.scanner.after_assuming(self.cursor, kind);
                change.inserted.push(kind);
            } else {
                let next = self.prober.peek(self.cursor);
                self.skip(next, Recovery::Repair);
                self.cursor = self.prober.parser.scanner.after_ignoring(next);
                change.deleted.push(next.token);
            }
        }
        Ok(change)
    }

    /// Skips to `cursor`, and gives up what `landing` says.
    fn land(&mut self, landing: &Landing, cursor: Cursor, recovery: Recovery, error: &mut Details) -> Result<(), Halt> {
        error.recovery = Some(recovery);
        let skips = self.cursor != cursor;
        while self.cursor != cursor {
            let next = self.prober.peek(self.cursor);
            self.skip(next, recovery);
            self.cursor = next.after;
        }
        let resumed = self.prober.peek(cursor).token;
        if skips && resumed.kind == END {
            error.message.push_str("; skipped the rest of the input");
        } else if skips {
            let (line, column) = self.reporter.locator.locate(resumed.start);
            _ = write!(error.message, "; skipped to {line}:{column}");
        }
        let &Landing { count, symbol, .. } = landing;
        let at = error.span.start;
        match (count, symbol) {
            (0, NOTHING) => Ok(()),
            (0, ERROR) => self.take(Token::new(ERROR, at, at), Event::Abandon { count, symbol }),
            _ => {
                self.flush_skipped();
                self.out.events.push(Event::Abandon { count, symbol });
                self.blocks_are_unbalanced |= self.tables.setting(Setting::Newline) != 0;
                self.prober.parser.brackets.cut(landing.branch.base);
                self.prober.parser.stack.adopt(&landing.branch).map_err(|_| Halt::TooDeep(at))
            }
        }
    }
}
