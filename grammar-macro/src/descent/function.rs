//! One generated function, in the form that was planned for it.

use super::body::Body;
use super::calls::{by_variant, define, invoke};
use crate::evaluate;
use crate::names::{always_inline, item, number};
use crate::unit::{Built, Unit};
use grammar_core::pack::Packed;
use grammar_core::plan::descent::{Descent, Form, Function, Guard, Room};
use grammar_core::support::collections::CollectVec;
use grammar_core::topdown::TopDown;
use proc_macro2::TokenStream;

pub struct Printer<'a> {
    pub plan: &'a Descent,
    unit: &'a Unit<'a>,
    top_down: &'a TopDown,
    packed: &'a Packed,
}

impl<'a> Printer<'a> {
    /// `None` unless the back end is `descent`.
    pub fn new(unit: &'a Unit<'a>) -> Option<Self> {
        let Built { parser, packed, .. } = unit.built?;
        Some(Self { plan: unit.plan.descent.as_ref()?, unit, top_down: parser.top_down.as_ref()?, packed })
    }

    /// An expression that parses an entry. In a debug build, even its first frames may be too large for the stack.
    pub fn start(&self, entry: usize) -> TokenStream {
        let call = invoke(self.unit, &item("rule", entry), &code!());
        let (is_deep, by_table) = self.guard(&self.plan.functions[entry]);
        code!(if ::core::cfg!(debug_assertions) && #is_deep { #by_table } else { #call })
    }

    pub fn function(&self, function: &Function) -> TokenStream {
        let unit = self.unit;
        let name = item("rule", function.instances[0]);
        let has_variants = function.instances.len() > 1;
        let parameter = if has_variants { code!(variant: __rt::u32,) } else { code!() };
        let guard = function.is_guarded.then(|| self.guard(function));
        let guard = guard.map(|(is_deep, by_table)| code!(if #is_deep { return #by_table; }));
        let body = || Body::new(unit, self.top_down, &self.plan.tokens, function);
        let Form::Split(leaves) = &function.form else {
            let statements = body().statements(&|_| true);
            let inline = (function.form == Form::Inlined).then(always_inline);
            let definition = define(unit, &name, function.returns, &parameter, &code!(#guard #statements));
            return code!(#inline #definition);
        };
        let inner = item("inner", function.instances[0]);
        let hand_over = invoke(unit, &inner, &if has_variants { code!(variant,) } else { code!() });
        // Returning the call's result as it is would put the leaves' values in memory too.
        let hand_over = code!(let (next, value) = #hand_over?.split(); return __rt::Parsed::some(next, value););
        let head = define(unit, &name, function.returns, &parameter, &body().head(&|arm| leaves[arm], &hand_over));
        let rest = body().statements(&|arm| !leaves[arm]);
        let inner = define(unit, &inner, function.returns, &parameter, &code!(#guard #rest));
        let inline = always_inline();
        code!(#inline #head #inner)
    }

    /// A test of whether the machine stack is deep, and a call that hands the rule to the predictive table.
    fn guard(&self, function: &Function) -> (TokenStream, TokenStream) {
        let addresses = function.instances.iter().map(|&instance| self.packed.addresses[instance].into());
        let address = by_variant(&addresses.collect_vec());
        let by_table = invoke(self.unit, &item("table", function.rule), &code!(#address,));
        let room = self.plan.guard(function.rule).map(|guard| self.bytes(&guard.room));
        (code!(__rt::Descent::is_deep(parser, #room)), by_table)
    }

    /// A constant for the size of `room`.
    fn bytes(&self, room: &Room) -> TokenStream {
        let steps = number(room.steps);
        let values = room.values.iter().filter(|&&(ty, _)| self.unit.is_nameable(ty)).map(|&(ty, count)| {
            let ty = &self.unit.types[ty];
            let count = number(count);
            code!((#count, ::core::mem::size_of::<#ty>()))
        });
        code!(const { __rt::unoptimised_frames(#steps, &[#(#values),*]) })
    }

    /// The function that parses a guarded rule by the predictive table.
    pub fn by_table(&self, guard: &Guard) -> TokenStream {
        let unit = self.unit;
        let returns = guard.returns;
        let driver = code!(__rt::Resume { descent: &mut *parser, source, address, at, depth_left });
        let call = evaluate::call(unit, &driver);
        let value = evaluate::result(unit, unit.grammar.rules[returns].ty);
        let body = code!(#call let mut operands = output?; __rt::Parsed::some(__grammar_seen(parser), #value));
        let function = define(unit, &item("table", guard.rule), returns, &code!(address: __rt::u16,), &body);
        code!(#[cold] #[inline(never)] #function)
    }
}
