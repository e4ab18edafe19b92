//! Bison's automaton, read from its XML report.

use crate::{Outcome, tools};
use roxmltree::{Document, Node};
use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;

pub const END: &str = "$end";

pub struct Rule {
    pub name: String,
    pub symbols: Vec<String>,
    /// The token that has the rule's precedence, if `%prec` gives it.
    pub prec: Option<String>,
}

#[derive(Default)]
struct State {
    successors: BTreeMap<String, usize>,
    /// `None` where `%nonassoc` rules a token out.
    reductions: BTreeMap<String, Option<usize>>,
}

pub struct Automaton {
    /// Rule 0 is `$accept: start $end`.
    pub rules: Vec<Rule>,
    /// Each line's associativity and tokens, loosest first.
    pub levels: BTreeMap<usize, (String, Vec<String>)>,
    pub shift_reduce: usize,
    pub reduce_reduce: usize,
    states: Vec<State>,
}

/// Whether Bison made this rule for a mid-rule action.
pub fn is_mid_rule(name: &str) -> bool {
    name.starts_with(['@', '$'])
}

fn elements<'a, 'x>(node: Node<'a, 'x>, name: &'static str) -> impl Iterator<Item = Node<'a, 'x>> {
    node.descendants().filter(move |node| node.has_tag_name(name))
}

fn attribute(node: Node, name: &str) -> String {
    node.attribute(name).unwrap_or_default().to_owned()
}

impl Automaton {
    /// `kind` is a value of `lr.type`.
    pub fn new(file: &Path, kind: &str) -> Outcome<Self> {
        let report = tools::scratch("report.xml")?;
        let mut bison = Command::new("bison");
        bison.args([format!("-Flr.type={kind}"), format!("--xml={}", report.display())]);
        tools::run(bison.arg("-o").arg(tools::scratch("report.c")?).arg(file))?;
        let text = std::fs::read_to_string(report)?;
        let document = Document::parse(&text)?;
        let texts = |node, name| elements(node, name).filter_map(|node| node.text()).map(str::to_owned);
        let rules = elements(document.root(), "rule").map(|rule| Rule {
            name: texts(rule, "lhs").collect(),
            symbols: texts(rule, "symbol").collect(),
            prec: rule.attribute("percent_prec").map(str::to_owned),
        });
        let levels = BTreeMap::new();
        let states = Vec::new();
        let mut automaton = Self { rules: rules.collect(), levels, shift_reduce: 0, reduce_reduce: 0, states };
        for token in elements(document.root(), "terminal").filter(|token| token.has_attribute("prec")) {
            let level = automaton.levels.entry(attribute(token, "prec").parse()?);
            level.or_insert((attribute(token, "assoc"), Vec::new())).1.push(attribute(token, "name"));
        }
        elements(document.root(), "state").try_for_each(|state| automaton.add_state(state))?;
        Ok(automaton)
    }

    fn add_state(&mut self, node: Node) -> Outcome<()> {
        let mut state = State::default();
        let mut losers = BTreeMap::<String, usize>::new();
        for transition in elements(node, "transition") {
            state.successors.insert(attribute(transition, "symbol"), attribute(transition, "state").parse()?);
        }
        for reduction in elements(node, "reduction") {
            let token = attribute(reduction, "symbol");
            let rule = attribute(reduction, "rule").parse().ok();
            match reduction.attribute("enabled") {
                Some("true") => _ = state.reductions.insert(token, rule),
                _ => *losers.entry(token).or_default() += 1,
            }
        }
        for (token, count) in losers {
            let lost_to_shift = usize::from(state.successors.contains_key(&token));
            self.shift_reduce += lost_to_shift;
            self.reduce_reduce += count - lost_to_shift;
        }
        state.reductions.extend(elements(node, "error").map(|error| (attribute(error, "symbol"), None)));
        self.states.push(state);
        Ok(())
    }

    pub fn state_count(&self) -> usize {
        self.states.len()
    }

    pub fn tokens(&self) -> BTreeSet<&str> {
        let rules: BTreeSet<_> = self.rules.iter().map(|rule| &rule.name).collect();
        let symbols = self.rules.iter().flat_map(|rule| &rule.symbols);
        symbols.filter(|symbol| !rules.contains(symbol) && *symbol != END).map(String::as_str).collect()
    }

    /// The rules that it reduces by, or the index of the token where it fails.
    pub fn parse(&self, tokens: &[&str]) -> Result<Vec<usize>, usize> {
        let mut stack = vec![0];
        let mut reduced = Vec::new();
        let top = |stack: &[usize]| &self.states[stack[stack.len() - 1]];
        for (index, &token) in tokens.iter().chain(&[END]).enumerate() {
            while !top(&stack).successors.contains_key(token) {
                let reductions = &top(&stack).reductions;
                let rule = reductions.get(token).or(reductions.get("$default")).copied().flatten().ok_or(index)?;
                stack.truncate(stack.len() - self.rules[rule].symbols.len());
                stack.push(top(&stack).successors[&self.rules[rule].name]);
                reduced.push(rule);
            }
            stack.push(top(&stack).successors[token]);
        }
        Ok(reduced)
    }
}
