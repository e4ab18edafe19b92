//! Lays out the body of a grammar or a fragment in the style of the manual. Only white space changes.
//!
//! [`lexemes`] cuts the text into tokens and the gaps between them, which hold the comments. [`spacing`] says how each
//! token joins the one before it, [`statements`] picks the form of each statement, and [`page`] breaks the lines.
//!
//! Where the style allows two forms, the author's line breaks choose. Each such choice is one that the output would
//! make again, so a second run changes nothing.
//!
//! `fuzz` compiles this folder too, so it imports nothing else of this crate.

mod lexemes;
mod page;
mod spacing;
mod statements;

use lexemes::Tokens;
use page::{Join, Page};

/// What is around a body.
#[derive(Clone, Copy)]
pub struct Frame<'a> {
    /// The white space that starts the line with the macro's name. `None` if the body is a whole file.
    pub margin: Option<&'a str>,
    pub line_end: &'a str,
}

/// The new text for all that stands between the macro's brackets. It should be free of syntax errors.
///
/// `None` if it is not made of Rust tokens, or if the result would not have the same tokens and comments.
pub fn body(text: &str, frame: Frame) -> Option<String> {
    let stream: proc_macro2::TokenStream = text.parse().ok()?;
    let tokens = Tokens::new(text, stream.clone(), 0..text.len());
    if tokens.all.is_empty() && text.trim().is_empty() {
        return Some(String::new());
    }
    let mut page = Page::new(frame.margin, frame.line_end);
    let indent = if frame.margin.is_some() { page::STEP } else { 0 };
    statements::print(&mut page, &tokens.all, stream, indent);
    page.comments(tokens.tail, Join::Line, indent);
    let formatted = page.finish();
    (lexemes::texts(text)? == lexemes::texts(&formatted)?).then_some(formatted)
}
