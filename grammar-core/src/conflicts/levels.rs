//! Proposes precedence lines that settle shift/reduce conflicts.
//!
//! Any order of lines would settle them, but the lines should be worth pasting. So we guess what each operator is from
//! its place in its alternative: `"-" e` is a sign and binds tightly, and `"if" e "then" e` reaches as far to the right as
//! it can. An infix operator gets the level that is customary for its spelling, with `*` above `+`.

use super::causes::{is_named, shifted_items};
use super::explanation::Fix;
use super::samples::Samples;
use crate::diagnostic::Span;
use crate::lr::Conflict;
use crate::model::{Alternative, Grammar, Item, Level, Symbol};
use crate::select::Analysis;
use crate::support::collections::{CollectVec, SortedMap};
use crate::support::ids::{AlternativeId, Id, IdVec, LevelId, ProductionId, TokenId};
use crate::syntax::Associativity;

/// The customary levels, loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Tier {
    Sequence,
    /// `if … then e`, and others that reach as far to the right as they can.
    OpenEnded,
    Assignment,
    Conditional,
    Or,
    And,
    Not,
    Comparison,
    BitOr,
    BitAnd,
    Shift,
    Sum,
    Product,
    OtherInfix,
    Prefix,
    Power,
    Juxtaposition,
    Postfix,
}

const SPELLINGS: [(Tier, &str); 13] = [
    (Tier::Sequence, ", ; comma"),
    (Tier::Assignment, "= := += -= *= /= %= &= |= ^= <<= >>= -> => assign"),
    (Tier::Conditional, "? :"),
    (Tier::Or, "|| or xor"),
    (Tier::And, "&& and"),
    (Tier::Not, "not"),
    (Tier::Comparison, "== != <> ~= < > <= >= in is"),
    (Tier::BitOr, "|"),
    (Tier::BitAnd, "&"),
    (Tier::Shift, "<< >> >>>"),
    (Tier::Sum, "+ - plus minus"),
    (Tier::Product, "* / % // div mod star slash times"),
    (Tier::Power, "^ ** pow"),
];

impl Tier {
    fn spelled(text: &str) -> Option<Self> {
        let found = SPELLINGS.iter().find(|(_, all)| all.split(' ').any(|known| known.eq_ignore_ascii_case(text)));
        found.map(|&(tier, _)| tier)
    }

    fn associativity(self) -> Associativity {
        match self {
            Self::OpenEnded | Self::Assignment | Self::Conditional | Self::Not | Self::Prefix | Self::Power => {
                Associativity::Right
            }
            _ => Associativity::Left,
        }
    }
}

/// One precedence line, old or new, with what is added to it.
struct Line {
    level: Level,
    tier: Option<Tier>,
    old: Option<LevelId>,
    tokens: Vec<TokenId>,
    /// The alternatives that get `#[prec]`, and the fresh name that they use.
    marked: Vec<AlternativeId>,
    fresh: Option<String>,
}

/// All the precedence lines that a grammar should have.
pub(super) struct Proposal(Vec<Line>);

struct Needs<'a> {
    grammar: &'a Grammar,
    samples: &'a Samples,
    /// Whether an alternative has operands with no token between them.
    juxtaposes: bool,
    tokens: SortedMap<TokenId, Tier>,
    alternatives: SortedMap<AlternativeId, Tier>,
}

