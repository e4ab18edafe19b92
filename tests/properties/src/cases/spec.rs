//! A grammar as data. `Display` writes it as the body of a `grammar!` call.

use std::fmt::{self, Display, Formatter};

/// A token of the fixed vocabulary that random grammars draw on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Token {
    Literal(&'static str),
    Soft(&'static str),
    /// `ID`: any one lowercase letter.
    Letter,
    /// `error`, which no input holds.
    Error,
    End,
}

/// A keyword that `ID` matches too.
pub const SOFT_WORD: Token = Token::Soft("t");

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    Nonassoc,
    Precedence,
}

/// A precedence line. Line `n` also declares the name `Pn`.
pub struct Level {
    pub associativity: Associativity,
    pub tokens: Vec<Token>,
}

/// Rule `n` is named `rn`, and `r0` is the entry.
pub struct Spec {
    pub tokens: Vec<Token>,
    pub levels: Vec<Level>,
    pub rules: Vec<Rule>,
    /// `#![ambiguity(first)]`
    pub first_reading_wins: bool,
    /// Whether [`SOFT_WORD`] is marked `#[fork]`.
    pub soft_word_forks: bool,
}

pub struct Rule {
    pub inline: bool,
    pub fork: bool,
    /// Whether its value is a `usize`, not `()`.
    pub typed: bool,
    pub alternatives: Vec<Alternative>,
}

#[derive(Clone)]
pub struct Alternative {
    pub level: Option<usize>,
    /// `#[prefer(N)]`
    pub weight: Option<i32>,
    pub fork: bool,
    pub terms: Vec<Term>,
    pub action: Option<Action>,
}

/// An action writes its number and what it binds to a log. Its value is the number of that line.
#[derive(Clone)]
pub struct Action {
    pub number: usize,
    /// The positions of the terms whose values it binds.
    pub values: Vec<usize>,
    /// The positions of the terms whose spans it binds.
    pub spans: Vec<usize>,
    pub binds_whole_span: bool,
    pub fallible: bool,
}

#[derive(Clone)]
pub enum Term {
    Token(Token),
    Rule(usize),
    Optional(Box<Term>),
    Repeat(Repeat),
    Group(Vec<Alternative>),
}

#[derive(Clone)]
pub struct Repeat {
    pub item: Box<Term>,
    pub separator: Option<Token>,
    pub may_be_empty: bool,
    pub may_trail: bool,
}

impl Display for Token {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Literal(text) | Self::Soft(text) => write!(f, "{text:?}"),
            Self::Letter => f.write_str("ID"),
            Self::Error => f.write_str("error"),
            Self::End => f.write_str("end of input"),
        }
    }
}

impl Display for Term {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Token(token) => token.fmt(f),
            Self::Rule(rule) => write!(f, "r{rule}"),
            Self::Optional(item) => write!(f, "{item}?"),
            Self::Repeat(Repeat { item, separator, may_be_empty, may_trail }) => {
                let sign = if *may_be_empty { '*' } else { '+' };
                let trail = if *may_trail { "?" } else { "" };
                match separator {
                    Some(separator) => write!(f, "{item} {sign}{sign} {separator}{trail}"),
                    None => write!(f, "{item}{sign}"),
                }
            }
            Self::Group(alternatives) => write!(f, "({})", choice(alternatives, " | ", true)),
        }
    }
}

impl Alternative {
    /// Whether it, or an alternative inside it, has `#[prec]` and holds more than tokens and plain rules.
    pub fn has_prec_around_sugar(&self, rules: &[Rule]) -> bool {
        let mut terms: Vec<_> = self.terms.iter().collect();
        while let Some(term) = terms.pop() {
            match term {
                Term::Token(_) => {}
                &Term::Rule(rule) if !rules[rule].inline => {}
                _ if self.level.is_some() => return true,
                Term::Group(inner) if inner.iter().any(|inner| inner.has_prec_around_sugar(rules)) => return true,
                Term::Optional(item) => terms.push(item),
                Term::Repeat(repeat) => terms.push(&repeat.item),
                Term::Rule(_) | Term::Group(_) => {}
            }
        }
        false
    }

