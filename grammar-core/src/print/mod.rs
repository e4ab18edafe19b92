//! Sets and tables in the author's names, ready to be shown.
//!
//! This is the one place that decides which rules and states are shown, in what order and under what names.
//! [`report()`] lays them out for `#![report]`. The command lays the same ones out as text, JSON and HTML.

mod notation;
mod predictive;
mod report;
mod sets;
mod states;

pub use notation::{action_text, in_order, item_excerpt, item_text, symbol_text, token_text, token_texts};
pub use predictive::{PredictiveRow, RewrittenGrammar};
pub use report::report;
pub use sets::{SetsRow, written_sets};
pub use states::{StateRow, moves, states};
