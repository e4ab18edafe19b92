//! Orders the actions whose types are left to rustc's inference.
//!
//! In `list -> items:(n:INT { n.len() })* { items.iter().sum() }`, nobody writes the type of the group. No function
//! can name it, so both actions become closures, defined in each function that runs them. rustc checks a body from
//! top to bottom, and must know the type of `items` before it meets `items.iter()`. So a closure must come after the
//! closures that make its arguments.

use crate::model::value::{Action, Value};
use crate::model::{Grammar, Production};
use crate::support::collections::{CollectVec, SortedSet};
use crate::support::graph::Components;
use crate::support::ids::{ActionId, Id, TypeId};

/// How the inferred types and their closures depend on one another.
#[derive(Debug)]
pub struct Inference {
    /// For each type, a number that it shares with all types whose inference it takes part in.
    family: Vec<usize>,
    /// Pairs of types where a value of the second is passed on as the first.
    equal: SortedSet<(TypeId, TypeId)>,
    /// The closures, each with one of its inferred types, after those that it depends on.
    closures: Vec<(ActionId, TypeId)>,
}

/// What a function must declare before it can work with some inferred types.
#[derive(Debug, Default)]
pub struct Prelude {
    /// The inferred types. Each comes after its parts.
    pub types: Vec<TypeId>,
    /// Pairs of types that rustc must be told are the same.
    pub equal: Vec<(TypeId, TypeId)>,
    /// The actions to define as closures, in this order.
    pub closures: Vec<ActionId>,
}

impl Inference {
    pub(super) fn new(grammar: &Grammar) -> Self {
        let equal = equal_types(grammar);
        let needs = needs(grammar, &equal);
        let mut both_ways = needs.clone();
        for (node, needed) in needs.iter().enumerate() {
            needed.iter().for_each(|&other| both_ways[other].push(node));
        }
        let mut order = Components::new(&needs).members;
        order.iter_mut().for_each(|members| members.sort_unstable());
        let closure = |node: usize| {
            let action = ActionId::new(node.checked_sub(grammar.types.len())?);
            Some((action, inferred_types(grammar, &grammar.actions[action]).next()?))
        };
        let closures = order.concat().into_iter().filter_map(closure).collect_vec();
        Self { family: Components::new(&both_ways).of, equal, closures }
    }

    /// The declarations for a function that works with the inferred types `used`.
    pub fn prelude(&self, grammar: &Grammar, used: &[TypeId]) -> Prelude {
        if used.is_empty() {
            return Prelude::default();
        }
        let families: SortedSet<_> = used.iter().map(|ty| self.family[ty.index()]).collect();
        let is_needed = |ty: TypeId| is_inferred(grammar, ty) && families.contains(&self.family[ty.index()]);
        let equal = self.equal.iter().filter(|&&(wanted, given)| is_needed(wanted) || is_needed(given));
        Prelude {
            types: grammar.types.ids().filter(|&ty| is_needed(ty)).collect_vec(),
            equal: equal.copied().collect_vec(),
            closures: self.closures.iter().filter(|&&(_, ty)| is_needed(ty)).map(|&(action, _)| action).collect_vec(),
        }
    }
}

/// Whether all of an action's types can be written, so that it can be a function. If not, it is a closure.
pub fn is_function(grammar: &Grammar, action: &Action) -> bool {
    inferred_types(grammar, action).next().is_none()
}

/// The inferred types that applying `production` involves.
pub fn types_in(grammar: &Grammar, production: &Production) -> Vec<TypeId> {
    let mut types = Vec::new();
    for call in &production.calls {
        types.extend(inferred_types(grammar, &grammar.actions[call.action]));
    }
    types.extend(Some(grammar.rules[production.rule].ty).filter(|&ty| is_inferred(grammar, ty)));
    types
}

fn is_inferred(grammar: &Grammar, ty: TypeId) -> bool {
    !grammar.types[ty].nameable
}

fn inferred_types<'a>(grammar: &'a Grammar, action: &'a Action) -> impl Iterator<Item = TypeId> + 'a {
    let parameters = action.parameters.iter().map(|&(_, ty)| ty);
    parameters.chain([action.ty]).filter(|&ty| is_inferred(grammar, ty))
}

/// The type of each rule and that of a value which it passes on, where the two differ and one is inferred.
fn equal_types(grammar: &Grammar) -> SortedSet<(TypeId, TypeId)> {
    let mut equal = SortedSet::new();
    for production in grammar.productions.iter() {
        let given = match production.value {
            Value::Symbol(position) => grammar.type_of(production.symbols[position]),
            Value::Call(call) => grammar.actions[production.calls[call].action].ty,
            _ => continue,
        };
        let wanted = grammar.rules[production.rule].ty;
        if wanted != given && (is_inferred(grammar, wanted) || is_inferred(grammar, given)) {
            equal.insert((wanted, given));
        }
    }
    equal
}

/// A graph whose nodes are the types and then the actions. Each points to what rustc must have seen before it.
fn needs(grammar: &Grammar, equal: &SortedSet<(TypeId, TypeId)>) -> Vec<Vec<usize>> {
    let inferred = |types: Vec<TypeId>| types.into_iter().filter(|&ty| is_inferred(grammar, ty)).map(Id::index);
    let mut needs = grammar.types.iter().map(|ty| inferred(ty.kind.parts()).collect_vec()).collect_vec();
    for &(wanted, given) in equal.iter() {
        if is_inferred(grammar, wanted) && is_inferred(grammar, given) {
            needs[wanted.index()].push(given.index());
        }
    }
    for action in grammar.actions.iter() {
        let node = needs.len();
        needs.push(inferred(action.parameters.iter().map(|&(_, ty)| ty).collect_vec()).collect_vec());
        if is_inferred(grammar, action.ty) {
            needs[action.ty.index()].push(node);
        }
    }
    needs
}
