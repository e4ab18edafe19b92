//! Repairs far before the error, where indentation points to them.
//!
//! A missing `end` or `}` may show only at the end of the input. Trying every edit on the way there would take too long,
//! so a *survey* goes over the journal once, and notes the lines whose indentation does not fit the parse. Only at those
//! *suspects* are edits tried, and only the most promising few are followed all the way to the error.

use super::gap::Gap;
use super::history::History;
use super::outline::{Misfit, Outline};
use super::repair::{BIT, Cost, MISFIT, Repair, Start};
use super::search::{PROOF, Search};
use super::single::Site;
use super::trial::{Outcome, Trial};
use super::usage::Usage;
use super::word::Trail;
use crate::lines::is_line_break;
use crate::lr::Branch;
use crate::sink::Event;
use alloc::vec::Vec;
use core::ops::RangeInclusive;

/// How many suspects are tried after the start of each phrase that is still open, and how many of the latest.
const FIRST_SUSPECTS: usize = 6;
const LAST_SUSPECTS: usize = 12;
const MOST_SUSPECTS: usize = 48;
/// The most sites that are tried for one suspect, and the most edits that are kept of those.
const MOST_SITES: usize = 32;
const MOST_EDITS: usize = 3;
/// How far along the line of an open bracket they lie, in bytes.
const LONGEST_LINE: usize = 160;
/// The most repairs that are followed to the error, and the most that need get past it.
const MOST_FOLLOWED: usize = 6;
const MOST_PASSED: usize = 2;
/// A stack that differs from the present one by more states than this is not copied.
const LARGEST_COPY: usize = 256;

/// The parser at a milestone.
struct Station {
    branch: Option<Branch>,
    outline: Outline,
}

struct Suspect {
    /// The offsets at which the token before a site may end.
    sites: RangeInclusive<usize>,
    /// The lowest that the stack has been since the suspect before.
    lowest: usize,
}

pub(super) struct Survey {
    /// The index of the milestone where it starts.
    first: usize,
    stations: Vec<Station>,
    suspects: Vec<Suspect>,
    /// The outline at the earliest place of the search's `past`.
    pub at_window: Outline,
}

impl Search<'_, '_> {
    /// Goes over the journal from the milestone at index `first`.
    pub fn survey(&mut self, history: &History, first: usize, usage: &Usage) -> Survey {
        let tables = self.tables;
        let window = self.prober.offset(self.past[self.past.len() - 1].cursor);
        let stack = &self.prober.parser.stack;
        let bytes = self.prober.parser.lexer.bytes;
        let mut branch = history.branch_at(&self.prober.parser, first);
        let mut outline = Outline::new(branch.height(), self.prober.offset(history.cursor_at(first)));
        let mut survey = Survey { first, stations: Vec::new(), suspects: Vec::new(), at_window: outline };
        // The lines that the present one is indented under: each margin, and the end of the token before that line.
        let mut headers: Vec<(u32, usize)> = Vec::new();
        let mut lowest = usize::MAX;
        for milestone in first..history.milestones.len() {
            stack.normalise(&mut branch);
            survey
                .stations
                .push(Station { branch: (branch.top.len() <= LARGEST_COPY).then(|| branch.clone()), outline });
            for event in history.lap(milestone) {
                let token = match event {
                    Event::Reduce(production) => {
                        branch.pop(tables.length(production));
                        branch.top.push(tables.goto(stack.top_of(&branch), tables.rule(production)));
                        continue;
                    }
                    Event::Shift(token) => token,
                    _ => continue,
                };
                branch.top.extend(tables.shift_target(stack.top_of(&branch), token.kind));
                lowest = lowest.min(branch.height());
                let end = outline.previous_end;
                let line = self.outlines.read(&mut outline, token, stack, &branch);
                if token.end <= window {
                    survey.at_window = outline;
                }
                let Some((margin, misfit)) = line else { continue };
                let is_closer = tables.phrase(stack.top_of(&branch)) & grammar_format::phrase::CLOSED != 0;
                headers.truncate(headers.partition_point(|&(other, _)| other < margin + u32::from(is_closer)));
                let has_trace = matches!(Gap::between(bytes, end, token.start), Gap::Break(gap) if usage.is_odd(gap));
                let first_site = match misfit {
                    Some(Misfit::Deep) => headers.last().map(|&(_, end)| end),
                    _ => (misfit.is_some() || has_trace).then_some(end),
                };
                if let Some(first_site) = first_site.filter(|&site| site < window) {
                    survey.suspects.push(Suspect { sites: first_site..=end, lowest });
                    lowest = usize::MAX;
                }
                headers.pop_if(|&mut (other, _)| other == margin);
                headers.push((margin, end));
            }
        }
        survey
    }

