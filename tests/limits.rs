//! Huge and deep inputs, in a debug build on a small stack.

mod common;

use common::lossless::assert_lossless;
use grammar::ErrorKind;
use std::cell::Cell;

const MILLION: usize = 1_000_000;

fn on_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(128 << 10).spawn(test).unwrap().join().unwrap();
}

fn nested(depth: usize, open: &str, middle: &str, close: &str) -> String {
    open.repeat(depth) + middle + &close.repeat(depth)
}

#[derive(Debug)]
pub struct Nest(Vec<Nest>);

/// The derived drop would recurse, and the stack is too small for that.
impl Drop for Nest {
    fn drop(&mut self) {
        while let Some(mut inner) = self.0.pop() {
            self.0.append(&mut inner.0);
        }
    }
}

impl Nest {
    fn depth(&self) -> usize {
        std::iter::successors(Some(self), |nest| nest.0.first()).count()
    }
}

on_backends!(brackets {
    pub nest: Nest -> "[" items:nest ** "," "]" { Nest(items) };

    // Each level has a large value, and each bracket passes through several.
    pub sum: [u64; 128] -> a:sum "+" product { a } | product;
    product: [u64; 128] -> a:product "*" unary { a } | unary;
    unary: [u64; 128] -> "-" unary | atom;
    atom: [u64; 128] -> "(" sum ")" | "n" { [7; 128] };
} {
    #[test]
    fn five_hundred_parse() {
        on_small_stack(|| {
            assert_eq!(NestParser::parse(&nested(500, "[", "", "]")).unwrap().depth(), 500);
            assert_eq!(SumParser::parse(&nested(500, "(n + n * -", "n", ")")).unwrap()[0], 7);
        });
    }

    #[test]
    fn a_million_are_too_deep() {
        on_small_stack(|| {
            for close in ["]", ""] {
                let input = nested(MILLION, "[", "", close);
                assert_eq!(NestParser::parse(&input).unwrap_err().kind(), ErrorKind::TooDeep);
                assert_eq!(NestParser::tree(&input).unwrap_err().kind(), ErrorKind::TooDeep);
                assert_eq!(NestParser::parse_recovering(&input).1[0].kind(), ErrorKind::TooDeep);
            }
            for (open, close) in [("[[],", "]"), ("[[],[],", "")] {
                assert_eq!(NestParser::parse(&nested(MILLION / 10, open, "[]", close)).unwrap_err().kind(), ErrorKind::TooDeep);
            }
            for open in ["(", "(n + ", "(n * -", "n + ("] {
                assert_eq!(SumParser::parse(&nested(MILLION / 10, open, "n", ")")).unwrap_err().kind(), ErrorKind::TooDeep, "{open}");
            }
        });
    }

    #[test]
    fn the_deepest_value_can_be_dropped_after_an_error() {
        on_small_stack(|| {
            let input = nested(2_040, "[", "", "]") + "]";
            assert_eq!(NestParser::parse(&input).unwrap_err().span().start, 4_080);
        });
    }
});

on_backends!(depth_option {
    #![max_depth(5)]
    right "^";
    pub e -> "(" e ")" | e "^" e | "n" | "if" e "then" e "else" e;
    right "else";
} {
    #[test]
    fn counts_brackets() {
        for (open, close) in [("(", ")"), ("(n ^ ", ")")] {
            assert!(EParser::parse(&nested(5, open, "n", close)).is_ok(), "{open}");
            assert_eq!(EParser::parse(&nested(6, open, "n", close)).unwrap_err().kind(), ErrorKind::TooDeep, "{open}");
        }
    }

    #[test]
    fn does_not_count_recursion_in_last_position() {
        assert!(EParser::parse(&nested(100, "(n) ^ ", "n", "")).is_ok());
        assert!(EParser::parse(&nested(100, "if (n) then n else ", "n", "")).is_ok());
    }
});

on_backends!(split_brackets {
    #![max_depth(5)]
    pub value -> "[" items | "n" | "-" value;
    items -> "]" | value more;
    more -> "]" | "," items;
} {
    #[test]
    fn count_though_each_use_stands_first_or_last() {
        assert!(ValueParser::parse(&nested(5, "[n, - -", "n", "]")).is_ok());
        assert!(ValueParser::parse(&format!("[{}]", "[n], ".repeat(100))).is_ok());
        assert_eq!(ValueParser::parse(&nested(6, "[", "n", "]")).unwrap_err().kind(), ErrorKind::TooDeep);
    }
});

on_backends!(long {
    STRING = r#""[^"]*""#;
    ignore r"#.*";
    pub prog: usize -> stmt n:prog { n + 1 } | { 0 };
    stmt -> "s" | STRING;
    pub ping: usize -> "a" n:pong { n + 1 } | { 0 };
    pong: usize -> "b" ping;
    pub negated: bool -> "!" b:negated { !b } | "t" { true };
} {
    #[test]
    fn recursion_at_an_end_is_no_nesting() {
        on_small_stack(|| {
            assert_eq!(ProgParser::parse(&"s ".repeat(MILLION)).unwrap(), MILLION);
            assert_eq!(PingParser::parse(&"a b ".repeat(MILLION / 10)).unwrap(), MILLION / 10);
            assert!(NegatedParser::parse(&nested(MILLION / 10, "!", "t", "")).unwrap());
        });
    }

    #[test]
    fn long_tokens_and_many_comments() {
        on_small_stack(|| {
            assert_eq!(ProgParser::parse(&format!("\"{}\"", "é".repeat(5 * MILLION))).unwrap(), 1);
            assert_eq!(ProgParser::parse(&("# c\n".repeat(MILLION) + "s")).unwrap(), 1);
        });
    }
});

