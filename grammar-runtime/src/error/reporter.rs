//! The wording of syntax errors.

use super::expected::Expected;
use super::{Details, ErrorKind, Locator};
use crate::input::Input;
use crate::lexer::{Scanned, Scanner};
use crate::lines::Lines;
use crate::request::Request;
use crate::sink::Halt;
use crate::tables::{END, Setting, Tables, TokenField, token};
use crate::text::{Excerpt, is_hidden, look_alike, take_unit};
use crate::token::{Fault, Token};
use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use core::fmt::{self, Write};

/// How many tokens ahead the end of a bracket is looked for.
const CLOSER_REACH: usize = 24;

/// Starts the clause about an open bracket.
const UNCLOSED: &str = "; unclosed ";

/// Makes the errors of one input.
pub(crate) struct Reporter<'a> {
    tables: &'static Tables,
    input: Input<'a>,
    pub locator: Locator<'a>,
    /// Whether a message may depend on the tokens after its error.
    pub looks_ahead: bool,
    /// How far failed matches have been followed. Not following them twice keeps many errors linear.
    followed: usize,
}

impl<'a> Reporter<'a> {
    pub fn new(Request { tables, input, .. }: Request<'a>) -> Self {
        Self { tables, input, locator: Locator::new(input, Lines::of(tables)), looks_ahead: true, followed: 0 }
    }

    pub fn too_deep(&mut self, at: usize) -> Box<Details> {
        let message = format!("nested more than {} deep", self.tables.setting(Setting::MaxDepth));
        self.locator.details(ErrorKind::TooDeep, at..self.input.after_unit(at), message)
    }

    /// The error for a parser that stopped at a limit; `None` if it stopped for another reason.
    pub fn past_limit(&mut self, halt: Halt) -> Option<Box<Details>> {
        match halt {
            Halt::TooDeep(at) => Some(self.too_deep(at)),
            Halt::TooCostly(at) => {
                let message = "the input up to here can be read in too many ways".into();
                Some(self.locator.details(ErrorKind::TooLarge, at..self.input.after_unit(at), message))
            }
            _ => None,
        }
    }

    /// The error for text that is no token, amid text that recovery skips anyway. It expects nothing.
    pub fn invalid(&mut self, scanner: &mut Scanner, found: Scanned) -> Box<Details> {
        self.unexpected(scanner, found, &Expected::without_states(self.tables, |_| false), None)
    }

    /// The error for the token `found`, which cannot come where it does.
    pub fn unexpected(
        &mut self,
        scanner: &mut Scanner,
        found: Scanned,
        expected: &Expected,
        opener: Option<Token>,
    ) -> Box<Details> {
        // An empty layout token is reported at the text that it stands before.
        let mut shown = found;
        while self.tables.is_layout(shown.token.kind) && shown.token.start == shown.token.end {
            shown = scanner.scan(shown.after);
        }
        let kind = match found.token.fault {
            _ if shown.token.kind == END => ErrorKind::UnexpectedEnd,
            None | Some(Fault::Unmapped) => ErrorKind::UnexpectedToken,
            Some(_) => ErrorKind::InvalidToken,
        };
        let mut details = self.locator.details(kind, shown.token.start..shown.token.end, String::new());
        details.expected = expected.names();
        // Writing to a string cannot fail.
        let message: &mut dyn Write = &mut details.message;
        if kind == ErrorKind::InvalidToken {
            _ = self.describe_fault(scanner, found, expected, message);
        } else {
            _ = message.write_str("unexpected ");
            _ = self.describe_token(if kind == ErrorKind::UnexpectedEnd { shown.token } else { found.token }, message);
            _ = write!(message, "{}{expected}", self.broken_mark(found.token, expected));
        }
        let is_unclosed = match kind {
            // A string that is lexed in a mode of its own has run into the end of its line.
            ErrorKind::InvalidToken => {
                scanner.mode(found.before) != 0
                    && matches!(self.input.bytes.get(found.token.start), Some(b'\n' | b'\r'))
            }
            _ => (kind == ErrorKind::UnexpectedEnd || expected.has_closer()) && !self.closes_soon(scanner, shown),
        };
        if let Some(opener) = opener.filter(|_| is_unclosed) {
            self.blame(opener, &mut details);
        }
        details
    }

