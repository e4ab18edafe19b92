//! A yacc grammar, as far as it concerns parsing.

use grammar_core::syntax::{Associativity, ConflictCounts};
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// A symbol as the file spells it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Name(String),
    Character(Vec<u8>),
    Quoted(Vec<u8>),
    Error,
}

#[derive(Clone, Debug)]
pub enum Part {
    Symbol(Symbol, Range<usize>),
    MidRuleAction,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub parts: Vec<Part>,
    pub prec: Option<Symbol>,
    pub dprec: Option<u64>,
    pub has_merge: bool,
    pub has_predicate: bool,
    /// Whether it has an `%expect` or `%expect-rr` of its own.
    pub has_expect: bool,
}

/// One `name: … ;`. A name may have several.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub place: Range<usize>,
    pub alternatives: Vec<Alternative>,
}

/// A yacc grammar, with each alias replaced by its token.
#[derive(Debug, Default)]
pub struct Yacc {
    /// The declared tokens in order, some perhaps twice.
    pub tokens: Vec<Symbol>,
    pub aliases: BTreeMap<Symbol, Vec<u8>>,
    /// The names for the end of the input.
    pub end_tokens: BTreeSet<Symbol>,
    pub levels: Vec<(Associativity, Vec<Symbol>)>,
    pub rules: Vec<Rule>,
    pub starts: Vec<(String, Range<usize>)>,
    pub expected_shift_reduce: Option<usize>,
    pub expected_reduce_reduce: Option<usize>,
    /// Whether `%define lr.type` asks for more than LALR(1).
    pub full_lr: bool,
    /// Whether Bison also counts the conflicts in states that precedence has cut off.
    pub keeps_unreachable_states: bool,
    pub glr: bool,
    pub no_default_prec: bool,
    pub has_actions: bool,
    /// Whether rules named the end of the input, and have been split to do without it.
    pub split_at_end: bool,
}

impl Alternative {
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = &Symbol> {
        self.parts.iter().filter_map(|part| match part {
            Part::Symbol(symbol, _) => Some(symbol),
            Part::MidRuleAction => None,
        })
    }
}

impl Yacc {
    pub fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }

    /// The conflicts that Bison insists on, if any. Stating one kind means that there are none of the other.
    pub fn expected_conflicts(&self) -> Option<ConflictCounts> {
        // Bison ignores `%expect-rr` but in a GLR parser.
        let reduce_reduce = self.expected_reduce_reduce.filter(|_| self.glr);
        self.expected_shift_reduce.or(reduce_reduce)?;
        Some(ConflictCounts {
            shift_reduce: self.expected_shift_reduce.unwrap_or(0),
            reduce_reduce: reduce_reduce.unwrap_or(0),
        })
    }

    /// Replaces each use of an alias with its token.
    pub fn resolve_aliases(&mut self) {
        let owners: BTreeMap<_, _> = self.aliases.iter().map(|(token, alias)| (alias, token)).collect();
        let resolve = |symbol: &mut Symbol| {
            if let Symbol::Quoted(alias) = symbol
                && let Some(&token) = owners.get(alias)
            {
                *symbol = token.clone();
            }
        };
        self.levels.iter_mut().flat_map(|(_, members)| members).chain(&mut self.tokens).for_each(resolve);
        for alternative in self.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
            alternative.prec.iter_mut().for_each(resolve);
            for part in &mut alternative.parts {
                if let Part::Symbol(symbol, _) = part {
                    resolve(symbol);
                }
            }
        }
    }
}
