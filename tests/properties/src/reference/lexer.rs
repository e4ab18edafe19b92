//! Longest match, by trying every token in every way.

use crate::cases::lexicon::{CHARACTERS, Class, Lexicon, Pattern, Spelling};
use crate::cases::random::Random;
use std::collections::BTreeSet;
use std::ops::Range;

/// The number and span of each token, or the place where none starts.
pub type Lexed = Result<Vec<(usize, Range<usize>)>, usize>;

/// Where matches of `pattern` that start at one of `starts` end.
fn ends(pattern: &Pattern, text: &str, starts: &BTreeSet<usize>) -> BTreeSet<usize> {
    let one = |test: &dyn Fn(char) -> bool| {
        let step = |&at: &usize| text[at..].chars().next().filter(|&c| test(c)).map(|c| at + c.len_utf8());
        starts.iter().filter_map(step).collect()
    };
    match pattern {
        Pattern::Character(wanted) => one(&|c| c == *wanted),
        Pattern::Class(Class(_, test)) => one(test),
        Pattern::Sequence(parts) => parts.iter().fold(starts.clone(), |starts, part| ends(part, text, &starts)),
        Pattern::Either(pair) => &ends(&pair[0], text, starts) | &ends(&pair[1], text, starts),
        Pattern::Optional(item) => starts | &ends(item, text, starts),
        Pattern::Many(item) => {
            let mut all = BTreeSet::new();
            let mut fresh = starts.clone();
            while !fresh.is_empty() {
                fresh = &ends(item, text, &fresh) - &all;
                all.extend(&fresh);
            }
            all
        }
    }
}

fn length(spelling: &Spelling, text: &str) -> Option<usize> {
    match spelling {
        Spelling::Regex(pattern) => ends(pattern, text, &[0].into()).pop_last(),
        Spelling::Literal { text: wanted, ignore_case } => {
            let fold = |c: char| if c == 'É' { 'é' } else { c.to_ascii_lowercase() };
            let start = text.get(..wanted.len())?;
            (start == wanted || *ignore_case && start.chars().map(fold).eq(wanted.chars().map(fold)))
                .then_some(start.len())
        }
    }
}

/// The length of what `text` starts with, and its token's number unless it is skipped.
fn best_match(lexicon: &Lexicon, text: &str) -> Option<(usize, Option<usize>)> {
    let matches = lexicon.lexemes.iter().enumerate().filter_map(|(index, lexeme)| {
        let is_literal = matches!(lexeme.spelling, Spelling::Literal { .. });
        let ignores_case = matches!(&lexeme.spelling, Spelling::Literal { text, ignore_case: true } if text.contains(char::is_alphabetic));
        Some((length(&lexeme.spelling, text)?, lexeme.priority, is_literal, !ignores_case, index))
    });
    match matches.max() {
        Some((length, .., index)) => Some((length, (!lexicon.lexemes[index].ignored).then_some(index))),
        None => (!lexicon.strict_whitespace && text.starts_with([' ', '\n'])).then_some((1, None)),
    }
}

/// The length of the skipped text that `text` starts with.
pub fn skipped(lexicon: &Lexicon, text: &str) -> Option<usize> {
    best_match(lexicon, text).filter(|(_, token)| token.is_none()).map(|(length, _)| length)
}

pub fn lex(lexicon: &Lexicon, text: &str) -> Lexed {
    let mut tokens = Vec::new();
    let mut at = 0;
    while at < text.len() {
        let (length, token) = best_match(lexicon, &text[at..]).ok_or(at)?;
        tokens.extend(token.map(|number| (number, at..at + length)));
        at += length;
    }
    Ok(tokens)
}

fn sample(pattern: &Pattern, random: &mut Random, text: &mut String) {
    match pattern {
        Pattern::Character(character) => text.push(*character),
        Pattern::Class(Class(_, test)) => {
            text.push(random.pick(&CHARACTERS.into_iter().filter(|&c| test(c)).collect::<Vec<_>>()));
        }
        Pattern::Sequence(parts) => parts.iter().for_each(|part| sample(part, random, text)),
        Pattern::Either(pair) => sample(&pair[random.below(2)], random, text),
        Pattern::Optional(item) => (0..random.below(2)).for_each(|_| sample(item, random, text)),
        // Long runs cross the blocks of the vector code.
        Pattern::Many(item) => {
            let count = if text.len() < 60 { random.pick(&[1, 1, 2, 3, 17, 40]) } else { 1 };
            (0..count).for_each(|_| sample(item, random, text));
        }
    }
}

/// Tokens run together, some of them cut short or in another case, and now and then a stray character.
pub fn input(lexicon: &Lexicon, random: &mut Random) -> String {
    let mut text = String::new();
    for _ in 0..random.between(1, 6) {
        match &lexicon.lexemes[random.below(lexicon.lexemes.len())].spelling {
            Spelling::Regex(pattern) => sample(pattern, random, &mut text),
            Spelling::Literal { text: literal, .. } if random.percent(15) => text += &literal.to_uppercase(),
            Spelling::Literal { text: literal, .. } => text += literal,
        }
        match random.below(16) {
            0 => _ = text.pop(),
            1 => text.push(random.pick(&CHARACTERS)),
            2 | 3 => text.push(' '),
            4 => text = text + "\n" + &" ".repeat(random.below(20)),
            _ => {}
        }
    }
    text
}
