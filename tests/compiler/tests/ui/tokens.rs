//! Faulty tokens.

use grammar::grammar;

grammar! { broken -> r"[a-z"; }

grammar! { look_ahead -> r"a(?!b)"; }

grammar! { anchor -> r"^a"; }

grammar! { boundary -> r"if\b"; }

grammar! { DIGITS = r"[0-9]*"; empty -> DIGITS; }

grammar! { impossible -> r"[^\s\S]"; }

grammar! { A = r"[0-9]+"; B = r"[0-9][0-9]*"; duplicate -> A B; }

grammar! {
    NAME = r"[a-z]+";
    HEX = r"[0-9a-f]+";
    overlap -> NAME HEX;
}

grammar! { #[soft] NAME = r"[a-z]+"; #[soft] HEX = r"[0-9a-f]+"; tie -> NAME | HEX; }

grammar! { ignore "#"; ignored -> "#"; }

grammar! {
    #[push(a)] A = "a";
    #[push(b)] B = "b";
    #[mode(a)] #[pop] END_A = ".";
    #[mode(b)] #[pop] END_B = ".";
    modes -> A END_A | B END_B | ".";
}

grammar! { #[priority(1)] NAME = r"[a-z]+"; shadowed -> "let" NAME; }

grammar! { #[push(text)] OPEN = "<"; #[mode(text)] #[pop] CLOSE = ">"; elsewhere -> OPEN "|" CLOSE; }

grammar! { bytes -> b"a"; }

grammar! { #[push(text)] QUOTE = "'"; nowhere -> QUOTE; }

grammar! { #[mode(text)] TEXT = r"[a-z]+"; unentered -> TEXT; }

#[derive(Clone, Debug)]
pub enum Token {
    Plus,
}

grammar! { #![input(tokens = Token)] #[soft] "+" = Token::Plus; foreign -> "+"; }

grammar! { #![input(tokens = Token)] "+" = Token::Plus; unmapped -> "+" "-"; }

grammar! { #![input(tokens = Token)] "+" = Plus; any -> "+"; }

fn main() {}

grammar! { #[before(r"b*")] A = "a"; empty_lookahead -> A; }
