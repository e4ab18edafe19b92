//! The parts of the byte string, and the records in them.

/// The token for the end of the input.
pub const END: u16 = 0;
/// The token `error`.
pub const ERROR: u16 = 1;
/// The token for text that cannot be one.
pub const INVALID: u16 = 2;
/// The token for a character of default white space.
pub const SPACE: u16 = 3;
/// In place of a symbol, for recovery: none.
pub const NOTHING: u16 = END;
/// The most bytes in a keyword. A longer literal stays in the DFA.
pub const LONGEST_KEYWORD: usize = 32;
/// See [`token::READS_FAR`].
pub const NEAR_CHARACTERS: usize = 16;

/// The parts of the byte string, in order. Each is an array of `u16` unless it says otherwise.
///
/// A *symbol* is a token's number, or the number of tokens plus a rule's.
#[derive(Clone, Copy)]
pub enum Section {
    /// A `u32` for each [`Setting`].
    Settings,
    /// The bytes of all strings.
    Text,
    /// The `u32` offset of each string, and of the end. String 0 is empty.
    Strings,
    /// A record of each [`SymbolField`] for each symbol.
    Symbols,
    /// The [`token`] flags of each token.
    TokenFlags,
    /// A record of each [`TokenField`] for each token.
    Tokens,
    /// A record of each [`ProductionField`] for each production.
    Productions,
    /// The `u32` offset in `Details` of each production, and of the end.
    DetailOffsets,
    /// Each production's symbols, then the first and the end position of each of its fallible actions.
    Details,
    /// For each labelled rule, largest FIRST first: the string of its label, then that FIRST and the LR states
    /// where it can start, each after its length. Then the same for each class of tokens, which has no states.
    Labels,
    /// The `u32` offset in `Resumptions` of each LR state, and of the end.
    ResumptionOffsets,
    /// For each state, its [`phrase`](crate::phrase) word, and the rules that panic mode may give up there, best first.
    /// [`NOTHING`] means that text can be dropped there with no rule in its place.
    Resumptions,
    /// The class of each byte; in text, of each ASCII one.
    ByteClasses,
    /// The `u32` first character of each interval past ASCII.
    IntervalStarts,
    /// The class of each interval.
    IntervalClasses,
    /// The DFA's successor for each state and class. State 0 is dead.
    Transitions,
    /// For each DFA state, the offset in `AcceptLists` of its tokens.
    Accepts,
    /// Lists of tokens, best first, each ended by 0.
    AcceptLists,
    /// For each DFA state, the one token that can match from there on, or 0. It is given only for a soft token without
    /// conditions. Empty if no token is soft.
    SoleTokens,
    /// For each mode, the DFA states where it starts in the middle of a line, and in column 1.
    ModeStarts,
    /// For each token, the DFA states where its `#[before]` and its `#[not_before]` start, or 0. Empty if none has one.
    Lookaheads,
    /// For each token, the token that a line end after it implies, or 0. Empty without `implied … after`.
    ImpliedAfter,
    /// A hash table with linear probing. A slot holds one more than the number of a keyword's record, or 0 if it is empty.
    Keywords,
    /// A [`Keyword`](crate::keywords::Keyword) for each keyword in each of its modes.
    KeywordRecords,
    /// The sparse rows, each as its `u32` displacement, what it holds in the columns that it does not list, and for an LR
    /// state its [`state`] flags. There is a row for each state, and then one for each rule.
    ///
    /// If there are chains, each rule has a second row. For the state under the rule, it gives 0 or one of the rows that
    /// come next, counted from 1. That gives, for the next token, 0 or an offset in `Chains`. Then come the top-down rows,
    /// and those with the shifts of forks.
    Rows,
    /// (column, value) pairs: the sparse rows, laid over one another (Tarjan and Yao, 1979).
    Cells,
    /// Chains of unit productions. Each has the symbol that it ends in, the number of its productions, the number
    /// of those that leave a node, and its [`chain`] flags. Then come all its productions in order. If some leave no node,
    /// the others follow again.
    Chains,
    /// The reductions of each fork, as cells of the LR table; 0 ends a list. For its shift, see [`Setting::FirstForkRow`].
    Forks,
    /// For each rule, a number that is greater than that of any rule that it can consist of.
    RuleRanks,
    /// The `i32` weight of each production, under [`WEIGHTS`](grammar::WEIGHTS).
    Weights,
    /// The `u32` offset in `Choices` of each production, and of the end, under [`FIRST_WINS`](grammar::FIRST_WINS).
    ChoiceOffsets,
    /// (position, rank) pairs, in order: before the symbol at that position, a top-down parser chose that alternative.
    Choices,
    /// For each production, under [`OPERATORS`](grammar::OPERATORS): its number among its rule's alternatives, from 1, if
    /// it extends an operand, or else 0; and the highest such number that its own last symbol may have.
    Operators,
    /// The `u32` offset in `Effects` of each production, and of the end, under [`STATE`](grammar::STATE).
    EffectOffsets,
    /// For a production with effects: how far they reach into the stack, and for each its number, the number of its
    /// bindings, and where each of those starts and ends. Places count symbols back from the top of the stack.
    Effects,
    /// For each `implied … before`: its token, and the tokens that it lists, after their number.
    Implied,
    /// For each rule, the rule that it is a copy of, or itself. This and the next four are empty without views.
    Originals,
    /// The layout of each production's children.
    ProductionLayouts,
    /// What productions do to the nodes of their symbols: the height that marks a round, or 0; the number of symbols in
    /// that round; and the number of places that follow. Those are of the last symbols, from the first whose place is
    /// not 0, and are shifted past a node's height.
    Places,
    /// The `u32` offset in `Layouts` of each layout, and of the end.
    LayoutOffsets,
    /// For each layout, its alternative's number, and then its [occurrences](crate::views::OccurrenceField) by field.
    Layouts,
    /// For a small grammar, the back end's table again: dense, and with steps merged, for `parse` alone.
    Dense,
    /// The top-down program, as (code, operand) pairs: see [`Op`](crate::top_down::Op).
    Program,
    /// The name of each top-down row.
    RowNames,
    /// For each entry: its rule's symbol, and where it starts in the program.
    Entries,
}

