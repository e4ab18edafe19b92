//! [`ParseError`], and how one is worked out.

mod brackets;
#[cfg(feature = "miette")]
mod diagnostic;
mod expected;
mod kept;
mod line_index;
mod locator;
mod probe;
mod render;
mod reporter;

pub(crate) use brackets::{Brackets, Innermost};
pub(crate) use expected::Expected;
pub use line_index::{LineIndex, Position};
pub(crate) use locator::Locator;
pub(crate) use probe::{Comparison, TakeSpan};
pub use probe::{DefaultError, ErrorSpan, Probe, error_at};
pub(crate) use reporter::Reporter;

use crate::lines::Lines;
use crate::request::Request;
use crate::text::Escaping;
use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt::{self, Debug, Display, Write};
use core::ops::Range;
use kept::Kept;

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
    /// The input has two derivations. That needs forks or `backtrack`, and no preference that decides.
    Ambiguous,
    /// The input is too large: 4 GiB or more for a tree, or too much work for the forks that it opens.
    TooLarge,
}

/// How a recovering parser went on after an error.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Recovery {
    /// It assumed or ignored a few tokens, which the message names.
    Repair,
    /// It took one of the grammar's `error` alternatives.
    ErrorAlternative,
    /// It gave up a phrase, and skipped to a token that can follow it.
    Panic,
}

/// All of an error that does not depend on its action error's type.
#[derive(Clone, PartialEq, Eq)]
pub(crate) struct Details {
    pub kind: ErrorKind,
    pub span: Range<usize>,
    pub line: usize,
    pub column: usize,
    /// How `line` was counted.
    pub lines: Lines,
    pub expected: Vec<&'static str>,
    /// One line, without the position. An action's error speaks for itself.
    pub message: String,
    /// The bracket that is still open, if the message points at one.
    pub opener: Option<Range<usize>>,
    pub recovery: Option<Recovery>,
    kept: Kept,
}

/// Why an input did not parse. It borrows nothing. `E` is the type of an action's error.
///
/// Any two can be compared, so `assert_eq!(Parser::parse("1"), Ok(1))` works. The errors of two actions are compared
/// by `==` if `E` has it, and else by their text, as for the default `E`.
#[derive(Clone)]
pub struct ParseError<E = DefaultError> {
    details: Box<Details>,
    action: Option<Box<ActionError<E>>>,
}

#[derive(Clone)]
struct ActionError<E> {
    error: E,
    comparison: Comparison<E>,
}

impl<E> PartialEq for ParseError<E> {
    fn eq(&self, other: &Self) -> bool {
        self.details == other.details
            && match (&self.action, &other.action) {
                (Some(ours), Some(theirs)) => (ours.comparison)(&ours.error, &theirs.error),
                (ours, theirs) => ours.is_none() && theirs.is_none(),
            }
    }
}

impl<E: Eq> Eq for ParseError<E> {}

/// What a function that runs actions returns.
pub trait Outcome<E> {
    /// Completes the errors of actions, with the functions that a [`Probe`] has found for their type.
    fn complete(&mut self, request: Request, comparison: Comparison<E>, take_span: TakeSpan<E>);
}

impl<T, E> Outcome<E> for Result<T, ParseError<E>> {
    #[inline]
    fn complete(&mut self, request: Request, comparison: Comparison<E>, take_span: TakeSpan<E>) {
        if let Err(error) = self {
            complete(core::slice::from_mut(error), request, comparison, take_span);
        }
    }
}

impl<T, E> Outcome<E> for (T, Vec<ParseError<E>>) {
    fn complete(&mut self, request: Request, comparison: Comparison<E>, take_span: TakeSpan<E>) {
        complete(&mut self.1, request, comparison, take_span);
        self.1.sort_by_key(|error| error.span().start);
    }
}

#[cold]
fn complete<E>(errors: &mut [ParseError<E>], request: Request, comparison: Comparison<E>, take_span: TakeSpan<E>) {
    let mut locator = Locator::new(request.input, Lines::of(request.tables));
    for ParseError { details, action } in errors {
        let Some(action) = action else { continue };
        action.comparison = comparison;
        if let Some(span) = take_span(&mut action.error) {
            // An action may make up any span, but one in an error is always a slice of the input.
            let start = request.input.boundary_up_to(span.start);
            *details = locator.action_failed(start..request.input.boundary_up_to(span.end).max(start));
        }
    }
}

