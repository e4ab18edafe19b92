//! The `descent` back end: a function for each routine of the rewritten grammar.
//!
//! A function takes the position of its first token and returns that of the next, with its value, so the
//! position stays in a register. On any failure it returns `None`, and the runtime finds out why.

mod body;
mod decision;
mod tokens;

use crate::evaluate;
use crate::lexer::LexerCode;
use crate::names::{always_inline, item, number};
use crate::unit::{Built, Unit};
use body::Body;
use grammar_core::ids::{IdVec, InstanceId, RuleId};
use grammar_core::model::{Entry, Grammar};
use grammar_core::topdown::{Arm, Exit, Step, TopDown};
use proc_macro2::TokenStream;
use tokens::Tokens;

pub struct Descent<'a> {
    unit: &'a Unit<'a>,
    built: Built<'a>,
    top_down: &'a TopDown,
    tokens: Tokens<'a>,
    /// Each rule's instances, in the order of their variants.
    instances: IdVec<RuleId, Vec<InstanceId>>,
}

/// Rules such that every cycle of calls passes through one. Their functions watch the stack.
pub fn guarded(grammar: &Grammar, top_down: &TopDown) -> Vec<RuleId> {
    #[derive(Clone, Copy, PartialEq)]
    enum Visit {
        New,
        Open,
        Done,
    }
    let mut visits = IdVec::<RuleId, Visit>::filled(grammar.rules.len(), Visit::New);
    let mut guarded = std::collections::BTreeSet::new();
    let mut pending: Vec<_> = grammar.entries.iter().map(|entry| (entry.start, Visit::Open)).collect();
    // A long chain of calls without a cycle can use up the stack too.
    const LONGEST_UNGUARDED: usize = 64;
    let mut depth = 0;
    while let Some((rule, next)) = pending.pop() {
        match (visits[rule], next) {
            (_, Visit::Done) => (visits[rule], depth) = (Visit::Done, depth - 1),
            (Visit::Open, _) => _ = guarded.insert(rule),
            (Visit::New, _) => {
                (visits[rule], depth) = (Visit::Open, depth + 1);
                guarded.extend((depth % LONGEST_UNGUARDED == 0).then_some(rule));
                pending.push((rule, Visit::Done));
                pending.extend(top_down.plan.callees(rule).map(|callee| (callee, Visit::Open)));
            }
            _ => {}
        }
    }
    guarded.into_iter().collect()
}

/// The body of an entry's `parse`.
pub fn entry(unit: &Unit, entry: &Entry) -> TokenStream {
    let (function, generics, arguments) =
        (item("rule", entry.start), &unit.generic_arguments, unit.parsing_arguments());
    let max_depth = unit.grammar.options.max_depth;
    code! {
        let mut parser = __rt::Descent::new(request);
        let (bytes, start) = (parser.lexer.bytes, parser.lexer.start());
        let at = __grammar_advance(&mut parser, bytes, start);
        match #function::<#generics>(&mut parser, input, at, #max_depth, #arguments) {
            __rt::Some((_, value)) => __rt::Ok(value),
            __rt::None => __rt::Err(parser.into_error(request)),
        }
    }
}

pub fn functions(unit: &Unit, built: Built, lexer: &LexerCode) -> Option<TokenStream> {
    let top_down = built.descent()?;
    let mut instances = IdVec::<RuleId, Vec<InstanceId>>::filled(unit.grammar.rules.len(), Vec::new());
    top_down.instances.entries().for_each(|(id, instance)| instances[instance.rule].push(id));
    let descent = Descent { unit, built, top_down, tokens: Tokens::new(unit, lexer, top_down), instances };
    let rules = unit.grammar.rules.ids().filter(|&rule| !descent.instances[rule].is_empty());
    Some([descent.tokens.functions()].into_iter().chain(rules.map(|rule| descent.function(rule))).collect())
}

