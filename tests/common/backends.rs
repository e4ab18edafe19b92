//! Runs one grammar and its tests on several back ends.

/// Makes a module for each back end, with the grammar and the items after it.
#[macro_export]
macro_rules! on_backends {
    ([$($backend:ident),*] $grammar:tt $items:tt) => {
        $($crate::on_backends!(@one $backend $grammar $items);)*
    };
    (@one $backend:ident { $($grammar:tt)* } { $($items:tt)* }) => {
        mod $backend {
            #[allow(unused_imports)]
            use super::*;
            ::grammar::grammar! { #![parser($backend)] $($grammar)* }
            $($items)*
        }
    };
    ($name:ident $grammar:tt $items:tt) => {
        $crate::on_backends!($name [descent, ll1, lalr, lr1, backtrack] $grammar $items);
    };
    ($name:ident $backends:tt $grammar:tt $items:tt) => {
        mod $name {
            #[allow(unused_imports)]
            use super::*;
            $crate::on_backends!($backends $grammar $items);
        }
    };
}
