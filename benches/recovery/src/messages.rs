//! How many messages Lua files give for mistakes of all kinds, with repairs and with panic mode alone.

use crate::mutation::{File, Mistake, Mutant, Random};
use crate::{Options, lua};
use generator::{ParseError, Recovery};
use std::error::Error;
use std::time::{Duration, Instant};

type Parser = fn(&str) -> Vec<ParseError>;

const PARSERS: [(&str, Parser); 2] = [
    ("default", |text| lua::parse_recovering(text).1),
    ("panic", |text| lua::panicking::ChunkParser::parse_recovering(text, &mut Default::default()).1),
];

const ANY: &[Mistake] = &[Mistake::Dropped, Mistake::Doubled, Mistake::Replaced];

/// A row of the table: its name, the kinds of mistake, and how many go into each file.
const ROWS: [(&str, &[Mistake], usize); 7] = [
    ("one mistake of any kind", ANY, 1),
    ("a token dropped", &[Mistake::Dropped], 1),
    ("a token doubled", &[Mistake::Doubled], 1),
    ("a token replaced", &[Mistake::Replaced], 1),
    ("replaced, all kinds of token alike", &[Mistake::ReplacedEvenly], 1),
    ("two distant mistakes", ANY, 2),
    ("ten distant mistakes", ANY, 10),
];

/// Prints a row for each kind of mistake and of recovery.
pub fn print(texts: &[String], options: &Options) -> Result<(), Box<dyn Error>> {
    let count = options.count;
    let files: Vec<_> = texts.iter().filter_map(|text| File::new(text)).collect();
    println!("{} distinct Lua files that parse, {count} mutants in each row\n", files.len());
    println!("| Mistakes | Recovery | Without panic mode | One message each | Messages a file | ms a file |");
    println!("| --- | --- | --: | --: | --: | --: |");
    for (seed, (name, mistakes, per_file)) in (options.seed..).zip(ROWS) {
        let mut random = Random(seed);
        let tries = files.iter().cycle().take(100 * count);
        let mutants: Vec<_> =
            tries.filter_map(|file| file.mutant(mistakes, per_file, &mut random)).take(count).collect();
        if mutants.len() < count {
            return Err(format!("there is too little Lua for {count} mutants").into());
        }
        for (index, (mode, parser)) in PARSERS.into_iter().enumerate() {
            println!("| {name} | {mode} | {} |", measure(&mutants, parser, index == 0 && options.show));
        }
    }
    Ok(())
}

/// The figures of one row.
fn measure(mutants: &[Mutant], parser: Parser, show: bool) -> String {
    let mut repaired = 0;
    let mut exact = 0;
    let mut messages = 0;
    let mut time = Duration::ZERO;
    for mutant in mutants {
        let start = Instant::now();
        let errors = parser(&mutant.text);
        time += start.elapsed();
        repaired += usize::from(errors.iter().all(|error| error.recovery() != Some(Recovery::Panic)));
        exact += usize::from(errors.len() == mutant.mistakes.len());
        messages += errors.len();
        if show && errors.len() != mutant.mistakes.len() {
            eprintln!("\n{}", mutant.mistakes.join(", "));
            errors.iter().take(3).for_each(|error| eprintln!("{}", error.render(&mutant.text)));
        }
    }
    let mean = |total: usize| total as f64 / mutants.len() as f64;
    let milliseconds = mean(time.as_micros() as usize) / 1000.0;
    format!("{:.1}% | {:.1}% | {:.2} | {milliseconds:.2}", mean(100 * repaired), mean(100 * exact), mean(messages))
}
