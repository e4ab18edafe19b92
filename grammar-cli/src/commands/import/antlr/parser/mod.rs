//! Turns parser rules into the rules of the source.

mod end_of_input;
mod endless;
pub mod labels;
pub mod levels;

use super::lexer::Vocabulary;
use super::notes::{Note, Notes};
use super::read::ast::{self, Count, EOF, Fault, Grammar, Place};
use super::target::{Alternative, Item, Rule, Symbol, Term};
use end_of_input::Endings;
use std::collections::{HashMap, HashSet};

/// A `.` or `~` with more tokens than this gets a rule, so that they are listed only once.
const LISTED_IN_PLACE: usize = 5;

pub struct Parser {
    /// The rules as written, and then those that stand for sets of tokens.
    pub rules: Vec<Rule>,
    /// Whether a rule needs a token for the end of the input.
    pub uses_eof: bool,
}

struct Converter<'a> {
    vocabulary: &'a mut Vocabulary,
    notes: &'a mut Notes,
    defined: HashSet<&'a str>,
    /// The rule being converted.
    rule: &'a str,
    /// The rule for all tokens but some, by the names of those.
    sets: HashMap<Vec<String>, Symbol>,
    set_rules: Vec<Rule>,
    uses_eof: bool,
}

/// `entries` are rules that are to be entries, besides the first and those that end in `EOF`.
pub fn convert(
    grammar: &Grammar,
    entries: &[String],
    vocabulary: &mut Vocabulary,
    notes: &mut Notes,
) -> Result<Parser, Fault> {
    let endings = Endings::new(&grammar.parser_rules);
    let defined = grammar.parser_rules.iter().map(|rule| rule.name.text.as_str()).collect();
    let mut converter = Converter {
        vocabulary,
        notes,
        defined,
        rule: "",
        sets: HashMap::new(),
        set_rules: Vec::new(),
        uses_eof: false,
    };
    let mut rules = Vec::new();
    for written in &grammar.parser_rules {
        let name = &written.name.text;
        converter.rule = name;
        let alternatives = converter.alternatives(&written.alternatives, endings.is_always_last(name))?;
        let is_entry = rules.is_empty() || endings.is_entry(written) || entries.contains(name);
        if is_entry && !end_of_input::may_end_in_eof(&written.alternatives) {
            converter.notes.add(Note::WholeInput, name);
        }
        rules.push(Rule {
            is_entry,
            has_operators: alternatives.iter().any(|alternative| alternative.starts_with_operand(name)),
            comments: written.comments.clone(),
            ..Rule::new(name, alternatives)
        });
    }
    if rules.is_empty() {
        let name = converter.vocabulary.names.fresh("tokens");
        converter.notes.add(Note::NoRules, &name);
        let tokens = Term::Repeat(Box::new(converter.all_but(Vec::new())), Count::Any);
        rules.push(Rule { is_entry: true, ..Rule::new(&name, vec![Alternative::of([tokens])]) });
    }
    let Converter { set_rules, uses_eof, .. } = converter;
    endless::give_way_out(&mut rules, vocabulary, notes);
    rules.extend(set_rules.into_iter().chain(std::mem::take(&mut vocabulary.rules)));
    Ok(Parser { rules, uses_eof })
}

