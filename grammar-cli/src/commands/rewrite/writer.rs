//! Writes the new rules as `grammar!` source, with the tokens and precedence lines of the old grammar.

use super::unfold::{NewAlternative, NewRules, Rank};
use crate::emit::layout;
use crate::emit::names::Names;
use crate::load::calls::as_written;
use grammar_core::diagnostic::limits;
use grammar_core::model::{Grammar, RuleKind, Symbol, Token};
use grammar_core::support::ids::{Id, IdVec, LevelId, RuleId, TokenId};
use grammar_core::syntax::{File, ImpliedDecl, Input, LevelMember};
use std::collections::HashSet;

pub struct Writer<'a> {
    file: &'a File,
    grammar: &'a Grammar,
    rules: &'a NewRules,
    order: &'a [RuleId],
    rule_names: IdVec<RuleId, String>,
    /// Names for the tokens that were written in place and that no new rule uses. They still shape the lexer.
    orphans: Vec<(TokenId, String)>,
    lowest: String,
}

fn member_text(member: &LevelMember) -> String {
    match member {
        LevelMember::Name(name) => name.ident.to_string(),
        LevelMember::Pattern(written) => written.pattern.to_string(),
    }
}

impl<'a> Writer<'a> {
    pub fn new(file: &'a File, grammar: &'a Grammar, rules: &'a NewRules, order: &'a [RuleId]) -> Self {
        let mut names = Names::default();
        let tokens = grammar.tokens.iter().filter_map(|token| Some(&token.name.as_ref()?.text));
        let members = grammar.levels.iter().flat_map(|level| &level.members);
        tokens.chain(members).chain(file.rules.iter().map(|rule| &rule.name.text)).for_each(|name| names.reserve(name));
        let mut rule_names = IdVec::filled(rules.len(), String::new());
        let mut kept = HashSet::new();
        for &id in order {
            let rule = &rules[id];
            let origin = &grammar.rules[rules[id].origin];
            rule_names[id] = match &origin.kind {
                RuleKind::Named(name) if rule.is_declared && name.text == origin.name && kept.insert(rule.origin) => {
                    name.ident.to_string()
                }
                _ => names.fresh(&rule.wish),
            };
        }
        let used: HashSet<_> =
            order.iter().flat_map(|&id| &rules[id].alternatives).flat_map(|it| &it.symbols).collect();
        let is_orphan = |&(id, token): &(TokenId, &Token)| {
            !has_own_line(file, id) && token.pattern.is_some() && !used.contains(&Symbol::Token(id))
        };
        let orphans = grammar.tokens.entries().filter(is_orphan).map(|(id, _)| (id, names.fresh("UNUSED"))).collect();
        Self { file, grammar, rules, order, rule_names, orphans, lowest: names.fresh("LOWEST") }
    }

    /// The macro call, with `options` after those of the old grammar that bear on its language.
    pub fn call(&self, options: &[String]) -> String {
        let old = &self.grammar.options;
        let input = match &old.input {
            Input::Text => old.strict_whitespace.then(|| "strict_whitespace".to_owned()),
            Input::Bytes => Some("input(bytes)".to_owned()),
            Input::Tokens(ty) => Some(format!("input(tokens = {})", as_written(ty))),
        };
        let depth = (old.max_depth != limits::DEFAULT_MAX_DEPTH).then(|| format!("max_depth({})", old.max_depth));
        // The new rules have neither weights nor operators, and without those an ambiguous input would be an error.
        let ambiguity = self.grammar.has_preferences().then(|| "ambiguity(first)".to_owned());
        let open_modes = old.open_modes.then(|| "open_modes".to_owned());
        let options = [&input, &open_modes, &depth, &ambiguity]
            .into_iter()
            .flatten()
            .chain(options)
            .map(|option| format!("    #![{option}]\n"))
            .collect();
        let rules = self.order.iter().map(|&id| self.rule(id));
        layout::call(&[options, self.tokens(), self.levels()].into_iter().chain(rules).collect::<Vec<_>>())
    }

    fn tokens(&self) -> String {
        let declared = self.grammar.tokens.entries().filter(|&(id, _)| has_own_line(self.file, id));
        let mut lines: Vec<_> = declared.map(|(_, token)| self.attributes(token) + &declaration(token)).collect();
        lines.extend(self.orphans.iter().map(|(id, name)| format!("{name} = {}", self.grammar.token_name(*id))));
        let indent = if self.file.layout_in_brackets { "#[in_brackets] indent" } else { "indent" };
        lines.extend(self.file.layout.iter().map(|[a, b, c]| format!("{indent} {} {} {}", a.ident, b.ident, c.ident)));
        lines.extend(self.file.implied.iter().map(implied_line));
        lines.iter().map(|line| format!("    {line};\n")).collect()
    }

