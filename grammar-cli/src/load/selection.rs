//! The arguments that pick a file, a grammar in it and a back end. Each subcommand that reads a grammar takes them.
//!
//! The doc comments on the fields are their help text.

use clap::builder::PossibleValue;
use clap::{Args, ValueEnum};
use grammar_core::syntax::Backend;
use grammar_core::syntax::cfg::Setting;
use std::num::NonZeroUsize;
use std::path::PathBuf;

#[derive(Args)]
pub struct Selection {
    /// A Rust file with `grammar!` calls, or a file with just a grammar's body; `-` is standard input
    pub file: PathBuf,
    /// Take the grammar with this entry, and start at it
    #[arg(short, long, value_name = "RULE")]
    pub entry: Option<String>,
    /// Take the file's Nth grammar, counted from 1
    #[arg(short, long, value_name = "N")]
    pub grammar: Option<NonZeroUsize>,
    /// Use this back end, whatever the grammar's options say
    #[arg(short, long, value_name = "BACKEND")]
    pub parser: Option<ParserChoice>,
    /// Set a name for `#[cfg(…)]`, such as `unix` or `feature=json`; none is set otherwise
    #[arg(long, value_name = "NAME[=VALUE]", value_parser = setting)]
    pub cfg: Vec<Setting>,
}

/// The value may be in quotes, as rustc wants it.
pub fn setting(argument: &str) -> Result<Setting, &'static str> {
    let (name, value) = argument.split_once('=').map_or((argument, None), |(name, value)| (name, Some(value)));
    let name = name.trim().to_owned();
    if name.is_empty() || !name.chars().all(|character| character.is_alphanumeric() || character == '_') {
        return Err("expected a name, or a name and a value as in `feature=json`");
    }
    Ok(Setting { name, value: value.map(|value| value.trim().trim_matches('"').to_owned()) })
}

/// A back end, or `None` for `auto`.
#[derive(Clone, Copy)]
pub struct ParserChoice(pub Option<Backend>);

impl ParserChoice {
    pub fn name(self) -> &'static str {
        self.0.map_or("auto", Backend::name)
    }
}

impl ValueEnum for ParserChoice {
    fn value_variants<'a>() -> &'a [Self] {
        use Backend::{Backtrack, Descent, Glr, Lalr, Ll1, Lr1};
        &[
            Self(None),
            Self(Some(Descent)),
            Self(Some(Ll1)),
            Self(Some(Lalr)),
            Self(Some(Lr1)),
            Self(Some(Backtrack)),
            Self(Some(Glr)),
        ]
    }

    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(PossibleValue::new(self.name()))
    }
}