/// The number of sections.
pub const SECTIONS: usize = Section::Entries as usize + 1;

/// The numbers in [`Section::Settings`].
#[derive(Clone, Copy)]
pub enum Setting {
    /// The [`grammar`] flags.
    Flags,
    /// The number of tokens.
    Tokens,
    /// The number of rules.
    Rules,
    /// The number of productions.
    Productions,
    /// The number of LR states.
    States,
    /// The sparse row that the top-down rows start at.
    FirstTopDownRow,
    /// The sparse row with the shifts in the forks of state 0. Those of the other states follow.
    FirstForkRow,
    /// The number of character classes.
    Classes,
    /// The limit on nesting.
    MaxDepth,
    /// The NEWLINE token, which INDENT and DEDENT follow; 0 without layout.
    Newline,
}

/// The number of settings.
pub const SETTINGS: usize = Setting::Newline as usize + 1;

/// Flags of a grammar.
pub mod grammar {
    /// The lexer has state, or the parser a say in it: soft tokens, conditions, modes, layout or an outside lexer.
    pub const STATEFUL: u32 = 1;
    /// Some token is soft.
    pub const SOFT: u32 = 2;
    /// Some action binds a span.
    pub const SPANS: u32 = 4;
    /// A leading byte-order mark is skipped.
    pub const SKIP_BOM: u32 = 8;
    /// Recovery tries repairs.
    pub const REPAIRS: u32 = 16;
    /// The back end is top-down.
    pub const TOP_DOWN: u32 = 32;
    /// It is parsed by backtracking.
    pub const BACKTRACK: u32 = 64;
    /// The tokens are an outside lexer's, and may carry payloads.
    pub const FOREIGN: u32 = 128;
    /// Some action needs a token's text.
    pub const TEXTS: u32 = 256;
    /// Some token enters or leaves a lexer mode.
    pub const MODES: u32 = 512;
    /// There are layout tokens.
    pub const LAYOUT: u32 = 1024;
    /// Precedence has taken actions out of the LR table, so `backtrack` must ask it.
    pub const USES_PRECEDENCE: u32 = 2048;
    /// The LR table has forks, or some token has several readings.
    pub const FORKS: u32 = 1 << 12;
    /// Some alternative has a `#[prefer]`.
    pub const WEIGHTS: u32 = 1 << 13;
    /// It has `#![ambiguity(first)]`.
    pub const FIRST_WINS: u32 = 1 << 14;
    /// For that, a fork may have to look at the steps before it.
    pub const LOGGED: u32 = 1 << 15;
    /// It has `#[adjacent]`, `#[same_line]` or `implied … before`.
    pub const PLACED: u32 = 1 << 16;
    /// It has `#![state]`.
    pub const STATE: u32 = 1 << 17;
    /// Some effect reads the text of a binding.
    pub const EFFECT_TEXTS: u32 = 1 << 18;
    /// It has forks, `#![ambiguity(first)]` and a rule with `#[operators]`.
    pub const OPERATORS: u32 = 1 << 23;
    /// Layout tokens also come inside brackets, where they are soft.
    pub const LAYOUT_IN_BRACKETS: u32 = 1 << 24;
    /// Some token implies another at a line end.
    pub const IMPLIED_AFTER: u32 = 1 << 25;
    /// Some match may give way to the next best one: its token is soft, has a condition, or reads the state.
    pub const YIELDS: u32 = 1 << 26;
    /// Some token matches only in column 1.
    pub const LINE_START: u32 = 1 << 27;
    /// Some token is a [`CANDIDATE`](super::token::CANDIDATE).
    pub const CANDIDATES: u32 = 1 << 28;
    /// Some token depends on where lines end, so errors count lines as the lexer does.
    pub const SEES_LINES: u32 = 1 << 29;
    /// The input may end in a mode that skipped text has entered.
    pub const OPEN_MODES: u32 = 1 << 30;
}

