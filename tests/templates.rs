//! Rules with parameters.

#![deny(unused_parens)]

mod common;

on_backends!(nested {
    ID = r"[a-z]+";
    NUM = r"[0-9]+";
    pub map: Vec<(&'input str, Vec<Option<u8>>)> -> between<"{", separated<pair<ID, row>, ";">, "}">;
    row: Vec<Option<u8>> -> between<"[", separated<maybe<byte>, ",">, "]">;

    between<Open, T, Close>: T -> Open value:T Close { value };
    separated<T, Separator>: Vec<T> -> items:T ** Separator { items };
    pair<K, V>: (K, V) -> key:K "=" value:V { (key, value) };
    #[inline] maybe<T>: Option<T> -> value:T { Some(value) } | "_" { None };
    byte: u8 -> n:NUM { n.parse()? };
} {
    #[test]
    fn arguments_are_tokens_rules_or_other_uses() {
        assert_eq!(MapParser::parse("{ a = [1, _]; b = [] }").unwrap(), [("a", vec![Some(1), None]), ("b", vec![])]);
        assert_eq!(MapParser::parse("{ a = [1, 256] }").unwrap_err().span(), 10..13);
        assert_eq!(MapParser::parse("{ a = [1; }").unwrap_err().expected().collect::<Vec<_>>(), ["\",\"", "\"]\""]);
    }

    #[test]
    fn a_node_has_the_rules_own_name() {
        let tree = MapParser::tree("{a=[]}").unwrap();
        assert_eq!(
            tree.to_sexp(),
            r#"(map (between "{" (separated (pair "a" "=" (row (between "[" (separated) "]")))) "}"))"#
        );
        assert_eq!(tree.root().descendants().filter(|node| node.kind() == MapSymbol::between).count(), 2);
    }
});

on_backends!(tiers {
    NUM = r"[0-9]+";
    pub expr: i64 -> tier<sum, tier<product, atom>>;
    tier<Operator, Next>: i64 -> a:tier<Operator, Next> apply:Operator b:Next { apply(a, b) } | Next;
    sum: (fn(i64, i64) -> i64) -> "+" { |a, b| a + b } | "-" { |a, b| a - b };
    product: (fn(i64, i64) -> i64) -> "*" { |a, b| a * b };
    atom: i64 -> n:NUM { n.parse()? } | "(" expr ")";
} {
    #[test]
    fn a_rule_with_parameters_can_be_left_recursive() {
        assert_eq!(ExprParser::parse("20 - 2 * (3 + 1) - 5").unwrap(), 7);
    }
});

on_backends!(swapping {
    pub s: usize -> alternate<"a", ("b" | "c")+>;
    alternate<A, B>: usize -> A ";" n:alternate<B, A> { n + 1 } | { 0 };
} {
    #[test]
    fn recursion_may_change_the_arguments() {
        assert_eq!(SParser::parse("a; bcb; a;").unwrap(), 3);
        assert_eq!(SParser::parse("a; a;").unwrap_err().span(), 3..4);
    }
});

#[test]
fn a_parameter_gives_the_default_value_even_if_its_argument_is_a_literal() {
    grammar::grammar! {
        s: &'input str -> bracketed<"yes"i>;
        bracketed<T>: T -> "(" T ")";
    }
    assert_eq!(SParser::parse("(Yes)").unwrap(), "Yes");
}
