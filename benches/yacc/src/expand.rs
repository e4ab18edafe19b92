//! The time that the macro takes, unoptimised as Cargo builds it, on large grammars and on those past a limit.

use crate::{Outcome, Sheet, tools};
use std::ops::Range;
use std::process::Command;

/// Whatever goes past a limit should be refused in this many seconds.
const REFUSAL: f64 = 5.0;

fn rustc(body: &str) -> Outcome<Command> {
    tools::rustc(&format!("grammar::grammar! {{ {body} }} fn main() {{}}"))
}

/// The seconds until `rustc` has expanded all macros.
fn expansion(mut rustc: Command) -> Outcome<f64> {
    Ok(tools::cost(rustc.env("RUSTC_BOOTSTRAP", "1").arg("-Ztime-passes"))?.seconds)
}

fn each(range: Range<usize>, separator: &str, text: impl Fn(usize) -> String) -> String {
    range.map(text).collect::<Vec<_>>().join(separator)
}

fn keywords(suffix: &str) -> String {
    let word = |index: usize| {
        (0..4 + index % 7).map(move |at| (b'a' + ((index * 7919 + 13) / (at * 25 + 1) % 26) as u8) as char)
    };
    let keywords = each(0..500, " | ", |index| format!("\"{}_{index}\"{suffix}", word(index).collect::<String>()));
    format!(r#"ID = r"[\p{{XID_Start}}_]\p{{XID_Continue}}*"; words -> (keyword | ID)*; keyword -> {keywords};"#)
}

fn explosions() -> [(&'static str, String); 9] {
    let others =
        |own: usize| each(0..20, "", |at| if at == own { String::new() } else { format!("\"t{at}\" r{own} | ") });
    [
        ("a DFA of 2^30 states", r#"s -> r"[ab]*a[ab]{30}";"#.to_owned()),
        ("nested counts", r#"s -> r"((a{100}){100}){100}";"#.to_owned()),
        ("counted Unicode classes", r#"s -> r"(\w|\p{Greek}x)*\p{Lu}\w{40}";"#.to_owned()),
        (
            "inlining that doubles",
            format!(
                "s -> r0; {} r40 -> \"x\";",
                each(0..40, "", |at| format!("#[inline] r{at} -> r{0} r{0};", at + 1))
            ),
        ),
        ("inlining that multiplies", format!("s -> {}; #[inline] b -> \"0\" | \"1\";", "b ".repeat(40))),
        ("endless instances", r#"s -> t<"x">; t<T> -> T | "a" t<(T "a")> | "b" t<(T "b")>;"#.to_owned()),
        (
            "2^20 LR states",
            format!(
                "s -> {}; {}",
                each(0..20, " | ", |at| format!("r{at}")),
                each(0..20, "", |at| format!("r{at} -> {} \"end{at}\";", others(at)))
            ),
        ),
        ("a chain of 30,000 rules", each(0..30_000, "", |at| format!("r{at} -> r{};", at + 1)) + "r30000 -> \"x\";"),
        ("1,000 brackets", format!("s -> {}\"x\"{};", "(".repeat(1000), ")".repeat(1000))),
    ]
}

pub fn run(sheet: &mut Sheet) -> Outcome<()> {
    let idle = expansion(tools::rustc("fn main() {}")?)?;
    let lua = tools::body(&std::fs::read_to_string(tools::in_repository("examples/lua/syntax/mod.rs"))?)?.to_string();
    for (name, body, most) in
        [("Lua", lua, 0.3), ("500 keywords", keywords(""), 0.5), ("500 keywords in any case", keywords("i"), 0.5)]
    {
        grammar_core::compile(body.parse()?).packed.ok_or("the grammar has errors")?;
        let seconds = expansion(rustc(&body)?)? - idle;
        sheet.record(seconds <= most, format!("{name}: {seconds:.2} s"));
    }
    for (name, body) in explosions() {
        let tools::Cost { seconds, megabytes, errors, .. } = tools::cost(&rustc(&body)?)?;
        let limit = errors.lines().find(|line| line.starts_with("error") && line.contains("limit"));
        let figure = format!("{name}: {:.2} s, {megabytes:.0} MB: {}", seconds, limit.unwrap_or("no limit is named"));
        sheet.record(limit.is_some() && seconds <= REFUSAL, figure);
    }
    Ok(())
}
