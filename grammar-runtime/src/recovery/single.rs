//! Repairs of one mistake: a token that is missing or has strayed in, a line's indentation, or a quote.
//!
//! A mistake often shows only some tokens later, so each is also tried on the tokens before the error (Burke and Fisher,
//! 1987). Many get past it. They are weighed by what is [usual](super::usage) in the input.

use super::gap::Gap;
use super::odds::{Context, JUDGED};
use super::outline::Outline;
use super::repair::{BIT, Cost, Edit, Repair, Rereading, Start, cost_of};
use super::search::Search;
use super::several::UNWEIGHED;
use super::trial::Trial;
use super::usage::Usage;
use super::word::{Trail, Word};
use crate::lexer::{Alignment, Cursor};
use crate::tables::{END, Setting, grammar, token};
use alloc::vec::Vec;

/// Up to so many tokens before the error, any token may be missing.
const NEAR: usize = 10;
/// A lost quote is looked for in so many lines up to the error, and in so many strings before those.
const QUOTED_LINES: usize = 2;
const MOST_STRINGS: usize = 4;

/// A place where a repair may start.
#[derive(Clone)]
pub(super) struct Site {
    pub start: Start,
    pub trial: Trial,
    pub before: Trail,
    /// Whether it is so far from the error that only a token which gives structure could be missing there.
    pub is_far: bool,
}

impl Search<'_, '_> {
    /// The sites of `past`.
    pub fn recent_sites(&mut self) -> Vec<Site> {
        let mut sites = Vec::new();
        let mut before = Trail::default();
        for (back, trial) in self.past.iter().enumerate().rev() {
            sites.push(Site { start: Start::Back(back), trial: trial.clone(), before, is_far: back > NEAR });
            // The lexer does not offer an implied token, and the counts have none.
            if back > 0 && self.past[back - 1].cursor != trial.cursor {
                before = before.with(self.word_after(trial.cursor).0);
            }
        }
        sites.reverse();
        sites
    }

    /// The word after `cursor`, and the cursor after that.
    pub fn word_after(&mut self, cursor: Cursor) -> (Word, Cursor) {
        let next = self.prober.next_to_skip(cursor);
        let bytes = self.prober.parser.lexer.bytes;
        let gap = Gap::between(bytes, self.prober.offset(cursor), next.token.start);
        (Word::read(self.tables, bytes, gap, next.token), if next.token.kind == END { cursor } else { next.after })
    }

    fn context(&mut self, before: Trail, mut cursor: Cursor) -> Context {
        let bytes = self.prober.parser.lexer.bytes;
        let end = self.prober.offset(cursor);
        let start = self.prober.next_to_skip(cursor).token.start;
        let is_letter = |at: usize| bytes.get(at).is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let after = [(); JUDGED].map(|()| {
            let word;
            (word, cursor) = self.word_after(cursor);
            word
        });
        let would_join = is_letter(end.wrapping_sub(1)) && is_letter(start);
        Context { before, gap: Gap::between(bytes, end, start), would_join, after }
    }

    /// Adds the insertions at `site` and its deletion to `found`, as far as they pass `test`.
    pub fn edit_token(
        &mut self,
        site: &Site,
        usage: &Usage,
        test: &dyn Fn(&mut Self, &Trial) -> bool,
        found: &mut Vec<Repair>,
    ) {
        let unedited = Repair::empty(site.start, site.trial.clone());
        let first = found.len();
        self.insert(&unedited, site, usage, test, found);
        if self.tables.has(grammar::PLACED) {
            for implied in self.tables.implied_tokens().filter(|implied| implied.ends_lines(self.tables)) {
                let Some(trial) = self.prober.inserting(&site.trial, implied.kind) else { continue };
                let ended = Repair { rereading: Some(Rereading::Implied(implied.kind)), trial, ..unedited.clone() };
                let mut after_it = Vec::new();
                self.insert(&ended, site, usage, test, &mut after_it);
                let starts_line = !after_it.is_empty() && self.word_after(site.trial.cursor).0.starts_line;
                // The token is implied only before one that does not fit without it, and that calls for it.
                let is_called_for = |repair: &Repair| {
                    let is_listed =
                        matches!(repair.edits[..], [Edit::Insert(kind)] if implied.lists(self.tables, kind));
                    is_listed || starts_line
                };
                after_it.retain(|it| is_called_for(it) && found[first..].iter().all(|plain| plain.edits != it.edits));
                found.append(&mut after_it);
            }
        }
        if let Some(trial) = self.prober.deleting(&site.trial).filter(|trial| test(self, trial)) {
            let cost = usage.cost_of_stray(&self.context(site.before, site.trial.cursor));
            found.push(unedited.with(Edit::Delete, cost, trial));
        }
    }

