//! Chooses the repair for an error. Of the candidates that get furthest, the most plausible wins.
//!
//! Most errors come from one mistake, so [single](super::single) edits are tried first, near the error and then
//! [further back](super::distant). Only if another error is still in sight are [several](super::several) tried.

use super::history::History;
use super::lap::LAP;
use super::outline::Outline;
use super::repair::{BIT, Cost, Edit, MOST_EDITS, Repair, Rereading, Start};
use super::search::Search;
use super::several::UNWEIGHED;
use super::usage::{SAMPLE, Usage};
use crate::tables::{END, grammar, token};
use crate::token::Fault;
use alloc::vec::Vec;
use grammar_format::phrase;

/// A single edit after which this many tokens parse is not compared with larger repairs.
const SIGHT: usize = 4096;
/// If this many parse, the text after the error is code, and not a long string that has lost its quote.
const PROOF_OF_CODE: usize = 8;
/// This many tokens must parse if invalid text is read in another way.
const PROOF_OF_REREADING: usize = 12;
/// A token whose lack made text invalid is looked for at so many places before that.
const REREAD: usize = 24;
/// An edit near the error that costs less than this is not compared with distant ones.
const CONVINCING: Cost = -4 * BIT;
/// If one costs less than this when the search has gone so many tokens back, it goes no further.
const OBVIOUS: Cost = -7 * BIT;
const NEAREST: [usize; 2] = [2, 12];

/// What is known of the input beside the last few tokens.
pub(super) struct Evidence<'e> {
    pub history: &'e History,
    /// Gathered at the first error.
    pub usage: &'e mut Option<Usage>,
}

impl Search<'_, '_> {
    /// The best repair for the error.
    pub fn repair(mut self, evidence: Evidence) -> Option<Repair> {
        let may_edit = self.scope.most_edits > 0;
        let single = (may_edit && !self.scope.after_invalid).then(|| self.best_single(evidence)).flatten();
        if single.as_ref().is_some_and(|repair| self.is_clear_for(repair, SIGHT)) {
            return single;
        }
        let is_code = single.as_ref().is_some_and(|repair| self.is_clear_for(repair, PROOF_OF_CODE));
        self.prober.budget.allot(8);
        let mut found = self.cheapest();
        found.extend(single);
        if may_edit {
            self.prober.budget.allot(8);
            self.replacements(&mut found);
        }
        if may_edit && !self.scope.after_invalid {
            self.prober.budget.allot(8);
            self.requote(&mut found);
            // A string gets past any errors in its text, so it would win the race by hiding them.
            found.retain(|repair| !is_code || !self.quotes_later_lines(repair));
        }
        let is_at_end = self.prober.peek(self.past[0].cursor).token.kind == END;
        if found.is_empty() && self.scope.most_edits == MOST_EDITS && is_at_end {
            self.prober.budget.allot(2);
            return self.completion();
        }
        self.race(found)
    }

    /// Whether `repair` makes a string that goes on past the line of the error.
    fn quotes_later_lines(&self, repair: &Repair) -> bool {
        let Some(Rereading::Quoted(quoted)) = repair.rereading else { return false };
        let text = self.prober.parser.lexer.bytes.get(self.error..quoted.after.position);
        text.is_some_and(|text| text.contains(&b'\n'))
    }

    /// For an error at invalid text: the indentation, the quote or the opener with which it would be valid.
    pub fn reread(mut self, evidence: Evidence) -> Option<Repair> {
        if self.prober.peek(self.past[0].cursor).token.fault == Some(Fault::LastMode) {
            // It is a closer like any other, and its opener may be missing.
            return self.best_single(evidence).filter(|repair| !repair.is_skipping());
        }
        self.prober.budget.allot(4);
        let mut found = Vec::new();
        self.requote(&mut found);
        // Only in these grammars can an earlier token change how text is read.
        let is_soft = |&(kind, _): &(u16, bool)| self.tables.token_is(kind, token::SOFT);
        if self.tables.has(grammar::LAYOUT | grammar::MODES) || self.insertable.iter().any(is_soft) {
            let usage = self.usage(evidence);
            let sites = self.recent_sites();
            sites.iter().enumerate().for_each(|(back, site)| self.realign(site, back, usage, &mut found));
            // With a closer missing, code is read as the text of a string, or the other way round.
            let mut edits = Vec::new();
            for (back, site) in sites.iter().enumerate().take(REREAD) {
                if !self.prober.budget.is_spent() {
                    self.edit_token(site, usage, &|search, trial| search.passes_error(trial, back), &mut edits);
                }
            }
            edits.retain(|repair| !repair.is_skipping());
            found.extend(edits.into_iter().map(|repair| Repair { cost: repair.cost + 3 * UNWEIGHED, ..repair }));
        }
        // Skipping the text must not get further.
        let skipping = self.prober.deleting(&self.past[0]).filter(|_| !found.is_empty())?;
        found.push(Repair::empty(Start::Back(0), self.past[0].clone()).with(Edit::Delete, 2 * UNWEIGHED, skipping));
        self.race(found).filter(|repair| !repair.is_skipping() && self.is_clear_for(repair, PROOF_OF_REREADING))
    }

