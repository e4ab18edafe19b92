//! The statements of one rule's function.
//!
//! The emitter keeps the stack that an LR parser would have, but at compile time: each slot names the
//! variables that hold a symbol. All code emitted here ends in a `return`, `break` or `continue`.

use super::Descent;
use super::function::Function;
use super::shapes::Rotation;
use crate::actions::{self, Operands};
use crate::inferred;
use crate::names::{item, label, local, number, pattern};
use grammar_core::model::value::Value;
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::{ChoiceId, ProductionId, RuleId, TokenId, TypeId};
use grammar_core::topdown::{Arm, Exit, Region, Role, Step};
use proc_macro2::{Ident, TokenStream};
use std::ops::Range;

/// A symbol that has been parsed and not yet reduced.
#[derive(Clone)]
struct Slot {
    value: TokenStream,
    /// The boundary before it, if the grammar binds spans.
    boundary: Option<Ident>,
    /// The variables that `value` reads.
    variables: Vec<Ident>,
}

struct Slots<'a>(&'a [Slot]);

impl Operands for Slots<'_> {
    fn symbol(&self, position: usize) -> TokenStream {
        self.0[position].value.clone()
    }

    fn span(&self, positions: Range<usize>) -> TokenStream {
        let boundary = |position: usize| {
            self.0
                .get(position)
                .map_or_else(|| code!(__rt::Descent::boundary(parser, at)), |Slot { boundary, .. }| code!(#boundary))
        };
        let start = boundary(positions.start);
        let end = boundary(positions.end);
        if positions.is_empty() { code!(#end.empty_span()) } else { code!(#start.span_to(#end)) }
    }

    fn attempt(&self, call: TokenStream) -> TokenStream {
        code!({ let result = #call; parser.attempt(result)? })
    }
}

/// The text of a token, from the result of taking it.
fn text(taken: &Ident) -> TokenStream {
    code!(__rt::Source::slice(source, #taken.0, #taken.1))
}

/// A region around the code being emitted.
struct Open<'a> {
    region: &'a Region,
    /// Whether the code is in one of its tails, and not in its start.
    in_tail: bool,
    /// Whether its start leads to a tail. It may not where only some arms are emitted.
    is_entered: bool,
    /// Whether a tail leads to a tail.
    loops: bool,
    /// Present if it is a repetition that has been rotated.
    rotation: Option<Rotation>,
}

pub struct Body<'a> {
    descent: &'a Descent<'a>,
    function: &'a Function<'a>,
    open: Vec<Open<'a>>,
    variables: usize,
    inferred: Vec<TypeId>,
    /// Whether only the leaf arms are being emitted. They share one move to the next token, at the end.
    is_head: bool,
    /// Whether calls of the rule itself in last position become a loop.
    unrolls: bool,
    /// For each such call that has work left after it: the variables it keeps, and that work.
    suspended: Vec<(Vec<Ident>, TokenStream)>,
}

impl<'a> Body<'a> {
    /// The function's statements. `arms` says which arms of its first choice to include, and `otherwise`
    /// what to do on other tokens.
    pub fn emit(
        function: &'a Function<'a>,
        arms: &dyn Fn(usize) -> bool,
        otherwise: Option<&TokenStream>,
    ) -> TokenStream {
        let descent = function.descent;
        let unrolls = function.unrolls();
        let mut body = Self {
            descent,
            function,
            open: vec![],
            variables: 0,
            inferred: vec![],
            is_head: otherwise.is_some(),
            unrolls,
            suspended: vec![],
        };
        let start = descent.top_down.plan.start(function.rule);
        let mut statements = body.regions(start, 0, &[], &mut |body| body.decide(start, &[], arms, otherwise));
        if unrolls {
            statements = body.unrolled(&statements);
        } else if body.is_head {
            statements = code!(let leaf = 'done: { #statements }; __rt::Parsed::some(__grammar_advance(parser, bytes, at), leaf));
        }
        let prelude = inferred::prelude(descent.unit, body.inferred);
        code!(#prelude #statements)
    }

    fn variable(&mut self, prefix: &str) -> Ident {
        self.variables += 1;
        local(prefix, self.variables)
    }

    /// Notes the boundary before the next symbol.
    fn boundary(&mut self, statements: &mut TokenStream) -> Option<Ident> {
        let boundary = self.descent.unit.storage.spans.then(|| self.variable("boundary"))?;
        statements.extend(code!(let #boundary = __rt::Descent::boundary(parser, at);));
        Some(boundary)
    }

    /// Gives `value` a variable of its rule's type.
    fn slot(
        &mut self,
        rule: RuleId,
        value: &TokenStream,
        boundary: Option<Ident>,
        statements: &mut TokenStream,
    ) -> Slot {
        let unit = self.descent.unit;
        let name = self.variable("value");
        let ty = unit.grammar.rules[rule].ty;
        self.inferred.extend((!unit.is_nameable(ty)).then_some(ty));
        statements.extend(actions::define(unit, &name, ty, value));
        Slot { value: code!(#name), boundary, variables: vec![name] }
    }

    fn choice(&mut self, choice: ChoiceId, stack: &[Slot]) -> TokenStream {
        self.regions(choice, 0, stack, &mut |body| body.decide(choice, stack, &|_| true, None))
    }

    /// The regions of `choice` from `depth` inwards, around the code of its decision.
    fn regions(
        &mut self,
        choice: ChoiceId,
        depth: usize,
        stack: &[Slot],
        decide: &mut dyn FnMut(&mut Self) -> TokenStream,
    ) -> TokenStream {
        let plan = &self.descent.top_down.plan;
        let Some(region) = plan.choices[choice].regions.get(depth) else { return decide(self) };
        let mut statements = TokenStream::new();
        let boundary = self.boundary(&mut statements);
        let place = self.open.len();
        let first = region.tails[0];
        let rotation = self.function.rotation(choice, depth);
        self.open.push(Open { region, in_tail: false, is_entered: false, loops: false, rotation });
        if let Some(rotation) = rotation {
            statements.extend(self.rotated(rotation, boundary, stack));
            self.open.pop();
            return statements;
        }
        let start = self.regions(choice, depth + 1, stack, decide);
        if !self.open[place].is_entered {
            self.open.pop();
            return code!(#statements #start);
        }
        self.open[place].in_tail = true;
        let carried = local("carried", first);
        let corner = local("__GrammarCorner", first);
        let mut tails = Vec::new();
        for &tail in &region.tails {
            let Role::Tail(rule) = plan.choices[tail].role else { continue };
            let mut code = TokenStream::new();
            let value = if region.tails.len() > 1 { code!(corner) } else { code!(#carried) };
            let slot = self.slot(rule, &value, boundary.clone(), &mut code);
            code.extend(self.choice(tail, &[stack, &[slot]].concat()));
            tails.push(code);
        }
        let mut rest = code!(#(#tails)*);
        if tails.len() > 1 {
            let variants = region.tails.iter().map(|&tail| local("__GrammarTail", tail)).collect_vec();
            statements.extend(code!(enum #corner<#(#variants),*> { #(#variants(#variants)),* }));
            rest = code!(match #carried { #(#corner::#variants(corner) => { #tails })* });
        }
        let entered = label("entered", first);
        let again = label("again", first);
        if self.open.pop().is_some_and(|open| open.loops) {
            rest = code!(#again: loop { #rest });
        }
        code!(#statements let mut #carried = #entered: { #start }; #rest)
    }

    /// A repetition as one loop, which starts with the item.
    fn rotated(&mut self, rotation: Rotation, boundary: Option<Ident>, stack: &[Slot]) -> TokenStream {
        let Descent { unit, top_down, .. } = self.descent;
        let production = &unit.grammar.productions[rotation.append];
        let carried = local("carried", rotation.tail);
        let again = label("again", rotation.tail);
        let list = Slot { value: code!(#carried), boundary, variables: vec![carried.clone()] };
        let steps = &top_down.plan.choices[rotation.tail].arms[rotation.arm].steps;
        let separator = Slot { value: code!(()), boundary: None, variables: Vec::new() };
        let mut slots = [vec![list.clone()], vec![separator; rotation.separators]].concat();
        let mut body = TokenStream::new();
        steps[rotation.separators..steps.len() - 1].iter().for_each(|&step| self.step(step, &mut slots, &mut body));
        self.inferred.extend(inferred::types_in(unit.grammar, production));
        body.extend(actions::calls(unit, production, &Slots(&slots)));
        let mut empty = code!(());
        if let Value::Append(item) = &production.value {
            let item = actions::value(unit, production, item, &Slots(&slots));
            body.extend(code!(__rt::push(&mut #carried, #item);));
            empty = actions::typed(unit, unit.grammar.rules[production.rule].ty, &code!(__rt::roomy_list()));
        }
        body.extend(self.choice(rotation.tail, &[stack, &[list]].concat()));
        code!(let mut #carried = #empty; #again: loop { #body })
    }

    fn decide(
        &mut self,
        id: ChoiceId,
        stack: &[Slot],
        included: &dyn Fn(usize) -> bool,
        otherwise: Option<&TokenStream>,
    ) -> TokenStream {
        let arms = &self.descent.top_down.plan.choices[id].arms;
        let rows = self.function.rows(id);
        if let [only] = &arms[..] {
            return self.steps(&only.steps, only.exit, stack.to_vec());
        }
        let mut cases = Vec::new();
        let mut default = otherwise.cloned();
        for family in self.function.families(id).into_iter().filter(|family| included(family[0])) {
            let Some(case) = rows.case(|row| family.iter().flat_map(|&arm| row.arms[arm].iter()).collect_vec()) else {
                continue;
            };
            let body = match family[..] {
                [arm] => self.arm(id, arm, stack),
                _ => self.operators(family.iter().map(|&arm| &arms[arm]).collect_vec(), stack.to_vec()),
            };
            // An arm that can be empty need not look: a wrong token fails further on.
            if default.is_none() && self.function.can_be_empty(&arms[family[0]]) {
                default = Some(body);
            } else {
                cases.push(code!(#case => { #body }));
            }
        }
        let soft = rows.yield_soft_tokens();
        let errors = rows.case(|row| row.errors.iter().collect_vec()).into_iter();
        let next_code = self.descent.tokens.next_code();
        let default = default.unwrap_or_else(|| code!(return __rt::None;));
        code!(#soft match #next_code { #(#cases)* #(#errors => return __rt::None,)* _ => { #default } })
    }

    fn arm(&mut self, choice: ChoiceId, index: usize, stack: &[Slot]) -> TokenStream {
        let arm = &self.descent.top_down.plan.choices[choice].arms[index];
        let mut rotations = self.open.iter().filter_map(|open| open.rotation);
        let Some(rotation) = rotations.find(|rotation| (rotation.tail, rotation.arm) == (choice, index)) else {
            return self.steps(&arm.steps, arm.exit, stack.to_vec());
        };
        let mut statements = TokenStream::new();
        let again = label("again", choice);
        arm.steps[..rotation.separators].iter().for_each(|&step| self.step(step, &mut Vec::new(), &mut statements));
        code!(#statements continue #again;)
    }

    /// Arms that take different tokens and then call the same operand, and part only after it.
    fn operators(&mut self, arms: Vec<&Arm>, mut stack: Vec<Slot>) -> TokenStream {
        let tokens = &self.descent.tokens;
        let operator = self.variable("operator");
        let taken = self.variable("token");
        let operators = arms.iter().filter_map(|arm| arm.steps[0].token()).collect_vec();
        let mut statements = TokenStream::new();
        let boundary = self.boundary(&mut statements);
        let next_code = tokens.next_code();
        let take = tokens.take_like(operators[0]);
        statements.extend(code!(let #operator = #next_code;));
        statements.extend(tokens.step(&taken, &take, true));
        stack.push(Slot { value: text(&taken), boundary, variables: vec![taken] });
        self.step(arms[0].steps[1], &mut stack, &mut statements);
        let cases = arms.iter().zip(&operators).enumerate().map(|(index, (arm, &token))| {
            let case = if index + 1 == arms.len() { code!(_) } else { pattern(tokens.codes(token)) };
            let rest = self.steps(&arm.steps[2..], arm.exit, stack.clone());
            code!(#case => { #rest })
        });
        code!(#statements match #operator { #(#cases)* })
    }

    fn steps(&mut self, steps: &[Step], exit: Exit, mut stack: Vec<Slot>) -> TokenStream {
        let mut statements = TokenStream::new();
        for (position, &step) in steps.iter().enumerate() {
            if self.unrolls && self.function.is_last_call(&steps[position..], exit) {
                self.suspend(&steps[position + 1..], stack, &mut statements);
                return statements;
            }
            self.step(step, &mut stack, &mut statements);
        }
        statements.extend(self.exit(exit, &stack));
        statements
    }

    fn step(&mut self, step: Step, stack: &mut Vec<Slot>, statements: &mut TokenStream) {
        match step {
            Step::Token(token) => stack.extend(self.token(token, statements)),
            Step::Reduce(production) => self.reduce(production, stack, statements),
            Step::Call { rule, nesting, site } => {
                let boundary = self.boundary(statements);
                let call = self.function.call(nesting, site);
                statements.extend(code!(let (next, returned) = #call.split(); at = next;));
                stack.push(self.slot(rule, &code!(returned), boundary, statements));
            }
        }
    }

    fn token(&mut self, token: TokenId, statements: &mut TokenStream) -> Option<Slot> {
        let Descent { unit, tokens, .. } = self.descent;
        if token == TokenId::END {
            let next_code = tokens.next_code();
            let end = number(tokens.codes(token)[0]);
            let is_soft = unit.grammar.tokens.iter().any(|token| token.soft);
            let mismatch = if is_soft { code!(at = parser.demote()?;) } else { code!(return __rt::None;) };
            statements.extend(code!(while #next_code != #end { #mismatch }));
            return None;
        }
        let boundary = self.boundary(statements);
        let taken = self.variable("token");
        let mut slot = Slot { value: code!(()), boundary, variables: Vec::new() };
        if unit.storage.kept.contains(token) && unit.grammar.tokens[token].ty == TypeId::TEXT {
            slot.value = text(&taken);
            slot.variables = vec![taken.clone()];
        } else if unit.storage.kept.contains(token) {
            let index = self.variable("index");
            let payload = item("payload", token);
            let generics = &unit.public.generic_arguments;
            statements.extend(code!(let #index = parser.token.index;));
            slot.value = code!(#payload::<#generics>(payloads, #index));
            slot.variables = vec![index];
        }
        statements.extend(tokens.step(&taken, &tokens.take(token), !self.is_head));
        Some(slot)
    }

    fn reduce(&mut self, id: ProductionId, stack: &mut Vec<Slot>, statements: &mut TokenStream) {
        let unit = self.descent.unit;
        let production = &self.descent.unit.grammar.productions[id];
        let taken = stack.split_off(stack.len() - production.symbols.len());
        let boundary = taken.first().map_or_else(|| self.boundary(statements), |first| first.boundary.clone());
        self.inferred.extend(inferred::types_in(unit.grammar, production));
        statements.extend(actions::calls(unit, production, &Slots(&taken)));
        let value = actions::value(unit, production, &production.value, &Slots(&taken));
        stack.push(self.slot(production.rule, &value, boundary, statements));
    }

    fn exit(&mut self, exit: Exit, stack: &[Slot]) -> TokenStream {
        let value = stack.last().map(|slot| &slot.value);
        let Exit::Goto(next) = exit else {
            return if self.unrolls || self.is_head {
                code!(break 'done #value;)
            } else {
                code!(return __rt::Parsed::some(at, #value);)
            };
        };
        let Some(open) = self.open.iter_mut().find(|open| open.region.tails.contains(&next)) else {
            return self.choice(next, stack);
        };
        let first = open.region.tails[0];
        let corner = local("__GrammarCorner", first);
        let variant = local("__GrammarTail", next);
        let value = if open.region.tails.len() > 1 { code!(#corner::#variant(#value)) } else { code!(#value) };
        let carried = local("carried", first);
        let entered = label("entered", first);
        let again = label("again", first);
        open.is_entered = true;
        open.loops |= open.in_tail;
        if open.in_tail { code!(#carried = #value; continue #again;) } else { code!(break #entered #value;) }
    }

    /// Starts the function again in place of a call, keeping `stack` for the reductions in `after`.
    fn suspend(&mut self, after: &[Step], mut stack: Vec<Slot>, statements: &mut TokenStream) {
        let unit = self.descent.unit;
        let productions = || after.iter().filter_map(|step| step.production());
        if !productions().all(|id| {
            unit.storage.is_idle(unit.grammar, &unit.grammar.productions[id])
                && unit.grammar.rules[self.function.rule].ty == TypeId::UNIT
        }) {
            let boundary = self.boundary(statements);
            stack.push(Slot { value: code!(unwound), boundary, variables: Vec::new() });
            let kept = stack.iter().flat_map(|slot| slot.variables.iter().chain(&slot.boundary)).cloned().collect_vec();
            let mut work = TokenStream::new();
            productions().for_each(|id| self.reduce(id, &mut stack, &mut work));
            let variant = local("__GrammarCall", self.suspended.len());
            let value = &stack[0].value;
            statements.extend(code!(__rt::Vec::push(&mut suspended, __GrammarSuspended::#variant((#(#kept,)*)));));
            self.suspended.push((kept, code!(#work #value)));
        }
        statements.extend(code!(continue 'done;));
    }

    /// The loop around an unrolled body, and then the work of its suspended calls, innermost first.
    fn unrolled(&self, body: &TokenStream) -> TokenStream {
        let ty = &self.descent.unit.types[self.descent.unit.grammar.rules[self.function.rule].ty];
        let variants = (0..self.suspended.len()).map(|index| local("__GrammarCall", index)).collect_vec();
        let arms = self
            .suspended
            .iter()
            .zip(&variants)
            .map(|((kept, work), variant)| code!(__GrammarSuspended::#variant((#(#kept,)*)) => { #work }));
        let (before, after) = (!variants.is_empty())
            .then(|| {
                (
                    code!(enum __GrammarSuspended<#(#variants),*> { #(#variants(#variants)),* } let mut suspended = __rt::Vec::new();),
                    code!(while let __rt::Some(call) = __rt::Vec::pop(&mut suspended) { unwound = match call { #(#arms)* }; }),
                )
            })
            .unzip();
        code! {
            #before
            let mut unwound: #ty = 'done: loop { #body };
            #after
            return __rt::Parsed::some(at, unwound);
        }
    }
}
