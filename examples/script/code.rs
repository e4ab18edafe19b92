//! The instructions of a stack machine, and what the grammar's actions call to write them.

use crate::value::{Binary, Function, Value};
use std::ops::Range;
use std::rc::Rc;

pub enum Op<'a> {
    Push(Value<'a>),
    Discard,
    Load(&'a str),
    Store(&'a str),
    Not,
    Negate,
    Binary(Binary),
    /// Makes a list of so many values.
    List(usize),
    /// Makes a string of so many values.
    Join(usize),
    /// Calls the function that lies under so many arguments.
    Call(usize),
    Return,
    Jump(usize),
    JumpUnless(usize),
    /// Jumps if the top value is false, and otherwise discards it.
    And(usize),
    /// Jumps if the top value is true, and otherwise discards it.
    Or(usize),
    /// With a list and an index on the stack, pushes the next item, or jumps if there is none.
    Next(usize),
}

pub struct Instruction<'a> {
    pub op: Op<'a>,
    /// Where in the source to report its failure.
    pub offset: usize,
}

/// The address of a jump that does not know its target yet.
pub struct Jump(usize);

/// A construct whose body is being compiled.
enum Open {
    Loop { start: usize, breaks: Vec<Jump> },
    Function,
}

#[derive(Default)]
pub struct Compiler<'a> {
    code: Vec<Instruction<'a>>,
    open: Vec<Open>,
}

impl<'a> Compiler<'a> {
    pub fn finish(self) -> Vec<Instruction<'a>> {
        self.code
    }

    /// Adds an instruction that cannot fail.
    pub fn emit(&mut self, op: Op<'a>) {
        self.emit_at(0..0, op);
    }

    pub fn emit_at(&mut self, span: Range<usize>, op: Op<'a>) {
        self.code.push(Instruction { op, offset: span.start });
    }

    pub fn jump(&mut self, op: fn(usize) -> Op<'a>) -> Jump {
        self.emit(op(0));
        Jump(self.code.len() - 1)
    }

    /// Makes the next instruction the target of a jump.
    pub fn land(&mut self, Jump(address): Jump) {
        let here = self.code.len();
        if let Op::Jump(target) | Op::JumpUnless(target) | Op::And(target) | Op::Or(target) | Op::Next(target) =
            &mut self.code[address].op
        {
            *target = here;
        }
    }

    pub fn begin_loop(&mut self) {
        self.open.push(Open::Loop { start: self.code.len(), breaks: Vec::new() });
    }

    pub fn end_loop(&mut self, exit: Jump) {
        if let Some(Open::Loop { start, breaks }) = self.open.pop() {
            self.emit(Op::Jump(start));
            breaks.into_iter().chain([exit]).for_each(|jump| self.land(jump));
        }
    }

    pub fn repeat_loop(&mut self) -> Result<(), &'static str> {
        let Some(&Open::Loop { start, .. }) = self.open.last() else { return Err("`continue` outside a loop") };
        self.emit(Op::Jump(start));
        Ok(())
    }

    pub fn leave_loop(&mut self) -> Result<(), &'static str> {
        let jump = self.jump(Op::Jump);
        let Some(Open::Loop { breaks, .. }) = self.open.last_mut() else { return Err("`break` outside a loop") };
        breaks.push(jump);
        Ok(())
    }

    /// Starts a loop over the list that was compiled last.
    pub fn begin_for(&mut self, name: &'a str, list: Range<usize>) -> Jump {
        self.emit(Op::Push(Value::Number(0)));
        self.begin_loop();
        let exit = Jump(self.code.len());
        self.emit_at(list, Op::Next(0));
        self.emit(Op::Store(name));
        exit
    }

    pub fn end_for(&mut self, exit: Jump) {
        self.end_loop(exit);
        self.emit(Op::Discard);
        self.emit(Op::Discard);
    }

    /// Defines a function, and returns the jump over its body.
    pub fn begin_function(&mut self, name: &'a str, parameters: Vec<&'a str>) -> Jump {
        let body = self.code.len() + 3;
        self.emit(Op::Push(Value::Function(Rc::new(Function { name, parameters, body }))));
        self.emit(Op::Store(name));
        self.open.push(Open::Function);
        self.jump(Op::Jump)
    }

    pub fn end_function(&mut self, skip: Jump) {
        self.emit(Op::Push(Value::None));
        self.emit(Op::Return);
        self.open.pop();
        self.land(skip);
    }

    pub fn leave_function(&mut self) -> Result<(), &'static str> {
        if !self.open.iter().any(|open| matches!(open, Open::Function)) {
            return Err("`return` outside a function");
        }
        self.emit(Op::Return);
        Ok(())
    }
}
