//! The statements of one rule's function.
//!
//! Each piece of code made here ends in a `return`, a `break` or a `continue`.

use super::slots::{Slot, Slots, text};
use super::{calls, decision, tokens};
use crate::names::{item, label, local, pattern};
use crate::unit::Unit;
use crate::{actions, inferred, witness};
use grammar_core::model::value::Value;
use grammar_core::plan::descent::{Form, Function, Rotation, Switch, Tokens, is_last_call};
use grammar_core::plan::inference;
use grammar_core::support::collections::CollectVec;
use grammar_core::support::ids::{ChoiceId, ProductionId, RuleId, TokenId, TypeId};
use grammar_core::topdown::{Arm, Exit, Region, Role, Step, TopDown};
use proc_macro2::{Ident, TokenStream};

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
    unit: &'a Unit<'a>,
    top_down: &'a TopDown,
    tokens: &'a Tokens,
    function: &'a Function,
    /// The regions around the code being emitted, outermost first.
    open: Vec<Open<'a>>,
    /// How many variables have been made.
    variables: usize,
    /// The inferred types that the code so far works with.
    inferred: Vec<TypeId>,
    /// Whether only the leaf arms are being emitted. They share one move to the next token, at the end.
    is_head: bool,
    /// Whether some code leaves the block `'done`. None does where precedence leaves the rule no way to end.
    is_done_left: bool,
    /// In an unrolled function, for each call of itself that has work left after it: the variables it keeps, and that work.
    suspended: Vec<(Vec<Ident>, TokenStream)>,
}

impl<'a> Body<'a> {
    pub fn new(unit: &'a Unit<'a>, top_down: &'a TopDown, tokens: &'a Tokens, function: &'a Function) -> Self {
        Self {
            unit,
            top_down,
            tokens,
            function,
            open: Vec::new(),
            variables: 0,
            inferred: Vec::new(),
            is_head: false,
            is_done_left: false,
            suspended: Vec::new(),
        }
    }

    /// The function's statements. `arms` says which arms of its first choice to include.
    pub fn statements(mut self, arms: &dyn Fn(usize) -> bool) -> TokenStream {
        let mut statements = self.start(arms, None);
        if self.unrolls() {
            statements = self.unrolled(&statements);
        }
        self.after_prelude(&statements)
    }

