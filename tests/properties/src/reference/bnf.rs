//! A grammar with all of its options, plain groups and `#[inline]` rules multiplied out.

use crate::cases::spec::{Alternative, Repeat, Spec, Term, Token};
use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Token(Token),
    Rule(usize),
}

/// How the symbols of a production are grouped in the grammar as written.
#[derive(Clone)]
pub enum Shape<'a> {
    /// The next symbol.
    Symbol,
    /// The alternative at `index` in a named rule, or else in a group.
    Alternative {
        rule: Option<usize>,
        index: usize,
        alternative: &'a Alternative,
        parts: Vec<Shape<'a>>,
    },
    Option(Option<Box<Shape<'a>>>),
    /// Any earlier items as a list, and any separator, and then any further item. Without one, the list ends.
    List {
        earlier: bool,
        separator: bool,
        item: Option<Box<Shape<'a>>>,
    },
}

/// One way to spell out some terms.
#[derive(Clone)]
pub struct Spelling<S> {
    pub symbols: Vec<Symbol>,
    /// `None` if there is neither a token nor a `#[prec]` to give it a level or deny it one.
    level: Option<Option<usize>>,
    pub shape: S,
}

pub struct Production<'a> {
    pub rule: usize,
    pub symbols: Vec<Symbol>,
    pub level: Option<usize>,
    pub shape: Shape<'a>,
}

#[derive(Clone)]
pub enum Derivation {
    Token(Range<usize>),
    Production(usize, Rc<[Derivation]>),
}

/// Production 0 is `start -> r0 END`.
pub struct Bnf<'a> {
    pub spec: &'a Spec,
    pub productions: Vec<Production<'a>>,
    /// The rules for lists and for groups with actions, by their text. They are numbered after the start rule.
    helpers: HashMap<String, usize>,
    inlining: Vec<usize>,
}

const MOST_PRODUCTIONS: usize = 80;

impl<S> Spelling<S> {
    fn map<T>(self, wrap: impl FnOnce(S) -> T) -> Spelling<T> {
        Spelling { symbols: self.symbols, level: self.level, shape: wrap(self.shape) }
    }

    fn then<T, U>(&self, next: &Spelling<T>, shape: U) -> Spelling<U> {
        Spelling { symbols: [&self.symbols[..], &next.symbols].concat(), level: next.level.or(self.level), shape }
    }
}

fn empty<S>(shape: S) -> Spelling<S> {
    Spelling { symbols: Vec::new(), level: None, shape }
}

type Spellings<'a> = Option<Vec<Spelling<Shape<'a>>>>;

impl<'a> Bnf<'a> {
    pub fn new(spec: &'a Spec) -> Option<Self> {
        let symbols = vec![Symbol::Rule(0), Symbol::Token(Token::End)];
        let start = Production { rule: spec.rules.len(), symbols, level: None, shape: Shape::Symbol };
        let mut bnf = Self { spec, productions: vec![start], helpers: HashMap::new(), inlining: Vec::new() };
        for (index, rule) in spec.rules.iter().enumerate().filter(|(_, rule)| !rule.inline) {
            let spellings = bnf.choice(Some(index), &rule.alternatives)?;
            bnf.define(index, spellings);
        }
        (bnf.productions.len() <= MOST_PRODUCTIONS && bnf.is_sound()).then_some(bnf)
    }

    pub fn level(&self, token: Token) -> Option<usize> {
        self.spec.levels.iter().position(|level| level.tokens.contains(&token))
    }

    pub fn productions_of(&self, rule: usize) -> impl Iterator<Item = usize> {
        (0..self.productions.len()).filter(move |&index| self.productions[index].rule == rule)
    }

    fn define(&mut self, rule: usize, spellings: Vec<Spelling<Shape<'a>>>) {
        for Spelling { symbols, level, shape } in spellings {
            self.productions.push(Production { rule, symbols, level: level.flatten(), shape });
        }
    }

