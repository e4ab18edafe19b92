//! Turns a partial derivation into a small tree over the grammar as written.
//!
//! Inlining is undone, so that the tree shows the author's own alternatives. What says nothing about the conflict is
//! left out: the middle of a chain such as `expr -> sum -> term -> atom`, and optional parts that are absent.

use super::causes::is_named;
use super::explanation::Derivation;
use super::partial::{DerivationStep, PartialDerivation};
use super::state_graph::StateGraph;
use crate::model::{Grammar, Production, RuleKind, Symbol};
use crate::support::collections::CollectVec;
use crate::support::ids::{AlternativeId, IdVec, ProductionId, RuleId};

/// The most levels of brackets. Rules that would go higher are left out, apart from the outermost.
const TALLEST: usize = 24;

/// Undoes inlining, so that a tree shows the alternatives that the author wrote.
pub(super) struct Illustrator<'a> {
    written: &'a Grammar,
    graph: &'a StateGraph<'a>,
    production_of: IdVec<AlternativeId, Option<ProductionId>>,
}

/// A node whose children are being collected.
struct Frame<'a> {
    production: &'a Production,
    position: usize,
    children: Vec<Derivation>,
    /// Whether the expanded grammar has a production for it. If not, it was inlined.
    is_host: bool,
    /// Whether it is the item that the parser would follow at the conflict.
    is_chosen: bool,
}

impl<'a> Illustrator<'a> {
    pub fn new(written: &'a Grammar, graph: &'a StateGraph<'a>) -> Self {
        let mut production_of = IdVec::filled(written.alternatives.len(), None);
        written.productions.entries().for_each(|(id, production)| production_of[production.alternative] = Some(id));
        Self { written, graph, production_of }
    }

