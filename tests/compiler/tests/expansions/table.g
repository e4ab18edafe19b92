#![parser(lalr)]

KEY = r"[a-z]+";

pub pairs: Vec<(&str, &str)> -> (key:KEY "=" value:KEY { (key, value) }) ** ",";
