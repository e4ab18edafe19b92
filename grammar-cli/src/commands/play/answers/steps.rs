//! The runtime's steps for an input, each tied to the cell of the table that it uses.

use super::marks::Offsets;
use super::table::ShownTable;
use crate::analysis::classes::obstacle;
use crate::failure::{Failure, Outcome};
use crate::interpreter::Interpreter;
use crate::load::compiled::CompiledGrammar;
use grammar_core::model::{Grammar, Symbol};
use grammar_core::print::{self, RewrittenGrammar, symbol_text};
use grammar_core::select::{self, Analysis, Rejection};
use grammar_core::support::ids::{Id, ProductionId, StateId, TokenId};
use grammar_core::syntax::Backend;
use grammar_core::topdown::TopDown;
use grammar_runtime::internal::{Goal, Prediction, Source, StepAction, Steps, Token, TraceStep};
use serde_json::{Value, json};

/// Backtracking can take a number of steps that is cubic in the input, and they are all kept.
const INPUT_BYTES: usize = 8 << 10;
/// The steps that the page is sent.
const STEPS: usize = 10_000;

/// One entry of a grammar, under one method.
pub struct Stepper<'a> {
    table: ShownTable<'a>,
    /// Or else why the method cannot parse with this table.
    machine: Result<Machine<'a>, String>,
}

struct Machine<'a> {
    interpreter: Interpreter<'a>,
    /// The name of each row of a top-down parser's table.
    row_names: Vec<String>,
}

impl<'a> Stepper<'a> {
    pub fn new(compiled: &'a CompiledGrammar, method: Backend, entry: &str) -> Outcome<Self> {
        let written = &compiled.compilation.grammar;
        let Some(lexer) = &compiled.compilation.lexer else {
            return Err(Failure::Faulty("there is no table until the grammar's errors are mended".to_owned()));
        };
        // Like the interpreter's tables, this lives until the process ends, at the next change to the grammar.
        let selected = &*Box::leak(Box::new(select::select(written, lexer, Some(method))));
        let parser = match selected {
            Ok(parser) => parser,
            Err(rejection) => {
                let reason = format!("this method meets {}", obstacle(rejection));
                let table = match &**rejection {
                    Rejection::BottomUp(analysis) => shown_table(written, analysis, None),
                    Rejection::TopDown(analysis, top_down) => shown_table(written, analysis, Some(top_down)),
                    Rejection::Obstacle(..) | Rejection::Limit(_) => return Err(Failure::Faulty(reason)),
                };
                return Ok(Self { table, machine: Err(reason) });
            }
        };
        let rewritten = parser.top_down.as_ref().map(|it| RewrittenGrammar::new(&parser.analysis.grammar, it));
        let row_names = rewritten.map(|it| it.packed_row_names()).unwrap_or_default();
        let machine = match Interpreter::with_parser(compiled, parser, lexer, Some(entry)) {
            // Only `lalr` can have a cycle, which the macro refuses if the parser could go round it forever.
            Ok(_) if written.has_cycle() && (method != Backend::Lalr || compiled.compilation.parser.is_none()) => {
                Err("the grammar has a cycle".to_owned())
            }
            Ok(interpreter) => Ok(Machine { interpreter, row_names }),
            Err(failure) => Err(failure.to_string()),
        };
        Ok(Self { table: shown_table(written, &parser.analysis, parser.top_down.as_ref()), machine })
    }

    /// The steps and the table, or the table with the reason why there are no steps.
    pub fn run(&self, input: &str) -> Value {
        let without_steps = |reason: &str| json!({ "error": reason, "table": self.table.to_json(&[]) });
        match &self.machine {
            Err(reason) => without_steps(reason),
            Ok(_) if input.len() > INPUT_BYTES => {
                without_steps(&format!("the stepper takes at most {} KiB of input", INPUT_BYTES >> 10))
            }
            Ok(machine) if machine.interpreter.lexer.unicode => machine.run(input, &self.table, &Offsets::new(input)),
            Ok(machine) => machine.run(input.as_bytes(), &self.table, &Offsets::new(input)),
        }
    }
}

fn shown_table<'a>(written: &Grammar, analysis: &'a Analysis, top_down: Option<&'a TopDown>) -> ShownTable<'a> {
    let grammar = &analysis.grammar;
    match top_down.map(|top_down| RewrittenGrammar::new(grammar, top_down)) {
        Some(rewritten) => ShownTable::predictive(grammar, rewritten.predictive_rows(), rewritten.sets()),
        None => ShownTable::lr(grammar, &analysis.table, print::written_sets(written)),
    }
}

