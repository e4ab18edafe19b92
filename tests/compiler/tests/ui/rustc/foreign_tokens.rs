use grammar::grammar;

pub enum Sign {
    Plus,
}

pub enum Token {
    Comma,
    Sign(Sign),
}

grammar! { #![input(tokens = Token)] "," = Token::Coma; variant -> ","; }

mod nested {
    use super::Token;

    grammar::grammar! { #![input(tokens = Token)] "+" = Token::Sign(Pluss); inner -> "+"; }
}

fn main() {}
