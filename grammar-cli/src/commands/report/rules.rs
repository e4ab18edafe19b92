//! The report's rules, tokens and precedence levels.

use super::anchors::Anchors;
use super::{attributes, diagram};
use crate::draw::html::Html;
use crate::load::calls::as_written;
use grammar_core::model::{Grammar, Implied, Token};
use grammar_core::support::ids::{Id, TokenId};
use grammar_core::syntax::{Alternative, File, RuleDecl, Term, TermKind};
use std::collections::{HashMap, HashSet};

/// Each rule with all of its definitions, in the order written.
pub fn grouped(file: &File) -> Vec<Vec<&RuleDecl>> {
    let mut groups = Vec::<Vec<_>>::new();
    let mut places = HashMap::new();
    for rule in &file.rules {
        let place = *places.entry(&rule.name.text).or_insert(groups.len());
        groups.resize(groups.len().max(place + 1), Vec::new());
        groups[place].push(rule);
    }
    groups
}

fn terms(alternatives: &[Alternative]) -> impl Iterator<Item = &Term> {
    alternatives.iter().flat_map(|alternative| &alternative.items).map(|item| &item.term)
}

/// The names that a rule's alternatives mention.
fn mentions<'a>(definitions: &[&'a RuleDecl]) -> HashSet<&'a str> {
    let mut pending: Vec<_> = definitions.iter().flat_map(|rule| terms(&rule.alternatives)).collect();
    let mut names = HashSet::new();
    while let Some(term) = pending.pop() {
        match &term.kind {
            TermKind::Name(name, arguments) => {
                names.insert(name.text.as_str());
                pending.extend(arguments);
            }
            TermKind::Group(alternatives) => pending.extend(terms(alternatives)),
            TermKind::Optional(inner) => pending.push(inner),
            TermKind::Repeat(repeat) => pending.extend([&repeat.item].into_iter().chain(&repeat.separator)),
            TermKind::Pattern(_) | TermKind::Error => {}
        }
    }
    names
}

pub fn rules(html: &mut Html, file: &File, grammar: &Grammar, anchors: &Anchors) {
    let groups = grouped(file);
    let mut users = HashMap::<&str, Vec<&str>>::new();
    for definitions in &groups {
        let user = definitions[0].name.text.as_str();
        mentions(definitions)
            .into_iter()
            .filter(|&used| used != user)
            .for_each(|used| users.entry(used).or_default().push(user));
    }
    for definitions in &groups {
        let name = definitions[0].name.text.as_str();
        html.element_with("article class=rule", &[("id", &anchors.of("rule", name))], |html| {
            html.element("header", |html| {
                html.leaf("h3", head(definitions[0]));
                if grammar.entries.iter().any(|entry| entry.name.text == name) {
                    html.leaf("span class=badge", "entry");
                }
                for attribute in attributes::of_rule(definitions) {
                    html.leaf("span class=badge", attribute);
                }
                if let Some(users) = users.get(name) {
                    html.element("span class=users", |html| {
                        html.markup("used by");
                        users.iter().for_each(|user| anchors.mention(html.markup(" "), user));
                    });
                }
            });
            html.element("div class=scroll", |html| diagram::draw(html, definitions, anchors));
            html.element("details", |html| _ = html.leaf("summary", "As text").leaf("pre", bnf(definitions)));
        });
    }
}

fn head(rule: &RuleDecl) -> String {
    let parameters: Vec<_> = rule.parameters.iter().map(|parameter| parameter.text.as_str()).collect();
    if parameters.is_empty() {
        rule.name.text.clone()
    } else {
        format!("{}<{}>", rule.name.text, parameters.join(", "))
    }
}

fn bnf(definitions: &[&RuleDecl]) -> String {
    let head = head(definitions[0]);
    let above: String = attributes::of_rule(definitions).map(|attribute| attribute + "\n").collect();
    let written = |alternative: &Alternative| {
        attributes::of_alternative(alternative).chain([alternative.to_string()]).collect::<Vec<_>>().join(" ")
    };
    let alternatives: Vec<_> = definitions.iter().flat_map(|rule| &rule.alternatives).map(written).collect();
    format!("{above}{head} -> {};", alternatives.join(&format!("\n{}  | ", " ".repeat(head.chars().count()))))
}

