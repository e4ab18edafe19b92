//! The public items, and the tables. After an error the items are still there, with stub bodies.

use crate::actions::MOST_PARAMETERS;
use crate::context::Signature;
use crate::names::{number, ours_at, relocated};
use crate::unit::{Built, Unit};
use crate::{descent, evaluate, lexer, state, views};
use grammar_core::model::Entry;
use grammar_core::pack::Kind;
use grammar_core::support::collections::{CollectVec, Set};
use grammar_core::support::ids::{Id, RuleId, TypeId};
use grammar_core::syntax::{Input, Name};
use proc_macro2::{Ident, Literal, Span, TokenStream};

/// The entries, with their value types. A rule that could not be read may have been meant as one too.
pub fn entries(unit: &Unit) -> Vec<(Entry, TypeId)> {
    let mut entries =
        unit.grammar.entries.iter().map(|entry| (entry.clone(), unit.grammar.rules[entry.rule].ty)).collect_vec();
    for text in unit.compilation.file.broken.iter() {
        let name = Name { text: text.clone(), ident: Ident::new("broken", Span::mixed_site()) };
        let rule = RuleId::new(0);
        let visibility = code!(pub);
        let entry = Entry { name, rule, start: rule, visibility, docs: TokenStream::new() };
        if entries.iter().all(|(other, _)| other.item_name("") != entry.item_name("")) {
            entries.push((entry, TypeId::UNKNOWN));
        }
    }
    entries
}

pub fn item_name(entry: &Entry, suffix: &str) -> Ident {
    Ident::new(&entry.item_name(suffix), ours_at(entry.name.ident.span()))
}

/// The variants of the enum of kinds. A name that is taken, or that Rust cannot spell, gets a `_` after it.
fn variants(unit: &Unit) -> Vec<(Ident, String)> {
    // Checking a derive takes rustc quadratic time and memory, which a grammar refused for its size must not wait for.
    const MOST_AFTER_ERRORS: usize = 2_000;
    let after_errors = || Kind::all(unit.grammar).into_iter().take(MOST_AFTER_ERRORS).collect_vec();
    let kinds = unit.built.map_or_else(after_errors, |built| built.packed.kinds.clone());
    let mut taken: Set<_> = ["self", "Self", "super", "crate", "_"].into_iter().map(String::from).collect();
    let variant = |kind: Kind| {
        let (mut text, span, doc) = match kind {
            Kind::Named(name) => (name.text.clone(), ours_at(name.ident.span()), format!("`{}`", name.text)),
            Kind::Anonymous => ("Anonymous".to_owned(), Span::mixed_site(), "A token without a name.".to_owned()),
            Kind::Error => ("Error".to_owned(), Span::mixed_site(), "What recovery skipped or gave up.".to_owned()),
        };
        while !taken.insert(text.clone()) {
            text.push('_');
        }
        (Ident::new_raw(&text, span), doc)
    };
    kinds.into_iter().map(variant).collect_vec()
}

/// A struct for each entry, the enum of kinds, and any module of views.
pub fn types(unit: &Unit, runtime: &TokenStream) -> TokenStream {
    let entries = entries(unit);
    let Some((first, _)) = entries.first() else { return TokenStream::new() };
    let parsers = entries.iter().map(|(entry, _)| {
        let Entry { visibility, docs, .. } = entry;
        let name = item_name(entry, "Parser");
        let summary = docs.is_empty().then(|| format!("The parser for `{}`.", entry.name.text)).into_iter();
        code! {
            #docs
            #(#[doc = #summary])*
            #[derive(::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug)]
            #visibility struct #name;
        }
    });
    let reach = |entry: &&Entry| match entry.visibility.to_string().replace(' ', "").as_str() {
        "pub" => 0,
        "pub(crate)" => 1,
        "pub(self)" => 3,
        _ => 2,
    };
    let widest = entries.iter().map(|(entry, _)| entry).min_by_key(reach);
    // An item that starts with a token from the user's own `macro_rules!` would be linted as theirs.
    let ours = |mut token: proc_macro2::TokenTree| {
        token.set_span(ours_at(token.span()));
        token
    };
    let visibility: TokenStream = widest.into_iter().flat_map(|entry| entry.visibility.clone()).map(ours).collect();
    let name = item_name(first, "Symbol");
    let Some(planned) = &unit.grammar.views else {
        let kinds = kinds(unit, &name, &visibility);
        return code!(#(#parsers)* #kinds);
    };
    // A module cannot see what is declared in the function around it, so the enum of kinds is declared inside.
    let kinds = kinds(unit, &name, &code!(pub));
    let mut module = planned.module.clone();
    module.set_span(ours_at(module.span()));
    let views = views::items(planned, runtime, &name, &unit.source);
    code! {
        #(#parsers)*
        #[doc(inline)]
        #visibility use #module::#name;
        /// Typed views of this grammar's trees.
        #visibility mod #module { #kinds #views }
    }
}

fn kinds(unit: &Unit, name: &Ident, visibility: &TokenStream) -> TokenStream {
    let (variants, docs): (Vec<_>, Vec<_>) = variants(unit).into_iter().unzip();
    code! {
        /// The kinds of node in this grammar's trees.
        #[derive(
            ::core::clone::Clone, ::core::marker::Copy, ::core::fmt::Debug, ::core::hash::Hash,
            ::core::cmp::PartialEq, ::core::cmp::Eq, ::core::cmp::PartialOrd, ::core::cmp::Ord,
        )]
        #visibility enum #name { #(#[doc = #docs] #variants,)* }
    }
}

