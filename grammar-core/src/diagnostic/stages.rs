//! Decides which errors hide which.
//!
//! One run should report every independent mistake, and each only once. So a stage is skipped if an earlier error
//! would make it report that mistake again, or has left it nothing sound to work on.

use crate::diagnostic::{Diagnostic, Lint, Severity};

/// The stages of a compilation, in order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Stage {
    /// Reading and lowering.
    Read,
    Unused,
    Structure,
    Restrict,
    Lexer,
    Parser,
    Validate,
    Pack,
}

/// The diagnostics so far.
pub struct Findings {
    diagnostics: Vec<Diagnostic>,
    /// The first stage that had an error.
    first_failure: Option<Stage>,
    /// Whether the grammar as written is too large to analyse.
    is_past_limit: bool,
    last_stage: Stage,
}

impl Findings {
    /// For a compilation that ends with `last_stage`.
    pub fn up_to(last_stage: Stage) -> Self {
        Self { diagnostics: Vec::new(), first_failure: None, is_past_limit: false, last_stage }
    }

    fn allow(&self, stage: Stage) -> bool {
        match stage {
            Stage::Read => true,
            // Both make do with what could be read: the first passes over damaged rules, and tokens need no rules.
            Stage::Structure | Stage::Lexer => !self.is_past_limit,
            // The lexer leaves out a faulty token, but sound rules can still be searched for conflicts.
            Stage::Parser => self.is_sound_through(Stage::Restrict),
            // A rule that has lost an alternative would make others look unused, for example.
            Stage::Unused | Stage::Restrict | Stage::Validate | Stage::Pack => self.first_failure.is_none(),
        }
    }

    /// Whether neither `stage` nor any before it had an error.
    pub fn is_sound_through(&self, stage: Stage) -> bool {
        self.first_failure.is_none_or(|failed| failed > stage)
    }

    /// Runs `stage`, unless it is to be skipped.
    pub fn run<T>(&mut self, stage: Stage, work: impl FnOnce(&mut Vec<Diagnostic>) -> T) -> Option<T> {
        (stage <= self.last_stage && self.allow(stage)).then(|| self.always(stage, work))
    }

    /// Runs a stage that is never skipped.
    pub fn always<T>(&mut self, stage: Stage, work: impl FnOnce(&mut Vec<Diagnostic>) -> T) -> T {
        let result = work(&mut self.diagnostics);
        self.note_errors(stage);
        result
    }

    fn note_errors(&mut self, stage: Stage) {
        if self.first_failure.is_none() && self.diagnostics.iter().any(Diagnostic::is_error) {
            self.first_failure = Some(stage);
        }
        self.is_past_limit |= stage == Stage::Read && self.diagnostics.iter().any(|found| found.code == "past_limit");
    }

    /// The diagnostics, less the `allowed` warnings.
    pub fn without(mut self, allowed: &[Lint]) -> Vec<Diagnostic> {
        self.diagnostics.retain(|found| !matches!(found.severity, Severity::Warning(lint) if allowed.contains(&lint)));
        self.diagnostics
    }
}
