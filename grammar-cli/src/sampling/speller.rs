//! Turns a sequence of tokens into text that the lexer reads back as those tokens.
//!
//! Two names in a row need a space between them, or `a` and `b` would be read as `ab`. Where a space is not skipped,
//! other skipped text is tried, such as a comment. Layout tokens become line ends and indentation, and
//! implied tokens line ends.

use super::lexemes::{Lexemes, Units};
use super::random::Random;
use grammar_core::lexer::DEAD;
use grammar_core::model::Grammar;
use grammar_core::support::ids::TokenId;
use grammar_core::syntax::Placement;

/// Texts to try for one token before letting it run into the one before.
const ATTEMPTS: usize = 8;
const INDENT_WIDTH: usize = 4;
const SPACE: u32 = ' ' as u32;
const LINE_END: u32 = '\n' as u32;

struct TokenSpeller<'a> {
    grammar: &'a Grammar,
    lexemes: &'a Lexemes<'a>,
    text: Units,
    modes: Vec<usize>,
    /// The DFA states in which the lexer would still be looking for a longer match of an earlier token.
    open: Vec<usize>,
    /// The DFA states where the `#[before]` and the `#[not_before]` of the last token start, or [`DEAD`].
    lookaheads: [usize; 2],
    indentation: usize,
    after_newline: bool,
}

/// `None` if a token cannot be written in the mode where it stands.
pub fn spell(grammar: &Grammar, lexemes: &Lexemes, random: &mut Random, sentence: &[TokenId]) -> Option<Units> {
    let mut speller = TokenSpeller {
        grammar,
        lexemes,
        text: Vec::new(),
        modes: vec![0],
        open: Vec::new(),
        lookaheads: [DEAD; 2],
        indentation: 0,
        after_newline: false,
    };
    for &token in sentence {
        let (token, placement) =
            grammar.tokens[token].variant_of.map_or((token, None), |(base, placement)| (base, Some(placement)));
        match grammar.layout {
            _ if grammar.tokens[token].implied.is_some() => speller.end_line(),
            Some([newline, ..]) if token == newline => speller.end_line(),
            Some([_, indent, _]) if token == indent => speller.indentation += INDENT_WIDTH,
            Some([.., dedent]) if token == dedent => {
                speller.indentation = speller.indentation.checked_sub(INDENT_WIDTH)?
            }
            _ => speller.token(random, token, placement)?,
        }
    }
    Some(speller.text)
}

