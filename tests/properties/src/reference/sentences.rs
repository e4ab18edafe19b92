//! Inputs for a grammar: its sentences, and near misses.

use super::Reference;
use super::bnf::Symbol;
use crate::cases::random::Random;
use crate::cases::spec::Token;

impl Reference<'_> {
    /// About `count` inputs, of about `most_tokens` at most.
    pub fn inputs(&self, random: &mut Random, count: usize, most_tokens: usize) -> Vec<String> {
        let mut inputs = Vec::new();
        for index in 0..count {
            let mut tokens = Vec::new();
            let mut budget = random.between(2, most_tokens + most_tokens / 4) as isize;
            self.derive(Symbol::Rule(0), random, &mut budget, &mut tokens);
            // This also cuts short the rare sentence that would make a test slow.
            tokens.truncate(most_tokens);
            if index % 2 == 1 {
                (0..random.between(1, 2)).for_each(|_| self.mutate(&mut tokens, random));
            }
            let mut input = random.pick(&["", "", " "]).to_owned();
            for token in tokens {
                input += match token {
                    Token::Literal(text) | Token::Soft(text) => text,
                    Token::Error => "$",
                    _ => random.pick(&["x", "t"]),
                };
                input += random.pick(&[" ", " ", "", "\n  "]);
            }
            inputs.push(input);
        }
        inputs.sort();
        inputs.dedup();
        inputs
    }

    /// Once `budget` is spent, productions with few rules are favoured, and in the end rules are left out.
    fn derive(&self, symbol: Symbol, random: &mut Random, budget: &mut isize, tokens: &mut Vec<Token>) {
        match symbol {
            Symbol::Token(token) => tokens.push(token),
            Symbol::Rule(_) if *budget < -40 => {}
            Symbol::Rule(rule) => {
                let options: Vec<_> =
                    self.bnf.productions_of(rule).map(|id| &self.bnf.productions[id].symbols).collect();
                let draws = (0..if *budget > 0 { 1 } else { 6 }).map(|_| random.pick(&options));
                let chosen =
                    draws.min_by_key(|symbols| symbols.iter().filter(|it| matches!(it, Symbol::Rule(_))).count());
                *budget -= 1;
                chosen.into_iter().flatten().for_each(|&symbol| self.derive(symbol, random, budget, tokens));
            }
        }
    }

    fn mutate(&self, tokens: &mut Vec<Token>, random: &mut Random) {
        let at = random.between(0, tokens.len());
        let other = self.bnf.spec.tokens.get(random.below(self.bnf.spec.tokens.len() + 1)).copied();
        match (random.below(4), other) {
            (0, _) => tokens.truncate(at),
            (1, _) if at < tokens.len() => _ = tokens.remove(at),
            (2, Some(other)) if at < tokens.len() => tokens[at] = other,
            _ => tokens.insert(at, other.unwrap_or(Token::Literal("$"))),
        }
    }
}
