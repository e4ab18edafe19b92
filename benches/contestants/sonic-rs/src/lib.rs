//! Reference only: its `Value` also converts numbers and unescapes strings, in an arena that holds a copy of the input.

use common::Contestant;
use serde::de::IgnoredAny;
use sonic_rs::{Value, from_str};

pub const ENTRIES: &[Contestant] = &[Contestant {
    name: "sonic-rs(ref)",
    json: None,
    json_foreign: Some(|src| Some(Box::new(from_str::<Value>(src).ok()?))),
    json_check: Some(|src| from_str::<IgnoredAny>(src).is_ok()),
    calc: None,
}];
