//! The contestants for each language.

use crate::{c, javascript, python};
use oxc_allocator::Allocator;
use oxc_span::SourceType;
use std::hint::black_box;
use std::time::{Duration, Instant};

/// Parses a text. Gives the time, which leaves out dropping the result, or `None` if the text has an error.
pub type Parse = Box<dyn FnMut(&str) -> Option<Duration>>;

pub struct Contestant {
    pub name: &'static str,
    pub parse: Parse,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Language {
    Python,
    JavaScript,
    C,
}

/// Times `parse`, and asks off the clock whether its result `is_valid`.
pub fn timed<T>(parse: impl FnOnce() -> T, is_valid: impl FnOnce(&T) -> bool) -> Option<Duration> {
    // glibc merges small freed blocks only at the next large request. Whoever makes that would pay for dropping the last result.
    drop(black_box(Vec::<u8>::with_capacity(1 << 16)));
    let start = Instant::now();
    let result = black_box(parse());
    let time = start.elapsed();
    is_valid(&result).then_some(time)
}

fn contestant(name: &'static str, parse: impl FnMut(&str) -> Option<Duration> + 'static) -> Contestant {
    Contestant { name, parse: Box::new(parse) }
}

macro_rules! ours {
    ($parser:ty) => {
        vec![
            contestant("tree", |text| timed(|| <$parser>::tree(text), Result::is_ok)),
            contestant("tree_recovering", |text| {
                timed(|| <$parser>::tree_recovering(text), |(_, errors)| errors.is_empty())
            }),
        ]
    };
}

impl Language {
    pub fn named(name: &str) -> Option<Self> {
        [Self::Python, Self::JavaScript, Self::C].into_iter().find(|language| language.name() == name)
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Python => "python",
            Self::JavaScript => "javascript",
            Self::C => "c",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Python => "py",
            Self::JavaScript => "js",
            Self::C => "i",
        }
    }

    /// `tree`, `tree_recovering`, any hand-written peer, and tree-sitter.
    pub fn contestants(self) -> Vec<Contestant> {
        let mut all = match self {
            Self::Python => ours!(python::FileParser),
            Self::JavaScript => ours!(javascript::ScriptParser),
            Self::C => ours!(c::TranslationUnitParser),
        };
        all.extend(self.hand_written());
        let mut parser = self.tree_sitter();
        // Its C grammar lacks some of what glibc's headers use. Such files are kept, or there would be none.
        let is_valid = move |tree: &Option<tree_sitter::Tree>| {
            tree.as_ref().is_some_and(|tree| self == Self::C || !tree.root_node().has_error())
        };
        all.push(contestant("tree-sitter", move |text| timed(|| parser.parse(text, None), is_valid)));
        all
    }

    fn hand_written(self) -> Option<Contestant> {
        match self {
            Self::Python => {
                Some(contestant("ruff", |text| timed(|| ruff_python_parser::parse_module(text), Result::is_ok)))
            }
            Self::JavaScript => {
                // One arena for all files is how oxc is meant to be used, and is faster than a new one for each.
                let mut arena = Allocator::default();
                Some(contestant("oxc", move |text| {
                    arena.reset();
                    let parser = oxc_parser::Parser::new(&arena, text, SourceType::script());
                    timed(|| parser.parse(), |parsed| parsed.diagnostics.is_empty())
                }))
            }
            Self::C => None,
        }
    }

    pub fn tree_sitter(self) -> tree_sitter::Parser {
        let language = match self {
            Self::Python => tree_sitter_python::LANGUAGE,
            Self::JavaScript => tree_sitter_javascript::LANGUAGE,
            Self::C => tree_sitter_c::LANGUAGE,
        };
        let mut parser = tree_sitter::Parser::new();
        parser.set_language(&language.into()).expect("the grammars suit this version of tree-sitter");
        parser
    }

    /// The time of our `tree_recovering`, and the number of errors.
    pub fn recover(self, text: &str) -> (Duration, usize) {
        fn count<T>(parse: impl FnOnce() -> (T, Vec<grammar::ParseError>)) -> (Duration, usize) {
            let mut errors = 0;
            let time = timed(parse, |result| {
                errors = result.1.len();
                true
            });
            (time.unwrap_or_default(), errors)
        }
        match self {
            Self::Python => count(|| python::FileParser::tree_recovering(text)),
            Self::JavaScript => count(|| javascript::ScriptParser::tree_recovering(text)),
            Self::C => count(|| c::TranslationUnitParser::tree_recovering(text)),
        }
    }
}
