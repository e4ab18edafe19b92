//! Which classes a grammar is in, and what `auto` makes of it.

use super::differences::{Conflicts, Difference, differences};
use crate::io::output::counted;
use crate::load::compiled::CompiledGrammar;
use grammar_core::lexer::Lexer;
use grammar_core::model::{Grammar, RuleKind};
use grammar_core::select::{self, Analysis, Rejection};
use grammar_core::syntax::{Backend, ConflictCounts};
use grammar_core::topdown::{Conflict, Obstacle, TopDown};

/// Whether a grammar is in one class, once precedence has settled what it can.
pub struct Membership {
    /// The class's name for programs.
    pub key: &'static str,
    pub name: &'static str,
    pub holds: bool,
    /// The size of the table, or what stands in the way.
    pub detail: String,
    /// Present for the LR classes.
    pub automaton: Option<AutomatonSize>,
}

#[derive(Clone, Copy)]
pub struct AutomatonSize {
    pub states: usize,
    pub conflicts: ConflictCounts,
}

pub struct Classes {
    pub memberships: [Membership; 4],
    /// `None` if `auto` refuses the grammar.
    pub auto: Option<Backend>,
    pub auto_reason: String,
    pub differences: Vec<Difference>,
}

impl Classes {
    /// `None` if the grammar has faults other than conflicts.
    pub fn of(compiled: &CompiledGrammar) -> Option<Self> {
        Some(Self::new(&compiled.compilation.grammar, compiled.compilation.lexer.as_ref()?))
    }

    fn new(grammar: &Grammar, lexer: &Lexer) -> Self {
        let mut grammar = grammar.clone();
        grammar.options.conflicts = None;
        let (auto, auto_reason) = auto(&grammar, lexer);
        grammar.options.rewrite = false;
        let as_written = top_down("ll1_as_written", "LL(1) as written", &grammar, lexer);
        grammar.options.rewrite = true;
        let rewritten = top_down("ll1_rewritten", "LL(1) after rewriting", &grammar, lexer);
        let [lalr, lr1] = [Backend::Lalr, Backend::Lr1]
            .map(|backend| Analysis::new(&grammar, backend).map_err(|limit| limit.message));
        let differences = match (&lalr, &lr1) {
            (Ok(lalr), Ok(lr1)) => differences(&lr1.grammar, &lalr.table, &lr1.table, Conflicts::Refused),
            _ => Vec::new(),
        };
        let memberships =
            [as_written, rewritten, bottom_up("lalr1", "LALR(1)", &lalr), bottom_up("lr1", "LR(1)", &lr1)];
        Self { memberships, auto, auto_reason, differences }
    }

    /// What `auto` picks and why, as a sentence.
    pub fn auto_sentence(&self) -> String {
        format!(
            "`auto` picks {}: {}.",
            self.auto.map_or("nothing".to_owned(), |it| format!("`{}`", it.name())),
            self.auto_reason
        )
    }
}

fn auto(grammar: &Grammar, lexer: &Lexer) -> (Option<Backend>, String) {
    if grammar.has_cycle() {
        return (None, "the grammar has a cycle, which only `#![conflicts]` allows".to_owned());
    }
    let picked = select::select(grammar, lexer, None).map(|parser| parser.backend);
    let reason = match &picked {
        Ok(Backend::Descent) => "one token of look-ahead decides every choice from the top down".to_owned(),
        Ok(Backend::Glr) => "the grammar is LR(1) apart from its forks".to_owned(),
        Ok(_) => match select::select(grammar, lexer, Some(Backend::Descent)) {
            Err(rejection) => format!("the grammar is LR(1), and `descent` meets {}", obstacle(&rejection)),
            Ok(_) => "the grammar is LR(1)".to_owned(),
        },
        Err(rejection) => format!("even `lr1` meets {}", obstacle(rejection)),
    };
    (picked.ok(), reason)
}

fn top_down(key: &'static str, name: &'static str, grammar: &Grammar, lexer: &Lexer) -> Membership {
    let rejection = select::select(grammar, lexer, Some(Backend::Ll1)).err();
    Membership {
        key,
        name,
        holds: rejection.is_none(),
        detail: rejection.as_deref().map(obstacle).unwrap_or_default(),
        automaton: None,
    }
}

fn bottom_up(key: &'static str, name: &'static str, analysis: &Result<Analysis, String>) -> Membership {
    let table = match analysis {
        Ok(analysis) => &analysis.table,
        Err(limit) => return Membership { key, name, holds: false, detail: limit.clone(), automaton: None },
    };
    let size = AutomatonSize { states: table.state_count(), conflicts: table.conflict_counts() };
    let holds = size.conflicts == ConflictCounts::default();
    let states = counted(size.states, "state");
    let detail = match table.all_conflicts.iter().filter(|conflict| table.reachable[conflict.state]).count() {
        _ if !holds => format!("{states}, {}", conflicts_text(size.conflicts)),
        0 => states,
        settled => format!("{states}, {} settled by precedence", counted(settled, "choice")),
    };
    Membership { key, name, holds, detail, automaton: Some(size) }
}

fn conflicts_text(counts: ConflictCounts) -> String {
    let kinds = [(counts.shift_reduce, "shift/reduce conflict"), (counts.reduce_reduce, "reduce/reduce conflict")];
    let found = kinds.into_iter().filter(|&(count, _)| count > 0);
    found.map(|(count, kind)| counted(count, kind)).collect::<Vec<_>>().join(" and ")
}

/// The first thing in a back end's way, as a noun phrase.
pub fn obstacle(rejection: &Rejection) -> String {
    match rejection {
        Rejection::BottomUp(analysis) => conflicts_text(analysis.table.unmarked_conflict_counts()),
        Rejection::TopDown(analysis, parser) => {
            let first = parser.conflicts.first().map(|first| top_down_conflict(&analysis.grammar, parser, first));
            let more = if parser.conflicts.len() > 1 {
                format!(", and {} more", parser.conflicts.len() - 1)
            } else {
                String::new()
            };
            first.unwrap_or_default() + &more
        }
        Rejection::Obstacle(Analysis { grammar, .. }, obstacle) => match obstacle {
            Obstacle::LeftRecursion(cycle) => {
                let names: Vec<_> = cycle.iter().map(|&rule| grammar.rules[rule].name.as_str()).collect();
                format!("left recursion: `{}`", names.join(" -> "))
            }
            Obstacle::UnnameableType(rule) => format!("`{}`, whose type has no name", grammar.rules[*rule].name),
            Obstacle::SoftToken(token) => {
                format!("the soft token `{}`, which it cannot place in time", grammar.token_name(*token))
            }
            Obstacle::ForkToken(token) => format!("the token `{}`, which forks", grammar.token_name(*token)),
            Obstacle::Limit(limit) => format!("its limit of {} {}", limit.limit, limit.what),
        },
        Rejection::Limit(diagnostic) => format!("a limit ({})", diagnostic.message),
    }
}

fn top_down_conflict(grammar: &Grammar, parser: &TopDown, conflict: &Conflict) -> String {
    let kind = if conflict.through_follow { "FIRST/FOLLOW" } else { "FIRST/FIRST" };
    let rule = &grammar.rules[parser.plan.choices[conflict.choice].routine];
    let place = if matches!(rule.kind, RuleKind::Named(_)) { "in" } else { "at" };
    let token = conflict.tokens.iter().next().map(|token| grammar.token_name(token)).unwrap_or_default();
    format!("a {kind} conflict {place} `{}` on {token}", rule.name)
}