    fn usage<'e>(&mut self, Evidence { history, usage }: Evidence<'e>) -> &'e Usage {
        usage.get_or_insert_with(|| {
            let start = match history.milestones.len() {
                0 => self.past[self.past.len() - 1].cursor,
                count => history.cursor_at(count.saturating_sub(SAMPLE / LAP / 2)),
            };
            Usage::gather(self.prober, start)
        })
    }

    fn best_single(&mut self, evidence: Evidence) -> Option<Repair> {
        let history = evidence.history;
        let usage = self.usage(evidence);
        self.prober.budget.allot(4);
        let mut found = Vec::new();
        for (back, site) in self.recent_sites().iter().enumerate() {
            if back > 0 && self.prober.budget.is_spent() {
                break;
            }
            self.edit_token(site, usage, &|search, trial| search.passes_error(trial, back), &mut found);
            self.realign(site, back, usage, &mut found);
            // Most errors show at once, and have one obvious repair.
            if NEAREST.contains(&back)
                && let Some(best) = found.iter().min_by_key(|repair| repair.cost)
                && best.cost < OBVIOUS
                && !self.may_hide_distant(best)
                && self.is_clear_for(best, LAP)
            {
                return self.race(found);
            }
        }
        // With layout tokens, the lexer has seen to it that indentation fits.
        if self.tables.has(grammar::LAYOUT) {
            return self.race(found);
        }
        let best = found.iter().min_by_key(|repair| repair.cost);
        let is_convincing =
            best.is_some_and(|it| it.cost < CONVINCING && !self.may_hide_distant(it) && self.is_clear_for(it, LAP));
        let count = history.milestones.len();
        let horizon = self.scope.horizon.map(|horizon| {
            history.milestones.partition_point(|it| self.prober.offset(it.mark.checkpoint.cursor) < horizon)
        });
        let first = horizon.filter(|&first| !is_convincing && first + 3 < count).unwrap_or(count.saturating_sub(3));
        let survey = (count > 0).then(|| self.survey(history, first, usage));
        let outlines = self.recent_outlines(survey.as_ref().map(|survey| survey.at_window));
        for repair in &mut found {
            if let Start::Back(back) = repair.start {
                self.add_outline(repair, outlines[back], usage);
            }
        }
        let near = self.race(found);
        let Some(survey) = survey.filter(|_| horizon.is_some() && !is_convincing) else { return near };
        let bound = near.as_ref().filter(|near| self.is_clear_for(near, LAP)).map_or(Cost::MAX, |near| near.cost);
        self.prober.budget.allot(2);
        let distant = self.distant(history, &survey, usage, bound);
        self.race(near.into_iter().chain(distant).collect())
    }

    /// Whether `repair` inserts the last token of a phrase or ignores a token. The mistake might then as well be a
    /// closer or an opener that is missing further back.
    fn may_hide_distant(&self, repair: &Repair) -> bool {
        let state = self.prober.parser.stack.top_of(&repair.trial.ways.first);
        repair.edits == [Edit::Delete] || self.tables.phrase(state) & phrase::CLOSED != 0
    }

    /// The outline at each place of `past`, given that of the earliest if it is known.
    fn recent_outlines(&mut self, earliest: Option<Outline>) -> Vec<Outline> {
        let first = &self.past[self.past.len() - 1];
        let mut outline = earliest.unwrap_or(Outline::new(first.ways.first.height(), self.prober.offset(first.cursor)));
        let mut outlines = alloc::vec![outline];
        for pair in self.past.windows(2).rev() {
            let mut token = self.prober.next_to_skip(pair[1].cursor).token;
            token.end = self.prober.offset(pair[0].cursor);
            self.outlines.read(&mut outline, token, &self.prober.parser.stack, &pair[0].ways.first);
            outlines.push(outline);
        }
        outlines.reverse();
        outlines
    }
}
