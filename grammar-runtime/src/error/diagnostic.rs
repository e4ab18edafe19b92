//! [`ParseError`] as a `miette` diagnostic. It borrows nothing, so the caller attaches the source code.

use super::{ErrorKind, ParseError};
use alloc::boxed::Box;
use core::fmt::{Debug, Display};
use miette::{Diagnostic, LabeledSpan};

/// Only with the `miette` feature. The error does not hold the input: attach it with `Report::with_source_code`.
impl<E: Debug + Display> Diagnostic for ParseError<E> {
    /// The error's kind, such as `grammar::unexpected_token`.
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::error::Locator;
    use crate::input::Source;
    use alloc::string::ToString;
    use alloc::vec::Vec;

    #[test]
    fn a_report_has_the_code_and_both_places() {
        let mut details = Locator::new("(a;".input(), crate::lines::Lines::ByLineFeed).details(
            ErrorKind::UnexpectedToken,
            2..3,
            "unexpected".into(),
        );
        details.opener = Some(0..1);
        let error: ParseError = details.into();
        let report = miette::Report::new(error).with_source_code("(a;");
        let labels: Vec<_> =
            report.labels().unwrap().map(|label| (label.offset(), label.len(), label.primary())).collect();
        assert_eq!(labels, [(2, 1, true), (0, 1, false)]);
        assert_eq!(report.code().unwrap().to_string(), "grammar::unexpected_token");
    }
}