/// Flags of a token.
pub mod token {
    /// It is skipped.
    pub const IGNORED: u16 = 1;
    /// It yields where the grammar cannot take it.
    pub const SOFT: u16 = 2;
    /// A function finds its end.
    pub const SCAN: u16 = 4;
    /// It leaves the current mode.
    pub const POP: u16 = 8;
    /// Its text may be a keyword.
    pub const KEYWORD_HOST: u16 = 16;
    /// Its text is fixed, so recovery can insert it without inventing any: a literal or a layout token.
    pub const LITERAL: u16 = 32;
    /// It ignores case.
    pub const IGNORE_CASE: u16 = 64;
    /// Some action needs its text, so shifting it pushes that.
    pub const KEEP_TEXT: u16 = 128;
    /// Shifting it pushes its payload.
    pub const PAYLOAD: u16 = 256;
    /// It has a `#[when]`.
    pub const WHEN: u16 = 512;
    /// A function that reads the user's state finds its end. It does not have [`SCAN`].
    pub const STATE_SCAN: u16 = 1024;
    /// Either of the last two. The lexer cannot see the state, so the parser must confirm or demote such a token.
    pub const CANDIDATE: u16 = WHEN | STATE_SCAN;
    /// It has a `#[before]` or a `#[not_before]`.
    pub const LOOKAHEAD: u16 = 2048;
    /// It has [`POP`] and enters a mode, and may do so in the outermost mode too.
    pub const SWITCH: u16 = 1 << 12;
    /// To find it, the DFA may read more than [`NEAR_CHARACTERS`](super::NEAR_CHARACTERS) past its end.
    pub const READS_FAR: u16 = 1 << 13;
    /// Its text is also tried as the next best token.
    pub const FORK: u16 = 1 << 14;
    /// It stands for another token where `#[adjacent]` or `#[same_line]` holds, and is never lexed.
    pub const VARIANT: u16 = 1 << 15;
}

/// Flags of an LR state. The first three let the depth of nesting be counted from the stack.
pub mod state {
    /// A nested rule starts here.
    pub const OPENS: u16 = 1;
    /// A nested rule has just ended, unless left recursion goes on with it.
    pub const CLOSES: u16 = 2;
    /// Left recursion has just gone on with the rule before.
    pub const REOPENS: u16 = 4;
    /// Its one action is a reduction, whatever the token.
    pub const ONLY_REDUCES: u16 = 8;
    /// It has an action for a token of `implied … before`.
    pub const BEFORE_IMPLIED: u16 = 16;
    /// Such a token leads to it.
    pub const AFTER_IMPLIED: u16 = 32;
    /// Reductions may lead from it to an effect.
    pub const BEFORE_EFFECT: u16 = 64;
    /// It has an action for a [`VARIANT`](super::token::VARIANT).
    pub const BEFORE_VARIANT: u16 = 128;
    /// Reductions may lead from it to a state that can also make another step than the end of the input calls for.
    pub const MAY_MISS_END: u16 = 1 << 10;
}

