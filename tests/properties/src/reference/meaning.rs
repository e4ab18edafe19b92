//! The tree, spans, values and order of actions that a derivation stands for.

use super::bnf::{Bnf, Derivation, Shape};
use crate::cases::spec::{Action, Alternative};
use std::ops::Range;

#[derive(Debug, PartialEq)]
pub struct Meaning {
    /// As an s-expression, with a span after each name.
    pub tree: String,
    /// The entry's value, as `Debug` shows it.
    pub value: String,
    pub runs: Vec<Run>,
}

/// One run of an action.
#[derive(Debug, PartialEq)]
pub struct Run {
    pub number: usize,
    pub fallible: bool,
    pub span: Range<usize>,
    /// What it writes to the log.
    pub line: String,
}

/// A stretch of input that has been evaluated.
#[derive(Default)]
struct Part {
    span: Range<usize>,
    /// Its nodes, each after a space.
    nodes: String,
    value: String,
    items: Vec<String>,
}

struct Evaluation<'a> {
    bnf: &'a Bnf<'a>,
    input: &'a str,
    runs: Vec<Run>,
}

impl Meaning {
    pub(super) fn new(bnf: &Bnf, input: &str, derivation: &Derivation) -> Self {
        let mut evaluation = Evaluation { bnf, input, runs: Vec::new() };
        let root = evaluation.derivation(derivation, 0);
        Self { tree: root.nodes.trim_start().to_owned(), value: root.value, runs: evaluation.runs }
    }
}

/// Parts in a row, after a token that ends at `previous_end`.
fn join(parts: &[Part], previous_end: usize) -> Part {
    let start = parts.iter().find(|part| !part.span.is_empty()).map_or(previous_end, |part| part.span.start);
    let span = start..parts.last().map_or(previous_end, |part| part.span.end);
    Part { span, nodes: parts.iter().map(|part| &*part.nodes).collect(), ..Part::default() }
}

/// Evaluates `sources` in order, telling each where the one before it ends.
fn in_turn<T>(sources: &[T], mut end: usize, mut evaluate: impl FnMut(&T, usize) -> Part) -> Vec<Part> {
    let step = |source| {
        let part = evaluate(source, end);
        end = part.span.end;
        part
    };
    sources.iter().map(step).collect()
}

impl Evaluation<'_> {
    fn derivation(&mut self, derivation: &Derivation, previous_end: usize) -> Part {
        match derivation {
            Derivation::Token(span) => {
                let value = format!("{:?}", &self.input[span.clone()]);
                Part { span: span.clone(), nodes: format!(" {span:?}"), value, items: Vec::new() }
            }
            Derivation::Production(id, children) => {
                let children = in_turn(children, previous_end, |child, end| self.derivation(child, end));
                self.shape(&self.bnf.productions[*id].shape, &mut children.into_iter(), previous_end)
            }
        }
    }

    fn shape(&mut self, shape: &Shape, symbols: &mut dyn Iterator<Item = Part>, previous_end: usize) -> Part {
        match shape {
            Shape::Symbol => symbols.next().unwrap(),
            Shape::Option(None) => Part { value: "None".to_owned(), ..join(&[], previous_end) },
            Shape::Option(Some(item)) => {
                let item = self.shape(item, symbols, previous_end);
                Part { value: format!("Some({})", item.value), ..item }
            }
            Shape::List { earlier, separator, item } => {
                let mut parts: Vec<_> = symbols.take(usize::from(*earlier) + usize::from(*separator)).collect();
                let mut items = parts.first().map_or(Vec::new(), |list| list.items.clone());
                if let Some(item) = item {
                    let item = self.shape(item, symbols, join(&parts, previous_end).span.end);
                    items.push(item.value.clone());
                    parts.push(item);
                }
                Part { value: format!("[{}]", items.join(", ")), items, ..join(&parts, previous_end) }
            }
            Shape::Alternative { rule, alternative, parts: shapes, .. } => {
                let parts = in_turn(shapes, previous_end, |shape, end| self.shape(shape, symbols, end));
                self.alternative(*rule, alternative, &parts, join(&parts, previous_end))
            }
        }
    }

    fn alternative(&mut self, rule: Option<usize>, alternative: &Alternative, parts: &[Part], mut whole: Part) -> Part {
        let is_only_candidate = |part: &&Part| parts.len() == 1 || !part.value.starts_with('"');
        whole.value = match &alternative.action {
            Some(action) => self.run(action, parts, &whole.span).to_string(),
            None => parts.iter().find(is_only_candidate).map_or(String::new(), |part| part.value.clone()),
        };
        if let Some(rule) = rule {
            if !self.bnf.spec.rules[rule].typed {
                whole.value = "()".to_owned();
            }
            if !self.bnf.spec.rules[rule].inline {
                whole.nodes = format!(" (r{rule}@{:?}{})", whole.span, whole.nodes);
            }
        }
        whole
    }

    fn run(&mut self, action: &Action, parts: &[Part], span: &Range<usize>) -> usize {
        let mut bound: Vec<_> = action.values.iter().map(|&at| parts[at].value.clone()).collect();
        bound.extend(action.spans.iter().map(|&at| format!("{:?}", parts[at].span)));
        bound.extend(action.binds_whole_span.then(|| format!("{span:?}")));
        let line = format!("{} [{}]", action.number, bound.join(", "));
        self.runs.push(Run { number: action.number, fallible: action.fallible, span: span.clone(), line });
        self.runs.len() - 1
    }
}
