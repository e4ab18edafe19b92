//! Works out what each binding of an alternative gives.

use super::declare::{Declarations, camel_case};
use super::geometry::{Extent, Geometry};
use super::selection::{Field, Fields, Selection};
use crate::diagnostic::{Diagnostic, problems};
use crate::lower::shapes::{Scope, Shape, ShapeId};
use crate::model::views::{Body, Count, Layout, Method, Occurrence, ViewType};
use crate::support::collections::{CollectVec, Map, Set};
use crate::support::ids::TokenId;
use crate::syntax::{Alternative, Repeat, Term, TermKind};
use grammar_format::views::VALUE_FIELD;
use proc_macro2::TokenStream;

/// Where a term is written.
pub(super) struct Context<'a> {
    pub scope: Scope<'a>,
    /// What each parameter gives. Each is exactly one item.
    pub arguments: Vec<Selection>,
    /// Whether this is the body of the rule being walked, and not that of a rule inlined into it.
    pub is_own: bool,
    /// The names of its rule's type parameters.
    pub parameters: Vec<String>,
}

/// Why a term's items are wanted.
#[derive(Clone, Copy)]
pub(super) struct Purpose<'n> {
    /// The name for any struct that they need.
    name: &'n str,
    /// Whether the term is an argument of a rule. `list<(a:ID ";")>` and `list<(ID ";")>` are one rule, which finds its
    /// items in one way. So there, the bindings in a group that has a value cannot make a struct of it.
    is_argument: bool,
}

impl<'n> Purpose<'n> {
    pub fn binding(name: &'n str) -> Self {
        Self { name, is_argument: false }
    }
}

pub(super) struct Binder<'g, 'a> {
    pub geometry: &'g Geometry<'g, 'a>,
    pub declarations: Declarations<'a>,
    pub layouts: Vec<Layout>,
    /// The rules with parameters that were met, each with what its arguments give. The caller takes them.
    pub uses: Vec<(ShapeId, Vec<Selection>)>,
    pub errors: Vec<Diagnostic>,
    /// The layouts of the shapes that leave no node of their own.
    layout_ids: Map<ShapeId, usize>,
    /// The struct for each bound group that has one.
    group_views: Map<*const Term, usize>,
    /// The number of each view's method. Groups of one shape share a layout, so no two methods share a number.
    field_numbers: Map<(usize, String), usize>,
    reported: Set<usize>,
}

impl<'g, 'a> Binder<'g, 'a> {
    pub fn new(geometry: &'g Geometry<'g, 'a>, declarations: Declarations<'a>) -> Self {
        Self {
            geometry,
            declarations,
            layouts: vec![Layout::default()],
            uses: Vec::new(),
            errors: Vec::new(),
            layout_ids: Map::new(),
            group_views: Map::new(),
            field_numbers: Map::new(),
            reported: Set::new(),
        }
    }

    /// Reports a fault in `node` of the syntax tree once, however many instances its rule has.
    pub fn report_once<T>(&mut self, node: &T, error: Diagnostic) {
        if self.reported.insert(std::ptr::from_ref(node).addr()) {
            self.errors.push(error);
        }
    }

    pub fn add_layout(&mut self, variant: usize) -> usize {
        self.layouts.push(Layout { variant, fields: Vec::new() });
        self.layouts.len() - 1
    }

    /// The layout of a shape that leaves no node of its own.
    pub fn layout_of(&mut self, shape: ShapeId) -> usize {
        let known = self.layout_ids.get(&shape).copied();
        let layout = known.unwrap_or_else(|| self.add_layout(0));
        self.layout_ids.insert(shape, layout);
        layout
    }

    /// Gives `layout` a field, unless an earlier use of its shape has.
    pub fn set_field(&mut self, layout: usize, field: usize, occurrences: &[Occurrence]) {
        let fields = &mut self.layouts[layout].fields;
        if fields.iter().all(|&(known, _)| known != field) {
            fields.extend(occurrences.iter().map(|&occurrence| (field, occurrence)));
        }
    }

