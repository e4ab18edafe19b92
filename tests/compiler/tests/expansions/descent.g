INT = r"[0-9]+";

left "+";
left "*";

pub expr: i64
    -> a:expr "+" b:expr { a + b }
     | a:expr "*" b:expr { a * b }
     | "(" expr ")"
     | n:INT { n.parse()? };
