grammar! {
    #![report]

    INT = r"[0-9]+";
    left "+";
    left "*";

    /// Evaluates sums and products, such as `2 + 3 * 4`.
    pub expr: i64
        -> a:expr "+" b:expr { a + b }
         | a:expr "*" b:expr { a * b }
         | "(" expr ")"
         | n:INT { n.parse::<i64>()? };
}
