//! What a program with an imported grammar costs to build, against `bison` and `cc -c` on the same rules.

use crate::bison::{Automaton, is_mid_rule};
use crate::{Outcome, Sheet, tools};
use std::collections::BTreeSet;
use std::path::Path;
use std::process::Command;

pub fn run(file: &Path, sheet: &mut Sheet) -> Outcome<()> {
    let rules = tools::scratch("rules.y")?;
    let c = tools::scratch("rules.c")?;
    let object = tools::scratch("rules.o")?;
    std::fs::write(&rules, without_actions(&Automaton::new(file, "lalr")?))?;
    let bison = tools::cost(Command::new("bison").arg("-o").arg(&c).arg(rules))?.of_success()?.seconds;
    let cc = tools::cost(Command::new("cc").args(["-c", "-o"]).arg(&object).arg(c))?.of_success()?.seconds;

    let source = tools::import(file)?;
    let compilation = grammar_core::compile(tools::body(&source)?);
    let parser = compilation.grammar.entries[0].item_name("Parser");
    let main = format!("fn main() {{ println!(\"{{:?}}\", {parser}::parse(&std::env::args().collect::<String>())); }}");
    let ours = tools::cost(&tools::rustc(&(source + &main))?)?.of_success()?;
    let ratio = ours.seconds / (bison + cc);
    let figure = format!("rustc {:.2} s; bison {bison:.2} s + cc {cc:.2} s; {ratio:.2} times", ours.seconds);
    sheet.record(ratio <= 3.0, figure);
    sheet.record(ours.megabytes < 1000.0, format!("{:.0} MB at the peak", ours.megabytes));

    let ours = compilation.packed.ok_or("the grammar has errors")?.bytes.len();
    let theirs = read_only_bytes(&object)?;
    let figure = format!("tables {ours} bytes; Bison's {theirs}; {:.2} times", ours as f64 / theirs as f64);
    sheet.record(ours <= 2 * theirs, figure);
    Ok(())
}

fn read_only_bytes(object: &Path) -> Outcome<usize> {
    let sections = tools::run(Command::new("size").arg("-A").arg(object))?;
    let size = sections.lines().find_map(|line| line.strip_prefix(".rodata ")?.split_whitespace().next());
    Ok(size.ok_or("no .rodata section")?.parse()?)
}

/// The grammar as a yacc file that needs no other code.
fn without_actions(bison: &Automaton) -> String {
    let name = |symbol: &String| {
        if is_mid_rule(symbol) { symbol.replace('$', "").replace('@', "mid_") } else { symbol.clone() }
    };
    let mut text = "%{ int yylex(void); void yyerror(const char *); %}\n".to_owned();
    let mut tokens: BTreeSet<_> = bison.tokens();
    tokens.extend(bison.rules.iter().filter_map(|rule| rule.prec.as_deref()));
    text.extend(tokens.iter().filter(|token| !token.starts_with('"')).map(|token| format!("%token {token}\n")));
    text.extend(bison.levels.values().map(|(word, tokens)| format!("%{word} {}\n", tokens.join(" "))));
    text += &format!("%start {}\n%%\n", bison.rules[0].symbols[0]);
    for rule in &bison.rules[1..] {
        let symbols: Vec<_> = rule.symbols.iter().map(name).collect();
        let prec = rule.prec.as_ref().map_or(String::new(), |token| format!(" %prec {token}"));
        text += &format!("{}: {}{prec};\n", name(&rule.name), symbols.join(" "));
    }
    text
}
