//! The `descent` back end: a function for each routine of the rewritten grammar.
//!
//! A function takes the position of its first token and returns that of the next, with its value, so the
//! position stays in a register. On any failure it returns `None`, and the runtime finds out why.

mod body;
mod decision;
mod function;
mod shapes;
mod tokens;

use crate::evaluate;
use crate::lexer::LexerCode;
use crate::names::item;
use crate::unit::{Built, Unit};
use function::Function;
use grammar_core::model::Grammar;
use grammar_core::support::collections::{CollectVec, SortedSet};
use grammar_core::support::ids::{IdVec, InstanceId, RuleId};
use grammar_core::topdown::TopDown;
use proc_macro2::{Ident, TokenStream};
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
    let mut guarded = SortedSet::new();
    let mut pending = grammar.entries.iter().map(|entry| (entry.start, Visit::Open)).collect_vec();
    // A long chain of calls without a cycle can use up the stack too.
    const LONGEST_UNGUARDED: usize = 64;
    let mut depth = 0;
    while let Some((rule, next)) = pending.pop() {
        match (visits[rule], next) {
            (_, Visit::Done) => (visits[rule], depth) = (Visit::Done, depth - 1),
            (Visit::Open, _) => _ = guarded.insert(rule),
            (Visit::New, _) => {
                visits[rule] = Visit::Open;
                depth = depth + 1;
                guarded.extend((depth % LONGEST_UNGUARDED == 0).then_some(rule));
                pending.push((rule, Visit::Done));
                pending.extend(top_down.plan.callees(rule).map(|callee| (callee, Visit::Open)));
            }
            _ => {}
        }
    }
    guarded.into_iter().collect_vec()
}

/// The body of an entry's `parse`.
pub fn entry(unit: &Unit, entry: usize) -> TokenStream {
    let function = item("rule", entry);
    let generics = &unit.generic_arguments;
    let arguments = unit.parsing_arguments();
    let max_depth = unit.grammar.options.max_depth;
    code! {
        let mut parser = __rt::Descent::new(request);
        let bytes = parser.lexer.bytes;
        let start = __rt::Lexer::start(&parser.lexer);
        let at = __grammar_advance(&mut parser, bytes, start);
        match #function::<#generics>(&mut parser, input, at, #max_depth, #arguments) {
            __rt::Some(parsed) => __rt::Ok(parsed.split().1),
            __rt::None => __rt::Err(parser.into_error(request)),
        }
    }
}

pub fn functions(unit: &Unit, built: Built, lexer: &LexerCode) -> Option<TokenStream> {
    let top_down = built.descent()?;
    let mut instances = IdVec::<RuleId, Vec<InstanceId>>::filled(unit.grammar.rules.len(), Vec::new());
    top_down.instances.entries().for_each(|(id, instance)| instances[instance.rule].push(id));
    let descent = Descent { unit, built, top_down, tokens: Tokens::new(unit, lexer, top_down), instances };
    let mut functions = descent.tokens.functions();
    for id in top_down.instances.ids() {
        let function = Function::of(&descent, id);
        functions.extend((function.instances[0] == id).then(|| function.items()));
    }
    functions.extend(unit.guarded.iter().map(|&rule| descent.by_table(rule)));
    Some(functions)
}

impl Descent<'_> {
    /// Whether precedence leaves some part of `rule` no way to start or to end, so that the code after that part is dead.
    fn has_dead_arm(&self, rule: RuleId) -> bool {
        let top_down = self.top_down;
        top_down.plan.choices_of(rule).any(|choice| {
            let mut arms = self.instances[rule].iter().flat_map(|&id| &top_down.decision(id, choice).arms);
            arms.any(|tokens| tokens.is_empty())
        })
    }

    /// A function that parses a value of `rule`'s type, with `extra` parameters.
    fn define(&self, name: &Ident, rule: RuleId, extra: &TokenStream, body: &TokenStream) -> TokenStream {
        let Unit { grammar, generics, source, error, .. } = self.unit;
        let ty = &self.unit.types[grammar.rules[rule].ty];
        let parameters = self.unit.parsing_parameters();
        let use_context = self.unit.use_context();
        let allow = self.has_dead_arm(rule).then(|| code!(#[allow(unreachable_code)]));
        code! {
            #allow
            fn #name<#generics>(
                parser: &mut __rt::Descent<'_, #error>,
                source: &'input #source,
                mut at: __rt::usize,
                depth_left: __rt::u32,
                #extra
                #parameters
            ) -> __rt::Option<__rt::Parsed<#ty>> {
                #use_context
                let bytes = __rt::Source::bytes(source);
                #body
            }
        }
    }

    /// A call of a function that [`Self::define`] made.
    fn invoke(&self, name: &Ident, extra: &TokenStream) -> TokenStream {
        let generics = &self.unit.generic_arguments;
        let arguments = self.unit.parsing_arguments();
        code!(#name::<#generics>(parser, source, at, depth_left, #extra #arguments))
    }

    /// The function that parses `rule` by the predictive table.
    fn by_table(&self, rule: RuleId) -> TokenStream {
        let driver = code!(__rt::Resume { descent: &mut *parser, source, address, at, depth_left });
        let call = evaluate::call(self.unit, &driver);
        let next = self.tokens.after_table();
        let value = evaluate::result(self.unit, self.unit.grammar.rules[rule].ty);
        let body = code!(#call let mut operands = output?; __rt::Parsed::some(#next, #value));
        let function = self.define(&item("table", rule), rule, &code!(address: __rt::u16,), &body);
        code!(#[cold] #[inline(never)] #function)
    }
}
