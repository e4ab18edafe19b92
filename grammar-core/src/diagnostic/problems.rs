//! The wording of every diagnostic but conflicts. A function's name is the diagnostic's code.

use crate::diagnostic::limits::Exceeded;
use crate::diagnostic::{Diagnostic, Lint, Span};
use crate::support::collections::CollectVec;

/// The errors of one kind that get a nearest spelling. Each costs a comparison with every known name.
pub(crate) const SUGGESTIONS: usize = 50;

/// The help of a [`bad_regex`] that looks ahead or behind.
pub(crate) const LOOK_AROUND_HELP: &str = r#"for `(?=p)` put `#[before(r"p")]` on the token, and for `(?!p)` put `#[not_before(r"p")]`; what comes before a token is a matter for `#[soft]` or a mode"#;

macro_rules! problems {
    ($($code:ident($($name:ident: $ty:ty),*) $(as $lint:ident)? => $message:literal $(, $help:literal)?;)*) => {$(
        pub(crate) fn $code(span: impl Into<Span>, $($name: $ty),*) -> Diagnostic {
            let diagnostic = Diagnostic::error(stringify!($code), span.into(), format!($message));
            $(let diagnostic = Diagnostic { help: Some(format!($help)), ..diagnostic };)?
            $(let diagnostic = diagnostic.warning(Lint::$lint);)?
            diagnostic
        }
    )*};
}

// Syntax.
problems! {
    expected(what: &str, found: &str) => "expected {what}, found {found}";
    cut_short(what: &str) => "expected {what} after this";
    rust_item() => "a grammar holds only rules, tokens and precedence lines",
        "move this Rust item out of the macro call: actions see all that is in scope there";
    wrong_terminator(sign: &str) => "a declaration ends with `;`, not `{sign}`";
    misspelt_word(found: &str, word: &str) => "no declaration starts with `{found}`", "did you mean `{word}`?";
    stray_arrow() => "a second arrow in one rule", "use `|` for another alternative, or end the rule with `;`";
    leading_action() => "an action ends its alternative",
        "for a repetition write `( … )*`, and for an action before the symbols `({{ … }})`";
    missing_separator(sign: &str) => "`{sign}` needs a separator after it", "as in `item {sign} \",\"`";
    keyword_binding(name: &str) => "`{name}` is a Rust keyword, so an action could not use it", "bind another name";
    empty_literal() => "a token cannot be empty", "the empty alternative is `ε`, and an optional part is `x?`";
    empty_level(word: &str) => "this precedence line lists nothing", "list its tokens, as in `{word} \"+\" \"-\";`";
    public_token() => "only a rule can be `pub`", "for an entry that matches one token, write `pub name -> TOKEN;`";
    typed_token() => "a token has no type: its value is its text",
        "convert it in a rule, as in `number: i64 -> n:INT {{ n.parse()? }};`";
    outer_option(name: &str) => "`{name}` is an option of the whole grammar", "write `#![{name}…]`, with a `!`, at the top";
    no_rules() => "this grammar has no rules", "write one, such as `greeting -> \"hello\" \"world\";`";
    second_arrow(rule: &str) => "a second arrow in one rule",
        "put `;` before `{rule}` to start a new rule, or use `|` for another alternative";
    missing_semicolon(next: &str) => "missing `;` before `{next}`", "every declaration ends with `;`";
    leading_bar() => "`|` straight after the arrow",
        "remove it; for an empty alternative write `ε`, or put the empty one last";
    epsilon_not_alone() => "`ε` is the empty alternative, so no symbol can stand beside it";
    after_action() => "an action ends its alternative",
        "put `|` or `;` after it, or write `({{ … }})` for an action in the middle";
    literal_suffix(literal: &str, suffix: &str) => "`{literal}{suffix}` is a literal with the suffix `{suffix}`",
        "put a space between them: `{literal} {suffix}`";
    regex_suffix() => "a regular expression takes no `i` suffix", "start it with `(?i)` to ignore case";
    not_a_token(literal: &str, text: &str) => "`{literal}` cannot be a token", "text to match goes in quotes: `\"{text}\"`";
    reserved(word: &str) => "`{word}` is reserved", "choose another name; `r#error` is a name too";
    bad_type() => "this is not a Rust type", "a type ends at the rule's arrow; put one that holds `->` in parentheses";
    rule_with_equals(name: &str) => "`=` defines a token, which is one literal or one regular expression",
        "for a rule, write `{name} -> …`; for a token, put it all in one `r\"…\"`";
    unknown_option(name: &str) => "unknown option `{name}`";
    unknown_attribute(name: &str, place: &str) => "`#[{name}]` is not an attribute of {place}";
    unknown_choice(what: &str, name: &str, known: &str) => "unknown {what} `{name}`", "the choices are {known}";
    malformed(form: &str) => "expected the form `{form}`";
    repeated(what: &str) => "{what} is given twice";
    weight_out_of_range(limit: i32) => "a weight must lie between -{limit} and {limit}";
    late_option() => "options go at the top of the grammar";
    conflicts_need_lalr(backend: &str) => "`#![conflicts]` selects `lalr`, but `#![parser]` asks for `{backend}`";
    catch_all_pattern(name: &str) => "the pattern `{name}` would match every token",
        "name a variant by its path, as in `Token::Plus`";
}

