//! Decides which token comes next, where that depends on the parser.
//!
//! The lexer knows nothing of the parser or of the user's state, so it offers only a *candidate*: its best match. Every
//! rule by which another token takes the candidate's place is stated here, once, for all that follow a parser: the LR
//! stack, the graph of an open fork, and the trials of recovery. Each of those is an [`Oracle`].

use crate::input::Input;
use crate::lexer::{Cursor, Scanned, Scanner};
use crate::lr::Action;
use crate::tables::{END, INVALID, Section, Tables, TokenField, grammar, state, token};
use crate::token::{Fault, Token};

/// What a parser can tell about the place that it has reached.
pub(crate) trait Oracle {
    /// Whether it serves grammars with forks, state or placed tokens. If not, the code for them is left out.
    const IS_GENERAL: bool = true;

    /// Whether a token of `kind` can come next.
    fn can_take(&mut self, kind: u16) -> bool;
    /// Whether a token of `kind` can come after one of the kind `implied`.
    fn can_take_after(&mut self, implied: u16, kind: u16) -> bool;
    /// Whether the last token taken was an implied one.
    fn follows_implied(&self) -> bool;
    /// Whether the `#[when]` condition of `token` holds.
    fn holds(&mut self, token: Token) -> bool;
    /// The length that the `#[scan]` closure of `token` finds.
    fn scan(&mut self, token: Token) -> Option<usize>;
}

/// A token that the parser can take.
#[derive(Clone, Copy)]
pub(crate) struct Reading {
    /// The token as it was lexed.
    pub scanned: Scanned,
    /// The kind to shift: that of `scanned`, or its variant for `#[adjacent]` or `#[same_line]`.
    pub kind: u16,
}

impl Reading {
    #[inline]
    pub fn token(&self) -> Token {
        Token { kind: self.kind, ..self.scanned.token }
    }
}

/// The choice of one token.
pub(crate) struct Choice<'c, 'a, O> {
    pub tables: &'static Tables,
    pub scanner: &'c mut Scanner<'a>,
    pub oracle: &'c mut O,
    /// Where the lexer stood after the token before.
    pub origin: Cursor,
}

impl<O: Oracle> Choice<'_, '_, O> {
    /// The best reading of `candidate`. If there is none, the token to blame.
    pub fn first(&mut self, candidate: Scanned) -> Result<Reading, Scanned> {
        match self.best(candidate) {
            Err(stuck) if O::IS_GENERAL && self.tables.has(grammar::PLACED) => {
                // Text that the state tells the lexer to skip is a candidate too, but no token.
                let is_skipped = stuck.token.start != candidate.token.start;
                self.implied(if is_skipped { stuck } else { candidate }, |_| true).ok_or(stuck)
            }
            // An `at_end` token is a way to spell the end, so it is taken wherever it can be.
            Ok(end) if O::IS_GENERAL && end.kind == END && self.tables.has(grammar::PLACED) => {
                let tables = self.tables;
                Ok(self.implied(end.scanned, |implied| !implied.ends_lines(tables)).unwrap_or(end))
            }
            result => result,
        }
    }

    /// The reading that is tried beside `reading`, if that is a `#[fork]` token.
    pub fn beside(&mut self, reading: Reading) -> Option<Reading> {
        if !self.tables.token_is(reading.scanned.token.kind, token::FORK) {
            return None;
        }
        let next_best = self.scanner.demote(&reading.scanned)?;
        self.best(next_best).ok()
    }

    /// Whether a token of `kind` could have stood where the token at `start` does.
    pub fn allows(&mut self, kind: u16, start: usize) -> bool {
        if self.oracle.can_take(kind) {
            return true;
        }
        let may_imply = O::IS_GENERAL && self.tables.has(grammar::PLACED) && !self.oracle.follows_implied();
        let token = Token::new(kind, start, start);
        may_imply
            && self
                .tables
                .implied_tokens()
                .any(|it| self.calls_for(it, token) && self.oracle.can_take_after(it.kind, kind))
    }