    fn frame(&self, alternative: AlternativeId, is_host: bool) -> Option<Frame<'a>> {
        let production = &self.written.productions[self.production_of[alternative]?];
        Some(Frame { production, position: 0, children: Vec::new(), is_host, is_chosen: false })
    }

    /// The tree under the focus of `partial`, or the nearest named rule around that.
    pub fn derivation(&self, partial: &PartialDerivation) -> Option<Derivation> {
        let grammar = self.graph.grammar;
        let below_start = partial.spine.len() - 1;
        let levels = (partial.focus.min(below_start).max(1)..=below_start)
            .find(|&levels| is_named(grammar, partial.spine[levels - 1].production));
        match levels {
            Some(levels) => self.tree(partial, levels),
            // The entry is complete, and only the end of the input is left.
            None => self.tree(partial, partial.spine.len())?.children.into_iter().next(),
        }
    }

    fn tree(&self, partial: &PartialDerivation, levels: usize) -> Option<Derivation> {
        let grammar = self.graph.grammar;
        let mut steps = partial.tail.iter().rev().copied().collect_vec();
        let mut lookahead = steps.iter().rposition(|step| matches!(step, DerivationStep::Keep(_)));
        // The innermost item of the spine is expanded when only the symbols before its dot, and the tail, are left.
        let mut chosen = Some(steps.len() + partial.spine[0].dot);
        steps.extend(partial.head(grammar, levels).into_iter().rev());
        let mut frames = Vec::<Frame>::new();
        let mut inlined = Vec::<std::slice::Iter<crate::model::Inlined>>::new();
        loop {
            let next = frames.last().map(|frame| frame.production.symbols.get(frame.position));
            match next {
                Some(None) => {
                    let frame = frames.pop()?;
                    inlined.truncate(inlined.len() - usize::from(frame.is_host));
                    let Some(parent) = frames.last_mut() else { return Some(self.node(frame)) };
                    self.adopt(parent, frame);
                    continue;
                }
                Some(Some(&Symbol::Rule(rule))) if grammar.rules[rule].productions.is_empty() => {
                    frames.push(self.frame(inlined.last_mut()?.next()?.alternative, false)?);
                    continue;
                }
                _ => {}
            }
            let leaf = match steps.pop()? {
                DerivationStep::Expand(production) => {
                    let is_chosen = chosen.take_if(|left| *left == steps.len()).is_some();
                    frames.push(Frame { is_chosen, ..self.frame(grammar.productions[production].alternative, true)? });
                    inlined.push(grammar.productions[production].inlined.iter());
                    continue;
                }
                DerivationStep::Keep(symbol @ Symbol::Rule(rule))
                    if self.is_sugar(rule) && self.graph.shortest.symbol_length(symbol) == 0 =>
                {
                    frames.last_mut()?.position += 1;
                    continue;
                }
                // The author may have written `x*` for what is here `x+`, so an item stands for a list.
                DerivationStep::Keep(Symbol::Rule(rule))
                    if self.is_repetition(rule) && self.graph.shortest.length(&[Symbol::Rule(rule)]) > 0 =>
                {
                    let production = self.graph.shortest.production(rule)?;
                    steps.extend(
                        grammar.productions[production].symbols.iter().rev().copied().map(DerivationStep::Keep),
                    );
                    steps.push(DerivationStep::Expand(production));
                    continue;
                }
                DerivationStep::Keep(symbol) => {
                    let is_lookahead = lookahead.take_if(|index| *index == steps.len()).is_some();
                    Derivation { is_lookahead, ..Derivation::leaf(grammar.symbol_name(symbol)) }
                }
                // After the look-ahead, what is empty would only widen the drawing.
                DerivationStep::Erase(rule) if lookahead.is_none() || self.is_sugar(rule) => {
                    frames.last_mut()?.position += 1;
                    continue;
                }
                DerivationStep::Erase(rule) => Derivation::node(grammar.rules[rule].name.clone(), Vec::new()),
            };
            let frame = frames.last_mut()?;
            frame.children.push(leaf);
            frame.position += 1;
        }
    }

    fn node(&self, frame: Frame) -> Derivation {
        let symbol = self.written.rules[frame.production.rule].name.clone();
        Derivation { is_chosen: frame.is_chosen, ..Derivation::node(symbol, frame.children) }
    }

    fn is_sugar(&self, rule: RuleId) -> bool {
        matches!(self.graph.grammar.rules[rule].kind, RuleKind::Sugar)
    }

    fn adopt(&self, parent: &mut Frame, mut child: Frame) {
        let too_tall = child.children.iter().any(|grandchild| grandchild.height() + 1 >= TALLEST);
        let is_absent = child.children.is_empty() && self.is_sugar(child.production.rule) && !child.is_chosen;
        if too_tall || is_absent || self.is_implied(parent, child.production) {
            parent.children.append(&mut child.children);
        } else {
            parent.children.push(self.node(child));
        }
        parent.position += 1;
    }

    fn is_written(&self, production: &Production) -> bool {
        self.written.alternatives[production.alternative].written
    }

    /// Whether `rule` is one of those that `*`, `+`, `**` and `++` turn into.
    fn is_repetition(&self, rule: RuleId) -> bool {
        let rule = self.graph.grammar.original_rule(rule);
        let Grammar { rules, productions, .. } = self.written;
        let is_list =
            |symbol: &Symbol| symbol.rule().is_some_and(|rule| matches!(rules[rule].kind, RuleKind::List { .. }));
        let mut implied =
            rules[rule].productions.iter().map(|&id| &productions[id]).filter(|own| !self.is_written(own));
        implied.any(|production| production.symbols.first().is_some_and(is_list))
    }

    /// Whether `child` only repeats what the bracket around it says: the inside of a repetition, or the group of `( … )?`.
    fn is_implied(&self, parent: &Frame, child: &Production) -> bool {
        let outer = &self.written.rules[parent.production.rule];
        let inner = &self.written.rules[child.rule];
        let is_group = matches!(inner.kind, RuleKind::Sugar) && self.is_written(child);
        parent.position == 0
            && !self.is_written(parent.production)
            && match outer.kind {
                RuleKind::List { .. } => outer.name == inner.name,
                RuleKind::Sugar => is_group || self.is_repetition(child.rule),
                _ => false,
            }
    }
}

impl Derivation {
    /// Of a chain of rules around one stretch, only the outermost, the innermost and the chosen one are kept.
    fn node(symbol: String, mut children: Vec<Self>) -> Self {
        if children.is_empty() {
            children.push(Self::leaf("ε".to_owned()));
        }
        if let [only] = &mut children[..]
            && !only.is_chosen
            && matches!(&only.children[..], [inner] if !inner.children.is_empty())
        {
            *only = only.children.remove(0);
        }
        Self { children, ..Self::leaf(symbol) }
    }
}
