//! A faulty grammar still has its items and actions: one mistake, one error, and the rest is still checked.

use grammar::grammar;

grammar! {
    INT = r"[0-9]+";
    pub sum: i64 -> a:sum "+" b:sum { a + b } | n:INT { n.parse::<i64>()? };
}

grammar! {
    #![context(scale: i64)]
    pub product: i64 -> a:product "*" b:facter { a * b.abs() * scale } | factor;
    factor: i64 -> "1" { 1 };
}

grammar! {
    pub words: Vec<&'input str> -> all:word* { all }
    word: &'input str -> r"[a-z]+";
}

grammar! { pub typing: usize -> w:r"[a-z]+" { w. }; }

grammar! { pub head: Vec<u8 -> "a" { vec![1] }; }

grammar! { pub checked: u8 -> "a" missing { "still checked" }; }

fn main() -> Result<(), grammar::ParseError> {
    let _: i64 = SumParser::parse("1")? + ProductParser::parse("1", 2)?;
    let _: Vec<&str> = WordsParser::parse("a")?;
    let _: usize = TypingParser::parse("a")?;
    let _: Vec<u8> = HeadParser::parse("a")?;
    let _: bool = SumParser::tree("1")?.root().kind() == SumSymbol::sum;
    let _: (Option<i64>, Vec<grammar::ParseError>) = SumParser::parse_recovering("1");
    println!("{} {}", SumParser::BACKEND, SumParser::trace("1"));
    Ok(())
}