#[doc(hidden)]
impl<E> From<Box<Details>> for ParseError<E> {
    fn from(details: Box<Details>) -> Self {
        Self { details, action: None }
    }
}

impl<E> ParseError<E> {
    /// The error for `details`, which holds that of the action if they are about one.
    pub(crate) fn with_action(details: Box<Details>, error: Option<E>) -> Self {
        match error.filter(|_| details.kind == ErrorKind::Action) {
            Some(error) => Self::from_action(details, error),
            None => details.into(),
        }
    }

    /// The same error, whose action's error is compared in this way.
    pub(crate) fn compared_by(mut self, comparison: Comparison<E>) -> Self {
        self.action.iter_mut().for_each(|action| action.comparison = comparison);
        self
    }

    pub(crate) fn from_action(details: Box<Details>, error: E) -> Self {
        Self { details, action: Some(Box::new(ActionError { error, comparison: |_, _| true })) }
    }

    /// What went wrong.
    pub fn kind(&self) -> ErrorKind {
        self.details.kind
    }

    /// The bytes at fault: the first token that no valid input could have there, `len..len` at the
    /// end, or the alternative whose action failed, unless that action [chose a span](error_at).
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
    #[allow(clippy::implied_bounds_in_impls, reason = "rustdoc shows the item type only if `Iterator` names it")]
    pub fn expected(&self) -> impl Iterator<Item = &str> + ExactSizeIterator + Clone {
        self.details.expected.iter().map(|name| &**name)
    }

    /// The opening bracket that the message points at as unclosed, if there is one.
    pub fn opener(&self) -> Option<Range<usize>> {
        self.details.opener.clone()
    }

    /// How a recovering parser went on after this syntax error; `None` if the parser stopped here.
    pub fn recovery(&self) -> Option<Recovery> {
        self.details.recovery
    }

    /// The error of the action that failed.
    pub fn action_error(&self) -> Option<&E> {
        self.action.as_ref().map(|action| &action.error)
    }

    /// Takes the error of the action that failed.
    pub fn into_action_error(self) -> Option<E> {
        self.action.map(|action| action.error)
    }
}

impl<E: Display> ParseError<E> {
    /// What `Display` says after the position: one line, without control characters.
    pub fn message(&self) -> String {
        let mut message = String::new();
        // Only the action's error can fail to be written, and then what it wrote is all there is.
        _ = self.details.write_message(&mut message, self.shown_action());
        message
    }

    /// The `Display` line, and under it the line of `input` with the span marked. It ends without a line end.
    ///
    /// `input` is what was parsed. A long line is cut around the span, and control characters are escaped.
    /// An error from a [`Stream`](crate::Stream) has kept its lines, so for that `input` may be `""`.
    pub fn render(&self, input: impl AsRef<[u8]>) -> String {
        let mut rendered = String::new();
        _ = self.details.write_line(&mut rendered, self.shown_action());
        self.details.write_snippets(input.as_ref(), &mut rendered);
        rendered
    }

    fn shown_action(&self) -> Option<&dyn Display> {
        self.action_error().map(|error| error as &dyn Display)
    }
}

impl Details {
    fn write_message(&self, out: &mut dyn Write, action: Option<&dyn Display>) -> fmt::Result {
        write!(Escaping(out), "{}", action.unwrap_or(&self.message))
    }

    fn write_line(&self, out: &mut dyn Write, action: Option<&dyn Display>) -> fmt::Result {
        write!(out, "{}:{}: ", self.line, self.column)?;
        self.write_message(out, action)
    }
}

/// One line: `LINE:COLUMN: message`.
impl<E: Display> Display for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.details.write_line(f, self.shown_action())
    }
}

/// Like `Display`, since `main` prints this.
impl<E: Debug> Debug for ParseError<E> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let action = self.action_error().map(|error| fmt::from_fn(|f| error.fmt(f)));
        self.details.write_line(f, action.as_ref().map(|action| action as &dyn Display))
    }
}

impl<E: Debug + Display> core::error::Error for ParseError<E> {}
