//! Writes values as the JSON that the `toml-test` suite compares, in which each scalar says its type.

use super::datetime::Datetime;
use super::document::{Table, Value};
use std::fmt::{self, Display, Formatter, Write};

pub struct Json<'t, 'a>(pub &'t Table<'a>);

impl Display for Json<'_, '_> {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        write_table(self.0, f)
    }
}

fn write_table(table: &Table, f: &mut Formatter<'_>) -> fmt::Result {
    f.write_char('{')?;
    for (index, (name, value)) in table.entries.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        write_string(name, f)?;
        f.write_str(": ")?;
        write_value(value, f)?;
    }
    f.write_char('}')
}

fn write_array(items: &[Value], f: &mut Formatter<'_>) -> fmt::Result {
    f.write_char('[')?;
    for (index, item) in items.iter().enumerate() {
        f.write_str(if index == 0 { "" } else { ", " })?;
        write_value(item, f)?;
    }
    f.write_char(']')
}

fn write_value(value: &Value, f: &mut Formatter<'_>) -> fmt::Result {
    let (kind, text) = match value {
        Value::Table(table) => return write_table(table, f),
        Value::Array(items) => return write_array(items, f),
        Value::String(text) => ("string", text.to_string()),
        Value::Integer(number) => ("integer", number.to_string()),
        Value::Float(number) => ("float", format!("{number:?}").to_lowercase()),
        Value::Boolean(truth) => ("bool", truth.to_string()),
        Value::Datetime(it @ Datetime { date: None, .. }) => ("time-local", it.to_string()),
        Value::Datetime(it @ Datetime { time: None, .. }) => ("date-local", it.to_string()),
        Value::Datetime(it @ Datetime { offset: None, .. }) => ("datetime-local", it.to_string()),
        Value::Datetime(it) => ("datetime", it.to_string()),
    };
    write!(f, r#"{{"type": "{kind}", "value": "#)?;
    write_string(&text, f)?;
    f.write_char('}')
}

fn write_string(text: &str, f: &mut Formatter<'_>) -> fmt::Result {
    f.write_char('"')?;
    for character in text.chars() {
        match character {
            '"' | '\\' => write!(f, "\\{character}")?,
            _ if character.is_control() => write!(f, "\\u{:04x}", u32::from(character))?,
            _ => f.write_char(character)?,
        }
    }
    f.write_char('"')
}
