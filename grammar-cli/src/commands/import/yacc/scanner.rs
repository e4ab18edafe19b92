//! Cuts a yacc file into tokens. C code becomes one token, whatever it holds.

use crate::io::message::Message;
use std::ops::Range;

pub type Scanned<T> = Result<T, Box<Message>>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Kind {
    Name(String),
    /// `'+'`
    Character(Vec<u8>),
    /// `"alias"` or `_("alias")`
    Quoted(Vec<u8>),
    Number(u64),
    /// `%word`, without the sign and with `-` for `_`.
    Directive(String),
    /// `%%`
    Section,
    /// `{ … }`
    Code,
    /// `%?{ … }`
    Predicate,
    /// `<type>`
    Tag,
    /// `[name]`
    Reference,
    Colon,
    Bar,
    Semicolon,
    /// `=` and `,`, which old grammars write where they mean nothing.
    Filler,
}

#[derive(Clone, Debug)]
pub struct Token {
    pub kind: Kind,
    pub range: Range<usize>,
}

pub fn error(range: Range<usize>, title: impl Into<String>) -> Box<Message> {
    Message::error("yacc", range, title).into()
}

/// The tokens up to the second `%%`, without `%{ … %}` blocks.
pub fn scan(text: &str) -> Scanned<Vec<Token>> {
    let mut scanner = Scanner { text, at: 0 };
    let mut tokens = Vec::new();
    let mut in_rules = false;
    loop {
        scanner.skip_blanks()?;
        let start = scanner.at;
        match scanner.token()? {
            None => return Ok(tokens),
            Some(Kind::Section) if std::mem::replace(&mut in_rules, true) => return Ok(tokens),
            Some(kind) => tokens.push(Token { kind, range: start..scanner.at }),
        }
    }
}

struct Scanner<'a> {
    text: &'a str,
    at: usize,
}

/// What matters of C code for finding its end.
enum CodePiece {
    /// `{` or `<%`
    Open,
    /// `}`
    Close,
    /// `%>`, which closes an inner block but, as in Bison, never the action.
    CloseDigraph,
    Other,
}

fn is_name_part(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '.' | '-')
}

