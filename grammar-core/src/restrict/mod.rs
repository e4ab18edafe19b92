//! Applies the marks on symbols, so that the later stages see plain BNF.
//!
//! A mark is a condition on the first token of a symbol. On a token, `#[same_line]` and `#[adjacent]` give a *variant*:
//! a terminal of its own, which the parser is offered in place of the token where the condition holds. On a rule, a mark
//! gives a *copy* of the rule, in which the first symbol of each production has that mark. With `'` for either:
//!
//! ```text
//! stmt -> "return" #[same_line] sum         stmt -> "return" sum'
//! sum  -> sum "+" ID | ID                   sum' -> sum' "+" ID | ID'
//! ```
//!
//! `#[not_first]` makes copies likewise, and leaves out the productions that start with a listed token. A rule that
//! cannot start with such a token is not copied. Equal copies are made once.
//!
//! If the first symbol can be empty, the mark may fall on the second. So `a -> b c` is split in two: `b' c`, where this
//! copy of `b` is never empty, and `b'' c'`, where that one always is.

use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::marks::{MarkedSymbol, Restriction};
use crate::model::sets::{self, Sets};
use crate::model::{Grammar, Production, RuleKind, Symbol, Token};
use crate::support::collections::{CollectVec, Map, Set};
use crate::support::ids::{Id, IdVec, ProductionId, RuleId, TokenId};
use crate::syntax::Placement;

/// Which of a rule's strings a copy keeps.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Strings {
    All,
    NonEmpty,
    Empty,
}

/// What a copy is of. It is normalised, so that copies that would be equal have one key.
#[derive(Clone, PartialEq, Eq, Hash)]
struct CopyKey {
    rule: RuleId,
    restriction: Restriction,
    strings: Strings,
}

struct Restrictor<'a> {
    /// The productions stay as they were written until the end. Rules and tokens are added.
    grammar: &'a mut Grammar,
    /// The sets of the grammar without its marks, which can only be too large.
    sets: Sets,
    marks: Map<(ProductionId, usize), &'a Restriction>,
    variants: Map<(TokenId, Placement), TokenId>,
    copy_ids: Map<CopyKey, RuleId>,
    /// The copies in the order they were asked for, which is the order they get their productions in.
    copies: Vec<(CopyKey, RuleId)>,
    productions: Vec<Production>,
}

/// Replaces each marked symbol of `grammar`, which has passed the checks, by a variant or a copy.
pub fn apply(grammar: &mut Grammar, marks: &[MarkedSymbol], errors: &mut Vec<Diagnostic>) {
    if marks.is_empty() {
        return;
    }
    let mut restricted = grammar.clone();
    let mut restrictor = Restrictor {
        sets: Sets::new(grammar),
        marks: marks.iter().map(|mark| ((mark.production, mark.position), &mark.restriction)).collect(),
        variants: Map::new(),
        copy_ids: Map::new(),
        copies: Vec::new(),
        productions: grammar.productions.to_vec(),
        grammar: &mut restricted,
    };
    let replacements = marks.iter().map(|mark| restrictor.replace(mark)).collect_vec();
    if let Err(limit) = restrictor.fill_copies() {
        return errors.push(problems::past_limit(Span::call_site(), limit));
    }
    let is_usable = restrictor.finish();
    let mut reported = Set::new();
    let mut faults = Vec::new();
    for (mark, replacement) in marks.iter().zip(replacements) {
        let symbol = grammar.productions[mark.production].symbols[mark.position];
        let is_possible = replacement.is_some_and(|replacement| replacement.rule().is_none_or(|rule| is_usable[rule]));
        let name = grammar.symbol_name(symbol);
        if !is_possible && !mark.restriction.excluded.is_empty() && reported.insert(name.clone()) {
            faults.push(problems::no_first_token(mark.span, &name));
        }
    }
    if faults.is_empty() {
        *grammar = restricted;
    }
    errors.extend(faults);
}