    fn insert(
        &mut self,
        unedited: &Repair,
        site: &Site,
        usage: &Usage,
        test: &dyn Fn(&mut Self, &Trial) -> bool,
        found: &mut Vec<Repair>,
    ) {
        let next = self.prober.peek(unedited.trial.cursor).token.kind;
        let mut context = None;
        for index in 0..self.insertable.len() {
            let (kind, gives_structure) = self.insertable[index];
            if site.is_far && !gives_structure {
                break;
            } else if !self.prober.may_come_between(&unedited.trial, kind, next) {
                continue;
            }
            let Some(mut trial) = self.prober.inserting(&unedited.trial, kind) else { continue };
            let must_start_line = !test(self, &trial);
            if must_start_line {
                let moved = self.closing_on_next_line(unedited.trial.cursor, trial);
                let Some(moved) = moved.filter(|moved| test(self, moved)) else { continue };
                trial = moved;
            }
            let context = context.get_or_insert_with(|| self.context(site.before, site.trial.cursor));
            let word = Word::of(self.tables, kind);
            let is_literal = self.tables.token_is(kind, token::LITERAL);
            let (gap, mut starts_line) = match unedited.rereading {
                // The spaces that made the indentation wrong are the gap that the token left.
                Some(Rereading::Aligned(_)) => (if is_literal { 4.0 } else { 1.0 / 64.0 }, true),
                _ => usage.odds_of_gap(context, word),
            };
            // Where lines count, a trial takes the token to be on the line of the one before, unless it is moved.
            if must_start_line {
                starts_line = true;
            } else if starts_line && self.tables.lines_count() {
                let moved = self.on_next_line(&trial, kind).filter(|moved| test(self, moved));
                starts_line = moved.is_some();
                trial = moved.unwrap_or(trial);
            }
            let cost = cost_of(gap) + usage.cost_of_missing(context, Word { starts_line, ..word });
            found.push(Repair { starts_line, size: 1, ..unedited.with(Edit::Insert(kind), cost, trial) });
        }
    }

    /// `trial` as if the token of `kind` that it has just assumed stood straight before the next. `None` if the lexer
    /// has a say in that, or if the token had to be on the earlier line.
    fn on_next_line(&mut self, trial: &Trial, kind: u16) -> Option<Trial> {
        let is_fixed = self.tables.has(grammar::LAYOUT | grammar::IMPLIED_AFTER | grammar::FOREIGN)
            || self.tables.token_is(kind, token::VARIANT);
        let position = self.prober.next_to_skip(trial.cursor).token.start;
        (!is_fixed).then(|| Trial { cursor: Cursor { position, ..trial.cursor }, ..trial.clone() })
    }

    /// `trial` as if the bracket that it has just assumed at `cursor` started the next line, as in `):`. `None` unless that
    /// closes the last bracket, after which the line break would end the statement.
    fn closing_on_next_line(&mut self, cursor: Cursor, trial: Trial) -> Option<Trial> {
        if !self.tables.has(grammar::LAYOUT) || cursor.brackets == 0 || trial.cursor.brackets > 0 {
            return None;
        }
        let next = self.prober.next_to_skip(cursor).token;
        let is_on_next_line = next.kind != END && self.word_after(cursor).0.starts_line;
        is_on_next_line.then_some(Trial { cursor: Cursor { position: next.start, ..trial.cursor }, ..trial })
    }