impl Descent<'_> {
    /// An expression for one of `values`, by the variant of the function that it is in.
    fn by_variant(values: Vec<usize>) -> TokenStream {
        let literals = values.iter().copied().map(number);
        if values.iter().all(|&value| value == values[0]) {
            let only = number(values[0]);
            code!(#only)
        } else {
            code!(const { &[#(#literals),*] }[variant as __rt::usize])
        }
    }

    /// An expression for the next position and the value of `callee`.
    fn call(&self, caller: RuleId, callee: RuleId, nesting: usize, site: usize) -> TokenStream {
        let instances = &self.top_down.instances;
        let variants =
            self.instances[caller].iter().map(|&instance| instances[instances[instance].callees[site]].variant);
        let variant = (self.instances[callee].len() > 1).then(|| Self::by_variant(variants.collect())).into_iter();
        let levels = number(nesting);
        let depth = match nesting {
            0 => code!(depth_left),
            _ => code!(if depth_left < #levels { return parser.too_deep(at) } else { depth_left - #levels }),
        };
        let (function, generics, arguments) =
            (item("rule", callee), &self.unit.generic_arguments, self.unit.parsing_arguments());
        code!({ let depth_left = #depth; #function::<#generics>(parser, source, at, depth_left, #(#variant,)* #arguments)? })
    }

    /// Whether `steps` call `rule` itself, in the same context, and then only reduce and return.
    fn is_last_call(&self, rule: RuleId, steps: &[Step], exit: Exit) -> bool {
        let [Step::Call { rule: callee, nesting: 0, site }, after @ ..] = steps else { return false };
        *callee == rule
            && exit == Exit::Return
            && after.iter().all(|step| matches!(step, Step::Reduce(_)))
            && self.instances[rule].iter().all(|&instance| self.top_down.instances[instance].callees[*site] == instance)
    }

    /// Whether `rule` is a list written as right recursion, which then runs as a loop. A rule that
    /// cannot be empty and starts with its token, such as a prefix operator, is seldom long enough to gain.
    fn unrolls(&self, rule: RuleId) -> bool {
        let plan = &self.top_down.plan;
        let is_prefix = |arm: &Arm, position| {
            position == 1 && matches!(arm.steps[0], Step::Token(_)) && !self.built.parser.analysis.sets.nullable[rule]
        };
        let is_list = |choice, arm: &Arm| {
            (0..arm.steps.len()).any(|at| {
                self.is_last_call(rule, &arm.steps[at..], arm.exit)
                    && !(choice == plan.start(rule) && is_prefix(arm, at))
            })
        };
        plan.choices_of(rule).any(|choice| plan.choices[choice].arms.iter().any(|arm| is_list(choice, arm)))
    }

    /// The arms that a recursive rule's callers get a copy of, so that a lone token costs no call.
    fn leaf_arms(&self, rule: RuleId) -> Option<Vec<bool>> {
        let start = &self.top_down.plan.choices[self.top_down.plan.start(rule)];
        let is_leaf = |arm: &Arm| {
            arm.exit == Exit::Return
                && matches!(arm.steps[..], [Step::Token(_), ..])
                && arm.steps[1..].iter().all(|step| matches!(step, Step::Reduce(_)))
        };
        let leaves: Vec<_> = start.arms.iter().map(is_leaf).collect();
        let is_mixed = leaves.contains(&true) && self.top_down.plan.callees(rule).next().is_some();
        (is_mixed && start.regions.is_empty() && self.tokens.is_small() && !self.unrolls(rule)).then_some(leaves)
    }

    fn function(&self, rule: RuleId) -> TokenStream {
        let Unit { grammar, generics, generic_arguments, source, error, .. } = self.unit;
        let returned = grammar.entries.iter().find(|entry| entry.start == rule).map_or(rule, |entry| entry.rule);
        let (ty, parameters) = (&self.unit.types[grammar.rules[returned].ty], self.unit.parsing_parameters());
        let variant: Vec<_> = (self.instances[rule].len() > 1).then(|| code!(variant)).into_iter().collect();
        let signature = code! {
            <#generics>(
                parser: &mut __rt::Descent<'_, #error>,
                source: &'input #source,
                mut at: __rt::usize,
                depth_left: __rt::u32,
                #(#variant: __rt::u32,)*
                #parameters
            ) -> __rt::Option<(__rt::Position, #ty)>
        };
        let arguments = self.unit.parsing_arguments();
        let hand_over =
            |name| code!(return #name::<#generic_arguments>(parser, source, at, depth_left, #(#variant,)* #arguments););
        let function = |name, body| code!(fn #name #signature { let bytes = __rt::Source::bytes(source); #body });

        let (name, by_table, inner) = (item("rule", rule), item("table", rule), item("inner", rule));
        let (mut functions, mut guard) = (TokenStream::new(), None);
        if self.unit.guarded.binary_search(&rule).is_ok() {
            let (fallback, hand_over) = (function(&by_table, self.by_table(rule)), hand_over(&by_table));
            functions.extend(code!(#[cold] #[inline(never)] #fallback));
            guard = Some(code!(if parser.is_deep() { #hand_over }));
        }
        let leaves = self.leaf_arms(rule);
        let body = Body::emit(self, rule, &|arm| leaves.as_ref().is_none_or(|leaves| !leaves[arm]), None);
        if let Some(leaves) = &leaves {
            let (head, inline) = (
                function(&name, Body::emit(self, rule, &|arm| leaves[arm], Some(&hand_over(&inner)))),
                always_inline(),
            );
            functions.extend(code!(#inline #head));
        }
        let main = function(if leaves.is_some() { &inner } else { &name }, code!(#guard #body));
        code!(#functions #main)
    }

    /// Statements that parse `rule` by the predictive table.
    fn by_table(&self, rule: RuleId) -> TokenStream {
        let addresses = self.instances[rule].iter().map(|&instance| self.built.packed.addresses[instance].into());
        let address = Self::by_variant(addresses.collect());
        let driver = code!(__rt::Resume { lex: __grammar_lex, descent: &mut *parser, source, address: #address, at, depth_left });
        let (call, value) =
            (evaluate::call(self.unit, &driver), evaluate::result(self.unit, self.unit.grammar.rules[rule].ty));
        let next = self.tokens.after_table();
        code! {
            #call
            let mut operands = output?;
            __rt::Some((__rt::Position::new(#next), #value))
        }
    }
}
