//! Runs the instructions. Nothing here recurses, so no program can overflow the native stack.

use crate::code::{Instruction, Op};
use crate::value::{Builtin, Function, MAX_SIZE, TOO_LARGE, Value};
use std::collections::HashMap;
use std::io::{self, Write};

const MAX_CALLS: usize = 10_000;

/// Why a program ended early.
pub enum Stop {
    Error(String),
    Output(io::Error),
}

impl From<String> for Stop {
    fn from(message: String) -> Self {
        Self::Error(message)
    }
}

/// Runs a program. A failure comes with its offset in the source.
pub fn run(code: &[Instruction<'_>], output: &mut dyn Write) -> Result<(), (usize, Stop)> {
    let builtins = [("print", Builtin::Print), ("len", Builtin::Len), ("range", Builtin::Range)];
    let globals = builtins.into_iter().map(|(name, builtin)| (name, Value::Builtin(builtin))).collect();
    let mut machine = Machine { next: 0, stack: Vec::new(), globals, calls: Vec::new(), output };
    while let Some(Instruction { op, offset }) = code.get(machine.next) {
        machine.next += 1;
        machine.step(op).map_err(|stop| (*offset, stop))?;
    }
    Ok(())
}

struct Machine<'a, 'output> {
    next: usize,
    stack: Vec<Value<'a>>,
    globals: HashMap<&'a str, Value<'a>>,
    calls: Vec<Call<'a>>,
    output: &'output mut dyn Write,
}

/// A function that is running. It sees its own variables and the globals.
struct Call<'a> {
    locals: HashMap<&'a str, Value<'a>>,
    return_address: usize,
    stack_height: usize,
}

impl<'a> Machine<'a, '_> {
    fn step(&mut self, op: &Op<'a>) -> Result<(), Stop> {
        let result = match *op {
            Op::Push(ref value) => Some(value.clone()),
            Op::Load(name) => Some(self.load(name)?),
            Op::Not => Some(Value::Boolean(!self.pop().is_true())),
            Op::Negate => Some(self.pop().negate()?),
            Op::Binary(operator) => {
                let right = self.pop();
                let left = self.pop();
                Some(operator.apply(left, right)?)
            }
            Op::List(count) => Some(Value::list(self.pop_many(count))?),
            Op::Join(count) => Some(Value::join(&self.pop_many(count))?),
            Op::Call(count) => self.call(count)?,
            Op::Return => Some(self.leave()),
            Op::Next(exit) => self.next_item()?.or_else(|| self.jump(exit)),
            Op::Jump(target) => self.jump(target),
            Op::JumpUnless(target) if !self.pop().is_true() => self.jump(target),
            Op::JumpUnless(_) => None,
            Op::And(target) => Some(self.pop()).filter(|left| !left.is_true()).inspect(|_| self.next = target),
            Op::Or(target) => Some(self.pop()).filter(Value::is_true).inspect(|_| self.next = target),
            Op::Discard => {
                self.pop();
                None
            }
            Op::Store(name) => {
                let value = self.pop();
                self.calls.last_mut().map_or(&mut self.globals, |call| &mut call.locals).insert(name, value);
                None
            }
        };
        self.stack.extend(result);
        Ok(())
    }

    fn pop(&mut self) -> Value<'a> {
        self.stack.pop().expect("each expression pushes a value")
    }

    fn pop_many(&mut self, count: usize) -> Vec<Value<'a>> {
        self.stack.split_off(self.stack.len() - count)
    }

    /// Goes to `target`, with no value to push.
    fn jump(&mut self, target: usize) -> Option<Value<'a>> {
        self.next = target;
        None
    }

    fn load(&self, name: &str) -> Result<Value<'a>, String> {
        let local = self.calls.last().and_then(|call| call.locals.get(name));
        local.or_else(|| self.globals.get(name)).cloned().ok_or_else(|| format!("`{name}` is not defined"))
    }

    fn next_item(&mut self) -> Result<Option<Value<'a>>, String> {
        let [.., Value::List(list), Value::Number(index)] = &mut self.stack[..] else {
            return Err("`for` needs a list".into());
        };
        Ok(list.items.get(*index as usize).cloned().inspect(|_| *index += 1))
    }

    /// A built-in function gives its result at once, and any other when it returns.
    fn call(&mut self, count: usize) -> Result<Option<Value<'a>>, Stop> {
        let arguments = self.pop_many(count);
        match self.pop() {
            Value::Builtin(builtin) => self.call_builtin(builtin, &arguments).map(Some),
            Value::Function(function) => Ok(self.enter(&function, arguments).map(|()| None)?),
            other => Err(format!("cannot call {}", other.kind()).into()),
        }
    }

    fn enter(
        &mut self,
        Function { name, parameters, body }: &Function<'a>,
        arguments: Vec<Value<'a>>,
    ) -> Result<(), String> {
        if arguments.len() != parameters.len() {
            return Err(format!("wrong number of arguments: `{name}` takes {}", parameters.len()));
        }
        if self.calls.len() == MAX_CALLS {
            return Err(format!("calls are nested more than {MAX_CALLS} deep"));
        }
        let locals = parameters.iter().copied().zip(arguments).collect();
        self.calls.push(Call { locals, return_address: self.next, stack_height: self.stack.len() });
        self.next = *body;
        Ok(())
    }

    fn leave(&mut self) -> Value<'a> {
        let result = self.pop();
        let call = self.calls.pop().expect("`return` is compiled only in a function");
        // A `for` loop that is left this way still has its list there.
        self.stack.truncate(call.stack_height);
        self.next = call.return_address;
        result
    }

    fn call_builtin(&mut self, builtin: Builtin, arguments: &[Value<'a>]) -> Result<Value<'a>, Stop> {
        Ok(match (builtin, arguments) {
            (Builtin::Print, _) => {
                let line = Vec::from_iter(arguments.iter().map(Value::to_string)).join(" ");
                writeln!(self.output, "{line}").map_err(Stop::Output)?;
                Value::None
            }
            (Builtin::Len, [Value::List(list)]) => Value::Number(list.items.len() as i64),
            (Builtin::Len, [Value::Text(text)]) => Value::Number(text.chars().count() as i64),
            (Builtin::Len, _) => return Err(Stop::Error("`len` takes one list or string".into())),
            (Builtin::Range, &[Value::Number(end)]) => range(0, end)?,
            (Builtin::Range, &[Value::Number(start), Value::Number(end)]) => range(start, end)?,
            (Builtin::Range, _) => return Err(Stop::Error("`range` takes one or two numbers".into())),
        })
    }
}

fn range<'a>(start: i64, end: i64) -> Result<Value<'a>, String> {
    if end.saturating_sub(start) > MAX_SIZE as i64 {
        return Err(TOO_LARGE.into());
    }
    Value::list((start..end).map(Value::Number).collect())
}