    fn symbol(&self, symbol: Symbol) -> Spelling<Shape<'a>> {
        let level = if let Symbol::Token(token) = symbol { Some(self.level(token)) } else { None };
        Spelling { symbols: vec![symbol], level, shape: Shape::Symbol }
    }

    fn choice(&mut self, rule: Option<usize>, alternatives: &'a [Alternative]) -> Spellings<'a> {
        let mut all = Vec::new();
        for (index, alternative) in alternatives.iter().enumerate() {
            let mut prefixes = vec![empty(Vec::new())];
            for term in &alternative.terms {
                let options = self.term(term)?;
                let pairs = prefixes.iter().flat_map(|prefix| options.iter().map(move |next| (prefix, next)));
                prefixes = pairs
                    .map(|(prefix, next)| prefix.then(next, [prefix.shape.clone(), vec![next.shape.clone()]].concat()))
                    .collect();
                (prefixes.len() <= MOST_PRODUCTIONS).then_some(())?;
            }
            for mut spelling in prefixes {
                spelling.level = alternative.level.map(Some).or(spelling.level);
                all.push(spelling.map(|parts| Shape::Alternative { rule, index, alternative, parts }));
            }
        }
        Some(all)
    }

    fn term(&mut self, term: &'a Term) -> Spellings<'a> {
        match term {
            &Term::Token(token) => Some(vec![self.symbol(Symbol::Token(token))]),
            &Term::Rule(rule) if self.spec.rules[rule].inline => {
                (!self.inlining.contains(&rule)).then(|| self.inlining.push(rule))?;
                let spellings = self.choice(Some(rule), &self.spec.rules[rule].alternatives);
                self.inlining.pop();
                spellings
            }
            &Term::Rule(rule) => Some(vec![self.symbol(Symbol::Rule(rule))]),
            Term::Optional(item) => {
                let present = self.term(item)?.into_iter().map(|it| it.map(|shape| Shape::Option(Some(shape.into()))));
                Some(present.chain([empty(Shape::Option(None))]).collect())
            }
            Term::Group(alternatives) if alternatives[0].action.is_some() => {
                Some(vec![self.helper(term.to_string(), |bnf, _| bnf.choice(None, alternatives))?])
            }
            Term::Group(alternatives) => self.choice(None, alternatives),
            Term::Repeat(repeat) => self.repeat(repeat),
        }
    }

    fn helper(
        &mut self,
        key: String,
        spell: impl FnOnce(&mut Self, usize) -> Spellings<'a>,
    ) -> Option<Spelling<Shape<'a>>> {
        let fresh = self.spec.rules.len() + 1 + self.helpers.len();
        let rule = *self.helpers.entry(key).or_insert(fresh);
        if rule == fresh {
            let spellings = spell(self, rule)?;
            self.define(rule, spellings);
        }
        Some(self.symbol(Symbol::Rule(rule)))
    }

    fn repeat(&mut self, repeat: &'a Repeat) -> Spellings<'a> {
        let separator = repeat.separator.map_or(empty(Shape::Symbol), |token| self.symbol(Symbol::Token(token)));
        let list = self.helper(format!("{} {:?}", repeat.item, repeat.separator), |bnf, rule| {
            let items = bnf.term(&repeat.item)?;
            let before = bnf.symbol(Symbol::Rule(rule)).then(&separator, ());
            let shape = |earlier, item: &Spelling<Shape<'a>>| Shape::List {
                earlier,
                separator: earlier && repeat.separator.is_some(),
                item: Some(item.shape.clone().into()),
            };
            let first = items.iter().map(|item| empty(()).then(item, shape(false, item)));
            Some(first.chain(items.iter().map(|item| before.then(item, shape(true, item)))).collect())
        })?;
        let trailing = list.then(&separator, Shape::List { earlier: true, separator: true, item: None });
        let plain = list.map(|_| Shape::List { earlier: true, separator: false, item: None });
        let nothing = empty(Shape::List { earlier: false, separator: false, item: None });
        let forms = [repeat.may_trail.then_some(trailing), Some(plain), repeat.may_be_empty.then_some(nothing)];
        Some(forms.into_iter().flatten().collect())
    }

    /// The rules that derive some input, or with `tokens_count` false, the empty one.
    pub fn deriving(&self, tokens_count: bool) -> BTreeSet<usize> {
        let mut found = BTreeSet::new();
        loop {
            let derives =
                |symbol: &Symbol| if let Symbol::Rule(rule) = symbol { found.contains(rule) } else { tokens_count };
            let next = self.productions.iter().filter(|it| it.symbols.iter().all(derives)).map(|it| it.rule).collect();
            if next == found {
                return found;
            }
            found = next;
        }
    }

    /// Whether a rule has itself in second place, after a rule that can be empty.
    pub fn has_hidden_left_recursion(&self) -> bool {
        let nullable = self.deriving(false);
        self.productions.iter().any(|production| {
            matches!(production.symbols[..], [Symbol::Rule(first), Symbol::Rule(second), ..]
                if nullable.contains(&first) && second == production.rule)
        })
    }

    fn is_sound(&self) -> bool {
        let finishing = self.deriving(true);
        let nullable = self.deriving(false);
        let vanishes = |symbol: &Symbol| matches!(symbol, Symbol::Rule(rule) if nullable.contains(rule));
        let mut steps = Vec::new();
        for Production { rule, symbols, .. } in &self.productions {
            for (at, symbol) in symbols.iter().enumerate() {
                if let &Symbol::Rule(next) = symbol
                    && symbols[..at].iter().chain(&symbols[at + 1..]).all(vanishes)
                {
                    steps.push((*rule, next));
                }
            }
        }
        // Only a cycle outlasts the removal of steps that lead nowhere.
        while let Some(last) = steps.iter().position(|&(_, to)| steps.iter().all(|&(from, _)| from != to)) {
            steps.swap_remove(last);
        }
        steps.is_empty() && self.productions.iter().all(|production| finishing.contains(&production.rule))
    }
}
