//! Writes the `grammar!` call. Lines may be of any length: the layout of `grammar fmt` breaks them afterwards.

use super::lexer::{Role, Token};
use super::parser::levels::Level;
use super::read::ast::{Comments, EOF};
use super::target::{Alternative, Item, Rule, Term, rule_source};
use crate::emit::layout;
use crate::io::text::printable;

const MARGIN: &str = "    ";

/// All that is inside the call.
#[derive(Clone)]
pub struct Body<'a> {
    pub options: Vec<String>,
    pub tokens: &'a [Token],
    pub after_tokens: &'a [String],
    pub uses_eof: bool,
    pub levels: Vec<Level>,
    pub rules: Vec<Rule>,
    pub after_rules: &'a [String],
}

impl Body<'_> {
    pub fn call(&self) -> String {
        let options = self.options.iter().map(|option| format!("{MARGIN}#![{option}]\n")).collect();
        let eof = if self.uses_eof { format!("{MARGIN}implied {EOF} at_end;\n") } else { String::new() };
        let level = |it: &Level| format!("{MARGIN}{} {};\n", it.word, it.members.join(" "));
        let levels = self.levels.iter().map(level).collect();
        let mut sections = vec![options, self.token_lines() + &eof, comment_lines(MARGIN, self.after_tokens), levels];
        sections.extend(self.rules.iter().map(rule));
        sections.push(comment_lines(MARGIN, self.after_rules));
        layout::call(&sections)
    }

    fn token_lines(&self) -> String {
        let mut lines = String::new();
        let mut mode = None;
        for token in self.tokens {
            let Some(name) = &token.name else { continue };
            if mode.replace(&token.mode).is_some_and(|before| *before != token.mode || !token.comments.above.is_empty())
            {
                lines.push('\n');
            }
            let mut comments = token.comments.clone();
            let head = if token.role == Role::Skipped { "ignore".to_owned() } else { format!("{name} =") };
            if token.role == Role::Skipped {
                let first = comments.beside.first_mut().map(|first| *first = format!(" {name}:{first}"));
                comments.beside.extend(first.is_none().then(|| format!(" {name}")));
            }
            let line = format!("{MARGIN}{}{head} {};", token.attributes(), token.pattern.source());
            lines += &commented(MARGIN, &line, &comments);
        }
        lines
    }
}

/// Every comment becomes a line comment, since Rust nests block comments and takes some for documentation.
fn comment(text: &str) -> String {
    let gap = if text.starts_with(['/', '!']) && !text.starts_with("//") { " " } else { "" };
    format!("//{gap}{}", printable(&text.replace('\t', MARGIN)))
}

pub fn comment_lines(margin: &str, lines: &[String]) -> String {
    lines.iter().map(|line| format!("{margin}{}\n", comment(line))).collect()
}

/// `text` with its comments and a line end. Only a single comment can stay beside it.
fn commented(margin: &str, text: &str, comments: &Comments) -> String {
    let above = comment_lines(margin, &comments.above);
    match &comments.beside[..] {
        [only] => format!("{above}{text} {}\n", comment(only)),
        several => format!("{above}{}{text}\n", comment_lines(margin, several)),
    }
}

fn rule(rule: &Rule) -> String {
    let marks = [
        (rule.is_inline, "#[inline] "),
        (rule.is_fork, "#[fork] "),
        (rule.has_operators, "#[operators] "),
        (rule.is_entry, "pub "),
    ];
    let marks: String = marks.into_iter().filter(|&(applies, _)| applies).map(|(_, mark)| mark).collect();
    let head = format!("{MARGIN}{marks}{}", rule_source(&rule.name));
    let mut comments = rule.comments.clone();
    let has_comments = |it: &Alternative| !(it.comments.above.is_empty() && it.comments.beside.is_empty());
    let is_simple =
        rule.alternatives.iter().all(|it| it.only_symbol().is_some() && it.name.is_none() && !has_comments(it));
    if is_simple || rule.alternatives.len() == 1 {
        let line = format!("{head} -> {};", choice(&rule.alternatives));
        comments.above.extend_from_slice(&rule.alternatives[0].comments.above);
        comments.beside.splice(..0, rule.alternatives[0].comments.beside.iter().cloned());
        return commented(MARGIN, &line, &comments);
    }
    let mut text = comment_lines(MARGIN, &comments.above) + &head + "\n";
    for (index, alternative) in rule.alternatives.iter().enumerate() {
        let mut line = format!("        {} {}", if index == 0 { "->" } else { " |" }, sequence(index, alternative));
        let mut own = alternative.comments.clone();
        if index + 1 == rule.alternatives.len() {
            line.push(';');
            own.beside.append(&mut comments.beside);
        }
        text += &commented("        ", &line, &own);
    }
    text
}

/// The attributes of an alternative, and what stands for its symbols if it has none. It is the `index`th of its choice.
fn opening(alternative: &Alternative, index: usize) -> Vec<String> {
    // `ε` would trip a lint in the user's crate. Writing nothing will do, except in first place.
    let empty = if index == 0 { "()" } else { "/* empty */" };
    let words = [
        alternative.name.as_ref().map(|name| format!("#[name({name})]")),
        alternative.level.as_ref().map(|level| format!("#[prec({level})]")),
        alternative.groups_right.then(|| "#[right]".to_owned()),
        alternative.items.is_empty().then(|| empty.to_owned()),
    ];
    words.into_iter().flatten().collect()
}

fn sequence(index: usize, alternative: &Alternative) -> String {
    opening(alternative, index).into_iter().chain(alternative.items.iter().map(item)).collect::<Vec<_>>().join(" ")
}

fn choice(alternatives: &[Alternative]) -> String {
    alternatives.iter().enumerate().map(|(index, it)| sequence(index, it)).collect::<Vec<_>>().join(" | ")
}

fn item(item: &Item) -> String {
    let (before, after) = affixes(item);
    match item.term.repeated_part() {
        Term::Group(alternatives) if alternatives.len() == 1 && alternatives[0].items.is_empty() => {
            format!("{before}(){after}")
        }
        Term::Group(alternatives) => format!("{before}({}){after}", choice(alternatives)),
        Term::Symbol(symbol) => format!("{before}{}{after}", symbol.source),
        Term::Repeat(..) => unreachable!("the signs have been taken off"),
    }
}

/// The binding and mark of `item`, and its repetition sign.
fn affixes(item: &Item) -> (String, String) {
    let binding = item.binding.as_ref().map(|name| format!("{name}:"));
    let sign = if let Term::Repeat(_, count) = &item.term { count.sign().to_string() } else { String::new() };
    (binding.unwrap_or_default() + if item.is_lazy { "#[lazy] " } else { "" }, sign)
}