    /// What is wrong with the place of `found`, if only `#[same_line]` or `#[adjacent]` has ruled it out. Without this
    /// the message would expect the very token that it calls unexpected.
    fn broken_mark(&self, found: Token, expected: &Expected) -> &'static str {
        let is_expected = |field| {
            let variant = self.tables.token(found.kind, field);
            variant != END && expected.contains(variant)
        };
        if found.fault.is_some() {
            ""
        } else if is_expected(TokenField::SameLine) {
            " on a new line"
        } else if !is_expected(TokenField::Adjacent) {
            ""
        } else if self.input.bytes[..found.start].last().is_some_and(u8::is_ascii_whitespace) {
            " after white space"
        } else {
            " after skipped text"
        }
    }

    fn blame(&mut self, opener: Token, details: &mut Details) {
        let message: &mut dyn Write = &mut details.message;
        _ = write!(message, "{UNCLOSED}{}", self.excerpt(opener));
        _ = self.describe_place(opener.start, message);
        details.opener = Some(opener.start..opener.end);
    }

    /// Makes an error whose message ends with an unclosed bracket point at another `opener`.
    pub fn blame_instead(&mut self, opener: Option<Token>, details: &mut Details) {
        let clause = details.message.rfind(UNCLOSED).filter(|_| details.opener.is_some());
        if let Some((opener, clause)) = opener.zip(clause) {
            details.message.truncate(clause);
            self.blame(opener, details);
        }
    }

    pub fn bytes(&self) -> &'a [u8] {
        self.input.bytes
    }

    /// Whether the open bracket ends a little after `next`, so that the mistake lies inside it.
    fn closes_soon(&self, scanner: &mut Scanner, mut next: Scanned) -> bool {
        if !self.looks_ahead {
            return self.tables.opens(next.token.kind) >= 0 && next.token.kind != END;
        }
        let mut depth = 0;
        for distance in 0..CLOSER_REACH {
            depth += self.tables.opens(next.token.kind);
            if depth < 0 || next.token.kind == END || next.token.fault == Some(Fault::Unterminated) {
                return depth < 0 && distance > 0;
            }
            next = scanner.scan(next.after);
        }
        false
    }

    #[inline(never)]
    fn excerpt(&self, token: Token) -> Excerpt<'a> {
        Excerpt(&self.input.bytes[token.start..token.end])
    }

    /// Names a token of the input by its text, if it has any worth showing.
    pub fn describe_token(&self, token: Token, message: &mut dyn Write) -> fmt::Result {
        let is_unseen = token.start == token.end && token.fault.is_none() || self.tables.is_layout(token.kind);
        if is_unseen {
            return message.write_str(self.tables.shown_name(token.kind));
        }
        let text = self.excerpt(token);
        write!(message, "{text}")?;
        let suspect = self.input.text.and(suspect(text.0)).filter(|_| !self.is_literal(token));
        suspect.map_or(Ok(()), |character| write!(message, ", which has U+{:04X}", u32::from(character)))
    }

    fn is_literal(&self, token: Token) -> bool {
        self.tables.token_is(token.kind, token::LITERAL)
    }

    /// Says why `found` is no token.
    fn describe_fault(
        &mut self,
        scanner: &Scanner,
        found: Scanned,
        expected: &Expected,
        message: &mut dyn Write,
    ) -> fmt::Result {
        let token = found.token;
        let text = self.excerpt(found.token);
        let (before, after) = match token.fault {
            Some(Fault::Unterminated) => ("unterminated ", ": the input ends before it is closed"),
            Some(Fault::BadScan) => ("the scan function for ", " returned an impossible length"),
            Some(Fault::LastMode) => ("unmatched ", ": nothing is open for it to close"),
            Some(Fault::BadDedent) => return message.write_str("this line's indentation matches no enclosing block"),
            Some(Fault::MixedTabs) => return message.write_str("inconsistent use of tabs and spaces in indentation"),
            Some(Fault::Foreign) => ("invalid token ", ""),
            _ => return self.describe_no_match(scanner, found, expected, message),
        };
        write!(message, "{before}{text}{after}")?;
        match self.input.foreign.and_then(|lexed| lexed.errors.get(token.index as usize)) {
            Some(reason) if reason != "()" => write!(message, ": {}", reason.as_str()),
            _ => Ok(()),
        }
    }

    fn describe_no_match(
        &mut self,
        scanner: &Scanner,
        found: Scanned,
        expected: &Expected,
        message: &mut dyn Write,
    ) -> fmt::Result {
        let bytes = self.input.bytes;
        let start = found.token.start;
        let stop = scanner.follow(found.before, start >= self.followed);
        self.followed = self.followed.max(stop);
        let is_string = self.input.opening_quote(start..stop).is_some();
        let matched = Excerpt(&bytes[start..stop]);
        if let Some(kind) = scanner.ruled_out(found.before, stop) {
            let name = self.tables.shown_name(kind);
            return write!(message, "unexpected {matched}, which does not meet the condition of {name}");
        }
        match bytes.get(stop) {
            None | Some(b'\n' | b'\r') if is_string => return message.write_str("unclosed string"),
            _ if is_string => message.write_str("invalid string: ")?,
            _ if stop <= found.token.end => {
                self.describe_unit(start, message)?;
                return write!(message, "{expected}");
            }
            None => return write!(message, "unterminated {matched}: the input ends within it"),
            Some(_) => write!(message, "invalid token {matched}: ")?,
        }
        self.describe_unit(stop, message)?;
        self.describe_place(stop, message)
    }

    /// Writes ` at LINE:COLUMN`.
    #[inline(never)]
    pub fn describe_place(&mut self, offset: usize, message: &mut dyn Write) -> fmt::Result {
        let (line, column) = self.locator.locate(offset);
        write!(message, " at {line}:{column}")
    }

    /// Calls the character or byte at `at` unexpected.
    fn describe_unit(&self, at: usize, message: &mut dyn Write) -> fmt::Result {
        message.write_str("unexpected ")?;
        let unit = &self.input.bytes[at..self.input.after_unit(at)];
        let character = match take_unit(&mut { unit }) {
            Some(Ok(character)) if self.input.text.is_some() || !is_hidden(character) => character,
            _ => return write!(message, "byte 0x{:02X}", u32::from(unit[0])),
        };
        match u32::from(character) {
            code @ (0x0A | 0x0D) => write!(message, "end of line (U+{code:04X})")?,
            code if is_hidden(character) => write!(message, "character U+{code:04X}")?,
            0..0x80 => write!(message, "character {}", Excerpt(unit))?,
            code => write!(message, "character {} (U+{code:04X})", Excerpt(unit))?,
        }
        look_alike(character).map_or(Ok(()), |plain| write!(message, ", which looks like {}", Excerpt(&[plain as u8])))
    }
}

/// A character in a short token that a reader would miss, or take for ASCII: Greek or Cyrillic among Latin letters.
fn suspect(mut text: &[u8]) -> Option<char> {
    text = text.get(..64).unwrap_or(text);
    let is_latin = text.len() <= 2 || text.iter().any(u8::is_ascii_alphabetic);
    loop {
        let character = take_unit(&mut text)?.ok()?;
        let is_odd = is_hidden(character) || look_alike(character).is_some();
        if !character.is_ascii() && is_odd || is_latin && ('\u{370}'..'\u{530}').contains(&character) {
            return Some(character);
        }
    }
}
