//! Writes a yacc grammar as `grammar!` source, and the list of what its user must still do.

use super::model::{Alternative, Part, Symbol, Yacc};
use super::spelling::{Declaration, Origin, Spellings};
use crate::emit::layout;
use grammar_core::diagnostic::limits;
use std::collections::BTreeSet;

const END_REMARK: &str = "The rules named the end of the input, which an entry always reads up to. So it is left \
    out, and a rule that ends in `_at_end` has the alternatives that read it.";
const GLR_REMARK: &str = "As in Bison's GLR parser, an input with two readings is an error at run time. Without \
    `#![allow(ambiguity)]`, an ambiguity that can be proven is a compile error.";
const DPREC_REMARK: &str = "Check each `#[prefer]`. `%dprec` compares only the two alternatives at the top of the \
    readings, and both must have one. `#[prefer]` compares the sums over the whole readings, and counts none as 0.";

pub struct Writer<'a> {
    yacc: &'a Yacc,
    spellings: Spellings,
    /// The symbols that have a precedence level. `error` cannot have one in `grammar!`.
    ranked: BTreeSet<&'a Symbol>,
    rules: BTreeSet<&'a str>,
    /// The numbers after `%dprec`, in order and each once.
    dprecs: Vec<u64>,
}

impl<'a> Writer<'a> {
    pub fn new(yacc: &'a Yacc) -> Self {
        let members = yacc.levels.iter().flat_map(|(_, members)| members);
        let ranked = members.filter(|&member| *member != Symbol::Error).collect();
        let rules = yacc.rules.iter().map(|rule| rule.name.as_str()).collect();
        let dprecs: BTreeSet<_> = yacc.alternatives().filter_map(|alternative| alternative.dprec).collect();
        Self { yacc, spellings: Spellings::new(yacc), ranked, rules, dprecs: dprecs.into_iter().collect() }
    }

    /// The macro call, with `options` as its inner attributes.
    pub fn call(&self, options: &[String]) -> String {
        let options = options.iter().map(|option| format!("    #![{option}]\n")).collect();
        let mut sections = vec![options, self.tokens(false), self.tokens(true), self.levels()];
        let mut entries: BTreeSet<_> = self.yacc.starts.iter().map(|(name, _)| name).collect();
        for rule in &self.yacc.rules {
            let visibility = if entries.remove(&rule.name) { "pub " } else { "" };
            let head = format!("{visibility}{}", self.spellings.of(&Symbol::Name(rule.name.clone())));
            let alternatives: Vec<_> = rule.alternatives.iter().map(|alternative| self.words(alternative)).collect();
            sections.push(layout::rule(&head, &alternatives));
        }
        layout::call(&sections)
    }

    fn tokens(&self, placeholders: bool) -> String {
        let chosen =
            self.spellings.declarations.iter().filter(|token| (token.origin == Origin::Placeholder) == placeholders);
        let lines: String = chosen.map(|Declaration { name, text, .. }| format!("    {name} = {text:?};\n")).collect();
        if placeholders && !lines.is_empty() { format!("    // Placeholders\n{lines}") } else { lines }
    }

    fn levels(&self) -> String {
        let mut lines = String::new();
        let mut seen = BTreeSet::new();
        if self.needs_lowest_level() {
            lines = format!("    precedence {};\n", self.spellings.lowest);
        }
        for (associativity, members) in &self.yacc.levels {
            let members = members.iter().filter(|&member| self.ranked.contains(member) && seen.insert(member));
            let words: Vec<_> = members.map(|member| self.spellings.of(member)).collect();
            if !words.is_empty() {
                lines = lines + &layout::wrap(&format!("    {} ", associativity.word()), "        ", words) + ";\n";
            }
        }
        lines
    }

    fn words(&self, alternative: &Alternative) -> Vec<String> {
        let prec = alternative.prec.as_ref().filter(|symbol| self.ranked.contains(symbol));
        // Yacc shifts where an alternative has no level, and so does the lowest level.
        let lowest = self.gains_level(alternative).then_some(self.spellings.lowest.as_str());
        let prec = prec.map(|symbol| self.spellings.of(symbol)).or(lowest);
        let parts = alternative.parts.iter().map(|part| match part {
            Part::Symbol(symbol, _) => self.spellings.of(symbol).to_owned(),
            Part::MidRuleAction => "({})".to_owned(),
        });
        let prefer = self.weight(alternative).map(|weight| format!("#[prefer({weight})]"));
        prec.map(|name| format!("#[prec({name})]")).into_iter().chain(prefer).chain(parts).collect()
    }

