//! Reads the declarations and rules of a yacc file, and drops what concerns only the C parser.

use super::model::{Alternative, Part, Rule, Symbol, Yacc};
use super::scanner::{Kind, Scanned, Token, error};
use grammar_core::syntax::Associativity;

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
        let numbered_zero = arguments.windows(2).filter(|pair| pair[1].kind == Kind::Number(0));
        self.yacc.end_tokens.extend(numbered_zero.filter_map(|pair| symbol(&pair[0].kind)));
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
            if let Kind::Directive(word) = &token.kind {
                self.modifier(word, token, &mut alternative)?;
            }
            let symbol = symbol(&token.kind);
            let is_action = matches!(token.kind, Kind::Code | Kind::Predicate);
            alternative.has_predicate |= token.kind == Kind::Predicate;
            if (symbol.is_some() || is_action) && std::mem::replace(&mut after_action, is_action) {
                alternative.parts.push(Part::MidRuleAction);
            }
            alternative.parts.extend(symbol.map(|symbol| Part::Symbol(symbol, token.range.clone())));
            self.yacc.has_actions |= is_action;
        }
        Ok(alternative)
    }

    /// The rest of a directive inside an alternative.
    fn modifier(&mut self, word: &str, directive: &Token, alternative: &mut Alternative) -> Scanned<()> {
        let expected = |what: &str| error(directive.range.clone(), format!("expected {what} after `%{word}`"));
        match word {
            "prec" => {
                let named = self.next().and_then(|next| symbol(&next.kind));
                alternative.prec = Some(named.ok_or_else(|| expected("a token"))?);
            }
            "dprec" => match self.next().map(|next| &next.kind) {
                Some(&Kind::Number(rank @ 1..)) => alternative.dprec = Some(rank),
                _ => return Err(expected("a positive number")),
            },
            "merge" => alternative.has_merge = true,
            "expect" | "expect-rr" => alternative.has_expect = true,
            _ => {}
        }
        Ok(())
    }
}
