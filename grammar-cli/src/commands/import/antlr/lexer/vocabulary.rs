//! ANTLR's token types, and what stands for each in a rule.

use super::super::notes::{Note, Notes};
use super::super::read::ast::{Count, EOF, Grammar, Term};
use super::super::target::{self, Alternative, Rule, Symbol};
use super::modes;
use super::pattern::Pattern;
use super::token::{Role, Token};
use crate::emit::names::Names;
use std::collections::{HashMap, HashSet};

pub struct Vocabulary {
    /// In ANTLR's order, and then the placeholders.
    pub tokens: Vec<Token>,
    /// The comments after the last token.
    pub closing_comments: Vec<String>,
    /// The rules that stand for types.
    pub rules: Vec<Rule>,
    pub names: Names,
    /// Every type that the lexer can give, with the indices of its tokens.
    types: Vec<(String, Vec<usize>)>,
    /// For each token, the pieces that may come before it.
    pieces: HashMap<usize, Vec<usize>>,
    literal_types: HashMap<Vec<u32>, String>,
    symbols: HashMap<String, Symbol>,
    /// The literal that means a type in a rule, where one does.
    spellings: HashMap<String, String>,
}

impl Vocabulary {
    /// The tokens have no names of their own until [`Self::name_types`].
    pub(super) fn new(
        grammar: &Grammar,
        mut tokens: Vec<Token>,
        literal_types: HashMap<Vec<u32>, String>,
        closing_comments: Vec<String>,
        notes: &mut Notes,
    ) -> Self {
        let pieces = join_pieces(&mut tokens, notes);
        let mut names = Names::default();
        names.reserve(EOF);
        grammar.lexer_rules.iter().chain(&grammar.parser_rules).for_each(|rule| names.reserve(&rule.name.text));
        let mut types: Vec<(String, Vec<usize>)> = Vec::new();
        let mut numbers = HashMap::new();
        for (index, token) in tokens.iter().enumerate() {
            let Role::Gives(ty) = &token.role else { continue };
            let number = *numbers.entry(ty).or_insert(types.len());
            types.extend((number == types.len()).then(|| (ty.clone(), Vec::new())));
            types[number].1.push(index);
            names.reserve(ty);
        }
        let symbols = HashMap::new();
        let spellings = HashMap::new();
        let mut vocabulary = Self {
            tokens,
            closing_comments,
            rules: Vec::new(),
            names,
            types,
            pieces,
            literal_types,
            symbols,
            spellings,
        };
        vocabulary.add_placeholders(grammar, notes);
        vocabulary
    }

    /// Declares each type that a rule uses and the lexer never gives.
    fn add_placeholders(&mut self, grammar: &Grammar, notes: &mut Notes) {
        let mut known: HashSet<_> = self.types.iter().map(|(ty, _)| ty.clone()).collect();
        for rule in &grammar.parser_rules {
            rule.visit_leaves(&mut |term| {
                let Some(ty) = self.type_of(term).filter(|&ty| ty != EOF).map(str::to_owned) else { return };
                if known.insert(ty.clone()) {
                    self.names.reserve(&ty);
                    let name = if Names::is_valid(&ty) { ty.clone() } else { self.names.fresh("TOKEN") };
                    notes.add(Note::Placeholder, &name);
                    self.types.push((ty.clone(), vec![self.tokens.len()]));
                    self.tokens.push(Token::new(Some(name.clone()), placeholder(&name), Role::Gives(ty)));
                }
            });
        }
    }

    /// Declares a further token that no real input has.
    pub fn add_placeholder(&mut self, wish: &str) -> Symbol {
        let name = self.names.fresh(wish);
        self.tokens.push(Token::new(Some(name.clone()), placeholder(&name), Role::Gives(name.clone())));
        Symbol::token(&name)
    }

