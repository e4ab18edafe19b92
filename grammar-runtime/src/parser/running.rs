//! The parser's loop: lex, choose the token, and feed it to the automaton or to an open fork.
//!
//! All of it is inlined into its callers, so that a grammar's constant tables, its lexer and its actions specialise it.
//! A debug build would gain nothing from that, and would compile many copies, so there the large parts stay apart.

use super::ahead::{Ahead, Chosen};
use super::extension::{Extension, Followed, General};
use crate::error::Innermost;
use crate::fork::{Outcome, Replayed, Tie};
use crate::lexer::{Cursor, Lexer, Scanned};
use crate::lr::{Action, Sparse, Stack, States, Step, Table, Top};
use crate::request::Request;
use crate::sink::{Halt, Sink};
use crate::state::EffectsMark;
use crate::tables::{Section, Tables, grammar, state, token::WHEN};
use crate::token::Token;

/// A lexer's code, which is given the end of the token before.
type Lex<'l> = dyn Fn(&mut Lexer, usize) -> Token + 'l;

/// What came of one token. It is as wide as what a [`Halt`] holds, so that a result of either is never put together in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub(crate) enum Progress {
    Moved,
    /// It was the end of the input, and the parse is complete.
    Accepted,
    /// It cannot come here.
    Stuck,
}

/// The parser just after a token, but for its stack.
#[derive(Clone, Copy)]
pub(crate) struct Checkpoint {
    pub cursor: Cursor,
    pub bracket: Innermost,
    pub effects: EffectsMark,
}

/// How much care the loop takes, and where what it then learns goes.
pub(super) trait Pace<S: ?Sized> {
    /// Whether it asks if a token can be shifted before it reduces anything, and pauses inside a fork. At an error, its
    /// stack then still holds all that the input so far allows, whatever default reductions would have done.
    const IS_CAREFUL: bool;
    /// Whether it is as careful only where a reduction could pass the place where the entry ends. It pauses inside a fork too.
    const IS_PARTIAL: bool = false;
    /// Whether a partial pace stops at `origin`, before the parser has done anything about `token`.
    #[inline(always)]
    fn declines(&mut self, _: &Lexer, _origin: Cursor, _token: Token) -> bool {
        false
    }
    /// Notes a token that now lies at `index` of the stack.
    fn shifted(&mut self, token: Token, index: usize, after: Cursor, effects: EffectsMark, sink: &mut S);
    /// Notes the token that cannot come.
    fn stuck(&mut self, token: Scanned);
    /// Notes that the way which a fork is about to replay is ambiguous.
    fn tie(&mut self, tie: Tie) -> Result<(), Halt>;
}

/// Keeps nothing for errors: a second pass will find out.
pub(super) struct Fast;

impl<S> Pace<S> for Fast {
    const IS_CAREFUL: bool = false;

    #[inline(always)]
    fn shifted(&mut self, _: Token, _: usize, _: Cursor, _: EffectsMark, _: &mut S) {}

    #[inline(always)]
    fn stuck(&mut self, _: Scanned) {}

    #[inline(always)]
    fn tie(&mut self, _: Tie) -> Result<(), Halt> {
        Err(Halt::Ambiguous)
    }
}

/// Parses a whole input at full speed.
#[inline(always)]
pub(crate) fn run<'a>(
    request: Request<'a>,
    tables: &'static Tables,
    table: impl Table,
    mut extension: impl Extension<'a>,
    lex: impl Fn(&mut Lexer, usize) -> Token,
    sink: &mut impl Sink,
) -> Result<(), Halt> {
    let mut lexer = request.lexer();
    let slot = table.slot(request.entry);
    let mut stack = Stack::new(tables, slot);
    let mut running = Running {
        tables,
        table,
        top: stack.open(),
        slot,
        previous_end: lexer.start(),
        lexer: &mut lexer,
        extension: &mut extension,
        pace: &mut Fast,
    };
    loop {
        match running.advance(&lex, sink)? {
            Progress::Moved => {}
            Progress::Accepted => return Ok(()),
            Progress::Stuck => return Err(Halt::Syntax),
        }
    }
}

/// A parser at work. The fields that change with each token are copies, which can stay in registers.
pub(super) struct Running<'r, 'a, T, X, P> {
    pub tables: &'static Tables,
    pub table: T,
    pub top: Top<'r>,
    /// The slot on top of the stack.
    pub slot: u32,
    /// Where the lexer goes on.
    pub previous_end: usize,
    pub lexer: &'r mut Lexer<'a>,
    pub extension: &'r mut X,
    pub pace: &'r mut P,
}