impl Converter<'_> {
    /// `is_last` tells whether only the end of the input can follow, so that an `EOF` there goes without saying.
    fn alternatives(&mut self, written: &[ast::Alternative], is_last: bool) -> Result<Vec<Alternative>, Fault> {
        let mut alternatives = Vec::new();
        for ast::Alternative { elements, label, groups_right, comments, .. } in written {
            let elements = if is_last { end_of_input::without_final_eof(elements) } else { elements };
            let mut items = Vec::new();
            for (index, element) in elements.iter().enumerate() {
                let term = self.term(&element.term, &element.place, is_last && index + 1 == elements.len())?;
                let is_lazy =
                    matches!((&element.term, &term), (ast::Term::Repeat { is_lazy: true, .. }, Term::Repeat(..)));
                items.push(Item { binding: element.label.as_deref().map(labels::binding), term, is_lazy });
            }
            let mut alternative = Alternative { items, comments: comments.clone(), ..Alternative::default() };
            alternative.name = label.as_deref().map(labels::camel_case);
            alternative.groups_right =
                *groups_right && alternative.starts_with_operand(self.rule) && alternative.ends_with_operand(self.rule);
            alternatives.push(alternative);
        }
        Ok(alternatives)
    }

    fn term(&mut self, term: &ast::Term, place: &Place, is_last: bool) -> Result<Term, Fault> {
        Ok(match term {
            _ if term.is_named(EOF) => {
                self.uses_eof = true;
                Term::Symbol(Symbol::token(EOF))
            }
            ast::Term::Name(name) if self.defined.contains(name.text.as_str()) => {
                Term::Symbol(Symbol::rule(&name.text))
            }
            ast::Term::Name(name) if !name.is_token() => {
                return Err(name.place.fault(format!("there is no rule `{}`", name.text)));
            }
            ast::Term::Name(_) | ast::Term::Literal(_) => {
                Term::Symbol(self.vocabulary.symbol(term).expect("the vocabulary has every token of the rules"))
            }
            ast::Term::Set(_) => return Err(place.fault("only a lexer rule can have a range of characters")),
            ast::Term::Any => self.all_but(Vec::new()),
            ast::Term::Not(members) => {
                let mut excluded = Vec::new();
                self.add_members(members, &mut excluded)
                    .ok_or_else(|| place.fault("in a parser rule, `~` takes only tokens"))?;
                self.all_but(excluded)
            }
            ast::Term::Group(alternatives) => {
                let mut alternatives = self.alternatives(alternatives, is_last)?;
                for alternative in &mut alternatives {
                    alternative.name = None;
                    alternative.groups_right = false;
                }
                Term::Group(alternatives)
            }
            ast::Term::Repeat { term, count, is_lazy } => {
                let term = self.term(term, place, is_last && *count == Count::Optional)?;
                match count {
                    Count::Optional if *is_lazy => Term::Group(vec![Alternative::default(), Alternative::of([term])]),
                    _ => Term::Repeat(Box::new(term), *count),
                }
            }
        })
    }

    /// Adds the types of a token or of a choice of tokens. `None` if `term` is something else.
    fn add_members(&self, term: &ast::Term, types: &mut Vec<String>) -> Option<()> {
        let ast::Term::Group(alternatives) = term else {
            return self.vocabulary.type_of(term).map(|ty| types.push(ty.to_owned()));
        };
        alternatives.iter().try_for_each(|alternative| match &alternative.elements[..] {
            [only] => self.add_members(&only.term, types),
            _ => None,
        })
    }

    /// Any one token whose type is not `excluded`.
    fn all_but(&mut self, mut excluded: Vec<String>) -> Term {
        excluded.retain(|ty| ty != EOF);
        excluded.sort_unstable();
        if let Some(known) = self.sets.get(&excluded) {
            return Term::Symbol(known.clone());
        }
        let members = self.vocabulary.all_but(&excluded);
        match members.len() {
            0 => return Term::Symbol(self.vocabulary.add_placeholder("NO_TOKEN")),
            1..=LISTED_IN_PLACE => return Term::any_of(members),
            _ => {}
        }
        let name = self.vocabulary.names.fresh(&match &excluded[..] {
            [] => "any_token".to_owned(),
            [only] if only.starts_with(char::is_uppercase) => format!("not_{only}"),
            _ => format!("{}_token", self.rule),
        });
        self.set_rules.push(Rule::inline(&name, Term::any_of(members)));
        self.sets.insert(excluded, Symbol::rule(&name));
        Term::Symbol(Symbol::rule(&name))
    }
}
