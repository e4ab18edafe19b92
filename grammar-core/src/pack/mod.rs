//! Writes a parser as the byte string that the runtime reads. `grammar_format` gives its layout.

mod bottom_up;
mod chains;
mod context;
mod dense;
mod forks;
mod lexer;
mod open_end;
mod recovery;
mod sparse;
mod symbols;
mod top_down;
mod views;
mod writer;

pub use open_end::rule_starts;
pub use symbols::Kind;

use crate::diagnostic::limits::Exceeded;
use crate::lexer::Lexer;
use crate::model::storage::Storage;
use crate::select::Parser;
use crate::support::ids::{Id, IdVec, InstanceId};
use crate::syntax::Input;
use grammar_format::sections::{SETTINGS, Section, Setting, grammar as flag};
use writer::Writer;

/// A parser's tables, and what generated code must know about them.
#[derive(Clone, Debug)]
pub struct Packed {
    /// The tables.
    pub bytes: Vec<u8>,
    /// The kinds of node in a tree, in the order that the tables number them.
    pub kinds: Vec<Kind>,
    /// Where each top-down instance starts in the program.
    pub addresses: IdVec<InstanceId, u16>,
    /// Whether its LR parser needs the code for forks, state and placed tokens.
    pub is_general: bool,
}

/// Packs `parser` and `lexer`.
pub fn pack(parser: &Parser, lexer: &Lexer) -> Result<Packed, Exceeded> {
    let grammar = &parser.analysis.grammar;
    let storage = Storage::new(&parser.analysis.grammar);
    let mut writer = Writer::new();
    let lists = recovery::Lists::new(grammar);
    let kinds = symbols::write(&mut writer, grammar, lexer, &storage, &lists);
    recovery::write(&mut writer, parser, &lists);
    lexer::write(&mut writer, grammar, lexer);
    forks::write(&mut writer, grammar);
    context::write(&mut writer, grammar);
    views::write(&mut writer, grammar);
    let bottom_up::Rows { table: mut rows, fork_shifts } = bottom_up::write(&mut writer, parser, &storage);
    let can_fork = writer.length(Section::Forks) > 0 || !parser.forking_tokens.is_empty();
    let first_top_down_row = rows.len();
    let addresses = top_down::write(&mut writer, parser, &storage, &mut rows)?;
    let first_fork_row = rows.len();
    rows.extend(fork_shifts);
    sparse::write(&mut writer, &rows);

    let mut settings = [0; SETTINGS];
    settings[Setting::Flags as usize] = flags(parser, &storage, can_fork) as usize;
    settings[Setting::Tokens as usize] = grammar.tokens.len();
    settings[Setting::Rules as usize] = grammar.rules.len();
    settings[Setting::Productions as usize] = grammar.productions.len();
    settings[Setting::States as usize] = parser.analysis.table.rows.len();
    settings[Setting::FirstTopDownRow as usize] = first_top_down_row;
    settings[Setting::FirstForkRow as usize] = first_fork_row;
    settings[Setting::Classes as usize] = lexer.dfa.alphabet.count;
    settings[Setting::MaxDepth as usize] = grammar.options.max_depth as usize;
    settings[Setting::Newline as usize] = grammar.layout.map_or(0, |[newline, ..]| newline.index());
    settings.into_iter().for_each(|setting| writer.long(Section::Settings, setting));
    let is_general = can_fork || grammar.has_contextual_tokens();
    Ok(Packed { bytes: writer.finish()?, kinds, addresses, is_general })
}

fn flags(parser: &Parser, storage: &Storage, can_fork: bool) -> u32 {
    let grammar = &parser.analysis.grammar;
    let mut effect_calls = grammar.productions.iter().flat_map(|production| &production.effects);
    let flags = [
        (flag::STATEFUL, grammar.has_stateful_lexer()),
        (flag::SOFT, grammar.tokens.iter().any(|token| token.soft)),
        (flag::MODES, grammar.has_modes()),
        (flag::OPEN_MODES, grammar.options.open_modes),
        (flag::LAYOUT, grammar.layout.is_some()),
        (flag::LAYOUT_IN_BRACKETS, grammar.layout_in_brackets),
        (flag::IMPLIED_AFTER, grammar.has_implied_after()),
        (flag::YIELDS, grammar.has_yielding_matches()),
        (flag::LINE_START, grammar.tokens.iter().any(|token| token.line_start)),
        (flag::CANDIDATES, grammar.tokens.iter().any(|token| token.is_candidate())),
        (flag::SEES_LINES, grammar.sees_lines()),
        (flag::SPANS, storage.spans),
        (flag::TEXTS, !storage.kept.is_empty()),
        (flag::SKIP_BOM, matches!(grammar.options.input, Input::Text) && !grammar.options.strict_whitespace),
        (flag::REPAIRS, grammar.options.repairs),
        (flag::TOP_DOWN, parser.top_down.is_some()),
        (flag::BACKTRACK, parser.backtracks()),
        (flag::USES_PRECEDENCE, parser.analysis.table.uses_precedence()),
        (flag::FORKS, can_fork),
        (flag::WEIGHTS, grammar.has_weights()),
        (flag::FIRST_WINS, grammar.options.first_reading_wins),
        (flag::OPERATORS, can_fork && forks::ranks_operators(grammar)),
        (flag::LOGGED, can_fork && forks::needs_log(grammar)),
        (flag::PLACED, grammar.has_placed_tokens()),
        (flag::STATE, grammar.has_state()),
        (flag::EFFECT_TEXTS, effect_calls.any(|call| !call.arguments.is_empty())),
        (flag::FOREIGN, matches!(grammar.options.input, Input::Tokens(_))),
    ];
    flags.into_iter().filter(|&(_, is_set)| is_set).map(|(flag, _)| flag).sum()
}