// Fragments and `#[cfg]`.
problems! {
    unnamed_fragment() => "a fragment starts with its name", "as in `fragment! {{ pub numbers; … }}`";
    option_in_fragment() => "a fragment cannot set options", "move this to the top of each grammar that uses the fragment";
    not_a_fragment() => "in a grammar, `use` takes only the paths of fragments, without `*` or `as`",
        "move any other import out of the macro call: actions see all that is in scope there";
    missing_fragment(reason: &str) => "{reason}";
    disabled_name(name: &str) => "`{name}` is left out by `#[cfg]`", "put the same `#[cfg]` before each alternative that uses it";
    emptied_group() => "`#[cfg]` leaves this group no alternative",
        "put the `#[cfg]` before the alternative around the group, or give the group an empty alternative";
}

// Names and values.
problems! {
    defined_twice(name: &str) => "`{name}` is defined twice";
    rule_mismatch(name: &str, what: &str) => "this definition of `{name}` differs from an earlier one in its {what}";
    endless_instances(name: &str) => "`{name}` is instantiated without end",
        "a rule that uses itself must not wrap its own parameter in the argument";
    bad_entry(name: &str, reason: &str) => "`{name}` cannot be an entry: {reason}";
    entry_clash(first: &str, second: &str, item: &str) => "the entries `{first}` and `{second}` would both generate `{item}`";
    inline_recursion(name: &str) => "`{name}` uses itself, so it cannot be `#[inline]`";
    unnamed_alternative(rule: &str) => "this alternative of `{rule}` needs a name for its view",
        "put `#[name(Something)]` before it; only an alternative of one rule, named token or keyword is named after that";
    unnamed_inline_rule(rule: &str) => "`{rule}` is bound here, so its alternatives need names for its view",
        "put `#[name(Something)]` before each, or leave `{rule}` unbound to make its bindings methods of this alternative";
    variant_twice(rule: &str, name: &str) => "two alternatives of `{rule}` would both be the variant `{name}`",
        "give one of them another name, with `#[name(…)]`";
    name_in_group() => "only an alternative of a rule can have a `#[name]`", "make this group an `#[inline]` rule";
    bound_twice(name: &str) => "`{name}` is bound twice in this alternative";
    binding_without_action(name: &str) => "`{name}` is bound, but this alternative has no action to see it",
        "an action sees only the bindings of its own alternative: add one here, or bind the whole group";
    effect_without_state() => "an effect changes the state, but this grammar has none",
        "declare it at the top, as in `#![state(depth: usize = 0)]`; a block that gives a value is an action, without `!`";
    binding_hides_state(name: &str) => "this binding hides the state's `{name}` from an effect", "bind another name";
    no_first_token(name: &str) => "`#[not_first]` rules out every token that `{name}` can start with";
    needs_action(count: usize) => "this alternative needs an action to give its value",
        "it has {count} symbols that could be the value; bind what you need and add `{{ … }}`";
    needs_value() => "this alternative needs an action to give its value", "add `{{ … }}`";
    two_levels(name: &str) => "{name} has two precedence levels";
    rule_in_level(name: &str) => "`{name}` is a rule, and only tokens and fresh names have precedence",
        "give its alternatives a level with `#[prec(NAME)]`";
    no_level(name: &str) => "{name} has no precedence level", "list it in a `left`, `right`, `nonassoc` or `precedence` line";
    never_finishes(name: &str) => "`{name}` can never finish: each of its alternatives needs a rule that never ends",
        "add an alternative that does not recurse";
    cycle(path: &str) => "the cycle {path} reads no input, so the grammar is ambiguous",
        "remove one step of the cycle, or make it read a token";
    empty_repetition(item: &str) => "`{item}` can be empty, so repeating it is ambiguous",
        "repeat something that reads at least one token";
    unreachable_rule(name: &str) as UnreachableRule => "no entry reaches the rule `{name}`", "use it, remove it, or make it `pub`";
    unused_token(name: &str) as UnusedToken => "no rule uses the token `{name}`";
    unused_precedence() as UnusedPrecedence => "no alternative uses this precedence level";
    impossible_alternative(text: &str) as ImpossibleAlternative =>
        "`{text}` can never be parsed: each conflict that it takes part in is settled against it";
    endless_reductions(text: &str) => "the way conflicts are settled makes the parser apply `{text}` forever",
        "take the part that can be empty out of the front of the left-recursive alternative";
    endless_cycle(text: &str) => "the way conflicts are settled makes the parser apply `{text}` forever, on a cycle that reads no input",
        "remove one step of the cycle, or make it read a token";
}

