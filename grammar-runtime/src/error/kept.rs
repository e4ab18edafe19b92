//! The lines that an error of a stream keeps, since its reader no longer has the input to render them from.

use super::{Details, render};
use alloc::boxed::Box;
use alloc::string::String;

/// No part of what an error is: one from a stream equals the one from the whole input.
#[derive(Clone, Default)]
pub(crate) struct Kept(Option<Box<Snippets>>);

#[derive(Clone)]
struct Snippets {
    text: String,
    /// How much of the stream they were made from.
    end: usize,
}

impl PartialEq for Kept {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Eq for Kept {}

impl Details {
    /// Turns an error in `window`, which starts at `offset` of a stream, into one of that stream.
    pub(crate) fn move_to_stream(&mut self, window: &[u8], offset: usize) {
        let mut text = String::new();
        render::snippets(self, window, &mut text);
        self.kept = Kept(Some(Box::new(Snippets { text, end: offset.saturating_add(window.len()) })));
        for span in self.opener.iter_mut().chain([&mut self.span]) {
            *span = span.start.saturating_add(offset)..span.end.saturating_add(offset);
        }
    }

    /// Appends the error's lines from `input`, or else those that it has kept, if `input` is not the whole stream.
    pub(super) fn write_snippets(&self, input: &[u8], out: &mut String) {
        if let Some(kept) = &self.kept.0 {
            let mut same = String::new();
            input.get(..kept.end).into_iter().for_each(|seen| render::snippets(self, seen, &mut same));
            if same != kept.text {
                return out.push_str(&kept.text);
            }
        }
        render::snippets(self, input, out);
    }
}
