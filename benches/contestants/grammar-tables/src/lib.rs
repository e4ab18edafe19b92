//! This project's table back ends, and its `tree()`.
#![forbid(unsafe_code)]

use common::Contestant;
use std::any::Any;

mod ll1 {
    peer_grammar::contestant!("grammar-ll1", ll1);
}

mod lalr {
    peer_grammar::contestant!("grammar-lalr", lalr);
}

mod lr1 {
    peer_grammar::contestant!("grammar-lr1", lr1);
}

/// A tree borrows its input and so cannot leave as `dyn Any`: unlike the others, it is dropped on the clock.
fn tree(src: &str) -> Option<Box<dyn Any>> {
    Some(Box::new(std::hint::black_box(peer_grammar::ValueParser::tree(src).ok()?).root().span()))
}

const TREE: Contestant =
    Contestant { name: "grammar-tree", json: None, json_foreign: Some(tree), json_check: None, calc: None };

pub const ENTRIES: &[Contestant] = &[ll1::ENTRY, lalr::ENTRY, lr1::ENTRY, TREE];