impl Needs<'_> {
    fn infix(&self, token: TokenId) -> Tier {
        Tier::spelled(self.samples.text(token)).unwrap_or(Tier::OtherInfix)
    }

    /// Gives a level to a token that is shifted in `item`, or else starts an operand or an optional part.
    fn shifted(&mut self, token: TokenId, item: Option<Item>) {
        let symbols = item.map(|item| &self.grammar.productions[item.production].symbols[..]);
        let tier = match symbols {
            None if self.juxtaposes => Tier::Juxtaposition,
            None | Some([Symbol::Token(_), ..]) => Tier::OpenEnded,
            Some([.., Symbol::Token(_)]) => Tier::Postfix,
            Some(_) => self.infix(token),
        };
        if self.grammar.tokens[token].level.is_none() {
            let known = self.tokens.get_or_make(token, |_| tier);
            *known = tier.min(*known);
        }
    }

    /// Gives a level to a production that is reduced.
    fn reduced(&mut self, id: ProductionId) {
        if self.grammar.level(id).is_some() {
            return;
        }
        let production = &self.grammar.productions[id];
        let last = production.symbols.iter().rev().find_map(|symbol| symbol.token());
        let tier = match (&production.symbols[..], last) {
            ([] | [Symbol::Rule(_)], _) => Tier::OpenEnded,
            (_, None) => Tier::Juxtaposition,
            ([Symbol::Token(_), Symbol::Rule(_)], Some(token)) if self.infix(token) == Tier::Not => Tier::Not,
            ([Symbol::Token(_), Symbol::Rule(_)], Some(token)) if !self.is_word(token) => Tier::Prefix,
            ([Symbol::Token(_), ..], _) => Tier::OpenEnded,
            (_, Some(token)) => self.infix(token),
        };
        let is_free = |token: &TokenId| tier != Tier::Prefix || self.tokens.get(token).is_none_or(|&own| own == tier);
        match last.filter(is_free) {
            Some(token) => _ = self.tokens.get_or_make(token, |_| tier),
            None => self.alternatives.insert(production.alternative, tier),
        }
    }

    fn is_word(&self, token: TokenId) -> bool {
        self.grammar.tokens[token].literal().is_some_and(|text| text.iter().all(u8::is_ascii_alphabetic))
    }
}

impl Proposal {
    /// Lines that settle `conflicts`, if they are all of a kind that precedence is for.
    pub fn new(analysis: &Analysis, samples: &Samples, conflicts: &[&Conflict]) -> Option<Self> {
        let grammar = &analysis.grammar;
        let mut reduced = conflicts.iter().flat_map(|conflict| &conflict.survivors.reductions);
        let juxtaposes =
            reduced.any(|&id| matches!(grammar.productions[id].symbols[..], [Symbol::Rule(_), Symbol::Rule(_)]));
        let mut needs =
            Needs { grammar, samples, juxtaposes, tokens: SortedMap::new(), alternatives: SortedMap::new() };
        for conflict in conflicts {
            let &[reduced] = &conflict.survivors.reductions[..] else { return None };
            // Sugar has no place for `#[prec]`, so a token must give it its level.
            let has_token = grammar.productions[reduced].symbols.iter().any(|symbol| symbol.token().is_some());
            (has_token || is_named(grammar, reduced)).then_some(())?;
            needs.shifted(conflict.token, shifted_items(analysis, conflict).next());
        }
        conflicts.iter().for_each(|conflict| needs.reduced(conflict.survivors.reductions[0]));
        let marks_sugar = needs
            .alternatives
            .iter()
            .any(|&(id, _)| grammar.rules[grammar.alternatives[id].rule].declared_name().is_none());
        if conflicts.is_empty() || marks_sugar || needs.tokens.iter().any(|&(token, _)| token <= TokenId::SPACE) {
            return None;
        }
        let mut proposal = Self::existing(grammar, samples);
        for &(token, tier) in needs.tokens.iter() {
            let line = proposal.line(tier);
            line.level.members.push(grammar.token_name(token));
            line.tokens.push(token);
        }
        for &(alternative, tier) in needs.alternatives.iter() {
            let line = proposal.line(tier);
            if line.fresh.is_none() {
                line.fresh = Some(fresh_name(grammar, tier));
                line.level.members.extend(line.fresh.clone());
            }
            line.marked.push(alternative);
        }
        for conflict in conflicts {
            let level = grammar.tokens[conflict.token].level;
            if level.is_some() && level == grammar.level(conflict.survivors.reductions[0]) {
                let tied = proposal.0.iter_mut().find(|line| line.old == level)?;
                tied.level.associativity = tied.tier.map_or(Associativity::Left, Tier::associativity);
            }
        }
        Some(proposal)
    }

    fn existing(grammar: &Grammar, samples: &Samples) -> Self {
        let line = |(id, level): (LevelId, &Level)| {
            let mut members = grammar.tokens.ids().filter(|&token| grammar.tokens[token].level == Some(id));
            let tier = members.find_map(|token| Tier::spelled(samples.text(token)));
            Line { level: level.clone(), tier, old: Some(id), tokens: Vec::new(), marked: Vec::new(), fresh: None }
        };
        Self(grammar.levels.entries().map(line).collect_vec())
    }

