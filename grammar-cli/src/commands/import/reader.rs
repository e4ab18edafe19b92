//! Reads the declarations and rules of a yacc file, and drops what concerns only the C parser.

use super::scanner::{Kind, Scanned, Token, error};
use grammar_core::syntax::Associativity;
use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

/// A symbol as the file spells it.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Symbol {
    Name(String),
    Character(Vec<u8>),
    Quoted(Vec<u8>),
    Error,
}

#[derive(Clone, Debug)]
pub enum Part {
    Symbol(Symbol, Range<usize>),
    MidRuleAction,
}

#[derive(Clone, Debug, Default)]
pub struct Alternative {
    pub parts: Vec<Part>,
    pub prec: Option<Symbol>,
}

/// One `name: … ;`. A name may have several.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub place: Range<usize>,
    pub alternatives: Vec<Alternative>,
}

/// A yacc grammar, with each alias replaced by its token.
#[derive(Debug, Default)]
pub struct Yacc {
    /// The declared tokens in order, some perhaps twice.
    pub tokens: Vec<Symbol>,
    pub aliases: BTreeMap<Symbol, Vec<u8>>,
    /// The names for the end of the input.
    pub end_tokens: BTreeSet<Symbol>,
    pub levels: Vec<(Associativity, Vec<Symbol>)>,
    pub rules: Vec<Rule>,
    pub starts: Vec<(String, Range<usize>)>,
    pub expected_shift_reduce: Option<usize>,
    pub expected_reduce_reduce: Option<usize>,
    /// Whether `%define lr.type` asks for more than LALR(1).
    pub full_lr: bool,
    /// Whether Bison also counts the conflicts in states that precedence has cut off.
    pub keeps_unreachable_states: bool,
    pub glr: bool,
    pub no_default_prec: bool,
    pub has_actions: bool,
}

impl Alternative {
    pub fn symbols(&self) -> impl DoubleEndedIterator<Item = &Symbol> {
        self.parts.iter().filter_map(|part| match part {
            Part::Symbol(symbol, _) => Some(symbol),
            Part::MidRuleAction => None,
        })
    }
}

impl Yacc {
    pub fn alternatives(&self) -> impl Iterator<Item = &Alternative> {
        self.rules.iter().flat_map(|rule| &rule.alternatives)
    }

    fn resolve_aliases(&mut self) {
        let owners: BTreeMap<_, _> = self.aliases.iter().map(|(token, alias)| (alias, token)).collect();
        let resolve = |symbol: &mut Symbol| {
            if let Symbol::Quoted(alias) = symbol
                && let Some(&token) = owners.get(alias)
            {
                *symbol = token.clone();
            }
        };
        self.levels.iter_mut().flat_map(|(_, members)| members).chain(&mut self.tokens).for_each(resolve);
        for alternative in self.rules.iter_mut().flat_map(|rule| &mut rule.alternatives) {
            alternative.prec.iter_mut().for_each(resolve);
            for part in &mut alternative.parts {
                if let Part::Symbol(symbol, _) = part {
                    resolve(symbol);
                }
            }
        }
    }
}

pub fn read(tokens: &[Token]) -> Scanned<Yacc> {
    let Some(section) = tokens.iter().find(|token| token.kind == Kind::Section) else {
        return Err(error(0..0, "this is not a yacc grammar: it has no `%%` line before its rules"));
    };
    let mut reader = Reader { rest: tokens, yacc: Yacc::default() };
    let end = Symbol::Name("YYEOF".to_owned());
    reader.yacc.end_tokens.insert(end.clone());
    let mut in_rules = false;
    while let Some(token) = reader.next() {
        match &token.kind {
            Kind::Directive(word) => reader.declaration(word, token)?,
            Kind::Section => in_rules = true,
            Kind::Semicolon => {}
            Kind::Name(name) if in_rules => reader.rule(name, token)?,
            _ if in_rules => return Err(error(token.range.clone(), "expected a rule's name")),
            _ => return Err(error(token.range.clone(), "expected a declaration, such as `%token`, or `%%`")),
        }
    }
    let mut yacc = reader.yacc;
    let first = yacc.rules.first().ok_or_else(|| error(section.range.clone(), "there are no rules after `%%`"))?;
    if yacc.starts.is_empty() {
        yacc.starts.push((first.name.clone(), first.place.clone()));
    }
    yacc.tokens.extend([end, Symbol::Name("YYUNDEF".to_owned())]);
    yacc.resolve_aliases();
    Ok(yacc)
}

fn symbol(kind: &Kind) -> Option<Symbol> {
    match kind {
        Kind::Name(name) if name == "error" || name == "YYerror" => Some(Symbol::Error),
        Kind::Name(name) => Some(Symbol::Name(name.clone())),
        Kind::Character(bytes) => Some(Symbol::Character(bytes.clone())),
        Kind::Quoted(bytes) => Some(Symbol::Quoted(bytes.clone())),
        _ => None,
    }
}

struct Reader<'a> {
    rest: &'a [Token],
    yacc: Yacc,
}