// Top-down back ends.
problems! {
    left_recursion(name: &str, path: &str) => "left recursion: `{name}` starts with itself, through the cycle {path}",
        "write the left recursion as a repetition: `a -> b c*` for `a -> a c | b`";
    hidden_left_recursion(name: &str, path: &str, empty: &str) =>
        "hidden left recursion: `{name}` starts with itself, through the cycle {path}, when `{empty}` is empty",
        "left recursion behind something empty cannot be rewritten: write one alternative with `{empty}` and one without";
    unnameable_type(name: &str) => "`descent` needs to name the type of `{name}`, which is inferred from an action",
        "make the group a rule of its own, with a type";
    undecided_soft_token(name: &str) => "a top-down parser cannot tell in time whether the soft token `{name}` should yield",
        "remove `#[soft]`, or use a bottom-up back end";
    top_down_fork_token(name: &str) => "the grammar can take `{name}` in two ways, and this back end cannot follow both",
        "write `#[soft]` in place of `#[fork]`, or use a bottom-up back end";
}

// Tokens.
problems! {
    bad_regex(reason: &str) => "bad regular expression: {reason}";
    regex_anchor() => "a token's pattern cannot have an anchor",
        "for `^` put `#[line_start]` on the token, and for `$` put `#[not_before(r\"[^\\r\\n]\")]`; the characters themselves are `\\^` and `\\$`";
    word_boundary() => "a token's pattern cannot have a word boundary",
        "an identifier token such as `[a-z]+` already takes the whole word; on any other, put `#[not_before(r\"\\w\")]`";
    empty_lookahead() => "this pattern can match the empty string, which any text starts with",
        "make it match at least one character; `#[not_before(r\"(?s).\")]` means the end of the input";
    empty_token(name: &str) => "{name} can match the empty string",
        "make it match at least one character (`+` for `*`), and write `?` where it is used";
    impossible_token(name: &str) => "{name} matches no text at all";
    duplicate_token(first: &str, second: &str, example: &str) => "{first} and {second} match the same strings, such as {example}",
        "use one token for both";
    overlapping_tokens(first: &str, second: &str, example: &str) => "{first} and {second} both match {example}",
        "give the one that should win `#[priority(1)]`, or `#[soft]` to let the grammar choose";
    soft_tie(first: &str, second: &str, example: &str) =>
        "{first} and {second} both match {example}, and the grammar can take either at one place",
        "give the one that should win `#[priority(1)]`";
    shadowed_token(name: &str, example: &str, winner: &str) as UnlexableToken =>
        "`{name}` can never be lexed: other tokens win on all that it matches, as `{winner}` does on {example}",
        "give it a higher `#[priority]`; or if `{winner}` has one only to beat a third token, give that `#[priority(-1)]` instead";
    wrong_mode(name: &str, modes: &str, help: &str) as UnlexableToken =>
        "`{name}` can never be lexed here, where the lexer is in the mode `{modes}`",
        "{help}";
    ignored_and_used(name: &str) => "{name} is ignored, so no rule can use it";
    ambiguous_literal(text: &str) => "{text} is a different token in each of several modes", "use the token's name here";
    needs_bytes() => "a byte literal needs `#![input(bytes)]`";
    needs_own_lexer(what: &str) => "{what} cannot be used with `#![input(tokens = …)]`, where the outside lexer decides";
    unmapped_token(name: &str) => "{name} is not mapped to a token of the outside lexer",
        "add a line such as `\"+\" = Token::Plus;`";
    needs_token(name: &str, place: &str) => "`{name}` is not a token, and {place} lists only tokens";
    switch_and_stack() => "`#[switch]` replaces the mode, so it cannot go with `#[push]`";
    stray_lazy() => "`#[lazy]` is for a repetition, as in `#[lazy] item*`";
    stray_right() => "`#[right]` is for an alternative that starts and ends with its own rule, which has `#[operators]`";
    implied_by_implied(name: &str) => "`{name}` is implied itself, so it is never in the input",
        "list the tokens that the lexer finds there";
    empty_mode(name: &str) => "no token belongs to the mode `{name}`", "mark its tokens with `#[mode({name})]`";
    unentered_mode(name: &str) => "no token enters the mode `{name}`", "mark the token that opens it with `#[push({name})]`";
    regex_like_literal(text: &str) as RegexLikeLiteral => "this literal matches only the exact text {text}",
        "a regular expression is a raw string: put `r` before the quote";
}