    /// The distant repairs that get past the error, as far as they may cost less than `bound`.
    pub fn distant(&mut self, history: &History, survey: &Survey, usage: &Usage, bound: Cost) -> Vec<Repair> {
        let mut promising = Vec::new();
        // A bracket mostly closes on the line where it opens, where indentation has nothing to say.
        let start = self.prober.offset(history.cursor_at(survey.first));
        let window = self.prober.offset(self.past[self.past.len() - 1].cursor);
        let bytes = self.prober.parser.lexer.bytes;
        let bracket = self.scope.opener.filter(|end| (start..window).contains(end)).map(|end| {
            let rest = bytes[end..window].iter().take(LONGEST_LINE).take_while(|&&byte| !is_line_break(byte));
            Suspect { sites: end..=end + rest.count(), lowest: 0 }
        });
        for suspect in bracket.iter().chain(survey.likeliest_suspects()) {
            if self.prober.budget.is_spent() {
                break;
            }
            let mut edits = self.edits_at(history, survey, suspect, usage);
            edits.sort_by_key(Repair::total);
            for mut repair in edits.into_iter().take(MOST_EDITS) {
                let Some(milestone) = self.run_to_milestone(history, &mut repair, *suspect.sites.end()) else {
                    continue;
                };
                let misfits = survey.stations.get(milestone - survey.first).map(|station| station.outline.misfits);
                let misfits = misfits.unwrap_or(survey.at_window.misfits);
                promising.push((repair.total() - misfits.min(1 << 20) as Cost * MISFIT, milestone, repair));
            }
        }
        promising.sort_by_key(|&(cost, milestone, _)| (cost, milestone));
        // It may still mend a misfit further on.
        promising.retain(|&(cost, ..)| cost < bound.saturating_add(MISFIT + 4 * BIT));
        let mut passed = Vec::new();
        for (_, milestone, mut repair) in promising.into_iter().take(MOST_FOLLOWED) {
            if passed.len() < MOST_PASSED
                && self.follow_journal(history, &mut repair, milestone)
                && self.passes_error(&repair.trial, self.past.len() - 1)
            {
                passed.push(repair);
            }
        }
        passed
    }

    /// The edits at the sites of `suspect` after which a few tokens parse.
    fn edits_at(&mut self, history: &History, survey: &Survey, suspect: &Suspect, usage: &Usage) -> Vec<Repair> {
        let mut found = Vec::new();
        let milestones = &history.milestones[survey.first..];
        let passed =
            milestones.partition_point(|it| self.prober.offset(it.mark.checkpoint.cursor) < *suspect.sites.start());
        let milestone = survey.first + passed.saturating_sub(1);
        let Station { branch: Some(branch), outline } = &survey.stations[milestone - survey.first] else {
            return found;
        };
        let trial = Trial { is_unsure: true, ..Trial::new(history.cursor_at(milestone), branch.clone()) };
        let mut walker = Repair { outline: Some(*outline), ..Repair::empty(Start::Back(0), trial) };
        let mut before = Trail::default();
        let mut sites = 0;
        let goes_on = |search: &mut Self, trial: &Trial| {
            let mut trial = trial.clone();
            (0..PROOF).all(|_| search.prober.advance(&mut trial) != Outcome::Stuck)
        };
        while sites < MOST_SITES && self.prober.offset(walker.trial.cursor) <= *suspect.sites.end() {
            let cursor = walker.trial.cursor;
            if let Some(outline) = walker.outline.filter(|_| suspect.sites.contains(&self.prober.offset(cursor))) {
                let site = Site {
                    start: Start::Distant { milestone, cursor },
                    trial: walker.trial.clone(),
                    before,
                    is_far: true,
                };
                let known = found.len();
                self.edit_token(&site, usage, &goes_on, &mut found);
                found[known..].iter_mut().for_each(|repair| self.add_outline(repair, outline, usage));
                sites += 1;
            }
            let (word, _) = self.word_after(cursor);
            if self.advance(&mut walker) != Outcome::Shifted {
                break;
            } else if walker.trial.cursor != cursor {
                before = before.with(word);
            }
        }
        found
    }

    /// Parses on after `repair` to the first milestone that is well past `offset`, and gives its index. If there is none
    /// it stays where it is, and the index is past the last.
    fn run_to_milestone(&mut self, history: &History, repair: &mut Repair, offset: usize) -> Option<usize> {
        let milestones = &history.milestones;
        let index = milestones.partition_point(|it| self.prober.offset(it.mark.checkpoint.cursor) <= offset + 64);
        let goal =
            if index < milestones.len() { history.cursor_at(index) } else { self.past[self.past.len() - 1].cursor };
        while repair.trial.cursor.position < goal.position {
            if self.advance(repair) != Outcome::Shifted {
                return None;
            }
        }
        Some(index)
    }

    /// Takes `repair` from a milestone to the last, with the tokens as the real parser read them. That spares the lexing,
    /// and the guesses at the user's state.
    fn follow_journal(&mut self, history: &History, repair: &mut Repair, milestone: usize) -> bool {
        let last = history.milestones.len() - 1;
        if milestone >= last || repair.trial.cursor != history.cursor_at(milestone) {
            return true;
        }
        let stack = &mut self.prober.parser.stack;
        let Repair { trial, outline: Some(outline), .. } = repair else { return false };
        let mut events = (milestone..last).flat_map(|lap| history.lap(lap));
        trial.cursor = history.cursor_at(last);
        events.all(|event| {
            let Event::Shift(token) = event else { return true };
            let fits = trial.ways.shift(stack, token.kind);
            if fits {
                self.outlines.read(outline, token, stack, &trial.ways.first);
            }
            fits
        })
    }
}

impl Survey {
    /// A missing closer is soon after the start of a phrase that is still open at the error. A missing opener is in the
    /// last phrases before it.
    fn likeliest_suspects(&self) -> impl Iterator<Item = &Suspect> {
        let mut chosen: Vec<_> = (self.suspects.len().saturating_sub(LAST_SUSPECTS)..self.suspects.len()).collect();
        let mut lowest = usize::MAX;
        let mut starts = Vec::new();
        for (index, suspect) in self.suspects.iter().enumerate().rev() {
            if suspect.lowest < lowest {
                lowest = suspect.lowest;
                starts.push(index);
            }
        }
        chosen
            .extend(starts.into_iter().rev().flat_map(|start| start..self.suspects.len().min(start + FIRST_SUSPECTS)));
        chosen.truncate(MOST_SUSPECTS);
        let mut firsts = Vec::new();
        for index in chosen {
            if !firsts.contains(&index) {
                firsts.push(index);
            }
        }
        firsts.into_iter().map(|index| &self.suspects[index])
    }
}
