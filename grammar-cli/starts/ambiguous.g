// Nothing says which operator comes first.
// Remove the slashes below to settle that.

// left "+";
// left "*";

E -> E "+" E | E "*" E | "(" E ")" | "id";
