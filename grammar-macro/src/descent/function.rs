//! One generated function, in the form that was planned for it.

use super::body::Body;
use super::calls::{by_variant, define, invoke};
use super::tokens;
use crate::evaluate;
use crate::names::{always_inline, item};
use crate::unit::Unit;
use grammar_core::pack::Packed;
use grammar_core::plan::descent::{Form, Function, Tokens};
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::RuleId;
use grammar_core::topdown::TopDown;
use proc_macro2::TokenStream;

pub struct Printer<'a> {
    pub unit: &'a Unit<'a>,
    pub top_down: &'a TopDown,
    pub tokens: &'a Tokens,
    pub packed: &'a Packed,
}

impl Printer<'_> {
    pub fn function(&self, function: &Function) -> TokenStream {
        let unit = self.unit;
        let name = item("rule", function.instances[0]);
        let has_variants = function.instances.len() > 1;
        let parameter = if has_variants { code!(variant: __rt::u32,) } else { code!() };
        let guard = function.is_guarded.then(|| self.guard(function));
        let body = || Body::new(unit, self.top_down, self.tokens, function);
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

    /// A statement that hands the rule to the predictive table if the machine stack is deep.
    fn guard(&self, function: &Function) -> TokenStream {
        let addresses = function.instances.iter().map(|&instance| self.packed.addresses[instance].into());
        let address = by_variant(&addresses.collect_vec());
        let by_table = invoke(self.unit, &item("table", function.rule), &code!(#address,));
        code!(if __rt::Descent::is_deep(parser) { return #by_table; })
    }

    /// The function that parses `rule` by the predictive table.
    pub fn by_table(&self, rule: RuleId) -> TokenStream {
        let unit = self.unit;
        let driver = code!(__rt::Resume { descent: &mut *parser, source, address, at, depth_left });
        let call = evaluate::call(unit, &driver);
        let next = tokens::after_table(self.tokens);
        let value = evaluate::result(unit, unit.grammar.rules[rule].ty);
        let body = code!(#call let mut operands = output?; __rt::Parsed::some(#next, #value));
        let function = define(unit, &item("table", rule), rule, &code!(address: __rt::u16,), &body);
        code!(#[cold] #[inline(never)] #function)
    }
}
