//! Random token sets. `Display` writes a grammar that takes any sequence of the tokens.

use super::random::Random;
use std::fmt::{self, Display, Formatter};

/// All that patterns and inputs are made of. `K` is the Kelvin sign, which `"k"i` must not match.
pub const CHARACTERS: [char; 16] =
    ['a', 'b', 'k', 'A', 'K', '0', '1', '/', '*', '"', ' ', '\n', 'é', 'É', '\u{212A}', '😀'];

/// A class as written, and its members among [`CHARACTERS`].
#[derive(Clone, Copy)]
pub struct Class(pub &'static str, pub fn(char) -> bool);

const CLASSES: [Class; 10] = [
    Class("[a-z]", |c| c.is_ascii_lowercase()),
    Class("[a-zA-Z0-9]", |c| c.is_ascii_alphanumeric()),
    Class("[0-9]", |c| c.is_ascii_digit()),
    Class("[^\"]", |c| c != '"'),
    Class("[^*/]", |c| c != '*' && c != '/'),
    Class(".", |c| c != '\n'),
    Class(r"\s", char::is_whitespace),
    Class(r"\p{Lu}", char::is_uppercase),
    Class(r"\p{XID_Continue}", char::is_alphanumeric),
    Class("[a😀]", |c| c == 'a' || c == '😀'),
];

pub enum Pattern {
    Character(char),
    Class(Class),
    Sequence(Vec<Pattern>),
    Either(Box<[Pattern; 2]>),
    Optional(Box<Pattern>),
    Many(Box<Pattern>),
}

pub enum Spelling {
    Literal { text: String, ignore_case: bool },
    Regex(Pattern),
}

/// Token `n` is named `Tn`.
pub struct Lexeme {
    pub spelling: Spelling,
    pub priority: usize,
    pub ignored: bool,
}

pub struct Lexicon {
    pub strict_whitespace: bool,
    pub lexemes: Vec<Lexeme>,
}

/// A pattern that cannot match nothing.
fn pattern(random: &mut Random, depth: usize) -> Pattern {
    let inner = |random: &mut Random| pattern(random, depth - 1);
    match random.below(if depth == 0 { 2 } else { 8 }) {
        0 => Pattern::Character(random.pick(&CHARACTERS)),
        1 => Pattern::Class(random.pick(&CLASSES)),
        2 => Pattern::Either([inner(random), inner(random)].into()),
        3 => Pattern::Many(inner(random).into()),
        4 => Pattern::Many(pattern(random, 0).into()),
        5 => Pattern::Sequence(vec![inner(random), Pattern::Optional(inner(random).into())]),
        6 => Pattern::Sequence(vec![inner(random), inner(random)]),
        _ => {
            let [open, close] = [(); 2].map(|()| Pattern::Character(random.pick(&CHARACTERS)));
            Pattern::Sequence(vec![open, Pattern::Optional(Pattern::Many(inner(random).into()).into()), close])
        }
    }
}

impl Lexicon {
    /// No two regular expressions have one priority, so the only ties that are errors are between literals.
    pub fn invent(seed: u64) -> Self {
        let mut random = Random::new(seed);
        let count = random.between(2, 7);
        let lexeme = |index: usize| {
            let ignored = index > 0 && random.percent(15);
            if random.percent(50) {
                return Lexeme { spelling: Spelling::Regex(pattern(&mut random, 2)), priority: index, ignored };
            }
            let letters = &CHARACTERS[..random.pick(&[3, 14])];
            let text = (0..random.between(1, 4)).map(|_| random.pick(letters)).collect();
            let spelling = Spelling::Literal { text, ignore_case: random.percent(30) };
            Lexeme { spelling, priority: random.pick(&[count, count, index, 0]), ignored }
        };
        Self { lexemes: (0..count).map(lexeme).collect(), strict_whitespace: random.percent(20) }
    }
}

impl Display for Pattern {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        match self {
            Self::Character(character) => write!(f, "\\x{{{:x}}}", u32::from(*character)),
            Self::Class(Class(text, _)) => f.write_str(text),
            Self::Sequence(parts) => parts.iter().try_for_each(|part| part.fmt(f)),
            Self::Either(pair) => write!(f, "({}|{})", pair[0], pair[1]),
            Self::Optional(item) => write!(f, "({item})?"),
            Self::Many(item) => write!(f, "({item})+"),
        }
    }
}

impl Display for Lexicon {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        writeln!(f, "#![allow(regex_like_literal, unlexable_token)]")?;
        if self.strict_whitespace {
            writeln!(f, "#![strict_whitespace]")?;
        }
        let mut alternatives = Vec::new();
        for (index, Lexeme { spelling, priority, ignored }) in self.lexemes.iter().enumerate() {
            let spelling = match spelling {
                Spelling::Literal { text, ignore_case } => {
                    let suffix = if *ignore_case && text.contains(char::is_alphabetic) { "i" } else { "" };
                    format!("{text:?}{suffix}")
                }
                Spelling::Regex(pattern) => format!("r#\"{pattern}\"#"),
            };
            if *ignored {
                writeln!(f, "#[priority({priority})] ignore {spelling};")?;
            } else {
                writeln!(f, "#[priority({priority})] T{index} = {spelling};")?;
                alternatives.push(format!("_@at:T{index} {{ ({index}, at) }}"));
            }
        }
        writeln!(f, "pub tokens: Vec<(usize, std::ops::Range<usize>)> -> ({})*;", alternatives.join(" | "))?;
        writeln!(f, "pub token: (usize, std::ops::Range<usize>) -> {};", alternatives.join(" | "))
    }
}
