//! What must hold between a parser's functions, whatever the input.

#[path = "../../tests/common/lossless.rs"]
mod lossless;

pub use lossless::Skip;

use grammar::{ErrorKind, ParseError, Tree};

/// A tree and its errors, as `tree_recovering` returns them.
pub type Recovered<'a, K> = (Tree<'a, K>, Vec<ParseError>);

/// Checks `tree` against `tree_recovering`, for a grammar that skips `skipped`.
pub fn check_trees<K>(
    input: &str,
    skipped: &[Skip],
    tree: Result<Tree<K>, ParseError>,
    (recovered, errors): &Recovered<K>,
) {
    lossless::assert_lossless(recovered, input, skipped);
    for node in recovered.root().descendants().chain([recovered.root()]) {
        assert!(input.get(node.span()).is_some());
        for child in node.children().filter(|child| !child.span().is_empty()) {
            assert!(node.span().start <= child.span().start && child.span().end <= node.span().end);
        }
    }
    check_errors(input, errors);
    match tree {
        Ok(tree) => assert_eq!((tree.to_sexp(), errors.len()), (recovered.to_sexp(), 0)),
        Err(error) => assert_same(&error, counterpart(&error, errors)),
    }
}

/// Checks `parse` against `parse_recovering`.
pub fn check_values<T>(input: &str, parsed: Result<T, ParseError>, (value, errors): (Option<T>, Vec<ParseError>)) {
    check_errors(input, &errors);
    match parsed {
        Ok(_) => assert!(value.is_some() && errors.is_empty()),
        Err(error) if error.kind() == ErrorKind::Action => {
            assert!(errors.iter().any(|other| other.span() == error.span()))
        }
        Err(error) => assert_same(&error, counterpart(&error, &errors)),
    }
}

/// The error of a recovering function that must equal `plain`. A plain parse reports a syntax error in preference to a
/// failed action or a tie, even if those come earlier in the input.
fn counterpart<'a>(plain: &ParseError, recovered: &'a [ParseError]) -> &'a ParseError {
    let is_outranked = |kind| kind != plain.kind() && matches!(kind, ErrorKind::Action | ErrorKind::Ambiguous);
    recovered.iter().find(|error| !is_outranked(error.kind())).expect("recovery should report the error too")
}

fn assert_same(plain: &ParseError, recovered: &ParseError) {
    // Where exactly the nesting is too deep depends on the driver.
    if plain.kind() != ErrorKind::TooDeep && recovered.kind() != ErrorKind::TooDeep {
        assert_eq!((plain.kind(), plain.span()), (recovered.kind(), recovered.span()));
        assert!(plain.expected().eq(recovered.expected()));
    }
}

fn check_errors(input: &str, errors: &[ParseError]) {
    for error in errors.iter().take(20) {
        assert_eq!(error.line(), input[..error.span().start].matches('\n').count() + 1);
        assert!(input.get(error.span()).is_some());
        let rendered = error.render(input);
        assert_eq!(rendered.lines().next(), Some(&*error.to_string()));
        assert!(!rendered.contains(|character: char| character.is_control() && character != '\n'));
    }
}
