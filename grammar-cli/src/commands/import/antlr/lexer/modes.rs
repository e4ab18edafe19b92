//! Where the lexer can go from a mode: which modes it ever enters, and which tokens a `more` can lead to.

use super::super::read::ast::DEFAULT_MODE;
use super::token::{ModeChange, Role, Token};
use std::collections::BTreeSet;

/// `start`, and all that `successors` leads to from there.
fn closure<'a, I: Iterator<Item = &'a str>>(
    start: impl IntoIterator<Item = &'a str>,
    successors: impl Fn(&'a str) -> I,
) -> BTreeSet<&'a str> {
    let mut reached = BTreeSet::new();
    let mut pending: Vec<_> = start.into_iter().collect();
    while let Some(mode) = pending.pop() {
        if reached.insert(mode) {
            pending.extend(successors(mode));
        }
    }
    reached
}

pub fn entered(tokens: &[Token]) -> BTreeSet<String> {
    let successors = |mode| tokens.iter().filter(move |it| it.mode == mode).filter_map(|it| it.change.entered());
    closure([DEFAULT_MODE], successors).into_iter().map(str::to_owned).collect()
}

/// The modes that the lexer may be in after `token`.
fn after<'a>(tokens: &'a [Token], token: &'a Token) -> Vec<&'a str> {
    let ModeChange::Pop(count) = token.change else { return vec![token.change.entered().unwrap_or(&token.mode)] };
    (0..count).fold(vec![token.mode.as_str()], |modes, _| below(tokens, modes))
}

/// The modes that may lie just under one of `modes` on the stack.
fn below<'a>(tokens: &'a [Token], modes: Vec<&'a str>) -> Vec<&'a str> {
    let switching_to = |mode| {
        let switches = tokens.iter().filter(move |it| matches!(&it.change, ModeChange::Switch(_, to) if to == mode));
        switches.map(|it| it.mode.as_str())
    };
    let pushed = closure(modes, switching_to);
    let pushes = tokens.iter().filter(|it| matches!(&it.change, ModeChange::Push(to) if pushed.contains(to.as_str())));
    pushes.map(|it| it.mode.as_str()).collect()
}

/// The indices of the tokens that may end what `piece` is a part of.
pub fn endings(tokens: &[Token], piece: &Token) -> Vec<usize> {
    let pieces = |mode| tokens.iter().filter(move |it| it.mode == mode && it.role == Role::Piece);
    let modes = closure(after(tokens, piece), |mode| pieces(mode).flat_map(|it| after(tokens, it)));
    (0..tokens.len()).filter(|&at| tokens[at].role != Role::Piece && modes.contains(tokens[at].mode.as_str())).collect()
}
