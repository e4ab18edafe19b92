// A shift-reduce parser finds a rightmost derivation in reverse.
#![parser(lalr)]

S -> "a" A B "e";
A -> A "b" "c" | "b";
B -> "d";