    /// Goes down from `next` to ever worse matches, until one meets its condition and either fits or is not soft.
    fn best(&mut self, mut next: Scanned) -> Result<Reading, Scanned> {
        loop {
            let kind = next.token.kind;
            if O::IS_GENERAL && self.tables.token_is(kind, token::CANDIDATE) {
                match self.verify(next) {
                    Ok(confirmed) => next = confirmed,
                    Err(replacement) => {
                        next = replacement;
                        continue;
                    }
                }
            }
            if let Some(kind) = self.kind_that_fits(next.token) {
                return Ok(Reading { scanned: next, kind });
            }
            let is_soft = self.tables.token_is(kind, token::SOFT);
            next = is_soft.then(|| self.scanner.demote(&next)).flatten().ok_or(next)?;
        }
    }

    /// Asks the user's state about `candidate`. An error holds the candidate that comes in its place.
    fn verify(&mut self, candidate: Scanned) -> Result<Scanned, Scanned> {
        let token = candidate.token;
        let is = |flag| self.tables.token_is(token.kind, flag);
        if is(token::WHEN) && !self.oracle.holds(token) {
            let next_best = self.scanner.demote(&candidate);
            return Err(next_best.unwrap_or_else(|| self.scanner.refuse(&candidate, Fault::NoMatch)));
        }
        if !is(token::STATE_SCAN | token::IGNORED) {
            return Ok(candidate);
        }
        let length = if is(token::STATE_SCAN) { self.oracle.scan(token) } else { Some(token.end - token.start) };
        if is(token::STATE_SCAN) {
            self.scanner.matcher.note_scan(token.start, length);
        }
        let Some(length) = length else {
            let next_best = is(token::SOFT).then(|| self.scanner.demote(&candidate)).flatten();
            return Err(next_best.unwrap_or_else(|| self.scanner.refuse(&candidate, Fault::Unterminated)));
        };
        let confirmed = self.scanner.confirm(&candidate, token.start.saturating_add(length));
        if is(token::IGNORED) { Err(confirmed) } else { Ok(confirmed) }
    }

    /// The kind of `token` that the parser can take. A variant comes first, so a marked way wins where its mark holds.
    fn kind_that_fits(&mut self, token: Token) -> Option<u16> {
        if O::IS_GENERAL && self.tables.has(grammar::PLACED) {
            let [adjacent, same_line] = self.tables.variants(token.kind);
            if adjacent != END && self.previous_end() == token.start && self.oracle.can_take(adjacent) {
                return Some(adjacent);
            }
            if same_line != END && !self.is_on_later_line(token) && self.oracle.can_take(same_line) {
                return Some(same_line);
            }
        }
        self.oracle.can_take(token.kind).then_some(token.kind)
    }

    /// The implied token, of those that are wanted, to supply before `candidate`.
    ///
    /// It is supplied only if the candidate then fits. Otherwise there is an error either way, and that error should
    /// also list the tokens that could have come without it.
    fn implied(&mut self, candidate: Scanned, is_wanted: impl Fn(&Implied) -> bool) -> Option<Reading> {
        let mut next = Some(candidate).filter(|_| !self.oracle.follows_implied());
        while let Some(scanned) = next.filter(|scanned| scanned.token.kind != INVALID) {
            for implied in self.tables.implied_tokens().filter(&is_wanted) {
                let variants = self.tables.variants(scanned.token.kind).into_iter().filter(|&kind| kind != END);
                let mut kinds = [scanned.token.kind].into_iter().chain(variants);
                if self.calls_for(implied, scanned.token)
                    && kinds.any(|kind| self.oracle.can_take_after(implied.kind, kind))
                {
                    let token = Token::new(implied.kind, self.previous_end(), self.previous_end());
                    let scanned = Scanned { token, before: self.origin, after: self.origin };
                    return Some(Reading { scanned, kind: implied.kind });
                }
            }
            next = self.scanner.demote(&scanned);
        }
        None
    }

    fn calls_for(&self, implied: Implied, token: Token) -> bool {
        token.kind == END
            || implied.lists(self.tables, token.kind)
            || implied.ends_lines(self.tables) && self.is_on_later_line(token)
    }

    fn previous_end(&self) -> usize {
        self.scanner.matcher.input.offset_of(self.origin.position)
    }

    fn is_on_later_line(&self, token: Token) -> bool {
        self.scanner.matcher.input.has_line_end(self.previous_end()..token.start)
    }
}

/// One `implied … before` declaration.
#[derive(Clone, Copy)]
pub(crate) struct Implied {
    pub kind: u16,
    /// Where its listed tokens start and end in [`Section::Implied`].
    listed: (usize, usize),
}

