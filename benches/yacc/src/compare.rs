//! Checks that an imported grammar has Bison's conflicts and parses as Bison's automata do.

use crate::bison::{Automaton, Rule, is_mid_rule};
use crate::{Outcome, Sheet, tools};
use grammar_core::lexer::Lexer;
use grammar_core::model::Grammar;
use grammar_core::pack::pack;
use grammar_core::select::{Analysis, Parser};
use grammar_core::syntax::Backend;
use grammar_runtime::Node;
use grammar_runtime::internal::{General, Request, Tables};
use std::collections::BTreeMap;
use std::convert::Infallible;
use std::path::Path;

const SENTENCES: usize = 1_000;

pub fn run(file: &Path, sheet: &mut Sheet) -> Outcome<()> {
    let prepared = grammar_core::prepare(tools::body(&tools::import(file)?)?);
    let lexer = prepared.lexer.as_ref().ok_or("the imported grammar has errors")?;
    for (backend, kind) in [(Backend::Lalr, "lalr"), (Backend::Lr1, "ielr")] {
        let bison = Automaton::new(file, kind)?;
        let name = backend.name();
        let analysis = Analysis::new(&prepared.grammar, backend).map_err(|limit| limit.message)?;
        let states = analysis.table.state_count();
        let theirs = bison.state_count();
        sheet.record(
            states.abs_diff(theirs) * 20 <= theirs,
            format!("{name}: {states} states; Bison's {kind} {theirs}"),
        );
        if backend == Backend::Lalr {
            let counts = analysis.table.conflict_counts();
            let ours = (counts.shift_reduce, counts.reduce_reduce);
            let theirs = (bison.shift_reduce, bison.reduce_reduce);
            sheet.record(ours == theirs, format!("{name}: (shift/reduce, reduce/reduce) {ours:?}; Bison {theirs:?}"));
        }
        compare_parses(
            &Parser { backend, analysis, top_down: None, forking_tokens: Vec::new() },
            lexer,
            &bison,
            sheet,
        )?;
    }
    Ok(())
}

fn compare_parses(parser: &Parser, lexer: &Lexer, bison: &Automaton, sheet: &mut Sheet) -> Outcome<()> {
    let packed = pack(parser, lexer).map_err(|limit| limit.what)?;
    let tables = Tables::leak(&packed.bytes);
    let kinds = &*vec![(); packed.kinds.len()].leak();
    let mut sentences = Sentences::new(bison);
    let mut valid = 0;
    let mut differing = 0;
    for _ in 0..SENTENCES {
        let tokens = sentences.next();
        let mut text = String::new();
        let mut starts = Vec::new();
        for token in &tokens {
            starts.push(text.len());
            text = text + &spelling(&parser.analysis.grammar, token) + " ";
        }
        let request = Request::new(tables, 0, text.as_str(), None);
        let ours =
            match request.tree::<_, _, Infallible, General>(text.as_str(), kinds, |lexer, end| lexer.next_after(end)) {
                Ok(tree) => Ok(reductions(tree.root())),
                Err(error) => Err(starts.partition_point(|&start| start < error.span().start)),
            };
        let theirs = bison.parse(&tokens).map(|rules| written(rules.into_iter().map(|rule| &bison.rules[rule])));
        valid += usize::from(theirs.is_ok());
        if ours != theirs {
            differing += 1;
            eprintln!("{text:?}: {ours:?}, but Bison has {theirs:?}");
        }
    }
    let figure = format!("{differing} of {SENTENCES} sentences ({valid} valid) parse differently");
    sheet.record(differing == 0 && valid > 0, format!("{}: {figure}", parser.backend.name()));
    Ok(())
}

/// The text of a token that Bison calls `name`. The importer's placeholders are spelt as they are named.
fn spelling(grammar: &Grammar, name: &str) -> String {
    let named = grammar.tokens.iter().find(|token| token.name.as_ref().is_some_and(|own| own.text == name));
    match named.and_then(|token| token.literal()) {
        Some(text) => String::from_utf8_lossy(text).into_owned(),
        None if name.starts_with(['\'', '"']) => name[1..name.len() - 1].replace("\\n", "\n").replace("\\\\", "\\"),
        None => name.to_owned(),
    }
}

/// The name and length of each production in a tree, children first.
fn reductions(node: Node<()>) -> Vec<(String, usize)> {
    let below = node.children().filter(|child| !child.is_token()).flat_map(reductions);
    below.chain([(node.name().to_owned(), node.children().count())]).collect()
}

/// The same for Bison's rules, less those that it makes for mid-rule actions.
fn written<'a>(rules: impl Iterator<Item = &'a Rule>) -> Vec<(String, usize)> {
    let is_written = |name: &&String| !is_mid_rule(name);
    let rules = rules.filter(|rule| is_written(&&rule.name));
    rules.map(|rule| (rule.name.clone(), rule.symbols.iter().filter(is_written).count())).collect()
}

/// Random derivations, a third of them with a token replaced.
struct Sentences<'a> {
    start: &'a str,
    tokens: Vec<&'a str>,
    /// The right-hand sides of each rule that need no `error`. Taking the first every time ends a derivation.
    options: BTreeMap<&'a str, Vec<&'a [String]>>,
    seed: u64,
}

impl<'a> Sentences<'a> {
    fn new(bison: &'a Automaton) -> Self {
        let mut tokens = bison.tokens();
        tokens.remove("error");
        let mut options = BTreeMap::<_, Vec<_>>::new();
        let mut waiting = bison.rules.iter().collect::<Vec<_>>();
        loop {
            let is_known = |symbol: &String| tokens.contains(symbol.as_str()) || options.contains_key(symbol.as_str());
            let ready: Vec<_> = waiting.extract_if(.., |rule| rule.symbols.iter().all(is_known)).collect();
            if ready.is_empty() {
                return Self {
                    start: &bison.rules[0].symbols[0],
                    tokens: tokens.into_iter().collect(),
                    options,
                    seed: 1,
                };
            }
            ready.into_iter().for_each(|rule| options.entry(rule.name.as_str()).or_default().push(&rule.symbols[..]));
        }
    }

    fn below(&mut self, bound: usize) -> usize {
        self.seed = self.seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        (self.seed >> 33) as usize % bound
    }

    fn next(&mut self) -> Vec<&'a str> {
        let mut sentence = Vec::new();
        let mut pending = vec![self.start];
        let mut budget = 5 + self.below(150);
        while let Some(symbol) = pending.pop() {
            let Some(count) = self.options.get(symbol).map(Vec::len) else {
                sentence.push(symbol);
                continue;
            };
            // The greater of two draws seldom picks the option that ends soonest.
            let choice = if budget > 0 { self.below(count).max(self.below(count)) } else { 0 };
            budget = budget.saturating_sub(1);
            pending.extend(self.options[symbol][choice].iter().rev().map(String::as_str));
        }
        if !sentence.is_empty() && self.below(3) == 0 {
            let place = self.below(sentence.len());
            let token = self.below(self.tokens.len());
            sentence[place] = self.tokens[token];
        }
        sentence
    }
}
