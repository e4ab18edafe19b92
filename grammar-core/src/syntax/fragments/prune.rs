//! Drops the parts of fragments that a grammar does not need, so that they add no tokens and raise no errors.

use super::mentions::Mentions;
use crate::support::collections::{CollectVec, Map, Set};
use crate::syntax::ast::{File, Name, Pattern, TokenDecl};

const MAIN_MODE: &str = "main";

pub(in crate::syntax) fn prune(file: &mut File) {
    let mut mentions = Mentions::of(file);
    if file.lacks_fragment {
        excuse_undefined_names(file, &mentions);
    }
    let spare = defined_names(file).filter(|&name| !mentions.names.contains(name));
    file.spare = spare.cloned().collect_vec();
    file.rules.retain(|rule| mentions.names.contains(&rule.name.text));
    give_way_to_grammar(file);
    prune_tokens(file, &mentions);
    // A list may give a token by its name where the rules give its pattern, or the other way round.
    file.tokens.iter().for_each(|token| mentions.token(token));
    let is_mentioned = |name: &Name| mentions.names.contains(&name.text);
    file.layout.take_if(|names| file.layout_is_from_fragment && !names.iter().any(is_mentioned));
    file.layout_in_brackets &= file.layout.is_some();
    file.implied.retain(|line| !line.is_from_fragment || is_mentioned(&line.name));
    for line in file.implied.iter_mut().filter(|line| line.is_from_fragment) {
        line.listed.retain(|member| mentions.has(member));
    }
    file.levels.retain_mut(|line| {
        line.members.retain(|member| !line.is_from_fragment || mentions.has(member));
        !line.is_from_fragment || !line.members.is_empty()
    });
}

/// Any name that is not defined may be in the fragment that could not be read.
fn excuse_undefined_names(file: &mut File, mentions: &Mentions) {
    let defined: Set<_> = defined_names(file).collect();
    let undefined = mentions.order.iter().filter(|name| !defined.contains(name)).cloned().collect_vec();
    file.broken.extend(undefined);
}

fn defined_names(file: &File) -> impl Iterator<Item = &String> {
    let tokens = file.tokens.iter().flat_map(|token| &token.name);
    file.rules.iter().map(|rule| &rule.name).chain(tokens).map(|name| &name.text)
}

/// The grammar may declare a name or a token's level for itself, unless a fragment's rule that it needs has a use for
/// the fragment's declaration.
fn give_way_to_grammar(file: &mut File) {
    let mut needed = Mentions::default();
    for rule in file.rules.iter().filter(|rule| rule.is_from_fragment) {
        needed.alternatives(&rule.alternatives, &rule.parameters);
    }
    needed.add_other_spellings(&file.tokens);

    let rules = file.rules.iter().filter(|rule| !rule.is_from_fragment).map(|rule| &rule.name);
    let tokens = file.tokens.iter().filter(|token| !token.is_from_fragment).flat_map(|token| &token.name);
    let own: Set<_> = rules.chain(tokens).map(|name| name.text.clone()).collect();
    let is_replaced = |name: &Name| own.contains(&name.text) && !needed.names.contains(&name.text);
    file.tokens.retain(|token| !token.is_from_fragment || !token.name.as_ref().is_some_and(is_replaced));

    let mut ranked = Mentions::default();
    for member in file.levels.iter().filter(|line| !line.is_from_fragment).flat_map(|line| &line.members) {
        ranked.member(member, &[]);
    }
    ranked.add_other_spellings(&file.tokens);
    for line in file.levels.iter_mut().filter(|line| line.is_from_fragment) {
        line.members.retain(|member| needed.has(member) || !ranked.has(member));
    }
}

fn modes(token: &TokenDecl) -> Vec<&str> {
    let named = token.attributes.modes.iter().map(|mode| mode.text.as_str()).collect_vec();
    if named.is_empty() { vec![MAIN_MODE] } else { named }
}

fn prune_tokens(file: &mut File, mentions: &Mentions) {
    let is_named = |token: &TokenDecl| token.name.as_ref().is_some_and(|name| mentions.names.contains(&name.text));
    let mut needed = file.tokens.iter().map(|token| !token.is_from_fragment || is_named(token)).collect_vec();
    let by_pattern = meant_by_patterns(&file.tokens, &needed, mentions);

    // Skipped text and literals count in the modes that the lexer can enter, and may enter further ones.
    let mut members = Map::<&str, Vec<usize>>::new();
    for (index, token) in file.tokens.iter().enumerate().filter(|&(index, token)| token.ignored || by_pattern[index]) {
        modes(token).into_iter().for_each(|mode| members.get_or_default(mode).push(index));
    }
    let next_mode = |index: usize| file.tokens[index].attributes.entered_mode().map(|mode| mode.text.as_str());
    let mut pending = (0..needed.len()).filter(|&index| needed[index]).filter_map(next_mode).collect_vec();
    pending.push(MAIN_MODE);
    let mut entered = Set::new();
    while let Some(mode) = pending.pop() {
        if entered.insert(mode.to_owned()) {
            for &index in members.get(mode).into_iter().flatten() {
                needed[index] = true;
                pending.extend(next_mode(index));
            }
        }
    }

    let mut needed = needed.into_iter();
    file.tokens.retain(|_| needed.next() == Some(true));
    for token in file.tokens.iter_mut().filter(|token| token.is_from_fragment) {
        // A token with no mode left keeps them all, for the error that none is entered.
        if token.attributes.modes.iter().any(|mode| entered.contains(&mode.text)) {
            token.attributes.modes.retain(|mode| entered.contains(&mode.text));
        }
    }
}

/// For each token, whether a pattern in a rule may mean it. As in `lower`, one in `main` comes first, and there one
/// without a condition. Of tokens that are alike in this, one that is `needed` anyway will do.
fn meant_by_patterns(tokens: &[TokenDecl], needed: &[bool], mentions: &Mentions) -> Vec<bool> {
    let rank = |index: usize| {
        let is_in_main = modes(&tokens[index]).contains(&MAIN_MODE);
        (!is_in_main, is_in_main && tokens[index].attributes.has_condition(), !needed[index])
    };
    let mut candidates = Map::<&Pattern, Vec<usize>>::new();
    for (index, token) in tokens.iter().enumerate().filter(|(_, token)| !token.ignored) {
        if let Some(written) = token.pattern.as_ref().filter(|written| mentions.patterns.contains(&written.pattern)) {
            candidates.get_or_default(&written.pattern).push(index);
        }
    }
    let mut meant = vec![false; tokens.len()];
    for same in candidates.values() {
        let best = same.iter().map(|&index| rank(index)).min();
        same.iter().for_each(|&index| meant[index] = Some(rank(index)) == best);
    }
    meant
}
