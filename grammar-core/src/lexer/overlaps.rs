//! Finds the tokens that match the same text, for a grammar whose ties are still to be given priorities.

use super::pattern::{Regex, Role};
use super::{Member, determinise, keywords};
use crate::diagnostic::Diagnostic;
use crate::model::Grammar;
use crate::support::collections::{CollectVec, Order};
use crate::support::ids::TokenId;

/// For each text and mode, the tokens that match that text there. Each list is sorted, and comes once.
///
/// The grammar reads text, and its conditions are taken to hold.
pub fn overlaps(grammar: &Grammar) -> Result<Vec<Vec<TokenId>>, Box<Diagnostic>> {
    let members = |is_wanted: &dyn Fn(TokenId) -> bool| {
        let mut members = Vec::new();
        for (id, token) in grammar.tokens.entries().filter(|&(id, _)| is_wanted(id)) {
            let Some(pattern) = &token.pattern else { continue };
            let regex =
                Regex::new(pattern, token.span, Role::Token(&|| format!("`{}`", grammar.token_name(id))), true)?;
            members.push(Member { accepts: id, regex, span: token.span });
        }
        Ok::<_, Box<Diagnostic>>(members)
    };
    let is_literal = |id: TokenId| grammar.tokens[id].literal().is_some();
    let mut all = members(&|id| !is_literal(id))?;
    // As in the lexer itself, thousands of keywords must not each cost states.
    let keywords = keywords::find(grammar, &determinise(grammar, &all, true)?);
    all.extend(members(&|id| is_literal(id) && keywords.binary_search(&id).is_err())?);
    let dfa = determinise(grammar, &all, true)?;

    let mut lists = dfa.states.iter().map(|state| state.accepts.clone()).collect_vec();
    for keyword in keywords {
        for state in keywords::walk(grammar, &dfa, keyword).pop().unwrap_or_default() {
            lists.push([&dfa.states[state].accepts[..], &[keyword]].concat());
        }
    }
    lists.retain(|list| !list.is_empty());
    lists.iter_mut().for_each(|list| list.order());
    lists.order();
    lists.dedup();
    Ok(lists)
}
