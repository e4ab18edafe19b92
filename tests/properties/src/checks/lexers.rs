//! Random token sets on the table lexer.

use super::compare::{report, same};
use super::lossless::{Skip, check_lossless};
use super::machine::{Machine, prepare};
use crate::cases::lexicon::Lexicon;
use crate::cases::random::{Random, scaled, seeds};
use crate::reference::lexer::{self, Lexed};
use grammar_runtime::{ParseError, Tree};

pub fn tokens_of<K, E>(tree: Result<Tree<K>, ParseError<E>>) -> Lexed {
    let tree = tree.map_err(|error| error.span().start)?;
    Ok(tree.root().children().map(|token| (token.name()[1..].parse().unwrap(), token.span())).collect())
}

#[test]
fn the_table_lexer_takes_the_longest_match() {
    let mut failures = Vec::new();
    let mut valid = 0;
    for seed in seeds().take(scaled(150)) {
        let lexicon = Lexicon::invent(seed);
        let mut random = Random::new(seed);
        let Some(machine) = Machine::new(&prepare(&lexicon.to_string()), None) else { continue };
        let skipped = |text: &str| lexer::skipped(&lexicon, text);
        failures.extend((0..30).find_map(|_| {
            let input = lexer::input(&lexicon, &mut random);
            let wanted = lexer::lex(&lexicon, &input);
            valid += usize::from(wanted.is_ok());
            let fault = same("tokens", tokens_of(machine.tree(&input)), wanted)
                .and_then(|()| check_lossless(&machine.tree_recovering(&input).0, &input, &[Skip::With(&skipped)]));
            fault.err().map(|fault| format!("seed {seed}\n{lexicon}on {input:?}: {fault}"))
        }));
    }
    report(failures);
    assert!(valid >= scaled(1500), "only {valid} inputs were valid");
}
