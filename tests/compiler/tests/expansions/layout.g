#![parser(lalr)]

indent NEWLINE INDENT DEDENT;
ignore r"#.*";

pub outline -> (r"[a-z]+" NEWLINE (INDENT outline DEDENT)?)+;
