//! Turns lexer rules into token lines, and tells what stands for each of ANTLR's token types in a rule.
//!
//! A type is mostly one token. But `type(…)` gives it several patterns, `more` makes it of pieces, and some types have
//! no pattern at all. Then it is a rule, or a placeholder.

mod expand;
mod modes;
mod pattern;
mod priorities;
mod token;
mod vocabulary;

pub use token::{Role, Token};
pub use vocabulary::Vocabulary;

use super::notes::{Note, Notes};
use super::read::ast::{Alternative, Command, Comments, DEFAULT_MODE, Element, Fault, Grammar, Rule, Term};
use expand::Expander;
use pattern::Pattern;
use std::collections::HashMap;
use token::ModeChange;

/// The levels to which recursion in a lexer rule is written out. The fewer are for a lexer that gets too large.
const LEVELS: [usize; 4] = [8, 3, 1, 0];

pub fn convert(grammar: &Grammar, notes: &mut Notes) -> Result<Vocabulary, Fault> {
    let mut levels = LEVELS.into_iter().peekable();
    loop {
        let mut attempt = notes.clone();
        let mut vocabulary = vocabulary(grammar, levels.next().unwrap_or(0), &mut attempt)?;
        // Any other fault is reported in the finished source, where it can be mended.
        let is_too_large = priorities::assign(&mut vocabulary.tokens).is_err_and(|error| error.code == "past_limit");
        if !(is_too_large && attempt.has(Note::Recursive) && levels.peek().is_some()) {
            *notes = attempt;
            vocabulary.name_types(notes);
            return Ok(vocabulary);
        }
    }
}

fn vocabulary(grammar: &Grammar, levels: usize, notes: &mut Notes) -> Result<Vocabulary, Fault> {
    let (literal_types, mut tokens) = literals(grammar);
    let mut expander = Expander::new(grammar, levels);
    let mut comments = Vec::new();
    let mut rules = Vec::new();
    for rule in &grammar.lexer_rules {
        let mut own = Vec::new();
        for alternatives in rule.alternatives.chunk_by(|one, next| one.commands == next.commands) {
            if !rule.is_fragment {
                check_modes(grammar, rule, &alternatives[0].commands)?;
                own.extend(rule_tokens(&mut expander, rule, alternatives, notes)?);
            }
        }
        rules.push((rule, own));
    }
    let entered = modes::entered(&rules.iter().flat_map(|(_, own)| own).cloned().collect::<Vec<_>>());
    for (rule, mut own) in rules {
        if !own.is_empty() && !entered.contains(&rule.mode) {
            notes.add(Note::UnenteredMode, &rule.mode);
            own.clear();
        }
        let Comments { above, beside } = all_comments(rule);
        let has_comments = !(above.is_empty() && beside.is_empty());
        comments.extend(above);
        if let Some(first) = own.first_mut() {
            first.comments = Comments { above: std::mem::take(&mut comments), beside };
        } else if has_comments {
            let fate = if rule.is_fragment { "is a fragment, written out where it is used" } else { "is left out" };
            comments.extend([format!(" (`{}` {fate}.)", rule.name.text)].into_iter().chain(beside));
        }
        tokens.extend(own);
    }
    Ok(Vocabulary::new(grammar, tokens, literal_types, comments, notes))
}

fn all_comments(rule: &Rule) -> Comments {
    let mut all = Comments { above: rule.comments.above.clone(), beside: Vec::new() };
    for Alternative { comments, .. } in &rule.alternatives {
        all.above.extend_from_slice(&comments.above);
        all.beside.extend_from_slice(&comments.beside);
    }
    all.beside.extend_from_slice(&rule.comments.beside);
    all
}