on_backends!(empty_at_depth [descent] {
    #![max_depth(100_000)]
    pub pairs: usize -> "(" inside:pairs ")" after:pairs { inside + after + 1 } | { 0 };
} {
    /// At some level the table takes over, and the first rule that it gets matches nothing.
    #[test]
    fn an_empty_rule_keeps_its_place_where_the_stack_runs_out() {
        on_small_stack(|| assert_eq!(PairsParser::parse(&nested(20_000, "(() ", "", ")")).unwrap(), 40_000));
    }
});

on_backends!(deep_tree [descent, backtrack] {
    pub chain -> chain "s" | "s";
} {
    #[test]
    fn is_built_walked_printed_and_dropped() {
        on_small_stack(|| {
            let input = "s".repeat(MILLION / 2);
            let tree = ChainParser::tree(&input).unwrap();
            let spine = std::iter::successors(Some(tree.root()), |node| node.child(ChainSymbol::chain));
            assert_eq!(spine.count(), MILLION / 2);
            assert!(tree.to_sexp().ends_with("\"s\") \"s\")"));
            assert_lossless(&tree, &input, &[]);
        });
    }
});

on_backends!(overshoot {
    DIGIT = r"[0-9]";
    PERCENT = r"[0-9]+%";
    pub digits: usize -> n:digits DIGIT { n + 1 } | n:digits PERCENT { n + 1000 } | { 0 };
} {
    #[test]
    fn backs_up_to_the_longest_match() {
        assert_eq!(DigitsParser::parse("123").unwrap(), 3);
        assert_eq!(DigitsParser::parse("12% 3").unwrap(), 1001);
    }

    /// Quadratic lexing would take hours here.
    #[test]
    fn lexes_a_long_run_once() {
        let input = "7".repeat(MILLION / 4) + " 12%";
        assert_eq!(DigitsParser::parse(&input).unwrap(), MILLION / 4 + 1000);
    }
});

/// Counts the values that are alive.
pub struct Counted<'a>(&'a Cell<isize>);

impl<'a> Counted<'a> {
    fn new(alive: &'a Cell<isize>) -> Self {
        alive.set(alive.get() + 1);
        Self(alive)
    }
}

impl Drop for Counted<'_> {
    fn drop(&mut self) {
        self.0.set(self.0.get() - 1);
    }
}

on_backends!(drops {
    #![context<'a>(alive: &'a Cell<isize>)]
    pub value: Vec<Counted<'a>>
        -> "[" items:value ** "," "]" { items.into_iter().flatten().collect() }
         | "x" { vec![Counted::new(alive)] }
         | "fail" v:value { drop(v); return Err("failed".into()) }
         | "panic" v:value { assert!(v.is_empty()); v };
} {
    #[test]
    fn each_value_is_dropped_once() {
        let alive = Cell::new(0);
        assert_eq!(ValueParser::parse("[x, [x, x]]", &alive).map(|values| (values.len(), alive.get())).unwrap(), (3, 3));
        for depth in [1, 1_500] {
            for (middle, kind) in [("fail [x]", ErrorKind::Action), ("x x", ErrorKind::UnexpectedToken)] {
                let error = ValueParser::parse(&nested(depth, "[x, ", middle, "]"), &alive).err().unwrap();
                assert_eq!((error.kind(), alive.get()), (kind, 0));
            }
            let parse = || ValueParser::parse(&nested(depth, "[x, ", "panic x", "]"), &alive).is_ok();
            assert!(std::panic::catch_unwind(std::panic::AssertUnwindSafe(parse)).is_err());
            assert_eq!(alive.get(), 0);
        }
    }
});

/// A value so large that a few dozen copies of it fill the stack.
#[derive(Clone, Copy)]
pub struct Large([u32; 64]);

macro_rules! wide_grammar {
    ($($word:literal)*) => {
        on_backends!(large_values [descent, lalr] {
            pub item: Large -> "(" wrapped ")" $(| $word a:leaf b:leaf { Large([a.0[0] + b.0[0]; 64]) })*;
            wrapped: Large -> "!"? inner:item { inner };
            leaf: Large -> "1" { Large([1; 64]) };
        } {
            #[test]
            fn no_frame_grows_with_the_grammar() {
                on_small_stack(|| {
                    assert_eq!(ItemParser::parse("a 1 1").unwrap().0[0], 2);
                    assert_eq!(ItemParser::parse(&nested(500, "(", "Z 1 1", ")")).unwrap().0[0], 2);
                    assert_eq!(ItemParser::parse_recovering("(m 1 1").0.unwrap().0[0], 2);
                });
            }
        });
    };
}

wide_grammar!("a" "b" "c" "d" "e" "f" "g" "h" "i" "j" "k" "l" "m" "n" "o" "p" "q" "r" "s" "t" "u" "v" "w" "x" "y" "z"
    "A" "B" "C" "D" "E" "F" "G" "H" "I" "J" "K" "L" "M" "N" "O" "P" "Q" "R" "S" "T" "U" "V" "W" "X" "Y" "Z");