    /// The statements of a split function's head, which takes the `leaves`, and does `otherwise` on other tokens.
    pub fn head(mut self, leaves: &dyn Fn(usize) -> bool, otherwise: &TokenStream) -> TokenStream {
        self.is_head = true;
        let statements = self.start(leaves, Some(otherwise));
        let leaf = self.value_of_done(code!('done: { #statements }));
        self.after_prelude(&code!(let leaf = #leaf; __rt::Parsed::some(__grammar_advance(parser, bytes, at), leaf)))
    }

    fn start(&mut self, arms: &dyn Fn(usize) -> bool, otherwise: Option<&TokenStream>) -> TokenStream {
        let start = self.top_down.plan.start(self.function.rule);
        self.regions(start, 0, &[], &mut |body| body.decide(start, &[], arms, otherwise))
    }

    fn after_prelude(&self, statements: &TokenStream) -> TokenStream {
        let prelude = inferred::prelude(self.unit, &self.inferred);
        code!(#prelude #statements)
    }

    /// The value of `block`, whose label is `'done`, in a form after which rustc calls no code unreachable.
    fn value_of_done(&self, block: TokenStream) -> TokenStream {
        if self.is_done_left { block } else { actions::reachable_after(&code!({ #block })) }
    }

    fn unrolls(&self) -> bool {
        self.function.form == Form::Unrolled
    }

    fn switch(&self, choice: ChoiceId) -> &'a Switch {
        &self.function.switches[self.top_down.plan.offset(choice)]
    }

    fn operands<'s>(&'s self, symbols: &'s [Slot]) -> Slots<'s> {
        Slots { symbols, tokens: self.tokens }
    }

    /// Statements that `take` `token` into the variable `taken`, and move on to the next one, or in a head to its end.
    fn take(&self, token: TokenId, taken: &Ident, take: &TokenStream) -> TokenStream {
        let note_end = self.unit.plan.storage.spans.then(|| code!(parser.previous_end = #taken.1;));
        let end = code!(#taken.1);
        let next = if self.is_head { end } else { tokens::after(&end, self.tokens.taking[token].leads_to_lexer) };
        code!(let #taken = #take; #note_end at = #next;)
    }

    fn variable(&mut self, prefix: &str) -> Ident {
        self.variables += 1;
        local(prefix, self.variables)
    }

    /// Notes the boundary before the next symbol.
    fn boundary(&mut self, statements: &mut TokenStream) -> Option<Ident> {
        let boundary = self.unit.plan.storage.spans.then(|| self.variable("boundary"))?;
        let here = tokens::boundary(self.tokens);
        statements.extend(code!(let #boundary = #here;));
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
        let unit = self.unit;
        let name = self.variable("value");
        let ty = unit.grammar.rules[rule].ty;
        self.inferred.extend((!unit.is_nameable(ty)).then_some(ty));
        statements.extend(witness::define(unit, &name, ty, value));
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
        let plan = &self.top_down.plan;
        let Some(region) = plan.choices[choice].regions.get(depth) else { return decide(self) };
        let mut statements = TokenStream::new();
        let boundary = self.boundary(&mut statements);
        let place = self.open.len();
        let first = region.tails[0];
        let is_innermost = depth + 1 == plan.choices[choice].regions.len();
        let rotation = self.switch(choice).rotation.filter(|_| is_innermost);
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
        let corner = local("GrammarCorner", first);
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
            let variants = region.tails.iter().map(|&tail| local("GrammarTail", tail)).collect_vec();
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
        let Self { unit, top_down, .. } = *self;
        let production = &unit.grammar.productions[rotation.append];
        let carried = local("carried", rotation.tail);
        let again = label("again", rotation.tail);
        let list = Slot { value: code!(#carried), boundary, variables: vec![carried.clone()] };
        let steps = &top_down.plan.choices[rotation.tail].arms[rotation.arm].steps;
        let separator = Slot { value: code!(()), boundary: None, variables: Vec::new() };
        let mut slots = [vec![list.clone()], vec![separator; rotation.separators]].concat();
        let mut body = TokenStream::new();
        steps[rotation.separators..steps.len() - 1].iter().for_each(|&step| self.step(step, &mut slots, &mut body));
        self.inferred.extend(inference::types_in(unit.grammar, production));
        body.extend(actions::calls(unit, production, &self.operands(&slots)));
        let mut empty = code!(());
        if let Value::Append(item) = &production.value {
            let item = actions::value(unit, production, item, &self.operands(&slots));
            body.extend(code!(__rt::push(&mut #carried, #item);));
            empty = witness::typed(unit, unit.grammar.rules[production.rule].ty, &code!(__rt::roomy_list()));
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
        let arms = &self.top_down.plan.choices[id].arms;
        let switch = self.switch(id);
        if let [only] = &arms[..] {
            return self.steps(&only.steps, only.exit, stack.to_vec());
        }
        let mut cases = Vec::new();
        let mut default = otherwise.cloned();
        for branch in switch.branches.iter().filter(|branch| included(branch.arms[0])) {
            let body = match branch.arms[..] {
                [arm] => self.arm(id, arm, stack),
                _ => self.operators(branch.arms.iter().map(|&arm| &arms[arm]).collect_vec(), stack.to_vec()),
            };
            if default.is_none() && branch.can_be_empty {
                default = Some(body);
            } else {
                let case = decision::case(&branch.case);
                cases.push(code!(#case => { #body }));
            }
        }
        let next_code = tokens::next_code(self.tokens);
        let soft = switch.yielding.as_ref().map(decision::yield_soft_tokens);
        let errors = switch.errors.iter().map(decision::case);
        let default = default.unwrap_or_else(|| code!(return __rt::None;));
        code!(#soft match #next_code { #(#cases)* #(#errors => return __rt::None,)* _ => { #default } })
    }

    fn arm(&mut self, choice: ChoiceId, index: usize, stack: &[Slot]) -> TokenStream {
        let arm = &self.top_down.plan.choices[choice].arms[index];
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
        let tokens = self.tokens;
        let operator = self.variable("operator");
        let taken = self.variable("token");
        let operators = arms.iter().filter_map(|arm| arm.steps[0].token()).collect_vec();
        let mut statements = TokenStream::new();
        let boundary = self.boundary(&mut statements);
        let next_code = tokens::next_code(tokens);
        let take = tokens::take_like(tokens, operators[0]);
        statements.extend(code!(let #operator = #next_code;));
        statements.extend(self.take(operators[0], &taken, &take));
        stack.push(Slot { value: text(&taken), boundary, variables: vec![taken] });
        self.step(arms[0].steps[1], &mut stack, &mut statements);
        let cases = arms.iter().zip(&operators).enumerate().map(|(index, (arm, &token))| {
            let case =
                if index + 1 == arms.len() { code!(_) } else { pattern(tokens.taking[token].codes.iter().copied()) };
            let rest = self.steps(&arm.steps[2..], arm.exit, stack.clone());
            code!(#case => { #rest })
        });
        code!(#statements match #operator { #(#cases)* })
    }

    fn steps(&mut self, steps: &[Step], exit: Exit, mut stack: Vec<Slot>) -> TokenStream {
        let mut statements = TokenStream::new();
        for (position, &step) in steps.iter().enumerate() {
            if self.unrolls() && is_last_call(&self.function.calls, &steps[position..], exit) {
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
                let call = calls::call(self.unit, &self.function.calls[site].target, nesting);
                statements.extend(code!(let (next, returned) = #call.split(); at = next;));
                stack.push(self.slot(rule, &code!(returned), boundary, statements));
            }
        }
    }

    fn token(&mut self, token: TokenId, statements: &mut TokenStream) -> Option<Slot> {
        let Self { unit, tokens, .. } = *self;
        if token == TokenId::END {
            statements.extend(tokens::expect_end(tokens));
            return None;
        }
        let boundary = self.boundary(statements);
        let taken = self.variable("token");
        let mut slot = Slot { value: code!(()), boundary, variables: Vec::new() };
        if unit.plan.storage.kept.contains(token) && unit.grammar.tokens[token].ty == TypeId::TEXT {
            slot.value = text(&taken);
            slot.variables = vec![taken.clone()];
        } else if unit.plan.storage.kept.contains(token) {
            let index = self.variable("index");
            let payload = item("payload", token);
            let generics = &unit.public.generic_arguments;
            statements.extend(code!(let #index = parser.token.index;));
            slot.value = code!(#payload::<#generics>(payloads, #index));
            slot.variables = vec![index];
        }
        statements.extend(self.take(token, &taken, &tokens::take(tokens, token)));
        Some(slot)
    }

    fn reduce(&mut self, id: ProductionId, stack: &mut Vec<Slot>, statements: &mut TokenStream) {
        let unit = self.unit;
        let production = &self.unit.grammar.productions[id];
        let taken = stack.split_off(stack.len() - production.symbols.len());
        let boundary = taken.first().map_or_else(|| self.boundary(statements), |first| first.boundary.clone());
        self.inferred.extend(inference::types_in(unit.grammar, production));
        statements.extend(actions::calls(unit, production, &self.operands(&taken)));
        let value = actions::value(unit, production, &production.value, &self.operands(&taken));
        stack.push(self.slot(production.rule, &value, boundary, statements));
    }

    fn exit(&mut self, exit: Exit, stack: &[Slot]) -> TokenStream {
        let value = stack.last().map(|slot| &slot.value);
        let Exit::Goto(next) = exit else {
            return if self.unrolls() || self.is_head {
                self.is_done_left = true;
                code!(break 'done #value;)
            } else {
                code!(return __rt::Parsed::some(at, #value);)
            };
        };
        let Some(open) = self.open.iter_mut().find(|open| open.region.tails.contains(&next)) else {
            return self.choice(next, stack);
        };
        let first = open.region.tails[0];
        let corner = local("GrammarCorner", first);
        let variant = local("GrammarTail", next);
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
        let unit = self.unit;
        let productions = || after.iter().filter_map(|step| step.production());
        let has_value = unit.grammar.rules[self.function.rule].ty != TypeId::UNIT;
        let has_work = |id| has_value || !unit.plan.storage.is_idle(unit.grammar, &unit.grammar.productions[id]);
        if productions().any(has_work) {
            let boundary = self.boundary(statements);
            stack.push(Slot { value: code!(__unwound), boundary, variables: Vec::new() });
            let kept = stack.iter().flat_map(|slot| slot.variables.iter().chain(&slot.boundary)).cloned().collect_vec();
            let mut work = TokenStream::new();
            productions().for_each(|id| self.reduce(id, &mut stack, &mut work));
            let variant = local("GrammarCall", self.suspended.len());
            let value = &stack[0].value;
            statements.extend(code!(__rt::Vec::push(&mut suspended, __GrammarSuspended::#variant((#(#kept,)*)));));
            self.suspended.push((kept, code!(#work #value)));
        }
        statements.extend(code!(continue 'done;));
    }

    /// The loop around an unrolled body, and then the work of its suspended calls, innermost first.
    fn unrolled(&self, body: &TokenStream) -> TokenStream {
        let ty = &self.unit.types[self.unit.grammar.rules[self.function.rule].ty];
        let variants = (0..self.suspended.len()).map(|index| local("GrammarCall", index)).collect_vec();
        let arms = self
            .suspended
            .iter()
            .zip(&variants)
            .map(|((kept, work), variant)| code!(__GrammarSuspended::#variant((#(#kept,)*)) => { #work }));
        let has_work = !variants.is_empty();
        let before = has_work.then(|| {
            code! {
                enum __GrammarSuspended<#(#variants),*> { #(#variants(#variants)),* }
                let mut suspended = __rt::Vec::new();
            }
        });
        let after = has_work.then(|| {
            code! {
                while let __rt::Some(call) = __rt::Vec::pop(&mut suspended) {
                    __unwound = match call { #(#arms)* };
                }
            }
        });
        let last = self.value_of_done(code!('done: loop { #body }));
        code! {
            #before
            let mut __unwound: #ty = #last;
            #after
            return __rt::Parsed::some(at, __unwound);
        }
    }
}
