// Only the "=>" tells parameters from a tuple.
// The parser follows both ways until one is left.

ID = r"[a-z]+";

expr -> "(" param ** "," ")" "=>" expr
      | "(" expr ++ "," ")"
      | ID;
#[fork] param -> ID;