/// The help of a [`wrong_mode`]. An `endless` mode is one that no token leaves.
pub(crate) fn wrong_mode_help(modes: &str, endless: Option<&str>) -> String {
    let declare = format!("declare the token with `#[mode({modes})]`");
    match endless {
        Some(mode) => format!("no token leaves `{mode}`: put `#[pop]` on the one that ends it, or {declare}"),
        None => declare,
    }
}

pub(crate) fn undefined_name<'a>(span: Span, name: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    let definition = match name.to_lowercase().as_str() {
        "epsilon" | "eps" | "empty" | "ϵ" | "λ" => "the empty alternative is `ε`, or nothing at all".to_owned(),
        "eof" | "eoi" => "leave out the end of the input: an entry always has to match all of it".to_owned(),
        _ => format!(
            "define a rule with `{name} -> …;` or a token with `{name} = r\"…\";`, or write `\"{name}\"` for the text"
        ),
    };
    let error = Diagnostic::error("undefined_name", span, format!("`{name}` is not defined"));
    suggest(Diagnostic { help: Some(definition), ..error }, name, known)
}

pub(crate) fn argument_count(span: Span, name: &str, wanted: usize, given: usize) -> Diagnostic {
    let message = format!("`{name}` takes {}, but has {given} here", counted(wanted, "argument"));
    Diagnostic::error("argument_count", span, message)
}

/// The note for an alternative that starts with `item` and a repetition `sign`, and goes on.
pub(crate) fn unquoted_operator(item: &str, sign: char) -> String {
    format!("note: `{item} {sign}` repeats `{item}`; to match the sign itself, write `\"{sign}\"`")
}

pub(crate) fn past_limit(span: impl Into<Span>, Exceeded { what, limit }: Exceeded) -> Diagnostic {
    Diagnostic::error("past_limit", span.into(), format!("this needs too many {what}: the limit is {limit}"))
}

/// Replaces the help with the nearest spelling, if one is near.
pub(crate) fn suggest<'a>(diagnostic: Diagnostic, name: &str, known: impl IntoIterator<Item = &'a str>) -> Diagnostic {
    match crate::diagnostic::nearest(name, known) {
        Some(near) => Diagnostic { help: Some(format!("did you mean `{near}`?")), ..diagnostic },
        None => diagnostic,
    }
}

/// `1 argument` or `2 arguments`.
pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `names` in backticks, as a list in prose.
pub(crate) fn listing<'a>(names: impl IntoIterator<Item = &'a str>) -> String {
    match &names.into_iter().map(|name| format!("`{name}`")).collect_vec()[..] {
        [others @ .., last] if !others.is_empty() => format!("{} and {last}", others.join(", ")),
        one => one.concat(),
    }
}
