//! [`ParseError`] as a `miette` diagnostic. It borrows nothing, so the caller attaches the source code.

use super::{ErrorKind, ParseError};
use alloc::boxed::Box;
use core::fmt::{Debug, Display};
use miette::{Diagnostic, LabeledSpan};

impl<E: Debug + Display> Diagnostic for ParseError<E> {
    fn code<'a>(&'a self) -> Option<Box<dyn Display + 'a>> {
        Some(Box::new(match self.kind() {
            ErrorKind::UnexpectedToken => "grammar::unexpected_token",
            ErrorKind::UnexpectedEnd => "grammar::unexpected_end",
            ErrorKind::InvalidToken => "grammar::invalid_token",
            ErrorKind::TooDeep => "grammar::too_deep",
            ErrorKind::Action => "grammar::action",
            ErrorKind::Ambiguous => "grammar::ambiguous",
            ErrorKind::TooLarge => "grammar::too_large",
        }))
    }

    fn labels(&self) -> Option<Box<dyn Iterator<Item = LabeledSpan> + '_>> {
        let here = LabeledSpan::new_primary_with_span(Some("here".into()), self.span());
        let opener = self.opener().map(|span| LabeledSpan::at(span, "opened here"));
        Some(Box::new([here].into_iter().chain(opener)))
    }
}