/// The tokens with a line of their own. One written in place shows its pattern where it is used.
pub fn declared_tokens(grammar: &Grammar) -> impl Iterator<Item = &Token> {
    grammar.tokens.iter().skip(TokenId::SPACE.index() + 1).filter(|token| token.name.is_some() || token.ignored)
}

pub fn tokens(html: &mut Html, grammar: &Grammar, anchors: &Anchors) {
    html.table(&["Token", "Matches", "Notes"], |html| {
        for token in declared_tokens(grammar) {
            let pattern = token.pattern.as_ref().map(ToString::to_string);
            let pattern = pattern.or_else(|| Some(as_written(&token.mapping.as_ref()?.pattern)));
            html.element("tr", |html| {
                match &token.name {
                    Some(name) => {
                        html.element_with("th class=name", &[("id", &anchors.of("token", &name.text))], |html| {
                            _ = html.text(&name.text)
                        })
                    }
                    None => html.leaf("th class=quiet", "ignored"),
                };
                html.leaf("td class=name", pattern.unwrap_or_default()).leaf("td", notes(grammar, token));
            });
        }
    });
}

fn notes(grammar: &Grammar, token: &Token) -> String {
    let modes: Vec<_> = token.modes.iter().map(|&mode| grammar.modes[mode].as_str()).collect();
    let notes = [
        token.label.clone(),
        (token.pattern.is_none() && token.mapping.is_none()).then(|| origin(grammar, token)),
        token.soft.then(|| "soft".to_owned()),
        token.fork.then(|| "also tried as the next best token".to_owned()),
        token.not_keyword.then(|| "never a keyword".to_owned()),
        token.line_start.then(|| "only in column 1".to_owned()),
        token.before.as_ref().map(|written| format!("only before {}", written.pattern)),
        token.not_before.as_ref().map(|written| format!("not before {}", written.pattern)),
        token.when.as_ref().map(|condition| format!("only when {}", as_written(condition))),
        (token.priority != 0).then(|| format!("priority {}", token.priority)),
        token.scan.as_ref().map(|function| format!("its end is found by {}", as_written(function))),
        (token.modes != [0]).then(|| format!("in mode {}", modes.join(", "))),
        (token.written_pops() == 1).then(|| "leaves the mode".to_owned()),
        (token.written_pops() > 1).then(|| format!("leaves {} modes", token.written_pops())),
        token.push.map(|mode| {
            format!("{} mode {}", if token.switches { "switches to" } else { "enters" }, grammar.modes[mode])
        }),
    ];
    notes.into_iter().flatten().collect::<Vec<_>>().join("; ")
}

/// Where a token without text comes from.
fn origin(grammar: &Grammar, token: &Token) -> String {
    let listed = |tokens: &[TokenId]| tokens.iter().map(|&id| grammar.token_name(id)).collect::<Vec<_>>().join(" ");
    match &token.implied {
        None => "made from line ends and indentation".to_owned(),
        Some(Implied::After(tokens)) => format!("implied by a line end after {}", listed(tokens)),
        Some(Implied::Before(tokens)) => match tokens[..] {
            [TokenId::END] => "implied where needed at the end of the input".to_owned(),
            [] => "implied where needed at a line end".to_owned(),
            _ => format!("implied where needed at a line end, or before {}", listed(tokens)),
        },
    }
}

pub fn precedence(html: &mut Html, grammar: &Grammar) {
    html.paragraph("p", "A higher level binds tighter.");
    html.table(&["Level", "Associativity", "Members"], |html| {
        for (id, level) in grammar.levels.entries() {
            html.element("tr", |html| {
                html.leaf("td", id.index() + 1).leaf("td", level.associativity.word());
                html.element("td", |html| html.tokens(&level.members));
            });
        }
    });
}
