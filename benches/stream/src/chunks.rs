//! `chunks SIZE [ROUNDS]` times a stream that gets the JSON values on standard input in chunks of `SIZE` bytes, against
//! `parse_each`. It prints the median ratio of interleaved rounds.

#[allow(dead_code, reason = "values are built, but not read")]
#[path = "../../../examples/json/syntax.rs"]
mod syntax;

use std::error::Error;
use std::hint::black_box;
use std::time::Instant;
use syntax::JsonParser;

#[inline(never)]
fn count_each(input: &str) -> usize {
    JsonParser::parse_each(input).map(Result::unwrap).inspect(|value| _ = black_box(value)).count()
}

#[inline(never)]
fn count_streamed(input: &str, size: usize) -> usize {
    let mut stream = JsonParser::stream();
    let mut count = 0;
    for chunk in input.as_bytes().chunks(size).map(Some).chain([None]) {
        match chunk {
            Some(chunk) => stream.feed(chunk),
            None => stream.close(),
        }
        while let Some(value) = stream.next() {
            black_box(value.unwrap());
            count += 1;
        }
    }
    count
}

fn timed(count: impl FnOnce() -> usize) -> (usize, f64) {
    let start = Instant::now();
    (count(), start.elapsed().as_secs_f64())
}

fn main() -> Result<(), Box<dyn Error>> {
    let size = std::env::args().nth(1).ok_or("usage: chunks SIZE [ROUNDS]")?.parse()?;
    let rounds = std::env::args().nth(2).map_or(Ok(11), |rounds| rounds.parse())?;
    let input = std::io::read_to_string(std::io::stdin())?;
    let round = |_: usize| {
        let (entries, whole) = timed(|| count_each(&input));
        let (records, streamed) = timed(|| count_streamed(&input, size));
        assert_eq!(records, entries);
        streamed / whole
    };
    let mut ratios: Vec<_> = (0..rounds).map(round).collect();
    ratios.sort_by(f64::total_cmp);
    println!("{:.2}", ratios[rounds / 2]);
    Ok(())
}
