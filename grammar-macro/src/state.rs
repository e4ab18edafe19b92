//! `#![state(…)]`: the user's effects, conditions and scans, as the three functions that the runtime calls.
//!
//! The runtime sees all variables of the state as one tuple. An effect sees each as `&mut`, and a closure as `&`.

use crate::elision::{self, FromInput};
use crate::names::{number, ours_at};
use crate::unit::Unit;
use grammar_core::model::effect::Effect;
use grammar_core::support::collections::CollectVec;
use grammar_core::syntax::StateVariable;
use proc_macro2::{Delimiter, Group, TokenStream};

fn type_of(variable: &StateVariable) -> TokenStream {
    elision::named(variable.ty.clone(), &mut FromInput)
}

/// The parameters that every public function has for the state, each followed by a comma.
pub fn parameters(unit: &Unit) -> TokenStream {
    let parameter = |variable: &StateVariable| {
        let name = &variable.name;
        let ty = type_of(variable);
        variable.initial.is_none().then(|| code!(#name: #ty,))
    };
    unit.grammar.options.state.iter().filter_map(parameter).collect()
}

/// The type of all variables together.
pub fn tuple_type(unit: &Unit) -> TokenStream {
    let types = unit.grammar.options.state.iter().map(type_of);
    code!((#(#types,)*))
}

/// The statements that run the initial expressions, and then the tuple of the variables.
pub fn initial(unit: &Unit) -> (TokenStream, TokenStream) {
    let variables = &unit.grammar.options.state;
    let initials = variables.iter().filter_map(|variable @ StateVariable { name, initial, .. }| {
        let ty = type_of(variable);
        initial.as_ref().map(|initial| code!(let #name: #ty = #initial;))
    });
    let names = variables.iter().map(|variable| &variable.name);
    (initials.collect(), code!((#(#names,)*)))
}

/// Statements that make the state from those parameters and the initial expressions. Empty if there is no state.
pub fn creation(unit: &Unit) -> TokenStream {
    if !unit.grammar.has_state() {
        return TokenStream::new();
    }
    let (initials, tuple) = initial(unit);
    code! {
        #initials
        let copies = __rt::Copies::new(#tuple, input, __grammar_effect, __grammar_when, __grammar_state_scan);
    }
}

/// In place of [`creation`], the statements that take the state from where a stream has `kept` it, and put it back.
pub fn resumption(unit: &Unit, kept: &TokenStream) -> Option<(TokenStream, TokenStream)> {
    let copies = code!(__rt::Copies::resume(&mut #kept, input, __grammar_effect, __grammar_when, __grammar_state_scan));
    unit.grammar.has_state().then(|| (code!(let copies = #copies;), code!(#kept = __rt::Copies::pause(copies);)))
}

/// What follows the making of a `Request`, to give it the state that [`creation`] has made.
pub fn attachment(unit: &Unit) -> Option<TokenStream> {
    unit.grammar.has_state().then(|| code!(let request = __rt::Request::with_state(request, &copies);))
}

pub fn functions(unit: &Unit) -> TokenStream {
    let Unit { grammar, source, .. } = unit;
    let variables = &grammar.options.state;
    if !grammar.has_state() {
        return TokenStream::new();
    }
    let names = variables.iter().map(|variable| &variable.name).collect_vec();
    let tuple = tuple_type(unit);
    // The user's code need not use each variable.
    let unpack = match names[..] {
        [] => code!(let _ = state;),
        _ => code!(let (#(#names,)*) = state; let _ = (#(&#names,)*);),
    };
    let effects = grammar.effects.entries().map(|(id, effect)| {
        let id = number(id);
        let block = block(effect);
        code!(#id => { let _ = #block; })
    });
    let mut conditions = Vec::new();
    let mut scans = Vec::new();
    for (id, token) in grammar.tokens.entries() {
        let kind = number(id);
        conditions.extend(token.when.as_ref().map(|closure| code!(#kind => __rt::ask(text, #closure),)));
        let scan = token.scan.as_ref().filter(|_| token.scan_reads_state);
        scans.extend(scan.map(|closure| code!(#kind => __rt::ask(text, #closure),)));
    }
    code! {
        fn __grammar_effect<'input>(
            state: &mut #tuple,
            source: &'input #source,
            effect: __rt::u16,
            texts: &[__rt::Range<__rt::usize>],
        ) {
            #unpack
            match effect { #(#effects)* _ => {} }
        }
        fn __grammar_when<'input>(state: &#tuple, source: &'input #source, token: __rt::Token) -> ::core::primitive::bool {
            #unpack
            let text = __rt::Source::slice(source, token.start, token.end);
            match token.kind { #(#conditions)* _ => false }
        }
        fn __grammar_state_scan<'input>(
            state: &#tuple,
            source: &'input #source,
            token: __rt::Token,
        ) -> __rt::Option<__rt::usize> {
            #unpack
            let text = &source[token.start..];
            match token.kind { #(#scans)* _ => __rt::None }
        }
    }
}

/// The effect's block, which first binds its names to their texts or spans.
///
/// Its variables have their prefix already, so `hygiene` leaves it unopened, and fragments in it keep their grouping.
fn block(effect: &Effect) -> Group {
    let bindings = effect.parameters.iter().enumerate().map(|(index, parameter)| {
        let name = &parameter.binding.name;
        let mutable = &parameter.binding.mutable;
        let index = number(index);
        if parameter.is_span {
            code!(let #mutable #name = __texts[#index].start..texts[#index].end;)
        } else {
            code!(let #mutable #name = __rt::Source::slice(__source, __texts[#index].start, __texts[#index].end);)
        }
    });
    let statements = effect.code.stream();
    // The first statement keeps `unused_braces` off the user's block.
    let mut block = Group::new(Delimiter::Brace, code!(let _ = __texts; #(#bindings)* #statements));
    block.set_span(ours_at(effect.code.span()));
    block
}