impl<'a> Reader<'a> {
    fn next(&mut self) -> Option<&'a Token> {
        self.rest.split_off_first()
    }

    fn peek(&self, ahead: usize) -> Option<&'a Kind> {
        self.rest.get(ahead).map(|token| &token.kind)
    }

    fn eat(&mut self, kind: &Kind) -> bool {
        self.peek(0) == Some(kind) && self.next().is_some()
    }

    /// Whether `name:` or `name[reference]:` comes next. The `;` before it is optional.
    fn at_rule(&self) -> bool {
        let colon = if self.peek(1) == Some(&Kind::Reference) { 2 } else { 1 };
        matches!(self.peek(0), Some(Kind::Name(_))) && self.peek(colon) == Some(&Kind::Colon)
    }

    /// All up to the next declaration or rule.
    fn arguments(&mut self) -> &'a [Token] {
        let all = self.rest;
        while !self.at_rule()
            && !matches!(self.peek(0), None | Some(Kind::Directive(_) | Kind::Section | Kind::Semicolon))
        {
            self.next();
        }
        &all[..all.len() - self.rest.len()]
    }

    fn declaration(&mut self, word: &str, directive: &Token) -> Scanned<()> {
        let arguments = self.arguments();
        let count = || match arguments {
            [Token { kind: Kind::Number(count), .. }] => Ok(usize::try_from(*count).ok()),
            _ => Err(error(directive.range.clone(), format!("expected a number after `%{word}`"))),
        };
        match word {
            "token" | "term" => self.declare_tokens(arguments),
            "left" => self.declare_level(Associativity::Left, arguments),
            "right" => self.declare_level(Associativity::Right, arguments),
            "nonassoc" | "binary" => self.declare_level(Associativity::Nonassoc, arguments),
            "precedence" => self.declare_level(Associativity::Precedence, arguments),
            "expect" => self.yacc.expected_shift_reduce = count()?,
            "expect-rr" => self.yacc.expected_reduce_reduce = count()?,
            "glr-parser" => self.yacc.glr = true,
            "default-prec" | "no-default-prec" => self.yacc.no_default_prec = word != "default-prec",
            "start" => self.yacc.starts.extend(arguments.iter().filter_map(|argument| match &argument.kind {
                Kind::Name(name) => Some((name.clone(), argument.range.clone())),
                _ => None,
            })),
            "define" => self.define(arguments),
            _ => {}
        }
        Ok(())
    }

    fn define(&mut self, arguments: &[Token]) {
        let [Token { kind: Kind::Name(variable), .. }, value @ ..] = arguments else { return };
        let is =
            |word: &str| value.iter().any(|it| [Kind::Name(word.into()), Kind::Quoted(word.into())].contains(&it.kind));
        match variable.as_str() {
            "lr.type" => self.yacc.full_lr = !is("lalr"),
            "lr.keep-unreachable-state" => self.yacc.keeps_unreachable_states = !is("false"),
            _ => {}
        }
    }

    fn declare_tokens(&mut self, arguments: &[Token]) {
        let mut latest = None;
        for argument in arguments {
            match (&argument.kind, latest.clone()) {
                (Kind::Number(0), Some(token)) => _ = self.yacc.end_tokens.insert(token),
                (Kind::Quoted(alias), Some(token)) => {
                    self.yacc.aliases.insert(token, alias.clone());
                    latest = None;
                }
                (kind, _) => {
                    if let Some(token) = symbol(kind) {
                        self.yacc.tokens.push(token.clone());
                        latest = Some(token);
                    }
                }
            }
        }
    }

    fn declare_level(&mut self, associativity: Associativity, arguments: &[Token]) {
        let members: Vec<_> = arguments.iter().filter_map(|argument| symbol(&argument.kind)).collect();
        self.yacc.tokens.extend(members.iter().cloned());
        self.yacc.levels.push((associativity, members));
    }

    fn rule(&mut self, name: &str, head: &Token) -> Scanned<()> {
        self.eat(&Kind::Reference);
        if !self.eat(&Kind::Colon) {
            return Err(error(head.range.clone(), format!("expected `:` after `{name}`")));
        }
        let mut alternatives = Vec::new();
        loop {
            alternatives.push(self.alternative()?);
            // POSIX lets `|` go on with a rule after its `;`.
            while self.eat(&Kind::Semicolon) {}
            if !self.eat(&Kind::Bar) {
                self.yacc.rules.push(Rule { name: name.to_owned(), place: head.range.clone(), alternatives });
                return Ok(());
            }
        }
    }

    fn alternative(&mut self) -> Scanned<Alternative> {
        let mut alternative = Alternative::default();
        let mut after_action = false;
        while let Some(token) = self.rest.first().filter(|_| !self.at_rule()) {
            let is_modifier = |word: &str| ["prec", "empty", "dprec", "merge", "expect", "expect-rr"].contains(&word);
            match &token.kind {
                Kind::Bar | Kind::Semicolon => break,
                Kind::Directive(word) if !is_modifier(word) => break,
                Kind::Colon => return Err(error(token.range.clone(), "expected a rule's name before this `:`")),
                _ => _ = self.next(),
            }
            if token.kind == Kind::Directive("prec".to_owned()) {
                let named = self.next().and_then(|next| symbol(&next.kind));
                alternative.prec =
                    Some(named.ok_or_else(|| error(token.range.clone(), "expected a token after `%prec`"))?);
            }
            let symbol = symbol(&token.kind);
            let is_action = token.kind == Kind::Code;
            if (symbol.is_some() || is_action) && std::mem::replace(&mut after_action, is_action) {
                alternative.parts.push(Part::MidRuleAction);
            }
            alternative.parts.extend(symbol.map(|symbol| Part::Symbol(symbol, token.range.clone())));
            self.yacc.has_actions |= is_action;
        }
        Ok(alternative)
    }
}