/// The fields of a symbol.
#[derive(Clone, Copy)]
pub enum SymbolField {
    /// The string that names it in a production.
    Name,
    /// The string that names its node in a tree.
    NodeName,
    /// The string of its `#[label]`.
    Label,
    /// One more than its index in the generated enum; 0 if it leaves no node.
    Kind,
    /// The stack that its value goes on; 0 for none.
    Stack,
}

/// The number of fields of a symbol.
pub const SYMBOL_FIELDS: usize = SymbolField::Stack as usize + 1;

/// The fields of a token.
#[derive(Clone, Copy)]
pub enum TokenField {
    /// The string that `expected()` lists.
    Expected,
    /// The string of a literal's text.
    Text,
    /// One more than the mode it enters; 0 for none.
    Push,
    /// The number of modes that it leaves before that.
    Pops,
    /// Its variant for `#[adjacent]`; 0 for none.
    Adjacent,
    /// Its variant for `#[same_line]`; 0 for none.
    SameLine,
    /// How many more brackets it opens than it closes, as an `i16`.
    Brackets,
}

/// The number of fields of a token.
pub const TOKEN_FIELDS: usize = TokenField::Brackets as usize + 1;

/// The fields of a production.
#[derive(Clone, Copy)]
pub enum ProductionField {
    /// Its rule's symbol.
    Rule,
    /// The number of its symbols.
    Length,
    /// Its [`shape`] flags.
    Shape,
    /// Its [`list`] role.
    List,
    /// What it makes of an [`emptied`] list.
    Emptied,
    /// Its offset in [`Section::Places`], if it has [`shape::PLACES`].
    Places,
}

/// The number of fields of a production.
pub const PRODUCTION_FIELDS: usize = ProductionField::Places as usize + 1;

/// Flags of a production, which let a reduction skip the work that it does not need.
pub mod shape {
    /// It leaves a node in a tree.
    pub const NODE: u16 = 1;
    /// That node's only child is a token, at place 0.
    pub const WRAPS_TOKEN: u16 = 2;
    /// It has words in [`Places`](super::Section::Places).
    pub const PLACES: u16 = 4;
    /// It has words in [`Effects`](super::Section::Effects).
    pub const EFFECTS: u16 = 8;
}

/// Flags of a chain of unit productions.
pub mod chain {
    /// None of its productions does anything to a value.
    pub const IDLE: u16 = 1;
    /// The rule that it starts on leaves a node in a tree.
    pub const ON_NODE: u16 = 2;
}

/// The part a production plays in a list, which tells recovery how to leave a broken element out.
pub mod list {
    /// None.
    pub const NONE: u16 = 0;
    /// It starts a repetition with its first element.
    pub const SINGLE: u16 = 1;
    /// It adds to the repetition that is its first symbol, which stays on its stack meanwhile.
    pub const APPEND: u16 = 2;
    /// It extends a list written as left recursion.
    pub const LEFT: u16 = 3;
    /// It extends a list written as right recursion.
    pub const RIGHT: u16 = 4;
}

/// The ranks in [`Section::Choices`] after each item of a loop. One more item comes before no more, unless it is lazy.
pub mod choice {
    /// A `#[lazy]` loop ends.
    pub const STOP_EARLY: u16 = u16::MAX - 2;
    /// Another item follows.
    pub const GO_ON: u16 = u16::MAX - 1;
    /// The loop ends.
    pub const STOP: u16 = u16::MAX;
}

/// What a production makes of a repetition from which recovery has left every element out.
pub mod emptied {
    /// It has no value: an action may count on `x+` having an element.
    pub const BREAKS: u16 = 0;
    /// The repetition was written `x*`, so nothing is amiss.
    pub const FITS: u16 = 1;
    /// It passes the list on, for the production around it to judge.
    pub const PASSES: u16 = 2;
}
