//! What the lexer makes of an example.
//!
//! The searches work on tokens, but not every list of tokens comes from some text. `ID ID` does not where nothing
//! can stand between them, nor does a `NEWLINE` inside brackets. An ambiguity in such a list is no fault.

use super::budget::Budget;
use super::parses::{Sentence, Simulator};
use super::samples::Samples;
use crate::lexer::{DEAD, Lexer};
use crate::model::{Grammar, Implied, Token};
use crate::support::collections::CollectVec;
use crate::support::ids::{IdVec, TokenId};
use crate::syntax::Input;

pub(super) struct Lexing<'a> {
    grammar: &'a Grammar,
    lexer: &'a Lexer,
    pub samples: Samples,
    /// For each token, the soft tokens that match all of its texts and come first.
    hidden_by: IdVec<TokenId, Option<Vec<TokenId>>>,
}

impl<'a> Lexing<'a> {
    pub fn new(grammar: &'a Grammar, lexer: &'a Lexer) -> Self {
        let mut hidden_by = IdVec::<TokenId, Option<Vec<TokenId>>>::filled(grammar.tokens.len(), None);
        for accepts in lexer.dfa.states.iter().map(|state| &state.accepts) {
            for (rank, &token) in accepts.iter().enumerate() {
                let better = &accepts[..rank];
                let hides = |other: &TokenId| better.contains(other) && always_hides(&grammar.tokens[*other]);
                hidden_by[token].get_or_insert_with(|| better.to_vec()).retain(hides);
            }
        }
        Self { grammar, lexer, samples: Samples::new(grammar, lexer), hidden_by }
    }

    /// The token that the text of the soft `token` is taken for when that yields, unless the text is then skipped or split.
    pub fn fallback(&self, token: TokenId) -> Option<TokenId> {
        let mode = *self.grammar.tokens[token].modes.first()?;
        let units = self.units(self.samples.bytes(token)?);
        let accepts = &self.lexer.dfa.states[self.states(mode, &units).last()?].accepts;
        // A keyword is not in the list: it is looked up after the first of them has matched.
        let after = accepts.iter().position(|&own| own == token).map_or(0, |rank| rank + 1);
        accepts.get(after).copied().filter(|&fallback| !self.grammar.tokens[fallback].ignored)
    }

    /// False if no text gives `sentence`, as far as we can tell.
    pub fn admits(&self, sentence: &Sentence, simulator: &Simulator, budget: &mut Budget) -> bool {
        if matches!(self.grammar.options.input, Input::Tokens(_)) {
            return true;
        }
        let tokens = sentence.tokens.iter().map(|&token| self.grammar.base_token(token)).collect_vec();
        let mut fits_instead =
            |position, token| simulator.reads(&sentence.prefix_and(position, token), budget) == Some(true);
        let is_displaced = (0..tokens.len()).any(|position| {
            let next = tokens.get(position + 1).filter(|&&next| next != TokenId::END);
            let is_last_resort = matches!(self.grammar.tokens[tokens[position]].implied, Some(Implied::Before(_)));
            let mut others = self.hidden_by[tokens[position]].iter().flatten().chain(next.filter(|_| is_last_resort));
            others.any(|&other| fits_instead(position, other))
        });
        !is_displaced
            && self.keeps_layout(&tokens)
            && self.modes(&tokens).is_some_and(|modes| self.stay_apart(&tokens, &modes))
    }

    /// The mode in which each token is read, where that is known. `None` if a token is not matched in that mode.
    fn modes(&self, tokens: &[TokenId]) -> Option<Vec<Option<usize>>> {
        if self.grammar.tokens.iter().any(|token| token.ignored && (token.pops > 0 || token.push.is_some())) {
            return Some(vec![None; tokens.len()]);
        }
        let mut stack = vec![0];
        let mut modes = Vec::new();
        for token in tokens.iter().map(|&token| &self.grammar.tokens[token]) {
            let mode = stack.last().copied();
            if token.pattern.is_some() && mode.is_some_and(|mode| !token.modes.contains(&mode)) {
                return None;
            }
            modes.push(mode);
            stack.truncate(stack.len().saturating_sub(token.pops.into()));
            stack.extend(token.push);
        }
        Some(modes)
    }

    /// Whether the layout tokens stand where lines can put them.
    fn keeps_layout(&self, tokens: &[TokenId]) -> bool {
        let Some([newline, indent, dedent]) = self.grammar.layout.filter(|_| !self.grammar.layout_in_brackets) else {
            return true;
        };
        let mut brackets = 0i32;
        let mut previous = None;
        tokens.iter().all(|&token| {
            let starts_line = previous.is_none_or(|previous| [newline, indent, dedent].contains(&previous));
            let fits = match token {
                _ if token == newline => !starts_line && brackets <= 0,
                _ if token == indent => previous.is_none_or(|previous| previous == newline),
                _ if token == dedent => previous == Some(newline) || previous == Some(dedent),
                _ => true,
            };
            brackets += i32::from(self.lexer.brackets[token]);
            previous = Some(token);
            fits
        })
    }

    /// Whether, in a grammar that skips nothing, no token's text runs on into that of the next.
    fn stay_apart(&self, tokens: &[TokenId], modes: &[Option<usize>]) -> bool {
        let is_skipped = |token: &TokenId| self.grammar.tokens[*token].ignored;
        let dfa = &self.lexer.dfa;
        if dfa.states.iter().any(|state| state.accepts.iter().any(is_skipped)) {
            return true;
        }
        tokens.windows(2).zip(modes).all(|(pair, &mode)| {
            let [Some(first), Some(second)] = [pair[0], pair[1]].map(|token| self.samples.bytes(token)) else {
                return true;
            };
            let units = self.units(&[first, second].concat());
            let longer = mode.into_iter().flat_map(|mode| self.states(mode, &units)).skip(self.units(first).len());
            let mut matches = longer.flat_map(|state| &dfa.states[state].accepts);
            !matches.any(|&token| always_matches(&self.grammar.tokens[token]) && !self.grammar.tokens[token].soft)
        })
    }

    fn units(&self, bytes: &[u8]) -> Vec<u32> {
        match std::str::from_utf8(bytes) {
            Ok(text) if self.lexer.unicode => text.chars().map(u32::from).collect_vec(),
            _ => bytes.iter().map(|&byte| byte.into()).collect_vec(),
        }
    }

    /// The state of the lexer after each of `units`.
    fn states<'s>(&'s self, mode: usize, units: &'s [u32]) -> impl Iterator<Item = usize> + 's {
        let dfa = &self.lexer.dfa;
        let mut state = dfa.starts.get(mode).copied().unwrap_or(DEAD);
        units.iter().map(move |&unit| {
            state = dfa.states[state].next[dfa.alphabet.class(unit)];
            state
        })
    }
}

/// Whether `token` depends on nothing but its own text.
fn always_matches(token: &Token) -> bool {
    let looks_around = token.before.is_some() || token.not_before.is_some() || token.line_start;
    !looks_around && token.when.is_none() && token.scan.is_none()
}

/// Whether `token` takes its text from all other tokens, wherever the grammar can take it.
pub(super) fn always_hides(token: &Token) -> bool {
    token.soft && !token.fork && always_matches(token)
}
