//! What `examples/json --stream` does, by serde_json's `StreamDeserializer`.

use serde_json::{Deserializer, Value};
use std::error::Error;
use std::io::{self, BufReader, BufWriter, Write};

fn main() -> Result<(), Box<dyn Error>> {
    let input = BufReader::with_capacity(64 << 10, io::stdin().lock());
    let mut output = BufWriter::new(io::stdout().lock());
    for value in Deserializer::from_reader(input).into_iter() {
        match value? {
            Value::Null => writeln!(output, "-: null"),
            Value::Bool(value) => writeln!(output, "-: {value}"),
            Value::Number(number) => writeln!(output, "-: the number {number}"),
            Value::String(text) => writeln!(output, "-: a string of length {}", text.chars().count()),
            Value::Array(items) => writeln!(output, "-: an array of length {}", items.len()),
            Value::Object(members) => writeln!(output, "-: an object of size {}", members.len()),
        }?;
    }
    Ok(output.flush()?)
}
