//! Numbers the symbols of each alternative, group and repetition, so that a view can tell its bindings apart.
//! [`crate::model::views`] has an example of these *places*.

use crate::diagnostic::limits::{self, Exceeded};
use crate::lower::lowering::Lowering;
use crate::lower::shapes::{Occurrence, Scope, Shape, ShapeId};
use crate::support::collections::CollectVec;
use crate::syntax::{Alternative, Term, TermKind};

/// The room that a shape takes in the alternative around it.
#[derive(Clone, Copy)]
pub(super) struct Extent {
    /// The number of its places. It is at least 1, so that it also bounds the work of walking the shape.
    pub length: usize,
    /// The greatest height of a repetition in it.
    pub height: usize,
    /// Whether it can leave no node.
    pub may_be_empty: bool,
    /// Whether it always leaves exactly one.
    pub is_one_node: bool,
}

const ONE_NODE: Extent = Extent { length: 1, height: 0, may_be_empty: false, is_one_node: true };

/// The symbols of one production, each with the place where it starts.
pub(super) type Row = Vec<(ShapeId, usize)>;

pub(super) struct Geometry<'l, 'a> {
    pub lowering: &'l Lowering<'a>,
    extents: Vec<Option<Extent>>,
}

impl<'l, 'a> Geometry<'l, 'a> {
    /// Fails with a shape that is too large.
    pub fn new(lowering: &'l Lowering<'a>) -> Result<Self, (ShapeId, Exceeded)> {
        let mut geometry = Self { lowering, extents: vec![None; lowering.shapes.len()] };
        for shape in (0..lowering.shapes.len()).map(ShapeId) {
            geometry.measure(shape, 0).map_err(|limit| (shape, limit))?;
        }
        for shape in (0..lowering.shapes.len()).map(ShapeId) {
            for &(last, start) in geometry.rows(shape).iter().filter_map(|row| row.last()) {
                check_length(start + geometry.extent(last).length).map_err(|limit| (shape, limit))?;
            }
        }
        Ok(geometry)
    }

    pub fn extent(&self, shape: ShapeId) -> Extent {
        self.extents[self.lowering.unmarked(shape).0].unwrap_or(ONE_NODE)
    }

    /// The shape that `term` was given, without its marks. After an error there may be none.
    pub fn shape_of(&self, term: &Term, scope: &Scope<'a>) -> Option<ShapeId> {
        let shape = self.lowering.term_shapes.get(&(std::ptr::from_ref(term), scope.clone()))?;
        Some(self.lowering.unmarked(*shape))
    }