impl Implied {
    /// Whether a line end calls for it. Only `at_end` lists the end of the input, which calls for every implied token.
    pub fn ends_lines(self, tables: &Tables) -> bool {
        !self.lists(tables, END)
    }

    #[inline(always)]
    pub fn lists(self, tables: &Tables, kind: u16) -> bool {
        (self.listed.0..self.listed.1).any(|index| tables.word(Section::Implied, index) == kind)
    }
}

impl Tables {
    #[inline(always)]
    fn implied_at(&self, index: usize) -> Implied {
        let length = self.word(Section::Implied, index + 1) as usize;
        Implied { kind: self.word(Section::Implied, index), listed: (index + 2, index + 2 + length) }
    }

    #[inline]
    pub(crate) fn implied_tokens(&self) -> impl Iterator<Item = Implied> {
        let at = |index: usize| (index < self.words(Section::Implied)).then(|| self.implied_at(index));
        core::iter::successors(at(0), move |implied| at(implied.listed.1))
    }

    /// The variants of `kind` for `#[adjacent]` and for `#[same_line]`; [`END`] where it has none.
    #[inline(always)]
    fn variants(&self, kind: u16) -> [u16; 2] {
        [self.token(kind, TokenField::Adjacent), self.token(kind, TokenField::SameLine)]
    }

    /// Whether a [`Choice`] in `state` might give another token than `candidate`, which was lexed from `origin`.
    /// This is asked of every token, so that most need no choice at all.
    #[inline(always)]
    pub(crate) fn needs_choice(&self, state: u16, candidate: Token, input: &Input, origin: Cursor) -> bool {
        if self.has(grammar::SOFT | grammar::STATE) && self.token_is(candidate.kind, token::SOFT | token::CANDIDATE) {
            return true;
        }
        if !self.has(grammar::PLACED) {
            return false;
        }
        if self.wants_variant(state, candidate.kind) {
            return true;
        }
        if self.words(Section::Implied) == 0 || !self.state_is(state, state::BEFORE_IMPLIED) {
            return false;
        }
        if self.has(grammar::FOREIGN) {
            return true;
        }
        // Most gaps are empty or one space. Those are ruled out without a branch of their own, which would be a guess.
        let blank = usize::from(input.bytes.get(origin.position) == Some(&b' '));
        let is_listed = (candidate.kind == END) | self.is_listed_for_implied(candidate.kind);
        let may_call = is_listed | (candidate.start > origin.position + blank);
        may_call
            && (candidate.kind == END || !matches!(self.action(state, candidate.kind), Action::Go(_)))
            && (is_listed || input.has_line_end(origin.position..candidate.start))
    }

    /// Whether `state` has an action for a variant of `kind`. The rows never leave one of those to their default.
    #[inline(always)]
    fn wants_variant(&self, state: u16, kind: u16) -> bool {
        let is_wanted = |variant| variant != END && self.listed_cell(state as usize, variant).is_some();
        self.state_is(state, state::BEFORE_VARIANT) && {
            let [adjacent, same_line] = self.variants(kind);
            is_wanted(adjacent) || is_wanted(same_line)
        }
    }

    /// The variant of `token`, which was lexed from `origin`, if a [`Choice`] would only have to ask whether that fits.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn plain_variant(&self, token: Token, input: &Input, origin: Cursor) -> Option<u16> {
        if !self.has(grammar::PLACED)
            || self.token_is(token.kind, token::SOFT | token::CANDIDATE)
            || self.is_listed_for_implied(token.kind)
        {
            return None;
        }
        let previous_end = input.offset_of(origin.position);
        let is_adjacent = previous_end == token.start;
        match self.variants(token.kind) {
            [END, END] => None,
            [adjacent, END] => is_adjacent.then_some(adjacent),
            [END, same_line] => (is_adjacent || !input.has_line_end(previous_end..token.start)).then_some(same_line),
            _ => None,
        }
    }

    /// It is a plain loop, which constant tables turn into a few comparisons.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn is_listed_for_implied(&self, kind: u16) -> bool {
        let mut start = 0;
        let mut is_listed = false;
        while start < self.words(Section::Implied) {
            let implied = self.implied_at(start);
            is_listed |= implied.lists(self, kind);
            start = implied.listed.1;
        }
        is_listed
    }
}