/// The type of each literal in the parser rules, and a token for each that no lexer rule is just that literal.
fn literals(grammar: &Grammar) -> (HashMap<Vec<u32>, String>, Vec<Token>) {
    let mut types = HashMap::new();
    for rule in grammar.lexer_rules.iter().filter(|rule| !rule.is_fragment) {
        if let [Alternative { elements, commands, .. }] = &rule.alternatives[..]
            && let [Element { term: Term::Literal(points), .. }] = &elements[..]
        {
            let given = commands.iter().find_map(|it| if let Command::Type(given) = it { Some(given) } else { None });
            types.entry(points.clone()).or_insert_with(|| given.unwrap_or(&rule.name.text).clone());
        }
    }
    let mut tokens = Vec::new();
    for rule in &grammar.parser_rules {
        rule.visit_leaves(&mut |term| {
            let Term::Literal(points) = term else { return };
            types.entry(points.clone()).or_insert_with(|| {
                let pattern = expand::literal(points, grammar.ignores_case == Some(true));
                let ty = pattern.source();
                tokens.extend(pattern.is_literal().then(|| Token::new(None, pattern, Role::Gives(ty.clone()))));
                ty
            });
        });
    }
    (types, tokens)
}

fn check_modes(grammar: &Grammar, rule: &Rule, commands: &[Command]) -> Result<(), Fault> {
    let exists = |mode: &str| mode == DEFAULT_MODE || grammar.lexer_rules.iter().any(|rule| rule.mode == mode);
    match ModeChange::of(commands).0.entered().filter(|mode| !exists(mode)) {
        Some(mode) => Err(rule.name.place.fault(format!("`{}` enters `{mode}`, which is no mode", rule.name.text))),
        None => Ok(()),
    }
}

/// The tokens for some `alternatives` of `rule` that have the same commands. With `EOF` there may be two.
fn rule_tokens<'a>(
    expander: &mut Expander<'a>,
    rule: &'a Rule,
    alternatives: &[Alternative],
    notes: &mut Notes,
) -> Result<Vec<Token>, Fault> {
    let name = &rule.name.text;
    let commands = &alternatives[0].commands;
    let expansion = expander.expand(rule, alternatives)?;
    if let Some(levels) = expansion.levels {
        notes.add(Note::Recursive, format!("{name} ({})", levels + 1));
    }
    let (change, is_exact) = ModeChange::of(commands);
    if !is_exact {
        notes.add(Note::ModeCommands, name);
    }
    let role = role(name, commands, notes);
    let whole = expansion.pattern.clone().in_lazy_order();
    if whole != expansion.pattern {
        notes.add(Note::LazyChoice, name);
    }
    let patterns = match [whole.before_end(), whole.at_end()] {
        // A lazy pattern takes its second branch only where the first fails, and that then reads to the end.
        [before, at_end] if at_end.is_lazy() && before != Pattern::NOTHING => {
            [Pattern::choice([before, at_end.greedy()]), Pattern::NOTHING]
        }
        [before, at_end] => [before, at_end.greedy()],
    };
    let may_be_empty = patterns.iter().any(Pattern::may_be_empty);
    let token = |(pattern, is_at_end)| Token {
        mode: rule.mode.clone(),
        change: change.clone(),
        is_at_end,
        ..Token::new(Some(name.clone()), pattern, role.clone())
    };
    let patterns = patterns.iter().map(Pattern::non_empty).zip([false, true]);
    let tokens: Vec<_> = patterns.filter(|(pattern, _)| *pattern != Pattern::NOTHING).map(token).collect();
    if tokens.is_empty() || may_be_empty {
        notes.add(if tokens.is_empty() { Note::Impossible } else { Note::Empty }, name);
    }
    Ok(tokens)
}

/// In ANTLR, `skip`, `more` and `type` all set the token's type, so the last of them counts.
fn role(name: &str, commands: &[Command], notes: &mut Notes) -> Role {
    let mut role = Role::Gives(name.to_owned());
    let mut is_hidden = false;
    for command in commands {
        match command {
            Command::Skip => role = Role::Skipped,
            Command::More => role = Role::Piece,
            Command::Type(given) => role = Role::Gives(given.clone()),
            Command::Channel(channel) => is_hidden = !["0", "DEFAULT_TOKEN_CHANNEL"].contains(&channel.as_str()),
            Command::Mode(_) | Command::PushMode(_) | Command::PopMode => {}
        }
    }
    if is_hidden && matches!(role, Role::Gives(_)) {
        notes.add(Note::Channel, name);
        return Role::Skipped;
    }
    role
}
