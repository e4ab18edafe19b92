//! Where a program defines its names. The partial views find them in a broken program too.

use crate::syntax::ProgramSymbol;
use crate::syntax::ast::partial::{Assignment, Def, DefHead, ForHead};
use std::collections::HashSet;

pub type Node<'tree> = grammar::Node<'tree, 'tree, ProgramSymbol>;

/// The first place that gives a name a value, in one scope.
#[derive(Clone, Copy)]
pub struct Definition<'tree> {
    pub name: Node<'tree>,
    /// The `def` statement that it is local to, unless it is global.
    pub scope: Option<Node<'tree>>,
    /// The `def` statement, if it names a function.
    pub function: Option<Node<'tree>>,
}

/// All definitions, in the order of the text.
pub fn definitions(root: Node<'_>) -> Vec<Definition<'_>> {
    let mut found = Vec::new();
    let mut seen = HashSet::new();
    let mut open_functions = Vec::<Node>::new();
    for node in root.descendants() {
        while open_functions.pop_if(|function| function.span().end <= node.span().start).is_some() {}
        let scope = open_functions.last().copied();
        let variable = |name| Definition { name, scope, function: None };
        if let Some(function) = Def::of(node) {
            let name = function.head().and_then(DefHead::name);
            found.extend(name.map(|name| Definition { name, scope, function: Some(node) }));
            open_functions.push(node);
        }
        found.extend(DefHead::of(node).into_iter().flat_map(DefHead::parameters).map(variable));
        found.extend(Assignment::of(node).and_then(Assignment::name).map(variable));
        found.extend(ForHead::of(node).and_then(ForHead::name).map(variable));
    }
    found.retain(|it| seen.insert((it.name.text(), it.scope.map(|scope| scope.span().start))));
    found
}

/// The definitions that code in `scope` sees: its own, and then the globals.
pub fn visible<'tree>(root: Node<'tree>, scope: Option<Node>) -> impl Iterator<Item = Definition<'tree>> {
    let mut visible = definitions(root);
    visible.retain(|it| it.scope.is_none_or(|own| scope.is_some_and(|scope| scope.span() == own.span())));
    visible.sort_by_key(|it| it.scope.is_none());
    visible.into_iter()
}

/// The `def` statements around `node`, innermost first. A function's own name lies outside it.
pub fn functions_around(node: Node<'_>) -> impl Iterator<Item = Node<'_>> {
    let functions = node.ancestors().filter_map(Def::of);
    functions.filter(move |function| function.head().and_then(DefHead::name) != Some(node)).map(Def::node)
}

/// The name of the function that a `def` statement defines.
pub fn name_of(function: Node<'_>) -> Option<&str> {
    Some(Def::of(function)?.head()?.name()?.text())
}
