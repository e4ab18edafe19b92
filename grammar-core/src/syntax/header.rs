//! Reads the options at the top of a grammar.

use super::ast::Name;
use super::attributes::Attribute;
use super::code::{self, fixed_code};
use super::cursor::{Cursor, Parsed};
use super::options::{Backend, ConflictCounts, Input, Options};
use super::{parameters, types};
use crate::diagnostic::problems;
use crate::diagnostic::{Diagnostic, Lint};
use crate::support::collections::{CollectVec, Set};

/// Reads all the options that come next.
pub(super) fn options(cursor: &mut Cursor, errors: &mut Vec<Diagnostic>) -> Options {
    let mut options = Options::default();
    let mut seen = Set::new();
    while let Some(option) = Attribute::eat(cursor, "#!").transpose() {
        let applied = option.and_then(|option| {
            let name = option.name.text.clone();
            let may_repeat = ["allow", "state", "doc"].contains(&&*name);
            if !seen.insert(name.clone()) && !may_repeat {
                return Err(problems::repeated(option.span, &format!("the option `{name}`")).into());
            }
            options.apply(&option)
        });
        errors.extend(applied.err().map(|error| *error));
        cursor.eat(";");
    }
    errors.extend(options.reconcile().err().map(|error| *error));
    errors.extend(options.check_state().err().map(|error| *error));
    options
}

pub(super) const NAMES: [&str; 15] = [
    "parser",
    "no_rewrite",
    "conflicts",
    "context",
    "state",
    "error",
    "input",
    "strict_whitespace",
    "open_modes",
    "max_depth",
    "report",
    "allow",
    "recovery",
    "ambiguity",
    "views",
];

impl Options {
    pub(super) fn apply(&mut self, option: &Attribute) -> Parsed<()> {
        let arguments = option.arguments();
        match option.name.text.as_str() {
            "doc" => {}
            "parser" => {
                let name = option.read("parser(lalr)", |cursor| cursor.eat_name())?;
                let known = ["auto"].into_iter().chain(Backend::ALL.map(Backend::name)).collect_vec();
                self.backend = choose("back end", &name, &known)?.checked_sub(1).map(|index| Backend::ALL[index]);
            }
            "no_rewrite" => self.rewrite = !option.flag()?,
            "conflicts" => {
                let counts = option.read("conflicts(shift_reduce = 1, reduce_reduce = 0)", conflict_counts)?;
                self.conflicts = Some((counts, option.span));
            }
            "context" => self.context = parameters::context(option)?,
            "state" => parameters::state(option, &mut self.state)?,
            "error" => self.error = Some(code::ty(arguments)?),
            "input" => self.input(option, arguments)?,
            "strict_whitespace" => self.strict_whitespace = option.flag()?,
            "open_modes" => self.open_modes = option.flag()?,
            "max_depth" => self.max_depth = option.read("max_depth(100)", |cursor| cursor.eat_integer())?,
            "report" => self.report = option.flag()?,
            "allow" => {
                for name in option.names("allow(name, …)")? {
                    self.allowed.push(Lint::ALL[choose("warning", &name, &Lint::ALL.map(|(_, name)| name))?].0);
                }
            }
            "recovery" => {
                self.repairs = option.read("recovery(panic)", |cursor| cursor.eat_word("panic").then_some(false))?;
            }
            "ambiguity" => {
                self.first_reading_wins =
                    option.read("ambiguity(first)", |cursor| cursor.eat_word("first").then_some(true))?;
            }
            "views" => {
                let is_plain = |name: &Name| name.text != "_" && !types::is_keyword(&name.ident);
                self.views = Some(option.read("views(ast)", |cursor| cursor.eat_name().filter(is_plain))?.ident);
            }
            name => {
                let mut error = problems::unknown_option(option.name.span(), name);
                error.help = Some(format!("the options are {}", problems::listing(NAMES)));
                return Err(problems::suggest(error, name, NAMES).into());
            }
        }
        Ok(())
    }

    /// After a misspelling this still sets what was meant, or each token would be a further error.
    fn input(&mut self, option: &Attribute, arguments: Cursor) -> Parsed<()> {
        let is_well_formed = if arguments.skipped(1).at("=") {
            self.input = Input::Tokens(fixed_code("()"));
            self.input = Input::Tokens(code::ty(arguments.skipped(2))?);
            arguments.at_word("tokens")
        } else {
            self.input = if arguments.stream().to_string().contains(['b', '8']) { Input::Bytes } else { Input::Text };
            arguments.at_word("bytes") && arguments.rest.len() == 1
        };
        if is_well_formed { Ok(()) } else { Err(option.malformed("input(bytes)` or `input(tokens = Type)")) }
    }

    fn check_state(&self) -> Parsed<()> {
        let mut names: Set<_> = self.context.parameters.iter().map(|(name, _)| name.to_string()).collect();
        for name in self.state.iter().map(|variable| &variable.name) {
            if matches!(self.input, Input::Tokens(_)) {
                return Err(problems::needs_own_lexer(name.span(), "`#![state]`").into());
            }
            if !names.insert(name.to_string()) {
                return Err(problems::defined_twice(name.span(), &name.to_string()).into());
            }
        }
        Ok(())
    }

    /// Checks the options against each other.
    fn reconcile(&mut self) -> Parsed<()> {
        match (self.conflicts, self.backend) {
            (Some(_), None) => self.backend = Some(Backend::Lalr),
            (Some((_, span)), Some(other)) if other != Backend::Lalr => {
                return Err(problems::conflicts_need_lalr(span, other.name()).into());
            }
            _ => {}
        }
        Ok(())
    }
}

fn choose(what: &str, name: &Name, known: &[&str]) -> Parsed<usize> {
    known.iter().position(|&known| known == name.text).ok_or_else(|| {
        problems::unknown_choice(name.span(), what, &name.text, &problems::listing(known.iter().copied())).into()
    })
}

fn conflict_counts(cursor: &mut Cursor) -> Option<ConflictCounts> {
    let mut counts = ConflictCounts::default();
    while !cursor.is_empty() {
        let count = match cursor.eat_name()?.text.as_str() {
            "shift_reduce" => &mut counts.shift_reduce,
            "reduce_reduce" => &mut counts.reduce_reduce,
            _ => return None,
        };
        *count = cursor.eat("=").then(|| cursor.eat_integer())??;
        cursor.eat(",");
    }
    Some(counts)
}