pub fn tables(unit: &Unit, built: Built) -> TokenStream {
    let bytes = Literal::byte_string(&built.packed.bytes);
    let length = number(built.packed.bytes.len());
    let kind = item_name(&unit.grammar.entries[0], "Symbol");
    let variants = variants(unit).into_iter().map(|(variant, _)| variant);
    let scanners = unit.grammar.tokens.entries().filter_map(|(id, token)| {
        let kind = number(id);
        let function = token.scan.as_ref().filter(|_| !token.scan_reads_state)?;
        let source = &unit.source;
        Some(code!(#kind => { let scan: fn(&#source) -> __rt::Option<__rt::usize> = #function; scan(rest) }))
    });
    let scanners = scanners.collect_vec();
    let rest = if matches!(unit.grammar.options.input, Input::Bytes) { code!(input.bytes) } else { code!(input.text?) };
    let (scan, scan_function) = if scanners.is_empty() {
        (code!(__rt::None), None)
    } else {
        let function = code! {
            #[inline]
            fn __grammar_scan(kind: __rt::u16, input: __rt::Input<'_>, start: __rt::usize) -> __rt::Option<__rt::usize> {
                let rest = #rest.get(start..)?;
                match kind { #(#scanners)* _ => __rt::None }
            }
        };
        (code!(__rt::Some(__grammar_scan)), Some(function))
    };
    let extension = extension(built);
    // The bytes are a static so that there is one copy; the view of them is a constant so that it folds.
    code! {
        static __GRAMMAR_BYTES: [__rt::u8; #length] = *#bytes;
        const __GRAMMAR_TABLES: &__rt::Tables = &__rt::Tables::new(&__GRAMMAR_BYTES, #scan);
        const __GRAMMAR_KINDS: &[#kind] = &[#(#kind::#variants),*];
        const __GRAMMAR_COMPILED: __rt::Compiled = __rt::Compiled { lap: __grammar_lap, lex: __grammar_lex };
        #[inline]
        fn __grammar_lap(lap: &mut __rt::Lap<'_, '_>) {
            __rt::Lap::run::<#extension>(lap, __GRAMMAR_TABLES, __grammar_lex);
        }
        #scan_function
    }
}

/// The type of what the LR parser needs beside its stack.
pub fn extension(built: Built) -> TokenStream {
    if built.packed.is_general { code!(__rt::General<'_>) } else { code!(__rt::Plain) }
}

/// The attribute for functions that have the [`Inputs`] and so many `more` parameters, if Clippy would object to them.
/// The signature is the user's own, so an `allow` is no worse under a `forbid`.
pub fn allow_many_parameters(unit: &Unit, more: usize) -> Option<TokenStream> {
    let state_parameters = unit.grammar.options.state.iter().filter(|variable| variable.initial.is_none()).count();
    let own_parameters = 1 + usize::from(unit.foreign.is_some()) + state_parameters;
    (own_parameters + more > MOST_PARAMETERS).then(|| code!(#[allow(clippy::too_many_arguments)]))
}

/// The statement that runs an outside lexer, if there is one.
pub fn foreign_tokens(unit: &Unit) -> Option<TokenStream> {
    unit.foreign
        .as_ref()
        .map(|_| code!(let (foreign, mut payloads) = __rt::Foreign::read(input, tokens, __grammar_map);))
}

/// The statements that make the `request` for an entry, after any [`foreign_tokens`].
pub fn request(unit: &Unit, entry: usize) -> TokenStream {
    let index = number(entry);
    let foreign = if unit.foreign.is_some() { code!(__rt::Some(&foreign)) } else { code!(__rt::None) };
    let payloads = unit.foreign.as_ref().map(|_| code!(let payloads = &mut payloads[..];));
    let attachment = state::attachment(unit);
    code!(let request = __rt::Request::new(__GRAMMAR_TABLES, #index, input, #foreign); #payloads #attachment)
}

/// The `impl` of each entry's struct.
pub fn functions(unit: &Unit) -> TokenStream {
    let entries = entries(unit);
    let kind = entries.first().map(|(first, _)| item_name(first, "Symbol"));
    let constants = constants(unit);
    let Unit { public: Signature { generics, parameters: context, .. }, where_clause, source, error, .. } = unit;
    let Inputs { parameters: inputs, prologue, shadows } = Inputs::new(unit, &entries);
    let allow = allow_many_parameters(unit, unit.grammar.options.context.parameters.len());
    let error = code!(__rt::ParseError<#error>);
    // Trees take no context, so they cannot name its generics. They run no action either.
    let tree_error = if unit.has_generic_error() { code!(__rt::ParseError) } else { error.clone() };
    let tree = code!(__rt::Tree<'input, #kind, #source>);
    let implementation = |(index, (entry, ty)): (usize, &(Entry, TypeId))| {
        let name = item_name(entry, "Parser");
        let value = &unit.types[*ty];
        // A function that starts with a token from a user's own macro would be linted as theirs.
        let visibility = relocated(entry.visibility.clone(), name.span());
        let Bodies { parse, parse_recovering, tree: build_tree, tree_recovering, trace } =
            Bodies::new(unit, index, *ty);
        // `inline` leaves a function that is never called uncompiled, even in a library.
        code! {
            #allow
            impl #name {
                #constants

                /// Parses the whole input, and runs the actions.
                ///
                /// # Errors
                ///
                /// The first syntax error, or if there is none, the first action that fails.
                #[inline]
                #visibility fn parse<#generics>(#inputs #context) -> __rt::Result<#value, #error> #where_clause { #prologue #parse }

                /// Parses the whole input, going on after errors. The value leaves out what could not be repaired.
                #[inline]
                #visibility fn parse_recovering<#generics>(#inputs #context) -> (__rt::Option<#value>, __rt::Vec<#error>) #where_clause { #prologue #parse_recovering }

                /// Parses the whole input into a syntax tree. No action runs.
                ///
                /// # Errors
                ///
                /// The first syntax error.
                #[inline]
                #visibility fn tree<'input>(#inputs) -> __rt::Result<#tree, #tree_error> { #prologue #build_tree }

                /// Parses the whole input into a syntax tree, with a node for each error. No action runs.
                #[inline]
                #visibility fn tree_recovering<'input>(#inputs) -> (#tree, __rt::Vec<#tree_error>) { #prologue #tree_recovering }

                /// Shows each step of the parse, up to any error. No action runs.
                #[inline]
                #visibility fn trace<'input>(#inputs) -> __rt::Trace { #prologue #trace }
            }
        }
    };
    let implementations = entries.iter().enumerate().map(implementation);
    code!({ #shadows #(#implementations)* })
}

/// The first parameters of every public function.
///
/// rustdoc shows their names, so they are `input` and `tokens`, without the reserved prefix. A function of the same
/// name, in the block around them, hides any constant of the user's that would capture them.
pub struct Inputs {
    pub parameters: TokenStream,
    /// Moves them into the variables that the bodies use.
    pub prologue: TokenStream,
    /// The functions that hide the user's constants.
    pub shadows: TokenStream,
}

impl Inputs {
    pub fn new(unit: &Unit, entries: &[(Entry, TypeId)]) -> Self {
        let Unit {
            public: Signature { generics, parameters: context, .. }, where_clause, source, foreign, error, ..
        } = unit;
        let values = entries.iter().map(|(_, ty)| &unit.types[*ty]);
        let state =
            unit.grammar.options.state.iter().flat_map(|variable| variable.initial.iter().chain([&variable.ty]));
        let users_code = code!(#generics #context #where_clause #foreign #error #(#values)* #(#state)*);
        let users_code = users_code.to_string().replace("'input", "");
        let tokens = foreign.as_ref().map(|ty| ("tokens", code!(impl __rt::IntoIterator<Item: __rt::Lexed<#ty>>)));
        let mut inputs = Self { parameters: code!(), prologue: code!(), shadows: code!() };
        for (name, ty) in [("input", code!(&'input #source))].into_iter().chain(tokens) {
            let variable = Ident::new(&format!("__{name}"), Span::mixed_site());
            // A constant that the signature itself needs must stay visible.
            if users_code.contains(name) {
                inputs.parameters.extend(code!(#variable: #ty,));
                continue;
            }
            let shown = Ident::new_raw(name, Span::mixed_site());
            inputs.parameters.extend(code!(#shown: #ty,));
            inputs.prologue.extend(code!(let #variable = #shown;));
            inputs.shadows.extend(code!(fn #shown() {}));
        }
        inputs.parameters.extend(state::parameters(unit));
        inputs.prologue.extend(state::creation(unit));
        inputs
    }
}

fn constants(unit: &Unit) -> TokenStream {
    let backend = unit.built.map_or("", |built| built.parser.backend.name());
    let report = unit
        .grammar
        .options
        .report
        .then(|| unit.built.map(|built| grammar_core::print::report(built.parser)).unwrap_or_default());
    let report = report.into_iter();
    code! {
        /// The back end: `"descent"`, `"ll1"`, `"lalr"`, `"lr1"`, `"glr"` or `"backtrack"`.
        pub const BACKEND: &'static __rt::str = #backend;
        #(
            /// Nullable, FIRST, FOLLOW and the parse table.
            pub const REPORT: &'static __rt::str = #report;
        )*
    }
}

struct Bodies {
    parse: TokenStream,
    parse_recovering: TokenStream,
    tree: TokenStream,
    tree_recovering: TokenStream,
    trace: TokenStream,
}

impl Bodies {
    fn new(unit: &Unit, entry: usize, ty: TypeId) -> Self {
        let Some(built) = unit.built else {
            let stub = || code!(__rt::missing());
            let context = &unit.arguments;
            let using_context = || code!(let _ = (#context); __rt::missing());
            return Self {
                parse: using_context(),
                parse_recovering: using_context(),
                tree: stub(),
                tree_recovering: stub(),
                trace: stub(),
            };
        };
        let tokens = foreign_tokens(unit);
        let request = request(unit, entry);
        let request = code!(#tokens #request);
        let extension = extension(built);
        let value = evaluate::result(unit, ty);
        let lex = lexer::callback(&code!(__grammar_lex));
        let evaluated = |driver| {
            let call = evaluate::call(unit, &driver);
            code!(#call output.map(|mut operands| #value))
        };
        let parse = descent::entry(unit, entry).unwrap_or_else(|| {
            if built.parser.backtracks() {
                return evaluated(code!(__rt::Backtrack { request, source: input }));
            }
            let extension = code!(<#extension as __rt::Extension<'_>>::new(request));
            evaluated(code!(__rt::Parse { request, source: input, extension: #extension, lex: __grammar_lex_inline }))
        });
        let recover =
            evaluate::call(unit, &code!(__rt::Recover { request, source: input, compiled: __GRAMMAR_COMPILED }));
        let recovered = code!(#recover (output.0.map(|mut operands| #value), output.1));
        let [parse, recovered] = [parse, recovered].map(|result| with_action_errors(unit, result));
        Self {
            parse: code!(#request #parse),
            parse_recovering: code!(#request #recovered),
            tree: code!(#request request.tree::<_, _, _, #extension>(input, __GRAMMAR_KINDS, #lex)),
            tree_recovering: code!(#request request.tree_recovering_by::<_, _, _, #extension>(input, __GRAMMAR_KINDS, #lex, __GRAMMAR_COMPILED)),
            trace: code!(#request request.trace()),
        }
    }
}

/// The `result` of running actions, with their errors completed by what only the concrete type of error can tell.
pub fn with_action_errors(unit: &Unit, result: TokenStream) -> TokenStream {
    if !unit.grammar.actions.iter().any(|action| action.fallible) {
        return result;
    }
    let error = &unit.error;
    code! {
        let mut result = { #result };
        let probe = __rt::Probe::<#error>::NEW;
        __rt::Outcome::complete(&mut result, request, probe.__grammar_comparison(), probe.__grammar_take_span());
        result
    }
}
