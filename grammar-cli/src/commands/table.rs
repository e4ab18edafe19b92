//! `grammar table`: the predictive table, or the LR states with ACTION and GOTO.

use crate::emit::layout::{labelled, wrap};
use crate::failure::Outcome;
use crate::io::output::Output;
use crate::io::text::printable;
use crate::load::compiled::{CompiledGrammar, Tables};
use crate::load::file::GrammarFile;
use crate::load::selection::Selection;
use crate::subcommand::Subcommand;
use clap::Args;
use grammar_core::lr::Action;
use grammar_core::model::Grammar;
use grammar_core::print::{
    self, PredictiveRow, RewrittenGrammar, StateRow, action_text, item_text, token_text, token_texts,
};
use grammar_core::support::ids::{Id, StateId, TokenId};
use grammar_core::topdown::TopDown;
use serde_json::{Map, Value, json};

#[derive(Args)]
pub struct Arguments {
    #[command(flatten)]
    selection: Selection,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

impl Subcommand for Arguments {
    fn run(&self, out: &mut Output) -> Outcome {
        let text = |compiled: &CompiledGrammar| compiled.tables().map(table_text);
        let fields = |compiled: &CompiledGrammar| compiled.tables().map(table_json);
        GrammarFile::load(&self.selection)?.print(self.json, out, text, fields)
    }

    fn wants_json(&self) -> bool {
        self.json
    }
}

fn table_text(Tables { backend, analysis, top_down }: Tables) -> String {
    let grammar = &analysis.grammar;
    match top_down {
        Some(parser) => format!("Predictive table for `{}`\n{}", backend.name(), predictive_text(grammar, parser)),
        None => {
            let states: String =
                print::states(grammar, &analysis.table).iter().map(|state| state_text(grammar, state)).collect();
            format!("LR table for `{}`\n{states}", backend.name())
        }
    }
}

fn predictive_text(grammar: &Grammar, parser: &TopDown) -> String {
    let row = |row: PredictiveRow| {
        let on = |tokens| [vec!["on".to_owned()], token_texts(grammar, tokens)].concat();
        let mut lines: Vec<_> = row
            .predictions
            .iter()
            .map(|(symbols, tokens)| (format!("{} -> {symbols}", row.rule), on(tokens)))
            .collect();
        let contested = row.contested(grammar);
        let remarks = [("error (nonassoc)", &row.errors), ("conflict", &contested)];
        lines.extend(
            remarks
                .into_iter()
                .filter(|(_, tokens)| !tokens.is_empty())
                .map(|(what, tokens)| (what.to_owned(), on(tokens))),
        );
        format!("\n{}", labelled("", &lines))
    };
    RewrittenGrammar::new(grammar, parser).predictive_rows().into_iter().map(row).collect()
}

fn state_text(grammar: &Grammar, state: &StateRow) -> String {
    let mut text = format!(
        "\nstate {}, viable prefix: {}\n",
        state.id.index(),
        printable(&state.prefix_text(grammar, usize::MAX))
    );
    let closure = state.closure(grammar);
    for &item in state.kernel.iter().chain(closure.iter().flatten()) {
        text = text + "    " + &printable(&item_text(grammar, item)) + "\n";
    }
    if closure.is_none() {
        let rules = state.predicted.iter().map(|&rule| printable(&grammar.rules[rule].name));
        text = text + &wrap("    and the start of every alternative of: ", "      ", rules) + "\n";
    }
    let on = |tokens: &[TokenId]| {
        ["on".to_owned()].into_iter().chain(tokens.iter().map(|&it| token_text(grammar, it))).collect()
    };
    let mut actions: Vec<_> =
        state.actions.iter().map(|(action, tokens)| (action_text(grammar, tokens[0], *action), on(tokens))).collect();
    for (&token, losers) in &state.overruled {
        let conflict =
            |&loser| (format!("conflict: {}", action_text(grammar, token, Action::Reduce(loser))), on(&[token]));
        actions.extend(losers.iter().map(conflict));
    }
    let goto = |&(rule, target): &(_, StateId)| {
        (format!("state {}", target.index()), vec!["on".to_owned(), grammar.rules[rule].name.clone()])
    };
    for (title, lines) in [("ACTION", actions), ("GOTO", state.gotos.iter().map(goto).collect())] {
        if !lines.is_empty() {
            text = text + "  " + title + "\n" + &labelled("    ", &lines);
        }
    }
    text
}

fn table_json(Tables { backend, analysis, top_down }: Tables) -> Value {
    let grammar = &analysis.grammar;
    let Some(parser) = top_down else {
        let states: Vec<_> =
            print::states(grammar, &analysis.table).iter().map(|state| state_json(grammar, state)).collect();
        return json!({ "backend": backend.name(), "states": states });
    };
    let row = |row: PredictiveRow| {
        let predictions = row.predictions.iter();
        let predictions = predictions.map(|(symbols, on)| {
            let production = format!("{} -> {symbols}", row.rule);
            json!({ "production": production, "on": token_texts(grammar, on) })
        });
        json!({
            "rule": row.rule,
            "predictions": predictions.collect::<Vec<_>>(),
            "nonassoc": token_texts(grammar, &row.errors),
            "conflicts": token_texts(grammar, &row.contested(grammar)),
        })
    };
    let rows: Vec<_> = RewrittenGrammar::new(grammar, parser).predictive_rows().into_iter().map(row).collect();
    json!({ "backend": backend.name(), "rows": rows })
}

fn state_json(grammar: &Grammar, state: &StateRow) -> Value {
    let cells = state.actions.iter().flat_map(|(action, tokens)| tokens.iter().map(|&token| (token, *action)));
    let actions = cells.map(|(token, action)| (token_text(grammar, token), action_text(grammar, token, action).into()));
    let gotos = state.gotos.iter().map(|&(rule, target)| (grammar.rules[rule].name.clone(), target.index().into()));
    let conflicts = state.overruled.iter().map(|(&token, losers)| {
        (
            token_text(grammar, token),
            losers.iter().map(|&loser| action_text(grammar, token, Action::Reduce(loser))).collect(),
        )
    });
    json!({
        "state": state.id.index(),
        "prefix": state.prefix.iter().map(|&symbol| print::symbol_text(grammar, symbol)).collect::<Vec<_>>(),
        "items": state.kernel.iter().map(|&item| item_text(grammar, item)).collect::<Vec<_>>(),
        "closure": state.predicted.iter().map(|&rule| &grammar.rules[rule].name).collect::<Vec<_>>(),
        "action": actions.collect::<Map<_, _>>(),
        "goto": gotos.collect::<Map<_, _>>(),
        "conflicts": conflicts.collect::<Map<_, _>>(),
    })
}
