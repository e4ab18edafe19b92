//! The text of `#![report]`: a line for each set and each cell of the table, as in `FIRST(E) = { "id" }`.

use super::notation::{action_text, in_order, token_text, token_texts};
use super::predictive::RewrittenGrammar;
use super::sets::{SetsRow, rows};
use super::states::actions;
use crate::lr::{Action, Table};
use crate::model::{Grammar, RuleKind};
use crate::select::Parser;
use crate::support::ids::{ChoiceId, Id};
use crate::topdown::TopDown;

/// The report on `parser`. For a top-down back end it is about the grammar as rewritten.
pub fn report(parser: &Parser) -> String {
    let grammar = &parser.analysis.grammar;
    let mut lines = vec![format!("back end: {}", parser.backend.name())];
    match &parser.top_down {
        Some(top_down) => predictive(grammar, top_down, &mut lines),
        None => {
            let reachable = grammar.reachable();
            let is_shown = |rule| reachable[rule] && !matches!(grammar.rules[rule].kind, RuleKind::Start);
            sets(grammar, &rows(grammar, &parser.analysis.sets, is_shown), &mut lines);
            shift_reduce(grammar, &parser.analysis.table, &mut lines);
        }
    }
    lines.join("\n") + "\n"
}

fn braced(members: &[String]) -> String {
    if members.is_empty() { "{ }".to_owned() } else { format!("{{ {} }}", members.join(", ")) }
}

fn sets(grammar: &Grammar, rows: &[SetsRow], lines: &mut Vec<String>) {
    let nullable: Vec<_> = rows.iter().filter(|row| row.nullable).map(|row| row.rule.clone()).collect();
    lines.extend([String::new(), format!("nullable = {}", braced(&nullable)), String::new()]);
    for row in rows {
        let mut first = token_texts(grammar, &row.first);
        first.extend(row.nullable.then(|| "ε".to_owned()));
        lines.push(format!("FIRST({}) = {}", row.rule, braced(&first)));
    }
    lines.push(String::new());
    for row in rows {
        lines.push(format!("FOLLOW({}) = {}", row.rule, braced(&token_texts(grammar, &row.follow))));
    }
    lines.push(String::new());
}

fn predictive(grammar: &Grammar, parser: &TopDown, lines: &mut Vec<String>) {
    let rewritten = RewrittenGrammar::new(grammar, parser);
    let right_sides = |choice: ChoiceId| -> Vec<_> {
        parser.plan.choices[choice].arms.iter().map(|arm| rewritten.right_side(arm, None)).collect()
    };
    lines.push(String::new());
    for choice in rewritten.nonterminals() {
        lines.push(format!("{} -> {}", rewritten.name(choice, None), right_sides(choice).join(" | ")));
    }
    sets(grammar, &rewritten.sets(), lines);

    let instances = rewritten.instances();
    for choice in rewritten.nonterminals() {
        let name = rewritten.name(choice, None);
        // Precedence may give a rule a row for each context. If they are all alike, one stands for them.
        let contexts = &instances[parser.plan.choices[choice].routine];
        let mut rows: Vec<_> = contexts.iter().map(|&instance| parser.decision(instance, choice)).collect();
        if rows.iter().all(|&row| row == rows[0]) {
            rows.truncate(1);
        }
        for (context, row) in rows.iter().enumerate() {
            let label = if rows.len() == 1 { name.clone() } else { format!("{name} in context {}", context + 1) };
            for (tokens, right_side) in row.arms.iter().zip(right_sides(choice)) {
                for token in in_order(tokens) {
                    lines.push(format!("M[{label}, {}] = {name} -> {right_side}", token_text(grammar, token)));
                }
            }
        }
    }
}

fn shift_reduce(grammar: &Grammar, table: &Table, lines: &mut Vec<String>) {
    for state in table.rows.ids().filter(|&state| table.reachable[state]) {
        for (action, tokens) in actions(table, state).into_iter().filter(|(action, _)| *action != Action::Error) {
            let action = action_text(grammar, tokens[0], action);
            for token in tokens {
                lines.push(format!("ACTION[{}, {}] = {action}", state.index(), token_text(grammar, token)));
            }
        }
        for &(rule, target) in &table.automaton.states[state].gotos {
            lines.push(format!("GOTO[{}, {}] = {}", state.index(), grammar.rules[rule].name, target.index()));
        }
    }
}