impl<'a> Scanner<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn eat(&mut self, prefix: &str) -> bool {
        let found = self.rest().starts_with(prefix);
        self.at += if found { prefix.len() } else { 0 };
        found
    }

    fn next(&mut self) -> Option<char> {
        self.rest().chars().next().inspect(|character| self.at += character.len_utf8())
    }

    fn take_while(&mut self, wanted: impl Fn(char) -> bool) -> &'a str {
        let rest = self.rest();
        let taken = &rest[..rest.find(|character| !wanted(character)).unwrap_or(rest.len())];
        self.at += taken.len();
        taken
    }

    fn unclosed(&self, start: usize, opener: &str) -> Box<Message> {
        error(start..start + opener.len(), format!("this `{opener}` is never closed"))
    }

    fn skip_blanks(&mut self) -> Scanned<()> {
        loop {
            self.take_while(char::is_whitespace);
            let start = self.at;
            if self.eat("#line") {
                self.take_while(|character| character != '\n');
            } else if self.eat("%{") {
                while !self.eat("%}") {
                    self.code_piece()?.ok_or_else(|| self.unclosed(start, "%{"))?;
                }
            } else if !self.comment()? {
                return Ok(());
            }
        }
    }

    fn comment(&mut self) -> Scanned<bool> {
        let start = self.at;
        if self.eat("/*") {
            self.at += self.rest().find("*/").ok_or_else(|| self.unclosed(start, "/*"))? + 2;
        } else if self.eat("//") {
            self.take_while(|character| character != '\n');
        }
        Ok(self.at > start)
    }

    /// Passes over each backslash that ends its line. C joins such lines before it looks for tokens or comments.
    fn skip_splices(&mut self) {
        while let Some(rest) = self.rest().strip_prefix('\\')
            && let Some(next_line) = rest.trim_start_matches([' ', '\t', '\x0b', '\x0c']).strip_prefix('\n')
        {
            self.at = self.text.len() - next_line.len();
        }
    }

    fn next_in_code(&mut self) -> Option<char> {
        self.skip_splices();
        self.next()
    }

    fn eat_in_code(&mut self, sign: &str) -> bool {
        let start = self.at;
        let found = sign.chars().all(|character| self.next_in_code() == Some(character));
        if !found {
            self.at = start;
        }
        found
    }

    /// Passes over a comment, a literal, a digraph or one character of C.
    fn code_piece(&mut self) -> Scanned<Option<CodePiece>> {
        self.skip_splices();
        let start = self.at;
        if self.eat_in_code("/*") {
            while !self.eat_in_code("*/") {
                self.next_in_code().ok_or_else(|| error(start..start + 1, "this `/*` is never closed"))?;
            }
        } else if self.eat_in_code("//") {
            while self.next_in_code().is_some_and(|character| character != '\n') {}
        } else if self.eat_in_code("{") || self.eat_in_code("<%") {
            return Ok(Some(CodePiece::Open));
        } else if self.eat_in_code("}") {
            return Ok(Some(CodePiece::Close));
        } else if self.eat_in_code("%>") {
            return Ok(Some(CodePiece::CloseDigraph));
        } else if !self.eat_in_code("<<") && !self.raw_string() {
            match self.next() {
                Some(quote @ ('"' | '\'')) => self.code_literal(quote),
                Some(_) => {}
                None => return Ok(None),
            }
        }
        Ok(Some(CodePiece::Other))
    }

    /// The rest of a literal in C. A quote that its line does not close starts none: `1'000`, or prose under `#if 0`.
    fn code_literal(&mut self, quote: char) {
        let after_quote = self.at;
        loop {
            match self.next_in_code() {
                Some('\\') => _ = self.next_in_code(),
                Some(character) if character == quote => return,
                Some('\n') | None => break,
                Some(_) => {}
            }
        }
        self.at = after_quote;
    }

    /// C++'s `R"tag( … )tag"`.
    fn raw_string(&mut self) -> bool {
        let length = self.rest().strip_prefix("R\"").and_then(|body| {
            let open = body.bytes().take(17).position(|byte| !byte.is_ascii_alphanumeric() && byte != b'_')?;
            let closer = body[open..].starts_with('(').then(|| format!("){}\"", &body[..open]))?;
            Some(2 + body.find(&closer)? + closer.len())
        });
        self.at += length.unwrap_or(0);
        length.is_some()
    }

    /// The rest of a block whose `{` has been read.
    fn code(&mut self) -> Scanned<Kind> {
        let start = self.at - 1;
        let mut inner_blocks = 0usize;
        loop {
            match self.code_piece()?.ok_or_else(|| self.unclosed(start, "{"))? {
                CodePiece::Open => inner_blocks += 1,
                CodePiece::Close if inner_blocks == 0 => return Ok(Kind::Code),
                CodePiece::Close | CodePiece::CloseDigraph => inner_blocks = inner_blocks.saturating_sub(1),
                CodePiece::Other => {}
            }
        }
    }

    /// The rest of a `[name]` whose `[` has been read.
    fn reference(&mut self) -> Scanned<Kind> {
        let start = self.at - 1;
        self.skip_blanks()?;
        self.take_while(is_name_part);
        self.skip_blanks()?;
        if self.eat("]") { Ok(Kind::Reference) } else { Err(self.unclosed(start, "[")) }
    }

    fn token(&mut self) -> Scanned<Option<Kind>> {
        let start = self.at;
        if self.eat("_(\"") {
            let alias = self.literal('"')?;
            return if self.eat(")") { Ok(Some(Kind::Quoted(alias))) } else { Err(self.unclosed(start, "_(")) };
        }
        let Some(first) = self.next() else { return Ok(None) };
        Ok(Some(match first {
            ':' => Kind::Colon,
            '|' => Kind::Bar,
            ';' => Kind::Semicolon,
            '=' | ',' => Kind::Filler,
            '{' => self.code()?,
            '<' => self.tag()?,
            '%' => self.directive()?,
            '"' => Kind::Quoted(self.literal('"')?),
            '\'' => Kind::Character(self.literal('\'')?),
            '[' => self.reference()?,
            '0'..='9' => {
                self.at = start;
                let digits = self.take_while(|character| character.is_ascii_alphanumeric()).to_ascii_lowercase();
                let number = digits.strip_prefix("0x").map_or(digits.parse(), |hex| u64::from_str_radix(hex, 16));
                Kind::Number(number.map_err(|_| error(start..self.at, "this is not a number"))?)
            }
            _ if is_name_part(first) => {
                self.at = start;
                Kind::Name(self.take_while(is_name_part).to_owned())
            }
            _ => return Err(error(start..self.at, format!("`{first}` has no meaning in a yacc grammar"))),
        }))
    }

    fn directive(&mut self) -> Scanned<Kind> {
        let start = self.at - 1;
        if self.eat("%") {
            return Ok(Kind::Section);
        }
        if self.eat("?") {
            self.take_while(char::is_whitespace);
            return if self.eat("{") {
                self.code().map(|_| Kind::Predicate)
            } else {
                Err(error(start..start + 2, "expected `{` after `%?`"))
            };
        }
        // The spellings of the first yacc.
        let old = [("<", "left"), (">", "right"), ("2", "nonassoc"), ("0", "token"), ("=", "prec")];
        let word = old.into_iter().find(|(sign, _)| self.eat(sign)).map(|(_, word)| word);
        match word.unwrap_or_else(|| self.take_while(is_name_part)) {
            "" => Err(error(start..self.at, "expected a word after `%`")),
            word => Ok(Kind::Directive(word.replace('_', "-"))),
        }
    }

    fn tag(&mut self) -> Scanned<Kind> {
        let start = self.at - 1;
        let mut depth = 1usize;
        while depth > 0 {
            self.eat("->");
            match self.next().ok_or_else(|| self.unclosed(start, "<"))? {
                '<' => depth += 1,
                '>' => depth -= 1,
                _ => {}
            }
        }
        Ok(Kind::Tag)
    }

    /// The bytes of a literal whose opening quote has been read.
    fn literal(&mut self, quote: char) -> Scanned<Vec<u8>> {
        let start = self.at - 1;
        let mut bytes = Vec::new();
        loop {
            match self.next() {
                Some(character) if character == quote => return Ok(bytes),
                Some('\\') => self.escape(&mut bytes)?,
                Some('\n') | None => return Err(self.unclosed(start, &quote.to_string())),
                Some(character) => bytes.extend(character.to_string().bytes()),
            }
        }
    }

    fn escape(&mut self, bytes: &mut Vec<u8>) -> Scanned<()> {
        let start = self.at - 1;
        let byte = |code: Option<u32>| Some(vec![u8::try_from(code?).ok()?]);
        let character = |code: Option<u32>| Some(char::from_u32(code?)?.to_string().into_bytes());
        let meaning = match self.next() {
            Some('0'..='7') => {
                self.at -= 1;
                byte(self.digits(8, 3))
            }
            Some('x') => byte(self.digits(16, 8)),
            Some('u') => character(self.digits(16, 4)),
            Some('U') => character(self.digits(16, 8)),
            Some(sign @ ('\\' | '\'' | '"' | '?')) => byte(Some(sign.into())),
            letter => letter.and_then(|letter| "abtnvfr".find(letter)).map(|index| vec![7 + index as u8]),
        };
        bytes.extend(meaning.ok_or_else(|| error(start..self.at, "this is not one of C's escapes"))?);
        Ok(())
    }

    fn digits(&mut self, radix: u32, most: usize) -> Option<u32> {
        let rest = self.rest();
        let length = rest.chars().take(most).take_while(|digit| digit.is_digit(radix)).count();
        self.at += length;
        u32::from_str_radix(&rest[..length], radix).ok()
    }
}