impl<'a, T: Table, X: Extension<'a>, P> Running<'_, 'a, T, X, P> {
    /// Reads one token. At the fast pace, a fork that this opens is followed until it closes.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn advance<S: Sink + ?Sized>(
        &mut self,
        lex: &impl Fn(&mut Lexer, usize) -> Token,
        sink: &mut S,
    ) -> Result<Progress, Halt>
    where
        P: Pace<S>,
    {
        let pauses = P::IS_CAREFUL || P::IS_PARTIAL;
        let mut origin = self.lexer.origin(self.tables, self.previous_end);
        // At the fast pace, only an implied token takes the lexer back there.
        if !pauses && self.tables.words(Section::Implied) == 0 {
            let needs_position = self.tables.has(grammar::PLACED | grammar::STATE);
            origin = Cursor { position: if needs_position { origin.position } else { 0 }, ..Cursor::default() };
        }
        let token = lex(self.lexer, self.previous_end);
        if P::IS_PARTIAL && self.pace.declines(self.lexer, origin, token) {
            return Ok(Progress::Stuck);
        }
        let is_forked = pauses && self.extension.general().is_some_and(|general| general.forks.is_open());
        if !is_forked && let Some(progress) = self.advance_on_stack(origin, token, sink)? {
            return Ok(progress);
        }
        let Some(general) = self.extension.general() else { return Ok(Progress::Stuck) };
        let candidate = self.lexer.scanned(token);
        let lex = (!pauses).then_some(lex as &Lex);
        let outcome = follow(general, self.top.stack(), self.lexer, origin.rebuilt(), candidate, lex);
        self.conclude(outcome, token.start, sink)
    }

    /// `None` if only a fork can go on. Some reductions may have been made then, but `token` is still to come.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance_on_stack<S: Sink + ?Sized>(
        &mut self,
        origin: Cursor,
        mut token: Token,
        sink: &mut S,
    ) -> Result<Option<Progress>, Halt>
    where
        P: Pace<S>,
    {
        let is_careful = P::IS_CAREFUL || P::IS_PARTIAL && self.tables.state_is(self.slot as u16, state::MAY_MISS_END);
        self.previous_end = token.end;
        let input = &self.lexer.scanner.matcher.input;
        let needs_choice = is_careful || self.tables.needs_choice(self.slot as u16, token, input, origin);
        if needs_choice && (P::IS_CAREFUL || P::IS_PARTIAL || !self.decide(origin, &mut token, sink)?) {
            let candidate = self.lexer.scanned(token);
            let ahead = Ahead::new(self.tables, self.top.stack(), self.extension);
            match ahead.choose(&mut self.lexer.scanner, origin.rebuilt(), candidate) {
                _ if P::IS_PARTIAL && self.pace.declines(self.lexer, origin, token) => {
                    return Ok(Some(Progress::Stuck));
                }
                Chosen::Reading(reading) => {
                    token = reading.token();
                    self.seek(reading.scanned.after);
                }
                Chosen::Stuck(stuck) => {
                    self.seek(origin);
                    self.pace.stuck(stuck);
                    return Ok(Some(Progress::Stuck));
                }
                Chosen::Fork => return Ok(None),
            }
        }
        self.feed(token, sink)
    }

    /// Settles the kind of `token` if it is one of two, and the table alone tells which: a typedef name or a name, or a
    /// token with or without its `#[same_line]` mark. Some languages ask that of every name or every call, and a
    /// [`Choice`](crate::choice::Choice) would cost more than all the rest of the parse.
    ///
    /// It makes the reductions that both kinds call for: until the marked kind is shifted or refused, or until no effect
    /// can come before a `#[when]`. Where the kinds part before that, it gives up.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn decide<S: Sink + ?Sized>(&mut self, origin: Cursor, token: &mut Token, sink: &mut S) -> Result<bool, Halt> {
        let tables = self.tables;
        let is_marked = !tables.has(grammar::CANDIDATES) || !tables.token_is(token.kind, WHEN);
        let other = if is_marked {
            tables.plain_variant(*token, &self.lexer.scanner.matcher.input, origin)
        } else {
            self.lexer.plain_alternative(tables, *token)
        };
        let Some(other) = other else { return Ok(false) };
        while tables.state_is(self.slot as u16, if is_marked { state::BEFORE_VARIANT } else { state::BEFORE_EFFECT }) {
            let state = self.slot as u16;
            match [tables.action(state, token.kind), tables.action(state, other)] {
                [_, Action::Go(_)] if is_marked => {
                    token.kind = other;
                    break;
                }
                _ if is_marked && !tables.may_take(state, other) => break,
                [Action::Go(_) | Action::Error, Action::Go(_) | Action::Error] => break,
                [Action::Reduce(production), Action::Reduce(same)] if production == same => {
                    let mut followed = Followed { tables, extension: self.extension, sink };
                    self.slot = Sparse(tables).reduce(&mut self.top, production, *token, Some(other), &mut followed)?;
                }
                _ => return Ok(false),
            }
        }
        if is_marked {
            return Ok(true);
        }
        let Some(General { effects: Some(effects), .. }) = self.extension.general() else { return Ok(false) };
        if !effects.worlds.holds(effects.world, true, *token) {
            token.kind = other;
        }
        Ok(true)
    }

    #[inline(always)]
    pub fn seek(&mut self, cursor: Cursor) {
        self.lexer.seek(cursor);
        self.previous_end = cursor.position;
    }

    /// Gives `token` to the automaton. The lexer is past it. `None` if the automaton comes to a fork.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn feed<S: Sink + ?Sized>(&mut self, token: Token, sink: &mut S) -> Result<Option<Progress>, Halt>
    where
        P: Pace<S>,
    {
        let mut followed = Followed { tables: self.tables, extension: self.extension, sink };
        Ok(match self.table.feed(&mut self.top, &mut self.slot, token, &mut followed)? {
            Step::Shifted => {
                if P::IS_CAREFUL {
                    self.note_shift(token, self.lexer.cursor(self.previous_end), sink);
                }
                Some(Progress::Moved)
            }
            Step::Accepted => Some(self.accept()),
            Step::Stuck | Step::Reduced => Some(Progress::Stuck),
            Step::Forks => None,
        })
    }

    #[inline(always)]
    fn note_shift<S: ?Sized>(&mut self, token: Token, after: Cursor, sink: &mut S)
    where
        P: Pace<S>,
    {
        let effects = self.extension.general().and_then(|general| general.effects.as_mut());
        let mark = effects.map_or_else(EffectsMark::default, |effects| effects.mark());
        self.pace.shifted(token, self.top.height() - 1, after, mark, sink);
    }

    #[inline(always)]
    fn accept(&mut self) -> Progress {
        if let Some(General { effects: Some(effects), .. }) = self.extension.general() {
            effects.worlds.finish(effects.world);
        }
        Progress::Accepted
    }

    /// Acts on the `outcome` of moving a fork over the token at `start`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn conclude<S: Sink + ?Sized>(&mut self, outcome: Outcome, start: usize, sink: &mut S) -> Result<Progress, Halt>
    where
        P: Pace<S>,
    {
        let Some(General { forks, .. }) = self.extension.general() else { return Ok(Progress::Stuck) };
        let cursor = forks.cursor();
        let is_accepted = matches!(outcome, Outcome::Accepted);
        let progress = match outcome {
            Outcome::Open => Progress::Moved,
            Outcome::Closed | Outcome::Accepted => {
                forks.commit().map_or(Ok(()), |tie| self.pace.tie(tie))?;
                self.replay(sink)?;
                if is_accepted { self.accept() } else { Progress::Moved }
            }
            Outcome::Stuck(stuck) => {
                self.pace.stuck(stuck);
                Progress::Stuck
            }
            Outcome::TooCostly => {
                return Err(Halt::TooCostly(start.max(self.lexer.scanner.matcher.input.offset_of(cursor.position))));
            }
        };
        self.seek(cursor);
        Ok(progress)
    }

    /// Makes the steps of the way that a fork has closed on.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn replay<S: Sink + ?Sized>(&mut self, sink: &mut S) -> Result<(), Halt>
    where
        P: Pace<S>,
    {
        let tables = self.tables;
        let mut steps = self.extension.general().map(|it| core::mem::take(&mut it.forks.steps)).unwrap_or_default();
        let input_end = self.lexer.bytes.len();
        let next_start = |steps: &[Replayed]| {
            let starts = |step: &Replayed| if let Replayed::Shift(token, _) = step { Some(token.start) } else { None };
            steps.iter().rev().find_map(starts).unwrap_or(input_end)
        };
        let mut start = next_start(&steps);
        while let Some(step) = steps.pop() {
            let too_deep = move |_| Halt::TooDeep(start);
            let mut followed = Followed { tables, extension: self.extension, sink };
            match step {
                Replayed::Reduce(production, chain, world) => {
                    followed.reduce_in(Some(world), production, start)?;
                    if let Some(chain) = chain {
                        followed.climb(tables, chain, start)?;
                    }
                    let rule = chain.map_or(tables.rule(production), |chain| chain.rule(tables));
                    tables.replace(self.table, &mut self.top, tables.length(production), rule).map_err(too_deep)?;
                }
                Replayed::Shift(token, after) => {
                    followed.shift(token);
                    let state = tables.shift_target(self.top.top() as u16, token.kind).ok_or(Halt::Syntax)?;
                    self.top.push(self.table.slot(state)).map_err(too_deep)?;
                    if P::IS_CAREFUL {
                        self.note_shift(token, after, sink);
                    }
                    start = next_start(&steps);
                }
            }
        }
        self.slot = self.top.top();
        if let Some(general) = self.extension.general() {
            general.forks.steps = steps;
        }
        Ok(())
    }
}

/// Moves the open fork over `candidate`, opening one if there is none. With a way to `lex`, it goes on while it is open.
#[inline(never)]
fn follow(
    general: &mut General,
    stack: &Stack,
    lexer: &mut Lexer,
    origin: Cursor,
    mut candidate: Scanned,
    lex: Option<&Lex>,
) -> Outcome {
    let (forks, mut below) = general.split(stack);
    if !forks.is_open() {
        forks.open(&below, origin);
    }
    forks.use_chains(lex.is_some());
    loop {
        match (forks.advance(&mut below, &mut lexer.scanner, candidate), lex) {
            (Outcome::Open, Some(lex)) => {
                let cursor = forks.cursor();
                lexer.seek(cursor);
                let token = lex(lexer, cursor.position);
                candidate = lexer.scanned(token);
            }
            (outcome, _) => return outcome,
        }
    }
}
