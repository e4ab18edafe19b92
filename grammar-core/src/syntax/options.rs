//! The inner attributes at the top of a grammar.

use super::attributes::{Attribute, integer};
use super::context::context;
use super::cursor::{Cursor, Parsed};
use super::fixed_code;
use crate::diagnostic::limits;
use crate::diagnostic::problems;
use crate::diagnostic::{Lint, Span};
use crate::support::collections::CollectVec;
use proc_macro2::{Ident, TokenStream};

/// A way to parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Backend {
    /// Specialised recursive-descent functions.
    Descent,
    /// A predictive table.
    Ll1,
    /// LALR(1) tables.
    Lalr,
    /// Tables with the power of canonical LR(1).
    Lr1,
    /// Top-down with memoised backtracking.
    Backtrack,
    /// LR(1) tables that fork at every conflict.
    Glr,
}

impl Backend {
    /// Every back end.
    pub const ALL: [Self; 6] = [Self::Descent, Self::Ll1, Self::Lalr, Self::Lr1, Self::Backtrack, Self::Glr];

    /// Its name in `#![parser(…)]`.
    pub fn name(self) -> &'static str {
        ["descent", "ll1", "lalr", "lr1", "backtrack", "glr"][self as usize]
    }
}

/// What a parser reads.
#[derive(Clone, Debug, Default)]
pub enum Input {
    /// `&str`
    #[default]
    Text,
    /// `&[u8]`
    Bytes,
    /// An outside lexer's tokens, of this type.
    Tokens(TokenStream),
}

/// A number of conflicts, counted as Bison counts them.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct ConflictCounts {
    /// One for each state and token with a shift and a reduction.
    pub shift_reduce: usize,
    /// One for each reduction after the first, for each state and token.
    pub reduce_reduce: usize,
}

/// `#![context<generics>(parameters)]`
#[derive(Clone, Debug, Default)]
pub struct Context {
    /// The generic parameters, lifetimes first.
    pub generics: Vec<Generic>,
    /// Each parameter's name and type.
    pub parameters: Vec<(Ident, TokenStream)>,
    /// `where` and its predicates, or nothing.
    pub where_clause: TokenStream,
}

/// One variable of `#![state(name: Type = initial, …)]`.
#[derive(Clone, Debug)]
pub struct StateVariable {
    /// Its name.
    pub name: Ident,
    /// Its type.
    pub ty: TokenStream,
    /// The expression that makes it. Without one, it is a parameter of each generated function.
    pub initial: Option<TokenStream>,
}

/// A generic parameter of the context.
#[derive(Clone, Debug)]
pub struct Generic {
    /// As declared, with its bounds.
    pub declaration: TokenStream,
    /// As used.
    pub name: TokenStream,
    /// Its kind.
    pub kind: GenericKind,
}

/// The kinds of generic parameter, in the order Rust wants them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum GenericKind {
    /// `'a`
    Lifetime,
    /// `T`
    Type,
    /// `const N: usize`
    Const,
}

/// A grammar's options.
#[derive(Clone, Debug)]
pub struct Options {
    /// `None` for `auto`.
    pub backend: Option<Backend>,
    /// False under `#![no_rewrite]`.
    pub rewrite: bool,
    /// `#![conflicts(…)]`, and where it stands.
    pub conflicts: Option<(ConflictCounts, Span)>,
    /// `#![context(…)]`
    pub context: Context,
    /// The variables of `#![state(…)]`, in order.
    pub state: Vec<StateVariable>,
    /// `#![error(…)]`
    pub error: Option<TokenStream>,
    /// `#![input(…)]`
    pub input: Input,
    /// `#![strict_whitespace]`
    pub strict_whitespace: bool,
    /// `#![max_depth(…)]`
    pub max_depth: u32,
    /// `#![report]`
    pub report: bool,
    /// `#![allow(…)]`
    pub allowed: Vec<Lint>,
    /// False under `#![recovery(panic)]`.
    pub repairs: bool,
    /// `#![ambiguity(first)]`: a tie goes to the reading that a top-down, left-to-right parser meets first.
    pub first_reading_wins: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            backend: None,
            rewrite: true,
            conflicts: None,
            context: Context::default(),
            state: Vec::new(),
            error: None,
            input: Input::Text,
            strict_whitespace: false,
            max_depth: limits::DEFAULT_MAX_DEPTH,
            report: false,
            allowed: Vec::new(),
            repairs: true,
            first_reading_wins: false,
        }
    }
}

pub(super) const NAMES: [&str; 12] = [
    "parser",
    "no_rewrite",
    "conflicts",
    "context",
    "error",
    "input",
    "strict_whitespace",
    "max_depth",
    "report",
    "allow",
    "recovery",
    "ambiguity",
];

impl Options {
    pub(super) fn apply(&mut self, option: &Attribute) -> Parsed<()> {
        let arguments = Cursor::new(option.arguments.as_deref().unwrap_or_default(), option.span.last);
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
            "context" => self.context = context(option, arguments)?,
            "error" => self.error = Some(arguments.ty()?),
            "input" => self.input(option, arguments)?,
            "strict_whitespace" => self.strict_whitespace = option.flag()?,
            "max_depth" => self.max_depth = option.read("max_depth(100)", integer)?,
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
            self.input = Input::Tokens(arguments.skipped(2).ty()?);
            arguments.at_word("tokens")
        } else {
            self.input = if arguments.stream().to_string().contains(['b', '8']) { Input::Bytes } else { Input::Text };
            arguments.at_word("bytes") && arguments.rest.len() == 1
        };
        if is_well_formed { Ok(()) } else { Err(option.malformed("input(bytes)` or `input(tokens = Type)")) }
    }

    /// Checks the options against each other.
    pub(super) fn reconcile(&mut self) -> Parsed<()> {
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

fn choose(what: &str, name: &super::Name, known: &[&str]) -> Parsed<usize> {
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
        *count = cursor.eat("=").then(|| integer(cursor))??;
        cursor.eat(",");
    }
    Some(counts)
}
