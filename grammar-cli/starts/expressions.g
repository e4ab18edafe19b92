// The classic grammar of expressions. Open "Steps" to see it
// parsed top-down, without its left recursion, and bottom-up.

E -> E "+" T | T;
T -> T "*" F | F;
F -> "(" E ")" | "id";
