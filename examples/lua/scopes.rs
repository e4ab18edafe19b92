//! The rules that Lua's compiler enforces and a grammar cannot: those for `break`, `goto`, `...` and attributes.

use crate::syntax::ast::{Attribute, Block, Call, Chunk, Expr, ExprId, Exprs, Field, Function, Name, Stat, Var};
use std::collections::HashMap;
use std::mem;

const MAX_LOCALS: usize = 200;

/// The errors in a chunk, each with its byte offset.
pub fn check(chunk: &Chunk<'_>) -> Vec<(usize, String)> {
    let frame = Frame { variadic: true, ..Frame::default() };
    let mut checker = Checker { exprs: &chunk.exprs, variables: Vec::new(), frame, errors: Vec::new() };
    checker.block(&chunk.block, None);
    checker.errors
}

struct Checker<'a> {
    exprs: &'a Exprs<'a>,
    /// The local variables in scope, the innermost last.
    variables: Vec<Variable<'a>>,
    frame: Frame<'a>,
    errors: Vec<(usize, String)>,
}

struct Variable<'a> {
    name: &'a str,
    constant: bool,
}

/// The function being checked.
#[derive(Default)]
struct Frame<'a> {
    variadic: bool,
    in_loop: bool,
    first_variable: usize,
    /// One for each open block.
    labels: Vec<Labels<'a>>,
}

/// The labels of a block, and how far the check has got in it. Both are indices of statements.
struct Labels<'a> {
    by_name: HashMap<&'a str, Label>,
    current: usize,
}

struct Label {
    index: usize,
    /// The last declaration in the block whose scope the label is in.
    declaration: Option<usize>,
}

impl<'a> Labels<'a> {
    /// `continues` says that the block's scope goes on after its statements, into `return` or `until`.
    fn of(stats: &[Stat<'a>], continues: bool) -> Self {
        let last_effect = stats.iter().rposition(|stat| !matches!(stat, Stat::Label(_) | Stat::Empty));
        let mut by_name = HashMap::new();
        let mut declaration = None;
        for (index, stat) in stats.iter().enumerate() {
            match stat {
                Stat::Local { .. } | Stat::LocalFunction { .. } => declaration = Some(index),
                Stat::Label(name) => {
                    let declaration = declaration.filter(|_| continues || Some(index) < last_effect);
                    by_name.entry(name.text).or_insert(Label { index, declaration });
                }
                _ => {}
            }
        }
        Self { by_name, current: 0 }
    }
}

impl<'a> Checker<'a> {
    fn block(&mut self, block: &'a Block<'a>, until: Option<ExprId>) {
        let outer_variables = self.variables.len();
        let depth = self.frame.labels.len();
        self.frame.labels.push(Labels::of(&block.stats, block.returns.is_some() || until.is_some()));
        for (index, stat) in block.stats.iter().enumerate() {
            self.frame.labels[depth].current = index;
            self.stat(stat);
        }
        self.exprs(block.returns.iter().flatten().copied().chain(until).collect());
        self.frame.labels.pop();
        self.variables.truncate(outer_variables);
    }

    fn stat(&mut self, stat: &'a Stat<'a>) {
        match stat {
            Stat::Empty => {}
            Stat::Assign { targets, values } => self.assignment(targets, values),
            Stat::Call(call) => self.exprs(call_operands(call).collect()),
            Stat::Label(name) => self.label(*name),
            Stat::Break { .. } if self.frame.in_loop => {}
            Stat::Break { offset } => self.errors.push((*offset, "`break` outside a loop".into())),
            Stat::Goto(name) => self.goto(*name),
            Stat::Do(body) => self.block(body, None),
            Stat::While { condition, body } => {
                self.exprs(vec![*condition]);
                self.loop_body(&[], body, None);
            }
            Stat::Repeat { body, condition } => self.loop_body(&[], body, Some(*condition)),
            Stat::If { branches, otherwise } => {
                self.exprs(branches.iter().map(|(condition, _)| *condition).collect());
                branches.iter().map(|(_, body)| body).chain(otherwise).for_each(|body| self.block(body, None));
            }
            Stat::For { name, start, limit, step, body } => {
                self.exprs([*start, *limit].into_iter().chain(*step).collect());
                self.loop_body(&[*name], body, None);
            }
            Stat::ForIn { names, values, body } => {
                self.exprs(values.clone());
                self.loop_body(names, body, None);
            }
            Stat::Function { name, function } => {
                if let ([variable], None) = (name.path.as_slice(), name.method) {
                    self.assign(*variable);
                }
                self.function(function, name.method.map(|method| Name { text: "self", ..method }));
            }
            Stat::LocalFunction { name, function } => {
                self.declare(*name, None);
                self.function(function, None);
            }
            Stat::Local { locals, values } => {
                self.exprs(values.clone());
                locals.iter().for_each(|local| self.declare(local.name, local.attribute));
                if let Some(second) = locals.iter().filter(|local| local.attribute == Some(Attribute::Close)).nth(1) {
                    self.errors.push((second.name.offset, "a declaration can have only one `<close>`".into()));
                }
            }
        }
    }

