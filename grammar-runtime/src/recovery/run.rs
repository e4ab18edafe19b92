//! One recovering parse: the careful parser, and what is tried when it is stuck.

use super::history::{History, Mark, WINDOW};
use super::lap::{Compiled, LAP};
use super::repair::{self, Edit, MOST_EDITS, Repair, Scope};
use super::resume::Landing;
use super::trial::{Prober, Trial};
use super::wording::Change;
use crate::ambiguity::Ambiguity;
use crate::diagnose::backtrack;
use crate::error::{Details, Recovery, Reporter};
use crate::fork::Tie;
use crate::journal::{Journal, Place};
use crate::lexer::{Cursor, Scanned};
use crate::lr::Ways;
use crate::parser::{Observer, Parser, Progress};
use crate::request::Request;
use crate::sink::{Event, Halt};
use crate::tables::{END, ERROR, INVALID, NOTHING, Setting, Tables, grammar};
use crate::token::Token;
use alloc::boxed::Box;
use alloc::vec::Vec;
use core::fmt::Write;

/// The most edits in a repair that comes before an `error` alternative.
const MOST_EDITS_BEFORE_ALTERNATIVE: usize = 3;
/// Each error in an open fork takes time for all its tokens. So a fork with more tokens and more errors than these is
/// closed on one of its ways, which keeps the time linear.
const LONG_FORK: usize = 2048;
const MOST_ERRORS_IN_LONG_FORK: usize = 8;
/// After so many errors that get no further, a token is skipped.
const MOST_STALLS: usize = 8;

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

/// The parser at an error and before the tokens that led up to it, latest first.
#[derive(Default)]
struct Past {
    trials: Vec<Trial>,
    /// The marks of the last trials. Those before them are levels of the open fork, or the parser as it is.
    marks: Vec<Mark>,
}

struct Run<'a> {
    tables: &'static Tables,
    compiled: Compiled,
    prober: Prober<'a>,
    reporter: Reporter<'a>,
    history: History,
    #[expect(clippy::vec_box, reason = "each becomes a `ParseError`, which holds the box")]
    errors: Vec<Box<Details>>,
    /// The first stretch that has two derivations, and the end of its fork. The parse goes on with one of them.
    tie: Option<(Tie, Place)>,
    /// The text that has been passed over since the last token.
    skipped: Vec<Token>,
    has_error_alternatives: Option<bool>,
    /// The states after `error` for which the rest of the input has no token to go on with.
    hopeless: Vec<u16>,
    /// Whether recovery has added or dropped an INDENT or a DEDENT, so that its partner will not fit either.
    blocks_are_unbalanced: bool,
    errors_in_fork: usize,
    /// The start of the furthest error, and how many errors since have not been further. Trials only guess at forks and
    /// at the user's state, so what they find may not work for the real parser.
    furthest: Option<usize>,
    stalls: usize,
}

impl<'a> Run<'a> {
    fn new(request: Request<'a>, compiled: Compiled, journal: Journal) -> Self {
        let mut parser = Parser::new(request);
        parser.keep_past();
        Self {
            tables: request.tables,
            compiled,
            prober: Prober::new(parser, compiled),
            reporter: Reporter::new(request),
            history: History::new(journal),
            errors: Vec::new(),
            tie: None,
            skipped: Vec::new(),
            has_error_alternatives: None,
            hopeless: Vec::new(),
            blocks_are_unbalanced: false,
            errors_in_fork: 0,
            furthest: None,
            stalls: 0,
        }
    }

    fn cursor(&self) -> Cursor {
        self.prober.parser.cursor
    }

    fn is_forked(&self) -> bool {
        self.prober.parser.extension.forks.is_open()
    }

