// No amount of look-ahead finds the middle.
#![parser(backtrack)]

P -> "a" P "a" | "b" P "b" | ;
