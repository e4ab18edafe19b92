//! Conflicts under the default and the bottom-up back ends.

use grammar::grammar;

grammar! {
    INT = r"[0-9]+";
    sum -> sum "+" sum
         | sum "*" sum
         | INT;
}

grammar! {
    NAME = r"[a-z]+";
    expr -> expr "||" expr | expr "&&" expr | expr "==" expr | expr "<" expr
          | expr "+" expr | expr "-" expr | expr "*" expr | expr "/" expr
          | expr "^" expr | "-" expr
          | NAME;
}

grammar! {
    stmt -> "if" "c" "then" stmt
          | "if" "c" "then" stmt "else" stmt
          | "go";
}

grammar! {
    left "+";
    left "*";
    infix -> infix op infix | "n";
    op -> "+" | "*";
}

grammar! { optional -> "a" | "a" "b"?; }

grammar! {
    lists -> "(" item* ")"
           | "[" item* item* "]";
    item -> "x";
}

grammar! {
    far -> label ":" "loop" | key ":" "value";
    label -> "name";
    key -> "name";
}

grammar! { middle -> "a" ({ println!("a") }) "b" | "a" "b" "c"; }

grammar! {
    #![parser(lalr)]
    merged -> "1" a "x" | "1" b "y" | "2" a "y" | "2" b "x";
    a -> "k";
    b -> "k";
}

grammar! {
    #![conflicts(shift_reduce = 2)]
    counted -> counted "+" counted | "n";
}

grammar! {
    precedence "y";
    precedence FIRST;
    endless -> nothing endless "x" | "y";
    nothing -> #[prec(FIRST)];
}

fn main() {}
