//! A typed syntax tree that borrows its names and most of its strings from the source.
//!
//! Expressions live in one vector and name each other by index. That saves an allocation for each, and a sum
//! of a million terms is dropped without recursion, which a chain of boxes would not be.

#![allow(dead_code, reason = "the tree holds all of a program, whatever part of it is looked at")]

use std::borrow::Cow;
use std::ops::Index;

/// A whole source file.
#[derive(Debug)]
pub struct Chunk<'a> {
    pub block: Block<'a>,
    pub exprs: Exprs<'a>,
}

/// All the expressions of a chunk, each after its operands.
#[derive(Debug, Default)]
pub struct Exprs<'a>(Vec<Expr<'a>>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct ExprId(usize);

impl<'a> Exprs<'a> {
    pub fn add(&mut self, expr: Expr<'a>) -> ExprId {
        self.0.push(expr);
        ExprId(self.0.len() - 1)
    }

    pub fn count(&self) -> usize {
        self.0.len()
    }
}

impl<'a> Index<ExprId> for Exprs<'a> {
    type Output = Expr<'a>;

    fn index(&self, id: ExprId) -> &Expr<'a> {
        &self.0[id.0]
    }
}

#[derive(Debug)]
pub struct Block<'a> {
    pub stats: Vec<Stat<'a>>,
    /// The values of a final `return`.
    pub returns: Option<Vec<ExprId>>,
}

#[derive(Debug)]
pub enum Stat<'a> {
    Empty,
    Assign { targets: Vec<Var<'a>>, values: Vec<ExprId> },
    Call(Call<'a>),
    Label(Name<'a>),
    Break { offset: usize },
    Goto(Name<'a>),
    Do(Block<'a>),
    While { condition: ExprId, body: Block<'a> },
    Repeat { body: Block<'a>, condition: ExprId },
    If { branches: Vec<(ExprId, Block<'a>)>, otherwise: Option<Block<'a>> },
    For { name: Name<'a>, start: ExprId, limit: ExprId, step: Option<ExprId>, body: Block<'a> },
    ForIn { names: Vec<Name<'a>>, values: Vec<ExprId>, body: Block<'a> },
    Function { name: FunctionName<'a>, function: Box<Function<'a>> },
    LocalFunction { name: Name<'a>, function: Box<Function<'a>> },
    Local { locals: Vec<Local<'a>>, values: Vec<ExprId> },
}

#[derive(Debug)]
pub enum Expr<'a> {
    Nil,
    Boolean(bool),
    Number(Number),
    /// With its escapes decoded, which can make any bytes.
    String(Cow<'a, [u8]>),
    Varargs {
        offset: usize,
    },
    Function(Box<Function<'a>>),
    Table(Vec<Field<'a>>),
    Var(Var<'a>),
    Call(Call<'a>),
    /// Parentheses matter in Lua: `(f())` has just one value.
    Parenthesized(ExprId),
    Unary(Unary, ExprId),
    Binary(ExprId, Binary, ExprId),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Number {
    Integer(i64),
    Float(f64),
}

/// What can be assigned to.
#[derive(Debug)]
pub enum Var<'a> {
    Name(Name<'a>),
    Index(ExprId, ExprId),
    Field(ExprId, &'a str),
}

#[derive(Debug)]
pub struct Call<'a> {
    pub callee: ExprId,
    pub method: Option<&'a str>,
    pub arguments: Vec<ExprId>,
}

#[derive(Debug)]
pub struct Function<'a> {
    pub parameters: Vec<Name<'a>>,
    pub variadic: bool,
    pub body: Block<'a>,
}

/// `a.b.c` or `a.b:c`, after `function`.
#[derive(Debug)]
pub struct FunctionName<'a> {
    pub path: Vec<Name<'a>>,
    pub method: Option<Name<'a>>,
}

#[derive(Debug)]
pub enum Field<'a> {
    Keyed(ExprId, ExprId),
    Named(&'a str, ExprId),
    Positional(ExprId),
}

#[derive(Debug)]
pub struct Local<'a> {
    pub name: Name<'a>,
    pub attribute: Option<Attribute>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Attribute {
    Const,
    Close,
}

/// The name of a variable or a label, and the byte at which it starts.
#[derive(Clone, Copy, Debug)]
pub struct Name<'a> {
    pub text: &'a str,
    pub offset: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Negate,
    Not,
    Length,
    BitNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binary {
    Or,
    And,
    Less,
    Greater,
    AtMost,
    AtLeast,
    Unequal,
    Equal,
    BitOr,
    BitXor,
    BitAnd,
    ShiftLeft,
    ShiftRight,
    Concat,
    Add,
    Subtract,
    Multiply,
    Divide,
    FloorDivide,
    Modulo,
    Power,
}