impl Machine<'_> {
    fn run<S: Source + ?Sized>(&self, source: &S, table: &ShownTable, offsets: &Offsets) -> Value {
        let Steps { mut steps, tokens, .. } = self.interpreter.steps(source);
        let is_cut = steps.len() > STEPS;
        steps.truncate(STEPS);
        let mut states = vec![StateId::new(self.interpreter.entry.into())];
        let describe = |step: &TraceStep| {
            let next = self.symbol(tokens[step.position]);
            let mut fields = match self.interpreter.parser.top_down {
                Some(_) => self.top_down_fields(step),
                None => self.bottom_up_fields(step, next, &mut states, table),
            };
            fields["action"] = action_name(&step.action).into();
            fields["position"] = step.position.into();
            fields["column"] = next.and_then(|symbol| table.column(symbol)).into();
            if let StepAction::Fail(message) = &step.action {
                fields["message"] = message.as_str().into();
            }
            fields
        };
        let steps: Vec<_> = steps.iter().map(describe).collect();
        let token = |&token: &Token| {
            json!({
                "name": self.symbol(token).map(|symbol| symbol_text(self.interpreter.grammar, symbol)),
                "text": self.interpreter.token_text(source, token),
                "span": offsets.span(&(token.start..token.end)),
            })
        };
        json!({
            "table": table.to_json(&steps),
            "tokens": tokens.iter().map(token).collect::<Vec<_>>(),
            "steps": steps,
            "is_cut": is_cut,
            "backtracks": self.interpreter.parser.backtracks(),
            "start": self.interpreter.entry.to_string(),
        })
    }

    /// `None` for text that is no token.
    fn symbol(&self, token: Token) -> Option<Symbol> {
        let is_declared = token.fault.is_none() && usize::from(token.kind) < self.interpreter.grammar.tokens.len();
        is_declared.then(|| Symbol::Token(TokenId::new(token.kind.into())))
    }

    fn goal(&self, goal: Goal) -> Value {
        match goal {
            Goal::Row(row) => json!({ "name": self.row_names[usize::from(row)], "kind": "nonterminal" }),
            Goal::Token(token) => {
                let name = print::token_text(self.interpreter.grammar, TokenId::new(token.into()));
                json!({ "name": name, "kind": "terminal" })
            }
        }
    }

    fn top_down_fields(&self, TraceStep { goals, action, .. }: &TraceStep) -> Value {
        let symbols = |goals: &[Goal]| goals.iter().map(|&goal| self.goal(goal)).collect::<Vec<_>>();
        let mut fields = json!({ "stack": symbols(goals) });
        if let Some(&Goal::Row(row)) = goals.first() {
            let name = &self.row_names[usize::from(row)];
            fields["row"] = name.as_str().into();
            fields["rule"] = without_variant(name).into();
        }
        if let StepAction::Predict(Prediction { symbols: side, .. })
        | StepAction::Undo(Prediction { symbols: side, .. }) = action
        {
            fields["symbols"] = symbols(side).into();
        }
        fields
    }

    /// Follows the step in the automaton. `states` is the parser's stack.
    fn bottom_up_fields(
        &self,
        step: &TraceStep,
        next: Option<Symbol>,
        states: &mut Vec<StateId>,
        table: &ShownTable,
    ) -> Value {
        let Analysis { grammar, table: lr, .. } = &self.interpreter.parser.analysis;
        let top = |states: &[StateId]| states.last().map(|state| state.index().to_string());
        let mut fields = json!({ "row": top(states) });
        let pushed = match step.action {
            StepAction::Shift => next,
            StepAction::Reduce(number) => {
                let id = ProductionId::new(number.into());
                let production = &grammar.productions[id];
                states.truncate(states.len().saturating_sub(production.symbols.len()));
                fields["rule"] = grammar.rules[production.rule].name.as_str().into();
                fields["production"] = grammar.production_text(id).into();
                fields["number"] = table.production_number(id).into();
                fields["length"] = production.symbols.len().into();
                fields["goto"] = json!({ "row": top(states), "column": table.column(Symbol::Rule(production.rule)) });
                Some(Symbol::Rule(production.rule))
            }
            _ => None,
        };
        let target =
            states.last().zip(pushed).and_then(|(&state, symbol)| lr.automaton.states[state].successor(symbol));
        states.extend(target);
        fields["target"] = target.map(|state| state.index().to_string()).into();
        fields
    }
}

/// `expr` for `expr#2`: the variants that precedence makes of a rule share its sets.
fn without_variant(row: &str) -> &str {
    row.rsplit_once('#').filter(|(_, number)| number.parse::<usize>().is_ok()).map_or(row, |(rule, _)| rule)
}

fn action_name(action: &StepAction) -> &'static str {
    match action {
        StepAction::Shift => "shift",
        StepAction::Reduce(_) => "reduce",
        StepAction::Predict(_) => "predict",
        StepAction::Undo(_) => "undo",
        StepAction::Match => "match",
        StepAction::Accept => "accept",
        StepAction::Fail(_) => "error",
    }
}