    /// Gives `repair`, of one edit, the outline that it makes of `outline`, the one at its start.
    pub fn add_outline(&mut self, repair: &mut Repair, mut outline: Outline, usage: &Usage) {
        let end = outline.previous_end;
        let next = self.prober.next_to_skip(repair.trial.cursor).token.start;
        let stack = &self.prober.parser.stack;
        let branch = &repair.trial.ways.first;
        match (&repair.edits[..], Gap::between(self.prober.parser.lexer.bytes, end, next)) {
            ([Edit::Insert(_)], Gap::Break(gap)) if repair.starts_line => {
                // The token may have left up to two spaces in the margin.
                let margins = [usage.intended_margin(gap.margin), gap.margin.saturating_sub(2), gap.margin];
                let placed = margins.map(|margin| {
                    let mut placed = outline;
                    self.outlines.place(&mut placed, Some(margin), stack, branch);
                    placed
                });
                outline = placed.into_iter().min_by_key(|placed| placed.misfits).unwrap_or(outline);
                // The gap is used up, so the next token does not start the line again.
                outline.previous_end = next + 1;
            }
            ([Edit::Insert(_)], _) => _ = self.outlines.place(&mut outline, (end == 0).then_some(0), stack, branch),
            _ => {}
        }
        repair.outline = Some(outline);
    }

    /// Adds the other indentations of a line that starts at `site`, so many tokens `back`, which get past the error.
    pub fn realign(&mut self, site: &Site, back: usize, usage: &Usage, found: &mut Vec<Repair>) {
        let newline = self.tables.setting(Setting::Newline) as u16;
        for alignment in self.prober.parser.lexer.scanner.alignments(site.trial.cursor) {
            let Alignment { width, written, .. } = alignment;
            let mut trial = Trial { cursor: alignment.after, ..site.trial.clone() };
            let mut before = site.before;
            let fits = alignment.tokens(newline).all(|kind| {
                before = before.with(Word::of(self.tables, kind));
                self.prober.shift(&mut trial.ways, kind)
            });
            if !fits {
                continue;
            }
            // The likeliest slip leads from an indentation that other lines have to a rare one, and is small.
            let is_usual = (usage.lines_at(width).min(1.0) + 0.05) / usage.lines_at(written).clamp(1.0, 8.0);
            let distance = (width.abs_diff(written).min(8) as Cost + alignment.dedents.min(2) as Cost) * BIT / 2;
            let cost = cost_of(is_usual) + distance;
            let rereading = Some(Rereading::Aligned(alignment));
            let aligned = Repair { rereading, size: 1, cost, ..Repair::empty(site.start, trial) };
            if matches!(written.checked_sub(width), Some(1 | 2)) {
                let site = Site { trial: aligned.trial.clone(), before, ..*site };
                self.insert(&aligned, &site, usage, &|search, trial| search.passes_error(trial, back), found);
            }
            found.extend(self.passes_error(&aligned.trial, back).then_some(aligned));
        }
    }

    /// Adds the strings that one more quote would make, and that get past the error. The shortest costs least.
    pub fn requote(&mut self, found: &mut Vec<Repair>) {
        let bytes = self.prober.parser.lexer.bytes;
        let error = self.prober.peek(self.past[0].cursor).token.start;
        let mut strings = 0;
        let mut lines = 0;
        let mut later = error;
        for (back, trial) in self.past.iter().enumerate() {
            let next = self.prober.peek(trial.cursor);
            lines += usize::from(bytes.get(next.token.start..later).is_some_and(|text| text.contains(&b'\n')));
            later = next.token.start;
            let is_string = self.prober.parser.lexer.scanner.quote_of(next.token.start).is_some();
            strings += usize::from(is_string);
            if self.prober.budget.is_spent() {
                return;
            } else if lines >= QUOTED_LINES && (!is_string || strings > MOST_STRINGS) {
                continue;
            }
            let (options, read) = self.prober.parser.lexer.scanner.quotings(trial.cursor, &next);
            self.prober.budget.spend_on_lexing(read);
            for quoted in options {
                let Some(shifted) =
                    self.prober.inserting(&Trial { cursor: quoted.after, ..trial.clone() }, quoted.kind)
                else {
                    continue;
                };
                if self.passes_error(&shifted, back) {
                    let cost = UNWEIGHED + (quoted.after.position - quoted.start).min(1 << 20) as Cost;
                    let rereading = Some(Rereading::Quoted(quoted));
                    found.push(Repair { rereading, size: 1, cost, ..Repair::empty(Start::Back(back), shifted) });
                }
            }
        }
    }
}
