//! The function that computes values for the runtime's drivers, on a stack for each type.
//!
//! Every grammar has it: the table back ends parse with it, all recover with it, and `descent` falls
//! back on it where the machine stack runs out.

use crate::actions::{self, Operands};
use crate::inferred;
use crate::names::{always_inline, item, local, number, pattern};
use crate::unit::Unit;
use crate::witness::{define, witness};
use grammar_core::model::value::{TypeKind, Value};
use grammar_core::model::{Production, Symbol};
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::{Id, ProductionId, TypeId};
use proc_macro2::TokenStream;
use std::ops::Range;

struct Stacked<'a> {
    unit: &'a Unit<'a>,
    production: &'a Production,
}

impl Operands for Stacked<'_> {
    fn symbol(&self, position: usize) -> TokenStream {
        let value = local("value", position);
        let symbol = self.production.symbols[position];
        if self.unit.plan.storage.stack(self.unit.grammar, symbol).is_some() { code!(#value) } else { code!(()) }
    }

    fn span(&self, positions: Range<usize>) -> TokenStream {
        let [length, start, end] = [self.production.symbols.len(), positions.start, positions.end].map(number);
        code!(__rt::Operands::span(operands, #length, #start..#end))
    }

    fn attempt(&self, call: TokenStream) -> TokenStream {
        code!({ operands.fallible_runs += 1; #call? })
    }
}

fn stack(ty: TypeId) -> TokenStream {
    let local = local("stack", ty);
    if ty == TypeId::TEXT { code!(operands.texts) } else { code!(#local) }
}

/// A statement that runs `driver`, and binds its `output` and the `stacks`.
pub fn call(unit: &Unit, driver: &TokenStream) -> TokenStream {
    let generics = &unit.generic_arguments;
    let arguments = unit.parsing_arguments();
    code!(let (output, mut stacks) = __grammar_evaluate::<#generics _>(#driver, #arguments);)
}

/// An expression for the value of type `ty` that a [`call`] has left, given the driver's `operands`.
pub fn result(unit: &Unit, ty: TypeId) -> TokenStream {
    match unit.plan.stacks.returned.binary_search(&ty).map(number) {
        Ok(index) => code!(__rt::pop(&mut stacks.#index)),
        Err(_) if ty == TypeId::TEXT => code!(__rt::pop(&mut operands.texts)),
        Err(_) => code!(()),
    }
}

pub fn function(unit: &Unit) -> TokenStream {
    let Unit { grammar, plan, generics, where_clause, source, error, types, .. } = unit;
    let prelude = inferred::prelude(unit, &grammar.types.ids().filter(|&ty| !unit.is_nameable(ty)).collect_vec());
    let stacks = plan.stacks.types.iter().filter(|&&ty| ty != TypeId::TEXT).map(|&ty| {
        let stack = stack(ty);
        let witness = witness(unit, ty);
        code!(let mut #stack = __rt::stack_of(#witness);)
    });
    let reductions = reductions(unit);
    let housekeeping = housekeeping(unit);
    let returned = &plan.stacks.returned;
    let returned_types = returned.iter().map(|&ty| &types[ty]);
    let returned_stacks = returned.iter().map(|&ty| stack(ty));
    let tables = if unit.built.is_some() { code!(__GRAMMAR_TABLES) } else { code!(__rt::missing()) };
    let parameters = unit.parsing_parameters();
    let use_context = unit.use_context();
    let inline = plan.stacks.is_inlined.then(always_inline);
    code! {
        fn __grammar_evaluate<#generics __GrammarDriver: __rt::Driver<'input, #source, #error>>(
            driver: __GrammarDriver,
            #parameters
        ) -> (__GrammarDriver::Output, (#(__rt::Vec<#returned_types>,)*)) #where_clause {
            #use_context
            #prelude
            #(#stacks)*
            let output = driver.drive(#tables, #inline |task, operands| {
                match task {
                    __rt::Task::Reduce(production) => #reductions,
                    #housekeeping
                    _ => {}
                }
                __rt::Ok(())
            });
            (output, (#(#returned_stacks,)*))
        }
    }
}

/// A `match` on the production.
fn reductions(unit: &Unit) -> TokenStream {
    let arms = |batch: &[ProductionId]| {
        let ids = batch.iter().copied().map(number);
        let bodies = batch.iter().map(|&id| reduction(unit, &unit.grammar.productions[id]));
        code!(#(#ids => { #bodies })*)
    };
    let error = &unit.error;
    let batches = unit.plan.stacks.batches.iter().map(|batch| arms(batch));
    if batches.len() <= 1 {
        code!(match production { #(#batches)* _ => {} })
    } else {
        code!(__rt::match_in_batches!(production, #error, #({ #batches })*))
    }
}

fn reduction(unit: &Unit, production: &Production) -> TokenStream {
    let grammar = unit.grammar;
    let operands = Stacked { unit, production };
    let ty = grammar.rules[production.rule].ty;
    let appends = matches!(production.value, Value::Append(_));
    let mut statements = TokenStream::new();
    for (position, &symbol) in production.symbols.iter().enumerate().skip(appends.into()).rev() {
        if let Some(stack) = unit.plan.storage.stack(grammar, symbol).map(stack) {
            let value = local("value", position);
            statements.extend(code!(let #value = __rt::pop(&mut #stack);));
        }
    }
    statements.extend(actions::calls(unit, production, &operands));
    let stack = stack(ty);
    let result = local("reduced", 0);
    statements.extend(match &production.value {
        Value::Append(item) => {
            let item = actions::value(unit, production, item, &operands);
            code!(__rt::append(&mut #stack, #item);)
        }
        value => {
            let define = define(unit, &result, ty, &actions::value(unit, production, value, &operands));
            if ty == TypeId::UNIT { define } else { code!(#define __rt::push(&mut #stack, #result);) }
        }
    });
    statements
}

/// The arms for payloads and for recovery.
fn housekeeping(unit: &Unit) -> TokenStream {
    let if_recovering = code!(if __GrammarDriver::MAY_RECOVER);
    let mut arms = TokenStream::new();
    for &ty in &unit.plan.stacks.types {
        let number = number(ty);
        let stack = stack(ty);
        arms.extend(
            code!(__rt::Task::Discard { stack: #number, depth } #if_recovering => __rt::discard(&mut #stack, depth),),
        );
        if let TypeKind::List(_) = unit.grammar.types[ty].kind {
            arms.extend(
                code!(__rt::Task::EmptyList(#number) #if_recovering => __rt::Vec::push(&mut #stack, __rt::Vec::new()),),
            );
        }
    }
    for token in unit.plan.storage.kept.iter() {
        if let Some(ty) = unit.plan.storage.stack(unit.grammar, Symbol::Token(token)).filter(|&ty| ty != TypeId::TEXT) {
            let kind = pattern([token.index()]);
            let stack = stack(ty);
            let payload = item("payload", unit.grammar.base_token(token));
            let generics = &unit.public.generic_arguments;
            arms.extend(code!(__rt::Task::Payload { kind: #kind, index } => __rt::Vec::push(&mut #stack, #payload::<#generics>(payloads, index)),));
        }
    }
    arms
}
