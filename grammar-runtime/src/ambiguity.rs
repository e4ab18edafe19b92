//! The error for an input that has two derivations: the stretch, and both ways to read it.

use crate::error::{Details, ErrorKind, Locator};
use crate::fork::Tie;
use crate::input::Input;
use crate::sink::{Boundaries, Event, NextStart};
use crate::tables::{NOTHING, SymbolField, Tables};
use crate::text::Excerpt;
use alloc::boxed::Box;
use alloc::format;
use alloc::string::{String, ToString};
use alloc::vec::Vec;
use core::ops::Range;

/// A part of a reading that is longer than this shows only its first and its last token.
const LONGEST_PART: usize = 60;
/// A reading shows no more parts of one rule than this.
const MOST_PARTS: usize = 12;

/// A place where a list of events could go on in another way.
pub(crate) struct Ambiguity {
    /// The events of one reading.
    events: Range<usize>,
    /// Those of the other.
    rival: Vec<Event>,
}

impl Ambiguity {
    /// Finds a `tie` in the `events` that have been reported up to the end of its fork.
    pub fn new(tie: Tie, events: &[Event]) -> Self {
        let mut steps = (0..events.len()).rev().filter(|&index| !matches!(events[index], Event::Skip(_)));
        let last = steps.nth(tie.steps_after).unwrap_or(0);
        let first = steps.take(tie.steps - 1).last().unwrap_or(last);
        Self { events: first..last + 1, rival: tie.rival }
    }

    /// The error, given the `events` of the whole parse. It names the innermost rule around the stretch that has a name.
    pub fn error(&self, tables: &Tables, input: Input, events: &[Event], locator: &mut Locator) -> Box<Details> {
        let (rule, around, span) = self.enclosing_rule(tables, input, events);
        let before = &events[around.start..self.events.start];
        let after = &events[self.events.end..around.end];
        let ours = reading(tables, input, events[around].iter());
        let theirs = reading(tables, input, before.iter().chain(&self.rival).chain(after));
        let mut message = format!("ambiguous input: this is a `{}` in more than one way: ", tables.name(rule));
        message += &match (events[self.events.end - 1], self.rival.last()) {
            (Event::Reduce(one), Some(&Event::Reduce(other))) if ours == theirs && one != other => {
                format!("{ours}, by `{}` or by `{}`", tables.production_text(one), tables.production_text(other))
            }
            _ => format!("{ours} or {theirs}"),
        };
        locator.details(ErrorKind::Ambiguous, span, message)
    }

    /// That rule's symbol, its events and its span.
    fn enclosing_rule(&self, tables: &Tables, input: Input, events: &[Event]) -> (u16, Range<usize>, Range<usize>) {
        let mut boundaries = Boundaries::default();
        let mut next_start = NextStart::new(input.bytes.len());
        // The first event of each symbol on the stack.
        let mut firsts = Vec::new();
        let mut found = (NOTHING, 0..events.len(), 0..0);
        for (index, &event) in events.iter().enumerate() {
            boundaries.current.next_start = next_start.after(events, index);
            let (count, symbol) = match event {
                Event::Skip(_) => continue,
                Event::Shift(token) => {
                    boundaries.shift(token);
                    firsts.push(index);
                    continue;
                }
                Event::Insert(kind) => (0, kind),
                Event::Reduce(production) => (tables.length(production), tables.rule(production)),
                Event::Abandon { count, symbol } => (count, symbol),
            };
            let first = firsts.drain(firsts.len() - count..).next().unwrap_or(index);
            if index + 1 >= self.events.end && first <= self.events.start {
                found = (symbol, first..index + 1, boundaries.span(count, 0..count));
                if symbol == NOTHING || tables.symbol(symbol, SymbolField::Kind) != 0 {
                    break;
                }
            }
            if symbol == NOTHING {
                boundaries.remove(count);
            } else {
                boundaries.merge(count);
                firsts.push(first);
            }
        }
        found
    }
}

/// A symbol of a reading.
#[derive(Clone, Default)]
struct Part {
    /// Its nodes. Sugar leaves none of its own, so there can be several.
    nodes: Vec<String>,
    /// Whether it is one rule's node, which a rule that has only this part need not repeat.
    is_rule: bool,
    /// Its first and its last token.
    ends: Option<(String, String)>,
}

/// The tree of `events` on one line. Chains of rules with one part show only the innermost, apart from the root.
fn reading<'e>(tables: &Tables, input: Input, events: impl Iterator<Item = &'e Event>) -> String {
    let mut events = events.filter(|event| !matches!(event, Event::Skip(_))).peekable();
    let mut stack: Vec<Part> = Vec::new();
    while let Some(&event) = events.next() {
        let leaf =
            |text: String| Part { nodes: alloc::vec![text.clone()], is_rule: false, ends: Some((text.clone(), text)) };
        let (count, symbol) = match event {
            Event::Shift(token) | Event::Skip(token) => {
                stack.push(leaf(Excerpt(&input.bytes[token.start..token.end]).to_string()));
                continue;
            }
            Event::Insert(kind) => {
                stack.push(leaf(tables.name(kind).into()));
                continue;
            }
            Event::Reduce(production) => (tables.length(production), tables.rule(production)),
            Event::Abandon { count, symbol } => (count, symbol),
        };
        let parts = stack.split_off(stack.len().saturating_sub(count));
        if symbol != NOTHING {
            stack.push(join(tables, symbol, parts, events.peek().is_none()));
        }
    }
    stack.into_iter().flat_map(|part| part.nodes).collect::<Vec<_>>().join(" ")
}

fn join(tables: &Tables, rule: u16, parts: Vec<Part>, is_root: bool) -> Part {
    let first = parts.iter().find_map(|part| Some(part.ends.as_ref()?.0.clone()));
    let ends = first.zip(parts.iter().rev().find_map(|part| Some(part.ends.as_ref()?.1.clone())));
    let has_rule = parts.iter().any(|part| part.is_rule);
    let sizes = parts.iter().filter(|part| !part.nodes.is_empty()).count();
    let mut nodes: Vec<_> = parts.into_iter().flat_map(|part| part.nodes).collect();
    if nodes.len() > MOST_PARTS {
        nodes.splice(MOST_PARTS / 2..nodes.len() + 1 - MOST_PARTS / 2, ["…".into()]);
    }
    let is_chain = has_rule && sizes == 1 && nodes.len() == 1;
    if tables.symbol(rule, SymbolField::Kind) == 0 || is_chain && !is_root {
        return Part { nodes, is_rule: is_chain, ends };
    }
    let name = tables.string(tables.symbol(rule, SymbolField::NodeName));
    let whole =
        format!("({})", [name].into_iter().chain(nodes.iter().map(String::as_str)).collect::<Vec<_>>().join(" "));
    let text = match &ends {
        Some((first, last)) if whole.len() > LONGEST_PART && !is_root => format!("({name} {first} … {last})"),
        None if whole.len() > LONGEST_PART && !is_root => format!("({name} …)"),
        _ => whole,
    };
    Part { nodes: alloc::vec![text], is_rule: true, ends }
}
