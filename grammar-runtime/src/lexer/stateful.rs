//! The lexer of a grammar with state, by the tables, and how it goes on once the parser has had its say on a token.

use super::cursor::{Cursor, Scanned};
use super::layout::{self, FirstPiece};
use super::matcher::Match;
use super::pieces::{Handover, Piece};
use super::scanner::{Scanner, Stateful};
use crate::tables::{grammar, token};
use crate::token::{Fault, Token};
use core::convert::Infallible;

impl Stateful {
    pub const CODE: Self = Self { scan, demote, confirm };
}

/// The flags of the grammars in which line ends give tokens.
const LINES: u32 = grammar::LAYOUT | grammar::IMPLIED_AFTER;

fn scan(scanner: &mut Scanner, origin: Cursor) -> Scanned {
    scan_after_handover(scanner, origin, Handover { from: origin.position, start: origin.position, found: None })
}

/// The first token after `origin`. What generated code has passed over and matched is not read again.
pub(super) fn scan_after_handover(scanner: &mut Scanner, origin: Cursor, handover: Handover) -> Scanned {
    let tables = scanner.matcher.tables;
    let next_piece = |scanner: &mut Scanner, cursor: Cursor| {
        let is_known = cursor.position == handover.from;
        let position = if is_known { handover.start } else { cursor.position };
        scanner.piece(Cursor { position, ..cursor }, handover.found.filter(|_| is_known))
    };
    if !tables.has(LINES) {
        return scanner.next_token(origin, next_piece);
    }
    let next_piece = |scanner: &mut Scanner, cursor| Ok::<_, Infallible>(next_piece(scanner, cursor));
    let Ok(scanned) = scanner.next_token_in_lines(tables, origin, FirstPiece::Best, next_piece, |scanned| scanned);
    scanned
}

/// As [`scan`], but the `first` piece has been chosen.
#[inline]
fn scan_from(scanner: &mut Scanner, first: Piece) -> Scanned {
    let tables = scanner.matcher.tables;
    if !tables.has(LINES) {
        return if first.is_skipped { scan(scanner, first.scanned.after) } else { first.scanned };
    }
    // Nothing may go back to before skipped text, where the token that gave way to it would be found again.
    let origin = if first.is_skipped { first.scanned.after } else { first.scanned.before };
    let mut first = Some(first);
    let next_piece = |scanner: &mut Scanner, cursor| {
        Ok::<_, Infallible>(first.take().unwrap_or_else(|| scanner.piece(cursor, None)))
    };
    let Ok(scanned) = scanner.next_token_in_lines(tables, origin, FirstPiece::Chosen, next_piece, |scanned| scanned);
    scanned
}

fn demote(scanner: &mut Scanner, scanned: &Scanned) -> Option<Scanned> {
    let tables = scanner.matcher.tables;
    let Scanned { token, before, .. } = *scanned;
    if !tables.token_is(token.kind, token::SOFT | token::CANDIDATE) {
        return None;
    }
    if tables.is_layout(token.kind) {
        return Some(scan(scanner, layout::after_refusing(tables, scanned)?));
    }
    let mut yielding = Match::of(token);
    if tables.token_is(token.kind, token::SCAN | token::STATE_SCAN) {
        // The other tokens of its state end where its pattern did, and that place is forgotten.
        yielding.state = 0;
    }
    let mode = scanner.mode(before);
    let next_best = scanner.ranking.next_best(&mut scanner.matcher, mode, token.start, yielding)?;
    let piece = scanner.piece(before, Some(next_best));
    let matches = piece.is_skipped || piece.scanned.token.fault != Some(Fault::NoMatch);
    matches.then(|| scan_from(scanner, piece))
}

fn confirm(scanner: &mut Scanner, candidate: &Scanned, end: usize) -> Scanned {
    let tables = scanner.matcher.tables;
    let Scanned { token, before, after } = *candidate;
    if let Err(fault) = scanner.matcher.checked_end(token.start, end) {
        return scanner.refuse(candidate, fault);
    }
    let looks_ahead = tables.token_is(token.kind, token::LOOKAHEAD) && tables.token_is(token.kind, token::STATE_SCAN);
    if looks_ahead && !scanner.ranking.lookahead.allows(&mut scanner.matcher, token.kind, end) {
        return demote(scanner, candidate).unwrap_or_else(|| scanner.refuse(candidate, Fault::NoMatch));
    }
    let confirmed = Scanned { token: Token { end, ..token }, before, after: Cursor { position: end, ..after } };
    if !tables.token_is(token.kind, token::IGNORED) {
        return confirmed;
    }
    let piece = scanner.skipped_piece(confirmed);
    scan_from(scanner, piece)
}