    /// One with no attribute and no action.
    pub fn bare(terms: Vec<Term>) -> Self {
        Self { level: None, weight: None, fork: false, terms, action: None }
    }

    fn text(&self, typed: bool) -> String {
        let mut words: Vec<_> = self.level.iter().map(|level| format!("#[prec(P{level})]")).collect();
        words.extend(
            self.weight.map(|weight| if weight == 1 { "#[prefer]".into() } else { format!("#[prefer({weight})]") }),
        );
        words.extend(self.fork.then(|| "#[fork]".to_owned()));
        let Some(action) = &self.action else {
            words.extend(self.terms.iter().map(Term::to_string));
            return if self.terms.is_empty() { words.concat() + "ε" } else { words.join(" ") };
        };
        words.extend(action.binds_whole_span.then(|| "at:@".to_owned()));
        words.extend(self.terms.iter().enumerate().map(|(at, term)| {
            match (action.values.contains(&at), action.spans.contains(&at)) {
                (true, true) => format!("x{at}@s{at}:{term}"),
                (true, false) => format!("x{at}:{term}"),
                (false, true) => format!("_@s{at}:{term}"),
                (false, false) => term.to_string(),
            }
        }));
        let mut bound: Vec<_> = action.values.iter().map(|at| format!("&x{at}")).collect();
        bound.extend(action.spans.iter().map(|at| format!("&s{at}")));
        bound.extend(action.binds_whole_span.then(|| "&at".to_owned()));
        let (method, question) = if action.fallible { ("try_write", "?") } else { ("write", "") };
        let end = if typed { "" } else { ";" };
        words.push(format!("{{ log.{method}({}, &[{}]){question}{end} }}", action.number, bound.join(", ")));
        words.join(" ")
    }
}

fn choice(alternatives: &[Alternative], bar: &str, typed: bool) -> String {
    alternatives.iter().map(|alternative| alternative.text(typed)).collect::<Vec<_>>().join(bar)
}

impl Spec {
    /// Whether anything can settle an ambiguity at run time.
    pub fn has_preferences(&self) -> bool {
        self.first_reading_wins || self.to_string().contains("#[prefer")
    }

    /// Whether some text is tried as two tokens.
    pub fn has_forking_token(&self) -> bool {
        self.soft_word_forks && [SOFT_WORD, Token::Letter].iter().all(|token| self.tokens.contains(token))
    }
}

impl Display for Spec {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "#![context(log: &mut Log)]")?;
        writeln!(f, "#![allow(unused_precedence, impossible_alternative, ambiguity, regex_like_literal)]")?;
        if self.first_reading_wins {
            writeln!(f, "#![ambiguity(first)]")?;
        }
        for (index, token) in self.tokens.iter().enumerate() {
            match token {
                &SOFT_WORD if self.soft_word_forks => writeln!(f, "#[fork] SOFT{index} = {token};")?,
                Token::Soft(_) => writeln!(f, "#[soft] SOFT{index} = {token};")?,
                Token::Letter => writeln!(f, "ID = r\"[a-z]\";")?,
                _ => {}
            }
        }
        for (index, Level { associativity, tokens }) in self.levels.iter().enumerate() {
            let word = ["left", "right", "nonassoc", "precedence"][*associativity as usize];
            writeln!(f, "{word} {}P{index};", tokens.iter().map(|token| format!("{token} ")).collect::<String>())?;
        }
        for (index, rule) in self.rules.iter().enumerate() {
            let inline = if rule.inline { "#[inline] " } else { "" };
            let fork = if rule.fork { "#[fork] " } else { "" };
            let ty = if rule.typed { ": usize" } else { "" };
            writeln!(f, "{inline}{fork}r{index}{ty} -> {};", choice(&rule.alternatives, "\n    | ", rule.typed))?;
        }
        Ok(())
    }
}
