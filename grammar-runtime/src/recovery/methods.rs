//! What is tried at an error, in order: a repair, an `error` alternative, and panic mode.

use super::choose::Evidence;
use super::past::Past;
use super::repair::{MOST_EDITS, Repair};
use super::resume::Landing;
use super::run::Run;
use super::search::{Scope, Search};
use crate::error::{Details, Recovery};
use crate::lexer::Cursor;
use crate::lr::Ways;
use crate::sink::Halt;
use crate::tables::{END, INVALID, Setting, grammar};
use alloc::vec::Vec;

/// The most edits in a repair that comes before an `error` alternative.
const MOST_EDITS_BEFORE_ALTERNATIVE: usize = 3;
/// After so many errors that get no further, a token is skipped.
const MOST_STALLS: usize = 8;

impl Run<'_> {
    /// Reports the error at the next token, and gets past it.
    pub fn recover(&mut self) -> Result<(), Halt> {
        let start = Some(self.prober.parser.notes.stuck.token.start);
        self.stalls = if start > self.furthest { 0 } else { self.stalls + 1 };
        // Going back past the error before would read the same stretch for one error after another.
        let horizon =
            Some(self.furthest.unwrap_or(0)).filter(|_| self.prober.budget.affords_effects(self.cost_of_return()));
        self.furthest = self.furthest.max(start);
        let was_guess = self.stalls > 0 && self.tables.has(grammar::FORKS | grammar::STATE | grammar::PLACED);
        let is_echo = was_guess || self.is_echo();
        let index = self.errors.len();
        let mut error = self.prober.parser.error(&mut self.reporter);
        self.prober.budget.earn_for_error();
        let result = if was_guess && self.stalls > MOST_STALLS {
            self.force(&mut error)
        } else {
            self.go_on(horizon, &mut error)
        };
        if !is_echo {
            self.errors.insert(index, error);
        }
        result
    }

    /// Whether the error at the next token only follows from an earlier one about indentation.
    fn is_echo(&mut self) -> bool {
        let dedent = self.tables.setting(Setting::Newline) as u16 + 2;
        let parser = &mut self.prober.parser;
        let kind = parser.notes.stuck.token.kind;
        let mut ends_block = || Ways::from(parser.stack.branch()).can_shift(&mut parser.stack, dedent);
        self.blocks_are_unbalanced && (kind == dedent || kind == END && ends_block())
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

    fn go_on(&mut self, horizon: Option<usize>, error: &mut Details) -> Result<(), Halt> {
        let repairs = self.tables.has(grammar::REPAIRS);
        let gentlest = if repairs { Recovery::Repair } else { Recovery::Panic };
        let has_alternatives = *self.has_error_alternatives.get_or_insert_with(|| self.tables.has_error_alternatives());
        let opener = self.prober.parser.notes.brackets.opener().map(|opener| opener.end);
        let mut scope =
            Scope { most_edits: if repairs { MOST_EDITS } else { 0 }, after_invalid: false, horizon, opener };
        if repairs && self.prober.parser.notes.stuck.token.kind == INVALID {
            let past = self.past(scope);
            let evidence = Evidence { history: &self.history, usage: &mut self.usage };
            let found = Search::new(&mut self.prober, &past.trials, scope).and_then(|search| search.reread(evidence));
            if let Some(repair) = found.filter(|repair| !has_alternatives || !repair.loses_a_value(self.tables)) {
                error.recovery = Some(gentlest);
                return self.apply(&repair, &past, error);
            }
        }
        self.skip_invalid(gentlest);
        scope.after_invalid = !self.skipped.is_empty();
        let short = Scope { most_edits: scope.most_edits.min(MOST_EDITS_BEFORE_ALTERNATIVE), ..scope };
        // A repair keeps all the ways of a fork alive. The other methods work on one stack.
        if self.is_forked() {
            let past = self.past(scope);
            let found = self.find_repair(&past, if has_alternatives { short } else { scope });
            if let Some(repair) = found.filter(|repair| !has_alternatives || !repair.loses_a_value(self.tables)) {
                error.recovery = Some(gentlest);
                return self.apply(&repair, &past, error);
            }
            self.collapse()?;
        }
        let past = self.past(scope);
        let landings = if has_alternatives { self.error_landings() } else { Vec::new() };
        let found = if landings.is_empty() { None } else { self.find_repair(&past, short) };
        // A repair that loses a value is no better than the alternative that the author wrote for the case.
        if found.as_ref().is_none_or(|repair| repair.loses_a_value(self.tables))
            && let Some((landing, cursor)) = self.first_to_synchronise(landings)
        {
            return self.land(&landing, cursor, Recovery::ErrorAlternative, error);
        }
        if let Some(repair) = found.or_else(|| self.find_repair(&past, scope)) {
            error.recovery = Some(gentlest);
            return self.apply(&repair, &past, error);
        }
        let (landing, cursor) = self.prober.panic(self.cursor());
        self.land(&landing, cursor, Recovery::Panic, error)
    }

    fn find_repair(&mut self, past: &Past, scope: Scope) -> Option<Repair> {
        let evidence = Evidence { history: &self.history, usage: &mut self.usage };
        Search::new(&mut self.prober, &past.trials, scope)?.repair(evidence)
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
}
