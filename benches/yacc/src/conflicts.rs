//! How long the errors take for an imported grammar without its precedence, and how many conflicts are proven.

use crate::{Outcome, Sheet, tools};
use grammar_core::select::Analysis;
use grammar_core::syntax::Backend;
use proc_macro2::{TokenStream, TokenTree};
use std::path::Path;

const MOST_SECONDS: f64 = 10.0;

pub fn run(file: &Path, sheet: &mut Sheet) -> Outcome<()> {
    let body = without_precedence(tools::body(&tools::import(file)?)?);
    let cost = tools::cost(&tools::rustc(&format!("grammar::grammar! {{ {body} }} fn main() {{}}"))?)?;
    let errors = cost.errors.lines().filter(|line| line.starts_with("error") && line.contains("conflict")).count();
    sheet.record(errors > 0 && cost.seconds <= MOST_SECONDS, format!("{errors} errors in {:.2} s", cost.seconds));

    let analysis = Analysis::new(&grammar_core::prepare(body).grammar, Backend::Lalr).map_err(|limit| limit.message)?;
    let proofs = grammar_core::conflicts::proven_ambiguous(&analysis);
    println!("       {} of {} conflicts are proven ambiguous", proofs.iter().filter(|&&is| is).count(), proofs.len());
    Ok(())
}

/// `body` without precedence lines, `#[prec]` and `#![conflicts]`.
fn without_precedence(body: TokenStream) -> TokenStream {
    let starts_with = |token: &TokenTree, words: &[&str]| {
        let TokenTree::Group(group) = token else { return false };
        group.stream().into_iter().next().is_some_and(|first| words.contains(&&*first.to_string()))
    };
    let mut kept = TokenStream::new();
    let mut statement = Vec::<TokenTree>::new();
    for token in body {
        let sign = statement.iter().rposition(|token| token.to_string() != "!");
        match sign.filter(|&at| statement[at].to_string() == "#") {
            Some(at) if starts_with(&token, &["prec", "conflicts"]) => statement.truncate(at),
            _ if token.to_string() != ";" => statement.push(token),
            _ => {
                let is_level =
                    |word: &TokenTree| ["left", "right", "nonassoc", "precedence"].contains(&&*word.to_string());
                let is_rule = statement.iter().any(|token| token.to_string() == ">");
                if is_rule || !statement.first().is_some_and(is_level) {
                    kept.extend(statement.drain(..).chain([token]));
                }
                statement.clear();
            }
        }
    }
    kept
}
