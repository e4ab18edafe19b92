//! The text of `#![report]`: nullable, FIRST, FOLLOW and the parse table, in the notation of textbooks.

use crate::lr::Table;
use crate::model::sets::Sets;
use crate::model::{Grammar, RuleKind, Symbol};
use crate::select::Parser;
use crate::support::bitset::TokenSet;
use crate::support::collections::CollectVec;
use crate::support::ids::{ChoiceId, Id, IdVec, InstanceId, RuleId, TokenId};
use crate::topdown::TopDown;

/// The report on `parser`. For a top-down back end it is about the grammar as rewritten.
pub fn report(parser: &Parser) -> String {
    let grammar = &parser.analysis.grammar;
    let mut lines = vec![format!("back end: {}", parser.backend.name())];
    match &parser.top_down {
        Some(top_down) => predictive(grammar, top_down, &mut lines),
        None => {
            let reachable = grammar.reachable();
            let rules = grammar.rules.entries().filter(|&(id, _)| reachable[id] && !is_start(grammar, id));
            let rules = rules.map(|(id, rule)| (id, rule.name.as_str())).collect_vec();
            sets(grammar, &parser.analysis.sets, &rules, &mut lines);
            shift_reduce(grammar, &parser.analysis.table, &mut lines);
        }
    }
    lines.join("\n") + "\n"
}

fn is_start(grammar: &Grammar, rule: RuleId) -> bool {
    matches!(grammar.rules[rule].kind, RuleKind::Start)
}

fn token_name(grammar: &Grammar, token: TokenId) -> String {
    if token == TokenId::END { "$".to_owned() } else { grammar.token_name(token) }
}

/// The members of `set`, with the end of the input last.
fn members(set: &TokenSet) -> impl Iterator<Item = TokenId> {
    set.iter().filter(|&token| token != TokenId::END).chain(set.contains(TokenId::END).then_some(TokenId::END))
}

fn braced(members: impl Iterator<Item = String>) -> String {
    let members = members.collect_vec();
    if members.is_empty() { "{ }".to_owned() } else { format!("{{ {} }}", members.join(", ")) }
}

fn sets(grammar: &Grammar, sets: &Sets, rules: &[(RuleId, &str)], lines: &mut Vec<String>) {
    let names = |set| members(set).map(|token| token_name(grammar, token));
    let nullable = rules.iter().filter(|&&(rule, _)| sets.nullable[rule]).map(|&(_, name)| name.to_owned());
    lines.extend([String::new(), format!("nullable = {}", braced(nullable)), String::new()]);
    for &(rule, name) in rules {
        let epsilon = sets.nullable[rule].then(|| "ε".to_owned());
        lines.push(format!("FIRST({name}) = {}", braced(names(&sets.first[rule]).chain(epsilon))));
    }
    lines.push(String::new());
    lines.extend(rules.iter().map(|&(rule, name)| format!("FOLLOW({name}) = {}", braced(names(&sets.follow[rule])))));
    lines.push(String::new());
}

fn predictive(grammar: &Grammar, top_down: &TopDown, lines: &mut Vec<String>) {
    let plan = &top_down.plan;
    let names = top_down.plan.names(grammar);
    let shown = |rule| {
        plan.choices_of(rule).filter(move |&choice| !is_start(grammar, rule) && !plan.choices[choice].arms.is_empty())
    };
    let choices = grammar.rules.ids().flat_map(shown).collect_vec();
    let arms = |choice: ChoiceId| -> Vec<String> {
        let name = |symbol| match symbol {
            Symbol::Token(token) => token_name(grammar, token),
            Symbol::Rule(choice) => names[ChoiceId::new(choice.index())].clone(),
        };
        let text = |symbols: Vec<_>| {
            if symbols.is_empty() { "ε".to_owned() } else { symbols.into_iter().map(name).collect_vec().join(" ") }
        };
        plan.choices[choice].arms.iter().map(|arm| text(plan.symbols(&arm.steps, arm.exit))).collect_vec()
    };
    lines.push(String::new());
    lines.extend(choices.iter().map(|&choice| format!("{} -> {}", names[choice], arms(choice).join(" | "))));
    let rules = choices.iter().map(|&choice| (RuleId::new(choice.index()), names[choice].as_str())).collect_vec();
    sets(grammar, &top_down.sets, &rules, lines);

    let mut instances = IdVec::<RuleId, Vec<InstanceId>>::filled(grammar.rules.len(), Vec::new());
    top_down.instances.entries().for_each(|(id, instance)| instances[instance.rule].push(id));
    for choice in choices {
        // Precedence may give a rule a row for each context.
        let mut rows =
            instances[plan.choices[choice].routine].iter().map(|&id| top_down.decision(id, choice)).collect_vec();
        rows.truncate(if rows.iter().all(|&row| row == rows[0]) { 1 } else { rows.len() });
        for (context, row) in rows.iter().enumerate() {
            let name = &names[choice];
            let label = if rows.len() == 1 { name.clone() } else { format!("{name} in context {}", context + 1) };
            for (tokens, arm) in row.arms.iter().zip(arms(choice)) {
                lines.extend(
                    members(tokens)
                        .map(|token| format!("M[{label}, {}] = {name} -> {arm}", token_name(grammar, token))),
                );
            }
        }
    }
}

fn shift_reduce(grammar: &Grammar, table: &Table, lines: &mut Vec<String>) {
    for (state, row) in table.rows.entries().filter(|&(state, _)| table.reachable[state]) {
        let cell =
            |token, action: &str| format!("ACTION[{}, {}] = {action}", state.index(), token_name(grammar, token));
        for &(token, target) in &row.shifts {
            lines.push(cell(
                token,
                &if token == TokenId::END { "accept".to_owned() } else { format!("shift {}", target.index()) },
            ));
        }
        for (production, lookahead) in &row.reductions {
            let action = format!("reduce {}", grammar.production_text(*production));
            lines.extend(members(lookahead).map(|token| cell(token, &action)));
        }
        for &(rule, target) in &table.automaton.states[state].gotos {
            lines.push(format!("GOTO[{}, {}] = {}", state.index(), grammar.rules[rule].name, target.index()));
        }
    }
}
