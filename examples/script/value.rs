//! Values, and the operators on them.

use std::fmt::{self, Display};
use std::rc::Rc;

/// The most bytes in a string, or items and bytes in a list, so that a runaway program gets a message.
pub const MAX_SIZE: usize = 1 << 24;
/// Lists are printed, compared and dropped by recursion.
const MAX_DEPTH: usize = 100;

const OVERFLOW: &str = "the result does not fit in 64 bits";
pub const TOO_LARGE: &str = "the result is too large";

#[derive(Clone, PartialEq)]
pub enum Value<'a> {
    None,
    Boolean(bool),
    Number(i64),
    Text(Rc<str>),
    List(Rc<List<'a>>),
    Function(Rc<Function<'a>>),
    Builtin(Builtin),
}

#[derive(PartialEq)]
pub struct List<'a> {
    pub items: Vec<Value<'a>>,
    size: usize,
    depth: usize,
}

#[derive(PartialEq)]
pub struct Function<'a> {
    pub name: &'a str,
    pub parameters: Vec<&'a str>,
    /// The address of its first instruction.
    pub body: usize,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Builtin {
    Print,
    Len,
    Range,
}

#[derive(Clone, Copy)]
pub enum Binary {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Equal,
    Unequal,
    Less,
    AtMost,
    Greater,
    AtLeast,
    Index,
}

impl<'a> Value<'a> {
    pub fn list(items: Vec<Self>) -> Result<Self, String> {
        let mut size = items.len();
        let mut depth = 1;
        for item in &items {
            match item {
                Self::List(inner) => (size, depth) = (size + inner.size, depth.max(inner.depth + 1)),
                Self::Text(text) => size += text.len(),
                _ => {}
            }
            if size > MAX_SIZE || depth > MAX_DEPTH {
                return Err(TOO_LARGE.into());
            }
        }
        Ok(Self::List(Rc::new(List { items, size, depth })))
    }

    /// The parts, as `print` shows them, in one string.
    pub fn join(parts: &[Self]) -> Result<Self, String> {
        let mut text = String::new();
        for part in parts {
            text += &part.to_string();
            if text.len() > MAX_SIZE {
                return Err(TOO_LARGE.into());
            }
        }
        Ok(Self::Text(text.into()))
    }

    /// Only `none` and `false` are not.
    pub fn is_true(&self) -> bool {
        !matches!(self, Self::None | Self::Boolean(false))
    }

    /// Its type, for messages.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::None => "none",
            Self::Boolean(_) => "a boolean",
            Self::Number(_) => "a number",
            Self::Text(_) => "a string",
            Self::List(_) => "a list",
            Self::Function(_) | Self::Builtin(_) => "a function",
        }
    }

    pub fn negate(&self) -> Result<Self, String> {
        let Self::Number(number) = self else { return Err(format!("cannot negate {}", self.kind())) };
        Ok(Self::Number(number.checked_neg().ok_or(OVERFLOW)?))
    }
}

impl Binary {
    pub fn apply<'a>(self, left: Value<'a>, right: Value<'a>) -> Result<Value<'a>, String> {
        use Value::{Boolean, List, Number, Text};
        let number = |result: Option<i64>| result.map(Number).ok_or_else(|| OVERFLOW.into());
        let order = || match (&left, &right) {
            (Number(a), Number(b)) => Ok(a.cmp(b)),
            (Text(a), Text(b)) => Ok(a.cmp(b)),
            _ => Err(format!("cannot compare {} with {}", left.kind(), right.kind())),
        };
        match (self, &left, &right) {
            (Self::Equal, ..) => Ok(Boolean(left == right)),
            (Self::Unequal, ..) => Ok(Boolean(left != right)),
            (Self::Less, ..) => Ok(Boolean(order()?.is_lt())),
            (Self::AtMost, ..) => Ok(Boolean(order()?.is_le())),
            (Self::Greater, ..) => Ok(Boolean(order()?.is_gt())),
            (Self::AtLeast, ..) => Ok(Boolean(order()?.is_ge())),
            (Self::Divide | Self::Remainder, Number(_), Number(0)) => Err("division by zero".into()),
            (Self::Add, Number(a), Number(b)) => number(a.checked_add(*b)),
            (Self::Subtract, Number(a), Number(b)) => number(a.checked_sub(*b)),
            (Self::Multiply, Number(a), Number(b)) => number(a.checked_mul(*b)),
            (Self::Divide, Number(a), Number(b)) => number(a.checked_div(*b)),
            (Self::Remainder, Number(a), Number(b)) => number(a.checked_rem(*b)),
            (Self::Add, Text(_), Text(_)) => Value::join(&[left, right]),
            (Self::Add, List(a), List(b)) => Value::list([&a.items[..], &b.items].concat()),
            (Self::Index, List(list), Number(index)) => {
                let item = usize::try_from(*index).ok().and_then(|index| list.items.get(index));
                item.cloned().ok_or_else(|| format!("a list of length {} has no index {index}", list.items.len()))
            }
            _ => Err(format!("this operator does not take {} and {}", left.kind(), right.kind())),
        }
    }
}

impl Display for Value<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::None => f.write_str("none"),
            Self::Boolean(value) => write!(f, "{value}"),
            Self::Number(number) => write!(f, "{number}"),
            Self::Text(text) => f.write_str(text),
            Self::List(list) => write!(f, "[{}]", Vec::from_iter(list.items.iter().map(Self::to_string)).join(", ")),
            Self::Function(function) => write!(f, "<function {}>", function.name),
            Self::Builtin(_) => f.write_str("<built-in function>"),
        }
    }
}
