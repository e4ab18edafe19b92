//! Numbers the tokens, and resolves modes and precedence levels.

use super::types::Types;
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Span};
use crate::model::{Implied, Level, Token};
use crate::support::collections::{CollectVec, Map, Set};
use crate::support::ids::{Id, IdVec, LevelId, TokenId, TypeId};
use crate::syntax::snippet::may_use;
use crate::syntax::{File, Input, LevelMember, Name, Pattern, PatternUse, TokenDecl, quoted};
use proc_macro2::TokenStream;

pub(super) struct Tokens<'a> {
    file: &'a File,
    pub all: IdVec<TokenId, Token>,
    pub by_name: Map<&'a str, TokenId>,
    by_pattern: Map<&'a Pattern, Vec<TokenId>>,
    pub modes: Vec<String>,
    pub layout: Option<[TokenId; 3]>,
    pub levels: IdVec<LevelId, Level>,
    level_of: Map<Member<'a>, LevelId>,
    /// The members that a `#[prec]` names.
    referenced: Set<Member<'a>>,
    pub errors: Vec<Diagnostic>,
}

/// What has a level. A pattern that no rule uses must not become a token, so it stands for itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Member<'a> {
    Declared(TokenId),
    Pattern(&'a Pattern),
    Fresh(&'a str),
}

impl<'a> Tokens<'a> {
    pub fn new(file: &'a File, types: &mut Types) -> Self {
        let built_in = |label: &str| Token { label: Some(label.to_owned()), ..Token::blank(Span::call_site()) };
        let mut tokens = Self {
            file,
            all: ["end of input", "error", "invalid text", "white space"].into_iter().map(built_in).collect(),
            by_name: Map::new(),
            by_pattern: Map::new(),
            modes: vec!["main".to_owned()],
            layout: None,
            levels: IdVec::default(),
            level_of: Map::new(),
            referenced: Set::new(),
            errors: Vec::new(),
        };
        tokens.all[TokenId::SPACE].ignored = true;
        for declaration in &file.tokens {
            tokens.declare(declaration, types);
        }
        if let Some(names) = &file.layout {
            tokens.refuse_if_foreign(names[0].span(), "`indent`");
            // Inside brackets, a layout token that the grammar cannot take yields to the token after it.
            let token = |name: &Name| Token { soft: file.layout_in_brackets, ..Token::blank(name.span()) };
            tokens.layout = Some(names.each_ref().map(|name| tokens.add(Some(name), None, token(name))));
        }
        for line in &file.implied {
            tokens.refuse_if_foreign(line.span, "`implied`");
            let implied = Some(if line.after { Implied::After(Vec::new()) } else { Implied::Before(Vec::new()) });
            tokens.add(Some(&line.name), None, Token { label: line.label.clone(), implied, ..Token::blank(line.span) });
        }
        tokens.check_modes();
        tokens.declare_levels();
        tokens
    }

    fn is_foreign(&self) -> bool {
        matches!(self.file.options.input, Input::Tokens(_))
    }

    fn refuse_if_foreign(&mut self, span: Span, what: &str) {
        if self.is_foreign() {
            self.errors.push(problems::needs_own_lexer(span, what));
        }
    }

    /// Reports a byte literal in a grammar that reads no bytes.
    fn suits_input(&mut self, written: &PatternUse) -> bool {
        let suits = !written.byte_literal || matches!(self.file.options.input, Input::Bytes);
        if !suits {
            self.errors.push(problems::needs_bytes(written.span));
        }
        suits
    }

    /// `error`, which is about two declarations. With fragments the `other` may be in any file, so it is shown too.
    pub fn clash(&self, mut error: Diagnostic, other: Span) -> Diagnostic {
        error.related.extend(self.file.uses_fragments.then(|| (other, "this is the other declaration".to_owned())));
        error
    }

    fn add(&mut self, name: Option<&'a Name>, written: Option<&'a PatternUse>, token: Token) -> TokenId {
        let pattern = written.map(|written| written.pattern.clone());
        let id = self.all.push(Token { name: name.cloned(), pattern, ..token });
        if let Some(name) = name
            && let Some(earlier) = self.by_name.insert(&name.text, id)
        {
            self.errors.push(self.clash(problems::defined_twice(name.span(), &name.text), self.all[earlier].span));
        }
        if let Some(written) = written {
            if !self.suits_input(written) {
                self.all[id].pattern = None;
            }
            let same = self.by_pattern.get_or_default(&written.pattern);
            same.push(id);
            if same.len() > 1 && self.is_foreign() {
                self.errors.push(problems::defined_twice(written.span, &written.pattern.to_string()));
            }
        }
        id
    }

    fn mode(&mut self, name: &Name) -> usize {
        self.modes.iter().position(|mode| *mode == name.text).unwrap_or_else(|| {
            self.modes.push(name.text.clone());
            self.modes.len() - 1
        })
    }

    fn declare(&mut self, declaration: &'a TokenDecl, types: &mut Types) {
        let TokenDecl { name, pattern, mapping, ignored, attributes, span, .. } = declaration;
        if attributes.steer_lexer() {
            self.refuse_if_foreign(*span, "an attribute other than `label`");
        }
        let mut modes = attributes.modes.iter().map(|mode| self.mode(mode)).collect_vec();
        modes.sort_unstable();
        modes.dedup();
        let payload = mapping.as_ref().and_then(|mapping| mapping.payload.as_ref());
        let state = &self.file.options.state;
        let reads_state = |code: &TokenStream| state.iter().any(|variable| may_use(code.clone(), &variable.name));
        let token = Token {
            mapping: mapping.clone(),
            label: attributes.label.clone(),
            priority: attributes.priority,
            soft: (attributes.soft || attributes.fork) && !ignored,
            fork: attributes.fork && !ignored,
            ignored: *ignored,
            scan: attributes.scan.clone(),
            scan_reads_state: attributes.scan.as_ref().is_some_and(reads_state),
            when: attributes.when.clone(),
            before: attributes.before.clone().filter(|written| self.suits_input(written)),
            not_before: attributes.not_before.clone().filter(|written| self.suits_input(written)),
            line_start: attributes.line_start,
            not_keyword: attributes.not_keyword,
            modes: if modes.is_empty() { vec![0] } else { modes },
            push: attributes.entered_mode().map(|mode| self.mode(mode)),
            pops: u16::from(attributes.pops) + u16::from(attributes.switch.is_some()),
            switches: attributes.switch.is_some(),
            ty: payload.map_or(TypeId::TEXT, |payload| types.written(&payload.ty, Vec::new())),
            ..Token::blank(*span)
        };
        if let Some(PatternUse { pattern: Pattern::Literal { bytes, .. }, span, .. }) = pattern
            && looks_like_regex(bytes)
            && !self.is_foreign()
        {
            self.errors.push(problems::regex_like_literal(*span, &quoted(bytes)));
        }
        self.add(name.as_ref(), pattern.as_ref(), token);
    }

    fn check_modes(&mut self) {
        let attributes = || self.file.tokens.iter().map(|token| &token.attributes);
        for name in &self.modes[1..] {
            let member = attributes().flat_map(|attributes| &attributes.modes).find(|mode| mode.text == *name);
            let entered = attributes().flat_map(|attributes| attributes.entered_mode()).find(|mode| mode.text == *name);
            match (member, entered) {
                _ if !self.file.broken.is_empty() => {}
                (None, Some(entered)) => self.errors.push(problems::empty_mode(entered.span(), name)),
                (Some(member), None) => self.errors.push(problems::unentered_mode(member.span(), name)),
                _ => {}
            }
        }
    }

    /// The declared token that a pattern in a rule means. Of several, it is the one in `main`, and one without a
    /// condition if there is one. After `#[line_start] ignore "#";`, a `"#"` in a rule is a new token.
    fn declared(&self, pattern: &Pattern) -> Option<Result<TokenId, TokenId>> {
        let may_be_meant = |&token: &TokenId| !(self.all[token].ignored && self.all[token].has_condition());
        let same = self.by_pattern.get(pattern)?.iter().copied().filter(may_be_meant).collect_vec();
        let first = *same.first()?;
        let in_main = same.iter().copied().filter(|&token| self.all[token].modes[0] == 0);
        let meant = in_main.min_by_key(|&token| self.all[token].has_condition());
        Some(meant.or((same.len() == 1).then_some(first)).ok_or(first))
    }

    /// The token for a pattern written in a rule.
    pub fn in_place(&mut self, written: &'a PatternUse) -> TokenId {
        let text = || written.pattern.to_string();
        match self.declared(&written.pattern) {
            Some(Ok(token)) => {
                if self.all[token].ignored {
                    self.errors.push(problems::ignored_and_used(written.span, &text()));
                }
                token
            }
            Some(Err(token)) => {
                self.errors.push(problems::ambiguous_literal(written.span, &text()));
                token
            }
            None => {
                if self.is_foreign() {
                    self.errors.push(problems::unmapped_token(written.span, &text()));
                }
                let level = self.level_of.get(&Member::Pattern(&written.pattern)).copied();
                self.add(None, Some(written), Token { level, ..Token::blank(written.span) })
            }
        }
    }

    /// Fills in the tokens that the `implied` lines list. It comes after the rules, which number the literals.
    pub fn resolve_implied(&mut self) {
        for line in &self.file.implied {
            let mut listed = line.listed.iter().filter_map(|member| self.listed_token(member)).collect_vec();
            listed.extend(line.at_end.then_some(TokenId::END));
            let token = self.by_name[&*line.name.text];
            self.all[token].implied = Some(if line.after { Implied::After(listed) } else { Implied::Before(listed) });
        }
    }

    fn listed_token(&mut self, member: &'a LevelMember) -> Option<TokenId> {
        let name = match member {
            LevelMember::Pattern(written) => return Some(self.in_place(written)),
            LevelMember::Name(name) => name,
        };
        let error = match self.by_name.get(&*name.text) {
            Some(&token) if self.all[token].implied.is_none() => return Some(token),
            Some(_) => problems::implied_by_implied(name.span(), &name.text),
            None if self.file.broken.contains(&name.text) => return None,
            None => self.needs_token(name, "`implied`", self.errors.len()),
        };
        self.errors.push(error);
        None
    }

    /// The error for a `name` that should be a token's, in the list of `place`.
    pub fn needs_token(&self, name: &Name, place: &str, earlier_errors: usize) -> Diagnostic {
        let known = self.by_name.keys().take(if earlier_errors > problems::SUGGESTIONS { 0 } else { usize::MAX });
        problems::suggest(problems::needs_token(name.span(), &name.text, place), &name.text, known.copied())
    }

    fn member(&self, member: &'a LevelMember) -> Member<'a> {
        match member {
            LevelMember::Name(name) => {
                self.by_name.get(&*name.text).map_or(Member::Fresh(&name.text), |&token| Member::Declared(token))
            }
            LevelMember::Pattern(PatternUse { pattern, .. }) => match self.declared(pattern) {
                Some(Ok(token)) if token.index() <= TokenId::SPACE.index() + self.file.tokens.len() => {
                    Member::Declared(token)
                }
                _ => Member::Pattern(pattern),
            },
        }
    }

    fn declare_levels(&mut self) {
        let rules: Set<_> = self.file.rules.iter().map(|rule| rule.name.text.as_str()).collect();
        for line in &self.file.levels {
            let members = line.members.iter().map(ToString::to_string).collect_vec();
            let level = self.levels.push(Level { associativity: line.associativity, members, span: line.span });
            for written in &line.members {
                let member = self.member(written);
                if let Some(earlier) = self.level_of.insert(member, level) {
                    let error = problems::two_levels(written.span(), &format!("`{written}`"));
                    self.errors.push(self.clash(error, self.levels[earlier].span));
                }
                match member {
                    Member::Declared(token) => self.all[token].level = Some(level),
                    Member::Fresh(name) if rules.contains(name) => {
                        self.errors.push(problems::rule_in_level(written.span(), name));
                    }
                    _ => {}
                }
            }
        }
    }

    /// The level that `#[prec(member)]` names.
    pub fn level(&mut self, written: &'a LevelMember) -> Option<LevelId> {
        let member = self.member(written);
        let level = self.level_of.get(&member).copied();
        if self.referenced.insert(member) && level.is_none() && !self.file.lacks_fragment {
            let text = written.to_string();
            let error = problems::no_level(written.span(), &format!("`{text}`"));
            let known = self.levels.iter().flat_map(|level| &level.members).filter(|known| !known.contains('"'));
            let known = known.take(if self.errors.len() > problems::SUGGESTIONS { 0 } else { usize::MAX });
            self.errors.push(problems::suggest(error, &text, known.map(String::as_str)));
        }
        level
    }

    /// Whether a token carries no information but its presence.
    pub fn is_literal(&self, token: TokenId) -> bool {
        self.all[token].literal().is_some() && self.all[token].scan.is_none()
            || self.all[token].implied.is_some()
            || self.layout.is_some_and(|layout| layout.contains(&token))
    }
}

/// A character range in brackets, a class escape, or `.*`: what a forgotten `r` looks like.
fn looks_like_regex(text: &[u8]) -> bool {
    let range =
        |window: &[u8]| window[1] == b'-' && window[0].is_ascii_alphanumeric() && window[2].is_ascii_alphanumeric();
    let pair = |window: &[u8]| matches!(window, [b'\\', b'd' | b'w' | b's'] | [b'.' | b']', b'*' | b'+'] | b"[^");
    text.contains(&b'[') && text.contains(&b']') && text.windows(3).any(range)
        || text.len() > 2 && text.windows(2).any(pair)
}
