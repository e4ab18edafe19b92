//! Recovery ends on any input, loses no byte, and works in proportion to the input.
//!
//! Every search allocates as it goes, so the bytes allocated measure both work and memory, with no clock.

use grammar::{ParseError, Tree, grammar};
use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

struct Counting;

thread_local! {
    static BYTES: Cell<usize> = const { Cell::new(0) };
}

// SAFETY: every request goes to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        BYTES.set(BYTES.get() + layout.size());
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn fenced(text: &str) -> Option<usize> {
    text.find("»").map(|at| at + "»".len())
}

grammar! {
    #![max_depth(1000000)]
    ID = r"[a-z]+";
    STRING = r#""([^"\\]|\\.)*""#;
    PERCENT = r"[0-9]+%";
    #[scan(fenced)] FENCED = r"«";
    left "+";
    pub program: usize -> n:stmt rest:program { n + rest } | { 0 };
    stmt: usize -> ID "=" e ";" { 1 } | "{" program "}" | "try" error "catch" { 0 };
    e -> e "+" e | "(" e ")" | "[" all:(s:STRING { s.len() }) ++ "," "]" { assert!(all[0] >= 2) } | ID | PERCENT | FENCED;
}

const PIECES: [&str; 20] = [
    "a", "b", "=", ";", "{", "}", "(", ")", "[", "]", "+", ",", "\"s\"", "1%", "try", "catch", "$", "\n", "a = b;",
    "«x»",
];

fn garbage(pieces: usize, seed: &mut u64) -> String {
    let mut piece = || {
        *seed = seed.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        PIECES[(*seed >> 33) as usize % PIECES.len()]
    };
    (0..pieces).flat_map(|_| [piece(), " "]).collect()
}

fn tokens<K>(tree: &Tree<K>) -> String {
    tree.root().descendants().filter(|node| node.is_token()).map(|node| node.text()).collect()
}

#[test]
fn garbage_keeps_every_token_and_its_first_error() {
    let mut seed = 1;
    for round in 0..100 {
        let input = garbage(round % 16, &mut seed);
        let (tree, errors) = ProgramParser::tree_recovering(&input);
        let (_, typed_errors) = ProgramParser::parse_recovering(&input);
        assert_eq!(tokens(&tree).replace(' ', ""), input.replace([' ', '\n'], ""));
        assert_eq!(format!("{errors:?}"), format!("{typed_errors:?}"));
        let essence = |error: &ParseError| (error.kind(), error.span(), error.expected().collect::<String>());
        assert_eq!(ProgramParser::parse(&input).err().as_ref().map(essence), errors.first().map(essence), "{input:?}");
    }
}

/// Checks that four times the input allocates not much more than four times the bytes.
fn check_linear(input: impl Fn(usize) -> String) {
    let [small, large] = [5_000, 20_000].map(|size| {
        let input = input(size);
        let before = BYTES.get();
        assert!(!ProgramParser::parse_recovering(&input).1.is_empty());
        BYTES.get() - before
    });
    assert!(large < 6 * small, "{small} bytes, and then {large}");
}

#[test]
fn garbage_is_linear() {
    check_linear(|size| garbage(size, &mut 7));
}

#[test]
fn errors_on_a_deep_stack_are_linear() {
    check_linear(|size| "a = b; ".repeat(size) + &") a = b; ".repeat(size / 4));
    check_linear(|size| format!("a = {}b {}", "(".repeat(size), "; ; + b + b ".repeat(size / 4)));
    check_linear(|size| "{".repeat(size));
}

#[test]
fn an_error_alternative_that_never_ends_is_sought_once() {
    check_linear(|size| "try } ; ; ; ; a = b; ".repeat(size / 4));
}

#[test]
fn every_error_of_a_long_file_is_repaired() {
    let (value, errors) = ProgramParser::parse_recovering(&"a = (b + b; ".repeat(5_000));
    assert_eq!((value, errors.len()), (Some(5_000), 5_000));
    assert_eq!((errors[4_999].line(), errors[4_999].column()), (1, 59_999));
}

/// Each place would be read to the end of the input again and again, which would take hours.
#[test]
fn text_that_almost_matches_is_read_once() {
    for piece in ["1", "«", "\\\"", "\\\"\n"] {
        let input = piece.repeat(100_000);
        assert_eq!(tokens(&ProgramParser::tree_recovering(&input).0), input.replace('\n', ""));
    }
}
