//! [`ParseError`], and how one is worked out.

mod diagnose;
mod locator;

pub(crate) use locator::Locator;

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display};
use core::ops::Range;

/// What an action's `?` converts to, unless `#![error(…)]` says otherwise.
pub type DefaultError = Box<dyn core::error::Error + Send + Sync>;

/// What went wrong in a parse.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A token that no valid input could have there.
    UnexpectedToken,
    /// The input ended too soon.
    UnexpectedEnd,
    /// Text that is no token.
    InvalidToken,
    /// The nesting passed `#![max_depth]`.
    TooDeep,
    /// An action failed.
    Action,
    /// The input has two derivations. Only `backtrack` takes grammars where that can be.
    Ambiguous,
    /// The input is too large for a tree: 4 GiB or more.
    TooLarge,
}

/// All of an error that does not depend on its action error's type.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Details {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    pub expected: Vec<&'static str>,
    /// One line, without the position. An action's error speaks for itself.
    pub message: String,
}

/// Why an input did not parse. It borrows nothing. `E` is the type of an action's error.
#[derive(Clone, PartialEq, Eq)]
pub struct ParseError<E = DefaultError> {
    details: Box<Details>,
    action: Option<Box<E>>,
}

impl<E> From<Box<Details>> for ParseError<E> {
    fn from(details: Box<Details>) -> Self {
        Self { details, action: None }
    }
}

impl<E> ParseError<E> {
    pub(crate) fn from_action(details: Box<Details>, error: E) -> Self {
        Self { details, action: Some(Box::new(error)) }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.details.kind
    }

    /// The bytes at fault: the first token that no valid input could have there, `len..len` at the
    /// end, or the alternative whose action failed.
    pub fn span(&self) -> Range<usize> {
        self.details.span.clone()
    }

    /// The line where the span starts, from 1.
    pub fn line(&self) -> usize {
        self.details.line
    }

    /// The column where the span starts, in characters from 1.
    pub fn column(&self) -> usize {
        self.details.column
    }

    /// Exactly the tokens that could have come there: a literal in double quotes, any other by its
    /// label, name or pattern, and `end of input`.
    pub fn expected(&self) -> impl ExactSizeIterator<Item = &str> + Clone {
        self.details.expected.iter().map(|name| &**name)
    }

    /// The error of the action that failed.
    pub fn action_error(&self) -> Option<&E> {
        self.action.as_deref()
    }

    /// Takes the error of the action that failed.
    pub fn into_action_error(self) -> Option<E> {
        self.action.map(|error| *error)
    }
}

/// One line: `LINE:COLUMN: message`.
impl<E: Display> Display for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.details.message)?;
        self.action.iter().try_for_each(|error| error.fmt(f))
    }
}

/// Like `Display`, since `main` prints this.
impl<E: Debug> Debug for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}: {}", self.line(), self.column(), self.details.message)?;
        self.action.iter().try_for_each(|error| error.fmt(f))
    }
}

impl<E: Debug + Display> core::error::Error for ParseError<E> {}