    /// Names the tokens, now that they have their priorities, and adds the rules for types.
    pub(super) fn name_types(&mut self, notes: &mut Notes) {
        let mut uses = HashMap::<String, usize>::new();
        self.tokens.iter().for_each(|token| *uses.entry(token.pattern.source()).or_default() += 1);
        let is_spelt = |token: &Token| token.pattern.is_literal() && uses[&token.pattern.source()] == 1;
        let is_plain = |members: &[usize]| members.len() == 1 && !self.pieces.contains_key(&members[0]);
        let plain: HashMap<_, _> =
            self.types.iter().filter(|(_, it)| is_plain(it)).map(|(ty, it)| (it[0], ty)).collect();
        let mut taken: HashSet<_> = self.types.iter().map(|(ty, _)| ty.clone()).collect();
        for (index, token) in self.tokens.iter_mut().enumerate().filter(|(_, token)| token.role != Role::Skipped) {
            token.name = match (token.name.take(), plain.get(&index)) {
                (None, Some(_)) if is_spelt(token) && token.priority == 0 => None,
                (None, _) => Some(self.names.fresh("LITERAL")),
                (Some(_), Some(&ty)) if ty.starts_with(char::is_uppercase) => Some(ty.clone()),
                (Some(name), _) if taken.insert(name.clone()) => Some(name),
                (Some(name), _) => Some(self.names.fresh(&name)),
            };
        }
        for (ty, members) in &self.types {
            let first = &self.tokens[members[0]];
            if plain.contains_key(&members[0]) {
                self.symbols.insert(ty.clone(), self.token_symbol(members[0]));
                self.spellings.extend(is_spelt(first).then(|| (ty.clone(), first.pattern.source())));
            } else {
                let rule = self.type_rule(ty, members);
                notes.add(if rule.is_inline { Note::Shared } else { Note::Pieces }, ty);
                self.symbols.insert(ty.clone(), Symbol::rule(ty));
                self.rules.push(rule);
            }
        }
    }

    fn token_symbol(&self, index: usize) -> Symbol {
        let token = &self.tokens[index];
        Symbol::token(&token.name.clone().unwrap_or_else(|| token.pattern.source()))
    }

    fn type_rule(&self, ty: &str, members: &[usize]) -> Rule {
        let any_of = |indices: &[usize]| target::Term::any_of(indices.iter().map(|&index| self.token_symbol(index)));
        let mut pieces: Vec<_> =
            members.iter().filter_map(|member| self.pieces.get(member)).flatten().copied().collect();
        pieces.sort_unstable();
        pieces.dedup();
        if pieces.is_empty() {
            return Rule::inline(ty, any_of(members));
        }
        let pieces = target::Term::Repeat(Box::new(any_of(&pieces)), Count::Any);
        Rule::new(ty, vec![Alternative::of([pieces, any_of(members)])])
    }

    /// The type that `term` means in a parser rule, if it is a token.
    pub fn type_of<'a>(&'a self, term: &'a Term) -> Option<&'a str> {
        match term {
            Term::Name(name) if name.is_token() => Some(&name.text),
            Term::Literal(points) => self.literal_types.get(points).map(String::as_str),
            _ => None,
        }
    }

    /// What stands for the token `term`: a literal stays one where it can.
    pub fn symbol(&self, term: &Term) -> Option<Symbol> {
        let ty = self.type_of(term)?;
        let symbol = self.symbols.get(ty)?.clone();
        let spelling = self.spellings.get(ty).filter(|_| matches!(term, Term::Literal(_)));
        Some(Symbol { source: spelling.cloned().unwrap_or(symbol.source), ..symbol })
    }

    /// What stands for each type but the `excluded` ones.
    pub fn all_but(&self, excluded: &[String]) -> Vec<Symbol> {
        let types = self.types.iter().filter(|(ty, _)| !excluded.contains(ty));
        types.map(|(ty, _)| self.symbols[ty].clone()).collect()
    }
}

/// A literal that real input is most unlikely to hold.
fn placeholder(name: &str) -> Pattern {
    Pattern::literal(format!("\0{name}"), false)
}

/// For each token, the pieces that may come before it. A piece that leads only to skipped text is skipped itself.
fn join_pieces(tokens: &mut [Token], notes: &mut Notes) -> HashMap<usize, Vec<usize>> {
    let pieces = (0..tokens.len()).filter(|&index| tokens[index].role == Role::Piece);
    let endings: Vec<_> = pieces.map(|piece| (piece, modes::endings(tokens, &tokens[piece]))).collect();
    let mut before = HashMap::<usize, Vec<usize>>::new();
    for (piece, endings) in endings {
        let (skipped, kept): (Vec<_>, Vec<_>) = endings.into_iter().partition(|&it| tokens[it].role == Role::Skipped);
        if kept.is_empty() {
            tokens[piece].role = Role::Skipped;
            continue;
        }
        skipped.iter().filter_map(|&it| tokens[it].name.as_ref()).for_each(|it| notes.add(Note::SkippedPieces, it));
        kept.into_iter().for_each(|ending| before.entry(ending).or_default().push(piece));
    }
    before
}