    /// Fails only if the input is past a limit.
    fn parse(&mut self) -> Result<(), Halt> {
        self.history.add_milestone(&mut self.prober.parser);
        let mut progress = self.parse_fast()?;
        while progress != Progress::Accepted {
            if progress == Progress::Moved {
                progress = self.parse_fast()?;
                continue;
            }
            self.recover()?;
            self.history.forget_marks();
            self.prober.parser.extension.forks.forget_past();
            if self.history.is_up_to_date(&self.prober.parser) {
                self.history.checkpoint(self.prober.parser.checkpoint());
            }
            progress = self.parse_with_care(0)?;
        }
        self.history.flush_skipped(usize::MAX);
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

    /// The number of effects that going back may have to run again.
    fn cost_of_return(&self) -> usize {
        self.prober.parser.extension.effects.as_ref().map_or(0, |effects| effects.worlds.depth(effects.world))
    }

    /// Reads the next token of the input.
    fn step(&mut self) -> Result<Progress, Halt> {
        let before = self.cursor().position;
        let progress = self.prober.parser.step(&mut self.history)?;
        if progress != Progress::Stuck {
            self.prober.budget.earn_for_tokens(1, self.cursor().position.saturating_sub(before));
            self.moved();
        }
        Ok(progress)
    }

    /// Notes that the parser has taken a token.
    fn moved(&mut self) {
        self.skipped.clear();
        self.note_tie();
        if !self.is_forked() {
            self.errors_in_fork = 0;
        }
    }

    fn note_tie(&mut self) {
        if let Some(tie) = self.prober.parser.notes.tie.take() {
            self.tie.get_or_insert((tie, self.history.journal.end()));
        }
    }

    /// Takes a token of `kind` that is not in the input, which `event` records. Tells whether it fits.
    fn assume(&mut self, kind: u16, at: usize, event: Event) -> Result<bool, Halt> {
        let token = self.history.assume(kind, at, event);
        let after = self.prober.parser.lexer.scanner.after_assuming(self.cursor(), kind);
        let fits = self.prober.parser.assume(token, after, &mut self.history)? != Progress::Stuck;
        if fits {
            self.moved()
        } else {
            self.history.retract()
        }
        Ok(fits)
    }

    fn is_block_token(&self, kind: u16) -> bool {
        self.tables.is_layout(kind) && usize::from(kind) != self.tables.setting(Setting::Newline)
    }

    /// Passes over `next`, and goes on at `after`.
    fn pass(&mut self, next: Token, after: Cursor) {
        self.blocks_are_unbalanced |= self.is_block_token(next.kind);
        self.skipped.push(next);
        self.history.skip(next);
        self.prober.parser.seek(after);
    }

    /// The same, and reports `next` if it is no token.
    fn skip(&mut self, next: Scanned, after: Cursor, recovery: Recovery) {
        if next.token.kind == INVALID {
            let cursor = self.cursor();
            let scanner = &mut self.prober.parser.lexer.scanner;
            // The message is about the text before it was widened.
            let found = Some(scanner.scan(cursor)).filter(|found| found.token.kind == INVALID).unwrap_or(next);
            let mut error = self.reporter.invalid(scanner, found);
            error.recovery = Some(recovery);
            self.errors.push(error);
        }
        self.pass(next.token, after);
    }

    /// Whether the error at the next token only follows from an earlier one about indentation.
    fn is_echo(&mut self) -> bool {
        let dedent = self.tables.setting(Setting::Newline) as u16 + 2;
        let parser = &mut self.prober.parser;
        let kind = parser.notes.stuck.token.kind;
        let mut ends_block = || Ways::from(parser.stack.branch()).can_shift(&mut parser.stack, dedent);
        self.blocks_are_unbalanced && (kind == dedent || kind == END && ends_block())
    }

    /// Reports the error at the next token, and gets past it.
    fn recover(&mut self) -> Result<(), Halt> {
        let start = Some(self.prober.parser.notes.stuck.token.start);
        self.stalls = if start > self.furthest { 0 } else { self.stalls + 1 };
        self.furthest = self.furthest.max(start);
        let was_guess = self.stalls > 0 && self.tables.has(grammar::FORKS | grammar::STATE | grammar::PLACED);
        let is_echo = was_guess || self.is_echo();
        let index = self.errors.len();
        let mut error = self.prober.parser.error(&mut self.reporter);
        self.prober.budget.earn_for_error();
        let result =
            if was_guess && self.stalls > MOST_STALLS { self.force(&mut error) } else { self.go_on(&mut error) };
        if !is_echo {
            self.errors.insert(index, error);
        }
        result
    }

    /// Gets on whatever the trials say: by skipping a token, or at the end by giving up all.
    fn force(&mut self, error: &mut Details) -> Result<(), Halt> {
        self.collapse()?;
        let next = self.prober.next_to_skip(self.cursor());
        if next.token.kind != END {
            self.pass(next.token, next.after);
            return Ok(());
        }
        let landing = self.prober.giving_up_all();
        self.land(&landing, self.cursor(), Recovery::Panic, error)
    }

    fn collapse(&mut self) -> Result<(), Halt> {
        self.prober.parser.collapse(&mut self.history)?;
        self.note_tie();
        self.errors_in_fork = 0;
        Ok(())
    }

    fn go_on(&mut self, error: &mut Details) -> Result<(), Halt> {
        let repairs = self.tables.has(grammar::REPAIRS);
        let gentlest = if repairs { Recovery::Repair } else { Recovery::Panic };
        self.skip_invalid(gentlest);
        let scope = Scope { most_edits: if repairs { MOST_EDITS } else { 0 }, after_invalid: !self.skipped.is_empty() };
        let short = Scope { most_edits: scope.most_edits.min(MOST_EDITS_BEFORE_ALTERNATIVE), ..scope };
        let has_alternatives = *self.has_error_alternatives.get_or_insert_with(|| self.tables.has_error_alternatives());
        // A repair keeps all the ways of a fork alive. The other methods work on one stack.
        if self.is_forked() {
            let past = self.past(scope);
            let found = repair::find(&mut self.prober, &past.trials, if has_alternatives { short } else { scope });
            if let Some(repair) = found.filter(|repair| !has_alternatives || !repair.loses_a_value(self.tables)) {
                error.recovery = Some(gentlest);
                return self.apply(&repair, &past, error);
            }
            self.collapse()?;
        }
        let past = self.past(scope);
        let landings = if has_alternatives { self.error_landings() } else { Vec::new() };
        let found = if landings.is_empty() { None } else { repair::find(&mut self.prober, &past.trials, short) };
        // A repair that loses a value is no better than the alternative that the author wrote for the case.
        if found.as_ref().is_none_or(|repair| repair.loses_a_value(self.tables))
            && let Some((landing, cursor)) = self.first_to_synchronise(landings)
        {
            return self.land(&landing, cursor, Recovery::ErrorAlternative, error);
        }
        if let Some(repair) = found.or_else(|| repair::find(&mut self.prober, &past.trials, scope)) {
            error.recovery = Some(gentlest);
            return self.apply(&repair, &past, error);
        }
        let (landing, cursor) = self.prober.panic(self.cursor());
        self.land(&landing, cursor, Recovery::Panic, error)
    }

    /// The places where a repair may start. There are none in a fork that is too large to repair.
    fn past(&mut self, scope: Scope) -> Past {
        let reach = if self.skipped.is_empty() && scope.most_edits > 0 { WINDOW + 1 } else { 1 };
        let Parser { stack, extension, cursor, .. } = &mut self.prober.parser;
        let (forks, below) = extension.split(stack);
        let mut past = Past::default();
        if forks.is_open() {
            self.errors_in_fork += 1;
            if self.errors_in_fork <= MOST_ERRORS_IN_LONG_FORK || forks.length() <= LONG_FORK {
                let levels = (0..reach).map_while(|back| forks.ways_at(&below, back));
                past.trials.extend(levels.map(|(cursor, ways)| Trial::new(cursor, ways)));
            }
            if past.trials.len() < forks.levels() {
                return past;
            }
        } else {
            past.trials.push(Trial::new(*cursor, stack.branch()));
        }
        // Without a fork, the latest mark is the parser as it is.
        let marks = self.history.marks(self.tables, stack).skip(usize::from(!forks.is_open()));
        let worlds = below.effects.as_deref().map(|effects| &effects.worlds);
        let is_kept = |(mark, _): &(Mark, _)| worlds.is_none_or(|it| it.can_return_to(mark.checkpoint.effects.world));
        for (mark, branch) in marks.take(reach - past.trials.len()).take_while(is_kept) {
            past.trials.push(Trial::new(mark.checkpoint.cursor, branch));
            past.marks.push(mark);
        }
        let is_behind = below.effects.is_some_and(|effects| effects.world != effects.worlds.main());
        past.trials.iter_mut().for_each(|trial| trial.is_unsure = is_behind);
        past
    }

    /// Passes over the text at the error if that is no token, and over any more such text straight after it.
    fn skip_invalid(&mut self, recovery: Recovery) {
        let mut is_reported = true;
        loop {
            let next = self.prober.next_to_skip(self.cursor());
            match next.token.kind {
                INVALID if is_reported => self.pass(next.token, next.after),
                INVALID => self.skip(next, next.after, recovery),
                _ => return,
            }
            is_reported = false;
        }
    }

    fn error_landings(&mut self) -> Vec<Landing> {
        let mut landings = self.prober.error_landings();
        landings.retain(|landing| !self.hopeless.contains(&self.prober.parser.stack.top_of(&landing.branch)));
        landings
    }

    fn first_to_synchronise(&mut self, landings: Vec<Landing>) -> Option<(Landing, Cursor)> {
        for landing in landings {
            match self.prober.synchronise(&landing, self.cursor()) {
                Some(cursor) => return Some((landing, cursor)),
                None => self.hopeless.push(self.prober.parser.stack.top_of(&landing.branch)),
            }
        }
        None
    }

    /// Takes the parser so many tokens `back`.
    fn rewind(&mut self, past: &Past, back: usize) -> Result<(), Halt> {
        let parser = &mut self.prober.parser;
        let Some(index) = back.checked_sub(past.trials.len() - past.marks.len()) else {
            parser.extension.forks.rewind(back);
            parser.cursor = past.trials[back].cursor;
            return Ok(());
        };
        self.history.journal.truncate(past.marks[index].place);
        parser.rewind(past.marks[index].checkpoint, &past.trials[back].ways.first)?;
        self.forget_undone_tie();
        Ok(())
    }

    fn forget_undone_tie(&mut self) {
        self.tie.take_if(|(_, place)| place.words > self.history.journal.end().words);
    }

    /// Makes the edits of `repair`, and adds them to the message of `error`.
    fn apply(&mut self, repair: &Repair, past: &Past, error: &mut Details) -> Result<(), Halt> {
        if repair.back() > 0 {
            self.rewind(past, repair.back())?;
        }
        // The tokens kept after the last edit are left to the main loop, for its history.
        let length = repair.edits.iter().rposition(|&edit| edit != Edit::Keep).map_or(0, |last| last + 1);
        for (index, edits) in repair.edits[..length].split(|&edit| edit == Edit::Keep).enumerate() {
            if index > 0 && self.step()? != Progress::Moved {
                break;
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
        let at = self.prober.next_to_skip(self.cursor()).token.start;
        let mut change = Change { at, is_at_error, deleted: self.skipped.clone(), inserted: Vec::new() };
        for &edit in edits {
            if let Edit::Insert(kind) = edit {
                self.blocks_are_unbalanced |= self.is_block_token(kind);
                if self.assume(kind, at, Event::Insert(kind))? {
                    change.inserted.push(kind);
                }
            } else {
                let next = self.prober.next_to_skip(self.cursor());
                let after = self.prober.parser.lexer.scanner.after_ignoring(next);
                self.skip(next, after, Recovery::Repair);
                change.deleted.push(next.token);
            }
        }
        Ok(change)
    }

    /// Skips to `cursor`, and gives up what `landing` says.
    fn land(&mut self, landing: &Landing, cursor: Cursor, recovery: Recovery, error: &mut Details) -> Result<(), Halt> {
        error.recovery = Some(recovery);
        let skips = self.cursor() != cursor;
        while self.cursor() != cursor {
            let next = self.prober.next_to_skip(self.cursor());
            self.skip(next, next.after, recovery);
        }
        let resumed = self.prober.next_to_skip(cursor).token;
        if skips && resumed.kind == END {
            error.message.push_str("; skipped the rest of the input");
        } else if skips {
            let (line, column) = self.reporter.locator.locate(resumed.start);
            _ = write!(error.message, "; skipped to {line}:{column}");
        }
        let &Landing { count, symbol, .. } = landing;
        match (count, symbol) {
            (0, NOTHING) => Ok(()),
            (0, ERROR) => self.assume(ERROR, error.span.start, Event::Abandon { count, symbol }).map(drop),
            _ => {
                self.history.flush_skipped(usize::MAX);
                self.skipped.clear();
                self.history.journal.push(Event::Abandon { count, symbol });
                self.blocks_are_unbalanced |= self.tables.setting(Setting::Newline) != 0;
                self.prober.parser.abandon(&landing.branch)
            }
        }
    }
}
