//! What a parse allocates.

mod common;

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

fn allocated(parse: impl FnOnce() -> bool) -> usize {
    let before = BYTES.get();
    assert!(parse());
    BYTES.get() - before
}

on_backends!(recogniser [descent, ll1, lalr] {
    ID = r"[a-z]+";
    pub value -> ID | "null" | "[" value ** "," "]" | "{" (ID ":" value)* "}";
    pub prog -> value prog | ;
} {
    #[test]
    fn collects_nothing_that_is_not_bound() {
        let input = format!("[{}null]", "{ a: [b, [c]] d: null }, ".repeat(10_000));
        let allowed = if ValueParser::BACKEND == "descent" { 0 } else { 256 };
        assert!(allocated(|| ValueParser::parse(&input).is_ok()) <= allowed);
    }
});

#[test]
fn descent_loops_over_right_recursion() {
    grammar::grammar! { prog -> stmt prog | ; stmt -> "s" ";" }
    let input = "s; ".repeat(100_000);
    assert_eq!(allocated(|| ProgParser::parse(&input).is_ok()), 0);
}
