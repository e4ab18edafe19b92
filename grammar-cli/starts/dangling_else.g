// Which `if` does the `else` belong to?
// With these two lines, to the nearest.

// precedence "then";
// precedence "else";

S -> "if" "b" "then" S
   | "if" "b" "then" S "else" S
   | "a";