    /// The written alternatives of a group or a named rule.
    pub fn alternatives(&self, shape: ShapeId) -> Vec<&'a Alternative> {
        match &self.lowering.shapes[shape.0] {
            Occurrence { shape: Shape::Rule(name, _), .. } => self.lowering.alternatives_of(name),
            group => group.alternatives.iter().collect_vec(),
        }
    }

    /// What the parameters in those alternatives stand for.
    pub fn scope(&self, shape: ShapeId) -> Scope<'a> {
        let occurrence = &self.lowering.shapes[shape.0];
        let Shape::Rule(name, arguments) = &occurrence.shape else { return occurrence.scope.clone() };
        let parameters = self.lowering.definitions[*name][0].parameters.iter().map(|parameter| parameter.text.as_str());
        parameters.zip(arguments.iter().copied()).collect()
    }

    /// Whether `shape` is a rule that leaves a node.
    pub fn is_node_rule(&self, shape: ShapeId) -> bool {
        matches!(self.lowering.shapes[shape.0].shape, Shape::Rule(name, _) if !self.lowering.is_inline(name))
    }

    /// Whether the alternatives of `shape` all start at place 0.
    ///
    /// Those of a rule with a node do, as the node tells which was taken. So do those of an inlined rule such as
    /// `op -> "+" | "-"`, which no view tells apart: a rule of 500 keywords then takes up one place.
    fn shares_places(&self, shape: ShapeId) -> bool {
        let Shape::Rule(name, _) = self.lowering.shapes[shape.0].shape else { return false };
        !self.lowering.is_inline(name) || is_choice_of_patterns(&self.lowering.alternatives_of(name))
    }

    /// The shapes in each production of `shape`, in the order in which they were lowered.
    fn productions(&self, shape: ShapeId) -> Vec<Vec<ShapeId>> {
        match self.lowering.shapes[shape.0].shape {
            Shape::Undefined | Shape::Token(_) | Shape::Marked(..) => Vec::new(),
            Shape::Optional(item) | Shape::MaybeEmpty(item) => vec![vec![item], vec![]],
            Shape::List { item, separator, .. } => vec![[item].into_iter().chain(separator).collect_vec()],
            Shape::Trailing(list, separator) => vec![vec![list, separator]],
            Shape::Rule(..) | Shape::PlainGroup(_) | Shape::UniqueGroup(..) => {
                let scope = self.scope(shape);
                let shapes = |alternative: &Alternative| {
                    alternative.items.iter().filter_map(|item| self.shape_of(&item.term, &scope)).collect_vec()
                };
                self.alternatives(shape).into_iter().map(shapes).collect_vec()
            }
        }
    }

    /// The place where each production of `shape` starts.
    pub fn starts(&self, shape: ShapeId) -> Vec<usize> {
        let step = usize::from(!self.shares_places(shape));
        let mut next = 0;
        let start = |symbols: Vec<ShapeId>| {
            let start = next;
            next += step * self.length(&symbols);
            start
        };
        self.productions(shape).into_iter().map(start).collect_vec()
    }

    /// The places of an alternative. An empty one has a place too, though no node is ever in it.
    fn length(&self, symbols: &[ShapeId]) -> usize {
        symbols.iter().map(|&symbol| self.extent(symbol).length).sum::<usize>().max(1)
    }

    /// A row for each production of `shape`, in the order in which they were lowered.
    pub fn rows(&self, shape: ShapeId) -> Vec<Row> {
        let row = |(symbols, mut next): (Vec<ShapeId>, usize)| {
            let place = |symbol| {
                let start = next;
                next += self.extent(symbol).length;
                (symbol, start)
            };
            symbols.into_iter().map(place).collect_vec()
        };
        let rows = self.productions(shape).into_iter().zip(self.starts(shape)).map(row).collect_vec();
        match self.lowering.shapes[shape.0].shape {
            // `list -> item | list separator item`, where each item has the same places.
            Shape::List { .. } => vec![rows[0][..1].to_vec(), [&[(shape, 0)], &rows[0][1..], &rows[0][..1]].concat()],
            Shape::Trailing(..) => vec![rows[0].clone(), rows[0][..1].to_vec()],
            _ => rows,
        }
    }

    /// The height that marks the rounds of the repetition `shape`, if they need marks.
    pub fn round_height(&self, shape: ShapeId) -> Option<usize> {
        match self.lowering.shapes[shape.0].shape {
            Shape::List { item, .. } => (!self.extent(item).is_one_node).then(|| self.extent(shape).height),
            Shape::Trailing(list, _) | Shape::MaybeEmpty(list) => self.round_height(list),
            _ => None,
        }
    }

    fn measure(&mut self, shape: ShapeId, depth: usize) -> Result<(), Exceeded> {
        let shape = self.lowering.unmarked(shape);
        if self.extents[shape.0].is_some() || self.is_node_rule(shape) {
            return Ok(());
        }
        limits::check(depth, limits::VIEW_NESTING, "groups and inlined rules inside one another")?;
        let productions = self.productions(shape);
        for &symbol in productions.iter().flatten() {
            self.measure(symbol, depth + 1)?;
        }
        let lengths = productions.iter().map(|symbols| self.length(symbols));
        let mut extent = Extent {
            length: if self.shares_places(shape) { 1 } else { lengths.sum::<usize>().max(1) },
            height: productions.iter().flatten().map(|&symbol| self.extent(symbol).height).max().unwrap_or(0),
            may_be_empty: productions.iter().any(|symbols| symbols.iter().all(|&it| self.extent(it).may_be_empty)),
            is_one_node: productions.iter().all(|symbols| matches!(symbols[..], [it] if self.extent(it).is_one_node)),
        };
        if let Shape::List { item: first, .. } | Shape::Trailing(first, _) = self.lowering.shapes[shape.0].shape {
            let is_list = matches!(self.lowering.shapes[shape.0].shape, Shape::List { .. });
            extent.height += usize::from(is_list && !self.extent(first).is_one_node);
            extent.may_be_empty = self.extent(first).may_be_empty;
            extent.is_one_node = false;
        }
        check_length(extent.length)?;
        limits::check(extent.height, limits::VIEW_HEIGHT, "repetitions of groups inside one another, with views")?;
        self.extents[shape.0] = Some(extent);
        Ok(())
    }
}

fn check_length(length: usize) -> Result<(), Exceeded> {
    limits::check(length, limits::VIEW_PLACES, "symbols in one alternative and all that it inlines, with views")
}

/// Whether each alternative is one token written in place, with no name and no binding.
pub(super) fn is_choice_of_patterns(alternatives: &[&Alternative]) -> bool {
    alternatives.iter().all(|alternative| match &alternative.items[..] {
        [only] => {
            matches!(only.term.kind, TermKind::Pattern(_)) && only.binding.is_none() && alternative.name.is_none()
        }
        _ => false,
    })
}
