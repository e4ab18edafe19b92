//! Why a command did not succeed, and the exit status that says so.

use serde_json::{Value, json};
use std::io;

/// The result of a command, or of a step in one.
pub type Outcome<T = ()> = Result<T, Failure>;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    /// A faulty grammar or input, whose errors have been printed.
    #[error("the errors above")]
    Reported,
    /// A faulty grammar or input, with no place to point at.
    #[error("{0}")]
    Faulty(String),
    /// Arguments that ask for something that is not there.
    #[error("{0}")]
    WrongCall(String),
    #[error("cannot read {name}: {cause}")]
    Read { name: String, cause: io::Error },
    #[error("cannot write {name}: {cause}")]
    Write { name: String, cause: io::Error },
    #[error("cannot write the output: {0}")]
    Output(#[from] io::Error),
}

impl Failure {
    /// As a member of `diagnostics`.
    pub fn to_json(&self) -> Value {
        json!({ "severity": "error", "code": "other", "message": self.to_string(), "span": null })
    }

    pub fn status(&self) -> u8 {
        match self {
            Self::Reported | Self::Faulty(_) => 1,
            Self::WrongCall(_) | Self::Read { .. } | Self::Write { .. } | Self::Output(_) => 2,
        }
    }
}
