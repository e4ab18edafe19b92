//! The marks on symbols: `#[adjacent]`, `#[same_line]` and `#[not_first(…)]`.

use crate::diagnostic::Span;
use crate::support::collections::Order;
use crate::support::ids::{ProductionId, TokenId};
use crate::syntax::Placement;

/// What the first token of a symbol must satisfy.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Restriction {
    /// How it follows the token before.
    pub placement: Option<Placement>,
    /// The tokens that it may not be, sorted.
    pub excluded: Vec<TokenId>,
}

impl Restriction {
    /// The restriction that holds where both of these do.
    pub fn and(&self, other: &Self) -> Self {
        let mut excluded = [&self.excluded[..], &other.excluded].concat();
        excluded.order();
        excluded.dedup();
        Self { placement: self.placement.max(other.placement), excluded }
    }
}

/// One use of a symbol with marks. The production holds the bare symbol until the grammar is restricted.
#[derive(Clone, Debug)]
pub struct MarkedSymbol {
    pub production: ProductionId,
    pub position: usize,
    pub restriction: Restriction,
    pub span: Span,
}
