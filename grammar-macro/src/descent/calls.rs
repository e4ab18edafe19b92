//! The signature that all parsing functions share, and calls of them.

use crate::names::{item, number};
use crate::unit::Unit;
use grammar_core::plan::descent::Target;
use grammar_core::support::ids::RuleId;
use proc_macro2::{Ident, TokenStream};

/// A function that parses a value of `rule`'s type, with `extra` parameters.
pub fn define(unit: &Unit, name: &Ident, rule: RuleId, extra: &TokenStream, body: &TokenStream) -> TokenStream {
    let Unit { grammar, generics, where_clause, source, error, .. } = unit;
    let ty = &unit.types[grammar.rules[rule].ty];
    let parameters = unit.parsing_parameters();
    let use_context = unit.use_context();
    code! {
        fn #name<#generics>(
            parser: &mut __rt::Descent<'_, #error>,
            source: &'input #source,
            mut at: __rt::usize,
            depth_left: __rt::u32,
            #extra
            #parameters
        ) -> __rt::Option<__rt::Parsed<#ty>> #where_clause {
            #use_context
            let bytes = __rt::Source::bytes(source);
            #body
        }
    }
}

/// A call of a function that [`define`] made.
pub fn invoke(unit: &Unit, name: &Ident, extra: &TokenStream) -> TokenStream {
    let generics = &unit.generic_arguments;
    let arguments = unit.parsing_arguments();
    code!(#name::<#generics>(parser, source, at, depth_left, #extra #arguments))
}

/// An expression for one of `values`, by the variant of the function that it is in.
pub fn by_variant(values: &[usize]) -> TokenStream {
    let first = number(values[0]);
    let all = values.iter().copied().map(number);
    if values.iter().all(|&value| value == values[0]) {
        code!(#first)
    } else {
        code!(const { &[#(#all),*] }[variant as __rt::usize])
    }
}

/// An expression for the next position and the value of a call that goes `nesting` levels deeper.
pub fn call(unit: &Unit, target: &Target, nesting: usize) -> TokenStream {
    let call = match target {
        &Target::Fixed(function) => invoke(unit, &item("rule", function), &code!()),
        Target::Variants(function, variants) => {
            let variant = by_variant(variants);
            invoke(unit, &item("rule", *function), &code!(#variant,))
        }
        Target::Functions(functions) => {
            let cases = functions.iter().enumerate().map(|(variant, &function)| {
                let variant = number(variant);
                let call = invoke(unit, &item("rule", function), &code!());
                code!(#variant => #call,)
            });
            code!((match variant { #(#cases)* _ => __rt::None }))
        }
    };
    if nesting == 0 {
        return code!(#call?);
    }
    let levels = number(nesting);
    code!({
        if depth_left < #levels { return parser.too_deep(at); }
        let depth_left = depth_left - #levels;
        #call?
    })
}