    /// The number after `%dprec`, which Bison heeds only in a GLR parser. If some are too large, its rank among them.
    fn weight(&self, alternative: &Alternative) -> Option<u64> {
        let dprec = alternative.dprec.filter(|_| self.yacc.glr)?;
        let all_fit = self.dprecs.last().is_some_and(|&largest| largest <= limits::WEIGHT as u64);
        Some(if all_fit { dprec } else { self.dprecs.partition_point(|&other| other <= dprec) as u64 })
    }

    /// Whether yacc gives `alternative` no level where `grammar!` would give it its last token's.
    fn gains_level(&self, alternative: &Alternative) -> bool {
        let is_token = |symbol: &&Symbol| !matches!(symbol, Symbol::Name(name) if self.rules.contains(name.as_str()));
        let had_none = alternative.prec.as_ref().map_or(self.yacc.no_default_prec, |prec| !self.ranked.contains(prec));
        had_none && alternative.symbols().rfind(is_token).is_some_and(|last| self.ranked.contains(last))
    }

    fn needs_lowest_level(&self) -> bool {
        self.yacc.alternatives().any(|alternative| self.gains_level(alternative))
    }

    fn error_has_level(&self) -> bool {
        self.yacc.levels.iter().any(|(_, members)| members.contains(&Symbol::Error))
    }

    /// Whether the source's LALR(1) table has the very conflicts that `%expect` counts.
    pub fn keeps_conflict_counts(&self) -> bool {
        let yacc = self.yacc;
        !(yacc.full_lr
            || yacc.keeps_unreachable_states
            || yacc.split_at_end
            || self.error_has_level()
            || self.needs_lowest_level())
    }

    fn token_names(&self, wanted: impl Fn(&Declaration) -> bool) -> Vec<String> {
        self.spellings.declarations.iter().filter(|token| wanted(token)).map(|token| token.name.clone()).collect()
    }

    fn rule_names(&self, wanted: impl Fn(&Alternative) -> bool) -> Vec<String> {
        let rules = self.yacc.rules.iter().filter(|rule| rule.alternatives.iter().any(&wanted));
        rules.map(|rule| rule.name.clone()).collect()
    }

    /// What the user must supply or look at, a sentence each. `endless` are the rules that were removed.
    pub fn tasks(&self, endless: &BTreeSet<String>, is_glr: bool) -> Vec<String> {
        let yacc = self.yacc;
        let is_word = |token: &Declaration| token.origin == Origin::Alias && token.text.contains(char::is_alphabetic);
        let lists = [
            (
                "Give a pattern to each token that only has a placeholder",
                self.token_names(|token| token.origin == Origin::Placeholder),
            ),
            ("Check that the alias of each of these is its spelling, not a description", self.token_names(is_word)),
            (
                "`%merge` is left out, so only one reading is kept; pick it with `#[prefer]` in",
                self.rule_names(|it| it.has_merge),
            ),
            ("`%?{…}` is left out, as no action can rule out a reading, in", self.rule_names(|it| it.has_predicate)),
            ("The `%expect` of a single alternative is not checked in", self.rule_names(|it| it.has_expect)),
            (
                "Check the rules with an alternative that had no precedence, and now has the lowest level, so that it still yields to a shift",
                self.rule_names(|it| self.gains_level(it)),
            ),
            ("Renamed", self.spellings.renamed.iter().map(|(old, new)| format!("{old} to {new}")).collect()),
            ("Tokens left out, as nothing uses them", self.spellings.unused.clone()),
            ("Rules left out, as no input can finish them", endless.iter().cloned().collect()),
        ];
        let has_mid_rule = yacc.alternatives().flat_map(|it| &it.parts).any(|part| matches!(part, Part::MidRuleAction));
        let remarks = [
            (true, "Add `ignore` lines for comments. White space between tokens is skipped already."),
            (yacc.has_actions, "Write the types and actions in Rust: the C code is dropped."),
            (has_mid_rule, "Fill in or remove each `({})`, which stands for a mid-rule action."),
            (self.error_has_level(), "Check the conflicts on `error`, which has lost its precedence level."),
            (yacc.split_at_end, END_REMARK),
            (is_glr, GLR_REMARK),
            (is_glr && !self.dprecs.is_empty(), DPREC_REMARK),
        ];
        let remarks = remarks.into_iter().filter(|&(applies, _)| applies).map(|(_, remark)| remark.to_owned());
        let lists = lists.into_iter().filter(|(_, names)| !names.is_empty());
        remarks.chain(lists.map(|(task, names)| format!("{task}: {}.", names.join(", ")))).collect()
    }
}