    fn attributes(&self, token: &Token) -> String {
        let modes: Vec<_> = token.modes.iter().map(|&mode| self.grammar.modes[mode].as_str()).collect();
        let attributes = [
            token.label.as_ref().map(|label| format!("label({label:?})")),
            (token.priority != 0).then(|| format!("priority({})", token.priority)),
            token.soft.then(|| if token.fork { "fork" } else { "soft" }.to_owned()),
            token.not_keyword.then(|| "not_keyword".to_owned()),
            token.line_start.then(|| "line_start".to_owned()),
            token.before.as_ref().map(|written| format!("before({})", written.pattern)),
            token.not_before.as_ref().map(|written| format!("not_before({})", written.pattern)),
            token.scan.as_ref().map(|function| format!("scan({})", as_written(function))),
            (token.modes != [0]).then(|| format!("mode({})", modes.join(", "))),
            (token.written_pops() == 1).then(|| "pop".to_owned()),
            (token.written_pops() > 1).then(|| format!("pop({})", token.written_pops())),
            token.push.map(|mode| {
                format!("{}({})", if token.switches { "switch" } else { "push" }, self.grammar.modes[mode])
            }),
        ];
        attributes.into_iter().flatten().map(|attribute| format!("#[{attribute}] ")).collect()
    }

    /// The precedence lines, unless the new rules need none.
    fn levels(&self) -> String {
        let alternatives = self.order.iter().flat_map(|&id| &self.rules[id].alternatives);
        let ranks: Vec<_> = alternatives.filter_map(|alternative| alternative.rank).collect();
        let mut lines = String::new();
        if ranks.contains(&Rank::Lowest) {
            lines = format!("    precedence {};\n", self.lowest);
        }
        for level in self.file.levels.iter().filter(|_| !ranks.is_empty()) {
            lines.extend(level.label.iter().map(|label| format!("    #[label({label:?})]\n")));
            let first = format!("    {} ", level.associativity.word());
            lines = lines + &layout::wrap(&first, "        ", level.members.iter().map(member_text)) + ";\n";
        }
        lines
    }

    fn rule(&self, id: RuleId) -> String {
        let rule = &self.rules[id];
        let label = self.grammar.rules[rule.origin].label.as_ref().filter(|_| rule.is_declared);
        let label = label.map(|label| format!("    #[label({label:?})]\n")).unwrap_or_default();
        let head =
            format!("{}{}", if id.index() < self.grammar.entries.len() { "pub " } else { "" }, self.rule_names[id]);
        let mut alternatives: Vec<_> = rule.alternatives.iter().map(|alternative| self.words(alternative)).collect();
        alternatives.sort_by_key(Vec::is_empty);
        label + &layout::rule(&head, &alternatives)
    }

    fn words(&self, alternative: &NewAlternative) -> Vec<String> {
        let level_name = |level: LevelId| member_text(&self.file.levels[level.index()].members[0]);
        let rank = alternative.rank.map(|rank| match rank {
            Rank::Lowest => format!("#[prec({})] /* empty */", self.lowest),
            Rank::Declared(level) => format!("#[prec({})] /* empty */", level_name(level)),
        });
        let symbols = alternative.symbols.iter().map(|&symbol| match symbol {
            Symbol::Rule(rule) => self.rule_names[rule].clone(),
            Symbol::Token(id) => self.grammar.tokens[id]
                .name
                .as_ref()
                .map_or_else(|| self.grammar.token_name(id), |name| name.ident.to_string()),
        });
        rank.into_iter().chain(symbols).collect()
    }
}

/// Whether the token has a line of its own. Those come straight after the built-in ones.
fn has_own_line(file: &File, token: TokenId) -> bool {
    (1..=file.tokens.len()).contains(&token.index().saturating_sub(TokenId::SPACE.index()))
}

fn implied_line(ImpliedDecl { name, label, after, at_end, listed, .. }: &ImpliedDecl) -> String {
    let label = label.as_ref().map(|label| format!("#[label({label:?})] ")).unwrap_or_default();
    let word = (!listed.is_empty()).then(|| if *after { "after" } else { "before" }.to_owned());
    let word = word.or(at_end.then(|| "at_end".to_owned()));
    let rest: String = word.into_iter().chain(listed.iter().map(member_text)).map(|part| format!(" {part}")).collect();
    format!("{label}implied {}{rest}", name.ident)
}

fn declaration(token: &Token) -> String {
    let pattern = token.pattern.as_ref().map(ToString::to_string);
    let name = token.name.as_ref().map(|name| name.ident.to_string());
    let (head, body) = match &token.mapping {
        None => (name, pattern.unwrap_or_default()),
        Some(mapping) => match &mapping.payload {
            None => (name.or(pattern), as_written(&mapping.pattern)),
            Some(payload) => (
                name.or(pattern).map(|head| format!("{head}: {}", as_written(&payload.ty))),
                format!("{} => {}", as_written(&mapping.pattern), as_written(&payload.value)),
            ),
        },
    };
    head.map_or_else(|| format!("ignore {body}"), |head| format!("{head} = {body}"))
}
