//! Forks: the automaton follows several ways at once, until only one is left.
//!
//! This is generalised LR parsing (Tomita, 1985). As in Elkhound (McPeak and Necula, 2004), the plain LR stack is used
//! wherever the table has one action, and a graph-structured stack grows on top of it only while a fork is open. We
//! depart from Elkhound in running no action meanwhile. The graph records derivations, and when one way is left, its
//! shifts and reductions are replayed on the plain stack. So nothing outside this module sees a way that dies.
//!
//! | File | Job |
//! | --- | --- |
//! | `forest` | The derivations, and the steps of the one that wins |
//! | `graph` | The graph-structured stack |
//! | `order` | `#![ambiguity(first)]` |
//! | `reducer` | All reductions at one place, for one kind of next token |
//! | `frontier` | The live ways, taken through the input a token at a time |

mod forest;
mod frontier;
mod graph;
mod order;
mod reducer;

pub(crate) use forest::{Replayed, Tie};
pub(crate) use frontier::{Forks, Outcome, Survey};
pub(crate) use graph::Below;
