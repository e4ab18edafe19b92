// With the common prefix of A left in, the parser has to guess.
#![parser(backtrack)]
#![no_rewrite]

S -> "c" A "d";
A -> "a" "b" | "a";
