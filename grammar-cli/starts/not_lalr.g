// LALR(1) merges the two states after "c", and so has a conflict
// that LR(1) has not. Compare their tables under "Steps".

S -> "a" A "d" | "b" B "d" | "a" B "e" | "b" A "e";
A -> "c";
B -> "c";