    /// Chains of operators can be any length, so this keeps a list and recurses only into functions.
    fn exprs(&mut self, mut pending: Vec<ExprId>) {
        while let Some(id) = pending.pop() {
            match &self.exprs[id] {
                Expr::Varargs { offset } if !self.frame.variadic => {
                    self.errors.push((*offset, "`...` in a function that does not take `...`".into()));
                }
                Expr::Nil | Expr::Boolean(_) | Expr::Number(_) | Expr::String(_) | Expr::Varargs { .. } => {}
                Expr::Function(function) => self.function(function, None),
                Expr::Table(fields) => fields.iter().for_each(|field| match *field {
                    Field::Keyed(key, value) => pending.extend([key, value]),
                    Field::Named(_, value) | Field::Positional(value) => pending.push(value),
                }),
                Expr::Var(var) => push_operands(var, &mut pending),
                Expr::Call(call) => pending.extend(call_operands(call)),
                Expr::Parenthesized(operand) | Expr::Unary(_, operand) => pending.push(*operand),
                Expr::Binary(left, _, right) => pending.extend([*left, *right]),
            }
        }
    }

    fn function(&mut self, function: &'a Function<'a>, receiver: Option<Name<'a>>) {
        let frame = Frame { variadic: function.variadic, first_variable: self.variables.len(), ..Frame::default() };
        let outer = mem::replace(&mut self.frame, frame);
        receiver.iter().chain(&function.parameters).for_each(|name| self.declare(*name, None));
        self.block(&function.body, None);
        self.variables.truncate(self.frame.first_variable);
        self.frame = outer;
    }

    fn loop_body(&mut self, names: &[Name<'a>], body: &'a Block<'a>, until: Option<ExprId>) {
        let outer_variables = self.variables.len();
        let was_in_loop = mem::replace(&mut self.frame.in_loop, true);
        names.iter().for_each(|name| self.declare(*name, None));
        self.block(body, until);
        self.variables.truncate(outer_variables);
        self.frame.in_loop = was_in_loop;
    }

    fn declare(&mut self, name: Name<'a>, attribute: Option<Attribute>) {
        let declared = self.variables.len() - self.frame.first_variable;
        if declared == MAX_LOCALS {
            self.errors.push((name.offset, format!("a function can have only {MAX_LOCALS} local variables")));
        }
        // Leaving out the rest keeps look-ups short.
        if declared <= MAX_LOCALS {
            self.variables.push(Variable { name: name.text, constant: attribute.is_some() });
        }
    }

    fn assignment(&mut self, targets: &[Var<'a>], values: &[ExprId]) {
        let mut operands = values.to_vec();
        for target in targets {
            push_operands(target, &mut operands);
            if let Var::Name(name) = target {
                self.assign(*name);
            }
        }
        self.exprs(operands);
    }

    fn assign(&mut self, name: Name<'a>) {
        if self.variables.iter().rfind(|variable| variable.name == name.text).is_some_and(|found| found.constant) {
            self.errors.push((name.offset, format!("cannot assign to the constant `{}`", name.text)));
        }
    }

    fn label(&mut self, name: Name<'a>) {
        let is_passed =
            |labels: &Labels| labels.by_name.get(name.text).is_some_and(|label| label.index < labels.current);
        if self.frame.labels.iter().any(is_passed) {
            self.errors.push((name.offset, format!("the label `{}` is already defined", name.text)));
        }
    }

    fn goto(&mut self, name: Name<'a>) {
        let target = self.frame.labels.iter().rev().find_map(|labels| Some((labels, labels.by_name.get(name.text)?)));
        let message = match target {
            None => format!("no label `{}` is visible here", name.text),
            Some((labels, label)) if label.declaration > Some(labels.current) => {
                format!("`goto {}` jumps into the scope of a local variable", name.text)
            }
            Some(_) => return,
        };
        self.errors.push((name.offset, message));
    }
}

fn call_operands(call: &Call<'_>) -> impl Iterator<Item = ExprId> {
    call.arguments.iter().copied().chain([call.callee])
}

fn push_operands(var: &Var<'_>, operands: &mut Vec<ExprId>) {
    match *var {
        Var::Name(_) => {}
        Var::Index(table, key) => operands.extend([table, key]),
        Var::Field(table, _) => operands.push(table),
    }
}