    /// Makes `fields` the methods of a struct, and notes where they are in `layout`.
    pub fn define_struct(&mut self, view: usize, layout: usize, fields: Fields<'a>) {
        let mut taken: Set<_> =
            ["node", "of", "self", "Self", "super", "crate"].into_iter().map(String::from).collect();
        let mut methods = Vec::new();
        for Field { mut name, binding: (binding, item), selection, .. } in fields.0 {
            let next = VALUE_FIELD as usize + 1 + self.field_numbers.count();
            let field = *self.field_numbers.get_or_insert((view, name.clone()), next);
            self.set_field(layout, field, &selection.occurrences);
            while !taken.insert(name.clone()) {
                name.push('_');
            }
            let Selection { count, item: ty, .. } = selection;
            let source = format!("{}:{}", binding.name, item.term);
            methods.push(Method {
                source,
                name,
                docs: item.docs.clone(),
                span: binding.name.span(),
                field,
                count,
                item: ty,
            });
        }
        self.declarations.views[view].body.get_or_insert(Body::Struct(methods));
    }

    /// The fields of `alternative`.
    pub fn fields(&mut self, alternative: &'a Alternative, context: &Context<'a>, owner: &str) -> Fields<'a> {
        let mut fields = Fields::default();
        let starts = self.starts(alternative, context);
        for (item, start) in alternative.items.iter().zip(starts) {
            if let Some(binding) = &item.binding {
                let name = binding.name.to_string().trim_start_matches("r#").to_owned();
                let selection = self
                    .select(&item.term, context, Purpose::binding(&format!("{owner}{}", camel_case(&name))))
                    .at(start);
                fields.then(Fields(vec![Field { name, binding: (binding, item), selection, is_inlined: false }]));
            }
            let is_bound = item.binding.is_some();
            fields.then(self.inner_fields(&item.term, context, is_bound, owner).map(&|inner| inner.at(start)));
        }
        fields
    }

    /// The place of each item in `alternative`.
    fn starts(&self, alternative: &Alternative, context: &Context<'a>) -> Vec<usize> {
        let mut next = 0;
        let start = |term| {
            let start = next;
            next += self.length(term, context);
            start
        };
        alternative.items.iter().map(|item| &item.term).map(start).collect_vec()
    }

    fn length(&self, term: &Term, context: &Context<'a>) -> usize {
        self.geometry.shape_of(term, &context.scope).map_or(0, |shape| self.geometry.extent(shape).length)
    }

    /// The bindings inside `term` that are methods of the alternative around it.
    fn inner_fields(&mut self, term: &'a Term, context: &Context<'a>, is_bound: bool, owner: &str) -> Fields<'a> {
        let Some(shape) = self.geometry.shape_of(term, &context.scope) else { return Fields::default() };
        match &term.kind {
            TermKind::Optional(item) => {
                self.inner_fields(item, context, is_bound, owner).map(&|inner| inner.at_least(Count::Optional))
            }
            TermKind::Repeat(repeat) => self.fields_in_repetition(repeat, shape, context, is_bound, owner),
            TermKind::Group(_) if is_bound => Fields::default(),
            TermKind::Group(alternatives) => {
                let alternatives = alternatives.iter().collect_vec();
                self.fields_of_choice(&alternatives, &self.group_starts(&alternatives, shape), context, owner)
            }
            TermKind::Name(..) => match self.enter(term, shape, context, owner) {
                Some(inner) if !is_bound && !self.geometry.is_node_rule(shape) => {
                    let alternatives = self.geometry.alternatives(shape);
                    let mut fields = self.fields_of_choice(&alternatives, &self.geometry.starts(shape), &inner, owner);
                    fields.0.iter_mut().for_each(|field| field.is_inlined = true);
                    fields
                }
                _ => Fields::default(),
            },
            TermKind::Pattern(_) | TermKind::Error => Fields::default(),
        }
    }

    fn fields_in_repetition(
        &mut self,
        repeat: &'a Repeat,
        shape: ShapeId,
        context: &Context<'a>,
        is_bound: bool,
        owner: &str,
    ) -> Fields<'a> {
        let mut fields = self.inner_fields(&repeat.item, context, is_bound, owner);
        if let Some(separator) = &repeat.separator {
            let between = self.length(&repeat.item, context);
            let at_the_end = repeat.trailing.then(|| between + self.length(separator, context));
            for start in [between].into_iter().chain(at_the_end) {
                fields.then(self.inner_fields(separator, context, false, owner).map(&|inner| inner.at(start)));
            }
        }
        let height = self.geometry.round_height(shape).unwrap_or(0);
        fields.map(&|inner| inner.repeated(height))
    }

    /// A group of one symbol has that symbol's shape, which may have alternatives of its own.
    fn group_starts(&self, alternatives: &[&Alternative], shape: ShapeId) -> Vec<usize> {
        if alternatives.len() == 1 { vec![0] } else { self.geometry.starts(shape) }
    }

    fn fields_of_choice(
        &mut self,
        alternatives: &[&'a Alternative],
        starts: &[usize],
        context: &Context<'a>,
        owner: &str,
    ) -> Fields<'a> {
        let fields = |(&alternative, &start)| self.fields(alternative, context, owner).map(&|inner| inner.at(start));
        Fields::either(alternatives.iter().zip(starts).map(fields).collect_vec())
    }

    /// For each alternative, the symbol whose value it has: its only one, or its only one that is no literal. An empty
    /// alternative has none. The whole is `None` if some alternative has several candidates, or all are empty.
    fn values(&self, alternatives: &[&Alternative], context: &Context<'a>) -> Option<Vec<Option<usize>>> {
        let lowering = self.geometry.lowering;
        let is_literal = |term: &Term| {
            let token = self.geometry.shape_of(term, &context.scope).and_then(|shape| lowering.token_of(shape));
            parameter(term, context).is_none() && token.is_some_and(|token| lowering.tokens.is_literal(token))
        };
        let mut values = Vec::new();
        for Alternative { items, .. } in alternatives {
            let candidates = (0..items.len()).filter(|&at| items.len() == 1 || !is_literal(&items[at].term));
            values.push(match candidates.collect_vec()[..] {
                [only] => Some(only),
                _ if items.is_empty() => None,
                _ => return None,
            });
        }
        values.iter().any(Option::is_some).then_some(values)
    }

    /// If `term` is a use of a rule, the context of that rule's body.
    fn enter(&mut self, term: &'a Term, shape: ShapeId, context: &Context<'a>, owner: &str) -> Option<Context<'a>> {
        let TermKind::Name(_, written) = &term.kind else { return None };
        if parameter(term, context).is_some()
            || !matches!(self.geometry.lowering.shapes[shape.0].shape, Shape::Rule(..))
        {
            return None;
        }
        let name = format!("{owner}Item");
        let arguments = written
            .iter()
            .map(|argument| self.select_one(argument, context, Purpose { name: &name, is_argument: true }))
            .collect_vec();
        if !arguments.is_empty() {
            self.uses.push((shape, arguments.clone()));
        }
        Some(Context { scope: self.geometry.scope(shape), arguments, is_own: false, parameters: Vec::new() })
    }

    /// What `term` gives if it is bound.
    pub fn select(&mut self, term: &'a Term, context: &Context<'a>, purpose: Purpose) -> Selection {
        let one_node = || Selection::nodes(Count::One, ViewType::Node, 1);
        if let Some(index) = parameter(term, context) {
            return context.arguments.get(index).cloned().unwrap_or_else(one_node);
        }
        let Some(shape) = self.geometry.shape_of(term, &context.scope) else { return one_node() };
        match &term.kind {
            TermKind::Optional(item) => self.select_one(item, context, purpose).at_least(Count::Optional),
            TermKind::Repeat(repeat) => {
                self.select_one(&repeat.item, context, purpose).repeated(self.geometry.round_height(shape).unwrap_or(0))
            }
            TermKind::Group(alternatives) => {
                self.select_group(term, &alternatives.iter().collect_vec(), shape, context, purpose)
            }
            _ => match self.enter(term, shape, context, purpose.name) {
                Some(inner) => self.select_rule(term, shape, &inner, purpose),
                None => {
                    let mut token = one_node();
                    token.occurrences[0].is_error = self.geometry.lowering.token_of(shape) == Some(TokenId::ERROR);
                    token
                }
            },
        }
    }

    /// What `term` gives, as exactly one item. That may be an `Option` or an iterator.
    fn select_one(&mut self, term: &'a Term, context: &Context<'a>, purpose: Purpose) -> Selection {
        let Selection { count, item, occurrences } = self.select(term, context, purpose);
        let (item, shape) = match (count, self.geometry.shape_of(term, &context.scope)) {
            (Count::Optional, Some(shape)) => (ViewType::Optional(Box::new(item)), shape),
            (Count::Many, Some(shape)) => (ViewType::Many(Box::new(item)), shape),
            _ => return Selection { count, item, occurrences },
        };
        let layout = self.add_layout(0);
        self.set_field(layout, VALUE_FIELD.into(), &occurrences);
        self.whole(shape, layout, item)
    }

    /// All the nodes of `shape`, as one `item`.
    fn whole(&self, shape: ShapeId, layout: usize, item: ViewType) -> Selection {
        let Extent { length, may_be_empty, is_one_node, .. } = self.geometry.extent(shape);
        let occurrence =
            Occurrence { length, layout: Some(layout), may_be_empty, is_one_node, ..Occurrence::default() };
        Selection { count: Count::One, item, occurrences: vec![occurrence] }
    }

    fn select_rule(&mut self, term: &Term, shape: ShapeId, inner: &Context<'a>, purpose: Purpose) -> Selection {
        let Shape::Rule(rule, _) = self.geometry.lowering.shapes[shape.0].shape else {
            unreachable!("`enter` found a rule")
        };
        if let Some(view) = self.declarations.rules[rule].view {
            let item = ViewType::View(view, argument_types(inner));
            if self.geometry.is_node_rule(shape) {
                return Selection::nodes(Count::One, item, 1);
            }
            let layout = self.layout_of(shape);
            return self.whole(shape, layout, item);
        }
        let alternatives = self.geometry.alternatives(shape);
        if let Some(value) =
            self.select_value(&alternatives, &self.geometry.starts(shape), inner, Purpose::binding(purpose.name))
        {
            return value;
        }
        let has_bindings =
            alternatives.iter().flat_map(|alternative| &alternative.items).any(|item| item.binding.is_some());
        if has_bindings {
            self.report_once(term, problems::unnamed_inline_rule(term.span, rule));
        }
        Selection::nodes(Count::Many, ViewType::Node, self.geometry.extent(shape).length)
    }

    /// What a choice gives if each alternative has a value.
    pub fn select_value(
        &mut self,
        alternatives: &[&'a Alternative],
        starts: &[usize],
        context: &Context<'a>,
        purpose: Purpose,
    ) -> Option<Selection> {
        let values = self.values(alternatives, context)?;
        let mut all: Option<Selection> = None;
        for ((alternative, start), value) in alternatives.iter().zip(starts).zip(&values) {
            let Some(position) = *value else { continue };
            let start = start + self.starts(alternative, context)[position];
            let selection = self.select(&alternative.items[position].term, context, purpose).at(start);
            match &mut all {
                Some(all) => all.merge(selection),
                None => all = Some(selection),
            }
        }
        Some(all?.at_least(if values.contains(&None) { Count::Optional } else { Count::One }))
    }

    fn select_group(
        &mut self,
        term: &'a Term,
        alternatives: &[&'a Alternative],
        shape: ShapeId,
        context: &Context<'a>,
        purpose: Purpose,
    ) -> Selection {
        let starts = self.group_starts(alternatives, shape);
        let prefers_value = purpose.is_argument || !has_bindings(term);
        if prefers_value && let Some(value) = self.select_value(alternatives, &starts, context, purpose) {
            return value;
        }
        let fields = self.fields_of_choice(alternatives, &starts, context, purpose.name);
        if fields.0.is_empty() {
            return Selection::nodes(Count::Many, ViewType::Node, self.geometry.extent(shape).length);
        }
        let declarations = &mut self.declarations;
        let declare = |_: &_| {
            declarations.add(purpose.name.to_owned(), Vec::new(), term.to_string(), TokenStream::new(), term.span.first)
        };
        let view = *self.group_views.get_or_make(std::ptr::from_ref(term), declare);
        let layout = self.layout_of(shape);
        // The types in an inlined body are those of its host. The struct is defined when that rule's own turn comes.
        if context.is_own {
            self.declarations.views[view].parameters.clone_from(&context.parameters);
            self.define_struct(view, layout, fields);
        }
        self.whole(shape, layout, ViewType::View(view, argument_types(context)))
    }
}

/// Whether a name is bound anywhere in `term`, apart from the arguments of rules.
fn has_bindings(term: &Term) -> bool {
    match &term.kind {
        TermKind::Group(alternatives) => {
            let mut items = alternatives.iter().flat_map(|alternative| &alternative.items);
            items.any(|item| item.binding.is_some() || has_bindings(&item.term))
        }
        TermKind::Optional(item) => has_bindings(item),
        TermKind::Repeat(repeat) => has_bindings(&repeat.item) || repeat.separator.as_ref().is_some_and(has_bindings),
        TermKind::Name(..) | TermKind::Pattern(_) | TermKind::Error => false,
    }
}

/// The types of the arguments in `context`.
pub(super) fn argument_types(context: &Context) -> Vec<ViewType> {
    context.arguments.iter().map(|argument| argument.item.clone()).collect_vec()
}

/// The number of the parameter that `term` is, if it is one.
fn parameter(term: &Term, context: &Context) -> Option<usize> {
    let TermKind::Name(name, _) = &term.kind else { return None };
    context.scope.iter().position(|&(parameter, _)| parameter == name.text)
}
