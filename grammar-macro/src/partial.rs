//! The public functions for input that is not one whole entry: `parse_prefix`, `parse_each`, `stream` and `complete`.
//!
//! They run on the LR table, whatever the back end. All are `inline`, so a program that calls none compiles none.

use crate::context::Signature;
use crate::items::{self, Inputs};
use crate::names::{local, number, relocated};
use crate::unit::Unit;
use crate::{evaluate, state};
use grammar_core::model::Entry;
use grammar_core::support::ids::TypeId;
use proc_macro2::{Ident, Literal, TokenStream};

/// One more `impl` for each entry's struct. `backtrack` has none of these functions, as it may not read from left to right.
pub fn functions(unit: &Unit) -> TokenStream {
    let entries = items::entries(unit);
    let Some((first, _)) = entries.first() else { return TokenStream::new() };
    if unit.built.is_some_and(|built| built.parser.backtracks()) {
        return TokenStream::new();
    }
    let kind = items::item_name(first, "Symbol");
    let inputs = Inputs::new(unit, &entries);
    // `complete` has one parameter more than the other functions that take no context.
    let allow = items::allow_many_parameters(unit, unit.grammar.options.context.parameters.len().max(1));
    let lexes = unit.foreign.is_none();
    let implementation = |(index, (entry, ty)): (usize, &(Entry, TypeId))| {
        let writer = Writer::new(unit, &inputs, index, entry, *ty);
        let name = &writer.name;
        let prefix = writer.parse_prefix();
        let each = can_reuse_context(unit).then(|| writer.parse_each());
        let complete = lexes.then(|| writer.complete(&kind));
        let (stream, reader) = lexes.then(|| writer.stream(allow.as_ref())).unzip();
        code!(#allow impl #name { #prefix #each #stream #complete } #reader)
    };
    let implementations = entries.iter().enumerate().map(implementation);
    let starts = unit.built.filter(|_| lexes).map(|built| {
        let bytes = Literal::byte_string(&grammar_core::pack::rule_starts(built.parser));
        code!(const __GRAMMAR_STARTS: &[__rt::u8] = #bytes;)
    });
    let shadows = &inputs.shadows;
    code!({ #shadows #starts #(#implementations)* })
}

/// Whether the context can be passed on more than once. Only a grammar without actions compiles with one that cannot.
fn can_reuse_context(unit: &Unit) -> bool {
    let parameters = &unit.grammar.options.context.parameters;
    !unit.grammar.actions.is_empty() || parameters.iter().all(|(_, ty)| ty.to_string().starts_with('&'))
}

/// Writes the functions of one entry.
struct Writer<'a> {
    unit: &'a Unit<'a>,
    inputs: &'a Inputs,
    index: usize,
    ty: TypeId,
    name: Ident,
    visibility: TokenStream,
}

impl<'a> Writer<'a> {
    fn new(unit: &'a Unit<'a>, inputs: &'a Inputs, index: usize, entry: &Entry, ty: TypeId) -> Self {
        let name = items::item_name(entry, "Parser");
        let visibility = relocated(entry.visibility.clone(), name.span());
        Self { unit, inputs, index, ty, name, visibility }
    }

    /// The body that `write` gives for the parser's extension, or after an error a stub that uses the context.
    fn body(&self, write: impl FnOnce(TokenStream) -> TokenStream) -> TokenStream {
        let context = &self.unit.arguments;
        self.unit.built.map_or_else(|| code!({ let _ = (#context); __rt::missing() }), |it| write(items::extension(it)))
    }

    /// An expression for the next of `entries`: the `Option` of a value or an error.
    fn next_entry(&self, extension: &TokenStream) -> TokenStream {
        let request = items::request(self.unit, self.index);
        let driver =
            code!(__rt::Entries::driver::<#extension, _, _>(&mut entries, request, input, __grammar_lex_inline));
        let call = evaluate::call(self.unit, &driver);
        let value = evaluate::result(self.unit, self.ty);
        let result = items::with_action_errors(self.unit, code!(output.map(|mut operands| #value)));
        code!({ #request #call output.map(|output| { #result }) })
    }

    fn parse_prefix(&self) -> TokenStream {
        let Self { unit, visibility, inputs: Inputs { parameters, prologue, .. }, .. } = self;
        let Unit { public: Signature { generics, parameters: context, .. }, where_clause, source, error, .. } = unit;
        let value = &unit.types[self.ty];
        let index = number(self.index);
        let tokens = items::foreign_tokens(unit);
        let body = self.body(|extension| {
            let next = self.next_entry(&extension);
            code! {
                #tokens
                let mut entries = __rt::Entries::prefix(__GRAMMAR_TABLES, #index);
                let next = #next;
                next.unwrap_or_else(__rt::missing).map(|value| (value, __rt::Entries::rest(&entries, input)))
            }
        });
        code! {
            /// Parses the input up to the first token that cannot go on. Gives the value, and all after its last token.
            ///
            /// # Errors
            ///
            /// That token, if what comes before it is not complete. Otherwise the first action that fails.
            #[inline]
            #visibility fn parse_prefix<#generics>(#parameters #context)
                -> __rt::Result<(#value, &'input #source), __rt::ParseError<#error>> #where_clause { #prologue #body }
        }
    }

    fn parse_each(&self) -> TokenStream {
        let Self { unit, visibility, inputs: Inputs { parameters, prologue, .. }, .. } = self;
        let Unit { public: Signature { generics, parameters: context, .. }, where_clause, error, .. } = unit;
        let value = &unit.types[self.ty];
        let index = number(self.index);
        let tokens = items::foreign_tokens(unit);
        let entries =
            unit.built.map(|_| code!(#tokens let mut entries = __rt::Entries::each(__GRAMMAR_TABLES, #index);));
        let next = self.body(|extension| self.next_entry(&extension));
        code! {
            /// Parses one entry after another, until the input ends or one of them fails.
            #[inline]
            #visibility fn parse_each<#generics>(#parameters #context)
                -> impl __rt::Iterator<Item = __rt::Result<#value, __rt::ParseError<#error>>> #where_clause
            {
                #prologue
                #entries
                __rt::from_fn(move || #next)
            }
        }
    }

    fn complete(&self, kind: &Ident) -> TokenStream {
        let Self { unit, visibility, inputs: Inputs { parameters, prologue, .. }, .. } = self;
        let body = if unit.built.is_some() {
            let request = items::request(unit, self.index);
            code!(#request __rt::Request::complete(request, caret, __GRAMMAR_KINDS, __GRAMMAR_STARTS, __GRAMMAR_COMPILED))
        } else {
            code!(__rt::missing())
        };
        code! {
            /// Tells what can stand at the byte offset of a caret, going on after any errors before it. No action runs.
            #[inline]
            #visibility fn complete<'input>(#parameters caret: __rt::usize) -> __rt::Completion<#kind> { #prologue #body }
        }
    }

    /// The function `stream`, and the items that it needs.
    fn stream(&self, allow: Option<&TokenStream>) -> (TokenStream, TokenStream) {
        let Self { unit, visibility, name, .. } = self;
        let Unit { public: Signature { generics, parameters: context, .. }, where_clause, source, error, .. } = unit;
        let parameters = state::parameters(unit);
        let state_type = state::tuple_type(unit);
        let (initials, initial) = state::initial(unit);
        if state_type.to_string().contains("'input") {
            // rustc checks a bound with `for` only where the function is called.
            let refusal = code! {
                /// Cannot be called: the state borrows from the input, which a stream does not keep.
                #[inline]
                #visibility fn stream<'input>(#parameters) where for<'__any> &'__any (): __rt::OwnedState { #initials let _ = #initial; }
            };
            return (refusal, TokenStream::new());
        }
        let reader = local("GrammarStream", self.index);
        let index = number(self.index);
        let tables = if unit.built.is_some() { code!(__GRAMMAR_TABLES) } else { code!(__rt::missing()) };
        let function = code! {
            /// Makes a stream, which parses one entry after another from input that arrives in chunks.
            #[inline]
            #visibility fn stream<'input>(#parameters) -> __rt::Stream<Self> {
                #initials
                let copies = __rt::Vec::from([#initial]);
                __rt::Stream::__grammar_new(#reader(__rt::Records::new::<#source>(#tables, #index), copies))
            }
        };
        let value = &unit.types[self.ty];
        let next = self.body(|extension| self.next_record(&extension));
        let items = code! {
            /// The part of a stream that depends on its grammar.
            pub struct #reader(__rt::Records, __rt::Vec<#state_type>);
            #[automatically_derived]
            impl __rt::Streaming for #name {
                type Reader = #reader;
                #[inline]
                fn __grammar_records(reader: &mut #reader) -> &mut __rt::Records { &mut reader.0 }
            }
            #allow
            impl #reader {
                /// The next record, or `None` if more input must come first, or none is left, or there has been an error.
                #[inline]
                #visibility fn next<#generics>(&'input mut self, #context)
                    -> __rt::Option<__rt::Result<#value, __rt::ParseError<#error>>> #where_clause { #next }
            }
        };
        (function, items)
    }

    /// The body of a stream's `next`.
    fn next_record(&self, extension: &TokenStream) -> TokenStream {
        let Unit { source, error, .. } = self.unit;
        let request = items::request(self.unit, self.index);
        let probed = code!(probe.__grammar_comparison(), probe.__grammar_take_span());
        let driver =
            code!(__rt::Turn::driver::<#extension, _, _, _>(turn, request, input, __grammar_lex_inline, #probed));
        let call = evaluate::call(self.unit, &driver);
        let value = evaluate::result(self.unit, self.ty);
        let (resume, pause) = state::resumption(self.unit, &code!(self.1)).unzip();
        code! {
            let (input, turn) = __rt::Records::turn::<#source>(&mut self.0)?;
            #resume
            #request
            let probe = __rt::Probe::<#error>::NEW;
            #call
            #pause
            output.map(|output| output.map(|mut operands| #value))
        }
    }
}
