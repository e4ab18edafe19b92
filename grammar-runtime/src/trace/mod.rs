//! A parse, step by step, as textbooks show it. `steps` records it, and this module words it.
//!
//! Its functions are `#[inline]` so that only the programs that call them compile them.

mod steps;

pub use steps::{Goal, Prediction, StepAction, Steps, TraceStep};

use crate::request::Request;
use crate::sink::Event;
use crate::tables::{END, Section, Tables, grammar, production_text};
use crate::text::Quoted;
use crate::token::Token;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::fmt::{self, Display};
use steps::SHOWN;
use unicode_width::UnicodeWidthStr;

/// The steps of a parse. `Display` is a table of stack, input and action.
///
/// A top-down back end predicts, matches and undoes, by the grammar as it was rewritten; its stack has the
/// top on the left. A bottom-up one shifts and reduces, with the top on the right. `$` is the end of the input.
#[derive(Clone)]
pub struct Trace {
    rows: Vec<[String; 3]>,
    productions: Vec<String>,
}

impl Trace {
    /// The productions applied, each as `E -> E "+" T`: the leftmost derivation on a top-down back end, and
    /// the rightmost in reverse on a bottom-up one.
    ///
    /// They are those of the grammar as written. Only for bad input on a top-down back end, where there is no
    /// derivation, are they the predictions made.
    #[allow(clippy::implied_bounds_in_impls, reason = "rustdoc shows the item type only if `Iterator` names it")]
    #[inline]
    pub fn productions(&self) -> impl Iterator<Item = &str> + DoubleEndedIterator + ExactSizeIterator + Clone {
        self.productions.iter().map(String::as_str)
    }
}

impl Display for Trace {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let heading = ["stack", "input", "action"].map(String::from);
        let rows = || [&heading].into_iter().chain(&self.rows);
        let widths = [0, 1].map(|column| rows().map(|row| row[column].width()).max().unwrap_or(0));
        for (index, [stack, input, action]) in rows().enumerate() {
            let padding = " ".repeat(widths[0] - stack.width() + 2 + widths[1] - input.width());
            write!(f, "{}{stack}{padding}{input}  {action}", if index == 0 { "" } else { "\n" })?;
        }
        Ok(())
    }
}

impl fmt::Debug for Trace {
    #[inline]
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

impl Tables {
    #[inline]
    fn goal_name(&self, goal: Goal) -> &'static str {
        match goal {
            Goal::Token(END) => "$",
            Goal::Token(token) => self.name(token),
            Goal::Row(row) => self.string(self.word(Section::RowNames, row.into())),
        }
    }

    #[inline]
    fn prediction_text(&self, Prediction { row, symbols }: &Prediction) -> String {
        production_text(self.goal_name(Goal::Row(*row)), symbols.iter().map(|&goal| self.goal_name(goal)))
    }

    #[inline]
    fn top_down_stack(&self, goals: &[Goal]) -> String {
        let mut names: Vec<_> = goals.iter().map(|&goal| self.goal_name(goal)).collect();
        if goals.last() != Some(&Goal::Token(END)) {
            names.push("…");
        }
        names.join(" ")
    }
}

#[inline]
fn bottom_up_stack(symbols: &[&str]) -> String {
    match symbols.len().checked_sub(SHOWN + 1) {
        Some(hidden) => format!("… {}", symbols[hidden + 1..].join(" ")),
        None => format!("$ {}", symbols.join(" ")).trim_end().into(),
    }
}

impl Request<'_> {
    /// Traces the parse.
    #[inline]
    pub fn trace(self) -> Trace {
        let tables = self.tables;
        let is_top_down = tables.has(grammar::TOP_DOWN);
        let Steps { steps, tokens, events } = self.steps();
        let texts: Vec<_> = tokens.iter().map(|&token| self.token_text(token)).collect();
        let mut rows = Vec::new();
        let mut productions = Vec::new();
        let mut symbols = Vec::new();
        for TraceStep { goals, position, action } in steps {
            let stack = if is_top_down { tables.top_down_stack(&goals) } else { bottom_up_stack(&symbols) };
            let input = match texts.get(position..position + SHOWN + 1) {
                Some(many) => format!("{} …", many[..SHOWN].join(" ")),
                None => texts[position..].join(" "),
            };
            let next = || tables.name(tokens[position].kind);
            let action = match action {
                StepAction::Shift => {
                    symbols.push(next());
                    format!("shift {}", next())
                }
                StepAction::Reduce(production) => {
                    symbols.truncate(symbols.len() - tables.length(production));
                    symbols.push(tables.name(tables.rule(production)));
                    productions.push(tables.production_text(production));
                    format!("reduce {}", tables.production_text(production))
                }
                StepAction::Predict(prediction) => {
                    productions.push(tables.prediction_text(&prediction));
                    format!("predict {}", tables.prediction_text(&prediction))
                }
                StepAction::Undo(prediction) => format!("undo {}", tables.prediction_text(&prediction)),
                StepAction::Match => format!("match {}", next()),
                StepAction::Accept => "accept".into(),
                StepAction::Fail(error) => format!("error at {error}"),
            };
            rows.push([stack, input, action]);
        }
        let derivation = events.filter(|_| is_top_down).map(|events| leftmost(tables, &events));
        Trace { rows, productions: derivation.unwrap_or(productions) }
    }

    /// A token as the input column shows it.
    #[inline]
    pub fn token_text(self, token: Token) -> String {
        let end = (token.start + SHOWN..token.end).find(|&end| self.input.is_boundary(end)).unwrap_or(token.end);
        let quoted = Quoted(&self.input.bytes[token.start..end]).to_string();
        match token.kind {
            END => "$".into(),
            kind if self.tables.is_layout(kind) || token.start == token.end && token.fault.is_none() => {
                self.tables.name(kind).into()
            }
            _ if end < token.end => quoted + "…",
            _ if quoted.contains([' ', '\\', '$']) => quoted,
            _ => quoted[1..quoted.len() - 1].into(),
        }
    }
}

/// The productions of a derivation, each before those of its children.
#[inline]
fn leftmost(tables: &Tables, events: &[Event]) -> Vec<String> {
    // Each production is sorted by its first event, and among those that share it, the later first.
    let mut firsts = Vec::new();
    let mut productions = Vec::new();
    for (index, &event) in events.iter().enumerate() {
        let mut first = index;
        if let Event::Reduce(production) = event {
            first = firsts.drain(firsts.len() - tables.length(production)..).next().unwrap_or(index);
            productions.push((first, core::cmp::Reverse(index), production));
        }
        firsts.push(first);
    }
    productions.sort_unstable();
    productions.into_iter().map(|(_, _, production)| tables.production_text(production)).collect()
}
