//! The top-down drivers. They run one program: the rewritten grammar, an arm after each prediction.

pub(crate) mod backtrack;
mod memo;
mod precedence;
pub(crate) mod predictive;
mod program;