impl TokenSpeller<'_> {
    fn mode(&self) -> usize {
        self.modes.last().copied().unwrap_or(0)
    }

    fn skipped_tokens(&self) -> impl Iterator<Item = TokenId> {
        let tokens = self.grammar.tokens.entries();
        tokens.filter(|(_, it)| it.ignored && it.scan.is_none() && it.modes.contains(&self.mode())).map(|(id, _)| id)
    }

    fn end_line(&mut self) {
        self.append(&[LINE_END]);
        self.lookaheads = [DEAD; 2];
        self.after_newline = true;
    }

    fn token(&mut self, random: &mut Random, token: TokenId, placement: Option<Placement>) -> Option<()> {
        let modes = &self.grammar.tokens[token].modes;
        if !modes.contains(&self.mode()) {
            // Only skipped text can still change the mode.
            let below = self.modes.iter().rev().nth(1).copied();
            let leads_there = |&id: &TokenId| {
                let skipped = &self.grammar.tokens[id];
                skipped.push.or(below.filter(|_| skipped.pops == 1)).is_some_and(|mode| modes.contains(&mode))
            };
            let switch = self.skipped_tokens().find(leads_there)?;
            self.separated(random, switch, None)?;
        }
        self.separated(random, token, placement)
    }

    fn separated(&mut self, random: &mut Random, token: TokenId, placement: Option<Placement>) -> Option<()> {
        let needs_first_column = self.grammar.tokens[token].line_start;
        if needs_first_column && !self.is_in_first_column() {
            self.end_line();
        }
        let mut choice = (Vec::new(), Vec::new());
        for _ in 0..ATTEMPTS {
            let lexeme = self.lexemes.sample(random, token, self.mode())?;
            let separator = match placement {
                _ if needs_first_column => Some(Vec::new()),
                Some(Placement::Adjacent) => self.keeps_apart(&[], &lexeme).then(Vec::new),
                Some(Placement::SameLine) => self.separator(random, &lexeme).filter(|text| !text.contains(&LINE_END)),
                None => self.separator(random, &lexeme),
            };
            let found = separator.is_some();
            // Tokens that run together may still be read rightly, if a soft token yields.
            choice = (separator.unwrap_or_default(), lexeme);
            if found {
                break;
            }
        }
        self.append(&choice.0);
        self.append(&choice.1);
        self.lookaheads = self.lexemes.lookaheads(token);
        self.after_newline = false;
        let token = &self.grammar.tokens[token];
        self.modes.truncate(self.modes.len().saturating_sub(token.pops.into()).max(1));
        self.modes.extend(token.push);
        Some(())
    }

    fn is_in_first_column(&self) -> bool {
        self.text.last().is_none_or(|&unit| unit == LINE_END)
    }

    /// The most natural text that can stand before `lexeme`.
    fn separator(&self, random: &mut Random, lexeme: &[u32]) -> Option<Units> {
        let winner = self.lexemes.winner(self.lexemes.state_after(self.mode(), lexeme));
        if self.is_in_first_column() && winner.is_some_and(|token| self.grammar.tokens[token].line_start) {
            return Some(vec![SPACE; self.indentation.max(1)]);
        } else if self.after_newline {
            return Some(vec![SPACE; self.indentation]);
        }
        let is_blank = |unit: Option<&u32>| unit.is_none_or(|&unit| unit == SPACE || unit == LINE_END);
        let mut plain = [vec![SPACE], Vec::new()];
        if is_blank(self.text.last()) || is_blank(lexeme.first()) {
            plain.reverse();
        }
        let is_skipped = |text: &Units| {
            let winner = self.lexemes.winner(self.lexemes.state_after(self.mode(), text));
            winner
                .map(|token| &self.grammar.tokens[token])
                .is_some_and(|it| it.ignored && it.push.is_none() && it.pops == 0)
        };
        let others = self.skipped_tokens().filter_map(|token| self.lexemes.sample(random, token, self.mode()));
        plain
            .into_iter()
            .chain(others)
            .find(|text| (text.is_empty() || is_skipped(text)) && self.keeps_apart(text, lexeme))
    }

    /// Whether reading `text` from `state` finds a match, which would be longer than the one intended.
    fn extends(&self, mut state: usize, text: &[u32]) -> bool {
        text.iter().any(|&unit| {
            state = self.lexemes.step(state, unit);
            self.lexemes.winner(state).is_some()
        })
    }

    /// Whether `text` can follow the last token, as far as its `#[before]` and `#[not_before]` can tell yet.
    fn suits_last_token(&self, text: &[u32]) -> bool {
        let [wanted, unwanted] = self.lookaheads;
        let may_match = |state| text.iter().fold(state, |state, &unit| self.lexemes.step(state, unit)) != DEAD;
        (wanted == DEAD || self.extends(wanted, text) || may_match(wanted)) && !self.extends(unwanted, text)
    }

    fn keeps_apart(&self, separator: &[u32], lexeme: &[u32]) -> bool {
        let both = [separator, lexeme].concat();
        self.suits_last_token(&both)
            && self.open.iter().all(|&state| !self.extends(state, &both))
            && (separator.is_empty() || !self.extends(self.lexemes.state_after(self.mode(), separator), lexeme))
    }

    fn append(&mut self, text: &[u32]) {
        for state in &mut self.open {
            *state = text.iter().fold(*state, |state, &unit| self.lexemes.step(state, unit));
        }
        self.open.extend(
            (!text.is_empty()).then(|| self.lexemes.state_after(self.modes.last().copied().unwrap_or(0), text)),
        );
        self.open.retain(|&state| state != DEAD);
        self.open.sort_unstable();
        self.open.dedup();
        self.text.extend(text);
    }
}
