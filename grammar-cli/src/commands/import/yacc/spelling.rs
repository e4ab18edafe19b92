//! Decides how each symbol of a yacc grammar is written in `grammar!`.

use super::model::{Symbol, Yacc};
use crate::emit::names::Names;
use grammar_core::syntax::Associativity;
use std::collections::{BTreeMap, BTreeSet};

/// A named token: `NAME = "text";`
#[derive(Debug)]
pub struct Declaration {
    pub name: String,
    pub text: String,
    pub origin: Origin,
}

/// Where the text of a named token comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The yacc file does not tell what the token matches.
    Placeholder,
    /// An alias, which may be a spelling (`"while"`) or only a description (`"number"`).
    Alias,
    /// An alias with quotes of its own (`"'while'"`), which is surely a spelling.
    QuotedAlias,
}

#[derive(Debug, Default)]
pub struct Spellings {
    /// What stands for each symbol in rules and precedence lines.
    written: BTreeMap<Symbol, String>,
    pub declarations: Vec<Declaration>,
    /// Each name that had to change, and its new form.
    pub renamed: Vec<(String, String)>,
    /// The named tokens that no rule or precedence line uses.
    pub unused: Vec<String>,
    /// A name for a precedence level below all others.
    pub lowest: String,
    names: Names,
    /// The texts that tokens match. Yacc tells `'+'` from `"+"`, so the second to claim a text needs another.
    texts: BTreeSet<String>,
}

/// A lone byte past ASCII is taken as Latin-1.
fn text_of(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap_or_else(|_| bytes.iter().copied().map(char::from).collect())
}

/// The text between the quotes of an alias such as `"'=>'"`. Grammars quote a token so that it reads well in Bison's
/// error messages, and the quotes are no part of its spelling.
fn unquoted(alias: &str) -> Option<&str> {
    let quotes = [('\'', '\''), ('"', '"'), ('`', '\''), ('`', '`'), ('‘', '’'), ('“', '”')];
    quotes.into_iter().find_map(|(open, close)| {
        alias.strip_prefix(open)?.strip_suffix(close).filter(|inner| !inner.is_empty() && !inner.contains(close))
    })
}

impl Spellings {
    pub fn new(yacc: &Yacc) -> Self {
        let used: BTreeSet<_> = yacc.alternatives().flat_map(|alternative| alternative.symbols()).collect();
        let ranked: BTreeSet<_> = yacc.levels.iter().flat_map(|(_, members)| members).collect();
        let rules: Vec<_> = yacc.rules.iter().map(|rule| Symbol::Name(rule.name.clone())).collect();
        let mut spellings = Self::default();
        spellings.written.insert(Symbol::Error, "error".to_owned());
        for symbol in rules.iter().chain(&yacc.tokens) {
            if let Symbol::Name(name) = symbol {
                spellings.names.reserve(name);
            }
        }
        rules.iter().for_each(|rule| spellings.name(rule, false));
        // Characters have the first claim to their text, as only they are sure to be spellings.
        let characters = used.union(&ranked).copied().filter(|symbol| matches!(symbol, Symbol::Character(_)));
        let mut seen: BTreeSet<_> = rules.iter().chain([&Symbol::Error]).collect();
        for symbol in characters.chain(&yacc.tokens).chain(used.iter().copied()).filter(|&symbol| seen.insert(symbol)) {
            match symbol {
                Symbol::Name(_) if used.contains(symbol) => spellings.named_token(symbol, yacc),
                Symbol::Name(_) if ranked.contains(symbol) => spellings.name(symbol, true),
                Symbol::Name(_) if yacc.end_tokens.contains(symbol) => {}
                Symbol::Name(name) if name != "YYUNDEF" => spellings.unused.push(name.clone()),
                Symbol::Character(bytes) => spellings.literal(symbol, &text_of(bytes)),
                Symbol::Quoted(bytes) => {
                    let alias = text_of(bytes);
                    spellings.literal(symbol, unquoted(&alias).unwrap_or(&alias));
                }
                _ => {}
            }
        }
        spellings.lowest = spellings.names.fresh("LOWEST");
        spellings
    }

    pub fn of(&self, symbol: &Symbol) -> &str {
        &self.written[symbol]
    }

    fn name(&mut self, symbol: &Symbol, is_token: bool) {
        let Symbol::Name(name) = symbol else { return };
        if self.written.contains_key(symbol) {
            return;
        }
        // In a precedence line, these words would start the next line.
        let starts_line =
            Associativity::ALL.iter().map(|(_, word)| *word).chain(["ignore", "indent"]).any(|word| word == name);
        let written = if is_token && starts_line {
            self.names.fresh(&format!("{name}_"))
        } else if Names::is_valid(name) {
            name.clone()
        } else {
            self.names.fresh(name)
        };
        self.renamed.extend((written != *name).then(|| (name.clone(), written.clone())));
        self.written.insert(symbol.clone(), written);
    }

    fn claim(&mut self, text: &str) -> bool {
        !text.is_empty() && self.texts.insert(text.to_owned())
    }

    fn literal(&mut self, symbol: &Symbol, text: &str) {
        if self.claim(text) {
            self.written.insert(symbol.clone(), format!("{text:?}"));
        } else {
            self.written.insert(symbol.clone(), self.names.fresh("TOKEN"));
            self.declare_placeholder(symbol);
        }
    }

    fn named_token(&mut self, symbol: &Symbol, yacc: &Yacc) {
        self.name(symbol, true);
        let alias = yacc.aliases.get(symbol).map(|alias| text_of(alias)).unwrap_or_default();
        // Some grammars repeat the name: `%token T_IF "if (T_IF)"`.
        let alias = alias.strip_suffix(&format!(" ({})", self.of(symbol))).unwrap_or(&alias);
        let (text, origin) = unquoted(alias).map_or((alias, Origin::Alias), |text| (text, Origin::QuotedAlias));
        if self.claim(text) {
            self.declarations.push(Declaration { name: self.of(symbol).to_owned(), text: text.to_owned(), origin });
        } else {
            self.declare_placeholder(symbol);
        }
    }

    fn declare_placeholder(&mut self, symbol: &Symbol) {
        let name = self.of(symbol).to_owned();
        let mut text = name.clone();
        while !self.claim(&text) {
            text.push('_');
        }
        self.declarations.push(Declaration { name, text, origin: Origin::Placeholder });
    }
}
