//! Gives each rule's views their methods or variants.

use super::bindings::{Binder, Context, Purpose, argument_types};
use super::declare::{camel_case, parameter_names};
use super::geometry::Row;
use super::selection::Selection;
use crate::diagnostic::limits::{self, Exceeded};
use crate::diagnostic::problems;
use crate::lower::shapes::{Shape, ShapeId};
use crate::model::views::{Body, Count, Instance, Occurrence, Variant, ViewType};
use crate::support::collections::{CollectVec, Map, Set};
use crate::support::ids::RuleId;
use crate::syntax::Alternative;
use grammar_format::views::VALUE_FIELD;

/// Visits each rule, and each instance of a rule with parameters once for each way that its view is typed.
pub(super) struct Walk<'g, 'a> {
    pub binder: Binder<'g, 'a>,
    /// The layout of each alternative of each rule.
    pub layouts: Map<ShapeId, Vec<usize>>,
}

impl<'a> Walk<'_, 'a> {
    pub fn all_rules(&mut self) -> Result<(), (ShapeId, Exceeded)> {
        let shapes = &self.binder.geometry.lowering.shapes;
        let is_plain_rule =
            |shape: &ShapeId| matches!(&shapes[shape.0].shape, Shape::Rule(_, arguments) if arguments.is_empty());
        let mut queue =
            (0..shapes.len()).map(ShapeId).filter(is_plain_rule).map(|shape| (shape, Vec::new())).collect_vec();
        let mut seen = Set::new();
        let mut next = 0;
        while let Some((shape, arguments)) = queue.get(next).cloned() {
            next += 1;
            let types = arguments.iter().map(|argument: &Selection| argument.item.clone()).collect_vec();
            self.rule(shape, arguments);
            for (used, mut arguments) in std::mem::take(&mut self.binder.uses) {
                let mut size = 0;
                arguments.iter_mut().for_each(|argument| substitute(&mut argument.item, &types, &mut size));
                if seen.insert((used, arguments.iter().map(|argument| argument.item.clone()).collect_vec())) {
                    queue.push((used, arguments));
                }
                limits::check(size, limits::TYPE_TOKENS, "parts in the type of a view")
                    .and(limits::check(seen.count(), limits::INSTANCES, "instances of views"))
                    .map_err(|limit| (used, limit))?;
            }
        }
        Ok(())
    }

    /// Defines the views of a rule, whose `arguments` have concrete types.
    fn rule(&mut self, shape: ShapeId, mut arguments: Vec<Selection>) {
        let geometry = self.binder.geometry;
        let Shape::Rule(name, _) = geometry.lowering.shapes[shape.0].shape else { return };
        let parameter = |(index, argument): (usize, &mut Selection)| {
            std::mem::replace(&mut argument.item, ViewType::Parameter(index))
        };
        let concrete = arguments.iter_mut().enumerate().map(parameter).collect_vec();
        let alternatives = geometry.alternatives(shape);
        let scope = geometry.scope(shape);
        let parameters = parameter_names(scope.iter().map(|&(parameter, _)| parameter));
        let context = Context { scope, arguments, is_own: true, parameters };
        let Some(view) = self.binder.declarations.rules[name].view else {
            // It has no view, but the groups in it may.
            let owner = camel_case(name);
            self.binder.select_value(&alternatives, &geometry.starts(shape), &context, Purpose::binding(&owner));
            return alternatives
                .into_iter()
                .for_each(|alternative| _ = self.binder.fields(alternative, &context, &owner));
        };
        let layouts = self.layouts_of(shape, alternatives.len());
        let mut views = vec![view];
        if let [only] = alternatives[..] {
            self.define_struct(view, layouts[0], only, &context);
        } else {
            let mut variants = Vec::new();
            for (number, (alternative, layout)) in alternatives.into_iter().zip(layouts).enumerate() {
                let Some(declared) = &self.binder.declarations.rules[name].variants[number] else { continue };
                let mut variant = Variant {
                    name: declared.name.clone(),
                    source: format!("{name} -> {alternative}"),
                    docs: alternative.docs.clone(),
                    number,
                    payload: ViewType::Node,
                    is_named: declared.view.is_some(),
                };
                variant.payload = match declared.view {
                    Some(own) => {
                        views.push(own);
                        self.define_struct(own, layout, alternative, &context);
                        ViewType::View(own, argument_types(&context))
                    }
                    None => self.only_symbol(name, layout, alternative, &context, &concrete),
                };
                variants.push(variant);
            }
            self.binder.declarations.views[view].body.get_or_insert(Body::Enum(variants));
        }
        if let Some(&rule) = geometry.lowering.lowered.get(&(shape, true)).filter(|_| geometry.is_node_rule(shape)) {
            views
                .into_iter()
                .for_each(|view| add_instance(&mut self.binder.declarations.views[view].instances, &concrete, rule));
        }
    }

    fn define_struct(&mut self, view: usize, layout: usize, alternative: &'a Alternative, context: &Context<'a>) {
        let owner = self.binder.declarations.views[view].name.clone();
        let fields = self.binder.fields(alternative, context, &owner);
        self.binder.define_struct(view, layout, fields);
    }

    /// The type that the variant for an unnamed alternative holds.
    fn only_symbol(
        &mut self,
        rule: &str,
        layout: usize,
        alternative: &'a Alternative,
        context: &Context<'a>,
        concrete: &[ViewType],
    ) -> ViewType {
        let selection = self.binder.select(&alternative.items[0].term, context, Purpose::binding(&camel_case(rule)));
        self.binder.set_field(layout, VALUE_FIELD.into(), &selection.occurrences);
        // A variant finds its own node through what it holds, and `None` would not lead there.
        let may_be_none =
            matches!(selection.item, ViewType::Parameter(index) if matches!(concrete[index], ViewType::Optional(_)));
        if selection.count != Count::One || may_be_none {
            self.binder.report_once(alternative, problems::unnamed_alternative(alternative.span, rule));
        }
        selection.item
    }

    /// The layouts for the `count` alternatives of a rule. Those of an inlined rule are fields of its own layout.
    fn layouts_of(&mut self, shape: ShapeId, count: usize) -> Vec<usize> {
        if let Some(known) = self.layouts.get(&shape) {
            return known.clone();
        }
        let geometry = self.binder.geometry;
        let is_inlined = !geometry.is_node_rule(shape);
        let layout = |variant| {
            if is_inlined && count == 1 { self.binder.layout_of(shape) } else { self.binder.add_layout(variant) }
        };
        let layouts = (0..count).map(layout).collect_vec();
        if is_inlined && count > 1 {
            let mut ends = geometry.starts(shape);
            ends.push(geometry.extent(shape).length);
            let alternative = |(index, row): (usize, &Row)| Occurrence {
                start: ends[index],
                length: ends[index + 1] - ends[index],
                layout: Some(layouts[index]),
                may_be_empty: row.iter().all(|&(symbol, _)| geometry.extent(symbol).may_be_empty),
                ..Occurrence::default()
            };
            let own = self.binder.layout_of(shape);
            self.binder.set_field(
                own,
                VALUE_FIELD.into(),
                &geometry.rows(shape).iter().enumerate().map(alternative).collect_vec(),
            );
        }
        self.layouts.insert(shape, layouts.clone());
        layouts
    }
}

fn add_instance(instances: &mut Vec<Instance>, arguments: &[ViewType], rule: RuleId) {
    match instances.iter_mut().find(|instance| instance.arguments == arguments) {
        Some(instance) => instance.rules.push(rule),
        None => instances.push(Instance { arguments: arguments.to_vec(), rules: vec![rule] }),
    }
}

/// Replaces the parameters in `ty` by `arguments`, and adds the number of its parts to `size`.
fn substitute(ty: &mut ViewType, arguments: &[ViewType], size: &mut usize) {
    *size += 1;
    match ty {
        &mut ViewType::Parameter(index) => {
            *ty = arguments[index].clone();
            substitute(ty, &[], size);
        }
        ViewType::View(_, parts) => parts.iter_mut().for_each(|part| substitute(part, arguments, size)),
        ViewType::Optional(item) | ViewType::Many(item) => substitute(item, arguments, size),
        ViewType::Node => {}
    }
}
