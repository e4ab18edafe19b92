//! Rust tokens without the invisible groups that `macro_rules!` puts round its arguments.
//!
//! A grammar may be built from such arguments, or *fragments*, so the reader looks through the groups. But in Rust code
//! they matter: with `1 + 4` for `$e`, `n * $e` is not `n * 1 + 4`. So each token remembers the fragments it was in.

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// The tokens of one stream. Visible groups are still whole.
pub(super) struct FlatTokens {
    pub tokens: Vec<TokenTree>,
    /// One for each token.
    pub origins: Vec<Origin>,
}

/// The part that a token had in fragments.
#[derive(Default)]
pub(super) struct Origin {
    /// The lengths of the fragments that start with it, innermost first.
    pub starts: Vec<usize>,
    /// Whether it is in one fragment with the token before it.
    pub continues: bool,
}

impl FlatTokens {
    pub fn new(stream: TokenStream) -> Self {
        let mut flat = Self { tokens: Vec::new(), origins: Vec::new() };
        flat.append(stream);
        flat
    }

    fn append(&mut self, stream: TokenStream) {
        for token in stream {
            match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                    let start = self.tokens.len();
                    self.append(group.stream());
                    if let [first, others @ ..] = &mut self.origins[start..] {
                        first.starts.push(1 + others.len());
                        others.iter_mut().for_each(|origin| origin.continues = true);
                    }
                }
                token => {
                    self.tokens.push(token);
                    self.origins.push(Origin::default());
                }
            }
        }
    }
}