    /// The line for `tier`: one that there is, or a new one in its customary place.
    fn line(&mut self, tier: Tier) -> &mut Line {
        let lines = &mut self.0;
        let fits = |line: &Line| line.tier == Some(tier) && line.level.associativity != Associativity::Precedence;
        let index = lines.iter().position(fits).unwrap_or_else(|| {
            let index = match tier {
                Tier::Postfix => lines.len(),
                _ => lines.iter().rposition(|line| line.tier.is_some_and(|own| own < tier)).map_or(0, |last| last + 1),
            };
            let level = Level { associativity: tier.associativity(), members: Vec::new(), span: Span::call_site() };
            let line = Line { level, tier: Some(tier), old: None, tokens: Vec::new(), marked: Vec::new(), fresh: None };
            lines.insert(index, line);
            index
        });
        &mut lines[index]
    }

    /// Gives `grammar` these lines in place of its own.
    pub fn apply(&self, grammar: &mut Grammar) {
        let mut moved = IdVec::filled(grammar.levels.len(), LevelId::new(0));
        for (index, line) in self.0.iter().enumerate() {
            line.old.into_iter().for_each(|old| moved[old] = LevelId::new(index));
        }
        grammar.tokens.iter_mut().flat_map(|token| &mut token.level).for_each(|level| *level = moved[*level]);
        grammar.productions.iter_mut().flat_map(|own| &mut own.prec).for_each(|(level, _)| *level = moved[*level]);
        grammar.levels = self.0.iter().map(|line| line.level.clone()).collect();
        for (level, line) in grammar.levels.ids().zip(&self.0) {
            line.tokens.iter().for_each(|&token| grammar.tokens[token].level = Some(level));
            for production in grammar.productions.iter_mut().filter(|own| line.marked.contains(&own.alternative)) {
                production.prec = Some((level, usize::MAX));
            }
        }
    }

    /// The proposal in words, after the `first` things to do.
    pub fn fix(&self, grammar: &Grammar, first: Option<String>) -> Fix {
        let mut tasks = first.into_iter().collect_vec();
        for line in &self.0 {
            let Some(fresh) = &line.fresh else { continue };
            let marked = line.marked.iter().map(|&id| &grammar.alternatives[id]).collect_vec();
            let in_one_rule = |run: &[&Alternative]| {
                let texts =
                    crate::diagnostic::problems::listing(run.iter().map(|alternative| alternative.text.as_str()));
                format!("{texts} in `{}`", grammar.rules[run[0].rule].name)
            };
            let places = marked.chunk_by(|earlier, later| earlier.rule == later.rule).map(in_one_rule).collect_vec();
            tasks.push(format!("write `#[prec({fresh})]` before {}", places.join(" and ")));
        }
        tasks.push(match (grammar.levels.len(), self.0.len()) {
            (0, 1) => format!("add this precedence line, {}", self.remark()),
            (0, _) => "add these precedence lines, where later ones bind tighter".to_owned(),
            (_, 1) => format!("replace the precedence line with this one, {}", self.remark()),
            _ => "replace the precedence lines with these, where later ones bind tighter".to_owned(),
        });
        let text = |line: &Line| format!("{} {};", line.level.associativity.word(), line.level.members.join(" "));
        Fix { lines: self.0.iter().map(text).collect_vec(), ..Fix::advise(tasks.join(", and ")) }
    }

    fn remark(&self) -> &'static str {
        match self.0[0].level.associativity {
            Associativity::Left => "where `left` ends an alternative early and `right` would read on",
            _ => "where `right` reads on and `left` would end the alternative early",
        }
    }
}

fn fresh_name(grammar: &Grammar, tier: Tier) -> String {
    let is_taken = |name: &String| {
        grammar.levels.iter().any(|level| level.members.contains(name))
            || grammar.rules.iter().any(|rule| rule.name == *name)
            || grammar.tokens.iter().flat_map(|token| &token.name).any(|own| own.text == *name)
    };
    let mut name = String::from(match tier {
        Tier::Prefix => "PREFIX",
        Tier::OpenEnded => "GREEDY",
        _ => "ADJACENT",
    });
    while is_taken(&name) {
        name.push('_');
    }
    name
}