impl Restrictor<'_> {
    /// Puts the restricted symbol in the place of a marked one, and returns it.
    fn replace(&mut self, mark: &MarkedSymbol) -> Option<Symbol> {
        let symbol = self.grammar.productions[mark.production].symbols[mark.position];
        let replacement = self.restricted(symbol, &mark.restriction, Strings::All)?;
        self.productions[mark.production.index()].symbols[mark.position] = replacement;
        Some(replacement)
    }

    /// The symbol for those `strings` of `symbol` that meet `restriction`. The empty string meets any.
    ///
    /// It is `None` if there are plainly none. A copy may also turn out to have none once it is filled.
    fn restricted(&mut self, symbol: Symbol, restriction: &Restriction, strings: Strings) -> Option<Symbol> {
        match symbol {
            Symbol::Token(token) if strings == Strings::Empty || restriction.excluded.contains(&token) => None,
            Symbol::Token(token) => Some(Symbol::Token(self.placed(token, restriction.placement))),
            Symbol::Rule(rule) => self.restricted_rule(rule, restriction, strings).map(Symbol::Rule),
        }
    }

    fn placed(&mut self, token: TokenId, placement: Option<Placement>) -> TokenId {
        // A token without text stands nowhere in particular.
        let has_text = self.grammar.tokens[token].pattern.is_some() || self.grammar.tokens[token].mapping.is_some();
        let Some(placement) = placement.filter(|_| has_text) else { return token };
        let tokens = &mut self.grammar.tokens;
        *self.variants.get_or_make((token, placement), |&key| tokens.push(variant(&tokens[token], key)))
    }

    fn restricted_rule(&mut self, rule: RuleId, restriction: &Restriction, strings: Strings) -> Option<RuleId> {
        let first = &self.sets.first[rule];
        let excluded = restriction.excluded.iter().copied().filter(|&token| first.contains(token)).collect_vec();
        let keeps_empty = self.sets.nullable[rule] && strings != Strings::NonEmpty;
        let keeps_others = excluded.len() < first.len() && strings != Strings::Empty;
        let restriction = Restriction { placement: restriction.placement, excluded };
        let key = match (keeps_empty, keeps_others) {
            (false, false) => return None,
            (true, false) if first.is_empty() => return Some(rule),
            (true, false) => CopyKey { rule, restriction: Restriction::default(), strings: Strings::Empty },
            (false, true) if self.sets.nullable[rule] => CopyKey { rule, restriction, strings: Strings::NonEmpty },
            (_, true) if restriction == Restriction::default() => return Some(rule),
            (_, true) => CopyKey { rule, restriction, strings: Strings::All },
        };
        Some(*self.copy_ids.get_or_make(key, |key| {
            let copy = self.grammar.add_copy(rule);
            self.copies.push((key.clone(), copy));
            copy
        }))
    }

    /// Gives each copy its productions, which may ask for further copies.
    fn fill_copies(&mut self) -> Result<(), limits::Exceeded> {
        let mut filled = 0;
        while let Some((key, copy)) = self.copies.get(filled).cloned() {
            for production in self.grammar.rules[key.rule].productions.clone() {
                self.copy_production(production, &key, copy);
                limits::check(self.productions.len(), limits::PRODUCTIONS, "productions")?;
            }
            filled += 1;
        }
        limits::check(self.grammar.tokens.len(), limits::TOKENS, "tokens")
    }

    /// Adds to `copy` a production for each symbol of `production` that can hold its first token, and one for none.
    fn copy_production(&mut self, production: ProductionId, key: &CopyKey, copy: RuleId) {
        let symbols = self.grammar.productions[production].symbols.clone();
        // The symbols so far, each restricted to the empty string.
        let mut empty_start = Vec::new();
        for (position, &symbol) in symbols.iter().enumerate() {
            if key.strings != Strings::Empty {
                let own_marks = self.marks.get(&(production, position));
                let restriction = own_marks.map_or_else(|| key.restriction.clone(), |own| own.and(&key.restriction));
                let needs_no_split = self.always_satisfies(&symbols[position + 1..], key);
                let strings = if needs_no_split { Strings::All } else { Strings::NonEmpty };
                if let Some(first) = self.restricted(symbol, &restriction, strings) {
                    self.add(production, copy, &[&empty_start[..], &[first]].concat());
                }
                if needs_no_split {
                    return;
                }
            }
            let Some(empty) = self.restricted(symbol, &Restriction::default(), Strings::Empty) else { return };
            empty_start.push(empty);
        }
        if key.strings != Strings::NonEmpty {
            self.add(production, copy, &empty_start);
        }
    }

    /// Whether the copy for `key` keeps every string of `symbols`.
    fn always_satisfies(&self, symbols: &[Symbol], key: &CopyKey) -> bool {
        let leading = sets::leading(&self.sets.nullable, symbols);
        let can_be_empty = leading.iter().all(|symbol| symbol.rule().is_some_and(|rule| self.sets.nullable[rule]));
        let Restriction { placement, excluded } = &key.restriction;
        let is_affected = |&symbol: &Symbol| match symbol {
            Symbol::Token(token) => placement.is_some() || excluded.contains(&token),
            Symbol::Rule(rule) => {
                let first = &self.sets.first[rule];
                placement.is_some() && !first.is_empty() || excluded.iter().any(|&token| first.contains(token))
            }
        };
        !(can_be_empty && key.strings == Strings::NonEmpty || leading.iter().any(is_affected))
    }

    /// Adds `production` to `copy`, with `start` for its first symbols. The others have their own marks applied.
    fn add(&mut self, production: ProductionId, copy: RuleId, start: &[Symbol]) {
        let mut copied = Production { rule: copy, ..self.productions[production.index()].clone() };
        copied.symbols[..start.len()].copy_from_slice(start);
        self.productions.push(copied);
    }

    /// Stores the productions, less those that need a copy which derives nothing. Tells which rules derive something.
    fn finish(mut self) -> IdVec<RuleId, bool> {
        for (key, copy) in &self.copies {
            if let RuleKind::List { collecting_twin } = &mut self.grammar.rules[*copy].kind {
                let twin_key = collecting_twin.map(|twin| CopyKey { rule: twin, ..key.clone() });
                *collecting_twin = twin_key.and_then(|key| self.copy_ids.get(&key).copied());
            }
        }
        let bare = self.productions.iter().map(|production| (production.rule, &production.symbols[..])).collect_vec();
        let derives = sets::deriving(self.grammar.rules.len(), &bare, true);
        let is_usable = |symbol: &Symbol| symbol.rule().is_none_or(|rule| derives[rule]);
        self.productions.retain(|production| production.symbols.iter().all(is_usable));
        self.grammar.set_productions(self.productions);
        derives
    }
}

/// A variant of `base`. The lexer never looks for it, so it has nothing that says how to match.
fn variant(base: &Token, variant_of: (TokenId, Placement)) -> Token {
    Token {
        name: base.name.clone(),
        label: base.label.clone(),
        modes: base.modes.clone(),
        push: base.push,
        pops: base.pops,
        level: base.level,
        ty: base.ty,
        variant_of: Some(variant_of),
        ..Token::blank(base.span)
    }
}
