//! `#![context(…)]` gives actions further parameters.

#![deny(unused_variables)]

mod common;

use std::cell::{Cell, OnceCell};

on_backends!(interner {
    #![context(names: &mut Vec<&'input str>, base: usize)]
    ID = r"[a-z]+";
    pub s: Vec<usize> -> ids:(id:ID { base + intern(names, id) })* end { ids };
    end -> ";" end | ".";
} {
    #[test]
    fn the_context_can_keep_parts_of_the_input() {
        let mut names = Vec::new();
        assert_eq!(SParser::parse("a b a ;.", &mut names, 10).unwrap(), [10, 11, 10]);
        assert_eq!(SParser::parse_recovering("c b .", &mut names, 0).0.unwrap(), [2, 1]);
        assert_eq!(names, ["a", "b", "c"]);
        assert_eq!(SParser::tree("a .").unwrap().to_sexp(), r#"(s "a" (end "."))"#);
    }
});

fn intern<'a>(names: &mut Vec<&'a str>, name: &'a str) -> usize {
    names.iter().position(|known| *known == name).unwrap_or_else(|| {
        names.push(name);
        names.len() - 1
    })
}

#[derive(Debug, PartialEq)]
pub enum Term<'a> {
    Leaf(&'a str),
    Pair(&'a Term<'a>, &'a Term<'a>),
}

#[derive(Default)]
pub struct Arena<'a> {
    slots: [OnceCell<Term<'a>>; 8],
    used: Cell<usize>,
}

impl<'a> Arena<'a> {
    fn add(&self, term: Term<'a>) -> &Term<'a> {
        self.slots[self.used.replace(self.used.get() + 1)].get_or_init(|| term)
    }
}

on_backends!(arena {
    #![context<'a, 'input: 'a>(arena: &'a Arena<'a>)]
    ID = r"[a-z]+";
    left ".";
    pub term: &'a Term<'a> -> a:term "." b:term { arena.add(Term::Pair(a, b)) } | id:ID { arena.add(Term::Leaf(id)) };
} {
    #[test]
    fn values_can_borrow_from_the_context() {
        let arena = Arena::default();
        assert_eq!(TermParser::parse("a.b", &arena).unwrap(), &Term::Pair(&Term::Leaf("a"), &Term::Leaf("b")));
        assert_eq!(arena.used.get(), 3);
    }
});

pub trait Build {
    type Value;
    fn number(&mut self, digits: &str) -> Self::Value;
    fn list(&mut self, items: Vec<Self::Value>) -> Self::Value;
}

struct Sum;

impl Build for Sum {
    type Value = u32;
    fn number(&mut self, digits: &str) -> u32 {
        digits.parse().unwrap()
    }
    fn list(&mut self, items: Vec<u32>) -> u32 {
        items.iter().sum()
    }
}

struct Print(&'static str);

impl Build for Print {
    type Value = String;
    fn number(&mut self, digits: &str) -> String {
        digits.into()
    }
    fn list(&mut self, items: Vec<String>) -> String {
        format!("<{}>", items.join(self.0))
    }
}

on_backends!(builder {
    #![context<'b, B: Build + ?Sized>(builder: &'b mut B)]
    NUM = r"[0-9]+";
    pub value: B::Value
        -> n:NUM { builder.number(n) }
         | items:list<value> { builder.list(items) }
         | "#" items:(n:NUM { builder.number(n) })+ ";" { builder.list(items) };
    list<T>: Vec<T> -> "(" T* ")";
} {
    #[test]
    fn values_can_have_associated_types() {
        assert_eq!(ValueParser::parse("(1 (2 3) # 4 5;)", &mut Sum).unwrap(), 15);
        let printer: &mut dyn Build<Value = String> = &mut Print("|");
        assert_eq!(ValueParser::parse("(1 (2 3) # 4 5;)", printer).unwrap(), "<1|<2|3>|<4|5>>");
    }

    #[test]
    fn the_context_reaches_deep_nesting() {
        assert_eq!(ValueParser::parse(&format!("{}7{}", "(".repeat(500), ")".repeat(500)), &mut Sum).unwrap(), 7);
    }
});

// The names are ones that generated code might want for itself.
on_backends!(callbacks {
    #![context<T: Copy, const N: usize>(input: [T; N], parser: &mut dyn FnMut(T), source: &impl Fn(&str) -> usize)]
    NUM = r"[0-9]+";
    pub s -> (at:NUM { parser(input[source(at) % N]) })*;
} {
    #[test]
    fn any_reference_or_copy_will_do() {
        let mut seen = String::new();
        SParser::parse("1 22 333", ['a', 'b', 'c'], &mut |letter| seen.push(letter), &str::len).unwrap();
        assert_eq!(seen, "bca");
    }
});

on_backends!(unnamed [descent, lalr] {
    #![context(out: &mut (impl std::fmt::Write + ?Sized), table: &[(&str, String)], step: impl Fn(&str) -> usize + Copy)]
    ID = r"[a-z]+";
    pub s: String -> words:(id:ID { out.write_str(table[step(id)].0)?; table[step(id)].1.as_str() })* { words.concat() };
} {
    #[test]
    fn groups_can_use_impl_trait_and_elided_lifetimes() {
        let mut out = String::new();
        let table = [("0", "zero".to_owned()), ("1", "one".to_owned())];
        assert_eq!(SParser::parse("aa b", &mut out, &table, |id| id.len() - 1).unwrap(), "onezero");
        assert_eq!(out, "10");
    }
});

on_backends!(generic_error [descent, lalr] {
    #![context<T: std::str::FromStr>()]
    #![error(T::Err)]
    pub s: Vec<T> -> (word:r"[a-z0-9]+" { word.parse::<T>()? })*;
} {
    #[test]
    fn the_error_can_be_an_associated_type() {
        assert_eq!(SParser::parse::<bool>("true false").unwrap(), [true, false]);
        assert_eq!(SParser::parse::<u8>("1 256").unwrap_err().into_action_error(), "256".parse::<u8>().err());
        assert_eq!(SParser::tree("1 ?").unwrap_err().span(), 2..3);
    }
});
